//! Wrappers: the data types that have one field, or one constructor with a payload.
//!
//! To put a value into a wrapper or to take it out stands for no term, so reduction loses both.
//! They are put back wherever a term and its place spell their type with different wrappers.

use sealc_ir::sugar::{AliasId, Data, SugarId, TermSugar};
use sealc_ir::{Term, sugar};

use super::{Focus, Part, Resugaring, View};
use crate::data::Qualifiers;

/// Wrappers are followed this deep. Aliases with parameters can nest exponentially many.
const MOST_WRAPPERS: usize = 64;

/// A spelling, split into the wrappers at its outside and what they hold.
pub(super) struct Wrappers {
    /// Each wrapper with the spelling that it starts, the outermost first.
    layers: Vec<(AliasId, SugarId)>,
    pub content: SugarId,
}

impl Wrappers {
    fn aliases(&self) -> Vec<AliasId> {
        self.layers.iter().map(|&(alias, _)| alias).collect()
    }

    /// Whether this may be `other`, once its unwritten content is filled in.
    fn may_be(&self, other: &Wrappers) -> bool {
        self.content == SugarId::UNWRITTEN && other.aliases().starts_with(&self.aliases())
    }
}

impl Resugaring<'_> {
    /// Splits `spelling` into its wrappers and their content.
    pub(super) fn wrappers(&self, spelling: SugarId) -> Wrappers {
        let speller = &mut *self.speller.borrow_mut();
        let (mut layers, mut content) = (Vec::new(), speller.nominal(spelling));
        while let Some(alias) = speller.data_type(content)
            && let Some(data) = self.data(alias).filter(|data| data.is_wrapper())
            && layers.len() < MOST_WRAPPERS
        {
            layers.push((alias, content));
            let member = speller.members(content, data.shape())[0];
            content = speller.nominal(member);
        }
        Wrappers { layers, content }
    }

    /// Shows `part` as put into a wrapper that only its place has, or as taken out of one that only
    /// its term has. The view holds the same term, which may need a further step.
    pub(super) fn rewrapped(&self, part: Part) -> Option<View<'_>> {
        let first = sugar(self.module).form(part.id);
        if !self.has_wrappers
            || ![Focus::OUTERMOST, Focus(first)].contains(&part.focus)
            || part.spelling == SugarId::UNWRITTEN
            || self.hands_place_on(part)
        {
            return None;
        }
        let (place, own) = (self.wrappers(part.spelling), self.wrappers(self.shown_spelling(part)));
        let is_cut_short = own.layers.len().max(place.layers.len()) == MOST_WRAPPERS;
        if is_cut_short || own.may_be(&place) || place.may_be(&own) {
            return None;
        }
        let inside = |spelling| Part { spelling, focus: Focus(first), ..part };
        if !own.aliases().ends_with(&place.aliases()) {
            let (alias, spelling) = place.layers[0];
            return self.member_of(inside(spelling), alias);
        }
        // Any value may stand where the type is written without a name.
        let is_unnamed = place.layers.is_empty() && place.content == SugarId::PLAIN;
        let &(alias, spelling) = own.layers.iter().nth_back(place.layers.len())?;
        self.arguments(alias, self.module[part.id].ty, Qualifiers::Ignored)?;
        (!is_unnamed && !self.is_hidden_by_field(alias))
            .then(|| View::Field(alias, 0, inside(spelling)))
    }

    /// How the term of `part` spells its type once it is printed. An ascription is not printed, nor
    /// is a form that a pass has made unfit, so neither counts.
    pub(super) fn shown_spelling(&self, part: Part) -> SugarId {
        let (sugar, term) = (sugar(self.module), self.module[part.id].term);
        let shown = sugar.shared.forms.from(sugar.form(part.id)).filter(|written| {
            let is_typed = matches!(written.form, TermSugar::Typed);
            (is_typed && matches!(term, Term::Instance(..) | Term::Ascribe(..)))
                || self.written(part, written).is_some()
        });
        shown.filter_map(|written| written.ty).next().unwrap_or_else(|| {
            let speller = &mut *self.speller.borrow_mut();
            speller.term(self.module, part.id);
            let spelling = speller.synthesize(self.module, part.id);
            speller.resolve(spelling, &mut Default::default())
        })
    }

    /// Whether the term of `part` has the type of its branches or its body, each of which is then
    /// wrapped by itself.
    fn hands_place_on(&self, part: Part) -> bool {
        let sugar = sugar(self.module);
        let is_wrapped = sugar.shared.forms.from(sugar.form(part.id)).any(|written| {
            matches!(
                written.form,
                TermSugar::Constructor(..) | TermSugar::Record(..) | TermSugar::Field(..)
            ) && self.written(part, written).is_some()
        });
        let term = self.module[part.id].term;
        !is_wrapped
            && matches!(
                term,
                Term::Let(..) | Term::Binding(..) | Term::Case(..) | Term::Ascribe(..)
            )
    }

    /// Whether `wrapper` has a constructor whose name, after a dot, would be read as a field.
    fn is_hidden_by_field(&self, wrapper: AliasId) -> bool {
        let Some(Data::Variant(constructors)) = self.data(wrapper) else { return false };
        self.fields.contains(&constructors[0].name)
    }
}
