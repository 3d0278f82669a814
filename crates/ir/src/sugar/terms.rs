//! The forms that stand for terms: numbers, operators, constructors, records and patterns.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};

use super::types::{AliasId, SugarId};
use crate::{Side, Span};

/// A [`Written`] form.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct FormId(u32);
entity_impl!(FormId, "form");

impl FormId {
    /// No form: nobody wrote the term, or it needs none.
    pub const NONE: FormId = FormId(0);
    /// [`TermSugar::Plain`]
    pub const PLAIN: FormId = FormId(1);
    /// A number in decimal.
    pub const DECIMAL: FormId = FormId(2);

    /// No form of the arena. It stands for whichever form of a term is the first.
    pub const OUTERMOST: FormId = FormId(u32::MAX - 1);
}

/// One form of a term. A lone constructor or field adds no node, so a term may have several.
#[derive(Clone, Debug)]
pub struct Written {
    /// The form.
    pub form: TermSugar,
    /// How its type is spelled, unless that follows from its parts.
    pub ty: Option<SugarId>,
    /// The next form of the same term.
    pub inner: FormId,
}

/// How a term was written.
#[derive(Clone, Debug)]
pub enum TermSugar {
    /// As the pair or injection that it is, whatever its type is called.
    Plain,
    /// In its inner form. Only the spelling of its type is new.
    Typed,
    /// A type application. The spelling is that of its argument, so another form lies around it.
    TypeArgument,
    /// `42`
    Number(Radix),
    /// The constructor with this number.
    Constructor(AliasId, usize),
    /// A record, with the number of each field in the order of the text.
    Record(AliasId, Arc<[usize]>),
    /// The field with this number.
    Field(AliasId, usize),
    /// `a && b` or `a || b`, each of which stands for an `if`.
    Logical(Infix),
    /// A `case` with these patterns.
    Match(Arc<Patterns>),
}

/// The base that a number is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Radix {
    /// `255`
    Decimal,
    /// `0xFF`
    Hexadecimal,
}

/// An operator that stands between its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is named for what it computes")]
pub enum Infix {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Infix {
    /// Whether it gives a number, and not a boolean.
    pub fn is_arithmetic(self) -> bool {
        use Infix::*;
        matches!(self, Add | Subtract | Multiply | Divide | Remainder)
    }

    /// Whether it compares any data, and not only numbers.
    pub fn is_equality(self) -> bool {
        matches!(self, Infix::Equal | Infix::NotEqual)
    }
}

/// An operator that stands for a definition, of which a program has one for each type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// Any but `&&` and `||`.
    Infix(Infix),
    /// `not`
    Not,
    /// `resize`
    Resize,
}

impl Primitive {
    /// How many operands it takes.
    pub fn arity(self) -> usize {
        if let Primitive::Infix(_) = self { 2 } else { 1 }
    }
}

/// A node of [`Patterns`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PatternId(u32);
entity_impl!(PatternId, "pattern");

/// The patterns of one `case`, or the one of a binder.
#[derive(Clone, Debug, Default)]
pub struct Patterns {
    /// Every node, with its place.
    pub nodes: PrimaryMap<PatternId, (Pattern, Span)>,
    /// The pattern of each arm.
    pub arms: Vec<PatternId>,
    /// How many variables they bind in all.
    pub variables: usize,
}

/// One node of a pattern.
#[derive(Clone, Debug)]
pub enum Pattern {
    /// `_`
    Wildcard,
    /// The variable with this number, counted over all arms.
    Variable(usize),
    /// `()`
    Unit,
    /// `true` or `false`
    Bool(Side),
    /// `42`
    Number(u128, Radix),
    /// `(p, q)`
    Pair(PatternId, PatternId),
    /// `inl p` or `inr p`
    Inject(Side, PatternId),
    /// The constructor with this number, and its pattern if it holds a value.
    Constructor(AliasId, usize, Option<PatternId>),
    /// Fields by their numbers, in the order of the text.
    Record(AliasId, Vec<(usize, PatternId)>),
}

/// What stands between two `<` in a `levels` line. `L` stands for a level.
#[derive(Clone, Debug)]
pub enum Link<L> {
    /// `A`
    Level(L),
    /// `powerset {A, B}`
    Powerset(Vec<L>),
    /// `(A < B) * (C < D)`
    Product(Vec<Vec<L>>),
}

impl<L> Link<L> {
    /// The same link over other names.
    pub fn map<M>(&self, name: impl Fn(&L) -> M) -> Link<M> {
        let all = |names: &Vec<L>| names.iter().map(&name).collect();
        match self {
            Link::Level(level) => Link::Level(name(level)),
            Link::Powerset(members) => Link::Powerset(all(members)),
            Link::Product(chains) => Link::Product(chains.iter().map(all).collect()),
        }
    }
}
