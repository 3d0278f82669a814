//! The layout of top-level declarations.

use sealc_grammar::{Body, FirstBar, Param, Token};
use sealc_ir::Word;
use sealc_ir::sugar::Link;

use crate::page::PageExt;
use crate::terms::TermWriter;
use crate::{Break, Page, Terms, Types, ty};

/// Lays out `calculus name`.
pub fn calculus<P: Page>(page: &mut P, name: P::Name) {
    heading(page, Token::Calculus, name);
}

/// Lays out `import "path"`.
pub fn import<P: Page>(page: &mut P, path: P::Name) {
    heading(page, Token::Import, path);
}

/// Lays out a declaration such as `levels a < powerset {b, c}, d`.
pub fn levels<P: Page>(
    page: &mut P,
    chains: impl IntoIterator<Item: IntoIterator<Item = Link<P::Name>>>,
) {
    list(page, Token::Levels, chains, |page, links| chain(page, links, link));
}

/// Lays out `a < b < c`, calling `write` for each element.
fn chain<P: Page, T>(page: &mut P, links: impl IntoIterator<Item = T>, write: impl Fn(&mut P, T)) {
    page.open();
    for (index, link) in links.into_iter().enumerate() {
        if index > 0 {
            page.spaced(Token::Less);
            page.space(Break::Fill, 2);
        }
        write(page, link);
    }
    page.close();
}

fn link<P: Page>(page: &mut P, link: Link<P::Name>) {
    match link {
        Link::Level(level) => page.name(level),
        Link::Powerset(members) => {
            page.word(Word::new("powerset"));
            page.blank();
            page.commas([Token::OpenBrace, Token::CloseBrace], members, P::name);
        }
        Link::Product(factors) => {
            for (index, factor) in factors.into_iter().enumerate() {
                if index > 0 {
                    page.spaced(Token::Star);
                    page.space(Break::Fill, 2);
                }
                page.token(Token::Open);
                chain(page, factor, P::name);
                page.token(Token::Close);
            }
        }
    }
}

/// Lays out `observer a, b`.
pub fn observer<P: Page>(page: &mut P, levels: impl IntoIterator<Item = P::Name>) {
    list(page, Token::Observer, levels, P::name);
}

/// Lays out `type Name a b = t`.
pub fn alias<P: Types>(
    page: &mut P,
    name: P::Name,
    params: impl IntoIterator<Item = P::Name>,
    body: Body<P::Type, P::Name>,
) {
    heading(page, Token::Type, name);
    for param in params {
        page.space(Break::Fill, 4);
        page.name(param);
    }
    page.spaced(Token::Equals);
    match body {
        Body::Type(body) => {
            page.space(Break::Fill, 2);
            ty(page, body);
        }
        Body::Variant(bar, constructors) => variant(page, bar, constructors),
        Body::Record(fields) => {
            page.space(Break::Fill, 2);
            page.commas([Token::OpenBrace, Token::CloseBrace], fields, |page, (name, field)| {
                page.name(name);
                page.spaced(Token::Colon);
                page.blank();
                ty(page, field);
            });
        }
    }
}

/// Lays out `A | B of t`, on one line or with a line for each constructor.
fn variant<P: Types>(page: &mut P, bar: FirstBar, constructors: Vec<(P::Name, Option<P::Type>)>) {
    page.lines().open();
    for (index, (name, payload)) in constructors.into_iter().enumerate() {
        if index > 0 || bar == FirstBar::Written {
            page.space(Break::Line, 2);
            page.token(Token::Bar);
            page.blank();
        } else {
            page.space(Break::Line, 4);
        }
        page.name(name);
        if let Some(payload) = payload {
            page.spaced(Token::Of);
            page.blank();
            ty(page, payload);
        }
    }
    page.close();
}

/// Lays out `assume name : t`.
pub fn assumption<P: Terms>(page: &mut P, name: P::Name, ty: P::Annotation) {
    heading(page, Token::Assume, name);
    page.spaced(Token::Colon);
    page.space(Break::Fill, 2);
    page.annotation(ty);
}

/// Lays out `def name [l < m] (x : s) : t = body`.
///
/// In the IR each parameter is a lambda. The printer passes that lambda beside the parameter, so
/// that [`Terms::begin`] is called for it. The formatter has no such node, and passes `None`.
pub fn definition<P: Terms>(
    page: &mut P,
    (name, brackets): (P::Name, Vec<Vec<P::Name>>),
    params: impl IntoIterator<Item = (Param<P::Term, P::Annotation, P::Name>, Option<P::Term>)>,
    result: Option<P::Annotation>,
    body: P::Term,
) {
    let mut writer = TermWriter::new(page);
    writer.group();
    writer.page.open();
    heading(writer.page, Token::Def, name);
    if !brackets.is_empty() {
        writer.page.blank();
        writer.page.commas([Token::OpenBracket, Token::CloseBracket], brackets, |page, names| {
            chain(page, names, P::name)
        });
    }
    for (param, lambda) in params {
        writer.page.space(Break::Fill, 4);
        lambda.into_iter().for_each(|lambda| writer.begin(lambda));
        writer.param(param);
    }
    result.into_iter().for_each(|ty| writer.ascription(ty, 4));
    writer.page.spaced(Token::Equals);
    writer.page.close();
    writer.page.space(Break::Line, 2);
    writer.term(body);
    writer.close_down_to(0);
}

fn heading<P: Page>(page: &mut P, keyword: Token, name: P::Name) {
    page.token(keyword);
    page.blank();
    page.name(name);
}

/// Lays out `keyword` and then `items`, with commas between them.
fn list<P: Page, T>(
    page: &mut P,
    keyword: Token,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut P, T),
) {
    page.token(keyword);
    page.blank();
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            page.token(Token::Comma);
            page.space(Break::Fill, 2);
        }
        write(page, item);
    }
}
