//! Contracts the redexes that copy nothing but variables.
//!
//! ```text
//! (\x. b) a                          ↦  b[x := a]
//! case inl a of inl x => b | …       ↦  b[x := a]
//! bind x = eta[l] a in b             ↦  b[x := a]
//! fst (a, b)                         ↦  a
//! [e]_l^l                            ↦  e
//! (/\a. e) [t]                       ↦  e[a := t]    if t has no parts
//! (v@k) a                            ↦  protect[k] e if v a ↦ e, and so for fst, snd and case
//! ```
//!
//! A substitution `b[x := a]` is made only if `x` is used at most once, or `a` is a variable.

use sealc_ir::{Contraction, Label, Meaning, Role, Rules, Term, TermId, Var};

use super::tree::Tree;

/// Contracts the term `id` if it is such a redex, and returns the reduct.
pub(super) fn redex(tree: &mut Tree, id: TermId) -> Option<TermId> {
    let (dialect, term) = (tree.module.dialect(), tree[id].term);
    let reduct = match term {
        Term::Let(var, value, body) if tree.own_lets.contains(var) => {
            substitute(tree, var, value, body)?
        }
        Term::Unary(op, level, _) => open(tree, id, Label { op, level }, dialect.principal(term)?)?,
        _ => {
            let operand = dialect.principal(term)?;
            match labelled(tree, operand) {
                Some((label, content)) if let Some(taint) = Rules(dialect).taint(label) => {
                    let reduct = eliminate(tree, id, content)?;
                    if Rules(dialect).passes_qualifier(term) {
                        tree.build(id, Term::Unary(taint.op, taint.level, reduct), tree[id].ty)
                    } else {
                        reduct
                    }
                }
                _ => eliminate(tree, id, operand)?,
            }
        }
    };
    Some(tree.replace(id, reduct))
}

/// The label and content of the term `id`, if it is a labelling constructor such as `eta[l] e`.
pub(super) fn labelled(tree: &Tree, id: TermId) -> Option<(Label, TermId)> {
    let Term::Unary(op, level, content) = tree[id].term else { return None };
    let is_constructor = matches!(tree.module.dialect().role(op), Role::Constructor(_));
    is_constructor.then_some((Label { op, level }, content))
}

/// Returns the reduct of `elimination` on `constructor`, for the caller to put in its place.
fn eliminate(tree: &mut Tree, elimination: TermId, constructor: TermId) -> Option<TermId> {
    match (tree[constructor].term, tree[elimination].term) {
        (Term::Lam(var, body), Term::App(_, argument)) => substitute(tree, var, argument, body),
        (Term::Inject(side, _, content), Term::Case(_, arms)) => {
            substitute(tree, side.pick(arms).var, content, side.pick(arms).body)
        }
        (Term::Unary(..), Term::Binding(_, var, _, body)) => {
            let (_, content) = labelled(tree, constructor)?;
            let keeps_type = tree.binding(elimination).is_some() || fits(tree, body, elimination);
            keeps_type.then(|| substitute(tree, var, content, body))?
        }
        (Term::Pair(first, second), Term::Project(side, _)) => Some(side.pick([first, second])),
        (Term::Generic(_, var, body), Term::Instance(_, _, ty))
            if tree.module.types.view(ty).parts().next().is_none() =>
        {
            tree.type_arguments.entry(ty).or_default().push(var);
            Some(body)
        }
        _ => None,
    }
}

/// Substitutes `argument` for `var` in `body`, unless that would copy a term that is not a
/// variable. Returns the new body.
fn substitute(tree: &mut Tree, var: Var, argument: TermId, body: TermId) -> Option<TermId> {
    if let Some(only) = tree.only_use(var) {
        tree.replace(only, argument);
        return Some(if only == body { argument } else { body });
    }
    if tree.use_count(var) > 1 {
        let other = tree.variable(argument)?;
        tree.substitute_variable(var, other);
    }
    Some(body)
}

/// Returns the reduct of the term `id`, which applies the unary `eliminator` to `operand`.
fn open(tree: &mut Tree, id: TermId, eliminator: Label, operand: TermId) -> Option<TermId> {
    let (constructor, content) = match tree[operand].term {
        Term::Unit | Term::Lam(..) | Term::Pair(..) | Term::Inject(..) => (None, operand),
        _ => labelled(tree, operand).map(|(label, content)| (Some(label), content))?,
    };
    let rules = Rules(tree.module.dialect());
    let reduct = match rules.contraction(&tree.module.levels, eliminator, constructor) {
        Contraction::Stuck => return None,
        Contraction::Cancels => content,
        Contraction::Leaves(Label { op, level }) => {
            let reduct = tree.module.add(Term::Unary(op, level, content), tree[id].span);
            // If the reduct were the same elimination again, contraction would never end.
            (tree[reduct].term != tree[id].term).then_some(reduct)?
        }
    };
    (matches!(rules.meaning(), Meaning::Stated) || fits(tree, reduct, id)).then_some(reduct)
}

/// Whether `reduct` may stand in the place of `redex`. The typing rule of an added calculus may
/// disagree with the role of its form.
pub(super) fn fits(tree: &mut Tree, reduct: TermId, redex: TermId) -> bool {
    let (_, expected) = (tree.ty(reduct), tree[redex].ty);
    tree.module.typing().expect(reduct, expected).is_ok()
}
