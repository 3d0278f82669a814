//! Imports. The source has followed them already, and their declarations are read where they stand.

use sealc_ir::{Code, Diagnostic, Span};
use sealc_syntax::ast::Name;

use crate::declarations::misplaced;
use crate::{Elaborate, Elaborator};

impl Elaborator<'_> {
    /// Requires that the import of the quoted `path` was followed.
    pub(crate) fn import(&mut self, keyword: Span, path: Span) -> Elaborate<()> {
        let failure = match self.files.outcome(path) {
            Some(Ok(_)) => return Ok(()),
            Some(Err(error)) => error.clone().into(),
            // Each `type`, `assume` and `def` binds a variable.
None if self.files.imported().is_empty() && self.module.vars().len() == 0 => Diagnostic::error(
                Code::Import,
                format!("the file {} is not supplied", &self.files.text()[path.range()]),
            )
            .with_label(path, "imported here")
            .with_help(
                "the library reads no file itself: give it the imports by `Source::with_imports`",
            )
            .into(),
            None => misplaced(keyword, "`import` comes before the first `type`, `assume` or `def`"),
        };
        self.lacks_import = true;
        Err(failure)
    }

    /// Requires that the `calculus` line of an imported file names the importer's.
    pub(crate) fn imported_calculus(&self, name: Name) -> Elaborate<()> {
        let (ours, theirs) = (self.reader.dialect.name, &self.parser.names[name.symbol]);
        if ours == theirs {
            return Ok(());
        }
        let error = Diagnostic::error(
            Code::Import,
            format!("this file is {theirs}, but a program of {ours} imports it"),
        );
        Err(error
            .with_label(name.span, "its calculus")
            .with_help("a file without a `calculus` line is read in its importer's")
            .into())
    }
}
