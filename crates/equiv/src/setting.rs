//! The parameters of one search: its programs, its observer, and the allowed contexts and inputs.

use sealc_ir::{EntitySet, Level, Var};

use crate::calculus::opens_by_protection;
use crate::program::ShapedProgram;
use crate::shape::Shapes;

/// One of the two programs of a question. The two may be the same program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ProgramId {
    First,
    Second,
}

/// One of the two runs whose results are compared. A witness calls them `left` and `right`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Run {
    Left,
    Right,
}

/// Which labels a context may open, and so what an unknown function may read of its argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OpeningRule {
    /// A context opens the labels that the observer sees, and those at or below a label around its
    /// result, as in the sealing calculus.
    Visible,
    /// A context opens only the labels at which its result type is protected, as in DCC.
    Protected,
}

impl OpeningRule {
    /// Returns `Protected` for `Visible`, and the reverse.
    pub fn other(self) -> OpeningRule {
        if self == OpeningRule::Visible { OpeningRule::Protected } else { OpeningRule::Visible }
    }
}

/// How the inputs of the two runs are related.
#[derive(Clone, Copy)]
pub(crate) enum Inputs<'a> {
    /// Both runs get the same inputs, as a question of equivalence needs.
    Shared,
    /// The inputs agree only on what the observer sees, as noninterference needs. This is
    /// self-composition: the two programs are copies of one, and each has its own run.
    LowEquivalent,
    /// The inputs are any two that the logical relation relates, so a hidden part may behave in any
    /// way at all. The definitions in the set count as further inputs. This serves for a proof, but
    /// its models make no witnesses.
    Related(&'a EntitySet<Var>),
}

impl Inputs<'_> {
    /// Whether each run has inputs of its own.
    pub fn are_per_run(self) -> bool {
        !matches!(self, Inputs::Shared)
    }
}

/// Everything that stays fixed during one search.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub shapes: &'a Shapes,
    /// The programs that the machine runs. All levels are those of the first program.
    pub programs: [&'a ShapedProgram<'a>; 2],
    /// The first program as it is written, with its own forms still in it. A witness extends it.
    pub written: &'a ShapedProgram<'a>,
    pub observer: &'a [Level],
    /// The observer who must be able to read a witness's results. It is set when `observer` has
    /// been raised in order to try contexts that open more labels.
    pub witness_observer: Option<&'a [Level]>,
    pub opening: OpeningRule,
    pub inputs: Inputs<'a>,
}

impl<'a> Setting<'a> {
    /// Makes the default setting: shared inputs, the opening rule of the first program's calculus,
    /// and an observer who sees nothing.
    pub fn new(shapes: &'a Shapes, programs: [&'a ShapedProgram<'a>; 2]) -> Self {
        let protects = opens_by_protection(programs[0].module.dialect());
        let opening = if protects { OpeningRule::Protected } else { OpeningRule::Visible };
        Setting {
            shapes,
            programs,
            written: programs[0],
            witness_observer: None,
            observer: &[],
            opening,
            inputs: Inputs::Shared,
        }
    }

    /// Returns the observer that a witness is written for.
    pub fn witness_observer(&self) -> &'a [Level] {
        self.witness_observer.unwrap_or(self.observer)
    }

    pub fn program(&self, program: ProgramId) -> &'a ShapedProgram<'a> {
        self.programs[program as usize]
    }
}
