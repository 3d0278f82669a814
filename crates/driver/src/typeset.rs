//! Programs, values, conversions and evidence in LaTeX.
//!
//! Each is first printed as plain text, so LaTeX has no wording and no layout of its own.

use sealc_derivation::LatexListing;
use sealc_editor::{format_within, to_unicode};
use sealc_grammar::Spelling;
use sealc_ir::sugar::SugarId;
use sealc_ir::{Dialect, Module, TermId};
use sealc_print::{INDENT, print, print_marked};

use crate::FigureOptions;

/// One figure in LaTeX, to which programs, values and explanations are added in order.
#[derive(Clone)]
pub struct Typesetter(LatexListing);

/// Prints a whole program in the format of `figure`. Only plain text depends on `spelling`.
pub fn typeset_program(module: &Module, figure: FigureOptions, spelling: Spelling) -> String {
    match Typesetter::new(figure) {
        Some(typesetter) => typesetter.program(module).finish(),
        None => print(module, spelling),
    }
}

impl Typesetter {
    /// Starts a figure, unless `figure` asks for plain text.
    pub fn new(figure: FigureOptions) -> Option<Typesetter> {
        Some(Typesetter(LatexListing::new(figure.format.latex()?, figure.width)))
    }

    /// Adds a whole program.
    pub fn program(self, module: &Module) -> Self {
        self.declarations(&print(module, Spelling::Unicode), module.dialect())
    }

    /// Adds the declarations in `text`, laid out again for the width of the figure. A text that
    /// does not parse keeps its lines.
    pub fn declarations(mut self, text: &str, dialect: &'static Dialect) -> Self {
        let laid_out =
            format_within(Some(self.0.columns()), &to_unicode(text, dialect), dialect, &[]);
        self.0.code(laid_out.as_deref().unwrap_or(text), dialect);
        self
    }

    /// Adds a term of `module`, whose type has the given spelling.
    pub fn value(mut self, module: &Module, (term, ty): (TermId, SugarId)) -> Self {
        let columns = Some(self.0.columns());
        let (text, _) = print_marked(module, (term, ty), term, Spelling::Unicode, columns);
        self.0.code(&text, module.dialect());
        self
    }

    /// Adds an arrow that names `passes`, and leads to the next program.
    pub fn arrow(mut self, passes: &[&str]) -> Self {
        self.0.arrow(&if passes.is_empty() { "no pass".to_owned() } else { passes.join(", ") });
        self
    }

    /// Adds the plain `text` of an answer, in the Unicode spelling. Its indented lines are code of
    /// `dialect`, and each other line is a paragraph.
    pub fn explanation(mut self, text: &str, dialect: &'static Dialect) -> Self {
        let lines = Vec::from_iter(text.lines());
        for block in lines.chunk_by(|a, b| a.starts_with(INDENT) && b.starts_with(INDENT)) {
            if block[0].starts_with(INDENT) {
                let code = block.iter().flat_map(|line| [&line[INDENT.len()..], "\n"]);
                self = self.declarations(&String::from_iter(code), dialect);
            } else if block[0].is_empty() {
                self.0.blank();
            } else {
                self.0.paragraph(block[0], dialect);
            }
        }
        self
    }

    /// Ends the figure, and returns its source.
    pub fn finish(self) -> String {
        self.0.finish()
    }
}
