//! Dumps of the IR between passes, for debugging and for tools.
//!
//! A [`Dump`] is a program at one stage of a conversion. [`arena()`] prints its nodes as a table,
//! [`json()`] as JSON, and [`dot()`] as a graph. [`diff()`] compares the printed text of two
//! stages. Each format has its own file, and `arena.rs` is the simplest.
//!
//! For example, this is the table for `def main = [()]_H`:
//!
//! ```text
//! calculus seal
//!
//! e0 = unit                            : unit                         @ 2:13
//! e1 = seal H e0                       : [unit]_H                     @ 2:12
//!
//! def main#0 = e1                      : [unit]_H                     @ 2:5
//! ```

mod arena;
mod diff;
mod dot;
mod json;
mod numbering;

use sealc_ir::{EntitySet, Module, Node, Own, Term, TermId, Var, for_each_operand};
use sealc_syntax::Source;

pub use arena::arena;
pub use diff::diff;
pub use dot::dot;
pub use json::json;

/// One stage of a conversion.
pub struct Dump<'a> {
    /// The program at this stage.
    pub module: &'a Module,
    /// The source text that the program's spans refer to.
    pub source: &'a Source,
    /// The name of the stage: `input`, or the name of the pass that produced it.
    pub stage: &'a str,
}

/// The nodes that some definition reaches, children before parents.
fn live_nodes(module: &Module) -> impl Iterator<Item = (TermId, &Node)> {
    let mut live = EntitySet::new();
    live.extend(module.definitions().map(|(_, body)| body));
    for (id, node) in module.nodes().rev() {
        if live.contains(id) {
            for_each_operand(module, node.term, |_, child| _ = live.insert(child));
        }
    }
    module.nodes().filter(move |&(id, _)| live.contains(id))
}

/// The name of a term's form.
fn form_name(module: &Module, term: Term) -> String {
    let shared = match term {
        Term::Var(_) => "var",
        Term::Unit => "unit",
        Term::Lam(..) => "lam",
        Term::App(..) => "app",
        Term::Let(..) => "let",
        Term::Pair(..) => "pair",
        Term::Project(side, _) => side.pick(["fst", "snd"]),
        Term::Inject(side, ..) => side.pick(["inl", "inr"]),
        Term::Case(..) => "case",
        Term::Ascribe(..) => "ascribe",
        Term::Unary(op, ..)
        | Term::Binding(op, ..)
        | Term::Generic(op, ..)
        | Term::Instance(op, ..) => module.dialect().form(op).name,
    };
    shared.to_lowercase()
}

/// A term's form with what it holds besides its subterms, such as `lam x#3` or `seal H`.
fn heading(module: &Module, term: Term) -> String {
    let mut heading = form_name(module, term);
    let levels = Own::of(term).into_iter().flat_map(|own| own.levels(module));
    heading.extend(levels.flat_map(|level| [" ", module.levels.name(level)]));
    let mut mention = |&var: &Var| heading += &format!(" {}#{}", module.name(var), var.as_u32());
    match term {
        Term::Var(var) => mention(&var),
        _ => for_each_operand(module, term, |bound, _| bound.iter().for_each(&mut mention)),
    }
    heading
}
