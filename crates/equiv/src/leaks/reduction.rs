//! Finds a leak by reduction, in a definition that has a form with no stated meaning.
//!
//! A function of a secret boolean is applied to `true` and to `false`. Both calls are closed, so
//! reduction may remove every such form, and the two results can then be compared.

use sealc_ir::{
    Decl, DeclKind, Level, Limits, Module, Rules, Side, Span, Term, Type, TypeId, Var, wrap,
};

use super::question;
use crate::answer::with_note;
use crate::witness::unused_name;
use crate::{Answer, equivalence, semantics, visibility};

/// Returns the type and the level of the first parameter of `target`, if that parameter is a
/// labelled boolean which the program's observer does not see.
pub(super) fn secret_boolean(module: &Module, target: Var) -> Option<(TypeId, Level)> {
    let Type::Fun(secret, _) = module.types.view(module[target].ty) else { return None };
    let (Some(level), TypeId::BOOL) = semantics::wrapped(module, secret)? else { return None };
    (!module.levels.is_visible(level, &visibility::observer(module))).then_some((secret, level))
}

/// Applies `target` to both values of its [`secret_boolean`],
/// and returns the leak if the results differ.
pub(super) fn leak(module: &Module, target: Var, limits: &Limits) -> Option<Answer> {
    let (secret, level) = secret_boolean(module, target)?;
    let observers = blind_observers(module, level);
    let (mut module, span) = (module.clone(), Span::default());
    let mut call = |side: Side| {
        let unit = module.add(Term::Unit, span);
        let value = module.add(Term::Inject(side, TypeId::BOOL, unit), span);
        let argument = wrap(&mut module, secret, &[value])?;
        let function = module.add(Term::Var(target), span);
        let body = module.add(Term::App(function, argument), span);
        let name = unused_name(&module, side.pick(["on_true", "on_false"]));
        let var = module.generate(&name, module[body].ty, span);
        module.decls.push(Decl::new(var, DeclKind::Def(body)));
        Some(var)
    };
    let calls = [call(Side::Left)?, call(Side::Right)?];
    observers.into_iter().find_map(|observer| {
        module.observer = observer;
        let observer = visibility::observer(&module);
        (!module.levels.is_visible(level, &observer)).then_some(())?;
        let difference = equivalence(&module, calls, limits).ok()?;
        difference.witness()?;
        let [name, on_true, on_false] = [target, calls[0], calls[1]].map(|var| module.name(var));
        let note =
            format!("`{on_true}` and `{on_false}` are `{name}` on a secret `true` and `false`");
        let answer = Answer::new(question(&module, target), difference.verdict, &module, &observer);
        Some(with_note(answer, Some(note)))
    })
}

/// Returns the observers to try for a secret at `level`: the greatest one who does not see it, or
/// several candidates if an observer is a single level.
fn blind_observers(module: &Module, level: Level) -> Vec<Vec<Level>> {
    let blind = module.levels.iter().filter(|&other| !module.levels.is_below(level, other));
    if !Rules(module.dialect()).observer_is_one_level() {
        return vec![blind.collect()];
    }
    // Levels that do not see the secret may have a join that does, so each is tried alone.
    let declared = visibility::observer(module);
    blind.map(|one| [&declared[..], &[one]].concat()).collect()
}
