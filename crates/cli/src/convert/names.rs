//! Checks that the calculi and passes in the flags of `convert` exist.

use std::path::PathBuf;

use sealc_driver::Driver;
use sealc_ir::Diagnostic;
use sealc_loader::{CalculusFinder, Loader, Request};

use super::Arguments;
use crate::export::suggest_export;
use crate::files;

impl Arguments {
    /// Returns the request for the calculi and passes that the flags name.
    pub(super) fn request(&self) -> Request {
        let passes = self.passes.iter().chain(self.dumps.named_passes()).cloned().collect();
        Request { calculi: Vec::from_iter(self.to.clone()), passes, ..self.input.request() }
    }

    /// Fails if a flag names a calculus or a pass that `driver` does not know.
    pub(super) fn check_names(&self, driver: &Driver) -> Result<(), Diagnostic> {
        if let Some(name) = &self.to {
            let input = (&*self.files[0], &self.input);
            driver.calculus(name).map_err(|it| suggest_export(it, name, input, driver))?;
        }
        self.input.from.iter().try_for_each(|name| driver.calculus(name).map(drop))?;
        let mut passes = self.passes.iter().chain(self.dumps.named_passes());
        passes.try_for_each(|name| driver.pass(name).map(drop))
    }

    /// Fails, before any input is read, if a flag names an unknown calculus or pass.
    ///
    /// If a calculus file might define the name, the check is left to each job, which has loaded
    /// the files for its own input.
    pub(super) fn check_names_early(
        &self,
        request: &Request,
        driver: &Driver,
    ) -> Result<(), Diagnostic> {
        if !driver.search.loads.is_empty() || self.check_names(driver).is_ok() {
            return Ok(());
        }
        let loader = Loader::new(&driver.limits);
        let mut finder = CalculusFinder::new(driver, &loader)?;
        let mut find = |file: &PathBuf| finder.find(None, files::search_base(file), request);
        if self.files.iter().any(|file| find(file).paths.iter().any(|path| path.exists())) {
            return Ok(());
        }
        find(&self.files[0]).driver.map_or(Ok(()), |driver| self.check_names(&driver))
    }
}
