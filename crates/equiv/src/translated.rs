//! Questions about a calculus whose meaning a pass gives. They are put to the translation.

use sealc_ir::{Diagnostic, Limits, Module, Op, Rules, Var, by_type};

use crate::answer::{Question, with_note};
use crate::subject::has_equivalence;
use crate::{Answer, Verdict};

/// Calculi may take their meanings from each other, and so this many passes are run at most.
const MOST_PASSES: usize = 16;

/// What `module` means, if a pass says; or why that is not known.
pub(crate) fn translation(module: &Module, limits: &Limits) -> Option<Result<Module, String>> {
    Rules(module.dialect()).translation()?;
    let (name, mut current) = (module.dialect().name, module.clone());
    for _ in 0..MOST_PASSES {
        let Some((pass, run)) = Rules(current.dialect()).translation() else {
            return Some(Ok(current));
        };
        let checked = run(&current, limits).and_then(|next| {
            sealc_print::with_spelled_types(&next, sealc_ir::verify_simple_types)
                .map_err(|fault| fault.diagnostic)?;
            Ok(next)
        });
        match checked {
            Ok(next) => current = next,
            Err(why) => {
                return Some(Err(format!(
                    "`{pass}` gives {name} its meaning, and fails here: {why}"
                )));
            }
        }
    }
    Some(Err(format!("the passes that give {name} its meaning go round in a circle")))
}

/// The definition of `image` that has the name of `var`.
pub(crate) fn namesake(module: &Module, var: Var, image: &Module) -> Result<Var, String> {
    let name = module.name(var);
    let found = image.definition(name).map(|(var, _)| var);
    found.ok_or_else(|| format!("the translation into {} has no `{name}`", image.dialect().name))
}

/// The answer that `ask` gives about the images of `vars` in the translation `image`.
///
/// The target may have contexts that are the image of none, so a difference counts only at types that
/// both calculi have. A leak needs no context but the observer's.
pub(crate) fn answer<const N: usize>(
    question: Question,
    (module, vars): (&Module, [Var; N]),
    image: &Result<Module, String>,
    ask: impl FnOnce(&Module, [Var; N]) -> Result<Answer, Diagnostic>,
) -> Result<Answer, Diagnostic> {
    let own = module.dialect().name;
    let asked = image.as_ref().map_err(String::clone).and_then(|image| {
        let target = image.dialect().name;
        let lacking = || {
            format!("{own} takes its meaning from {target}, which has no equivalence of its own")
        };
        has_equivalence(image.dialect()).then_some(()).ok_or_else(lacking)?;
        let images =
            vars.iter().map(|&var| namesake(module, var, image)).collect::<Result<Vec<_>, _>>()?;
        Ok((image, std::array::from_fn(|place| images[place])))
    });
    let (image, images) = match asked {
        Ok(asked) => asked,
        Err(reason) => return Ok(Answer::unknown(question, module, reason)),
    };
    let (answer, target) = (ask(image, images)?, image.dialect().name);
    let is_own = by_type(&module.types, |_, ty, is_own| {
        module.types.own::<Op>(ty).is_some() || ty.parts().any(|part| is_own[part])
    });
    let has_own_type = module.assumptions().chain(vars).any(|var| is_own[module[var].ty]);
    Ok(match (&answer.verdict, &question) {
        (Verdict::Apart(_), Question::Equivalence(_)) if has_own_type => {
            let reason = format!(
                "a context of {target} tells their translations apart, but {own} may have no such context"
            );
            Answer::unknown(question, module, reason)
        }
        (Verdict::Apart(_), _) => with_note(
            answer,
            Some(format!("the evidence is in {target}, which gives {own} its meaning")),
        ),
        _ => answer,
    })
}
