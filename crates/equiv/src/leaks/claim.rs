//! Putting a calculus's claim of noninterference to the test.

use sealc_grammar::Spelling;
use sealc_ir::{Decl, DeclKind, Limits, Module, Rules, Side, Span, Term, Type, TypeId, Var, wrap};

use super::{Analysis, Trust, all_leaks};
use crate::{Answer, Verdict, equivalence, sense, sight};

/// Tests the claim on each well-typed definition that assumes no forged key. Gives how many were shown
/// not to leak.
///
/// # Errors
/// What is known of the first leak.
pub fn test_claim(module: &Module, limits: &Limits) -> Result<usize, String> {
    let rejected = Analysis::new(module, module).rejected;
    let targets: Vec<_> =
        module.definitions().map(|(var, _)| var).filter(|var| !rejected.contains(var)).collect();
    let mut outcome = Ok(0);
    let mut hear = |target, answer: Answer| match (&answer.verdict, &mut outcome) {
        (_, Err(_)) => {}
        (Verdict::Alike, Ok(cleared)) => *cleared += 1,
        (Verdict::Apart(_), _) => {
            outcome = Err(format!("there is a {}", answer.explain(Spelling::Ascii)))
        }
        (Verdict::Unknown(_), _) if let Some(observer) = &answer.unwritten => {
            let name = module.name(target);
            outcome =
                Err(format!("by the stated meanings, `{name}` leaks to the observer {observer}"))
        }
        (Verdict::Unknown(_), _) => {
            if let Some(leak) = run_on_both_secrets(module, target, limits) {
                outcome = Err(leak);
            }
        }
    };
    all_leaks(module, &targets, Trust::Search, limits, &mut hear).map_err(|error| error.message)?;
    outcome
}

/// The leak of a function of a secret boolean, found by reducing it on `true` and on `false`. That needs
/// no meaning for the forms in it.
fn run_on_both_secrets(module: &Module, target: Var, limits: &Limits) -> Option<String> {
    let Type::Fun(secret, _) = module.types.view(module[target].ty) else { return None };
    let (Some(level), TypeId::BOOL) = sense::wrapped(module, secret)? else { return None };
    let declared = sight::observer(module);
    (!module.levels.is_visible(level, &declared)).then_some(())?;
    let (mut module, span) = (module.clone(), Span::default());
    let mut run = |side: Side| {
        let unit = module.add(Term::Unit, span);
        let value = module.add(Term::Inject(side, TypeId::BOOL, unit), span);
        let call =
            Term::App(module.add(Term::Var(target), span), wrap(&mut module, secret, &[value])?);
        let body = module.add(call, span);
        let var = module.generate(side.pick(["on_true", "on_false"]), module[body].ty, span);
        module.decls.push(Decl::new(var, DeclKind::Def(body)));
        Some(var)
    };
    let runs = [run(Side::Left)?, run(Side::Right)?];
    let levels = module.levels.clone();
    let blind = Vec::from_iter(levels.iter().filter(|&other| !levels.is_below(level, other)));
    // Levels that do not see the secret may have a join that does.
    let observers = match Rules(module.dialect()).observer_is_one_level() {
        true => blind.into_iter().map(|one| [&declared[..], &[one]].concat()).collect(),
        false => vec![blind],
    };
    observers.into_iter().find_map(|observer| {
        module.observer = observer;
        module.observer = sight::observer(&module);
        (!levels.is_visible(level, &module.observer)).then_some(())?;
        equivalence(&module, runs, limits).ok()?.witness()?;
        let (name, observer) = (module.name(target), levels.show(&module.observer));
        Some(format!(
            "the observer {observer} tells `{name}` on a secret `true` from `{name}` on a secret `false`"
        ))
    })
}
