//! The layout of types.

use sealc_grammar::{Filler, Run, Token, TypeExpr};
use sealc_ir::{Connective, Notation, Op, descend};

use crate::page::PageExt;
use crate::{Break, Types};

/// Lays out `ty`, and all its parts, on `page`.
pub fn ty<P: Types>(page: &mut P, ty: P::Type) {
    let expr = page.type_expr(ty);
    descend(|| form(page, expr));
}

fn form<P: Types>(page: &mut P, expr: TypeExpr<P::Type, P::Name>) {
    match expr {
        TypeExpr::Name(name) => page.name(name),
        TypeExpr::Unit => page.token(Token::Unit),
        TypeExpr::Bool => page.token(Token::Bool),
        TypeExpr::Apply(alias, argument) => {
            ty(page, alias);
            page.space(Break::Fill, 2);
            ty(page, argument);
        }
        TypeExpr::Group(inner) => {
            page.token(Token::Open);
            ty(page, inner);
            page.token(Token::Close);
        }
        TypeExpr::Binary(connective, left, right) => connectives(page, connective, left, right),
        TypeExpr::Base(op, level) => page.label(op, [level]),
        TypeExpr::Labelled(op, level, content) => labelled(page, op, level, content),
        TypeExpr::Binder(_, op, variable, body) => quantified(page, op, variable, body),
        TypeExpr::Phrase(op, phrase) => {
            let fillers = page.type_fillers(phrase);
            for filler in page.phrase_head(op, fillers) {
                if let Filler::Operand(part) = filler {
                    page.blank();
                    ty(page, part);
                }
            }
        }
    }
}

/// Lays out `a -> b -> c`. Consecutive uses of one connective form one group.
fn connectives<P: Types>(
    page: &mut P,
    connective: Connective,
    mut left: P::Type,
    mut right: P::Type,
) {
    page.open();
    let last = loop {
        ty(page, left);
        page.spaced(match connective {
            Connective::Fun => Token::Arrow,
            Connective::Sum => Token::Plus,
            Connective::Pair => Token::Star,
        });
        page.space(Break::Fill, 0);
        (left, right) = match page.type_expr(right) {
            TypeExpr::Binary(next, left, right) if next == connective => (left, right),
            last => break last,
        };
    };
    descend(|| form(page, last));
    page.close();
}

/// Lays out `[t]_l`, `t@l` or `T[l] t`, as the notation of `op` says.
fn labelled<P: Types>(page: &mut P, op: Op, level: P::Name, content: P::Type) {
    match page.notation(op) {
        Notation::Brackets => {
            page.token(Token::OpenBracket);
            ty(page, content);
            page.closing_label(level);
        }
        Notation::Postfix(word) => {
            ty(page, content);
            page.postfix(word, level);
        }
        _ => {
            page.label(op, [level]);
            page.blank();
            ty(page, content);
        }
    }
}

/// Lays out `forall a b. t`.
fn quantified<P: Types>(page: &mut P, op: Op, first: P::Name, body: P::Type) {
    page.open();
    page.type_binder(op, Break::Hug, first);
    let (mut body, mut count) = (page.type_expr(body), 1);
    while let TypeExpr::Binder(Run::Continues, _, variable, inner) = body {
        page.space(Break::Hug, 2);
        page.name(variable);
        (body, count) = (page.type_expr(inner), count + 1);
    }
    page.token(Token::Dot);
    page.space(Break::Fill, 2);
    descend(|| form(page, body));
    page.close();
    (0..count).for_each(|_| page.leave_type_variable());
}
