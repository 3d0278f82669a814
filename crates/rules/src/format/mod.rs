//! The formatter for calculus files.
//!
//! It changes only indentation, blank lines, trailing space and the length of bars. Spacing within
//! a line is kept, since authors use it to align arrows and to separate premises.

#[cfg(test)]
mod tests;

use sealc_ir::{Dialect, Span};
use unicode_width::UnicodeWidthStr;

use crate::parse::lexer::{Kind, Token, tokens};
use crate::{Result, parse, syntax_of};

/// The columns that each level of indentation adds.
const STEP: usize = 2;
/// The least number of dashes in a bar. Two dashes would start a comment.
const SHORTEST_BAR: usize = 3;

/// Formats the calculus file `text`, or fails if it does not parse. `parent` is the calculus that
/// the file extends.
pub fn format(text: &str, parent: Option<&'static Dialect>) -> Result<String> {
    let parent = parent.and_then(|parent| syntax_of(parent).pop());
    parse(text.to_owned().leak(), parent.as_ref())?;
    Ok(lay_out(text))
}

struct Line<'t> {
    /// The line without its line break and trailing space.
    text: &'t str,
    /// The line's tokens, with spans relative to `text`. A blank or comment line has none.
    tokens: Vec<Token<'t>>,
}

impl<'t> Line<'t> {
    fn new(text: &'t str) -> Line<'t> {
        let text = text.trim_start_matches('\u{feff}').trim_end();
        Line { text, tokens: tokens(text, Span::from(0..text.len())) }
    }

    /// Returns the column of the first token, if the line has one.
    fn column(&self) -> Option<usize> {
        self.tokens.first()?.indentation
    }

    fn is_bar(&self) -> bool {
        self.tokens.first().is_some_and(|token| token.kind == Kind::Bar)
    }

    /// Returns the width of the premises or conclusion on this line, ignoring `help` and comments.
    fn width(&self) -> usize {
        let quoted = self.tokens.iter().position(|token| token.kind == Kind::Quoted);
        let formula = &self.tokens[..quoted.map_or(self.tokens.len(), |it| it.saturating_sub(1))];
        let ends = formula.first().zip(formula.last()).filter(|_| !self.is_bar());
        ends.map_or(0, |(first, last)| self.text[first.span.to(last.span).range()].width())
    }
}

fn lay_out(text: &str) -> String {
    let lines = Vec::from_iter(text.split('\n').map(Line::new));
    let first = lines.iter().position(|line| line.column().is_some()).unwrap_or(lines.len());
    let (heading, rest) = lines.split_at(first);
    let mut laid_out = Vec::from_iter(heading.iter().map(|it| it.text.trim_start().to_owned()));
    laid_out.extend(rest.chunk_by(|_, next| next.column() != Some(0)).flat_map(declaration));
    laid_out.dedup_by(|next, previous| next.is_empty() && previous.is_empty());
    format!("{}\n", laid_out.join("\n").trim_matches('\n'))
}

/// Formats `lines`, which hold one declaration and the comments that follow it.
fn declaration(lines: &[Line<'_>]) -> Vec<String> {
    let (head, body) = (&lines[0], &lines[1..]);
    let is_rule = matches!(head.tokens[0].text, "rule" | "opening");
    let bar = body.iter().map(Line::width).max().unwrap_or(0).max(SHORTEST_BAR);
    let depths = if is_rule { vec![1; body.len()] } else { depths(body) };
    let line = |(line, depth): (&Line<'_>, usize)| {
        let (content, indentation) = (line.text.trim_start(), " ".repeat(STEP * depth));
        match content {
            // A blank line, and a comment in the first column, belong to no declaration.
            _ if content == line.text => content.to_owned(),
            _ if is_rule && line.is_bar() => {
                indentation + &if content.starts_with('─') { "─" } else { "-" }.repeat(bar)
            }
            _ => indentation + content,
        }
    };
    let head = head.text.trim_start().to_owned();
    [head].into_iter().chain(body.iter().zip(depths).map(line)).collect()
}

/// Returns the indentation level of each line of `body`: 1 for the first line of a case, and more
/// for a continuation line. A comment gets the level of the next line of code.
fn depths(body: &[Line<'_>]) -> Vec<usize> {
    // The columns of the lines that the current line continues, outermost first.
    let mut open = Vec::new();
    let mut depth_of = |column: usize| {
        let outermost = open.first().copied().unwrap_or(column);
        open.retain(|&outer| outer < column);
        open.push(column.max(outermost));
        open.len()
    };
    let own = Vec::from_iter(body.iter().map(|line| line.column().map(&mut depth_of)));
    let (mut depths, mut below) = (vec![1; body.len()], 1);
    for (depth, own) in depths.iter_mut().zip(own).rev() {
        below = own.unwrap_or(below);
        *depth = below;
    }
    depths
}
