//! Finds the ends of a chain of binders, and its type.
//!
//! A *binder* is a `let`, a `bind` or a β-redex. A *chain* is a run of binders, each the body of
//! the one before. All terms of a chain have one type, and only the first binder's node is sure to
//! hold it. So a whole chain can move, and change its type, in one step.

use sealc_ir::{Node, Term, TermId, TypeId, replace_node};
use sealc_surface::starts_case;

use super::labels::LetParts;
use super::tree::Tree;

impl Tree {
    /// The parts of the term `id`, if it is a binder. The `let` that starts the expansion of a
    /// `case` with patterns is not one, since it must stay with its `case`.
    pub fn binding(&self, id: TermId) -> Option<LetParts> {
        match self[id].term {
            Term::Binding(op, var, source, body) if self.labels.binds_at_any_type(op) => {
                Some(LetParts { var, source, body })
            }
            term => LetParts::of_let(&self.module, term).filter(|_| !starts_case(&self.module, id)),
        }
    }

    /// The binder whose body is the term `id`.
    pub fn binder_above(&self, id: TermId) -> Option<TermId> {
        let parent = self.parent(id)?;
        let is_function = matches!(self[parent].term, Term::Lam(..));
        let binder = if is_function { self.parent(parent)? } else { parent };
        (self.binding(binder)?.body == id).then_some(binder)
    }

    /// The first binder of the chain that has the binder `id`.
    fn first_binder(&mut self, id: TermId) -> TermId {
        let earlier = |tree: &Tree, id: TermId| {
            tree.shortcuts[id].filter(|&it| tree.is_live(it)).or_else(|| tree.binder_above(id))
        };
        let first = std::iter::successors(Some(id), |&it| earlier(self, it)).last().unwrap_or(id);
        let mut binder = id;
        while let Some(next) = earlier(self, binder) {
            self.shortcuts[binder] = Some(first);
            binder = next;
        }
        first
    }

    /// The elimination whose principal operand is the chain that has the binder `id`, and the first
    /// binder of that chain.
    pub fn elimination_of(&mut self, id: TermId) -> Option<(TermId, TermId)> {
        let first = self.first_binder(id);
        let parent = self.parent(first)?;
        (self.module.dialect().principal(self[parent].term) == Some(first))
            .then_some((parent, first))
    }

    /// The body of the last binder, if the term `id` is a binder in a chain under an elimination.
    pub fn eliminated_tail(&mut self, id: TermId) -> Option<TermId> {
        self.binding(id).and_then(|_| self.elimination_of(id))?;
        std::iter::successors(Some(id), |&it| Some(self.binding(it)?.body)).last()
    }

    /// The type of the term `id`, even if it is a binder within a chain. Afterwards its node holds
    /// that type too.
    pub fn ty(&mut self, id: TermId) -> TypeId {
        if self.binding(id).is_some() {
            let first = self.first_binder(id);
            self.set_type(id, self[first].ty);
        }
        self[id].ty
    }

    pub fn set_type(&mut self, id: TermId, ty: TypeId) {
        let node = Node { ty, ..self[id] };
        replace_node(&mut self.module, id, node);
    }
}
