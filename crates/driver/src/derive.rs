//! Typing derivations, whole for an accepted definition and down to the failure for another.

use sealc_derivation::{Derivation, ElaborationErrors, Mismatch};
use sealc_elaborate::{Declaration, Inspection};
use sealc_grammar::{Spelling, Token, canonical_name};
use sealc_ir::{Code, Diagnostic, Module, Span, TypeId, Var};
use sealc_syntax::ast::encloses;

use crate::{Checked, Driver, FigureOptions, declarations, inspect, usage};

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

    /// Prints the derivation of the definition `name` in the `rejected` program, down to each premise
    /// that fails. Returns `None` if the derivation holds, so that the errors lie elsewhere.
    ///
    /// `restyle` may remove the sugar of the program that is drawn.
    pub fn derive_failure(
        &self,
        rejected: &Checked,
        name: Option<&str>,
        options: &DeriveOptions,
        restyle: impl FnOnce(Module) -> Module,
    ) -> Result<Option<String>, Diagnostic> {
        const NOT_SHOWN: &str = "no derivation is shown";
        let (Inspection { module, definition, mismatches, .. }, unmet) =
            derivable(rejected, name).map_err(|reason| usage(format!("{NOT_SHOWN}: {reason}")))?;
        let module = restyle(module);
        let mismatches =
            mismatches.into_iter().map(|(at, (needed, found))| (at, Mismatch { needed, found }));
        let flaws = ElaborationErrors { mismatches: mismatches.collect(), unmet };
        Derivation::attempt(&module, definition, flaws, &self.limits)
            .and_then(|it| (!it.holds()).then(|| draw(&it, options)).transpose())
            .map_err(|limit| {
                Diagnostic::error(Code::Limit, format!("{NOT_SHOWN}: {limit}; raise `--max-work`"))
            })
    }
}

/// Returns the definition called `name`, by default the last, with the place of any instance in it
/// whose levels do not meet their conditions. The error is the reason why it has no derivation.
pub fn derivable(
    checked: &Checked,
    name: Option<&str>,
) -> Result<(Inspection, Option<Span>), &'static str> {
    let name = name.map(canonical_name);
    let is_wanted = |it: &&Declaration| {
        let own = it.name.map(|(_, var)| checked.module.name(var));
        it.keyword == Token::Def && name.as_deref().is_none_or(|name| own == Some(name))
    };
    let declaration = declarations(checked).iter().rfind(is_wanted);
    let declaration = declaration.ok_or("the program has no such definition")?;
    let mut errors = checked.errors();
    errors.retain(|it| it.span().is_some_and(|span| encloses(declaration.span, span)));
    let place_of = |code| errors.iter().find(|it| it.code == code).and_then(Diagnostic::span);
    let inspection = inspect(checked, declaration);
    match inspection {
        _ if declaration.is_passed_over => {
            Err("the definition needs a declaration that is rejected")
        }
        _ if place_of(Code::UnknownName).is_some() => {
            Err("the definition has a name that is not in scope")
        }
        _ if place_of(Code::Syntax).or(place_of(Code::ForeignForm)).is_some() => {
            Err("the definition does not parse")
        }
        _ if place_of(Code::Hole).is_some() => Err("the definition has a hole"),
        Some(it) if it.is_as_written && (!declaration.is_faulty || shows_a_mismatch(&it)) => {
            Ok((it, place_of(Code::NotBelow)))
        }
        _ => Err("after this error, the types of the other subterms are not known"),
    }
}

/// Whether the definition has a mismatch, and the type that is needed at each one is known.
fn shows_a_mismatch(Inspection { mismatches, .. }: &Inspection) -> bool {
    !mismatches.is_empty() && mismatches.values().all(|&(needed, _)| needed != TypeId::UNKNOWN)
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
