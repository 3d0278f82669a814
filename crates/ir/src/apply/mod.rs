//! Applying the rules in [`schema`](crate::schema) to the terms of a program.
//!
//! `build` instantiates a typing rule to make a term, and `conditions` checks its side conditions.
//! `matching` and `template` are the left and right sides of a reduction.

mod broken_condition;
mod build;
mod conditions;
mod matching;
mod rule;
mod side_condition;
mod template;

pub use broken_condition::BrokenCondition;
pub use build::{RuleApplication, own, try_own, wrap};
pub use conditions::{
    ConditionChecker, broken_conditions, computed_bounds, places_at_root, walk_with_places,
    within_premise,
};
pub use matching::{Head, Match, TermInspector, first_match, implicit_label, syntactic_head};
pub use rule::{assignment_at, rule_of};
pub use side_condition::{LevelOrType, SideCondition, show_index};
pub use template::{Redex, open};
