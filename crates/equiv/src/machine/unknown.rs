//! Unknown values, as uninterpreted functions.
//!
//! A *position* is a node in the type of an unknown. The tag at the position of a sum is an
//! uninterpreted boolean function of the arguments on the way there, so the unknown
//! `f : s -> bool * bool` is two functions of `s`. These functions see only what a context could
//! open in their arguments, which makes the unknown related to itself.
//!
//! This is the first half of Ackermann's reduction: each *call* of such a function is a fresh input
//! of the circuit. The search adds the other half, that calls with related arguments agree.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use sealc_ir::{LevelSet, Side, Var};

use super::{Elimination, Machine, NormalFormId, Value, ValueId};
use crate::circuit::{Bit, CallId};
use crate::fuel::{Fuel, Limited};
use crate::interner::Interner;
use crate::setting::{Inputs, OpeningRule, ProgramId, Run};
use crate::shape::{Shape, ShapeId};
use crate::visibility;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PositionId(u32);
entity_impl!(PositionId);

/// An interned list of arguments, the last one first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SpineId(u32);
entity_impl!(SpineId);

impl SpineId {
    pub const EMPTY: SpineId = SpineId(0);
}

/// Which Skolem arguments two functions are compared on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Skolems {
    /// No arguments: any two functions count as related.
    None,
    /// The arguments that the distinguishing context supplies.
    Context,
    /// Arguments that only the Ackermann lemma with this number uses.
    Fresh(u32),
    /// The argument list with this number, from a pool that has one unknown for each value of each
    /// shape.
    Pooled(u32),
    /// The two related arguments on which the proof obligation with this number compares a function
    /// with itself.
    Paired(u32),
}

/// The name of an unknown, which is the root of a tree of positions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Root {
    /// A declaration of one of the programs.
    Declared(ProgramId, Var),
    /// A Skolem argument: its supply, the number of arguments before it, and its shape.
    Skolem(Skolems, u32, ShapeId),
    /// The bound variable of a normal form, by its de Bruijn level.
    Bound(u32, ShapeId),
}

/// The step from a position to one of its children.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Edge {
    Half(Side),
    Summand(Side),
    Result,
}

/// What lies on the path to a position. Positions with the same prefix see the same part of their
/// arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Prefix {
    /// The position of the last function on the path.
    function: Option<PositionId>,
    /// The levels at or below some label on the path.
    labels: LevelSet,
    /// The levels at or below some label that comes after the last function.
    recent: LevelSet,
}

/// A node in the type of an unknown.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub parent: Option<PositionId>,
    /// The shape at this position, without any labels and thunks around it.
    shape: ShapeId,
    prefix: Prefix,
}

/// A row of an unknown's table: the arguments of a call, as far as they can affect its result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub prefix: Prefix,
    /// The list of the normal forms of the arguments.
    pub arguments: NormalFormId,
    /// The run that the row belongs to, or `None` if both runs share it.
    pub run: Option<Run>,
}

/// One application of the uninterpreted function at a position. Its result is the circuit input
/// `bit`.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub position: PositionId,
    pub row: Row,
    pub bit: Bit,
    /// Whether the result is unconstrained, so that no Ackermann lemma ties it to another call.
    pub is_free: bool,
    pub(super) spine: SpineId,
    pub(super) depth: u32,
}

/// The positions and calls of all the unknowns that evaluation has touched so far.
pub(crate) struct Unknowns {
    pub positions: PrimaryMap<PositionId, Position>,
    pub roots: FxHashMap<Root, PositionId>,
    pub parts: FxHashMap<(PositionId, Edge), PositionId>,
    pub calls: PrimaryMap<CallId, Call>,
    /// The call for each position and row.
    pub cells: FxHashMap<(PositionId, Row), CallId>,
    /// The calls that have each row of arguments.
    pub rows: FxHashMap<Row, Vec<CallId>>,
    spines: Interner<SpineId, Option<(SpineId, ValueId)>>,
}

impl Default for Unknowns {
    fn default() -> Self {
        let (positions, roots, parts, calls, cells, rows) = Default::default();
        Unknowns { positions, roots, parts, calls, cells, rows, spines: Interner::of([None]) }
    }
}

/// An argument of a call, with the levels that the function may open in it.
#[derive(Clone, Copy)]
pub(super) struct Argument {
    pub value: ValueId,
    pub shape: ShapeId,
    pub visible: LevelSet,
}

impl Machine<'_> {
    /// Returns the unknown called `root`, as it is in the run `run`.
    pub fn unknown(&mut self, root: Root, shape: ShapeId, run: Run) -> Limited<ValueId> {
        let position = match self.unknowns.roots.get(&root) {
            Some(&position) => position,
            None => {
                let none = LevelSet::EMPTY;
                self.position(None, shape, Prefix { function: None, labels: none, recent: none })?
            }
        };
        self.unknowns.roots.insert(root, position);
        Ok(self.values.intern(Value::Unknown(position, SpineId::EMPTY, run)))
    }

    /// Adds a position for `shape`, and moves the labels that `shape` starts with into its prefix.
    fn position(
        &mut self,
        parent: Option<PositionId>,
        mut shape: ShapeId,
        mut prefix: Prefix,
    ) -> Limited<PositionId> {
        loop {
            self.fuel.spend(Fuel::ENTRY)?;
            shape = match self.setting.shapes.view(shape) {
                Shape::Label(level, content) => {
                    self.spend_on_levels()?;
                    prefix.labels = self.sets.raise(prefix.labels, level);
                    prefix.recent = self.sets.raise(prefix.recent, level);
                    content
                }
                Shape::Thunk(result) => result,
                _ => return Ok(self.unknowns.positions.push(Position { parent, shape, prefix })),
            };
        }
    }

    /// Spends the fuel that a new set of levels costs.
    pub fn spend_on_levels(&mut self) -> Limited<()> {
        self.fuel.spend(1 + self.setting.programs[0].module.levels.iter().len() as u64 / 256)
    }

    fn part(
        &mut self,
        position: PositionId,
        edge: Edge,
        spine: SpineId,
        run: Run,
    ) -> Limited<ValueId> {
        let Position { shape, mut prefix, .. } = self.unknowns.positions[position];
        let shape = match (self.setting.shapes.view(shape), edge) {
            (Shape::Pair(a, b), Edge::Half(side)) | (Shape::Sum(a, b), Edge::Summand(side)) => {
                side.pick([a, b])
            }
            (Shape::Fun(_, result), Edge::Result) => result,
            _ => ShapeId::OPAQUE,
        };
        if shape == ShapeId::UNIT {
            return Ok(ValueId::UNIT);
        }
        if edge == Edge::Result {
            (prefix.function, prefix.recent) = (Some(position), LevelSet::EMPTY);
        }
        let part = match self.unknowns.parts.get(&(position, edge)) {
            Some(&part) => part,
            None => self.position(Some(position), shape, prefix)?,
        };
        self.unknowns.parts.insert((position, edge), part);
        Ok(self.values.intern(Value::Unknown(part, spine, run)))
    }

    pub(super) fn eliminate_unknown(
        &mut self,
        position: PositionId,
        spine: SpineId,
        run: Run,
        how: Elimination,
    ) -> Limited<ValueId> {
        match how {
            Elimination::Project(side) => self.part(position, Edge::Half(side), spine, run),
            Elimination::Apply(argument) => {
                let spine = self.unknowns.spines.intern(Some((spine, argument)));
                self.part(position, Edge::Result, spine, run)
            }
            Elimination::Split => {
                let tag = self.call(position, spine, run)?;
                let left = self.part(position, Edge::Summand(Side::Left), spine, run)?;
                let right = self.part(position, Edge::Summand(Side::Right), spine, run)?;
                Ok(self.values.intern(Value::Sum(tag, [left, right])))
            }
            Elimination::Read(_) => unreachable!("a number is read bit by bit"),
        }
    }

    /// Whether `position` lies under a label that the observer cannot open.
    pub fn is_hidden(&mut self, position: PositionId) -> bool {
        let labels = self.unknowns.positions[position].prefix.labels;
        self.sets.difference(labels, self.visible) != LevelSet::EMPTY
    }

    /// Returns the tag at `position` on the arguments `spine`. Calls whose arguments have the same
    /// normal forms get the same circuit input.
    fn call(&mut self, position: PositionId, spine: SpineId, run: Run) -> Limited<Bit> {
        self.fuel.spend(3 * Fuel::ENTRY)?;
        let Position { shape, prefix, .. } = self.unknowns.positions[position];
        self.is_inexact |= shape == ShapeId::OPAQUE;
        let is_own = self.setting.inputs.are_per_run() && self.is_hidden(position);
        if is_own && matches!(self.setting.inputs, Inputs::Related(_)) {
            let row = Row { prefix, arguments: NormalFormId::TRIVIAL, run: Some(run) };
            let bit = self.circuit.input(self.unknowns.calls.next_key());
            let depth = self.depth;
            self.unknowns.calls.push(Call { position, row, bit, is_free: true, spine, depth });
            return Ok(bit);
        }
        let row = Row {
            prefix,
            arguments: self.quote_arguments(position, spine)?,
            run: is_own.then_some(run),
        };
        let Unknowns { calls, cells, rows, .. } = &mut self.unknowns;
        let call = *cells.entry((position, row)).or_insert_with(|| {
            let bit = self.circuit.input(calls.next_key());
            rows.entry(row).or_default().push(calls.next_key());
            calls.push(Call { position, row, bit, is_free: false, spine, depth: self.depth })
        });
        Ok(calls[call].bit)
    }

    /// Makes a new circuit input at the position of `call`, which no lemma ties to any other.
    pub fn free_call(&mut self, call: CallId) -> Limited<Bit> {
        self.fuel.spend(3 * Fuel::ENTRY)?;
        let bit = self.circuit.input(self.unknowns.calls.next_key());
        self.unknowns.calls.push(Call { bit, is_free: true, ..self.unknowns.calls[call] });
        Ok(bit)
    }

    /// Returns the arguments in `spine`, first to last, each with what `position` may see of it.
    pub(super) fn arguments(
        &mut self,
        position: PositionId,
        mut spine: SpineId,
    ) -> Limited<Vec<Argument>> {
        let mut prefix = self.unknowns.positions[position].prefix;
        let mut visible = match self.setting.opening {
            OpeningRule::Visible => self.sets.union(self.visible, prefix.labels),
            OpeningRule::Protected => LevelSet::EMPTY,
        };
        let mut arguments = Vec::new();
        while let (Some(function), Some((earlier, value))) =
            (prefix.function, self.unknowns.spines.get(spine))
        {
            self.fuel.spend(1)?;
            visible = self.sets.union(visible, prefix.recent);
            visible =
                visibility::with_joins(self.setting.programs[0].module, &mut self.sets, visible);
            let function = self.unknowns.positions[function];
            let shape = match self.setting.shapes.view(function.shape) {
                Shape::Fun(from, _) => from,
                _ => ShapeId::OPAQUE,
            };
            arguments.push(Argument { value, shape, visible });
            (prefix, spine) = (function.prefix, earlier);
        }
        arguments.reverse();
        Ok(arguments)
    }
}
