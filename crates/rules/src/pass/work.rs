//! Keeps a function that loops, or a translation that blows up, within the work limit.

use sealc_ir::{Code, Diagnostic, EntityRef, Limits, Module, PrimaryMap, TermId};
use sealc_pipeline::Outcome;

/// The steps that are free for each node and type of the input, so that a linear pass never reaches
/// the limit.
const FREE_STEPS: u64 = 64;
/// The units of work that one step costs. They account for the memory of the node that it builds.
const STEP_COST: u64 = 8;
/// The units of work that one active call of a function costs. They account for its stack space.
const CALL_COST: u64 = 2048;

pub(super) struct WorkBudget {
    limit: u64,
    steps_left: u64,
    /// How much deeper the calls of functions may nest.
    calls_left: u64,
    /// The tree size of each node of the output, computed on demand.
    sizes: PrimaryMap<TermId, u64>,
}

impl WorkBudget {
    pub fn new(input: &Module, limits: &Limits) -> WorkBudget {
        let (nodes, types) = (input.nodes().len() as u64, input.types.iter().len() as u64);
        WorkBudget {
            limit: limits.work,
            steps_left: limits.work / STEP_COST + (nodes + types) * FREE_STEPS,
            // The allowance for `types` ensures that structural recursion never runs out of calls.
            calls_left: limits.work / CALL_COST + 2 * types,
            sizes: PrimaryMap::new(),
        }
    }

    pub fn spend(&mut self, steps: u64) -> Outcome<()> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(|| self.exhausted())?;
        Ok(())
    }

    /// Charges for one more use of the term `id` at its full size, since later stages visit a
    /// shared term once for each use.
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
