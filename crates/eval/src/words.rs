//! Known numbers as machine words, and as the tuples of booleans that they stand for.

use sealc_ir::{Module, Side, Term, TermId, TypeId};

use crate::heap::Heap;
use crate::value::Value;

/// The most bits in a [`Value::Word`].
const WORD_BITS: u8 = u64::BITS as u8;

/// A known tuple of booleans, with the first as its highest bit. `true` is 1.
#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub bits: u128,
    pub width: u8,
    /// The literal that the number was read from, or the body of the operator that computed it.
    pub origin: TermId,
}

impl Heap {
    /// Returns the value that holds `number`.
    #[inline]
    pub fn pack(&mut self, Number { bits, width, origin }: Number) -> Value {
        let word = |width, bits| Value::Word { width, origin, bits: bits as u64 };
        if width <= WORD_BITS {
            return word(width, bits);
        }
        let halves = [word(width - WORD_BITS, bits >> WORD_BITS), word(WORD_BITS, bits)];
        Value::DoubleWord { width, origin, halves: halves.map(|half| self.thunk(half)) }
    }

    /// Returns the number that `value` holds, if it is a word.
    #[inline]
    pub fn number(&self, value: &Value) -> Option<Number> {
        match *value {
            Value::Word { width, origin, bits } => {
                Some(Number { bits: bits.into(), width, origin })
            }
            Value::DoubleWord { width, origin, halves } => {
                match halves.map(|half| self[half].content) {
                    [Value::Word { bits: high, .. }, Value::Word { bits: low, .. }] => {
                        let bits = u128::from(high) << WORD_BITS | u128::from(low);
                        Some(Number { bits, width, origin })
                    }
                    _ => unreachable!("each half is a word"),
                }
            }
            _ => None,
        }
    }

    /// Takes a word apart, into a boolean or into the pair of its highest bit and the rest. Any
    /// other value is returned as it is.
    pub fn unpack(&mut self, module: &Module, value: Value) -> Value {
        let Some(Number { bits, width, origin }) = self.number(&value) else { return value };
        let origins = match module[origin].term {
            Term::Pair(first, rest) => [first, rest],
            Term::Inject(_, _, unit) => [unit; 2],
            _ => [origin; 2],
        };
        if width == 1 {
            let side = if bits == 1 { Side::Left } else { Side::Right };
            return Value::Inject(side, origin, TypeId::BOOL, self.thunk(Value::Unit(origins[0])));
        }
        let width = width - 1;
        let first = self.pack(Number { bits: bits >> width, width: 1, origin: origins[0] });
        let rest = self.pack(Number { bits: bits & !(1 << width), width, origin: origins[1] });
        Value::Pair(origin, [first, rest].map(|part| self.thunk(part)))
    }
}
