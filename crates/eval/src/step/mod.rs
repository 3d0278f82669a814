//! Reduction one step at a time, by substitution and in normal order.
//!
//! It shares nothing with the machine but the calculus's own rules, so each is a check on the other.

mod contract;
mod redex;

use sealc_ir::{Budget, Decl, DeclKind, Limits, Module, TermId};

use crate::operators::Operators;
use crate::{Halt, check_type};
use contract::{Contractor, Reduct};
use redex::Definitions;
pub use redex::{Redex, Rule};

/// Setting up a step's module costs one unit of work for this many variables and types.
const ENTRIES_PER_UNIT: usize = 8;

/// A term on its way to its normal form.
///
/// Each step builds the term anew in a module of its own, so memory follows the current term alone.
pub struct Stepper<'m> {
    program: &'m Module,
    definitions: Definitions,
    module: Module,
    term: TermId,
    redex: Option<Redex>,
    budget: Budget,
    limits: Limits,
}

impl<'m> Stepper<'m> {
    /// Starts at a simply typed `term` in the scope of the program's declarations.
    pub fn new(program: &'m Module, term: TermId, limits: &Limits) -> Result<Self, Halt> {
        let operators = Operators::of(program);
        let bodies = program.definitions().filter(|&(var, _)| !operators.contains(var)).collect();
        let (definitions, mut budget) = (Definitions { bodies, operators }, Budget::new(limits));
        let mut module = scope_of(program);
        let term = Contractor::new(program, program, &definitions, &mut module, &mut budget)
            .rewrite(term, None, None)?;
        let redex = redex::find(&module, &definitions, term);
        Ok(Stepper { program, definitions, module, term, redex, budget, limits: *limits })
    }

    /// The module of the current term, in which the definitions have become assumptions.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The current term. It shares no subterm and no binder.
    pub fn term(&self) -> TermId {
        self.term
    }

    /// What the next step contracts, or `None` at the normal form.
    pub fn redex(&self) -> Option<Redex> {
        self.redex
    }

    /// Contracts the [redex](Stepper::redex). A normal form stays as it is.
    pub fn step(&mut self) -> Result<(), Halt> {
        let Stepper { program, definitions, module, budget, limits, .. } = self;
        budget.spend(
            ((program.vars().len() + module.types.iter().len()) / ENTRIES_PER_UNIT) as u64,
        )?;
        let (reduct, mut next) = (Reduct::of(module, self.redex, limits)?, scope_of(program));
        next.types.clone_from(&module.types);
        let original = module[self.term].ty;
        self.term = Contractor::new(program, module, definitions, &mut next, budget)
            .rewrite(self.term, self.redex, reduct)?;
        check_type(&mut next, self.term, original)?;
        self.module = next;
        self.redex = redex::find(&self.module, &self.definitions, self.term);
        Ok(())
    }
}

/// The declarations of `program` without their bodies.
fn scope_of(program: &Module) -> Module {
    let mut scope = sealc_ir::without_terms(program);
    scope.decls.extend(program.decls.iter().map(|decl| match decl.kind {
        DeclKind::Def(_) => Decl::new(decl.var, DeclKind::Assume),
        _ => decl.clone(),
    }));
    scope
}
