//! The values, continuations and pending `let`s of the partial evaluator for junk.

use sealc_ir::{Arm, Side, TermId, Type, TypeId, Var};

use super::{Category, Cx, category};

pub(super) type Env<'a> = sealc_ir::Env<'a, Static<'a>>;

/// What a variable of the input stands for during partial evaluation.
#[derive(Clone, Copy)]
pub(super) enum Static<'a> {
    /// A key or a coercion, whose value is never needed.
    Key,
    /// A variable of the output.
    Residual(Var),
    /// A term of the input that is not reduced yet, with its environment.
    Delayed(TermId, Env<'a>),
    /// Junk that may have many uses.
    Thunk(ThunkId),
    Pair(&'a [Static<'a>; 2]),
    /// One side of a junk pair that is not reduced yet.
    Projection(Side, &'a Static<'a>),
}

/// The number of a piece of junk that a variable was bound to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ThunkId(pub usize);

/// A stack of eliminations that wait for the value of some junk. `elimination` is the innermost.
pub(super) struct Continuation<'a> {
    pub elimination: Elimination<'a>,
    pub outer: Option<&'a Continuation<'a>>,
    /// The number of input nodes that a copy of this stack would duplicate.
    pub size: u32,
}

impl<'a> Continuation<'a> {
    /// Iterates over the eliminations of a stack, from the innermost outwards.
    pub fn eliminations(waiting: Option<&'a Self>) -> impl Iterator<Item = Elimination<'a>> {
        std::iter::successors(waiting, |it| it.outer).map(|it| it.elimination)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Elimination<'a> {
    Apply(TermId, Env<'a>),
    Project(Side),
    Case([Arm; 2], Env<'a>),
    /// An application whose argument, of this type, is translated and bound already.
    Pass(Static<'a>, TypeId),
    /// A `case` whose arms are join points. Each is a curried function, paired with the type of the
    /// summand that it takes.
    Jump([(Var, TypeId); 2]),
}

/// The work charged for a step, which may leave a node, a binder, an environment and stack behind.
pub(super) const STEP_COST: u64 = 8;
/// A junk pair is taken apart where it is bound if it has at most this many leaves.
const MAX_LEAVES: usize = 64;

/// The `let`s to put around the result, outermost first.
pub(super) type Lets = Vec<Let>;

pub(super) enum Let {
    Value(Var, TermId),
    /// A `let` for each shared function of this junk. They are known only after all its uses.
    Functions(ThunkId),
}

/// Flattens the nested junk pairs of `ty` into their components, unless there are too many.
pub(super) fn leaves(cx: &mut Cx<'_>, ty: TypeId) -> Option<Vec<TypeId>> {
    let (mut later, mut leaves) = (vec![ty], Vec::new());
    for _ in 0..2 * MAX_LEAVES {
        let Some(ty) = later.pop() else { return Some(leaves) };
        match (category(cx, ty), cx.input.types.view(ty)) {
            (Category::Junk, Type::Pair(first, second)) => later.extend([first, second]),
            _ => leaves.push(ty),
        }
    }
    None
}
