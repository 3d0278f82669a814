//! A derivation as inference rules. A large one is split into named parts that fit the page.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::fmt::Write;

use sealc_grammar::Spelling;
use sealc_ir::SideCondition;

use super::extent::{Extent, GAP};
use super::math::{self, Formula};
use super::{Sheet, Wrapping};
use crate::judgements::{JudgementPrinter, WidthLimits};
use crate::outline::{Claim, Detail, Justification, Outline};
use crate::{Condition, Width, columns_in};

/// The macros that draw inference rules.
pub const MACROS: &str = include_str!("tree.tex");

/// The width of an A4 page, in characters of average width.
const PAGE_WIDTH: usize = 112;
/// The greatest height of one part, in rules.
const MAX_HEIGHT: usize = 14;
const DEFAULT_LIMITS: WidthLimits = WidthLimits::usual(46, 36);
/// The percentages of the figure's width that are tried as the limit for one judgement. Shorter
/// judgements can stand side by side, so the tree may need fewer parts.
const SHARES: [usize; 4] = [100, 75, 55, 35];
const SHORTEST_JUDGEMENT: usize = 28;
/// The width that a judgement must leave for the name of its rule.
const NAME_WIDTH: usize = 7;
/// The width of the mark beside a claim that fails.
const MARK_WIDTH: usize = 7;
/// The most rows that the premises of one rule take.
const MAX_ROWS: usize = 4;
/// TeX's memory for a paragraph is limited, so a paragraph ends after this many lines of source.
const LONGEST_PARAGRAPH: usize = 32;

impl Outline<'_> {
    /// Typesets the outline as inference rules, for `width` or else for an A4 page.
    pub fn latex(&self, wrapping: Wrapping, width: Option<Width>) -> String {
        let dialect = self.derivation.module.dialect();
        let (mut page, mut sheet) = (Page::best(self, width), Sheet::new(MACROS, wrapping, width));
        if let (Wrapping::Document, Some(title)) = (wrapping, page.printer.title()) {
            let title = Formula::new(&title, dialect).source;
            let verdict = if self.derivation.holds() { "" } else { " fails" };
            _ = writeln!(sheet.out, "\\noindent The typing derivation of ${title}${verdict}.");
        }
        page.waiting.push_back((String::new(), 0));
        while let Some((name, root)) = page.waiting.pop_front() {
            _ = writeln!(sheet.out, "\\sealcpart{{{name}}}{{%");
            page.tree(root, 1, &mut sheet.out);
            sheet.out.push_str("}\n");
            sheet.end_part();
        }
        sheet.flush();
        let legend = page.printer.legend();
        if !legend.is_empty() {
            sheet.out.push_str("\\sealcscaled{\\noindent where}\\nobreak\n");
        }
        for equation in legend {
            let source = Formula::new(&equation, dialect).breakable();
            for lines in source.lines().collect::<Vec<_>>().chunks(LONGEST_PARAGRAPH) {
                _ = writeln!(sheet.out, "\\sealcwhere{{{}}}", lines.join("\n"));
            }
        }
        sheet.finish()
    }
}

/// One line of the outline, typeset.
#[derive(Default)]
struct TypesetLine {
    claim: Formula,
    /// The name of the rule beside the inference bar, or `None` if the line has no bar.
    rule: Option<String>,
    /// The rows of premises, from the top. Only the first row has premises with their own rules.
    rows: Vec<Vec<usize>>,
    /// The size of the line's tree, without the subtrees that are separate parts.
    extent: Extent,
    /// Whether the line's tree is a separate part, which its parent refers to by name.
    is_separate: bool,
}

struct Page<'d> {
    outline: &'d Outline<'d>,
    printer: JudgementPrinter<'d>,
    /// The width to fit. `None` for a plain, full derivation on an A4 page, where the premises of a
    /// rule are always in one row.
    columns: Option<usize>,
    /// The typeset form of each line of the outline, by the line's index.
    typeset_lines: Vec<TypesetLine>,
    /// The parts that are named but not yet written.
    waiting: VecDeque<(String, usize)>,
    parts: usize,
}

impl<'d> Page<'d> {
    /// Chooses the layout with the fewest parts and, among those, the longest judgements.
    fn best(outline: &'d Outline<'d>, width: Option<Width>) -> Self {
        let is_plain = outline.detail == Detail::Full
            && outline.lines.iter().all(|it| {
                matches!(it.justification, Justification::Rule(_) | Justification::Evident)
            });
        let columns = match width {
            Some(width) => columns_in(width),
            None if is_plain => return Page::new(outline, None, None),
            None => PAGE_WIDTH,
        };
        let most = columns - NAME_WIDTH;
        let judgement = |share: usize| (most * share / 100).max(SHORTEST_JUDGEMENT).min(most);
        let page = |share| Page::new(outline, Some(columns), Some(judgement(share)));
        let parts = |page: &Page<'_>| page.typeset_lines.iter().filter(|it| it.is_separate).count();
        SHARES.into_iter().map(page).min_by_key(parts).expect("there are shares")
    }

    fn new(outline: &'d Outline<'d>, columns: Option<usize>, judgement: Option<usize>) -> Self {
        let printer = JudgementPrinter::new(
            outline,
            Spelling::Unicode,
            judgement.map_or(DEFAULT_LIMITS, WidthLimits::within),
        );
        let typeset_lines = outline.lines.iter().map(|_| TypesetLine::default()).collect();
        let mut page =
            Page { outline, printer, columns, typeset_lines, waiting: VecDeque::new(), parts: 0 };
        let mut later = vec![0];
        while let Some(line) = later.pop() {
            let (premises, conditions) = outline.above(line);
            [line].into_iter().chain(conditions).for_each(|it| page.typeset(it, judgement));
            later.extend(premises.into_iter().rev());
        }
        (0..outline.lines.len()).rev().for_each(|line| page.fit(line));
        page
    }

    fn typeset(&mut self, line: usize, room: Option<usize>) {
        let (outline, justification) = (self.outline, self.outline.lines[line].justification);
        let mark = if justification == Justification::Fails { MARK_WIDTH } else { 0 };
        let room = room.map(|it| it.saturating_sub(mark));
        let mut claim = match outline.lines[line].claim {
            Claim::Condition(_, Condition::Stated(SideCondition::Other(words))) if mark > 0 => {
                Formula::prose(words, room.unwrap_or(DEFAULT_LIMITS.term))
            }
            _ => Formula::new(&self.printer.claim(line, room), outline.derivation.module.dialect()),
        };
        if mark > 0 {
            claim.source = format!("\\sealcfail{{{}}}", claim.source);
            claim.width += mark;
        }
        let rule =
            outline.rule_name(line).or((justification == Justification::Omitted).then(String::new));
        self.typeset_lines[line] = TypesetLine { claim, rule, ..TypesetLine::default() };
    }

    /// Makes premises into separate parts, the widest first, until the tree of `line` fits.
    fn fit(&mut self, line: usize) {
        if self.typeset_lines[line].rule.is_none() {
            self.typeset_lines[line].extent = Extent::leaf(self.typeset_lines[line].claim.width);
            return;
        }
        let premises = self.outline.lines[line].premises.clone();
        let mut trees =
            Vec::from_iter(premises.filter(|&it| self.typeset_lines[it].rule.is_some()));
        for &tree in &trees {
            self.typeset_lines[tree].is_separate =
                self.typeset_lines[tree].extent.height >= MAX_HEIGHT;
        }
        trees.sort_by_key(|&tree| Reverse(self.typeset_lines[tree].extent.width));
        // A conclusion that is too wide for the page is scaled down, so its premises may be as
        // wide.
        let room = self.columns.unwrap_or(PAGE_WIDTH).max(self.measure(line, &[]).width);
        let mut rows = self.arrange(line, room);
        for tree in trees {
            if self.measure(line, &rows).width <= room {
                break;
            }
            self.typeset_lines[tree].is_separate = true;
            rows = self.arrange(line, room);
        }
        self.typeset_lines[line].extent = self.measure(line, &rows);
        self.typeset_lines[line].rows = rows;
    }

    /// Arranges the premises of `line` in one row. If that is wider than `room`, puts the subtrees
    /// in the first row, and the leaves in rows below it.
    fn arrange(&self, line: usize, room: usize) -> Vec<Vec<usize>> {
        let premises = self.outline.lines[line].premises.clone();
        let single = vec![Vec::from_iter(premises.clone())];
        if self.columns.is_none() || self.measure(line, &single).width <= room {
            return single;
        }
        let (trees, leaves): (Vec<_>, _) =
            premises.partition(|&it| self.typeset_lines[it].rule.is_some());
        let mut rows = Vec::<Vec<usize>>::new();
        for leaf in leaves {
            let fits = |row: &[usize]| self.measure(line, &[[row, &[leaf]].concat()]).width <= room;
            match rows.last_mut() {
                Some(row) if fits(row) => row.push(leaf),
                _ => rows.push(vec![leaf]),
            }
        }
        rows.splice(..0, (!trees.is_empty()).then_some(trees));
        if rows.len() <= MAX_ROWS { rows } else { single }
    }

    /// The extent of `line` with these `rows` of premises.
    fn measure(&self, line: usize, rows: &[Vec<usize>]) -> Extent {
        let extent = |&premise: &usize| match &self.typeset_lines[premise] {
            TypesetLine { is_separate: true, .. } => Extent::leaf(GAP),
            premise => premise.extent,
        };
        let rows = rows.iter().filter_map(|row| row.iter().map(extent).reduce(Extent::beside));
        let TypesetLine { claim, rule, .. } = &self.typeset_lines[line];
        let name = rule.as_ref().map_or(0, |it| it.len() + 1);
        rows.reduce(Extent::stacked_on).unwrap_or_default().over(claim.width, name)
    }

    fn tree(&mut self, line: usize, depth: usize, out: &mut String) {
        let TypesetLine { claim, rule, rows, .. } = std::mem::take(&mut self.typeset_lines[line]);
        let (margin, name) = (" ".repeat(depth), math::words(&rule.unwrap_or_default()));
        _ = writeln!(out, "{margin}\\sealcrule{{{name}}}{{%");
        if self.outline.lines[line].justification == Justification::Omitted {
            _ = writeln!(out, "{margin} \\sealcleaf{{\\vdots}}%");
        }
        if rows.len() > 1 {
            _ = writeln!(out, "{margin} {}%", "\\sealcstack{".repeat(rows.len() - 1));
        }
        for (number, row) in rows.iter().enumerate() {
            if number > 0 {
                _ = writeln!(out, "{margin} }}{{%");
            }
            for (place, &premise) in row.iter().enumerate() {
                if place > 0 {
                    _ = writeln!(out, "{margin} \\sealcand");
                }
                self.premise(premise, depth + 1, out);
            }
            if number > 0 {
                _ = writeln!(out, "{margin} }}%");
            }
        }
        _ = writeln!(out, "{margin}}}{{{}}}%", claim.source);
    }

    fn premise(&mut self, line: usize, depth: usize, out: &mut String) {
        let leaf = match &self.typeset_lines[line] {
            TypesetLine { is_separate: true, .. } => {
                self.parts += 1;
                let name = format!("\\mathcal{{D}}_{{{}}}", self.parts);
                self.waiting.push_back((format!("{name} ="), line));
                name
            }
            TypesetLine { rule: None, claim, .. } => claim.source.clone(),
            _ => return self.tree(line, depth, out),
        };
        _ = writeln!(out, "{}\\sealcleaf{{{leaf}}}%", " ".repeat(depth));
    }
}
