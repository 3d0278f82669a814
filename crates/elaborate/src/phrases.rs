//! Phrases as written, to IR. Their typing rule says what to expect of each operand.

use sealc_ir::sugar::SugarId;
use sealc_ir::{
    Code, Diagnostic, Module, Op, Pieces, RuleUse, Span, TermId, TypeError, TypeId, Var,
    abstraction, add_as_it_is, may_widen,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Expr, ExprId, Filler, Param, TypeExprId};

use super::surface::Scoped;
use super::{Elaborate, Elaborator, Expected, Failure};

/// The parts of one phrase, which are seldom so many that they need the heap.
type Few<T> = smallvec::SmallVec<[T; 2]>;

impl Elaborator<'_> {
    pub(super) fn phrase(
        &mut self,
        op: Op,
        phrase: ExprId,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let fillers = std::mem::take(&mut self.parser.ast.fillers[phrase]);
        self.filled_phrase(op, fillers, self.parser.ast.exprs[phrase].1, expected)
    }

    /// The form `op`, which is stored as a phrase, with these levels, variables and operands.
    pub(super) fn filled_phrase(
        &mut self,
        op: Op,
        fillers: Vec<Filler<ExprId>>,
        span: Span,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let (mut levels, mut params, mut operands) = (Few::new(), Few::new(), Few::new());
        for filler in fillers {
            match filler {
                Filler::Level(name) => levels.push(self.level(name)?),
                Filler::Variable(param) => {
                    params.push((param, param.ty.map(|ty| self.ty(ty)).transpose()?))
                }
                Filler::Operand(operand) => operands.push(operand),
            }
        }
        let form = self.reader.dialect.form(op);
        let unknown = |this: &Self| {
            let sketch = form.sketch("l");
            this.needs_annotation(span, &format!("this `{sketch}`"), &format!("({sketch} : t)"))
        };
        let mut rule = RuleUse::new(&mut self.module, op, &levels).ok_or_else(|| unknown(self))?;
        let arities = Pieces::of_form(form).arities();
        if self.has_subtyping() {
            // A term has the least type that its annotations and operands allow, whatever is expected.
            let places = arities
                .clone()
                .enumerate()
                .flat_map(|(operand, arity)| (0..arity).map(move |it| (operand, it)));
            for ((operand, variable), (_, declared)) in places.zip(&params) {
                declared.map(|ty| rule.learn_variable(&mut self.module, operand, variable, ty.0));
            }
        } else {
            rule.infer(&mut self.module, expected.map(|ty| ty.0));
        }
        let spellings = self.has_sugar().then(|| {
            let (premises, conclusion) = self.speller.rule(&self.module, op);
            expected.inspect(|ty| self.speller.unify(conclusion, ty.1));
            premises
        });
        let (mut params, mut abstractions) = (params.into_iter(), Few::new());
        for (place, (arity, operand)) in arities.zip(operands).enumerate() {
            let premise = spellings.as_ref().map(|it| &it[place]);
            let enter = |(variable, (param, declared))| {
                let assumed = rule.variable(&mut self.module, place, variable);
                let spelling = premise.map_or(SugarId::PLAIN, |(variables, _)| variables[variable]);
                self.phrase_variable(param, declared, assumed.map(|ty| Spelled(ty, spelling)))
            };
            let binders = params
                .by_ref()
                .take(arity)
                .enumerate()
                .map(enter)
                .collect::<Elaborate<Few<_>>>()?;
            let spelling = premise.map_or(SugarId::PLAIN, |&(_, spelling)| spelling);
            let wanted = rule.operand(&mut self.module, place).map(|ty| Spelled(ty, spelling));
            // An operand that has a type by itself may raise what the earlier ones gave.
            let wanted = wanted.filter(|_| {
                !may_widen(&self.module, rule.rule(), place) || self.needs_expected_type(operand)
            });
            let variables = Few::from_iter(binders.iter().map(|it| it.var));
            let body = match (wanted, expected) {
                (None, Some(whole)) if self.has_subtyping() => {
                    self.hinted_operand(operand, spelling, |module| {
                        let mut hinted = rule.clone();
                        hinted.learn_result(module, whole.0);
                        hinted.operand(module, place)
                    })?
                }
                _ => self.term(operand, wanted)?,
            };
            let body =
                binders.into_iter().try_rfold(body, |body, scoped| self.leave(scoped, body))?;
            if wanted.is_none() {
                let found = self.of_term(body);
                self.speller.unify(spelling, found.1);
                rule.widen(&mut self.module, place, found.0);
                self.require_shape(&rule, place, body)?;
            }
            abstractions.push(abstraction(&mut self.module, &variables, body, span));
        }
        if self.has_subtyping() {
            expected.map(|ty| rule.learn_result(&mut self.module, ty.0));
        }
        let term =
            rule.unknowns().is_empty().then(|| rule.finish(&mut self.module, &abstractions, span));
        let term = term.flatten().ok_or_else(|| unknown(self))?;
        // The rule has its least instance here already, so `Module::try_add` need not look for that.
        let added = add_as_it_is(&mut self.module, term, span);
        self.require_within_limit(span)?;
        added.map_err(|error| self.ill_typed(error, None))
    }

    /// Under subtyping, an operand whose type the earlier ones do not fix. A number or an injection has no
    /// type by itself, so it takes the `hint` that the expected type of the whole gives. A phrase passes
    /// that on to its own operands.
    fn hinted_operand(
        &mut self,
        id: ExprId,
        spelling: SugarId,
        hint: impl FnOnce(&mut Module) -> Option<TypeId>,
    ) -> Elaborate<TermId> {
        let needs_expected_type = self.needs_expected_type(id);
        if !needs_expected_type
            && !matches!(self.parser.ast.exprs[self.ungrouped(id)].0, Expr::Phrase(..))
        {
            return self.term(id, None);
        }
        let hint = hint(&mut self.module).map(|ty| Spelled(ty, spelling));
        if needs_expected_type { self.term(id, hint) } else { self.unchecked_term(id, hint) }
    }

    /// Puts a variable into scope, with its `declared` type or else the one that the rule assumes.
    fn phrase_variable(
        &mut self,
        param: Param,
        declared: Expected,
        assumed: Expected,
    ) -> Elaborate<Scoped> {
        let Some(ty) = declared.or(assumed) else { return self.enter_param(param, None) };
        let scoped = self.enter_binder(param.bound, ty)?;
        match assumed {
            Some(assumed) if !self.module.types.unify(ty.0, assumed.0) => {
                return Err(self.wrong_annotation(scoped.var, assumed));
            }
            Some(assumed) => self.compare_spellings(self.module[scoped.var].span, assumed, ty.1),
            None => {}
        }
        Ok(scoped)
    }

    /// Under subtyping, an operand whose type gave too little does not have the shape that is asked for.
    fn require_shape(&mut self, rule: &RuleUse, operand: usize, at: TermId) -> Elaborate<()> {
        if !rule.rule().premises[operand].ty.determines(&|meta| !rule.assignment.has(meta)) {
            return Ok(());
        }
        let mut sketch = rule.clone();
        sketch.infer(&mut self.module, None);
        let expected = sketch.operand(&mut self.module, operand).unwrap_or(TypeId::UNKNOWN);
        Err(self.ill_typed(TypeError::Mismatch { at, expected }, None))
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

    pub(super) fn type_phrase(&mut self, op: Op, phrase: TypeExprId) -> Elaborate<Spelled> {
        let (mut levels, mut parts) = (Vec::new(), Vec::new());
        for filler in std::mem::take(&mut self.parser.ast.type_fillers[phrase]) {
            match filler {
                Filler::Level(name) => levels.push(self.level(name)?),
                Filler::Operand(part) => parts.push(self.ty(part)?),
                Filler::Variable(_) => {}
            }
        }
        let (types, spellings): (Vec<_>, Vec<_>) = parts.into_iter().map(|it| (it.0, it.1)).unzip();
        Ok(Spelled(self.module.types.own_type(op, &levels, &types), self.speller.own(&spellings)))
    }
}
