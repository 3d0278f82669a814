//! Checks the text of one document, with the calculus files that it needs.

use std::path::PathBuf;

use sealc_driver::{
    Checked, Driver, Error, RULES_EXTENSION, calculus_names, is_rules, read_options,
};
use sealc_ir::{Code, Diagnostic, Limit};
use sealc_loader::{CalculusFinder, Loader, Purpose, Request, SearchBase};
use sealc_syntax::Source;

/// What a document turned out to be.
pub(super) enum Verdict {
    /// A program of a known calculus, with the driver that knows that calculus.
    Program(Box<(Checked, Driver)>),
    /// A calculus file without errors.
    Calculus,
    /// A faulty calculus file, or a program that cannot be checked at all.
    Failed(Error),
}

/// The outcome of checking one document.
pub(super) struct Check {
    pub verdict: Verdict,
    /// The warnings about the calculus files. They have no spans.
    pub warnings: Vec<Diagnostic>,
    /// Each path where a calculus file was read or looked for.
    pub calculus_files: Vec<PathBuf>,
}

impl Check {
    /// Returns the outcome for a text that `error` keeps from being checked.
    pub fn failed(error: impl Into<Error>) -> Check {
        Check {
            verdict: Verdict::Failed(error.into()),
            warnings: Vec::new(),
            calculus_files: Vec::new(),
        }
    }
}

/// A document that is to be checked: its text, its folder and its language.
#[derive(Clone, Copy)]
pub(super) struct DocumentInput<'a> {
    pub source: &'a Source,
    pub search_base: SearchBase<'a>,
    /// The editor's name for the language of the document.
    pub language: &'a str,
}

impl DocumentInput<'_> {
    /// Whether the document is a calculus file, by its extension or its language.
    pub fn is_rules(self) -> bool {
        is_rules(self.source, None) || self.language == RULES_EXTENSION
    }

    /// Checks the document. A program takes its calculus from its `calculus` line, or else from its
    /// extension, or else from the editor's name for its language.
    pub fn check(self, loader: &Loader<'_>, base: &Driver) -> Check {
        let most = base.limits.file_size;
        if self.source.text().len() as u64 > most {
            return Check::failed(Limit::FileSize(most));
        }
        let mut finder = match CalculusFinder::new(base, loader) {
            Ok(finder) => finder,
            Err(error) => return Check::failed(error),
        };
        let mut calculus_files = Vec::new();
        let mut find = |from: Option<&str>| {
            let request = Request { from: from.map(str::to_owned), ..Request::default() };
            let found = finder.find(Some(self.source), self.search_base, &request);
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

    /// Whether the document has neither a `calculus` line nor an extension that `driver` knows.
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
        let options = read_options(from.map(str::to_owned), None);
        let mut checked = driver.read(self.source, &options)?;
        let repairable = driver.repairable((self.source, &options), &checked);
        for (_, error) in &mut checked.flow_errors {
            if let Some(name) = repairable.definition_of(error) {
                let help = format!("`{name}` does not leak, and the quick fix repairs it");
                *error = error.clone().with_help(help);
            }
        }
        Ok(Verdict::Program(Box::new((checked, driver))))
    }

    /// Formats the document as a calculus file, if it parses.
    pub fn formatted_rules(self, loader: &Loader<'_>, base: &Driver) -> Option<String> {
        let from = Some(RULES_EXTENSION.to_owned());
        let request = Request { from, purpose: Purpose::Format, ..Request::default() };
        let found = CalculusFinder::new(base, loader).ok()?.find(
            Some(self.source),
            self.search_base,
            &request,
        );
        found.driver.ok()?.format_rules(self.source).ok()
    }
}
