//! Compares texts, observers, terms and programs, up to how they are written.

use std::collections::BTreeSet;
use std::path::Path;

use sealc_driver::{Driver, read_options};
use sealc_grammar::{TokenClass, highlight};
use sealc_ir::{Code, Module, sugar};
use sealc_loader::{CalculusFinder, Loader, Request};
use sealc_syntax::Source;
use sealc_testkit::are_alpha_equivalent;

use super::call::Call;
use super::line::Malformed;
use crate::files::{Ledger, search_base};
use crate::load::{RejectionOptions, Require};
use crate::options::InputOptions;
use crate::{Console, Run};

fn has_same_words(a: &str, b: &str) -> bool {
    a.split_whitespace().eq(b.split_whitespace())
}

/// Reads the file at `path` with its imports, and returns it with a driver that knows its calculus.
fn open(
    (path, input): (&Path, &InputOptions),
    driver: &Driver,
    console: &mut Console,
) -> Run<(Source, Driver)> {
    let (_, file) = Ledger::open_one(path, &input.request(), driver, console)?;
    let driver = file.driver(driver, console)?;
    Ok((file.open(&driver.limits, console)?, driver))
}

/// Runs a `job` that reads a part of the expected result. If it fails, the line is malformed.
fn read<T>(
    call: &Call<'_>,
    job: impl FnOnce(&Driver, &mut Console) -> Run<T>,
) -> Result<T, Malformed> {
    let (outcome, transcript) = call.confined(job)?;
    let reason = transcript.first_error.map(|error| error.message).unwrap_or_default();
    outcome.map_err(|_| Malformed(format!("the expected result is faulty: {reason}")))
}

/// Whether the `written` levels, which may include joins such as `A+B`, are those called `names`.
pub(super) fn is_observer(
    call: &Call<'_>,
    written: &[String],
    names: &[&str],
) -> Result<bool, Malformed> {
    let names = BTreeSet::from_iter(names.iter().copied());
    if !written.iter().any(|level| level.contains('+')) {
        return Ok(names == written.iter().map(String::as_str).collect());
    }
    read(call, |driver, console| {
        let input = call.input();
        let (source, driver) = open((call.file, &input), driver, console)?;
        let checked = driver.read(&source, &read_options(input.from, Some(written.to_vec())));
        Ok(names == observer(&checked.map_err(|error| console.fail(error))?.module))
    })
}

fn observer(module: &Module) -> BTreeSet<&str> {
    module.observer.iter().map(|&level| module.levels.name(level)).collect()
}

/// Reads the file of `call`, and returns its simply typed part with a driver that knows its
/// calculus. The command has succeeded, so whatever else is in the file did not matter to it.
fn scope(call: &Call<'_>, driver: &Driver, console: &mut Console) -> Run<(Module, Driver)> {
    let input = call.input();
    let (source, driver) = open((call.file, &input), driver, console)?;
    let requirement =
        RejectionOptions { skip_rejected: true }.requirement(Require::SimplyTyped, &[]);
    Ok((input.accept(&source, requirement, &driver, console)?.module, driver))
}

/// Whether `printed` is the text `expected`, up to white space. Where a level is printed as a join,
/// such as `A + B`, the expected text may have its name.
pub(super) fn is_text(call: &Call<'_>, printed: &str, expected: &str) -> bool {
    has_same_words(printed, expected)
        || read(call, |driver, console| scope(call, driver, console))
            .is_ok_and(|(module, _)| has_same_words(printed, &with_joins(expected, &module)))
}

/// Returns `text` with each level spelled as the printer spells it for `module`.
fn with_joins(text: &str, module: &Module) -> String {
    let (mut out, mut copied) = (String::new(), 0);
    for (span, class) in highlight(text, module.dialect()) {
        let (range, joins) = (span.range(), &sugar(module).shared.joins);
        if class == TokenClass::Level
            && let Some(level) = module.levels.find(&text[range.clone()])
            && joins.operands(&module.levels, level).is_some()
        {
            out.push_str(&text[copied..range.start]);
            let is_enclosed = out.trim_end().ends_with(['[', ',']);
            let [open, close] = if is_enclosed { ["", ""] } else { ["(", ")"] };
            out.extend([open, &joins.show(&module.levels, level), close]);
            copied = range.end;
        }
    }
    out + &text[copied..]
}

/// Whether `printed` is the term `expected` up to bound names, in the scope of the call's file.
pub(super) fn is_term(call: &Call<'_>, printed: &str, expected: &str) -> Result<bool, Malformed> {
    if has_same_words(printed, expected) {
        return Ok(true);
    }
    read(call, |driver, console| {
        let (scope, driver) = scope(call, driver, console)?;
        let read = |text: &str| driver.read_term(scope.clone(), &Source::new("<term>", text));
        let mut terms = [printed, expected].map(read);
        // A term such as `3` does not say its type, so it takes that of what was evaluated.
        let mut errors = terms.iter().flat_map(|term| &term.type_errors);
        if errors.any(|error| error.code == Code::NeedsAnnotation) {
            let last = scope.definitions().next_back().map_or("", |(var, _)| scope.name(var));
            let subject = call.subject().unwrap_or_else(|| last.to_owned());
            let typed = |text| read(&format!("if true then ({subject}\n) else ({text}\n)"));
            terms = [printed, expected].map(typed);
        }
        let [found, expected] = terms;
        if !found.type_errors.is_empty() {
            return Ok(false);
        }
        console.report(None, &expected.type_errors)?;
        Ok(end_alike([&found.module, &expected.module]))
    })
}

/// Says how the program `printed` differs from the one in `file`, if it does.
pub(super) fn difference(
    call: &Call<'_>,
    printed: &str,
    file: &Path,
) -> Result<Option<&'static str>, Malformed> {
    read(call, |base, console| {
        let input = InputOptions::default();
        let (source, driver) = open((file, &input), base, console)?;
        let expected = input.accept(&source, Require::WellTyped, &driver, console)?.module;
        let Some(found) = printed_program(printed, call, base) else {
            return Ok(Some("no well-typed program"));
        };
        Ok(match () {
            _ if found.dialect().name != expected.dialect().name => Some("another calculus"),
            _ if observer(&found) != observer(&expected) => Some("another observer"),
            _ if !end_alike([&found, &expected]) => Some("another last definition"),
            _ => None,
        })
    })
}

/// Reads the output of `call` as if it were in the call's file, and returns it if it is well typed.
fn printed_program(printed: &str, call: &Call<'_>, driver: &Driver) -> Option<Module> {
    let (loader, place) = (Loader::new(&driver.limits), search_base(call.file));
    let source = loader.load(Source::new(call.file.to_string_lossy(), printed), |_| place).source;
    let mut finder = CalculusFinder::new(driver, &loader).ok()?;
    let driver = finder.find(Some(&source), place, &Request::default()).driver.ok()?;
    let checked = driver.read(&source, &Default::default()).ok()?;
    checked.is_ok().then_some(checked.module)
}

/// Whether the last definitions of two programs differ at most in the names of binders, keys and
/// coercions.
fn end_alike(programs: [&Module; 2]) -> bool {
    match programs.map(|module| Some((module, module.definitions().next_back()?.1))) {
        [Some(left), Some(right)] => are_alpha_equivalent([left, right]),
        [left, right] => left.is_none() && right.is_none(),
    }
}
