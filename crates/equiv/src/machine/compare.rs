//! The logical relation, negated: a circuit that is true where two values are not related.
//!
//! | Shape | Two values are unrelated if |
//! |---|---|
//! | `unit`, a key | never |
//! | a label | the level is visible, and the contents are unrelated |
//! | a pair | either half is unrelated |
//! | a sum | the tags differ, or the summands are unrelated |
//! | a function | the results are unrelated, for some argument |
//!
//! "For some argument" occurs only positively, so a Skolem argument, which is one more unknown,
//! takes its place. The question thus stays one of satisfiability, at every order.

use rustc_hash::FxHashSet;
use sealc_ir::{EntityRef, Level, LevelSet, Side, descend};

use super::unknown::{Argument, SpineId};
use super::{Machine, Root, Skolems, Value, ValueId};
use crate::circuit::{Bit, CallId};
use crate::fuel::{Fuel, Limited};
use crate::setting::Run;
use crate::shape::{Shape, ShapeId};

/// The question whether two values are related at a shape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Comparison {
    values: [ValueId; 2],
    shape: ShapeId,
    /// The levels whose labels the comparison may open.
    visible: LevelSet,
    skolems: Skolems,
    /// How many Skolem arguments were applied on the way to these values.
    arguments_given: u32,
    /// The first de Bruijn level whose bound variable neither value depends on.
    depth: u32,
}

/// How much of a large value is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    /// Compare only up to the first part that may differ.
    First,
    /// Compare only up to the first part that may differ. A later part has been left out.
    Skipped,
}

/// One elimination on the way into a value.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// Opens a label at this level, or a thunk if there is no level.
    Open(Option<Level>),
    Project(Side),
    /// Enters the summand that both values have.
    Enter(Side),
    Apply(Root),
}

/// A path into two values, which ends at a sum where their tags differ.
#[derive(Clone, Default)]
pub(crate) struct Trace {
    pub steps: Vec<Step>,
    /// The two values' tags at each sum on the path. The tags of the last pair differ.
    pub tags: Vec<[Bit; 2]>,
}

/// The immediate ways in which two values can differ: in their tags, or within a component.
#[derive(Default)]
struct Components {
    tags: Option<[Bit; 2]>,
    /// The comparison of each component, with the condition under which both values have it.
    inner: [Option<(Step, Bit, Comparison)>; 2],
}

impl Machine<'_> {
    /// Runs `search` on just the first part of each large value that may differ, since a type can
    /// have 2⁶⁰ parts. If that finds nothing, runs `search` again on the whole values.
    pub fn first_then_whole<T>(
        &mut self,
        search: impl Fn(&mut Self) -> Limited<Option<T>>,
    ) -> Limited<Option<T>> {
        self.extent = Extent::First;
        let found = search(self)?;
        if std::mem::replace(&mut self.extent, Extent::Whole) != Extent::Skipped {
            return Ok(found);
        }
        self.compared = Default::default();
        if found.is_some() { Ok(found) } else { search(self) }
    }

    /// Makes the comparison of two `values` of `shape`, as the observer sees them.
    pub fn comparison(&self, values: [ValueId; 2], shape: ShapeId) -> Comparison {
        let skolems = Skolems::Context;
        Comparison { values, shape, visible: self.visible, skolems, arguments_given: 0, depth: 0 }
    }

    /// Returns how many pooled lists of Skolem arguments it takes to cover all that a function
    /// inside an argument of `call` can be given.
    pub fn argument_lists(&mut self, call: CallId) -> Limited<u32> {
        let call = self.unknowns.calls[call];
        let arguments = self.arguments(call.position, call.spine)?.into_iter();
        Ok(arguments.map(|it| self.setting.shapes.facts(it.shape).argument_lists).fold(1, u32::max))
    }

    /// Returns a comparison for each argument of two calls at one position. It opens the labels
    /// that the called function may open.
    pub fn compare_calls(
        &mut self,
        calls: [CallId; 2],
        skolems: Skolems,
    ) -> Limited<Vec<Comparison>> {
        let [a, b] = calls.map(|call| self.unknowns.calls[call]);
        let (ours, theirs) =
            (self.arguments(a.position, a.spine)?, self.arguments(b.position, b.spine)?);
        let comparisons = ours.into_iter().zip(theirs).map(|(ours, theirs)| Comparison {
            values: [ours.value, theirs.value],
            shape: ours.shape,
            visible: ours.visible,
            skolems,
            arguments_given: 0,
            depth: a.depth.max(b.depth),
        });
        Ok(comparisons.collect())
    }

    /// Returns `comparison` and its proof obligations: each function that is passed to an unknown
    /// must be related to itself.
    ///
    /// Without those obligations, the unknowns would not stand for all related inputs. Comparing
    /// one function may pass on others, which are then listed too.
    pub fn with_obligations(&mut self, comparison: Comparison) -> Limited<Vec<Comparison>> {
        self.differ(comparison)?;
        let (mut all, mut seen, mut next) = (vec![comparison], FxHashSet::default(), 0);
        while let Some(&call) = self.unknowns.calls.get(CallId::new(next)) {
            next += 1;
            if call.is_free {
                continue;
            }
            for Argument { value, shape, visible } in self.arguments(call.position, call.spine)? {
                let facts = self.setting.shapes.facts(shape);
                if facts.order > 0 && facts.has_label && seen.insert((value, shape)) {
                    let (values, skolems) = ([value; 2], Skolems::Paired(all.len() as u32));
                    let depth = call.depth;
                    let own =
                        Comparison { values, shape, visible, skolems, arguments_given: 0, depth };
                    self.differ(own)?;
                    all.push(own);
                }
            }
        }
        Ok(all)
    }

    /// Builds the miter of `comparison`: the literal that is true when its values are not related.
    pub fn differ(&mut self, comparison: Comparison) -> Limited<Bit> {
        if let Some(&known) = self.compared.get(&comparison) {
            return Ok(known);
        }
        self.fuel.spend(2 * Fuel::ENTRY)?;
        self.depth = comparison.depth;
        let differ = if self.are_trivially_related(comparison)? {
            Bit::FALSE
        } else if comparison.shape == ShapeId::OPAQUE {
            Bit::TRUE
        } else {
            descend(|| self.differ_in_parts(comparison))?
        };
        self.compared.insert(comparison, differ);
        Ok(differ)
    }

    fn differ_in_parts(&mut self, comparison: Comparison) -> Limited<Bit> {
        let parts = self.parts(comparison)?;
        let may_skip = comparison.skolems == Skolems::Context
            && self.setting.shapes.facts(comparison.shape).is_large();
        let mut differ = parts.tags.map_or(Bit::FALSE, |[a, b]| self.circuit.xor(a, b));
        for (_, guard, part) in parts.inner.into_iter().flatten() {
            let in_part = self.differ(part)?;
            let in_part = self.circuit.and(guard, in_part);
            differ = self.circuit.or(differ, in_part);
            if self.extent != Extent::Whole && may_skip && differ != Bit::FALSE {
                self.extent = Extent::Skipped;
                break;
            }
        }
        Ok(differ)
    }

    /// Whether the values are related for a reason that needs no circuit, such as reflexivity.
    fn are_trivially_related(&mut self, comparison: Comparison) -> Limited<bool> {
        let Comparison { values: [a, b], shape, visible, .. } = comparison;
        let facts = self.setting.shapes.facts(shape);
        if !self.is_observable(shape, visible)? {
            return Ok(true);
        }
        if self.has_two_inputs(comparison) {
            // The two runs' copies of an input are related, unless they lie under a hidden label.
            let are_copies = match [a, b].map(|id| self.values.get(id)) {
                [
                    Value::Unknown(position, SpineId::EMPTY, _),
                    Value::Unknown(other, SpineId::EMPTY, _),
                ] => position == other && !self.is_hidden(position),
                _ => false,
            };
            return Ok(are_copies || a == b && facts.order == 0);
        }
        let is_unknown = |id| matches!(self.values.get(id), Value::Unknown(..));
        let are_neutral = facts.is_large() && is_unknown(a) && is_unknown(b);
        Ok(a == b
            || (are_neutral || shape == ShapeId::OPAQUE)
                && self.quote(a, shape, visible)? == self.quote(b, shape, visible)?)
    }

    /// Whether the two functions of `comparison` get two related arguments, and not the same one.
    fn has_two_inputs(&self, comparison: Comparison) -> bool {
        self.setting.inputs.are_per_run()
            && matches!(comparison.skolems, Skolems::Context | Skolems::Paired(_))
    }

    /// Unfolds the relation by one step, following the table at the top of this file.
    fn parts(&mut self, whole: Comparison) -> Limited<Components> {
        self.depth = whole.depth;
        let [a, b] = whole.values;
        let part = |values, shape| Comparison { values, shape, ..whole };
        let only =
            |step, part| Components { tags: None, inner: [Some((step, Bit::TRUE, part)), None] };
        Ok(match self.setting.shapes.view(whole.shape) {
            Shape::Unit | Shape::Key(_) | Shape::Opaque => Components::default(),
            Shape::Label(level, content) => only(Step::Open(Some(level)), part([a, b], content)),
            Shape::Thunk(result) => only(Step::Open(None), part([a, b], result)),
            Shape::Pair(first, second) => {
                let mut half = |side, shape| -> Limited<_> {
                    let halves = [self.project(a, side)?, self.project(b, side)?];
                    Ok(Some((Step::Project(side), Bit::TRUE, part(halves, shape))))
                };
                Components {
                    tags: None,
                    inner: [half(Side::Left, first)?, half(Side::Right, second)?],
                }
            }
            Shape::Sum(left, right) => {
                let ((s, ours), (t, theirs)) = (self.split(a)?, self.split(b)?);
                let mut summand = |side: Side, shape| {
                    let guard = (shape != ShapeId::UNIT)
                        .then(|| self.circuit.and(side.pick([s, !s]), side.pick([t, !t])))
                        .filter(|&guard| guard != Bit::FALSE)?;
                    let summands = [side.pick(ours), side.pick(theirs)];
                    Some((Step::Enter(side), guard, part(summands, shape)))
                };
                let inner = [summand(Side::Left, left), summand(Side::Right, right)];
                Components { tags: Some([s, t]), inner }
            }
            Shape::Fun(..) if whole.skolems == Skolems::None => Components::default(),
            Shape::Fun(from, to) => {
                let values = self.setting.shapes.facts(from).values;
                let (root, skolems) = match whole.skolems {
                    // Read `list` as a mixed-radix number, with one digit for each argument.
                    Skolems::Pooled(list) => (
                        Root::Skolem(Skolems::Pooled(list % values), 0, from),
                        Skolems::Pooled(list / values),
                    ),
                    own => (Root::Skolem(own, whole.arguments_given, from), own),
                };
                let second = if self.has_two_inputs(whole) { Run::Right } else { Run::Left };
                let x = self.unknown(root, from, Run::Left)?;
                let y = self.unknown(root, from, second)?;
                let results = part([self.apply(a, x)?, self.apply(b, y)?], to);
                only(
                    Step::Apply(root),
                    Comparison { skolems, arguments_given: whole.arguments_given + 1, ..results },
                )
            }
        })
    }

    /// Returns a path to where the two values differ, or `None` if they do not, under the
    /// assignment that `holds` gives.
    pub fn trace(
        &mut self,
        mut comparison: Comparison,
        mut holds: impl FnMut(&mut Self, Bit) -> Limited<bool>,
    ) -> Limited<Option<Trace>> {
        let differ = self.differ(comparison)?;
        if !holds(self, differ)? {
            return Ok(None);
        }
        let mut trace = Trace::default();
        'deeper: loop {
            self.fuel.spend(1)?;
            let parts = self.parts(comparison)?;
            trace.tags.extend(parts.tags);
            if let Some([a, b]) = parts.tags
                && holds(self, a)? != holds(self, b)?
            {
                return Ok(Some(trace));
            }
            for (step, guard, part) in parts.inner.into_iter().flatten() {
                let differ = self.differ(part)?;
                if holds(self, guard)? && holds(self, differ)? {
                    trace.steps.push(step);
                    comparison = part;
                    continue 'deeper;
                }
            }
            // The path ends at two values of a type variable,
            // which are merely not known to be equal.
            return Ok(Some(trace));
        }
    }
}
