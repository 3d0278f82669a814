//! The parts of a typing rule that are computed from other parts: joins, meets and type functions.
//!
//! Unification may find the operands of such a part only later. Until then an inference variable
//! stands for its result, and the part is on the module's list of what is waiting.

use std::mem::take;

use rustc_hash::FxHashMap;

use crate::schema::{Pending, Unknown, Waiting};
use crate::{Module, TypeError, TypeId, Types};

/// Computes everything that is waiting, as far as unification has found the operands. Returns an
/// error for each part that is undefined, or whose result does not fit its place.
pub(super) fn settle(module: &mut Module) -> Vec<TypeError> {
    let (mut waiting, mut errors) = (take(&mut module.waiting), Vec::new());
    loop {
        let count = waiting.len();
        waiting = settle_levels(module, waiting, &mut errors);
        waiting = settle_calls(module, waiting, &mut errors);
        let is_call = |it: &&Waiting| matches!(it.pending, Pending::Call(_));
        let Some(call) = waiting.iter().find(is_call) else { return errors };
        if waiting.len() == count && !fill_with_unit(&mut module.types, call) {
            return errors;
        }
        // Types flow down a term as well as up, so the rounds go both ways in turn.
        waiting.reverse();
    }
}

/// Solves the inference variables in the arguments of `call` as `unit`, which is the default for
/// one that nothing constrains. Returns whether the call can now be made.
fn fill_with_unit(types: &mut Types, call: &Waiting) -> bool {
    let Pending::Call(schema) = &call.pending else { return false };
    let mut values = schema.metas().into_iter().filter_map(|meta| call.assignment.get(meta));
    let open = Vec::from_iter(values.by_ref().filter(|&value| types.solve(value, None).is_err()));
    !open.is_empty() && open.into_iter().all(|value| types.solve(value, Some(TypeId::UNIT)).is_ok())
}

/// Computes the joins and meets in `ready`, and returns what is still waiting. Each is looked at
/// again only when the level that it waits for is found, so this takes linear time.
fn settle_levels(
    module: &mut Module,
    mut ready: Vec<Waiting>,
    errors: &mut Vec<TypeError>,
) -> Vec<Waiting> {
    let Module { types, levels, .. } = module;
    let (mut blocked, mut calls) = (FxHashMap::<TypeId, Vec<Waiting>>::default(), Vec::new());
    ready.reverse();
    while let Some(waiting) = ready.pop() {
        let Waiting { pending: Pending::Level(level), assignment, result, at } = &waiting else {
            calls.push(waiting);
            continue;
        };
        if let Some(variable) = level.first_unknown(types, assignment) {
            blocked.entry(variable).or_default().push(waiting);
            continue;
        }
        let at = *at;
        let Some(found) = assignment.level(level, types, levels) else {
            errors.push(TypeError::NoBound { at });
            continue;
        };
        let (variable, known) = (types.resolve(*result), types.level(found));
        if let Some(expected) = types.as_level(variable).filter(|&it| it != found) {
            errors.push(TypeError::Level { at, expected, found });
        }
        types.unify(variable, known);
        ready.extend(blocked.remove(&variable).into_iter().flatten());
    }
    calls.extend(blocked.into_values().flatten());
    calls
}

/// Calls each type function in `all` whose arguments are known, and returns what is still waiting.
fn settle_calls(
    module: &mut Module,
    all: Vec<Waiting>,
    errors: &mut Vec<TypeError>,
) -> Vec<Waiting> {
    let (Module { types, levels, .. }, mut later) = (module, Vec::new());
    for waiting in all {
        let Waiting { pending: Pending::Call(call), assignment, result, at } = &waiting else {
            later.push(waiting);
            continue;
        };
        let mut reason = None;
        let value = call.instance_with(types, levels, assignment, &mut |_, unknown| {
            if let Unknown::Undefined(function) = unknown {
                reason = Some(function.failure);
            }
            None
        });
        match (value, reason) {
            (Some(value), _) if types.unify(*result, value) => {}
            (Some(found), _) => {
                errors.push(TypeError::Computed { at: *at, expected: *result, found });
            }
            (None, Some(reason)) => errors.push(TypeError::Rule { at: *at, reason }),
            (None, None) => later.push(waiting),
        }
    }
    later
}
