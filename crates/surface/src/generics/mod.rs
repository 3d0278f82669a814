//! Generic definitions, which take levels and types as parameters.
//!
//! A generic definition is stored as a *template*. Each instance is a copy of the template with
//! arguments in place of the parameters.
//!
//! The template is checked once, in a [poset](Extender) with a new level for each level parameter,
//! and with a type variable for each type parameter. Typing is monotone in both, so every copy is
//! well typed if its levels meet the conditions.

mod copier;
mod level_names;
mod poset;

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{Generic, GenericLevel};
use sealc_ir::{Decl, DeclKind, Level, Levels, Module, sugar, sugar_mut};

pub use copier::{LevelImage, ModuleCopier};
pub use level_names::{LevelNames, LevelParameter, level_name, level_parameters};
pub use poset::{Extender, Extension, ExtensionError};

/// Evaluates a level of a template in the poset `levels`. `of` gives the argument for a parameter's
/// number. Returns `None` if an argument or a join is missing.
pub fn level_at(
    levels: &Levels,
    level: &GenericLevel,
    of: impl Fn(usize) -> Option<Level>,
) -> Option<Level> {
    let mut parts =
        level.declared.map(Some).into_iter().chain(level.parameters.iter().map(|&it| of(it)));
    let first = parts.next()??;
    parts.try_fold(first, |join, part| levels.join(join, part?))
}

/// Infers the least level for each parameter of `generic`, indexed by its number.
///
/// The result meets the conditions of `generic`. For each `[place, found]` in `bounds`, it also
/// puts the template's level `place` above the level `found` of `poset`.
pub fn least_levels(
    generic: &Generic<Module>,
    poset: &Levels,
    bounds: &[[Level; 2]],
) -> Vec<Option<Level>> {
    let meanings = FxHashMap::from_iter(generic.levels.iter().map(|(level, it)| (*level, it)));
    let value = |levels: &[Option<Level>], level| {
        meanings.get(&level).map_or(Some(level), |it| level_at(poset, it, |it| levels[it]))
    };
    // To raise a join, its last parameter is raised.
    let raise = |levels: &mut [Option<Level>], place, low: Option<Level>| {
        let parameter = meanings.get(&place).and_then(|it| it.parameters.last());
        if let (Some(&parameter), Some(low)) = (parameter, low)
            && value(levels, place).is_none_or(|high| !poset.is_below(low, high))
        {
            levels[parameter] = levels[parameter].map_or(Some(low), |it| poset.join(it, low));
        }
    };
    let mut levels = vec![poset.least(); generic.parameters.len()];
    bounds.iter().for_each(|&[place, found]| raise(&mut levels, place, Some(found)));
    // Each round takes a bound one step further along the conditions.
    for _ in &generic.parameters {
        for &[low, high] in &generic.conditions {
            let low = value(&levels, low);
            raise(&mut levels, high, low);
        }
    }
    levels
}

/// Returns the template of `generic` as a module whose types can be printed. It has the poset that
/// it was checked in, and the names, spellings and aliases of `module`.
pub fn printable_template(
    module: &Module,
    generic: &Generic<Module>,
    extender: &mut Extender,
) -> Module {
    let mut template = extender.template(generic, &module.names);
    template.names.clone_from(&module.names);
    sugar_mut(&mut template).shared = sugar(module).shared.clone();
    let (mut aliases, mut copier) = (Vec::new(), ModuleCopier::verbatim(module));
    for decl in module.decls.iter().take_while(|decl| decl.var < generic.var) {
        if let DeclKind::Alias(params) = &decl.kind {
            let params = params.iter().map(|&it| copier.bind_type(&mut template, it)).collect();
            aliases.push(Decl::new(copier.bind(&mut template, decl.var), DeclKind::Alias(params)));
        }
    }
    template.decls.splice(..0, aliases);
    template
}
