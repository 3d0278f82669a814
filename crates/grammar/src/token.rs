//! Tokens, which are the same in every calculus.
//!
//! It is the parser, not the lexer, that tells a calculus's own words from names.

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
    /// A digit, and any digits and letters after it.
    Number,
    /// Text in double quotes, on one line.
    Quoted,
    /// The word `import`, if quoted text follows it. Anywhere else it is a name.
    Import,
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
    Minus,
    Slash,
    /// `⊔`
    Join,
    Less,
    AtMost,
    Greater,
    AtLeast,
    DoubleEquals,
    NotEquals,
    And,
    Or,
    OpenBrace,
    CloseBrace,
    Open,
    Close,
    OpenBracket,
    CloseBracket,
    Comma,
    Colon,
    Dot,
    Equals,
    Bar,

    /// `]_`, in a calculus that writes `[e]_l`. Only the parser makes this token.
    CloseLabel,
    /// A word or sigil that the calculus reserves. The lexer never returns this token.
    Own,
    Invalid,
    End,
}

impl Token {
    /// How the token is printed. The word is empty if the token has no fixed text, as a name has
    /// not.
    pub const fn word(self) -> Word {
        match self {
            Token::Import => Word::new("import"),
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
            Token::Minus => Word::new("-"),
            Token::Slash => Word::new("/"),
            Token::Join => Word::new("⊔"),
            Token::AtMost => Word::new("<="),
            Token::Greater => Word::new(">"),
            Token::AtLeast => Word::new(">="),
            Token::DoubleEquals => Word::new("=="),
            Token::NotEquals => Word::new("!="),
            Token::And => Word::new("&&"),
            Token::Or => Word::new("||"),
            Token::OpenBrace => Word::new("{"),
            Token::CloseBrace => Word::new("}"),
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
            | Token::Number
            | Token::Quoted
            | Token::Own
            | Token::Invalid
            | Token::End => Word::new(""),
        }
    }

    /// Whether the token is a keyword that starts a declaration, such as `def`.
    pub fn starts_declaration(self) -> bool {
        use Token::*;
        matches!(self, Import | Calculus | Levels | Observer | Type | Assume | Def)
    }

    /// The keyword that `word` spells in ASCII, or else [`Token::Name`]. For `import` it returns
    /// [`Token::Invalid`], which sends the lexer to its slow path to look at the next token.
    pub(crate) fn of_word(word: &[u8]) -> Token {
        match word {
            b"import" => Token::Invalid,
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

    /// The token that the two `symbols` form together, such as `->`.
    pub(crate) fn of_pair(symbols: [u8; 2]) -> Option<Token> {
        Some(match &symbols {
            b"->" => Token::Arrow,
            b"=>" => Token::FatArrow,
            b"/\\" => Token::Sigil,
            b"<=" => Token::AtMost,
            b">=" => Token::AtLeast,
            b"==" => Token::DoubleEquals,
            b"!=" => Token::NotEquals,
            b"&&" => Token::And,
            b"||" => Token::Or,
            _ => return None,
        })
    }

    /// The token that `symbol` is by itself.
    pub(crate) const fn of_symbol(symbol: char) -> Token {
        match symbol {
            '\\' | 'λ' => Token::Lambda,
            '→' => Token::Arrow,
            '⇒' => Token::FatArrow,
            '*' | '×' => Token::Star,
            '+' => Token::Plus,
            '-' => Token::Minus,
            '/' => Token::Slash,
            '⊔' => Token::Join,
            '>' => Token::Greater,
            '{' => Token::OpenBrace,
            '}' => Token::CloseBrace,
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
