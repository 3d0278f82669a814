//! What a question fixes: its programs, its observer, and what contexts and inputs there are.

use sealc_ir::{EntitySet, Level, Var};

use crate::shape::Shapes;
use crate::subject::{Subject, opens_by_protection};

/// One of the two programs of a question. Both may be the same.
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
pub(crate) enum Opening {
    /// Those that the observer sees, and those around the result, as in the sealing calculus.
    Visible,
    /// Only those that come between the argument and the result, as in DCC.
    Protected,
}

impl Opening {
    /// The other way to open labels.
    pub fn other(self) -> Opening {
        if self == Opening::Visible { Opening::Protected } else { Opening::Visible }
    }
}

/// How the inputs of the two runs are related.
#[derive(Clone, Copy)]
pub(crate) enum Inputs<'a> {
    /// They are the same, as for equivalence.
    Shared,
    /// They agree only on what the observer sees, as for noninterference. This is self-composition:
    /// the two programs are copies of one, and each has a run.
    LowEquivalent,
    /// They are any that the logical relation relates, so a hidden part may do anything at all. The
    /// definitions in this set count as further inputs. That serves a proof, and no witness.
    Related(&'a EntitySet<Var>),
}

impl Inputs<'_> {
    /// Whether each run has inputs of its own.
    pub fn are_two(self) -> bool {
        !matches!(self, Inputs::Shared)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub shapes: &'a Shapes,
    /// Levels are those of the first.
    pub programs: [&'a Subject<'a>; 2],
    /// The first program as it is written, to which a witness is added.
    pub written: &'a Subject<'a>,
    pub observer: &'a [Level],
    /// Who must be able to read a witness's results, where its contexts may open more than they see.
    pub audience: Option<&'a [Level]>,
    pub opening: Opening,
    pub inputs: Inputs<'a>,
}

impl<'a> Setting<'a> {
    /// Shared inputs, the contexts of the first program's calculus, and an observer who sees nothing.
    pub fn new(shapes: &'a Shapes, programs: [&'a Subject<'a>; 2]) -> Self {
        let protects = opens_by_protection(programs[0].module.dialect());
        let opening = if protects { Opening::Protected } else { Opening::Visible };
        Setting {
            shapes,
            programs,
            written: programs[0],
            audience: None,
            observer: &[],
            opening,
            inputs: Inputs::Shared,
        }
    }

    /// The observer of a witness.
    pub fn audience(&self) -> &'a [Level] {
        self.audience.unwrap_or(self.observer)
    }

    pub fn subject(&self, program: ProgramId) -> &'a Subject<'a> {
        self.programs[program as usize]
    }
}
