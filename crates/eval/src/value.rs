//! Values, thunks and stack frames.
//!
//! Each constructor keeps the input term that it came from,
//! which has its sugar and its source position.

use std::cell::Cell;

use sealc_ir::{Label, Own, Side, TermId, TypeId, Var};

pub(crate) type Env<'a> = sealc_ir::Env<'a, Thunk<'a>>;
pub(crate) type Thunk<'a> = Cell<Value<'a>>;

/// A term in weak head normal form. The last four variants are not values, and occur only in a
/// thunk. A second enum for those would make every thunk half as large again.
#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    /// A stuck term, already in normal form in the output.
    Neutral(TermId),
    Unit(TermId),
    /// A lambda or a type abstraction.
    Closure(TermId, Env<'a>),
    Pair(TermId, &'a [Thunk<'a>; 2]),
    Inject(Side, TermId, &'a (TypeId, Thunk<'a>)),
    Labelled(TermId, &'a (Label, Thunk<'a>)),
    /// A phrase that no rule reduces: a constructor, or a stuck term that a pattern may yet match.
    Phrase(&'a PhraseClosure<'a>),
    /// A `case` on a stuck term, with the eliminations that will commute into its branches.
    StuckCase(&'a StuckCase<'a>),

    /// A term that is not evaluated yet.
    Delayed(TermId, Env<'a>),
    /// An indirection to another thunk, which was not evaluated when it was passed on.
    Shared(&'a Thunk<'a>),
    /// A term whose value depends on whether it is used under a binder.
    Suspended(&'a Suspension<'a>),
    /// The type that a type variable stands for.
    Type(TypeId),
}

/// Returns the content for a second thunk that shares the work and the value of `thunk`.
pub(crate) fn share<'a>(thunk: &'a Thunk<'a>) -> Value<'a> {
    match thunk.get() {
        Value::Delayed(..) => Value::Shared(thunk),
        content => content,
    }
}

/// A phrase in its environment, with a thunk for each operand. An operand with binders is a lambda.
pub(crate) struct PhraseClosure<'a> {
    pub id: TermId,
    pub own: Own,
    pub env: Env<'a>,
    pub operands: &'a [Thunk<'a>],
}

/// Whether evaluation has gone under a binder, where no recursion unfolds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Position {
    Outside,
    UnderBinder,
}

/// A thunk with a separate value for each [`Position`]. It also keeps its term, for frozen code.
pub(crate) struct Suspension<'a> {
    pub term: TermId,
    pub env: Env<'a>,
    pub values: [Thunk<'a>; 2],
}

/// A `case` on a stuck term, under a chain of eliminations.
pub(crate) struct StuckCase<'a> {
    /// The outermost elimination of the chain, which is the `case` itself if there is no other.
    pub elimination: TermId,
    pub env: Env<'a>,
    pub operand: CaseOperand<'a>,
}

/// The principal operand of the elimination in a [`StuckCase`].
#[derive(Clone, Copy)]
pub(crate) enum CaseOperand<'a> {
    /// The stuck scrutinee, as a term of the output.
    Scrutinee(TermId),
    StuckCase(&'a StuckCase<'a>),
}

/// A stack frame, which waits for the value that is being computed.
#[derive(Clone, Copy)]
pub(crate) enum Frame<'a> {
    /// An elimination that waits for its principal operand.
    Eliminate(TermId, Env<'a>),
    /// A phrase that waits for an operand which a pattern inspects.
    Match(&'a PhraseClosure<'a>),
    /// A thunk that is to be overwritten with its value.
    Update(&'a Thunk<'a>),
    /// An application of a stuck function that waits for its argument.
    Argument { application: TermId, function: TermId },
    /// A unary eliminator that a reduction through a qualifier left behind,
    /// waiting for its operand.
    Taint(TermId, Label),
    /// A lazy `bind` that waits for its source, with its variable and the position that needs it.
    Source(Var, Position),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thunks_and_frames_stay_small() {
        assert_eq!((size_of::<Thunk<'_>>(), size_of::<Frame<'_>>()), (16, 16));
    }
}
