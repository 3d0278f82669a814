//! Prints the IR as text that reads back as the same program.
//!
//! A variable in the IR is an id, and a type is a node in a shared graph. So the printer first
//! *surveys* the program, to find the variables that must be renamed to avoid capture (`naming.rs`)
//! and the large types that need an alias (`aliases.rs`). Then [`sealc_layout`] walks the program,
//! and asks the printer for the written form of each node (`terms.rs` and `types/mod.rs`). The
//! answer includes any parentheses, and any ascription that inference will need. In a program with
//! sugar it may be an abbreviation, such as a number or a pattern (`sugared.rs`).
//!
//! [`print()`] prints a program, [`TypePrinter`] the types in a message, and [`Fragments`] the
//! subterms in a derivation. Read `survey.rs` and `printer.rs` first, and then `terms.rs`.
//!
//! For example, reducing `\y : bool. (\x : bool. \y : bool. x) y` puts the outer `y` under the
//! inner binder. Both variables have the hint `y`, so the printer renames one:
//!
//! ```text
//! \y : bool. \y' : bool. y
//! ```

mod aliases;
mod annotations;
mod declarations;
mod fragment;
mod fresh_names;
mod halves;
mod listing;
mod messages;
mod naming;
mod patterns;
mod place;
mod printer;
mod sanitize;
mod short_names;
mod signatures;
mod skeleton;
mod spellings;
mod sugar;
mod sugared;
mod survey;
mod terms;
#[cfg(test)]
mod tests;
mod tokens;
mod type_scope;
mod types;

use std::ops::Range;

use sealc_grammar::Spelling;
use sealc_ir::sugar::SugarId;
use sealc_ir::{EntitySet, Module, Term, TermId, Threads, TypeId, Var};
use sealc_layout::Lines;

pub use declarations::Equation;
pub use fragment::Fragments;
pub use listing::{Listing, Paragraph};
pub use messages::{TypePrinter, with_spelled_types};
use printer::Printer;
pub use sanitize::{clean, escape_controls};
pub use signatures::{GenericScope, Signatures, result_types, signatures};
pub use spellings::Spelled;
use sugar::Audience;
pub use sugar::resugaring;
pub use tokens::JOIN;

/// Prints a whole program, as text that reads back as the same program.
pub fn print(module: &Module, spelling: Spelling) -> String {
    Printer::for_program(module, spelling).program()
}

/// Prints a whole program like [`print()`], on two threads if it is large and `threads` allows.
pub fn print_on(threads: Threads, module: &Module, spelling: Spelling) -> String {
    match threads.can_help_with(module.nodes().len()) {
        true => halves::print(module, spelling),
        false => print(module, spelling),
    }
}

/// Prints each of the definitions `wanted` as it stands in the program, after any new aliases that it
/// needs. The texts are in the order of the program.
pub fn print_definitions(module: &Module, wanted: &[Var]) -> Vec<String> {
    Printer::for_program(module, Spelling::Ascii).definitions(&wanted.iter().copied().collect())
}

/// Prints a whole program, and records the position of each term, binder and declaration.
pub fn listing(module: &Module, spelling: Spelling) -> Listing {
    let mut printer = Printer::for_program(module, spelling).tracing();
    let text = printer.program();
    Listing { text, ..printer.take_trace().listing }
}

/// Prints one term in the scope of the program's declarations, after any new aliases that it needs.
pub fn print_term(module: &Module, term: TermId, spelling: Spelling) -> String {
    print_value(module, (term, SugarId::UNWRITTEN), spelling)
}

/// Prints one term like [`print_term`]. The spelling `ty` of its type decides whether a value is
/// shown as, say, a number or a tuple of booleans.
pub fn print_value(module: &Module, (term, ty): (TermId, SugarId), spelling: Spelling) -> String {
    let mut printer = Printer::in_scope(module, spelling, [], (Some(term), Audience::Result));
    printer.tokens.lines = Lines::for_nodes(module.nodes().len());
    printer.lone_term(term, ty)
}

/// Prints one term like [`print_value`], and also returns the range of the subterm `marked`.
///
/// If sugar hides `marked`, the range is that of the innermost printed term around it. `width`
/// overrides the line width.
pub fn print_marked(
    module: &Module,
    (term, ty): (TermId, SugarId),
    marked: TermId,
    spelling: Spelling,
    width: Option<usize>,
) -> (String, Option<Range<usize>>) {
    let mut printer =
        Printer::in_scope(module, spelling, [], (Some(term), Audience::Result)).tracing();
    printer.tokens.lines.width = width;
    let text = printer.lone_term(term, ty);
    let terms = printer.take_trace().listing.terms;
    // Children come before their parents, so one pass finds all the ancestors of `marked`.
    let mut ancestors = EntitySet::new();
    ancestors.insert(marked);
    let is_ancestor = |ancestors: &EntitySet<_>, term: Term| {
        let mut has_marked = false;
        term.for_each_child(|_, child| has_marked |= ancestors.contains(child));
        has_marked
    };
    for (id, node) in module.nodes() {
        if is_ancestor(&ancestors, node.term) {
            ancestors.insert(id);
        }
    }
    let innermost =
        terms.into_iter().filter(|&(_, id)| ancestors.contains(id)).min_by_key(|&(_, id)| id);
    (text, innermost.map(|(range, _)| range))
}

/// What [`indented`] puts before each line.
pub const INDENT: &str = "    ";

/// Indents each line of `text` and ends it with a newline, to set it apart within a message.
pub fn indented(text: &str) -> String {
    text.lines().flat_map(|line| [INDENT, line, "\n"]).collect()
}

/// Returns the large types that occur more than once, which any printer must write by name.
pub fn large_types(module: &Module) -> EntitySet<TypeId> {
    Printer::for_program(module, Spelling::Ascii).aliases.large
}
