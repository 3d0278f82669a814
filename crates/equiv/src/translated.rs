//! Questions about a calculus that takes its meaning from a pass. They go to the pass's output.

use rustc_hash::FxHashMap;
use sealc_ir::{Dialect, Limits, Module, Op, PrimaryMap, Rules, TypeId, Var, by_type};

use crate::answer::{Question, with_note};
use crate::calculus::has_equivalence;
use crate::program::ShapedProgram;
use crate::shape::Shapes;
use crate::{Answer, Verdict, match_declarations};

/// The longest chain of passes that is followed. Calculi may take their meanings from each other in
/// a circle.
const MAX_PASSES: usize = 16;

/// A program, and its translation into a calculus that has a meaning of its own.
pub(crate) struct Translated<'m> {
    source: &'m Module,
    /// The translated program, or the reason why translation failed.
    target: Result<Module, String>,
    /// The calculus that the first pass leads to.
    first_target: Option<&'static Dialect>,
    /// The declaration of the target that each declaration of the source became.
    images: FxHashMap<Var, Var>,
}

impl<'m> Translated<'m> {
    /// Translates `source`, if its calculus takes its meaning from a pass.
    pub fn of(source: &'m Module, limits: &Limits) -> Option<Self> {
        Rules(source.dialect()).translation()?;
        let mut first_target = None;
        let target = translate(source, limits, &mut first_target);
        let images =
            target.as_ref().map(|target| match_declarations(source, target)).unwrap_or_default();
        Some(Translated { source, images, first_target, target })
    }

    /// Returns the name of the pass that gives the source its meaning, if that pass leads to
    /// `dialect`.
    pub fn pass_into(&self, dialect: &Dialect) -> Option<&'static str> {
        let (pass, _) = Rules(self.source.dialect()).translation()?;
        (self.first_target? == dialect).then_some(pass)
    }

    pub fn module(&self) -> Result<&Module, String> {
        self.target.as_ref().map_err(String::clone)
    }

    /// Returns the translated program, and its declaration with the name of `var`.
    pub fn counterpart(&self, var: Var) -> Result<(&Module, Var), String> {
        let (module, name) = (self.module()?, self.source.name(var));
        let missing = || format!("the translation into {} has no `{name}`", module.dialect().name);
        Ok((module, *self.images.get(&var).ok_or_else(missing)?))
    }

    /// Returns the translated program and its declaration for `var`, provided that the target
    /// calculus has an equivalence to ask about.
    pub fn image(&self, var: Var) -> Result<(&Module, Var), String> {
        let [own, target] = [self.source, self.module()?].map(Module::dialect);
        let lacking = || {
            format!(
                "{} takes its meaning from {}, which has no equivalence of its own",
                own.name, target.name
            )
        };
        if has_equivalence(target) { self.counterpart(var) } else { Err(lacking()) }
    }

    /// Turns the `answer` about the translations of `vars` into an answer about `vars` themselves.
    ///
    /// The target may have contexts that translate no context of the source, so a difference counts
    /// only at types that both calculi have. A leak always counts, since it needs no context but
    /// the observer's.
    pub fn transfer_answer(
        &self,
        question: Question,
        vars: &[Var],
        answer: Result<Answer, String>,
    ) -> Answer {
        let answer = match answer {
            Ok(answer) => answer,
            Err(reason) => return Answer::unknown(question, self.source, reason),
        };
        let Verdict::Apart(witness) = &answer.verdict else { return answer };
        let (own, target) = (self.source.dialect().name, witness.calculus());
        if matches!(question, Question::Equivalence(_)) && self.has_own_type(vars) {
            let reason = format!(
                "a context of {target} tells their translations apart, but {own} may have no such \
                 context"
            );
            return Answer::unknown(question, self.source, reason);
        }
        with_note(
            answer,
            Some(format!("the evidence is in {target}, which gives {own} its meaning")),
        )
    }

    /// Whether one of `vars`, or an assumption that they use, has an own form in its type.
    fn has_own_type(&self, vars: &[Var]) -> bool {
        let (module, types) = (self.source, &self.source.types);
        let is_own: PrimaryMap<TypeId, bool> = by_type(types, |_, ty, is_own| {
            types.own::<Op>(ty).is_some() || ty.parts().any(|part| is_own[part])
        });
        let used = ShapedProgram::new(module, &mut Shapes::new()).reach(vars);
        module
            .assumptions()
            .filter(|var| used.contains(var))
            .chain(vars.iter().copied())
            .any(|var| is_own[module[var].ty])
    }
}

/// Runs the passes that give `source` its meaning, and records where the first one leads.
fn translate(
    source: &Module,
    limits: &Limits,
    first_target: &mut Option<&'static Dialect>,
) -> Result<Module, String> {
    let (name, mut current) = (source.dialect().name, source.clone());
    for _ in 0..MAX_PASSES {
        let Some((pass, run)) = Rules(current.dialect()).translation() else { return Ok(current) };
        let checked = run(&current, limits).and_then(|next| {
            sealc_print::with_spelled_types(&next, sealc_ir::verify_simple_types)
                .map_err(|fault| fault.diagnostic)?;
            Ok(next)
        });
        current = checked
            .map_err(|why| format!("`{pass}` gives {name} its meaning, and fails here: {why}"))?;
        first_target.get_or_insert(current.dialect());
    }
    Err(format!("the passes that give {name} its meaning go round in a circle"))
}
