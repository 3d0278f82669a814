//! A term together with its context, which decides its parentheses and its ascriptions.

use cranelift_entity::entity_impl;
use sealc_grammar::{Expr, Precedence};
use sealc_ir::sugar::Primitive;
use sealc_ir::{Level, Symbol, TermId, Var};

use crate::spellings::Spelled;

/// The precedence of a term's outermost form, lowest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TermPrecedence {
    /// A form that extends as far right as it can, such as `\x. e`, `let` or `case`.
    Block,
    Infix(Precedence),
    /// A keyword with an operand, such as `fst e`.
    Prefix,
    Application,
    /// A form that can be an argument without parentheses, such as `x` or `(a, b)`.
    Operand,
    /// Higher than the precedence of any term, to force parentheses.
    Enclosed,
}

impl TermPrecedence {
    /// The lowest precedence above [`TermPrecedence::Block`].
    pub const NO_BLOCK: TermPrecedence = TermPrecedence::Infix(Precedence::Or);
}

/// The index of a place's [`SugarContext`](crate::sugar::SugarContext), or one of two constants
/// for the contexts that most places have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ContextId(u32);
entity_impl!(ContextId);

impl ContextId {
    /// The place holds a whole term, and nobody wrote its type.
    pub const UNWRITTEN: ContextId = ContextId(u32::MAX - 1);
    /// The place holds a whole term, whose type was written without any name.
    pub const PLAIN: ContextId = ContextId(u32::MAX - 2);
}

/// A term, with what the printer must know about the place where it stands.
#[derive(Clone, Copy)]
pub(crate) struct PlacedTerm {
    pub id: TermId,
    /// The lowest precedence that needs no parentheses here.
    pub min_precedence: TermPrecedence,
    pub mode: Mode,
    pub opening: Opening,
    pub context: ContextId,
}

/// Where the type of a term comes from, which decides whether the term needs an ascription.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mode {
    /// The term must give its own type.
    Inferred,
    /// The type follows from that of a whole result, which is stated apart from the text. A number
    /// or a constructor needs no ascription here, but an injection is clearer with one.
    Stated,
    /// Inference knows the type from the text around the term.
    Checked,
}

impl Mode {
    /// [`Mode::Checked`] if the text around the term gives its type, and else `self`.
    pub fn or_checked(self, is_checked: bool) -> Mode {
        if is_checked { Mode::Checked } else { self }
    }
}

/// The state of a term's opening token: the `(` of a tuple or an ascription, or the `/\` of a
/// binder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Opening {
    /// The opening token is still to be written.
    Pending,
    /// The opening token has been written, and the inside of the term comes next.
    Written,
    /// The term shares the opening token of its parent, as `b, c` does in `(a, b, c)`.
    Shared,
}

impl PlacedTerm {
    /// Places the term `id` where its type must be inferred from the term itself.
    pub fn inferred(id: TermId) -> PlacedTerm {
        PlacedTerm {
            id,
            min_precedence: TermPrecedence::Block,
            mode: Mode::Inferred,
            opening: Opening::Pending,
            context: ContextId::UNWRITTEN,
        }
    }

    /// Places the term `id` where the context gives its type.
    pub fn checked(id: TermId) -> PlacedTerm {
        PlacedTerm { mode: Mode::Checked, ..PlacedTerm::inferred(id) }
    }

    /// Places the term `id` as a whole result, whose type is stated separately.
    pub fn stated(id: TermId) -> PlacedTerm {
        PlacedTerm { mode: Mode::Stated, ..PlacedTerm::inferred(id) }
    }

    /// Places the subterm `id`, whose type is known whenever the type of this term is.
    pub fn part(self, id: TermId) -> PlacedTerm {
        PlacedTerm { mode: self.mode, ..PlacedTerm::inferred(id) }
    }

    pub fn at_least(self, min_precedence: TermPrecedence) -> PlacedTerm {
        PlacedTerm { min_precedence, ..self }
    }

    /// If `is_confusing`, requires parentheses around a block such as `let` or `case`.
    pub fn enclosed_if(self, is_confusing: bool) -> PlacedTerm {
        if is_confusing { self.at_least(TermPrecedence::NO_BLOCK) } else { self }
    }

    /// Returns the place inside this term's own parentheses.
    pub fn opened(self) -> PlacedTerm {
        PlacedTerm { min_precedence: TermPrecedence::Block, opening: Opening::Written, ..self }
    }

    pub fn shared_if(self, continues: bool) -> PlacedTerm {
        if continues { PlacedTerm { opening: Opening::Shared, ..self } } else { self }
    }
}

/// A type within a term. If the type is that of a definition, the second field is the definition's
/// body, whose type abstractions give the quantifiers their names.
pub(crate) struct Annotation(pub Spelled, pub Option<TermId>);

impl<T: Into<Spelled>> From<T> for Annotation {
    fn from(ty: T) -> Annotation {
        Annotation(ty.into(), None)
    }
}

/// A name within a term.
#[derive(Clone, Copy)]
pub(crate) enum Name {
    Use(Var),
    Binder(Var),
    /// The binder of a type variable, with the type abstraction that it belongs to.
    TypeBinder(TermId, Var),
    /// The name of a declaration, which is chosen before its body is printed.
    Declared(Var),
    Level(Level),
    /// A level in a `levels` or `observer` line, where it must be named and not written as a join.
    LevelInHeader(Level),
    /// A name that is not a variable: a constructor, a field, `_`, or a name in a `levels` line.
    Member(Symbol),
    /// The name `not` or `resize`.
    Predeclared(Primitive),
}

/// The written form of one node of a term.
pub(crate) type Written = Expr<PlacedTerm, Annotation, Name>;
pub(crate) type Param = sealc_grammar::Param<PlacedTerm, Annotation, Name>;
