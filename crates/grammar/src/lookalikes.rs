//! The characters that typesetting puts in the place of the grammar's own.
//!
//! Unicode's compatibility normalisation (NFKC) undoes mathematical alphabets, ligatures and
//! fullwidth forms. A table adds the symbols and letters that only look alike.

use unicode_ident::is_xid_continue;
use unicode_normalization::UnicodeNormalization;

use crate::Token;

/// Each row holds some typeset characters, the plain text for them, and their name in a message.
const LOOKALIKES: [(&str, &str, &str); 30] = [
    ("−", "-", "a typeset minus sign"),
    ("‐‑‒–—―⁃─˗", "-", "a typeset dash"),
    ("“”„‟″«»", "\"", "a typeset quotation mark"),
    ("‘’‚‛′´ʼʹ", "'", "a typeset apostrophe"),
    ("⟶➝➔➜⇾⭢", "->", SYMBOL),
    ("⟹⇨", "=>", SYMBOL),
    ("∗⁎⋆∙·⋅⨯✕", "*", SYMBOL),
    ("∕⁄÷", "/", SYMBOL),
    ("∖⧵", "\\", SYMBOL),
    ("∣│¦ǀ", "|", SYMBOL),
    ("∥‖", "||", SYMBOL),
    ("∶꞉ː", ":", SYMBOL),
    ("≔≜≝꞊", "=", SYMBOL),
    ("≡", "==", SYMBOL),
    ("≠", "!=", SYMBOL),
    ("≤⩽≦", "<=", SYMBOL),
    ("≥⩾≧", ">=", SYMBOL),
    ("⊏≺≼⪯˂‹", "<", SYMBOL),
    ("˃›", ">", SYMBOL),
    ("ˆ⌃", "^", SYMBOL),
    ("∼˜", "~", SYMBOL),
    ("\u{2329}\u{3008}⟮", "(", SYMBOL),
    ("\u{232A}\u{3009}⟯", ")", SYMBOL),
    ("⟦【", "[", SYMBOL),
    ("⟧】", "]", SYMBOL),
    ("。", ".", SYMBOL),
    ("、", ",", SYMBOL),
    ("⟂", "⊥", SYMBOL),
    ("␣\u{2800}", " ", "a symbol for a space"),
    ("ı", "i", "a dotless letter"),
];
const SYMBOL: &str = "a typeset symbol";

/// The Cyrillic and Greek letters that look like Latin ones, and those Latin letters in the same
/// order.
const HOMOGLYPHS: [&str; 2] =
    ["аеорсухіјѕАВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "aeopcyxijsABEKMHOPCTXABEZHIKMNOPTYXo"];

/// A character that was probably meant as other text.
pub struct Lookalike {
    /// The plain text to write instead. It is empty if the character should be removed.
    pub plain: String,
    /// What the character is, as in "a ligature".
    pub kind: &'static str,
}

impl Lookalike {
    /// Returns what `c` was probably meant as, or `None` if `c` stands for itself.
    pub fn of(c: char) -> Option<Lookalike> {
        let found = |plain: &str, kind| Some(Lookalike { plain: plain.to_owned(), kind });
        if c == '\u{1B}' {
            return found("", "the start of a terminal's colour code, such as `[32m`");
        }
        if is_invisible(c) {
            return found("", "an invisible character");
        }
        // Superscripts, subscripts and fractions do not mean the digits that NFKC gives for them.
        if c.is_ascii() || c.is_whitespace() || (c.is_numeric() && !is_xid_continue(c)) {
            return None;
        }
        if let Some(&(_, plain, kind)) = LOOKALIKES.iter().find(|row| row.0.contains(c)) {
            return found(plain, kind);
        }
        if let Some(place) = HOMOGLYPHS[0].chars().position(|it| it == c) {
            return found(&HOMOGLYPHS[1][place..=place], "a Cyrillic or Greek letter");
        }
        let normal = String::from_iter([c].into_iter().nfkc());
        let is_symbol = |c| Token::of_symbol(c) != Token::Invalid;
        let is_readable = |c: char| c.is_ascii() || is_xid_continue(c) || is_symbol(c);
        if normal.chars().eq([c]) || is_symbol(c) {
            return None;
        }
        let plain = plain_text(&normal);
        if !plain.chars().all(is_readable) {
            return None;
        }
        let kind = match c {
            '\u{1D400}'..='\u{1D7FF}' | '\u{2100}'..='\u{214F}' => "a mathematical letter or digit",
            '\u{FB00}'..='\u{FB06}' | 'Ĳ' | 'ĳ' => "a ligature",
            '\u{FF01}'..='\u{FF60}' => "a fullwidth character",
            _ => "a typeset character",
        };
        found(&plain.replace('λ', "\\"), kind)
    }
}

/// Replaces each [`Lookalike`] in `text` by the plain text that it stands for.
pub fn plain_text(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match Lookalike::of(c) {
            Some(lookalike) => plain.push_str(&lookalike.plain),
            None => plain.push(c),
        }
    }
    plain
}

/// Whether `c` is a control or formatting character that has no width and is not white space.
pub fn is_invisible(c: char) -> bool {
    (c.is_control() && !c.is_whitespace())
        || matches!(c,
            '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{115F}' | '\u{1160}' | '\u{17B4}' | '\u{17B5}'
            | '\u{180B}'..='\u{180F}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}'
            | '\u{2060}'..='\u{206F}' | '\u{3164}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}'
            | '\u{FFA0}' | '\u{FFF9}'..='\u{FFFC}' | '\u{1D173}'..='\u{1D17A}'
            | '\u{E0000}'..='\u{E0FFF}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typeset_text_becomes_what_was_typed() {
        for (typeset, plain) in [
            ("𝜆𝑥 ∶ 𝐛𝐨𝐨𝐥． 𝗑′", "\\x : bool. x'"),
            ("ﬁ ﬂ ﬀ ﬃ ﬄ ﬅ ﬆ", "fi fl ff ffi ffl st st"),
            ("（１ − ２）﹘3", "(1 - 2)-3"),
            ("tr\u{AD}u\u{200D}\u{435}", "true"),
            ("𝜂 µ 𝜋₁", "η μ π₁"),
        ] {
            assert_eq!(plain_text(typeset), plain);
        }
    }

    #[test]
    fn the_symbols_of_the_grammar_and_superscripts_stay() {
        let text = "λ → × ⇒ ⊑ ⟨ ⟩ π₁ ι₂ η μ α ∀ Λ ⊔ ⊥ ⊤ é 3² ½ ℃";
        assert_eq!(plain_text(text), text);
    }
}
