//! Where a term stands, which decides its parentheses and its ascriptions.

use cranelift_entity::entity_impl;
use sealc_grammar::{Expr, Precedence};
use sealc_ir::sugar::Primitive;
use sealc_ir::{Level, Symbol, TermId, Var};

use crate::spellings::Spelled;

/// How tightly a term holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tightness {
    Block,
    Infix(Precedence),
    Prefix,
    Application,
    Operand,
    /// Tighter than any term.
    Enclosed,
}

impl Tightness {
    /// What keeps only a block out.
    pub const NO_BLOCK: Tightness = Tightness::Infix(Precedence::Or);
}

/// More about a place, in a program with sugar. The first says nothing.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct DetailId(u32);
entity_impl!(DetailId);

/// A term, and where it stands.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub id: TermId,
    /// A looser term needs parentheses here.
    pub least: Tightness,
    pub typing: Typing,
    pub opening: Opening,
    pub detail: DetailId,
}

/// Where the type of a term comes from, which decides whether the term needs an ascription.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Typing {
    /// The term must give its own type.
    Inferred,
    /// The type follows from that of a whole result, which is stated apart from the text. A number
    /// or a constructor needs no ascription here, but an injection is clearer with one.
    Stated,
    /// Inference knows the type from the text around the term.
    Checked,
}

impl Typing {
    /// [`Typing::Checked`] if the text around the term gives its type, and else `self`.
    pub fn or_checked(self, is_checked: bool) -> Typing {
        if is_checked { Typing::Checked } else { self }
    }
}

/// What has become of the parenthesis that opens a tuple or an ascription, or of a binder's word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Opening {
    Due,
    Written,
    /// The term continues the tuple or the run of binders around it.
    Shared,
}

impl Place {
    /// A place where the type must be inferred.
    pub fn inferred(id: TermId) -> Place {
        Place {
            id,
            least: Tightness::Block,
            typing: Typing::Inferred,
            opening: Opening::Due,
            detail: DetailId::default(),
        }
    }

    /// A place where the type is known.
    pub fn checked(id: TermId) -> Place {
        Place { typing: Typing::Checked, ..Place::inferred(id) }
    }

    /// The place of a whole result, whose type is stated apart from it.
    pub fn stated(id: TermId) -> Place {
        Place { typing: Typing::Stated, ..Place::inferred(id) }
    }

    /// The place of a part whose type is known if that of the whole is.
    pub fn part(self, id: TermId) -> Place {
        Place { typing: self.typing, ..Place::inferred(id) }
    }

    pub fn at(self, least: Tightness) -> Place {
        Place { least, ..self }
    }

    /// This place, with a block in parentheses if it `is_confusing` without them.
    pub fn enclosed_if(self, is_confusing: bool) -> Place {
        if is_confusing { self.at(Tightness::NO_BLOCK) } else { self }
    }

    pub fn opened(self) -> Place {
        Place { least: Tightness::Block, opening: Opening::Written, ..self }
    }

    pub fn shared_if(self, continues: bool) -> Place {
        if continues { Place { opening: Opening::Shared, ..self } } else { self }
    }
}

/// A type within a term, with the term whose abstractions name its quantifiers, if there is one.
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
    /// The variable of this type abstraction.
    TypeBinder(TermId, Var),
    /// That of a declaration, which is chosen before anything within it.
    Declared(Var),
    Level(Level),
    /// A level in a `levels` or `observer` line, where no join may stand for it.
    LevelInHeader(Level),
    /// A constructor or a field; or, in a `levels` line, a level.
    Member(Symbol),
    Predeclared(Primitive),
}

pub(crate) type Written = Expr<Place, Annotation, Name>;
pub(crate) type Param = sealc_grammar::Param<Place, Annotation, Name>;
