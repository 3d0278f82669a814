//! Loads calculus files. Each calculus is added after the one that it extends. The passes come
//! last, since they may mention any of the calculi.

mod files;
mod memo;
mod places;

use std::iter::successors;

use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, Dialect, Rules, Span};
use sealc_pipeline::{add_calculus, add_pass, check_registry, is_replaceable};
use sealc_rules::outline;
use sealc_syntax::Source;

use crate::notation::notation_errors;
use crate::{Driver, Error, error_in};
pub use files::Find;
use files::{File, gather, parents_first};

/// The most files in a chain of `extends`. Loading a file reads all its ancestors again.
const MAX_CHAIN_LENGTH: usize = 64;

impl Driver {
    /// Adds the calculi in `files`, with their passes. `find` loads other files that they mention.
    pub fn with_rules(mut self, files: Vec<Source>, find: Find<'_>) -> Result<Driver, Error> {
        check_registry(&self.registry)?;
        let files = gather(files, find, self.limits.file_size)?;
        let mut added = Vec::new();
        for file in parents_first(&files)? {
            let dialect;
            (self, dialect) = self.with_calculus_of(file)?;
            added.extend(dialect.map(|dialect| (file, dialect)));
        }
        let mut owners = FxHashMap::default();
        for (file, dialect) in added {
            let ends = file.outline.ends.iter().map(|end| self.named_in(file, end));
            let passes = memo::passes(dialect, &ends.collect::<Result<Vec<_>, _>>()?);
            for pass in passes.map_err(|error| error_in(&file.source, error))? {
                if let Some(other) = owners.insert(pass.name, file.source.name()) {
                    let message = format!("the pass `{}` is also stated in {other}", pass.name);
                    let error = Diagnostic::error(Code::Duplicate, message)
                        .with_help("give one of them another name, with `named NAME`");
                    let place = places::of_pass(dialect, &pass);
                    return Err(file.at(place.unwrap_or(file.outline.name.1), error));
                }
                self.registry = add_pass(self.registry, pass);
            }
        }
        Ok(self)
    }

    /// Adds the calculus of `file` without its passes. Returns it too, unless it was already known.
    fn with_calculus_of(
        mut self,
        file: &File,
    ) -> Result<(Driver, Option<&'static Dialect>), Error> {
        let (name, text) = (file.name(), file.source.text());
        match self.registry.calculus(name) {
            Ok(known) if is_defined_by(known, &file.source) => return Ok((self, None)),
            Ok(_) if !is_replaceable(&self.registry, name) => {
                let message = format!("the name `{name}` is taken by another calculus");
                let error = Diagnostic::error(Code::Duplicate, message)
                    .with_help("choose another name, for both this line and the file");
                return Err(file.at_name(error));
            }
            _ => {}
        }
        let parent = file.outline.extends.as_ref().map(|it| self.named_in(file, it)).transpose()?;
        if successors(parent, |it| Rules(it).written()?.parent).count() >= MAX_CHAIN_LENGTH {
            let message = format!(
                "the chain of `extends` is longer than the limit of {MAX_CHAIN_LENGTH} files"
            );
            return Err(file.at_name(Diagnostic::error(Code::Limit, message)));
        }
        let dialect =
            memo::calculus(text, parent).map_err(|error| error_in(&file.source, error))?;
        if let Some((place, why)) = places::first_error(dialect, notation_errors(dialect)) {
            let message = format!("programs of `{name}` could not be read: {why}");
            let error = Diagnostic::error(Code::Syntax, message);
            return Err(file.at(place.unwrap_or(file.outline.name.1), error));
        }
        self.registry = add_calculus(self.registry, dialect);
        // The registry reports a refusal as a bug in Rust code, but here the cause is bad input.
        check_registry(&self.registry)
            .map_err(|refusal| file.at_name(Diagnostic::error(Code::Syntax, refusal.message)))?;
        Ok((self, Some(dialect)))
    }

    /// Looks up the calculus `name`, which `file` mentions at `span`.
    fn named_in(
        &self,
        file: &File,
        (name, span): &(String, Span),
    ) -> Result<&'static Dialect, Error> {
        self.registry.calculus(name).map_err(|error| file.at(*span, error))
    }

    /// Returns the calculus that `source` defines. The file must have been loaded already.
    pub fn defined_by(&self, source: &Source) -> Result<&'static Dialect, Error> {
        let file = File::new(source.clone(), self.limits.file_size)?;
        self.named_in(&file, &file.outline.name)
    }

    /// Formats the calculus file `source`. The file only has to parse, but parsing needs the
    /// calculus that it extends to be known.
    pub fn format_rules(&self, source: &Source) -> Result<String, Error> {
        let fault = |error: Box<Diagnostic>| error_in(source, *error);
        let parent = outline(source.text()).map_err(fault)?.extends.map(|(name, span)| {
            self.calculus(&name).map_err(|it| error_in(source, it.with_label(span, "here")))
        });
        sealc_rules::format(source.text(), parent.transpose()?).map_err(fault)
    }

    /// Adds the calculi and passes that `other` has loaded from files. It fails if one name would
    /// then stand for two different calculi, or if either calculus `in_use` would be replaced.
    pub fn joined_with(
        mut self,
        other: &Driver,
        in_use: [&'static Dialect; 2],
    ) -> Result<Driver, Diagnostic> {
        let is_loaded = |it: &&'static Dialect| !Rules(it).is_built_in();
        for dialect in other.registry.calculi().filter(is_loaded) {
            self.registry = add_calculus(self.registry, dialect);
            check_registry(&self.registry).map_err(|_| name_clash(dialect.name))?;
        }
        if let Some(replaced) = in_use.into_iter().find(|it| !self.has(it)) {
            return Err(name_clash(replaced.name));
        }
        for pass in other.registry.passes() {
            let is_here = |end: &'static Dialect| self.has(end);
            if self.registry.pass(pass.name).is_err() && is_here(pass.from) && is_here(pass.to) {
                self.registry = add_pass(self.registry, *pass);
            }
        }
        Ok(self)
    }

    /// Whether this driver resolves the name of `dialect` to that same calculus.
    pub fn has(&self, dialect: &'static Dialect) -> bool {
        self.registry.calculus(dialect.name).is_ok_and(|it| Rules(it).has_same_description(dialect))
    }
}

/// Builds the error for two programs that mean different calculi by one `name`.
fn name_clash(name: &str) -> Diagnostic {
    crate::usage(format!("the two programs mean different calculi by the name `{name}`"))
        .with_help("rename one of the calculi, or choose one for both with `--load`")
}

/// Whether `dialect` was built from exactly the text of `file`.
pub fn is_defined_by(dialect: &'static Dialect, file: &Source) -> bool {
    Rules(dialect).written().is_some_and(|written| written.text == file.text())
}
