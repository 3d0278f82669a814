//! The IR that every calculus shares: levels, types, terms, their rules and the verifier.
//!
//! A [`Module`] holds one program of any calculus, and a [`Program`] is a module whose calculus is
//! part of its Rust type. A [`Calculus`] states only how it differs from the simply typed λ-calculus.

mod calculus;
mod diagnostic;
mod dialect;
mod env;
mod flow;
mod form;
mod level_sets;
mod levels;
mod limits;
mod module;
mod names;
mod read_ahead;
mod span;
mod stack;
mod term;
mod types;
mod typing;
mod verify;
mod violation;
mod walk;
mod well_formed;

pub use calculus::{AnyCalculus, Calculus, FlowRule, Inference, Meaning, ObserverUse, Reduction};
pub use cranelift_entity::EntityRef;
pub use diagnostic::{Code, Diagnostic, Severity};
pub use dialect::{Contraction, Dialect};
pub use env::{Env, EnvId};
pub use flow::{Effect, Flows};
pub use form::{Form, Label, Notation, Op, Operator, Role, Word};
pub use level_sets::{LevelSet, LevelSets};
pub use levels::{Level, Levels};
pub use limits::{Budget, Limit, Limits};
pub use module::{Binder, Decl, DeclKind, Module, Node, Origin, Program};
pub use names::{Names, Symbol};
pub use read_ahead::ReadAhead;
pub use span::Span;
pub use stack::{descend, on_fresh_stack};
pub use term::{Arm, Side, Term, TermId, Var};
pub use types::{Connective, Type, TypeId, Types, Unsolved};
pub use typing::{Checkpoint, ShowType, TypeError, Typing};
pub use verify::{Fault, verify};
pub use violation::Violation;
pub use walk::Visit;
