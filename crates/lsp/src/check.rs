//! Checks the text of one document, with the calculus files that it needs.

use std::path::PathBuf;

use sealc_driver::{
    Checked, Driver, Error, RULES_EXTENSION, calculus_names, is_rules, read_options,
};
use sealc_ir::{Code, Diagnostic, Limit};
use sealc_loader::{Finder, Home, Loader, Purpose, Request};
use sealc_syntax::Source;

/// What a document turned out to be.
pub(super) enum Verdict {
    /// A program of a known calculus, with the driver that knows that calculus.
    Program(Box<(Checked, Driver)>),
    /// A sound calculus file.
    Calculus,
    /// A faulty calculus file, or a program that cannot be checked at all.
    Failed(Error),
}

/// The outcome of a check.
pub(super) struct Check {
    pub verdict: Verdict,
    /// The warnings about the calculus files, which have no place in a text.
    pub warnings: Vec<Diagnostic>,
    /// The path of each calculus file that was read, or that would have been if it were there.
    pub calculus_files: Vec<PathBuf>,
}

impl Check {
    /// The outcome for a text that cannot be checked, because of `error`.
    pub fn failed(error: impl Into<Error>) -> Check {
        Check {
            verdict: Verdict::Failed(error.into()),
            warnings: Vec::new(),
            calculus_files: Vec::new(),
        }
    }
}

/// The text of a document, with what the editor says of it.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub source: &'a Source,
    pub home: Home<'a>,
    /// The editor's name for the language of the document.
    pub language: &'a str,
}

impl Subject<'_> {
    /// Whether it is a calculus file, by its extension or else by its language.
    pub fn is_rules(self) -> bool {
        is_rules(self.source, None) || self.language == RULES_EXTENSION
    }

    /// Checks it. The calculus of a program is that of its `calculus` line, else of its extension,
    /// else of its language.
    pub fn check(self, loader: &Loader<'_>, base: &Driver) -> Check {
        let most = base.limits.file_size;
        if self.source.text().len() as u64 > most {
            return Check::failed(Limit::FileSize(most));
        }
        let mut finder = match Finder::new(base, loader) {
            Ok(finder) => finder,
            Err(error) => return Check::failed(error),
        };
        let mut calculus_files = Vec::new();
        let mut find = |from: Option<&str>| {
            let request = Request { from: from.map(str::to_owned), ..Request::default() };
            let found = finder.find(Some(self.source), self.home, &request);
            calculus_files.extend_from_slice(&found.paths);
            found
        };
        let mut from = self.is_rules().then_some(RULES_EXTENSION);
        let mut found = find(from);
        if from.is_none()
            && found.driver.as_ref().is_ok_and(|driver| self.names_no_calculus(driver))
        {
            from = Some(self.language);
            found = find(from);
        }
        let verdict = found.driver.and_then(|driver| self.verdict(from, driver));
        let verdict = verdict.unwrap_or_else(Verdict::Failed);
        Check { verdict, warnings: found.warnings, calculus_files }
    }

    /// Whether it has no `calculus` line, and an extension that means nothing to `driver`.
    fn names_no_calculus(self, driver: &Driver) -> bool {
        let own = driver.calculus_of(self.source, &Default::default());
        own.is_err_and(|error| error.diagnostics()[0].span().is_none())
    }

    fn verdict(self, from: Option<&str>, driver: Driver) -> Result<Verdict, Error> {
        if self.is_rules() {
            return Ok(Verdict::Calculus);
        }
        if let Some(Err(_)) = from.map(|language| driver.calculus(language)) {
            let unknown = driver.calculus(&calculus_names(self.source)[0]).err();
            let error = Diagnostic::error(
                Code::UnknownCalculus,
                "cannot tell the calculus of this document",
            )
            .with_help("start it with a `calculus` line, or use the calculus as its extension")
            .with_help(unknown.and_then(|it| it.help).unwrap_or_default());
            return Err(error.into());
        }
        let checked = driver.read(self.source, &read_options(from.map(str::to_owned), None))?;
        Ok(Verdict::Program(Box::new((checked, driver))))
    }

    /// The text of a calculus file in the standard layout, if it parses.
    pub fn formatted_rules(self, loader: &Loader<'_>, base: &Driver) -> Option<String> {
        let from = Some(RULES_EXTENSION.to_owned());
        let request = Request { from, purpose: Purpose::Format, ..Request::default() };
        let found = Finder::new(base, loader).ok()?.find(Some(self.source), self.home, &request);
        found.driver.ok()?.format_rules(self.source).ok()
    }
}
