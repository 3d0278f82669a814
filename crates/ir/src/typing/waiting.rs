//! The parts of a rule's types that are worked out from others: joins, meets and calls of functions.
//!
//! Unification may find what such a part needs only later. Until then a hole stands for it.

use std::mem::take;

use rustc_hash::FxHashMap;

use crate::schema::{Pending, Unknown, Waiting};
use crate::{Module, TypeError, TypeId, Types};

/// Fills the hole of everything that waits, as far as inference has found what it needs.
pub(super) fn settle(module: &mut Module) -> Result<(), TypeError> {
    let mut waiting = take(&mut module.waiting);
    loop {
        let count = waiting.len();
        waiting = settle_levels(module, waiting)?;
        waiting = settle_calls(module, waiting)?;
        let is_call = |it: &&Waiting| matches!(it.pending, Pending::Call(_));
        let Some(call) = waiting.iter().find(is_call) else { return Ok(()) };
        if waiting.len() == count && !fill_with_unit(&mut module.types, call) {
            return Ok(());
        }
        // Types flow down a term as well as up, so the rounds go both ways in turn.
        waiting.reverse();
    }
}

/// Gives `unit` to the holes in the arguments of `call`, as inference does to any that nothing fills.
/// Says whether the call can now be made.
fn fill_with_unit(types: &mut Types, call: &Waiting) -> bool {
    let Pending::Call(schema) = &call.pending else { return false };
    let mut values = schema.metas().into_iter().filter_map(|meta| call.assignment.get(meta));
    let open = Vec::from_iter(values.by_ref().filter(|&value| types.solve(value, None).is_err()));
    !open.is_empty() && open.into_iter().all(|value| types.solve(value, Some(TypeId::UNIT)).is_ok())
}

/// Works out joins and meets, and gives what still waits. Each is looked at again only when the level
/// that it waits for is found, so this is linear.
fn settle_levels(module: &mut Module, mut ready: Vec<Waiting>) -> Result<Vec<Waiting>, TypeError> {
    let Module { types, levels, .. } = module;
    let (mut blocked, mut calls) = (FxHashMap::<TypeId, Vec<Waiting>>::default(), Vec::new());
    ready.reverse();
    while let Some(waiting) = ready.pop() {
        let Waiting { pending: Pending::Level(level), assignment, result, at } = &waiting else {
            calls.push(waiting);
            continue;
        };
        if let Some(hole) = level.first_unknown(types, assignment) {
            blocked.entry(hole).or_default().push(waiting);
            continue;
        }
        let at = *at;
        let found = assignment.level(level, types, levels).ok_or(TypeError::NoBound { at })?;
        let (hole, known) = (types.resolve(*result), types.level(found));
        if let Some(expected) = types.as_level(hole).filter(|&it| it != found) {
            return Err(TypeError::Level { at, expected, found });
        }
        types.unify(hole, known);
        ready.extend(blocked.remove(&hole).into_iter().flatten());
    }
    calls.extend(blocked.into_values().flatten());
    Ok(calls)
}

/// Makes each call whose arguments are known, and gives what still waits.
fn settle_calls(module: &mut Module, all: Vec<Waiting>) -> Result<Vec<Waiting>, TypeError> {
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
                return Err(TypeError::Computed { at: *at, expected: *result, found });
            }
            (None, Some(reason)) => return Err(TypeError::Rule { at: *at, reason }),
            (None, None) => later.push(waiting),
        }
    }
    Ok(later)
}
