//! Operators as primitives.
//!
//! An operator computes once its operands are constants, and is stuck until then. So a normal form
//! shows `x + 1`, and not the circuit of an adder.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::Primitive;
use sealc_ir::{Module, Term, TermId, Var};
use sealc_surface::numbers::Width;
use sealc_surface::operators::{compute, intact, is_constant, is_redeclared, operand_types};

use crate::value::Value;
use crate::words::Number;

/// The operators of a program that evaluation may apply in one step.
#[derive(Clone, Debug, Default)]
pub struct Operators(FxHashMap<Var, Operator>);

/// An operator at one type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub primitive: Primitive,
    /// The width of the result. A boolean has one bit.
    pub width: Width,
    /// The operator's circuit, as a function of the operands.
    pub body: TermId,
}

impl Operator {
    /// Returns the result on these `operands`.
    pub fn apply(self, operands: [u128; 2]) -> Number {
        let bits = compute(self.primitive, &operands, self.width);
        Number { bits, width: self.width.bits() as u8, origin: self.body }
    }

    /// Returns the bits of the result on these `operands`, if it fits in one word.
    #[inline]
    pub fn apply_to_words(self, operands: [u64; 2]) -> Option<u64> {
        let fits = self.width.bits() <= u64::BITS as usize;
        fits.then(|| compute(self.primitive, &operands.map(u128::from), self.width) as u64)
    }

    /// Returns the result of one word that has these `bits`.
    #[inline]
    pub fn word(self, bits: u64) -> Value {
        Value::Word { width: self.width.bits() as u8, origin: self.body, bits }
    }
}

impl Operators {
    /// Finds the operators of `module`. That compares each body with its standard circuit, which
    /// can take longer than a short evaluation does.
    pub fn of(module: &Module) -> Operators {
        let mut intact = intact(module);
        // If the program redeclares a name such as `not`, a result cannot use it,
        // so that operator unfolds.
        for primitive in [Primitive::Not, Primitive::Resize] {
            if intact.values().any(|&it| it == primitive) && is_redeclared(module, primitive) {
                intact.retain(|_, it| *it != primitive);
            }
        }
        let operator = |(var, body)| {
            let primitive = *intact.get(&var)?;
            let (_, result) = operand_types(module, primitive, module[var].ty)?;
            let width = Width::of_shape(module, result)?;
            Some((var, Operator { primitive, width, body }))
        };
        let definitions = module.definitions().take_while(|_| !intact.is_empty());
        Operators(definitions.filter_map(operator).collect())
    }

    pub(crate) fn contains(&self, var: Var) -> bool {
        self.0.contains_key(&var)
    }

    /// If the term `function` is an operator that lacks only its last operand, returns that
    /// operator, and its first operand if it has two.
    #[inline]
    pub(crate) fn awaiting(
        &self,
        module: &Module,
        function: TermId,
    ) -> Option<(Operator, Option<TermId>)> {
        if self.0.is_empty() {
            return None;
        }
        let (head, first, arity) = match module[function].term {
            Term::App(head, first) => (head, Some(first), 2),
            _ => (function, None, 1),
        };
        let Term::Var(var) = module[head].term else { return None };
        Some((*self.0.get(&var).filter(|it| it.primitive.arity() == arity)?, first))
    }

    /// Returns the operator of the term `id`, if it applies one to constants.
    pub(crate) fn saturated(&self, module: &Module, id: TermId) -> Option<Operator> {
        let Term::App(function, last) = module[id].term else { return None };
        let (operator, first) = self.awaiting(module, function)?;
        first.into_iter().chain([last]).all(|it| is_constant(module, it)).then_some(operator)
    }
}
