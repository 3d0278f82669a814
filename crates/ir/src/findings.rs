//! What the rules of a calculus find: a type error, an effect on a level, a broken flow.

use crate::{Connective, Level, Op, TermId, TypeId, Var};

/// Spells a type for a message, shortened if it is long.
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
    /// `var` binds a part of the subterm, but does not have that part's type.
    Binder { at: TermId, var: Var, expected: TypeId },
    /// The subterm breaks a rule in some other way.
    Rule { at: TermId, reason: &'static str },
    /// The rule of the form around the subterm needs a join, meet or end that the levels lack.
    NoBound { at: TermId },
    /// The rule of the form around the subterm works out a level, and its place needs another.
    Level { at: TermId, expected: Level, found: Level },
    /// The rule of the form around the subterm works out a type, and its place needs another.
    Computed { at: TermId, expected: TypeId, found: TypeId },
}

/// What a term does with a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// Nothing.
    None,
    /// Its subterms see the level.
    Grants(Level),
    /// It opens a value at the level.
    Demands(Level),
}

/// A term that opens a value at a level which the flow rule does not allow there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    /// The definition that holds the term.
    pub definition: Var,
    /// The term.
    pub at: TermId,
    /// The level that it opens.
    pub level: Level,
    /// The levels that enclosing terms add to the observer.
    pub granted: Vec<Level>,
    /// The part of the term's type that is not protected at the level.
    pub exposed: TypeId,
    /// The innermost part of the term's result whose type is not protected at the level.
    pub result: TermId,
}
