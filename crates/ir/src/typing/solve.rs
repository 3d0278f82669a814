//! Finishing the inference of one definition, so that no inference variable outlives it.

use std::mem::take;

use cranelift_entity::EntityRef;

use super::waiting::settle;
use crate::sugar::{FormId, VarSugar};
use crate::{Module, Node, Span, Term, TermId, TypeError, TypeId, Unsolved, Var};

/// The sizes of a program's arenas before a definition is inferred. Whatever lies beyond those
/// sizes belongs to the definition.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    nodes: usize,
    vars: usize,
    types: usize,
}

impl Checkpoint {
    /// Marks the start of a definition.
    pub fn new(module: &Module) -> Checkpoint {
        Checkpoint {
            nodes: module.nodes.len(),
            vars: module.vars.len(),
            types: module.types.iter().len(),
        }
    }

    /// Returns the id of the first node that is added after the checkpoint.
    pub fn first_node(self) -> TermId {
        TermId::new(self.nodes)
    }

    /// Returns the id of the first variable that is added after the checkpoint.
    pub fn first_var(self) -> Var {
        Var::new(self.vars)
    }

    /// Returns the variables that were added after the checkpoint.
    pub fn vars(self, module: &Module) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (self.vars..module.vars.len()).map(Var::new)
    }

    /// Removes the nodes that were added after the checkpoint, and returns each with its sugar.
    pub fn take_nodes(self, module: &mut Module) -> Vec<(Node, FormId)> {
        let mut nodes = Vec::from(take(&mut module.nodes));
        let mut with_form = |(node, id)| {
            let form = module.sugar.form(id);
            module.sugar.set_form(id, FormId::NONE);
            (node, form)
        };
        let taken = nodes
            .drain(self.nodes..)
            .zip((self.nodes..).map(TermId::new))
            .map(&mut with_form)
            .collect();
        module.nodes = nodes.into();
        taken
    }

    /// Removes every node, variable and type that was added after the checkpoint.
    pub fn roll_back(self, module: &mut Module) {
        self.take_nodes(module);
        self.vars(module).for_each(|var| module.sugar.set_var(var, VarSugar::default()));
        let mut vars = Vec::from(take(&mut module.vars));
        vars.truncate(self.vars);
        module.vars = vars.into();
        module.types.truncate(self.types);
    }

    /// Computes the joins, meets and type functions that had to wait for unification. Returns an
    /// error for each one that is undefined, or whose result does not fit its place.
    pub fn settle(self, module: &mut Module) -> Vec<TypeError> {
        settle(module)
    }

    /// Replaces each type of the definition by its solution, with `unit` for an inference variable
    /// that nothing constrains.
    ///
    /// # Errors
    /// A type with a cycle or an unknown level has no solution, and becomes [`TypeId::UNKNOWN`].
    /// The error is the place of the first such type, with the reason.
    pub fn solve(self, module: &mut Module) -> Result<(), (Span, Unsolved)> {
        if !module.types.has_variables() {
            return Ok(());
        }
        let mut outcome = Ok(());
        let mut solve = |ty: &mut TypeId, span| {
            *ty = module.types.solve(*ty, Some(TypeId::UNIT)).unwrap_or_else(|why| {
                outcome = outcome.and(Err((span, why)));
                module.types.give_up_on(*ty)
            });
        };
        for id in (self.nodes..module.nodes.len()).map(TermId::new) {
            let node = &mut module.nodes[id];
            solve(&mut node.ty, node.span);
            if let Term::Inject(_, ty, _) | Term::Instance(_, _, ty) | Term::Ascribe(_, ty) =
                &mut node.term
            {
                solve(ty, node.span);
            }
        }
        for var in (self.vars..module.vars.len()).map(Var::new) {
            let binder = &mut module.vars[var];
            solve(&mut binder.ty, binder.span);
        }
        module.types.clear_variables();
        outcome
    }
}
