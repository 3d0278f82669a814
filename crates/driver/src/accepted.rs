//! The accepted part of a program: what is left without its rejected declarations, and without
//! those that depend on them. `--skip-rejected` works on this part.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use sealc_elaborate::{Declaration, Outline};
use sealc_grammar::{Lexer, Token, canonical_name};
use sealc_ir::sugar::Primitive;
use sealc_ir::{Code, Diagnostic, Module, Span, pruned};
use sealc_surface::numbers::Width;
use sealc_surface::operators;
use sealc_syntax::Source;

use crate::{Checked, Driver, Require, definition, list_names};

/// What a command asks about.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    /// The definition of this name, by default the last.
    Definition(Option<&'a str>),
    /// A term in the program's scope.
    Term(&'a str),
}

/// A program without its rejected declarations.
pub struct AcceptedPart<'a> {
    /// What is left, as a program like any other. Its places are those of the whole text.
    pub checked: Checked,
    whole: &'a Checked,
    /// The verdict on each declaration of the whole program, in order.
    verdicts: Vec<Verdict<'a>>,
    places: Places,
}

struct Verdict<'a> {
    declaration: &'a Declaration,
    /// The declaration's name, which is `_` if it has none.
    name: &'a str,
    errors: Vec<Diagnostic>,
    is_accepted: bool,
}

/// The text of each declaration with its number in the outline, sorted by place.
struct Places(Vec<(Span, usize)>);

impl Places {
    fn of(outline: &Outline) -> Places {
        let mut places = Vec::from_iter(outline.declarations().iter().map(|it| it.span).zip(0..));
        places.sort_unstable();
        Places(places)
    }

    /// Returns the number of the declaration in which `span` starts.
    fn owner(&self, span: Span) -> Option<usize> {
        let last = self.0.partition_point(|it| it.0.start <= span.start).checked_sub(1)?;
        let (text, number) = self.0[last];
        (span.start < text.end).then_some(number)
    }

    /// Returns, for each declaration of `outline`, the numbers of the declarations that it uses.
    fn uses(&self, outline: &Outline) -> Vec<Vec<usize>> {
        let used = |it| outline.uses(it).iter().filter_map(|&span| self.owner(span)).collect();
        outline.declarations().iter().map(used).collect()
    }
}

/// Returns the errors in each declaration of `checked`, in the order of its outline.
pub(crate) fn errors_by_declaration(checked: &Checked) -> Vec<Vec<Diagnostic>> {
    let places = Places::of(&checked.outline);
    let mut errors = vec![Vec::new(); places.0.len()];
    for error in checked.errors() {
        if let Some(owner) = error.span().and_then(|span| places.owner(span)) {
            errors[owner].push(error);
        }
    }
    errors
}

/// Returns, for each declaration of `checked`, the numbers of the declarations that it uses.
pub(crate) fn uses(checked: &Checked) -> Vec<Vec<usize>> {
    Places::of(&checked.outline).uses(&checked.outline)
}

/// Returns the number of a declaration of `checked`, and those of all that it depends on.
pub(crate) fn dependencies(checked: &Checked, number: usize) -> BTreeSet<usize> {
    let (uses, mut found, mut later) = (uses(checked), BTreeSet::new(), vec![number]);
    while let Some(number) = later.pop() {
        if found.insert(number) {
            later.extend(&uses[number]);
        }
    }
    found
}

impl<'a> AcceptedPart<'a> {
    /// Returns the part of `whole` that keeps the `require`d rules. There is none if an error lies in
    /// no declaration, as one in the levels or the observer does.
    pub fn of(whole: &'a Checked, require: Require) -> Option<AcceptedPart<'a>> {
        let (module, outline, places) = (&whole.module, &whole.outline, Places::of(&whole.outline));
        let mut verdicts =
            Vec::from_iter(outline.declarations().iter().map(|declaration| Verdict {
                declaration,
                name: declaration.name.map_or("_", |(_, var)| module.name(var)),
                errors: Vec::new(),
                is_accepted: !declaration.is_faulty,
            }));
        for error in require.errors(whole) {
            // Of two declarations of one name both go, since nothing says which was meant.
            let places_of_blame = if error.code == Code::Duplicate { 2 } else { 1 };
            error.span()?;
            for &(span, _) in error.labels.iter().take(places_of_blame) {
                verdicts[places.owner(span)?].errors.push(error.clone());
            }
        }
        for (number, used) in places.uses(outline).into_iter().enumerate() {
            verdicts[number].is_accepted &= verdicts[number].errors.is_empty()
                && used.iter().all(|&it| verdicts[it].is_accepted);
        }
        let accepted = verdicts.iter().filter(|it| it.is_accepted);
        let accepted = FxHashSet::from_iter(accepted.filter_map(|it| Some(it.declaration.name?.1)));
        let is_kept = |warning: &&Diagnostic| {
            let owner = warning.span().and_then(|span| places.owner(span));
            owner.is_none_or(|owner| verdicts[owner].is_accepted)
        };
        let warnings = whole.warnings.iter().filter(is_kept).cloned().collect();
        let checked = whole.part(pruned(module, |var| accepted.contains(&var)), warnings);
        let is_sound = require.errors(&checked).is_empty();
        is_sound.then_some(AcceptedPart { checked, whole, verdicts, places })
    }

    /// Returns the numbers of the declarations that are accepted.
    pub(crate) fn accepted(&self) -> Vec<usize> {
        (0..self.verdicts.len()).filter(|&it| self.verdicts[it].is_accepted).collect()
    }

    fn omitted(&self) -> impl Iterator<Item = &Verdict<'a>> {
        self.verdicts.iter().filter(|it| !it.is_accepted)
    }

    /// Returns the names of the definitions that were left out.
    pub fn omitted_definitions(&self) -> impl Iterator<Item = &str> {
        self.omitted().filter(|it| it.declaration.keyword == Token::Def).map(|it| it.name)
    }

    /// Returns the warning that names the declarations which were left out, if any were.
    pub fn omissions(&self) -> Option<Diagnostic> {
        let message =
            format!("the result leaves out {}", list_names(self.omitted().map(|it| it.name))?);
        let help = "each is rejected, or depends on one that is; `sealc check` shows why";
        Some(Diagnostic::warning(Code::LeftOut, message).with_help(help))
    }

    /// Whether `wanted` is a term, or names one of the accepted definitions.
    pub fn has(&self, wanted: Wanted<'_>) -> bool {
        match wanted {
            Wanted::Definition(name) => definition(&self.checked.module, name).is_ok(),
            Wanted::Term(_) => true,
        }
    }

    /// Returns why `wanted` cannot be had, which is nothing if it can: the errors of the declaration
    /// that it is or names, and of those which that depends on.
    pub fn objections(&self, wanted: Wanted<'_>, driver: &Driver) -> Vec<Diagnostic> {
        let Some(lacked) = self.lacked(wanted, driver) else { return Vec::new() };
        let (mut later, mut seen, mut errors) = (vec![lacked], FxHashSet::default(), Vec::new());
        while let Some(verdict) = later.pop() {
            errors.extend_from_slice(&verdict.errors);
            let used = self.whole.outline.uses(verdict.declaration).iter();
            let used = used.filter_map(|&it| self.places.owner(it)).filter(|&it| seen.insert(it));
            later.extend(used.map(|it| &self.verdicts[it]).filter(|it| !it.is_accepted));
        }
        errors.sort_by_key(Diagnostic::span);
        errors.dedup();
        if lacked.errors.is_empty() {
            let cause = format!("`{}` depends on a rejected declaration", lacked.name);
            errors.push(Diagnostic::warning(Code::LeftOut, cause));
        }
        errors
    }

    /// Returns a declaration that was left out, and that `wanted` is or names.
    fn lacked(&self, wanted: Wanted<'_>, driver: &Driver) -> Option<&Verdict<'a>> {
        let is_definition = |it: &&Verdict| it.declaration.keyword == Token::Def;
        match wanted {
            Wanted::Definition(None) => {
                self.verdicts.iter().rfind(is_definition).filter(|it| !it.is_accepted)
            }
            Wanted::Definition(Some(name)) => {
                self.omitted().filter(is_definition).find(|it| it.name == canonical_name(name))
            }
            Wanted::Term(term) => {
                let module = self.checked.module.clone();
                let errors = driver.read_term(module, &Source::new("", term)).type_errors;
                let unknown = errors.iter().filter(|it| it.code == Code::UnknownName);
                let unknown = unknown.filter_map(|it| term.get(it.span()?.range()));
                let (unknown, all) = (Vec::from_iter(unknown.flat_map(names)), names(term));
                self.omitted().find(|it| {
                    unknown.iter().any(|name| name == it.name)
                        || all.iter().any(|name| it.would_go_unnoticed(name, &self.whole.module))
                })
            }
        }
    }
}

impl Verdict<'_> {
    /// Whether the declaration gives `name` a meaning whose loss would raise no error. Without it a
    /// constructor becomes a variable in a pattern, and `not` or `u8` is the predeclared one again.
    fn would_go_unnoticed(&self, name: &str, module: &Module) -> bool {
        let is_predeclared = match self.declaration.keyword {
            Token::Type => Width::named(name).is_some(),
            _ => [Primitive::Not, Primitive::Resize].map(operators::name).contains(&name),
        };
        (is_predeclared && name == self.name)
            || self.declaration.constructors.iter().any(|&it| &module.names[it] == name)
    }
}

/// Returns each name in `text`.
fn names(text: &str) -> Vec<String> {
    let (mut lexer, mut names) = (Lexer::new(text), Vec::new());
    while let Some(token) = lexer.next() {
        names.extend((token == Token::Name).then(|| canonical_name(lexer.slice()).into_owned()));
    }
    names
}
