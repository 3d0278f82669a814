//! Declarations.

use sealc_grammar::Token;
use sealc_ir::{Diagnostic, Notation, Span};

use super::{Parse, Parser, near_miss};
use crate::ast::{ExprId, Item, Name, Param};

/// A declaration, whose terms and types are in [`Parser::ast`] until the next is read.
pub struct Parsed {
    /// The declaration, if it parses.
    pub item: Result<Item, Broken>,
    /// The declaration's first token, with its place.
    pub keyword: (Token, Span),
    /// The space and comments before it.
    pub gap: Span,
}

/// A declaration that does not parse.
pub struct Broken {
    /// What it would have declared.
    pub name: Option<Name>,
    /// The first thing that is wrong with it.
    pub error: Box<Diagnostic>,
}

impl Parser<'_> {
    /// The next declaration. After an error, the parser stands at the one that follows.
    pub fn next_item(&mut self) -> Option<Parsed> {
        if self.token == Token::End {
            return None;
        }
        self.ast.exprs.clear();
        self.ast.types.clear();
        let keyword = (self.token, self.span);
        let gap = Span { start: self.previous.end, end: self.span.start };
        let mut name = None;
        let item = self.item(&mut name).map_err(|error| {
            let error = self.reconsider(keyword.1, error);
            self.recover(keyword.1);
            Broken { name, error }
        });
        Some(Parsed { item, keyword, gap })
    }

    /// All of the text as one term.
    pub fn lone_term(&mut self) -> Parse<ExprId> {
        let start = self.span;
        let term = self.term().and_then(|term| self.expect(Token::End).map(|_| term));
        term.map_err(|error| self.reconsider(start, error))
    }

    /// A better error than `error`, if the text from `start` on is a near miss.
    fn reconsider(&self, start: Span, error: Box<Diagnostic>) -> Box<Diagnostic> {
        let read = start.to(self.span);
        near_miss::explain(self.lexer.source(), read, self.dialect, self.others)
            .map_or(error, Box::new)
    }

    fn recover(&mut self, start: Span) {
        // A keyword that was taken for a name starts no declaration.
        if self.span == start || !self.starts_line() {
            self.advance();
        }
        while !self.at_boundary() {
            self.advance();
        }
    }

    fn at_boundary(&self) -> bool {
        self.token.starts_declaration() || self.token == Token::End
    }

    fn item(&mut self, declared: &mut Option<Name>) -> Parse<Item> {
        let keyword = self.token;
        if !keyword.starts_declaration() {
            return Err(self.unexpected("a declaration"));
        }
        self.advance();
        let item = match keyword {
            Token::Calculus => Item::Calculus(self.name()?),
            Token::Levels => {
                let chain = |parser: &mut Self| parser.separated(Token::Less, Self::level);
                Item::Levels(self.separated(Token::Comma, chain)?)
            }
            Token::Observer => Item::Observer(self.separated(Token::Comma, Self::level)?),
            _ => {
                let name = *declared.insert(self.name()?);
                match keyword {
                    Token::Type => self.alias(name)?,
                    Token::Def => self.definition(name)?,
                    _ => {
                        self.expect(Token::Colon)?;
                        Item::Assume { name, ty: self.ty()? }
                    }
                }
            }
        };
        if self.at_boundary() {
            Ok(item)
        } else {
            Err(self.unexpected("the end of the declaration"))
        }
    }

    fn separated<T>(
        &mut self,
        by: Token,
        element: impl Fn(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.eat(by) {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    fn alias(&mut self, name: Name) -> Parse<Item> {
        let mut params = Vec::new();
        while self.token == Token::Name && self.has_type_variables() {
            params.push(self.name()?);
        }
        self.expect(Token::Equals)?;
        Ok(Item::Alias { name, params, ty: self.ty()? })
    }

    /// Whether the calculus has a form that binds a type variable.
    pub fn has_type_variables(&self) -> bool {
        self.dialect.forms().any(|(_, form)| matches!(form.notation, Notation::Binder(_)))
    }

    fn definition(&mut self, name: Name) -> Parse<Item> {
        let mut params = Vec::new();
        while let Some(param) = self.param()? {
            params.push(param);
        }
        let result = self.annotation()?;
        self.expect(Token::Equals)?;
        Ok(Item::Def { name, params, result, body: self.term()? })
    }

    /// `x` or `(x : t)`, if either is next.
    pub(super) fn param(&mut self) -> Parse<Option<Param>> {
        if self.token == Token::Name {
            return Ok(Some(Param { name: self.name()?, ty: None, is_enclosed: false }));
        }
        if !self.eat(Token::Open) {
            return Ok(None);
        }
        let name = self.name()?;
        self.expect(Token::Colon)?;
        let ty = Some(self.ty()?);
        self.expect(Token::Close)?;
        Ok(Some(Param { name, ty, is_enclosed: true }))
    }
}
