//! Evaluation for every calculus: to a normal form at once, or one step at a time.
//!
//! A typed term goes in, and its normal form comes out, or a [`Halt`] that says why there is none.
//! Reduction goes under binders, and an assumption stays in the result as a free variable.
//!
//! ```text
//! def twice (f : bool -> bool) (x : bool) = f (f x)
//!
//! twice (\b : bool. b)    has the normal form    \x : bool. x
//! ```
//!
//! [`normal_form`] and [`normalize`] use normalisation by evaluation. A lazy abstract machine takes
//! a term to a value, and `quote` reads the value back as a term, by running each closure on a
//! fresh variable. An argument is reduced at most once, and only if the result needs it or it is
//! cheap. A stuck term is built in the output as soon as it is found, and shared wherever it recurs.
//!
//! A known number is a machine word, and an operator on words is one step. Values live in a heap
//! with a garbage collector, so memory follows what is live.
//!
//! Read `value.rs` first, and then `machine.rs`, `thunks.rs`, `reduce.rs` and `quote.rs`. The module
//! [`step`] is a second evaluator, by substitution, which can show each step.

mod arithmetic;
mod code;
mod constants;
mod cost;
mod env;
mod error;
mod frozen;
mod heap;
mod lazy;
mod machine;
mod number_patterns;
mod operators;
mod phrase;
mod quote;
mod reduce;
mod reducts;
mod speculation;
mod stack;
pub mod step;
mod thunks;
mod value;
mod words;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Budget, Decl, DeclKind, EntitySet, Limits, Module, Side, Term, TermId, Var, definitions_using,
    rule_set,
};

pub use error::Halt;
use error::check_type;
use machine::Machine;
pub use operators::Operators;
use value::{Env, Value};

/// Returns the program with each definition in normal form, and earlier definitions unfolded.
pub fn normalize(module: &Module, limits: &Limits) -> Result<Module, Halt> {
    let mut machine = Machine::new(module, limits);
    // A recursion does not unfold under a binder, so its own normal form cannot replace it there.
    let recursive = if rule_set(module).reduction_depends_on_place() {
        definitions_using(module, |op| rule_set(module).may_recurse(op))
    } else {
        EntitySet::new()
    };
    for decl in &module.decls {
        let kind = match decl.kind {
            DeclKind::Def(_) if !machine.code.operators.contains(decl.var) => {
                let normal = machine.normalize_definition(decl.var)?;
                check_type(&mut machine.module, normal, module[decl.var].ty)?;
                // Let later uses start from the normal form. Otherwise, in a chain of functions
                // that each call the one before, every function would evaluate the whole chain
                // again.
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

/// Returns `module` with each of the definitions `wanted` in normal form. Each gets the whole
/// limit, and one that passes the limit stays as it is.
pub fn normalize_where_possible(module: Module, wanted: &[Var], limits: &Limits) -> Module {
    if wanted.is_empty() {
        return module;
    }
    let (mut machine, mut normal_forms) = (Machine::new(&module, limits), FxHashMap::default());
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

/// Whether `term` is small and shares no subterm, so that evaluating it again repeats no work.
fn is_small_tree(module: &Module, term: TermId) -> bool {
    const MAX_NODES: usize = 256;
    let (mut pending, mut seen) = (vec![term], FxHashSet::default());
    while let Some(id) = pending.pop() {
        let is_leaf = matches!(module[id].term, Term::Var(_) | Term::Unit);
        if !is_leaf && (!seen.insert(id) || seen.len() > MAX_NODES) {
            return false;
        }
        module[id].term.for_each_child(|_, child| pending.push(child));
    }
    true
}

/// Returns the normal form of `term`, whose free variables are declarations of `module`.
///
/// The normal form comes in a new module, in which the definitions have become assumptions.
pub fn normal_form(
    module: &Module,
    term: TermId,
    limits: &Limits,
) -> Result<(Module, TermId), Halt> {
    normal_form_with(Operators::of(module), module, term, limits)
}

/// Returns the normal form of `term` as [`normal_form`] does, for a caller that evaluates many terms.
/// The `operators` are those of `module`, which may have gained nodes since they were found.
pub fn normal_form_with(
    operators: Operators,
    module: &Module,
    term: TermId,
    limits: &Limits,
) -> Result<(Module, TermId), Halt> {
    let (result, mut out) = {
        let mut machine = Machine::with(module, operators, limits);
        (machine.normalize(term)?, machine.module)
    };
    check_type(&mut out, result, module[term].ty)?;
    Budget::new(limits).spend(sealc_ir::sizes(&out)[result].into())?;
    out.decls.extend(definitions_as_assumptions(module));
    Ok((out, result))
}

/// Returns the declarations of `module`, with an assumption in the place of each definition.
fn definitions_as_assumptions(module: &Module) -> impl Iterator<Item = Decl> {
    module.decls.iter().map(|decl| match decl.kind {
        DeclKind::Def(_) => Decl::new(decl.var, DeclKind::Assume),
        _ => decl.clone(),
    })
}

/// Returns the variable of each `bind` that is lazy in the evaluation of `term`. A `bind` whose
/// source is stuck on an assumption is strict, and only evaluation can tell which those are.
fn lazy_binds_in(module: &Module, term: TermId, limits: &Limits) -> EntitySet<Var> {
    let candidates = sealc_ir::lazy_binds(module);
    if candidates.is_empty() || module.assumptions().next().is_none() {
        return candidates;
    }
    let mut machine = Machine::new(module, limits);
    // Ignore an error: a term that passes the limit still has first steps to show.
    _ = machine.normalize(term);
    let is_lazy = |&var: &Var| machine.lazy.variables.contains(var);
    let mut lazy = EntitySet::new();
    lazy.extend(candidates.iter().filter(is_lazy));
    lazy
}

/// Evaluates `term` just far enough to tell which injection it is, under any labels. Returns `None`
/// if it is not an injection. The term need not have its types recorded.
pub fn injection(module: &Module, term: TermId, limits: &Limits) -> Result<Option<Side>, Halt> {
    let mut machine = Machine::with(module, Operators::default(), limits);
    let mut step = machine::Step::Evaluate(term, Env::EMPTY);
    loop {
        match machine.run(step, 0)? {
            Value::Labelled { content, .. } => step = machine.force(content),
            value => match machine.heap.unpack(&machine.module, value) {
                Value::Inject(side, ..) => return Ok(Some(side)),
                _ => return Ok(None),
            },
        }
    }
}
