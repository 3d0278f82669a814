//! Finds the own forms that a witness can use, and classifies them by their stated meanings.

use sealc_ir::schema::TermSchema;
use sealc_ir::{Module, Notation, Op, Pieces, Role, Side, is_phrase, rule_set};

/// What a form does to the values of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FormKind {
    /// The form `w e` means `e`, so it changes only labels.
    Relabel,
    /// The form `w x = a in b` means `b` with `a` for `x`.
    Bind,
    /// The form applies its operand on this side to the other operand, as `map f e` does.
    Map(Side),
    /// The form injects its operand on this side, or injects `()` if it has no operand.
    Inject(Side),
    /// The form is a `case` on its first operand. The side says whether the branch for `inl` is the
    /// first or the second of the other two operands.
    Case(Side),
}

/// A term form that a witness can use.
#[derive(Clone, Copy)]
pub(super) struct UsableForm {
    pub op: Op,
    pub kind: FormKind,
    /// The number of levels that the form is written with.
    pub levels: usize,
}

/// Returns the term forms of the calculus of `module` that a witness can use.
pub(super) fn usable_forms(module: &Module) -> Vec<UsableForm> {
    let terms = module.dialect().forms().filter(|(_, form)| !form.is_type());
    let usable = terms.filter_map(|(op, form)| {
        let (kind, levels) = match (form.role, form.notation) {
            _ if is_phrase(op) => (stated_kind(module, op)?, Pieces::of(form.notation).levels()),
            (_, Notation::Binder(_) | Notation::Argument) => return None,
            (Role::Eliminator(_), Notation::Binding(_)) => (FormKind::Bind, 0),
            _ => (FormKind::Relabel, 1),
        };
        Some(UsableForm { op, kind, levels })
    });
    usable.collect()
}

/// Classifies the phrase `op` by matching its stated meaning against each [`FormKind`].
fn stated_kind(module: &Module, op: Op) -> Option<FormKind> {
    let rule = rule_set(module).of(op).meaning.as_ref()?;
    let operands = Vec::from_iter(rule.pattern.parts().iter().map(TermSchema::scope));
    // Gives the index of the operand that a part of the meaning is, if it is one.
    let place = |part: &TermSchema| {
        let meta = part.as_meta()?;
        operands.iter().position(|(_, operand)| operand.as_meta() == Some(meta))
    };
    let side = |first| if first { Side::Left } else { Side::Right };
    // Gives the index of the operand that a branch is. If that operand binds a variable, it must be
    // bound to the branch's own variable.
    let branch = |arm: &TermSchema| match arm.scope() {
        (&[y], TermSchema::With(_, both)) if both[1].as_meta() == Some(y) => place(&both[0]),
        (bound, body) => place(body).filter(|&it| operands[it].0.iter().all(|x| bound.contains(x))),
    };
    let arities = Vec::from_iter(operands.iter().map(|(variables, _)| variables.len()));
    Some(match (&arities[..], &rule.template) {
        ([0], TermSchema::Meta(_)) => FormKind::Relabel,
        ([0, 1], TermSchema::With(_, both)) if both.each_ref().map(place) == [Some(1), Some(0)] => {
            FormKind::Bind
        }
        ([0, 0], TermSchema::Apply(both)) if place(&both[0])? != place(&both[1])? => {
            FormKind::Map(side(place(&both[0])? == 0))
        }
        ([], TermSchema::Bool(side)) => FormKind::Inject(*side),
        ([], TermSchema::Inject(side, unit)) if matches!(**unit, TermSchema::Unit) => {
            FormKind::Inject(*side)
        }
        ([0], TermSchema::Inject(side, content)) if place(content).is_some() => {
            FormKind::Inject(*side)
        }
        ([0, 0 | 1, 0 | 1], TermSchema::Case(all)) if place(&all[0])? == 0 => {
            match [branch(&all[1])?, branch(&all[2])?] {
                [1, 2] => FormKind::Case(Side::Left),
                [2, 1] => FormKind::Case(Side::Right),
                _ => return None,
            }
        }
        _ => return None,
    })
}
