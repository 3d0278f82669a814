//! Watching a conversion, stage by stage.

use std::time::Duration;

use sealc_ir::{Diagnostic, Fault, Module};

use crate::{Outcome, PassInfo};

/// One run of a pass, as an [`Observer`] sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stage<'a> {
    /// The pass's place in the plan, from 1.
    pub number: usize,
    /// The pass.
    pub pass: &'a PassInfo,
    /// What it took.
    pub input: &'a Module,
    /// What it gave.
    pub output: &'a Module,
    /// What it told the user.
    pub warnings: &'a [Diagnostic],
    /// What it counted.
    pub counters: &'a [(&'static str, u64)],
    /// How long it ran.
    pub run_time: Duration,
    /// How long the verifier ran, if it did.
    pub verify_time: Option<Duration>,
    /// What the verifier found wrong with the output.
    pub fault: Option<&'a Fault>,
}

/// Watches a conversion. An error that it returns stops the conversion.
pub trait Observer {
    /// The pass numbered `number` is about to run on `input`.
    fn before(&mut self, _number: usize, _pass: &PassInfo, _input: &Module) -> Outcome<()> {
        Ok(())
    }

    /// A pass has run and was verified, with or without a fault.
    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()>;
}

impl<F: FnMut(&Stage<'_>)> Observer for F {
    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()> {
        self(stage);
        Ok(())
    }
}
