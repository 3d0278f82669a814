//! Side conditions as TeX mathematics.

use sealc_derivation::typeset::words;

use super::math::Math;
use crate::ast::{Condition, ConditionNode, Level};

impl Math<'_> {
    pub fn condition(self, condition: &Condition) -> String {
        self.relation(condition, false)
    }

    /// Typesets `condition`, or its negation if `is_negated` is set.
    fn relation(self, condition: &Condition, is_negated: bool) -> String {
        let pick = |holds, fails| if is_negated { fails } else { holds };
        let infix = |[left, right]: &[Level; 2], symbol: &str| {
            format!("{}{symbol}{}", self.level(left).0, self.level(right).0)
        };
        let whole = |source: String| if is_negated { format!(r"\neg({source})") } else { source };
        match &condition.node {
            ConditionNode::Below(pair) if self.plus == "+" => infix(pair, pick(r"\leq ", ">")),
            ConditionNode::Below(pair) => infix(pair, pick(r"\sqsubseteq ", r"\not\sqsubseteq ")),
            ConditionNode::Same(pair) => infix(pair, pick("=", r"\neq ")),
            ConditionNode::Is(ty, predicate, level) => {
                let level = level.as_ref().map(|level| self.level(level).0);
                property(&self.ty(ty).0, predicate.node, level, is_negated)
            }
            ConditionNode::Not(condition) => self.relation(condition, !is_negated),
            ConditionNode::Any(all) => {
                whole(Vec::from_iter(all.iter().map(|it| self.condition(it))).join(r"\mbox{ or }"))
            }
            ConditionNode::Throughout(condition) => {
                whole(format!(r"{}\mbox{{ throughout}}", self.condition(condition)))
            }
        }
    }
}

/// Typesets the claim that `ty` satisfies `predicate`, or its negation if `is_negated` is set.
pub(super) fn property(
    ty: &str,
    predicate: &str,
    level: Option<String>,
    is_negated: bool,
) -> String {
    let (not, slash) = if is_negated { ("not ", r"\not") } else { ("", "") };
    match (predicate, level) {
        (sealc_ir::schema::PROTECTED, Some(level)) => format!(r"{level}{slash}\preceq {ty}"),
        ("constructor", None) => format!(r"{ty}\mbox{{ is {not}a constructor}}"),
        (_, Some(level)) => format!(r"{ty}\mbox{{ is {not}{} at }}{level}", words(predicate)),
        (_, None) => format!(r"{ty}\mbox{{ is {not}{}}}", words(predicate)),
    }
}
