//! Questions about a calculus whose meaning a pass gives. They are put to the translation.

use rustc_hash::FxHashMap;
use sealc_ir::{Dialect, Limits, Module, Op, PrimaryMap, Rules, TypeId, Var, by_type};

use crate::answer::{Question, with_note};
use crate::shape::Shapes;
use crate::subject::{Subject, has_equivalence};
use crate::{Answer, Verdict, namesakes};

/// Calculi may take their meanings from each other, and so this many passes are run at most.
const MOST_PASSES: usize = 16;

pub(crate) struct Translated<'m> {
    source: &'m Module,
    /// What it means, or why that is not known.
    target: Result<Module, String>,
    /// The calculus that the first pass leads to.
    first_target: Option<&'static Dialect>,
    /// What each declaration of the source has become there.
    images: FxHashMap<Var, Var>,
}

impl<'m> Translated<'m> {
    /// The translation of `source`, if a pass gives its calculus its meaning.
    pub fn of(source: &'m Module, limits: &Limits) -> Option<Self> {
        Rules(source.dialect()).translation()?;
        let mut first_target = None;
        let target = translate(source, limits, &mut first_target);
        let images = target.as_ref().map(|target| namesakes(source, target)).unwrap_or_default();
        Some(Translated { source, images, first_target, target })
    }

    /// The name of the pass that gives the source its meaning, if that leads to `dialect`.
    pub fn pass_into(&self, dialect: &Dialect) -> Option<&'static str> {
        let (pass, _) = Rules(self.source.dialect()).translation()?;
        (self.first_target? == dialect).then_some(pass)
    }

    pub fn module(&self) -> Result<&Module, String> {
        self.target.as_ref().map_err(String::clone)
    }

    /// The translation, and in it the definition that has the name of `var`.
    pub fn namesake(&self, var: Var) -> Result<(&Module, Var), String> {
        let (module, name) = (self.module()?, self.source.name(var));
        let missing = || format!("the translation into {} has no `{name}`", module.dialect().name);
        Ok((module, *self.images.get(&var).ok_or_else(missing)?))
    }

    /// The namesake of `var`, if the translation can be asked about.
    pub fn image(&self, var: Var) -> Result<(&Module, Var), String> {
        let [own, target] = [self.source, self.module()?].map(Module::dialect);
        let lacking = || {
            format!(
                "{} takes its meaning from {}, which has no equivalence of its own",
                own.name, target.name
            )
        };
        if has_equivalence(target) { self.namesake(var) } else { Err(lacking()) }
    }

    /// What the `answer` about the images of `vars` says of them.
    ///
    /// The target may have contexts that are the image of none, so a difference counts only at types
    /// that both calculi have. A leak needs no context but the observer's.
    pub fn judge(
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
                "a context of {target} tells their translations apart, but {own} may have no such context"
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
        let used = Subject::new(module, &mut Shapes::new()).reach(vars);
        module
            .assumptions()
            .filter(|var| used.contains(var))
            .chain(vars.iter().copied())
            .any(|var| is_own[module[var].ty])
    }
}

fn translate(
    source: &Module,
    limits: &Limits,
    first_target: &mut Option<&'static Dialect>,
) -> Result<Module, String> {
    let (name, mut current) = (source.dialect().name, source.clone());
    for _ in 0..MOST_PASSES {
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
