//! Phrases as written, to IR. Their typing rule says what to expect of each operand.

use sealc_ir::{
    Code, Diagnostic, Op, Pieces, RuleUse, Term, TermId, TypeError, TypeId, Var, abstraction,
};
use sealc_syntax::ast::{ExprId, Filler, Param, TypeExprId};

use super::terms::Expected;
use super::{Elaborate, Elaborator, Failure};

impl Elaborator<'_> {
    pub(super) fn phrase(&mut self, op: Op, phrase: ExprId, expected: Expected) -> Elaborate<Term> {
        let (mut levels, mut params, mut operands) = (Vec::new(), Vec::new(), Vec::new());
        for filler in std::mem::take(&mut self.parser.ast.fillers[phrase]) {
            match filler {
                Filler::Level(name) => levels.push(self.level(name)?),
                Filler::Variable(param) => params.push(param),
                Filler::Operand(operand) => operands.push(operand),
            }
        }
        let (form, span) = (self.reader.dialect.form(op), self.parser.ast.exprs[phrase].1);
        let unknown = |this: &Self| {
            let sketch = form.sketch("l");
            this.needs_annotation(span, &format!("this `{sketch}`"), &format!("({sketch} : t)"))
        };
        let mut rule = RuleUse::new(&mut self.module, op, &levels).ok_or_else(|| unknown(self))?;
        // Under subtyping, a term has the least type that its operands allow, whatever is expected.
        if !self.has_subtyping() {
            rule.infer(&mut self.module);
            expected.map(|ty| rule.learn_result(&mut self.module, ty));
        }
        let (mut params, mut abstractions) = (params.into_iter(), Vec::new());
        for (place, (arity, operand)) in
            Pieces::of(form.notation).arities().zip(operands).enumerate()
        {
            let enter =
                |(variable, param)| self.phrase_variable(&mut rule, [place, variable], param);
            let variables = params
                .by_ref()
                .take(arity)
                .enumerate()
                .map(enter)
                .collect::<Elaborate<Vec<_>>>()?;
            let wanted = rule.operand(&mut self.module, place);
            let body = self.term(operand, wanted)?;
            variables.iter().for_each(|_| self.terms.leave());
            if wanted.is_none() {
                let found = self.module[body].ty;
                rule.learn_operand(&mut self.module, place, found);
                self.require_shape(&rule, place, body)?;
            }
            abstractions.push(abstraction(&mut self.module, &variables, body, span));
        }
        if self.has_subtyping() {
            expected.map(|ty| rule.learn_result(&mut self.module, ty));
        }
        let term =
            rule.unknowns().is_empty().then(|| rule.finish(&mut self.module, &abstractions, span));
        term.flatten().ok_or_else(|| unknown(self))
    }

    fn phrase_variable(
        &mut self,
        rule: &mut RuleUse,
        [operand, variable]: [usize; 2],
        param: Param,
    ) -> Elaborate<Var> {
        let Some(assumed) =
            rule.variable(&mut self.module, operand, variable).filter(|_| param.ty.is_none())
        else {
            let var = self.enter_param(param, None)?;
            let declared = self.module[var].ty;
            if !rule.learn_variable(&mut self.module, operand, variable, declared)
                && let Some(assumed) = rule.variable(&mut self.module, operand, variable)
            {
                return Err(self.wrong_annotation(var, assumed));
            }
            return Ok(var);
        };
        Ok(self.enter(param.name, assumed))
    }

    /// Under subtyping, an operand whose type gave too little does not have the shape that is asked for.
    fn require_shape(&mut self, rule: &RuleUse, operand: usize, at: TermId) -> Elaborate<()> {
        let lacks = rule.rule().premises[operand]
            .ty
            .determined()
            .into_iter()
            .any(|it| rule.assignment.get(it).is_none());
        if !lacks {
            return Ok(());
        }
        let mut sketch = rule.clone();
        sketch.infer(&mut self.module);
        let expected = sketch.operand(&mut self.module, operand).unwrap_or(TypeId::UNKNOWN);
        Err(self.ill_typed(TypeError::Mismatch { at, expected }))
    }

    fn wrong_annotation(&mut self, var: Var, assumed: TypeId) -> Failure {
        self.diagnose(|module, show| {
            let (name, declared) = (module.name(var), show(module[var].ty));
            let message =
                format!("`{name}` is declared as `{declared}`, but receives `{}`", show(assumed));
            Diagnostic::error(Code::TypeMismatch, message)
                .with_label(module[var].span, "declared here")
        })
    }

    pub(super) fn type_phrase(&mut self, op: Op, phrase: TypeExprId) -> Elaborate<TypeId> {
        let (mut levels, mut parts) = (Vec::new(), Vec::new());
        for filler in std::mem::take(&mut self.parser.ast.type_fillers[phrase]) {
            match filler {
                Filler::Level(name) => levels.push(self.level(name)?),
                Filler::Operand(part) => parts.push(self.ty(part)?),
                Filler::Variable(_) => {}
            }
        }
        Ok(self.module.types.own_type(op, &levels, &parts))
    }
}
