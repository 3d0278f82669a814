//! Symbolic evaluation: a term's value is a tree whose tags are circuits over its unknown inputs.
//!
//! This bit-blasts the program, except for numbers, which stay words for as long as they can.
//! Labels, keys and unit arguments are erased from values. Only a comparison, which follows a shape,
//! knows where they were.

mod compare;
mod eval;
mod numbers;
mod quote;
mod tags;
#[cfg(test)]
mod tests;
mod unknown;

use bumpalo::Bump;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use sealc_ir::{Env, LevelSet, LevelSets, Side, TermId, Var, descend};
use sealc_surface::numbers::Width;

use crate::circuit::{Bit, Circuit};
use crate::fuel::{Fuel, Limited};
use crate::interner::Interner;
use crate::operators::Operator;
use crate::setting::{ProgramId, Run, Setting};
use crate::shape::ShapeId;
use crate::visibility;
use crate::words::{WordId, Words};
use compare::Extent;
pub(crate) use compare::{Comparison, Step, Trace};
pub(crate) use quote::NormalForm;
pub(crate) use tags::Sight;
pub(crate) use unknown::{Edge, PositionId, Root, Row, Skolems};
use unknown::{SpineId, Unknowns};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ValueId(u32);
entity_impl!(ValueId);

impl ValueId {
    const UNIT: ValueId = ValueId(0);
    const ABSENT: ValueId = ValueId(1);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct NormalFormId(u32);
entity_impl!(NormalFormId);

impl NormalFormId {
    pub const TRIVIAL: NormalFormId = NormalFormId(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ClosureId(u32);
entity_impl!(ClosureId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Unit,
    /// A filler for the summand that an injection does not have.
    Absent,
    Pair([ValueId; 2]),
    /// An injection: of the left summand if the bit is set, and else of the right.
    Sum(Bit, [ValueId; 2]),
    /// A number. It stands for the tuple of its bits.
    Word(WordId),
    Closure(ClosureId),
    /// An operator on numbers, and its first operand if it has been given one of two.
    Operator(Operator, Option<ValueId>),
    /// A symbolic `if`: the first value if the bit is set, and else the second. An elimination is
    /// applied to both.
    Choice(Bit, [ValueId; 2]),
    /// A neutral value: a position in an unknown, the arguments on the way to it, and its run.
    Unknown(PositionId, SpineId, Run),
}

#[derive(Clone, Copy)]
struct Closure<'a> {
    program: ProgramId,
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
    /// Brings a number of this width into the form [`Value::Word`].
    Read(Width),
}

/// The symbolic evaluator. Values are hash-consed, and each operation on them is memoised.
pub(crate) struct Machine<'a> {
    pub setting: Setting<'a>,
    pub circuit: Circuit,
    pub fuel: Fuel,
    pub sets: LevelSets<'a>,
    /// The levels that the observer sees.
    pub visible: LevelSet,
    pub unknowns: Unknowns,
    /// Whether a value of a type variable was inspected, so that a difference may be spurious.
    pub is_inexact: bool,
    arena: &'a Bump,
    values: Interner<ValueId, Value>,
    words: Words,
    closures: PrimaryMap<ClosureId, Closure<'a>>,
    globals: FxHashMap<(ProgramId, Var), ValueId>,
    eliminated: FxHashMap<(ValueId, Elimination), ValueId>,
    normal_forms: Interner<NormalFormId, NormalForm>,
    quoted: FxHashMap<(ValueId, ShapeId, LevelSet), NormalFormId>,
    /// The next de Bruijn level: the number of function bodies that are being read back.
    depth: u32,
    compared: FxHashMap<Comparison, Bit>,
    extent: Extent,
    observable: FxHashMap<(ShapeId, LevelSet), bool>,
}

impl<'a> Machine<'a> {
    pub fn new(setting: Setting<'a>, arena: &'a Bump, fuel: Fuel) -> Self {
        let module = setting.programs[0].module;
        let mut sets = LevelSets::new(&module.levels);
        let declared = sets.visible_to(setting.observer);
        Machine {
            setting,
            circuit: Circuit::new(),
            fuel,
            visible: visibility::with_joins(module, &mut sets, declared),
            sets,
            unknowns: Unknowns::default(),
            is_inexact: false,
            arena,
            values: Interner::of([Value::Unit, Value::Absent]),
            words: Words::default(),
            closures: PrimaryMap::new(),
            globals: FxHashMap::default(),
            eliminated: FxHashMap::default(),
            normal_forms: Interner::of([NormalForm::Trivial]),
            quoted: FxHashMap::default(),
            depth: 0,
            compared: FxHashMap::default(),
            extent: Extent::Whole,
            observable: FxHashMap::default(),
        }
    }

    /// Runs `job` on at most `steps` of the fuel. If it passes that limit, it is charged for all.
    pub fn within<T>(
        &mut self,
        steps: u64,
        job: impl FnOnce(&mut Self) -> Limited<T>,
    ) -> Limited<T> {
        let lent = self.fuel.lend(steps);
        let kept = std::mem::replace(&mut self.fuel, lent);
        let outcome = job(self);
        let unused = std::mem::replace(&mut self.fuel, kept);
        if outcome.is_ok() {
            self.fuel.restore(unused);
        }
        outcome
    }

    fn apply(&mut self, function: ValueId, argument: ValueId) -> Limited<ValueId> {
        self.eliminate(function, Elimination::Apply(argument))
    }

    fn project(&mut self, pair: ValueId, side: Side) -> Limited<ValueId> {
        self.eliminate(pair, Elimination::Project(side))
    }

    /// Returns the tag of `sum` and its two summands.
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
            (Value::Sum(..), Elimination::Split) | (Value::Word(_), Elimination::Read(_)) => {
                return Ok(id);
            }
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
            (Value::Operator(operator, first), Elimination::Apply(last)) => {
                self.operate(operator, first, last)
            }
            (Value::Word(word), _) => {
                let tuple = self.tuple(word)?;
                self.eliminate(tuple, how)
            }
            (Value::Choice(condition, [yes, no]), _) => {
                let results = [self.eliminate(yes, how)?, self.eliminate(no, how)?];
                self.choose(condition, results)
            }
            (_, Elimination::Read(width)) => self.read_bits(id, width),
            (Value::Unknown(position, spine, run), _) => {
                self.eliminate_unknown(position, spine, run, how)
            }
            // The value is a `()` that stands in for a form with no meaning, at a type variable.
            (_, Elimination::Split) => {
                self.is_inexact = true;
                Ok(self.values.intern(Value::Sum(Bit::TRUE, [ValueId::UNIT, ValueId::ABSENT])))
            }
            _ => Ok(ValueId::UNIT),
        })?;
        self.eliminated.insert((id, how), result);
        Ok(result)
    }

    /// Merges two values: the first if `condition` holds, and else the second. Two sums become one
    /// sum at once, whose tag is a multiplexer.
    fn choose(&mut self, condition: Bit, both: [ValueId; 2]) -> Limited<ValueId> {
        self.fuel.spend(Fuel::ENTRY)?;
        let [Value::Sum(yes, [a, b]), Value::Sum(no, [c, d])] = both.map(|id| self.values.get(id))
        else {
            return self.choose_lazily(condition, both);
        };
        let tag = self.circuit.mux(condition, yes, no);
        let summands =
            [self.choose_lazily(condition, [a, c])?, self.choose_lazily(condition, [b, d])?];
        Ok(self.values.intern(Value::Sum(tag, summands)))
    }

    /// Merges two values lazily, as a [`Value::Choice`] unless one of them is enough, or they are
    /// words.
    fn choose_lazily(&mut self, condition: Bit, both: [ValueId; 2]) -> Limited<ValueId> {
        Ok(match both {
            [ValueId::ABSENT, only] | [only, ValueId::ABSENT] => only,
            [yes, no] if yes == no => yes,
            [yes, no] if condition.is_negated() => self.choose_lazily(!condition, [no, yes])?,
            _ if let Some(word) = self.choose_word(condition, both)? => word,
            _ => self.values.intern(Value::Choice(condition, both)),
        })
    }
}
