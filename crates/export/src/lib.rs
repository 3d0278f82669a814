//! Exports a simply typed program as a source file of OCaml, Haskell or Coq.
//!
//! The language that is exported to is called the *host*. A sealed value becomes a function of a
//! key, and each level's keys get an abstract type, so the host's own type checker enforces the
//! sealing. `levels H  def secret = [true]_H`, once converted to `stlc`, gives this OCaml:
//!
//! ```text
//! module Keys : sig
//!   type key_H
//! end = struct
//!   type key_H = unit
//! end
//!
//! include Keys
//!
//! let secret (k_H : key_H) : bool = true
//! ```
//!
//! The file defines the keys that the program assumes, and the coercions down the order of levels.
//! Any other assumption is a parameter, which a client supplies.
//!
//! In the source, read `hosts/ocaml.rs` first. Each host describes its syntax in a table, and
//! arranges the sections of its file. One writer produces the terms and types for all three.

mod comments;
mod hosts;
mod identifiers;
mod names;
mod numbers;
mod outline;
mod syntax;
mod write;

use sealc_ir::{Code, Diagnostic, Module, Rules};

// Certificates are Coq too, so they share these two. `sealc` does not re-export them.
pub use hosts::coq::{coq_comment, coq_identifier};

/// A language that programs are exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// OCaml 4.12 or later.
    Ocaml,
    /// Haskell 2010 with bang patterns.
    Haskell,
    /// Coq, with no axioms.
    Coq,
}

/// Returns the text of a well-typed program as a source file of `language`.
///
/// `file_stem` names the module in a language whose files state their own name.
///
/// # Errors
/// Fails if the calculus has an own form other than a type of keys, if the program is not well
/// typed, or if it has an alias with parameters.
pub fn export(module: &Module, language: Language, file_stem: &str) -> Result<String, Diagnostic> {
    let dialect = module.dialect();
    if !dialect.forms().all(|(op, _)| Some(op) == Rules(dialect).key()) {
        let message = format!("cannot export {}: it has forms other than keys", dialect.name);
        return Err(Diagnostic::error(Code::Usage, message)
            .with_help("first convert the program to a calculus whose seals are functions"));
    }
    sealc_print::with_spelled_types(module, sealc_ir::verify).map_err(|fault| *fault.diagnostic)?;
    let mut module = module.clone();
    numbers::name_numbers(&mut module);
    let module = &sealc_surface::without_sugar(module);
    if module.decls.iter().any(|decl| module.types.has_params(module[decl.var].ty)) {
        return Err(Diagnostic::error(Code::Usage, "cannot export an alias with parameters"));
    }
    Ok(match language {
        Language::Ocaml => hosts::ocaml::file(module),
        Language::Haskell => hosts::haskell::file(module, file_stem),
        Language::Coq => hosts::coq::file(module),
    })
}
