//! Moves binders outward. `B` is a binder without its body, such as `let x = a in`.
//!
//! ```text
//! bind x = eta[l] a in b    ↦  let x = a in b
//! bind y = (B b) in c       ↦  B (bind y = b in c)
//! E[B₁ … Bₙ v]              ↦  B₁ … Bₙ E[v]
//! ```
//!
//! The first two are the monad's left identity and associativity. The third brings a constructor
//! `v` to any elimination `E` but a `bind`, and moves the whole chain of binders in one step.

use sealc_ir::{Node, Own, Term, TermId, TypeId, sugar, sugar_mut, try_own};

use super::clearance::Clearance;
use super::contract::{fits, labelled};
use super::labels::{Erasure, LetParts};
use super::tree::Tree;

/// Applies the first rule to the term `id`.
pub(super) fn left_identity(tree: &mut Tree, id: TermId) -> Option<TermId> {
    let LetParts { var, source, body } = tree.labels.bind(&tree.module, id)?;
    let Erasure::Operand(content) = tree.labels.erasure(&tree.module, tree[source].term)? else {
        return None;
    };
    let keeps_types = tree[content].ty == tree.module[var].ty
        && (tree.binding(id).is_some() || fits(tree, body, id));
    keeps_types.then_some(())?;
    tree.own_lets.insert(var);
    let binder = tree.module.push(Node { term: Term::Let(var, content, body), ..tree[id] });
    Some(tree.replace(id, binder))
}

/// Applies the second rule to the term `id`.
pub(super) fn associate(tree: &mut Tree, clearance: &mut Clearance, id: TermId) -> Option<TermId> {
    let outer = tree.labels.bind(&tree.module, id)?;
    let first = outer.source;
    let inner = tree.binding(first).or_else(|| tree.labels.movable_bind(&tree.module, first))?;
    let (was, ty) = (tree[first].ty, tree.ty(id));
    let demands = clearance.demands_of(tree, first, inner.source);
    (tree.ty(inner.body) == was && clearance.may_move_out(tree, demands, was, id)).then_some(())?;
    let body = rebuild(tree, id, LetParts { source: inner.body, ..outer }, ty)?;
    let binder = rebuild(tree, first, LetParts { body, ..inner }, ty)?;
    tree.put(id, binder);
    Some(binder)
}

/// Applies the third rule, if the term `id` is the constructor `v`.
pub(super) fn meet_eliminator(
    tree: &mut Tree,
    clearance: &mut Clearance,
    id: TermId,
) -> Option<TermId> {
    match tree[id].term {
        Term::Lam(..) | Term::Pair(..) | Term::Inject(..) | Term::Generic(..) => {}
        _ => _ = labelled(tree, id)?,
    }
    let last = tree.binder_above(id)?;
    let (elimination, first) = tree.elimination_of(last)?;
    let applies = !matches!(tree[elimination].term, Term::Binding(..))
        && clearance.may_move_out(tree, clearance.sets.all(), tree[first].ty, elimination);
    applies.then_some(())?;
    let redex = tree.build_around(elimination, first, id);
    tree.put(id, redex);
    tree.put(elimination, first);
    Some(first)
}

/// Builds a binder with the form of `origin` and these `parts`, if it can have the type `ty`.
fn rebuild(tree: &mut Tree, origin: TermId, parts: LetParts, ty: TypeId) -> Option<TermId> {
    let LetParts { var, source, body } = parts;
    let term = match tree[origin].term {
        Term::Let(..) => Term::Let(var, source, body),
        Term::Binding(op, ..) => Term::Binding(op, var, source, body),
        Term::App(function, _) => {
            let ty = tree.module.types.fun(tree.module[var].ty, ty);
            Term::App(tree.build(function, Term::Lam(var, body), ty), source)
        }
        term => {
            let (phrase, span) = (Own::phrase(term)?, tree[origin].span);
            let levels = Vec::from_iter(phrase.levels(&tree.module));
            let parts = (phrase.op, &levels[..], &[var][..], &[source, body][..]);
            let built = try_own(&mut tree.module, parts, Some(ty), span)?;
            let form = sugar(&tree.module).form(origin);
            sugar_mut(&mut tree.module).set_form(built, form);
            return (tree[built].ty == ty).then_some(built);
        }
    };
    Some(tree.build(origin, term, ty))
}
