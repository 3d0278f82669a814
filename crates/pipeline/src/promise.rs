//! Checks that the output of a pass is what the pass promised.

use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, Fault, Module, ObserverUse, Origin, TypeId, Var};
use sealc_print::TypePrinter;

use crate::PassInfo;

/// Checks that `out` is in the target calculus of `pass`, that its observer sees no more than the
/// declared observer of `input`, and that each of the user's definitions has its promised type.
pub(crate) fn check(pass: &PassInfo, input: &Module, out: &mut Module) -> Result<(), Fault> {
    let broken = |message: String| Fault::from(Diagnostic::error(Code::Internal, message));
    if pass.target(input.dialect()) != Some(out.dialect()) {
        return Err(broken(format!("the output is a program of {}", out.dialect().name)));
    }
    let is_allowed = |&level| {
        input.levels.is_visible(level, &input.observer) || Some(level) == input.levels.least()
    };
    if input.dialect().observer == ObserverUse::Declared && !out.observer.iter().all(is_allowed) {
        return Err(broken(format!(
            "the observer was raised to {}",
            out.levels.show(&out.observer)
        )));
    }

    let promises = pass.promise(input, out);
    let is_users =
        |module: &Module, var: Var| module[var].origin == Origin::User && module.name(var) != "_";
    let definitions = out.definitions().map(|(var, _)| var).filter(|&var| is_users(out, var));
    let by_name: FxHashMap<_, _> = definitions.map(|var| (out.name(var), var)).collect();
    for (var, promised) in
        promises.into_iter().filter(|&(var, ty)| is_users(input, var) && ty != TypeId::UNKNOWN)
    {
        let name = input.name(var);
        match by_name.get(name) {
            None if input.is_private(var) => {}
            None => return Err(broken(format!("the definition `{name}` is missing"))),
            Some(&image) if out[image].ty == promised => {}
            Some(&image) => {
                let types = TypePrinter::new(out).show_together(out, &[out[image].ty, promised]);
                let (found, promised) = (&types[0], &types[1]);
                let message =
                    format!("`{name}` has type `{found}`, but the pass promises `{promised}`");
                return Err(sealc_ir::fault_in(out, image, Code::TypeMismatch, message));
            }
        }
    }
    Ok(())
}
