//! Detects text that a person and the lexer would divide differently into code and comments.
//!
//! A comment runs to a line feed or a carriage return. But some editors also start a new line at
//! other characters, and bidirectional controls reorder a line. A program is refused if either
//! effect could make it look like a different program.

use std::ops::Range;

use sealc_grammar::{
    Lexer, Token, canonical_name, comments_from, is_in_word, is_invisible, looks_like_line_break,
    plain_text,
};
use sealc_ir::{Code, Diagnostic, Span};

/// Where a comment stands, which decides what could be code in its place.
#[derive(Clone, Copy)]
enum CommentPlace {
    BeforeDeclarations,
    AfterDeclaration,
    WithinDeclaration,
}

/// Returns the errors and warnings for text in `part` of `text` that may be shown misleadingly.
///
/// `is_name` says whether a word occurs as a name in the program. Text that starts with any other
/// word cannot continue a finished declaration, so after a declaration it is harmless prose.
pub fn hidden_text(text: &str, part: Span, is_name: impl Fn(&str) -> bool) -> Vec<Diagnostic> {
    let (text, mut found) = (&text[..part.end as usize], Vec::new());
    if !has_suspect_character(&text[part.range()]) {
        return found;
    }
    let mut lexer = Lexer::new(text);
    lexer.bump(part.start as usize);
    loop {
        let previous_end = lexer.span().end;
        let token = lexer.read();
        let place = match token == Token::End || token.starts_declaration() {
            true if previous_end == part.start as usize => CommentPlace::BeforeDeclarations,
            true => CommentPlace::AfterDeclaration,
            false => CommentPlace::WithinDeclaration,
        };
        for comment in comments_from(text, previous_end) {
            let error =
                fake_line_break(text, comment.clone(), |line| may_be_code(line, place, &is_name));
            found.extend(error.or_else(|| reordering(text, comment)));
        }
        found.extend(invisible_gap(text, previous_end..lexer.span().start));
        match token {
            Token::End => return found,
            Token::Quoted => found.extend(disguised_path(text, lexer.span())),
            _ => {}
        }
    }
}

/// Whether `text` has an invisible character, or a character that may show as a line break.
fn has_suspect_character(text: &str) -> bool {
    // One branch-free pass clears most files. In UTF-8, one of these bytes starts each false line
    // break, each bidirectional control, and the two spaces of no width, U+200B and U+FEFF.
    let is_lead = |byte| matches!(byte, 0x0B | 0x0C | 0x1C..=0x1E | 0xC2 | 0xD8 | 0xE2 | 0xEF);
    text.bytes().fold(false, |found, byte| found | is_lead(byte))
        && text.contains(|c| looks_like_line_break(c) || is_invisible(c))
}

/// Warns if the `gap` between two words has no width, so that they show as one word.
fn invisible_gap(text: &str, gap: Range<usize>) -> Option<Diagnostic> {
    let c = text[gap.clone()].chars().next()?;
    let joins_words = text[gap.clone()].chars().all(is_invisible)
        && text[..gap.start].ends_with(is_in_word)
        && text[gap.end..].starts_with(is_in_word);
    joins_words.then(|| {
        Diagnostic::warning(Code::HiddenText, format!("{} splits this word in two", code_point(c)))
            .with_label(gap.into(), "this is a space that takes no room")
            .with_help("remove the character, or replace it with an ordinary space")
    })
}

/// Whether `line` could be part of the program, if it stood at `place` on a line of its own.
fn may_be_code(line: &str, place: CommentPlace, is_name: impl Fn(&str) -> bool) -> bool {
    let starts_with_name = |line: &str| {
        let mut lexer = Lexer::new(line);
        lexer.read();
        // `not` and `resize` are predeclared names. The other built-in words have their own tokens.
        matches!(lexer.slice(), "not" | "resize") || is_name(&canonical_name(lexer.slice()))
    };
    let plain = plain_text(line);
    match (Lexer::new(&plain).read(), place) {
        (Token::End, _) => false,
        (token, CommentPlace::BeforeDeclarations) => token.starts_declaration(),
        (Token::Name | Token::Invalid, CommentPlace::AfterDeclaration) => {
            starts_with_name(line) || starts_with_name(&plain)
        }
        _ => true,
    }
}

/// Reports the first part of `comment` that may show as a line of its own and satisfies `is_code`.
fn fake_line_break(
    text: &str,
    comment: Range<usize>,
    is_code: impl Fn(&str) -> bool,
) -> Option<Diagnostic> {
    characters(text, comment.clone(), looks_like_line_break).find_map(|(c, at)| {
        let line = text[at.end as usize..comment.end].split(looks_like_line_break).next()?;
        let message =
            format!("{} may show as a line break, but it does not end this comment", code_point(c));
        is_code(line).then(|| {
            Diagnostic::error(Code::HiddenText, message)
                .with_label(at, "what follows looks like code, and is part of the comment")
                .with_help(
                    "replace the character with an ordinary line break if code follows, and else \
                     with a space",
                )
        })
    })
}

/// The diagnostic for a bidirectional control in `comment`, unless it can affect only the comment.
fn reordering(text: &str, comment: Range<usize>) -> Option<Diagnostic> {
    let (c, at) = characters(text, comment.clone(), sets_direction).next()?;
    let message = format!("{} changes the order in which this line is shown", code_point(c));
    let code = text[..comment.start].rsplit(['\n', '\r']).next()?;
    // A control can move the code before it only if that code has right-to-left characters.
    let diagnostic = if code.contains(is_right_to_left) {
        Diagnostic::error(Code::HiddenText, message)
            .with_label(at, "code may appear to be part of this comment")
    } else if text[comment.clone()].contains(is_override) || leaves_direction_open(&text[comment]) {
        Diagnostic::warning(Code::HiddenText, message)
            .with_label(at, "all that follows on this line is a comment, however it looks")
    } else {
        return None;
    };
    Some(diagnostic.with_help("remove the character"))
}

/// Whether `text` starts an isolate or an embedding that it does not end with the matching control.
fn leaves_direction_open(text: &str) -> bool {
    let mut awaited = Vec::new();
    for c in text.chars() {
        match c {
            '\u{2066}'..='\u{2068}' => awaited.push('\u{2069}'),
            _ if opens_direction(c) => awaited.push('\u{202C}'),
            _ => _ = awaited.pop_if(|closer| *closer == c),
        }
    }
    !awaited.is_empty()
}

/// The error for a character in the quoted `path` that can disguise the rest of its line.
fn disguised_path(text: &str, path: Range<usize>) -> Option<Diagnostic> {
    let is_suspect = |c| looks_like_line_break(c) || opens_direction(c);
    let (c, at) = characters(text, path, is_suspect).next()?;
    let message = format!("{} in a path changes how the rest of its line is shown", code_point(c));
    let error = Diagnostic::error(Code::HiddenText, message).with_label(at, "here");
    Some(error.with_help("give the file a name without this character"))
}

/// Finds each character in `range` that satisfies `is_wanted`, with its span.
fn characters(
    text: &str,
    range: Range<usize>,
    is_wanted: fn(char) -> bool,
) -> impl Iterator<Item = (char, Span)> {
    let wanted = text[range.clone()].char_indices().filter(move |&(_, c)| is_wanted(c));
    wanted.map(move |(at, c)| (c, (range.start + at..range.start + at + c.len_utf8()).into()))
}

fn code_point(c: char) -> String {
    format!("the character U+{:04X}", u32::from(c))
}

/// Whether `c` is a bidirectional control: a mark, or the start or end of an embedding.
fn sets_direction(c: char) -> bool {
    opens_direction(c) || closes_direction(c) || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}')
}

fn opens_direction(c: char) -> bool {
    is_override(c) || matches!(c, '\u{202A}' | '\u{202B}' | '\u{2066}'..='\u{2068}')
}

fn is_override(c: char) -> bool {
    matches!(c, '\u{202D}' | '\u{202E}')
}

fn closes_direction(c: char) -> bool {
    matches!(c, '\u{202C}' | '\u{2069}')
}

/// Whether `c` is in one of the Unicode blocks for scripts that run from right to left.
fn is_right_to_left(c: char) -> bool {
    matches!(c,
        '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}'
        | '\u{10800}'..='\u{10FFF}' | '\u{1E800}'..='\u{1EFFF}')
}
