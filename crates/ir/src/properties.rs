//! The choices that a calculus makes by a constant.

/// What a program's `observer` line means to a calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObserverUse {
    /// Programs may declare an observer.
    Declared,
    /// Programs have none.
    Absent,
}

/// What allows a term to open a labelled value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlowRule {
    /// Nothing beyond its type.
    Free,
    /// The observer sees the level.
    Visible,
    /// The term's own type is protected at the level.
    Protected,
    /// The observer sees the level, or the type of any enclosing term is protected at it.
    VisibleOrProtected,
}

impl FlowRule {
    /// Whether typing depends on the observer, so that a program has a least one.
    pub fn uses_observer(self) -> bool {
        matches!(self, FlowRule::Visible | FlowRule::VisibleOrProtected)
    }
}

/// Which annotations a user may leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inference {
    /// Any that unification finds.
    Unification,
    /// Any that unification finds, except on a lambda.
    AnnotatedBinders,
    /// Those on a `let`. A term fits wherever a supertype does; see [`fits`](crate::Calculus::fits).
    Subtyping,
}

/// The reductions on the shared forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// β for functions, pairs and sums.
    Beta,
    /// β, and the commuting conversions that move an elimination into the branches of a `case`.
    Commuting,
}

/// Whether a calculus's well-typed programs are free of leaks. The test kit checks the claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Security {
    /// No claim: a program may leak, and a context may open any label.
    Unclaimed,
    /// None leaks. So a context opens a label only for an observer who sees its level.
    Noninterference,
    /// None leaks, and as in DCC, a context opens a label only into a type that protects it.
    Protection,
}
