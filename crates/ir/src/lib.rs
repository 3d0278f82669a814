//! The IR that every calculus shares: levels, types, terms, their rules and the verifier.
//!
//! The elaborator builds a [`Module`] from text, and each pass turns one module into another. A
//! module holds one program as arenas of [terms](Term), [variables](Binder) and hash-consed
//! [types](Type), which refer to each other by id. Every term carries its type.
//!
//! Each calculus is the simply typed λ-calculus with pairs and sums (the *shared forms*), plus a
//! few forms of its own, such as DCC's `eta` and `bind`. A [`Description`] lists those *own forms*
//! and their rules as data, and a module refers to it through a [`Dialect`]. So one type checker
//! and one [verifier](verify()) serve every calculus.
//!
//! This builds and verifies `def id : bool -> bool = \x. x`:
//!
//! ```
//! use sealc_ir::{Decl, DeclKind, Description, Module, Span, Term, Type, TypeId, verify};
//!
//! let calculus = Description::new("simple").into_dialect();
//! let mut module = Module::new(calculus, Default::default());
//! let span = Span::default();
//!
//! // Terms are built from the leaves up, and `add` computes the type of each.
//! let x = module.generate("x", TypeId::BOOL, span);
//! let body = module.add(Term::Var(x), span);
//! let lambda = module.add(Term::Lam(x, body), span);
//! let ty = module[lambda].ty;
//! assert_eq!(module.types.view(ty), Type::Fun(TypeId::BOOL, TypeId::BOOL));
//!
//! let id = module.generate("id", ty, span);
//! module.decls.push(Decl::new(id, DeclKind::Def(lambda)));
//! assert!(verify(&module, &|ty| ty.to_string()).is_ok());
//! ```
//!
//! # Where to start
//!
//! | Read | To learn |
//! |---|---|
//! | `term.rs`, `types/mod.rs` | What terms and types are |
//! | `module.rs` | How a program and a calculus are stored |
//! | `form.rs`, `own.rs` | How a calculus declares its own forms, and how terms hold them |
//! | `typing/rules.rs`, `flow.rs` | The typing rules, and the check of information flow |
//! | `verify/mod.rs` | What is checked after every pass |
//!
//! # Why there are so many free functions
//!
//! `sealc::ir` re-exports some of these types, and their public methods must then stay compatible
//! across releases. Whatever only sealc's other crates need is therefore a free function, or a
//! method of a view such as [`Rules`].

// Programs: the arenas of terms, variables and types, and how to build and traverse them.
mod arenas;
mod copy;
mod entries;
mod ids;
mod level_sets;
mod levels;
mod module;
mod names;
mod own;
mod program;
mod prune;
mod span;
pub mod sugar;
mod term;
mod types;
mod walk;

// Calculi: the forms that one adds, its rules as data, and the trait for writing one in Rust.
mod dialect;
mod form;
mod label_forms;
mod notation;
mod properties;
mod rules;
mod rust_calculi;
pub mod schema;

// Checking and applying the rules: types, side conditions, flows, reductions and the verifier.
mod apply;
mod findings;
mod flow;
mod lazy;
mod relaxed;
mod typing;
mod verify;

// Error messages, and advice on how to fix an error.
mod advice;
mod diagnostic;
mod idioms;
mod violation;

// Support for running on large inputs. None of it is needed to understand the rest.
mod env;
mod interrupt;
mod limits;
mod read_ahead;
mod stack;
mod threads;

pub use advice::{Advice, CONTENT, Edit, PLACEHOLDER, Proviso, SOME_LEVEL, SOURCE, Suggestion};
pub use apply::{
    BrokenCondition, ConditionChecker, Head, LevelOrType, Match, Redex, RuleApplication,
    SideCondition, TermInspector, assignment_at, broken_conditions, computed_bounds, first_match,
    implicit_label, open, own, places_at_root, rule_of, show_index, syntactic_head, try_own,
    walk_with_places, within_premise, wrap,
};
pub use arenas::{
    as_boolean, empty_like, is_partial, mark_partial, name_quantifiers, quantifier_names, relaxed,
    replace_node, replace_term, reserve, rule_set, sizes, sugar, sugar_mut, without_terms,
};
pub use copy::{Binds, Copier, renumber};
pub use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
pub use diagnostic::{
    Code, Diagnostic, Severity, advised, proviso, suggestions, withdraw_proposal,
};
pub use dialect::resolve_dialect;
pub use entries::{Binder, Decl, DeclKind, Node, Origin};
pub use env::Env;
pub use findings::{Effect, ShowType, TypeError, Violation};
pub use flow::Flows;
pub use form::{Form, Label, Op, Operator, Role, is_phrase, operators};
pub use idioms::{Idiom, Idioms, WrapperType};
pub use ids::{TermId, Var};
pub use interrupt::{Interrupted, check_interrupt, interruptibly};
pub use label_forms::{LabelForms, Opener};
pub use lazy::{LoopingTypes, lazy_binds};
pub use level_sets::{LevelSet, LevelSets};
pub use levels::{Level, Levels, rename_level};
pub use limits::{Budget, Limit, Limits, work_spent};
pub use module::{
    CalculusSource, Description, Dialect, Meaning, Module, Sugar, Translation, Translator, Typing,
    translated,
};
pub use names::{Names, Symbol, name_count};
pub use notation::{Ending, Notation, Piece, Pieces, Word};
pub use own::{Operand, Own, OwnTerm, Variables, abstraction, for_each_operand, own_term, phrase};
pub use program::Program;
pub use properties::{FlowRule, Inference, ObserverUse, Reduction, Security};
pub use prune::pruned;
pub use read_ahead::read_ahead;
pub use rules::{Contraction, Rules, key_level};
pub use rust_calculi::{
    AnyCalculus, Calculus, Figure, MetaLevel, MetaTerm, MetaType, Premise, SemanticsNeeded,
    check_known_semantics, include_rules,
};
pub use schema::{Place, PlaceTracker, Query, RuleSet};
pub use span::Span;
pub use stack::{descend, on_fresh_stack};
pub use term::{Arm, Side, Term, own_form};
pub use threads::{BackgroundJob, Threads};
pub use types::{
    Connective, Meter, OwnType, Type, TypeId, Types, Unifier, Unsolved, by_type, held_level,
    is_quantifier, list, list_items, phrase_items,
};
pub use typing::{
    Checkpoint, add_without_reinference, may_widen, subtyping_rule, under_ascriptions,
    without_ascriptions,
};
pub use verify::{
    Fault, definitions_breaking_rules, fault_in, fits_strictly, is_acyclic, satisfies_typing_rule,
    verify, verify_forms, verify_rules, verify_simple_types,
};
pub use walk::{Visit, definitions_using};
