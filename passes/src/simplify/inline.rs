//! Inlines private definitions where the program does not grow.
//!
//! ```text
//! d      ↦  e            if d = e is used once, or e is a variable or ()
//! d a    ↦  b[x := a]    if d = \x. b is small, and the result is no larger
//! ```
//!
//! In the second rule, the result is measured after contracting the redexes that `a` forms with the
//! eliminations around `x`. So `U [e]_l` gives way to the body of a small combinator `U`.

use sealc_ir::{Contraction, Label, Rules, Term, TermId, Var};

use super::contract::{self, labelled};
use super::refresh::refresh;
use super::tree::{SMALL, Tree};

/// Applies the first rule to the term `id`.
pub(super) fn variable(tree: &mut Tree, id: TermId) -> Option<TermId> {
    let var = tree.variable(id)?;
    let body = tree.private_body(var)?;
    let inlined = match tree[body].term {
        _ if tree.use_count(var) == 1 => tree.take_body(var)?,
        Term::Var(_) | Term::Unit => refresh(&mut tree.module, body),
        _ => return None,
    };
    Some(tree.replace(id, inlined))
}

/// Applies the second rule to the term `id`.
pub(super) fn call(tree: &mut Tree, id: TermId) -> Option<TermId> {
    let Term::App(name, argument) = tree[id].term else { return None };
    let function = tree.variable(name).and_then(|var| tree.private_body(var))?;
    let Term::Lam(parameter, body) = tree[function].term else { return None };
    let (saved, terms) = (beta_saves(tree, parameter, argument)?, tree.small(body)?);
    let savings = savings(tree, tree.only_use(parameter), argument);
    // The copy has the nodes of the body and a lambda, and takes the place of one node.
    (terms.len() <= saved + savings.iter().sum::<usize>()).then_some(())?;
    // A copy must see every substitution. One for a type variable is made only in the output.
    let is_generic = |id: TermId| matches!(tree[id].term, Term::Generic(..));
    (!terms.iter().copied().any(is_generic)).then_some(())?;
    terms.into_iter().for_each(|id| _ = tree.variable(id));

    let function = refresh(&mut tree.module, function);
    tree.replace(name, function);
    contract::redex(tree, id)?;
    let mut reduct = argument;
    for _ in savings {
        let elimination = tree.parent(reduct);
        reduct = elimination.and_then(|it| contract::redex(tree, it)).unwrap_or(reduct);
    }
    Some(reduct)
}

/// How many nodes it saves, at least, to contract `(\var. b) argument`, unless that copies a term.
fn beta_saves(tree: &Tree, var: Var, argument: TermId) -> Option<usize> {
    match tree.use_count(var) {
        0 => Some(2 + tree.small(argument).map_or(SMALL, |it| it.len())),
        uses => (uses == 1 || matches!(tree[argument].term, Term::Var(_))).then_some(3),
    }
}

/// Lists how many nodes are saved by each contraction that follows if `argument` replaces `hole`.
fn savings(tree: &Tree, mut hole: Option<TermId>, mut argument: TermId) -> Vec<usize> {
    let (dialect, mut savings) = (tree.module.dialect(), Vec::new());
    while let Some(elimination) = hole.and_then(|it| tree.parent(it))
        && dialect.principal(tree[elimination].term) == hole
        && tree.is_rewritable(elimination)
        && savings.len() < SMALL
    {
        let (saved, reduct) = match (tree[argument].term, tree[elimination].term) {
            (Term::Lam(var, body), Term::App(_, value))
                if let Some(saved) = beta_saves(tree, var, value) =>
            {
                (saved, body)
            }
            (_, Term::Unary(op, level, _))
                if let Some((label, content)) = labelled(tree, argument)
                    && Rules(dialect).contraction(
                        &tree.module.levels,
                        Label { op, level },
                        Some(label),
                    ) == Contraction::Cancels =>
            {
                (2, content)
            }
            _ => break,
        };
        savings.push(saved);
        (hole, argument) = (Some(elimination), reduct);
    }
    savings
}
