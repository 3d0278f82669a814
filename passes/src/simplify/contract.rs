//! Contracts the redexes that copy nothing but variables, in one visit of each term.
//!
//! An argument that is used at most once is not simplified at its redex. It is simplified at its
//! use, where it may form a new redex with the eliminations around that use. The input must be a
//! tree whose binders are all distinct.

use sealc_ir::{
    AnyCalculus, Contraction, Decl, Label, Meaning, Module, Own, Role, Rules, SecondaryMap, Term,
    TermId, Var,
};
use sealc_pipeline::{Outcome, Translate};
use sealc_surface::operators;

use super::{Cx, Step, count_uses};

/// An elimination that waits for its principal operand.
#[derive(Clone, Copy)]
enum Waiting {
    /// An elimination of the input.
    Term(TermId),
    /// A unary eliminator that a contraction left behind.
    Taint(Label),
}

/// The step that contracts redexes.
pub(super) struct Contractor {
    pub uses: SecondaryMap<Var, u8>,
    /// The term that each variable of a contracted redex stands for.
    arguments: SecondaryMap<Var, Option<TermId>>,
    /// The simplified term that each variable of a contracted phrase stands for.
    pub values: SecondaryMap<Var, Option<TermId>>,
    /// Whether the current term lies in a form within which nothing reduces.
    pub is_frozen: bool,
    /// The eliminations around the current term, innermost last.
    waiting: Vec<Waiting>,
    pub contracted: u64,
}

/// Copies a term as it is.
pub(super) struct Verbatim;

impl Translate<AnyCalculus, AnyCalculus> for Verbatim {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        cx.copy(self, id)
    }
}

impl Translate<AnyCalculus, AnyCalculus> for Contractor {
    fn declaration(&mut self, cx: &mut Cx<'_>, decl: &Decl) -> Outcome<()> {
        // An operator prints as an operator only while its body is the unchanged circuit.
        match operators::declared_as(&cx.input, decl.var) {
            Some(_) => cx.copy_declaration(&mut Verbatim, decl),
            None => cx.copy_declaration(self, decl),
        }
    }

    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let outer = self.waiting.len();
        let head = self.head(cx, id, outer);
        let span = std::mem::replace(&mut cx.span, cx.input[head].span);
        let mut term = match cx.input.term(head) {
            Term::Var(var) if let Some(value) = self.values[var] => value,
            term if let Some(phrase) = Own::phrase(term) => self.phrase(cx, head, phrase)?,
            _ => cx.copy(self, head)?,
        };
        cx.span = span;
        while self.waiting.len() > outer
            && let Some(waiting) = self.waiting.pop()
        {
            term = match waiting {
                Waiting::Taint(label) => self.open(cx, label, term),
                Waiting::Term(id) => match cx.input.term(id) {
                    Term::Unary(op, level, _) => self.open(cx, Label { op, level }, term),
                    _ => cx.copy_around(self, id, term)?,
                },
            };
        }
        Ok(term)
    }
}

impl Step for Contractor {
    const COUNTER: &'static str = "redexes contracted";

    /// Always true, since looking for a redex would cost nearly as much as the step.
    fn has_work(&self) -> bool {
        true
    }

    fn rewrites(&self) -> u64 {
        self.contracted
    }
}

impl Contractor {
    pub fn new(module: &Module) -> Contractor {
        Contractor {
            arguments: SecondaryMap::new(),
            values: SecondaryMap::new(),
            is_frozen: false,
            uses: count_uses(module),
            waiting: Vec::new(),
            contracted: 0,
        }
    }

    /// The argument that the term `id` stands for if it is a substituted variable, and else `id`.
    fn resolve(&self, cx: &Cx<'_>, id: TermId) -> TermId {
        if let Term::Var(var) = cx.input.term(id) { self.arguments[var].unwrap_or(id) } else { id }
    }

    /// Follows principal operands down from `id`, contracts the redexes on the way, and returns the
    /// head term that remains. The first `outer` entries of `waiting` belong to enclosing terms.
    fn head(&mut self, cx: &mut Cx<'_>, mut id: TermId, outer: usize) -> TermId {
        loop {
            id = self.resolve(cx, id);
            if self.is_frozen {
                return id;
            }
            if let Some(operand) = cx.input.dialect().principal(cx.input.term(id)) {
                self.waiting.push(Waiting::Term(id));
                id = operand;
                continue;
            }
            let Some(&Waiting::Term(elimination)) = self.waiting[outer..].last() else { return id };
            let (constructor, taint) = match cx.input.term(id) {
                Term::Unary(op, level, content)
                    if let Some(taint) = Rules(cx.input.dialect()).taint(Label { op, level }) =>
                {
                    let rules = Rules(cx.input.dialect());
                    (content, rules.passes_qualifier(cx.input.term(elimination)).then_some(taint))
                }
                _ => (id, None),
            };
            let Some(reduct) = self.contract(cx, constructor, elimination) else { return id };
            self.contracted += 1;
            self.waiting.pop();
            self.waiting.extend(taint.map(Waiting::Taint));
            id = reduct;
        }
    }

    /// Returns the reduct of `elimination` on `constructor`, if it copies nothing but variables.
    fn contract(
        &mut self,
        cx: &mut Cx<'_>,
        constructor: TermId,
        elimination: TermId,
    ) -> Option<TermId> {
        match (cx.input.term(constructor), cx.input.term(elimination)) {
            (Term::Lam(var, body), Term::App(_, argument)) => {
                self.substitute(cx, var, argument, body)
            }
            (Term::Pair(first, second), Term::Project(side, _)) => Some(side.pick([first, second])),
            (Term::Inject(side, _, content), Term::Case(_, arms)) => {
                self.substitute(cx, side.pick(arms).var, content, side.pick(arms).body)
            }
            (Term::Unary(_, _, content), Term::Binding(_, var, _, body))
                if cx.input[body].ty == cx.input[elimination].ty =>
            {
                self.substitute(cx, var, content, body)
            }
            (Term::Unary(inner, at, content), Term::Unary(op, level, _)) => {
                let (outer, inner) = (Label { op, level }, Some(Label { op: inner, level: at }));
                let cancels = Rules(cx.input.dialect()).contraction(&cx.input.levels, outer, inner)
                    == Contraction::Cancels;
                (cancels && cx.input[content].ty == cx.input[elimination].ty).then_some(content)
            }
            (Term::Generic(_, var, body), Term::Instance(_, _, ty)) => {
                let (argument, is_atomic) =
                    (cx.ty(ty), cx.input.types.view(ty).parts().next().is_none());
                is_atomic.then(|| cx.substitute_type(var, argument)).map(|_| body)
            }
            _ => None,
        }
    }

    /// Records that `var` stands for `argument` and returns `body`, unless that would copy a term
    /// that is not a variable.
    fn substitute(
        &mut self,
        cx: &Cx<'_>,
        var: Var,
        argument: TermId,
        body: TermId,
    ) -> Option<TermId> {
        let argument = self.resolve(cx, argument);
        let is_variable = match cx.input.term(argument) {
            Term::Var(it) if let Some(value) = self.values[it] => {
                matches!(cx.out[value].term, Term::Var(_))
            }
            term => matches!(term, Term::Var(_)),
        };
        let is_free = self.uses[var] <= 1 || is_variable;
        is_free.then(|| self.arguments[var] = Some(argument)).map(|()| body)
    }

    /// Applies the unary `eliminator` to the simplified `operand`, and contracts the result if it
    /// can.
    fn open(&mut self, cx: &mut Cx<'_>, eliminator: Label, operand: TermId) -> TermId {
        let dialect = cx.out.dialect();
        let unreduced = Term::Unary(eliminator.op, eliminator.level, operand);
        let (constructor, content) = match cx.out[operand].term {
            Term::Unary(op, level, content) if matches!(dialect.role(op), Role::Constructor(_)) => {
                (Some(Label { op, level }), content)
            }
            Term::Unit | Term::Lam(..) | Term::Pair(..) | Term::Inject(..) => (None, operand),
            _ => return cx.add(unreduced),
        };
        let reduct = match Rules(dialect).contraction(&cx.input.levels, eliminator, constructor) {
            Contraction::Stuck => return cx.add(unreduced),
            Contraction::Cancels => content,
            Contraction::Leaves(Label { op, level }) => cx.add(Term::Unary(op, level, content)),
        };
        // The typing rule of an added calculus may disagree with the form's role.
        if !matches!(Rules(dialect).meaning(), Meaning::Stated) {
            let redex = cx.add(unreduced);
            let ty = cx.out[redex].ty;
            if cx.out.typing().expect(reduct, ty).is_err() {
                return redex;
            }
        }
        self.contracted += 1;
        reduct
    }
}
