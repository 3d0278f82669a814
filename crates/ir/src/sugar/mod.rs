//! Side tables that record how a program was written, so that it can be printed that way again.
//!
//! As in Clang, a type has a canonical form, which the rules compare, and *sugar*, which people
//! see: `u2` is sugar for `bool * bool`. Terms and variables have sugar too. Sugar is only a hint.
//! No typing rule reads it, and the printer first checks that the program still has the shape that
//! the sugar stands for.

mod generics;
mod joins;
mod terms;
mod types;

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::{Levels, Symbol, TermId, Var};

pub use generics::{Argument, Dependency, Generic, GenericId, GenericLevel, Parameter, Sort};
pub use joins::Joins;
pub use terms::{
    FormId, Infix, Link, Pattern, PatternId, Patterns, Primitive, Radix, SugarLayer, TermSugar,
};
pub use types::{
    Alias, AliasId, Constructor, Data, Former, Structure, SugarId, TypeSugar, TypeSugars,
};

/// The sugar of one program. `M` is the type of the module that holds a generic definition.
#[derive(Clone, Debug)]
pub struct Tables<M> {
    /// The arenas that [`SugarId`] and [`FormId`] index. Every stage of a conversion shares them.
    pub shared: Arc<SharedSugar>,
    /// The generic definitions. No pass sees them, and no pass's output has any.
    pub generics: PrimaryMap<GenericId, Arc<Generic<M>>>,
    pub(crate) vars: SecondaryMap<Var, VarSugar>,
    pub(crate) terms: SecondaryMap<TermId, FormId>,
}

/// The part of a program's sugar that mentions none of its terms, variables and types.
#[derive(Clone, Debug, Default)]
pub struct SharedSugar {
    /// The spellings of types.
    pub types: TypeSugars,
    /// The abbreviations that terms are written with.
    pub forms: Forms,
    /// The `levels` lines, which are kept only if one has a powerset or a product.
    pub order: Option<Order>,
    /// The levels that are written as joins.
    pub joins: Joins,
    /// Whether reading the program warned that one named type is used as another.
    pub has_clash: bool,
}

/// An order of levels as it was written.
#[derive(Clone, Debug)]
pub struct Order {
    /// The chains of the `levels` lines, such as `L < M < H`.
    pub chains: Vec<Vec<Link<Symbol>>>,
    /// The poset that the chains declare. A pass may give the program a different one.
    pub levels: Arc<Levels>,
}

/// The arena of [`SugarLayer`]s, indexed by [`FormId`].
#[derive(Clone, Debug)]
pub struct Forms(PrimaryMap<FormId, SugarLayer>);

impl Default for Forms {
    fn default() -> Self {
        let written = |form, ty| SugarLayer { form, ty, inner: FormId::NONE };
        let decimal = written(TermSugar::Number(Radix::Decimal), Some(SugarId::NUMBER));
        Forms(
            vec![written(TermSugar::Typed, None), written(TermSugar::Plain, None), decimal].into(),
        )
    }
}

impl Forms {
    /// Adds a layer of sugar, and returns its id.
    pub fn push(&mut self, written: SugarLayer) -> FormId {
        self.0.push(written)
    }

    /// Returns the id that the next layer will get.
    pub fn next(&self) -> FormId {
        self.0.next_key()
    }

    /// Iterates over the layer `first` and all that were added after it.
    pub fn since(&mut self, first: FormId) -> impl Iterator<Item = &mut SugarLayer> {
        self.0.values_mut().skip(first.as_u32() as usize)
    }

    /// Iterates over the layer `id` and the layers inside it, outermost first.
    pub fn from(&self, id: FormId) -> impl Iterator<Item = &SugarLayer> {
        let get = |id| (id != FormId::NONE).then(|| &self.0[id]);
        std::iter::successors(get(id), move |written| get(written.inner))
    }
}

/// The sugar of a variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct VarSugar {
    /// The spelling of the variable's type.
    pub ty: Option<SugarId>,
    /// What the variable stands for, if it is not an ordinary one.
    pub role: Option<VarRole>,
}

/// What a variable stands for in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarRole {
    /// The name of a `type` declaration that is printed only where it was written.
    Alias(AliasId),
    /// The definition of an operator at one type.
    Primitive(Primitive),
    /// An instance of this generic definition. The output of a pass has no variable with this role.
    Instance(GenericId),
    /// The value that a pattern takes apart. The layer is a [`TermSugar::Match`] with one arm.
    Pattern(FormId),
}

impl<M> Default for Tables<M> {
    fn default() -> Self {
        Tables::sharing(Arc::default())
    }
}

impl<M> Tables<M> {
    fn sharing(shared: Arc<SharedSugar>) -> Self {
        let (generics, vars, terms) = Default::default();
        Tables { shared, generics, vars, terms }
    }

    /// Returns the tables for the next stage of a conversion, which has the same shared sugar and
    /// no terms or variables yet.
    pub fn successor(&self) -> Self {
        Tables::sharing(self.shared.clone())
    }

    /// Returns the shared sugar for changing, after copying it if another stage also uses it.
    pub fn shared_mut(&mut self) -> &mut SharedSugar {
        Arc::make_mut(&mut self.shared)
    }

    /// Returns the sugar of `var`.
    #[inline]
    pub fn var(&self, var: Var) -> VarSugar {
        self.vars[var]
    }

    /// Returns the variable of the generic definition that `var` is an instance of, if any.
    pub fn generic_of(&self, var: Var) -> Option<Var> {
        let Some(VarRole::Instance(id)) = self.var(var).role else { return None };
        Some(self.generics.get(id)?.var)
    }

    /// Replaces the sugar of `var`.
    #[inline]
    pub fn set_var(&mut self, var: Var, sugar: VarSugar) {
        if self.vars[var] != sugar {
            self.vars[var] = sugar;
        }
    }

    /// Returns the outermost layer of sugar on `term`.
    #[inline]
    pub fn form(&self, term: TermId) -> FormId {
        self.terms[term]
    }

    /// Whether `term` is written as a number.
    pub fn is_number(&self, term: TermId) -> bool {
        self.shared.forms.from(self.form(term)).any(|it| matches!(it.form, TermSugar::Number(_)))
    }

    /// Replaces the outermost layer of sugar on `term`.
    #[inline]
    pub fn set_form(&mut self, term: TermId, form: FormId) {
        if self.terms[term] != form {
            self.terms[term] = form;
        }
    }

    /// Gives `term` the sugar `form` of the term that it was made from, unless it already has
    /// sugar.
    pub fn inherit_form(&mut self, term: TermId, form: FormId) {
        if form != FormId::NONE && self.form(term) == FormId::NONE {
            self.set_form(term, form);
        }
    }
}
