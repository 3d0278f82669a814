//! An open document, with what checking it found.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gen_lsp_types as lsp;
use rustc_hash::FxHashMap;
use sealc_driver::{Checked, Driver, Error, Mend, ReadOptions};
use sealc_editor::Index;
use sealc_grammar::{TokenClass, highlight};
use sealc_ir::{Code, Diagnostic, Limit, Module, Span};
use sealc_loader::{Home, Loaded, Loader, real_path};
use sealc_print::clean;
use sealc_syntax::{Files, Source};

use super::address::{Address, uri_of};
use super::client::Client;
use super::positions::{self, Positions};
use super::sync::Buffer;

/// An editor is sent this many of a document's diagnostics.
const MOST_DIAGNOSTICS: usize = 1000;

pub(super) struct Document {
    pub buffer: Buffer,
    /// The real path of the document's file, unless it has no file.
    pub real_path: Option<PathBuf>,
    /// The path of each file that it imports, directly or not, even one that could not be read.
    pub imports: Vec<PathBuf>,
    source: Source,
    /// The document itself and each file that it imports, by the offset of its text in `source`.
    files: FxHashMap<u32, File>,
    checked: Result<Checked, Error>,
    syntax: OnceCell<Syntax>,
}

/// What it takes to tell the editor of a place in one file.
struct File {
    uri: lsp::Uri,
    positions: Positions,
}

/// What is known of a document however broken it is. Typing alone never needs it.
pub(super) struct Syntax {
    pub tokens: Vec<(Span, TokenClass)>,
    pub index: Index,
}

impl Document {
    /// Checks the text in `buffer`. `open` has the URI of each other open file, by its real path.
    pub fn new(
        buffer: Buffer,
        loader: &Loader<'_>,
        open: &BTreeMap<&Path, &lsp::Uri>,
        driver: &Driver,
    ) -> Document {
        let address = Address::of(&buffer.uri);
        let (home, own_path) = match &address {
            Address::File(path) => (Home::File(path), Some(real_path(path))),
            Address::Other(_) => (Home::Unsaved, None),
        };
        let source = Source::new(address.name(), buffer.text.as_deref().unwrap_or_default());
        let Loaded { source, imports } = loader.load(source, |_| home);
        let checked = match buffer.text {
            Some(_) => check(&source, &buffer.language, driver),
            None => Err(lost_track().into()),
        };
        let imported = Files(&source).imported().iter().map(|(start, file)| {
            let path = real_path(&imports[file.name()]);
            (*start, file, open.get(&*path).map_or_else(|| uri_of(&path), |&uri| uri.clone()))
        });
        let files = imported
            .chain([(0, &source, buffer.uri.clone())])
            .map(|(start, file, uri)| (start, File { uri, positions: Positions::new(file.text()) }))
            .collect();
        let (imports, syntax) = (imports.into_values().collect(), OnceCell::new());
        Document { buffer, real_path: own_path, imports, source, files, checked, syntax }
    }

    /// The declarations that are simply typed, unless not even the calculus is known.
    pub fn module(&self) -> Option<&Module> {
        self.checked.as_ref().ok().map(|checked| &checked.module)
    }

    /// Each error that is `wanted`, with its mend if it has one.
    pub fn mends(
        &self,
        driver: &Driver,
        wanted: impl Fn(&Diagnostic) -> bool,
    ) -> Vec<(Diagnostic, Mend)> {
        self.checked.as_ref().map_or(Vec::new(), |it| driver.mends((&self.source, it), wanted))
    }

    pub fn syntax(&self) -> Option<&Syntax> {
        let (text, dialect) = (self.source.text(), self.module()?.dialect());
        let read = || Syntax {
            tokens: highlight(text, dialect),
            index: Index::of_files(Files(&self.source), dialect),
        };
        Some(self.syntax.get_or_init(read))
    }

    /// The text, with `\n` for every line end.
    pub fn whole_text(&self) -> &str {
        self.source.text()
    }

    pub fn text(&self, span: Span) -> &str {
        &Files(&self.source).text()[span.range()]
    }

    /// Whether `span` lies in the document itself, and not in a file that it imports.
    pub fn holds(&self, span: Span) -> bool {
        Files(&self.source).at(span.start).0 == 0
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        let (start, file) = Files(&self.source).at(span.start);
        let position = |offset: u32| {
            self.files[&start].positions.of(file.text(), offset.saturating_sub(start))
        };
        lsp::Range::new(position(span.start), position(span.end))
    }

    pub fn location(&self, span: Span) -> lsp::Location {
        let (start, _) = Files(&self.source).at(span.start);
        lsp::Location::new(self.files[&start].uri.clone(), self.range(span))
    }

    /// The token that starts at or covers `position`, or else the one that ends there.
    pub fn token_at(&self, position: lsp::Position) -> Option<Span> {
        let offset = positions::offset(self.source.text(), position) as u32;
        let tokens = &self.syntax()?.tokens;
        let &(span, class) = tokens[..tokens.partition_point(|it| it.0.start <= offset)].last()?;
        (offset <= span.end && class != TokenClass::Comment).then_some(span)
    }

    pub fn definition(&self, position: lsp::Position) -> Option<lsp::Location> {
        let (offset, index) =
            (positions::offset(self.source.text(), position) as u32, &self.syntax()?.index);
        if let Some(&Ok(start)) =
            self.token_at(position).and_then(|path| Files(&self.source).outcome(path))
        {
            return Some(self.location(Span { start, end: start }));
        }
        // A cursor between a name and a bracket is on the name.
        let name = index.at(offset).or_else(|| index.at(offset.checked_sub(1)?))?;
        Some(self.location(name.declaration))
    }

    /// The diagnostics of the document itself, and those in its imports with the URI of each. An
    /// error in an imported file also stands at the `import` line that leads to it.
    pub fn diagnostics(
        &self,
        client: &Client,
    ) -> (Vec<lsp::Diagnostic>, Vec<(lsp::Uri, lsp::Diagnostic)>) {
        let all = match &self.checked {
            Ok(checked) => [checked.errors(), checked.warnings.clone()].concat(),
            Err(error) => error.diagnostics().to_vec(),
        };
        let (mut own, mut in_imports) = (Vec::new(), Vec::new());
        for diagnostic in all.iter().take(MOST_DIAGNOSTICS) {
            let span = diagnostic.span().unwrap_or_default();
            if self.holds(span) {
                own.push(self.diagnostic(diagnostic, client));
                continue;
            }
            own.extend(diagnostic.is_error().then(|| self.at_import(diagnostic, span, client)));
            in_imports.push((self.location(span).uri, self.diagnostic(diagnostic, client)));
        }
        (own, in_imports)
    }

    /// `error`, which is at `span` in an imported file, as one of the import that leads there.
    fn at_import(&self, error: &Diagnostic, span: Span, client: &Client) -> lsp::Diagnostic {
        let earlier = Files(&self.source)
            .parts()
            .into_iter()
            .take_while(|it| !(it.start..=it.end).contains(&span.start));
        let end = earlier.filter(|&part| self.holds(part)).last().unwrap_or_default().end;
        let start =
            self.source.text()[..end.saturating_sub(1) as usize].rfind('"').unwrap_or(0) as u32;
        let path = Path::new(self.source.file_at(span.start).name());
        let file = path.file_name().unwrap_or_default().display();
        let mut error = error.clone();
        error.message =
            format!("in {file}, line {}: {error}", self.source.position(span.start).line);
        lsp::Diagnostic {
            range: self.range(Span { start, end }),
            ..self.diagnostic(&error, client)
        }
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic, client: &Client) -> lsp::Diagnostic {
        use lsp::DiagnosticSeverity::{Error, Warning};
        let mut message = clean(&diagnostic.message);
        for advice in diagnostic.help.iter().flat_map(|help| help.lines()) {
            message.extend(["\nhelp: ", &clean(advice)]);
        }
        let remark = |(span, remark): &(Span, String)| {
            lsp::DiagnosticRelatedInformation::new(self.location(*span), clean(remark))
        };
        lsp::Diagnostic {
            range: self.range(diagnostic.span().unwrap_or_default()),
            severity: Some(if diagnostic.is_error() { Error } else { Warning }),
            code: Some(diagnostic.code.name().to_owned().into()),
            code_description: None,
            source: Some("sealc".to_owned()),
            message: message.into(),
            tags: None,
            related_information: client
                .takes_related_information()
                .then(|| diagnostic.labels.iter().map(remark).collect()),
            data: None,
        }
    }
}

fn lost_track() -> Diagnostic {
    Diagnostic::warning(Code::Io, "a change could not be followed, so this text is not checked")
        .with_help("save the document, or open it again")
}

/// Checks `source` in the calculus of its `calculus` line, else its extension, else its `language`.
fn check(source: &Source, language: &str, driver: &Driver) -> Result<Checked, Error> {
    let most = driver.limits.file_size;
    if source.text().len() as u64 > most {
        return Err(Limit::FileSize(most).into());
    }
    let mut options = ReadOptions::default();
    if driver.calculus_of(source, &options).is_err_and(|it| it.diagnostics()[0].span().is_none()) {
        let dialect = driver.registry.calculus(language).map_err(|unknown| {
            Diagnostic::error(Code::UnknownCalculus, "cannot tell the calculus of this document")
                .with_help("start it with a `calculus` line, or use the calculus as its extension")
                .with_help(unknown.help.unwrap_or_default())
        })?;
        options.calculus = Some(dialect.name.to_owned());
    }
    driver.read(source, &options)
}
