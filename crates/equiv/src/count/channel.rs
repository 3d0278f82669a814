//! One run of a definition as a circuit, and a concrete choice for the functions among its inputs.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::queries::Input;
use crate::circuit::{Bit, CallId, Substitution};
use crate::fuel::Limited;
use crate::machine::Machine;

/// What one run of a definition gives.
pub(crate) struct Channel {
    /// The tags of the result that the observer sees.
    pub results: Vec<Bit>,
    /// The tags of the values of the policies.
    pub released: Vec<Bit>,
}

/// If some public input is a function, returns `channel` with a simple choice for every function:
/// each tag of its result copies one tag of its arguments.
pub(super) fn with_simple_functions(
    machine: &mut Machine<'_>,
    channel: &Channel,
) -> Limited<Option<Channel>> {
    let (mut arguments, mut has_public) = (Vec::new(), false);
    // Reading the arguments of one call may make further calls.
    while let Some(call) =
        Some(CallId::new(arguments.len())).filter(|&it| machine.unknowns.calls.is_valid(it))
    {
        let input = Input::of(machine, call);
        has_public |= input.is_public && !input.is_data;
        arguments.push(machine.argument_tags(call)?);
    }
    if !has_public {
        return Ok(None);
    }
    let (mut ranks, mut choice) = (FxHashMap::default(), Substitution::default());
    let Machine { circuit, fuel, unknowns, .. } = machine;
    for (call, tags) in unknowns.calls.values().zip(arguments).filter(|(_, tags)| !tags.is_empty())
    {
        let next = ranks.len();
        let rank = *ranks.entry(call.position).or_insert(next);
        let tag = circuit.substitute(&[tags[rank % tags.len()]], &mut choice, fuel)?[0];
        choice.insert(call.bit, tag);
    }
    let results = circuit.substitute(&channel.results, &mut choice, fuel)?;
    Ok(Some(Channel {
        results,
        released: circuit.substitute(&channel.released, &mut choice, fuel)?,
    }))
}
