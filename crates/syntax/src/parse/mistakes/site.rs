//! The tokens around a syntax error, counted from the one that was not expected.

use sealc_grammar::{Lexer, Token, is_spelled, reserves};
use sealc_ir::{Advice, Dialect, Edit, Form, Span, Suggestion};

/// What the parser says that it needs after a whole declaration.
pub(in crate::parse) const END: &str = "the end of the declaration";
/// This many places are tried for the end of a form that lacks its parentheses.
const MOST_ENDS: usize = 4;

/// A declaration that does not parse.
pub(in crate::parse) struct Site<'t> {
    pub(super) source: &'t str,
    /// What the parser needed, as its message says.
    pub(super) expected: &'t str,
    pub(super) dialect: &'static Dialect,
    tokens: Vec<(Token, Span)>,
    culprit: isize,
}

/// `span`, and the spaces before it on its line.
pub(in crate::parse) fn with_space_before(source: &str, span: Span) -> Span {
    Span { start: source[..span.start as usize].trim_end_matches(' ').len() as u32, ..span }
}

impl<'t> Site<'t> {
    /// The site of `culprit`, in the declaration that starts with the token `first`.
    pub fn new(
        source: &'t str,
        [first, culprit]: [Span; 2],
        expected: &'t str,
        dialect: &'static Dialect,
    ) -> Self {
        let (mut lexer, mut tokens) = (Lexer::new(source), Vec::new());
        lexer.bump(first.start as usize);
        loop {
            let (mut token, mut span) = (lexer.read(), Span::from(lexer.span()));
            // A name may start with `_`, but the level after `]_` starts after it.
            if token == Token::CloseBracket && lexer.remainder().starts_with('_') {
                lexer.bump(1);
                (token, span.end) = (Token::CloseLabel, span.end + 1);
            } else if matches!(token, Token::Name | Token::Sigil)
                && reserves(dialect, lexer.slice())
            {
                token = Token::Own;
            }
            tokens.push((token, span));
            if token == Token::End || (token.starts_declaration() && span.start > culprit.start) {
                break;
            }
        }
        let culprit = tokens.partition_point(|it| it.1.start <= culprit.start) as isize - 1;
        Site { source, expected, dialect, tokens, culprit }
    }

    /// The place of the declaration's first token.
    pub(super) fn first(&self) -> isize {
        -self.culprit
    }

    /// Whether the declaration ends where the parser needed more.
    pub(super) fn is_cut_short(&self) -> bool {
        self.token(0) == Token::End || self.token(0).starts_declaration()
    }

    fn get(&self, place: isize) -> (Token, Span) {
        let found = usize::try_from(self.culprit + place).ok().and_then(|it| self.tokens.get(it));
        found.copied().unwrap_or((Token::End, self.tokens[self.tokens.len() - 1].1))
    }

    pub(super) fn token(&self, place: isize) -> Token {
        self.get(place).0
    }

    pub(super) fn span(&self, place: isize) -> Span {
        self.get(place).1
    }

    pub(super) fn text(&self, place: isize) -> &'t str {
        if self.token(place) == Token::End { "" } else { &self.source[self.span(place).range()] }
    }

    /// Whether nothing lies between the token at `place` and the next.
    pub(super) fn touches_next(&self, place: isize) -> bool {
        self.span(place).end == self.span(place + 1).start
    }

    /// Whether the token at `place` stands at the left margin.
    pub(super) fn is_at_margin(&self, place: isize) -> bool {
        self.source[..self.span(place).start as usize]
            .bytes()
            .next_back()
            .is_none_or(|it| it == b'\n')
    }

    /// Whether the token at `place` is the first of its line.
    pub(super) fn starts_line(&self, place: isize) -> bool {
        self.source[self.span(place - 1).end as usize..self.span(place).start as usize]
            .contains('\n')
    }

    /// The places before the culprit, the nearest first.
    pub(super) fn earlier(&self) -> impl Iterator<Item = isize> + use<> {
        (self.first()..0).rev()
    }

    /// Whether any token of the declaration is `word`.
    pub(super) fn mentions(&self, word: &str) -> bool {
        self.tokens.iter().any(|(_, span)| &self.source[span.range()] == word)
    }

    /// The nearest earlier place that has one of `words`.
    pub(super) fn last(&self, words: &[&str]) -> Option<isize> {
        self.earlier().find(|&place| words.contains(&self.text(place)))
    }

    /// The own form whose word is at `place`.
    pub(super) fn form(&self, place: isize, is_it: impl Fn(&Form) -> bool) -> Option<Form> {
        let mut forms = self.dialect.forms().map(|(_, form)| form);
        forms.find(|form| is_spelled(form, self.text(place)) && is_it(form))
    }

    /// Replaces the tokens from `first` to `last`.
    pub(super) fn replace(&self, first: isize, last: isize, text: impl Into<String>) -> Edit {
        Edit::new(self.span(first).to(self.span(last)), text)
    }

    /// Replaces the culprit and the spaces before it.
    pub(super) fn replace_tightly(&self, text: &str) -> Edit {
        Edit::new(with_space_before(self.source, self.span(0)), text)
    }

    /// The advice to write `text` for the tokens from `first` to the culprit.
    pub(super) fn respell(&self, first: isize, text: &str, help: &str) -> Advice {
        Advice::new(help).respelling([self.replace(first, 0, text)])
    }

    /// The last token of each operand from `place` on, or by `step` -1 the first of each before it.
    pub(super) fn operands(&self, mut place: isize, step: isize) -> impl Iterator<Item = isize> {
        use Token::*;
        std::iter::from_fn(move || {
            let mut depth = 0;
            loop {
                let token = self.token(place);
                depth += match token {
                    Open | OpenBracket | OpenBrace => step,
                    Close | CloseBracket | CloseLabel | CloseBrace => -step,
                    _ if token == End || token.starts_declaration() => return None,
                    Name | Number | True | False | Fst | Snd | Inl | Inr | Own => 0,
                    _ if depth > 0 => 0,
                    _ => return None,
                };
                place += step;
                let is_labelled = step > 0 && token == CloseLabel;
                match depth {
                    ..0 => return None,
                    0 if !is_labelled => return Some(place - step),
                    _ => {}
                }
            }
        })
    }

    /// Each way to put parentheses around the form that the culprit starts, the shortest first.
    pub fn enclosures(&self) -> impl Iterator<Item = Suggestion> {
        let enclose = |last| {
            Suggestion::Respell(vec![
                Edit::before(self.span(0), "("),
                Edit::after(self.span(last), ")"),
            ])
        };
        let is_whole = |&last: &isize| !matches!(self.token(last), Token::CloseBracket);
        self.operands(1, 1).filter(is_whole).take(MOST_ENDS).map(enclose)
    }
}
