//! Operators as primitives.
//!
//! An operator is unfolded once its operands are constants, and is stuck until then. So a normal
//! form shows `x + 1`, and not the circuit of an adder.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::Primitive;
use sealc_ir::{Module, Term, TermId, Var};
use sealc_surface::operators::{application, intact, is_constant, is_redeclared};

/// The operators of a program, each with its body.
#[derive(Default)]
pub(crate) struct Operators(FxHashMap<Var, (Primitive, TermId)>);

/// An operator that is applied to a constant for each of its operands.
pub(crate) struct Saturated {
    pub primitive: Primitive,
    pub body: TermId,
    pub operands: Vec<TermId>,
}

impl Operators {
    pub fn of(module: &Module) -> Operators {
        let mut intact = intact(module);
        // If the program redeclares a name such as `not`, a result cannot use it,
        // so that operator unfolds.
        for primitive in [Primitive::Not, Primitive::Resize] {
            if intact.values().any(|&it| it == primitive) && is_redeclared(module, primitive) {
                intact.retain(|_, it| *it != primitive);
            }
        }
        let definitions = module.definitions().take_while(|_| !intact.is_empty());
        Operators(
            definitions.filter_map(|(var, body)| Some((var, (*intact.get(&var)?, body)))).collect(),
        )
    }

    pub fn contains(&self, var: Var) -> bool {
        self.0.contains_key(&var)
    }

    /// Returns the operator and the operands of the term `id`,
    /// if it applies an operator to constants.
    #[inline]
    pub fn saturated(&self, module: &Module, id: TermId) -> Option<Saturated> {
        if self.0.is_empty() {
            return None;
        }
        let (var, operands) = application(module, id, 1).or_else(|| application(module, id, 2))?;
        let &(primitive, body) = self.0.get(&var).filter(|(it, _)| it.arity() == operands.len())?;
        operands.iter().all(|&it| is_constant(module, it)).then_some(Saturated {
            primitive,
            body,
            operands,
        })
    }
}

impl Saturated {
    /// Adds to `module` the application of the operator's body to the operands.
    pub fn call(&self, module: &mut Module) -> TermId {
        let span = module[self.operands[0]].span;
        self.operands
            .iter()
            .fold(self.body, |function, &it| module.add(Term::App(function, it), span))
    }
}
