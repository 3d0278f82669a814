//! A recursive-descent parser that yields one declaration at a time, and recovers at the next.

mod ahead;
mod brackets;
mod data;
mod items;
mod levels;
mod mistakes;
mod near_miss;
mod operators;
mod pasted;
mod patterns;
mod phrases;
mod recent;
mod renumber;
mod terms;
mod types;
mod unfinished;

use sealc_grammar::{Lexer, Run, Token};
use sealc_ir::{Code, Diagnostic, Dialect, Names, Notation, Op, Span, Symbol, advised};

use crate::ast::{Ast, Name};
use crate::vocabulary::{Sort, Vocabulary};
use crate::{Scope, View};
pub use ahead::Declarations;
use brackets::Brackets;
pub use items::{BrokenItem, Parsed};
use mistakes::ErrorSite;
pub use near_miss::foreign_word;
pub use pasted::Pasted;
use patterns::Bar;
use recent::RecentNames;
use unfinished::Recovery;

type Parse<T> = Result<T, Box<Diagnostic>>;

/// The name and its span in the `calculus` line that `text` starts with, if it has that line.
pub fn declared_calculus(text: &str) -> Option<(&str, Span)> {
    let mut lexer = Lexer::new(text);
    let is_declared = lexer.read() == Token::Calculus && lexer.read() == Token::Name;
    is_declared.then(|| (lexer.slice(), lexer.span().into()))
}

/// Parses the declarations of one text.
#[derive(Clone)]
pub struct Parser<'t> {
    /// The nodes of the declaration that was parsed last.
    pub ast: Ast,
    /// The table of all the names so far.
    pub names: Names,
    /// The constructors of variants that have more than one constructor. A pattern with such a
    /// constructor can fail to match.
    pub refutable_constructors: Scope<()>,
    dialect: &'static Dialect,
    /// The other known calculi, so that an error can name the calculus that a form belongs to.
    others: &'t [&'static Dialect],
    vocabulary: Vocabulary,
    lexer: Lexer<'t>,
    recent: RecentNames,
    brackets: Brackets,
    /// The current token, which is the next to be consumed.
    token: Token,
    span: Span,
    /// The text of the current token, if it is a name or a sigil.
    symbol: Symbol,
    /// The span of the token before the current one.
    previous: Span,
    /// The first token of the declaration or lone term that is being read.
    first: Span,
    /// Whether a `|` after the current term would belong to an enclosing form.
    bar: Bar,
    recovery: Recovery,
}

impl<'t> Parser<'t> {
    /// Creates a parser for `text` in the calculus `dialect`. If the text uses a form of one of the
    /// `others`, the error names that calculus.
    pub fn new(
        text: &'t str,
        mut names: Names,
        dialect: &'static Dialect,
        others: &'t [&'static Dialect],
    ) -> Self {
        let mut parser = Parser {
            ast: Ast::default(),
            vocabulary: Vocabulary::new(dialect, &mut names),
            names,
            refutable_constructors: Scope::default(),
            dialect,
            others,
            lexer: Lexer::new(text),
            recent: RecentNames::default(),
            brackets: Brackets::default(),
            token: Token::End,
            span: Span::default(),
            symbol: Symbol::WILDCARD,
            previous: Span::default(),
            first: Span::default(),
            bar: Bar::Unexpected,
            recovery: Recovery::GiveUp,
        };
        parser.advance();
        parser
    }

    /// Moves the parser to the span `part` of `text`, which holds all the files of one program. The
    /// parser stops at the end of `part`, and sees the declarations in `view`.
    pub fn jump(&mut self, text: &'t str, part: Span, view: &View) {
        self.refutable_constructors.set_view(view);
        (self.lexer, self.brackets) = (Lexer::new(&text[..part.end as usize]), Brackets::default());
        self.lexer.bump(part.start as usize);
        self.span = Span { end: part.start, ..part };
        self.advance();
    }

    /// The error for the text at `span`, if it is a form of another calculus or language.
    pub fn near_miss(&self, span: Span) -> Option<Diagnostic> {
        near_miss::explain(self.lexer.source(), span, self.dialect, self.others)
    }

    /// The token that is next to be read.
    pub fn peek(&self) -> Token {
        self.token
    }

    /// Moves to the next token, and returns the span of the token that it consumed.
    fn advance(&mut self) -> Span {
        self.previous = self.span;
        let token = self.lexer.read();
        self.span = self.lexer.span().into();
        self.token = match token {
            Token::Name | Token::Sigil | Token::Extremum => self.word(token),
            Token::CloseBracket
                if self.vocabulary.has_brackets && self.lexer.remainder().starts_with('_') =>
            {
                self.lexer.bump(1);
                self.span.end += 1;
                Token::CloseLabel
            }
            token => token,
        };
        self.previous
    }

    /// The token after the current one.
    fn following(&self) -> Token {
        self.lexer.clone().read()
    }

    /// Interns the current word. Returns [`Token::Own`] if the calculus reserves it, and else
    /// `token`.
    fn word(&mut self, token: Token) -> Token {
        self.symbol = self.recent.intern(&mut self.names, &self.lexer);
        if self.vocabulary.is_reserved(self.symbol) { Token::Own } else { token }
    }

    fn eat(&mut self, token: Token) -> bool {
        let is_next = self.token == token;
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expect(&mut self, token: Token) -> Parse<Span> {
        if self.token == token {
            return Ok(self.advance());
        }
        Ok(self.stand_in(self.missing(token))?.span)
    }

    fn missing(&self, token: Token) -> Box<Diagnostic> {
        match token {
            Token::Name => self.unexpected("a name"),
            Token::CloseLabel => self.unexpected("`]_` and a level"),
            Token::End => self.unexpected("the end of the term"),
            Token::Quoted => self.unexpected("a path that ends in `\"`, on one line"),
            _ => self.unexpected(&format!("`{}`", token.word().ascii)),
        }
    }

    fn name(&mut self) -> Parse<Name> {
        match self.token {
            Token::Name => Ok(Name { symbol: self.symbol, span: self.advance() }),
            _ => self.stand_in(self.missing(Token::Name)),
        }
    }

    /// Parses the variables of a quantifier or a type abstraction, and the dot: `a b c.`
    fn type_variables(&mut self) -> Parse<Vec<(Run, Name)>> {
        let mut variables = vec![(Run::Starts, self.name()?)];
        while self.token == Token::Name {
            variables.push((Run::Continues, self.name()?));
        }
        self.expect(Token::Dot)?;
        Ok(variables)
    }

    /// The own form of `sort` that starts with the current token, if that token is a reserved word.
    fn own(&self, sort: Sort) -> Option<(Op, Notation)> {
        if self.token == Token::Own { self.vocabulary.find(sort, self.symbol) } else { None }
    }

    /// The span from `start` to the last token read.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    /// Whether the current token is the first on its line.
    fn starts_line(&self) -> bool {
        self.lexer.source()[self.previous.end as usize..self.span.start as usize].contains('\n')
    }

    /// The error for the current token, where the grammar needs what `expected` describes.
    fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        if let Recovery::Closing { error, .. } = &self.recovery {
            return error.clone();
        }
        let text = self.lexer.slice();
        let is_cut_short =
            self.token == Token::End || (self.token.starts_declaration() && self.starts_line());
        let is_word = text.starts_with(char::is_alphabetic)
            && !matches!(self.token, Token::Name | Token::Invalid);
        let found = match self.token {
            Token::End => "the end of the text".to_owned(),
            Token::Invalid if let Some(first) = text.chars().next() => {
                format!("the character `{first}` (U+{:04X})", u32::from(first))
            }
            _ if is_word && !is_cut_short && self.token != Token::Import => {
                format!("the reserved word `{text}`")
            }
            _ => format!("`{text}`"),
        };
        let error = Diagnostic::error(Code::Syntax, format!("expected {expected}, found {found}"));
        let error = match is_cut_short && self.previous.end > 0 {
            true => error.with_label(self.previous, format!("expected {expected} after this")),
            false => error.with_label(self.span, format!("expected {expected}")),
        };
        let site =
            ErrorSite::new(self.lexer.source(), [self.first, self.span], expected, self.dialect);
        Box::new(advised(error, mistakes::advice(&site)))
    }
}
