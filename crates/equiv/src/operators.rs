//! The definitions that the machine takes as operators on words, and so does not unfold.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::Primitive;
use sealc_ir::{Module, Var};
use sealc_surface::numbers::Width;
use sealc_surface::operators::{declared_as, intact_among, named_as, operand_types};

/// An operator on numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Operator {
    pub primitive: Primitive,
    /// The width of each operand.
    pub from: Width,
    /// The width of the result, which is one bit for a comparison.
    pub to: Width,
}

impl Operator {
    /// Returns the operator that `var` claims to be, by its declaration or, in a core program, by
    /// its name. An operator on booleans or on other data does not count.
    pub fn claimed_by(module: &Module, var: Var) -> Option<Operator> {
        let primitive = declared_as(module, var).or_else(|| named_as(module.name(var)))?;
        let width = |ty| Width::of_shape(module, ty);
        let (operands, result) = operand_types(module, primitive, module[var].ty)?;
        let (from, to) = (width(operands[0])?, width(result)?);
        let is_on_words = match primitive {
            Primitive::Infix(infix) => {
                let result_bits = if infix.is_arithmetic() { from.bits() } else { 1 };
                from.bits() > 1 && width(operands[1]) == Some(from) && to.bits() == result_bits
            }
            Primitive::Resize => to.bits() > 1,
            Primitive::Not => false,
        };
        is_on_words.then_some(Operator { primitive, from, to })
    }

    /// Returns the declarations of `module` whose claims hold: each body is the standard circuit.
    pub fn all(module: &Module) -> FxHashMap<Var, Operator> {
        let claim = |var| Operator::claimed_by(module, var);
        let intact = intact_among(module, |var| Some(claim(var)?.primitive));
        intact.into_keys().filter_map(|var| Some((var, claim(var)?))).collect()
    }
}
