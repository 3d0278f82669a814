//! From a path to a program that is fit for a command, with every error shown on the way.

pub(super) use sealc_driver::Require;
use sealc_driver::{Checked, Driver, Remainder, Wanted};
use sealc_ir::{Code, Diagnostic, Module};
use sealc_syntax::Source;

use super::files::Input;
use super::hints::Reading;
use super::options::InputOptions;
use super::{Console, Exit, Run};

#[derive(clap::Args, Clone, Copy)]
pub(super) struct PartOptions {
    /// Leave out the rejected declarations, and those that depend on them
    #[arg(long)]
    pub skip_rejected: bool,
}

impl PartOptions {
    /// What it takes to ask about `wanted`, of a program that keeps the `require`d rules.
    pub fn asking<'a>(self, require: Require, wanted: &'a [Wanted<'a>]) -> Need<'a> {
        Need { require, wanted, skips_rejected: self.skip_rejected }
    }
}

/// How much of a program must be accepted, and by which rules.
#[derive(Clone, Copy)]
pub(super) struct Need<'a> {
    require: Require,
    /// What the command asks about. If nothing, it needs all of the program.
    wanted: &'a [Wanted<'a>],
    skips_rejected: bool,
}

impl From<Require> for Need<'_> {
    fn from(require: Require) -> Self {
        Need { require, wanted: &[], skips_rejected: false }
    }
}

/// The part of a program that a command works on.
pub(super) struct Accepted {
    pub module: Module,
    /// The names of the definitions that `--skip-rejected` has left out.
    pub omitted: Vec<String>,
}

impl InputOptions {
    /// Reads and checks `source`. Shows its warnings, and its errors if it falls short of the `need`.
    pub fn accept<'a>(
        &self,
        source: &Source,
        need: impl Into<Need<'a>>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<Accepted> {
        let need = need.into();
        let checked = driver
            .read_for(need.require, source, &self.read_options())
            .map_err(|error| console.fail_in(source, error))?;
        let part = self.judge((source, &checked), need, driver, console)?;
        Ok(part.unwrap_or(Accepted { module: checked.module, omitted: Vec::new() }))
    }

    /// The same for a program that was read. Gives the part that takes its place, if one does.
    pub fn judge(
        &self,
        (source, checked): (&Source, &Checked),
        Need { require, wanted, skips_rejected }: Need<'_>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<Option<Accepted>> {
        let messages = match require {
            Require::WellTyped => self.reading(source, driver).messages(checked),
            Require::SimplyTyped => [&checked.type_errors[..], &checked.warnings].concat(),
        };
        let may_help = Exit::of(&messages).is_some() && (skips_rejected || !wanted.is_empty());
        let remainder = may_help
            .then(|| Remainder::of((source, checked), (require, &self.read_options()), driver));
        let Some(remainder) = remainder.flatten() else {
            return console.report(Some(source), &messages).map(|()| None);
        };
        let objections =
            wanted.iter().map(|&it| remainder.objections(it)).find(|it| !it.is_empty());
        if skips_rejected {
            console
                .report(Some(source), objections.as_ref().unwrap_or(&remainder.checked.warnings))?;
            console.report(None, remainder.omissions().filter(|_| wanted.is_empty()).as_slice())?;
            let omitted = remainder.omitted_definitions().map(str::to_owned).collect();
            return Ok(Some(Accepted { module: remainder.checked.module, omitted }));
        }
        let outcome = console.report(Some(source), &messages);
        if objections.is_none() && wanted.iter().all(|&it| remainder.has(it)) {
            let hint = Diagnostic::warning(
                Code::Usage,
                "what was asked about depends on nothing that is rejected",
            );
            _ = console.report(None, &[hint.with_help("`--skip-rejected` leaves the rest out")]);
        }
        outcome.map(|()| None)
    }

    /// The checked program of `file`, with its text.
    pub fn load<'a>(
        &self,
        file: Input,
        need: impl Into<Need<'a>>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Source, Module)> {
        let source = file.open(&driver.limits, console)?;
        let Accepted { module, .. } = self.accept(&source, need, driver, console)?;
        Ok((source, module))
    }

    pub fn reading<'a>(&'a self, source: &'a Source, driver: &'a Driver) -> Reading<'a> {
        Reading { source, input: self, driver }
    }
}
