//! Chooses an abbreviation for a term that has no written form, from the spelling of a type.
//!
//! A value follows the spelling of its own type, and an elimination follows that of its operand.

use std::iter::successors;

use sealc_ir::sugar::{AliasId, Data, FormId, Pattern, Patterns, Radix, SugarId, TermSugar};
use sealc_ir::{Arm, Role, Side, Span, Term, TermId, sugar};

use super::{Focus, FocusedTerm, Resugaring, View};
use crate::data::{self, Qualifiers};

/// The longest chain of projections that is followed in search of a record.
const MAX_FIELDS: usize = 256;

impl<'m> Resugaring<'m> {
    /// Shows the value `part` as a number, a constructor or a record, if its spelling names such a
    /// type.
    pub(super) fn value(&self, part: FocusedTerm) -> Option<View<'_>> {
        let is_value = match self.module[part.id].term {
            Term::Unit | Term::Pair(..) | Term::Inject(..) | Term::Lam(..) => true,
            Term::Unary(op, ..) => {
                let role = |op| self.module.dialect().role(op);
                matches!(role(op), Role::Constructor(of) if role(of) != Role::Qualifier)
            }
            _ => false,
        };
        let spelling = is_value.then(|| self.speller.borrow_mut().nominal(part.spelling))?;
        if spelling == SugarId::NUMBER {
            return self.number(part.id, Radix::Decimal);
        }
        let alias = self.speller.borrow().data_type(spelling)?;
        self.member_of(FocusedTerm { spelling, focus: Focus(FormId::NONE), ..part }, alias)
    }

    /// Shows `part` as a constructor or a record of the data type `alias`.
    pub(super) fn member_of(&self, part: FocusedTerm, alias: AliasId) -> Option<View<'_>> {
        match self.data(alias)? {
            Data::Variant(_) => self.constructor(part, alias),
            Data::Record(fields) => self.record(part, alias, 0..fields.len()),
        }
    }

    /// Shows the projection `id` as the field of a record, if it is one.
    pub(super) fn field(&self, id: TermId) -> Option<View<'_>> {
        let Term::Project(last, pair) = self.module[id].term else { return None };
        let outer = |&id: &TermId| match self.module[id].term {
            Term::Project(Side::Right, pair) => Some(pair),
            _ => None,
        };
        let mut records = successors(Some(pair), outer).take(MAX_FIELDS).enumerate();
        records.find_map(|(passed, record)| {
            let (alias, data @ Data::Record(fields)) = self.data_of(record)? else { return None };
            let index = passed + last.pick([0, 1]);
            let is_field = index < fields.len()
                && data::record_of(self.module, id, data::path(index, data.shape().1))
                    == Some(record);
            is_field.then_some(View::Field(
                alias,
                index,
                FocusedTerm::new(record, self.any_instance(alias)),
            ))
        })
    }

    /// Makes patterns for the `case` `id` on a variant. There is an arm for each constructor that
    /// this `case` and those nested in its last branch tell apart, and `_` for the rest.
    pub(super) fn constructors(&self, id: TermId) -> Option<Patterns> {
        let module = self.module;
        let Term::Case(scrutinee, arms) = module[id].term else { return None };
        let mut forms = sugar(module).shared.forms.from(sugar(module).form(id));
        if forms.any(|it| matches!(it.form, TermSugar::Plain | TermSugar::Logical(_))) {
            return None;
        }
        let (alias, Data::Variant(all)) = self.data_of(scrutinee)? else { return None };
        let inner = |rest: &Arm| match module[rest.body].term {
            Term::Case(sum, [_, next])
                if module[sum].term == Term::Var(rest.var) && self.uses[rest.var] == 1 =>
            {
                Some(next)
            }
            _ => None,
        };
        let tested = successors(Some(arms[1]), inner).take(all.len() - 1).count();
        let mut patterns = Patterns::default();
        for index in 0..=tested {
            let mut add = |pattern| patterns.nodes.push((pattern, Span::default()));
            let arm = if index == tested && index + 1 < all.len() {
                add(Pattern::Wildcard)
            } else {
                let payload =
                    all[index].has_payload.then(|| add(Pattern::Variable(patterns.variables)));
                patterns.variables += usize::from(payload.is_some());
                add(Pattern::Constructor(alias, index, payload))
            };
            patterns.arms.push(arm);
        }
        (tested > 0).then_some(patterns)
    }

    /// Returns the data type that spells the type of the term `id`, inside any wrappers.
    fn data_of(&self, id: TermId) -> Option<(AliasId, &'m Data)> {
        let spelling = self.wrappers(self.spelling(id)).content;
        let alias = self.speller.borrow().data_type(spelling)?;
        self.arguments(alias, self.module[id].ty, Qualifiers::Ignored)?;
        Some((alias, self.data(alias)?))
    }
}
