//! Side conditions as TeX mathematics.

use sealc_derivation::typeset::words;

use super::math::Math;
use crate::ast::{Condition, ConditionNode, Level};

impl Math<'_> {
    pub fn condition(self, condition: &Condition) -> String {
        self.relation(condition, false)
    }

    /// The source of `condition`, or of its negation if it `is_denied`.
    fn relation(self, condition: &Condition, is_denied: bool) -> String {
        let pick = |holds, fails| if is_denied { fails } else { holds };
        let infix = |[left, right]: &[Level; 2], symbol: &str| {
            format!("{}{symbol}{}", self.level(left).0, self.level(right).0)
        };
        let whole = |source: String| if is_denied { format!(r"\neg({source})") } else { source };
        match &condition.node {
            ConditionNode::Below(pair) if self.plus == "+" => infix(pair, pick(r"\leq ", ">")),
            ConditionNode::Below(pair) => infix(pair, pick(r"\sqsubseteq ", r"\not\sqsubseteq ")),
            ConditionNode::Same(pair) => infix(pair, pick("=", r"\neq ")),
            ConditionNode::Is(ty, predicate, level) => {
                let level = level.as_ref().map(|level| self.level(level).0);
                property(&self.ty(ty).0, predicate.node, level, is_denied)
            }
            ConditionNode::Not(condition) => self.relation(condition, !is_denied),
            ConditionNode::Any(all) => {
                whole(Vec::from_iter(all.iter().map(|it| self.condition(it))).join(r"\mbox{ or }"))
            }
            ConditionNode::Throughout(condition) => {
                whole(format!(r"{}\mbox{{ throughout}}", self.condition(condition)))
            }
        }
    }
}

/// The claim that `ty` has the property `predicate`, or that it has not if that `is_denied`.
pub(super) fn property(
    ty: &str,
    predicate: &str,
    level: Option<String>,
    is_denied: bool,
) -> String {
    let (not, slash) = if is_denied { ("not ", r"\not") } else { ("", "") };
    match (predicate, level) {
        (sealc_ir::schema::PROTECTED, Some(level)) => format!(r"{level}{slash}\preceq {ty}"),
        ("constructor", None) => format!(r"{ty}\mbox{{ is {not}a constructor}}"),
        (_, Some(level)) => format!(r"{ty}\mbox{{ is {not}{} at }}{level}", words(predicate)),
        (_, None) => format!(r"{ty}\mbox{{ is {not}{}}}", words(predicate)),
    }
}
