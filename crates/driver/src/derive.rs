//! Typing derivations, whole for an accepted definition and down to the failure for another.

use sealc_derivation::{Derivation, Flaws, Mismatch};
use sealc_elaborate::{NoTerm, Reader, Salvaged};
use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic, Module, Var};
use sealc_syntax::Source;

use crate::{Driver, FigureOptions, usage};

/// What a typing derivation shows, and how it is set.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DeriveOptions {
    /// Which rules are shown.
    pub detail: Detail,
    /// Whether a side condition has a derivation of its own.
    pub side_conditions: SideConditions,
    /// The format and the width.
    pub figure: FigureOptions,
    /// The spelling of symbols in plain text.
    pub spelling: Spelling,
}

/// Which rules of a derivation are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Every rule, with its context.
    #[default]
    Full,
    /// The calculus's own rules and the shared rules that connect them, without contexts.
    Brief,
}

/// How a derivation shows a side condition `l ⪯ t`, or one that asks for a predicate on types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SideConditions {
    /// Each condition is a leaf of the tree.
    #[default]
    Stated,
    /// Each condition has its own derivation, as with `sealc derive --protection`.
    Derived,
}

impl Driver {
    /// Prints the typing derivation of the definition `var`. It fails if `var` is rejected.
    pub fn derive(
        &self,
        module: &Module,
        var: Var,
        options: &DeriveOptions,
    ) -> Result<String, Diagnostic> {
        draw(&Derivation::new(module, var, &self.limits)?, options)
    }

    /// Prints the derivation of the definition `name` down to each premise that fails.
    ///
    /// `rejected` is what was read from `source`, and `restyle` may remove the sugar of the program
    /// that is drawn. Returns `None` if the derivation holds, so that the errors lie elsewhere.
    pub fn derive_failure(
        &self,
        (source, rejected): (&Source, &Module),
        name: Option<&str>,
        options: &DeriveOptions,
        restyle: impl FnOnce(Module) -> Module,
    ) -> Result<Option<String>, Diagnostic> {
        const NOT_SHOWN: &str = "no derivation is shown";
        let (dialect, limits) = (rejected.dialect(), self.limits);
        let reader = Reader { dialect, others: &self.calculi(), limits, threads: self.threads };
        let Salvaged { mut module, definition, mismatches, unmet } =
            reader
                .salvage(source, name)
                .map_err(|lack| usage(format!("{NOT_SHOWN}: {}", reason(lack))))?;
        module.observer.clone_from(&rejected.observer);
        let module = restyle(module);
        let mismatches = mismatches.into_iter().map(|it| {
            let sealc_elaborate::Mismatch { at, needed, found } = it;
            (at, Mismatch { needed, found })
        });
        let flaws = Flaws { mismatches: mismatches.collect(), unmet };
        Derivation::attempt(&module, definition, flaws, &limits)
            .and_then(|it| (!it.holds()).then(|| draw(&it, options)).transpose())
            .map_err(|limit| {
                Diagnostic::error(Code::Limit, format!("{NOT_SHOWN}: {limit}; raise `--max-work`"))
            })
    }
}

fn draw(derivation: &Derivation<'_>, options: &DeriveOptions) -> Result<String, Diagnostic> {
    let mut outline = derivation.outline(match options.detail {
        Detail::Full => sealc_derivation::Detail::Full,
        Detail::Brief => sealc_derivation::Detail::Brief,
    });
    if options.side_conditions == SideConditions::Derived {
        outline = outline.deriving_protection()?;
    }
    let FigureOptions { format, width } = options.figure;
    Ok(match format.latex() {
        Some(wrapping) => outline.latex(wrapping, width),
        None => outline.text(options.spelling, width),
    })
}

fn reason(lack: NoTerm) -> &'static str {
    match lack {
        NoTerm::Undeclared => "the program has no such definition",
        NoTerm::Syntax => "the definition does not parse",
        NoTerm::Scope => "the definition has a name that is not in scope",
        NoTerm::Typing => "after this error, the types of the other subterms are not known",
        NoTerm::Elsewhere => "the definition needs a declaration that is rejected",
    }
}
