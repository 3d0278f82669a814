//! Sugar for terms: numbers, operators, constructors, records and patterns.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};

use super::types::{AliasId, SugarId};
use crate::{Side, Span};

/// The id of a [`SugarLayer`] in the shared sugar.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct FormId(u32);
entity_impl!(FormId, "form");

impl FormId {
    /// The absence of sugar: the term was generated, or was written without any.
    pub const NONE: FormId = FormId(0);
    /// The id of [`TermSugar::Plain`].
    pub const PLAIN: FormId = FormId(1);
    /// The id of the sugar for a number that is written in decimal.
    pub const DECIMAL: FormId = FormId(2);

    /// A marker that stands for the outermost layer of a term's sugar, whatever its id is. It is
    /// not an entry of the arena.
    pub const OUTERMOST: FormId = FormId(u32::MAX - 1);
}

/// One layer of sugar on a term.
///
/// A term may have several layers, because the only constructor or field of a type adds no node of
/// its own.
#[derive(Clone, Debug)]
pub struct SugarLayer {
    /// The abbreviation that the term was written with.
    pub form: TermSugar,
    /// The spelling of the term's type, or `None` if that follows from the term's parts.
    pub ty: Option<SugarId>,
    /// The next layer of sugar on the same term, or [`FormId::NONE`].
    pub inner: FormId,
}

/// How a term was written.
#[derive(Clone, Debug)]
pub enum TermSugar {
    /// The term was written as a plain pair or injection, even if its type has a name.
    Plain,
    /// The term was written as its inner layer says. This layer only gives a spelling for its type.
    Typed,
    /// A type application. The spelling in this layer is that of the type argument, so a further
    /// layer lies around it.
    TypeArgument,
    /// A number literal, such as `42`.
    Number(Radix),
    /// The constructor at this position in a variant type.
    Constructor(AliasId, usize),
    /// A record. The list gives the declared position of each field, in the order of the text.
    Record(AliasId, Arc<[usize]>),
    /// A projection of the field at this position in a record type.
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
    /// Returns whether the operator's result is a number rather than a boolean.
    pub fn is_arithmetic(self) -> bool {
        use Infix::*;
        matches!(self, Add | Subtract | Multiply | Divide | Remainder)
    }

    /// Returns whether the operator is a test for equality, which works on any data and not only on
    /// numbers.
    pub fn is_equality(self) -> bool {
        matches!(self, Infix::Equal | Infix::NotEqual)
    }
}

/// An operator that is implemented by a generated definition. A program has one such definition for
/// each type at which it uses the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// Any infix operator except `&&` and `||`.
    Infix(Infix),
    /// `not`
    Not,
    /// `resize`
    Resize,
}

impl Primitive {
    /// Returns how many operands the operator takes.
    pub fn arity(self) -> usize {
        if let Primitive::Infix(_) = self { 2 } else { 1 }
    }
}

/// The id of a node in [`Patterns`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PatternId(u32);
entity_impl!(PatternId, "pattern");

/// The patterns of all arms of a `case`, or the single pattern of a binder.
#[derive(Clone, Debug, Default)]
pub struct Patterns {
    /// Every node of every pattern, with its source position.
    pub nodes: PrimaryMap<PatternId, (Pattern, Span)>,
    /// The root of each arm's pattern.
    pub arms: Vec<PatternId>,
    /// The total number of variables that the patterns bind.
    pub variables: usize,
}

/// One node of a pattern.
#[derive(Clone, Debug)]
pub enum Pattern {
    /// `_`
    Wildcard,
    /// A variable, numbered across all arms.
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
    /// The constructor at this position in a variant type, with a pattern for its value if it holds
    /// one.
    Constructor(AliasId, usize, Option<PatternId>),
    /// A record pattern: the declared position and the pattern of each field, in the order of the
    /// text.
    Record(AliasId, Vec<(usize, PatternId)>),
}

/// One link of a chain in a `levels` line, that is, what stands between two `<`. `L` is the
/// representation of a level.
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
    /// Returns the same link, with `name` applied to each level in it.
    pub fn map<M>(&self, name: impl Fn(&L) -> M) -> Link<M> {
        let all = |names: &Vec<L>| names.iter().map(&name).collect();
        match self {
            Link::Level(level) => Link::Level(name(level)),
            Link::Powerset(members) => Link::Powerset(all(members)),
            Link::Product(chains) => Link::Product(chains.iter().map(all).collect()),
        }
    }
}
