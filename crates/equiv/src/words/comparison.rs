//! Comparisons of words. All the ways to write one comparison give one literal.

use sealc_ir::sugar::{Infix, Primitive};
use sealc_surface::operators::compute;

use super::polynomial::Equation;
use super::{Algebra, WordId};
use crate::circuit::Bit;
use crate::fuel::{Fuel, Limited};

impl Algebra<'_> {
    /// Returns the literal of `a infix b`, for an operator that compares numbers.
    pub fn compare(&mut self, infix: Infix, both: [WordId; 2]) -> Limited<Bit> {
        self.fuel.spend(Fuel::ENTRY)?;
        let both @ [a, b] = both.map(|word| self.operand(word));
        if let Some(values) = self.values(both) {
            let holds = compute(Primitive::Infix(infix), &values, self.width(a)) == 1;
            return Ok(Bit::FALSE.negated_if(holds));
        }
        match infix {
            Infix::Equal => self.equal(both),
            Infix::NotEqual => Ok(!self.equal(both)?),
            Infix::Greater => self.exceeds([a, b], Bit::FALSE),
            Infix::AtLeast => self.exceeds([a, b], Bit::TRUE),
            Infix::Less => self.exceeds([b, a], Bit::FALSE),
            Infix::AtMost => self.exceeds([b, a], Bit::TRUE),
            _ => unreachable!("the other operators compare nothing"),
        }
    }

    /// Returns the literal of `a > b`, or of `a >= b` if `if_equal` is true.
    fn exceeds(&mut self, [a, b]: [WordId; 2], if_equal: Bit) -> Limited<Bit> {
        if a == b {
            return Ok(if_equal);
        }
        // `a >= b` is the negation of `b > a`.
        let is_negated = if_equal == Bit::TRUE;
        let strict = if is_negated { [b, a] } else { [a, b] };
        if let Some(known) = self.words.greater.get(&strict) {
            return Ok(known.negated_if(is_negated));
        }
        let (a, b) = (self.bits(a)?, self.bits(b)?);
        let exceeds = self.gates().exceeds(&a, &b, if_equal)?;
        self.words.greater.insert(strict, exceeds.negated_if(is_negated));
        Ok(exceeds)
    }

    /// Returns the literal of `a == b`, which is named by the normal form of `a - b = 0`.
    fn equal(&mut self, [a, b]: [WordId; 2]) -> Limited<Bit> {
        let difference = self.polynomial(a).minus(&self.polynomial(b));
        self.fuel.spend((self.polynomial(a).size() + self.polynomial(b).size()) as u64)?;
        let equation = match difference.equation() {
            Equation::Decided(holds) => return Ok(Bit::FALSE.negated_if(holds)),
            Equation::Open(equation) => equation,
        };
        if let Some(&known) = self.words.is_zero.get(&equation) {
            return Ok(known);
        }
        let atoms = self.cancelled([a, b], &difference);
        let (a, b) = (self.with_zero_for(a, &atoms)?, self.with_zero_for(b, &atoms)?);
        let (a, b) = (self.bits(a)?, self.bits(b)?);
        let equal = !self.circuit.unequal(&a, &b, self.fuel)?;
        self.words.is_zero.insert(equation, equal);
        Ok(equal)
    }
}
