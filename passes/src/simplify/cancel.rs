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

use rustc_hash::{FxBuildHasher, FxHashMap};
use sealc_ir::{Effect, LevelSet, SecondaryMap, Term, TermId, TypeId};

use super::clearance::Clearance;
use super::combinators::Combinators;
use super::labels::{Erasure, LetParts};
use super::tree::Tree;

/// What is known about the terms of the current definition.
pub(super) struct Canceller {
    /// The *core* of each term that is a relabelling: what is left under all its relabellings.
    cores: SecondaryMap<TermId, Option<TermId>>,
    /// The levels that each term needs from the observer.
    needs: SecondaryMap<TermId, LevelSet>,
}

impl Canceller {
    pub fn new() -> Canceller {
        Canceller { cores: SecondaryMap::new(), needs: SecondaryMap::with_default(LevelSet::EMPTY) }
    }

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
        let mut equals = FxHashMap::default();
        let mut outermost = FxHashMap::with_capacity_and_hasher(terms.len() / 4, FxBuildHasher);
        for &id in terms.iter().rev() {
            self.cores[id] = self.relabelled(tree, combinators, id).map(|it| self.core(it));
            if let Some(core) = self.cores[id] {
                let ty = tree.ty(id);
                let equal =
                    outermost.insert((core, ty), id).or((tree.ty(core) == ty).then_some(core));
                equals.extend(equal.map(|part| (id, part)));
            }
        }
        // Without an observer, a well-typed term needs nothing and no level is visible.
        let has_observer = tree.module.dialect().flow.uses_observer();
        if has_observer && !equals.is_empty() {
            terms.iter().rev().for_each(|&id| self.needs[id] = self.analyse(tree, clearance, id));
        }
        // Outer terms go first, so a level is visible only under a label that is known to stay.
        let mut cancelled = 0;
        for &id in terms {
            if !tree.is_rewritable(id) {
                continue;
            }
            let visible = if has_observer { clearance.enter(tree, id) } else { LevelSet::EMPTY };
            let Some(&part) = equals.get(&id) else { continue };
            let added = clearance.sets.difference(self.needs[part], self.needs[id]);
            if clearance.excuses(tree, added, visible, tree[id].ty) {
                tree.replace(id, part);
                cancelled += 1;
            }
        }
        cancelled
    }

    fn core(&self, id: TermId) -> TermId {
        self.cores[id].unwrap_or(id)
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
                    // A combinator for `unit` is better inlined, since it drops its argument.
                    _ if tree[id].ty == TypeId::UNIT => None,
                    term => combinators.level(term).map(|_| argument),
                }
            }
            (None, _) => None,
        }
    }

    /// Computes what the term `id` needs from what its subterms need, as [`sealc_ir::Flows`] does.
    fn analyse(&self, tree: &mut Tree, clearance: &mut Clearance, id: TermId) -> LevelSet {
        let (sets, mut needs) = (&mut clearance.sets, LevelSet::EMPTY);
        tree[id].term.for_each_child(|_, child| needs = sets.union(needs, self.needs[child]));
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
        let ty = tree.ty(id);
        let protected = clearance.protected(tree, ty);
        clearance.sets.difference(needs, protected)
    }
}
