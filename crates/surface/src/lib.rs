//! What the forms of real programs stand for, in the paper's calculi and back.
//!
//! Each kind of form has a module that builds the core term or type, and that recognises it again.
//! The reader uses the first half, and the printer the second, so the two cannot drift apart.
//! Nothing here knows the text, or names a calculus.

mod adoption;
mod clash;
pub mod data;
pub mod generics;
pub mod lattices;
mod lets;
pub mod numbers;
pub mod operators;
pub mod patterns;
mod phantoms;
mod resugaring;
mod speller;
mod strip;
mod sugar_copy;
mod synthesis;

pub use adoption::adopt_sugar;
pub use clash::Unnamed;
pub use lets::{starts_case, write_redexes_as_lets};
pub use phantoms::Describer;
pub use resugaring::{Focus, Part, Resugaring, View};
pub use speller::{Speller, of_var, parts_of};
pub use strip::{
    forget_joins, forget_spellings, is_implicit, is_shorthand, is_written, without_sugar,
};
pub use sugar_copy::SugarCopy;
pub use synthesis::spell_added_parameters;
