//! Symbolic evaluation: a term's value is a tree of circuits over the bits of its unknown inputs.
//!
//! Labels, keys and unit arguments leave no trace in a value. Only a comparison, which follows a
//! shape, knows where they were.

mod compare;
mod eval;
mod fingerprint;
mod unknown;

use bumpalo::Bump;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use sealc_ir::{Env, Level, LevelSet, LevelSets, Side, TermId, Var, descend};

use crate::circuit::{Bit, Circuit};
use crate::shape::{ShapeId, Shapes};
use crate::subject::{Subject, opens_by_protection};
use crate::table::{Fuel, Limited, Table};
use compare::Extent;
pub(crate) use compare::{Arguments, Comparison, Step, Trace};
pub(crate) use fingerprint::{Print, PrintId};
pub(crate) use unknown::{CallId, Edge, Root, Row, SiteId};
use unknown::{SpineId, Unknowns};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ValueId(u32);
entity_impl!(ValueId);

impl ValueId {
    const UNIT: ValueId = ValueId(0);
    const ABSENT: ValueId = ValueId(1);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ClosureId(u32);
entity_impl!(ClosureId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Unit,
    /// The summand that an injection does not have.
    Absent,
    Pair([ValueId; 2]),
    /// The left summand if the bit is set, and else the right.
    Sum(Bit, [ValueId; 2]),
    Closure(ClosureId),
    /// The first value if the bit is set, and else the second.
    Choice(Bit, [ValueId; 2]),
    /// A part of an unknown, the arguments on the way to it, and the run that it belongs to.
    Unknown(SiteId, SpineId, Side),
}

#[derive(Clone, Copy)]
struct Closure<'a> {
    program: Side,
    var: Var,
    body: TermId,
    env: Env<'a, ValueId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Elimination {
    Apply(ValueId),
    Project(Side),
    /// Brings a sum into the form [`Value::Sum`].
    Split,
}

/// What an unknown function may look at in an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sight {
    /// What the observer sees, and the labels around the result.
    Observer,
    /// Only the labels that come between the argument and the result, as in DCC.
    Protection,
}

/// The rules of one question.
#[derive(Clone, Copy)]
pub(crate) struct World<'a> {
    pub shapes: &'a Shapes,
    /// The programs. Levels are those of the first.
    pub programs: [&'a Subject<'a>; 2],
    pub observer: &'a [Level],
    pub sight: Sight,
    /// Whether the two runs get inputs of their own, which agree only on what the observer sees.
    pub has_twins: bool,
}

impl<'a> World<'a> {
    /// A world whose two runs get the same inputs, and whose contexts are those of the first program.
    pub fn new(shapes: &'a Shapes, programs: [&'a Subject<'a>; 2]) -> Self {
        let protects = opens_by_protection(programs[0].module.dialect());
        let sight = if protects { Sight::Protection } else { Sight::Observer };
        World { shapes, programs, observer: &[], sight, has_twins: false }
    }
}

pub(crate) struct Machine<'a> {
    pub world: World<'a>,
    pub circuit: Circuit,
    pub fuel: Fuel,
    pub sets: LevelSets<'a>,
    /// The levels that the observer sees.
    pub visible: LevelSet,
    pub unknowns: Unknowns,
    /// Whether a value of a type variable was looked at, so that a difference may be spurious.
    pub is_inexact: bool,
    arena: &'a Bump,
    values: Table<ValueId, Value>,
    closures: PrimaryMap<ClosureId, Closure<'a>>,
    globals: FxHashMap<(Side, Var), ValueId>,
    eliminated: FxHashMap<(ValueId, Elimination), ValueId>,
    prints: Table<PrintId, Print>,
    printed: FxHashMap<(ValueId, ShapeId, LevelSet), PrintId>,
    /// How many functions are being fingerprinted, each within the one before.
    depth: u32,
    compared: FxHashMap<Comparison, Bit>,
    extent: Extent,
    telling: FxHashMap<(ShapeId, LevelSet), bool>,
}

impl<'a> Machine<'a> {
    pub fn new(world: World<'a>, arena: &'a Bump, fuel: Fuel) -> Self {
        let mut sets = LevelSets::new(&world.programs[0].module.levels);
        Machine {
            world,
            circuit: Circuit::new(),
            fuel,
            visible: sets.visible_to(world.observer),
            sets,
            unknowns: Unknowns::default(),
            is_inexact: false,
            arena,
            values: Table::of([Value::Unit, Value::Absent]),
            closures: PrimaryMap::new(),
            globals: FxHashMap::default(),
            eliminated: FxHashMap::default(),
            prints: Table::of([Print::Blank]),
            printed: FxHashMap::default(),
            depth: 0,
            compared: FxHashMap::default(),
            extent: Extent::Whole,
            telling: FxHashMap::default(),
        }
    }

    fn apply(&mut self, function: ValueId, argument: ValueId) -> Limited<ValueId> {
        self.eliminate(function, Elimination::Apply(argument))
    }

    fn project(&mut self, pair: ValueId, side: Side) -> Limited<ValueId> {
        self.eliminate(pair, Elimination::Project(side))
    }

    /// The tag of a sum, and its summands.
    fn split(&mut self, sum: ValueId) -> Limited<(Bit, [ValueId; 2])> {
        let sum = self.eliminate(sum, Elimination::Split)?;
        match self.values.get(sum) {
            Value::Sum(tag, summands) => Ok((tag, summands)),
            _ => unreachable!("a split gives a sum"),
        }
    }

    fn eliminate(&mut self, id: ValueId, how: Elimination) -> Limited<ValueId> {
        let value = self.values.get(id);
        match (value, how) {
            (Value::Pair(halves), Elimination::Project(side)) => return Ok(side.pick(halves)),
            (Value::Sum(..), Elimination::Split) => return Ok(id),
            _ => {}
        }
        if let Some(&known) = self.eliminated.get(&(id, how)) {
            return Ok(known);
        }
        self.fuel.spend(Fuel::ENTRY)?;
        let result = descend(|| match (value, how) {
            (Value::Closure(closure), Elimination::Apply(argument)) => {
                let Closure { program, var, body, env } = self.closures[closure];
                self.eval(program, body, env.bind(self.arena, var, argument))
            }
            (Value::Choice(condition, [yes, no]), _) => {
                let results = [self.eliminate(yes, how)?, self.eliminate(no, how)?];
                self.choose(condition, results)
            }
            (Value::Unknown(site, spine, run), _) => self.eliminate_unknown(site, spine, run, how),
            _ => unreachable!("the programs are simply typed"),
        })?;
        self.eliminated.insert((id, how), result);
        Ok(result)
    }

    /// The first value if `condition` holds, and else the second. Two sums merge at once.
    fn choose(&mut self, condition: Bit, both: [ValueId; 2]) -> Limited<ValueId> {
        self.fuel.spend(Fuel::ENTRY)?;
        let [Value::Sum(yes, [a, b]), Value::Sum(no, [c, d])] = both.map(|id| self.values.get(id))
        else {
            return Ok(self.choose_later(condition, both));
        };
        let tag = self.circuit.mux(condition, yes, no);
        let summands = [[a, c], [b, d]].map(|both| self.choose_later(condition, both));
        Ok(self.values.intern(Value::Sum(tag, summands)))
    }

    fn choose_later(&mut self, condition: Bit, both: [ValueId; 2]) -> ValueId {
        match both {
            [ValueId::ABSENT, only] | [only, ValueId::ABSENT] => only,
            [yes, no] if yes == no => yes,
            [yes, no] if condition.is_negated() => self.choose_later(!condition, [no, yes]),
            _ => self.values.intern(Value::Choice(condition, both)),
        }
    }
}
