//! Reduction one step at a time, by substitution, in normal order or by value.
//!
//! The stepper shares little with the machine: the calculus's own rules, the operators and the set
//! of lazy `bind`s. So each is a check on the other.

mod by_value;
mod contract;
mod lazy;
mod normal_order;
mod redex;

use sealc_ir::{
    Budget, Copier, EntitySet, Limits, Module, TermId, Var, name_count, rule_set, under_ascriptions,
};

use crate::operators::Operators;
use crate::value::Position;
use crate::{Halt, check_type, definitions_as_assumptions, lazy_binds_in};
use contract::{Contractor, Reduct};
use redex::{Definitions, Occurrence, RedexFinder};
pub use redex::{Redex, Rule};

/// Which redex is contracted first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// The leftmost, outermost redex comes first.
    #[default]
    Normal,
    /// Operands become values before they are used, and the bodies of binders come last.
    ByValue,
}

/// How a term is taken to its normal form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Strategy {
    /// Which redex each step contracts.
    pub order: Order,
    /// The definitions whose calls go to their normal form in one step.
    pub skipped: Vec<Var>,
}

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
    /// The variables of the lazy `bind`s of `module`.
    lazy: EntitySet<Var>,
    strategy: Strategy,
    next: Option<(Redex, Position)>,
    budget: Budget,
    limits: Limits,
}

impl<'m> Stepper<'m> {
    /// Starts to reduce `term` in normal order. The term must be simply typed, and its free
    /// variables must be declarations of `program`.
    pub fn new(program: &'m Module, term: TermId, limits: &Limits) -> Result<Self, Halt> {
        Stepper::with_strategy(Strategy::default(), program, term, limits)
    }

    /// Starts to reduce `term` by `strategy`. The term must be simply typed, and its free variables
    /// must be declarations of `program`.
    pub fn with_strategy(
        strategy: Strategy,
        program: &'m Module,
        term: TermId,
        limits: &Limits,
    ) -> Result<Self, Halt> {
        let operators = Operators::of(program);
        let bodies = program.definitions().filter(|&(var, _)| !operators.contains(var)).collect();
        let definitions =
            Definitions { bodies, operators, lazy: lazy_binds_in(program, term, limits) };
        let mut budget = Budget::new(limits);
        let (mut module, limits) = (scope_of(program), *limits);
        let source = (program, &definitions.lazy);
        let mut copier = Contractor::new(program, source, &definitions, &mut module, &mut budget);
        let (term, lazy, next) = (copier.term(term)?, copier.lazy, None);
        let mut stepper =
            Stepper { program, definitions, module, term, lazy, strategy, next, budget, limits };
        stepper.look_ahead();
        Ok(stepper)
    }

    /// Returns the module of the current term, in which the definitions have become assumptions.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// Returns the current term, which is a tree: it shares no subterm and no binder.
    pub fn term(&self) -> TermId {
        self.term
    }

    /// Returns what the next step contracts, or `None` at the normal form.
    pub fn redex(&self) -> Option<Redex> {
        self.next.map(|(redex, _)| redex)
    }

    /// Contracts the [redex](Stepper::redex). A normal form stays as it is.
    pub fn step(&mut self) -> Result<(), Halt> {
        match self.next {
            Some((Redex { at: mut call, rule: Rule::Call(_) }, position)) => {
                while let Some((redex, _)) = self.find(Occurrence::new(call, position), &[]) {
                    call = self.contract(redex, call)?;
                    // As an operand of a phrase, the call may have lost its ascription in the copy.
                    if rule_set(&self.module).has_phrases {
                        call = under_ascriptions(&self.module, call);
                    }
                }
            }
            Some((redex, _)) => _ = self.contract(redex, self.term)?,
            None => {}
        }
        self.look_ahead();
        Ok(())
    }

    fn look_ahead(&mut self) {
        self.next =
            self.find(Occurrence::new(self.term, Position::Outside), &self.strategy.skipped);
    }

    fn find(&self, root: Occurrence, skipped: &[Var]) -> Option<(Redex, Position)> {
        let mut finder = RedexFinder::new(&self.module, &self.definitions, skipped, &self.lazy);
        let redex = match self.strategy.order {
            Order::Normal => normal_order::find(&mut finder, root),
            Order::ByValue => by_value::find(&mut finder, root),
        };
        Some((redex?, finder.position))
    }

    /// Contracts `redex`, and returns the copy of the term `around`, which contains the redex.
    fn contract(&mut self, redex: Redex, mut around: TermId) -> Result<TermId, Halt> {
        let Stepper { program, definitions, module, budget, limits, .. } = self;
        budget.spend(
            ((program.vars().len() + module.types.iter().len()) / ENTRIES_PER_UNIT) as u64,
        )?;
        let (reduct, mut next) = (Reduct::of(module, redex, limits)?, scope_of(program));
        next.types.clone_from(&module.types);
        // The reduct of a stated rule may bind a variable whose name the program lacks.
        if name_count(&module.names) > name_count(&next.names) {
            next.names.clone_from(&module.names);
        }
        let original = module[self.term].ty;
        let mut contractor =
            Contractor::new(program, (module, &self.lazy), definitions, &mut next, budget);
        [self.term, around] = contractor.rewrite([self.term, around], redex, reduct)?;
        self.lazy = contractor.lazy;
        check_type(&mut next, self.term, original)?;
        self.module = next;
        Ok(around)
    }
}

/// Returns a module with the declarations of `program`, in which each definition is an assumption.
fn scope_of(program: &Module) -> Module {
    let mut scope = sealc_ir::without_terms(program);
    scope.decls.extend(definitions_as_assumptions(program));
    scope
}
