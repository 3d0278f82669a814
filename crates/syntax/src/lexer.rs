//! Tokens, which are the same in every calculus. The parser tells a calculus's own words from names.

use logos::Logos;
use unicode_normalization::UnicodeNormalization;

/// `name` as programs store it. Names are compared in NFC.
pub fn canonical_name(name: &str) -> String {
    name.nfc().collect()
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{FEFF}\u{200B}]+")]
#[logos(skip(r"--[^\n\r]*", allow_greedy = true))]
pub(crate) enum Token {
    #[regex(r"[[\p{XID_Start}_]--[λΛ]][\p{XID_Continue}'₀-₉]*", priority = 1)]
    Name,
    /// `⊥` or `⊤`, which name only levels.
    #[regex("[⊥⊤]")]
    Extremum,
    /// A symbol that a calculus may give a meaning.
    #[token("/\\")]
    #[regex(r"[\^@!?#$%&~Λ∀∃□◇○]")]
    Sigil,

    #[token("calculus")]
    Calculus,
    #[token("levels")]
    Levels,
    #[token("observer")]
    Observer,
    #[token("type")]
    Type,
    #[token("assume")]
    Assume,
    #[token("def")]
    Def,

    #[token("unit")]
    Unit,
    #[token("bool")]
    Bool,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("let")]
    Let,
    #[token("in")]
    In,
    #[token("case")]
    Case,
    #[token("of")]
    Of,
    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("fst")]
    #[token("π₁")]
    Fst,
    #[token("snd")]
    #[token("π₂")]
    Snd,
    #[token("inl")]
    #[token("ι₁")]
    Inl,
    #[token("inr")]
    #[token("ι₂")]
    Inr,

    #[token("\\")]
    #[token("λ")]
    Lambda,
    #[token("->")]
    #[token("→")]
    Arrow,
    #[token("=>")]
    #[token("⇒")]
    FatArrow,
    #[token("*")]
    #[token("×")]
    Star,
    #[token("+")]
    Plus,
    #[token("<")]
    #[token("⊑")]
    Less,
    #[token("(")]
    #[token("⟨")]
    Open,
    #[token(")")]
    #[token("⟩")]
    Close,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(".")]
    Dot,
    #[token("=")]
    Equals,
    #[token("|")]
    Bar,

    /// `]_`, in a calculus that has it.
    CloseLabel,
    /// A word or sigil that the calculus reserves.
    Own,
    Invalid,
    End,
}

impl Token {
    pub fn starts_declaration(self) -> bool {
        use Token::*;
        matches!(self, Calculus | Levels | Observer | Type | Assume | Def)
    }

    /// Whether all of `text` is one name.
    pub fn is_name(text: &str) -> bool {
        let mut lexer = Token::lexer(text);
        lexer.next() == Some(Ok(Token::Name)) && lexer.span() == (0..text.len())
    }
}
