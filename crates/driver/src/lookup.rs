//! Looks up the definitions and levels that a caller names, as in `--observer H`.

use sealc_grammar::canonical_name;
use sealc_ir::{Code, Diagnostic, Level, Levels, Module, TermId, Var, sugar};
use sealc_surface::is_implicit;
use sealc_surface::lattices::least_upper_bounds;

/// The most names that a warning lists. It only counts the rest.
const MAX_NAMES: usize = 8;

/// Looks up the definition called `name`, by default the last.
pub fn definition(module: &Module, name: Option<&str>) -> Result<(Var, TermId), Diagnostic> {
    let Some(name) = name else {
        let generics = sugar(module).generics.values().map(|it| it.var);
        return module.definitions().next_back().ok_or_else(|| match generics.max() {
            Some(last) => generic_error(module.name(last)),
            None => usage("the program has no definition"),
        });
    };
    module.definition(&canonical_name(name)).ok_or_else(|| {
        if sugar(module).generics.values().any(|it| module.name(it.var) == canonical_name(name)) {
            return generic_error(name);
        }
        let written = module
            .definitions()
            .rev()
            .map(|(var, _)| var)
            .filter(|&var| !is_implicit(module, var) && module.name(var) != "_");
        let last: Vec<_> = written.take(8).map(|var| module.name(var)).collect();
        let error = usage(format!("the program has no definition called `{name}`"));
        if last.is_empty() {
            error
        } else {
            error.with_help(format!("its last definitions are {}", last.join(", ")))
        }
    })
}

/// Returns the error for a question about the generic definition `name`.
fn generic_error(name: &str) -> Diagnostic {
    usage(format!("`{name}` is generic, and so stands for no one definition"))
        .with_help(format!("ask about an instance, such as `def it = {name}[…]`"))
}

/// Quotes `names` and joins them with commas for a warning. Returns `None` if there are none.
pub fn list_names<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let mut names = Vec::from_iter(names.into_iter().map(|name| format!("`{name}`")));
    if names.len() > MAX_NAMES {
        let rest = names.drain(MAX_NAMES..).count();
        names.push(format!("and {rest} more"));
    }
    (!names.is_empty()).then(|| names.join(", "))
}

/// Looks up the levels called `names`. A name may be a join, such as `A + B`.
pub(crate) fn observer(module: &Module, names: &[String]) -> Result<Vec<Level>, Diagnostic> {
    let mut levels = Vec::new();
    for name in names {
        let level = observed_level(&module.levels, name)?;
        levels.extend((!levels.contains(&level)).then_some(level));
    }
    Ok(levels)
}

fn observed_level(levels: &Levels, written: &str) -> Result<Level, Diagnostic> {
    let find = |name: &str| {
        levels.find(&canonical_name(name.trim())).ok_or_else(|| {
            let name = if name.trim().is_empty() { written } else { name.trim() };
            let known = levels.show(&levels.iter().take(12).collect::<Vec<_>>());
            usage(format!("the observer names an unknown level `{name}`"))
                .with_help(format!("the levels include {known}"))
        })
    };
    let operands = written.split(['+', '⊔']).map(find).collect::<Result<Vec<_>, _>>()?;
    match least_upper_bounds(levels, &operands)[..] {
        [join] => Ok(join),
        _ => Err(usage(format!("the observer names `{written}`, but those levels have no join"))
            .with_help("to let the observer see each of them, separate them with commas")),
    }
}

/// Builds the error for a request that cannot be carried out.
pub fn usage(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::Usage, message)
}
