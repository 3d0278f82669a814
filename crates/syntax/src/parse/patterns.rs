//! Parses patterns, and the binders and arms that have them. A pattern is stored as the term that
//! it looks like.

use sealc_grammar::{Bound, Token};
use sealc_ir::{Side, Span, descend};

use super::{Parse, Parser};
use crate::ast::{Expr, ExprId, Name, Param};

/// The pattern of an arm. A plain `inl x` or `inr y` gets no node in the tree, unless the `case`
/// turns out to need general pattern matching.
#[derive(Clone, Copy)]
enum ArmPattern {
    Summand(Side, Name, Span),
    Other(ExprId),
}

/// Whether an enclosing form expects a `|` after the current term. If it does, an inner `case` with
/// the two arms `inl x` and `inr y` leaves the `|` to that form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bar {
    Expected,
    Unexpected,
}

impl Parser<'_> {
    fn at_pattern_atom(&self) -> bool {
        use Token::*;
        matches!(self.token, Name | Number | True | False | Open | OpenBrace)
    }

    fn pattern(&mut self) -> Parse<ExprId> {
        let (token, start) = (self.token, self.span);
        descend(|| match token {
            Token::Inl | Token::Inr => {
                self.advance();
                let (side, inner) =
                    (if token == Token::Inl { Side::Left } else { Side::Right }, self.pattern()?);
                Ok(self.expr(Expr::Inject(side, inner), start))
            }
            Token::Name => {
                let name = self.name()?;
                self.pattern_after_name(name)
            }
            _ => self.pattern_atom(),
        })
    }

    /// Parses the rest of a pattern that starts with `name`: a constructor's payload, if any
    /// follows.
    fn pattern_after_name(&mut self, name: Name) -> Parse<ExprId> {
        let payload = self.at_pattern().then(|| self.pattern()).transpose()?;
        Ok(self.expr(payload.map_or(Expr::Name(name), |it| Expr::Constructor(name, it)), name.span))
    }

    fn pattern_atom(&mut self) -> Parse<ExprId> {
        let start = self.span;
        let atom = match self.token {
            Token::Name => Expr::Name(self.name()?),
            Token::True => self.leaf(Expr::Bool(Side::Left)),
            Token::False => self.leaf(Expr::Bool(Side::Right)),
            Token::Number => return self.number(),
            Token::OpenBrace => return self.record(Self::pattern),
            Token::Open if self.following() == Token::Close => {
                self.advance();
                self.leaf(Expr::Unit)
            }
            Token::Open => {
                Expr::Group(self.enclosed([Token::Open, Token::Close], Self::pattern_tuple)?, None)
            }
            _ => Expr::Name(self.stand_in(self.unexpected("a pattern"))?),
        };
        Ok(self.expr(atom, start))
    }

    fn pattern_tuple(&mut self) -> Parse<ExprId> {
        let (start, first) = (self.span, self.pattern()?);
        if !self.eat(Token::Comma) {
            return Ok(first);
        }
        let rest = descend(|| self.pattern_tuple())?;
        Ok(self.expr(Expr::Pair(first, rest), start))
    }

    /// Parses a parameter, if one is next: `x` or `(x : t)`, perhaps with a pattern in place of
    /// `x`.
    pub(super) fn param(&mut self) -> Parse<Option<Param>> {
        let bare = |bound| Ok(Some(Param { bound, ty: None, is_enclosed: false }));
        match self.token {
            Token::Name => return bare(Bound::Name(self.name()?)),
            Token::OpenBrace => return self.pattern_atom().and_then(|it| bare(Bound::Pattern(it))),
            Token::Open => {}
            _ => return Ok(None),
        }
        let start = self.advance();
        if self.eat(Token::Close) {
            let unit = self.expr(Expr::Unit, start);
            return bare(Bound::Pattern(unit));
        }
        let bound = match (self.token, self.following()) {
            (Token::Name, Token::Colon | Token::Close) => Bound::Name(self.name()?),
            _ if !self.at_pattern() => return Err(self.unexpected("a name")),
            _ => self.pattern_tuple().map(Bound::Pattern)?,
        };
        if let Bound::Pattern(inner) = bound
            && self.eat(Token::Close)
        {
            return bare(Bound::Pattern(self.expr(Expr::Group(inner, None), start)));
        }
        self.expect(Token::Colon)?;
        let ty = Some(self.ty()?);
        self.expect(Token::Close)?;
        Ok(Some(Param { bound, ty, is_enclosed: true }))
    }

    fn at_pattern(&self) -> bool {
        self.at_pattern_atom() || matches!(self.token, Token::Inl | Token::Inr)
    }

    /// Whether `(x)` is next, which is a pattern but no parameter.
    fn at_enclosed_name(&self) -> bool {
        let mut lexer = self.lexer.clone();
        self.token == Token::Open && lexer.read() == Token::Name && lexer.read() == Token::Close
    }

    /// Parses the `x` or `p : t` of a binding such as `let`. A word such as `=` follows, so the
    /// annotation needs no parentheses.
    pub(super) fn binder(&mut self) -> Parse<Param> {
        let bound = match self.token {
            Token::Name => match self.name()? {
                name if self.at_pattern() => self.pattern_after_name(name).map(Bound::Pattern)?,
                name => Bound::Name(name),
            },
            Token::Open if !self.at_enclosed_name() => match self.param()? {
                Some(Param { bound, ty: None, .. }) => bound,
                annotated => return annotated.ok_or_else(|| self.unexpected("a name")),
            },
            _ if self.at_pattern() => self.pattern().map(Bound::Pattern)?,
            _ => return Err(self.unexpected("a name")),
        };
        Ok(Param { bound, ty: self.annotation()?, is_enclosed: false })
    }

    /// Parses the rest of a `case`, whose keyword at `start` is consumed already.
    pub(super) fn case(&mut self, start: Span) -> Parse<ExprId> {
        let scrutinee = self.term()?;
        self.expect(Token::Of)?;
        let bar = self.first_bar();
        let first = (self.arm_head()?, self.term_before(Bar::Expected)?);
        let mut arms = Vec::new();
        if self.eat(Token::Bar) {
            let second = match (first.0, self.arm_head()?) {
                // These two arms cover every value, so a further `|` goes to a form that expects
                // one.
                (
                    ArmPattern::Summand(Side::Left, x, _),
                    head @ ArmPattern::Summand(Side::Right, y, _),
                ) if [x, y]
                    .iter()
                    .all(|name| self.refutable_constructors.get(name.symbol).is_none()) =>
                {
                    let body = self.last_term()?;
                    if self.token != Token::Bar || self.bar == Bar::Expected {
                        let arms = [(x, first.1), (y, body)];
                        return Ok(self.expr(Expr::Case(scrutinee, bar, arms), start));
                    }
                    (head, body)
                }
                (_, head) => (head, self.term_before(Bar::Expected)?),
            };
            arms.push(second);
        }
        arms.insert(0, first);
        while self.eat(Token::Bar) {
            arms.push((self.arm_head()?, self.term_before(Bar::Expected)?));
        }
        let arms = arms.into_iter().map(|(head, body)| [self.head_pattern(head), body]).collect();
        let id = self.sugared(|id| Expr::Match(scrutinee, bar, id), start);
        self.ast.arms[id] = arms;
        Ok(id)
    }

    /// Parses the pattern of an arm, and the `=>` after it.
    fn arm_head(&mut self) -> Parse<ArmPattern> {
        let head = match self.token {
            Token::Inl => self.summand(Side::Left)?,
            Token::Inr => self.summand(Side::Right)?,
            _ => ArmPattern::Other(self.pattern()?),
        };
        self.expect(Token::FatArrow).map(|_| head)
    }

    fn summand(&mut self, side: Side) -> Parse<ArmPattern> {
        let start = self.advance();
        let inner = match self.token {
            Token::Name => match self.name()? {
                name if self.at_pattern() => self.pattern_after_name(name)?,
                name => return Ok(ArmPattern::Summand(side, name, self.since(start))),
            },
            _ => self.pattern()?,
        };
        Ok(ArmPattern::Other(self.expr(Expr::Inject(side, inner), start)))
    }

    fn head_pattern(&mut self, head: ArmPattern) -> ExprId {
        match head {
            ArmPattern::Other(pattern) => pattern,
            ArmPattern::Summand(side, name, span) => {
                let name = self.ast.exprs.push((Expr::Name(name), name.span));
                self.ast.exprs.push((Expr::Inject(side, name), span))
            }
        }
    }
}
