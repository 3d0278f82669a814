//! The declarations of a text, and which of them must be left out.

use rustc_hash::FxHashSet;
use sealc_grammar::{Lexer, Token, canonical_name};
use sealc_ir::sugar::Primitive;
use sealc_ir::{DeclKind, Diagnostic, Dialect, Module, Names, Span, Var, sugar};
use sealc_surface::numbers::Width;
use sealc_surface::{is_implicit, operators};
use sealc_syntax::ast::Item;
use sealc_syntax::{Files, Parser};

use crate::{Checked, Require};

/// A `type`, `assume` or `def` in the text.
pub(super) struct Declaration<'s> {
    pub keyword: Token,
    pub span: Span,
    pub text: &'s str,
    /// Empty if it has none.
    pub name: String,
    /// Where its name starts.
    place: Option<u32>,
    pub errors: Vec<Diagnostic>,
    pub is_kept: bool,
}

impl Declaration<'_> {
    /// The name that a message gives the declaration, which is `_` if it has none.
    pub fn shown_name(&self) -> &str {
        if self.name.is_empty() { "_" } else { &self.name }
    }

    /// Its name, and whether that is a type's.
    fn key(&self) -> (String, bool) {
        (self.name.clone(), self.keyword == Token::Type)
    }

    /// The words of its own that mean something else without it, and so would raise no error: a
    /// constructor becomes a variable in a pattern, and a built-in name comes back.
    pub fn shadows(&self) -> Vec<String> {
        if self.keyword != Token::Type {
            let is_built_in =
                [Primitive::Not, Primitive::Resize].map(operators::name).contains(&&*self.name);
            return Vec::from_iter(is_built_in.then(|| self.name.clone()));
        }
        // The text need not parse.
        let tokens = Vec::from_iter(tokens(self.text));
        let is_variant = tokens.iter().any(|it| matches!(it.0, Token::Bar | Token::Of));
        let constructors = tokens.windows(2).filter(|pair| {
            is_variant
                && matches!([pair[0].0, pair[1].0], [Token::Equals | Token::Bar, Token::Name])
        });
        let number = Width::named(&self.name).map(|_| self.name.clone());
        constructors.map(|pair| pair[1].1.clone()).chain(number).collect()
    }
}

fn tokens(text: &str) -> impl Iterator<Item = (Token, String)> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || Some((lexer.next()?, canonical_name(lexer.slice()).into_owned())))
}

/// Each name in `text`.
pub(super) fn names(text: &str) -> impl Iterator<Item = String> {
    tokens(text).filter(|it| it.0 == Token::Name).map(|it| it.1)
}

/// The declarations of all files, in the order in which they are read.
pub(super) fn all<'s>(files: Files<'s>, dialect: &'static Dialect) -> Vec<Declaration<'s>> {
    let (mut parser, mut found) = (Parser::new("", Names::default(), dialect, &[]), Vec::new());
    for (part, view) in files.views() {
        parser.jump(files.text(), part, &view);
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
                found.push(Declaration {
                    keyword,
                    span,
                    text: &files.text()[span.range()],
                    name: canonical_name(&files.text()[name.unwrap_or_default().range()]).into(),
                    place: name.map(|it| it.start),
                    errors: Vec::new(),
                    is_kept: true,
                });
            }
        }
    }
    found
}

/// Gives each of `errors` to the declaration that it lies in. Fails if one lies in none.
pub(super) fn assign(errors: Vec<Diagnostic>, declarations: &mut [Declaration<'_>]) -> Option<()> {
    let mut by_place = Vec::from_iter(declarations);
    by_place.sort_by_key(|it| it.span.start);
    for error in errors {
        let at = error.span()?.start;
        let index = by_place.partition_point(|it| it.span.start <= at).checked_sub(1)?;
        (at < by_place[index].span.end).then(|| by_place[index].errors.push(error))?;
    }
    Some(())
}

/// Gives up each declaration that is rejected in `checked`, or depends on one that is. So goes a name
/// that is declared twice, since nothing says which was meant.
pub(super) fn reject(declarations: &mut [Declaration<'_>], checked: &Checked, require: Require) {
    let flow_errors = checked.flow_errors.iter().filter(|_| require == Require::WellTyped);
    let places = declarations.iter().filter_map(|it| it.place).collect();
    let accepted = accepted(&checked.module, &places, flow_errors.map(|it| it.0).collect());
    let faulty = declarations.iter().filter(|it| !it.errors.is_empty());
    let faulty = FxHashSet::from_iter(faulty.map(Declaration::key));
    let mut shadows = FxHashSet::default();
    for declaration in declarations {
        declaration.is_kept &= declaration.place.is_some_and(|it| accepted.contains(&it))
            && !faulty.contains(&declaration.key())
            && (shadows.is_empty() || !names(declaration.text).any(|it| shadows.contains(&it)));
        if !declaration.is_kept {
            shadows.extend(declaration.shadows());
        }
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
