//! Reads back the operand of a frozen form, such as the quoted code of a staged calculus.
//!
//! Variables are substituted, but nothing is reduced, except inside an escape.

use sealc_ir::{Arm, Binder, Binds, Copier, Own, Term, TermId, TypeId, Var, rule_set, sugar_mut};

use crate::Halt;
use crate::code::Instruction;
use crate::cost::QUOTE_COST;
use crate::machine::Machine;
use crate::phrase::RuleMatch;
use crate::value::{Env, Thunk, Value};

impl Machine {
    /// Reads back the term that `thunk` was made from, unreduced, with its variables substituted.
    /// `depth` is the number of frozen forms around it.
    pub fn quote_frozen(&mut self, mut thunk: Thunk, depth: usize) -> Result<TermId, Halt> {
        loop {
            match self.heap[thunk].content {
                Value::Shared(next) | Value::Positional { elsewhere: next, .. } => thunk = next,
                Value::Delayed(term, env) | Value::Closure(term, env) => {
                    return Frozen { machine: self, env, depth }.term(term);
                }
                _ => return self.quote_thunk(thunk),
            }
        }
    }
}

struct Frozen<'m> {
    machine: &'m mut Machine,
    env: Env,
    depth: usize,
}

impl Frozen<'_> {
    fn copy(&mut self, id: TermId) -> Result<TermId, Halt> {
        let (node, machine) = (self.machine.module[id], &mut *self.machine);
        if let Term::Var(var) = node.term
            && machine.code.globals[var].is_none()
        {
            return machine.quote_frozen(machine.heap.lookup(self.env, var), self.depth);
        }
        if let Some((body, arguments)) = machine.code.reducts.substitution(&machine.module, id)
            && let Value::Closure(mut term, mut env) =
                machine.share(machine.heap.lookup(self.env, body))
        {
            for argument in arguments {
                let Term::Lam(var, inner) = machine.module[term].term else { break };
                (term, env) = (inner, machine.bind_term(env, var, (argument, self.env)));
            }
            return Frozen { machine, env, depth: self.depth }.term(term);
        }
        let mut depth = self.depth;
        if let Some(own) = Own::of(node.term) {
            depth = rule_set(&machine.module).of(own.op).frozen_depth(depth);
            if depth == 0 {
                return self.splice(id);
            }
        }
        let term = Frozen { machine, env: self.env, depth }.form(node.term, None)?;
        Ok(self.machine.rebuild(id, term))
    }

    /// Reduces an `escape` by one rule, and copies the result as frozen code again.
    fn splice(&mut self, escape: TermId) -> Result<TermId, Halt> {
        let Instruction::Phrase(code) = *self.machine.instruction(escape) else {
            unreachable!("an escape is a phrase")
        };
        let (phrase, depth) = (self.machine.phrase(code, self.env)?, self.depth);
        self.machine.holding(&[Value::Phrase(phrase)], |machine| {
            loop {
                match machine.try_rules(phrase)? {
                    RuleMatch::Reduct(term, env) => {
                        return Frozen { machine, env, depth }.term(term);
                    }
                    RuleMatch::NoRule => return machine.quote(Value::Phrase(phrase)),
                    RuleMatch::Needs(operand) => _ = machine.evaluated(operand)?,
                }
            }
        })
    }
}

impl Copier for Frozen<'_> {
    type Error = Halt;

    /// Keeps `var` as it is. Only a declaration gets here,
    /// since `copy` substitutes local variables.
    fn var(&mut self, var: Var) -> Var {
        var
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        self.machine.ty(ty, self.env)
    }

    fn term(&mut self, id: TermId) -> Result<TermId, Halt> {
        let Frozen { env, depth, .. } = *self;
        self.machine.budget.spend(QUOTE_COST)?;
        self.machine.decode(id);
        self.machine.holding(&[Value::Delayed(id, env)], |machine| {
            machine.nested(|machine| Frozen { machine, env, depth }.copy(id))
        })
    }

    fn scope(&mut self, binds: Binds, var: Var, body: TermId) -> Result<Arm, Halt> {
        let binder = self.machine.module[var];
        let (fresh, content) = if let Binds::Type = binds {
            let fresh = self.machine.module.bind_type(binder);
            (fresh, Value::Type(self.machine.module[fresh].ty))
        } else {
            let ty = binds.narrowed(&mut self.machine.module).unwrap_or_else(|| self.ty(binder.ty));
            let fresh = self.machine.module.bind(Binder { ty, ..binder });
            let sugar = sugar_mut(&mut self.machine.module);
            sugar.set_var(fresh, sugar.var(var));
            (fresh, Value::Neutral(self.machine.module.add(Term::Var(fresh), binder.span)))
        };
        let env = self.machine.heap.bind(self.env, var, content);
        Ok(Arm {
            var: fresh,
            body: Frozen { machine: self.machine, env, depth: self.depth }.term(body)?,
        })
    }
}
