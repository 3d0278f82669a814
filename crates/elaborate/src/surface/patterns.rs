//! The typing of patterns, in a `case` and in a binder. `cases.rs` then compiles them.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::Bound;
use sealc_ir::sugar::{
    AliasId, Data, FormId, Pattern, PatternId, Patterns, SugarId, SugarLayer, TermSugar, VarRole,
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
use crate::recovery::ERROR;
use crate::types::{plain, type_error};
use crate::{Elaborator, Expected, Failure, Fallible};

/// A binder whose names are in scope until it is passed to [`Elaborator::leave`].
pub(crate) struct Scoped {
    pub var: Var,
    pattern: Option<Box<Arms>>,
}

/// The patterns of one `case` or binder that have been elaborated so far.
#[derive(Default)]
struct Arms {
    patterns: Patterns,
    variables: Vec<Var>,
    /// The number patterns whose widths are not known yet, each with its type and span.
    numbers: Vec<(u128, Spelled, Span)>,
    /// The span of each name that the current arm binds.
    names: FxHashMap<Symbol, Span>,
    has_errors: bool,
    /// The messages of the errors in the patterns.
    messages: FxHashSet<String>,
}

/// The values that a pattern can match, for a message.
#[derive(Clone, Copy)]
enum PatternType {
    Type(Spelled),
    Kind(&'static str),
}

impl Elaborator<'_> {
    /// Brings a name or the variables of a pattern into scope, for a value of the type `ty`.
    #[inline]
    pub(crate) fn enter_binder(&mut self, bound: Bound<ExprId, Name>, ty: Spelled) -> Scoped {
        match bound {
            Bound::Name(name) if !self.is_constructor(name) => {
                Scoped { var: self.enter(name, ty), pattern: None }
            }
            Bound::Name(name) => {
                let pattern = self.name_as_term(name);
                self.enter_pattern(pattern, ty)
            }
            Bound::Pattern(pattern) => self.enter_pattern(pattern, ty),
        }
    }

    fn enter_pattern(&mut self, pattern: ExprId, ty: Spelled) -> Scoped {
        let span = match self.parser.ast.exprs[self.ungrouped(pattern)] {
            (Expr::Name(name), _) if !self.is_constructor(name) => {
                return self.enter_binder(Bound::Name(name), ty);
            }
            _ => self.parser.ast.exprs[pattern].1,
        };
        let (var, mut arms) = (self.generated_var("whole", ty, span), Arms::default());
        self.arm(pattern, ty, &mut arms);
        Scoped { var, pattern: Some(Box::new(arms)) }
    }

    /// Ends the scope of the binder that was entered last, and returns its `body`. If the binder is
    /// a pattern, the result first takes the value apart.
    #[inline]
    pub(crate) fn leave(&mut self, Scoped { var, pattern }: Scoped, body: TermId) -> TermId {
        let Some(arms) = pattern else {
            self.terms.leave();
            return body;
        };
        arms.variables.iter().for_each(|_| self.terms.leave());
        let span = self.module[var].span.to(self.module[body].span);
        let (term, patterns) = self.add_case(Scrutinee::Variable(var), *arms, vec![body], span);
        let written =
            SugarLayer { form: TermSugar::Match(patterns), ty: None, inner: FormId::NONE };
        let form = sugar_mut(&mut self.module).shared_mut().forms.push(written);
        self.set_role(var, VarRole::Pattern(form));
        term
    }

    /// Elaborates `case e of inl x => a | inr y => b`, where `x` or `y` is a constructor.
    pub(crate) fn case_of_constructors(
        &mut self,
        scrutinee: ExprId,
        arms: [(Name, ExprId); 2],
        span: Span,
        expected: Expected,
    ) -> TermId {
        let arms = [Side::Left, Side::Right].map(|side| {
            let (name, body) = side.pick(arms);
            let inner = self.name_as_term(name);
            [self.parser.ast.exprs.push((Expr::Inject(side, inner), name.span)), body]
        });
        self.pattern_case(scrutinee, &arms, span, expected)
    }

    /// Elaborates a `case` whose `written` arms are each a pattern and a body.
    pub(crate) fn pattern_case(
        &mut self,
        scrutinee: ExprId,
        written: &[[ExprId; 2]],
        span: Span,
        expected: Expected,
    ) -> TermId {
        let scrutinee = self.infer(scrutinee);
        let (ty, mut arms, mut bodies) = (self.of_term(scrutinee), Arms::default(), Vec::new());
        for &[pattern, body] in written {
            let outer = arms.variables.len();
            self.arm(pattern, ty, &mut arms);
            let expected = match bodies.first() {
                Some(&first) => expected.or_else(|| self.expected_like(first, body)),
                None => expected,
            };
            bodies.push(self.term(body, expected));
            arms.variables[outer..].iter().for_each(|_| self.terms.leave());
        }
        let spelling = self.of_term(bodies[0]).1;
        let (term, patterns) = self.add_case(Scrutinee::Term(scrutinee), arms, bodies, span);
        self.mark(term, TermSugar::Match(patterns), Some(spelling))
    }

    /// Adds a placeholder for a `case`, and returns it with its patterns. Under subtyping only the
    /// expansion gives the type of a `case`, so there it is expanded at once.
    fn add_case(
        &mut self,
        scrutinee: Scrutinee,
        Arms { mut patterns, variables, numbers, has_errors, .. }: Arms,
        bodies: Vec<TermId>,
        span: Span,
    ) -> (TermId, Arc<Patterns>) {
        patterns.variables = variables.len();
        let (patterns, result) = (Arc::new(patterns), self.of_term(bodies[0]));
        let spelling = match scrutinee {
            Scrutinee::Term(term) => self.of_term(term).1,
            Scrutinee::Variable(var) => self.of_var(var).1,
        };
        let filling = Filling { scrutinee, variables, bodies };
        let case =
            Case { patterns: patterns.clone(), filling, numbers, has_errors, spelling, span };
        if self.has_subtyping() {
            return (self.expand_case(&case), patterns);
        }
        let term = self.placeholder(Placeholder::Case(Box::new(case)), result.0, span);
        self.speller.assume(&self.module, term, result.1);
        (term, patterns)
    }

    fn arm(&mut self, pattern: ExprId, ty: Spelled, arms: &mut Arms) {
        arms.names.clear();
        let root = self.pattern(pattern, ty, arms);
        arms.patterns.arms.push(root);
    }

    /// Elaborates the pattern `id` for a value of the type `ty`, and binds its variables.
    fn pattern(&mut self, id: ExprId, ty: Spelled, arms: &mut Arms) -> PatternId {
        let (span, inner) = (self.parser.ast.exprs[id].1, self.ungrouped(id));
        let pattern = descend(|| self.pattern_node(inner, ty, arms)).unwrap_or_else(|failure| {
            // If the scrutinee has the wrong type, every arm would say so.
            let is_new = !matches!(&failure, Failure::Error(it) if !arms.messages.insert(it.message.clone()));
            self.report(if is_new { failure } else { Failure::Echo });
            arms.has_errors = true;
            // The names in a faulty pattern are still in scope, with the error type.
            if let Expr::Pair(first, rest) = self.parser.ast.exprs[inner].0 {
                descend(|| [first, rest].map(|part| self.pattern(part, ERROR, arms)));
            } else if let Expr::Inject(_, part) | Expr::Constructor(_, part) =
                self.parser.ast.exprs[inner].0
            {
                descend(|| self.pattern(part, ERROR, arms));
            }
            Pattern::Wildcard
        });
        arms.patterns.nodes.push((pattern, span))
    }

    /// Elaborates one pattern with its subpatterns. After a failure, the caller binds their names.
    fn pattern_node(&mut self, id: ExprId, ty: Spelled, arms: &mut Arms) -> Fallible<Pattern> {
        let (expr, span) = self.parser.ast.exprs[id];
        Ok(match expr {
            _ if self.faults.is_abandoned => Pattern::Wildcard,
            Expr::Name(name) if name.symbol == Symbol::WILDCARD => Pattern::Wildcard,
            Expr::Name(name) if self.is_constructor(name) => {
                self.constructor_pattern(name, None, ty, span, arms)?
            }
            Expr::Name(name) => self.pattern_variable(name, ty, arms)?,
            Expr::Unit => self.require_plain(ty, TypeId::UNIT, span).map(|()| Pattern::Unit)?,
            Expr::Bool(side) => {
                self.require_plain(ty, TypeId::BOOL, span).map(|()| Pattern::Bool(side))?
            }
            Expr::Number(_) => {
                let (value, radix) = self.parser.ast.numbers[id].expect("a number has a value");
                match self.numeric(ty.0) {
                    Numeric::Never => {
                        return Err(self.pattern_mismatch(span, PatternType::Kind("a number"), ty));
                    }
                    Numeric::Undetermined => arms.numbers.push((value, ty, span)),
                    Numeric::Known(_) => _ = self.width_for(value, ty, span)?,
                }
                self.compare_spellings(span, ty, SugarId::NUMBER);
                Pattern::Number(value, radix)
            }
            Expr::Pair(first, rest) => {
                let [left, right] = self.split_matched_type(ty, Connective::Pair, span)?;
                Pattern::Pair(self.pattern(first, left, arms), self.pattern(rest, right, arms))
            }
            Expr::Inject(side, inner) => {
                let summand = side.pick(self.split_matched_type(ty, Connective::Sum, span)?);
                Pattern::Inject(side, self.pattern(inner, summand, arms))
            }
            Expr::Constructor(name, _) if !self.is_constructor(name) => {
                let failure = self.unknown_constructor(name);
                // In `let f x = …` and `(x y : t)`, the name is meant as a variable.
                arms.variables.push(self.enter(name, ERROR));
                return Err(failure);
            }
            Expr::Constructor(name, payload) => {
                self.constructor_pattern(name, Some(payload), ty, span, arms)?
            }
            Expr::Record(_) => self.record_pattern(id, ty, arms)?,
            _ => unreachable!("the parser reads no other pattern"),
        })
    }

    fn record_pattern(&mut self, id: ExprId, ty: Spelled, arms: &mut Arms) -> Fallible<Pattern> {
        let (fields, span) =
            (std::mem::take(&mut self.parser.ast.fields[id]), self.parser.ast.exprs[id].1);
        let (alias, indices) = self.fields_named(fields.iter().map(|it| it.0));
        let members = alias.ok_or(Failure::Echo).and_then(|it| self.members_of(it, ty, span));
        let members = self.reported(members);
        let parts = indices.into_iter().zip(fields).map(|(index, (name, pattern))| {
            let pattern = pattern.unwrap_or_else(|| self.name_as_term(name));
            let ty = members.as_ref().zip(index).map_or(ERROR, |(members, index)| members[index]);
            index.zip(Some(self.pattern(pattern, ty, arms)))
        });
        let parts = Vec::from_iter(parts).into_iter().collect::<Option<_>>();
        let (alias, parts) = members.and(alias).zip(parts).ok_or(Failure::Echo)?;
        Ok(Pattern::Record(alias, parts))
    }

    fn pattern_variable(&mut self, name: Name, ty: Spelled, arms: &mut Arms) -> Fallible<Pattern> {
        if let Some(first) = arms.names.insert(name.symbol, name.span) {
            let help = "a pattern binds each name once; to ask that two parts are equal, use `==`";
            arms.variables.push(self.enter(name, ERROR));
            return Err(self.duplicate(name, first).with_help(help).into());
        }
        self.warn_of_typo(name, ty.1);
        arms.variables.push(self.enter(name, ty));
        Ok(Pattern::Variable(arms.variables.len() - 1))
    }

    fn constructor_pattern(
        &mut self,
        name: Name,
        payload: Option<ExprId>,
        ty: Spelled,
        span: Span,
        arms: &mut Arms,
    ) -> Fallible<Pattern> {
        let (alias, index) = self.constructor_named(name)?;
        let is_constant = self.speller.sugars.data(alias).is_constant(index);
        if is_constant == payload.is_some() {
            return Err(self.wrong_payload(name, span, is_constant));
        }
        let content = self.members_of(alias, ty, span)?[index];
        Ok(Pattern::Constructor(alias, index, payload.map(|it| self.pattern(it, content, arms))))
    }

    /// Requires that `ty` is the data type `alias`, and returns the types of its members.
    fn members_of(
        &mut self,
        alias: AliasId,
        mut ty: Spelled,
        span: Span,
    ) -> Fallible<Rc<[Spelled]>> {
        let applied = self.as_data(alias, ty, span);
        let mut members = applied
            .map_err(|needed| self.pattern_mismatch(span, PatternType::Type(needed.whole), ty))?
            .members;
        // The members take their qualifiers from the value's type, and not from the declaration.
        if self.has_subtyping() {
            let (connective, count) = self.speller.sugars.data(alias).shape();
            self.spend_on_member(count, span);
            for (index, member) in Rc::make_mut(&mut members).iter_mut().enumerate() {
                member.0 = ty.0;
                if index + 1 < count {
                    [Spelled(member.0, _), ty] = self.split_matched_type(ty, connective, span)?;
                }
            }
        }
        Ok(members)
    }

    /// Requires that `ty` is a pair or sum, and returns its two parts. The parts of a pair get its
    /// qualifier, as they do by projection.
    fn split_matched_type(
        &mut self,
        ty: Spelled,
        connective: Connective,
        span: Span,
    ) -> Fallible<[Spelled; 2]> {
        let shape = self.shape(ty.0);
        let mut parts = connective.split(self.module.types.view(shape));
        if parts.is_none() {
            let [left, right] = [self.fresh_type().0, self.fresh_type().0];
            let wanted = self.module.types.intern(connective.join(left, right));
            parts = self.module.types.unify(shape, wanted).then_some([left, right]);
        }
        let what = if connective == Connective::Pair { "a pair" } else { "a sum" };
        let mut parts =
            parts.ok_or_else(|| self.pattern_mismatch(span, PatternType::Kind(what), ty))?;
        if connective == Connective::Pair {
            parts = parts.map(|part| operators::tainted(&mut self.module, part, ty.0));
        }
        Ok(self.spell_parts(parts, ty.1, connective))
    }

    fn require_plain(&mut self, ty: Spelled, wanted: TypeId, span: Span) -> Fallible<()> {
        let shape = self.shape(ty.0);
        if self.module.types.unify(shape, wanted) {
            Ok(())
        } else {
            Err(self.pattern_mismatch(span, PatternType::Type(plain(wanted)), ty))
        }
    }

    /// Returns the error for the pattern at `span`, which matches `wanted` values and not those of
    /// `ty`.
    fn pattern_mismatch(&mut self, span: Span, wanted: PatternType, ty: Spelled) -> Failure {
        let types =
            if let PatternType::Type(wanted) = wanted { vec![ty, wanted] } else { vec![ty] };
        let failure = self.diagnose(&types, |_, show| {
            let wanted = match wanted {
                PatternType::Type(wanted) => format!("`{}`", show(wanted.0)),
                PatternType::Kind(kind) => kind.to_owned(),
            };
            let message =
                format!("this pattern is for {wanted}, but the value has type `{}`", show(ty.0));
            type_error(message, span)
        });
        self.with_advice(failure, |this| this.advice_on_pattern(span, ty.0))
    }

    /// Warns if the variable `name` looks like a typo for a constructor of the type that `spelling`
    /// names, or for `true` or `false`.
    fn warn_of_typo(&mut self, name: Name, spelling: SugarId) {
        let is_capitalised = self.parser.names[name.symbol].starts_with(char::is_uppercase);
        let spelling = self.speller.nominal(spelling);
        let constructors =
            match self.speller.data_type(spelling).map(|it| self.speller.sugars.data(it)) {
                Some(Data::Variant(all)) if is_capitalised => {
                    all.iter().map(|it| it.name).collect()
                }
                _ => Vec::new(),
            };
        self.spend_on_member(constructors.len(), name.span);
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
                .nearest_name(text, constructors, &Vec::from_iter(constants))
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
    }
}
