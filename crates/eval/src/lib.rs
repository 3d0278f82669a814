//! Normalisation by evaluation, for every calculus.
//!
//! Evaluation is by need, so an argument is reduced at most once and only if the result needs it.
//! A stuck term is built in the output as soon as it is found, and shared wherever it recurs.

mod calls;
mod cost;
mod error;
mod frozen;
mod lazy;
mod machine;
mod operators;
mod phrase;
mod quote;
mod reduce;
mod reducts;
mod stack;
pub mod step;
mod value;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Budget, Decl, DeclKind, EntitySet, Limits, Module, Side, Term, TermId, Var, reaching, rule_set,
};

pub use error::Halt;
use error::check_type;
use machine::Machine;
use operators::Operators;
use value::{Env, Value};

/// The program with each definition in normal form, earlier definitions unfolded.
pub fn normalize(module: &Module, limits: &Limits) -> Result<Module, Halt> {
    let arena = Bump::new();
    let mut machine = Machine::new(module, &arena, limits);
    // Under a binder, a recursion has another normal form than it has by itself.
    let recursive = if machine.suspends {
        reaching(module, |op| rule_set(module).may_recurse(op))
    } else {
        EntitySet::new()
    };
    for decl in &module.decls {
        let kind = match decl.kind {
            DeclKind::Def(_) if !machine.operators.contains(decl.var) => {
                let normal = machine.normalize_definition(decl.var)?;
                check_type(&mut machine.module, normal, module[decl.var].ty)?;
                // Otherwise a chain of functions would run all of its links again for each.
                let may_hold_function = matches!(
                    machine.module[normal].term,
                    Term::Lam(..) | Term::Generic(..) | Term::Unary(..) | Term::Pair(..)
                );
                if may_hold_function
                    && !recursive.contains(decl.var)
                    && is_small_tree(&machine.module, normal)
                {
                    machine.replace(decl.var, normal);
                }
                DeclKind::Def(normal)
            }
            ref other => other.clone(),
        };
        machine.module.decls.push(Decl { kind, ..*decl });
    }
    Budget::new(limits).spend(machine.module.size())?;
    Ok(machine.module)
}

/// `module` with each of the definitions `wanted` in normal form, unless that passes the limit, which
/// each has to itself.
pub fn normalize_where_possible(module: Module, wanted: &[Var], limits: &Limits) -> Module {
    if wanted.is_empty() {
        return module;
    }
    let arena = Bump::new();
    let (mut machine, mut normal_forms) =
        (Machine::new(&module, &arena, limits), FxHashMap::default());
    for &var in wanted {
        machine.restart(limits);
        let normal = machine.normalize_definition(var);
        let is_sound =
            |&normal: &TermId| check_type(&mut machine.module, normal, module[var].ty).is_ok();
        normal_forms.extend(normal.ok().filter(is_sound).map(|normal| (var, normal)));
    }
    let sizes = sealc_ir::sizes(&machine.module);
    normal_forms.retain(|_, &mut normal| u64::from(sizes[normal]) <= limits.work);
    let replace = |decl: Decl| Decl {
        kind: normal_forms.get(&decl.var).map_or(decl.kind, |&it| DeclKind::Def(it)),
        ..decl
    };
    machine.module.decls = module.decls.into_iter().map(replace).collect();
    machine.module
}

/// Whether `term` is short, and repeats no subterm whose work the definition may have shared.
fn is_small_tree(module: &Module, term: TermId) -> bool {
    const MOST_NODES: usize = 256;
    let (mut later, mut seen) = (vec![term], FxHashSet::default());
    while let Some(id) = later.pop() {
        let is_leaf = matches!(module[id].term, Term::Var(_) | Term::Unit);
        if !is_leaf && (!seen.insert(id) || seen.len() > MOST_NODES) {
            return false;
        }
        module[id].term.for_each_child(|_, child| later.push(child));
    }
    true
}

/// The normal form of a `term` in the scope of the program's declarations.
///
/// It comes in a module of its own, in which the definitions have become assumptions.
pub fn normal_form(
    module: &Module,
    term: TermId,
    limits: &Limits,
) -> Result<(Module, TermId), Halt> {
    let (result, mut out) = {
        let arena = Bump::new();
        let mut machine = Machine::new(module, &arena, limits);
        (machine.normalize(term)?, machine.module)
    };
    check_type(&mut out, result, module[term].ty)?;
    Budget::new(limits).spend(sealc_ir::sizes(&out)[result].into())?;
    out.decls.extend(module.decls.iter().map(|decl| match decl.kind {
        DeclKind::Def(_) => Decl::new(decl.var, DeclKind::Assume),
        _ => decl.clone(),
    }));
    Ok((out, result))
}

/// The variable of each `bind` that is lazy in the evaluation of `term`. One whose source is stuck on
/// an assumption is not, and only evaluation can tell which those are.
fn lazy_binds_in(module: &Module, term: TermId, limits: &Limits) -> EntitySet<Var> {
    let candidates = sealc_ir::lazy_binds(module);
    if candidates.is_empty() || module.assumptions().next().is_none() {
        return candidates;
    }
    let arena = Bump::new();
    let mut machine = Machine::new(module, &arena, limits);
    // A term that passes the limit still has first steps to show.
    _ = machine.normalize(term);
    let is_lazy = |&var: &Var| machine.lazy.variables.contains(var);
    let mut lazy = EntitySet::new();
    lazy.extend(candidates.iter().filter(is_lazy));
    lazy
}

/// Which injection `term` gives, under any labels, if it gives one. The recorded types of its parts
/// play no role.
pub fn injection(module: &Module, term: TermId, limits: &Limits) -> Result<Option<Side>, Halt> {
    let arena = Bump::new();
    let mut machine = Machine::with(module, Operators::default(), &arena, limits);
    let mut step = machine::Step::Evaluate(term, Env::EMPTY);
    loop {
        match machine.run(step, 0)? {
            Value::Labelled(_, (_, content)) => step = machine.force(content),
            Value::Inject(side, ..) => return Ok(Some(side)),
            _ => return Ok(None),
        }
    }
}
