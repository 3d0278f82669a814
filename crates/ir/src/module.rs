//! A program, its calculus as a value, and what a typing rule sees of the two.
//!
//! Each refers to the others, so they are declared together. Their methods are in `arenas`, in
//! `dialect` and `rules`, and in `typing`.

use std::any;
use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::form::Family;
use crate::schema::Waiting;
use crate::{
    Binder, Decl, Diagnostic, Effect, FlowRule, Form, Inference, Label, Level, LevelSet, LevelSets,
    Levels, Limits, Names, Node, ObserverUse, Op, Reduction, Role, RuleBook, Security, ShowType,
    Symbol, Term, TermId, Type, TypeError, TypeId, Types, Var, Violation,
};

/// A program of any calculus. Index it with a [`TermId`] or a [`Var`].
///
/// Terms may share subterms, and the arena may hold nodes that no definition reaches.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) dialect: &'static Dialect,
    pub(crate) nodes: PrimaryMap<TermId, Node>,
    pub(crate) vars: PrimaryMap<Var, Binder>,
    pub(crate) book: Arc<RuleBook>,
    /// The levels that the definition which is being inferred has yet to work out.
    pub(crate) waiting: Vec<Waiting>,
    pub(crate) sugar: Sugar,
    pub(crate) quantifier_names: FxHashMap<Var, Vec<(TypeId, Symbol)>>,
    pub(crate) is_partial: bool,
    /// The text of its names and comments.
    pub names: Names,
    /// Its poset.
    pub levels: Arc<Levels>,
    /// The observer at which every definition is checked.
    pub observer: Vec<Level>,
    /// Its types.
    pub types: Types,
    /// Its declarations, each before its uses.
    pub decls: Vec<Decl>,
    /// The comment lines above its `calculus`, `levels` and `observer` lines.
    pub comment: Option<Symbol>,
}

/// How a program was written.
pub type Sugar = crate::sugar::Tables<Module>;

/// A [`Calculus`](crate::Calculus) with its Rust type erased. Two dialects are equal when their names are.
pub struct Dialect {
    /// See [`Calculus::NAME`](crate::Calculus::NAME).
    pub name: &'static str,
    /// See [`Calculus::ABOUT`](crate::Calculus::ABOUT).
    pub about: &'static str,
    /// See [`Calculus::FLOW`](crate::Calculus::FLOW).
    pub flow: FlowRule,
    /// See [`Calculus::OBSERVER`](crate::Calculus::OBSERVER).
    pub observer: ObserverUse,
    /// See [`Calculus::INFERENCE`](crate::Calculus::INFERENCE).
    pub inference: Inference,
    /// See [`Calculus::REDUCTION`](crate::Calculus::REDUCTION).
    pub reduction: Reduction,
    pub(crate) meaning: Meaning,
    pub(crate) security: Security,
    pub(crate) rule_prefix: &'static str,
    pub(crate) key: fn() -> Option<Op>,
    pub(crate) book: fn() -> RuleBook,
    pub(crate) calculus: any::TypeId,
    pub(crate) family: Family,
    pub(crate) check_forms: fn() -> Result<(), String>,
    pub(crate) form_count: u8,
    pub(crate) form: fn(Op) -> Form,
    pub(crate) role: fn(Op) -> Role,
    pub(crate) check_levels: fn(&Levels) -> Result<(), String>,
    pub(crate) label: fn(&mut Types, &Levels, Label, TypeId) -> TypeId,
    pub(crate) reduce: fn(&Levels, Label, Option<Label>) -> Option<Label>,
    pub(crate) taint: fn(Label) -> Option<Label>,
    pub(crate) type_of: fn(&mut Typing<'_>, &Term) -> Result<TypeId, TypeError>,
    pub(crate) fits: fn(&mut Types, &Levels, TypeId, TypeId) -> bool,
    pub(crate) relaxed: fn() -> &'static Dialect,
    pub(crate) effect: fn(&Module, Term) -> Effect,
    pub(crate) protection: Protection,
    pub(crate) explain: fn(&Module, &[Violation], ShowType<'_>) -> Vec<Diagnostic>,
}

/// Where `equiv`, `leaks` and `--verify meaning` find what a calculus's forms mean.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Meaning {
    /// Nowhere. They answer only if every form has a role, and proves to have its standard rules.
    Unstated,
    /// A form with a standard role means what that says: a label holds just its content. Any other
    /// means what the [figure](crate::Figure) says, and is unknown where that is silent.
    Stated,
    /// A program means what a pass makes of it. `pipeline::meaning_by` gives this.
    Translated(Translation),
}

/// A pass that gives a calculus its meaning.
#[derive(Clone, Copy, Debug)]
pub struct Translation {
    pub(crate) name: &'static str,
    pub(crate) run: Translator,
}

/// Runs a pass.
pub type Translator = fn(&Module, &Limits) -> Result<Module, Box<Diagnostic>>;

/// The meaning that the pass called `name` gives.
pub const fn translated(name: &'static str, run: Translator) -> Meaning {
    Meaning::Translated(Translation { name, run })
}

type Protection = fn(&mut LevelSets<'_>, Type, &dyn Fn(TypeId) -> LevelSet) -> LevelSet;

/// What a typing rule works with.
pub struct Typing<'m> {
    /// The program's types.
    pub types: &'m mut Types,
    /// The program's poset.
    pub levels: &'m Levels,
    pub(crate) dialect: &'static Dialect,
    pub(crate) nodes: &'m PrimaryMap<TermId, Node>,
    pub(crate) vars: &'m PrimaryMap<Var, Binder>,
    pub(crate) book: &'m RuleBook,
    /// Absent where nothing is inferred.
    pub(crate) waiting: Option<&'m mut Vec<Waiting>>,
}
