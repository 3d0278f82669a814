//! A named source text, and positions in it.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Code, Diagnostic, Limit, Limits, Span};

use crate::View;
use crate::encoding::{self, Encoding};
use crate::imports::{self, File, Imports};

/// The position of every `STRIDE`th byte is cached, so a lookup scans at most this many bytes.
const STRIDE: usize = 512;

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line, counted from 1.
    pub line: usize,
    /// The column, counted in characters from 1.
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
    imports: Option<Arc<Imports<Source>>>,
}

impl Source {
    /// Creates a source from text. The extension of `name` gives the calculus if nothing else does.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let (name, text) = (name.into(), encoding::with_lf(text.into()));
        Source {
            name,
            text,
            encoding: Encoding::default(),
            warning: None,
            positions: OnceLock::new(),
            imports: None,
        }
    }

    /// Creates a source from the bytes of a file in UTF-8, UTF-16 or Windows-1252.
    pub fn decode(
        name: impl Into<String>,
        bytes: Vec<u8>,
        limits: &Limits,
    ) -> Result<Source, Diagnostic> {
        if bytes.len() as u64 > limits.file_size {
            return Err(Limit::FileSize(limits.file_size).into());
        }
        let encoding::Decoded { text, encoding, warning } = encoding::decode(bytes)?;
        Ok(Source {
            name: name.into(),
            text,
            encoding,
            warning,
            positions: OnceLock::new(),
            imports: None,
        })
    }

    /// Adds the files that this source imports, directly or not. sealc reads no file itself.
    ///
    /// `read` is given an importing file and a path in it, and returns the imported file. Two files
    /// with one [name](Source::name) count as the same, so the text of the second is ignored. An
    /// error from `read` is reported at the `import` when the program is checked.
    ///
    /// ```
    /// # use sealc_syntax::Source;
    /// # use sealc_ir::Limits;
    /// let source = Source::new("main.dcc", "import \"lib.dcc\" def main = yes");
    /// let library = Source::new("lib.dcc", "def yes = true");
    /// let source = source.with_imports(&Limits::default(), |_, _| Ok(library.clone()));
    /// assert_eq!(source.file_at(40).name(), "lib.dcc");
    /// ```
    pub fn with_imports(
        mut self,
        limits: &Limits,
        mut read: impl FnMut(&Source, &str) -> Result<Source, Diagnostic>,
    ) -> Source {
        if u32::try_from(self.text.len()).is_ok() && !imports::paths(&self.text).is_empty() {
            self.imports = Some(Imports::of(&self, limits, &mut read).into());
        }
        self
    }

    /// The file that holds the byte at `offset`. Offsets past the end of this source's own text
    /// belong to its imports.
    pub fn file_at(&self, offset: u32) -> &Source {
        Files(self).at(offset).1
    }

    /// The name of the file, as messages show it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text of this file alone, without its imports.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How the file was encoded, so that it can be written back in the same way.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The warning that decoding gave, if any.
    pub fn warning(&self) -> Option<&Diagnostic> {
        self.warning.as_ref()
    }

    /// The line and column of the byte at `offset`, within [its file](Source::file_at).
    pub fn position(&self, offset: u32) -> Position {
        if let (start @ 1.., file) = Files(self).at(offset) {
            return file.position(offset - start);
        }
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

impl File for Source {
    fn name(&self) -> &str {
        &self.name
    }

    fn text(&self) -> &str {
        &self.text
    }
}

/// A view of a source and its imports as one text. These methods are not on [`Source`], because
/// that type is part of the released interface.
#[derive(Clone, Copy)]
pub struct Files<'s>(pub &'s Source);

impl<'s> Files<'s> {
    /// The concatenated text of all the files.
    pub fn text(self) -> &'s str {
        self.0.imports.as_ref().map_or(&self.0.text, |imports| &imports.text)
    }

    /// Copies the source with `text` as its main file. The new text can import only the files that
    /// this source has read already.
    pub fn with_text(self, text: String, limits: &Limits) -> Source {
        let mut known = FxHashMap::default();
        for (start, file) in self.imported().iter().map(|it| (it.0, &it.1)).chain([(0, self.0)]) {
            for path in imports::paths(file.text()) {
                let outcome = self.outcome(Span { start: start + path.start, ..path });
                known.insert((file.name(), file.text()[path.range()].trim_matches('"')), outcome);
            }
        }
        Source::new(self.0.name(), text).with_imports(limits, |importer, path| {
            match known.get(&(importer.name(), path)).copied().flatten() {
                Some(outcome) => outcome.clone().map(|start| self.at(start).1.clone()),
                None => Err(Diagnostic::error(Code::Import, "this file has not been read")),
            }
        })
    }

    /// Each imported file, with the offset of its text.
    pub fn imported(self) -> &'s [(u32, Source)] {
        self.0.imports.as_ref().map_or(&[], |imports| &imports.files)
    }

    /// The warnings from decoding the imported files, with their spans moved to the whole text.
    pub fn warnings_of_imports(self) -> impl Iterator<Item = Diagnostic> {
        self.imported().iter().filter_map(|(start, file)| {
            let mut warning = file.warning.clone()?;
            warning.labels.iter_mut().for_each(|(span, _)| {
                *span = Span { start: start + span.start, end: start + span.end }
            });
            Some(warning)
        })
    }

    /// The file that `offset` is in, with the offset of its text.
    pub fn at(self, offset: u32) -> (u32, &'s Source) {
        let earlier =
            &self.imported()[..self.imported().partition_point(|&(start, _)| start <= offset)];
        earlier.last().map_or((0, self.0), |(start, file)| (*start, file))
    }

    /// The spans of the text in reading order: each imported file comes at its first `import`.
    pub fn parts(self) -> Vec<Span> {
        self.0
            .imports
            .as_ref()
            .map_or(vec![(0..self.0.text.len()).into()], |imports| imports.parts.clone())
    }

    /// Each of the [`parts`](Files::parts), with the files whose names it sees.
    pub fn views(self) -> impl Iterator<Item = (Span, View)> {
        self.parts().into_iter().map(move |part| match self.at(part.start) {
            (0, _) => (part, View::default()),
            (file, source) if part.end == file + source.text.len() as u32 => {
                (part, View::of_import(file, self.reached_from(file)))
            }
            // A part that ends at an `import` holds no type or term, and so needs to see nothing.
            (file, _) => (part, View::of_import(file, FxHashSet::default())),
        })
    }

    /// The offsets of the file that `offset` is in, and of all that it imports, directly or not.
    fn reached_from(self, offset: u32) -> FxHashSet<u32> {
        let (mut reached, mut later) = (FxHashSet::default(), vec![self.at(offset).0]);
        while let Some(file) = later.pop() {
            if let (true, Some(imports)) = (reached.insert(file), &self.0.imports) {
                later.extend(imports.direct.get(&file).into_iter().flatten());
            }
        }
        reached
    }

    /// The result of following the import whose quoted path is at `path`: the offset of the file,
    /// or an error. Returns `None` if that import was not followed.
    pub fn outcome(self, path: Span) -> Option<&'s Result<u32, Diagnostic>> {
        self.0.imports.as_ref()?.outcomes.get(&path.start)
    }
}
