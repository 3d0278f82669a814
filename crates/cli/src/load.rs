//! From a path to a program that is fit for a command, with every error shown on the way.

use std::path::Path;

use sealc_driver::Driver;
use sealc_ir::Module;
use sealc_syntax::Source;

use super::files::Output;
use super::hints::Reading;
use super::options::InputOptions;
use super::{Console, Run, files};

/// What a command requires of a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Require {
    WellTyped,
    SimplyTyped,
}

impl InputOptions {
    /// The text of the file at `path`. A warning about its encoding is shown.
    pub fn source(path: &Path, driver: &Driver, console: &mut Console) -> Run<Source> {
        let source = files::read(path, &driver.limits).map_err(|error| console.fail(error))?;
        console.warn_of_encoding(&source);
        Ok(source)
    }

    /// The same with its imports, none of which `output` or another of the call may replace.
    pub fn whole_source(
        path: &Path,
        output: Option<&Output>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<Source> {
        let source = files::with_imports(
            InputOptions::source(path, driver, console)?,
            |_| path,
            &driver.limits,
        );
        output
            .map_or(Ok(()), |it| it.ledger.admit(&source))
            .map_err(|error| console.fail(error))?;
        Ok(source)
    }

    /// Reads and checks `source`. Shows its warnings, and its errors if it is less than `require`d.
    pub fn accept(
        &self,
        source: &Source,
        require: Require,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<Module> {
        let checked = driver
            .read(source, &self.read_options())
            .map_err(|error| console.fail_in(source, error))?;
        let messages = match require {
            Require::WellTyped => self.reading(source, driver).messages(&checked),
            Require::SimplyTyped => [&checked.type_errors[..], &checked.warnings].concat(),
        };
        console.report(Some(source), &messages)?;
        Ok(checked.module)
    }

    /// The program in the file at `path`, with its text.
    pub fn load(
        &self,
        (path, output): (&Path, &Output),
        require: Require,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Source, Module)> {
        let source = InputOptions::whole_source(path, Some(output), driver, console)?;
        let module = self.accept(&source, require, driver, console)?;
        Ok((source, module))
    }

    pub fn reading<'a>(&'a self, source: &'a Source, driver: &'a Driver) -> Reading<'a> {
        Reading { source, input: self, driver }
    }
}
