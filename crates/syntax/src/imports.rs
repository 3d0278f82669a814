//! Follows the imports of a source. The texts of all files are concatenated, with the main file
//! first, so that an offset identifies both a file and a position in it.

use rustc_hash::FxHashMap;
use sealc_grammar::{Lexer, Token};
use sealc_ir::{Code, Diagnostic, Limit, Limits, Span, descend};

/// The greatest length of a chain of files, each of which imports the next.
const LONGEST_CHAIN: usize = 1000;

/// A file, as the search for imports sees it.
pub(crate) trait File: Sized {
    fn name(&self) -> &str;
    fn text(&self) -> &str;
}

/// A callback that is given an importing file and a path in it, and reads the imported file.
pub(crate) type Read<'r, F> = &'r mut dyn FnMut(&F, &str) -> Result<F, Diagnostic>;

/// All the files that one file imports, directly or not.
#[derive(Clone, Debug)]
pub(crate) struct Imports<F> {
    /// The text of the main file, followed by the text of each imported file.
    pub text: String,
    /// Each file with the offset of its text, in order.
    pub files: Vec<(u32, F)>,
    /// The spans of `text` in reading order, which is the order that they would have if each file
    /// replaced its first `import`.
    pub parts: Vec<Span>,
    /// The outcome of each import, by the offset of its path: the offset of the file, or an error.
    pub outcomes: FxHashMap<u32, Result<u32, Diagnostic>>,
    /// Maps the offset of each file to the offsets of the files that it imports directly.
    pub direct: FxHashMap<u32, Vec<u32>>,
}

/// The span of the path in each import that comes before the first `type`, `assume` or `def`.
pub(crate) fn paths(text: &str) -> Vec<Span> {
    paths_before(text, |token| matches!(token, Token::Type | Token::Assume | Token::Def))
}

/// The paths that the `import` lines of `text` name, without their quotes. An import that comes too
/// late to be followed is included, since it still shows which file the author relies on.
pub fn imported_paths(text: &str) -> impl Iterator<Item = &str> {
    // Most large programs import nothing, and need not be scanned token by token.
    let places = if text.contains("import") { paths_before(text, |_| false) } else { Vec::new() };
    places.into_iter().map(|quoted| text[quoted.range()].trim_matches('"'))
}

/// The span of the path in each import, up to the first token that satisfies `is_end`.
fn paths_before(text: &str, is_end: impl Fn(Token) -> bool) -> Vec<Span> {
    let (mut lexer, mut paths) = (Lexer::new(text), Vec::new());
    while let Some(token) = lexer.next().filter(|&it| !is_end(it)) {
        if token == Token::Import && lexer.read() == Token::Quoted {
            paths.push(lexer.span().into());
        }
    }
    paths
}

impl<F: File> Imports<F> {
    /// Follows the imports of `root`.
    pub fn of(root: &F, limits: &Limits, read: Read<'_, F>) -> Imports<F> {
        let (files, parts, outcomes, direct) = Default::default();
        let imports = Imports { text: root.text().to_owned(), files, parts, outcomes, direct };
        let offsets = FxHashMap::from_iter([(root.name().to_owned(), 0)]);
        let mut search = Search {
            imports,
            offsets,
            chain: Vec::new(),
            max_size: limits.file_size,
            size: 0,
            read,
        };
        search.follow(root, 0);
        search.imports.files.sort_by_key(|&(offset, _)| offset);
        search.imports
    }
}

struct Search<'r, F> {
    imports: Imports<F>,
    /// The offset of each file so far, by its name.
    offsets: FxHashMap<String, u32>,
    /// The names of the files whose imports are being followed, outermost first.
    chain: Vec<String>,
    /// The limit on the total size of all files, in bytes.
    max_size: u64,
    /// The total size of the files so far.
    size: u64,
    read: Read<'r, F>,
}

impl<F: File> Search<'_, F> {
    /// Follows each import of `file`, whose text starts at `offset`.
    fn follow(&mut self, file: &F, offset: u32) {
        self.chain.push(file.name().to_owned());
        self.size += file.text().len() as u64;
        let mut start = offset;
        for quoted in paths(file.text()) {
            let span = Span { start: offset + quoted.start, end: offset + quoted.end };
            self.imports
                .parts
                .push(Span { start: std::mem::replace(&mut start, span.end), ..span });
            let path = file.text()[quoted.range()].trim_matches('"');
            let outcome = descend(|| self.import(file, path)).map_err(|mut error| {
                error.labels = vec![(span, "imported here".to_owned())];
                error
            });
            self.imports.direct.entry(offset).or_default().extend(outcome.iter());
            self.imports.outcomes.insert(span.start, outcome);
        }
        self.imports.parts.push(Span { start, end: offset + file.text().len() as u32 });
        self.chain.pop();
    }

    /// Reads the file at `path` and follows its imports, unless it is known. Returns its offset.
    fn import(&mut self, importer: &F, path: &str) -> Result<u32, Diagnostic> {
        if self.chain.len() >= LONGEST_CHAIN {
            let message =
                format!("the chain of imports is longer than the limit of {LONGEST_CHAIN} files");
            return Err(Diagnostic::error(Code::Limit, message));
        }
        let file = (self.read)(importer, path)?;
        if let Some(first) = self.chain.iter().position(|name| name == file.name()) {
            let message = format!(
                "the imports have a cycle: {} imports {}",
                self.chain[first..].join(" imports "),
                file.name()
            );
            return Err(Diagnostic::error(Code::Import, message)
                .with_help("move what the files share into one more"));
        }
        if let Some(&offset) = self.offsets.get(file.name()) {
            return Ok(offset);
        }
        let (length, max_size) = (file.text().len() as u64, self.max_size.min(u32::MAX.into()));
        if self.size + length > max_size
            || u32::try_from(self.imports.text.len() as u64 + 1 + length).is_err()
        {
            let mut error = Diagnostic::from(Limit::FileSize(max_size));
            error.message = format!("with its imports, {error}");
            return Err(error);
        }
        let offset = self.imports.text.len() as u32 + 1;
        self.imports.text.extend(["\n", file.text()]);
        self.offsets.insert(file.name().to_owned(), offset);
        self.follow(&file, offset);
        self.imports.files.push((offset, file));
        Ok(offset)
    }
}
