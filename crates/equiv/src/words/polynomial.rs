//! Polynomials modulo 2ⁿ, in a normal form that the laws of a commutative ring leave unchanged.
//!
//! Equal polynomials are equal numbers, whatever their atoms stand for. The converse fails:
//! `x * x + x` is always even, so 2ⁿ⁻¹ times it is zero, although that polynomial is not.

use std::rc::Rc;

use cranelift_entity::entity_impl;
use rustc_hash::FxHashSet;
use sealc_surface::numbers::Width;

use crate::circuit::Bit;

/// A number that depends on the unknowns, or a constant. Words with one polynomial have one id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct WordId(u32);
entity_impl!(WordId);

/// A variable of a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Atom {
    /// A word that the algebra does not look into, such as an input or a quotient.
    Word(WordId),
    /// The number 1 where this literal is true, and 0 elsewhere. So it is its own square.
    Condition(Bit),
}

/// A product of atoms, in ascending order. An atom is repeated to raise it to a power.
type Monomial = Rc<[Atom]>;

/// A sum of monomials, in ascending order, each with a coefficient that is not zero. The two
/// operands of an operation must have the same width.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Polynomial {
    pub width: Width,
    terms: Box<[(Monomial, u128)]>,
}

/// What the algebra knows of the equation `p = 0`.
#[derive(Debug, PartialEq)]
pub(super) enum Equation {
    /// The equation always holds, or never does.
    Decided(bool),
    /// The equation holds exactly where this polynomial is zero. All odd multiples of `p` give the
    /// same polynomial.
    Open(Polynomial),
}

impl Polynomial {
    /// Adds up `terms`, which may be in any order and may repeat a monomial.
    fn of(width: Width, terms: impl IntoIterator<Item = (Monomial, u128)>) -> Polynomial {
        let mut terms = Vec::from_iter(terms);
        terms.sort_by(|(a, _), (b, _)| a.cmp(b));
        let sums = terms.chunk_by(|(a, _), (b, _)| a == b).filter_map(|alike| {
            let sum = alike.iter().fold(0, |sum, term| term.1.wrapping_add(sum)) & width.largest();
            (sum != 0).then(|| (alike[0].0.clone(), sum))
        });
        Polynomial { width, terms: sums.collect() }
    }

    pub fn constant(width: Width, value: u128) -> Polynomial {
        Polynomial::of(width, [(Monomial::default(), value)])
    }

    pub fn atom(width: Width, atom: Atom) -> Polynomial {
        Polynomial::of(width, [(Monomial::from([atom]), 1)])
    }

    /// Returns the value of this polynomial, if it has no atom.
    pub fn as_constant(&self) -> Option<u128> {
        match &*self.terms {
            [] => Some(0),
            [(monomial, value)] if monomial.is_empty() => Some(*value),
            _ => None,
        }
    }

    /// Returns how many coefficients and atoms it takes to write this polynomial out.
    pub fn size(&self) -> usize {
        self.terms.iter().map(|(monomial, _)| 1 + monomial.len()).sum()
    }

    /// Returns every occurrence of an atom.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.terms.iter().flat_map(|(monomial, _)| monomial.iter().copied())
    }

    fn scaled(&self, factor: u128) -> impl Iterator<Item = (Monomial, u128)> {
        self.terms.iter().map(move |(monomial, it)| (monomial.clone(), it.wrapping_mul(factor)))
    }

    pub fn plus(&self, other: &Polynomial) -> Polynomial {
        Polynomial::of(self.width, self.scaled(1).chain(other.scaled(1)))
    }

    pub fn minus(&self, other: &Polynomial) -> Polynomial {
        Polynomial::of(self.width, self.scaled(1).chain(other.scaled(self.width.largest())))
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        let products = self.terms.iter().flat_map(|(ours, factor)| {
            other.scaled(*factor).map(|(theirs, coefficient)| {
                let mut atoms = [&ours[..], &theirs[..]].concat();
                atoms.sort_unstable();
                atoms.dedup_by(|a, b| a == b && matches!(a, Atom::Condition(_)));
                (atoms.into(), coefficient)
            })
        });
        Polynomial::of(self.width, products)
    }

    /// Returns a bound on the size of the product with `other`, before like terms are collected.
    pub fn size_of_expansion(&self, other: &Polynomial) -> usize {
        self.terms.len() * other.size() + other.terms.len() * self.size()
    }

    /// Returns this polynomial with zero in the place of each of `atoms`.
    pub fn with_zero_for(&self, atoms: &FxHashSet<Atom>) -> Polynomial {
        let kept = self.terms.iter().filter(|(it, _)| !it.iter().any(|atom| atoms.contains(atom)));
        Polynomial { width: self.width, terms: kept.cloned().collect() }
    }

    /// Normalises the equation that this polynomial is zero. An odd number has an inverse, so the
    /// first coefficient with the fewest factors of two, the *pivot*, can be made a power of two.
    /// Scaling by an odd number does not change which term is the pivot.
    pub fn equation(&self) -> Equation {
        let twos = |coefficient: &u128| coefficient.trailing_zeros();
        let (constant, others) =
            self.terms.split_at(self.terms.partition_point(|(monomial, _)| monomial.is_empty()));
        let Some(pivot) = others.iter().map(|term| term.1).min_by_key(twos) else {
            return Equation::Decided(constant.is_empty());
        };
        // A power of two that divides all the other terms must divide the constant too.
        if constant.iter().any(|(_, value)| twos(value) < twos(&pivot)) {
            return Equation::Decided(false);
        }
        Equation::Open(Polynomial::of(self.width, self.scaled(inverse(pivot >> twos(&pivot)))))
    }
}

/// Returns the inverse of `odd` modulo 2¹²⁸, by Newton's iteration. An odd number is its own inverse
/// modulo 2³, and each round doubles the number of right bits.
fn inverse(odd: u128) -> u128 {
    (0..6).fold(odd, |guess, _| guess.wrapping_mul(2u128.wrapping_sub(odd.wrapping_mul(guess))))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn variables(width: Width) -> [Polynomial; 2] {
        [0, 1].map(|id| Polynomial::atom(width, Atom::Word(WordId::from_u32(id))))
    }

    #[test]
    fn coefficients_wrap_at_the_width() {
        for width in ["u1", "u7", "u64", "u128"].map(|name| Width::named(name).unwrap()) {
            let ([x, y], half) = (variables(width), width.largest() / 2 + 1);
            let high = x.times(&Polynomial::constant(width, half));
            assert_eq!(high.as_constant(), None);
            assert_eq!(high.plus(&high).as_constant(), Some(0));
            assert_eq!(x.plus(&y).times(&x.minus(&y)), x.times(&x).minus(&y.times(&y)));
        }
    }

    #[test]
    fn an_equation_is_divided_by_odd_numbers_only() {
        let width = Width::WIDEST;
        let ([x, y], number) = (variables(width), |value| Polynomial::constant(width, value));
        let times = |factor| x.minus(&y).times(&number(factor));
        assert_eq!(times(1).equation(), times(0x9E37_79B9_7F4A_7C15).equation());
        assert_eq!(times(4).equation(), times(u128::MAX - 11).equation());
        assert_ne!(times(1).equation(), times(2).equation());
        assert_eq!(times(6).plus(&number(7)).equation(), Equation::Decided(false));
        assert!(matches!(times(6).plus(&number(10)).equation(), Equation::Open(_)));
    }
}
