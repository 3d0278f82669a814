//! A program, its calculus as a value, and what a typing rule sees of the two.
//!
//! Each refers to the others, so they are declared together. Their methods are in `arenas`, in
//! `dialect` and `rules`, and in `typing`.

use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::schema::Waiting;
use crate::{
    Binder, Decl, Diagnostic, Effect, FlowRule, Form, Inference, Label, Level, LevelSet, LevelSets,
    Levels, Limits, Names, Node, ObserverUse, Op, Reduction, RuleSet, Security, ShowType, Symbol,
    Term, TermId, Type, TypeError, TypeId, Types, Var, Violation,
};

/// A program of any calculus. Index it with a [`TermId`] or a [`Var`].
///
/// Terms may share subterms, and the arena may hold nodes that no definition reaches.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) dialect: &'static Dialect,
    pub(crate) nodes: PrimaryMap<TermId, Node>,
    pub(crate) vars: PrimaryMap<Var, Binder>,
    pub(crate) rule_set: &'static RuleSet,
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

/// A calculus as a value. Two dialects are equal when their names are.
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
    pub(crate) source: Source,
}

/// Where a dialect finds its description.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Described(&'static Description, Strictness),
    /// A constant cannot hold a description, which is made at run time.
    Deferred(fn() -> &'static Dialect),
}

/// Whether the levels in types count when types are compared.
#[derive(Clone, Copy)]
pub(crate) enum Strictness {
    Strict,
    Relaxed,
}

/// All that is known of a calculus. Every command reads only this, however the calculus was written.
pub struct Description {
    /// The name in `calculus` lines, in flags, and as a file extension.
    pub name: &'static str,
    /// The name in sentences, such as "SLam".
    pub title: &'static str,
    /// A line for `sealc passes`.
    pub about: &'static str,
    /// What allows a term to open a labelled value.
    pub flow: FlowRule,
    /// Whether programs have an observer.
    pub observer: ObserverUse,
    /// Whether an observer is one level, who sees every join of what it sees, and not any set of levels.
    pub has_one_level_observer: bool,
    /// Which annotations may be left out.
    pub inference: Inference,
    /// The reductions on the shared forms.
    pub reduction: Reduction,
    /// What gives the forms their meaning. A pass needs its calculus to exist, so one may be set later.
    pub meaning: OnceLock<Meaning>,
    /// Whether well-typed programs are claimed to be free of leaks.
    pub security: Security,
    /// What a derivation writes before the name of each own rule.
    pub rule_prefix: &'static str,
    /// The base type whose values are keys.
    pub key: Option<Op>,
    /// The own forms, in the order of their numbers.
    pub forms: Vec<(Op, Form)>,
    /// The rules.
    pub rule_set: RuleSet,
    /// The file that it was read from, unless it is written in Rust.
    pub written: Option<Written>,
    /// Whether it ships with sealc, so that its claim is a published theorem.
    pub is_built_in: bool,
    /// Gives a message for each broken flow.
    pub explain: fn(&Module, &[Violation], ShowType<'_>) -> Vec<Diagnostic>,
    pub(crate) hooks: Option<Hooks>,
    /// The dialect that compares types up to their levels, once it has been asked for.
    pub(crate) relaxed: OnceLock<Dialect>,
    /// The dialect that compares their levels too, once a relaxed one has been asked for it.
    pub(crate) strict: OnceLock<Dialect>,
}

/// A calculus file.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    /// Its text.
    pub text: &'static str,
    /// The calculus that it extends.
    pub parent: Option<&'static Dialect>,
}

/// The methods of a calculus that is written in Rust, on erased forms.
pub(crate) struct Hooks {
    pub check_levels: fn(&Levels) -> Result<(), String>,
    pub label: fn(&mut Types, &Levels, Label, TypeId) -> TypeId,
    pub reduce: fn(&Levels, Label, Option<Label>) -> Option<Label>,
    pub taint: fn(Label) -> Option<Label>,
    pub type_of: fn(&mut Typing<'_>, &Term) -> Result<TypeId, TypeError>,
    pub fits: fn(&mut Types, &Levels, TypeId, TypeId) -> bool,
    pub effect: fn(&Module, Term) -> Effect,
    pub protection: Protection,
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
#[derive(Clone, Copy)]
pub struct Translation {
    pub(crate) name: &'static str,
    pub(crate) run: Translator,
}

/// Runs a pass.
pub type Translator =
    &'static (dyn Fn(&Module, &Limits) -> Result<Module, Box<Diagnostic>> + Sync + RefUnwindSafe);

impl std::fmt::Debug for Translation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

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
    pub(crate) rule_set: &'m RuleSet,
    /// Absent where nothing is inferred.
    pub(crate) waiting: Option<&'m mut Vec<Waiting>>,
}
