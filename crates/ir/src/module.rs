//! The central types: a program ([`Module`]) and its calculus ([`Dialect`], [`Description`]).
//!
//! These types and [`Typing`] refer to each other, so they are declared in one file. The methods of
//! `Module` are in `arenas`, those of `Dialect` in `dialect` and `rules`, and those of `Typing` in
//! `typing`.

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

/// A program of any calculus.
///
/// Its terms and variables live in arenas. Index the module with a [`TermId`] to get a [`Node`], or
/// with a [`Var`] to get a [`Binder`].
///
/// Terms may share subterms, and the arena may hold nodes that no definition reaches.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) dialect: &'static Dialect,
    pub(crate) nodes: PrimaryMap<TermId, Node>,
    pub(crate) vars: PrimaryMap<Var, Binder>,
    /// The rules of `dialect`, cached here because they are consulted for every node.
    pub(crate) rule_set: &'static RuleSet,
    /// The joins, meets and calls of type functions that cannot be computed until inference of the
    /// current definition has found their arguments.
    pub(crate) waiting: Vec<Waiting>,
    pub(crate) sugar: Sugar,
    /// For each declaration, the name that its text gives the variable of each quantified type.
    pub(crate) quantifier_names: FxHashMap<Var, Vec<(TypeId, Symbol)>>,
    /// See [`is_partial`](crate::is_partial).
    pub(crate) is_partial: bool,
    /// The interned text of the program's names and comments.
    pub names: Names,
    /// The poset of levels that the program declares.
    pub levels: Arc<Levels>,
    /// The observer at which every definition is checked.
    pub observer: Vec<Level>,
    /// The table of every type that the program mentions.
    pub types: Types,
    /// The top-level declarations. Each comes before all of its uses.
    pub decls: Vec<Decl>,
    /// The comment above the program's `calculus`, `levels` and `observer` lines.
    pub comment: Option<Symbol>,
}

/// The side tables that record which abbreviations a program was written with.
pub type Sugar = crate::sugar::Tables<Module>;

/// A calculus as a run-time value: its name, its main properties, and a handle to its forms and
/// rules. Two dialects are equal when their names are.
pub struct Dialect {
    /// The name in `calculus` lines and flags, which is also the extension of program files.
    pub name: &'static str,
    /// The one-line summary that `sealc passes` prints.
    pub about: &'static str,
    /// The condition under which a term may open a labelled value.
    pub flow: FlowRule,
    /// Whether programs may declare an observer.
    pub observer: ObserverUse,
    /// Which type annotations a program may leave out.
    pub inference: Inference,
    /// Which reductions apply to the shared forms.
    pub reduction: Reduction,
    pub(crate) link: DescriptionRef,
}

/// How a [`Dialect`] reaches its [`Description`].
#[derive(Clone, Copy)]
pub(crate) enum DescriptionRef {
    /// The dialect points straight at its description.
    Described(&'static Description, Strictness),
    /// The function finds the dialect on first use. [`Dialect::of`] needs this because it is a
    /// constant, and descriptions are built at run time.
    Deferred(fn() -> &'static Dialect),
}

/// Whether the levels in types count when types are compared.
#[derive(Clone, Copy)]
pub(crate) enum Strictness {
    Strict,
    Relaxed,
}

/// Everything that is known about a calculus: its forms, its rules and its properties.
///
/// A calculus file and an implementation of [`Calculus`](crate::Calculus) are both lowered to a
/// description, and every command reads only the description.
pub struct Description {
    /// The name in `calculus` lines and flags, which is also the extension of program files.
    pub name: &'static str,
    /// The name as it is written in a sentence, such as "SLam".
    pub title: &'static str,
    /// The one-line summary that `sealc passes` prints.
    pub about: &'static str,
    /// The condition under which a term may open a labelled value.
    pub flow: FlowRule,
    /// Whether programs may declare an observer.
    pub observer: ObserverUse,
    /// Whether an observer is a single level rather than a set of levels. Such an observer cannot
    /// see two levels without also seeing their join.
    pub has_one_level_observer: bool,
    /// Which type annotations a program may leave out.
    pub inference: Inference,
    /// Which reductions apply to the shared forms.
    pub reduction: Reduction,
    /// Where the semantics of the own forms comes from. It may be set after the description is
    /// built, because a pass that defines it can only be built once the calculus exists.
    pub meaning: OnceLock<Meaning>,
    /// Whether well-typed programs are claimed to be free of leaks.
    pub security: Security,
    /// The prefix of each own rule's name in a derivation, such as `D-` in `D-Bind`.
    pub rule_prefix: &'static str,
    /// The base type whose values are keys, if any. A function from a key encodes a sealed value.
    pub key: Option<Op>,
    /// The own forms, in the order in which their [`Op`]s are numbered.
    pub forms: Vec<(Op, Form)>,
    /// The typing rules, reductions and meanings that the calculus states.
    pub rule_set: RuleSet,
    /// The calculus file that this was read from, or `None` for a calculus written in Rust.
    pub written: Option<CalculusSource>,
    /// Whether the calculus ships with sealc, in which case `security` is a published theorem.
    pub is_built_in: bool,
    /// The function that turns flow violations into error messages.
    pub explain: fn(&Module, &[Violation], ShowType<'_>) -> Vec<Diagnostic>,
    /// The methods of a calculus written in Rust, or `None` for one read from a file.
    pub(crate) hooks: Option<Hooks>,
    /// The dialect that ignores levels when it compares types. It is built on first use.
    pub(crate) relaxed: OnceLock<Dialect>,
    /// The dialect that respects levels when it compares types. It is built on first use, to get
    /// back from `relaxed`.
    pub(crate) strict: OnceLock<Dialect>,
}

/// The file that a calculus was read from.
#[derive(Clone, Copy, Debug)]
pub struct CalculusSource {
    /// The full text of the file.
    pub text: &'static str,
    /// The calculus that the file extends, if any.
    pub parent: Option<&'static Dialect>,
}

/// The methods of a [`Calculus`](crate::Calculus) as function pointers, with its enum of forms
/// erased to [`Op`].
pub(crate) struct Hooks {
    pub check_levels: fn(&Levels) -> Result<(), String>,
    pub label: fn(&mut Types, &Levels, Label, TypeId) -> TypeId,
    pub reduce: fn(&Levels, Label, Option<Label>) -> Option<Label>,
    pub taint: fn(Label) -> Option<Label>,
    pub type_of: fn(&mut Typing<'_>, &Term) -> Result<TypeId, TypeError>,
    pub fits: fn(&mut Types, &Levels, TypeId, TypeId) -> bool,
    pub effect: fn(&Module, Term) -> Effect,
    pub protection: ProtectionHook,
}

/// Where `equiv`, `leaks` and `--verify meaning` find the semantics of a calculus's own forms.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Meaning {
    /// No semantics is stated. The commands answer only if every form has a standard role, and
    /// testing shows that the calculus follows the standard rules for those roles.
    Unstated,
    /// A form with a standard role has that role's semantics: a labelled value is just its content.
    /// Any other form means what the [figure](crate::Figure) says, and has an unknown meaning if
    /// the figure says nothing.
    Stated,
    /// A program means the same as its translation by a pass. Build this variant with
    /// `pipeline::meaning_by`.
    Translated(Translation),
}

/// A pass that defines the semantics of a calculus, by translating it into another.
#[derive(Clone, Copy)]
pub struct Translation {
    pub(crate) name: &'static str,
    pub(crate) run: Translator,
}

/// A function that runs a pass on a program, within the given limits.
pub type Translator =
    &'static (dyn Fn(&Module, &Limits) -> Result<Module, Box<Diagnostic>> + Sync + RefUnwindSafe);

impl std::fmt::Debug for Translation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// Returns the [`Meaning`] that is defined by the pass `run`, which is called `name`.
pub const fn translated(name: &'static str, run: Translator) -> Meaning {
    Meaning::Translated(Translation { name, run })
}

type ProtectionHook = fn(&mut LevelSets<'_>, Type, &dyn Fn(TypeId) -> LevelSet) -> LevelSet;

/// The context in which a typing rule runs. It gives the types of subterms and variables, and
/// checks them against what the rule expects.
pub struct Typing<'m> {
    /// The program's table of types, to which a rule may add.
    pub types: &'m mut Types,
    /// The program's poset of levels.
    pub levels: &'m Levels,
    pub(crate) dialect: &'static Dialect,
    pub(crate) nodes: &'m PrimaryMap<TermId, Node>,
    pub(crate) vars: &'m PrimaryMap<Var, Binder>,
    pub(crate) rule_set: &'m RuleSet,
    /// Where a rule postpones the parts of a type that it cannot compute yet. It is `None` when
    /// types are only checked, as in the verifier.
    pub(crate) waiting: Option<&'m mut Vec<Waiting>>,
}
