//! The standard layout of a calculus file.
//!
//! Only indentation, blank lines, trailing space and the length of bars change. The space within a
//! line stays, since authors align their arrows and set their premises apart with it.

#[cfg(test)]
mod tests;

use sealc_ir::{Dialect, Span};
use unicode_width::UnicodeWidthStr;

use crate::parse::lexer::{Kind, Token, tokens};
use crate::{Result, parse, syntax_of};

/// The columns that each level of indentation adds.
const STEP: usize = 2;
/// A shorter line of dashes would be a comment.
const SHORTEST_BAR: usize = 3;

/// `text` in the standard layout. It must parse, where `parent` is the calculus that it extends.
pub fn format(text: &str, parent: Option<&'static Dialect>) -> Result<String> {
    let parent = parent.and_then(|parent| syntax_of(parent).pop());
    parse(text.to_owned().leak(), parent.as_ref())?;
    Ok(lay_out(text))
}

/// One line of the file.
struct Line<'t> {
    /// The line without its end and its trailing space.
    text: &'t str,
    /// Its tokens, with places in that text. A blank line and a comment have none.
    tokens: Vec<Token<'t>>,
}

impl<'t> Line<'t> {
    fn new(text: &'t str) -> Line<'t> {
        let text = text.trim_start_matches('\u{feff}').trim_end();
        Line { text, tokens: tokens(text, Span::from(0..text.len())) }
    }

    /// The column of the first token, if the line has one.
    fn column(&self) -> Option<usize> {
        self.tokens.first()?.indentation
    }

    fn is_bar(&self) -> bool {
        self.tokens.first().is_some_and(|token| token.kind == Kind::Bar)
    }

    /// The width of the premises or the conclusion on this line, without any `help` or comment.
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

/// The new text of each of `lines`, which are one declaration and the comments that follow it.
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

/// How deep each line of `body` is: 1 where a case starts, and more where one goes on. A comment is as
/// deep as the line that it stands above.
fn depths(body: &[Line<'_>]) -> Vec<usize> {
    // These are the columns of the lines that the current one continues, the outermost first.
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
