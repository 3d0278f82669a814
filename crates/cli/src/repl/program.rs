//! What is declared at the prompt: pieces of the file and of what was typed, read as one text.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use sealc_driver::{Checked, Driver, Error, ReadOptions, usage};
use sealc_editor::{Index, Keyword, NameKind};
use sealc_grammar::canonical_name;
use sealc_ir::{Code, Diagnostic, Dialect, Module, Span};
use sealc_loader::{Home, Loader};
use sealc_syntax::{Files, Source};

use crate::{Console, Run};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    File,
    Prompt,
}

/// One declaration, with the comments above it.
#[derive(Clone)]
pub(super) struct Piece {
    pub keyword: Keyword,
    pub name: Option<String>,
    pub origin: Origin,
    pub range: Range<usize>,
    source: Rc<Source>,
}

impl Piece {
    /// The declarations of `source`.
    pub fn all(source: Source, origin: Origin, dialect: &'static Dialect) -> Vec<Piece> {
        let (declarations, source) =
            (Index::new(source.text(), dialect).declarations, Rc::new(source));
        let (text, mut start) = (source.text(), 0);
        let pieces = declarations.iter().enumerate().map(|(index, declaration)| {
            let is_last = index + 1 == declarations.len();
            let end = if is_last { text.len() } else { declaration.span.end as usize };
            Piece {
                keyword: declaration.keyword,
                name: declaration.name.map(|name| canonical_name(&text[name.range()]).into_owned()),
                origin,
                range: std::mem::replace(&mut start, end)..end,
                source: source.clone(),
            }
        });
        pieces.collect()
    }

    pub fn text(&self) -> &str {
        &self.source.text()[self.range.clone()]
    }

    /// The name that it declares, and whether that is a type's.
    pub fn key(&self) -> Option<(&str, bool)> {
        Some((self.name.as_deref()?, self.keyword == Keyword::Type))
    }
}

pub(super) struct Program {
    pub pieces: Vec<Piece>,
    pub checked: Checked,
    /// The driver that it was read with, which knows its calculus.
    pub driver: Rc<Driver>,
    /// The pieces as one text, with what they import.
    whole: Source,
    /// Where each piece starts in that text.
    starts: Vec<usize>,
}

impl Program {
    pub fn read(
        pieces: Vec<Piece>,
        options: &ReadOptions,
        driver: &Rc<Driver>,
    ) -> Result<Program, Error> {
        let (mut text, mut starts) = (String::new(), Vec::new());
        for piece in &pieces {
            starts.push(text.len());
            // The last piece of a source may end in a comment.
            let is_last = piece.range.end == piece.source.text().len();
            text.extend([piece.text(), if is_last { "\n" } else { " " }]);
        }
        // What was typed is read as if from a file in the current directory.
        let home = |path: &str| {
            let is_its = |piece: &&Piece| {
                piece.keyword == Keyword::Import && piece.text().contains(&format!("\"{path}\""))
            };
            match pieces.iter().find(is_its) {
                Some(line) if line.origin == Origin::File => {
                    Home::File(line.source.name().as_ref())
                }
                _ => Home::CurrentDirectory,
            }
        };
        let whole = Loader::new(&driver.limits).load(Source::new("", text), home).source;
        let checked = driver.read(&whole, options)?;
        Ok(Program { checked, driver: driver.clone(), pieces, whole, starts })
    }

    pub fn module(&self) -> &Module {
        &self.checked.module
    }

    /// The pieces with `new` among them: where the grammar wants it, and in place of its namesake.
    pub fn with(&self, new: Piece) -> Result<Vec<Piece>, Diagnostic> {
        let mut pieces = self.pieces.clone();
        let after_last = |keywords: &[Keyword]| {
            self.pieces.iter().rposition(|it| keywords.contains(&it.keyword)).map_or(0, |at| at + 1)
        };
        let namesake = pieces.iter().position(|old| new.key().is_some() && old.key() == new.key());
        let place = match (new.keyword, namesake) {
            (Keyword::Calculus, _) => {
                pieces.retain(|piece| piece.keyword != Keyword::Calculus);
                0
            }
            (Keyword::Import | Keyword::Levels | Keyword::Observer, _) => after_last(&[
                Keyword::Calculus,
                Keyword::Import,
                Keyword::Levels,
                Keyword::Observer,
            ]),
            (_, Some(old)) => return self.with_replaced(old, new),
            (_, None) => pieces.len(),
        };
        pieces.insert(place, new);
        Ok(pieces)
    }

    /// The pieces with `new` in place of the one at `old`: after all that it uses, and before all
    /// that depends on it.
    fn with_replaced(&self, old: usize, new: Piece) -> Result<Vec<Piece>, Diagnostic> {
        let (count, text) = (self.pieces.len(), [self.whole.text(), new.text()].concat());
        let (mut depends, mut last_needed) = (vec![false; count], None);
        depends[old] = true;
        for name in Index::new(&text, self.module().dialect()).occurrences {
            let [user, used] = [name.span, name.declaration].map(|span| {
                self.piece_at(span).filter(|_| span.range().start < self.whole.text().len())
            });
            match (user, used) {
                (Some(user), Some(used)) => depends[user] |= depends[used],
                (None, Some(used)) if used != old && depends[used] => {
                    let [ours, theirs] =
                        [old, used].map(|it| self.pieces[it].name.as_deref().unwrap_or("_"));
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
            indices.map(|it| self.pieces[it].clone())
        };
        let later = self.pieces[place..].iter().cloned();
        Ok(earlier(false).chain([new]).chain(earlier(true)).chain(later).collect())
    }

    fn piece_at(&self, span: Span) -> Option<usize> {
        self.starts.partition_point(|&start| start <= span.start as usize).checked_sub(1)
    }

    /// The errors of syntax, scope and simple typing that no later entry can mend.
    ///
    /// Until the first name is declared, a calculus may still get the levels that it needs.
    pub fn type_errors(&self) -> &[Diagnostic] {
        let errors = &self.checked.type_errors[..];
        let awaits_levels = self.pieces.iter().all(|piece| piece.name.is_none())
            && errors.iter().all(|error| error.code == Code::LevelOrder);
        if awaits_levels { &[] } else { errors }
    }

    /// The error for the first name that means something from a file which `earlier` did not
    /// import. Only a name that needed no declaration, such as `not`, can change in this way.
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

    /// The names of the definitions that break a level condition.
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

    /// What tells `diagnostic` from others, wherever its declaration moves.
    pub fn place_of(&self, diagnostic: &Diagnostic) -> Option<(&str, &str, Span)> {
        let (source, span) = self.origin(diagnostic.span()?)?;
        Some((source.name(), source.text(), span))
    }

    /// The file or entry that `span` is in, and its place there.
    fn origin(&self, span: Span) -> Option<(&Source, Span)> {
        if let (start @ 1.., file) = Files(&self.whole).at(span.start) {
            return Some((file, Span { start: span.start - start, end: span.end - start }));
        }
        let index = self.piece_at(span)?;
        let (piece, start) = (&self.pieces[index], self.starts[index]);
        let shift = |at: u32| piece.range.end.min(at as usize - start + piece.range.start);
        Some((&piece.source, Span::from(shift(span.start)..shift(span.end))))
    }

    /// The source of the first label, and the diagnostic with its labels in that source.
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
