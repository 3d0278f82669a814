//! Checks what a source and its target assume and declare, before their meanings are compared.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_equiv::{Capability, match_declarations};
use sealc_ir::{Code, Diagnostic, Flows, Level, Var};
use sealc_print::TypePrinter;

use crate::calculus::Calculus;
use crate::program::Program;
use crate::types::{TypeRef, TypeTable};

/// Checks that no assumption of `source` can give its observer more keys. If one can, the
/// noninterference theorem says nothing about that observer.
pub(crate) fn check_keys(source: &Program<'_>, table: &TypeTable) -> Result<(), Diagnostic> {
    let module = source.module;
    let forges = |&&var: &&Var| Capability::of(module, var).is_some_and(|it| it.is_forged(module));
    let holds_key = |&&var: &&Var| table[sealing_type(source, var, table)].has_key;
    let (var, why) =
        match (source.keys.iter().find(forges), source.assumptions.iter().find(holds_key)) {
            (Some(&var), _) => (var, "is a coercion that does not go down the order"),
            (None, Some(&var)) => (var, "has a key inside its value"),
            (None, None) => return Ok(()),
        };
    let name = module.name(var);
    let message = format!("sealc has no proof of noninterference: the assumption `{name}` {why}");
    Err(Diagnostic::error(Code::Limit, message)
        .with_label(module[var].span, "assumed here")
        .with_help("`sealc leaks` decides whether a definition leaks by it"))
}

/// Returns the type of `var` as the three calculi with labels write it.
pub(crate) fn sealing_type(program: &Program<'_>, var: Var, table: &TypeTable) -> TypeRef {
    table[program.type_of_var(var)].preimage
}

/// Maps each assumption and definition of `source` to its *counterpart*: the declaration of `target`
/// that has the same name and the translated type.
///
/// # Errors
/// Fails if `target` cannot be a translation of `source`, whatever its definitions mean.
pub(crate) fn counterparts(
    [source, target]: [&Program<'_>; 2],
    observer: &[Level],
    table: &TypeTable,
) -> Result<FxHashMap<Var, Var>, Diagnostic> {
    let by_name = match_declarations(source.module, target.module);
    let mut counterparts = FxHashMap::default();
    let definitions = source.definitions.iter().map(|(var, _)| var);
    for &var in source.assumptions.iter().chain(definitions) {
        let Some(&image) = by_name.get(&var) else { continue };
        if sealing_type(source, var, table) == sealing_type(target, image, table) {
            counterparts.insert(var, image);
        } else if source.assumptions.contains(&var) || !source.module.is_private(var) {
            return Err(wrong_type((source, var), (target, image)));
        }
    }
    if let Some(&lost) = source.assumptions.iter().find(|var| !counterparts.contains_key(var)) {
        let message = format!("the translation does not assume `{}`", source.module.name(lost));
        return Err(mistranslated(message).with_label(source.module[lost].span, "assumed here"));
    }
    let images = FxHashSet::from_iter(counterparts.values());
    if let Some(&extra) = target.assumptions.iter().find(|var| !images.contains(var)) {
        let name = target.module.name(extra);
        return Err(mistranslated(format!(
            "the translation assumes `{name}`, and the source does not"
        )));
    }
    if let Some(last) = source.last_definition().filter(|it| !counterparts.contains_key(it)) {
        return Err(match by_name.get(&last) {
            Some(&image) => wrong_type((source, last), (target, image)),
            None => mistranslated(format!("the translation lacks `{}`", source.module.name(last)))
                .with_label(source.module[last].span, "this is the last definition"),
        });
    }
    check_observer([source, target], observer)?;
    Ok(counterparts)
}

/// Checks that `target` is well typed at the `observer` of `source`, and holds no key beyond it.
fn check_observer(
    [source, target]: [&Program<'_>; 2],
    observer: &[Level],
) -> Result<(), Diagnostic> {
    let (module, levels) = (target.module, &source.module.levels);
    let is_hidden = |&level: &Level| !levels.is_visible(target.level(level), observer);
    let mut needed = match target.calculus {
        Calculus::Dccpc | Calculus::Sealing => {
            Flows::of(module).least_observer().unwrap_or_default()
        }
        Calculus::Dcc | Calculus::Stlc => Vec::new(),
    };
    for &var in &target.keys {
        match Capability::of(module, var) {
            Some(Capability::Key(level)) => needed.push(level),
            Some(coercion) if coercion.is_forged(module) => {
                let name = module.name(var);
                return Err(mistranslated(format!(
                    "the translation assumes `{name}`, a coercion that does not go down the order"
                )));
            }
            _ => {}
        }
    }
    let Some(level) = needed.into_iter().find(is_hidden) else { return Ok(()) };
    Err(mistranslated(format!(
        "the translation needs an observer who sees {}, and the source's observer is {}",
        module.levels.name(level),
        levels.show(observer)
    )))
}

fn wrong_type(
    (source, var): (&Program<'_>, Var),
    (target, image): (&Program<'_>, Var),
) -> Diagnostic {
    let [ours, theirs] = [(source.module, var), (target.module, image)]
        .map(|(module, var)| TypePrinter::new(module).show_var(module, var));
    let name = source.module.name(var);
    mistranslated(format!("in the translation, `{name}` has the type `{theirs}`")).with_label(
        source.module[var].span,
        format!("here it has `{ours}`, and that does not translate to it"),
    )
}

fn mistranslated(message: String) -> Diagnostic {
    Diagnostic::error(Code::Mistranslated, message)
}
