//! Declarations.

use sealc_grammar::{Param, Token};

use crate::page::Writing;
use crate::terms::TermWriter;
use crate::{Break, Page, Terms, Types, ty};

/// `calculus name`
pub fn calculus<P: Page>(page: &mut P, name: P::Name) {
    heading(page, Token::Calculus, name);
}

/// `levels a < b, c`
pub fn levels<P: Page>(
    page: &mut P,
    chains: impl IntoIterator<Item: IntoIterator<Item = P::Name>>,
) {
    list(page, Token::Levels, chains, |page, chain| {
        page.open();
        for (index, level) in chain.into_iter().enumerate() {
            if index > 0 {
                page.spaced(Token::Less);
                page.space(Break::Fill, 2);
            }
            page.name(level);
        }
        page.close();
    });
}

/// `observer a, b`
pub fn observer<P: Page>(page: &mut P, levels: impl IntoIterator<Item = P::Name>) {
    list(page, Token::Observer, levels, P::name);
}

/// `type Name a b = t`
pub fn alias<P: Types>(
    page: &mut P,
    name: P::Name,
    params: impl IntoIterator<Item = P::Name>,
    body: P::Type,
) {
    heading(page, Token::Type, name);
    for param in params {
        page.space(Break::Fill, 4);
        page.name(param);
    }
    page.spaced(Token::Equals);
    page.space(Break::Fill, 2);
    ty(page, body);
}

/// `assume name : t`
pub fn assumption<P: Terms>(page: &mut P, name: P::Name, ty: P::Annotation) {
    heading(page, Token::Assume, name);
    page.spaced(Token::Colon);
    page.space(Break::Fill, 2);
    page.annotation(ty);
}

/// `def name (x : s) : t = body`. Each parameter comes with the lambda that it stands for, if the
/// tree has one.
pub fn definition<P: Terms>(
    page: &mut P,
    name: P::Name,
    params: impl IntoIterator<Item = (Param<P::Annotation, P::Name>, Option<P::Term>)>,
    result: Option<P::Annotation>,
    body: P::Term,
) {
    let mut writer = TermWriter::new(page);
    writer.group();
    writer.page.open();
    heading(writer.page, Token::Def, name);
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

/// A keyword, and items with commas between them.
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
