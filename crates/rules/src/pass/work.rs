//! Keeps a function that loops, or a translation that blows up, within the work limit.

use sealc_ir::{Code, Diagnostic, EntityRef, Limits, Module, PrimaryMap, TermId};
use sealc_pipeline::Outcome;

/// This many steps for each node and type of the input are free, so the limit spares a linear pass.
const FREE_STEPS: u64 = 64;
/// The work that stands for the memory of the node that a step builds.
const STEP_COST: u64 = 8;
/// The work that stands for the stack of one call of a function.
const CALL_COST: u64 = 2048;

pub(super) struct Work {
    limit: u64,
    steps_left: u64,
    /// How many more calls may be under way at once.
    calls_left: u64,
    /// The size of each node of the output as a tree, as far as any was needed.
    sizes: PrimaryMap<TermId, u64>,
}

impl Work {
    pub fn new(input: &Module, limits: &Limits) -> Work {
        let (nodes, types) = (input.nodes().len() as u64, input.types.iter().len() as u64);
        Work {
            limit: limits.work,
            steps_left: limits.work / STEP_COST + (nodes + types) * FREE_STEPS,
            // A function that recurses on the parts of its types is never stopped by this.
            calls_left: limits.work / CALL_COST + 2 * types,
            sizes: PrimaryMap::new(),
        }
    }

    pub fn spend(&mut self, steps: u64) -> Outcome<()> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(|| self.exhausted())?;
        Ok(())
    }

    /// Pays for one more use of the term `id`, which later stages will visit once for each use.
    pub fn share(&mut self, out: &Module, id: TermId) -> Outcome<()> {
        for next in (self.sizes.len()..=id.index()).map(TermId::new) {
            let mut size = 1u64;
            out[next].term.for_each_child(|_, child| size = size.saturating_add(self.sizes[child]));
            self.sizes.push(size);
        }
        self.spend(self.sizes[id])
    }

    pub fn enter_call(&mut self) -> Outcome<()> {
        self.calls_left = self.calls_left.checked_sub(1).ok_or_else(|| self.exhausted())?;
        Ok(())
    }

    pub fn leave_call(&mut self) {
        self.calls_left += 1;
    }

    fn exhausted(&self) -> Box<Diagnostic> {
        let message = format!("the translation passed the work limit of {} steps", self.limit);
        let help = "a function of the pass may call itself for ever, or a case may copy an operand; \
                    raise the limit with `--max-work`";
        Diagnostic::error(Code::Limit, message).with_help(help).into()
    }
}
