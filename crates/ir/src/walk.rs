//! A traversal of a term that reports where each variable enters and leaves scope.

use cranelift_entity::EntitySet;

use crate::{Module, Op, Operand, Own, Term, TermId, Var, descend, own_form};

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
    /// Visits `root` and its subterms in the order in which they are written. A shared subterm is
    /// visited each time it occurs.
    pub fn walk(&self, root: TermId, visit: impl FnMut(Visit)) {
        Walk { module: self, visit, entered: Vec::new() }.term(root);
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

struct Walk<'m, F> {
    module: &'m Module,
    visit: F,
    entered: Vec<Var>,
}

impl<F: FnMut(Visit)> Walk<'_, F> {
    /// Walks the term `id`. The last subterm of each node is handled by the loop and not by
    /// recursion, so a long chain of `let`s uses no stack.
    fn term(&mut self, mut id: TermId) {
        let outer = self.entered.len();
        loop {
            (self.visit)(Visit::Term(id));
            id = match self.module[id].term {
                Term::Var(_) | Term::Unit => break,
                term @ Term::Instance(..) if let Some(own) = Own::phrase(term) => {
                    break self.operands(own);
                }
                Term::Lam(var, body) | Term::Generic(_, var, body) => self.enter(var, body),
                Term::Project(_, operand)
                | Term::Inject(_, _, operand)
                | Term::Ascribe(operand, _)
                | Term::Unary(_, _, operand)
                | Term::Instance(_, operand, _) => operand,
                Term::App(first, second) | Term::Pair(first, second) => {
                    descend(|| self.term(first));
                    second
                }
                Term::Let(var, value, body) | Term::Binding(_, var, value, body) => {
                    descend(|| self.term(value));
                    self.enter(var, body)
                }
                Term::Case(scrutinee, [left, right]) => {
                    descend(|| self.term(scrutinee));
                    (self.visit)(Visit::Enter(left.var));
                    descend(|| self.term(left.body));
                    (self.visit)(Visit::Leave(left.var));
                    self.enter(right.var, right.body)
                }
            };
        }
        while self.entered.len() > outer
            && let Some(var) = self.entered.pop()
        {
            (self.visit)(Visit::Leave(var));
        }
    }

    fn operands(&mut self, own: Own) {
        for Operand { variables, body, .. } in own.operands(self.module) {
            variables.iter().for_each(|&var| (self.visit)(Visit::Enter(var)));
            descend(|| self.term(body));
            variables.iter().rev().for_each(|&var| (self.visit)(Visit::Leave(var)));
        }
    }

    fn enter(&mut self, var: Var, body: TermId) -> TermId {
        (self.visit)(Visit::Enter(var));
        self.entered.push(var);
        body
    }
}

/// Returns the definitions that use an own form for which `wanted` holds, either directly or
/// through other definitions.
pub fn definitions_using(module: &Module, wanted: impl Fn(Op) -> bool) -> EntitySet<Var> {
    let mut found = EntitySet::new();
    for (var, body) in module.definitions() {
        let mut reaches = false;
        module.walk(body, |visit| match visit {
            Visit::Term(id) if let Term::Var(used) = module[id].term => {
                reaches |= found.contains(used)
            }
            Visit::Term(id) => reaches |= own_form(module[id].term).is_some_and(&wanted),
            Visit::Enter(_) | Visit::Leave(_) => {}
        });
        found.extend(reaches.then_some(var));
    }
    found
}
