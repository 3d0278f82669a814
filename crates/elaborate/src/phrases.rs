//! The elaboration of a phrase, which is an own form of any shape. The form's typing rule says
//! what to expect of each operand.

use sealc_ir::sugar::SugarId;
use sealc_ir::{
    Code, Diagnostic, Op, Pieces, RuleApplication, Span, TermId, TypeError, TypeId, Var,
    abstraction, add_without_reinference, may_widen,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Expr, ExprId, Filler, Param, TypeExprId};

use crate::recovery::ERROR;
use crate::surface::Scoped;
use crate::{Elaborator, Expected, Failure};

/// A list of the parts of one phrase, which are seldom so many that they need the heap.
type Few<T> = smallvec::SmallVec<[T; 2]>;

/// One operand of a phrase, as it is written.
struct Premise<'a> {
    /// Its number among the operands, from zero.
    number: usize,
    /// The variables that are bound over it, each with its annotation.
    params: &'a [(Param, Option<Spelled>)],
    body: ExprId,
    /// The spellings that the rule gives the types of the variables, and the type of the body.
    spellings: &'a (Vec<SugarId>, SugarId),
}

impl Elaborator<'_> {
    /// Elaborates the own form `op` with these levels, variables and operands.
    pub(crate) fn phrase(
        &mut self,
        op: Op,
        fillers: Vec<Filler<ExprId>>,
        span: Span,
        expected: Option<Spelled>,
    ) -> TermId {
        let (mut levels, mut params, mut bodies) = (Few::new(), Few::new(), Few::new());
        // After an error the rule cannot be applied, and the operands are only searched for errors.
        let mut may_apply = !(self.has_subtyping() && expected == Some(ERROR));
        for filler in fillers {
            match filler {
                Filler::Level(name) => {
                    may_apply &= self.level(name).map(|level| levels.push(level)).is_some()
                }
                Filler::Variable(param) => params.push((param, param.ty.map(|ty| self.ty(ty)))),
                Filler::Operand(body) => bodies.push(body),
            }
        }
        let mut rule = RuleApplication::new(&mut self.module, op, &levels).filter(|_| may_apply);
        let (spellings, conclusion) = self.speller.rule(&self.module, op);
        expected.inspect(|ty| self.speller.unify(conclusion, ty.1));

        let (form, mut later) = (self.frontend.dialect.form(op), &params[..]);
        let premises = Pieces::of_form(form).arities().zip(bodies).zip(&spellings).enumerate();
        let premises = Few::from_iter(premises.map(|(number, ((arity, body), spellings))| {
            let params = later.split_off(..arity).unwrap_or_default();
            Premise { number, params, body, spellings }
        }));
        rule.iter_mut().for_each(|rule| self.start_rule(rule, &premises, expected));
        let operands =
            Few::from_iter(premises.iter().map(|it| self.premise(&mut rule, it, span, expected)));
        let Some(mut rule) = rule else { return self.error_term(Failure::Echo, &operands, span) };

        if let Some(expected) = expected.filter(|_| self.has_subtyping()) {
            rule.learn_result(&mut self.module, expected.0);
        }
        let is_known = rule.unknowns().is_empty();
        let Some(term) = is_known.then(|| rule.finish(&mut self.module, &operands, span)).flatten()
        else {
            let sketch = form.sketch("l");
            let (what, example) = (format!("this `{sketch}`"), format!("({sketch} : t)"));
            return self.error_term(self.needs_annotation(span, &what, &example), &operands, span);
        };
        // The rule has its least instance here already, so `Module::try_add` need not look for that.
        let added = add_without_reinference(&mut self.module, term, span);
        self.check_work_limit(span);
        added.unwrap_or_else(|error| self.add_ill_typed(term, error, span))
    }

    /// Tells `rule` what is known before any operand is elaborated.
    fn start_rule(
        &mut self,
        rule: &mut RuleApplication,
        premises: &[Premise],
        expected: Option<Spelled>,
    ) {
        if !self.has_subtyping() {
            return rule.infer(&mut self.module, expected.map(|ty| ty.0));
        }
        // A term has the least type that its annotations and operands allow, whatever is expected.
        for Premise { number, params, .. } in premises {
            for (variable, (_, declared)) in params.iter().enumerate() {
                declared.map(|ty| rule.learn_variable(&mut self.module, *number, variable, ty.0));
            }
        }
    }

    /// Elaborates one operand of the phrase at `span`, under its variables. If an error keeps the
    /// `rule` from being applied, that becomes `None`.
    fn premise(
        &mut self,
        rule: &mut Option<RuleApplication>,
        premise: &Premise,
        span: Span,
        expected: Option<Spelled>,
    ) -> TermId {
        let Premise { number, params, body, spellings: (of_variables, _) } = *premise;
        let binders = Few::from_iter(params.iter().enumerate().map(|(variable, &(param, ty))| {
            let assumed = rule.as_ref().map_or(Some(ERROR), |rule| {
                let ty = rule.variable(&mut self.module, number, variable)?;
                Some(Spelled(ty, of_variables[variable]))
            });
            let (scoped, agrees) = self.phrase_variable(param, ty, assumed);
            rule.take_if(|_| !agrees);
            scoped
        }));
        let variables = Few::from_iter(binders.iter().map(|it| it.var));
        let of_body = match rule {
            Some(rule) => self.expected_by_rule(rule, premise, expected),
            None => Expected::Type(ERROR),
        };
        let body = self.term(body, of_body);
        let body = binders.into_iter().rfold(body, |body, scoped| self.leave(scoped, body));
        if let (Some(applied), Expected::Nothing | Expected::Hint(_)) = (&mut *rule, of_body) {
            let found = self.of_term(body);
            self.speller.unify(premise.spellings.1, found.1);
            applied.widen(&mut self.module, number, found.0);
            if self.has_error(found.0) || !self.has_shape(applied, number, body) {
                *rule = None;
            }
        }
        abstraction(&mut self.module, &variables, body, span)
    }

    /// Returns what `rule` expects of the body of `premise`, in a phrase of the `expected` type.
    fn expected_by_rule(
        &mut self,
        rule: &RuleApplication,
        &Premise { number, body, spellings: &(_, spelling), .. }: &Premise,
        expected: Option<Spelled>,
    ) -> Expected {
        let known = rule.operand(&mut self.module, number);
        // Under subtyping, an operand that has a type by itself may raise what the earlier ones gave.
        if let Some(ty) = known
            && (!may_widen(&self.module, rule.rule(), number) || self.needs_expected_type(body))
        {
            return Expected::Type(Spelled(ty, spelling));
        }
        // A number or an injection takes a hint from the type of the whole, which a phrase passes on.
        let is_phrase = matches!(self.parser.ast.exprs[self.ungrouped(body)].0, Expr::Phrase(..));
        let whole = expected
            .filter(|_| self.has_subtyping() && (is_phrase || self.needs_expected_type(body)));
        let hint = whole.and_then(|whole| {
            let mut hinted = rule.clone();
            hinted.learn_result(&mut self.module, whole.0);
            hinted.operand(&mut self.module, number)
        });
        hint.map_or(Expected::Nothing, |ty| Expected::Hint(Spelled(ty, spelling)))
    }

    /// Brings a variable into scope, with its `declared` type or else the one that the rule assumes.
    /// Also returns whether the two agree.
    fn phrase_variable(
        &mut self,
        param: Param,
        declared: Option<Spelled>,
        assumed: Option<Spelled>,
    ) -> (Scoped, bool) {
        let (Some(declared), Some(assumed)) = (declared, assumed) else {
            return match declared.or(assumed) {
                Some(ty) => (self.enter_binder(param.bound, ty), true),
                None => (self.enter_param(param, None), true),
            };
        };
        let scoped = self.enter_binder(param.bound, declared);
        let agrees = self.module.types.unify(declared.0, assumed.0);
        if agrees {
            self.compare_spellings(self.module[scoped.var].span, assumed, declared.1);
        } else {
            let failure = self.wrong_annotation(scoped.var, assumed);
            self.report(failure);
        }
        (scoped, agrees)
    }

    /// Checks that the operand `at`, which has this `number`, has the shape that its premise asks for.
    /// It has not if its type left a metavariable of that premise unknown.
    fn has_shape(&mut self, rule: &RuleApplication, number: usize, at: TermId) -> bool {
        if !rule.rule().premises[number].ty.determines(&|meta| !rule.assignment.has(meta)) {
            return true;
        }
        let mut sketch = rule.clone();
        sketch.infer(&mut self.module, None);
        let expected = sketch.operand(&mut self.module, number).unwrap_or(TypeId::UNKNOWN);
        let failure = self.ill_typed(TypeError::Mismatch { at, expected }, None);
        self.report(failure);
        false
    }

    fn wrong_annotation(&mut self, var: Var, assumed: Spelled) -> Failure {
        self.diagnose(&[assumed], |module, show| {
            let (name, declared) = (module.name(var), show(module[var].ty));
            let message =
                format!("`{name}` is declared as `{declared}`, but receives `{}`", show(assumed.0));
            Diagnostic::error(Code::TypeMismatch, message)
                .with_label(module[var].span, "declared here")
        })
    }

    /// Elaborates an own type that is stored as a phrase.
    pub(crate) fn type_phrase(&mut self, op: Op, phrase: TypeExprId) -> Spelled {
        let (mut levels, mut parts) = (Vec::new(), Vec::new());
        for filler in std::mem::take(&mut self.parser.ast.type_fillers[phrase]) {
            match filler {
                Filler::Level(name) => levels.push(self.level(name)),
                Filler::Operand(part) => parts.push(self.ty(part)),
                Filler::Variable(_) => {}
            }
        }
        let Some(levels) = levels.into_iter().collect::<Option<Vec<_>>>() else { return ERROR };
        let (types, spellings): (Vec<_>, Vec<_>) = parts.into_iter().map(|it| (it.0, it.1)).unzip();
        Spelled(self.module.types.own_type(op, &levels, &types), self.speller.own(&spellings))
    }
}
