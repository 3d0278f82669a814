//! The protocol's positions, whose columns count UTF-16 code units.

use gen_lsp_types::Position;

/// The number of bytes between two stored positions, which bounds the work of a look-up.
const STRIDE: usize = 64;

/// The position of every [`STRIDE`]th byte of one text, whose lines end in `\n`.
pub(super) struct Positions(Vec<Position>);

impl Positions {
    pub fn new(text: &str) -> Positions {
        let mut positions = vec![Position::new(0, 0)];
        for chunk in text.as_bytes().chunks(STRIDE) {
            positions.push(after(positions[positions.len() - 1], chunk));
        }
        Positions(positions)
    }

    /// Returns the position of the byte `offset` in `text`, which this table must be made from.
    pub fn of(&self, text: &str, offset: u32) -> Position {
        let offset = text.len().min(offset as usize);
        after(self.0[offset / STRIDE], &text.as_bytes()[offset / STRIDE * STRIDE..offset])
    }
}

/// Returns the position that is reached from `start` by passing over `bytes`.
fn after(start: Position, bytes: &[u8]) -> Position {
    bytes.iter().fold(start, |Position { line, character }, &byte| match byte {
        b'\n' => Position::new(line + 1, 0),
        0x80..=0xBF => Position::new(line, character),
        // Four bytes of UTF-8 are a surrogate pair.
        0xF0.. => Position::new(line, character + 2),
        _ => Position::new(line, character + 1),
    })
}

/// Returns the offset where the line of `position` starts. Lines may end in LF, CR or CRLF. If
/// there is no such line, the error is how far it lies past the last one.
fn line_start(text: &str, position: Position) -> Result<usize, u32> {
    let mut rest = text;
    for line in 0..position.line {
        let end = rest.find(['\r', '\n']).ok_or(position.line - line)?;
        rest = &rest[end + if rest[end..].starts_with("\r\n") { 2 } else { 1 }..];
    }
    Ok(text.len() - rest.len())
}

pub(super) fn is_past_the_end(text: &str, position: Position) -> bool {
    line_start(text, position).is_err()
}

/// Returns the offset of `position`, or the nearest valid offset. A column past the end of its line
/// stands for the end of the line.
pub(super) fn offset(text: &str, position: Position) -> usize {
    locate(text, position).unwrap_or_else(|nearest| nearest)
}

/// Returns the offset of `position`, unless it splits a character or lies on no line. Editors count
/// one more line after the last, even if the text does not end in a line break.
pub(super) fn exact_offset(text: &str, position: Position) -> Option<usize> {
    locate(text, position).ok()
}

/// Returns the exact offset of `position`, or the nearest valid offset as the error.
fn locate(text: &str, position: Position) -> Result<usize, usize> {
    let start = match line_start(text, position) {
        Ok(start) => start,
        Err(1) => return Ok(text.len()),
        Err(_) => return Err(text.len()),
    };
    let mut left = position.character as usize;
    for (at, c) in text[start..].char_indices() {
        if left == 0 || c == '\r' || c == '\n' {
            return Ok(start + at);
        }
        left = left.checked_sub(c.len_utf16()).ok_or(start + at)?;
    }
    Ok(text.len())
}
