//! A named source text, and positions in it.

use std::sync::OnceLock;

use sealc_ir::{Diagnostic, Limit, Limits};

use crate::encoding::{self, Encoding};

/// The distance between two remembered positions. It bounds the work for one, even in a long line.
const STRIDE: usize = 512;

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Position {
    const START: Position = Position { line: 1, column: 1 };

    fn after(self, bytes: &[u8]) -> Position {
        bytes.iter().fold(self, |Position { line, column }, &byte| match byte {
            b'\n' => Position { line: line + 1, column: 1 },
            0x80..=0xBF => Position { line, column },
            _ => Position { line, column: column + 1 },
        })
    }
}

/// A program's text, with `\n` for every line end.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    encoding: Encoding,
    warning: Option<Diagnostic>,
    positions: OnceLock<Vec<Position>>,
}

impl Source {
    /// A source from text. The extension of `name` gives the calculus if nothing else does.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let (name, text) = (name.into(), encoding::with_lf(text.into()));
        Source {
            name,
            text,
            encoding: Encoding::default(),
            warning: None,
            positions: OnceLock::new(),
        }
    }

    /// A source from the bytes of a file in UTF-8, UTF-16 or Windows-1252.
    pub fn decode(
        name: impl Into<String>,
        bytes: Vec<u8>,
        limits: &Limits,
    ) -> Result<Source, Diagnostic> {
        if bytes.len() as u64 > limits.file_size {
            return Err(Limit::FileSize(limits.file_size).into());
        }
        let encoding::Decoded { text, encoding, warning } = encoding::decode(bytes)?;
        Ok(Source { name: name.into(), text, encoding, warning, positions: OnceLock::new() })
    }

    /// The name that messages call it by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How the text was stored.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The warning that decoding gave, if any.
    pub fn warning(&self) -> Option<&Diagnostic> {
        self.warning.as_ref()
    }

    /// Where the byte at `offset` is.
    pub fn position(&self, offset: u32) -> Position {
        let bytes = self.text.as_bytes();
        let positions = self.positions.get_or_init(|| {
            let mut positions = vec![Position::START];
            for chunk in bytes.chunks(STRIDE) {
                positions.push(positions[positions.len() - 1].after(chunk));
            }
            positions
        });
        let offset = bytes.len().min(offset as usize);
        positions[offset / STRIDE].after(&bytes[offset / STRIDE * STRIDE..offset])
    }
}
