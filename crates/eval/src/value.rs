//! Values, thunks and stack frames.
//!
//! Each constructor keeps its *origin*, the input term that it came from, which has its sugar and
//! its source position.

use cranelift_entity::entity_impl;
use sealc_ir::{Level, Op, Side, TermId, TypeId, Var};

/// The address of a cell of the heap, which holds a value or the means to compute one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Thunk(u32);
entity_impl!(Thunk, "thunk");

/// An environment. It is the address of the cell of its newest variable, which links to the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Env(pub Thunk);

impl Env {
    /// The environment that binds nothing. The heap reserves its first cell for it.
    pub const EMPTY: Env = Env(Thunk(0));
}

/// The number of a phrase in the machine's [code](crate::code).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PhraseId(u32);
entity_impl!(PhraseId, "phrase");

/// A term in weak head normal form. The last five variants are not values, and occur only in a
/// cell. A second enum for those would make every cell larger.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Value {
    /// A stuck term, already in normal form in the output.
    Neutral(TermId),
    Unit(TermId),
    /// A lambda or a type abstraction.
    Closure(TermId, Env),
    Pair(TermId, [Thunk; 2]),
    Inject(Side, TermId, TypeId, Thunk),
    /// A known tuple of `width` booleans, at most 64, as a machine word. A boolean is one bit.
    Word {
        width: u8,
        origin: TermId,
        bits: u64,
    },
    /// A known tuple of more than 64 booleans. Each half is a `Word`, and the low one is second.
    DoubleWord {
        width: u8,
        origin: TermId,
        halves: [Thunk; 2],
    },
    Labelled {
        op: Op,
        level: Level,
        origin: TermId,
        content: Thunk,
    },
    /// A phrase that no rule reduces: a constructor, or a stuck term that a pattern may yet match.
    Phrase(PhraseClosure),
    /// A `case` on a stuck term, under the eliminations that will commute into its branches. The
    /// thunk is the principal operand of the outermost one: a `StuckCase`, or the stuck scrutinee.
    StuckCase(TermId, Env, Thunk),

    /// A term that is not evaluated yet.
    Delayed(TermId, Env),
    /// An indirection to another thunk, which was not evaluated when it was passed on.
    Shared(Thunk),
    /// A term whose value depends on where it is used. It is the thunk `there` at this `position`,
    /// and the thunk `elsewhere` at the other. The second still has the term, for frozen code.
    Positional {
        position: Position,
        there: Thunk,
        elsewhere: Thunk,
    },
    /// The type that a type variable stands for.
    Type(TypeId),
    /// A shortcut in an environment, down to `target`. The variables that it passes over lie from
    /// `least` to `greatest`.
    Skip {
        target: Env,
        least: Var,
        greatest: Var,
    },
}

/// A phrase in its environment, with a thunk for each operand. An operand with binders is a lambda.
#[derive(Clone, Copy)]
pub(crate) struct PhraseClosure {
    pub code: PhraseId,
    pub env: Env,
    /// The thunks of the operands, which are linked like an environment with the first on top.
    pub operands: Env,
}

/// Whether evaluation has gone under a binder, where no recursion unfolds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Position {
    Outside,
    UnderBinder,
}

/// A stack frame, which waits for the value that is being computed.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Frame {
    /// An elimination that waits for its principal operand.
    Eliminate(TermId, Env),
    /// A phrase, held in this cell, that waits for an operand which a pattern inspects.
    Match(Thunk),
    /// A thunk that is to be overwritten with its value. The flag is the machine's
    /// `has_read_position` from before the thunk was entered.
    Update { had_read_position: bool, thunk: Thunk },
    /// An application of a stuck function that waits for its argument.
    Argument { application: TermId, function: TermId },
    /// An application of an operator that waits for its first operand.
    FirstOperand(TermId, Env),
    /// An application of an operator that waits for its last operand. The thunk has the first.
    LastOperand(TermId, Thunk),
    /// An application of an operator that waits until every part of its operands is evaluated. The
    /// thunk has the pair of the operands, whose origin is the function that is applied.
    Operands(TermId, Thunk),
    /// A part of an operand that is to be evaluated next. The returned value is dropped.
    Part(Thunk),
    /// A part of an operand that waits for its value, so that its own parts can be evaluated.
    Parts,
    /// A term that is to be evaluated again, now that a thunk which it needs has a value.
    Retry(TermId, Env),
    /// A unary eliminator that a reduction through a qualifier left behind, with its origin. It
    /// waits for its operand.
    Taint(Op, Level, TermId),
    /// A lazy `bind` that waits for its source, with its variable and the position that needs it.
    Source(Var, Position),
}

/// Why a term is not a known word.
pub(crate) enum Unknown {
    /// The term needs the value of this thunk, and may be known once that is evaluated.
    Needs(Thunk),
    Otherwise,
}

impl Value {
    /// Calls `visit` on each cell that this value refers to.
    pub fn for_each_reference(self, mut visit: impl FnMut(Thunk)) {
        match self {
            Value::Neutral(_) | Value::Unit(_) | Value::Word { .. } | Value::Type(_) => {}
            Value::Closure(_, Env(only))
            | Value::Delayed(_, Env(only))
            | Value::Inject(.., only)
            | Value::Labelled { content: only, .. }
            | Value::Shared(only)
            | Value::Skip { target: Env(only), .. } => visit(only),
            Value::Pair(_, [first, second])
            | Value::DoubleWord { halves: [first, second], .. }
            | Value::Phrase(PhraseClosure { env: Env(first), operands: Env(second), .. })
            | Value::StuckCase(_, Env(first), second)
            | Value::Positional { there: first, elsewhere: second, .. } => {
                visit(first);
                visit(second);
            }
        }
    }
}

impl Frame {
    /// Returns the cell that this frame refers to, if any.
    pub fn reference(self) -> Option<Thunk> {
        match self {
            Frame::Eliminate(_, Env(cell))
            | Frame::FirstOperand(_, Env(cell))
            | Frame::Retry(_, Env(cell))
            | Frame::LastOperand(_, cell)
            | Frame::Operands(_, cell)
            | Frame::Part(cell)
            | Frame::Match(cell)
            | Frame::Update { thunk: cell, .. } => Some(cell),
            Frame::Argument { .. } | Frame::Parts | Frame::Taint(..) | Frame::Source(..) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_and_frames_stay_small() {
        assert_eq!((size_of::<Value>(), size_of::<Frame>()), (16, 12));
    }
}
