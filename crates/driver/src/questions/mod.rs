//! Answers `equiv` and `leaks`. This module looks up the definitions, converts a program if its
//! calculus has no suitable equivalence, and calls the solver in `sealc_equiv`.

mod generics;
mod leaks;

use sealc_equiv::{
    Answer, NormalForms, Verdict, can_host_comparison, has_equivalence, has_qualifiers,
    is_decidable, opens_by_protection, with_foreign_evidence,
};
use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic, Dialect, Module, Var};

pub use leaks::{LeakOptions, LeakSubject, leaks, leaks_with};

use crate::lookup::{definition, observer, usage};
use crate::{Driver, Error};

/// Decides whether the observer of a well-typed program can tell the definitions `a` and `b` apart.
pub fn compare(driver: &Driver, module: &Module, a: &str, b: &str) -> Result<Answer, Error> {
    require_equivalence(driver, module)?;
    let both = [named(module, a)?, named(module, b)?];
    Ok(sealc_equiv::equivalence(module, both, &driver.limits)?)
}

/// Decides whether the observer can tell a definition in one program from a definition in another.
/// The two programs may be in different calculi.
pub fn compare_across(
    driver: &Driver,
    (module, a): (&Module, &str),
    (other, b): (&Module, &str),
) -> Result<Answer, Error> {
    let answer = compare_in_best_calculus(driver, (module, a), (other, b))?;
    Ok(with_foreign_evidence(answer, module.dialect()))
}

/// Chooses the calculus whose contexts compare the two definitions, and compares them there.
fn compare_in_best_calculus(
    driver: &Driver,
    (module, a): (&Module, &str),
    (other, b): (&Module, &str),
) -> Result<Answer, Error> {
    // A polymorphic calculus with an equivalence uses its own contexts, if the types allow that.
    if has_equivalence(module.dialect())
        && !can_host_comparison(module.dialect())
        && !has_qualifiers(module.dialect())
        && let Ok(answer) = compare_in_first_calculus(driver, (module, a), (other, b))
    {
        return Ok(answer);
    }
    if !can_host_comparison(module.dialect()) {
        let converted = convert_to_nearest(driver, module, can_host_comparison)
            .map(|converted| compare_in_best_calculus(driver, (&converted, a), (other, b)));
        // The fallback is the calculus of `other`, or the nearest that can host a comparison.
        let host = || match can_host_comparison(other.dialect()) {
            true => Some(other.clone()),
            false => convert_to_nearest(driver, other, can_host_comparison),
        };
        match converted {
            Some(Ok(answer)) => return Ok(answer),
            Some(error) if !can_host_comparison(other.dialect()) => return error,
            _ if let Some(host) = host() => return compare_swapped(driver, (module, a), (host, b)),
            _ => {}
        }
    }
    compare_in_first_calculus(driver, (module, a), (other, b))
}

/// Compares two definitions using the contexts of the first one's calculus.
fn compare_in_first_calculus(
    driver: &Driver,
    (module, a): (&Module, &str),
    (other, b): (&Module, &str),
) -> Result<Answer, Error> {
    require_equivalence(driver, module)?;
    let ask = |module: &Module| {
        let both = [(module, named(module, a)?), (other, named(other, b)?)];
        sealc_equiv::correspondence(both, &driver.limits)
    };
    let mut answer = ask(module)?;
    // The contexts of the other calculus count as well, where it has some that DCC lacks.
    let opens_more = |dialect: &Dialect| !opens_by_protection(dialect) && !has_qualifiers(dialect);
    if answer.witness().is_none() && !opens_more(module.dialect()) && opens_more(other.dialect()) {
        match convert_to_nearest(driver, module, |it| can_host_comparison(it) && opens_more(it)) {
            Some(freer) if is_decidable(module) => answer = ask(&freer)?,
            None if matches!(answer.verdict, Verdict::Alike) => {
                let (ours, theirs) = (module.dialect().name, other.dialect().name);
                let reason = format!(
                    "no context of {ours} tells them apart, but {theirs} has more, and no pass \
                     leads to a calculus in which those can be tried"
                );
                answer.verdict = Verdict::Unknown(Diagnostic::error(Code::Limit, reason));
            }
            _ => {}
        }
    }
    if answer.witness().is_some()
        && let Some(whole) = [module, other].into_iter().find_map(|host| {
            compare_merged(driver, host.dialect().name, (module, a), (other, b))
                .filter(|whole| whole.witness().is_some())
        })
    {
        answer.verdict = whole.verdict;
    }
    Ok(answer)
}

/// Compares the normal forms of two definitions by the paper's ≡. If the second is in another
/// calculus, the first is converted to that.
pub fn compare_syntactically(
    driver: &Driver,
    (module, a): (&Module, &str),
    (other, b): (&Module, &str),
    spelling: Spelling,
) -> Result<NormalForms, Error> {
    let image = (module.dialect() != other.dialect())
        .then(|| driver.convert(module.clone(), other.dialect().name))
        .transpose()?;
    let module = image.as_ref().unwrap_or(module);
    let both = [(module, named(module, a)?), (other, named(other, b)?)];
    Ok(sealc_equiv::compare_normal_forms(both, spelling, &driver.limits)?)
}

/// Compares in the calculus of `other`. If `module` has levels, its observer is used.
fn compare_swapped(
    driver: &Driver,
    (module, a): (&Module, &str),
    (mut other, b): (Module, &str),
) -> Result<Answer, Error> {
    let public = module.levels.least().filter(|_| has_qualifiers(module.dialect()));
    let levels = module.observer.iter().copied().chain(public);
    let names: Vec<_> = levels.map(|level| module.levels.name(level).to_owned()).collect();
    if module.levels.iter().len() > 0 && other.dialect().observer == sealc_ir::ObserverUse::Declared
    {
        other.observer = observer(&other, &names)?;
    }
    compare_in_best_calculus(driver, (&other, b), (module, a)).map_err(|error| {
        // The spans refer to the other program's text, so they are dropped.
        let mut diagnostics = error.diagnostics().to_vec();
        diagnostics.iter_mut().for_each(|diagnostic| diagnostic.labels.clear());
        crate::error_of(diagnostics)
    })
}

/// Compares again after merging both programs into one of `calculus`, so that a witness can contain
/// both definitions.
fn compare_merged(
    driver: &Driver,
    calculus: &str,
    (module, a): (&Module, &str),
    (other, b): (&Module, &str),
) -> Option<Answer> {
    let module = driver.convert(module.clone(), calculus).ok()?;
    let other = driver.convert(other.clone(), calculus).ok()?;
    let ours = named(&module, a).ok()?;
    let (merged, theirs) = sealc_equiv::merge(&module, &other, named(&other, b).ok()?)?;
    sealc_equiv::equivalence(&merged, [ours, theirs], &driver.limits).ok()
}

fn named(module: &Module, name: &str) -> Result<Var, Diagnostic> {
    Ok(definition(module, Some(name))?.0)
}

/// Returns the `wanted` calculus that `module` can be converted to in the fewest passes.
pub fn nearest(
    driver: &Driver,
    module: &Module,
    wanted: impl Fn(&Dialect) -> bool,
) -> Option<&'static str> {
    let (registry, own) = (&driver.registry, module.dialect());
    let candidates = registry.calculi().filter(|it| wanted(it));
    let routes = candidates.filter_map(|to| Some((registry.route(own, to).ok()?.len(), to.name)));
    routes.min_by_key(|&(length, _)| length).map(|(_, name)| name)
}

fn convert_to_nearest(
    driver: &Driver,
    module: &Module,
    wanted: impl Fn(&Dialect) -> bool,
) -> Option<Module> {
    driver.convert(module.clone(), nearest(driver, module, wanted)?).ok()
}

/// Checks that the calculus of `module` has an equivalence. The error says what to convert to.
pub fn require_equivalence(driver: &Driver, module: &Module) -> Result<(), Diagnostic> {
    let (registry, own) = (&driver.registry, module.dialect());
    if has_equivalence(own) {
        return Ok(());
    }
    let help = match nearest(driver, module, has_equivalence) {
        Some(to) => format!("convert the program to {to} first"),
        None => {
            let decided = registry.calculi().filter(|it| has_equivalence(it));
            let names: Vec<_> = decided.map(|dialect| dialect.name).collect();
            format!(
                "no pass can convert it to one that has ({}); ask about the program that it \
                 came from",
                names.join(", ")
            )
        }
    };
    Err(usage(format!("{} has no equivalence of its own", own.name)).with_help(help))
}
