//! The IR that every calculus shares: levels, types, terms, their rules and the verifier.
//!
//! A [`Module`] holds one program of any calculus, and a [`Program`] is a module whose calculus is
//! part of its Rust type. A [`Calculus`] states only how it differs from the simply typed λ-calculus.
//!
//! Every public method of a type that `sealc::ir` exports is a promise. What only the other parts of
//! sealc need is therefore a free function, or a method of a view such as [`Rules`].

mod arenas;
mod calculus;
mod copy;
mod diagnostic;
mod dialect;
mod entries;
mod env;
mod findings;
mod flow;
mod form;
mod ids;
mod level_sets;
mod levels;
mod limits;
mod module;
mod names;
mod program;
mod properties;
mod read_ahead;
mod rules;
mod span;
mod stack;
mod term;
mod types;
mod typing;
mod verify;
mod violation;
mod walk;

pub use arenas::{as_boolean, reserve, sizes, successor, without_terms};
pub use calculus::{AnyCalculus, Calculus};
pub use copy::{Binds, Copier, renumber};
pub use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
pub use diagnostic::{Code, Diagnostic, Severity};
pub use entries::{Binder, Decl, DeclKind, Node, Origin};
pub use env::{Env, EnvId};
pub use findings::{Effect, ShowType, TypeError, Violation};
pub use flow::Flows;
pub use form::{Form, Label, Notation, Op, Operator, Role, Word};
pub use ids::{TermId, Var};
pub use level_sets::{LevelSet, LevelSets};
pub use levels::{Level, Levels};
pub use limits::{Budget, Limit, Limits};
pub use module::{Dialect, Module, Typing};
pub use names::{Names, Symbol};
pub use program::Program;
pub use properties::{FlowRule, Inference, Meaning, ObserverUse, Reduction};
pub use read_ahead::read_ahead;
pub use rules::{Contraction, Rules};
pub use span::Span;
pub use stack::{descend, on_fresh_stack};
pub use term::{Arm, Side, Term, own_form};
pub use types::{Connective, Type, TypeId, Types, Unifier, Unsolved, by_type};
pub use typing::Checkpoint;
pub use verify::{Fault, fault_in, is_acyclic, verify, verify_simple_types};
pub use walk::Visit;
