//! Tokens, which are the same in every calculus. The parser tells a calculus's own words from names.
//!
//! The lexer is written by hand because a generated automaton over Unicode identifiers, with an
//! indirect jump for every byte, took a third of the time of `check`.

use std::borrow::Cow;
use std::ops::Range;

use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

/// `name` as programs store it. Names are compared in NFC.
pub fn canonical_name(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Name,
    /// `⊥` or `⊤`, which name only levels.
    Extremum,
    /// A symbol that a calculus may give a meaning.
    Sigil,

    Calculus,
    Levels,
    Observer,
    Type,
    Assume,
    Def,

    Unit,
    Bool,
    True,
    False,
    Let,
    In,
    Case,
    Of,
    If,
    Then,
    Else,
    Fst,
    Snd,
    Inl,
    Inr,

    Lambda,
    Arrow,
    FatArrow,
    Star,
    Plus,
    Less,
    Open,
    Close,
    OpenBracket,
    CloseBracket,
    Comma,
    Colon,
    Dot,
    Equals,
    Bar,

    /// `]_`, in a calculus that has it.
    CloseLabel,
    /// A word or sigil that the calculus reserves.
    Own,
    Invalid,
    End,
}

impl Token {
    pub fn lexer(text: &str) -> Lexer<'_> {
        Lexer { text, start: 0, end: 0 }
    }

    pub fn starts_declaration(self) -> bool {
        use Token::*;
        matches!(self, Calculus | Levels | Observer | Type | Assume | Def)
    }

    /// Whether all of `text` is one name.
    pub fn is_name(text: &str) -> bool {
        let mut lexer = Token::lexer(text);
        lexer.read() == Token::Name && lexer.span() == (0..text.len())
    }

    #[inline(always)]
    fn of_word(word: &[u8]) -> Token {
        match word {
            b"calculus" => Token::Calculus,
            b"levels" => Token::Levels,
            b"observer" => Token::Observer,
            b"type" => Token::Type,
            b"assume" => Token::Assume,
            b"def" => Token::Def,
            b"unit" => Token::Unit,
            b"bool" => Token::Bool,
            b"true" => Token::True,
            b"false" => Token::False,
            b"let" => Token::Let,
            b"in" => Token::In,
            b"case" => Token::Case,
            b"of" => Token::Of,
            b"if" => Token::If,
            b"then" => Token::Then,
            b"else" => Token::Else,
            b"fst" => Token::Fst,
            b"snd" => Token::Snd,
            b"inl" => Token::Inl,
            b"inr" => Token::Inr,
            _ => Token::Name,
        }
    }

    const fn of_symbol(symbol: char) -> Token {
        match symbol {
            '\\' | 'λ' => Token::Lambda,
            '→' => Token::Arrow,
            '⇒' => Token::FatArrow,
            '*' | '×' => Token::Star,
            '+' => Token::Plus,
            '<' | '⊑' => Token::Less,
            '(' | '⟨' => Token::Open,
            ')' | '⟩' => Token::Close,
            '[' => Token::OpenBracket,
            ']' => Token::CloseBracket,
            ',' => Token::Comma,
            ':' => Token::Colon,
            '.' => Token::Dot,
            '=' => Token::Equals,
            '|' => Token::Bar,
            '⊥' | '⊤' => Token::Extremum,
            '^' | '@' | '!' | '?' | '#' | '$' | '%' | '&' | '~' | 'Λ' | '∀' | '∃' | '□' | '◇'
            | '○' => Token::Sigil,
            _ => Token::Invalid,
        }
    }
}

/// For each byte, the token that it is alone; [`Token::Name`] if it continues an ASCII name.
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

#[derive(Clone)]
pub(crate) struct Lexer<'t> {
    text: &'t str,
    start: usize,
    end: usize,
}

impl<'t> Lexer<'t> {
    pub fn source(&self) -> &'t str {
        self.text
    }

    /// The place of the last token.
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

    /// Takes `bytes` more into the last token.
    pub fn bump(&mut self, bytes: usize) {
        self.end += bytes;
    }

    /// The next token, after any space and comments.
    #[inline(always)]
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
            Token::Equals | Token::Invalid if at(end) == b'>' && matches!(first, b'=' | b'-') => {
                end += 1;
                if first == b'=' { Token::FatArrow } else { Token::Arrow }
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

    /// The token from `start` on, where something other than a common ASCII token stands.
    #[inline(never)]
    fn read_slowly(&self, start: usize) -> (Token, Range<usize>) {
        let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}');
        let mut rest = self.text[start..].trim_start_matches(is_space);
        while rest.starts_with("--") {
            rest =
                rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..].trim_start_matches(is_space);
        }
        let continues_name = |c: char| is_xid_continue(c) || matches!(c, '\'' | '₀'..='₉');
        let (token, length) = match (rest.chars().next(), rest.get(..2)) {
            (None, _) => (Token::End, 0),
            (_, Some("->")) => (Token::Arrow, 2),
            (_, Some("=>")) => (Token::FatArrow, 2),
            (_, Some("/\\")) => (Token::Sigil, 2),
            (Some(first), _)
                if first == '_' || (is_xid_start(first) && !matches!(first, 'λ' | 'Λ')) =>
            {
                let word = &rest[..rest.find(|c| !continues_name(c)).unwrap_or(rest.len())];
                let name = &*canonical_name(word);
                let token = match name {
                    "π₁" => Token::Fst,
                    "π₂" => Token::Snd,
                    "ι₁" => Token::Inl,
                    "ι₂" => Token::Inr,
                    _ => Token::of_word(name.as_bytes()),
                };
                (token, word.len())
            }
            (Some(first), _) => (Token::of_symbol(first), first.len_utf8()),
        };
        let start = self.text.len() - rest.len();
        (token, start..start + length)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        Some(self.read()).filter(|&token| token != Token::End)
    }
}
