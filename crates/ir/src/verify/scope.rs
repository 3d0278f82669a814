//! Tracks which variables are in scope while the verifier walks a term.

use std::num::NonZeroU64;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::{Type, TypeId, Types, Var, descend};

/// A variable with the time at which it came into scope. Of two variables in scope, the one with
/// the later time is the inner one.
type Entry = (NonZeroU64, Var);

pub(super) struct Scope {
    /// The time at which each variable came into scope, or `None` if it is out of scope.
    entered: PrimaryMap<Var, Option<NonZeroU64>>,
    clock: u64,
    /// The innermost variable of each type that has been checked. While that variable stays in
    /// scope, so do the type's other variables, and the type need not be traversed again.
    innermost: FxHashMap<TypeId, Entry>,
}

impl Scope {
    /// Creates an empty scope, for a program with `vars` variables.
    pub fn new(vars: usize) -> Scope {
        Scope { entered: vec![None; vars].into(), clock: 0, innermost: FxHashMap::default() }
    }

    pub fn enter(&mut self, var: Var) -> Result<(), Problem> {
        self.clock += 1;
        let before = std::mem::replace(&mut self.entered[var], NonZeroU64::new(self.clock));
        before.map_or(Ok(()), |_| Err(Problem::Rebound(var)))
    }

    pub fn leave(&mut self, var: Var) {
        self.entered[var] = None;
    }

    pub fn find(&self, var: Var) -> Result<Entry, Problem> {
        Ok((self.entered[var].ok_or(Problem::Unbound(var))?, var))
    }

    /// Checks that every variable of `ty` is in scope, and returns the innermost one.
    pub fn check_type(&mut self, types: &Types, ty: TypeId) -> Result<Option<Entry>, Problem> {
        if !types.has_params(ty) {
            return Ok(None);
        }
        let known = self.innermost.get(&ty).copied();
        if known.is_some_and(|(time, var)| self.entered[var] == Some(time)) {
            return Ok(known);
        }
        let innermost = match types.view(ty) {
            Type::Param(var) => Some(self.find(var)?),
            view => descend(|| {
                view.parts()
                    .try_fold(None, |last, part| Ok(last.max(self.check_type(types, part)?)))
            })?,
        };
        self.innermost.extend(innermost.map(|entry| (ty, entry)));
        Ok(innermost)
    }
}
