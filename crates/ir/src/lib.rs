//! The IR that every calculus shares: levels, types, terms, their rules and the verifier.
//!
//! A [`Module`] holds one program of any calculus, and a [`Program`] is a module whose calculus is
//! part of its Rust type. A calculus is a [`Description`], which says only how it differs from the
//! simply typed λ-calculus. A calculus file gives one, and so does a Rust type that is a [`Calculus`].
//!
//! Every public method of a type that `sealc::ir` exports is a promise. What only the other parts of
//! sealc need is therefore a free function, or a method of a view such as [`Rules`].

mod advice;
mod apply;
mod arenas;
mod copy;
mod diagnostic;
mod dialect;
mod entries;
mod env;
mod findings;
mod flow;
mod form;
mod idioms;
mod ids;
mod interrupt;
mod lazy;
mod level_sets;
mod levels;
mod limits;
mod module;
mod names;
mod notation;
mod own;
mod program;
mod properties;
mod read_ahead;
mod relaxed;
mod released;
mod rules;
pub mod schema;
mod span;
mod stack;
pub mod sugar;
mod term;
mod threads;
mod types;
mod typing;
mod verify;
mod violation;
mod walk;

pub use advice::{Advice, CONTENT, Edit, HOLE, Proviso, SOME_LEVEL, SOURCE, Suggestion};
pub use apply::{
    Breach, Head, Judge, Match, Mention, Redex, RuleUse, Scrutiny, SideCondition, assignment_at,
    bounds, breaches, first_match, for_each_form, implicit_label, open, own, rule_of, show_index,
    syntactic_head, top_places, try_own, within_premise, wrap,
};
pub use arenas::{
    as_boolean, is_partial, mark_partial, name_quantifiers, quantifier_names, relaxed,
    replace_term, reserve, rule_set, sizes, successor, sugar, sugar_mut, without_terms,
};
pub use copy::{Binds, Copier, renumber};
pub use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
pub use diagnostic::{
    Code, Diagnostic, Severity, advised, proviso, suggestions, withdraw_proposal,
};
pub use dialect::resolved;
pub use entries::{Binder, Decl, DeclKind, Node, Origin};
pub use env::{Env, EnvId};
pub use findings::{Effect, ShowType, TypeError, Violation};
pub use flow::Flows;
pub use form::{Form, Label, Op, Operator, Role, is_phrase, operators};
pub use idioms::{Holder, Idioms, Job};
pub use ids::{TermId, Var};
pub use interrupt::{Interrupted, heed_interrupt, interruptibly};
pub use lazy::{LoopingTypes, lazy_binds};
pub use level_sets::{LevelSet, LevelSets};
pub use levels::{Level, Levels, rename_level};
pub use limits::{Budget, Limit, Limits, work_spent};
pub use module::{
    Description, Dialect, Meaning, Module, Sugar, Translation, Translator, Typing, Written,
    translated,
};
pub use names::{Names, Symbol, name_count};
pub use notation::{Ending, Notation, Piece, Pieces, Word};
pub use own::{Operand, Own, OwnTerm, Variables, abstraction, for_each_operand, own_term, phrase};
pub use program::Program;
pub use properties::{FlowRule, Inference, ObserverUse, Reduction, Security};
pub use read_ahead::read_ahead;
pub use released::{
    AnyCalculus, Calculus, Figure, MetaLevel, MetaTerm, MetaType, Need, Premise, examine,
    include_rules,
};
pub use rules::{Contraction, Rules, key_level};
pub use schema::{Place, Places, Query, RuleSet};
pub use span::Span;
pub use stack::{descend, on_fresh_stack};
pub use term::{Arm, Side, Term, own_form};
pub use threads::{Ahead, Threads};
pub use types::{
    Connective, Meter, OwnType, Type, TypeId, Types, Unifier, Unsolved, by_type, held_level,
    is_quantifier, list, list_items, phrase_items,
};
pub use typing::{
    Checkpoint, add_as_it_is, may_widen, subtyping_rule, under_ascriptions, without_ascriptions,
};
pub use verify::{
    Fault, fault_in, fits_strictly, is_acyclic, keeps_its_rule, rule_breakers, verify,
    verify_forms, verify_rules, verify_simple_types,
};
pub use walk::{Visit, reaching};
