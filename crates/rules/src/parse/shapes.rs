//! How a `type` line or the conclusion of a rule shows the notation of its form.

use rustc_hash::FxHashMap;
use sealc_ir::{Notation, Piece, Pieces, Span, Word};

use super::cursor::{Help, Parser, error};
use super::lexer::{Kind, Token};
use crate::Result;
use crate::ast::{Assumption, Name, Premise, Variance};

/// The words of the shared grammar that start nothing, and so may stand within a form.
const SEPARATORS: &[&str] =
    &["in", "of", "then", "else", "->", "=>", ",", ".", "=", "|", "<", "*", "+"];

/// The words that end the pattern of a `type` line.
pub(super) const TYPE_CLAUSES: [&str; 3] = ["named", "means", "qualifier"];

/// A name in a `type` line, with its mark of variance.
pub(super) type Parameter = (Variance, Name);

/// The pattern of a `type` line.
pub(super) struct TypeShape {
    pub notation: Notation,
    /// The type variable that it binds.
    pub variable: Option<Name>,
    pub levels: Vec<Parameter>,
    pub operands: Vec<Parameter>,
    pub span: Span,
}

/// What the premises of a rule make of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Operand,
    Body,
    Variable,
    TypeVariable,
}

/// The part that each name of the premises plays.
struct Parts(FxHashMap<&'static str, Part>);

impl Parts {
    fn of(premises: &[Premise]) -> Parts {
        let mut parts = FxHashMap::default();
        for premise in premises {
            let (assumptions, subject) = match premise {
                Premise::Judgement(assumptions, typed) => (&assumptions[..], &typed.subject),
                Premise::InContext(typed) => (&[][..], &typed.subject),
                Premise::Condition(_) => continue,
            };
            parts.insert(
                subject.node,
                if assumptions.is_empty() { Part::Operand } else { Part::Body },
            );
            parts.extend(assumptions.iter().map(|assumption| match assumption {
                Assumption::Variable(typed) => (typed.subject.node, Part::Variable),
                Assumption::TypeVariable(name) => (name.node, Part::TypeVariable),
            }));
        }
        Parts(parts)
    }

    /// The part of `token`, unless it is a word. A name such as `e` or `x1` is never taken for one.
    fn get(&self, token: Token) -> Result<Option<Part>> {
        match self.0.get(token.text) {
            None if is_small_letter(token.text) => {
                let name = token.text;
                Err(error(token.span, format!("no premise is about `{name}`")).help(format!(
                    "an operand needs a premise such as `{name} : t`, and a variable one such as \
                     `{name} : s |- e : t`\n\
                     a level goes in brackets after the first word, and a word has two letters or more"
                )))
            }
            part => Ok(part.copied()),
        }
    }
}

/// Whether `name` is like `e`, `x1` or `t'`.
fn is_small_letter(name: &str) -> bool {
    matches!(stem(name).as_bytes(), [b'a'..=b'z'])
}

/// `name` without the digits and primes at its end.
pub(crate) fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_numeric() || c == '\'')
}

impl Parser<'_, 'static> {
    fn parameter(&mut self) -> Result<Parameter> {
        let variance = match () {
            _ if self.eat("+") => Variance::Covariant,
            _ if self.eat("-") => Variance::Contravariant,
            _ => Variance::Invariant,
        };
        Ok((variance, self.name("a name")?))
    }

    /// The pattern that follows `type`.
    pub(super) fn type_shape(&mut self) -> Result<TypeShape> {
        let (first, second) = (self.peek(), self.ahead(1));
        let (mut variable, mut levels, mut operands) = (None, Vec::new(), Vec::new());
        let word = Word::new(first.text);
        let notation = if self.eat("[") {
            operands.push(self.parameter()?);
            self.expect("]_")?;
            levels.push(self.parameter()?);
            Notation::Brackets
        } else if matches!(first.text, "+" | "-") || second.kind == Kind::Sigil {
            operands.push(self.parameter()?);
            let symbol = self.token(Kind::Sigil, "a symbol such as `@`")?;
            levels.push(self.parameter()?);
            Notation::Postfix(Word::new(symbol.text))
        } else if !first.is_word() {
            return Err(self.unexpected("the word of a new type"));
        } else if is_small_letter(first.text) {
            let message =
                format!("`{}` is a metavariable, and a type starts with its word", first.text);
            return Err(error(first.span, message));
        } else if self.ahead(2).text == "." {
            self.advance();
            variable = Some(self.name("a type variable")?);
            self.advance();
            operands.push(self.parameter()?);
            Notation::Binder(word)
        } else {
            self.advance();
            levels = self.bracketed(Self::parameter)?;
            while !self.at_end() && !TYPE_CLAUSES.contains(&self.peek().text) {
                operands.push(self.parameter()?);
            }
            match (levels.len(), operands.len()) {
                (1, 1) => Notation::Prefix(word),
                (1, 0) => Notation::Atom(word),
                (levels, operands) => {
                    let pieces = [vec![Piece::Level; levels], vec![Piece::Operand; operands]];
                    Notation::Phrase(word, pieces.concat().leak())
                }
            }
        };
        Ok(TypeShape {
            notation,
            variable,
            levels,
            operands,
            span: self.since(first.span, ()).span,
        })
    }

    /// Hands the term of a conclusion, which its last colon ends, to a parser of its own.
    pub(super) fn subject(&mut self) -> Result<Self> {
        self.refuse_context()?;
        if self.ahead(1).text == "|-" {
            return Err(self.named_context());
        }
        self.eat("|-");
        if let Some(bar) = self.rest().iter().find(|token| token.kind == Kind::Bar) {
            return Err(
                error(bar.span, "a rule has one bar").help("start another with `rule NAME`")
            );
        }
        match self.rest().iter().rposition(|token| token.text == ":") {
            Some(0) | None => Err(self.unexpected("a conclusion such as `eta[l] e : T[l] t`")),
            Some(count) => Ok(self.take(count)),
        }
    }

    /// The notation of the term of a conclusion, unless it is a shared form or a lone name.
    pub(super) fn term_shape(mut self, premises: &[Premise]) -> Result<Option<Notation>> {
        let (parts, first, second) = (Parts::of(premises), self.peek(), self.ahead(1));
        let length = self.rest().len();
        let is_shared = match first.text {
            "let" => matches!(self.ahead(2).text, "=" | ":"),
            "case" => self.rest().iter().any(|token| token.text == "inl"),
            _ => true,
        };
        if !is_shared {
            return Err(error(
                first.span,
                format!("only the shared form starts with `{}`", first.text),
            )
            .help("give this form a first word of its own, such as `letbox` or `match`"));
        }
        if !first.is_word() {
            return Ok((first.text == "[").then_some(Notation::Brackets));
        }
        if parts.get(first)?.is_some() {
            return match second.text {
                "[" => Ok(Some(Notation::Argument)),
                _ if length == 1 || parts.get(second)?.is_some() => Ok(None),
                _ if length == 3
                    && second.is_word()
                    && !parts.0.contains_key(self.ahead(2).text) =>
                {
                    Ok(Some(Notation::Postfix(Word::new(second.text))))
                }
                _ => Err(error(first.span, "this form starts with an operand").help(
                    "start it with a word, as in `plus a b`; only `e^l`, `e word l` and `e [t]` \
                     start with an operand",
                )),
            };
        }
        let word = Word::new(self.advance().text);
        if length == 4
            && self.ahead(1).text == "."
            && parts.get(second)? == Some(Part::TypeVariable)
        {
            return Ok(Some(Notation::Binder(word)));
        }
        let levels = self.bracketed(|this| this.name("the name of a level"))?;
        let mut pieces = vec![Piece::Level; levels.len()];
        let mut has_later_word = false;
        while !self.at_end() {
            let piece = self.piece(&parts, has_later_word)?;
            has_later_word |= matches!(piece, Piece::Word(_));
            pieces.push(piece);
        }
        let pieces = &*pieces.leak();
        Pieces(pieces).check(false).map_err(|problem| {
            error(self.since(first.span, ()).span, format!("the form `{}` {problem}", word.ascii))
                .help(
                    "variables come before their body, and a word ends it, as in `bind x = a in b`",
                )
        })?;
        Ok(Some(Notation::Phrase(word, pieces)))
    }

    fn piece(&mut self, parts: &Parts, has_later_word: bool) -> Result<Piece> {
        let is_word = |token: Token| token.is_word() || SEPARATORS.contains(&token.text);
        if !is_word(self.peek()) {
            return Err(self.unexpected("a name or a word").help(
                "a conclusion shows its form over names, with all levels right after the first word",
            ));
        }
        let token = self.advance();
        Ok(match parts.get(token)? {
            None => Piece::word(token.text),
            Some(Part::Variable) => Piece::Variable,
            Some(Part::Body) => Piece::Body,
            Some(Part::Operand) if self.at_end() && has_later_word => Piece::Term,
            Some(Part::Operand) if !self.at_end() && parts.get(self.peek())?.is_none() => {
                Piece::Term
            }
            Some(Part::Operand) => Piece::Operand,
            Some(Part::TypeVariable) => {
                return Err(error(token.span, "this form cannot bind a type variable")
                    .help("one that does is written `word a. e`"));
            }
        })
    }
}
