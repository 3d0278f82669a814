//! Tokens, which are the same in every calculus. The parser tells a calculus's own words from names.

use sealc_ir::Word;

/// The kind of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "`Token::word` spells each keyword and symbol")]
pub enum Token {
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
    /// How the token is printed. It is empty for one that has no fixed spelling.
    pub const fn word(self) -> Word {
        match self {
            Token::Calculus => Word::new("calculus"),
            Token::Levels => Word::new("levels"),
            Token::Observer => Word::new("observer"),
            Token::Type => Word::new("type"),
            Token::Assume => Word::new("assume"),
            Token::Def => Word::new("def"),
            Token::Unit => Word::new("unit"),
            Token::Bool => Word::new("bool"),
            Token::True => Word::new("true"),
            Token::False => Word::new("false"),
            Token::Let => Word::new("let"),
            Token::In => Word::new("in"),
            Token::Case => Word::new("case"),
            Token::Of => Word::new("of"),
            Token::If => Word::new("if"),
            Token::Then => Word::new("then"),
            Token::Else => Word::new("else"),
            Token::Fst => Word::new("fst").or("π₁"),
            Token::Snd => Word::new("snd").or("π₂"),
            Token::Inl => Word::new("inl").or("ι₁"),
            Token::Inr => Word::new("inr").or("ι₂"),
            Token::Lambda => Word::new("\\").or("λ"),
            Token::Arrow => Word::new("->").or("→"),
            Token::FatArrow => Word::new("=>").or("⇒"),
            Token::Star => Word::new("*").or("×"),
            Token::Plus => Word::new("+"),
            Token::Less => Word::new("<").or("⊑"),
            Token::Open => Word::new("("),
            Token::Close => Word::new(")"),
            Token::OpenBracket => Word::new("["),
            Token::CloseBracket => Word::new("]"),
            Token::CloseLabel => Word::new("]_"),
            Token::Comma => Word::new(","),
            Token::Colon => Word::new(":"),
            Token::Dot => Word::new("."),
            Token::Equals => Word::new("="),
            Token::Bar => Word::new("|"),
            Token::Name
            | Token::Extremum
            | Token::Sigil
            | Token::Own
            | Token::Invalid
            | Token::End => Word::new(""),
        }
    }

    /// Whether it is the first word of a declaration.
    pub fn starts_declaration(self) -> bool {
        use Token::*;
        matches!(self, Calculus | Levels | Observer | Type | Assume | Def)
    }

    /// The keyword that `word` is in ASCII, or else [`Token::Name`].
    pub(crate) fn of_word(word: &[u8]) -> Token {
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

    /// The token that `symbol` is by itself.
    pub(crate) const fn of_symbol(symbol: char) -> Token {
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
