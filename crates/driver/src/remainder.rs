//! What is left of a program without its rejected declarations, and those that depend on them.
//!
//! A module that was read with errors is fit only for inspection. So those declarations are blanked
//! out of the text, which is read again: what is left is a program like any other.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::{Lexer, Token, canonical_name};
use sealc_ir::{Code, DeclKind, Diagnostic, Dialect, Module, Names, Span, Var, sugar};
use sealc_surface::is_implicit;
use sealc_syntax::ast::Item;
use sealc_syntax::{Files, Parser, Source};

use crate::{Checked, Driver, ReadOptions, Require, definition};

/// A generic definition that uses a rejected one may show it only at the next reading.
const MOST_READINGS: usize = 16;

/// What a command asks about.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    /// The definition of this name, by default the last.
    Definition(Option<&'a str>),
    /// A term in the program's scope.
    Term(&'a str),
}

/// A `type`, `assume` or `def` in the text.
struct Declaration {
    keyword: Token,
    span: Span,
    name: Option<Span>,
    errors: Vec<Diagnostic>,
    is_kept: bool,
}

/// The accepted part of a program.
pub struct Remainder<'s> {
    /// That part. Its places are those of the whole text.
    pub checked: Checked,
    text: &'s str,
    declarations: Vec<Declaration>,
}

impl<'s> Remainder<'s> {
    /// That of `source`, which was read as `whole`. There is none if an error lies in no declaration,
    /// as one in the levels or the observer does.
    pub fn of(
        (source, whole): (&'s Source, &Checked),
        (require, options): (Require, &ReadOptions),
        driver: &Driver,
    ) -> Option<Remainder<'s>> {
        let (files, mut latest) = (Files(source), None);
        let mut declarations = declarations(files, whole.module.dialect());
        assign(require.errors(whole), &mut declarations)?;
        for _ in 0..MOST_READINGS {
            reject(&mut declarations, latest.as_ref().unwrap_or(whole), require);
            let omitted = declarations.iter().filter(|it| !it.is_kept).map(|it| it.span);
            let rest = files.without(&Vec::from_iter(omitted));
            let checked = driver.read_for(require, &rest, options).ok()?;
            if require.errors(&checked).is_empty() {
                return Some(Remainder { checked, text: files.text(), declarations });
            }
            latest = Some(checked);
        }
        None
    }

    /// Whether `wanted` is a term, or names one of its definitions.
    pub fn has(&self, wanted: Wanted<'_>) -> bool {
        match wanted {
            Wanted::Definition(name) => definition(&self.checked.module, name).is_ok(),
            Wanted::Term(_) => true,
        }
    }

    /// Why `wanted` is not in the remainder: the errors that it has or depends on, and a last word.
    pub fn objections(&self, wanted: Wanted<'_>) -> Vec<Diagnostic> {
        let mut omitted = FxHashMap::<_, Vec<_>>::default();
        for declaration in self.declarations.iter().filter(|it| !it.is_kept) {
            omitted.entry(self.name(declaration)).or_default().push(declaration);
        }
        let last = self.declarations.iter().rfind(|it| it.keyword == Token::Def);
        let mut later = match wanted {
            Wanted::Definition(Some(name)) => vec![canonical_name(name).into_owned()],
            Wanted::Definition(None) => Vec::from_iter(last.map(|it| self.name(it))),
            Wanted::Term(term) => words(term).collect(),
        };
        let Some(name) = later.iter().find(|&it| omitted.contains_key(it)).cloned() else {
            return Vec::new();
        };
        let is_its_own = omitted[&name].iter().any(|it| !it.errors.is_empty());
        let mut errors = Vec::new();
        while let Some(name) = later.pop() {
            for declaration in omitted.remove(&name).unwrap_or_default() {
                errors.extend_from_slice(&declaration.errors);
                later.extend(words(&self.text[declaration.span.range()]));
            }
        }
        if errors.is_empty() {
            errors.extend(self.declarations.iter().flat_map(|it| it.errors.clone()));
        }
        errors.sort_by_key(Diagnostic::span);
        if !is_its_own {
            let cause = format!("`{name}` depends on a rejected declaration");
            errors.push(Diagnostic::warning(Code::LeftOut, cause));
        }
        errors
    }

    fn name(&self, declaration: &Declaration) -> String {
        canonical_name(&self.text[declaration.name.unwrap_or_default().range()]).into_owned()
    }
}

/// Each token of `text`, spelled as a name would be.
fn words(text: &str) -> impl Iterator<Item = String> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || lexer.next().map(|_| canonical_name(lexer.slice()).into_owned()))
}

/// The declarations of all files, in the order in which they are read.
fn declarations(files: Files<'_>, dialect: &'static Dialect) -> Vec<Declaration> {
    let (mut parser, mut found) = (Parser::new("", Names::default(), dialect, &[]), Vec::new());
    for part in files.parts() {
        parser.jump(files.text(), part);
        let mut items = std::iter::from_fn(|| parser.next_item()).peekable();
        while let Some(parsed) = items.next() {
            let (keyword, start) = parsed.keyword;
            let name = match parsed.item {
                Ok(Item::Alias { name, .. } | Item::Assume { name, .. }) => Some(name.span),
                Ok(Item::Def(definition)) => Some(definition.name.span),
                Ok(_) => None,
                Err(broken) => broken.name.map(|it| it.span),
            };
            if matches!(keyword, Token::Type | Token::Assume | Token::Def) {
                let span = Span { end: items.peek().map_or(part.end, |it| it.gap.start), ..start };
                found.push(Declaration { keyword, span, name, errors: Vec::new(), is_kept: true });
            }
        }
    }
    found
}

/// Gives each of `errors` to the declaration that it lies in. Fails if one lies in none.
fn assign(errors: Vec<Diagnostic>, declarations: &mut [Declaration]) -> Option<()> {
    let mut by_place = Vec::from_iter(declarations);
    by_place.sort_by_key(|it| it.span.start);
    for error in errors {
        let at = error.span()?.start;
        let index = by_place.partition_point(|it| it.span.start <= at).checked_sub(1)?;
        (at < by_place[index].span.end).then(|| by_place[index].errors.push(error))?;
    }
    Some(())
}

/// Gives up each declaration that is rejected in `checked`, or depends on one that is.
fn reject(declarations: &mut [Declaration], checked: &Checked, require: Require) {
    let flow_errors = checked.flow_errors.iter().filter(|_| require == Require::WellTyped);
    let names = declarations.iter().filter_map(|it| Some(it.name?.start)).collect();
    let accepted = accepted(&checked.module, &names, flow_errors.map(|it| it.0).collect());
    for declaration in declarations {
        declaration.is_kept = declaration.errors.is_empty()
            && declaration.name.is_some_and(|it| accepted.contains(&it.start));
    }
}

/// Which of the declared `names`, by their places, have no error and use nothing that has one.
fn accepted(
    module: &Module,
    names: &FxHashSet<u32>,
    mut rejected: FxHashSet<Var>,
) -> FxHashSet<u32> {
    let place = |var: Var| (!is_implicit(module, var)).then(|| module[var].span.start);
    let generics = sugar(module).generics.values().map(|it| it.var);
    let mut accepted =
        FxHashSet::from_iter(generics.filter(|it| !rejected.contains(it)).filter_map(place));
    for decl in &module.decls {
        let generic = sugar(module).generic_of(decl.var);
        let mut is_fit =
            !rejected.contains(&decl.var) && generic.is_none_or(|it| !rejected.contains(&it));
        if let DeclKind::Def(body) = decl.kind {
            module.for_each_use(body, |used| {
                let is_broken =
                    place(used).is_some_and(|it| names.contains(&it) && !accepted.contains(&it));
                is_fit &= !is_broken && !rejected.contains(&used);
            });
        }
        match is_fit {
            true => accepted.extend(place(decl.var)),
            false => _ = rejected.insert(decl.var),
        }
    }
    accepted
}
