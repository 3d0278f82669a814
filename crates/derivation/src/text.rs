//! A derivation as an indented tree. A deep one is split into parts, so that indentation is capped.

use std::collections::VecDeque;
use std::fmt::Write;

use sealc_grammar::Spelling;
use unicode_width::UnicodeWidthStr;

use crate::judgements::{JudgementPrinter, WidthLimits, numbered};
use crate::outline::{Justification, Outline};
use crate::width::{Width, columns_in, wrapped};

/// At this depth, a premise starts a separate part, unless its tree is at most two rules high.
const MAX_DEPTH: usize = 10;
const DEFAULT_LIMITS: WidthLimits = WidthLimits::usual(60, 52);

impl Outline<'_> {
    /// Prints the outline as an indented tree, conclusion first, within `width` if that is given.
    pub fn text(&self, spelling: Spelling, width: Option<Width>) -> String {
        let columns = width.map(columns_in);
        // About a third of a line goes to the margin and the name of the rule.
        let room = columns.map_or(DEFAULT_LIMITS, |it| WidthLimits::within(it * 2 / 3));
        let mut tree = Tree {
            outline: self,
            printer: JudgementPrinter::new(self, spelling, room),
            columns,
            out: String::new(),
            waiting: VecDeque::new(),
            parts: 0,
        };
        tree.line(0, "", 0);
        while let Some((name, part)) = tree.waiting.pop_front() {
            _ = writeln!(tree.out, "\n{name}:");
            tree.line(part, "", 0);
        }
        let (mut out, legend) = (tree.out, tree.printer.legend());
        if !legend.is_empty() {
            out.push_str("\nwhere\n");
        }
        legend.iter().for_each(|it| out.extend(["  ", &hanging(it, "    ", columns), "\n"]));
        out
    }
}

/// Wraps `text` to `columns`, and starts each line after the first with `margin`.
fn hanging(text: &str, margin: &str, columns: Option<usize>) -> String {
    let Some(columns) = columns else { return text.to_owned() };
    wrapped(text, columns.saturating_sub(margin.width())).join(&format!("\n{margin}"))
}

struct Tree<'d> {
    outline: &'d Outline<'d>,
    printer: JudgementPrinter<'d>,
    columns: Option<usize>,
    out: String,
    /// The parts that are named but not yet written.
    waiting: VecDeque<(String, usize)>,
    parts: usize,
}

impl Tree<'_> {
    /// Finishes the current line of text with `line`, and writes its premises after `margin`.
    fn line(&mut self, line: usize, margin: &str, depth: usize) {
        let (outline, columns) = (self.outline, self.columns);
        let (premises, conditions) = outline.above(line);
        let deepest = columns.map_or(MAX_DEPTH, |it| (it / 12).min(MAX_DEPTH));
        if depth >= deepest && premises.iter().any(|&it| !outline.above(it).0.is_empty()) {
            self.parts += 1;
            let name = numbered('D', self.parts);
            _ = writeln!(self.out, "see {name}");
            return self.waiting.push_back((name, line));
        }
        let (before, after) = match outline.lines[line].justification {
            Justification::Fails if premises.is_empty() => ("✗ ".to_owned(), "   fails"),
            Justification::Fails => ("✗ ".to_owned(), "   fails, but"),
            Justification::Omitted => ("⋮  ".to_owned(), ""),
            _ => (outline.rule_name(line).map_or(String::new(), |name| name + "  "), ""),
        };
        let around = margin.width() + before.width() + after.len();
        let claim = self.printer.claim(line, columns.map(|it| it.saturating_sub(around)));
        let mut text = format!("{before}{claim}{after}");
        let continued = format!("{margin}{}", if premises.is_empty() { "   " } else { "│  " });
        let fits = |text: &str| columns.is_none_or(|it| margin.width() + text.width() <= it);
        if !fits(&text) {
            text = hanging(&text, &continued, columns);
        }
        if !conditions.is_empty() {
            let each = Vec::from_iter(conditions.iter().map(|&it| self.printer.claim(it, None)));
            let since = format!("since {}", each.join(" and "));
            text = Some(format!("{text}   {since}")).filter(|it| fits(it)).unwrap_or_else(|| {
                format!("{text}\n{continued}{}", hanging(&since, &continued, columns))
            });
        }
        self.out.extend([&text, "\n"]);
        for (index, &premise) in premises.iter().enumerate() {
            let [branch, trunk] =
                if index + 1 < premises.len() { ["├─ ", "│  "] } else { ["└─ ", "   "] };
            self.out.extend([margin, branch]);
            self.line(premise, &format!("{margin}{trunk}"), depth + 1);
        }
    }
}
