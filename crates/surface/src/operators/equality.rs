//! Builds structural equality, with a local function for each type that occurs in the operands.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Module, Side, Term, TermId, Type, TypeId, Var, descend};

use super::gates::{Bit, Gates};
use crate::numbers::Width;

/// Finds the first part of `ty` on which equality is not defined: anything but `unit`, a pair or a
/// sum. Qualifiers are ignored.
pub fn incomparable(module: &Module, ty: TypeId) -> Option<TypeId> {
    let (mut worklist, mut seen) = (vec![ty], FxHashSet::default());
    while let Some(part) = worklist.pop() {
        match module.types.view(module.dialect().shape(&module.types, part)) {
            Type::Unit => {}
            Type::Pair(a, b) | Type::Sum(a, b) => {
                worklist.extend([b, a].into_iter().filter(|&it| seen.insert(it)))
            }
            _ => return Some(part),
        }
    }
    None
}

/// The local function that compares each pair of types. The two differ at most in their qualifiers.
#[derive(Default)]
pub(super) struct Equality(FxHashMap<[TypeId; 2], Var>);

impl Equality {
    /// Builds the test that the variables `a` and `b` are equal. New functions go into the
    /// enclosing block.
    pub fn of(&mut self, gates: &mut Gates<'_>, [a, b]: [Var; 2]) -> TermId {
        let (module, types) = (&*gates.module, [a, b].map(|var| gates.module[var].ty));
        let shapes = types.map(|ty| module.dialect().shape(&module.types, ty));
        if let [Some(width), Some(_)] = shapes.map(|ty| Width::of(&module.types, ty)) {
            return gates.block(|gates| words(gates, [a, b], width));
        }
        match module.types.view(shapes[0]) {
            Type::Pair(..) => {
                let [first, second] = [Side::Left, Side::Right].map(|side| {
                    let parts = [a, b].map(|pair| gates.project(side, pair));
                    self.call(gates, parts)
                });
                gates.case(first, "_", |gates, side, _| match side {
                    Side::Left => second,
                    Side::Right => gates.term(Bit::ZERO),
                })
            }
            Type::Sum(..) => {
                let sum = gates.add(Term::Var(a));
                gates.case(sum, "x", |gates, side, x| {
                    let other = gates.add(Term::Var(b));
                    gates.case(other, "y", |gates, its_side, y| {
                        if side != its_side {
                            return gates.term(Bit::ZERO);
                        }
                        let parts = [x, y].map(|var| gates.add(Term::Var(var)));
                        self.call(gates, parts)
                    })
                })
            }
            _ => gates.term(Bit::ONE),
        }
    }

    /// Builds a call of the function that compares `parts`, and defines that function on first use.
    fn call(&mut self, gates: &mut Gates<'_>, parts: [TermId; 2]) -> TermId {
        let types = parts.map(|part| gates.module[part].ty);
        if types[0] == TypeId::UNIT {
            return gates.term(Bit::ONE);
        }
        if !self.0.contains_key(&types) {
            // `Gates::function` would start a block, and so hide the functions for the parts from
            // later calls.
            let params = [gates.fresh("a", types[0]), gates.fresh("b", types[1])];
            let body = descend(|| self.of(gates, params));
            let function =
                params.into_iter().rfold(body, |body, var| gates.add(Term::Lam(var, body)));
            let name = format!("equal{}", self.0.len() + 1);
            self.0.insert(types, gates.bind(&name, function));
        }
        gates.call(self.0[&types], &parts)
    }
}

/// Builds the test that two numbers are equal, bit by bit.
fn words(gates: &mut Gates<'_>, both: [Var; 2], width: Width) -> TermId {
    let ([a, b], mut so_far) = (both.map(|var| gates.unpack(var, width.bits())), Bit::ONE);
    for (place, (&a, &b)) in a.iter().rev().zip(b.iter().rev()).enumerate() {
        let next = gates.branch(so_far, |gates, side| match side {
            Side::Left => gates.branch(a, |gates, side| gates.keep_or_negate(side, b)),
            Side::Right => gates.term(Bit::ZERO),
        });
        so_far = gates.wire("same", place, next);
    }
    gates.term(so_far)
}
