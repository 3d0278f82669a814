//! The constants that stand in for secrets, and the arithmetic that removes them again.

use sealc_ir::sugar::{FormId, Infix, Primitive, SugarId};
use sealc_ir::{Connective, Side, Term, TermId, Type, TypeId, descend, sugar_mut};
use sealc_surface::numbers::{self, Width};
use sealc_surface::operators;

use crate::writer::{Labels, Writer, Written};

impl Writer<'_, '_> {
    /// Builds `true` for the left side, and `false` for the right.
    pub fn boolean(&mut self, side: Side) -> Written {
        let unit = self.add(Term::Unit)?;
        self.add(Term::Inject(side, TypeId::BOOL, unit))
    }

    /// Builds the constant that stands in for a secret of the type `ty`, without its labels. It is
    /// `false` for a boolean, and 0 for what `spelling` calls a number.
    pub fn stand_in(&mut self, ty: TypeId, spelling: SugarId) -> Written {
        let (erased, spelling) =
            (self.ty(ty, Labels::Erased), self.types.speller.nominal(spelling));
        if let Some(width) =
            Width::of(&self.source.types, ty).filter(|_| spelling == SugarId::NUMBER)
        {
            return self.number(0, width);
        }
        let part = |this: &mut Self, ty, connective, side: Side| {
            let spelling = side.pick(this.types.speller.split(spelling, connective));
            descend(|| this.stand_in(ty, spelling))
        };
        let term = match self.source.types.view(ty) {
            Type::Labelled(_, _, content) => {
                let spelling = self.types.speller.content(spelling);
                return descend(|| self.stand_in(content, spelling));
            }
            Type::Sum(TypeId::UNIT, TypeId::UNIT) => {
                Term::Inject(Side::Right, erased, self.add(Term::Unit)?)
            }
            Type::Sum(left, _) => {
                Term::Inject(Side::Left, erased, part(self, left, Connective::Sum, Side::Left)?)
            }
            Type::Pair(a, b) => Term::Pair(
                part(self, a, Connective::Pair, Side::Left)?,
                part(self, b, Connective::Pair, Side::Right)?,
            ),
            Type::Fun(from, to) => {
                let from = self.ty(from, Labels::Erased);
                Term::Lam(self.fresh("_", from), part(self, to, Connective::Fun, Side::Right)?)
            }
            _ => Term::Unit,
        };
        let constant = self.add(term)?;
        self.stand_ins.insert(constant);
        Ok(constant)
    }

    /// Builds a number that counts as a stand-in.
    fn number(&mut self, value: u128, width: Width) -> Written {
        self.budget.spend(width.bits() as u64)?;
        let literal = numbers::literal(self.target.module, value, width, self.span);
        if width.bits() > 1 {
            sugar_mut(self.target.module).set_form(literal, FormId::DECIMAL);
        }
        self.stand_ins.insert(literal);
        Ok(literal)
    }

    /// Returns a shorter term for `call`, if it applies an operator to a stand-in, and either the other
    /// operand is a number too or the stand-in is a zero that decides the result.
    pub fn folded(&mut self, call: TermId) -> Written {
        let module = &*self.target.module;
        let operation = (1..=2).find_map(|arity| {
            let (operator, operands) = operators::application(module, call, arity)?;
            let primitive = operators::declared_as(module, operator)?;
            let is_wanted =
                primitive.arity() == arity && operands.iter().any(|it| self.stand_ins.contains(it));
            Some((primitive, operands, Width::of(&module.types, module[call].ty)?))
                .filter(|_| is_wanted)
        });
        let Some((primitive, operands, width)) = operation else { return Ok(call) };
        let values = Vec::from_iter(operands.iter().map(|&it| numbers::value(module, it)));
        match (primitive, &values[..]) {
            (Primitive::Infix(Infix::Add | Infix::Subtract), [None, Some(0)]) => Ok(operands[0]),
            (Primitive::Infix(Infix::Add), [Some(0), None]) => Ok(operands[1]),
            (Primitive::Infix(Infix::Multiply), [Some(0), _] | [_, Some(0)]) => {
                self.number(0, width)
            }
            _ if let Some(values) = values.iter().copied().collect::<Option<Vec<_>>>() => {
                self.number(operators::compute(primitive, &values, width), width)
            }
            _ => Ok(call),
        }
    }
}
