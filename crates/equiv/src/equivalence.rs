//! Contextual equivalence of two definitions of one program.

use bumpalo::Bump;
use sealc_ir::{Code, Diagnostic, Level, Limits, Module, Side, Var};
use sealc_syntax::Brief;

use crate::answer::Question;
use crate::machine::{Machine, Sight, World};
use crate::search::difference;
use crate::shape::{ShapeId, Shapes};
use crate::subject::{self, Authority, Subject};
use crate::table::Fuel;
use crate::witness::{self, Attempt, Builder, Setback};
use crate::{Answer, Verdict, Witness};

/// Decides whether the observer of a well-typed program can tell two of its definitions apart.
///
/// # Errors
/// If their types differ, or the calculus has no equivalence.
pub fn equivalence(module: &Module, both: [Var; 2], limits: &Limits) -> Result<Answer, Diagnostic> {
    subject::require_equivalence(module.dialect())?;
    let names = both.map(|var| format!("`{}`", module.name(var)));
    if module[both[0]].ty != module[both[1]].ty {
        return Err(mismatch(&names, both.map(|var| (module, var))));
    }
    let mut shapes = Shapes::new();
    let subject = Subject::new(module, &mut shapes);
    let (shape, observer) = (subject.shape_of(both[0]), reachable(module));
    let world = World { observer: &observer, ..World::new(&shapes, [&subject; 2]) };
    let verdict = decide(world, shape, |world| {
        let arena = Bump::new();
        let mut machine = Machine::new(world, &arena, Fuel::new(limits));
        let values = [machine.global(Side::Left, both[0])?, machine.global(Side::Left, both[1])?];
        let comparison = machine.comparison(values, shape);
        let Some(found) = difference(&mut machine, comparison)? else { return Ok(None) };
        Builder::new(&mut machine, found)?.contexts(both)?.confirm(limits).map(Some)
    });
    Ok(Answer::new(Question::Equivalence(names), verdict, module, &observer))
}

/// The verdict on two values of `shape`, given a `search` for a witness in any one world.
pub(crate) fn decide(
    world: World<'_>,
    shape: ShapeId,
    search: impl Fn(World<'_>) -> Attempt<Option<Witness>>,
) -> Verdict {
    let subject = world.programs[0];
    let is_junk =
        world.shapes.facts(shape).is_junk || subject.junk_assumption(world.shapes).is_some();
    let is_alike = |world| matches!(search(world), Ok(None));
    match search(world) {
        // A key inside a value may let a context see more than its observer does.
        Ok(None) | Err(Setback::Inexpressible) if is_junk => {
            let all: Vec<_> = subject.module.levels.iter().collect();
            if is_alike(World { observer: &all, ..world }) {
                return Verdict::Alike;
            }
            Verdict::unknown(
                "a key stands in a type that is the image of no sealing type, so it is not known \
                 what a context can open",
            )
        }
        // Fewer contexts equate all that more contexts do.
        Err(_)
            if world.sight == Sight::Protection
                && is_alike(World { sight: Sight::Observer, ..world }) =>
        {
            Verdict::Alike
        }
        attempt => witness::verdict(attempt),
    }
}

/// The observer, with each level whose key it can forge.
pub(crate) fn reachable(module: &Module) -> Vec<Level> {
    let mut observer = subject::observer(module);
    let authority = module.assumptions().filter_map(|var| Authority::of(module, var));
    let forged: Vec<_> = authority.filter(|it| it.is_forged(module)).collect();
    loop {
        let sees = |level| module.levels.is_visible(level, &observer);
        let gained = forged.iter().find_map(|&coercion| match coercion {
            Authority::Coercion { from, to } if sees(from) && !sees(to) => Some(to),
            _ => None,
        });
        let Some(level) = gained else { return observer };
        observer.push(level);
    }
}

/// The error for two declarations, with these names, whose types do not match.
pub(crate) fn mismatch(names: &[String; 2], both: [(&Module, Var); 2]) -> Diagnostic {
    let [a, b] = names;
    let [s, t] = both.map(|(module, var)| Brief::new(module).show(module, module[var].ty));
    let message = format!("the types do not match: {a} has type `{s}`, and {b} has type `{t}`");
    Diagnostic::error(Code::Usage, message).with_label(both[0].0[both[0].1].span, "declared here")
}
