//! The jobs that the library, the command and the language server all offer.
//!
//! A [`Driver`] holds the known calculi, the passes between them and the resource limits. It knows
//! no calculus until it is given one, and does no I/O. Most jobs have three steps:
//!
//! 1. [`Driver::read`] parses and types the text, and then checks its level conditions. The result
//!    is a [`Checked`], which holds the program and all its errors.
//! 2. If there are errors, the `fix` module tries their suggestions on a copy of the text, and
//!    [`Renderer`] draws them for the user.
//! 3. Otherwise the program goes to the passes ([`Driver::convert`]), the evaluator
//!    ([`Driver::eval`]) or the equivalence solver ([`questions`]).
//!
//! For example, this reads a program and translates it into STLC:
//!
//! ```text
//! let checked = driver.read(&source, &ReadOptions::default())?;
//! if checked.is_ok() {
//!     let translated = driver.convert(checked.module, "stlc")?;
//! }
//! ```

mod accepted;
pub mod certify;
mod checked;
mod derive;
mod driver;
mod error;
mod figure;
mod fix;
mod flows;
mod format;
mod generics;
mod holes;
mod lookup;
mod notation;
pub mod questions;
mod render;
mod report;
mod rewriting;
mod rules;
mod search;
mod steps;
mod typeset;

pub use accepted::{AcceptedPart, Wanted};
pub use checked::{CheckDetails, Checked, declarations, declared_types, inspect};
pub use derive::{DeriveOptions, Detail, SideConditions, derivable};
pub use driver::{Driver, ReadOptions, Require, calculus_names, ends_of_pass, read_options};
pub use error::{Error, error_in, error_of, self_contained_diagnostics};
pub use figure::{FigureFormat, FigureOptions, print_rules};
pub use fix::{Certainty, Fix, Suggestions};
pub use format::{FormatOptions, Symbols};
pub use generics::unused_generics;
pub use lookup::{definition, list_names, usage};
pub use notation::check_notation;
pub use render::Renderer;
pub use report::{ReportOptions, record_input};
pub use rewriting::{Repair, Repairable, Rewritten};
pub use rules::{Find, is_defined_by};
pub use search::{RULES_EXTENSION, Search, is_rules};
pub use steps::{Order, StepOptions, Steps};
pub use typeset::{Typesetter, typeset_program};
