//! Normalisation by evaluation, for every calculus.
//!
//! Evaluation is by need, so an argument is reduced at most once and only if the result needs it.
//! A stuck term is built in the output as soon as it is found, and shared wherever it recurs.

mod calls;
mod machine;
mod quote;
pub mod step;
mod value;

use bumpalo::Bump;
use sealc_ir::{Budget, Decl, DeclKind, EntityRef, Limit, Limits, Module, TermId};

use machine::Machine;

/// The program with each definition in normal form, earlier definitions unfolded.
pub fn normalize(module: &Module, limits: &Limits) -> Result<Module, Limit> {
    let arena = Bump::new();
    let mut machine = Machine::new(module, &arena, limits);
    for decl in &module.decls {
        let kind = match decl.kind {
            DeclKind::Def(_) => DeclKind::Def(machine.normal_form_of(decl.var)?),
            ref other => other.clone(),
        };
        machine.out.decls.push(Decl { kind, ..*decl });
    }
    Budget::new(limits).spend(machine.out.size())?;
    Ok(machine.out)
}

/// The normal form of a `term` in the scope of the program's declarations.
///
/// It comes in a module of its own, in which the definitions have become assumptions.
pub fn normal_form(
    module: &Module,
    term: TermId,
    limits: &Limits,
) -> Result<(Module, TermId), Limit> {
    let arena = Bump::new();
    let mut machine = Machine::new(module, &arena, limits);
    let result = machine.normal_form(term)?;
    let mut out = machine.out;
    Budget::new(limits).spend(out.sizes()[result.index()].into())?;
    out.decls.extend(module.decls.iter().map(|decl| match decl.kind {
        DeclKind::Def(_) => Decl::new(decl.var, DeclKind::Assume),
        _ => decl.clone(),
    }));
    Ok((out, result))
}
