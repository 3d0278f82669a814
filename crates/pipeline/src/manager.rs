//! The pass manager: it runs a plan, verifies each stage, and shows each to its observers.
//!
//! Any traversal of a well-formed output terminates, even if the output is ill typed. So the next
//! pass may start on another thread while this thread checks the types. The result of that pass is
//! used only if the check succeeds.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::time::Duration;

use sealc_ir::{
    BackgroundJob, Code, Diagnostic, Fault, Interrupted, Limits, Module, Threads, verify_forms,
    verify_rules,
};
use sealc_print::with_spelled_types;
use web_time::Instant;

use crate::rewriter::PassOutput;
use crate::{Observer, Outcome, PassInfo, Stage, promise};

/// Decides whether the output of a pass means the same as its input.
///
/// An error with [`Code::Limit`] says that the answer is unknown. Any other is a fault of the pass.
pub type MeaningCheck = fn(&Module, &Module, &Limits) -> Outcome<()>;

/// What is checked after each pass.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Verify {
    /// Checks nothing.
    None,
    /// Checks scopes, types and flows, and that each definition has the type that the pass
    /// promises.
    #[default]
    Types,
    /// Checks all that [`Verify::Types`] does, and then calls this function on the input and
    /// output.
    Meaning(MeaningCheck),
}

/// Why a conversion stopped.
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The pass at which the conversion stopped.
    pub pass: PassInfo,
    /// The input of the pass, which is enough to reproduce the failure.
    pub input: Module,
    /// The output of the pass, if it produced one that can be printed.
    pub output: Option<Module>,
    /// The cause. If the pass is to blame, the fault's term and declaration refer to `output`.
    pub fault: Fault,
    /// Whether the pass is to blame, and not the program, a limit or an observer.
    pub is_internal: bool,
}

/// Runs a sequence of passes, and verifies the output of each.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Manager {
    /// What is checked after each pass.
    pub verify: Verify,
    /// The limits on each pass.
    pub limits: Limits,
}

impl Manager {
    /// Creates a manager that checks each pass as `verify` says, and runs it within `limits`.
    pub fn new(verify: Verify, limits: Limits) -> Manager {
        Manager { verify, limits }
    }

    /// Runs the passes of `plan` in order on the well-typed `module`, and shows each stage to the
    /// `observers`.
    pub fn run(
        &self,
        module: Module,
        plan: &[PassInfo],
        observers: &mut [&mut dyn Observer],
    ) -> Result<Module, Box<Failure>> {
        let result = run_ahead((self, Threads::ONE), module, plan, observers, |result| result)?;
        Ok(Arc::unwrap_or_clone(result.finish()))
    }
}

/// Runs `plan` as [`Manager::run`] does, and then applies `finish` to the result. If `threads`
/// allows, each pass, and `finish`, starts while the previous output is still being verified.
pub fn run_ahead<T: Send + 'static>(
    (manager, threads): (&Manager, Threads),
    module: Module,
    plan: &[PassInfo],
    observers: &mut [&mut dyn Observer],
    finish: impl FnOnce(Arc<Module>) -> T + Clone + Send + 'static,
) -> Result<BackgroundJob<T>, Box<Failure>> {
    let limits = manager.limits;
    let start = |threads, passes_done: usize, module: &Arc<Module>| {
        let (nodes, module, finish) = (module.nodes().len(), module.clone(), finish.clone());
        match plan.get(passes_done) {
            Some(&pass) => Next::Pass(
                pass,
                BackgroundJob::new(threads, nodes, move || run(pass, &module, &limits)),
            ),
            None => Next::Finish(BackgroundJob::new(threads, nodes, move || finish(module))),
        }
    };
    let mut input = Arc::new(module);
    let (mut number, mut next) = (0, start(Threads::ONE, 0, &input));
    loop {
        let (pass, running) = match next {
            Next::Pass(pass, running) => (pass, running),
            Next::Finish(result) => return Ok(result),
        };
        number += 1;
        let mut step = Step { manager, number, pass: &pass, input: &input, output: None };
        let outcome = step.take(running, observers, |output| start(threads, number, output));
        match (outcome, step.output) {
            (Ok(started), Some(output)) => (next, input) = (started, output),
            (Ok(_), None) => unreachable!("a step that succeeds has an output"),
            (Err(StepError { fault, is_internal }), output) => {
                let (input, output) =
                    (Arc::unwrap_or_clone(input), output.map(Arc::unwrap_or_clone));
                return Err(Box::new(Failure { pass, input, output, fault, is_internal }));
            }
        }
    }
}

/// The job that follows a stage, which may already be running.
enum Next<T> {
    Pass(PassInfo, BackgroundJob<PassResult>),
    Finish(BackgroundJob<T>),
}

/// The output of a pass and its running time, or the reason that it stopped.
type PassResult = Result<(PassOutput, Duration), StepError>;

fn run(pass: PassInfo, input: &Module, limits: &Limits) -> PassResult {
    let start = Instant::now();
    guarded(|| Ok((pass.run(input, limits)?, start.elapsed())))
}

/// One pass of a plan.
struct Step<'a> {
    manager: &'a Manager,
    number: usize,
    pass: &'a PassInfo,
    input: &'a Module,
    /// The output of the pass, once it is known to be printable.
    output: Option<Arc<Module>>,
}

impl Step<'_> {
    /// Waits for the pass, verifies its output and shows the stage to the `observers`. Returns the
    /// result of `start_next`, which is called on the output before its types are checked.
    fn take<N>(
        &mut self,
        running: BackgroundJob<PassResult>,
        observers: &mut [&mut dyn Observer],
        start_next: impl FnOnce(&Arc<Module>) -> N,
    ) -> Result<N, StepError> {
        let Step { manager, number, pass, input, .. } = *self;
        if pass.target(input.dialect()).is_none() {
            let message =
                format!("`{}` takes {}, not {}", pass.name, pass.from.name, input.dialect().name);
            return Err(Box::new(Diagnostic::error(Code::Usage, message)).into());
        }
        observers.iter_mut().try_for_each(|observer| observer.before(number, pass, input))?;
        let (PassOutput { mut module, warnings, counters }, run_time) = running.finish()?;

        let start = Instant::now();
        let is_well_formed = self.check(|| verify_forms(&module));
        // An output with a cycle cannot be printed, so it is not kept for the report.
        if let Err(stop) = &is_well_formed
            && !sealc_ir::is_acyclic(&module)
        {
            return Err(stop.clone());
        }
        // Checking the promise adds types to the output, so it must precede sharing the output.
        let promise =
            is_well_formed.map(|()| self.check(|| promise::check(pass, input, &mut module)));
        let output = Arc::new(module);
        self.output = Some(output.clone());
        let verdict = promise.and_then(|promise| {
            let next = promise.map(|()| start_next(&output));
            // A broken rule is blamed first, since it may be why the promise is broken.
            self.check(|| with_spelled_types(&output, verify_rules))?;
            next.and_then(|next| self.check_meaning(&output).map(|()| next))
        });
        let verify_time = (!matches!(manager.verify, Verify::None)).then(|| start.elapsed());

        let fault = verdict.as_ref().err().map(|stop| &stop.fault);
        let (output, warnings, counters) = (&*output, &warnings[..], &counters[..]);
        let stage =
            Stage { number, pass, input, output, warnings, counters, run_time, verify_time, fault };
        let observed =
            guarded(|| Ok(observers.iter_mut().try_for_each(|observer| observer.after(&stage))?));
        verdict.and_then(|next| observed.map(|()| next))
    }

    /// Runs a part of the verifier, unless nothing is to be verified.
    fn check(&self, part: impl FnOnce() -> Result<(), Fault>) -> Result<(), StepError> {
        match self.manager.verify {
            Verify::None => Ok(()),
            _ => guarded(|| part().map_err(|fault| StepError { fault, is_internal: true })),
        }
    }

    fn check_meaning(&self, output: &Module) -> Result<(), StepError> {
        let Verify::Meaning(check) = self.manager.verify else { return Ok(()) };
        guarded(|| {
            check(self.input, output, &self.manager.limits).map_err(|error| StepError {
                is_internal: error.code != Code::Limit,
                fault: Fault::from(*error),
            })
        })
    }
}

/// Runs the verifier, with the types in its message spelled as users write them.
pub fn verify(module: &Module) -> Result<(), Fault> {
    with_spelled_types(module, sealc_ir::verify)
}

/// The reason that a step failed, and whether the pass is to blame.
#[derive(Clone)]
struct StepError {
    fault: Fault,
    is_internal: bool,
}

impl From<Box<Diagnostic>> for StepError {
    fn from(error: Box<Diagnostic>) -> StepError {
        StepError { is_internal: error.code == Code::Internal, fault: Fault::from(*error) }
    }
}

/// Runs `work`, and turns a panic into a fault, since a pass may come from another crate. An
/// interrupt by the user keeps unwinding.
fn guarded<T>(work: impl FnOnce() -> Result<T, StepError>) -> Result<T, StepError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        if panic.is::<Interrupted>() {
            resume_unwind(panic);
        }
        let message = format!("it panicked: {}", panic_message(&*panic));
        Err(Box::new(Diagnostic::error(Code::Internal, message)).into())
    })
}

/// The message that a caught panic carries.
pub fn panic_message(panic: &(dyn std::any::Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason was given")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interrupt_is_not_blamed_on_the_pass() {
        let outcome =
            catch_unwind(|| guarded::<()>(|| resume_unwind(Box::new(Interrupted))).is_err());
        assert!(outcome.is_err_and(|it| it.is::<Interrupted>()));
    }
}
