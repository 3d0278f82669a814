//! Reads values back as hash-consed, η-long normal forms, which leave out what is not visible.
//!
//! As in normalisation by evaluation, a function is read back by applying it to a fresh variable.
//! Values with the same normal form are related, so calls on them are the same call and need no
//! lemma. Two programs that differ only by reduction or translation thus build the same circuit.

use sealc_ir::{LevelSet, Side, descend};

use super::unknown::{Argument, SpineId};
use super::{Machine, NormalFormId, PositionId, Root, Value, ValueId};
use crate::circuit::Bit;
use crate::fuel::{Fuel, Limited};
use crate::setting::Run;
use crate::shape::{Shape, ShapeId};

/// One node of the normal form of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum NormalForm {
    /// A value with nothing to observe: `()`, a key, or the content of a hidden label.
    Trivial,
    Pair([NormalFormId; 2]),
    Sum(Bit, [NormalFormId; 2]),
    /// A function: the de Bruijn level of its variable, and its result on that variable.
    Function(u32, NormalFormId),
    /// A choice between two values of a type variable.
    Choice(Bit, [NormalFormId; 2]),
    /// An unknown that is not η-expanded, with the list of its arguments and its run.
    Neutral(PositionId, NormalFormId, Run),
}

impl Machine<'_> {
    pub fn normal_form_at(&self, id: NormalFormId) -> NormalForm {
        self.normal_forms.get(id)
    }

    /// Reads back the arguments in `spine` as a list of nested pairs,
    /// with the last argument outermost.
    pub(super) fn quote_arguments(
        &mut self,
        position: PositionId,
        spine: SpineId,
    ) -> Limited<NormalFormId> {
        let mut list = NormalFormId::TRIVIAL;
        for Argument { value, shape, visible } in self.arguments(position, spine)? {
            let normal_form = self.quote(value, shape, visible)?;
            list = self.normal_forms.intern(NormalForm::Pair([list, normal_form]));
        }
        Ok(list)
    }

    /// Reads back the part of `value` that the levels `visible` show.
    pub(super) fn quote(
        &mut self,
        value: ValueId,
        shape: ShapeId,
        visible: LevelSet,
    ) -> Limited<NormalFormId> {
        if !self.is_observable(shape, visible)? {
            return Ok(NormalFormId::TRIVIAL);
        }
        if let Some(&known) = self.quoted.get(&(value, shape, visible)) {
            return Ok(known);
        }
        self.fuel.spend(2 * Fuel::ENTRY)?;
        let normal_form = descend(|| self.quote_uncached(value, shape, visible))?;
        let normal_form = self.normal_forms.intern(normal_form);
        self.quoted.insert((value, shape, visible), normal_form);
        Ok(normal_form)
    }

    fn quote_uncached(
        &mut self,
        id: ValueId,
        shape: ShapeId,
        visible: LevelSet,
    ) -> Limited<NormalForm> {
        let (shapes, any) = (self.setting.shapes, ShapeId::OPAQUE);
        self.is_inexact |= shape == any;
        // At a type variable the shape says nothing, so go by the form of the value.
        let form = match (shapes.view(shape), self.values.get(id)) {
            (Shape::Opaque, Value::Word(word)) => {
                let tuple = self.tuple(word)?;
                return self.quote_uncached(tuple, shape, visible);
            }
            (_, Value::Unknown(position, spine, run))
                if shape == any || shapes.facts(shape).is_large() =>
            {
                return Ok(NormalForm::Neutral(
                    position,
                    self.quote_arguments(position, spine)?,
                    run,
                ));
            }
            (Shape::Opaque, Value::Choice(condition, [yes, no])) => {
                let both = [self.quote(yes, any, visible)?, self.quote(no, any, visible)?];
                return Ok(NormalForm::Choice(condition, both));
            }
            (Shape::Opaque, Value::Pair(_)) => Shape::Pair(any, any),
            (Shape::Opaque, Value::Sum(..)) => Shape::Sum(any, any),
            (Shape::Opaque, Value::Closure(_) | Value::Operator(..)) => Shape::Fun(any, any),
            (form, _) => form,
        };
        Ok(match form {
            Shape::Unit | Shape::Key(_) | Shape::Opaque => NormalForm::Trivial,
            Shape::Label(_, inner) | Shape::Thunk(inner) => {
                let normal_form = self.quote(id, inner, visible)?;
                self.normal_form_at(normal_form)
            }
            Shape::Pair(a, b) => {
                let [first, second] =
                    [self.project(id, Side::Left)?, self.project(id, Side::Right)?];
                NormalForm::Pair([self.quote(first, a, visible)?, self.quote(second, b, visible)?])
            }
            Shape::Sum(a, b) => {
                let (tag, [left, right]) = self.split(id)?;
                let mut summand = |guard, value, shape| match guard {
                    Bit::FALSE => Ok(NormalFormId::TRIVIAL),
                    _ => self.quote(value, shape, visible),
                };
                NormalForm::Sum(tag, [summand(tag, left, a)?, summand(!tag, right, b)?])
            }
            Shape::Fun(from, to) => {
                let depth = self.depth;
                let variable = self.unknown(Root::Bound(depth, from), from, Run::Left)?;
                self.depth += 1;
                let result = self.apply(id, variable)?;
                let normal_form = self.quote(result, to, visible)?;
                self.depth = depth;
                NormalForm::Function(depth, normal_form)
            }
        })
    }

    /// Whether the levels `visible` can tell any two values of `shape` apart. If not, the relation
    /// is total.
    pub(super) fn is_observable(&mut self, shape: ShapeId, visible: LevelSet) -> Limited<bool> {
        let parts = match self.setting.shapes.view(shape) {
            Shape::Unit | Shape::Key(_) => return Ok(false),
            Shape::Sum(..) | Shape::Opaque => return Ok(true),
            Shape::Label(level, _) if !self.sets.contains(visible, level) => return Ok(false),
            Shape::Label(_, inner) | Shape::Thunk(inner) | Shape::Fun(_, inner) => {
                [inner, ShapeId::UNIT]
            }
            Shape::Pair(first, second) => [first, second],
        };
        if let Some(&known) = self.observable.get(&(shape, visible)) {
            return Ok(known);
        }
        self.fuel.spend(1)?;
        let is_observable = descend(|| -> Limited<bool> {
            Ok(self.is_observable(parts[0], visible)? || self.is_observable(parts[1], visible)?)
        })?;
        self.observable.insert((shape, visible), is_observable);
        Ok(is_observable)
    }
}
