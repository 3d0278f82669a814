//! The protocol's positions, whose columns count UTF-16 code units.

use gen_lsp_types::Position;

/// The distance between two remembered positions. It bounds the work for one, even in a long line.
const STRIDE: usize = 64;

/// Finds the position of an offset in one text, whose lines end in `\n`.
pub(super) struct Positions(Vec<Position>);

impl Positions {
    pub fn new(text: &str) -> Positions {
        let mut positions = vec![Position::new(0, 0)];
        for chunk in text.as_bytes().chunks(STRIDE) {
            positions.push(after(positions[positions.len() - 1], chunk));
        }
        Positions(positions)
    }

    pub fn of(&self, text: &str, offset: u32) -> Position {
        let offset = text.len().min(offset as usize);
        after(self.0[offset / STRIDE], &text.as_bytes()[offset / STRIDE * STRIDE..offset])
    }
}

fn after(start: Position, bytes: &[u8]) -> Position {
    bytes.iter().fold(start, |Position { line, character }, &byte| match byte {
        b'\n' => Position::new(line + 1, 0),
        0x80..=0xBF => Position::new(line, character),
        // Four bytes of UTF-8 are a surrogate pair.
        0xF0.. => Position::new(line, character + 2),
        _ => Position::new(line, character + 1),
    })
}

/// The offset of `position`, with any line ends. One past the end of its line stands for that end.
pub(super) fn offset(text: &str, position: Position) -> usize {
    let mut rest = text;
    for _ in 0..position.line {
        let Some(end) = rest.find(['\r', '\n']) else { return text.len() };
        rest = &rest[end + if rest[end..].starts_with("\r\n") { 2 } else { 1 }..];
    }
    let mut units = 0;
    let is_reached = |c: char| {
        units += c.len_utf16();
        c == '\r' || c == '\n' || units > position.character as usize
    };
    text.len() - rest.len() + rest.find(is_reached).unwrap_or(rest.len())
}
