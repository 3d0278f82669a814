//! Diagnostics as text for people, drawn by miette.

mod excerpt;

use std::fmt::{self, Display, Write};

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, SourceCode};
use sealc_ir::{Diagnostic, Severity};
use sealc_print::clean;
use sealc_syntax::Source;

use excerpt::{Excerpt, excerpts};

/// Draws diagnostics.
#[derive(Clone, Copy, Debug)]
pub struct Renderer {
    /// Whether the output uses terminal colours.
    pub has_colour: bool,
    /// The most diagnostics that are shown for one file. The rest are only counted.
    pub max_shown: usize,
}

impl Default for Renderer {
    fn default() -> Self {
        Renderer { has_colour: false, max_shown: 20 }
    }
}

impl Renderer {
    /// Draws `diagnostics`, with excerpts of `source`.
    pub fn all(&self, source: Option<&Source>, diagnostics: &[Diagnostic]) -> String {
        let (shown, rest) = diagnostics.split_at(self.max_shown.min(diagnostics.len()));
        let mut text = shown
            .iter()
            .map(|diagnostic| self.one(source, diagnostic))
            .collect::<Vec<_>>()
            .join("\n");
        if !rest.is_empty() {
            let kind = if rest.iter().any(Diagnostic::is_error) { "errors" } else { "warnings" };
            let (more, all) = (rest.len(), diagnostics.len());
            _ = writeln!(
                text,
                "\n… and {more} more {kind}, of {all} in all; `--max-errors` shows more"
            );
        }
        text
    }

    fn one(&self, source: Option<&Source>, diagnostic: &Diagnostic) -> String {
        // The labels in each file have an excerpt of their own, and the help comes after the last.
        let mut excerpts =
            source.map_or(Vec::new(), |source| excerpts(source, &diagnostic.labels)).into_iter();
        let first = excerpts.next();
        let mut text =
            self.draw(&Report { diagnostic, excerpt: first, has_help: excerpts.len() == 0 });
        while let Some(excerpt) = excerpts.next() {
            let more = self.draw(&Report {
                diagnostic,
                excerpt: Some(excerpt),
                has_help: excerpts.len() == 0,
            });
            text.extend(more.split_inclusive('\n').skip_while(|line| !line.contains('╭')));
        }
        text
    }

    fn draw(&self, report: &Report<'_>) -> String {
        let theme = if self.has_colour {
            GraphicalTheme::unicode()
        } else {
            GraphicalTheme::unicode_nocolor()
        };
        let handler =
            GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false);
        let mut text = String::new();
        if handler.render_report(&mut text, report).is_err() {
            return format!("{}\n", clean(&report.diagnostic.message));
        }
        // miette leaves a blank line between the code and the message.
        text.replacen("\n\n", "\n", 1)
    }
}

#[derive(Debug)]
struct Report<'a> {
    diagnostic: &'a Diagnostic,
    excerpt: Option<Excerpt>,
    has_help: bool,
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&clean(&self.diagnostic.message))
    }
}

impl std::error::Error for Report<'_> {}

impl miette::Diagnostic for Report<'_> {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        let severity = if self.diagnostic.is_error() { "error" } else { "warning" };
        Some(Box::new(format!("{severity}[{}]", self.diagnostic.code.name())))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.diagnostic.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
        })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        let lines: Vec<_> =
            self.diagnostic.help.as_ref().filter(|_| self.has_help)?.lines().map(clean).collect();
        Some(Box::new(lines.join("\n")))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.excerpt.as_ref()?.labels()))
    }
}
