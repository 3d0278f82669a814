//! The rules of a figure, applied to the terms of a program.

mod build;
mod conditions;
mod matching;
mod template;

pub use build::{RuleUse, own, try_own, wrap};
pub use conditions::{Breach, Judge, Mention, SideCondition, bounds, breaches, for_each_form};
pub use matching::{Head, Match, Scrutiny, first_match, syntactic_head};
pub use template::{Redex, open};
