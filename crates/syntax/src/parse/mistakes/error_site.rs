//! The tokens around a syntax error, and helpers to match and edit them.

use sealc_grammar::{Lexer, Token, is_spelled, reserves};
use sealc_ir::{Advice, Dialect, Edit, Form, Span, Suggestion};

/// What an error message says is expected after a complete declaration.
pub(in crate::parse) const END: &str = "the end of the declaration";
/// How many possible ends are tried for a form that lacks its parentheses.
const MAX_ENDS: usize = 4;

/// The tokens of a declaration that does not parse.
///
/// The *culprit* is the token that the parser did not expect. Methods address a token by its
/// position relative to the culprit: 0 is the culprit, -1 the token before it, and 1 the token
/// after.
pub(in crate::parse) struct ErrorSite<'t> {
    pub(super) source: &'t str,
    /// What the parser expected, in the words of its message, such as "a term".
    pub(super) expected: &'t str,
    pub(super) dialect: &'static Dialect,
    tokens: Vec<(Token, Span)>,
    /// The index of the culprit in `tokens`.
    culprit: isize,
}

/// Extends `span` over the spaces before it on its line.
pub(in crate::parse) fn with_space_before(source: &str, span: Span) -> Span {
    Span { start: source[..span.start as usize].trim_end_matches(' ').len() as u32, ..span }
}

impl<'t> ErrorSite<'t> {
    /// Lexes the declaration that starts with the token `first`, and has an error at `culprit`.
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
        ErrorSite { source, expected, dialect, tokens, culprit }
    }

    /// The position of the declaration's first token, which is never positive.
    pub(super) fn first(&self) -> isize {
        -self.culprit
    }

    /// Whether the declaration ends where the parser needed more.
    pub(super) fn is_cut_short(&self) -> bool {
        self.token(0) == Token::End || self.token(0).starts_declaration()
    }

    fn get(&self, position: isize) -> (Token, Span) {
        let found =
            usize::try_from(self.culprit + position).ok().and_then(|it| self.tokens.get(it));
        found.copied().unwrap_or((Token::End, self.tokens[self.tokens.len() - 1].1))
    }

    pub(super) fn token(&self, position: isize) -> Token {
        self.get(position).0
    }

    pub(super) fn span(&self, position: isize) -> Span {
        self.get(position).1
    }

    pub(super) fn text(&self, position: isize) -> &'t str {
        if self.token(position) == Token::End {
            ""
        } else {
            &self.source[self.span(position).range()]
        }
    }

    /// Whether no space lies between the token at `position` and the next.
    pub(super) fn touches_next(&self, position: isize) -> bool {
        self.span(position).end == self.span(position + 1).start
    }

    /// Whether the token at `position` is in the first column.
    pub(super) fn is_at_margin(&self, position: isize) -> bool {
        self.source[..self.span(position).start as usize]
            .bytes()
            .next_back()
            .is_none_or(|it| it == b'\n')
    }

    /// Whether the token at `place` is the first of its line.
    pub(super) fn starts_line(&self, position: isize) -> bool {
        self.source[self.span(position - 1).end as usize..self.span(position).start as usize]
            .contains('\n')
    }

    /// The positions before the culprit, the nearest first.
    pub(super) fn earlier(&self) -> impl Iterator<Item = isize> + use<> {
        (self.first()..0).rev()
    }

    /// Whether any token of the declaration is `word`.
    pub(super) fn mentions(&self, word: &str) -> bool {
        self.tokens.iter().any(|(_, span)| &self.source[span.range()] == word)
    }

    /// The position of the nearest token before the culprit that is one of `words`.
    pub(super) fn last(&self, words: &[&str]) -> Option<isize> {
        self.earlier().find(|&position| words.contains(&self.text(position)))
    }

    /// The own form that starts with the word at `position` and satisfies `is_wanted`.
    pub(super) fn form(&self, position: isize, is_wanted: impl Fn(&Form) -> bool) -> Option<Form> {
        let mut forms = self.dialect.forms().map(|(_, form)| form);
        forms.find(|form| is_spelled(form, self.text(position)) && is_wanted(form))
    }

    /// An edit that replaces the tokens from `first` to `last` by `text`.
    pub(super) fn replace(&self, first: isize, last: isize, text: impl Into<String>) -> Edit {
        Edit::new(self.span(first).to(self.span(last)), text)
    }

    /// An edit that replaces the culprit, and the spaces before it, by `text`.
    pub(super) fn replace_tightly(&self, text: &str) -> Edit {
        Edit::new(with_space_before(self.source, self.span(0)), text)
    }

    /// Advice that says `help`, and suggests `text` for the tokens from `first` to the culprit.
    pub(super) fn respell(&self, first: isize, text: &str, help: &str) -> Advice {
        Advice::new(help).with_edits([self.replace(first, 0, text)])
    }

    /// Walks over a run of operands from `position`, each a token or a bracketed group. With `step`
    /// 1, it goes forwards and yields the last position of each; with -1, backwards and the first.
    pub(super) fn operands(&self, mut position: isize, step: isize) -> impl Iterator<Item = isize> {
        use Token::*;
        std::iter::from_fn(move || {
            let mut depth = 0;
            loop {
                let token = self.token(position);
                depth += match token {
                    Open | OpenBracket | OpenBrace => step,
                    Close | CloseBracket | CloseLabel | CloseBrace => -step,
                    _ if token == End || token.starts_declaration() => return None,
                    Name | Number | True | False | Fst | Snd | Inl | Inr | Own => 0,
                    _ if depth > 0 => 0,
                    _ => return None,
                };
                position += step;
                let is_labelled = step > 0 && token == CloseLabel;
                match depth {
                    ..0 => return None,
                    0 if !is_labelled => return Some(position - step),
                    _ => {}
                }
            }
        })
    }

    /// Suggests each way to put parentheses around the form that starts at the culprit, shortest
    /// first.
    pub fn parenthesisations(&self) -> impl Iterator<Item = Suggestion> {
        let enclose = |last| {
            Suggestion::Edits(vec![
                Edit::before(self.span(0), "("),
                Edit::after(self.span(last), ")"),
            ])
        };
        let is_whole = |&last: &isize| !matches!(self.token(last), Token::CloseBracket);
        self.operands(1, 1).filter(is_whole).take(MAX_ENDS).map(enclose)
    }
}
