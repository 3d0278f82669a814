//! The terms that extend as far right as they can: abstractions, bindings and cases.

use sealc_ir::{Arm, Op, Side, Term, TermId, TypeId, Var, Word};

use super::Printer;
use super::skeleton::Free;
use super::spelling::space_beside;
use super::terms::{Context, INJECTIONS, Tail, Tightness};
use crate::layout::Break;

const LAMBDA: Word = Word::new("\\").or("λ");
const FAT_ARROW: Word = Word::new(" =>").or(" ⇒");

impl Printer<'_> {
    #[inline(never)]
    pub(super) fn lambdas(&mut self, mut id: TermId, context: Context) -> Tail {
        self.group();
        while let Term::Lam(var, body) = self.module[id].term {
            self.word(LAMBDA);
            self.annotated(var);
            self.layout.text(".");
            id = body;
            if matches!(self.module[id].term, Term::Lam(..)) {
                self.layout.space(Break::Fill, 0);
                self.begin(id);
            }
        }
        self.layout.space(Break::Line, 2);
        Some((id, context))
    }

    #[inline(never)]
    pub(super) fn generics(&mut self, op: Op, mut id: TermId, context: Context) {
        let mut variables = Vec::new();
        let word = self.module.dialect().form(op).notation.word();
        let is_spaced = word.is_some_and(|word| !space_beside(self.spelling.of(word)).is_empty());
        self.group();
        self.own_word(op);
        while let Term::Generic(next, var, body) = self.module[id].term
            && next == op
        {
            if is_spaced || !variables.is_empty() {
                self.layout.space(Break::Fill, 2);
            }
            if !variables.is_empty() {
                self.begin(id);
            }
            let name = self.scope.claim_variable(self.module, self.module.name(var));
            self.layout.text(&name);
            self.scope.outer.insert(Free::Param(var), name);
            variables.push(Free::Param(var));
            id = body;
        }
        self.layout.text(".");
        self.layout.space(Break::Line, 2);
        self.term(id, context);
        for variable in variables {
            let name = self.scope.outer.remove(&variable).unwrap_or_default();
            self.scope.release(&name);
        }
    }

    #[inline(never)]
    pub(super) fn bindings(&mut self, mut id: TermId, context: Context) -> Tail {
        let module = self.module;
        self.group();
        while let term @ (Term::Let(var, value, body) | Term::Binding(_, var, value, body)) =
            module[id].term
        {
            self.layout.open();
            match term {
                Term::Binding(op, ..) => self.own_word(op),
                _ => self.layout.text("let"),
            }
            self.layout.text(" ");
            let is_upcast = matches!(term, Term::Let(..)) && module[var].ty != module[value].ty;
            if is_upcast {
                self.annotated(var)
            } else {
                self.binder(var)
            }
            self.layout.text(" =");
            self.layout.space(Break::Line, 2);
            // The grammar needs no parentheses around a binding in a binding, but a reader does.
            let is_binding = matches!(module[value].term, Term::Let(..) | Term::Binding(..));
            self.term(
                value,
                Context::ALONE.at(if is_binding { Tightness::Prefix } else { Tightness::Block }),
            );
            self.layout.text(" in");
            self.layout.close();
            self.layout.space(Break::Line, 0);
            id = body;
            if matches!(module[id].term, Term::Let(..) | Term::Binding(..)) {
                self.begin(id);
            }
        }
        Some((id, context))
    }

    /// The parts of the term `id`, if it can be written as an `if`.
    fn as_conditional(&self, id: TermId) -> Option<[TermId; 3]> {
        let module = self.module;
        let Term::Case(condition, [yes, no]) = module[id].term else { return None };
        let is_boolean =
            module.dialect().shape(&module.types, module[condition].ty) == TypeId::BOOL;
        let is_plain =
            is_boolean && self.naming.is_nameless(yes.var) && self.naming.is_nameless(no.var);
        is_plain.then_some([condition, yes.body, no.body])
    }

    /// A `case`, or a chain of `if`s. The first branch tells the reader the type of the second.
    #[inline(never)]
    pub(super) fn cases(&mut self, mut id: TermId, mut context: Context) -> Tail {
        self.group();
        if let (Term::Case(scrutinee, arms), None) = (self.module[id].term, self.as_conditional(id))
        {
            return self.case(scrutinee, arms, context);
        }
        while let Some([condition, yes, no]) = self.as_conditional(id) {
            self.layout.open();
            self.layout.text("if ");
            self.term(condition, Context::ALONE.at(Tightness::Prefix));
            self.layout.text(" then");
            self.layout.space(Break::Line, 2);
            self.branch(yes, context);
            self.layout.close();
            self.layout.space(Break::Line, 0);
            (id, context) = (no, Context::CHECKED);
            if self.as_conditional(id).is_some() {
                self.layout.text("else ");
                self.begin(id);
            }
        }
        self.group();
        self.layout.text("else");
        self.layout.space(Break::Line, 2);
        Some((id, context))
    }

    /// A first branch. The grammar needs no parentheses around a `case` in it, but a reader does.
    fn branch(&mut self, id: TermId, context: Context) {
        let is_case = matches!(self.module[id].term, Term::Case(..));
        self.term(id, if is_case { context.at(Tightness::Prefix) } else { context });
    }

    fn case(&mut self, scrutinee: TermId, [left, right]: [Arm; 2], context: Context) -> Tail {
        self.layout.text("case ");
        self.term(scrutinee, Context::ALONE.at(Tightness::Prefix));
        self.layout.text(" of");
        self.layout.space(Break::Line, 2);
        self.layout.open();
        self.pattern(Side::Left, left.var);
        self.branch(left.body, context);
        self.layout.close();
        self.layout.space(Break::Line, 0);
        self.layout.text("| ");
        self.group();
        self.pattern(Side::Right, right.var);
        Some((right.body, Context::CHECKED))
    }

    fn pattern(&mut self, side: Side, var: Var) {
        self.word(side.pick(INJECTIONS));
        self.layout.text(" ");
        self.binder(var);
        self.word(FAT_ARROW);
        self.layout.space(Break::Line, 2);
    }
}
