//! Copies tokens one at a time, with the comments between them.
//!
//! A comment must not count against its line, so the line breaker is given stand-ins. The real
//! text takes the place of the stand-ins once the lines are broken.

use sealc_ir::Span;

use crate::TokenClass;
use crate::layout::{Break, LONGEST_RUN, Layout};
use crate::lexer::Token;

/// A token or a comment.
type Piece = (Span, TokenClass);

/// How far a line is indented where only a comment breaks it.
const CONTINUATION: u8 = 2;

pub(super) struct Writer<'t> {
    text: &'t str,
    pieces: &'t [Piece],
    /// The first piece that is not in `layout` yet, and the first that is not in `out`.
    next: usize,
    unwritten: usize,
    /// How many closing brackets in a row came last.
    run: usize,
    layout: Layout,
    out: String,
}

impl<'t> Writer<'t> {
    pub fn new(text: &'t str, pieces: &'t [Piece]) -> Self {
        let out = String::with_capacity(text.len());
        Writer { text, pieces, next: 0, unwritten: 0, run: 0, layout: Layout::default(), out }
    }

    /// The text of the next token.
    fn peek(&self) -> &'t str {
        let token = self.pieces[self.next..].iter().find(|piece| piece.1 != TokenClass::Comment);
        token.map_or("", |(span, _)| &self.text[span.range()])
    }

    pub fn is_at(&self, token: Token) -> bool {
        Token::lexer(self.peek()).next() == Some(token)
    }

    /// Copies the next token, with no space before it.
    pub fn token(&mut self) {
        self.comments(Break::Fill, CONTINUATION);
        self.stand_in();
        self.run = 0;
    }

    pub fn tokens(&mut self, count: usize) {
        (0..count).for_each(|_| self.token());
    }

    /// Copies the next token, after a space that does not break.
    pub fn spaced(&mut self) {
        self.blank();
        self.token();
    }

    /// Copies a word such as `in`. If a comment moves it to a new line, it stands under its opener.
    pub fn closing_word(&mut self) {
        if !self.comments(Break::Line, 0) {
            self.layout.text(" ");
        }
        self.token();
    }

    pub fn closing_bracket(&mut self) {
        let run = self.run + 1;
        if run.is_multiple_of(LONGEST_RUN) && !self.comments(Break::Fill, CONTINUATION) {
            self.layout.space(Break::Tight, CONTINUATION);
        }
        self.token();
        self.run = run;
    }

    /// A space that does not break.
    pub fn blank(&mut self) {
        if !self.comments(Break::Fill, CONTINUATION) {
            self.layout.text(" ");
        }
    }

    /// A space that may break.
    pub fn space(&mut self, style: Break, indent: u8) {
        if !self.comments(style, indent) {
            self.layout.space(style, indent);
        }
    }

    pub fn open(&mut self) {
        // A comment before a group is no reason to break it.
        self.comments(Break::Fill, CONTINUATION);
        self.layout.open();
    }

    pub fn close(&mut self) {
        self.layout.close();
    }

    /// Copies the comments before the next token and starts a new line, if there are any.
    fn comments(&mut self, style: Break, indent: u8) -> bool {
        if !self.is_at_comment() {
            return false;
        }
        self.trailing_comment();
        self.layout.end_line(style, indent);
        while self.is_at_comment() {
            self.stand_in();
            self.layout.end_line(style, indent);
        }
        true
    }

    /// Copies the comment that ends the line of the last token, if there is one.
    fn trailing_comment(&mut self) {
        if self.is_at_comment() && self.line_ends_before_next() == 0 {
            self.layout.text(" ");
            self.stand_in();
        }
    }

    fn is_at_comment(&self) -> bool {
        matches!(self.pieces.get(self.next), Some((_, TokenClass::Comment)))
    }

    fn line_ends_before_next(&self) -> usize {
        let (Some((last, _)), Some((next, _))) =
            (self.pieces[..self.next].last(), self.pieces.get(self.next))
        else {
            return 0;
        };
        self.text[last.end as usize..next.start as usize].matches('\n').count()
    }

    fn stand_in(&mut self) {
        if let Some(&piece) = self.pieces.get(self.next) {
            (0..self.width(piece)).for_each(|_| self.layout.text("x"));
            self.next += 1;
        }
    }

    /// A comment is never wrapped, so its length does not count against its line.
    fn width(&self, (span, class): Piece) -> usize {
        if class == TokenClass::Comment { 1 } else { self.text[span.range()].chars().count() }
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
            self.stand_in();
            self.flush();
        }
    }

    pub fn end_declaration(&mut self) {
        self.trailing_comment();
        self.flush();
    }

    /// Breaks what was copied into lines, and puts the real text into them.
    fn flush(&mut self) {
        let mut lines = String::new();
        self.layout.render(&mut lines);
        let mut rest = lines.as_str();
        for &piece in &self.pieces[self.unwritten..self.next] {
            let (space, word) = rest.split_at(rest.len() - rest.trim_ascii_start().len());
            self.out.extend([space, &self.text[piece.0.range()]]);
            rest = &word[self.width(piece)..];
        }
        self.out.push('\n');
        self.unwritten = self.next;
    }

    /// The result, with the comments after the last declaration.
    pub fn finish(mut self) -> String {
        self.start_declaration();
        self.out
    }
}
