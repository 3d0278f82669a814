//! The results of applying a calculus's rules: type errors, effects and flow violations.

use crate::{Connective, Level, Op, TermId, TypeId, Var};

/// A function that prints a type for a message, and shortens it if it is long.
pub type ShowType<'a> = &'a dyn Fn(TypeId) -> String;

/// Why a term has no type. `at` is the subterm to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's line covers its fields")]
pub enum TypeError {
    /// The subterm does not fit where `expected` is needed.
    Mismatch { at: TermId, expected: TypeId },
    /// The subterm is not the function, pair or sum that it is used as.
    NotA { at: TermId, connective: Connective },
    /// The subterm does not have the calculus's own type `former`.
    NotOwn { at: TermId, former: Op },
    /// `var` is bound to a part of the subterm, but is not declared with that part's type,
    /// `expected`.
    Binder { at: TermId, var: Var, expected: TypeId },
    /// The subterm breaks a rule in some other way, which `reason` describes.
    Rule { at: TermId, reason: &'static str },
    /// The rule of the enclosing form needs a join, a meet, `⊥` or `⊤` that the poset lacks.
    NoBound { at: TermId },
    /// The rule of the enclosing form computes the level `found`, but the context needs `expected`.
    Level { at: TermId, expected: Level, found: Level },
    /// The rule of the enclosing form computes the type `found`, but the context needs `expected`.
    Computed { at: TermId, expected: TypeId, found: TypeId },
}

/// How a term takes part in flow checking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// The term neither grants nor demands a level.
    None,
    /// The term lets its subterms see the level, as `[e]_l` does.
    Grants(Level),
    /// The term opens a value at the level, as `e^l` does. The flow rule must allow that.
    Demands(Level),
}

/// A term that opens a value at a level which the flow rule does not allow there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    /// The definition that contains the offending term.
    pub definition: Var,
    /// The offending term, which opens the value.
    pub at: TermId,
    /// The level of the value that is opened.
    pub level: Level,
    /// The maximal levels that enclosing terms add to the observer.
    pub granted: Vec<Level>,
    /// The part of the term's type that is not protected at the level.
    pub exposed: TypeId,
    /// The innermost part of the term's result whose type is not protected at the level.
    pub result: TermId,
}
