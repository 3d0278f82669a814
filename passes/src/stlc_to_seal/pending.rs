//! Junk that is not reduced yet, and the eliminations and `let`s that wait for it.

use sealc_ir::{Arm, Side, TermId, Type, TypeId, Var};

use super::{Cx, Kind, kind};

pub(super) type Env<'a> = sealc_ir::Env<'a, Static<'a>>;

/// What a variable of the input stands for.
#[derive(Clone, Copy)]
pub(super) enum Static<'a> {
    Key,
    /// A variable of the output.
    Residual(Var),
    Delayed(TermId, Env<'a>),
    /// Junk that may have many uses.
    Thunk(ThunkId),
    Pair(&'a [Static<'a>; 2]),
    /// One side of a junk pair that is not reduced yet.
    Part(Side, &'a Static<'a>),
}

/// The place of junk that was bound, among all such.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ThunkId(pub usize);

/// An elimination that waits for junk, inside those that wait for its own result.
pub(super) struct Waiting<'a> {
    pub elimination: Elimination<'a>,
    pub outer: Option<&'a Waiting<'a>>,
    /// The nodes in this and the outer ones that are not settled yet.
    pub size: u32,
}

impl<'a> Waiting<'a> {
    /// From the innermost outwards.
    pub fn eliminations(waiting: Option<&'a Self>) -> impl Iterator<Item = Elimination<'a>> {
        std::iter::successors(waiting, |it| it.outer).map(|it| it.elimination)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Elimination<'a> {
    Apply(TermId, Env<'a>),
    Project(Side),
    Case([Arm; 2], Env<'a>),
    /// An application that is settled: its argument, of this type, is bound already.
    Pass(Static<'a>, TypeId),
    /// A `case` that is settled: each arm is a curried function of the summand beside it.
    Jump([(Var, TypeId); 2]),
}

/// The work charged for a step, which may leave a node, a binder, an environment and stack behind.
pub(super) const STEP_COST: u64 = 8;
/// A junk pair is taken apart where it is bound if it has at most this many leaves.
const MOST_LEAVES: usize = 64;

/// The `let`s to put around the result, outermost first.
pub(super) type Lets = Vec<Let>;

pub(super) enum Let {
    Value(Var, TermId),
    /// One for each function that stands for this junk, which only its uses will tell.
    Functions(ThunkId),
}

/// The parts of `ty` that are no junk pairs, unless there are too many.
pub(super) fn leaves(cx: &mut Cx<'_>, ty: TypeId) -> Option<Vec<TypeId>> {
    let (mut later, mut leaves) = (vec![ty], Vec::new());
    for _ in 0..2 * MOST_LEAVES {
        let Some(ty) = later.pop() else { return Some(leaves) };
        match (kind(cx, ty), cx.input.types.view(ty)) {
            (Kind::Junk, Type::Pair(first, second)) => later.extend([first, second]),
            _ => leaves.push(ty),
        }
    }
    None
}
