//! A traversal with scopes, on the heap.

use crate::{Module, Term, TermId, Var};

/// An event of [`Module::walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    /// A term is reached, before its subterms.
    Term(TermId),
    /// A variable comes into scope.
    Enter(Var),
    /// A variable goes out of scope.
    Leave(Var),
}

impl Module {
    /// Visits `root` and its subterms from left to right, a shared one each time it occurs.
    #[inline]
    pub fn walk(&self, root: TermId, mut visit: impl FnMut(Visit)) {
        let mut later = Vec::with_capacity(32);
        let scoped = |var, body| [Visit::Leave(var), Visit::Term(body), Visit::Enter(var)];
        let mut next = Some(Visit::Term(root));
        while let Some(event) = next.take().or_else(|| later.pop()) {
            visit(event);
            let Visit::Term(id) = event else { continue };
            let first = match self[id].term {
                Term::Var(_) | Term::Unit => continue,
                Term::Lam(var, body) | Term::Generic(_, var, body) => {
                    later.extend(scoped(var, body));
                    continue;
                }
                Term::Project(_, operand)
                | Term::Inject(_, _, operand)
                | Term::Ascribe(operand, _)
                | Term::Unary(_, _, operand)
                | Term::Instance(_, operand, _) => operand,
                Term::App(first, second) | Term::Pair(first, second) => {
                    later.push(Visit::Term(second));
                    first
                }
                Term::Let(var, value, body) | Term::Binding(_, var, value, body) => {
                    later.extend(scoped(var, body));
                    value
                }
                Term::Case(scrutinee, [left, right]) => {
                    later.extend(scoped(right.var, right.body));
                    later.extend(scoped(left.var, left.body));
                    scrutinee
                }
            };
            next = Some(Visit::Term(first));
        }
    }

    /// Calls `visit` on each occurrence of a variable in `root`, bound or free.
    pub fn for_each_use(&self, root: TermId, mut visit: impl FnMut(Var)) {
        self.walk(root, |event| {
            if let Visit::Term(id) = event
                && let Term::Var(var) = self[id].term
            {
                visit(var);
            }
        });
    }
}
