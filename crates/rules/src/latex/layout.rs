//! The blocks that a figure of rules consists of: headings, rows of rules, tables and remarks.

use sealc_derivation::typeset::{RULE_MACROS, Sheet, words};
use sealc_derivation::{Width, Wrapping, columns_in};

const MACROS: &str = include_str!("rules.tex");

/// The width of an A4 page, in characters of average width.
const PAGE_WIDTH: usize = 112;
/// The gap between two premises, in characters.
const GAP: usize = 4;
/// The most rules or rows in one block. TeX cannot always break a block across pages.
const LONGEST_BLOCK: usize = 12;

/// An inference rule, whose formulas are in TeX and whose name is plain text.
pub(super) struct Inference {
    pub name: String,
    pub premises: Vec<String>,
    pub conclusion: String,
}

/// One row of a table: `left relation right if conditions`, each part in TeX.
pub(super) struct Row {
    pub left: String,
    pub relation: &'static str,
    pub right: String,
    pub conditions: Vec<String>,
}

/// The LaTeX source of a figure, built up block by block.
pub(super) struct Layout {
    sheet: Sheet,
    /// The width that the figure should keep to, in characters.
    pub columns: usize,
}

impl Layout {
    pub fn new(wrapping: Wrapping, width: Option<Width>) -> Layout {
        let sheet = Sheet::new(&[RULE_MACROS, MACROS].concat(), wrapping, width);
        Layout { sheet, columns: width.map_or(PAGE_WIDTH, columns_in) }
    }

    /// Starts a section. `title` is plain text, and `judgement` is TeX and may be empty.
    pub fn heading(&mut self, title: &str, judgement: &str) {
        self.sheet.add(&format!(r"\sealcheading{{{}}}{{{judgement}}}", words(title)));
    }

    /// Adds a paragraph. `sentence` is TeX source in text mode.
    pub fn remark(&mut self, sentence: &str) {
        self.sheet.add(&format!(r"\sealcremark{{{sentence}}}"));
    }

    pub fn rules(&mut self, rules: &[Inference]) {
        let items = Vec::from_iter(rules.iter().map(|rule| self.item(rule)));
        self.blocks("sealcflow", &items);
    }

    /// Adds `rows`, aligned at their relations. Conditions that do not fit go on an extra row.
    pub fn table(&mut self, rows: &[Row]) {
        let indentation = rows.iter().map(|row| width(&row.left)).max().unwrap_or(0) + GAP;
        let widest = rows.iter().map(|row| width(&row.right)).max().unwrap_or(0);
        let line = |Row { left, relation, right, conditions }: &Row| {
            let all = conditions.join(r",\;");
            let condition = if all.is_empty() { all } else { format!(r"\quad\mbox{{if }}{all}") };
            let row =
                |condition| format!(r"\sealcrow{{{left}}}{{{relation}}}{{{right}}}{{{condition}}}");
            match conditions.is_empty() || indentation + widest + width(&condition) <= self.columns
            {
                true => row(&*condition),
                false => format!(r"{}\sealcrow{{}}{{}}{{{condition}}}{{}}", row("")),
            }
        };
        let lines = Vec::from_iter(rows.iter().map(line));
        self.blocks("sealctable", &lines);
    }

    pub fn finish(mut self) -> String {
        self.sheet.flush();
        self.sheet.finish()
    }

    fn blocks(&mut self, command: &str, items: &[String]) {
        for block in items.chunks(LONGEST_BLOCK) {
            self.sheet.add(&format!("\\{command}{{%\n  {}}}", block.join("%\n  ")));
        }
    }

    /// Typesets one rule, and stacks its premises in several rows if they do not fit in one.
    fn item(&self, Inference { name, premises, conclusion }: &Inference) -> String {
        let room = self.columns.saturating_sub(name.chars().count());
        let row = |row: &[String]| {
            Vec::from_iter(row.iter().map(|it| format!(r"\sealcleaf{{{it}}}"))).join(r"\sealcand")
        };
        let stack = |above, below| format!(r"\sealcstack{{{above}}}{{{below}}}");
        let premises =
            fill_rows(premises, room).into_iter().map(row).reduce(stack).unwrap_or_default();
        format!(r"\sealcitem{{\sealcrule{{{}}}{{{premises}}}{{{conclusion}}}}}", words(name))
    }
}

/// Splits `formulas` into rows of at most `room` characters. A wider formula gets its own row.
pub(super) fn fill_rows(formulas: &[String], room: usize) -> Vec<&[String]> {
    let (mut rows, mut rest) = (Vec::new(), formulas);
    while !rest.is_empty() {
        let mut used = 0;
        let fits = |formula: &&String| {
            used += width(formula) + GAP;
            used <= room + GAP
        };
        let (row, later) = rest.split_at(rest.iter().take_while(fits).count().max(1));
        rows.push(row);
        rest = later;
    }
    rows
}

/// Estimates the width of the TeX formula `source`, in characters of average width.
fn width(source: &str) -> usize {
    let visible = |text: &str| text.chars().filter(|c| !"{}_^ ".contains(*c)).count();
    let mut parts = source.split('\\');
    let first = parts.next().map_or(0, visible);
    let command = |part: &str| {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        // A command with an argument only sets a font. Any other is a symbol, with space around it.
        visible(rest) + if rest.len() == part.len() || rest.starts_with('{') { 0 } else { 3 }
    };
    first + parts.map(command).sum::<usize>()
}
