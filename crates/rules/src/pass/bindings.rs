//! The values of a case's metavariables, while the case is being applied.

use sealc_ir::{Level, TermId, TypeId, Var};

/// A term of the input, with the type at which its parent uses it. Under subtyping, `ty` may be a
/// supertype of the term's own type.
#[derive(Clone, Copy)]
pub(super) struct Subterm {
    pub id: TermId,
    pub ty: TypeId,
}

/// The value of one metavariable.
#[derive(Clone, Copy)]
pub(super) enum Value {
    Level(Level),
    /// A type of the source, which may be a type variable.
    Type(TypeId),
    Term(Subterm),
    /// A variable of the input.
    Variable(Var),
    /// A new variable of the output, which the right side of the case binds.
    Fresh(Var),
}

/// The metavariables in scope with their values, innermost last.
#[derive(Default)]
pub(super) struct Bindings(Vec<(&'static str, Value)>);

impl Bindings {
    pub fn get(&self, name: &str) -> Option<Value> {
        self.0.iter().rfind(|it| it.0 == name && name != "_").map(|it| it.1)
    }

    pub fn push(&mut self, name: &'static str, value: Value) {
        self.0.push((name, value));
    }

    pub fn pop(&mut self) {
        self.0.pop();
    }

    /// Returns whether some metavariable is bound to the type `ty`.
    pub fn has_type(&self, ty: TypeId) -> bool {
        self.0.iter().any(|it| matches!(it.1, Value::Type(own) if own == ty))
    }
}
