//! Undoes what a round trip through the sealing calculus or SDCC does to a `bind`. Here `U` is a
//! combinator:
//!
//! ```text
//! bind z = a in C[(\x. b) z]    ↦  bind x = a in C[b]    if that is the only use of z
//! U (eta[l] e)                  ↦  e
//! U (bind x = a in eta[l] e)    ↦  bind x = a in e
//! (\x. b) (bind z = a in z)     ↦  bind x = a in b
//! ```
//!
//! The first rule is a β-step, but it keeps the name `x`, which the user wrote before a translation
//! turned the `bind` into this redex. It also removes `let x = z` if a pass generated `z`.

use sealc_ir::sugar::VarRole;
use sealc_ir::{LoopingTypes, Origin, Term, TermId, sugar};

use super::clearance::Clearance;
use super::combinators::Combinators;
use super::contract::labelled;
use super::labels::LetParts;
use super::tree::Tree;

/// The parts of the term `id`, if it is `(\x. b) a` or `let x = a in b`.
fn let_parts(tree: &Tree, id: TermId) -> Option<LetParts> {
    tree.binding(id).filter(|_| !matches!(tree[id].term, Term::Binding(..)))
}

/// Applies the first rule, if the term `id` is its `(\x. b) z`.
pub(super) fn renaming(tree: &mut Tree, id: TermId) -> Option<TermId> {
    let LetParts { var: x, source, body } = let_parts(tree, id)?;
    let z = tree.variable(source).filter(|&z| tree.use_count(z) == 1)?;
    let (bind, module) = (tree.binder_of(z)?, &tree.module);
    let is_users_let = matches!(tree[id].term, Term::Let(..))
        && (module[z].origin == Origin::User
            || matches!(sugar(module).var(x).role, Some(VarRole::Pattern(_))));
    let is_bind = matches!(tree[bind].term, Term::Binding(..));
    (is_bind && !is_users_let && module[x].ty == module[z].ty).then_some(())?;
    tree.replace(id, body);
    tree.rebind(bind, x);
    Some(body)
}

/// Applies the second or third rule to the term `id`.
pub(super) fn combinator(
    tree: &mut Tree,
    clearance: &mut Clearance,
    combinators: &Combinators,
    id: TermId,
) -> Option<TermId> {
    let Term::App(function, argument) = tree[id].term else { return None };
    let (level, ty) = (combinators.level(tree[function].term)?, tree[id].ty);
    let bind = tree.binding(argument).filter(|_| matches!(tree[argument].term, Term::Binding(..)));
    let label = bind.map_or(argument, |it| it.body);
    let (_, content) = labelled(tree, label)?;
    (tree[content].ty == ty && clearance.may_unlabel(tree, level, tree[argument].ty, id))
        .then_some(())?;
    let Some(_) = bind else { return Some(tree.replace(id, content)) };
    tree.put(label, content);
    Some(tree.replace(id, argument))
}

/// Applies the last rule to the term `id`.
pub(super) fn unseal(tree: &mut Tree, clearance: &mut Clearance, id: TermId) -> Option<TermId> {
    let LetParts { var: x, source: opened, body } = let_parts(tree, id)?;
    let Term::Binding(op, z, source, result) = tree[opened].term else { return None };
    let is_unseal = tree.binding(opened).is_some() && tree.variable(result) == Some(z);
    (is_unseal && tree.module[x].ty == tree.module[z].ty).then_some(())?;
    // The source of a `bind` is always evaluated, but the value of a `let` may not be. So the
    // rewrite could make a terminating program loop.
    let was = tree[opened].ty;
    (!LoopingTypes::of(&tree.module).contains(was)).then_some(())?;
    let demands = clearance.demands_of(tree, opened, source);
    clearance.may_move_out(tree, demands, was, id).then_some(())?;
    let bind = tree.build(id, Term::Binding(op, x, source, body), tree[id].ty);
    Some(tree.replace(id, bind))
}
