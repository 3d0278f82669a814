//! Random terms over three numbers, with their values, their text, and rewritings of them.

use fastrand::Rng;

/// The names of the variables.
pub const VARIABLES: [&str; 3] = ["x", "y", "z"];

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

use Operator::{Add, Divide, Multiply, Remainder, Subtract};
use Relation::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};

const RELATIONS: [Relation; 6] = [Equal, NotEqual, Less, AtMost, Greater, AtLeast];

#[derive(Clone, PartialEq)]
pub enum Term {
    Variable(usize),
    /// A number, which is cut to the width of the term.
    Constant(u128),
    Binary(Operator, Box<[Term; 2]>),
    /// `if a relation b then yes else no`
    If(Relation, Box<[Term; 4]>),
    /// The operand, resized to this many bits and back.
    Through(u32, Box<Term>),
}

use Term::{Binary, Constant, If, Through, Variable};

pub fn largest(width: u32) -> u128 {
    u128::MAX >> (128 - width)
}

/// Returns a number that is often one at which arithmetic overflows or divides by zero.
pub fn number(rng: &mut Rng, width: u32) -> u128 {
    let (half, any) = (1 << (width - 1), rng.u128(..));
    let numbers = [0, 1, 2, 3, half, half - 1, u128::MAX, 1 << rng.u32(..width), any, any];
    rng.choice(numbers).unwrap() & largest(width)
}

pub fn binary(operator: Operator, a: &Term, b: &Term) -> Term {
    Binary(operator, Box::new([a.clone(), b.clone()]))
}

fn choice(relation: Relation, parts: [&Term; 4]) -> Term {
    If(relation, Box::new(parts.map(Term::clone)))
}

impl Term {
    pub fn random(rng: &mut Rng, width: u32, depth: u32) -> Term {
        let part = |rng: &mut Rng| Term::random(rng, width, depth - 1);
        match if depth == 0 { rng.u32(..4) } else { rng.u32(3..18) } {
            0 => Constant(number(rng, width)),
            1..=3 => Variable(rng.usize(..3)),
            4..=12 => {
                binary(rng.choice([Add, Subtract, Multiply]).unwrap(), &part(rng), &part(rng))
            }
            13 | 14 => binary(rng.choice([Divide, Remainder]).unwrap(), &part(rng), &part(rng)),
            15 | 16 => If(rng.choice(RELATIONS).unwrap(), Box::new([(); 4].map(|()| part(rng)))),
            _ => Through(rng.u32(1..=128.min(2 * width)), Box::new(part(rng))),
        }
    }

    /// Returns this term with `change` applied to each of its operands.
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        match self {
            Variable(_) | Constant(_) => self.clone(),
            Binary(operator, parts) => Binary(*operator, Box::new(parts.each_ref().map(change))),
            If(relation, parts) => If(*relation, Box::new(parts.each_ref().map(change))),
            Through(bits, part) => Through(*bits, Box::new(change(part))),
        }
    }

    /// Returns an equal term, by applying laws of a ring and of `if` at random places.
    pub fn rewritten(&self, rng: &mut Rng, width: u32) -> Term {
        let term = self.map(|part| part.rewritten(rng, width));
        let other = Term::random(rng, width, 1);
        match (&term, rng.u32(..6)) {
            (Binary(operator, parts), 0..=3) => match (*operator, &parts[0], &parts[1]) {
                (Multiply, a, Binary(sum @ (Add | Subtract), inner)) => {
                    binary(*sum, &binary(Multiply, &inner[0], a), &binary(Multiply, a, &inner[1]))
                }
                (Add | Multiply, Binary(first, inner), c) if first == operator => {
                    binary(*first, &inner[0], &binary(*first, &inner[1], c))
                }
                (Add | Subtract | Multiply, If(relation, inner), c) => {
                    let [a, b, yes, no] = &**inner;
                    choice(*relation, [a, b, &binary(*operator, yes, c), &binary(*operator, no, c)])
                }
                (Add | Multiply, a, b) => binary(*operator, b, a),
                (Subtract, a, b) => binary(Add, &binary(Multiply, &Constant(u128::MAX), b), a),
                _ => term.clone(),
            },
            (If(relation, parts), law @ 0..=3) => {
                let [a, b, yes, no] = &**parts;
                let odd = &Constant(rng.u128(..) | 1);
                match *relation {
                    Equal if law < 2 => {
                        choice(NotEqual, [&Constant(0), &binary(Subtract, a, b), no, yes])
                    }
                    Equal | NotEqual => {
                        let side = |it| binary(Add, &binary(Multiply, it, odd), &other);
                        choice(*relation, [&side(b), &side(a), yes, no])
                    }
                    Less => choice(AtLeast, [a, b, no, yes]),
                    AtMost => choice(AtLeast, [b, a, yes, no]),
                    Greater => choice(AtLeast, [b, a, no, yes]),
                    AtLeast => choice(Greater, [b, a, no, yes]),
                }
            }
            (_, 4) => binary(Subtract, &binary(Add, &other, &term), &other),
            _ => term,
        }
    }

    /// Returns this term with one mistake, such as a law that holds only of the integers.
    pub fn mistaken(&self, rng: &mut Rng, width: u32) -> Term {
        let mut parts = 0;
        self.map(|part| {
            parts += 1;
            part.clone()
        });
        if parts > 0 && rng.bool() {
            let mut indices = (0..parts).cycle().skip(rng.usize(..parts));
            return self.map(|part| match indices.next() {
                Some(0) => part.mistaken(rng, width),
                _ => part.clone(),
            });
        }
        let (other, half) = (&Term::random(rng, width, 0), &Constant(1 << (width - 1)));
        match (self, rng.u32(..6)) {
            (If(relation, parts), law @ 0..=3) => {
                let [a, b, yes, no] = &**parts;
                let side = |it| binary(if law == 0 { Add } else { Multiply }, it, other);
                match law {
                    0 | 1 => choice(*relation, [&side(a), &side(b), yes, no]),
                    _ => choice(rng.choice(RELATIONS).unwrap(), [b, a, yes, no]),
                }
            }
            (Binary(operator, parts), 0) => binary(*operator, &parts[1], &parts[0]),
            (_, 0 | 1) => binary(Divide, &binary(Multiply, self, other), other),
            (_, 2) => binary(Add, self, &binary(Multiply, half, other)),
            (_, 3) => binary(Multiply, self, &binary(Divide, other, other)),
            (_, 4) => Through(1.max(width - 1), Box::new(self.clone())),
            _ => binary(Multiply, self, self),
        }
    }

    pub fn value(&self, width: u32, inputs: [u128; 3]) -> u128 {
        let of = |part: &Term| part.value(width, inputs);
        let value = match self {
            Variable(index) => inputs[*index],
            Constant(value) => *value,
            Binary(operator, parts) => match (operator, parts.each_ref().map(of)) {
                (Add, [a, b]) => a.wrapping_add(b),
                (Subtract, [a, b]) => a.wrapping_sub(b),
                (Multiply, [a, b]) => a.wrapping_mul(b),
                (Divide, [a, b]) => a.checked_div(b).unwrap_or(u128::MAX),
                (Remainder, [a, b]) => a.checked_rem(b).unwrap_or(a),
            },
            If(relation, parts) => {
                let (a, b) = (of(&parts[0]), of(&parts[1]));
                let holds = [a == b, a != b, a < b, a <= b, a > b, a >= b][*relation as usize];
                of(&parts[if holds { 2 } else { 3 }])
            }
            Through(bits, part) => of(part) & largest(*bits),
        };
        value & largest(width)
    }

    /// Writes this term in sealc's syntax.
    pub fn text(&self, width: u32) -> String {
        let of = |part: &Term| part.text(width);
        match self {
            Variable(index) => VARIABLES[*index].to_owned(),
            Constant(value) => format!("({} : u{width})", value & largest(width)),
            Binary(operator, parts) => {
                let [a, b] = parts.each_ref().map(of);
                format!("({a} {} {b})", ["+", "-", "*", "/", "%"][*operator as usize])
            }
            If(relation, parts) => {
                let [a, b, yes, no] = parts.each_ref().map(of);
                let relation = ["==", "!=", "<", "<=", ">", ">="][*relation as usize];
                format!("(if {a} {relation} {b} then {yes} else {no})")
            }
            Through(bits, part) => format!("(resize (resize {} : u{bits}) : u{width})", of(part)),
        }
    }

    /// Writes this term in SMT-LIB, whose division by zero is the same as sealc's.
    pub fn smt(&self, width: u32) -> String {
        let of = |part: &Term| part.smt(width);
        match self {
            Variable(index) => VARIABLES[*index].to_owned(),
            Constant(value) => format!("(_ bv{} {width})", value & largest(width)),
            Binary(operator, parts) => {
                let [a, b] = parts.each_ref().map(of);
                let names = ["bvadd", "bvsub", "bvmul", "bvudiv", "bvurem"];
                format!("({} {a} {b})", names[*operator as usize])
            }
            If(relation, parts) => {
                let [a, b, yes, no] = parts.each_ref().map(of);
                let names = ["=", "distinct", "bvult", "bvule", "bvugt", "bvuge"];
                format!("(ite ({} {a} {b}) {yes} {no})", names[*relation as usize])
            }
            Through(bits, part) => {
                format!("(bvand {} {})", of(part), of(&Constant(largest(*bits))))
            }
        }
    }
}
