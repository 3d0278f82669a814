//! Checks an input as strictly as a command requires, and shows its errors and warnings.

use std::path::Path;

pub(super) use sealc_driver::Require;
use sealc_driver::{AcceptedPart, Checked, Driver, Wanted, usage};
use sealc_ir::{Code, Diagnostic, Module, ObserverUse};
use sealc_loader::Request;
use sealc_syntax::Source;

use super::files::{self, Input, Ledger};
use super::hints::Invocation;
use super::options::InputOptions;
use super::{Console, Exit, Run};

#[derive(clap::Args, Clone, Copy)]
pub(super) struct RejectionOptions {
    /// Leave out the rejected declarations, and those that depend on them
    #[arg(long)]
    pub skip_rejected: bool,
}

impl RejectionOptions {
    /// Returns the requirement of a command that asks about `wanted`, under the rules of `require`.
    pub fn requirement<'a>(self, require: Require, wanted: &'a [Wanted<'a>]) -> Requirement<'a> {
        Requirement { require, wanted, skips_rejected: self.skip_rejected }
    }
}

/// How much of a program must be accepted, and by which rules.
#[derive(Clone, Copy)]
pub(super) struct Requirement<'a> {
    require: Require,
    /// The definitions or terms that the command asks about. If empty, it uses the whole program.
    wanted: &'a [Wanted<'a>],
    skips_rejected: bool,
}

impl From<Require> for Requirement<'_> {
    fn from(require: Require) -> Self {
        Requirement { require, wanted: &[], skips_rejected: false }
    }
}

/// The part of a program that a command works on.
pub(super) struct Accepted {
    pub module: Module,
    /// The names of the definitions that `--skip-rejected` has left out.
    pub omitted: Vec<String>,
}

impl InputOptions {
    /// Reads and checks `source`, and shows its warnings. If the program does not meet the
    /// requirement, this shows its errors and fails.
    pub fn accept<'a>(
        &self,
        source: &Source,
        requirement: impl Into<Requirement<'a>>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<Accepted> {
        let requirement = requirement.into();
        let checked = driver
            .read_for(requirement.require, source, &self.read_options())
            .map_err(|error| console.fail_in(source, error))?;
        let part = self.judge((source, &checked), requirement, driver, console)?;
        Ok(part.unwrap_or(Accepted { module: checked.module, omitted: Vec::new() }))
    }

    /// Shows the messages of a checked program, and fails if it does not meet the requirement.
    ///
    /// Returns the accepted part if `--skip-rejected` left something out, and otherwise `None`.
    pub fn judge(
        &self,
        (source, checked): (&Source, &Checked),
        Requirement { require, wanted, skips_rejected }: Requirement<'_>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<Option<Accepted>> {
        let messages = match require {
            Require::WellTyped => self.invocation(source, driver).messages(checked),
            Require::SimplyTyped => [&checked.type_errors[..], &checked.warnings].concat(),
        };
        let may_help = Exit::of(&messages).is_some() && (skips_rejected || !wanted.is_empty());
        let accepted = may_help.then(|| AcceptedPart::of(checked, require));
        let Some(accepted) = accepted.flatten() else {
            return console.report(Some(source), &messages).map(|()| None);
        };
        let objections =
            wanted.iter().map(|&it| accepted.objections(it, driver)).find(|it| !it.is_empty());
        if skips_rejected {
            console
                .report(Some(source), objections.as_ref().unwrap_or(&accepted.checked.warnings))?;
            console.report(None, accepted.omissions().filter(|_| wanted.is_empty()).as_slice())?;
            let omitted = accepted.omitted_definitions().map(str::to_owned).collect();
            return Ok(Some(Accepted { module: accepted.checked.module, omitted }));
        }
        let outcome = console.report(Some(source), &messages);
        if objections.is_none() && wanted.iter().all(|&it| accepted.has(it)) {
            let hint = Diagnostic::warning(
                Code::Usage,
                "what was asked about depends on nothing that is rejected",
            );
            _ = console.report(None, &[hint.with_help("`--skip-rejected` leaves the rest out")]);
        }
        outcome.map(|()| None)
    }

    /// Loads the imports of `file`, checks it, and returns its text and its program.
    pub fn load<'a>(
        &self,
        file: Input,
        requirement: impl Into<Requirement<'a>>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Source, Module)> {
        let source = file.open(&driver.limits, console)?;
        let Accepted { module, .. } = self.accept(&source, requirement, driver, console)?;
        Ok((source, module))
    }

    /// Opens `file`, and the program of `--with` if there is one.
    pub fn open_with(
        &self,
        file: &Path,
        with: Option<&Path>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Ledger, Input, Option<Input>)> {
        if files::is_standard(file) && with.is_some_and(files::is_standard) {
            return Err(console.fail(usage("only one program can come from standard input")));
        }
        // `--from` applies to the second program only if that program names no calculus itself.
        let requests = [
            self.request(),
            Request { calculi: Vec::from_iter(self.from.clone()), ..Request::default() },
        ];
        let paths = [file].into_iter().chain(with);
        let (ledger, mut programs) = Ledger::open_each(paths.zip(&requests), driver, console)?;
        Ok((ledger, programs.remove(0), programs.pop()))
    }

    /// Loads the program of `--with`. `--observer` applies to it if its calculus has an observer,
    /// and `--from` if it names no calculus.
    pub fn load_other(
        &self,
        file: Input,
        requirement: Requirement<'_>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Source, Module)> {
        let source = file.open(&driver.limits, console)?;
        let mut input = self.clone();
        if driver.calculus_of(&source, &Default::default()).is_ok() {
            input.from = None;
        }
        let dialect = driver.calculus_of(&source, &input.read_options());
        if dialect.is_ok_and(|dialect| dialect.observer == ObserverUse::Absent) {
            input.observer = None;
        }
        let Accepted { module, .. } = input.accept(&source, requirement, driver, console)?;
        Ok((source, module))
    }

    pub fn invocation<'a>(&'a self, source: &'a Source, driver: &'a Driver) -> Invocation<'a> {
        Invocation { source, input: self, driver }
    }
}
