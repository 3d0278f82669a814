//! The spellings of types: how each was written, as opposed to its canonical form.
//!
//! A spelling is a tree that is laid over a type, and says which parts were written by name.
//!
//! A spelling says nothing of levels, and treats a labelled type like a function from a key. So one
//! spelling fits `T[H] u8`, `[u8]_H` and `alpha[H] -> u8`, and no pass needs to translate it.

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
    /// The id of [`TypeSugar::Plain`].
    pub const PLAIN: SugarId = SugarId(0);
    /// The id of [`TypeSugar::Unwritten`].
    pub const UNWRITTEN: SugarId = SugarId(1);
    /// The id of [`TypeSugar::Number`].
    pub const NUMBER: SugarId = SugarId(2);
}

/// The id of an [`Alias`] in [`TypeSugars`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AliasId(u32);
entity_impl!(AliasId, "alias");

/// One node of a spelling.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeSugar {
    /// The type is printed as in a program that has no sugar.
    Plain,
    /// The type was not written anywhere, so it is printed with whatever names the program has for
    /// its parts.
    Unwritten,
    /// A number type such as `u8`. The width is read from the type itself.
    Number,
    /// An alias with its arguments.
    Alias(AliasId, Arc<[SugarId]>),
    /// A function, pair or sum whose two parts are not both plain. A labelled type is spelled as a
    /// function from [`TypeSugar::Plain`].
    Binary(Connective, SugarId, SugarId),
    /// The parameter at this position, of an alias or a generic definition.
    Parameter(usize),
    /// An inference variable for a spelling that is not known yet.
    Unknown(usize),
}

/// A full description of a type, for a spelling that has no type to be laid over.
///
/// The argument of a phantom parameter needs one. Given `type Tag a = bool`, the canonical form of
/// `Tag u8` contains no `u8`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Structure {
    /// The outermost node of the type.
    pub former: Former,
    /// The spellings of the type's parts, each of which has a structure too.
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
    /// The [classic](Alias::is_classic) alias of this name, which has no parameters and no
    /// [`AliasId`].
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
    /// The name that is declared.
    pub name: Symbol,
    /// The number of type parameters.
    pub arity: usize,
    /// The spelling of the type that the alias stands for.
    pub body: SugarId,
    /// The constructors or fields, if the alias declares a variant or a record type.
    pub data: Option<Data>,
    /// Whether the printer also uses the alias for an equal type that was written without it. Other
    /// aliases are printed only where they were written.
    pub is_classic: bool,
    /// Whether a parameter may be missing from the canonical type, so that its argument needs a
    /// [`Structure`].
    pub has_phantom: bool,
}

/// The members of a variant or a record type.
#[derive(Clone, Debug)]
pub enum Data {
    /// The constructors of a variant type, which stands for a sum nested to the right.
    Variant(Arc<[Constructor]>),
    /// The field names of a record type, which stands for a pair nested to the right.
    Record(Arc<[Symbol]>),
}

/// One alternative of a variant type.
#[derive(Clone, Copy, Debug)]
pub struct Constructor {
    /// The name that terms and patterns use for the constructor.
    pub name: Symbol,
    /// Whether the constructor is declared with `of`, and so holds a value.
    pub has_payload: bool,
}

impl Data {
    /// Returns the connective that joins the members, and the number of members.
    pub fn shape(&self) -> (Connective, usize) {
        match self {
            Data::Variant(constructors) => (Connective::Sum, constructors.len()),
            Data::Record(fields) => (Connective::Pair, fields.len()),
        }
    }

    /// Returns the name of the constructor or field at the position `member`.
    pub fn name(&self, member: usize) -> Symbol {
        match self {
            Data::Variant(constructors) => constructors[member].name,
            Data::Record(fields) => fields[member],
        }
    }

    /// Returns whether the type has a single member, which holds a value. The canonical type is
    /// then just the type of that value.
    pub fn is_wrapper(&self) -> bool {
        self.shape().1 == 1 && !self.is_constant(0)
    }

    /// Returns whether the member at the position `member` is a constructor that holds no value.
    pub fn is_constant(&self, member: usize) -> bool {
        matches!(self, Data::Variant(constructors) if !constructors[member].has_payload)
    }
}

/// The hash-consed table of a program's spellings.
#[derive(Clone, Debug)]
pub struct TypeSugars {
    table: IndexSet<(TypeSugar, Option<Box<Structure>>), FxBuildHasher>,
    facts: PrimaryMap<SugarId, Facts>,
    /// The aliases that the spellings mention.
    pub aliases: PrimaryMap<AliasId, Alias>,
    has_structures: bool,
}

/// Properties of a spelling, computed once when it is interned.
#[derive(Clone, Copy, Debug)]
struct Facts {
    size: u32,
    is_open: bool,
    has_name: bool,
    has_structure: bool,
    /// The id of this spelling without the structure at its outermost node.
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
    /// Returns the outermost node of `sugar`.
    #[inline]
    pub fn view(&self, sugar: SugarId) -> &TypeSugar {
        &self.table[sugar.index()].0
    }

    /// Returns the id of `sugar`, which is added if it is new.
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

    /// Returns the structure that the outermost node of `sugar` carries.
    pub fn structure(&self, sugar: SugarId) -> Option<&Structure> {
        self.table[sugar.index()].1.as_deref()
    }

    /// Returns `sugar` without the structure that its outermost node carries.
    pub fn bare(&self, sugar: SugarId) -> SugarId {
        self.facts[sugar].bare
    }

    /// Returns whether any node of `sugar` carries a structure.
    pub fn mentions_structure(&self, sugar: SugarId) -> bool {
        self.facts[sugar].has_structure
    }

    /// Returns whether any spelling carries a structure.
    pub fn has_structures(&self) -> bool {
        self.has_structures
    }

    /// Returns the spelling of a function, pair or sum whose parts are spelled `left` and `right`.
    #[inline]
    pub fn binary(&mut self, connective: Connective, left: SugarId, right: SugarId) -> SugarId {
        match [left, right] {
            [SugarId::PLAIN, SugarId::PLAIN] => SugarId::PLAIN,
            _ => self.intern(TypeSugar::Binary(connective, left, right)),
        }
    }

    /// Returns how many nodes `sugar` has as a tree, up to `u32::MAX`.
    pub fn size(&self, sugar: SugarId) -> u32 {
        self.facts[sugar].size
    }

    /// Returns whether `sugar` mentions a parameter or an inference variable.
    pub fn is_open(&self, sugar: SugarId) -> bool {
        self.facts[sugar].is_open
    }

    /// Returns whether `sugar` mentions no number type and no alias.
    pub fn is_nameless(&self, sugar: SugarId) -> bool {
        !self.facts[sugar].has_name
    }

    /// Returns the constructors or fields of `alias`.
    ///
    /// # Panics
    /// If `alias` is neither a variant nor a record type.
    pub fn data(&self, alias: AliasId) -> &Data {
        self.aliases[alias].data.as_ref().expect("only a data type has members")
    }
}
