//! The hooks through which dumps, timings and reports watch a conversion.

use std::time::Duration;

use sealc_ir::{Diagnostic, Fault, Module};

use crate::{Outcome, PassInfo};

/// One run of a pass, as an [`Observer`] sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stage<'a> {
    /// The position of the pass in the plan, counted from 1.
    pub number: usize,
    /// The pass that ran.
    pub pass: &'a PassInfo,
    /// The program before the pass.
    pub input: &'a Module,
    /// The program after the pass.
    pub output: &'a Module,
    /// The warnings that the pass gave.
    pub warnings: &'a [Diagnostic],
    /// The name and value of each counter that the pass keeps for `--stats`.
    pub counters: &'a [(&'static str, u64)],
    /// How long the pass ran.
    pub run_time: Duration,
    /// How long the verifier ran, if it did.
    pub verify_time: Option<Duration>,
    /// What the verifier found wrong with the output.
    pub fault: Option<&'a Fault>,
}

/// Watches a conversion. An error that it returns stops the conversion.
pub trait Observer {
    /// Called when the manager reaches the pass at position `number`, whose input is `input`.
    fn before(&mut self, _number: usize, _pass: &PassInfo, _input: &Module) -> Outcome<()> {
        Ok(())
    }

    /// Called after a pass has run and its output was verified, whether or not a fault was found.
    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()>;
}

impl<F: FnMut(&Stage<'_>)> Observer for F {
    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()> {
        self(stage);
        Ok(())
    }
}
