//! The ids of terms and variables, which types may mention too.

use cranelift_entity::entity_impl;

/// A term in a [`Module`](crate::Module). Its subterms have smaller ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);
entity_impl!(TermId, "e");

/// A binder: a declaration, a local variable or a type variable. Its name is only a hint.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var, "v");
