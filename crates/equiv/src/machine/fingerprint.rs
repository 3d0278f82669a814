//! Reads values back as hash-consed, η-long normal forms, which leave out what is not visible.
//!
//! As in normalisation by evaluation, a function is read back by applying it to a fresh variable.
//! Values with the same normal form are related, so calls on them are the same call and need no
//! lemma. Two programs that differ only by reduction or translation thus build the same circuit.

use sealc_ir::{LevelSet, Side, descend};

use super::unknown::{Argument, SpineId};
use super::{FingerprintId, Machine, Root, SiteId, Value, ValueId};
use crate::circuit::Bit;
use crate::setting::Run;
use crate::shape::{Shape, ShapeId};
use crate::table::{Fuel, Limited};

/// One node of the normal form of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Fingerprint {
    /// A value with nothing to observe: `()`, a key, or the content of a hidden label.
    Blank,
    Pair([FingerprintId; 2]),
    Sum(Bit, [FingerprintId; 2]),
    /// A function: the de Bruijn level of its variable, and its result on that variable.
    Function(u32, FingerprintId),
    /// A choice between two values of a type variable.
    Choice(Bit, [FingerprintId; 2]),
    /// An unknown that is not η-expanded, with the list of its arguments and its run.
    Atom(SiteId, FingerprintId, Run),
}

impl Machine<'_> {
    pub fn fingerprint_at(&self, id: FingerprintId) -> Fingerprint {
        self.fingerprints.get(id)
    }

    /// Reads back the arguments in `spine` as a list of nested pairs, with the last argument
    /// outermost.
    pub(super) fn fingerprint_arguments(
        &mut self,
        site: SiteId,
        spine: SpineId,
    ) -> Limited<FingerprintId> {
        let mut list = FingerprintId::BLANK;
        for Argument { value, shape, view } in self.arguments(site, spine)? {
            let fingerprint = self.fingerprint(value, shape, view)?;
            list = self.fingerprints.intern(Fingerprint::Pair([list, fingerprint]));
        }
        Ok(list)
    }

    /// Reads back the part of `value` that the levels `visible` show.
    pub(super) fn fingerprint(
        &mut self,
        value: ValueId,
        shape: ShapeId,
        view: LevelSet,
    ) -> Limited<FingerprintId> {
        if !self.is_observable(shape, view)? {
            return Ok(FingerprintId::BLANK);
        }
        if let Some(&known) = self.fingerprinted.get(&(value, shape, view)) {
            return Ok(known);
        }
        self.fuel.spend(2 * Fuel::ENTRY)?;
        let fingerprint = descend(|| self.take_fingerprint(value, shape, view))?;
        let fingerprint = self.fingerprints.intern(fingerprint);
        self.fingerprinted.insert((value, shape, view), fingerprint);
        Ok(fingerprint)
    }

    fn take_fingerprint(
        &mut self,
        id: ValueId,
        shape: ShapeId,
        view: LevelSet,
    ) -> Limited<Fingerprint> {
        let (shapes, any) = (self.setting.shapes, ShapeId::OPAQUE);
        self.is_inexact |= shape == any;
        // At a type variable the shape says nothing, so go by the form of the value.
        let form = match (shapes.view(shape), self.values.get(id)) {
            (_, Value::Unknown(site, spine, run))
                if shape == any || shapes.facts(shape).is_large() =>
            {
                return Ok(Fingerprint::Atom(site, self.fingerprint_arguments(site, spine)?, run));
            }
            (Shape::Opaque, Value::Choice(condition, [yes, no])) => {
                let both = [self.fingerprint(yes, any, view)?, self.fingerprint(no, any, view)?];
                return Ok(Fingerprint::Choice(condition, both));
            }
            (Shape::Opaque, Value::Pair(_)) => Shape::Pair(any, any),
            (Shape::Opaque, Value::Sum(..)) => Shape::Sum(any, any),
            (Shape::Opaque, Value::Closure(_)) => Shape::Fun(any, any),
            (form, _) => form,
        };
        Ok(match form {
            Shape::Unit | Shape::Key(_) | Shape::Opaque => Fingerprint::Blank,
            Shape::Label(_, inner) | Shape::Thunk(inner) => {
                let fingerprint = self.fingerprint(id, inner, view)?;
                self.fingerprint_at(fingerprint)
            }
            Shape::Pair(a, b) => {
                let [first, second] =
                    [self.project(id, Side::Left)?, self.project(id, Side::Right)?];
                Fingerprint::Pair([
                    self.fingerprint(first, a, view)?,
                    self.fingerprint(second, b, view)?,
                ])
            }
            Shape::Sum(a, b) => {
                let (tag, [left, right]) = self.split(id)?;
                let mut summand = |guard, value, shape| match guard {
                    Bit::FALSE => Ok(FingerprintId::BLANK),
                    _ => self.fingerprint(value, shape, view),
                };
                Fingerprint::Sum(tag, [summand(tag, left, a)?, summand(!tag, right, b)?])
            }
            Shape::Fun(from, to) => {
                let depth = self.depth;
                let variable = self.unknown(Root::Bound(depth, from), from, Run::Left)?;
                self.depth += 1;
                let result = self.apply(id, variable)?;
                let fingerprint = self.fingerprint(result, to, view)?;
                self.depth = depth;
                Fingerprint::Function(depth, fingerprint)
            }
        })
    }

    /// Whether the levels `visible` can tell any two values of `shape` apart. If not, the relation
    /// is total.
    pub(super) fn is_observable(&mut self, shape: ShapeId, view: LevelSet) -> Limited<bool> {
        let parts = match self.setting.shapes.view(shape) {
            Shape::Unit | Shape::Key(_) => return Ok(false),
            Shape::Sum(..) | Shape::Opaque => return Ok(true),
            Shape::Label(level, _) if !self.sets.contains(view, level) => return Ok(false),
            Shape::Label(_, inner) | Shape::Thunk(inner) | Shape::Fun(_, inner) => {
                [inner, ShapeId::UNIT]
            }
            Shape::Pair(first, second) => [first, second],
        };
        if let Some(&known) = self.observable.get(&(shape, view)) {
            return Ok(known);
        }
        self.fuel.spend(1)?;
        let is_observable = descend(|| -> Limited<bool> {
            Ok(self.is_observable(parts[0], view)? || self.is_observable(parts[1], view)?)
        })?;
        self.observable.insert((shape, view), is_observable);
        Ok(is_observable)
    }
}
