//! The prompt's program: declarations from the loaded file and typed ones, read as one text.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use sealc_driver::{Checked, Driver, Error, ReadOptions, usage};
use sealc_editor::{Index, Keyword, NameKind};
use sealc_grammar::canonical_name;
use sealc_ir::{Code, Diagnostic, Dialect, Module, Span};
use sealc_loader::{Loader, SearchBase};
use sealc_syntax::{Files, Source};

use crate::{Console, Run};

/// Whether a declaration comes from the loaded file or was typed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    File,
    Prompt,
}

/// The text of one declaration, with the comments above it.
#[derive(Clone)]
pub(super) struct SourceDecl {
    pub keyword: Keyword,
    pub name: Option<String>,
    pub origin: Origin,
    pub range: Range<usize>,
    source: Rc<Source>,
}

impl SourceDecl {
    /// Splits `source` into its declarations.
    pub fn all(source: Source, origin: Origin, dialect: &'static Dialect) -> Vec<SourceDecl> {
        let (declarations, source) =
            (Index::new(source.text(), dialect).declarations, Rc::new(source));
        let (text, mut start) = (source.text(), 0);
        let decls = declarations.iter().enumerate().map(|(index, declaration)| {
            let is_last = index + 1 == declarations.len();
            let end = if is_last { text.len() } else { declaration.span.end as usize };
            SourceDecl {
                keyword: declaration.keyword,
                name: declaration.name.map(|name| canonical_name(&text[name.range()]).into_owned()),
                origin,
                range: std::mem::replace(&mut start, end)..end,
                source: source.clone(),
            }
        });
        decls.collect()
    }

    pub fn text(&self) -> &str {
        &self.source.text()[self.range.clone()]
    }

    /// Returns the declared name, and whether it names a type. A new declaration replaces an old
    /// one that has the same key.
    pub fn key(&self) -> Option<(&str, bool)> {
        Some((self.name.as_deref()?, self.keyword == Keyword::Type))
    }
}

/// All the declarations of a session, and the result of checking them.
pub(super) struct Program {
    pub decls: Vec<SourceDecl>,
    pub checked: Checked,
    /// The driver that read the program, and so knows its calculus.
    pub driver: Rc<Driver>,
    /// The declarations as one text, with the files that they import.
    whole: Source,
    /// The offset of each declaration in `whole`.
    starts: Vec<usize>,
}

impl Program {
    pub fn read(
        decls: Vec<SourceDecl>,
        options: &ReadOptions,
        driver: &Rc<Driver>,
    ) -> Result<Program, Error> {
        let (mut text, mut starts) = (String::new(), Vec::new());
        for decl in &decls {
            starts.push(text.len());
            // The last declaration of a source may end in a comment, which needs a line break.
            let is_last = decl.range.end == decl.source.text().len();
            text.extend([decl.text(), if is_last { "\n" } else { " " }]);
        }
        // What was typed is read as if from a file in the current directory.
        let search_base = |path: &str| {
            let is_its = |decl: &&SourceDecl| {
                decl.keyword == Keyword::Import && decl.text().contains(&format!("\"{path}\""))
            };
            match decls.iter().find(is_its) {
                Some(line) if line.origin == Origin::File => {
                    SearchBase::File(line.source.name().as_ref())
                }
                _ => SearchBase::CurrentDirectory,
            }
        };
        let whole = Loader::new(&driver.limits).load(Source::new("", text), search_base).source;
        let checked = driver.read(&whole, options)?;
        Ok(Program { checked, driver: driver.clone(), decls, whole, starts })
    }

    pub fn module(&self) -> &Module {
        &self.checked.module
    }

    /// Returns the declarations with `new` added where the grammar allows it. It replaces any
    /// declaration of the same name.
    pub fn with(&self, new: SourceDecl) -> Result<Vec<SourceDecl>, Diagnostic> {
        let mut decls = self.decls.clone();
        let after_last = |keywords: &[Keyword]| {
            self.decls.iter().rposition(|it| keywords.contains(&it.keyword)).map_or(0, |at| at + 1)
        };
        let same_name = decls.iter().position(|old| new.key().is_some() && old.key() == new.key());
        let place = match (new.keyword, same_name) {
            (Keyword::Calculus, _) => {
                decls.retain(|decl| decl.keyword != Keyword::Calculus);
                0
            }
            (Keyword::Import | Keyword::Levels | Keyword::Observer, _) => after_last(&[
                Keyword::Calculus,
                Keyword::Import,
                Keyword::Levels,
                Keyword::Observer,
            ]),
            (_, Some(old)) => return self.with_replaced(old, new),
            (_, None) => decls.len(),
        };
        decls.insert(place, new);
        Ok(decls)
    }

    /// Returns the declarations with `new` in place of the one at index `old`. They are reordered
    /// so that `new` comes after all that it uses, and before all that depends on it.
    fn with_replaced(&self, old: usize, new: SourceDecl) -> Result<Vec<SourceDecl>, Diagnostic> {
        let (count, text) = (self.decls.len(), [self.whole.text(), new.text()].concat());
        let (mut depends, mut last_needed) = (vec![false; count], None);
        depends[old] = true;
        for name in Index::new(&text, self.module().dialect()).occurrences {
            let [user, used] = [name.span, name.declaration].map(|span| {
                self.decl_at(span).filter(|_| span.range().start < self.whole.text().len())
            });
            match (user, used) {
                (Some(user), Some(used)) => depends[user] |= depends[used],
                (None, Some(used)) if used != old && depends[used] => {
                    let [ours, theirs] =
                        [old, used].map(|it| self.decls[it].name.as_deref().unwrap_or("_"));
                    let message = format!("`{ours}` cannot use `{theirs}`, which depends on it");
                    return Err(usage(message).with_help("declarations are not recursive"));
                }
                (None, Some(used)) => last_needed = last_needed.max(Some(used)),
                _ => {}
            }
        }
        let first_user = (old + 1..count).find(|&it| depends[it]).unwrap_or(count);
        let place = last_needed.map_or(first_user, |needed| first_user.max(needed + 1));
        let earlier = |is_dependent: bool| {
            let depends = &depends;
            let indices = (0..place).filter(move |&it| it != old && depends[it] == is_dependent);
            indices.map(|it| self.decls[it].clone())
        };
        let later = self.decls[place..].iter().cloned();
        Ok(earlier(false).chain([new]).chain(earlier(true)).chain(later).collect())
    }

    fn decl_at(&self, span: Span) -> Option<usize> {
        self.starts.partition_point(|&start| start <= span.start as usize).checked_sub(1)
    }

    /// Returns the errors of syntax, scope and simple typing that no later entry can fix.
    ///
    /// Until the first name is declared, it is no error to lack the levels that the calculus needs.
    pub fn type_errors(&self) -> &[Diagnostic] {
        let errors = &self.checked.type_errors[..];
        let awaits_levels = self.decls.iter().all(|decl| decl.name.is_none())
            && errors.iter().all(|error| error.code == Code::LevelOrder);
        if awaits_levels { &[] } else { errors }
    }

    /// Returns an error if an import that `earlier` lacks changes the meaning of a name in this
    /// program. That can happen only to a name that needs no declaration, such as `not`.
    pub fn captured_by_import(&self, earlier: &Program) -> Option<Diagnostic> {
        let (files, known) = (Files(&self.whole), Files(&earlier.whole).imported());
        let known = FxHashSet::from_iter(known.iter().map(|(_, file)| file.name()));
        let index = Index::of_files(files, self.module().dialect());
        index.occurrences.iter().find_map(|name| {
            let (start, file) = files.at(name.declaration.start);
            let is_new = start > 0 && !known.contains(file.name()) && name.kind != NameKind::Level;
            (is_new && files.at(name.span.start).0 == 0).then(|| {
                let (text, file) = (&files.text()[name.span.range()], file.name());
                Diagnostic::error(
                    Code::Import,
                    format!("this import would change what `{text}` means"),
                )
                .with_label(name.span, format!("this would mean the `{text}` of {file}"))
                .with_help("an import goes above every declaration, so it has to come first")
            })
        })
    }

    /// Returns the names of the definitions that break a level condition.
    pub fn rejected(&self) -> FxHashSet<&str> {
        self.checked.flow_errors.iter().map(|&(var, _)| self.module().name(var)).collect()
    }

    /// Shows diagnostics of the whole text, each in the file or the entry that it is about.
    pub fn report(&self, diagnostics: &[Diagnostic], console: &mut Console) -> Run {
        let located: Vec<_> = diagnostics.iter().map(|it| self.locate(it)).collect();
        let groups =
            located.chunk_by(|a, b| a.0.map(std::ptr::from_ref) == b.0.map(std::ptr::from_ref));
        let exits = groups.filter_map(|group| {
            let diagnostics: Vec<_> = group.iter().map(|(_, it)| it.clone()).collect();
            console.report(group[0].0, &diagnostics).err()
        });
        exits.max().map_or(Ok(()), Err)
    }

    /// Returns the file name, the text and the span of `diagnostic`. They identify it even after
    /// its declaration has moved within the program.
    pub fn place_of(&self, diagnostic: &Diagnostic) -> Option<(&str, &str, Span)> {
        let (source, span) = self.origin(diagnostic.span()?)?;
        Some((source.name(), source.text(), span))
    }

    /// Returns the file or entry that `span` is in, and the span within it.
    fn origin(&self, span: Span) -> Option<(&Source, Span)> {
        if let (start @ 1.., file) = Files(&self.whole).at(span.start) {
            return Some((file, Span { start: span.start - start, end: span.end - start }));
        }
        let index = self.decl_at(span)?;
        let (decl, start) = (&self.decls[index], self.starts[index]);
        let shift = |at: u32| decl.range.end.min(at as usize - start + decl.range.start);
        Some((&decl.source, Span::from(shift(span.start)..shift(span.end))))
    }

    /// Returns the file or entry of the first label of `diagnostic`, and a copy of the diagnostic
    /// whose labels point into it. Labels in other sources are dropped.
    fn locate(&self, diagnostic: &Diagnostic) -> (Option<&Source>, Diagnostic) {
        let source = diagnostic.span().and_then(|it| Some(self.origin(it)?.0));
        let relocate = |(span, remark): &(Span, String)| {
            let (its, span) = self.origin(*span)?;
            std::ptr::eq(its, source?).then(|| (span, remark.clone()))
        };
        let mut located = diagnostic.clone();
        located.labels = diagnostic.labels.iter().filter_map(relocate).collect();
        (source, located)
    }
}
