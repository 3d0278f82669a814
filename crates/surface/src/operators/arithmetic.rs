//! The schoolbook circuits. Each has a size linear in the width: where one needs a row for every
//! bit, the row is a local function.

use sealc_ir::{Side, Term, TermId};

use super::gates::{Bit, Gates, Word};

impl Gates<'_> {
    /// Builds the carry out of a full adder. It is symmetric in `a` and `b`, so `x + y` and `y + x`
    /// are the same circuit.
    fn majority(&mut self, a: Bit, b: Bit, carry: Bit) -> TermId {
        self.branch(carry, |this, side| this.choose(a, side.pick([[Bit::ONE, b], [b, Bit::ZERO]])))
    }

    /// Builds a ripple-carry adder, and returns `a + b + carry` and the carry out.
    fn ripple(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Word, Bit) {
        let mut sum = Word::new();
        for (place, (&a, &b)) in a.iter().rev().zip(b.iter().rev()).enumerate() {
            let half = self.differ(a, b);
            let half = self.wire("half", place, half);
            let whole = self.differ(carry, half);
            sum.push(self.wire("sum", place, whole));
            let next = self.majority(a, b, carry);
            carry = self.wire("carry", place + 1, next);
        }
        sum.reverse();
        (sum, carry)
    }

    /// Builds a word of `bits` wires. `gate` builds the term for each index, highest bit first.
    fn gates(
        &mut self,
        stem: &str,
        bits: usize,
        gate: impl Fn(&mut Self, usize) -> TermId,
    ) -> Word {
        let wire = |index| {
            let value = gate(self, index);
            self.wire(stem, bits - 1 - index, value)
        };
        (0..bits).map(wire).collect()
    }

    fn complement(&mut self, word: &[Bit]) -> Word {
        self.gates("not", word.len(), |this, index| this.keep_or_negate(Side::Right, word[index]))
    }

    pub fn sum(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        self.ripple(a, b, Bit::ZERO).0
    }

    /// Computes `a - b` as `a + ¬b + 1`. The carry out says whether `a >= b`.
    pub fn difference(&mut self, a: &[Bit], b: &[Bit]) -> (Word, Bit) {
        let complement = self.complement(b);
        self.ripple(a, &complement, Bit::ONE)
    }

    /// Builds the test `a > b`, which gives `if_equal` if they are equal. The highest bit that
    /// differs decides.
    pub fn exceeds(&mut self, a: &[Bit], b: &[Bit], if_equal: Bit) -> TermId {
        let mut so_far = if_equal;
        for (place, (&a, &b)) in a.iter().rev().zip(b.iter().rev()).enumerate() {
            // `so_far` is used only once, since Coq unfolds a `let` at each use.
            let differs = self.differ(a, b);
            let differs = self.wire("differs", place, differs);
            let next = self.choose(differs, [a, so_far]);
            so_far = self.wire("above", place, next);
        }
        self.term(so_far)
    }

    /// Multiplies by adding a shifted `a` for each 1 in `b`, the lowest first. In this order, a
    /// product with a constant on either side simplifies to a narrow circuit.
    pub fn product(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let bits = a.len();
        let (word, bit) = (self.word_type(bits), self.bit);
        let row = self.function(
            [("total", word), ("addend", word), ("bit", bit)],
            |this, [total, addend, bit]| {
                let [total, addend] = [total, addend].map(|var| this.unpack(var, bits));
                let masked = this.gates("row", bits, |this, index| {
                    this.choose(Bit::Wire(bit), [addend[index], Bit::ZERO])
                });
                let (total, doubled) =
                    (this.sum(&total, &masked), [&addend[1..], &[Bit::ZERO]].concat());
                let both = Term::Pair(this.tuple(&total), this.tuple(&doubled));
                this.add(both)
            },
        );
        let row = self.bind("row", row);
        let mut state = [self.tuple(&vec![Bit::ZERO; bits]), self.tuple(a)];
        for &bit in b.iter().rev() {
            let bit = self.term(bit);
            let next = self.call(row, &[state[0], state[1], bit]);
            let next = self.bind("state", next);
            state = [Side::Left, Side::Right].map(|side| self.project(side, next));
        }
        let total = self.bind("total", state[0]);
        self.unpack(total, bits)
    }

    /// Builds a restoring divider, and returns the quotient and the remainder. Division by zero
    /// gives a quotient of all ones, and the remainder `a`.
    pub fn division(&mut self, a: &[Bit], b: &[Bit]) -> [Word; 2] {
        let bits = a.len();
        let (word, bit) = (self.word_type(bits), self.bit);
        let row = self.function([("rest", word), ("bit", bit)], |this, [rest, bit]| {
            let rest = this.unpack(rest, bits);
            let doubled = [&rest[1..], &[Bit::Wire(bit)]].concat();
            let (less, is_enough) = this.difference(&doubled, b);
            let fits = this.choose(rest[0], [Bit::ONE, is_enough]);
            let fits = Bit::Wire(this.bind("fits", fits));
            let rest = this.gates("left", bits, |this, index| {
                this.choose(fits, [less[index], doubled[index]])
            });
            let both = Term::Pair(this.term(fits), this.tuple(&rest));
            this.add(both)
        });
        let row = self.bind("row", row);
        let (mut quotient, mut rest) = (Word::new(), self.tuple(&vec![Bit::ZERO; bits]));
        for (index, &bit) in a.iter().enumerate() {
            let bit = self.term(bit);
            let next = self.call(row, &[rest, bit]);
            let next = self.bind("state", next);
            let digit = self.project(Side::Left, next);
            quotient.push(self.wire("quotient", bits - 1 - index, digit));
            rest = self.project(Side::Right, next);
        }
        let rest = self.bind("rest", rest);
        [quotient, self.unpack(rest, bits)]
    }
}
