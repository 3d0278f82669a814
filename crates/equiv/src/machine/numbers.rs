//! Numbers in the machine: an operator takes one step on words, and a word becomes a tuple of bits
//! only when something takes it apart.

use sealc_ir::Side;
use sealc_ir::sugar::Primitive;
use sealc_surface::numbers::Width;

use super::{Elimination, Machine, Value, ValueId};
use crate::circuit::Bit;
use crate::fuel::{Fuel, Limited};
use crate::operators::Operator;
use crate::words::{Algebra, WordId};

impl Machine<'_> {
    pub fn algebra(&mut self) -> Algebra<'_> {
        Algebra { words: &mut self.words, circuit: &mut self.circuit, fuel: &mut self.fuel }
    }

    /// Gives `operator` one more operand. `first` is the one that it already has, if any.
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        first: Option<ValueId>,
        last: ValueId,
    ) -> Limited<ValueId> {
        let word = match (operator.primitive, first) {
            (Primitive::Infix(_), None) => {
                return Ok(self.values.intern(Value::Operator(operator, Some(last))));
            }
            (Primitive::Infix(infix), Some(first)) => {
                let both = [self.word(first, operator.from)?, self.word(last, operator.from)?];
                if !infix.is_arithmetic() {
                    let holds = self.algebra().compare(infix, both)?;
                    return Ok(self.boolean(holds));
                }
                self.algebra().arithmetic(infix, both)?
            }
            (Primitive::Resize, _) => {
                let word = self.word(last, operator.from)?;
                self.algebra().resize(word, operator.to)?
            }
            (Primitive::Not, _) => unreachable!("`not` takes no word"),
        };
        Ok(self.values.intern(Value::Word(word)))
    }

    fn boolean(&mut self, tag: Bit) -> ValueId {
        let summand = |guard| if guard == Bit::FALSE { ValueId::ABSENT } else { ValueId::UNIT };
        self.values.intern(Value::Sum(tag, [tag, !tag].map(summand)))
    }

    /// Returns the word that `number` is, which has this `width`.
    fn word(&mut self, number: ValueId, width: Width) -> Limited<WordId> {
        let number = self.eliminate(number, Elimination::Read(width))?;
        Ok(self.as_word(number).expect("reading gives a word"))
    }

    fn as_word(&self, id: ValueId) -> Option<WordId> {
        if let Value::Word(word) = self.values.get(id) { Some(word) } else { None }
    }

    /// Makes a word of `tuple`, which has `width` booleans, the highest first.
    pub(super) fn read_bits(&mut self, mut tuple: ValueId, width: Width) -> Limited<ValueId> {
        let mut booleans = Vec::new();
        for _ in 1..width.bits() {
            booleans.push(self.project(tuple, Side::Left)?);
            tuple = self.project(tuple, Side::Right)?;
        }
        booleans.push(tuple);
        let tags = booleans.into_iter().rev().map(|boolean| Ok(self.split(boolean)?.0));
        let bits = Limited::<Vec<_>>::from_iter(tags)?;
        let word = self.algebra().of_bits(width, &bits)?;
        Ok(self.values.intern(Value::Word(word)))
    }

    /// Returns the tuple of the bits of `word`, the highest first.
    pub(super) fn tuple(&mut self, word: WordId) -> Limited<ValueId> {
        let bits = self.algebra().bits(word)?;
        self.fuel.spend(Fuel::ENTRY * bits.len() as u64)?;
        let lowest = self.boolean(bits[0]);
        Ok(bits[1..].iter().fold(lowest, |lower, &bit| {
            let first = self.boolean(bit);
            self.values.intern(Value::Pair([first, lower]))
        }))
    }

    /// Merges two numbers into one word, if either of them is a word.
    pub(super) fn choose_word(
        &mut self,
        condition: Bit,
        [yes, no]: [ValueId; 2],
    ) -> Limited<Option<ValueId>> {
        let Some(either) = self.as_word(yes).or(self.as_word(no)) else { return Ok(None) };
        let width = self.algebra().width(either);
        let both = [self.word(yes, width)?, self.word(no, width)?];
        let word = self.algebra().choose(condition, both)?;
        Ok(Some(self.values.intern(Value::Word(word))))
    }
}
