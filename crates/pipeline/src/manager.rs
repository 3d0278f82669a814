//! The pass manager: it runs a plan, verifies each stage, and shows each to its observers.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use sealc_ir::{Code, Diagnostic, Fault, Limits, Module};

use crate::rewriter::Product;
use crate::{Outcome, PassInfo, promise};

/// Decides whether the output of a pass means the same as its input.
///
/// An error with [`Code::Limit`] says that the answer is unknown. Any other is a fault of the pass.
pub type MeaningCheck = fn(&Module, &Module, &Limits) -> Outcome<()>;

/// What is checked after each pass.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Verify {
    /// Nothing.
    None,
    /// Scopes, types, flows, and that each definition has the type that the pass promises.
    #[default]
    Types,
    /// All that, and then this.
    Meaning(MeaningCheck),
}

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

/// Why a conversion stopped.
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The pass that it stopped at.
    pub pass: PassInfo,
    /// What that pass took: enough to reproduce the failure.
    pub input: Module,
    /// What the pass gave, if it got that far.
    pub output: Option<Module>,
    /// The cause. If the pass is to blame, its term and declaration are those of `output`.
    pub fault: Fault,
    /// Whether the pass is to blame, and not the program, a limit or an observer.
    pub is_internal: bool,
}

/// Runs passes.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Manager {
    /// What is checked after each pass.
    pub verify: Verify,
    /// The limits on each pass.
    pub limits: Limits,
}

impl Manager {
    /// A manager with these settings.
    pub fn new(verify: Verify, limits: Limits) -> Manager {
        Manager { verify, limits }
    }

    /// Runs `plan` on a well-typed program.
    pub fn run(
        &self,
        mut module: Module,
        plan: &[PassInfo],
        observers: &mut [&mut dyn Observer],
    ) -> Result<Module, Box<Failure>> {
        for (number, &pass) in (1..).zip(plan) {
            let mut output = None;
            match (self.stage(number, &pass, &module, &mut output, observers), output) {
                (Ok(()), Some(output)) => module = output,
                (Ok(()), None) => unreachable!("a stage that succeeds has an output"),
                (Err(Stop { fault, is_internal }), output) => {
                    return Err(Box::new(Failure {
                        pass,
                        input: module,
                        output,
                        fault,
                        is_internal,
                    }));
                }
            }
        }
        Ok(module)
    }

    fn stage(
        &self,
        number: usize,
        pass: &PassInfo,
        input: &Module,
        output: &mut Option<Module>,
        observers: &mut [&mut dyn Observer],
    ) -> Result<(), Stop> {
        if pass.target(input.dialect()).is_none() {
            let message =
                format!("`{}` takes {}, not {}", pass.name, pass.from.name, input.dialect().name);
            return Err(Box::new(Diagnostic::error(Code::Usage, message)).into());
        }
        observers.iter_mut().try_for_each(|observer| observer.before(number, pass, input))?;

        let start = Instant::now();
        let Product { module, warnings, counters } =
            guarded(|| Ok((pass.run)(input, &self.limits)?))?;
        let (kept, run_time) = (output, start.elapsed());
        let output = kept.insert(module);
        let verdict = guarded(|| self.check(pass, input, output));
        // Nobody could print such an output.
        if verdict.is_err() && !sealc_ir::is_acyclic(output) {
            *kept = None;
            return verdict;
        }
        let verify_time =
            (!matches!(self.verify, Verify::None)).then(|| start.elapsed() - run_time);

        let fault = verdict.as_ref().err().map(|stop| &stop.fault);
        let (warnings, counters) = (&warnings[..], &counters[..]);
        let stage =
            Stage { number, pass, input, output, warnings, counters, run_time, verify_time, fault };
        let observed =
            guarded(|| Ok(observers.iter_mut().try_for_each(|observer| observer.after(&stage))?));
        verdict.and(observed)
    }

    fn check(&self, pass: &PassInfo, input: &Module, output: &mut Module) -> Result<(), Stop> {
        if matches!(self.verify, Verify::None) {
            return Ok(());
        }
        let verdict = verify(output).and_then(|()| promise::check(pass, input, output));
        verdict.map_err(|fault| Stop { fault, is_internal: true })?;
        let Verify::Meaning(check) = self.verify else { return Ok(()) };
        check(input, output, &self.limits).map_err(|error| Stop {
            is_internal: error.code != Code::Limit,
            fault: Fault::from(*error),
        })
    }
}

/// Runs the verifier, with the types in its message spelled as users write them.
pub fn verify(module: &Module) -> Result<(), Fault> {
    sealc_print::with_spelled_types(module, sealc_ir::verify)
}

struct Stop {
    fault: Fault,
    is_internal: bool,
}

impl From<Box<Diagnostic>> for Stop {
    fn from(error: Box<Diagnostic>) -> Stop {
        Stop { is_internal: error.code == Code::Internal, fault: Fault::from(*error) }
    }
}

/// Turns a panic into a fault, since a pass may come from another crate.
fn guarded<T>(work: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = format!("it panicked: {}", panic_message(&*panic));
        Err(Box::new(Diagnostic::error(Code::Internal, message)).into())
    })
}

/// The message that a caught panic carries.
pub fn panic_message(panic: &(dyn std::any::Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason was given")
}
