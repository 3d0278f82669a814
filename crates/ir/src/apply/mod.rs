//! The rules of a calculus, applied to the terms of a program.

mod breach;
mod build;
mod conditions;
mod matching;
mod side_condition;
mod template;

pub use breach::Breach;
pub use build::{RuleUse, own, try_own, wrap};
pub use conditions::{
    Judge, assignment_at, bounds, breaches, for_each_form, rule_of, top_places, within_premise,
};
pub use matching::{Head, Match, Scrutiny, first_match, implicit_label, syntactic_head};
pub use side_condition::{Mention, SideCondition, show_index};
pub use template::{Redex, open};
