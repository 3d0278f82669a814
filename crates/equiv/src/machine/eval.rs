//! Evaluates terms to symbolic values. A `case` on an unknown tag merges both of its branches.

use sealc_ir::{Arm, Env, Side, Term, TermId, Var, descend};
use sealc_surface::numbers;

use super::{Closure, Machine, Root, Value, ValueId};
use crate::circuit::Bit;
use crate::fuel::Limited;
use crate::setting::{Inputs, ProgramId, Run};

impl<'a> Machine<'a> {
    /// Binds the declaration `var` of `program` to `value`, overriding its body if it has one.
    pub fn define(&mut self, program: ProgramId, var: Var, value: ValueId) {
        self.globals.insert((program, var), value);
    }

    /// Returns the value of the declaration `var`, evaluating it at most once. An assumption is an
    /// unknown, unless [`Machine::define`] gave it a value.
    pub fn global(&mut self, program: ProgramId, var: Var) -> Limited<ValueId> {
        if let Some(&known) = self.globals.get(&(program, var)) {
            return Ok(known);
        }
        let value = self.body(program, var)?;
        self.define(program, var, value);
        Ok(value)
    }

    /// Evaluates the body of `var`, ignoring any value that `var` was given.
    /// An input gives an unknown.
    pub fn body(&mut self, program: ProgramId, var: Var) -> Limited<ValueId> {
        let shaped = self.setting.program(program);
        let is_input = matches!(self.setting.inputs, Inputs::Related(more) if more.contains(var));
        let Some(body) = shaped.body(var).filter(|_| !is_input) else {
            // Under self-composition, both copies of the program share one unknown,
            // each in its run.
            let (owner, run) = match program {
                ProgramId::Second if self.setting.inputs.are_per_run() => {
                    (ProgramId::First, Run::Right)
                }
                _ => (program, Run::Left),
            };
            return self.unknown(Root::Declared(owner, var), shaped.shape_of(var), run);
        };
        if let Some(operator) = shaped.operator(var) {
            return Ok(self.values.intern(Value::Operator(operator, None)));
        }
        // A definition is closed, so it is evaluated outside all binders.
        let depth = std::mem::take(&mut self.depth);
        let value = self.eval(program, body, Env::EMPTY)?;
        self.depth = depth;
        Ok(value)
    }

    /// Applies `function` to the values of `arguments`, which are declarations of `program`.
    pub fn apply_to_globals(
        &mut self,
        function: ValueId,
        program: ProgramId,
        arguments: &[Var],
    ) -> Limited<ValueId> {
        arguments.iter().try_fold(function, |function, &var| {
            let argument = self.global(program, var)?;
            self.apply(function, argument)
        })
    }

    pub(super) fn eval(
        &mut self,
        program: ProgramId,
        id: TermId,
        env: Env<'a, ValueId>,
    ) -> Limited<ValueId> {
        descend(|| self.reduce(program, id, env))
    }

    fn reduce(
        &mut self,
        program: ProgramId,
        mut id: TermId,
        mut env: Env<'a, ValueId>,
    ) -> Limited<ValueId> {
        let shaped = self.setting.program(program);
        let module = shaped.module;
        let value = loop {
            self.fuel.spend(1)?;
            id = match module[id].term {
                Term::Var(var) if shaped.is_global(var) => return self.global(program, var),
                Term::Var(var) => return Ok(*env.get(var).expect("the programs are well scoped")),
                Term::Unit => return Ok(ValueId::UNIT),
                Term::Lam(var, body) if shaped.is_irrelevant(module[var].ty) => {
                    env = env.bind(self.arena, var, ValueId::UNIT);
                    body
                }
                Term::Lam(var, body) => {
                    break Value::Closure(self.closures.push(Closure { program, var, body, env }));
                }
                Term::App(function, argument) if shaped.is_irrelevant(module[argument].ty) => {
                    function
                }
                Term::App(function, argument) => {
                    let function = self.eval(program, function, env)?;
                    let argument = match self.values.get(function) {
                        // A literal operand is a word at once, and never a tuple of bits.
                        Value::Operator(operator, _)
                            if let Some(value) = numbers::value(module, argument) =>
                        {
                            let word = self.algebra().constant(operator.from, value)?;
                            self.values.intern(Value::Word(word))
                        }
                        _ => self.eval(program, argument, env)?,
                    };
                    return self.apply(function, argument);
                }
                Term::Let(var, value, body) | Term::Binding(_, var, value, body) => {
                    env = env.bind(self.arena, var, self.eval(program, value, env)?);
                    body
                }
                Term::Pair(first, second) => {
                    let first = self.eval(program, first, env)?;
                    break Value::Pair([first, self.eval(program, second, env)?]);
                }
                Term::Project(side, pair) => {
                    let pair = self.eval(program, pair, env)?;
                    return self.project(pair, side);
                }
                Term::Inject(side, _, content) => {
                    let content = self.eval(program, content, env)?;
                    break match side {
                        Side::Left => Value::Sum(Bit::TRUE, [content, ValueId::ABSENT]),
                        Side::Right => Value::Sum(Bit::FALSE, [ValueId::ABSENT, content]),
                    };
                }
                Term::Case(scrutinee, arms) => return self.case(program, scrutinee, arms, env),
                Term::Ascribe(inner, _)
                | Term::Unary(_, _, inner)
                | Term::Generic(_, _, inner)
                | Term::Instance(_, inner, _) => inner,
            };
        };
        self.fuel.spend(1)?;
        Ok(self.values.intern(value))
    }

    fn case(
        &mut self,
        program: ProgramId,
        scrutinee: TermId,
        arms: [Arm; 2],
        env: Env<'a, ValueId>,
    ) -> Limited<ValueId> {
        let sum = self.eval(program, scrutinee, env)?;
        let (tag, summands) = self.split(sum)?;
        let mut branch = |side: Side| {
            let Arm { var, body } = side.pick(arms);
            self.eval(program, body, env.bind(self.arena, var, side.pick(summands)))
        };
        match tag {
            Bit::TRUE => branch(Side::Left),
            Bit::FALSE => branch(Side::Right),
            _ => {
                let results = [branch(Side::Left)?, branch(Side::Right)?];
                self.choose(tag, results)
            }
        }
    }
}
