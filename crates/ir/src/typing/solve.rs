//! The end of inferring one definition: no hole outlives it.

use std::mem::take;

use cranelift_entity::EntityRef;

use super::waiting::settle;
use crate::sugar::{FormId, VarSugar};
use crate::{Module, Node, Span, Term, TermId, TypeError, TypeId, Unsolved, Var};

/// The size of a program's arenas before a definition is inferred.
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

    /// The first node since then.
    pub fn first_node(self) -> TermId {
        TermId::new(self.nodes)
    }

    /// The variables since then.
    pub fn vars(self, module: &Module) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (self.vars..module.vars.len()).map(Var::new)
    }

    /// Takes the nodes since then out of the arena, each with its form.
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

    /// Forgets every node, variable and type since then.
    pub fn roll_back(self, module: &mut Module) {
        self.take_nodes(module);
        self.vars(module).for_each(|var| module.sugar.set_var(var, VarSugar::default()));
        let mut vars = Vec::from(take(&mut module.vars));
        vars.truncate(self.vars);
        module.vars = vars.into();
        module.waiting.clear();
        module.types.clear_holes();
        module.types.truncate(self.types);
    }

    /// Works out the joins, meets and calls that waited for inference.
    pub fn settle(self, module: &mut Module) -> Result<(), TypeError> {
        settle(module)
    }

    /// Fills the holes that are left since then with `unit`.
    ///
    /// # Errors
    /// The first term or variable whose type cannot be finished. Call [`Checkpoint::abandon`] then.
    pub fn solve(self, module: &mut Module) -> Result<(), (Span, Unsolved)> {
        if !module.types.has_holes() {
            return Ok(());
        }
        let mut solve = |ty: &mut TypeId, span| {
            *ty = module.types.solve(*ty, Some(TypeId::UNIT)).map_err(|why| (span, why))?;
            Ok(())
        };
        for id in (self.nodes..module.nodes.len()).map(TermId::new) {
            let node = &mut module.nodes[id];
            solve(&mut node.ty, node.span)?;
            if let Term::Inject(_, ty, _) | Term::Instance(_, _, ty) = &mut node.term {
                solve(ty, node.span)?;
            }
        }
        for var in (self.vars..module.vars.len()).map(Var::new) {
            let binder = &mut module.vars[var];
            solve(&mut binder.ty, binder.span)?;
        }
        module.types.clear_holes();
        Ok(())
    }

    /// Gives up on what was added since then, and leaves it harmless in the arenas.
    pub fn abandon(self, module: &mut Module) {
        for id in (self.nodes..module.nodes.len()).map(TermId::new) {
            (module.nodes[id].term, module.nodes[id].ty) = (Term::Unit, TypeId::UNIT);
            module.sugar.set_form(id, FormId::NONE);
        }
        for var in (self.vars..module.vars.len()).map(Var::new) {
            module.vars[var].ty = TypeId::UNKNOWN;
            module.sugar.set_var(var, VarSugar::default());
        }
        module.waiting.clear();
        module.types.clear_holes();
    }
}
