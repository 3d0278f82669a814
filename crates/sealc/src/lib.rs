//! A compiler pipeline for dependency (information-flow) calculi.
//!
//! A [`Compiler`] knows a graph of calculi and passes. It checks a program, converts it to any
//! calculus that it can reach, and verifies the result of every pass on the way.
//!
//! ```
//! use sealc::{Compiler, Source, Spelling};
//!
//! let source = Source::new("flag.dcc", "levels H  def main = eta[H] true");
//! let compiler = Compiler::new();
//! let program = compiler.check(&source)?;
//! let sealed = compiler.convert(program, "seal")?;
//! assert!(sealc::print(&sealed, Spelling::Ascii).contains("def main : [bool]_H = [true]_H"));
//! # Ok::<(), sealc::Error>(())
//! ```
//!
//! Errors are data:
//!
//! ```
//! use sealc::{Compiler, Source, ir::Code};
//!
//! let source = Source::new("leak.seal", "levels H  def main (s : [bool]_H) = s^H");
//! let error = Compiler::new().check(&source).unwrap_err();
//! assert_eq!(error.diagnostics()[0].code, Code::NotVisible);
//! assert!(error.render(&source).contains("leak.seal:1:37"));
//! ```
//!
//! A [`Compiler`] also prints [derivations](Compiler::derive), [reductions](Compiler::steps) and
//! [reports](Compiler::report), and [formats](Compiler::format) text. The module [`equiv`] decides
//! whether definitions are equivalent or leak, and [certificates](Compiler::certify) let Coq confirm
//! a conversion or a leak.
//!
//! Only `Compiler::main` and `Compiler::test` read files. For every other job,
//! [`Source::with_imports`] supplies those that a program imports.
//!
//! To add a calculus, give the text of its calculus file to [`Compiler::with_rules`]. In Rust,
//! implement [`ir::Calculus`] and [`pipeline::Pass`], and register them with
//! [`Compiler::with_pass`]. [`Compiler::main`] is then the whole command, with that calculus in it.
//!
//! The command, with its prompt and its language server, is the default feature `cli`. To embed
//! only the library, depend on sealc with `default-features = false`.

mod certificates;
mod compiler;
pub mod equiv;
mod presentation;
mod rewriting;

pub use compiler::Compiler;
#[doc(inline)]
pub use sealc_calculi as calculi;
#[cfg(feature = "cli")]
#[doc(inline)]
pub use sealc_cli::Expectation;
#[doc(inline)]
pub use sealc_driver::{Checked, Error, ReadOptions, Repair, Rewritten, Suggestions};
#[doc(inline)]
pub use sealc_grammar::Spelling;
#[doc(inline)]
pub use sealc_ir::{Limits, Module};
#[doc(inline)]
pub use sealc_passes as passes;
#[doc(inline)]
pub use sealc_print::print;
#[doc(inline)]
pub use sealc_syntax::{Position, Source};

/// Exports a simply typed program as a source file of OCaml, Haskell or Coq.
///
/// A sealed value becomes a function of a key, and each level's keys get an abstract type, so the
/// type checker of that language enforces the sealing. The file defines the keys that the program
/// assumes, and the coercions down the order of levels. Any other assumption is a parameter, which
/// a client supplies.
pub mod export {
    #[doc(inline)]
    pub use sealc_export::{Language, export};
}

/// The options of the methods of [`Compiler`] that print figures, format text and draw the report.
///
/// Each struct may gain fields, so start from its `default()` and assign to those that you need.
pub mod options {
    #[doc(inline)]
    pub use sealc_derivation::Width;
    #[doc(inline)]
    pub use sealc_driver::{
        DeriveOptions, Detail, FigureFormat, FigureOptions, FormatOptions, Order, ReportOptions,
        SideConditions, StepOptions, Symbols,
    };
}

/// Programs as data, and what the author of a calculus implements.
pub mod ir {
    #[doc(inline)]
    pub use sealc_ir::{
        AnyCalculus, Arm, Binder, Budget, Calculus, Code, Connective, Decl, DeclKind, Diagnostic,
        Dialect, Effect, EntityRef, Fault, Figure, FlowRule, Flows, Form, Inference, Label, Level,
        LevelSet, LevelSets, Levels, Limit, Meaning, MetaLevel, MetaTerm, MetaType, Names, Node,
        Notation, ObserverUse, Op, Operator, Origin, OwnTerm, OwnType, Piece, Place, Premise,
        Program, Query, Reduction, Role, Security, Severity, ShowType, Side, Span, Symbol, Term,
        TermId, Translation, Type, TypeError, TypeId, Types, Typing, Var, Violation, Visit, Word,
        descend,
    };
}

/// Passes, the graph that links them, and the manager that runs and verifies them.
pub mod pipeline {
    #[doc(inline)]
    pub use sealc_pipeline::{
        Failure, Manager, MeaningCheck, Observer, Outcome, Pass, PassInfo, Registry, Rewriter,
        Route, Stage, Translate, TypeMap, Verify, meaning_by,
    };
}

/// The standard laws of a calculus and its passes, over generated programs.
///
/// The generator follows a calculus's own forms and rules, so a new calculus needs no code here.
pub mod testkit {
    #[doc(inline)]
    pub use sealc_testkit::{Generator, Keys, Laws, canonical, observe};
}
