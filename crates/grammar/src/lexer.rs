//! Text to tokens.
//!
//! The lexer is written by hand because a generated automaton over Unicode identifiers, with an
//! indirect jump for every byte, took a third of the time of `check`.

use std::borrow::Cow;
use std::ops::Range;

use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

use crate::Token;
use crate::comments::{comments_from, next_token};

/// Normalises `name` to Unicode NFC, the form in which names are stored and compared.
pub fn canonical_name(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}

/// Whether all of `text` is one name.
pub fn is_name(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    lexer.read() == Token::Name && lexer.span() == (0..text.len())
}

/// Whether a person would see `c` as part of a word: it is a letter, a digit, `_` or a prime.
pub fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || "_'".contains(c)
}

/// Returns the byte range of every comment in `text`, in order.
pub fn comments(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut lexer = Lexer::new(text);
    let token_ends = std::iter::from_fn(move || lexer.next().map(|_| lexer.span().end));
    std::iter::once(0).chain(token_ends).flat_map(|offset| comments_from(text, offset))
}

/// The token that each byte forms by itself, or [`Token::Name`] if it can be in an ASCII name.
static BYTES: [Token; 256] = {
    let (mut table, mut byte) = ([Token::Invalid; 256], 0u8);
    while byte.is_ascii() {
        let continues_name = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
        table[byte as usize] =
            if continues_name { Token::Name } else { Token::of_symbol(byte as char) };
        byte += 1;
    }
    table
};

/// Reads the tokens of a text, one at a time.
#[derive(Clone)]
pub struct Lexer<'t> {
    text: &'t str,
    start: usize,
    end: usize,
}

impl<'t> Lexer<'t> {
    /// Creates a lexer at the start of `text`.
    pub fn new(text: &'t str) -> Self {
        Lexer { text, start: 0, end: 0 }
    }

    /// The whole text, including what was read already.
    pub fn source(&self) -> &'t str {
        self.text
    }

    /// The byte range of the last token.
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The text of the last token.
    pub fn slice(&self) -> &'t str {
        &self.text[self.span()]
    }

    /// The text after the last token.
    pub fn remainder(&self) -> &'t str {
        &self.text[self.end..]
    }

    /// Extends the last token by `bytes`. On a new lexer, this skips the start of the text.
    pub fn bump(&mut self, bytes: usize) {
        self.end += bytes;
    }

    /// Reads the next token, and skips any space and comments before it. At the end of the text,
    /// returns [`Token::End`].
    pub fn read(&mut self) -> Token {
        let bytes = self.text.as_bytes();
        let at = |offset: usize| bytes.get(offset).copied().unwrap_or(0);
        let mut start = self.end + usize::from(at(self.end) == b' ');
        if at(start) == b'\n' {
            start += 1 + bytes[start + 1..].iter().take_while(|&&byte| byte == b' ').count();
        }
        let (first, mut end) = (at(start), start + 1);
        let token = match BYTES[usize::from(first)] {
            Token::Name if first >= b'A' => {
                while BYTES[usize::from(at(end))] == Token::Name {
                    end += 1;
                }
                if at(end).is_ascii() { Token::of_word(&bytes[start..end]) } else { Token::Invalid }
            }
            Token::Minus if at(end) == b'-' => Token::Invalid,
            Token::Minus
            | Token::Equals
            | Token::Slash
            | Token::Less
            | Token::Greater
            | Token::Sigil
            | Token::Bar
                if let Some(token) = Token::of_pair([first, at(end)]) =>
            {
                end += 1;
                token
            }
            Token::Name => Token::Invalid,
            token => token,
        };
        let token = match token {
            Token::Invalid => {
                let (token, span) = self.read_slowly(start);
                (start, end) = (span.start, span.end);
                token
            }
            token => token,
        };
        (self.start, self.end) = (start, end);
        token
    }

    /// Reads the first token at or after `start`. This slow path handles all that `read` does not:
    /// comments, numbers, quoted text, `import` and Unicode.
    fn read_slowly(&self, start: usize) -> (Token, Range<usize>) {
        let start = next_token(self.text, start);
        let rest = &self.text[start..];
        let continues_name = |c: char| is_xid_continue(c) || matches!(c, '\'' | '₀'..='₉');
        let word = || &rest[..rest.find(|c| !continues_name(c)).unwrap_or(rest.len())];
        let (token, length) = match (rest.chars().next(), rest.as_bytes().first_chunk()) {
            (None, _) => (Token::End, 0),
            (_, Some(&pair)) if let Some(token) = Token::of_pair(pair) => (token, 2),
            (Some('0'..='9'), _) => (Token::Number, word().len()),
            (Some('"'), _) => match rest[1..].find(['"', '\n']) {
                Some(end) if rest[1 + end..].starts_with('"') => (Token::Quoted, end + 2),
                _ => (Token::Invalid, 1),
            },
            (Some(first), _)
                if first == '_' || (is_xid_start(first) && !matches!(first, 'λ' | 'Λ')) =>
            {
                let word = word();
                let following = || &self.text[next_token(self.text, start + word.len())..];
                let token = match &*canonical_name(word) {
                    "π₁" => Token::Fst,
                    "π₂" => Token::Snd,
                    "ι₁" => Token::Inl,
                    "ι₂" => Token::Inr,
                    "import" if following().starts_with('"') => Token::Import,
                    "import" => Token::Name,
                    name => Token::of_word(name.as_bytes()),
                };
                (token, word.len())
            }
            (Some(first), _) => (Token::of_symbol(first), first.len_utf8()),
        };
        (token, start..start + length)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        Some(self.read()).filter(|&token| token != Token::End)
    }
}
