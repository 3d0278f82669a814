//! The gates of the operators on words. Each list of bits has the lowest first.
//!
//! These are the schoolbook circuits that the operators abbreviate. They give the same literals as
//! evaluating those circuits does, so a circuit that is written out needs no solving to be found
//! equal to its operator.

use sealc_ir::sugar::Infix;

use crate::circuit::{Bit, Circuit};
use crate::fuel::{Fuel, Limited};

/// The number of gates in a full adder.
const ADDER_GATES: u64 = 5;

/// A builder of circuits, which charges for each row of gates before it builds them.
pub(super) struct Gates<'m> {
    pub circuit: &'m mut Circuit,
    pub fuel: &'m mut Fuel,
}

impl Gates<'_> {
    fn spend(&mut self, gates_per_bit: u64, bits: &[Bit]) -> Limited<()> {
        self.fuel.spend(Fuel::ENTRY * gates_per_bit * bits.len() as u64)
    }

    /// Builds `a infix b`, for an operator whose result is a number.
    pub fn arithmetic(&mut self, infix: Infix, a: &[Bit], b: &[Bit]) -> Limited<Vec<Bit>> {
        Ok(match infix {
            Infix::Add => self.ripple(a, b, Bit::FALSE)?.0,
            Infix::Subtract => self.difference(a, b)?.0,
            Infix::Multiply => self.product(a, b)?,
            Infix::Divide => self.division(a, b)?.0,
            Infix::Remainder => self.division(a, b)?.1,
            _ => unreachable!("the other operators give booleans"),
        })
    }

    /// Builds a ripple-carry adder, and returns `a + b + carry` and the carry out.
    fn ripple(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> Limited<(Vec<Bit>, Bit)> {
        self.spend(ADDER_GATES, a)?;
        let sum = Vec::from_iter(a.iter().zip(b).map(|(&a, &b)| {
            let half = self.circuit.xor(a, b);
            let whole = self.circuit.xor(carry, half);
            let (either, both) = (self.circuit.or(a, b), self.circuit.and(a, b));
            carry = self.circuit.mux(carry, either, both);
            whole
        }));
        Ok((sum, carry))
    }

    /// Computes `a - b` as `a + ¬b + 1`. The carry out says whether `a >= b`.
    fn difference(&mut self, a: &[Bit], b: &[Bit]) -> Limited<(Vec<Bit>, Bit)> {
        self.ripple(a, &Vec::from_iter(b.iter().map(|&bit| !bit)), Bit::TRUE)
    }

    /// Multiplies by adding a shifted `a` for each 1 in `b`, the lowest first.
    fn product(&mut self, a: &[Bit], b: &[Bit]) -> Limited<Vec<Bit>> {
        let mut total = vec![Bit::FALSE; a.len()];
        for (place, &bit) in b.iter().enumerate().filter(|&(_, &bit)| bit != Bit::FALSE) {
            let row =
                self.choice(bit, &a[..a.len() - place], &vec![Bit::FALSE; a.len() - place])?;
            let (sum, _) = self.ripple(&total[place..], &row, Bit::FALSE)?;
            total[place..].copy_from_slice(&sum);
        }
        Ok(total)
    }

    /// Builds a restoring divider, and returns the quotient and the remainder. Division by zero
    /// gives a quotient of all ones, and the remainder `a`.
    fn division(&mut self, a: &[Bit], b: &[Bit]) -> Limited<(Vec<Bit>, Vec<Bit>)> {
        let (mut quotient, mut rest) = (vec![Bit::FALSE; a.len()], vec![Bit::FALSE; a.len()]);
        for (digit, &bit) in quotient.iter_mut().zip(a).rev() {
            rest.rotate_right(1);
            let overflow = std::mem::replace(&mut rest[0], bit);
            let (less, is_enough) = self.difference(&rest, b)?;
            *digit = self.circuit.or(overflow, is_enough);
            rest = self.choice(*digit, &less, &rest)?;
        }
        Ok((quotient, rest))
    }

    /// Builds `if condition then yes else no`.
    pub fn choice(&mut self, condition: Bit, yes: &[Bit], no: &[Bit]) -> Limited<Vec<Bit>> {
        self.spend(1, yes)?;
        Ok(yes.iter().zip(no).map(|(&yes, &no)| self.circuit.mux(condition, yes, no)).collect())
    }

    /// Builds the test `a > b`, which gives `if_equal` if they are equal. The highest bit that
    /// differs decides.
    pub fn exceeds(&mut self, a: &[Bit], b: &[Bit], if_equal: Bit) -> Limited<Bit> {
        self.spend(2, a)?;
        Ok(a.iter().zip(b).fold(if_equal, |so_far, (&a, &b)| {
            let differs = self.circuit.xor(a, b);
            self.circuit.mux(differs, a, so_far)
        }))
    }
}
