//! Fingerprints: values with the same one are equal, so a call on either is the same call.
//!
//! That of a function is that of its result on a generic argument, as in normalisation by
//! evaluation. Two programs that differ only by reduction or translation thus build one circuit.

use cranelift_entity::entity_impl;
use sealc_ir::{LevelSet, Side, descend};

use super::{Machine, Root, SiteId, Value, ValueId};
use crate::circuit::Bit;
use crate::shape::{Shape, ShapeId};
use crate::table::{Fuel, Limited};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PrintId(u32);
entity_impl!(PrintId);

impl PrintId {
    pub const BLANK: PrintId = PrintId(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Print {
    /// Nothing to see.
    Blank,
    Pair([PrintId; 2]),
    Sum(Bit, [PrintId; 2]),
    /// The result on the generic argument of this depth.
    Function(u32, PrintId),
    /// A choice between two values of a type variable.
    Choice(Bit, [PrintId; 2]),
    /// An unknown that is not spelled out, with the key of its arguments and its run.
    Atom(SiteId, PrintId, Side),
}

impl Machine<'_> {
    pub fn print(&self, id: PrintId) -> Print {
        self.prints.get(id)
    }

    /// The fingerprint of what `view` shows of `value`.
    pub(super) fn fingerprint(
        &mut self,
        value: ValueId,
        shape: ShapeId,
        view: LevelSet,
    ) -> Limited<PrintId> {
        if !self.is_telling(shape, view)? {
            return Ok(PrintId::BLANK);
        }
        if let Some(&known) = self.printed.get(&(value, shape, view)) {
            return Ok(known);
        }
        self.fuel.spend(2 * Fuel::ENTRY)?;
        let print = descend(|| self.take_print(value, shape, view))?;
        let print = self.prints.intern(print);
        self.printed.insert((value, shape, view), print);
        Ok(print)
    }

    fn take_print(&mut self, id: ValueId, shape: ShapeId, view: LevelSet) -> Limited<Print> {
        let (shapes, any) = (self.world.shapes, ShapeId::OPAQUE);
        self.is_inexact |= shape == any;
        // A value of a type variable tells its own shape.
        let form = match (shapes.view(shape), self.values.get(id)) {
            (_, Value::Unknown(site, spine, run))
                if shape == any || shapes.facts(shape).is_large() =>
            {
                return Ok(Print::Atom(site, self.key(site, spine)?, run));
            }
            (Shape::Opaque, Value::Choice(condition, [yes, no])) => {
                let both = [self.fingerprint(yes, any, view)?, self.fingerprint(no, any, view)?];
                return Ok(Print::Choice(condition, both));
            }
            (Shape::Opaque, Value::Pair(_)) => Shape::Pair(any, any),
            (Shape::Opaque, Value::Sum(..)) => Shape::Sum(any, any),
            (Shape::Opaque, Value::Closure(_)) => Shape::Fun(any, any),
            (form, _) => form,
        };
        Ok(match form {
            Shape::Unit | Shape::Key(_) | Shape::Opaque => Print::Blank,
            Shape::Label(_, inner) | Shape::Thunk(inner) => {
                let print = self.fingerprint(id, inner, view)?;
                self.print(print)
            }
            Shape::Pair(a, b) => {
                let [first, second] =
                    [self.project(id, Side::Left)?, self.project(id, Side::Right)?];
                Print::Pair([self.fingerprint(first, a, view)?, self.fingerprint(second, b, view)?])
            }
            Shape::Sum(a, b) => {
                let (tag, [left, right]) = self.split(id)?;
                let mut summand = |guard, value, shape| match guard {
                    Bit::FALSE => Ok(PrintId::BLANK),
                    _ => self.fingerprint(value, shape, view),
                };
                Print::Sum(tag, [summand(tag, left, a)?, summand(!tag, right, b)?])
            }
            Shape::Fun(from, to) => {
                let depth = self.depth;
                let generic = self.unknown(Root::Generic(depth, from), from, Side::Left)?;
                self.depth += 1;
                let result = self.apply(id, generic)?;
                let print = self.fingerprint(result, to, view)?;
                self.depth = depth;
                Print::Function(depth, print)
            }
        })
    }

    /// Whether two values of `shape` can look different in `view`.
    pub(super) fn is_telling(&mut self, shape: ShapeId, view: LevelSet) -> Limited<bool> {
        let parts = match self.world.shapes.view(shape) {
            Shape::Unit | Shape::Key(_) => return Ok(false),
            Shape::Sum(..) | Shape::Opaque => return Ok(true),
            Shape::Label(level, _) if !self.sets.contains(view, level) => return Ok(false),
            Shape::Label(_, inner) | Shape::Thunk(inner) | Shape::Fun(_, inner) => {
                [inner, ShapeId::UNIT]
            }
            Shape::Pair(first, second) => [first, second],
        };
        if let Some(&known) = self.telling.get(&(shape, view)) {
            return Ok(known);
        }
        self.fuel.spend(1)?;
        let is_telling = descend(|| -> Limited<bool> {
            Ok(self.is_telling(parts[0], view)? || self.is_telling(parts[1], view)?)
        })?;
        self.telling.insert((shape, view), is_telling);
        Ok(is_telling)
    }
}
