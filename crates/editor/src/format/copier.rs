//! Copies the tokens of a text one at a time, with the comments between them.

use sealc_grammar::TokenClass;
use sealc_ir::Span;
use sealc_layout::{Break, Lines};

/// A token or a comment.
type Piece = (Span, TokenClass);

/// The text that stands for a comment while lines are broken. A comment cannot be wrapped, so its
/// real length counts only where a break could make it fit.
const PLACEHOLDER: &str = "-";

/// A cursor over the tokens and comments of a source text, and the output that they are copied to.
pub(super) struct TokenCopier<'t> {
    /// The text of the current declaration, before it is broken into lines.
    pub lines: Lines,
    text: &'t str,
    pieces: &'t [Piece],
    /// The index of the first piece that has not been copied.
    next: usize,
    /// The position of each placeholder in `lines`, with the comment that it stands for.
    comments: Vec<(usize, &'t str)>,
    out: String,
}

impl<'t> TokenCopier<'t> {
    pub fn new(text: &'t str, pieces: &'t [Piece]) -> Self {
        let out = String::with_capacity(text.len());
        TokenCopier { lines: Lines::tracing(), text, pieces, next: 0, comments: Vec::new(), out }
    }

    /// Returns the text of the next token, skipping comments.
    pub fn next_token(&self) -> &'t str {
        let token = self.pieces[self.next..].iter().find(|piece| piece.1 != TokenClass::Comment);
        token.map_or("", |(span, _)| &self.text[span.range()])
    }

    /// Returns the text of the token or comment that was copied last.
    pub fn last_token(&self) -> &'t str {
        self.pieces[..self.next].last().map_or("", |(span, _)| &self.text[span.range()])
    }

    /// Checks whether the next token or comment starts before `offset`.
    pub fn is_before(&self, offset: u32) -> bool {
        self.pieces.get(self.next).is_some_and(|(span, _)| span.start < offset)
    }

    /// Copies the next token or comment.
    pub fn copy_next(&mut self) {
        let Some(&(span, class)) = self.pieces.get(self.next) else { return };
        let piece = &self.text[span.range()];
        if class == TokenClass::Comment {
            self.comments.push((self.lines.position(), piece));
            self.lines.text(PLACEHOLDER);
        } else {
            self.lines.text(piece);
        }
        self.next += 1;
    }

    /// Copies any comments before the next token, ending the line after each. Returns whether there
    /// were any.
    pub fn comments(&mut self, style: Break, indent: u8) -> bool {
        if !self.is_at_comment() {
            return false;
        }
        self.trailing_comment();
        self.lines.end_line(style, indent);
        while self.is_at_comment() {
            self.copy_next();
            self.lines.end_line(style, indent);
        }
        true
    }

    /// Copies the comment that ends the line of the last token, if there is one.
    fn trailing_comment(&mut self) {
        if self.is_at_comment() && self.line_ends_before_next() == 0 {
            self.lines.text(" ");
            self.copy_next();
            self.lines.overhang(self.last_token().chars().count() - PLACEHOLDER.len());
        }
    }

    fn is_at_comment(&self) -> bool {
        matches!(self.pieces.get(self.next), Some((_, TokenClass::Comment)))
    }

    /// Counts the newlines in the source between the last piece and the next.
    fn line_ends_before_next(&self) -> usize {
        let (Some((last, _)), Some((next, _))) =
            (self.pieces[..self.next].last(), self.pieces.get(self.next))
        else {
            return 0;
        };
        self.text[last.end as usize..next.start as usize].matches('\n').count()
    }

    /// Copies the comments above a declaration. A run of blank lines among them becomes one.
    pub fn start_declaration(&mut self) {
        loop {
            if self.line_ends_before_next() > 1 {
                self.out.push('\n');
            }
            if !self.is_at_comment() {
                return;
            }
            self.copy_next();
            self.flush();
        }
    }

    pub fn end_declaration(&mut self) {
        self.trailing_comment();
        self.flush();
    }

    /// Breaks the copied text into lines, and replaces each placeholder by its comment.
    fn flush(&mut self) {
        let (mut broken, mut copied) = (String::new(), 0);
        self.lines.render(&mut broken);
        for (position, comment) in self.comments.drain(..) {
            let place = self.lines.locate(position..position + PLACEHOLDER.len());
            self.out.extend([&broken[copied..place.start], comment]);
            copied = place.end;
        }
        self.out.extend([&broken[copied..], "\n"]);
    }

    /// Copies the comments after the last declaration, and returns the whole output.
    pub fn finish(mut self) -> String {
        self.start_declaration();
        self.out
    }
}
