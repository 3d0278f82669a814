//! Flattens data to its tags: a list of literals, on which two values agree exactly if they are
//! related.
//!
//! The list has a place for every sum in the shape. The tag of a sum inside a summand that the
//! value does not have is false.

use sealc_ir::{LevelSet, Side, Var, descend};

use super::unknown::Argument;
use super::{Machine, Root, Skolems, ValueId};
use crate::circuit::{Bit, CallId};
use crate::fuel::{Fuel, Limited};
use crate::setting::{ProgramId, Run};
use crate::shape::{Shape, ShapeId};

/// Which labels of a result are opened.
#[derive(Clone, Copy)]
pub(crate) enum Sight {
    /// Those that the observer sees.
    Observer,
    Everything,
}

impl Machine<'_> {
    /// Applies the definition `var` to the arguments that a comparison gives the run of `program`,
    /// and returns the tags of the result. Any function inside the result is passed over.
    pub fn result_tags(&mut self, program: ProgramId, var: Var, sight: Sight) -> Limited<Vec<Bit>> {
        let shaped = self.setting.program(program);
        let run = if program == ProgramId::First { Run::Left } else { Run::Right };
        let (parameters, result) = shaped.signature(var);
        let mut value = self.global(program, var)?;
        for (index, ty) in (0..).zip(parameters) {
            let shape = shaped.shape(ty);
            let argument =
                self.unknown(Root::Skolem(Skolems::Context, index, shape), shape, run)?;
            value = self.apply(value, argument)?;
        }
        let visible = match sight {
            Sight::Observer => self.visible,
            Sight::Everything => self.sets.visible_to(&Vec::from_iter(shaped.module.levels.iter())),
        };
        let mut tags = Vec::new();
        // A label around the function hides its result too.
        if self.is_observable(shaped.shape_of(var), visible)? {
            self.flatten((value, shaped.shape(result)), visible, Bit::TRUE, &mut tags)?;
        }
        Ok(tags)
    }

    /// Returns the tags that the function of `call` may read in its arguments.
    pub fn argument_tags(&mut self, call: CallId) -> Limited<Vec<Bit>> {
        let (call, mut tags) = (self.unknowns.calls[call], Vec::new());
        for Argument { value, shape, visible } in self.arguments(call.position, call.spine)? {
            self.flatten((value, shape), visible, Bit::TRUE, &mut tags)?;
        }
        Ok(tags)
    }

    /// Appends the tags of `value` to `tags`. The whole has this part only where `guard` is true.
    fn flatten(
        &mut self,
        (value, shape): (ValueId, ShapeId),
        visible: LevelSet,
        guard: Bit,
        tags: &mut Vec<Bit>,
    ) -> Limited<()> {
        if !self.is_observable(shape, visible)? {
            return Ok(());
        }
        self.fuel.spend(2 * Fuel::ENTRY)?;
        descend(|| match self.setting.shapes.view(shape) {
            Shape::Unit | Shape::Key(_) | Shape::Opaque | Shape::Fun(..) => Ok(()),
            Shape::Label(_, inner) | Shape::Thunk(inner) => {
                self.flatten((value, inner), visible, guard, tags)
            }
            Shape::Pair(first, second) => {
                let halves = [self.project(value, Side::Left)?, self.project(value, Side::Right)?];
                self.flatten((halves[0], first), visible, guard, tags)?;
                self.flatten((halves[1], second), visible, guard, tags)
            }
            Shape::Sum(left, right) => {
                let (tag, summands) = self.split(value)?;
                let guards = [tag, !tag].map(|side| self.circuit.and(guard, side));
                tags.push(guards[0]);
                self.flatten((summands[0], left), visible, guards[0], tags)?;
                self.flatten((summands[1], right), visible, guards[1], tags)
            }
        })
    }
}
