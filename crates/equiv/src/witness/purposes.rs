//! What each own form is good for in a witness, as its stated meaning tells.

use sealc_ir::schema::TermSchema;
use sealc_ir::{Module, Notation, Op, Pieces, Role, Side, is_phrase, rule_set};

/// What a form does to the values of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// `w e` means `e`, so it changes only labels.
    Relabel,
    /// `w x = a in b` means `b` with `a` for `x`.
    Bind,
    /// It means the operand on this side applied to the other one, as `map f e` does.
    Map(Side),
    /// It means an injection of its operand, or of `()` if it has none.
    Inject(Side),
    /// It means a `case` on its first operand. The branch for `inl` is the first or the second of the
    /// other two, as the side says.
    Case(Side),
}

/// A term form that a witness can use.
#[derive(Clone, Copy)]
pub(super) struct Tool {
    pub op: Op,
    pub purpose: Purpose,
    /// How many levels it is written with.
    pub levels: usize,
}

/// The forms of the calculus of `module` that have a purpose.
pub(super) fn tools(module: &Module) -> Vec<Tool> {
    let terms = module.dialect().forms().filter(|(_, form)| !form.is_type());
    let tool = terms.filter_map(|(op, form)| {
        let (purpose, levels) = match (form.role, form.notation) {
            _ if is_phrase(op) => (stated_purpose(module, op)?, Pieces::of(form.notation).levels()),
            (_, Notation::Binder(_) | Notation::Argument) => return None,
            (Role::Eliminator(_), Notation::Binding(_)) => (Purpose::Bind, 0),
            _ => (Purpose::Relabel, 1),
        };
        Some(Tool { op, purpose, levels })
    });
    tool.collect()
}

fn stated_purpose(module: &Module, op: Op) -> Option<Purpose> {
    let rule = rule_set(module).of(op).meaning.as_ref()?;
    let operands = Vec::from_iter(rule.pattern.parts().iter().map(TermSchema::scope));
    // Which operand a part of the meaning is, if it is one.
    let place = |part: &TermSchema| {
        let meta = part.as_meta()?;
        operands.iter().position(|(_, operand)| operand.as_meta() == Some(meta))
    };
    let side = |first| if first { Side::Left } else { Side::Right };
    // Which operand a branch is, if it passes its own variable on to any that the operand binds.
    let branch = |arm: &TermSchema| match arm.scope() {
        (&[y], TermSchema::With(_, both)) if both[1].as_meta() == Some(y) => place(&both[0]),
        (bound, body) => place(body).filter(|&it| operands[it].0.iter().all(|x| bound.contains(x))),
    };
    let arities = Vec::from_iter(operands.iter().map(|(variables, _)| variables.len()));
    Some(match (&arities[..], &rule.template) {
        ([0], TermSchema::Meta(_)) => Purpose::Relabel,
        ([0, 1], TermSchema::With(_, both)) if both.each_ref().map(place) == [Some(1), Some(0)] => {
            Purpose::Bind
        }
        ([0, 0], TermSchema::Apply(both)) if place(&both[0])? != place(&both[1])? => {
            Purpose::Map(side(place(&both[0])? == 0))
        }
        ([], TermSchema::Bool(side)) => Purpose::Inject(*side),
        ([], TermSchema::Inject(side, unit)) if matches!(**unit, TermSchema::Unit) => {
            Purpose::Inject(*side)
        }
        ([0], TermSchema::Inject(side, content)) if place(content).is_some() => {
            Purpose::Inject(*side)
        }
        ([0, 0 | 1, 0 | 1], TermSchema::Case(all)) if place(&all[0])? == 0 => {
            match [branch(&all[1])?, branch(&all[2])?] {
                [1, 2] => Purpose::Case(Side::Left),
                [2, 1] => Purpose::Case(Side::Right),
                _ => return None,
            }
        }
        _ => return None,
    })
}
