//! Matches the declarations of a pass's input with those of its output, by name.

use rustc_hash::FxHashMap;
use sealc_ir::{DeclKind, Module, Origin, Var};

/// Maps each assumption and definition of `input` to the one of `output` with the same name, if
/// there is one. Several declarations with one name, as `_` allows, are paired in order.
pub fn match_declarations(input: &Module, output: &Module) -> FxHashMap<Var, Var> {
    let (mut images, theirs) = (FxHashMap::default(), by_name(output));
    for (name, ours) in by_name(input) {
        let Some(theirs) = theirs.get(&name) else { continue };
        // A pass may generate a declaration under a name that the user has too. If the counts
        // differ, pair only the declarations that the user wrote.
        let written = |module: &Module, vars: &[Var]| {
            Vec::from_iter(vars.iter().copied().filter(|&var| module[var].origin == Origin::User))
        };
        let (ours, theirs) = match ours.len() == theirs.len() {
            true => (ours, theirs.clone()),
            false => (written(input, &ours), written(output, theirs)),
        };
        if ours.len() == theirs.len() {
            images.extend(ours.into_iter().zip(theirs));
        }
    }
    images
}

/// Groups the assumptions and definitions of `module` by name and by whether they are assumed.
fn by_name(module: &Module) -> FxHashMap<(&str, bool), Vec<Var>> {
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    for decl in module.decls.iter().filter(|decl| !matches!(decl.kind, DeclKind::Alias(_))) {
        let is_assumed = decl.kind == DeclKind::Assume;
        groups.entry((module.name(decl.var), is_assumed)).or_default().push(decl.var);
    }
    groups
}
