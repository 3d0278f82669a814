//! What substitution in types costs, which counts against the work limit.
//!
//! Every term has its type in the table. So a run of type abstractions or applications, or a chain
//! of aliases with parameters, can need far more types than its text has.

use super::{TypeId, Types};
use crate::{Code, Diagnostic, EntityRef, Limits};

/// A step that builds a type is a unit of work. This many that leave nothing in memory are one too.
const STEPS_PER_UNIT: u64 = 2;
/// The work that stands for the stack of one level of a substitution.
const DEPTH_COST: u64 = 16;
/// A lower limit is meant for reduction, and must not keep an ordinary program from being read.
const LEAST_LIMIT: u64 = 16_384;

/// The steps that substitutions in one table have taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meter {
    steps: u64,
    /// How far into a type any of them has gone.
    deepest: u64,
    /// The work limit, while one is in force.
    limit: Option<u64>,
}

impl Meter {
    /// Counts from zero, against the work limit. Past that, a substitution gives up and leaves
    /// unknown parts, so whoever starts a meter must [check](Meter::check) it.
    pub fn start(types: &mut Types, limits: &Limits) {
        types.meter = Meter { limit: Some(limits.work.max(LEAST_LIMIT)), ..Meter::default() };
    }

    /// Lifts the limit.
    pub fn stop(types: &mut Types) {
        types.meter = Meter::default();
    }

    /// Fails if the limit is passed.
    #[inline]
    pub fn check(types: &Types) -> Result<(), Box<Diagnostic>> {
        types.meter.passed_limit().map_or(Ok(()), |limit| Err(too_many_types(limit)))
    }

    /// The work that substitutions have taken so far.
    #[inline]
    pub fn spent(types: &Types) -> u64 {
        types.meter.work()
    }

    /// Whether a substitution may go on, into the parts of a type that lies `depth` deep.
    pub fn may_descend(types: &mut Types, depth: u64) -> bool {
        types.meter.deepest = types.meter.deepest.max(depth);
        types.meter.passed_limit().is_none()
    }

    /// Counts one step of a substitution, which finds or adds the type that `build` gives.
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
