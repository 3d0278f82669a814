//! Expands abbreviations into core terms and types, and recognises them again.
//!
//! Programs may use numbers, operators, data types, patterns, generic definitions and lattices of
//! levels. The calculi have none of these, so each is an abbreviation of something that they have:
//!
//! ```text
//! 2 : u2                                  (true, false)
//! a && b                                  if a then b else false
//! type Colour = Red | Green | Blue        unit + (unit + unit)
//! Green                                   inr (inl ())
//! ```
//!
//! Each kind of abbreviation has a module with two halves. The elaborator uses the half that builds
//! the core form, and the printer uses the half that recognises it, so the two stay in step.
//! [`Resugaring`] puts the recognisers together. A core type does not say whether it was written as
//! `u2` or as `bool * bool`, so [`Speller`] infers such *spellings* beside the types.
//!
//! Nothing here parses text or names a calculus. Read `numbers.rs` first, as the smallest example
//! of the two halves, and then `resugaring/mod.rs`.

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
pub use phantoms::StructureBuilder;
pub use resugaring::{Focus, FocusedTerm, Resugaring, View};
pub use speller::{Speller, of_var, parts_of};
pub use strip::{
    forget_joins, forget_spellings, is_generated_alias, is_implicit, is_written, without_sugar,
};
pub use sugar_copy::SugarCopy;
pub use synthesis::spell_added_parameters;
