//! IR to text that reads back as the same program.
//!
//! The printer first surveys a program, to choose its names and the types that get an alias. Then it
//! shows the IR to `sealc_layout` as a tree of written forms, with the sugar and the parentheses that
//! they need.

mod aliases;
mod brief;
mod declarations;
mod fragment;
mod halves;
mod inert;
mod listing;
mod naming;
mod needs;
mod patterns;
mod pen;
mod place;
mod printer;
mod short_names;
mod signatures;
mod skeleton;
mod spellings;
mod sugar;
mod sugared;
mod terms;
mod type_scope;
mod types;
mod variants;

use std::ops::Range;

use sealc_grammar::Spelling;
use sealc_ir::sugar::SugarId;
use sealc_ir::{EntitySet, Module, Term, TermId, Threads, TypeId};
use sealc_layout::Lines;

pub use brief::{Brief, with_spelled_types};
pub use declarations::Equation;
pub use fragment::Fragments;
pub use inert::{clean, inert};
pub use listing::{Listing, Paragraph};
pub use pen::JOIN;
use printer::Printer;
pub use signatures::{GenericScope, Signatures, signatures};
pub use spellings::Spelled;
use sugar::Audience;
pub use sugar::resugaring;

/// Prints a whole program.
pub fn print(module: &Module, spelling: Spelling) -> String {
    Printer::for_program(module, spelling).program()
}

/// The same, on two of `threads` if that helps.
pub fn print_on(threads: Threads, module: &Module, spelling: Spelling) -> String {
    match threads.can_help_with(module.nodes().len()) {
        true => halves::print(module, spelling),
        false => print(module, spelling),
    }
}

/// Prints a whole program, and tells where each part went.
pub fn listing(module: &Module, spelling: Spelling) -> Listing {
    let mut printer = Printer::for_program(module, spelling).tracing();
    let text = printer.program();
    Listing { text, ..printer.take_trace().listing }
}

/// Prints one term in the scope of the program's declarations, after any new aliases that it needs.
pub fn print_term(module: &Module, term: TermId, spelling: Spelling) -> String {
    print_value(module, (term, SugarId::UNWRITTEN), spelling)
}

/// The same, for a term whose type is spelled as `ty` says.
pub fn print_value(module: &Module, (term, ty): (TermId, SugarId), spelling: Spelling) -> String {
    let mut printer = Printer::in_scope(module, spelling, [], (Some(term), Audience::Result));
    printer.pen.lines = Lines::for_nodes(module.nodes().len());
    printer.lone_term(term, ty)
}

/// What [`print_value`] gives, and where `marked` first stands in it, or else the form that hides
/// it. The lines have `width` columns, if that is given.
pub fn print_marked(
    module: &Module,
    (term, ty): (TermId, SugarId),
    marked: TermId,
    spelling: Spelling,
    width: Option<usize>,
) -> (String, Option<Range<usize>>) {
    let mut printer =
        Printer::in_scope(module, spelling, [], (Some(term), Audience::Result)).tracing();
    printer.pen.lines.width = width;
    let text = printer.lone_term(term, ty);
    let terms = printer.take_trace().listing.terms;
    // Children come before their parents.
    let mut holders = EntitySet::new();
    holders.insert(marked);
    let hold = |holders: &EntitySet<_>, term: Term| {
        let mut holds = false;
        term.for_each_child(|_, child| holds |= holders.contains(child));
        holds
    };
    for (id, node) in module.nodes() {
        if hold(&holders, node.term) {
            holders.insert(id);
        }
    }
    let innermost =
        terms.into_iter().filter(|&(_, id)| holders.contains(id)).min_by_key(|&(_, id)| id);
    (text, innermost.map(|(range, _)| range))
}

/// Indents each line of printed `text` and ends it, so that it stands apart within a message.
pub fn indented(text: &str) -> String {
    text.lines().flat_map(|line| ["    ", line, "\n"]).collect()
}

/// The types that are large and recur, so that any printer must write them by name.
pub fn large_types(module: &Module) -> EntitySet<TypeId> {
    Printer::for_program(module, Spelling::Ascii).aliases.large
}
