//! Reports a faulty pass: the error in the program that it produced, and a way to replay it.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use clap::ValueEnum;
use sealc_elaborate::Frontend;
use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic, Module, Rules, Span};
use sealc_loader::cannot;
use sealc_pipeline::{Failure, Manager, as_runtime_pass};
use sealc_syntax::Source;
use sealc_testkit::shrink;

use super::{Job, Verification};
use crate::hints::{load_flags, shell_quote};
use crate::{Console, Exit};

/// Shows `failure`, for which the pass is to blame, and saves a small program that reproduces it.
pub(super) fn report(
    failure: &Failure,
    (verify, manager): (Verification, Manager),
    job: &Job<'_>,
    console: &mut Console,
) -> Exit {
    let (pass, cause) = (failure.pass.name, &failure.fault.diagnostic);
    let dialect = failure.input.dialect();
    let mut error = match (as_runtime_pass(&failure.pass), Rules(dialect).is_loaded()) {
        (Some(_), _) => {
            Diagnostic::error(Code::BrokenLaw, format!("the pass `{pass}` is faulty: {cause}"))
        }
        // A generic pass relies on the reductions and meanings of the calculus, so the calculus
        // file is to blame.
        (None, true) if failure.pass.is_generic() => Diagnostic::error(
            Code::BrokenLaw,
            format!("the calculus `{}` is faulty: after `{pass}`, {cause}", dialect.name),
        ),
        _ => Diagnostic::error(Code::Internal, format!("the pass `{pass}` is faulty: {cause}")),
    };
    // The output may be too broken even to print.
    let (ir, place) =
        catch_unwind(AssertUnwindSafe(|| offending_ir(failure))).ok().flatten().unzip();
    if let Some(span) = place.flatten() {
        error = error.with_label(span, &cause.message);
    }
    let input = smallest_input(failure, manager);
    error = error.with_help(match reproducer(failure, &input, verify, job) {
        Ok(command) => {
            format!(
                "the pass's input is shrunk, and saved as a reproducer; replay it with\n{command}"
            )
        }
        Err(problem) => cannot("save", "a reproducer", &problem).message,
    });
    console.fail_in(ir.as_ref(), error)
}

/// Prints the output of the failed pass, and finds the span of the fault in that text.
fn offending_ir(failure: &Failure) -> Option<(Source, Option<Span>)> {
    let listing = sealc_print::listing(failure.output.as_ref()?, Spelling::Ascii);
    let term =
        listing.terms.iter().find(|(_, id)| Some(*id) == failure.fault.at).map(|(range, _)| range);
    let name = listing
        .binders
        .iter()
        .find(|(_, var)| Some(*var) == failure.fault.declaration)
        .map(|(range, _)| range);
    let place = term.or(name).cloned().map(Span::from);
    Some((Source::new(format!("<output of {}>", failure.pass.name), listing.text), place))
}

/// Shrinks the input of the failed pass, for as long as it fails with the same message after being
/// printed and read back.
fn smallest_input(failure: &Failure, manager: Manager) -> Module {
    let fails = |input: &Module| {
        let text = sealc_print::print(input, Spelling::Ascii);
        let reading = Frontend::new(input.dialect()).elaborate(&Source::new("", text));
        reading.errors.is_empty()
            && manager.run(reading.module, &[failure.pass], &mut []).is_err_and(|again| {
                again.is_internal
                    && again.fault.diagnostic.message == failure.fault.diagnostic.message
            })
    };
    catch_unwind(AssertUnwindSafe(|| shrink(&failure.input, fails)))
        .unwrap_or_else(|_| failure.input.clone())
}

/// Saves `input` in the temporary directory, and returns the command that runs the pass on it. The
/// command loads the calculus files of the job.
fn reproducer(
    failure: &Failure,
    input: &Module,
    verify: Verification,
    Job { calculi, ledger, .. }: &Job<'_>,
) -> io::Result<String> {
    let program = std::env::args_os().next().unwrap_or("sealc".into());
    let verify =
        verify.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
    let command = |path: &Path| {
        let (program, path) = (program.to_string_lossy(), path.to_string_lossy());
        let words =
            [&*program, "convert", &path, "--passes", failure.pass.name, "--verify", &verify];
        Vec::from_iter(words.map(shell_quote).into_iter().chain(load_flags(calculi))).join(" ")
    };
    let text = sealc_print::print(input, Spelling::Ascii);
    let name = ["sealc-reproducer-", &format!(".{}", failure.input.dialect().name)];
    let with_command =
        |path: &Path| format!("{text}\n-- Replay with: {}\n", command(path).replace('\n', " "));
    Ok(command(&ledger.save_temporary(name, with_command)?))
}
