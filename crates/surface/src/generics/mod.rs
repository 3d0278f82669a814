//! A generic definition stands for its instances, each a copy with arguments in place of
//! parameters.
//!
//! It is checked once, in a [poset](extend) with a new level for each level parameter, and with a
//! type variable for each type parameter. Typing is monotone in both, so every copy is well typed
//! if its levels meet the conditions.

mod poset;
mod transplant;

use sealc_ir::sugar::{Generic, GenericLevel};
use sealc_ir::{Decl, DeclKind, Level, Levels, Module, sugar, sugar_mut};

pub use poset::{Extension, Flaw, extend};
pub use transplant::{LevelImage, Transplant};

/// The level that `level` of a template becomes, given that `of` each parameter by its number.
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

/// The template of `generic` with the names, spellings and aliases of `module`, so that its types
/// can be shown.
pub fn legible(module: &Module, generic: &Generic<Module>) -> Module {
    let mut template = generic.template.clone();
    template.names.clone_from(&module.names);
    sugar_mut(&mut template).glossary = sugar(module).glossary.clone();
    let (mut aliases, mut transplant) = (Vec::new(), Transplant::verbatim(module));
    for decl in module.decls.iter().take_while(|decl| decl.var < generic.var) {
        if let DeclKind::Alias(params) = &decl.kind {
            let params = params.iter().map(|&it| transplant.bind_type(&mut template, it)).collect();
            aliases
                .push(Decl::new(transplant.bind(&mut template, decl.var), DeclKind::Alias(params)));
        }
    }
    template.decls.splice(..0, aliases);
    template
}
