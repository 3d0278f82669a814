//! The three forms of a calculus whose only addition to the λ-calculus is a label.

use crate::{Dialect, FlowRule, Inference, Notation, Op, Role, Rules};

/// The forms with which DCC, DCCpc and the sealing calculus label a value and open it.
///
/// Label inference and multi-execution write these forms, and so need not name a calculus.
#[derive(Clone, Copy)]
pub struct LabelForms {
    /// The labelled type: `T[l] t` or `[t]_l`.
    pub former: Op,
    /// The term that labels a value: `eta[l] e` or `[e]_l`.
    pub wrap: Op,
    /// The term that opens a labelled value.
    pub opener: Opener,
}

/// How a calculus opens a labelled value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opener {
    /// With `bind x = a in b`, which stands outside the label of its result.
    Bind(Op),
    /// With `e^l`, which stands inside a label that grants its level.
    Unseal(Op),
}

impl LabelForms {
    /// Returns the forms of `dialect`, if it has these three and no other, under one of the flow
    /// rules of the paper.
    pub fn of(dialect: &'static Dialect) -> Option<LabelForms> {
        let (mut former, mut wrap, mut opener) = (None, None, None);
        for (op, form) in dialect.forms() {
            let is_new = match (form.role, form.notation, dialect.flow) {
                (Role::Type, ..) => former.replace(op).is_none(),
                (Role::Constructor(_), ..) => wrap.replace(op).is_none(),
                (
                    Role::Eliminator(_),
                    Notation::Binding(_),
                    FlowRule::Protected | FlowRule::VisibleOrProtected,
                ) => opener.replace(Opener::Bind(op)).is_none(),
                (Role::Eliminator(_), Notation::Postfix(_), FlowRule::Visible) => {
                    opener.replace(Opener::Unseal(op)).is_none()
                }
                _ => false,
            };
            is_new.then_some(())?;
        }
        let is_plain =
            dialect.inference == Inference::Unification && Rules(dialect).rule_set().is_standard();
        is_plain.then_some(LabelForms { former: former?, wrap: wrap?, opener: opener? })
    }
}
