//! An open document, with what checking it found.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gen_lsp_types as lsp;
use rustc_hash::FxHashMap;
use sealc_driver::{Checked, Driver, Fix, self_contained_diagnostics};
use sealc_editor::Index;
use sealc_grammar::{TokenClass, highlight};
use sealc_ir::{Code, Diagnostic, Module, Span};
use sealc_loader::{Loaded, Loader, real_path};
use sealc_syntax::{Files, Source, declared_calculus};

use super::address::{Address, uri_of};
use super::check::{Check, DocumentInput, Verdict};
use super::client::Client;
use super::message::to_lsp;
use super::positions::{self, Positions};
use super::sync::Buffer;

/// The most diagnostics of one document that are sent to the editor.
const MAX_DIAGNOSTICS: usize = 1000;

pub(super) struct Document {
    pub buffer: Buffer,
    /// The real path of the document's file, unless it has no file.
    pub real_path: Option<PathBuf>,
    /// The path of each file that the document imports, directly or not, even if it is unreadable.
    pub imports: Vec<PathBuf>,
    source: Source,
    /// The document itself and each file that it imports, by the offset of its text in `source`.
    files: FxHashMap<u32, File>,
    pub check: Check,
    /// The calculus file whose error stopped the check, if it is not the document itself.
    faulty_calculus: Option<File>,
    syntax: OnceCell<Syntax>,
}

/// An open document that has been read as a program, with or without errors.
pub struct Program<'a> {
    /// The document's own text, with `\n` for every line end.
    pub text: &'a str,
    /// The result of checking it.
    pub checked: &'a Checked,
    /// The driver that knows its calculus.
    pub driver: &'a Driver,
}

/// The URI and the table of positions of one file, which turn a span into a location.
struct File {
    uri: lsp::Uri,
    positions: Positions,
}

impl File {
    /// Converts `span`, which points into the file's own `text`, to a range.
    fn range(&self, text: &str, span: Span) -> lsp::Range {
        lsp::Range::new(self.positions.of(text, span.start), self.positions.of(text, span.end))
    }
}

/// The tokens and the names of a document, which are known even if it does not parse. They are
/// computed on the first request, since publishing diagnostics does not need them.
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
        let (search_base, own_path) = (address.search_base(), address.path().map(real_path));
        let source = Source::new(address.name(), buffer.text.as_deref().unwrap_or_default());
        let Loaded { source, imports } = loader.load(source, |_| search_base);
        let check = match buffer.text {
            Some(_) => DocumentInput { source: &source, search_base, language: &buffer.language }
                .check(loader, driver),
            None => Check::failed(lost_track()),
        };
        let uri = |path: &Path| {
            let path = real_path(path);
            open.get(&*path).map_or_else(|| uri_of(&path), |&uri| uri.clone())
        };
        let faulty_calculus = match &check.verdict {
            Verdict::Failed(error) => error.calculus_file().filter(|it| it.name() != source.name()),
            _ => None,
        };
        let faulty_calculus = faulty_calculus.and_then(|file| {
            let path =
                check.calculus_files.iter().find(|it| it.to_string_lossy() == file.name())?;
            Some(File { uri: uri(path), positions: Positions::new(file.text()) })
        });
        let imported = Files(&source).imported().iter();
        let imported = imported.map(|(start, file)| (*start, file, uri(&imports[file.name()])));
        let files = imported
            .chain([(0, &source, buffer.uri.clone())])
            .map(|(start, file, uri)| (start, File { uri, positions: Positions::new(file.text()) }))
            .collect();
        let (imports, syntax) = (imports.into_values().collect(), OnceCell::new());
        Document {
            buffer,
            real_path: own_path,
            imports,
            source,
            files,
            check,
            faulty_calculus,
            syntax,
        }
    }

    /// Returns the document as a program, or `None` if it could not be read as one.
    pub fn program(&self) -> Option<Program<'_>> {
        let Verdict::Program(program) = &self.check.verdict else { return None };
        Some(Program { text: self.source.text(), checked: &program.0, driver: &program.1 })
    }

    /// Returns the declarations that are simply typed.
    pub fn module(&self) -> Option<&Module> {
        Some(&self.program()?.checked.module)
    }

    /// Returns the texts of the document and of the files that it imports.
    pub fn files(&self) -> Files<'_> {
        Files(&self.source)
    }

    /// Returns the formatted text, if the document parses.
    pub fn formatted(&self, loader: &Loader<'_>, driver: &Driver) -> Option<String> {
        let (address, language) = (Address::of(&self.buffer.uri), &*self.buffer.language);
        match (DocumentInput { source: &self.source, search_base: address.search_base(), language })
        {
            input if input.is_rules() => input.formatted_rules(loader, driver),
            _ => driver.format_program(self.whole_text(), self.module()?.dialect()).ok(),
        }
    }

    /// Returns the fixes for the `wanted` errors, each with the errors that it removes.
    pub fn fixes(&self, wanted: impl Fn(&Diagnostic) -> bool) -> Vec<(Vec<Diagnostic>, Fix)> {
        let Some(Program { checked, driver, .. }) = self.program() else { return Vec::new() };
        let mut fixes = driver.fixes((&self.source, checked), &wanted);
        fixes.extend(driver.rewriting_fixes((&self.source, checked), wanted));
        fixes
    }

    pub fn syntax(&self) -> Option<&Syntax> {
        let (text, dialect) = (self.source.text(), self.module()?.dialect());
        let read = || Syntax {
            tokens: highlight(text, dialect),
            index: Index::of_files(Files(&self.source), dialect),
        };
        Some(self.syntax.get_or_init(read))
    }

    /// Returns the document's own text, with `\n` for every line end.
    pub fn whole_text(&self) -> &str {
        self.source.text()
    }

    pub fn text(&self, span: Span) -> &str {
        &Files(&self.source).text()[span.range()]
    }

    /// Whether `span` lies in the document itself, and not in a file that it imports.
    pub fn is_own_span(&self, span: Span) -> bool {
        Files(&self.source).at(span.start).0 == 0
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        let (start, file) = Files(&self.source).at(span.start);
        let within = Span { start: span.start - start, end: span.end.saturating_sub(start) };
        self.files[&start].range(file.text(), within)
    }

    pub fn location(&self, span: Span) -> lsp::Location {
        let (start, _) = Files(&self.source).at(span.start);
        lsp::Location::new(self.files[&start].uri.clone(), self.range(span))
    }

    /// Returns the token that covers `position`, or else the token that ends there. A comment does
    /// not count.
    pub fn token_at(&self, position: lsp::Position) -> Option<Span> {
        let offset = positions::offset(self.source.text(), position) as u32;
        let tokens = &self.syntax()?.tokens;
        let &(span, class) = tokens[..tokens.partition_point(|it| it.0.start <= offset)].last()?;
        (offset <= span.end && class != TokenClass::Comment).then_some(span)
    }

    /// Returns where the name at `position` is declared, or the file that an import there refers
    /// to.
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

    /// Returns the diagnostics to show in the document, and those to show in other files by URI.
    ///
    /// An error in an imported file is also shown at the `import` line that leads to it. An error
    /// in a calculus file is also shown at the document's `calculus` line.
    pub fn diagnostics(
        &self,
        client: &Client,
    ) -> (Vec<lsp::Diagnostic>, Vec<(lsp::Uri, lsp::Diagnostic)>) {
        let (mut own, mut in_imports) = (Vec::new(), Vec::new());
        let mut all = match (&self.check.verdict, &self.faulty_calculus) {
            (Verdict::Program(program), _) => {
                [program.0.errors(), program.0.warnings.clone()].concat()
            }
            (Verdict::Calculus, _) => Vec::new(),
            (Verdict::Failed(error), None) => error.diagnostics().to_vec(),
            (Verdict::Failed(error), Some(file)) => {
                let text = error.calculus_file().map_or("", Source::text);
                let locate = |span| lsp::Location::new(file.uri.clone(), file.range(text, span));
                let line = declared_calculus(self.whole_text()).map(|(_, span)| span);
                let range = self.range(line.unwrap_or_default());
                for (fault, in_words) in
                    error.diagnostics().iter().zip(self_contained_diagnostics(error))
                {
                    let there = to_lsp(fault, &locate, client);
                    let message = to_lsp(&in_words, &locate, client).message;
                    own.push(lsp::Diagnostic { range, message, ..there.clone() });
                    in_imports.push((file.uri.clone(), there));
                }
                Vec::new()
            }
        };
        all.extend_from_slice(&self.check.warnings);
        for diagnostic in all.iter().take(MAX_DIAGNOSTICS) {
            let span = diagnostic.span().unwrap_or_default();
            if self.is_own_span(span) {
                own.push(self.diagnostic(diagnostic, client));
                continue;
            }
            own.extend(diagnostic.is_error().then(|| self.at_import(diagnostic, span, client)));
            in_imports.push((self.location(span).uri, self.diagnostic(diagnostic, client)));
        }
        (own, in_imports)
    }

    /// Moves `error` from `span` in an imported file to the document's `import` line that leads
    /// there.
    fn at_import(&self, error: &Diagnostic, span: Span, client: &Client) -> lsp::Diagnostic {
        let earlier = Files(&self.source)
            .parts()
            .into_iter()
            .take_while(|it| !(it.start..=it.end).contains(&span.start));
        let end = earlier.filter(|&part| self.is_own_span(part)).last().unwrap_or_default().end;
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
        to_lsp(diagnostic, &|span| self.location(span), client)
    }
}

fn lost_track() -> Diagnostic {
    Diagnostic::warning(Code::Io, "a change could not be followed, so this text is not checked")
        .with_help("save the document, or open it again")
}
