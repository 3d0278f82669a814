//! Patterns: their types and variables, in a `case` and in a binder.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sealc_grammar::Bound;
use sealc_ir::sugar::{
    AliasId, Data, FormId, Pattern, PatternId, Patterns, SugarId, TermSugar, VarRole, Written,
};
use sealc_ir::{
    Advice, Code, Connective, Diagnostic, Side, Span, Symbol, TermId, TypeId, Var, advised,
    descend, sugar_mut,
};
use sealc_print::Spelled;
use sealc_surface::operators;
use sealc_surface::patterns::{Filling, Scrutinee};
use sealc_syntax::Pasted;
use sealc_syntax::ast::{Expr, ExprId, Name};

use super::Placeholder;
use super::cases::Case;
use super::numbers::Numeric;
use crate::types::plain;
use crate::{Elaborate, Elaborator, Expected, Failure};

/// A binder whose names are in scope.
pub(crate) struct Scoped {
    pub var: Var,
    pattern: Option<Box<Reading>>,
}

/// The patterns that have been read so far.
#[derive(Default)]
struct Reading {
    patterns: Patterns,
    variables: Vec<Var>,
    /// Each number whose width is not known yet, with its type and its place.
    numbers: Vec<(u128, Spelled, Span)>,
    /// The place of each name in the current arm.
    names: FxHashMap<Symbol, Span>,
}

/// What a pattern is for.
#[derive(Clone, Copy)]
enum Wanted {
    Type(Spelled),
    Kind(&'static str),
}

impl Elaborator<'_> {
    /// Brings a name or the variables of a pattern into scope, for a value of the type `ty`.
    #[inline]
    pub(crate) fn enter_binder(
        &mut self,
        bound: Bound<ExprId, Name>,
        ty: Spelled,
    ) -> Elaborate<Scoped> {
        match bound {
            Bound::Name(name) if !self.is_constructor(name) => {
                Ok(Scoped { var: self.enter(name, ty), pattern: None })
            }
            Bound::Name(name) => {
                let pattern = self.name_as_term(name);
                self.enter_pattern(pattern, ty)
            }
            Bound::Pattern(pattern) => self.enter_pattern(pattern, ty),
        }
    }

    fn enter_pattern(&mut self, pattern: ExprId, ty: Spelled) -> Elaborate<Scoped> {
        let span = match self.parser.ast.exprs[self.ungrouped(pattern)] {
            (Expr::Name(name), _) if !self.is_constructor(name) => {
                return self.enter_binder(Bound::Name(name), ty);
            }
            _ => self.parser.ast.exprs[pattern].1,
        };
        let (var, mut reading) = (self.generated("whole", ty, span), Reading::default());
        self.arm(pattern, ty, &mut reading)?;
        Ok(Scoped { var, pattern: Some(Box::new(reading)) })
    }

    /// Ends the scope of the binder that was entered last. Gives `body`, under what a pattern
    /// binds.
    #[inline]
    pub(crate) fn leave(
        &mut self,
        Scoped { var, pattern }: Scoped,
        body: TermId,
    ) -> Elaborate<TermId> {
        let Some(reading) = pattern else {
            self.terms.leave();
            return Ok(body);
        };
        reading.variables.iter().for_each(|_| self.terms.leave());
        let span = self.module[var].span.to(self.module[body].span);
        let (term, patterns) =
            self.take_apart(Scrutinee::Variable(var), *reading, vec![body], span)?;
        let written = Written { form: TermSugar::Match(patterns), ty: None, inner: FormId::NONE };
        let form = sugar_mut(&mut self.module).shared_mut().forms.push(written);
        self.set_role(var, VarRole::Pattern(form));
        Ok(term)
    }

    /// `case e of inl x => a | inr y => b`, where `x` or `y` turns out to be a constructor.
    pub(crate) fn case_of_constructors(
        &mut self,
        scrutinee: ExprId,
        arms: [(Name, ExprId); 2],
        span: Span,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let arms = [Side::Left, Side::Right].map(|side| {
            let (name, body) = side.pick(arms);
            let inner = self.name_as_term(name);
            [self.parser.ast.exprs.push((Expr::Inject(side, inner), name.span)), body]
        });
        self.matching(scrutinee, &arms, span, expected)
    }

    /// A `case` with a pattern and a body in each of `arms`.
    pub(crate) fn matching(
        &mut self,
        scrutinee: ExprId,
        arms: &[[ExprId; 2]],
        span: Span,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let scrutinee = self.term(scrutinee, None)?;
        let (ty, mut reading, mut bodies) =
            (self.of_term(scrutinee), Reading::default(), Vec::<TermId>::new());
        for &[pattern, body] in arms {
            let outer = reading.variables.len();
            self.arm(pattern, ty, &mut reading)?;
            let expected = expected.or_else(|| self.like(*bodies.first()?, body));
            bodies.push(self.term(body, expected)?);
            reading.variables[outer..].iter().for_each(|_| self.terms.leave());
        }
        let spelling = self.of_term(bodies[0]).1;
        let (term, patterns) =
            self.take_apart(Scrutinee::Term(scrutinee), reading, bodies, span)?;
        Ok(self.mark(term, TermSugar::Match(patterns), Some(spelling)))
    }

    /// The term for a `case`, or a placeholder. Under subtyping only the term itself tells its
    /// type.
    fn take_apart(
        &mut self,
        scrutinee: Scrutinee,
        reading: Reading,
        bodies: Vec<TermId>,
        span: Span,
    ) -> Elaborate<(TermId, Arc<Patterns>)> {
        let Reading { mut patterns, variables, numbers, .. } = reading;
        patterns.variables = variables.len();
        let (patterns, result) = (Arc::new(patterns), self.of_term(bodies[0]));
        let spelling = match scrutinee {
            Scrutinee::Term(term) => self.of_term(term).1,
            Scrutinee::Variable(var) => self.of_var(var).1,
        };
        let case = Case {
            patterns: patterns.clone(),
            filling: Filling { scrutinee, variables, bodies },
            numbers,
            spelling,
            span,
        };
        if self.has_subtyping() {
            return Ok((self.expand_case(&case)?, patterns));
        }
        let term = self.placeholder(Placeholder::Case(Box::new(case)), result.0, span);
        self.speller.assume(&self.module, term, result.1);
        Ok((term, patterns))
    }

    fn arm(&mut self, pattern: ExprId, ty: Spelled, reading: &mut Reading) -> Elaborate<()> {
        reading.names.clear();
        let root = self.pattern(pattern, ty, reading)?;
        reading.patterns.arms.push(root);
        Ok(())
    }

    fn pattern(&mut self, id: ExprId, ty: Spelled, reading: &mut Reading) -> Elaborate<PatternId> {
        let (span, inner) = (self.parser.ast.exprs[id].1, self.ungrouped(id));
        let pattern = descend(|| self.pattern_node(inner, ty, reading))?;
        Ok(reading.patterns.nodes.push((pattern, span)))
    }

    fn pattern_node(
        &mut self,
        id: ExprId,
        ty: Spelled,
        reading: &mut Reading,
    ) -> Elaborate<Pattern> {
        let (expr, span) = self.parser.ast.exprs[id];
        Ok(match expr {
            Expr::Name(name) if name.symbol == Symbol::WILDCARD => Pattern::Wildcard,
            Expr::Name(name) if self.is_constructor(name) => {
                self.constructor_pattern(name, None, ty, span, reading)?
            }
            Expr::Name(name) => self.pattern_variable(name, ty, reading)?,
            Expr::Unit => self.require_plain(ty, TypeId::UNIT, span).map(|()| Pattern::Unit)?,
            Expr::Bool(side) => {
                self.require_plain(ty, TypeId::BOOL, span).map(|()| Pattern::Bool(side))?
            }
            Expr::Number(_) => {
                let (value, radix) = self.parser.ast.numbers[id].expect("a number has a value");
                match self.numeric(ty.0) {
                    Numeric::Never => return Err(self.misfit(span, Wanted::Kind("a number"), ty)),
                    Numeric::Open => reading.numbers.push((value, ty, span)),
                    Numeric::Known(_) => _ = self.width_for(value, ty, span)?,
                }
                self.compare_spellings(span, ty, SugarId::NUMBER);
                Pattern::Number(value, radix)
            }
            Expr::Pair(first, rest) => {
                let [left, right] = self.halves(ty, Connective::Pair, span)?;
                Pattern::Pair(
                    self.pattern(first, left, reading)?,
                    self.pattern(rest, right, reading)?,
                )
            }
            Expr::Inject(side, inner) => {
                let summand = side.pick(self.halves(ty, Connective::Sum, span)?);
                Pattern::Inject(side, self.pattern(inner, summand, reading)?)
            }
            Expr::Constructor(name, _) if !self.is_constructor(name) => {
                return Err(self.unknown_constructor(name));
            }
            Expr::Constructor(name, payload) => {
                self.constructor_pattern(name, Some(payload), ty, span, reading)?
            }
            Expr::Record(_) => {
                let fields = std::mem::take(&mut self.parser.ast.fields[id]);
                let (alias, indices) = self.fields_named(fields.iter().map(|it| it.0))?;
                let members = self.members_of(alias, ty, span)?;
                let field = |(index, (name, pattern)): (usize, (_, Option<_>))| {
                    let pattern = pattern.unwrap_or_else(|| self.name_as_term(name));
                    Ok((index, self.pattern(pattern, members[index], reading)?))
                };
                Pattern::Record(
                    alias,
                    indices.into_iter().zip(fields).map(field).collect::<Elaborate<_>>()?,
                )
            }
            _ => unreachable!("the parser reads no other pattern"),
        })
    }

    fn pattern_variable(
        &mut self,
        name: Name,
        ty: Spelled,
        reading: &mut Reading,
    ) -> Elaborate<Pattern> {
        if let Some(first) = reading.names.insert(name.symbol, name.span) {
            let help = "a pattern binds each name once; to ask that two parts are equal, use `==`";
            return Err(self.duplicate(name, first).with_help(help).into());
        }
        self.warn_of_slip(name, ty.1)?;
        reading.variables.push(self.enter(name, ty));
        Ok(Pattern::Variable(reading.variables.len() - 1))
    }

    fn constructor_pattern(
        &mut self,
        name: Name,
        payload: Option<ExprId>,
        ty: Spelled,
        span: Span,
        reading: &mut Reading,
    ) -> Elaborate<Pattern> {
        let (alias, index) = self.constructor_named(name)?;
        let is_constant = self.speller.sugars.data(alias).is_constant(index);
        if is_constant == payload.is_some() {
            return Err(self.wrong_payload(name, span, is_constant));
        }
        let content = self.members_of(alias, ty, span)?[index];
        Ok(Pattern::Constructor(
            alias,
            index,
            payload.map(|it| self.pattern(it, content, reading)).transpose()?,
        ))
    }

    /// The type of each member of a value of type `ty`, which must be one of `alias`.
    fn members_of(
        &mut self,
        alias: AliasId,
        mut ty: Spelled,
        span: Span,
    ) -> Elaborate<Rc<[Spelled]>> {
        let mut members = self
            .as_data(alias, ty, span, |this, whole| this.misfit(span, Wanted::Type(whole), ty))?
            .members;
        // The value's own qualifiers count, and not the declared ones.
        if self.has_subtyping() {
            let (connective, count) = self.speller.sugars.data(alias).shape();
            self.spend_on_member(count, span)?;
            for (index, member) in Rc::make_mut(&mut members).iter_mut().enumerate() {
                member.0 = ty.0;
                if index + 1 < count {
                    [Spelled(member.0, _), ty] = self.halves(ty, connective, span)?;
                }
            }
        }
        Ok(members)
    }

    /// The two parts of a pair or sum of type `ty`. A projection takes the pair's qualifier along.
    fn halves(
        &mut self,
        ty: Spelled,
        connective: Connective,
        span: Span,
    ) -> Elaborate<[Spelled; 2]> {
        let shape = self.shape(ty.0);
        let mut halves = connective.split(self.module.types.view(shape));
        if halves.is_none() {
            let [left, right] = [self.hole().0, self.hole().0];
            let wanted = self.module.types.intern(connective.join(left, right));
            halves = self.module.types.unify(shape, wanted).then_some([left, right]);
        }
        let what = if connective == Connective::Pair { "a pair" } else { "a sum" };
        let mut halves = halves.ok_or_else(|| self.misfit(span, Wanted::Kind(what), ty))?;
        if connective == Connective::Pair {
            halves = halves.map(|half| operators::tainted(&mut self.module, half, ty.0));
        }
        Ok(self.spell_parts(halves, ty.1, connective))
    }

    fn require_plain(&mut self, ty: Spelled, wanted: TypeId, span: Span) -> Elaborate<()> {
        let shape = self.shape(ty.0);
        if self.module.types.unify(shape, wanted) {
            Ok(())
        } else {
            Err(self.misfit(span, Wanted::Type(plain(wanted)), ty))
        }
    }

    /// The error for the pattern at `span`, which is for a `wanted` type or kind of value, and not
    /// for `ty`.
    fn misfit(&mut self, span: Span, wanted: Wanted, ty: Spelled) -> Failure {
        let types = if let Wanted::Type(wanted) = wanted { vec![ty, wanted] } else { vec![ty] };
        let failure = self.diagnose(&types, |_, show| {
            let wanted = match wanted {
                Wanted::Type(wanted) => format!("`{}`", show(wanted.0)),
                Wanted::Kind(kind) => kind.to_owned(),
            };
            let message =
                format!("this pattern is for {wanted}, but the value has type `{}`", show(ty.0));
            Diagnostic::error(Code::TypeMismatch, message).with_label(span, "here")
        });
        failure.advised(self.advice_on_pattern(span, ty.0))
    }

    /// Warns if the variable `name` looks like a constructor of its type, which is spelled so.
    fn warn_of_slip(&mut self, name: Name, spelling: SugarId) -> Elaborate<()> {
        let is_capitalised = self.parser.names[name.symbol].starts_with(char::is_uppercase);
        let spelling = self.speller.nominal(spelling);
        let constructors =
            match self.speller.data_type(spelling).map(|it| self.speller.sugars.data(it)) {
                Some(Data::Variant(all)) if is_capitalised => {
                    all.iter().map(|it| it.name).collect()
                }
                _ => Vec::new(),
            };
        self.spend_on_member(constructors.len(), name.span)?;
        let text = &self.parser.names[name.symbol];
        let constants = ["true", "false"].into_iter().filter(|it| it.eq_ignore_ascii_case(text));
        let is_constant = |plain: &str| {
            let symbol = self.parser.names.find(plain);
            matches!(plain, "true" | "false")
                || symbol.is_some_and(|symbol| self.is_constructor(Name { symbol, ..name }))
        };
        let advice = match Pasted::at(self.files.text(), name.span) {
            Some(pasted) if is_constant(&pasted.plain) => Some(pasted.advice()),
            _ if is_capitalised => self
                .nearest(text, constructors, &Vec::from_iter(constants))
                .map(|meant| Advice::new(format!("did you mean `{meant}`?"))),
            _ => None,
        };
        if let Some(advice) = advice {
            let warning = Diagnostic::warning(
                Code::UnknownName,
                format!("`{text}` is no constructor, so it takes every value"),
            )
            .with_label(name.span, "this is a variable");
            self.surface.current.warnings.push(advised(warning, [advice]));
        }
        Ok(())
    }
}
