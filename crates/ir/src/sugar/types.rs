//! The spellings of types. Each is a tree that is laid over a type, and says where names stand.
//!
//! A spelling says nothing of levels, and takes a label for a function of a key. So the same one
//! fits `T[H] u8`, `[u8]_H` and `alpha[H] -> u8`, and no pass needs to translate it.

use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Connective, Level, Op, Symbol};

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

/// All of a type, for a place where no type stands under its spelling. That is the argument of a
/// phantom parameter: the type of `Tag u8` holds no `u8` if `type Tag a = bool`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Structure {
    /// The outermost node of the type.
    pub former: Former,
    /// The spellings of its parts, each of which has a structure too.
    pub parts: Vec<SugarId>,
}

/// The outermost node of a [`Structure`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Former {
    /// `unit`
    Unit,
    /// `bool`
    Bool,
    /// The type of numbers with this many bits.
    Number(usize),
    /// A function, pair or sum.
    Binary(Connective),
    /// An alias, whose arguments are the parts.
    Alias(AliasId),
    /// The alias of this name, which has no parameters and no [`AliasId`].
    ClassicAlias(Symbol),
    /// The type variable of this name, which is bound outside the structure.
    Variable(Symbol),
    /// A quantifier, with the name of its variable.
    Quantifier(Op, Option<Symbol>),
    /// The variable of a quantifier within the structure, by its de Bruijn index.
    Bound(u32),
    /// One of a calculus's own types.
    Own {
        /// The name of the calculus that the type was written in.
        calculus: &'static str,
        /// The form of the type in that calculus.
        op: Op,
        /// The levels that the type was written with.
        levels: Vec<Level>,
    },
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
    /// Whether an argument may be missing from the type, so that it needs a [`Structure`].
    pub has_phantom: bool,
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

    /// Whether the type has just one member, which holds a value. The type is then that value's.
    pub fn is_wrapper(&self) -> bool {
        self.shape().1 == 1 && !self.is_constant(0)
    }

    /// Whether the member with this number is a constructor that holds no value.
    pub fn is_constant(&self, member: usize) -> bool {
        matches!(self, Data::Variant(constructors) if !constructors[member].has_payload)
    }
}

/// The spellings of one program.
#[derive(Clone, Debug)]
pub struct TypeSugars {
    table: IndexSet<(TypeSugar, Option<Box<Structure>>), FxBuildHasher>,
    facts: PrimaryMap<SugarId, Facts>,
    /// The aliases that the spellings mention.
    pub aliases: PrimaryMap<AliasId, Alias>,
    has_structures: bool,
}

#[derive(Clone, Copy, Debug)]
struct Facts {
    size: u32,
    is_open: bool,
    has_name: bool,
    has_structure: bool,
    /// The same spelling without the structure at its outermost node.
    bare: SugarId,
}

impl Default for TypeSugars {
    fn default() -> Self {
        let (table, facts, aliases) = Default::default();
        let mut sugars = TypeSugars { table, facts, aliases, has_structures: false };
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
        &self.table[sugar.index()].0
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
        let bare = self.facts.next_key();
        let facts = Facts { size: 1, is_open, has_name, has_structure: false, bare };
        let facts = self.with_parts(facts, parts);
        self.insert((sugar, None), facts)
    }

    /// Returns a spelling that has the same [view](Self::view) as `sugar`, and carries `structure`.
    pub fn with_structure(&mut self, sugar: SugarId, structure: Structure) -> SugarId {
        let own = self.facts[self.bare(sugar)];
        let whole =
            self.with_parts(Facts { size: 1, has_structure: true, ..own }, &structure.parts);
        let facts = Facts { size: whole.size.max(own.size), has_name: own.has_name, ..whole };
        self.has_structures = true;
        self.insert((self.view(sugar).clone(), Some(structure.into())), facts)
    }

    fn with_parts(&self, node: Facts, parts: &[SugarId]) -> Facts {
        parts.iter().map(|&part| self.facts[part]).fold(node, |whole, part| Facts {
            size: whole.size.saturating_add(part.size),
            is_open: whole.is_open || part.is_open,
            has_name: whole.has_name || part.has_name,
            has_structure: whole.has_structure || part.has_structure,
            bare: whole.bare,
        })
    }

    fn insert(&mut self, entry: (TypeSugar, Option<Box<Structure>>), facts: Facts) -> SugarId {
        let (index, is_new) = self.table.insert_full(entry);
        if is_new {
            self.facts.push(facts);
        }
        SugarId::new(index)
    }

    /// The structure that the outermost node of `sugar` carries.
    pub fn structure(&self, sugar: SugarId) -> Option<&Structure> {
        self.table[sugar.index()].1.as_deref()
    }

    /// Returns `sugar` without the structure that its outermost node carries.
    pub fn bare(&self, sugar: SugarId) -> SugarId {
        self.facts[sugar].bare
    }

    /// Whether any node of `sugar` carries a structure.
    pub fn mentions_structure(&self, sugar: SugarId) -> bool {
        self.facts[sugar].has_structure
    }

    /// Whether any spelling carries a structure.
    pub fn has_structures(&self) -> bool {
        self.has_structures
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
