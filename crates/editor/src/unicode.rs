//! Gives tokens the spellings that the printer has for them in Unicode.

use sealc_grammar::{Lexer, TokenClass, canonical_name, highlight};
use sealc_ir::{Dialect, Form, Pieces, Word};

/// `text` with λ, → and the paper's other symbols. Names and comments stay as they are.
///
/// Each symbol gets a space on both sides, so that it joins no name. The result is for
/// [`format`](crate::format()) to lay out.
pub fn to_unicode(text: &str, dialect: &Dialect) -> String {
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
    let mut is_order = false;
    for (span, class) in highlight(text, dialect) {
        let token = &*canonical_name(&text[span.range()]);
        // `<` orders levels in a `levels` line and in the brackets of a definition, and else
        // numbers.
        is_order = (is_order && !matches!(token, "=" | "assume" | "type"))
            || matches!(token, "levels" | "def");
        if let Some(symbol) = symbol(token, class, dialect).filter(|_| token != "<" || is_order) {
            out.extend([&text[copied..span.range().start], " ", symbol, " "]);
            copied = span.range().end;
        }
    }
    out + &text[copied..]
}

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
