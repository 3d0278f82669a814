//! Which levels are written as joins, such as `Alice + Bob`, and which by their names.

use std::sync::Arc;

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::{Level, Levels};

/// How a program writes one level. A later variant overrides an earlier one.
#[derive(Clone, Debug, Default)]
enum Spelling {
    /// No type or term mentions the level, so it is shown by its name.
    #[default]
    Unwritten,
    /// No type or term mentions the level, and a powerset declares it as the set of these members.
    Subset(Arc<[Level]>),
    /// The program first wrote the level as the join of these levels.
    Join(Arc<[Level]>),
    /// The program writes the level's name somewhere.
    Name,
}

/// The spelling of each level. A level has one spelling in the whole program, because the spellings
/// of types and terms say nothing of levels.
#[derive(Clone, Debug, Default)]
pub struct Joins(SecondaryMap<Level, Spelling>);

impl Joins {
    /// Returns whether a type or a term writes the name of `level`.
    #[inline]
    pub fn is_named(&self, level: Level) -> bool {
        matches!(self.0[level], Spelling::Name)
    }

    /// Notes that a type or a term writes the name of `level`.
    pub fn note_name(&mut self, level: Level) {
        self.0[level] = Spelling::Name;
    }

    /// Notes that a type or a term writes `level` as the join of `operands`.
    pub fn note_join(&mut self, level: Level, operands: &[Level]) {
        if let Spelling::Unwritten | Spelling::Subset(_) = self.0[level] {
            self.0[level] = Spelling::Join(operands.into());
        }
    }

    /// Notes that a powerset declares `level` as the set of `members`.
    pub fn note_subset(&mut self, level: Level, members: &[Level]) {
        self.0[level] = Spelling::Subset(members.into());
    }

    /// Returns the levels whose join `level` is written as, or `None` if it is written by its name.
    /// A pass may change the order, so this checks that `level` is still their join in `levels`.
    #[inline]
    pub fn operands(&self, levels: &Levels, level: Level) -> Option<&[Level]> {
        let (Spelling::Subset(operands) | Spelling::Join(operands)) = &self.0[level] else {
            return None;
        };
        let mut bounds = levels.above(level).clone();
        bounds.insert_range(..);
        for &operand in operands.iter() {
            let is_declared = operand.index() < levels.iter().len();
            bounds.intersect_with(is_declared.then(|| levels.above(operand))?);
        }
        (bounds == *levels.above(level)).then_some(operands)
    }

    /// Returns whether any level of `levels` is written as a join.
    pub fn exist(&self, levels: &Levels) -> bool {
        levels.iter().any(|level| self.operands(levels, level).is_some())
    }

    /// Spells `level` for a message, as `H` or as `Alice + Bob`.
    pub fn show(&self, levels: &Levels, level: Level) -> String {
        let operands = self.operands(levels, level).unwrap_or(std::slice::from_ref(&level));
        Vec::from_iter(operands.iter().map(|&operand| levels.name(operand))).join(" + ")
    }

    /// Spells a set of levels for a message, as `{H, Alice + Bob}`.
    pub fn show_set(&self, levels: &Levels, set: &[Level]) -> String {
        let members = Vec::from_iter(set.iter().map(|&level| self.show(levels, level)));
        format!("{{{}}}", members.join(", "))
    }
}
