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
    /// The definition up to the error, with holes for the rest, if the error lies in its body.
    pub unfinished: Option<Box<Definition>>,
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
        let item = match self.item(&mut name) {
            Ok((item, None)) if self.at_boundary() => Ok(item),
            Ok((item, error)) => {
                let error = error.unwrap_or_else(|| self.unexpected(mistakes::END));
                let unfinished = if let Item::Def(it) = item { Some(Box::new(it)) } else { None };
                Err(self.skip(BrokenItem { name, error, unfinished }))
            }
            Err(error) => Err(self.skip(BrokenItem { name, error, unfinished: None })),
        };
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

    /// Skips the rest of the current declaration, which is `broken`, and returns it with a more exact
    /// error if there is one.
    fn skip(&mut self, mut broken: BrokenItem) -> BrokenItem {
        broken.error = self.refine_error(self.first, broken.error);
        // A keyword starts no declaration if it is in a comment, or was used as a name within a
        // line.
        if let Some(comment) = self.foreign_comment() {
            while self.span.start < comment.end && self.token != Token::End {
                self.advance();
            }
        } else if self.span == self.first || !self.starts_line() {
            self.advance();
        }
        while !self.at_boundary() {
            self.advance();
        }
        broken
    }

    fn at_boundary(&self) -> bool {
        self.token.starts_declaration() || self.token == Token::End
    }

    /// Parses a declaration, and puts its name in `declared` as soon as that is read. A definition
    /// may come with a syntax error in its body.
    fn item(&mut self, declared: &mut Option<Name>) -> Parse<(Item, Option<Box<Diagnostic>>)> {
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
                    Token::Def => return self.definition(name),
                    _ => {
                        self.expect(Token::Colon)?;
                        Item::Assume { name, ty: self.ty()? }
                    }
                }
            }
        };
        Ok((item, None))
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

    fn definition(&mut self, name: Name) -> Parse<(Item, Option<Box<Diagnostic>>)> {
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
        let (body, error) = self.definition_body()?;
        Ok((Item::Def(Definition { name, brackets, params, result, body }), error))
    }
}
