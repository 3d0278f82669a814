//! A derivation as LaTeX. A large one is split into named parts that fit the page.

mod math;

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::fmt::Write;

use sealc_grammar::Spelling;

use crate::phrases::{Phrases, Room};
use crate::{Derivation, Inference};
use math::Formula;

/// What surrounds a derivation in LaTeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrapping {
    /// A whole document.
    Document,
    /// Only its macros, for `\input` in the body of any document.
    Fragment,
}

const PREAMBLE: &str = "\
\\documentclass[a4paper]{article}
\\usepackage[margin=15mm,includefoot]{geometry}
\\usepackage{graphicx}
";
const MACROS: &str = include_str!("macros.tex");

/// The room on a page, in characters of average width and in rules one above another.
const PAGE_WIDTH: usize = 112;
const TALLEST: usize = 14;
/// The width between two premises, and that of a part's name.
const GAP: usize = 3;
const ROOM: Room = Room { term: 46, ty: 36 };
/// TeX holds a paragraph in a memory of fixed size, so one ends after this many lines of source.
const LONGEST_PARAGRAPH: usize = 32;

pub(crate) fn write(derivation: &Derivation<'_>, wrapping: Wrapping) -> String {
    let dialect = derivation.module.dialect();
    let mut phrases = Phrases::new(derivation, Spelling::Unicode, ROOM);
    let mut page = Page::new(derivation, &mut phrases);
    page.out = match wrapping {
        Wrapping::Document => format!("{PREAMBLE}{MACROS}\\begin{{document}}\n"),
        Wrapping::Fragment => MACROS.to_owned(),
    };
    if let (Wrapping::Document, Some(title)) = (wrapping, phrases.title()) {
        let title = Formula::new(&title, dialect).source;
        _ = writeln!(page.out, "\\noindent The typing derivation of ${title}$.");
    }
    page.part("", derivation.root());
    while let Some((name, part)) = page.waiting.pop_front() {
        page.part(&format!("{name} ="), part);
    }
    let (mut out, legend) = (page.out, phrases.legend());
    if !legend.is_empty() {
        out.push_str("\\noindent where\\par\\nobreak\n");
    }
    for equation in legend {
        let source = Formula::new(&equation, dialect).breakable();
        for lines in source.lines().collect::<Vec<_>>().chunks(LONGEST_PARAGRAPH) {
            _ = writeln!(out, "\\sealcwhere{{{}}}", lines.join("\n"));
        }
    }
    if wrapping == Wrapping::Document {
        out.push_str("\\end{document}\n");
    }
    out
}

/// One inference, typeset.
#[derive(Default)]
struct Figure {
    conclusion: Formula,
    conditions: Vec<Formula>,
    /// The size of its tree, without the parts that stand apart.
    extent: Extent,
    stands_apart: bool,
}

/// The room that a tree takes, estimated as `macros.tex` lays it out.
#[derive(Clone, Copy, Default)]
struct Extent {
    width: usize,
    height: usize,
    /// The room on either side of the conclusion.
    left: usize,
    right: usize,
}

impl Extent {
    fn leaf(width: usize) -> Extent {
        Extent { width, ..Extent::default() }
    }

    fn beside(self, next: Extent) -> Extent {
        let (width, height) = (self.width + GAP + next.width, self.height.max(next.height));
        Extent { width, height, left: self.left, right: next.right }
    }

    /// These premises above a conclusion and a rule's name of the given widths.
    fn over(self, conclusion: usize, name: usize) -> Extent {
        let span = self.width - self.left - self.right;
        let (bar, middle) = (span.max(conclusion), self.left + span / 2);
        let (before, after) =
            (middle.max(bar / 2), (self.width - middle).max(bar.div_ceil(2) + name));
        let (left, right) = (before - conclusion / 2, after - conclusion.div_ceil(2));
        Extent { width: before + after, height: self.height + 1, left, right }
    }
}

struct Page<'d> {
    /// By the index of the inference.
    figures: Vec<Figure>,
    out: String,
    /// The parts that are named but not yet written.
    waiting: VecDeque<(String, Inference<'d>)>,
    parts: usize,
}

impl<'d> Page<'d> {
    fn new(derivation: &'d Derivation<'d>, phrases: &mut Phrases<'d>) -> Self {
        let figures = derivation.steps.iter().map(|_| Figure::default()).collect();
        let mut page = Page { figures, out: String::new(), waiting: VecDeque::new(), parts: 0 };
        let formula = |text: &String| Formula::new(text, derivation.module.dialect());
        let (mut later, mut reached) = (vec![derivation.root()], Vec::new());
        while let Some(inference) = later.pop() {
            let figure = &mut page.figures[inference.index];
            figure.conclusion = formula(&phrases.judgement(inference));
            figure.conditions = phrases.conditions(inference).iter().map(formula).collect();
            later.extend(inference.premises().rev());
            reached.push(inference);
        }
        reached.into_iter().rev().for_each(|inference| page.fit(inference));
        page
    }

    /// Sets premises apart, the largest first, until the tree of `inference` fits.
    fn fit(&mut self, inference: Inference<'_>) {
        let mut premises: Vec<_> = inference.premises().map(|premise| premise.index).collect();
        for &premise in &premises {
            self.figures[premise].stands_apart = self.figures[premise].extent.height >= TALLEST;
        }
        premises.sort_by_key(|&premise| Reverse(self.figures[premise].extent.width));
        // A conclusion that is too wide for the page is shrunk, and lends its premises that room.
        let room = PAGE_WIDTH.max(self.over(Extent::default(), inference).width);
        for premise in premises {
            if self.measure(inference).width <= room {
                break;
            }
            self.figures[premise].stands_apart = true;
        }
        self.figures[inference.index].extent = self.measure(inference);
    }

    fn measure(&self, inference: Inference<'_>) -> Extent {
        let figure = &self.figures[inference.index];
        let premises = inference.premises().map(|premise| match &self.figures[premise.index] {
            Figure { stands_apart: true, .. } => Extent::leaf(GAP),
            premise => premise.extent,
        });
        let conditions = figure.conditions.iter().map(|condition| Extent::leaf(condition.width));
        let above = premises.chain(conditions).reduce(Extent::beside).unwrap_or_default();
        self.over(above, inference)
    }

    fn over(&self, above: Extent, inference: Inference<'_>) -> Extent {
        above.over(self.figures[inference.index].conclusion.width, inference.name().len() + 1)
    }

    fn part(&mut self, name: &str, root: Inference<'d>) {
        _ = writeln!(self.out, "\\sealcpart{{{name}}}{{%");
        self.tree(root, 1);
        self.out.push_str("}\n");
    }

    fn tree(&mut self, inference: Inference<'d>, depth: usize) {
        let Figure { conclusion, conditions, .. } =
            std::mem::take(&mut self.figures[inference.index]);
        let (margin, name) = (" ".repeat(depth), math::words(&inference.name()));
        _ = writeln!(self.out, "{margin}\\sealcrule{{{name}}}{{%");
        let mut separators = std::iter::once("").chain(std::iter::repeat("\\sealcand"));
        for premise in inference.premises() {
            if let Some(and) = separators.next().filter(|and| !and.is_empty()) {
                _ = writeln!(self.out, "{margin} {and}");
            }
            if self.figures[premise.index].stands_apart {
                self.parts += 1;
                let name = format!("\\mathcal{{D}}_{{{}}}", self.parts);
                _ = writeln!(self.out, "{margin} \\sealcleaf{{{name}}}%");
                self.waiting.push_back((name, premise));
            } else {
                self.tree(premise, depth + 1);
            }
        }
        for (condition, and) in conditions.iter().zip(separators) {
            _ = writeln!(self.out, "{margin} {and}\\sealcleaf{{{}}}%", condition.source);
        }
        _ = writeln!(self.out, "{margin}}}{{{}}}%", conclusion.source);
    }
}
