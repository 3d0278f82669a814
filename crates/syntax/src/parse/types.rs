//! Parses types.

use sealc_grammar::Token;
use sealc_ir::{Connective, Ending, Notation, Op, Span, descend};

use super::{Parse, Parser};
use crate::ast::{Name, TypeExpr, TypeExprId};
use crate::vocabulary::Sort;

/// How tightly a connective binds. All associate to the right.
fn precedence(connective: Connective) -> u8 {
    match connective {
        Connective::Fun => 0,
        Connective::Sum => 1,
        Connective::Pair => 2,
    }
}

impl Parser<'_> {
    fn type_expr(&mut self, ty: TypeExpr, start: Span) -> TypeExprId {
        self.ast.types.push((ty, self.since(start)))
    }

    /// Parses an annotation `: t`, if one is next.
    pub(super) fn annotation(&mut self) -> Parse<Option<TypeExprId>> {
        if self.eat(Token::Colon) { self.ty().map(Some) } else { Ok(None) }
    }

    pub(super) fn ty(&mut self) -> Parse<TypeExprId> {
        self.binary(0)
    }

    /// Parses an argument in brackets: a type, or a level, which is stored as the name of a type.
    pub(super) fn argument(&mut self) -> Parse<TypeExprId> {
        // Only `⊔`, `⊥` and `⊤` show that the argument is a level, since `a + b` is a type too.
        let mut tokens = std::iter::once(self.token).chain(self.lexer.clone());
        let decisive =
            tokens.find(|it| !matches!(it, Token::Name | Token::Plus | Token::Open | Token::Close));
        if !matches!(decisive, Some(Token::Join | Token::Extremum)) {
            return self.ty();
        }
        let level = self.enclosed_level()?;
        Ok(self.type_expr(TypeExpr::Name(level), level.span))
    }

    /// Parses a type whose outermost connective has at least the precedence `least`.
    fn binary(&mut self, least: u8) -> Parse<TypeExprId> {
        descend(|| {
            let (start, mut left) = (self.span, self.factor()?);
            loop {
                let connective = match self.token {
                    Token::Arrow => Connective::Fun,
                    Token::Plus => Connective::Sum,
                    Token::Star => Connective::Pair,
                    _ => return Ok(left),
                };
                if precedence(connective) < least {
                    return Ok(left);
                }
                self.advance();
                let right = self.binary(precedence(connective))?;
                left = self.type_expr(TypeExpr::Binary(connective, left, right), start);
            }
        })
    }

    /// The own type whose word is the current name, if `[` follows. Such a word, like the `T` of
    /// `T[l] t`, is a keyword only there.
    fn contextual_keyword(&self) -> Option<(Op, Notation)> {
        let form =
            self.vocabulary.find(Sort::Type, self.symbol).filter(|_| self.token == Token::Name)?;
        let is_bracketed = self.lexer.remainder().starts_with('[')
            || self.lexer.clone().next() == Some(Token::OpenBracket);
        is_bracketed.then_some(form)
    }

    /// Parses a type with no connective outside parentheses, except in the body of a quantifier.
    pub(super) fn factor(&mut self) -> Parse<TypeExprId> {
        let start = self.span;
        match self.own(Sort::Type).or_else(|| self.contextual_keyword()) {
            Some((op, Notation::Binder(_))) => self.quantified(op),
            _ if let Some(op) = self.at_phrase(Sort::Type, Ending::Operand) => self.type_phrase(op),
            Some((op, Notation::Prefix(_))) => {
                self.advance();
                let level = self.bracketed_level()?;
                let content = descend(|| self.factor())?;
                Ok(self.type_expr(TypeExpr::Labelled(op, level, content), start))
            }
            _ => {
                let (is_name, mut ty) = (self.token == Token::Name, self.type_operand()?);
                while is_name && self.at_type_operand() {
                    let argument = self.type_operand()?;
                    ty = self.type_expr(TypeExpr::Apply(ty, argument), start);
                }
                Ok(ty)
            }
        }
    }

    fn at_type_operand(&self) -> bool {
        match self.token {
            Token::Name | Token::Unit | Token::Bool | Token::Open => true,
            Token::OpenBracket => self.vocabulary.has_brackets,
            _ => self.at_phrase(Sort::Type, Ending::Closed).is_some(),
        }
    }

    fn quantified(&mut self, op: Op) -> Parse<TypeExprId> {
        let start = self.advance();
        let variables = self.type_variables()?;
        let body = self.ty()?;
        let quantify =
            |body, (run, name)| self.type_expr(TypeExpr::Binder(run, op, name, body), start);
        Ok(variables.into_iter().rev().fold(body, quantify))
    }

    /// Parses an atomic type, and the postfix forms after it.
    pub(super) fn type_operand(&mut self) -> Parse<TypeExprId> {
        let start = self.span;
        let mut ty = match self.at_phrase(Sort::Type, Ending::Closed) {
            Some(op) => self.type_phrase(op)?,
            None => self.type_atom()?,
        };
        while let Some((op, Notation::Postfix(_))) = self.own(Sort::Type) {
            self.advance();
            let level = self.level()?;
            ty = self.type_expr(TypeExpr::Labelled(op, level, ty), start);
        }
        Ok(ty)
    }

    fn type_atom(&mut self) -> Parse<TypeExprId> {
        if let Some(op) = self.at_phrase(Sort::Type, Ending::Operand) {
            return Err(self.needs_parentheses(op));
        }
        let (token, symbol, form) = (self.token, self.symbol, self.contextual_keyword());
        let brackets = || self.vocabulary.find_wordless(Sort::Type, Notation::Brackets);
        let sealed = (token == Token::OpenBracket).then(brackets).flatten();
        if !matches!(token, Token::Name | Token::Unit | Token::Bool | Token::Open)
            && sealed.is_none()
        {
            return Err(self.unexpected("a type"));
        }
        let start = self.advance();
        let atom = match (token, form, sealed) {
            (Token::Unit, ..) => TypeExpr::Unit,
            (Token::Bool, ..) => TypeExpr::Bool,
            (Token::Open, ..) => {
                let inner = self.ty()?;
                self.expect(Token::Close)?;
                TypeExpr::Group(inner)
            }
            (_, Some((op, Notation::Atom(_))), _) => TypeExpr::Base(op, self.bracketed_level()?),
            (_, _, Some(op)) => {
                let content = self.ty()?;
                TypeExpr::Labelled(op, self.closing_level()?, content)
            }
            _ => TypeExpr::Name(Name { symbol, span: start }),
        };
        Ok(self.type_expr(atom, start))
    }
}
