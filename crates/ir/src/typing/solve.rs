//! The end of inferring one definition: no hole outlives it.

use cranelift_entity::EntityRef;

use crate::{Module, Span, Term, TermId, TypeId, Unsolved, Var};

/// The size of a program's arenas before a definition is inferred.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    nodes: usize,
    vars: usize,
}

impl Checkpoint {
    /// Marks the start of a definition.
    pub fn new(module: &Module) -> Checkpoint {
        Checkpoint { nodes: module.nodes.len(), vars: module.vars.len() }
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
            if let Term::Inject(_, sum, _) = &mut node.term {
                solve(sum, node.span)?;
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
        }
        for var in (self.vars..module.vars.len()).map(Var::new) {
            module.vars[var].ty = TypeId::UNKNOWN;
        }
        module.types.clear_holes();
    }
}
