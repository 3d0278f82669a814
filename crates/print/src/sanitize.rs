//! Makes users' text safe to show in a terminal.

use std::borrow::Cow;

/// Replaces each control character in `text`, except newline and tab, by a visible stand-in. So too
/// the characters that separate lines or change the direction of text.
pub fn escape_controls(text: &str) -> Cow<'_, str> {
    let stand_in = |c: char| match c {
        '\n' | '\t' => None,
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(c)),
        '\x7F'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => Some('\u{FFFD}'),
        _ => None,
    };
    if text.chars().all(|c| stand_in(c).is_none()) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|c| stand_in(c).unwrap_or(c)).collect()
}

/// The length in bytes above which a message loses its middle. Only a huge name makes one so long.
const LONGEST_MESSAGE: usize = 600;

/// Escapes the control characters in `text`, and replaces the middle of a very long text by `…`.
pub fn clean(text: &str) -> String {
    if text.len() <= LONGEST_MESSAGE {
        return escape_controls(text).into_owned();
    }
    let (head, tail) = (
        text.floor_char_boundary(LONGEST_MESSAGE / 2),
        text.ceil_char_boundary(text.len() - LONGEST_MESSAGE / 2),
    );
    format!("{}…{}", escape_controls(&text[..head]), escape_controls(&text[tail..]))
}
