//! Parses declarations, and recovers from a syntax error at the next declaration.

use sealc_grammar::Token;
use sealc_ir::{Diagnostic, Span};

use super::{Parse, Parser, mistakes, near_miss, pasted};
use crate::ast::{Body, Definition, ExprId, Item, Name};

/// A declaration, whose terms and types are in [`Parser::ast`] until the next is read.
pub struct Parsed {
    /// The declaration, or its syntax error.
    pub item: Result<Item, BrokenItem>,
    /// The declaration's first token, with its span.
    pub keyword: (Token, Span),
    /// The white space and comments before the declaration.
    pub gap: Span,
    /// The offset just after its last token.
    pub end: u32,
}

/// A declaration that does not parse.
pub struct BrokenItem {
    /// The name that the declaration introduces, if the parser got that far.
    pub name: Option<Name>,
    /// The first syntax error in the declaration.
    pub error: Box<Diagnostic>,
}

impl Parser<'_> {
    /// Parses the next declaration, or returns `None` at the end of the text. After a syntax error,
    /// the parser skips to the following declaration.
    pub fn next_item(&mut self) -> Option<Parsed> {
        if self.token == Token::End {
            return None;
        }
        self.ast.clear();
        self.first = self.span;
        let keyword = (self.token, self.span);
        let gap = Span { start: self.previous.end, end: self.span.start };
        let mut name = None;
        let item = self.item(&mut name).map_err(|error| {
            let error = self.refine_error(keyword.1, error);
            self.recover(keyword.1);
            BrokenItem { name, error }
        });
        let parsed = Parsed { item, keyword, gap, end: self.previous.end };
        self.note_refutable_constructors(&parsed);
        Some(parsed)
    }

    /// Records the constructors that `parsed` declares, if it is a variant with more than one.
    pub(super) fn note_refutable_constructors(&mut self, parsed: &Parsed) {
        if let Ok(Item::Alias { body: Body::Variant(_, constructors), .. }) = &parsed.item
            && constructors.len() > 1
        {
            constructors
                .iter()
                .for_each(|(name, _)| self.refutable_constructors.declare(name.symbol, ()));
        }
    }

    /// Parses the whole text as one term.
    pub fn lone_term(&mut self) -> Parse<ExprId> {
        let start = self.span;
        self.first = start;
        let term = self.term().and_then(|term| self.expect(Token::End).map(|_| term));
        term.map_err(|error| self.refine_error(start, error))
    }

    /// Replaces `error` by a more exact error, if the text from `start` on has a pasted character
    /// or a form of another calculus or language.
    fn refine_error(&self, start: Span, error: Box<Diagnostic>) -> Box<Diagnostic> {
        if self.foreign_comment().is_some() {
            return error;
        }
        let read = start.to(self.span);
        pasted::explain(self.lexer.source(), read, &error, self.dialect)
            .or_else(|| near_miss::explain(self.lexer.source(), read, self.dialect, self.others))
            .map_or(error, Box::new)
    }

    /// The span of a comment in another language's syntax, if the current token is part of its
    /// opening.
    fn foreign_comment(&self) -> Option<Span> {
        mistakes::Comment::at(self.lexer.source(), self.span).map(|comment| comment.whole)
    }

    /// Skips to the next declaration, after an error in the declaration that begins at `start`.
    fn recover(&mut self, start: Span) {
        // A keyword starts no declaration if it is in a comment, or was used as a name within a
        // line.
        if let Some(comment) = self.foreign_comment() {
            while self.span.start < comment.end && self.token != Token::End {
                self.advance();
            }
        } else if self.span == start || !self.starts_line() {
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
            Token::Import => Item::Import(self.expect(Token::Quoted)?),
            Token::Levels => {
                let chain = |parser: &mut Self| parser.separated(Token::Less, Self::link);
                Item::Levels(self.separated(Token::Comma, chain)?)
            }
            Token::Observer => Item::Observer(self.separated(Token::Comma, Self::level_name)?),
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
        if self.at_boundary() { Ok(item) } else { Err(self.unexpected(mistakes::END)) }
    }

    /// Parses `content` between an `open` and a `close` token.
    pub(super) fn enclosed<T>(
        &mut self,
        [open, close]: [Token; 2],
        content: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        self.expect(open)?;
        let content = content(self)?;
        self.expect(close).map(|_| content)
    }

    /// Parses one or more of `element`, separated by the token `by`.
    pub(super) fn separated<T>(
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
        while self.token == Token::Name {
            params.push(self.name()?);
        }
        self.expect(Token::Equals)?;
        Ok(Item::Alias { name, params, body: self.body()? })
    }

    fn definition(&mut self, name: Name) -> Parse<Item> {
        let (mut brackets, mut params) = (Vec::new(), Vec::new());
        if self.token == Token::OpenBracket {
            let chains = |this: &mut Self| this.separated(Token::Comma, Self::chain);
            brackets = self.enclosed([Token::OpenBracket, Token::CloseBracket], chains)?;
        }
        while let Some(param) = self.param()? {
            params.push(param);
        }
        let result = self.annotation()?;
        self.expect(Token::Equals)?;
        Ok(Item::Def(Definition { name, brackets, params, result, body: self.term()? }))
    }
}
