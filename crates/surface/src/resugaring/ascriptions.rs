//! Restores the ascriptions that convert between two named types of the same shape.
//!
//! `(age : u8)` lets an `Age` be used as a `Pay` with no warning. The ascription leaves no node in
//! the IR, and reduction also removes a function that does the same job, so the printer puts one
//! back.

use sealc_ir::sugar::{SugarId, TypeSugar};
use sealc_ir::{Role, Term, TermId, Var, descend, sugar};

use super::{Focus, FocusedTerm, Resugaring, View};
use crate::speller::MAX_STEPS;
use crate::{Speller, Unnamed, of_var};

impl Resugaring<'_> {
    /// Checks whether the spelling of the term `id` is independent of its context, as a variable's
    /// is. Any other term passes the context's spelling on to its parts, or takes its form from it.
    fn has_own_spelling(&self, id: TermId) -> bool {
        match self.module[id].term {
            Term::Var(_) | Term::App(..) | Term::Project(..) => true,
            Term::Unary(op, ..) => matches!(self.module.dialect().role(op), Role::Eliminator(_)),
            _ => false,
        }
    }

    /// Checks whether `let var = value` needs an annotation, because `var` drops or changes a name
    /// in the type of `value`.
    pub fn needs_annotation(&self, var: Var, value: TermId) -> bool {
        let declared = of_var(self.module, var);
        if declared == SugarId::UNWRITTEN || !self.has_own_spelling(value) {
            return false;
        }
        let own = self.shown_spelling(FocusedTerm::new(value, declared));
        let speller = &mut *self.speller.borrow_mut();
        !speller.sugars.is_nameless(own) && speller.completed(own, declared) != declared
    }

    /// Shows `part` with an ascription if it would otherwise read back with a warning. A program
    /// that has such a warning already is shown as it is.
    pub(super) fn ascribed(&self, part: FocusedTerm) -> Option<View<'_>> {
        let (module, first) = (self.module, sugar(self.module).form(part.id));
        if !self.has_own_spelling(part.id)
            || sugar(module).shared.has_clash
            || ![Focus::OUTERMOST, Focus(first)].contains(&part.focus)
            || self.speller.borrow().sugars.is_nameless(part.spelling)
        {
            return None;
        }
        let (own, ty) = (self.shown_spelling(part), module[part.id].ty);
        let speller = &mut *self.speller.borrow_mut();
        speller.clash(module, ty, [own, part.spelling], Unnamed::AnyName)?;
        let spelling = common(speller, [own, part.spelling], &mut { MAX_STEPS });
        let agrees = speller.clash(module, ty, [own, spelling], Unnamed::AnyName).is_none();
        agrees.then_some(View::Ascription(FocusedTerm { spelling, focus: Focus(first), ..part }))
    }
}

/// Returns a spelling with just the names that `both` share, such as `u8` for `Age` and `Pay`. It
/// compares at most `steps` pairs of parts, and leaves the rest without names.
fn common(speller: &mut Speller, both: [SugarId; 2], steps: &mut usize) -> SugarId {
    let [ours, theirs] = both.map(|spelling| speller.nominal(spelling));
    *steps = steps.saturating_sub(1);
    match (speller.sugars.view(ours).clone(), speller.sugars.view(theirs).clone()) {
        _ if ours == theirs => ours,
        _ if *steps == 0 => SugarId::PLAIN,
        (TypeSugar::Binary(connective, a, b), TypeSugar::Binary(other, c, d))
            if connective == other =>
        {
            let [left, right] =
                [[a, c], [b, d]].map(|parts| descend(|| common(speller, parts, steps)));
            speller.binary(connective, left, right)
        }
        (TypeSugar::Alias(alias, left), TypeSugar::Alias(other, right)) if alias == other => {
            let argument = |(&a, &b)| descend(|| common(speller, [a, b], steps));
            let arguments = left.iter().zip(&*right).map(argument).collect();
            speller.sugars.intern(TypeSugar::Alias(alias, arguments))
        }
        _ => SugarId::PLAIN,
    }
}
