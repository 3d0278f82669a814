//! The standard typing rules, for the shared λ-calculus and for own forms that introduce or
//! eliminate a type.

use crate::{
    Connective, Level, Op, Role, Term, TermId, Type, TypeError, TypeId, Typing, is_phrase,
};

impl Typing<'_> {
    /// Returns the type of `term` by the standard rule for its form.
    pub fn standard_rule(&mut self, term: Term) -> Result<TypeId, TypeError> {
        Ok(match term {
            Term::Var(var) => self.of_var(var),
            Term::Unit => TypeId::UNIT,
            Term::Lam(var, body) => {
                let (from, to) = (self.of_var(var), self.of(body));
                self.types.fun(from, to)
            }
            Term::App(function, argument) => {
                let [from, to] = self.split(function, Connective::Fun)?;
                self.expect(argument, from)?;
                to
            }
            Term::Let(var, value, body) => {
                let declared = self.of_var(var);
                self.expect(value, declared)?;
                self.of(body)
            }
            Term::Pair(first, second) => {
                let pair = Type::Pair(self.of(first), self.of(second));
                self.types.intern(pair)
            }
            Term::Project(side, pair) => side.pick(self.split(pair, Connective::Pair)?),
            Term::Inject(side, sum, value) => {
                let summands = Connective::Sum.split(self.types.view(sum));
                let not_a_sum = TypeError::Rule { at: value, reason: "an injection builds a sum" };
                self.expect(value, side.pick(summands.ok_or(not_a_sum)?))?;
                sum
            }
            Term::Case(scrutinee, [left, right]) => {
                let summands = self.split(scrutinee, Connective::Sum)?;
                self.expect_var(left.var, scrutinee, summands[0])?;
                self.expect_var(right.var, scrutinee, summands[1])?;
                let result = self.of(left.body);
                self.expect(right.body, result)?;
                result
            }
            Term::Ascribe(term, ty) => {
                self.expect(term, ty)?;
                ty
            }
            Term::Unary(op, level, operand) => self.unary(op, level, operand)?,
            Term::Binding(op, var, source, body) => {
                let content = self.content(source, self.former(op, source)?)?;
                self.expect_var(var, source, content)?;
                self.of(body)
            }
            Term::Generic(op, var, body) => {
                let (former, open) = (self.former(op, body)?, self.of(body));
                let closed = self.types.close(open, &[var]);
                self.types.binder(former, Some(self.vars[var].name), closed)
            }
            Term::Instance(op, tuple, index) if is_phrase(op) => self.phrase(op, tuple, index)?,
            Term::Instance(op, generic, argument) => {
                let (former, found) = (self.former(op, generic)?, self.of(generic));
                match self.types.view(found) {
                    Type::Binder(op, body) if op == former => self.types.open(body, argument),
                    _ => return Err(TypeError::NotOwn { at: generic, former }),
                }
            }
        })
    }

    /// Returns the type former that the term form `op` introduces or eliminates, such as `T` for
    /// `eta`.
    fn former(&self, op: Op, at: TermId) -> Result<Op, TypeError> {
        let misuse = TypeError::Rule { at, reason: "a type form is used as a term" };
        self.dialect.role(op).connective().ok_or(misuse)
    }

    fn unary(&mut self, op: Op, level: Level, operand: TermId) -> Result<TypeId, TypeError> {
        let found = self.of(operand);
        if let Role::Constructor(former) = self.dialect.role(op) {
            return Ok(self.types.intern(Type::Labelled(former, level, found)));
        }
        let former = self.former(op, operand)?;
        let content = self.content(operand, former)?;
        let expected = self.types.intern(Type::Labelled(former, level, content));
        self.expect(operand, expected)?;
        Ok(content)
    }
}
