//! Passes, the graph that links them, and the manager that runs and verifies them.

mod graph;
mod manager;
mod observer;
mod pass;
mod promise;
mod rewriter;
mod type_map;

pub use graph::{
    Admission, Registry, add_calculus, add_pass, admitting, check_registry, yielding, yields,
};
pub use manager::{Failure, Manager, MeaningCheck, Verify, panic_message, run_ahead, verify};
pub use observer::{Observer, Stage};
pub use pass::{
    Pass, PassInfo, Route, RuntimePass, image_under, meaning_by, runtime_pass, stated_pass,
};
pub use rewriter::{Outcome, Rewriter, Translate, rewriter_into, translate_index};
pub use type_map::TypeMap;
