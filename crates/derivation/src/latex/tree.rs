//! A derivation as inference rules. A large one is split into named parts that fit the page.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::fmt::Write;

use sealc_grammar::Spelling;
use sealc_ir::SideCondition;

use super::extent::{Extent, GAP};
use super::math::{self, Formula};
use super::{Sheet, Wrapping};
use crate::outline::{Claim, Detail, Ground, Outline};
use crate::phrases::{Phrases, Room};
use crate::{Condition, Width};

/// The macros that draw inference rules.
pub const MACROS: &str = include_str!("tree.tex");

/// The room on a page, in characters of average width and in rules one above another.
const PAGE_WIDTH: usize = 112;
const TALLEST: usize = 14;
const ROOM: Room = Room::usual(46, 36);
/// The shares of a given width that a judgement may take, in percent. Shorter ones can stand side by
/// side, so they may save a part.
const SHARES: [usize; 4] = [100, 75, 55, 35];
const SHORTEST_JUDGEMENT: usize = 28;
/// The room for the name of a rule, which a judgement must leave; and that for the mark of a failure.
const NAME_WIDTH: usize = 7;
const MARK_WIDTH: usize = 7;
/// The most rows that the premises of one rule take.
const MOST_ROWS: usize = 4;
/// TeX holds a paragraph in a memory of fixed size, so one ends after this many lines of source.
const LONGEST_PARAGRAPH: usize = 32;

impl Outline<'_> {
    /// Inference rules in the notation of the literature, for `width` or else for an A4 page.
    pub fn latex(&self, wrapping: Wrapping, width: Option<Width>) -> String {
        let dialect = self.derivation.module.dialect();
        let (mut page, mut sheet) = (Page::best(self, width), Sheet::new(MACROS, wrapping, width));
        if let (Wrapping::Document, Some(title)) = (wrapping, page.phrases.title()) {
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
        let legend = page.phrases.legend();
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
struct Figure {
    claim: Formula,
    /// The name beside its bar, if it has a bar.
    rule: Option<String>,
    /// Its premises, from the top. Only the first row has bars in it.
    rows: Vec<Vec<usize>>,
    /// The size of its tree, without the parts that stand apart.
    extent: Extent,
    stands_apart: bool,
}

struct Page<'d> {
    outline: &'d Outline<'d>,
    phrases: Phrases<'d>,
    /// Absent for a whole derivation on an A4 page, where each rule has its premises in one row.
    columns: Option<usize>,
    /// By the index of the line.
    figures: Vec<Figure>,
    /// The parts that are named but not yet written.
    waiting: VecDeque<(String, usize)>,
    parts: usize,
}

impl<'d> Page<'d> {
    /// The layout with the fewest parts, and of those the one that shortens least.
    fn best(outline: &'d Outline<'d>, width: Option<Width>) -> Self {
        let is_plain = outline.detail == Detail::Full
            && outline
                .lines
                .iter()
                .all(|it| matches!(it.ground, Ground::Rule(_) | Ground::Evident));
        let columns = match width {
            Some(width) => width.columns(),
            None if is_plain => return Page::new(outline, None, None),
            None => PAGE_WIDTH,
        };
        let most = columns - NAME_WIDTH;
        let judgement = |share: usize| (most * share / 100).max(SHORTEST_JUDGEMENT).min(most);
        let page = |share| Page::new(outline, Some(columns), Some(judgement(share)));
        let parts = |page: &Page<'_>| page.figures.iter().filter(|it| it.stands_apart).count();
        SHARES.into_iter().map(page).min_by_key(parts).expect("there are shares")
    }

    fn new(outline: &'d Outline<'d>, columns: Option<usize>, judgement: Option<usize>) -> Self {
        let phrases =
            Phrases::new(outline, Spelling::Unicode, judgement.map_or(ROOM, Room::within));
        let figures = outline.lines.iter().map(|_| Figure::default()).collect();
        let mut page =
            Page { outline, phrases, columns, figures, waiting: VecDeque::new(), parts: 0 };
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
        let (outline, ground) = (self.outline, self.outline.lines[line].ground);
        let mark = if ground == Ground::Fails { MARK_WIDTH } else { 0 };
        let room = room.map(|it| it.saturating_sub(mark));
        let mut claim = match outline.lines[line].claim {
            Claim::Condition(_, Condition::Stated(SideCondition::Other(words))) if mark > 0 => {
                Formula::prose(words, room.unwrap_or(ROOM.term))
            }
            _ => Formula::new(&self.phrases.claim(line, room), outline.derivation.module.dialect()),
        };
        if mark > 0 {
            claim.source = format!("\\sealcfail{{{}}}", claim.source);
            claim.width += mark;
        }
        let rule = outline.rule_name(line).or((ground == Ground::Omitted).then(String::new));
        self.figures[line] = Figure { claim, rule, ..Figure::default() };
    }

    /// Sets premises apart, the largest first, until the tree of `line` fits.
    fn fit(&mut self, line: usize) {
        if self.figures[line].rule.is_none() {
            self.figures[line].extent = Extent::leaf(self.figures[line].claim.width);
            return;
        }
        let premises = self.outline.lines[line].premises.clone();
        let mut trees = Vec::from_iter(premises.filter(|&it| self.figures[it].rule.is_some()));
        for &tree in &trees {
            self.figures[tree].stands_apart = self.figures[tree].extent.height >= TALLEST;
        }
        trees.sort_by_key(|&tree| Reverse(self.figures[tree].extent.width));
        // A conclusion that is too wide for the page is shrunk, and lends its premises that room.
        let room = self.columns.unwrap_or(PAGE_WIDTH).max(self.measure(line, &[]).width);
        let mut rows = self.arrange(line, room);
        for tree in trees {
            if self.measure(line, &rows).width <= room {
                break;
            }
            self.figures[tree].stands_apart = true;
            rows = self.arrange(line, room);
        }
        self.figures[line].extent = self.measure(line, &rows);
        self.figures[line].rows = rows;
    }

    /// The premises of `line` in one row, or if that is too wide, the trees above rows of the others.
    fn arrange(&self, line: usize, room: usize) -> Vec<Vec<usize>> {
        let premises = self.outline.lines[line].premises.clone();
        let single = vec![Vec::from_iter(premises.clone())];
        if self.columns.is_none() || self.measure(line, &single).width <= room {
            return single;
        }
        let (trees, leaves): (Vec<_>, _) =
            premises.partition(|&it| self.figures[it].rule.is_some());
        let mut rows = Vec::<Vec<usize>>::new();
        for leaf in leaves {
            let fits = |row: &[usize]| self.measure(line, &[[row, &[leaf]].concat()]).width <= room;
            match rows.last_mut() {
                Some(row) if fits(row) => row.push(leaf),
                _ => rows.push(vec![leaf]),
            }
        }
        rows.splice(..0, (!trees.is_empty()).then_some(trees));
        if rows.len() <= MOST_ROWS { rows } else { single }
    }

    /// The extent of `line` with these `rows` of premises.
    fn measure(&self, line: usize, rows: &[Vec<usize>]) -> Extent {
        let extent = |&premise: &usize| match &self.figures[premise] {
            Figure { stands_apart: true, .. } => Extent::leaf(GAP),
            premise => premise.extent,
        };
        let rows = rows.iter().filter_map(|row| row.iter().map(extent).reduce(Extent::beside));
        let Figure { claim, rule, .. } = &self.figures[line];
        let name = rule.as_ref().map_or(0, |it| it.len() + 1);
        rows.reduce(Extent::stacked_on).unwrap_or_default().over(claim.width, name)
    }

    fn tree(&mut self, line: usize, depth: usize, out: &mut String) {
        let Figure { claim, rule, rows, .. } = std::mem::take(&mut self.figures[line]);
        let (margin, name) = (" ".repeat(depth), math::words(&rule.unwrap_or_default()));
        _ = writeln!(out, "{margin}\\sealcrule{{{name}}}{{%");
        if self.outline.lines[line].ground == Ground::Omitted {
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
        let leaf = match &self.figures[line] {
            Figure { stands_apart: true, .. } => {
                self.parts += 1;
                let name = format!("\\mathcal{{D}}_{{{}}}", self.parts);
                self.waiting.push_back((format!("{name} ="), line));
                name
            }
            Figure { rule: None, claim, .. } => claim.source.clone(),
            _ => return self.tree(line, depth, out),
        };
        _ = writeln!(out, "{}\\sealcleaf{{{leaf}}}%", " ".repeat(depth));
    }
}
