//! Replaces ASCII keywords and symbols by the Unicode ones that the printer uses.

use sealc_grammar::{Lexer, TokenClass, canonical_name, highlight};
use sealc_ir::{Dialect, Form, Pieces, Word};

/// Rewrites `text` with λ, → and the other Unicode symbols. Names and comments stay as they are.
///
/// Each symbol gets a space on both sides, so that it cannot merge with a name. Pass the result to
/// [`format`](crate::format()) to tidy the spaces.
pub fn to_unicode(text: &str, dialect: &Dialect) -> String {
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
    let mut is_order = false;
    for (span, class) in highlight(text, dialect) {
        let token = &*canonical_name(&text[span.range()]);
        // In a `levels` line and in the brackets of a definition, `<` orders levels and has a
        // symbol. Elsewhere it compares numbers, and stays.
        is_order = (is_order && !matches!(token, "=" | "assume" | "type"))
            || matches!(token, "levels" | "def");
        if let Some(symbol) = symbol(token, class, dialect).filter(|_| token != "<" || is_order) {
            out.extend([&text[copied..span.range().start], " ", symbol, " "]);
            copied = span.range().end;
        }
    }
    out + &text[copied..]
}

/// Returns the Unicode spelling of `token`, if that differs from `token`.
fn symbol(token: &str, class: TokenClass, dialect: &Dialect) -> Option<&'static str> {
    let is_respelled = |word: &Word| word.ascii == token && word.unicode != token;
    let word = match class {
        TokenClass::Own => {
            let of_form = |(_, form): (_, Form)| {
                form.notation.word().into_iter().chain(Pieces::of(form.notation).words())
            };
            let mut words = dialect.forms().flat_map(of_form);
            words.find(is_respelled)?
        }
        TokenClass::Keyword | TokenClass::Punctuation => Lexer::new(token).read().word(),
        _ => return None,
    };
    is_respelled(&word).then_some(word.unicode)
}
