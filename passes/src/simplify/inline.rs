//! Inlines private definitions where the program does not grow.
//!
//! ```text
//! d      ↦  e            if d = e is used once, or e is a variable or ()
//! d a    ↦  b[x := a]    if d = \x. b uses x at most once, and the result is no larger
//! ```
//!
//! In the second rule, the result is measured after contracting the redexes that `a` forms with the
//! eliminations around `x`. So `U [e]_l` gives way to the body of a small combinator `U`.

use std::convert::Infallible;

use sealc_ir::{
    Arm, Binds, Contraction, Copier, Label, Rules, Term, TermId, TypeId, Var, for_each_operand,
    sugar, sugar_mut,
};

use super::contract::{self, labelled};
use super::tree::Tree;

/// The most nodes of a function that is inlined at a call. It bounds the cost of looking at a call.
const LARGEST_BODY: usize = 24;

/// Applies the first rule to the term `id`.
pub(super) fn variable(tree: &mut Tree, id: TermId) -> Option<TermId> {
    let var = tree.variable(id)?;
    let body = tree.private_body(var)?;
    let inlined = match tree[body].term {
        _ if tree.uses(var) == 1 => tree.take_body(var)?,
        Term::Var(_) | Term::Unit => copy(tree, body),
        _ => return None,
    };
    Some(tree.replace(id, inlined))
}

/// Applies the second rule to the term `id`.
pub(super) fn call(tree: &mut Tree, id: TermId) -> Option<TermId> {
    let Term::App(name, argument) = tree[id].term else { return None };
    let function = tree.variable(name).and_then(|var| tree.private_body(var))?;
    let Term::Lam(parameter, body) = tree[function].term else { return None };
    (tree.uses(parameter) <= 1).then_some(())?;
    let savings = savings(tree, tree.only_use(parameter), argument);
    // The argument takes the place of the parameter, and the call has two nodes besides it.
    (small_size(tree, body)? <= 3 + savings.iter().sum::<usize>()).then_some(())?;

    let function = copy(tree, function);
    tree.replace(name, function);
    contract::redex(tree, id)?;
    let mut reduct = argument;
    for _ in savings {
        let elimination = tree.parent(reduct);
        reduct = elimination.and_then(|it| contract::redex(tree, it)).unwrap_or(reduct);
    }
    Some(reduct)
}

/// Lists how many nodes are saved by each contraction that follows if `argument` replaces `hole`.
fn savings(tree: &Tree, mut hole: Option<TermId>, mut argument: TermId) -> Vec<usize> {
    let (dialect, mut savings) = (tree.module.dialect(), Vec::new());
    while let Some(elimination) = hole.and_then(|it| tree.parent(it))
        && dialect.principal(tree[elimination].term) == hole
        && tree.is_open(elimination)
        && savings.len() < LARGEST_BODY
    {
        let (saved, reduct) = match (tree[argument].term, tree[elimination].term) {
            (Term::Lam(var, body), Term::App(_, value)) => match tree.uses(var) {
                0 => (2 + small_size(tree, value).unwrap_or(1), body),
                1 => (3, body),
                _ if matches!(tree[value].term, Term::Var(_)) => (3, body),
                _ => break,
            },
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

/// The size of the term `id`, if that is at most [`LARGEST_BODY`] and it binds no type variable.
fn small_size(tree: &Tree, id: TermId) -> Option<usize> {
    let (mut pending, mut size) = (vec![id], 0);
    while let Some(id) = pending.pop() {
        size += 1;
        (size <= LARGEST_BODY && !matches!(tree[id].term, Term::Generic(..))).then_some(())?;
        for_each_operand(&tree.module, tree[id].term, |_, operand| pending.push(operand));
    }
    Some(size)
}

/// Copies the small term `id`, with new variables for those that it binds.
fn copy(tree: &mut Tree, id: TermId) -> TermId {
    let Ok(copy) = Refresher { tree, renamed: Vec::new() }.term(id);
    copy
}

struct Refresher<'t> {
    tree: &'t mut Tree,
    /// Each bound variable that has been met, with its copy.
    renamed: Vec<(Var, Var)>,
}

impl Copier for Refresher<'_> {
    type Error = Infallible;

    fn var(&mut self, var: Var) -> Var {
        self.renamed.iter().find(|it| it.0 == var).map_or(var, |it| it.1)
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        ty
    }

    fn term(&mut self, id: TermId) -> Result<TermId, Infallible> {
        let term = self.tree.variable(id).map_or(self.tree[id].term, Term::Var);
        let copy = self.form(term, None)?;
        Ok(self.tree.build(id, copy, self.tree[id].ty))
    }

    fn scope(&mut self, _: Binds, var: Var, body: TermId) -> Result<Arm, Infallible> {
        let module = &mut self.tree.module;
        let (copy, spelling) = (module.bind(module[var]), sugar(module).var(var));
        sugar_mut(module).set_var(copy, spelling);
        self.renamed.push((var, copy));
        Ok(Arm { var: copy, body: self.term(body)? })
    }
}
