//! What the methods of counting share: shares of the fuel, copies of a circuit, and models.

use rustc_hash::FxHashSet;

use crate::circuit::{Bit, CallId, Gate, Substitution};
use crate::fuel::Limited;
use crate::machine::{Machine, NormalForm, NormalFormId};
use crate::search::Search;

/// A query whose answer can be done without gets this fraction of the remaining fuel.
const OPTIONAL_QUERY_SHARE: Share = Share { denominator: 32 };

/// The image of a circuit: the values of `bits`, over the inputs on which all of `given` are true.
#[derive(Clone)]
pub(super) struct Image {
    pub bits: Vec<Bit>,
    pub given: Vec<Bit>,
}

impl Image {
    /// Makes the image with these `bits`, but for those that are constant, or are a copy or the
    /// negation of another. That leaves the number of values as it is.
    pub fn new(bits: &[Bit], given: &[Bit]) -> Image {
        let mut seen = FxHashSet::default();
        let bits = bits.iter().copied().filter(|bit| !bit.is_constant() && seen.insert(bit.gate()));
        let given = given.iter().copied().filter(|&bit| bit != Bit::TRUE);
        Image { bits: bits.collect(), given: given.collect() }
    }

    pub fn literals(&self) -> Vec<Bit> {
        [&self.bits[..], &self.given].concat()
    }
}

/// An input of the circuit.
#[derive(Clone, Copy)]
pub(super) struct Input {
    pub bit: Bit,
    pub call: CallId,
    /// Whether inputs that look alike to the observer agree on it.
    pub is_public: bool,
    /// Whether it is data, and so independent of the others, unlike the result of a function.
    pub is_data: bool,
}

impl Input {
    pub fn of(machine: &Machine<'_>, id: CallId) -> Input {
        let call = machine.unknowns.calls[id];
        // A function that can read nothing in its arguments is as good as data.
        let mut arguments = call.row.arguments;
        while let NormalForm::Pair([earlier, NormalFormId::TRIVIAL]) =
            machine.normal_form_at(arguments)
        {
            arguments = earlier;
        }
        let is_data = arguments == NormalFormId::TRIVIAL;
        Input { bit: call.bit, call: id, is_public: call.row.run.is_none(), is_data }
    }
}

/// Returns the inputs that `bits` depend on, in the order of their places in their types. So the
/// highest bit of a number comes first.
pub(super) fn inputs(machine: &mut Machine<'_>, bits: &[Bit]) -> Limited<Vec<Input>> {
    let cone = machine.circuit.cone(bits, &mut machine.fuel)?.into_iter();
    let mut inputs =
        Vec::from_iter(cone.filter_map(|bit| match machine.circuit.gate(bit.gate()) {
            Gate::Input(call) => Some(Input::of(machine, call)),
            Gate::True | Gate::And(..) | Gate::Xor(..) | Gate::Mux(..) => None,
        }));
    inputs.sort_by_key(|input| {
        let position = machine.unknowns.calls[input.call].position;
        let parent = machine.unknowns.positions[position].parent;
        (parent.unwrap_or(position).as_u32(), position.as_u32())
    });
    Ok(inputs)
}

/// A fraction of the remaining fuel.
#[derive(Clone, Copy)]
pub(super) struct Share {
    denominator: u64,
}

impl Share {
    pub const ALL: Share = Share { denominator: 1 };
    pub const HALF: Share = Share { denominator: 2 };
    pub const THIRD: Share = Share { denominator: 3 };
    pub const QUARTER: Share = Share { denominator: 4 };
}

/// Runs `job` on a `share` of the fuel, and returns `None` if that is not enough. Any bounds that
/// the job has narrowed by then still hold.
pub(super) fn with_share<'a, T>(
    machine: &mut Machine<'a>,
    share: Share,
    job: impl FnOnce(&mut Machine<'a>) -> Limited<T>,
) -> Option<T> {
    machine.within(machine.fuel.left() / share.denominator, job).ok()
}

/// Rebuilds `bits` with the first literal of each pair replaced by the second.
pub(super) fn substitute(
    machine: &mut Machine<'_>,
    bits: &[Bit],
    pairs: impl IntoIterator<Item = [Bit; 2]>,
) -> Limited<Vec<Bit>> {
    let mut pair_count = 0;
    let mut substitution = Substitution::from_iter(pairs.into_iter().inspect(|_| pair_count += 1));
    machine.fuel.spend(pair_count)?;
    machine.circuit.substitute(bits, &mut substitution, &mut machine.fuel)
}

/// Builds a copy of `bits` for another run, which has inputs of its own. `search` is made to
/// require that both runs agree on the literals `shared`.
pub(super) fn rerun(
    machine: &mut Machine<'_>,
    search: &mut Search,
    bits: &[Bit],
    shared: &[Bit],
) -> Limited<Vec<Bit>> {
    let (both, kept) = ([bits, shared].concat(), FxHashSet::from_iter(shared));
    let mut twins = Vec::new();
    for input in inputs(machine, &both)?.into_iter().filter(|it| !kept.contains(&it.bit)) {
        twins.push([input.bit, machine.free_call(input.call)?]);
    }
    let copy = substitute(machine, &both, twins)?;
    let (copy, copy_of_shared) = copy.split_at(bits.len());
    let pairs = shared.iter().zip(copy_of_shared).filter(|(a, b)| a != b).map(|(&a, &b)| [a, b]);
    let mut merged = search.equate(machine, &Vec::from_iter(pairs))?;
    machine.circuit.substitute(copy, &mut merged, &mut machine.fuel)
}

/// Searches for a model of `assumed`, and returns each of `bits` or its negation, whichever is true
/// there. The calls that `relevant` depends on keep the Ackermann lemmas.
pub(super) fn sample(
    machine: &mut Machine<'_>,
    search: &mut Search,
    assumed: &[Bit],
    [bits, relevant]: [&[Bit]; 2],
) -> Limited<Option<Vec<Bit>>> {
    search.model(machine, assumed, |machine, model| {
        machine.fuel.spend(bits.len() as u64)?;
        model.justify(machine, relevant)?;
        bits.iter().map(|&bit| Ok(bit.negated_if(!model.holds(machine, bit)?))).collect()
    })
}

/// The outcome of a query that gets only a small share of the fuel.
#[derive(PartialEq)]
pub(super) enum Outcome {
    /// There is a model, of which this is a [`sample`].
    Found(Vec<Bit>),
    Refuted,
    Undecided,
}

/// Makes a short search for a model of `assumed`, and samples `bits` in it.
pub(super) fn find(
    machine: &mut Machine<'_>,
    search: &mut Search,
    assumed: &[Bit],
    bits: &[Bit],
) -> Limited<Outcome> {
    machine.fuel.spend(1 + assumed.len() as u64)?;
    if assumed.contains(&Bit::FALSE) {
        return Ok(Outcome::Refuted);
    }
    search.encode(machine, assumed)?;
    let query = |machine: &mut Machine<'_>| sample(machine, search, assumed, [bits, &[]]);
    let outcome = with_share(machine, OPTIONAL_QUERY_SHARE, query);
    Ok(outcome.map_or(Outcome::Undecided, |it| it.map_or(Outcome::Refuted, Outcome::Found)))
}

/// Samples `bits` in a model that makes many of `wishes` true, the earlier ones first. Returns
/// `None` if `search` has no model.
pub(super) fn sample_by_wishes(
    machine: &mut Machine<'_>,
    search: &mut Search,
    bits: &[Bit],
    wishes: &[Bit],
) -> Limited<Option<Vec<Bit>>> {
    let read = [wishes, bits].concat();
    search.encode(machine, &read)?;
    if let Outcome::Found(ideal) = find(machine, search, wishes, bits)? {
        return Ok(Some(ideal));
    }
    let Some(mut best) = sample(machine, search, &[], [&read, &[]])? else { return Ok(None) };
    let mut granted = Vec::new();
    for (index, &wish) in wishes.iter().enumerate() {
        granted.push(wish);
        if best[index] != wish {
            match find(machine, search, &granted, &read)? {
                Outcome::Found(better) => best = better,
                Outcome::Refuted | Outcome::Undecided => _ = granted.pop(),
            }
        }
    }
    Ok(Some(best.split_off(wishes.len())))
}

pub(super) fn negated(bits: &[Bit]) -> Vec<Bit> {
    bits.iter().map(|&bit| !bit).collect()
}
