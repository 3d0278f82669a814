//! Parses terms by recursive descent. From loosest to tightest, a term is one of these:
//!
//! - a *block*, which extends as far right as it can, such as `\x. e` or `let x = a in e`;
//! - applications with infix operators between them, such as `f a + g b`;
//! - an *application*, whose head may be a prefix form, such as `fst p a`;
//! - an *operand*, which is an atom with any postfix forms, such as `(f a)^H` or `r.x`.

use sealc_grammar::{Run, Token, canonical_name};
use sealc_ir::{Ending, Notation, Op, Side, Span, Symbol, descend};

use super::{Bar, Parse, Parser};
use crate::ast::{Expr, ExprId, Name};
use crate::vocabulary::Sort;

impl Parser<'_> {
    /// Adds a node that spans from `start` to the last token that was read.
    pub(super) fn expr(&mut self, expr: Expr, start: Span) -> ExprId {
        self.ast.exprs.push((expr, self.since(start)))
    }

    /// Adds a node whose parts are stored in a side table under its own id, which `expr` is given.
    pub(super) fn sugared(&mut self, expr: impl FnOnce(ExprId) -> Expr, start: Span) -> ExprId {
        self.expr(expr(self.ast.exprs.next_key()), start)
    }

    /// Parses a term that must not be followed by `|`.
    pub(super) fn term(&mut self) -> Parse<ExprId> {
        self.term_before(Bar::Unexpected)
    }

    /// Parses a term. `bar` says how to treat a `|` after it.
    pub(super) fn term_before(&mut self, bar: Bar) -> Parse<ExprId> {
        let outer = std::mem::replace(&mut self.bar, bar);
        let term = self.last_term();
        self.bar = outer;
        term
    }

    /// Parses a term at the end of an enclosing form, such as the body of a `let`. A `|` after it
    /// is treated as it would be after that form.
    pub(super) fn last_term(&mut self) -> Parse<ExprId> {
        let term = descend(|| {
            if self.at_block() {
                return self.block();
            }
            let first = self.application()?;
            if self.infix().is_some() { self.operators(first, None) } else { Ok(first) }
        });
        term.or_else(|error| self.missing_term(error))
    }

    pub(super) fn at_block(&self) -> bool {
        matches!(self.token, Token::Lambda | Token::Let | Token::Case | Token::If)
            || matches!(self.own(Sort::Term), Some((_, Notation::Binding(_) | Notation::Binder(_))))
            || self.at_phrase(Sort::Term, Ending::Open).is_some()
    }

    fn block(&mut self) -> Parse<ExprId> {
        if let Some(op) = self.at_phrase(Sort::Term, Ending::Open) {
            return self.phrase(op);
        }
        let (token, own) = (self.token, self.own(Sort::Term));
        let start = self.advance();
        match (token, own) {
            (Token::Lambda, _) => self.lambda(start),
            (Token::Case, _) => self.case(start),
            (Token::If, _) => self.conditional(start),
            (_, Some((op, Notation::Binder(_)))) => self.generic(op, start),
            _ => self.binding(own.map(|(op, _)| op), start),
        }
    }

    /// Parses `\x : t. body` or `\params. body`, after the `\`.
    fn lambda(&mut self, start: Span) -> Parse<ExprId> {
        let Some(mut first) = self.param()? else { return Err(self.unexpected("a name")) };
        let mut others = Vec::new();
        if first.ty.is_none() && self.token == Token::Colon {
            first.ty = self.annotation()?;
        } else {
            while let Some(param) = self.param()? {
                others.push(param);
            }
        }
        self.expect(Token::Dot)?;
        let mut body = self.last_term()?;
        for param in others.into_iter().rev() {
            body = self.expr(Expr::Lam(Run::Continues, param, body), self.ast.span_of(param));
        }
        Ok(self.expr(Expr::Lam(Run::Starts, first, body), start))
    }

    /// Parses a type abstraction such as `/\a b. body`, after its keyword.
    fn generic(&mut self, op: Op, start: Span) -> Parse<ExprId> {
        let variables = self.type_variables()?;
        let mut body = self.last_term()?;
        for (run, name) in variables.into_iter().rev() {
            let start = if run == Run::Starts { start } else { name.span };
            body = self.expr(Expr::Generic(run, op, name, body), start);
        }
        Ok(body)
    }

    /// Parses `x = value in body`, after `let` or after the keyword of the own form `op`.
    fn binding(&mut self, op: Option<Op>, start: Span) -> Parse<ExprId> {
        let param = self.binder()?;
        self.expect(Token::Equals)?;
        let value = self.term()?;
        self.expect(Token::In)?;
        let body = self.last_term()?;
        Ok(self.expr(Expr::Let(op, param, value, body), start))
    }

    fn conditional(&mut self, start: Span) -> Parse<ExprId> {
        let condition = self.term()?;
        self.expect(Token::Then)?;
        let yes = self.term()?;
        self.expect(Token::Else)?;
        let no = self.last_term()?;
        Ok(self.expr(Expr::If(condition, [yes, no]), start))
    }

    pub(super) fn application(&mut self) -> Parse<ExprId> {
        let start = self.span;
        let mut function = self.head()?;
        loop {
            let argument = match self.token {
                Token::OpenBracket
                    if let Some(op) =
                        self.vocabulary.find_wordless(Sort::Term, Notation::Argument) =>
                {
                    function = self.instance(op, function, start)?;
                    continue;
                }
                Token::Name | Token::True | Token::False | Token::Open | Token::OpenBracket => {
                    self.operand()?
                }
                Token::Number | Token::OpenBrace => self.operand()?,
                Token::Sigil if self.at_hole() => self.operand()?,
                _ if self.at_block() => self.last_term()?,
                _ if self.at_phrase(Sort::Term, Ending::Closed).is_some() => self.operand()?,
                _ if let Some(op) = self.at_phrase(Sort::Term, Ending::Operand) => {
                    return Err(self.needs_parentheses(op));
                }
                _ => return Ok(function),
            };
            function = self.expr(Expr::App(function, argument), start);
        }
    }

    /// Parses the `[t]` of the type application `generic [t]`.
    fn instance(&mut self, op: Op, generic: ExprId, start: Span) -> Parse<ExprId> {
        self.advance();
        let ty = self.argument()?;
        self.expect(Token::CloseBracket)?;
        Ok(self.expr(Expr::Instance(op, generic, ty), start))
    }

    /// Whether the `[` after a name opens the arguments of a generic definition.
    ///
    /// In a calculus with type application, `f[t]` is ambiguous. It is parsed as a type
    /// application, and the elaborator decides by what `f` is.
    fn at_arguments(&mut self) -> bool {
        if self.vocabulary.find_wordless(Sort::Term, Notation::Argument).is_none() {
            return self.brackets.is_unlabelled(self.lexer.source(), self.span.start as usize);
        }
        // Only an argument list has a comma outside all inner brackets.
        let (mut lexer, mut depth) = (self.lexer.clone(), 0usize);
        loop {
            match (lexer.read(), depth) {
                (Token::Comma, 0) => return true,
                (Token::CloseBracket, 0) | (Token::End | Token::Equals | Token::Lambda, _) => {
                    return false;
                }
                (Token::OpenBracket, _) => depth += 1,
                (Token::CloseBracket, _) => depth -= 1,
                _ => {}
            }
        }
    }

    /// Parses the arguments of a generic definition, as in `name[l, t]`.
    fn specialized(&mut self, name: Name) -> Parse<ExprId> {
        let list = |this: &mut Self| this.separated(Token::Comma, Self::argument);
        let arguments = self.enclosed([Token::OpenBracket, Token::CloseBracket], list)?;
        let id = self.sugared(|id| Expr::Specialized(name, id), name.span);
        self.ast.arguments[id] = arguments;
        Ok(id)
    }

    /// Parses the head of an application: an operand, or a prefix form such as `fst e`.
    fn head(&mut self) -> Parse<ExprId> {
        match (self.token, self.own(Sort::Term)) {
            (Token::Fst | Token::Snd | Token::Inl | Token::Inr, _) => self.prefixed(None),
            (_, Some((op, Notation::Prefix(_)))) => self.prefixed(Some(op)),
            _ if let Some(op) = self.at_phrase(Sort::Term, Ending::Operand) => self.phrase(op),
            _ => self.operand(),
        }
    }

    /// Parses the operand of a prefix form. It may be a block or another prefix form, as in
    /// `inl fst p`.
    pub(super) fn last_operand(&mut self) -> Parse<ExprId> {
        descend(|| if self.at_block() { self.block() } else { self.head() })
    }

    fn prefixed(&mut self, own: Option<Op>) -> Parse<ExprId> {
        let (token, start) = (self.token, self.advance());
        let label = own.map(|op| self.bracketed_level().map(|level| (op, level))).transpose()?;
        let operand = self.last_operand()?;
        let side = if matches!(token, Token::Fst | Token::Inl) { Side::Left } else { Side::Right };
        let expr = match (label, token) {
            (Some((op, level)), _) => Expr::Unary(op, level, operand),
            (None, Token::Fst | Token::Snd) => Expr::Project(side, operand),
            (None, _) => Expr::Inject(side, operand),
        };
        Ok(self.expr(expr, start))
    }

    /// Parses an atom and the postfix forms after it.
    pub(super) fn operand(&mut self) -> Parse<ExprId> {
        let start = self.span;
        let atom = match self.token {
            Token::Name => match self.name()? {
                name if name.symbol == Symbol::WILDCARD => Expr::Hole(name),
                name if self.token != Token::OpenBracket => Expr::Name(name),
                name => match self.at_arguments() {
                    true => return self.specialized(name).and_then(|it| self.postfixes(it, start)),
                    false => Expr::Name(name),
                },
            },
            Token::Sigil if self.at_hole() => self.hole(),
            Token::Number => return self.number().and_then(|it| self.postfixes(it, start)),
            Token::OpenBrace => {
                return self.record(Self::term).and_then(|it| self.postfixes(it, start));
            }
            Token::True => self.leaf(Expr::Bool(Side::Left)),
            Token::False => self.leaf(Expr::Bool(Side::Right)),
            Token::Open => self.parenthesised()?,
            Token::OpenBracket
                if let Some(op) = self.vocabulary.find_wordless(Sort::Term, Notation::Brackets) =>
            {
                self.advance();
                let content = self.term()?;
                Expr::Unary(op, self.closing_level()?, content)
            }
            _ if let Some(op) = self.at_phrase(Sort::Term, Ending::Closed) => {
                let phrase = self.phrase(op)?;
                return self.postfixes(phrase, start);
            }
            _ if let Some(op) = self.at_phrase(Sort::Term, Ending::Operand) => {
                return Err(self.needs_parentheses(op));
            }
            _ => return self.missing_term(self.unexpected("a term")),
        };
        let operand = self.expr(atom, start);
        self.postfixes(operand, start)
    }

    /// Whether the next token is a `?` with a name directly after it. If the calculus has `?` as a
    /// keyword, the token is not a [`Token::Sigil`], and so never starts a hole.
    fn at_hole(&self) -> bool {
        let mut rest = self.lexer.clone();
        self.lexer.slice() == "?"
            && rest.read() == Token::Name
            && rest.span().start == self.span.end as usize
    }

    /// Parses the typed hole `?name`.
    fn hole(&mut self) -> Expr {
        let span = self.advance().to(self.advance());
        let symbol = self.names.intern(&canonical_name(&self.lexer.source()[span.range()]));
        Expr::Hole(Name { symbol, span })
    }

    fn postfixes(&mut self, mut operand: ExprId, start: Span) -> Parse<ExprId> {
        loop {
            operand = match self.token {
                Token::Own if let Some((op, Notation::Postfix(_))) = self.own(Sort::Term) => {
                    self.advance();
                    let level = self.level()?;
                    self.expr(Expr::Unary(op, level, operand), start)
                }
                Token::Dot if self.at_field() => {
                    self.advance();
                    let field = self.name()?;
                    self.expr(Expr::Field(operand, field), start)
                }
                _ => return Ok(operand),
            };
        }
    }

    /// Consumes the one token that `expr` is written as.
    pub(super) fn leaf(&mut self, expr: Expr) -> Expr {
        self.advance();
        expr
    }

    fn parenthesised(&mut self) -> Parse<Expr> {
        self.advance();
        if self.eat(Token::Close) {
            return Ok(Expr::Unit);
        }
        let (content, ascription) = (self.tuple()?, self.annotation()?);
        self.expect(Token::Close)?;
        Ok(Expr::Group(content, ascription))
    }

    fn tuple(&mut self) -> Parse<ExprId> {
        let (start, first) = (self.span, self.term()?);
        if !self.eat(Token::Comma) {
            return Ok(first);
        }
        let rest = descend(|| self.tuple())?;
        Ok(self.expr(Expr::Pair(first, rest), start))
    }
}
