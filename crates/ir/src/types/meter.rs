//! Counting the cost of substitution in types against the work limit.
//!
//! The type of every subterm is stored in the table. So a run of type abstractions or applications,
//! or a chain of aliases with parameters, can create far more types than the program's text has.

use super::{TypeId, Types};
use crate::{Code, Diagnostic, EntityRef, Limits};

/// The steps in one unit of work. Building a new type counts as a whole unit, and finding an
/// existing type as one step.
const STEPS_PER_UNIT: u64 = 2;
/// The units of work that are charged for the stack space of each level of recursion.
const DEPTH_COST: u64 = 16;
/// The lowest limit that a meter enforces. A user who sets a lower one means to limit reduction,
/// and an ordinary program must still be readable.
const MIN_LIMIT: u64 = 16_384;

/// A count of the work that substitutions have done in one table of types.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meter {
    steps: u64,
    /// The greatest depth to which any substitution has recursed.
    deepest: u64,
    /// The work limit, while one is in force.
    limit: Option<u64>,
}

impl Meter {
    /// Starts counting from zero, against the work limit in `limits`.
    ///
    /// Once the limit is passed, substitutions give up and leave unknown parts in their results. So
    /// whoever starts a meter must also [check](Meter::check) it.
    pub fn start(types: &mut Types, limits: &Limits) {
        types.meter = Meter { limit: Some(limits.work.max(MIN_LIMIT)), ..Meter::default() };
    }

    /// Removes the limit, and resets the count.
    pub fn stop(types: &mut Types) {
        types.meter = Meter::default();
    }

    /// Fails if substitutions have passed the work limit.
    #[inline]
    pub fn check(types: &Types) -> Result<(), Box<Diagnostic>> {
        types.meter.passed_limit().map_or(Ok(()), |limit| Err(too_many_types(limit)))
    }

    /// Returns the work that substitutions have taken so far.
    #[inline]
    pub fn spent(types: &Types) -> u64 {
        types.meter.work()
    }

    /// Records that a substitution has reached `depth`, and returns whether it may go on.
    pub fn may_descend(types: &mut Types, depth: u64) -> bool {
        types.meter.deepest = types.meter.deepest.max(depth);
        types.meter.passed_limit().is_none()
    }

    /// Runs `build`, which finds or adds one type, and counts it as a step of a substitution.
    pub fn count(types: &mut Types, build: impl FnOnce(&mut Types) -> TypeId) -> TypeId {
        let known = types.table.len();
        let ty = build(types);
        let is_new = ty.is_open() || ty.index() >= known;
        types.meter.steps += if is_new { STEPS_PER_UNIT } else { 1 };
        ty
    }

    #[inline]
    fn passed_limit(self) -> Option<u64> {
        self.limit.filter(|&limit| self.work() > limit)
    }

    #[inline]
    fn work(self) -> u64 {
        self.steps / STEPS_PER_UNIT + self.deepest * DEPTH_COST
    }
}

fn too_many_types(limit: u64) -> Box<Diagnostic> {
    let message = format!("substitution in types passed the work limit of {limit} steps");
    let help = "each type abstraction, type application and use of an alias with parameters has \
                a type of its own; raise the limit with `--max-work`";
    Diagnostic::error(Code::Limit, message).with_help(help).into()
}
