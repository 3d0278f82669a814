//! The spellings of types. Each is a tree that is laid over a type, and says where names stand.
//!
//! A spelling says nothing of levels, and takes a label for a function of a key. So the same one
//! fits `T[H] u8`, `[u8]_H` and `alpha[H] -> u8`, and no pass needs to translate it.

use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Connective, Symbol};

/// A spelling in [`TypeSugars`]. Equal spellings have equal ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SugarId(u32);
entity_impl!(SugarId, "sugar");

impl SugarId {
    /// [`TypeSugar::Plain`]
    pub const PLAIN: SugarId = SugarId(0);
    /// [`TypeSugar::Unwritten`]
    pub const UNWRITTEN: SugarId = SugarId(1);
    /// [`TypeSugar::Number`]
    pub const NUMBER: SugarId = SugarId(2);
}

/// An [`Alias`] in [`TypeSugars`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AliasId(u32);
entity_impl!(AliasId, "alias");

/// One node of a spelling.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeSugar {
    /// The type is printed as in a program that has no sugar.
    Plain,
    /// Nobody wrote the type, so it takes the names that the program has for its parts.
    Unwritten,
    /// `u8`, with the width that the type has.
    Number,
    /// An alias with its arguments.
    Alias(AliasId, Arc<[SugarId]>),
    /// The spellings of two parts, which are not both plain. That of a label is a function from
    /// [`TypeSugar::Plain`].
    Binary(Connective, SugarId, SugarId),
    /// The parameter with this number, of an alias or a generic definition.
    Parameter(usize),
    /// What inference has yet to find.
    Unknown(usize),
}

/// A `type` declaration.
#[derive(Clone, Debug)]
pub struct Alias {
    /// Its name.
    pub name: Symbol,
    /// How many parameters it has.
    pub arity: usize,
    /// The spelling of what it stands for.
    pub body: SugarId,
    /// Its constructors or fields.
    pub data: Option<Data>,
    /// Whether it also stands in for a type that was written without it, as in release 1.
    pub is_classic: bool,
}

/// What a data type declares.
#[derive(Clone, Debug)]
pub enum Data {
    /// Constructors, which stand for a sum nested to the right.
    Variant(Arc<[Constructor]>),
    /// Fields, which stand for a pair nested to the right.
    Record(Arc<[Symbol]>),
}

/// One alternative of a variant type.
#[derive(Clone, Copy, Debug)]
pub struct Constructor {
    /// Its name.
    pub name: Symbol,
    /// Whether it is declared with `of`.
    pub has_payload: bool,
}

impl Data {
    /// What joins the members, and how many there are.
    pub fn shape(&self) -> (Connective, usize) {
        match self {
            Data::Variant(constructors) => (Connective::Sum, constructors.len()),
            Data::Record(fields) => (Connective::Pair, fields.len()),
        }
    }

    /// The name of the member with this number.
    pub fn name(&self, member: usize) -> Symbol {
        match self {
            Data::Variant(constructors) => constructors[member].name,
            Data::Record(fields) => fields[member],
        }
    }

    /// Whether the member with this number is a constructor that holds no value.
    pub fn is_constant(&self, member: usize) -> bool {
        matches!(self, Data::Variant(constructors) if !constructors[member].has_payload)
    }
}

/// The spellings of one program.
#[derive(Clone, Debug)]
pub struct TypeSugars {
    table: IndexSet<TypeSugar, FxBuildHasher>,
    facts: PrimaryMap<SugarId, Facts>,
    /// The aliases that the spellings mention.
    pub aliases: PrimaryMap<AliasId, Alias>,
}

#[derive(Clone, Copy, Debug)]
struct Facts {
    size: u32,
    is_open: bool,
    has_name: bool,
}

impl Default for TypeSugars {
    fn default() -> Self {
        let (table, facts, aliases) = Default::default();
        let mut sugars = TypeSugars { table, facts, aliases };
        for leaf in [TypeSugar::Plain, TypeSugar::Unwritten, TypeSugar::Number] {
            sugars.intern(leaf);
        }
        sugars
    }
}

impl TypeSugars {
    /// The outermost node of `sugar`.
    #[inline]
    pub fn view(&self, sugar: SugarId) -> &TypeSugar {
        &self.table[sugar.index()]
    }

    /// The id of `sugar`, which is added if it is new.
    pub fn intern(&mut self, sugar: TypeSugar) -> SugarId {
        let parts: &[SugarId] = match sugar {
            TypeSugar::Binary(_, left, right) => &[left, right],
            TypeSugar::Alias(_, ref arguments) => arguments,
            _ => &[],
        };
        let is_open = matches!(sugar, TypeSugar::Parameter(_) | TypeSugar::Unknown(_));
        let has_name = matches!(sugar, TypeSugar::Number | TypeSugar::Alias(..));
        let facts = parts.iter().fold(Facts { size: 1, is_open, has_name }, |whole, &part| Facts {
            size: whole.size.saturating_add(self.facts[part].size),
            is_open: whole.is_open || self.facts[part].is_open,
            has_name: whole.has_name || self.facts[part].has_name,
        });
        let (index, is_new) = self.table.insert_full(sugar);
        if is_new {
            self.facts.push(facts);
        }
        SugarId::new(index)
    }

    /// The spelling of a function, pair or sum.
    #[inline]
    pub fn binary(&mut self, connective: Connective, left: SugarId, right: SugarId) -> SugarId {
        match [left, right] {
            [SugarId::PLAIN, SugarId::PLAIN] => SugarId::PLAIN,
            _ => self.intern(TypeSugar::Binary(connective, left, right)),
        }
    }

    /// How many nodes `sugar` has as a tree, up to `u32::MAX`.
    pub fn size(&self, sugar: SugarId) -> u32 {
        self.facts[sugar].size
    }

    /// Whether `sugar` mentions a parameter or an unknown.
    pub fn is_open(&self, sugar: SugarId) -> bool {
        self.facts[sugar].is_open
    }

    /// Whether `sugar` mentions no number type and no alias.
    pub fn is_nameless(&self, sugar: SugarId) -> bool {
        !self.facts[sugar].has_name
    }

    /// The constructors or fields of `alias`.
    ///
    /// # Panics
    /// If it has none.
    pub fn data(&self, alias: AliasId) -> &Data {
        self.aliases[alias].data.as_ref().expect("only a data type has members")
    }
}
