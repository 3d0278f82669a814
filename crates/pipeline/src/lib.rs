//! Passes, the graph that links them, and the manager that runs and verifies them.
//!
//! A [`Pass`] translates a well-typed program from one calculus to another. It states what each
//! type becomes, and writes only the cases of terms that change; a [`Rewriter`] copies the rest.
//! The [`Registry`] is a graph with calculi as nodes and passes as edges, and finds the cheapest
//! route between two calculi. The [`Manager`] runs the passes of a route. It trusts none of them:
//! it type-checks each output, and checks that each definition has the type that the pass promised.
//!
//! For example, the route from `dcc` to `stlc` has three passes, which give these stages:
//!
//! ```text
//!                  main : T[H] bool        = eta[H] true
//! dcc-to-dccpc     main : T[H] bool        = eta[H] true
//! dccpc-to-seal    main : [bool]_H         = [true]_H
//! seal-to-stlc     main : alpha[H] -> bool = \k_H : alpha[H]. true
//! ```
//!
//! Read `pass.rs` first, then `rewriter.rs` and `manager.rs`.

mod copy;
mod graph;
mod manager;
mod observer;
mod pass;
mod promise;
mod rewriter;
mod type_map;

pub use copy::translate_index;
pub use graph::{
    CalculusCheck, Registry, add_calculus, add_pass, check_registry, is_replaceable,
    with_calculus_check, with_replaceable,
};
pub use manager::{Failure, Manager, MeaningCheck, Verify, panic_message, run_ahead, verify};
pub use observer::{Observer, Stage};
pub use pass::{Pass, PassInfo, Route, RuntimePass, as_runtime_pass, meaning_by, runtime_pass};
pub use rewriter::{Outcome, Rewriter, Translate, output_and_images, rewriter_into};
pub use type_map::TypeMap;
