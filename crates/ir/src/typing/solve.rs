//! The end of inferring one definition: no hole outlives it.

use cranelift_entity::EntityRef;

use crate::{Module, Span, Term, TermId, TypeId, Unsolved, Var};

/// The size of a program's arenas before a definition is inferred.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    nodes: usize,
    vars: usize,
}

impl Module {
    /// Marks the start of a definition.
    #[doc(hidden)]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { nodes: self.nodes.len(), vars: self.vars.len() }
    }

    /// Fills the holes that are left since `start` with `unit`.
    ///
    /// # Errors
    /// The first term or variable whose type cannot be finished. Call [`Module::abandon`] then.
    #[doc(hidden)]
    pub fn solve(&mut self, start: Checkpoint) -> Result<(), (Span, Unsolved)> {
        if !self.types.has_holes() {
            return Ok(());
        }
        let mut solve = |ty: &mut TypeId, span| {
            *ty = self.types.solve(*ty, Some(TypeId::UNIT)).map_err(|why| (span, why))?;
            Ok(())
        };
        for id in (start.nodes..self.nodes.len()).map(TermId::new) {
            let node = &mut self.nodes[id];
            solve(&mut node.ty, node.span)?;
            if let Term::Inject(_, sum, _) = &mut node.term {
                solve(sum, node.span)?;
            }
        }
        for var in (start.vars..self.vars.len()).map(Var::new) {
            let binder = &mut self.vars[var];
            solve(&mut binder.ty, binder.span)?;
        }
        self.types.clear_holes();
        Ok(())
    }

    /// Gives up on what was added since `start`, and leaves it harmless in the arenas.
    #[doc(hidden)]
    pub fn abandon(&mut self, start: Checkpoint) {
        for id in (start.nodes..self.nodes.len()).map(TermId::new) {
            (self.nodes[id].term, self.nodes[id].ty) = (Term::Unit, TypeId::UNIT);
        }
        for var in (start.vars..self.vars.len()).map(Var::new) {
            self.vars[var].ty = TypeId::UNKNOWN;
        }
        self.types.clear_holes();
    }
}
