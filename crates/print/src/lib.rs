//! IR to text that reads back as the same program.
//!
//! The printer first surveys a program, to choose its names and the types that get an alias. Then it
//! shows the IR to `sealc_layout` as a tree of written forms, with the sugar and the parentheses that
//! they need.

mod aliases;
mod brief;
mod declarations;
mod fragment;
mod inert;
mod listing;
mod naming;
mod needs;
mod pen;
mod printer;
mod short_names;
mod skeleton;
mod terms;
mod type_scope;
mod types;
mod variants;

use std::ops::Range;

use sealc_grammar::Spelling;
use sealc_ir::{EntitySet, Module, TermId, TypeId, Var};
use sealc_layout::Lines;

pub use brief::{Brief, with_spelled_types};
pub use declarations::Equation;
pub use fragment::Fragments;
pub use inert::{clean, inert};
pub use listing::{Listing, Paragraph};
use printer::Printer;

/// Prints a whole program.
pub fn print(module: &Module, spelling: Spelling) -> String {
    Printer::for_program(module, spelling).program()
}

/// Prints a whole program, and tells where each part went.
pub fn listing(module: &Module, spelling: Spelling) -> Listing {
    let mut printer = Printer::for_program(module, spelling).tracing();
    let text = printer.program();
    Listing { text, ..printer.take_trace().listing }
}

/// Prints one term in the scope of the program's declarations, after any new aliases that it needs.
pub fn print_term(module: &Module, term: TermId, spelling: Spelling) -> String {
    let mut printer = Printer::in_scope(module, spelling, [], Some(term));
    printer.pen.lines = Lines::for_nodes(module.nodes().len());
    printer.lone_term(term)
}

/// What [`print_term`] gives, and where `marked` first stands in it.
pub fn print_marked(
    module: &Module,
    term: TermId,
    marked: TermId,
    spelling: Spelling,
) -> (String, Option<Range<usize>>) {
    let mut printer = Printer::in_scope(module, spelling, [], Some(term)).tracing();
    let text = printer.lone_term(term);
    let mut terms = printer.take_trace().listing.terms.into_iter();
    (text, terms.find(|&(_, id)| id == marked).map(|(range, _)| range))
}

/// The type of each definition, each on one line.
#[derive(Clone, Debug)]
pub struct Signatures {
    /// The new aliases that the types need, in order.
    pub aliases: Vec<Equation>,
    /// Each definition with its type.
    pub types: Vec<(Var, String)>,
}

impl Signatures {
    /// A line for each alias, and then one for each definition, which has the `name` given.
    pub fn lines<'a>(&self, name: impl Fn(Var) -> &'a str) -> String {
        let mut text = String::new();
        for Equation { head, body } in &self.aliases {
            text.extend(["type ", head, " = ", body, "\n"]);
        }
        for (var, ty) in &self.types {
            text.extend([name(*var), " : ", ty, "\n"]);
        }
        text
    }
}

/// Prints the type of each definition, in the scope of the program's aliases.
pub fn signatures(module: &Module, spelling: Spelling) -> Signatures {
    let types = module.definitions().map(|(var, _)| module[var].ty);
    let mut printer = Printer::in_scope(module, spelling, types, None);
    let line = |(var, body): (Var, _)| {
        printer.type_writer().write_for(module[var].ty, body);
        (var, printer.pen.lines.take_line())
    };
    let types = module.definitions().map(line).collect();
    Signatures { aliases: printer.pending_equations(), types }
}

/// The types that are large and recur, so that any printer must write them by name.
pub fn large_types(module: &Module) -> EntitySet<TypeId> {
    Printer::for_program(module, Spelling::Ascii).aliases.large
}
