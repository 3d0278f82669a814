//! The options that a calculus picks from a fixed list, such as its flow rule.

/// Whether the programs of a calculus may have an `observer` line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObserverUse {
    /// Programs may declare an observer.
    Declared,
    /// Programs have no observer.
    Absent,
}

/// The condition under which a term may open a labelled value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlowRule {
    /// There is no condition beyond the term's typing rule.
    Free,
    /// The observer must see the value's level, as in the sealing calculus.
    Visible,
    /// The type of the opening term must be protected at the value's level, as in DCC.
    Protected,
    /// The observer must see the value's level, or the type of the term or of some enclosing term
    /// must be protected at that level, as in DCCpc.
    VisibleOrProtected,
}

impl FlowRule {
    /// Returns whether typing depends on the observer. If it does, every program has a least
    /// observer.
    pub fn uses_observer(self) -> bool {
        matches!(self, FlowRule::Visible | FlowRule::VisibleOrProtected)
    }
}

/// Which annotations a user may leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inference {
    /// Any annotation that unification can infer may be left out.
    Unification,
    /// A lambda must annotate its variable. Unification infers the other annotations.
    AnnotatedBinders,
    /// Only the annotation on a `let` may be left out. A term may be used wherever a supertype of
    /// its type is expected: see [`fits`](crate::Calculus::fits).
    Subtyping,
}

/// Which reductions apply to the shared forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// Only β-reduction, for functions, pairs and sums.
    Beta,
    /// β-reduction, and the commuting conversions that move an elimination into the branches of a
    /// `case`.
    Commuting,
}

/// Whether a calculus's well-typed programs are free of leaks. The test kit checks the claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Security {
    /// The calculus makes no claim. A program may leak, and a context may open any label.
    Unclaimed,
    /// No well-typed program leaks. A context may open a label only if the observer sees its level.
    Noninterference,
    /// No well-typed program leaks. As in DCC, a context may open a label only to produce a result
    /// whose type is protected at the label's level.
    Protection,
}
