//! How a command starts: it reads its inputs and their calculi, and enters all of them in a ledger.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use sealc_driver::{Driver, RULES_EXTENSION};
use sealc_grammar::is_name;
use sealc_ir::Dialect;
use sealc_loader::{CalculusFinder, Loader, Request, SearchBase};

use super::{FileUse, Input, Ledger, is_stream, name, search_base};
use crate::{Console, Run};

impl Ledger {
    /// Reads the inputs at `paths`, and starts a ledger that knows them, all that they import, and
    /// the calculus files that they and the `request` name.
    ///
    /// It fails if standard output or standard error is redirected to one of those files.
    pub fn open<'p>(
        paths: impl IntoIterator<Item = &'p Path>,
        request: &'p Request,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Ledger, Vec<Input>)> {
        Ledger::open_each(paths.into_iter().map(|path| (path, request)), driver, console)
    }

    /// Starts a ledger as [`Ledger::open`] does, but with a separate request for each input.
    pub fn open_each<'p>(
        inputs: impl IntoIterator<Item = (&'p Path, &'p Request)>,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Ledger, Vec<Input>)> {
        let inputs = Vec::from_iter(inputs);
        refuse_streams(inputs.iter().map(|&(path, _)| path), driver, console)?;
        let loader = Loader::new(&driver.limits);
        let mut finder =
            CalculusFinder::new(driver, &loader).map_err(|error| console.fail(error))?;
        let read = |input| Input::read(input, &mut finder, &driver.limits);
        let inputs = Vec::from_iter(inputs.into_iter().map(read));
        let texts =
            inputs.iter().filter_map(|it| Some((it.text.as_ref().ok()?, search_base(&it.path))));
        let imports = loader.transitive_imports(texts);

        let calculi = BTreeSet::from_iter(inputs.iter().flat_map(|input| &input.calculi.paths));
        let read = (inputs.iter().map(|input| (FileUse::Input, &input.path)))
            .chain(imports.iter().map(|path| (FileUse::Import, path)))
            .chain(
                calculi.into_iter().filter(|it| it.exists()).map(|path| (FileUse::Calculus, path)),
            );
        Ok((Ledger::reading(read, console)?, inputs))
    }

    /// Starts the ledger of a command that has one input, and returns that input too.
    pub fn open_one(
        path: &Path,
        request: &Request,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Ledger, Input)> {
        let (ledger, mut inputs) = Ledger::open([path], request, driver, console)?;
        Ok((ledger, inputs.remove(0)))
    }

    /// Fails if standard output or standard error is redirected to one of `inputs`, which a command
    /// with no other output will read later.
    pub fn protect(inputs: &[PathBuf], console: &mut Console) -> Run {
        Ledger::reading(inputs.iter().map(|path| (FileUse::Input, path)), console).map(drop)
    }

    /// Starts the ledger of a command that has no input, and returns a driver that knows the
    /// calculi of `request`. Their files are looked for in the current directory.
    pub fn open_here(
        request: &Request,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Ledger, Driver)> {
        refuse_streams([].into_iter(), driver, console)?;
        let loader = Loader::new(&driver.limits);
        let mut finder =
            CalculusFinder::new(driver, &loader).map_err(|error| console.fail(error))?;
        let found = finder.find(None, SearchBase::CurrentDirectory, request);
        let read =
            found.paths.iter().filter(|it| it.exists()).map(|path| (FileUse::Calculus, path));
        let ledger = Ledger::reading(read, console)?;
        console.report(None, &found.warnings)?;
        Ok((ledger, found.driver.map_err(|error| console.fail(error))?))
    }

    /// Starts the ledger of a command about one calculus. `argument` is its name or the path of its
    /// file. Also returns the calculus, and a driver that knows it.
    pub fn open_calculus(
        argument: &Path,
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Ledger, Driver, &'static Dialect)> {
        let request = |from: &str| Request { from: Some(from.to_owned()), ..Request::default() };
        if let Some(name) = argument.to_str().filter(|it| is_name(it)) {
            let (ledger, driver) = Ledger::open_here(&request(name), driver, console)?;
            let dialect = driver.calculus(name).map_err(|error| console.fail(error))?;
            return Ok((ledger, driver, dialect));
        }
        let (ledger, input) =
            Ledger::open_one(argument, &request(RULES_EXTENSION), driver, console)?;
        let driver = input.driver(driver, console)?;
        let file = input.text.map_err(|error| console.fail(error))?;
        console.warn_of_encoding(&file);
        let dialect = driver.defined_by(&file).map_err(|error| console.fail(error))?;
        Ok((ledger, driver, dialect))
    }
}

/// Fails if the command is confined, and one of its `inputs` or of the paths of `--load` is
/// standard input, a pipe or a device. Reading one might never end.
fn refuse_streams<'p>(
    inputs: impl Iterator<Item = &'p Path>,
    driver: &Driver,
    console: &mut Console,
) -> Run {
    let Some(confinement) = console.confinement.clone() else { return Ok(()) };
    let mut paths = inputs.map(PathBuf::from).chain(driver.search.loads.iter().cloned());
    paths.find(|path| is_stream(path)).map_or(Ok(()), |path| {
        let why = format!("an expectation reads only regular files, and {} is none", name(&path));
        Err(console.fail(confinement.refuse(why)))
    })
}
