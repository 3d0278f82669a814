//! The ids of terms and variables. They are declared apart from terms because types use them too.

use cranelift_entity::entity_impl;

/// The id of a term in a [`Module`](crate::Module). A term's subterms have smaller ids than it
/// does.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);
entity_impl!(TermId, "e");

/// The id of a declaration, a local variable or a type variable. Variables are compared by id, and
/// their names are only hints for the printer.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var, "v");
