//! The elaboration of terms, with one arm for each form.
//!
//! The calculus's rules do the typing. This file only finds the annotations that they need: from
//! the expected type where there is one, and otherwise as inference variables.

use sealc_grammar::Bound;
use sealc_ir::sugar::{FormId, SugarId};
use sealc_ir::{
    Arm, Connective, Inference, Node, Op, Role, Rules, Side, Span, Symbol, Term, TermId, Type,
    TypeError, TypeId, descend, is_phrase, is_quantifier, sugar_mut,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Expr, ExprId, Filler, Name, Param, TypeExprId};

use crate::calls::Operand;
use crate::recovery::ERROR;
use crate::surface::Scoped;
use crate::types::plain;
use crate::{Elaborator, Expected, Failure, Labels};

impl Elaborator<'_> {
    /// Elaborates the term `id`, and infers its type.
    pub(crate) fn infer(&mut self, id: ExprId) -> TermId {
        self.term(id, Expected::Nothing)
    }

    /// Elaborates the term `id`, and checks it against the type `ty`.
    pub(crate) fn check(&mut self, id: ExprId, ty: Spelled) -> TermId {
        self.term(id, Expected::Type(ty))
    }

    /// Elaborates the term `id` at a place that has this expectation.
    pub(crate) fn term(&mut self, id: ExprId, expected: Expected) -> TermId {
        if self.faults.is_abandoned {
            return self.error_term(Failure::Echo, &[], self.parser.ast.exprs[id].1);
        }
        let term = descend(|| self.form(id, expected));
        if let Expected::Type(ty) = expected { self.fit(term, ty) } else { term }
    }

    /// Returns `term` if it may stand where the type `needed` is, and otherwise a cast of it.
    #[inline]
    pub(crate) fn fit(&mut self, term: TermId, needed: Spelled) -> TermId {
        if needed.0 != self.module[term].ty
            && let Err(error) = self.module.typing().expect(term, needed.0)
        {
            let failure = self.ill_typed(error, Some(needed));
            return self.cast(failure, term, needed);
        }
        self.expect_spelling(term, needed.1);
        term
    }

    fn form(&mut self, id: ExprId, expected: Expected) -> TermId {
        let id = self.ungrouped(id);
        let (expr, span) = self.parser.ast.exprs[id];
        match expr {
            Expr::Name(name) => self.variable(name, expected),
            Expr::Unit => self.add_literally(Term::Unit, span),
            Expr::Bool(side) => {
                let unit = self.add(Term::Unit, span);
                self.add_literally(Term::Inject(side, TypeId::BOOL, unit), span)
            }
            Expr::Pair(first, second) => {
                let [of_first, of_second] = self.parts(expected, Connective::Pair);
                let pair = Term::Pair(self.term(first, of_first), self.term(second, of_second));
                self.add_literally(pair, span)
            }
            Expr::Project(side, pair) => {
                let projection = Term::Project(side, self.infer(pair));
                self.add_literally(projection, span)
            }
            Expr::Inject(side, value) => self.injection(side, value, span, expected),
            Expr::Lam(_, param, body) => {
                let [from, to] = self.parts(expected, Connective::Fun);
                let scoped = self.enter_param(param, from.ty());
                let lambda = Term::Lam(scoped.var, self.body(scoped, body, to));
                self.add(lambda, span)
            }
            Expr::App(..) => self.call(id, expected),
            Expr::Let(op, param, value, body) => {
                let op = op.filter(|_| self.labels == Labels::Kept);
                let (scoped, value) = self.enter_bound(op, param, value);
                let (var, body) = (scoped.var, self.body(scoped, body, expected));
                let binding = |op| Term::Binding(op, var, value, body);
                self.add(op.map_or(Term::Let(var, value, body), binding), span)
            }
            Expr::Case(scrutinee, _, arms) if !arms.iter().any(|it| self.is_constructor(it.0)) => {
                let scrutinee = self.infer(scrutinee);
                self.case(scrutinee, arms, span, expected)
            }
            Expr::If(condition, branches) => {
                let nameless = Name { symbol: Symbol::WILDCARD, span };
                let condition = self.condition(condition);
                self.case(condition, branches.map(|branch| (nameless, branch)), span, expected)
            }
            Expr::Group(inner, Some(ty)) => self.ascription(inner, ty, span),
            Expr::Unary(_, level, operand) if self.labels == Labels::Erased => {
                self.level(level);
                self.term(operand, expected)
            }
            Expr::Unary(op, level, operand) if !is_phrase(op) => {
                self.unary(op, level, operand, span, expected)
            }
            _ => self.other_form(id, expected),
        }
    }

    /// Elaborates an abbreviation, a phrase, a form of System F or a hole.
    #[inline(never)] // Inlined, it gives each level of any nested term a frame of 1.5 kB.
    fn other_form(&mut self, id: ExprId, expected: Expected) -> TermId {
        let (expr, span) = self.parser.ast.exprs[id];
        match expr {
            Expr::Hole(name) => self.hole(name, expected.ty()),
            Expr::Unary(op, level, operand) => {
                let fillers = vec![Filler::Level(level), Filler::Operand(operand)];
                self.phrase(op, fillers, span, expected.ty())
            }
            Expr::Phrase(op, _) => {
                let fillers = std::mem::take(&mut self.parser.ast.fillers[id]);
                self.phrase(op, fillers, span, expected.ty())
            }
            Expr::Generic(_, op, name, body) => {
                self.type_abstraction(op, name, body, span, expected)
            }
            Expr::Instance(_, generic, ty) if let Some(name) = self.generic_name(generic) => {
                self.explicit_instance(name, &[ty], span)
            }
            Expr::Instance(op, generic, ty) => self.type_application(op, generic, ty, span),
            Expr::Specialized(name, _) => {
                let arguments = std::mem::take(&mut self.parser.ast.arguments[id]);
                self.explicit_instance(name, &arguments, span)
            }
            Expr::Number(_) => self.number(id, expected.ty()),
            Expr::Infix(infix, operands) => self.infix(infix, operands, span, expected),
            Expr::Record(_) => self.record(id, expected.ty()),
            Expr::Field(record, field) => self.field(record, field, span),
            Expr::Case(scrutinee, _, arms) => {
                self.case_of_constructors(scrutinee, arms, span, expected)
            }
            Expr::Match(scrutinee, ..) => {
                let arms = std::mem::take(&mut self.parser.ast.arms[id]);
                self.pattern_case(scrutinee, &arms, span, expected)
            }
            _ => unreachable!("`form` has the other terms, and only a pattern has a `Constructor`"),
        }
    }

    /// Returns a term or pattern without the parentheses around it, unless they hold an ascription.
    pub(crate) fn ungrouped(&self, mut id: ExprId) -> ExprId {
        while let Expr::Group(inner, None) = self.parser.ast.exprs[id].0 {
            id = inner;
        }
        id
    }

    /// Adds `term` to the module, with the type that its typing rule gives.
    pub(crate) fn add(&mut self, term: Term, span: Span) -> TermId {
        let added = self.module.try_add(term, span);
        self.check_work_limit(span);
        added.unwrap_or_else(|error| self.add_ill_typed(term, error, span))
    }

    /// Adds a term that is to be printed as it is, even if its type is a record, variant or number.
    fn add_literally(&mut self, term: Term, span: Span) -> TermId {
        let id = self.add(term, span);
        sugar_mut(&mut self.module).set_form(id, FormId::PLAIN);
        id
    }

    /// Requires that `term` is a function, pair or sum. Returns the term, or a cast of it if it is
    /// none, with the types of the two parts.
    pub(crate) fn split(&mut self, term: TermId, connective: Connective) -> (TermId, [Spelled; 2]) {
        match self.module.typing().split(term, connective) {
            Ok(types) => {
                let whole = self.of_term(term).1;
                (term, self.spell_parts(types, whole, connective))
            }
            Err(error) => {
                let cast = self.cast_for(error, term);
                self.split(cast, connective)
            }
        }
    }

    /// Reports `error`, which says that `term` lacks some shape, and casts the term to that shape.
    fn cast_for(&mut self, error: TypeError, term: TermId) -> TermId {
        let failure = self.ill_typed(error, None);
        let needed = self.needed_by(error).unwrap_or(TypeId::UNKNOWN);
        self.cast(failure, term, Spelled(needed, SugarId::UNWRITTEN))
    }

    /// Returns what is expected of the two parts of a function, pair or sum.
    pub(crate) fn parts(&mut self, expected: Expected, connective: Connective) -> [Expected; 2] {
        let parts = expected.ty().and_then(|Spelled(ty, spelling)| match self.shape(ty) {
            TypeId::UNKNOWN => Some([ERROR; 2]),
            shape => {
                let types = connective.split(self.module.types.view(shape))?;
                Some(self.spell_parts(types, spelling, connective))
            }
        });
        [0, 1].map(|side| expected.of_part(parts.map(|parts| parts[side])))
    }

    fn variable(&mut self, name: Name, expected: Expected) -> TermId {
        let Some(var) = self.terms.get(name.symbol).filter(|&var| !self.is_generic(var)) else {
            return self.special_name(name, expected);
        };
        self.note_use(var);
        let ty = match self.module[var].ty {
            // This is a use of an earlier definition whose type is not known because of its errors.
            TypeId::UNKNOWN if !self.faults.is_faulty => self.missing_type().0,
            ty => ty,
        };
        self.module.push(Node { term: Term::Var(var), ty, span: name.span })
    }

    /// Elaborates the `body` of the binder that was entered last, and leaves that binder's scope.
    fn body(&mut self, scoped: Scoped, body: ExprId, expected: Expected) -> TermId {
        let body = self.term(body, expected);
        self.leave(scoped, body)
    }

    /// Brings a function's parameter into scope, with its annotation or else the `expected` type.
    pub(crate) fn enter_param(&mut self, param: Param, expected: Option<Spelled>) -> Scoped {
        let ty = match param.ty {
            Some(ty) => self.ty(ty),
            None if self.frontend.dialect.inference == Inference::Unification => {
                expected.unwrap_or_else(|| self.fresh_type())
            }
            None => {
                let name = match param.bound {
                    Bound::Name(name) => &self.parser.names[name.symbol],
                    Bound::Pattern(_) => "…",
                };
                let span = self.parser.ast.span_of(param);
                self.report(self.needs_annotation(span, "a parameter", &format!("({name} : t)")));
                ERROR
            }
        };
        self.enter_binder(param.bound, ty)
    }

    /// Elaborates the `x = value` of a `let`, or of the own binding form `op`, and brings `x` into
    /// scope.
    fn enter_bound(&mut self, op: Option<Op>, param: Param, value: ExprId) -> (Scoped, TermId) {
        let declared = param.ty.map(|ty| self.ty(ty));
        if self.has_unknown_constructor(param.bound) {
            // This may be `let f x = …`, whose value uses `x`.
            return (self.enter_binder(param.bound, ERROR), self.check(value, ERROR));
        }
        let mut value = self.term(value, declared.filter(|_| op.is_none()).into());
        let mut found = self.of_term(value);
        if let Some(former) = op.and_then(|op| self.frontend.dialect.role(op).connective()) {
            let content = self.module.typing().content(value, former).unwrap_or_else(|error| {
                value = self.cast_for(error, value);
                TypeId::UNKNOWN
            });
            found = Spelled(content, self.speller.content(found.1));
            if let Some(declared) = declared {
                self.compare_spellings(self.module[value].span, found, declared.1);
            }
        }
        (self.enter_binder(param.bound, declared.unwrap_or(found)), value)
    }

    /// Elaborates a term that must be a boolean, whatever its qualifier.
    pub(crate) fn condition(&mut self, condition: ExprId) -> TermId {
        let at = match self.parser.ast.exprs[self.ungrouped(condition)].0 {
            Expr::Hole(name) => self.hole(name, Some(plain(TypeId::BOOL))),
            _ => self.infer(condition),
        };
        let shape = self.shape(self.module[at].ty);
        if self.module.types.unify(shape, TypeId::BOOL) {
            return at;
        }
        let error = TypeError::Mismatch { at, expected: TypeId::BOOL };
        let failure = self.ill_typed(error, Some(plain(TypeId::BOOL)));
        self.cast(failure, at, plain(TypeId::BOOL))
    }

    fn case(
        &mut self,
        scrutinee: TermId,
        arms: [(Name, ExprId); 2],
        span: Span,
        expected: Expected,
    ) -> TermId {
        let (scrutinee, summands) = self.split(scrutinee, Connective::Sum);
        // Under subtyping, a branch that has a type by itself goes first, and gives the other a hint.
        let is_swapped = expected.ty().is_none()
            && self.has_subtyping()
            && self.needs_expected_type(arms[0].1)
            && !self.needs_expected_type(arms[1].1);
        let [one, other] = if is_swapped { [1, 0] } else { [0, 1] };
        let first = self.branch(arms[one], summands[one], expected);
        let expected = expected.or_else(|| self.expected_like(first.body, arms[other].1));
        let second = self.branch(arms[other], summands[other], expected);
        let arms = if is_swapped { [second, first] } else { [first, second] };
        self.add_literally(Term::Case(scrutinee, arms), span)
    }

    fn branch(
        &mut self,
        (name, body): (Name, ExprId),
        summand: Spelled,
        expected: Expected,
    ) -> Arm {
        let arm = Arm { var: self.enter(name, summand), body: self.term(body, expected) };
        self.terms.leave();
        arm
    }

    fn injection(&mut self, side: Side, value: ExprId, span: Span, expected: Expected) -> TermId {
        let (value, summands) = match self.parts(expected, Connective::Sum).map(Expected::ty) {
            [Some(left), Some(right)] => {
                (self.check(value, side.pick([left, right])), [left, right])
            }
            _ if self.has_subtyping() => {
                let failure = self.needs_annotation(span, "an injection", "(inl e : s + t)");
                return self.faulty_application(failure, [Operand::Written(value)], span);
            }
            _ => {
                let value = self.infer(value);
                let (known, other) = (self.of_term(value), self.fresh_type());
                (value, side.pick([[known, other], [other, known]]))
            }
        };
        let Spelled(sum, spelling) = self.connect(Connective::Sum, summands);
        let term = self.add_literally(Term::Inject(side, sum, value), span);
        // The printer may have to ascribe the sum, whose other side no part of the term spells.
        self.respell(term, spelling);
        term
    }

    fn ascription(&mut self, inner: ExprId, ty: TypeExprId, span: Span) -> TermId {
        let ty = self.ty(ty);
        let mut term = self.check(inner, ty);
        if self.has_subtyping() && self.module[term].ty != ty.0 {
            term = self.add(Term::Ascribe(term, ty.0), span);
        }
        self.respell(term, ty.1);
        term
    }

    /// Elaborates an own form with a level and an operand, such as `eta[l] e` or `e^l`.
    fn unary(
        &mut self,
        op: Op,
        level: Name,
        operand: ExprId,
        span: Span,
        expected: Expected,
    ) -> TermId {
        let (dialect, level) = (self.frontend.dialect, self.level(level));
        let (role, is_qualifier) = (dialect.role(op), Rules(dialect).is_of_qualifier(op));
        let content =
            expected.ty().and_then(|whole| match (role, self.module.types.view(whole.0)) {
                _ if is_qualifier || whole.0 == TypeId::UNKNOWN => Some(whole),
                (Role::Constructor(former), Type::Labelled(op, _, content)) if op == former => {
                    Some(Spelled(content, self.speller.content(whole.1)))
                }
                _ => None,
            });
        let operand = self.term(operand, expected.of_part(content));
        let term = match level {
            Some(level) => self.add(Term::Unary(op, level, operand), span),
            None => self.error_term(Failure::Echo, &[operand], span),
        };
        // A qualifier that changes nothing is the one that is meant when none is written.
        let is_implied = is_qualifier
            && matches!(role, Role::Constructor(_))
            && self.module[term].ty == self.module[operand].ty;
        if is_implied { operand } else { term }
    }

    fn type_abstraction(
        &mut self,
        op: Op,
        name: Name,
        body: ExprId,
        span: Span,
        expected: Expected,
    ) -> TermId {
        let var = self.enter_type_variable(name);
        let param = self.module[var].ty;
        let of_body = expected.ty().and_then(|whole| match self.module.types.view(whole.0) {
            view @ Type::Binder(_, scheme) if is_quantifier(view) => {
                Some(Spelled(self.module.types.open(scheme, param), whole.1))
            }
            _ => (whole.0 == TypeId::UNKNOWN).then_some(ERROR),
        });
        self.check_work_limit(name.span);
        let body = self.term(body, expected.of_part(of_body));
        self.types.leave();
        self.add(Term::Generic(op, var, body), span)
    }
}
