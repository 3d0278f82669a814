//! Infers the notation of a form from its `type` line, or from the conclusion of its typing rule.

use rustc_hash::FxHashMap;
use sealc_ir::schema::Variance;
use sealc_ir::{Notation, Piece, Pieces, Span, Word};

use super::cursor::{Help, Parser, error};
use super::lexer::{Kind, Token};
use crate::Result;
use crate::ast::{Assumption, Name, Premise};

/// The tokens of the shared grammar that never start a term, and so may be later words of a form.
const SEPARATORS: &[&str] =
    &["in", "of", "then", "else", "->", "=>", ",", ".", "=", "|", "<", "*", "+"];

/// The words that end the pattern of a `type` line.
pub(super) const TYPE_CLAUSES: [&str; 3] = ["named", "means", "qualifier"];

/// A name in a `type` line, with its mark of variance.
pub(super) type Parameter = (Variance, Name);

/// The pattern of a `type` line.
pub(super) struct TypeShape {
    pub notation: Notation,
    /// The variable that a quantifier binds.
    pub variable: Option<Name>,
    pub levels: Vec<Parameter>,
    pub operands: Vec<Parameter>,
    pub span: Span,
}

/// What a name is, according to the premises of a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NameKind {
    /// The `e` of `e : t`.
    Operand,
    /// The `b` of `x : s |- b : t`.
    Body,
    /// The `x` of `x : s |- b : t`.
    Variable,
    /// The `a` of `a |- e : t`.
    TypeVariable,
}

/// The kind of each name that the premises of a rule mention.
struct NameKinds(FxHashMap<&'static str, NameKind>);

impl NameKinds {
    fn of(premises: &[Premise]) -> NameKinds {
        let mut kinds = FxHashMap::default();
        for premise in premises {
            let (assumptions, subject) = match premise {
                Premise::Judgement(assumptions, typed) => (&assumptions[..], &typed.subject),
                Premise::InContext(typed) => (&[][..], &typed.subject),
                Premise::Condition(_) => continue,
            };
            kinds.insert(
                subject.node,
                if assumptions.is_empty() { NameKind::Operand } else { NameKind::Body },
            );
            kinds.extend(assumptions.iter().map(|assumption| match assumption {
                Assumption::Variable(typed) => (typed.subject.node, NameKind::Variable),
                Assumption::TypeVariable(name) => (name.node, NameKind::TypeVariable),
            }));
        }
        NameKinds(kinds)
    }

    /// Returns the kind of `token`, or `None` if no premise mentions it, which makes it a word of
    /// the form. A name such as `e` or `x1` cannot be a word, so it is an error if it has no
    /// premise.
    fn get(&self, token: Token) -> Result<Option<NameKind>> {
        match self.0.get(token.text) {
            None if is_small_letter(token.text) => {
                let name = token.text;
                Err(error(token.span, format!("no premise is about `{name}`")).help(format!(
                    "an operand needs a premise such as `{name} : t`, and a variable one such as \
                     `{name} : s |- e : t`\n\
                     a level goes in brackets after the first word, and a word has two letters or more"
                )))
            }
            kind => Ok(kind.copied()),
        }
    }
}

/// Returns whether `name` is one lowercase letter with any digits and primes, like `x1` or `t'`.
fn is_small_letter(name: &str) -> bool {
    matches!(stem(name).as_bytes(), [b'a'..=b'z'])
}

/// Returns `name` without the digits and primes at its end.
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

    /// Parses the pattern that follows `type`.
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
            span: self.spanned_from(first.span, ()).span,
        })
    }

    /// Returns a separate parser for the term of a conclusion, which ends at the last colon.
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

    /// Infers the notation of the term of a conclusion. Returns `None` if the term is a shared form
    /// or a lone name, which declares no new form.
    pub(super) fn term_shape(mut self, premises: &[Premise]) -> Result<Option<Notation>> {
        let (kinds, first, second) = (NameKinds::of(premises), self.peek(), self.ahead(1));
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
        if kinds.get(first)?.is_some() {
            return match second.text {
                "[" => Ok(Some(Notation::Argument)),
                _ if length == 1 || kinds.get(second)?.is_some() => Ok(None),
                _ if length == 3
                    && second.is_word()
                    && !kinds.0.contains_key(self.ahead(2).text) =>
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
            && kinds.get(second)? == Some(NameKind::TypeVariable)
        {
            return Ok(Some(Notation::Binder(word)));
        }
        let levels = self.bracketed(|this| this.name("the name of a level"))?;
        let mut pieces = vec![Piece::Level; levels.len()];
        let mut has_later_word = false;
        while !self.at_end() {
            let piece = self.piece(&kinds, has_later_word)?;
            has_later_word |= matches!(piece, Piece::Word(_));
            pieces.push(piece);
        }
        let pieces = &*pieces.leak();
        Pieces(pieces).check(false).map_err(|problem| {
            error(
                self.spanned_from(first.span, ()).span,
                format!("the form `{}` {problem}", word.ascii),
            )
            .help("variables come before their body, and a word ends it, as in `bind x = a in b`")
        })?;
        Ok(Some(Notation::Phrase(word, pieces)))
    }

    fn piece(&mut self, kinds: &NameKinds, has_later_word: bool) -> Result<Piece> {
        let is_word = |token: Token| token.is_word() || SEPARATORS.contains(&token.text);
        if !is_word(self.peek()) {
            return Err(self.unexpected("a name or a word").help(
                "a conclusion shows its form over names, with all levels right after the first word",
            ));
        }
        let token = self.advance();
        Ok(match kinds.get(token)? {
            None => Piece::word(token.text),
            Some(NameKind::Variable) => Piece::Variable,
            Some(NameKind::Body) => Piece::Body,
            Some(NameKind::Operand) if self.at_end() && has_later_word => Piece::Term,
            Some(NameKind::Operand) if !self.at_end() && kinds.get(self.peek())?.is_none() => {
                Piece::Term
            }
            Some(NameKind::Operand) => Piece::Operand,
            Some(NameKind::TypeVariable) => {
                return Err(error(token.span, "this form cannot bind a type variable")
                    .help("one that does is written `word a. e`"));
            }
        })
    }
}
