//! Values. Each constructor keeps the input term that it came from, for its form and its position.

use std::cell::Cell;

use sealc_ir::{Label, Own, Side, TermId, TypeId, Var};

pub(crate) type Env<'a> = sealc_ir::Env<'a, Thunk<'a>>;
pub(crate) type Thunk<'a> = Cell<Value<'a>>;

/// A term in weak head normal form; or, only in a thunk, one of the last four variants. A second
/// enum for those would make every thunk half as large again.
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
    Phrase(&'a Applied<'a>),
    /// A `case` on a stuck term, whose branches still take the eliminations that commute into it.
    Split(&'a Split<'a>),

    /// A term that is not evaluated yet.
    Delayed(TermId, Env<'a>),
    /// Another thunk that was not ready when it was passed on.
    Shared(&'a Thunk<'a>),
    /// A term whose value depends on where it is used.
    Suspended(&'a Suspension<'a>),
    /// What a type variable stands for.
    Type(TypeId),
}

/// The content of a second thunk that stands for `thunk`, and never repeats its work.
pub(crate) fn share<'a>(thunk: &'a Thunk<'a>) -> Value<'a> {
    match thunk.get() {
        Value::Delayed(..) => Value::Shared(thunk),
        content => content,
    }
}

/// A phrase, with a thunk for the abstraction of each operand.
pub(crate) struct Applied<'a> {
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

/// A term with its value in each [`Position`]. It keeps the term, for where nothing reduces.
pub(crate) struct Suspension<'a> {
    pub term: TermId,
    pub env: Env<'a>,
    pub values: [Thunk<'a>; 2],
}

pub(crate) struct Split<'a> {
    /// The `case`, or the last elimination that commuted into it.
    pub elimination: TermId,
    pub env: Env<'a>,
    pub operand: Operand<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Operand<'a> {
    /// The stuck scrutinee, in the output.
    Scrutinee(TermId),
    Split(&'a Split<'a>),
}

/// What is waiting for the value that is being computed.
#[derive(Clone, Copy)]
pub(crate) enum Frame<'a> {
    /// An elimination, for its principal operand.
    Eliminate(TermId, Env<'a>),
    /// A phrase, for an operand that a pattern looks at.
    Match(&'a Applied<'a>),
    /// A thunk, for its value.
    Update(&'a Thunk<'a>),
    /// An application of a stuck function, for its argument.
    Argument { application: TermId, function: TermId },
    /// A unary eliminator that a reduction left behind, for its operand.
    Taint(TermId, Label),
    /// The variable of a lazy `bind`, which is needed at this position, for the source.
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
