//! Removes labels that cancel. If a term only changes the labels of a subterm, and has the same
//! type as that subterm, then the subterm replaces it:
//!
//! ```text
//! [e^l]_l    bind x = e in eta[l] x    map (\x. x) e    U [e]_l    ↦  e
//! ```
//!
//! These are η for labels, the monad's right identity, the functor's identity, and a combinator
//! applied to the label that it removes. Such forms may be nested, as in `[[e^l^m]_m]_l`.
//!
//! Unlike the other laws, this one is not local: a seal may go only if nothing in `e` needs it, or
//! a seal around it does as well. So it takes a whole definition at a time.

use rustc_hash::FxHashMap;
use sealc_ir::{Effect, LevelSet, SecondaryMap, Term, TermId};

use super::clearance::Clearance;
use super::combinators::Combinators;
use super::labels::{Erasure, LetParts};
use super::tree::Tree;

/// What is known about a term of the current definition.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// What is left of the term under all its relabellings, unless it has none.
    core: Option<TermId>,
    /// The levels that the term needs from the observer, unless it needs none.
    needs: Option<LevelSet>,
    /// The levels that are visible to its subterms.
    visible: Option<LevelSet>,
}

#[derive(Default)]
pub(super) struct Canceller(SecondaryMap<TermId, Facts>);

impl Canceller {
    /// Cancels labels in the `terms` of a definition, of which each comes before its subterms.
    /// Returns how often the law applied.
    pub fn cancel(
        &mut self,
        tree: &mut Tree,
        terms: &[TermId],
        clearance: &mut Clearance,
        combinators: &Combinators,
    ) -> u64 {
        // `equals` maps a term to its outermost subterm that has the same core and type.
        let (mut outermost, mut equals) = (FxHashMap::default(), FxHashMap::default());
        for &id in terms.iter().rev() {
            let core = self.relabelled(tree, combinators, id).map(|it| self.core(it));
            self.0[id] =
                Facts { core, needs: Some(self.analyse(tree, clearance, id)), visible: None };
            if let Some(core) = core {
                let ty = tree.ty(id);
                let equal =
                    outermost.insert((core, ty), id).or((tree.ty(core) == ty).then_some(core));
                equals.extend(equal.map(|part| (id, part)));
            }
        }
        if equals.is_empty() {
            return 0;
        }
        // Outer terms go first, so a level is visible only under a label that is known to stay.
        let mut cancelled = 0;
        for &id in terms {
            if !tree.is_open(id) {
                continue;
            }
            let outer = tree.parent(id).and_then(|it| self.0[it].visible);
            let visible = outer.unwrap_or(clearance.observed);
            self.0[id].visible = Some(match tree.module.effect(id) {
                Effect::Grants(level) => clearance.sets.raise(visible, level),
                _ => visible,
            });
            let Some(&part) = equals.get(&id) else { continue };
            let added = clearance.sets.difference(self.needs(part), self.needs(id));
            if clearance.excuses(tree, added, visible, tree[id].ty) {
                tree.replace(id, part);
                cancelled += 1;
            }
        }
        cancelled
    }

    fn core(&self, id: TermId) -> TermId {
        self.0[id].core.unwrap_or(id)
    }

    fn needs(&self, id: TermId) -> LevelSet {
        self.0[id].needs.unwrap_or(LevelSet::EMPTY)
    }

    /// The subterm of which the term `id` only changes the labels.
    fn relabelled(&self, tree: &Tree, combinators: &Combinators, id: TermId) -> Option<TermId> {
        let returns = |var, body| tree[self.core(body)].term == Term::Var(var);
        match (tree.labels.erasure(&tree.module, tree[id].term), tree[id].term) {
            (Some(Erasure::Operand(operand)), _) => Some(operand),
            (Some(Erasure::Bind(LetParts { var, source, body })), _) => {
                returns(var, body).then_some(source)
            }
            (Some(Erasure::Map(function, argument)), _) | (_, Term::App(function, argument)) => {
                match tree[function].term {
                    Term::Lam(var, body) => returns(var, body).then_some(argument),
                    term => combinators.level(term).map(|_| argument),
                }
            }
            (None, _) => None,
        }
    }

    /// Computes what the term `id` needs from what its subterms need, as [`sealc_ir::Flows`] does.
    /// Without an observer, a well-typed term needs nothing.
    fn analyse(&self, tree: &mut Tree, clearance: &mut Clearance, id: TermId) -> LevelSet {
        let (sets, mut needs) = (&mut clearance.sets, LevelSet::EMPTY);
        if !tree.module.dialect().flow.uses_observer() {
            return needs;
        }
        tree[id].term.for_each_child(|_, child| needs = sets.union(needs, self.needs(child)));
        needs = match tree.module.effect(id) {
            Effect::Grants(level) => {
                let granted = sets.below(level);
                sets.difference(needs, granted)
            }
            Effect::Demands(level) => {
                let demanded = sets.single(level);
                sets.union(needs, demanded)
            }
            _ => needs,
        };
        if needs == LevelSet::EMPTY {
            return needs;
        }
        let ty = tree.ty(id);
        let protected = clearance.protected(tree, ty);
        clearance.sets.difference(needs, protected)
    }
}
