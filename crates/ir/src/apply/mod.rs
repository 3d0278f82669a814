//! Applying the rules in [`schema`](crate::schema) to the terms of a program.
//!
//! `build` instantiates a typing rule to make a term, and `conditions` checks its side conditions.
//! `matching` and `template` are the left and right sides of a reduction.

mod breach;
mod build;
mod conditions;
mod matching;
mod rule;
mod side_condition;
mod template;

pub use breach::Breach;
pub use build::{RuleUse, own, try_own, wrap};
pub use conditions::{Judge, bounds, breaches, for_each_form, top_places, within_premise};
pub use matching::{Head, Match, Scrutiny, first_match, implicit_label, syntactic_head};
pub use rule::{assignment_at, rule_of};
pub use side_condition::{Mention, SideCondition, show_index};
pub use template::{Redex, open};
