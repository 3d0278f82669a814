//! How the operators are written, and how tightly each binds.

use sealc_ir::sugar::Infix;
use sealc_ir::{Dialect, Pieces, Word};

use crate::{Lexer, Token, reserves};

/// How tightly an operator binds, loosest first. All are looser than application.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// `||`
    Or,
    /// `&&`
    And,
    /// `==`, `<` and the like, which do not chain.
    Comparison,
    /// `+` and `-`
    Sum,
    /// `*`, `/` and `%`
    Product,
}

impl Precedence {
    /// The precedence of the operator `infix`.
    pub fn of(infix: Infix) -> Precedence {
        use Infix::*;
        match infix {
            Or => Precedence::Or,
            And => Precedence::And,
            Equal | NotEqual | Less | AtMost | Greater | AtLeast => Precedence::Comparison,
            Add | Subtract => Precedence::Sum,
            Multiply | Divide | Remainder => Precedence::Product,
        }
    }
}

/// The symbol for `infix`.
pub fn infix_word(infix: Infix) -> Word {
    match infix {
        Infix::Or => Token::Or.word(),
        Infix::And => Token::And.word(),
        Infix::Equal => Token::DoubleEquals.word(),
        Infix::NotEqual => Token::NotEquals.word(),
        // `Token::Less` prints as `⊑` in Unicode, which is right only for levels.
        Infix::Less => Word::new("<"),
        Infix::AtMost => Token::AtMost.word(),
        Infix::Greater => Token::Greater.word(),
        Infix::AtLeast => Token::AtLeast.word(),
        Infix::Add => Token::Plus.word(),
        Infix::Subtract => Token::Minus.word(),
        Infix::Multiply => Token::Star.word(),
        Infix::Divide => Token::Slash.word(),
        Infix::Remainder => Word::new("%"),
    }
}

/// The operator that `token`, the last token of `lexer`, stands for, if any.
#[inline]
pub fn infix_of(token: Token, lexer: &Lexer<'_>) -> Option<Infix> {
    Some(match token {
        Token::Or => Infix::Or,
        Token::And => Infix::And,
        Token::DoubleEquals => Infix::Equal,
        Token::NotEquals => Infix::NotEqual,
        Token::Less => Infix::Less,
        Token::AtMost => Infix::AtMost,
        Token::Greater => Infix::Greater,
        Token::AtLeast => Infix::AtLeast,
        Token::Plus => Infix::Add,
        Token::Minus => Infix::Subtract,
        Token::Star => Infix::Multiply,
        Token::Slash => Infix::Divide,
        Token::Sigil if lexer.slice() == "%" => Infix::Remainder,
        _ => return None,
    })
}

/// Whether the operator `infix` is available in `dialect`. It is not if an own form of the calculus
/// uses the same symbol.
pub fn has_infix(dialect: &Dialect, infix: Infix) -> bool {
    let symbol = infix_word(infix).ascii;
    let mut later_words = dialect.forms().flat_map(|(_, form)| Pieces::of(form.notation).words());
    !reserves(dialect, symbol) && !later_words.any(|word| word.ascii == symbol)
}
