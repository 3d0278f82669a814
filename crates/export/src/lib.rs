//! Simply typed programs as OCaml, Haskell or Coq, with an abstract type for each level's keys.
//!
//! A sealed value is a function of a key, so the host's own type checker enforces the sealing.
//! The file defines the keys that the program assumes and the coercions down the order. Any other
//! assumption is a parameter, which a client supplies.

mod comments;
mod hosts;
mod names;
mod numbers;
mod outline;
mod spelling;
mod syntax;
mod write;

use sealc_ir::{Code, Diagnostic, Module, Rules};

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
