//! Environments: persistent maps from variables to thunks, as linked lists of cells.
//!
//! A long list also has shortcuts, which are laid out as the ranges of a Fenwick tree. Each records
//! bounds on the variables that it passes over. Binders are mostly numbered from the outside in, so
//! a lookup seldom walks far.

use sealc_ir::Var;

use crate::heap::{Cell, Heap};
use crate::value::{Env, Thunk, Value};

/// An environment has a shortcut for every this many variables. It is a power of two.
const SKIP_EVERY: u32 = 16;

impl Heap {
    /// Returns `env` extended with a new thunk for `var`.
    #[inline]
    pub fn bind(&mut self, mut env: Env, var: Var, content: Value) -> Env {
        let depth = self[env.0].depth;
        if depth != 0 && depth.is_multiple_of(SKIP_EVERY) {
            env = self.with_shortcut(env);
        }
        Env(self.allocate(Cell { content, var, parent: env, depth: depth + 1 }))
    }

    /// Returns `env` under a shortcut, whose length is the greatest power of two that divides the
    /// depth of `env`.
    fn with_shortcut(&mut self, env: Env) -> Env {
        let Cell { var, depth, .. } = self[env.0];
        let (mut target, mut least, mut greatest) = (env, var, var);
        while self[target.0].depth > depth & (depth - 1) {
            let (next, low, high) = match self[target.0] {
                Cell { content: Value::Skip { target, least, greatest }, .. } => {
                    (target, least, greatest)
                }
                Cell { parent, var, .. } => (parent, var, var),
            };
            (target, least, greatest) = (next, least.min(low), greatest.max(high));
        }
        let shortcut = Cell::unnamed(Value::Skip { target, least, greatest }, env);
        Env(self.allocate(Cell { depth, ..shortcut }))
    }

    /// Returns the thunk of the newest binding of `var` in `env`.
    #[inline]
    pub fn find(&self, mut env: Env, var: Var) -> Option<Thunk> {
        while env != Env::EMPTY {
            let cell = &self[env.0];
            env = match cell.content {
                _ if cell.var == var => return Some(env.0),
                Value::Skip { target, least, greatest } if var < least || greatest < var => target,
                _ => cell.parent,
            };
        }
        None
    }

    /// Returns the thunk of `var`, which `env` must bind.
    #[inline]
    pub fn lookup(&self, env: Env, var: Var) -> Thunk {
        self.find(env, var).expect("every variable is in scope")
    }
}

#[cfg(test)]
mod tests {
    use sealc_ir::TypeId;

    use super::*;

    #[test]
    fn finds_the_newest_binding_in_any_order() {
        let order = Vec::from_iter((0..300).chain(100..150).chain((0..40).rev()).chain(400..500));
        let (mut heap, mut env, mut thunks) = (Heap::default(), Env::EMPTY, Vec::new());
        for &var in &order {
            env = heap.bind(env, Var::from_u32(var), Value::Type(TypeId::UNIT));
            thunks.push(env.0);
        }
        for var in 0..510 {
            let newest = order.iter().rposition(|&bound| bound == var).map(|place| thunks[place]);
            assert_eq!(heap.find(env, Var::from_u32(var)), newest);
        }
    }
}
