//! Reading back the operand of a frozen form: substitution, and no reduction.

use sealc_ir::{Arm, Binder, Binds, Copier, Term, TermId, TypeId, Var, descend};

use crate::Halt;
use crate::machine::Machine;
use crate::quote::{DEPTH_COST, QUOTE_COST};
use crate::value::{Env, Thunk, Value};

impl<'a> Machine<'a> {
    /// The term that `thunk` was made from, with that of each of its variables put in.
    pub fn quote_frozen(&mut self, thunk: &'a Thunk<'a>) -> Result<TermId, Halt> {
        match thunk.get() {
            Value::Suspended(it) => Frozen { machine: self, env: it.env }.term(it.term),
            Value::Closure(term, env) => Frozen { machine: self, env }.term(term),
            _ => self.quote_thunk(thunk),
        }
    }
}

struct Frozen<'m, 'a> {
    machine: &'m mut Machine<'a>,
    env: Env<'a>,
}

impl Frozen<'_, '_> {
    fn copy(&mut self, id: TermId) -> Result<TermId, Halt> {
        let (node, machine) = (self.machine.module[id], &mut *self.machine);
        if let Term::Var(var) = node.term
            && !machine.is_global(var)
        {
            return machine.quote_frozen(machine.lookup(var, self.env));
        }
        if let Some((body, arguments)) = machine.reducts.substitution(&machine.module, id)
            && let Value::Closure(mut term, mut env) = machine.lookup(body, self.env).get()
        {
            for argument in arguments {
                let Term::Lam(var, inner) = machine.module[term].term else { break };
                (term, env) = (inner, machine.bind(env, var, machine.delay(argument, self.env)));
            }
            return Frozen { machine, env }.term(term);
        }
        let term = self.form(node.term, None)?;
        Ok(self.machine.module.add(term, node.span))
    }
}

impl Copier for Frozen<'_, '_> {
    type Error = Halt;

    /// Only a declaration gets here, and it keeps its name.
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
            (fresh, Value::Neutral(self.machine.module.add(Term::Var(fresh), binder.span)))
        };
        let env = self.machine.bind(self.env, var, content);
        Ok(Arm { var: fresh, body: Frozen { machine: self.machine, env }.term(body)? })
    }
}
