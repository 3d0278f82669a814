//! Terms as written, to fully annotated IR.
//!
//! The calculus's rules do the typing. This file only finds the annotations that they need: from
//! the type that the context expects where there is one, and else as holes for unification.

use sealc_ir::{
    Arm, Code, Connective, Diagnostic, Inference, Node, Op, Role, Rules, Side, Span, Symbol, Term,
    TermId, Type, TypeError, TypeId, Unifier, Var, descend, is_quantifier,
};
use sealc_syntax::Space;
use sealc_syntax::ast::{Expr, ExprId, Name, Param, TypeExprId};

use super::declarations::binder;
use super::{Elaborate, Elaborator, Failure};

/// The type that the context needs, if it knows.
pub(super) type Expected = Option<TypeId>;

impl Elaborator<'_> {
    pub(super) fn term(&mut self, id: ExprId, expected: Expected) -> Elaborate<TermId> {
        let term = descend(|| self.form(id, expected))?;
        if let Some(expected) = expected.filter(|&expected| expected != self.module[term].ty) {
            self.module.typing().expect(term, expected).map_err(|error| self.ill_typed(error))?;
        }
        Ok(term)
    }

    fn form(&mut self, id: ExprId, expected: Expected) -> Elaborate<TermId> {
        let (expr, span) = self.parser.ast.exprs[id];
        let term = match expr {
            Expr::Name(name) => return self.variable(name),
            Expr::Group(inner, None) => return self.term(inner, expected),
            Expr::Group(inner, Some(ty)) => return self.ascription(inner, ty, span),
            Expr::Unary(op, level, operand) => {
                return self.unary(op, level, operand, span, expected);
            }
            Expr::Unit => Term::Unit,
            Expr::Bool(side) => Term::Inject(side, TypeId::BOOL, self.add(Term::Unit, span)?),
            Expr::Pair(first, second) => {
                let [of_first, of_second] = self.parts(expected, Connective::Pair);
                Term::Pair(self.term(first, of_first)?, self.term(second, of_second)?)
            }
            Expr::Lam(_, param, body) => {
                let [from, to] = self.parts(expected, Connective::Fun);
                let var = self.enter_param(param, from)?;
                Term::Lam(var, self.then_leave(body, to)?)
            }
            Expr::App(function, argument) => {
                let function = self.term(function, None)?;
                let [from, _] = self.split(function, Connective::Fun)?;
                Term::App(function, self.term(argument, Some(from))?)
            }
            Expr::Let(op, param, value, body) => {
                let (var, value) = self.enter_bound(op, param, value)?;
                let body = self.then_leave(body, expected)?;
                op.map_or(Term::Let(var, value, body), |op| Term::Binding(op, var, value, body))
            }
            Expr::Case(scrutinee, _, arms) => {
                let scrutinee = self.term(scrutinee, None)?;
                self.case(scrutinee, arms, expected)?
            }
            Expr::If(condition, branches) => {
                let nameless = Name { symbol: Symbol::WILDCARD, span };
                let condition = self.condition(condition)?;
                self.case(condition, branches.map(|branch| (nameless, branch)), expected)?
            }
            Expr::Project(side, pair) => Term::Project(side, self.term(pair, None)?),
            Expr::Inject(side, value) => self.injection(side, value, span, expected)?,
            Expr::Generic(_, op, name, body) => self.generic(op, name, body, expected)?,
            Expr::Phrase(op, phrase) => self.phrase(op, phrase, expected)?,
            Expr::Instance(op, generic, ty) => {
                Term::Instance(op, self.term(generic, None)?, self.ty(ty)?)
            }
        };
        self.add(term, span)
    }

    pub(super) fn add(&mut self, term: Term, span: Span) -> Elaborate<TermId> {
        self.module.try_add(term, span).map_err(|error| self.ill_typed(error))
    }

    pub(super) fn ill_typed(&mut self, error: TypeError) -> Failure {
        self.diagnose(|module, show| error.diagnose(module, show))
    }

    fn split(&mut self, term: TermId, connective: Connective) -> Elaborate<[TypeId; 2]> {
        self.module.typing().split(term, connective).map_err(|error| self.ill_typed(error))
    }

    /// What the context expects of the two parts of a function, pair or sum.
    fn parts(&mut self, expected: Expected, connective: Connective) -> [Expected; 2] {
        let types = &mut self.module.types;
        let shape = expected
            .map(|ty| Unifier(types).resolve(ty))
            .map(|ty| self.reader.dialect.shape(types, ty));
        shape
            .and_then(|shape| connective.split(types.view(shape)))
            .map_or([None; 2], |parts| parts.map(Some))
    }

    fn hole(&mut self) -> TypeId {
        Unifier(&mut self.module.types).hole()
    }

    pub(super) fn has_subtyping(&self) -> bool {
        self.reader.dialect.inference == Inference::Subtyping
    }

    fn variable(&mut self, name: Name) -> Elaborate<TermId> {
        let Some(var) = self.terms.get(name.symbol) else {
            return Err(self.unknown(Space::Term, name));
        };
        let mut ty = self.module[var].ty;
        if ty == TypeId::UNKNOWN {
            if self.reader.dialect.inference != Inference::Unification {
                return Err(Failure(None));
            }
            (self.uses_broken, ty) = (true, self.hole());
        }
        Ok(self.module.push(Node { term: Term::Var(var), ty, span: name.span }))
    }

    pub(super) fn enter(&mut self, name: Name, ty: TypeId) -> Var {
        let var = self.module.bind(binder(name, ty));
        self.terms.enter(name.symbol, var);
        var
    }

    /// Elaborates `body`, and leaves the scope of the variable that was entered last.
    fn then_leave(&mut self, body: ExprId, expected: Expected) -> Elaborate<TermId> {
        let body = self.term(body, expected)?;
        self.terms.leave();
        Ok(body)
    }

    pub(super) fn enter_param(&mut self, param: Param, expected: Expected) -> Elaborate<Var> {
        let ty = match param.ty {
            Some(ty) => self.ty(ty)?,
            None if self.reader.dialect.inference == Inference::Unification => {
                expected.unwrap_or_else(|| self.hole())
            }
            None => {
                let name = &self.parser.names[param.name.symbol];
                return Err(self.needs_annotation(
                    param.name.span,
                    "a parameter",
                    &format!("({name} : t)"),
                ));
            }
        };
        Ok(self.enter(param.name, ty))
    }

    /// Elaborates the `x = value` of a `let`, or of the own binding form `op`.
    fn enter_bound(
        &mut self,
        op: Option<Op>,
        param: Param,
        value: ExprId,
    ) -> Elaborate<(Var, TermId)> {
        let declared = param.ty.map(|ty| self.ty(ty)).transpose()?;
        let value = self.term(value, declared.filter(|_| op.is_none()))?;
        let found = match op.and_then(|op| self.reader.dialect.role(op).connective()) {
            Some(former) => self
                .module
                .typing()
                .content(value, former)
                .map_err(|error| self.ill_typed(error))?,
            None => self.module[value].ty,
        };
        Ok((self.enter(param.name, declared.unwrap_or(found)), value))
    }

    fn condition(&mut self, condition: ExprId) -> Elaborate<TermId> {
        let at = self.term(condition, None)?;
        let shape = self.reader.dialect.shape(&self.module.types, self.module[at].ty);
        if self.module.types.unify(shape, TypeId::BOOL) {
            return Ok(at);
        }
        Err(self.ill_typed(TypeError::Mismatch { at, expected: TypeId::BOOL }))
    }

    fn case(
        &mut self,
        scrutinee: TermId,
        arms: [(Name, ExprId); 2],
        expected: Expected,
    ) -> Elaborate<Term> {
        let [on_left, on_right] = self.split(scrutinee, Connective::Sum)?;
        let left = Arm {
            var: self.enter(arms[0].0, on_left),
            body: self.then_leave(arms[0].1, expected)?,
        };
        let expected = expected.or((!self.has_subtyping()).then_some(self.module[left.body].ty));
        let right = Arm {
            var: self.enter(arms[1].0, on_right),
            body: self.then_leave(arms[1].1, expected)?,
        };
        Ok(Term::Case(scrutinee, [left, right]))
    }

    fn injection(
        &mut self,
        side: Side,
        value: ExprId,
        span: Span,
        expected: Expected,
    ) -> Elaborate<Term> {
        let (value, summands) = match self.parts(expected, Connective::Sum) {
            [Some(left), Some(right)] => {
                (self.term(value, Some(side.pick([left, right])))?, [left, right])
            }
            _ if self.has_subtyping() => {
                return Err(self.needs_annotation(span, "an injection", "(inl e : s + t)"));
            }
            _ => {
                let value = self.term(value, None)?;
                let (known, other) = (self.module[value].ty, self.hole());
                (value, side.pick([[known, other], [other, known]]))
            }
        };
        Ok(Term::Inject(side, self.module.types.intern(Type::Sum(summands[0], summands[1])), value))
    }

    fn ascription(&mut self, inner: ExprId, ty: TypeExprId, span: Span) -> Elaborate<TermId> {
        let ty = self.ty(ty)?;
        let term = self.term(inner, Some(ty))?;
        let is_upcast = self.has_subtyping() && self.module[term].ty != ty;
        if is_upcast { self.add(Term::Ascribe(term, ty), span) } else { Ok(term) }
    }

    fn unary(
        &mut self,
        op: Op,
        level: Name,
        operand: ExprId,
        span: Span,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let dialect = self.reader.dialect;
        let (level, role) = (self.level(level)?, dialect.role(op));
        let is_qualifier = Rules(dialect).is_of_qualifier(op);
        let expected = expected.map(|ty| Unifier(&mut self.module.types).resolve(ty));
        let of_operand = match (role, expected.map(|ty| self.module.types.view(ty))) {
            _ if is_qualifier => expected,
            (Role::Constructor(former), Some(Type::Labelled(op, _, content))) if op == former => {
                Some(content)
            }
            _ => None,
        };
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
        let of_body = match expected.map(|ty| self.module.types.view(ty)) {
            Some(view @ Type::Binder(_, scheme)) if is_quantifier(view) => {
                Some(self.module.types.open(scheme, param))
            }
            _ => None,
        };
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
