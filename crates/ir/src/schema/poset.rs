//! What a calculus may require of a program's levels, beyond their being a poset.

use crate::{Level, Levels};

/// One requirement on the order of a program's levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PosetRequirement {
    /// A level below all others.
    Least,
    /// A level above all others.
    Greatest,
    /// A least upper bound of any two levels.
    Joins,
    /// A greatest lower bound of any two levels.
    Meets,
}

impl PosetRequirement {
    /// Explains how `levels` fails the requirement, or returns `None` if it meets it. The text is
    /// worded to follow "SLam needs".
    pub(crate) fn explain_failure(self, levels: &Levels) -> Option<String> {
        let both =
            |(a, b): (Level, Level)| format!("`{}` and `{}`", levels.name(a), levels.name(b));
        let end = |end: &str, side: &str, is_extreme: &dyn Fn(Level) -> bool| match levels
            .iter()
            .filter(|&it| is_extreme(it))
            .take(2)
            .collect::<Vec<_>>()[..]
        {
            [_] => None,
            [a, b] => Some(format!("a {end} level, but none lies {side} both {}", both((a, b)))),
            _ => Some(format!("a {end} level, but no level is declared")),
        };
        match self {
            PosetRequirement::Least => {
                end("least", "below", &|it| levels.below(it).count_ones(..) == 1)
            }
            PosetRequirement::Greatest => {
                end("greatest", "above", &|it| levels.above(it).count_ones(..) == 1)
            }
            PosetRequirement::Joins => levels
                .missing_join()
                .map(|it| format!("all joins, but {} have no least upper bound", both(it))),
            PosetRequirement::Meets => levels
                .missing_meet()
                .map(|it| format!("all meets, but {} have no greatest lower bound", both(it))),
        }
    }
}
