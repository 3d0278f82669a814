//! What is left of a program without its rejected declarations, and those that depend on them.
//!
//! A module that was read with errors is fit only for inspection. So those declarations are blanked
//! out of the text, which is read again: what is left is a program like any other.

mod declarations;

use rustc_hash::FxHashMap;
use sealc_grammar::{Token, canonical_name};
use sealc_ir::{Code, Diagnostic};
use sealc_syntax::{Files, Source};

use crate::{Checked, Driver, ReadOptions, Require, definition, list_names};
use declarations::{Declaration, assign, names, reject};

/// A declaration may show only at the next reading that it needs one which was left out.
const MOST_READINGS: usize = 16;

/// What a command asks about.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    /// The definition of this name, by default the last.
    Definition(Option<&'a str>),
    /// A term in the program's scope.
    Term(&'a str),
}

/// The accepted part of a program.
pub struct Remainder<'s> {
    /// That part. Its places are those of the whole text.
    pub checked: Checked,
    declarations: Vec<Declaration<'s>>,
    driver: &'s Driver,
}

impl<'s> Remainder<'s> {
    /// That of `source`, which was read as `whole`. There is none if an error lies in no declaration,
    /// as one in the levels or the observer does.
    pub fn of(
        (source, whole): (&'s Source, &Checked),
        (require, options): (Require, &ReadOptions),
        driver: &'s Driver,
    ) -> Option<Remainder<'s>> {
        let (files, mut latest) = (Files(source), None);
        let mut declarations = declarations::all(files, whole.module.dialect());
        assign(require.errors(whole), &mut declarations)?;
        for _ in 0..MOST_READINGS {
            reject(&mut declarations, latest.as_ref().unwrap_or(whole), require);
            let omitted = declarations.iter().filter(|it| !it.is_kept).map(|it| it.span);
            let rest = files.without(&Vec::from_iter(omitted));
            let checked = driver.read_for(require, &rest, options).ok()?;
            if require.errors(&checked).is_empty() {
                return Some(Remainder { checked, declarations, driver });
            }
            latest = Some(checked);
        }
        None
    }

    fn omitted(&self) -> impl Iterator<Item = &Declaration<'s>> {
        self.declarations.iter().filter(|it| !it.is_kept)
    }

    /// The names of the definitions that were left out.
    pub fn omitted_definitions(&self) -> impl Iterator<Item = &str> {
        let definitions = self.omitted().filter(|it| it.keyword == Token::Def);
        definitions.map(Declaration::shown_name)
    }

    /// The warning that names the declarations which were left out, if any were.
    pub fn omissions(&self) -> Option<Diagnostic> {
        let names = self.omitted().map(Declaration::shown_name);
        let message = format!("the result leaves out {}", list_names(names)?);
        let help = "each is rejected, or depends on one that is; `sealc check` shows why";
        Some(Diagnostic::warning(Code::LeftOut, message).with_help(help))
    }

    /// Whether `wanted` is a term, or names one of its definitions.
    pub fn has(&self, wanted: Wanted<'_>) -> bool {
        match wanted {
            Wanted::Definition(name) => definition(&self.checked.module, name).is_ok(),
            Wanted::Term(_) => true,
        }
    }

    /// The declaration that was left out, and that `wanted` is or names.
    fn lacked(&self, wanted: Wanted<'_>) -> Option<&Declaration<'s>> {
        match wanted {
            Wanted::Definition(None) => self
                .declarations
                .iter()
                .rfind(|it| it.keyword == Token::Def)
                .filter(|it| !it.is_kept),
            Wanted::Definition(Some(name)) => self
                .omitted()
                .find(|it| it.keyword == Token::Def && it.name == canonical_name(name)),
            Wanted::Term(term) => {
                let term = Source::new("", term);
                let errors = self.driver.read_term(self.checked.module.clone(), &term).type_errors;
                let unknown = errors.iter().filter(|it| it.code == Code::UnknownName);
                let unknown = unknown.filter_map(|it| term.text().get(it.span()?.range()));
                let (unknown, all) =
                    (Vec::from_iter(unknown.flat_map(names)), Vec::from_iter(names(term.text())));
                self.omitted().find(|it| {
                    unknown.contains(&it.name) || it.shadows().iter().any(|word| all.contains(word))
                })
            }
        }
    }

    /// Why `wanted` is not in the remainder: the errors that it has or depends on, and a last word.
    pub fn objections(&self, wanted: Wanted<'_>) -> Vec<Diagnostic> {
        let Some(lacked) = self.lacked(wanted) else { return Vec::new() };
        let mut omitted = FxHashMap::<_, Vec<_>>::default();
        self.omitted().for_each(|it| omitted.entry(&it.name).or_default().push(it));
        let is_its_own = omitted[&lacked.name].iter().any(|it| !it.errors.is_empty());
        let (mut later, mut errors) = (vec![lacked.name.clone()], Vec::new());
        while let Some(name) = later.pop() {
            for declaration in omitted.remove(&name).unwrap_or_default() {
                errors.extend_from_slice(&declaration.errors);
                later.extend(names(declaration.text));
            }
        }
        if errors.is_empty() {
            errors.extend(self.declarations.iter().flat_map(|it| it.errors.clone()));
        }
        errors.sort_by_key(Diagnostic::span);
        if !is_its_own {
            let cause = format!("`{}` depends on a rejected declaration", lacked.name);
            errors.push(Diagnostic::warning(Code::LeftOut, cause));
        }
        errors
    }
}
