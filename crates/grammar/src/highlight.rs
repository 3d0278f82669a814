//! Tokens by class, for colouring. It works on any text, however broken.

use sealc_ir::{Dialect, Notation, Pieces, Span};

use crate::{Lexer, Token, canonical_name, is_spelled, reserves};

/// What a token is, as far as its neighbours tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenClass {
    /// A comment, without its line end.
    Comment,
    /// A word of the shared grammar.
    Keyword,
    /// A word, sigil or bracket of one of the calculus's own forms.
    Own,
    /// `unit` or `bool`.
    Type,
    /// `true` or `false`.
    Constant,
    /// A number.
    Number,
    /// The path of an import.
    Quoted,
    /// The name of a level.
    Level,
    /// The name of a term, a type or the calculus.
    Name,
    /// Any other symbol.
    Punctuation,
}

/// Every token and comment of `text`, in order.
pub fn highlight(text: &str, dialect: &Dialect) -> Vec<(Span, TokenClass)> {
    let has = |wanted: &dyn Fn(Notation) -> bool, word: Option<&str>| {
        dialect.forms().any(|(_, form)| {
            wanted(form.notation) && word.is_none_or(|word| is_spelled(&form, word))
        })
    };
    let has_brackets = has(&|notation| notation == Notation::Brackets, None);
    let (mut lexer, mut tokens, mut end) = (Lexer::new(text), Vec::new(), 0);
    // Whether a level comes next, or after the next `[`; and whether every name is one.
    let (mut level_is_next, mut level_is_bracketed, mut lists_levels) = (false, false, false);
    let mut is_in_brackets = false;
    while let Some(token) = lexer.next() {
        let word = &*canonical_name(lexer.slice());
        comments(text, end..lexer.span().start, &mut tokens);
        let takes_brackets = || {
            has(
                &|it| {
                    matches!(it, Notation::Prefix(_) | Notation::Atom(_))
                        || Pieces::of(it).levels() > 0
                },
                Some(word),
            )
        };
        let (is_level, opens_level) =
            (std::mem::take(&mut level_is_next), std::mem::take(&mut level_is_bracketed));
        let was_in_brackets = std::mem::take(&mut is_in_brackets);
        let class = match token {
            Token::Name
                if lists_levels
                    && word == "powerset"
                    && lexer.clone().read() == Token::OpenBrace =>
            {
                TokenClass::Keyword
            }
            // A join, as in `T[A + B]` or `e^(A + B)`.
            Token::Open if is_level => {
                (level_is_next, is_in_brackets) = (true, true);
                TokenClass::Punctuation
            }
            Token::Name | Token::Extremum if is_level || lists_levels => {
                is_in_brackets = was_in_brackets;
                TokenClass::Level
            }
            Token::Name | Token::Sigil
                if reserves(dialect, word)
                    || (lexer.remainder().starts_with('[') && takes_brackets()) =>
            {
                level_is_bracketed = takes_brackets();
                level_is_next =
                    has(&|notation| matches!(notation, Notation::Postfix(_)), Some(word));
                TokenClass::Own
            }
            Token::OpenBracket if opens_level => {
                (level_is_next, is_in_brackets) = (true, true);
                TokenClass::Punctuation
            }
            Token::Comma | Token::Plus | Token::Join if was_in_brackets => {
                (level_is_next, is_in_brackets) = (true, true);
                TokenClass::Punctuation
            }
            Token::OpenBracket if has_brackets => TokenClass::Own,
            Token::CloseBracket if has_brackets && lexer.remainder().starts_with('_') => {
                lexer.bump(1);
                level_is_next = true;
                TokenClass::Own
            }
            Token::Name => TokenClass::Name,
            Token::Number => TokenClass::Number,
            Token::Quoted => TokenClass::Quoted,
            Token::Unit | Token::Bool => TokenClass::Type,
            Token::True | Token::False => TokenClass::Constant,
            _ if token.starts_declaration() => {
                lists_levels = matches!(token, Token::Levels | Token::Observer);
                TokenClass::Keyword
            }
            Token::Lambda => TokenClass::Keyword,
            _ if token != Token::Invalid && word.starts_with(char::is_alphabetic) => {
                TokenClass::Keyword
            }
            _ => TokenClass::Punctuation,
        };
        tokens.push((lexer.span().into(), class));
        end = lexer.span().end;
    }
    comments(text, end..text.len(), &mut tokens);
    tokens
}

/// Adds the comments in `gap`, which holds no token.
fn comments(text: &str, gap: std::ops::Range<usize>, tokens: &mut Vec<(Span, TokenClass)>) {
    let mut start = gap.start;
    for line in text[gap].split_inclusive('\n') {
        if let Some(dashes) = line.find("--") {
            tokens.push((
                (start + dashes..start + line.trim_end().len()).into(),
                TokenClass::Comment,
            ));
        }
        start += line.len();
    }
}
