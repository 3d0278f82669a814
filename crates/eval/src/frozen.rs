//! Reads back the operand of a frozen form, such as the quoted code of a staged calculus.
//!
//! Variables are substituted, but nothing is reduced, except inside an escape.

use sealc_ir::{
    Arm, Binder, Binds, Copier, Own, Term, TermId, TypeId, Var, descend, rule_set, sugar_mut,
};

use crate::Halt;
use crate::machine::Machine;
use crate::phrase::RuleMatch;
use crate::quote::{DEPTH_COST, QUOTE_COST};
use crate::value::{Env, Thunk, Value};

impl<'a> Machine<'a> {
    /// Reads back the term that `thunk` was made from, unreduced, with its variables substituted.
    /// `depth` is the number of frozen forms around it.
    pub fn quote_frozen(&mut self, thunk: &'a Thunk<'a>, depth: usize) -> Result<TermId, Halt> {
        match thunk.get() {
            Value::Suspended(it) => Frozen { machine: self, env: it.env, depth }.term(it.term),
            Value::Closure(term, env) => Frozen { machine: self, env, depth }.term(term),
            _ => self.quote_thunk(thunk),
        }
    }
}

struct Frozen<'m, 'a> {
    machine: &'m mut Machine<'a>,
    env: Env<'a>,
    depth: usize,
}

impl Frozen<'_, '_> {
    fn copy(&mut self, id: TermId) -> Result<TermId, Halt> {
        let (node, machine) = (self.machine.module[id], &mut *self.machine);
        if let Term::Var(var) = node.term
            && !machine.is_global(var)
        {
            return machine.quote_frozen(machine.lookup(var, self.env), self.depth);
        }
        if let Some((body, arguments)) = machine.reducts.substitution(&machine.module, id)
            && let Value::Closure(mut term, mut env) = machine.lookup(body, self.env).get()
        {
            for argument in arguments {
                let Term::Lam(var, inner) = machine.module[term].term else { break };
                (term, env) = (inner, machine.bind(env, var, machine.delay(argument, self.env)));
            }
            return Frozen { machine, env, depth: self.depth }.term(term);
        }
        let mut depth = self.depth;
        if let Some(own) = Own::of(node.term) {
            depth = rule_set(&machine.module).of(own.op).frozen_depth(depth);
            if depth == 0 {
                return self.splice((id, own));
            }
        }
        let term = Frozen { machine, env: self.env, depth }.form(node.term, None)?;
        Ok(self.machine.rebuild(id, term))
    }

    /// Reduces an `escape` by one rule, and copies the result as frozen code again.
    fn splice(&mut self, escape: (TermId, Own)) -> Result<TermId, Halt> {
        let machine = &mut *self.machine;
        let phrase = machine.phrase(escape, self.env)?;
        loop {
            match machine.try_rules(phrase)? {
                RuleMatch::Reduct(term, env) => {
                    return Frozen { machine, env, depth: self.depth }.term(term);
                }
                RuleMatch::NoRule => return machine.quote(Value::Phrase(phrase)),
                RuleMatch::Needs(operand) => {
                    let (base, step) = (machine.frames.len(), machine.force(operand));
                    machine.run(step, base)?;
                }
            }
        }
    }
}

impl Copier for Frozen<'_, '_> {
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
        self.machine.budget.spend(DEPTH_COST + QUOTE_COST)?;
        let copy = descend(|| self.copy(id))?;
        self.machine.budget.refund(DEPTH_COST);
        Ok(copy)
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
        let env = self.machine.bind(self.env, var, content);
        Ok(Arm {
            var: fresh,
            body: Frozen { machine: self.machine, env, depth: self.depth }.term(body)?,
        })
    }
}
