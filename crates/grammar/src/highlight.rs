//! Classifies tokens for syntax highlighting. It does not parse, so it works on any text.

use sealc_ir::{Dialect, Notation, Pieces, Span};

use crate::{Lexer, Token, canonical_name, comments_from, is_spelled, reserves};

/// The class of a token, as far as it can be told from the neighbouring tokens.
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
    /// A numeric literal, such as `42` or `0xFF`.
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

/// Classifies every token and comment of `text`, in order.
pub fn highlight(text: &str, dialect: &Dialect) -> Vec<(Span, TokenClass)> {
    let has = |wanted: &dyn Fn(Notation) -> bool, word: Option<&str>| {
        dialect.forms().any(|(_, form)| {
            wanted(form.notation) && word.is_none_or(|word| is_spelled(&form, word))
        })
    };
    let has_brackets = has(&|notation| notation == Notation::Brackets, None);
    let (mut lexer, mut tokens, mut end) = (Lexer::new(text), Vec::new(), 0);
    // Whether the next token is a level; whether a level follows the next `[`; and whether this is
    // a `levels` or `observer` line, in which every name is a level.
    let (mut level_is_next, mut level_is_bracketed, mut lists_levels) = (false, false, false);
    // How many brackets and parentheses are open around the levels that are being read.
    let mut open_around_levels = 0usize;
    let comments = |offset| comments_from(text, offset).map(|it| (it.into(), TokenClass::Comment));
    while let Some(token) = lexer.next() {
        let word = &*canonical_name(lexer.slice());
        tokens.extend(comments(end));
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
        let depth = std::mem::take(&mut open_around_levels);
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
                (level_is_next, open_around_levels) = (true, depth + 1);
                TokenClass::Punctuation
            }
            Token::Close => {
                open_around_levels = depth.saturating_sub(1);
                TokenClass::Punctuation
            }
            Token::Name | Token::Extremum if is_level || lists_levels => {
                open_around_levels = depth;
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
                (level_is_next, open_around_levels) = (true, 1);
                TokenClass::Punctuation
            }
            Token::Comma | Token::Plus | Token::Join if depth > 0 => {
                (level_is_next, open_around_levels) = (true, depth);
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
    tokens.extend(comments(end));
    tokens
}
