//! Numbers as words. A word is named by its polynomial, and gets gates only when its bits are read.
//!
//! Two terms that the laws of a ring make equal are one word, and so have the same bits. The
//! polynomial only names the word. Its gates are those of the first term that computed it, because
//! an expanded polynomial can be a far larger circuit, which shares nothing with the others.

mod comparison;
mod gates;
mod polynomial;

use std::rc::Rc;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::descend;
use sealc_ir::sugar::{Infix, Primitive};
use sealc_surface::numbers::Width;
use sealc_surface::operators::compute;

use crate::circuit::{Bit, Circuit};
use crate::fuel::{Fuel, Limited};
use gates::Gates;
pub(crate) use polynomial::WordId;
use polynomial::{Atom, Polynomial};

/// The greatest size of a polynomial, for each bit of its width. A word with a larger one becomes
/// an atom, so the algebra of an operator never costs much more than the gates of an adder.
const MAX_SIZE_PER_BIT: usize = 16;

/// The greatest size of a product before like terms are collected, for each bit of its width.
const MAX_EXPANSION_PER_BIT: usize = 8 * MAX_SIZE_PER_BIT;

/// How a word is computed from two others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Arithmetic(Infix),
    /// The first operand where this literal is true, and else the second. It is never negated.
    Choice(Bit),
}

struct Word {
    polynomial: Rc<Polynomial>,
    /// The first way in which the word was computed, unless it is a constant or was made of bits.
    origin: Option<(Operation, [WordId; 2])>,
    /// The bits of the word, the lowest first, once they have been read.
    bits: Option<Rc<[Bit]>>,
}

/// The words that evaluation has met so far.
#[derive(Default)]
pub(crate) struct Words {
    all: PrimaryMap<WordId, Word>,
    by_polynomial: FxHashMap<Rc<Polynomial>, WordId>,
    /// The word for each list of bits, so that one which was taken apart is known again.
    by_bits: FxHashMap<Rc<[Bit]>, WordId>,
    results: FxHashMap<(Operation, [WordId; 2]), WordId>,
    /// The words that take the places of others as operands. See [`Algebra::assume_equal`].
    replacements: FxHashMap<WordId, WordId>,
    /// The literal of `a > b`, for each `[a, b]` that has been compared.
    greater: FxHashMap<[WordId; 2], Bit>,
    /// The literal that is true where a polynomial is zero, for each equation in normal form.
    is_zero: FxHashMap<Polynomial, Bit>,
}

/// The operations on words, with all that they need.
pub(crate) struct Algebra<'m> {
    pub words: &'m mut Words,
    pub circuit: &'m mut Circuit,
    pub fuel: &'m mut Fuel,
}

impl Algebra<'_> {
    fn gates(&mut self) -> Gates<'_> {
        Gates { circuit: self.circuit, fuel: self.fuel }
    }

    fn polynomial(&self, word: WordId) -> Rc<Polynomial> {
        self.words.all[word].polynomial.clone()
    }

    pub fn width(&self, word: WordId) -> Width {
        self.words.all[word].polynomial.width
    }

    /// Returns the values of `both`, if they are constants.
    fn values(&self, both: [WordId; 2]) -> Option<[u128; 2]> {
        let [a, b] = both.map(|word| self.words.all[word].polynomial.as_constant());
        Some([a?, b?])
    }

    pub fn constant(&mut self, width: Width, value: u128) -> Limited<WordId> {
        self.fuel.spend(Fuel::ENTRY)?;
        let polynomial = Polynomial::constant(width, value);
        let known = self.words.by_polynomial.get(&polynomial).copied();
        known.map_or_else(|| self.add(polynomial, None), Ok)
    }

    /// Returns the word with this `polynomial`, if it is a constant or has been computed before.
    fn find(&mut self, polynomial: &Polynomial) -> Limited<Option<WordId>> {
        self.fuel.spend(polynomial.size() as u64)?;
        match polynomial.as_constant() {
            Some(value) => self.constant(polynomial.width, value).map(Some),
            None => Ok(self.words.by_polynomial.get(polynomial).copied()),
        }
    }

    fn add(
        &mut self,
        polynomial: Polynomial,
        origin: Option<(Operation, [WordId; 2])>,
    ) -> Limited<WordId> {
        self.fuel.spend(2 * Fuel::ENTRY)?;
        let polynomial = Rc::new(polynomial);
        let word = self.words.all.push(Word { polynomial: polynomial.clone(), origin, bits: None });
        self.words.by_polynomial.insert(polynomial, word);
        Ok(word)
    }

    fn add_atom(
        &mut self,
        width: Width,
        origin: Option<(Operation, [WordId; 2])>,
    ) -> Limited<WordId> {
        self.add(Polynomial::atom(width, Atom::Word(self.words.all.next_key())), origin)
    }

    /// Returns the word that has these `bits`, the lowest first. There are as many as its `width`.
    pub fn of_bits(&mut self, width: Width, bits: &[Bit]) -> Limited<WordId> {
        self.fuel.spend(bits.len() as u64)?;
        if bits.iter().all(|bit| bit.is_constant()) {
            let digit = |high: u128, &bit| high << 1 | u128::from(bit == Bit::TRUE);
            return self.constant(width, bits.iter().rfold(0, digit));
        }
        if bits[1..].iter().all(|&bit| bit == Bit::FALSE) {
            let both = [self.constant(width, 1)?, self.constant(width, 0)?];
            return self.choose(bits[0], both);
        }
        if let Some(&known) = self.words.by_bits.get(bits) {
            return Ok(known);
        }
        let word = self.add_atom(width, None)?;
        self.set_bits(word, bits.into());
        Ok(word)
    }

    /// Returns the bits of `word`, the lowest first, and builds their gates if they are new.
    pub fn bits(&mut self, word: WordId) -> Limited<Rc<[Bit]>> {
        let Word { polynomial, origin, bits } = &self.words.all[word];
        let bits = match (bits, *origin) {
            (Some(known), _) => return Ok(known.clone()),
            (None, None) => {
                let value = polynomial.as_constant().expect("any other word has an origin or bits");
                self.fuel.spend(polynomial.width.bits() as u64)?;
                let digits = polynomial.width.digits(value).rev();
                digits.map(|side| side.pick([Bit::TRUE, Bit::FALSE])).collect()
            }
            (None, Some((operation, [a, b]))) => {
                let (a, b) = (descend(|| self.bits(a))?, descend(|| self.bits(b))?);
                match operation {
                    Operation::Arithmetic(infix) => self.gates().arithmetic(infix, &a, &b)?,
                    Operation::Choice(condition) => self.gates().choice(condition, &a, &b)?,
                }
            }
        };
        Ok(self.set_bits(word, bits.into()))
    }

    fn set_bits(&mut self, word: WordId, bits: Rc<[Bit]>) -> Rc<[Bit]> {
        self.words.by_bits.entry(bits.clone()).or_insert(word);
        self.words.all[word].bits.insert(bits).clone()
    }

    /// Returns `word` with its high bits cut off, or with zeros above it, so that it has `width`.
    pub fn resize(&mut self, word: WordId, width: Width) -> Limited<WordId> {
        let word = self.operand(word);
        if let Some(value) = self.polynomial(word).as_constant() {
            return self.constant(width, value);
        }
        let mut bits = self.bits(word)?.to_vec();
        bits.resize(width.bits(), Bit::FALSE);
        self.of_bits(width, &bits)
    }

    /// Returns `a infix b`, for an operator whose result is a number.
    pub fn arithmetic(&mut self, infix: Infix, both: [WordId; 2]) -> Limited<WordId> {
        self.operate(Operation::Arithmetic(infix), both.map(|word| self.operand(word)))
    }

    /// Returns `if condition then yes else no`, where `condition` is not a constant.
    pub fn choose(&mut self, condition: Bit, [yes, no]: [WordId; 2]) -> Limited<WordId> {
        let both = if condition.is_negated() { [no, yes] } else { [yes, no] };
        self.operate(Operation::Choice(condition.positive()), both.map(|word| self.operand(word)))
    }

    fn operate(&mut self, operation: Operation, both: [WordId; 2]) -> Limited<WordId> {
        let ([a, b], width) = (both, self.width(both[0]));
        let key = match operation {
            Operation::Arithmetic(infix) if let Some(values) = self.values(both) => {
                return self.constant(width, compute(Primitive::Infix(infix), &values, width));
            }
            Operation::Arithmetic(Infix::Add | Infix::Multiply) => {
                (operation, [a.min(b), a.max(b)])
            }
            _ => (operation, both),
        };
        if let Some(&known) = self.words.results.get(&key) {
            return Ok(known);
        }
        let word = match self.expand(operation, both)? {
            None => self.add_atom(width, Some((operation, both)))?,
            Some(polynomial) if let Some(known) = self.find(&polynomial)? => known,
            Some(polynomial) => match self.cancelled(both, &polynomial) {
                atoms if atoms.is_empty() => self.add(polynomial, Some((operation, both)))?,
                atoms => self.operate_without(operation, both, &atoms)?,
            },
        };
        self.words.results.insert(key, word);
        Ok(word)
    }

    /// Returns the polynomial of `operation` on two words, unless it has none or that is too large.
    fn expand(&mut self, operation: Operation, both: [WordId; 2]) -> Limited<Option<Polynomial>> {
        let [a, b] = both.map(|word| self.polynomial(word));
        self.fuel.spend(Fuel::ENTRY + (a.size() + b.size()) as u64)?;
        let polynomial = match operation {
            Operation::Arithmetic(Infix::Add) => a.plus(&b),
            Operation::Arithmetic(Infix::Subtract) => a.minus(&b),
            Operation::Arithmetic(Infix::Multiply)
                if a.size_of_expansion(&b) <= MAX_EXPANSION_PER_BIT * a.width.bits() =>
            {
                self.fuel.spend(a.size_of_expansion(&b) as u64)?;
                a.times(&b)
            }
            Operation::Arithmetic(_) => return Ok(None),
            Operation::Choice(condition) => {
                b.plus(&Polynomial::atom(a.width, Atom::Condition(condition)).times(&a.minus(&b)))
            }
        };
        Ok((polynomial.size() <= MAX_SIZE_PER_BIT * a.width.bits()).then_some(polynomial))
    }

    /// Returns the atoms that one of the words `both` has, and that their `result` does not.
    fn cancelled(&self, both: [WordId; 2], result: &Polynomial) -> FxHashSet<Atom> {
        let mut atoms =
            FxHashSet::from_iter(both.iter().flat_map(|&it| self.words.all[it].polynomial.atoms()));
        result.atoms().for_each(|atom| _ = atoms.remove(&atom));
        atoms
    }

    /// Computes `operation` on the words `both`, with zero in the place of each of `atoms`.
    ///
    /// If those atoms cancel, that gives the same result by a smaller circuit: the gates of
    /// `a + s + b - s` are those of `a + b`, and the SAT solver never hears of `s`.
    fn operate_without(
        &mut self,
        operation: Operation,
        [a, b]: [WordId; 2],
        atoms: &FxHashSet<Atom>,
    ) -> Limited<WordId> {
        if matches!(operation, Operation::Choice(it) if atoms.contains(&Atom::Condition(it))) {
            return self.with_zero_for(b, atoms);
        }
        let both = [self.with_zero_for(a, atoms)?, self.with_zero_for(b, atoms)?];
        self.operate(operation, both)
    }

    /// Returns what `word` is when each of `atoms` is zero.
    fn with_zero_for(&mut self, word: WordId, atoms: &FxHashSet<Atom>) -> Limited<WordId> {
        if let Some(known) = self.find(&self.polynomial(word).with_zero_for(atoms))? {
            return Ok(known);
        }
        let origin = self.words.all[word].origin;
        let (operation, both) = origin.expect("an atom or a constant stays itself or becomes zero");
        descend(|| self.operate_without(operation, both, atoms))
    }

    /// Assumes from now on that the two literals of each pair agree. If that makes two words equal,
    /// the one with the first literals replaces the other as an operand. The caller must give the
    /// SAT solver the same assumption.
    pub fn assume_equal(&mut self, pairs: &[[Bit; 2]]) -> Limited<()> {
        let firsts = FxHashMap::from_iter(pairs.iter().map(|&[first, second]| (second, first)));
        for (word, Word { bits, .. }) in &self.words.all {
            let Some(bits) = bits else { continue };
            self.fuel.spend(bits.len() as u64)?;
            let first = |&bit: &Bit| firsts.get(&bit).filter(|_| !bit.is_constant()).copied();
            let image = Vec::from_iter(bits.iter().map(|bit| first(bit).unwrap_or(*bit)));
            if let Some(&equal) = self.words.by_bits.get(&image[..]).filter(|_| image != bits[..]) {
                self.words.replacements.insert(word, equal);
            }
        }
        Ok(())
    }

    /// Returns the word that an operation uses when it is given `word`.
    fn operand(&self, word: WordId) -> WordId {
        self.words.replacements.get(&word).copied().unwrap_or(word)
    }
}
