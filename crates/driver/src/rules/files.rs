//! Finds all the calculus files that a load needs, and sorts them so that parents come first.

use std::ffi::OsStr;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Code, Diagnostic, Limit, Span};
use sealc_rules::{Outline, outline};
use sealc_syntax::Source;

use crate::search::stem;
use crate::{Error, error_in};

/// A callback that loads a calculus file, given the name of the calculus and the file that mentions
/// it. It returns `None` if no file is needed, as for a built-in calculus.
pub type Find<'f> = &'f mut dyn FnMut(&str, &Source) -> Result<Option<Source>, Diagnostic>;

/// A calculus file, with the names of the calculi that it defines and mentions.
pub(super) struct File {
    pub source: Source,
    pub outline: Outline,
}

impl File {
    pub fn new(source: Source, max_bytes: u64) -> Result<File, Error> {
        if source.text().len() as u64 > max_bytes {
            return Err(error_in(&source, Limit::FileSize(max_bytes).into()));
        }
        let outline = outline(source.text()).map_err(|error| error_in(&source, *error))?;
        let file = File { source, outline };
        match stem(&file.source).map(OsStr::to_string_lossy) {
            Some(stem) if stem != file.name() => {
                let name = file.name();
                let message = format!("{stem}.calculus holds a calculus called `{name}`");
                let help =
                    format!("write `calculus {stem}`, or rename the file to {name}.calculus");
                Err(file.at_name(Diagnostic::error(Code::Misplaced, message).with_help(help)))
            }
            _ => Ok(file),
        }
    }

    pub fn name(&self) -> &str {
        &self.outline.name.0
    }

    /// Attaches `error` to `span` in this file.
    pub fn at(&self, span: Span, error: Diagnostic) -> Error {
        error_in(&self.source, error.with_label(span, "here"))
    }

    /// Attaches `error` to the name in this file's `calculus` line.
    pub fn at_name(&self, error: Diagnostic) -> Error {
        self.at(self.outline.name.1, error)
    }
}

/// Returns the `given` files and all that they mention, directly or not, with one file per
/// calculus.
pub(super) fn gather(
    given: Vec<Source>,
    find: Find<'_>,
    max_bytes: u64,
) -> Result<Vec<File>, Error> {
    let (mut files, mut numbers) = (Vec::<File>::new(), FxHashMap::<String, usize>::default());
    for source in given {
        let file = File::new(source, max_bytes)?;
        match numbers.get(file.name()).map(|&number| &files[number].source) {
            Some(first) if first.text() == file.source.text() => {}
            Some(first) => {
                let message = format!("`{}` is also the calculus in {}", file.name(), first.name());
                return Err(file.at_name(Diagnostic::error(Code::Duplicate, message)));
            }
            None => {
                numbers.insert(file.name().to_owned(), files.len());
                files.push(file);
            }
        }
    }
    let (mut sought, mut next) = (FxHashSet::from_iter(numbers.into_keys()), 0);
    while let Some(file) = files.get(next) {
        let mut found = Vec::new();
        for (name, span) in file.outline.extends.iter().chain(&file.outline.ends) {
            if sought.insert(name.clone())
                && let Some(source) = find(name, &file.source).map_err(|it| file.at(*span, it))?
            {
                found.push(File::new(source, max_bytes)?);
            }
        }
        files.extend(found);
        next += 1;
    }
    Ok(files)
}

/// Sorts `files` so that each comes after the one that it extends.
pub(super) fn parents_first(files: &[File]) -> Result<Vec<&File>, Error> {
    let mut waiting = FxHashMap::from_iter(files.iter().map(|file| (file.name(), file)));
    let mut order = Vec::new();
    for file in files {
        // Each file of the chain extends the next, and none of them is in `order` yet.
        let (mut chain, mut name) = (Vec::<&File>::new(), Some(file.name()));
        while let Some(file) = name.and_then(|name| waiting.remove(name)) {
            chain.push(file);
            name = file.outline.extends.as_ref().map(|(parent, _)| parent.as_str());
        }
        if let Some(start) = chain.iter().position(|file| Some(file.name()) == name) {
            return Err(cycle(&chain[start..]));
        }
        order.extend(chain.into_iter().rev());
    }
    Ok(order)
}

/// Builds the error for a cycle, in which each of `files` extends the next and the last the first.
fn cycle(files: &[&File]) -> Error {
    let (first, names) = (files[0], files.iter().chain(&files[..1]).map(|file| file.name()));
    let message = format!("`extends` has a cycle: {}", Vec::from_iter(names).join(" extends "));
    let (_, span) = first.outline.extends.as_ref().unwrap_or(&first.outline.name);
    first.at(*span, Diagnostic::error(Code::Import, message))
}
