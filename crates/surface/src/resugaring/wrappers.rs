//! Restores *wrappers*: the data types that have one field, or one constructor with a payload.
//!
//! Wrapping and unwrapping leave no node in the IR, so reduction loses both. They are put back
//! wherever a term and its context spell their type with different wrappers.

use sealc_ir::sugar::{AliasId, Data, SugarId, TermSugar};
use sealc_ir::{Term, sugar};

use super::{Focus, FocusedTerm, Resugaring, View};
use crate::data::Qualifiers;

/// The deepest nest of wrappers that is followed. Aliases with parameters can nest exponentially
/// many.
const MAX_WRAPPERS: usize = 64;

/// A spelling, split into the wrappers at its outside and what they hold.
pub(super) struct Wrappers {
    /// Each wrapper with the spelling of the type from that wrapper inward, the outermost first.
    layers: Vec<(AliasId, SugarId)>,
    pub content: SugarId,
}

impl Wrappers {
    fn aliases(&self) -> Vec<AliasId> {
        self.layers.iter().map(|&(alias, _)| alias).collect()
    }

    /// Checks whether this spelling could equal `other` once its unwritten content is filled in.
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
            && layers.len() < MAX_WRAPPERS
        {
            layers.push((alias, content));
            let member = speller.members(content, data.shape())[0];
            content = speller.nominal(member);
        }
        Wrappers { layers, content }
    }

    /// Wraps `part` if only its context has a wrapper, or unwraps it if only its term has one. The
    /// view holds the same term, which may need a further step.
    pub(super) fn rewrapped(&self, part: FocusedTerm) -> Option<View<'_>> {
        let first = sugar(self.module).form(part.id);
        if !self.has_wrappers
            || ![Focus::OUTERMOST, Focus(first)].contains(&part.focus)
            || part.spelling == SugarId::UNWRITTEN
            || self.passes_context_on(part)
        {
            return None;
        }
        let (expected, own) =
            (self.wrappers(part.spelling), self.wrappers(self.shown_spelling(part)));
        let is_cut_short = own.layers.len().max(expected.layers.len()) == MAX_WRAPPERS;
        if is_cut_short || own.may_be(&expected) || expected.may_be(&own) {
            return None;
        }
        let inside = |spelling| FocusedTerm { spelling, focus: Focus(first), ..part };
        if !own.aliases().ends_with(&expected.aliases()) {
            let (alias, spelling) = expected.layers[0];
            return self.member_of(inside(spelling), alias);
        }
        // Any value may stand where the type is written without a name.
        let is_unnamed = expected.layers.is_empty() && expected.content == SugarId::PLAIN;
        let &(alias, spelling) = own.layers.iter().nth_back(expected.layers.len())?;
        self.arguments(alias, self.module[part.id].ty, Qualifiers::Ignored)?;
        (!is_unnamed && !self.is_hidden_by_field(alias))
            .then(|| View::Field(alias, 0, inside(spelling)))
    }

    /// Returns the spelling that the term of `part` will have when the printed text is read back.
    /// Written forms that are not printed do not count: an ascription without a node, or a form
    /// that no longer fits the term.
    pub(super) fn shown_spelling(&self, part: FocusedTerm) -> SugarId {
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

    /// Checks whether the term of `part` passes its context on to its branches or its body, each of
    /// which is then wrapped separately.
    fn passes_context_on(&self, part: FocusedTerm) -> bool {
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

    /// Checks whether the constructor of `wrapper` has the name of a field, so that `e.Name` would
    /// be read as that field.
    fn is_hidden_by_field(&self, wrapper: AliasId) -> bool {
        let Some(Data::Variant(constructors)) = self.data(wrapper) else { return false };
        self.fields.contains(&constructors[0].name)
    }
}
