//! Checks the level conditions of generic definitions. Each is checked once, as a *template*: a
//! module in which its level parameters are extra levels.

use std::mem::swap;

use rustc_hash::FxHashSet;
use sealc_ir::sugar::Generic;
use sealc_ir::{
    Code, Diagnostic, EntityRef, Flows, Level, Module, Sugar, Var, definitions_breaking_rules,
    sugar, sugar_mut,
};
use sealc_surface::generics::{Extender, LevelNames, level_parameters, printable_template};
use sealc_syntax::Source;

use crate::flows::broken_rules;

/// The most errors in generic definitions that print types with the program's aliases. Each such
/// error has to copy all the program's names and aliases.
const MAX_ERRORS_WITH_ALIASES: usize = 100;

/// Checks every generic definition of `module`. Returns the levels that they need the observer to
/// see, or `None` if there is no least such set, and an error for each rejected definition.
pub(crate) fn check(module: &Module) -> (Option<Vec<Level>>, Vec<(Var, Diagnostic)>) {
    let (mut needs, mut errors) = (Vec::new(), Vec::new());
    let is_declared = |level: &Level| level.index() < module.levels.iter().len();
    let (mut names, mut extender) = (None, Extender::default());
    for generic in sugar(module).generics.values() {
        let mut template = extender.template(generic, &module.names);
        template.observer.clone_from(&module.observer);
        let least = Flows::of(&template).least_observer().unwrap_or_default();
        // A parameter is visible once a declared level above it is.
        let stand_in = |&level: &Level| {
            let above = || template.levels.above(level).ones().map(Level::new).filter(is_declared);
            let lowest = above().min_by_key(|&it| module.levels.below(it).count_ones(..))?;
            above().all(|it| module.levels.is_below(lowest, it)).then_some(lowest)
        };
        needs.extend(least.iter().map(stand_in));
        if definitions_breaking_rules(&template).next().is_none() {
            continue;
        }
        let error = if errors.len() < MAX_ERRORS_WITH_ALIASES {
            drop(template);
            explain(module, generic, &mut printable_template(module, generic, &mut extender))
        } else {
            // One copy of the names is lent to each template in turn.
            let names = names.get_or_insert_with(|| module.names.clone());
            *sugar_mut(&mut template) = Sugar::default();
            swap(names, &mut template.names);
            let error = explain(module, generic, &mut template);
            swap(names, &mut template.names);
            error
        };
        errors.extend(error.map(|error| (generic.var, error)));
    }
    (needs.into_iter().collect(), errors)
}

/// Returns the error of `generic`. Its `template` must have the name table of `module`.
fn explain(
    module: &Module,
    generic: &Generic<Module>,
    template: &mut Module,
) -> Option<Diagnostic> {
    template.observer.clone_from(&module.observer);
    let (_, mut error) = broken_rules(template, &mut Flows::of(template)).pop()?;
    // No observer can name a parameter.
    for name in generic.parameters.iter().map(|it| &module.names[it.name]) {
        error.help =
            error.help.map(|help| help.replace(&format!(", or declare `observer {name}`"), ""));
    }
    let parameters = level_parameters(&generic.parameters, &module.names);
    let error = LevelNames::new(&module.levels, &parameters).explain(error);
    Some(error.with_help(format!(
        "`{}` is checked once for all arguments: its levels are ordered only as its brackets \
         ask, as in `[l < m]`, and its type parameters are protected nowhere",
        module.name(generic.var)
    )))
}

/// Warns of each generic definition that has no instance, and so is left out of a conversion.
/// Definitions that `source` imports get no warning.
pub fn unused_generics(module: &Module, source: &Source) -> Vec<Diagnostic> {
    let generics = &sugar(module).generics;
    let used = FxHashSet::from_iter(
        module.definitions().filter_map(|(var, _)| sugar(module).generic_of(var)),
    );
    let is_unused =
        |var: &Var| module[*var].span.range().start < source.text().len() && !used.contains(var);
    let warn = |var: Var| {
        Diagnostic::warning(
            Code::LeftOut,
            format!("`{}` is generic and never used, so it is left out", module.name(var)),
        )
        .with_label(module[var].span, "defined here")
        .with_help("a conversion holds only the instances that are used")
    };
    generics.values().map(|it| it.var).filter(is_unused).map(warn).collect()
}
