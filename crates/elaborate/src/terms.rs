//! Terms as written, to fully annotated IR.
//!
//! The calculus's rules do the typing. This file only finds the annotations that they need: from
//! the type that the context expects where there is one, and else as holes for unification.

use sealc_grammar::Bound;
use sealc_ir::sugar::{FormId, SugarId};
use sealc_ir::{
    Arm, Code, Connective, Diagnostic, Inference, Node, Op, Role, Rules, Side, Span, Symbol, Term,
    TermId, Type, TypeError, TypeId, Unifier, Var, descend, is_phrase, is_quantifier, sugar_mut,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Expr, ExprId, Filler, Name, Param, TypeExprId};

use super::surface::Scoped;
use super::types::plain;
use super::{Elaborate, Elaborator, Expected, Failure};

impl Elaborator<'_> {
    pub(super) fn term(&mut self, id: ExprId, expected: Expected) -> Elaborate<TermId> {
        let term = self.unchecked_term(id, expected)?;
        if let Some(expected) = expected {
            self.expect(term, expected)?;
        }
        Ok(term)
    }

    /// The term `id`, which takes what annotations it can from `expected`, but need not have that type.
    #[inline]
    pub(super) fn unchecked_term(&mut self, id: ExprId, expected: Expected) -> Elaborate<TermId> {
        descend(|| match self.surface.salvage {
            None => self.form(id, expected),
            Some(_) => self.excused(id, expected),
        })
    }

    /// Requires that `term` may stand where `expected` is needed.
    #[inline]
    pub(super) fn expect(&mut self, term: TermId, expected: Spelled) -> Elaborate<()> {
        if expected.0 != self.module[term].ty {
            self.module
                .typing()
                .expect(term, expected.0)
                .map_err(|error| self.ill_typed(error, Some(expected)))?;
        }
        if self.has_sugar() {
            self.expect_spelling(term, expected.1);
        }
        Ok(())
    }

    pub(super) fn form(&mut self, id: ExprId, expected: Expected) -> Elaborate<TermId> {
        let id = self.ungrouped(id);
        let (expr, span) = self.parser.ast.exprs[id];
        let term = match expr {
            Expr::Name(name) => return self.variable(name, expected),
            Expr::Group(inner, Some(ty)) => return self.ascription(inner, ty, span),
            Expr::Unary(op, level, operand) => {
                return self.unary(op, level, operand, span, expected);
            }
            Expr::Unit => return self.literally(Term::Unit, span),
            Expr::Bool(side) => {
                let unit = self.add(Term::Unit, span)?;
                return self.literally(Term::Inject(side, TypeId::BOOL, unit), span);
            }
            Expr::Pair(first, second) => {
                let [of_first, of_second] = self.parts(expected, Connective::Pair);
                let pair = Term::Pair(self.term(first, of_first)?, self.term(second, of_second)?);
                return self.literally(pair, span);
            }
            Expr::Inject(side, value) => return self.injection(side, value, span, expected),
            Expr::Lam(_, param, body) => {
                let [from, to] = self.parts(expected, Connective::Fun);
                let scoped = self.enter_param(param, from)?;
                Term::Lam(scoped.var, self.then_leave(scoped, body, to)?)
            }
            Expr::App(function, _) if self.is_special_call(function) => {
                return self.other_form(id, expected);
            }
            Expr::App(function, argument) => {
                let function = self.term(function, None)?;
                let [from, _] = self.split(function, Connective::Fun)?;
                Term::App(function, self.term(argument, Some(from))?)
            }
            Expr::Let(op, param, value, body) => {
                let (scoped, value) = self.enter_bound(op, param, value)?;
                let (var, body) = (scoped.var, self.then_leave(scoped, body, expected)?);
                op.map_or(Term::Let(var, value, body), |op| Term::Binding(op, var, value, body))
            }
            Expr::Case(_, _, arms) if arms.iter().any(|&(name, _)| self.is_constructor(name)) => {
                return self.other_form(id, expected);
            }
            Expr::Case(scrutinee, _, arms) => {
                let scrutinee = self.term(scrutinee, None)?;
                let case = self.case(scrutinee, arms, expected)?;
                return self.literally(case, span);
            }
            Expr::If(condition, branches) => {
                let nameless = Name { symbol: Symbol::WILDCARD, span };
                let condition = self.condition(condition)?;
                let case =
                    self.case(condition, branches.map(|branch| (nameless, branch)), expected)?;
                return self.literally(case, span);
            }
            Expr::Project(side, pair) => {
                let projection = Term::Project(side, self.term(pair, None)?);
                return self.literally(projection, span);
            }
            Expr::Generic(_, op, name, body) => self.generic(op, name, body, expected)?,
            Expr::Phrase(..)
            | Expr::Instance(..)
            | Expr::Specialized(..)
            | Expr::Number(_)
            | Expr::Infix(..)
            | Expr::Record(_)
            | Expr::Field(..)
            | Expr::Match(..) => return self.other_form(id, expected),
            Expr::Group(_, None) => unreachable!("the parentheses are gone"),
            Expr::Constructor(..) => unreachable!("only a pattern is read so"),
        };
        self.add(term, span)
    }

    /// A term or pattern without the parentheses around it, unless they hold an ascription.
    pub(super) fn ungrouped(&self, mut id: ExprId) -> ExprId {
        while let Expr::Group(inner, None) = self.parser.ast.exprs[id].0 {
            id = inner;
        }
        id
    }

    /// An abbreviation, a phrase or a type application.
    #[inline(never)] // Inlined, it gives each level of any nested term a frame of 1.5 kB.
    fn other_form(&mut self, id: ExprId, expected: Expected) -> Elaborate<TermId> {
        let (expr, span) = self.parser.ast.exprs[id];
        match expr {
            Expr::App(..) => self.special_call(id, expected),
            Expr::Case(scrutinee, _, arms) => {
                self.case_of_constructors(scrutinee, arms, span, expected)
            }
            Expr::Phrase(op, phrase) => self.phrase(op, phrase, expected),
            Expr::Instance(_, generic, ty) if let Some(name) = self.generic_name(generic) => {
                self.specialized(name, &[ty], span)
            }
            Expr::Instance(op, generic, ty) => self.type_application(op, generic, ty, span),
            Expr::Number(_) => self.number(id, expected),
            Expr::Infix(infix, operands) => self.infix(infix, operands, span, expected),
            Expr::Record(_) => self.record(id, expected),
            Expr::Field(record, field) => self.field(record, field, span),
            Expr::Match(scrutinee, ..) => {
                let arms = std::mem::take(&mut self.parser.ast.arms[id]);
                self.matching(scrutinee, &arms, span, expected)
            }
            Expr::Specialized(name, _) => {
                let arguments = std::mem::take(&mut self.parser.ast.arguments[id]);
                self.specialized(name, &arguments, span)
            }
            _ => unreachable!("`form` has the others"),
        }
    }

    pub(super) fn add(&mut self, term: Term, span: Span) -> Elaborate<TermId> {
        let added = self.module.try_add(term, span);
        self.require_within_limit(span)?;
        added.map_err(|error| self.ill_typed(error, None))
    }

    /// Adds a term that is to be printed as it is, whatever its types are called.
    fn literally(&mut self, term: Term, span: Span) -> Elaborate<TermId> {
        let id = self.add(term, span)?;
        sugar_mut(&mut self.module).set_form(id, FormId::PLAIN);
        Ok(id)
    }

    pub(super) fn ill_typed(&mut self, error: TypeError, expected: Expected) -> Failure {
        let types = Vec::from_iter(expected.into_iter().chain([self.of_term(error.at())]));
        let failure = self.diagnose(&types, |module, show| error.diagnose(module, show));
        failure.advised(self.advice_on(error, expected))
    }

    pub(super) fn split(
        &mut self,
        term: TermId,
        connective: Connective,
    ) -> Elaborate<[Spelled; 2]> {
        let types = self
            .module
            .typing()
            .split(term, connective)
            .map_err(|error| self.ill_typed(error, None))?;
        let whole = self.of_term(term).1;
        Ok(self.spell_parts(types, whole, connective))
    }

    pub(super) fn spell_parts(
        &mut self,
        [left, right]: [TypeId; 2],
        whole: SugarId,
        connective: Connective,
    ) -> [Spelled; 2] {
        let spellings = if whole == SugarId::PLAIN {
            [whole; 2]
        } else {
            self.speller.split(whole, connective)
        };
        [Spelled(left, spellings[0]), Spelled(right, spellings[1])]
    }

    /// What the context expects of the two parts of a function, pair or sum.
    pub(super) fn parts(&mut self, expected: Expected, connective: Connective) -> [Expected; 2] {
        let parts = expected.and_then(|Spelled(ty, spelling)| {
            let shape = self.shape(ty);
            let types = connective.split(self.module.types.view(shape))?;
            Some(self.spell_parts(types, spelling, connective))
        });
        parts.map_or([None; 2], |parts| parts.map(Some))
    }

    /// What is known of `ty`, without its qualifier.
    pub(super) fn shape(&mut self, ty: TypeId) -> TypeId {
        let ty = Unifier(&mut self.module.types).resolve(ty);
        self.reader.dialect.shape(&self.module.types, ty)
    }

    pub(super) fn hole(&mut self) -> Spelled {
        let spelling = if self.has_sugar() { self.speller.unknown() } else { SugarId::PLAIN };
        Spelled(Unifier(&mut self.module.types).hole(), spelling)
    }

    pub(super) fn has_subtyping(&self) -> bool {
        self.reader.dialect.inference == Inference::Subtyping
    }

    pub(super) fn variable(&mut self, name: Name, expected: Expected) -> Elaborate<TermId> {
        let Some(var) = self.terms.get(name.symbol).filter(|&var| !self.is_generic(var)) else {
            return self.special_name(name, expected);
        };
        let mut ty = self.module[var].ty;
        if ty == TypeId::UNKNOWN {
            if self.reader.dialect.inference != Inference::Unification {
                return Err(Failure(None));
            }
            (self.uses_broken, ty) = (true, self.hole().0);
        }
        Ok(self.module.push(Node { term: Term::Var(var), ty, span: name.span }))
    }

    pub(super) fn enter(&mut self, name: Name, ty: Spelled) -> Var {
        let var = self.bind(name, ty);
        self.terms.enter(name.symbol, var);
        var
    }

    /// Elaborates `body`, and leaves the scope of the binder that was entered last.
    fn then_leave(
        &mut self,
        scoped: Scoped,
        body: ExprId,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let body = self.term(body, expected)?;
        self.leave(scoped, body)
    }

    pub(super) fn enter_param(&mut self, param: Param, expected: Expected) -> Elaborate<Scoped> {
        let ty = match param.ty {
            Some(ty) => self.ty(ty)?,
            None if self.reader.dialect.inference == Inference::Unification => {
                expected.unwrap_or_else(|| self.hole())
            }
            None => {
                let name = if let Bound::Name(name) = param.bound {
                    &self.parser.names[name.symbol]
                } else {
                    "…"
                };
                let span = self.parser.ast.span_of(param);
                return Err(self.needs_annotation(span, "a parameter", &format!("({name} : t)")));
            }
        };
        self.enter_binder(param.bound, ty)
    }

    /// Elaborates the `x = value` of a `let`, or of the own binding form `op`.
    fn enter_bound(
        &mut self,
        op: Option<Op>,
        param: Param,
        value: ExprId,
    ) -> Elaborate<(Scoped, TermId)> {
        self.require_constructor(param.bound)?;
        let declared = param.ty.map(|ty| self.ty(ty)).transpose()?;
        let value = self.term(value, declared.filter(|_| op.is_none()))?;
        let mut found = self.of_term(value);
        if let Some(former) = op.and_then(|op| self.reader.dialect.role(op).connective()) {
            let content = self
                .module
                .typing()
                .content(value, former)
                .map_err(|error| self.ill_typed(error, None))?;
            found = Spelled(content, self.speller.content(found.1));
            declared.inspect(|declared| {
                self.compare_spellings(self.module[value].span, found, declared.1)
            });
        }
        Ok((self.enter_binder(param.bound, declared.unwrap_or(found))?, value))
    }

    pub(super) fn condition(&mut self, condition: ExprId) -> Elaborate<TermId> {
        let at = self.term(condition, None)?;
        let shape = self.reader.dialect.shape(&self.module.types, self.module[at].ty);
        if self.module.types.unify(shape, TypeId::BOOL) {
            return Ok(at);
        }
        Err(self.ill_typed(
            TypeError::Mismatch { at, expected: TypeId::BOOL },
            Some(plain(TypeId::BOOL)),
        ))
    }

    fn case(
        &mut self,
        scrutinee: TermId,
        arms: [(Name, ExprId); 2],
        expected: Expected,
    ) -> Elaborate<Term> {
        let summands = self.split(scrutinee, Connective::Sum)?;
        // Under subtyping, a branch that has a type of its own must come first.
        let is_swapped = expected.is_none()
            && self.has_subtyping()
            && self.has_sugar()
            && self.needs_expected_type(arms[0].1)
            && !self.needs_expected_type(arms[1].1);
        let [one, other] = if is_swapped { [1, 0] } else { [0, 1] };
        let first = self.branch(arms[one], summands[one], expected)?;
        let expected = expected.or_else(|| self.like(first.body, arms[other].1));
        let second = self.branch(arms[other], summands[other], expected)?;
        Ok(Term::Case(scrutinee, if is_swapped { [second, first] } else { [first, second] }))
    }

    fn branch(
        &mut self,
        (name, body): (Name, ExprId),
        summand: Spelled,
        expected: Expected,
    ) -> Elaborate<Arm> {
        let arm = Arm { var: self.enter(name, summand), body: self.term(body, expected)? };
        self.terms.leave();
        Ok(arm)
    }

    fn injection(
        &mut self,
        side: Side,
        value: ExprId,
        span: Span,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let (value, summands) = match self.parts(expected, Connective::Sum) {
            [Some(left), Some(right)] => {
                (self.term(value, Some(side.pick([left, right])))?, [left, right])
            }
            _ if self.has_subtyping() => {
                return Err(self.needs_annotation(span, "an injection", "(inl e : s + t)"));
            }
            _ => {
                let value = self.term(value, None)?;
                let (known, other) = (self.of_term(value), self.hole());
                (value, side.pick([[known, other], [other, known]]))
            }
        };
        let Spelled(sum, spelling) = self.connect(Connective::Sum, summands);
        let term = self.literally(Term::Inject(side, sum, value), span)?;
        // The printer may have to ascribe the sum, whose other side no part of the term spells.
        self.respell(term, spelling);
        Ok(term)
    }

    fn ascription(&mut self, inner: ExprId, ty: TypeExprId, span: Span) -> Elaborate<TermId> {
        let ty = self.ty(ty)?;
        let mut term = self.term(inner, Some(ty))?;
        if self.has_subtyping() && self.module[term].ty != ty.0 {
            term = self.add(Term::Ascribe(term, ty.0), span)?;
        }
        self.respell(term, ty.1);
        Ok(term)
    }

    fn unary(
        &mut self,
        op: Op,
        level: Name,
        operand: ExprId,
        span: Span,
        expected: Expected,
    ) -> Elaborate<TermId> {
        if is_phrase(op) {
            let fillers = vec![Filler::Level(level), Filler::Operand(operand)];
            return self.filled_phrase(op, fillers, span, expected);
        }
        let dialect = self.reader.dialect;
        let (level, role) = (self.level(level)?, dialect.role(op));
        let is_qualifier = Rules(dialect).is_of_qualifier(op);
        let of_operand =
            expected.and_then(|Spelled(ty, spelling)| match (role, self.module.types.view(ty)) {
                _ if is_qualifier => expected,
                (Role::Constructor(former), Type::Labelled(op, _, content)) if op == former => {
                    Some(Spelled(content, self.speller.content(spelling)))
                }
                _ => None,
            });
        let operand = self.term(operand, of_operand)?;
        let term = self.add(Term::Unary(op, level, operand), span)?;
        // A qualifier that changes nothing is the one that is meant when none is written.
        let is_implied = is_qualifier
            && matches!(role, Role::Constructor(_))
            && self.module[term].ty == self.module[operand].ty;
        Ok(if is_implied { operand } else { term })
    }

    fn generic(&mut self, op: Op, name: Name, body: ExprId, expected: Expected) -> Elaborate<Term> {
        let var = self.enter_type_variable(name);
        let param = self.module[var].ty;
        let of_body = expected.and_then(|Spelled(ty, spelling)| match self.module.types.view(ty) {
            view @ Type::Binder(_, scheme) if is_quantifier(view) => {
                Some(Spelled(self.module.types.open(scheme, param), spelling))
            }
            _ => None,
        });
        self.require_within_limit(name.span)?;
        let body = self.term(body, of_body)?;
        self.types.leave();
        Ok(Term::Generic(op, var, body))
    }

    pub(super) fn needs_annotation(&self, span: Span, what: &str, example: &str) -> Failure {
        let message = format!("in {}, {what} needs a type annotation", self.reader.dialect.name);
        let error = Diagnostic::error(Code::NeedsAnnotation, message)
            .with_label(span, "its type is not known");
        error.with_help(format!("write `{example}`")).into()
    }
}
