//! The elaborator: it turns the syntax tree of a program into typed IR.
//!
//! It takes one declaration at a time, resolves its names, and infers the annotations that the
//! calculus's typing rules need. Inference is bidirectional: a term is elaborated together with the
//! type that its place expects, if that is known. What remains is found by unification, or in a
//! calculus with subtyping by local type inference. Level conditions are checked later, by
//! `sealc_ir::Flows`.
//!
//! The elaborator never stops at an error. A faulty term gets one diagnostic and the *error type*,
//! and no later mismatch with that type is reported. So one walk finds every independent error:
//!
//! ```
//! use sealc_elaborate::Frontend;
//! use sealc_ir::Dialect;
//! use sealc_syntax::Source;
//!
//! let text = "def main = let x = nope in (fst x, x (), not ())";
//! let frontend = Frontend::new(Dialect::of::<sealc_calculi::Stlc>());
//! let errors = frontend.elaborate(&Source::new("a.stlc", text)).errors;
//! let messages = Vec::from_iter(errors.iter().map(|error| &error.message));
//! assert_eq!(messages, ["unknown name `nope`", "expected `bool`, found `unit`"]);
//! ```
//!
//! Read `terms.rs` first, then `recovery.rs` and `definitions.rs`. The modules in `surface` expand
//! the abbreviations, such as numbers and patterns, and those in `advice` word the help of a message.

mod advice;
mod aliases;
mod calls;
mod comments;
mod declarations;
mod definitions;
mod expected;
mod header;
mod holes;
mod inspection;
mod outline;
mod phrases;
mod program;
mod quantifiers;
mod recovery;
mod substitution;
mod surface;
mod terms;
#[cfg(test)]
mod tests;
mod types;
mod unknown;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sealc_ir::sugar::Order;
use sealc_ir::{
    Checkpoint, Diagnostic, Dialect, Level, Limit, Limits, Module, Names, Span, Threads, TypeId,
    Var, sugar_mut,
};
use sealc_print::TypePrinter;
use sealc_surface::Speller;
use sealc_syntax::{Files, Parser, Scope, Source, View};

use definitions::Defining;
use expected::Expected;
pub use holes::Hole;
use holes::PendingHole;
pub use inspection::Inspection;
pub use outline::{Declaration, Outline};
use quantifiers::Quantifiers;
use recovery::{Failure, Fallible, Faults};
use surface::Surface;

/// The settings under which programs of one calculus are parsed and elaborated.
#[derive(Clone, Copy)]
pub struct Frontend<'a> {
    /// The calculus to read, whatever a `calculus` line says.
    pub dialect: &'static Dialect,
    /// Every known calculus, so that an error can say whose form it has met.
    pub others: &'a [&'static Dialect],
    /// The limits on the size of a program and on the work of elaborating it.
    pub limits: Limits,
    /// The threads that the parser may use.
    pub threads: Threads,
}

/// The result of elaborating a program, whether it has errors or not.
#[derive(Clone, Debug)]
pub struct Elaborated {
    /// The declarations that are well typed if levels are ignored. They may use ones that are not.
    pub module: Module,
    /// The errors of syntax, scope and simple typing.
    pub errors: Vec<Diagnostic>,
    /// The warnings about what is allowed, but seldom meant.
    pub warnings: Vec<Diagnostic>,
    /// The errors for uses of generic definitions that break their level conditions. Each is paired
    /// with the definition that has the use, and again with each instance that the use needs.
    pub unmet: Vec<(Var, Diagnostic)>,
    /// The typed holes. Each also has one of the `errors`, unless a limit has suppressed that.
    pub holes: Vec<Hole>,
    /// Every `type`, `assume` and `def` of the text, also those that `module` lacks.
    pub outline: Outline,
}

/// Whether the labels of a program are read, or only checked for their syntax and levels.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Labels {
    Kept,
    Erased,
}

/// Elaborates one program. Each module of this crate adds the methods for one part of the language.
struct Elaborator<'t> {
    frontend: Frontend<'t>,
    labels: Labels,
    files: Files<'t>,
    /// The file that is being read, and the files whose names it sees.
    view: View,
    /// The parser, with the tree of the current declaration. It holds the module's table of names
    /// until the end, because it adds to that table.
    parser: Parser<'t>,
    /// Infers how types are spelled. It holds the module's table of spellings until the end.
    speller: Speller,
    module: Module,
    /// The sizes of the module's arenas before the current declaration.
    start: Checkpoint,
    terms: Scope<Var>,
    types: Scope<Var>,
    levels: Scope<(Level, Span)>,
    /// The variable of each `assume`.
    assumptions: Vec<Var>,
    alias_params: FxHashMap<Var, Vec<Var>>,
    /// The result of applying an alias, by the alias's type and the arguments.
    alias_instances: FxHashMap<(TypeId, Vec<TypeId>), TypeId>,
    /// The place where substitution in types first passed the work limit.
    limit_passed_at: Option<Span>,
    quantifiers: Quantifiers,
    surface: Surface,
    /// Whether an import has failed, in which case an unknown name may be one that it declares.
    lacks_import: bool,
    defining: Option<Defining>,
    /// Writes types for messages.
    type_printer: TypePrinter,
    /// What has gone wrong in the current declaration.
    faults: Faults,
    errors: Vec<Diagnostic>,
    /// The holes of the current definition.
    pending_holes: Vec<PendingHole>,
    holes: Vec<Hole>,
    outline: Outline,
}

impl<'a> Frontend<'a> {
    /// Returns a front end that knows one calculus and has the default limits.
    pub fn new(dialect: &'static Dialect) -> Self {
        Frontend { dialect, others: &[], limits: Limits::default(), threads: Threads::ONE }
    }

    /// Parses `source` and its imports, and infers their simple types.
    pub fn elaborate(self, source: &Source) -> Elaborated {
        self.elaborate_with(source, Labels::Kept)
    }

    /// Elaborates `source` as if it had no labels: `T[l] t` is read as `t`, `eta[l] e` as `e`, and a
    /// `bind` as a `let`. The calculus must have no other own forms than those of a label.
    pub fn elaborate_erased(self, source: &Source) -> Elaborated {
        self.elaborate_with(source, Labels::Erased)
    }

    fn elaborate_with(self, source: &Source, labels: Labels) -> Elaborated {
        let files = Files(source);
        if u32::try_from(files.text().len()).is_err() {
            return self.refusal(Limit::FileSize(u32::MAX.into()).into());
        }
        let header = match header::read(self.parser("", Names::default()), files, &self) {
            Ok(header) => header,
            Err(error) => return self.refusal(*error),
        };
        let mut module = Module::new(self.dialect, Arc::new(header.levels));
        module.names = header.names;
        if let Some(chains) = header.written {
            sugar_mut(&mut module).shared_mut().joins =
                sealc_surface::lattices::subsets(&chains, &module.names, &module.levels);
            sugar_mut(&mut module).shared_mut().order =
                Some(Order { chains, levels: module.levels.clone() });
        }
        // Dense programs have about one node for every five bytes.
        sealc_ir::reserve(&mut module, files.text().len() / 5);
        let mut elaborator = Elaborator { labels, ..Elaborator::new(self, files, module) };
        for (level, name) in header.declarations {
            elaborator.levels.declare(name.symbol, (level, name.span));
        }
        elaborator.surface.declared_levels = header.by_file;
        elaborator.surface.chain_files = header.chain_files;
        elaborator.program();
        elaborator.finish()
    }

    /// Elaborates `term` in the scope of `module`, and adds it as a last, nameless definition.
    pub fn elaborate_term(self, module: Module, term: &Source) -> Elaborated {
        let mut elaborator = Elaborator::new(self, Files(term), module);
        elaborator.resume();
        elaborator.lone_term();
        elaborator.finish()
    }

    /// Returns the result for a program of which nothing can be elaborated, because of `error`.
    fn refusal(self, error: Diagnostic) -> Elaborated {
        let module = Module::new(self.dialect, Arc::default());
        let (warnings, unmet, holes, outline) = Default::default();
        Elaborated { module, errors: vec![error], warnings, unmet, holes, outline }
    }

    fn parser<'t>(&self, text: &'t str, names: Names) -> Parser<'t>
    where
        'a: 't,
    {
        Parser::new(text, names, self.dialect, self.others)
    }
}
