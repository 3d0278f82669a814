//! The greatest number of results in any one *class*: a set of inputs that have the same public
//! data and the same released values.
//!
//! Upper bounds that hold for all classes come first. Then single classes are counted, until one
//! reaches that bound or no larger class is left.

use super::bounds::Bounds;
use super::channel::{Channel, with_simple_functions};
use super::cube::raise_by_cubes;
use super::enumeration::Enumeration;
use super::image::count;
use super::number::Count;
use super::queries::{
    Image, Input, inputs, negated, rerun, sample_by_wishes, substitute, with_share,
};
use super::simulation::swept;
use super::support::{cover, independent_support, narrow_cut};
use crate::circuit::Bit;
use crate::fuel::Limited;
use crate::machine::Machine;
use crate::search::Search;

/// The most runs that one query asks to have different results. Refuting such a query takes the
/// pigeonhole principle, which is hard for a SAT solver.
const MAX_RUNS: u128 = 7;

/// The most secrets in a cover. Each adds a copy of the circuit to the query.
const MAX_COVER: usize = 64;

/// The most results, over all classes, that the solver is asked to list.
const MAX_LISTED: usize = 4096;

/// The number of ways of choosing a class, which take turns.
const STRATEGIES: usize = 3;

/// Bounds the greater of `known` and the number of results in the largest class of `channel`.
pub(crate) fn capacity(
    machine: &mut Machine<'_>,
    channel: Channel,
    known: &Count,
) -> Limited<Bounds> {
    let mut bounds = Bounds::of_bits(Image::new(&channel.results, &[]).bits.len());
    bounds.raise(known.clone());
    if let Some(instance) = with_simple_functions(machine, &channel)? {
        // The runs of a class share their public functions. Any one choice of those gives a lower
        // bound, and letting them vary from run to run gives an upper bound.
        let mut of_instance = bounds.clone();
        with_share(machine, 2, |machine| narrow(machine, &instance, &mut of_instance));
        bounds.raise(of_instance.at_least);
        let mut relaxed = bounds.clone();
        with_share(machine, 1, |machine| narrow(machine, &channel, &mut relaxed));
        bounds.lower(relaxed.at_most.max(relaxed.at_least));
    } else {
        with_share(machine, 1, |machine| narrow(machine, &channel, &mut bounds));
    }
    Ok(Bounds { at_most: bounds.at_most.max(bounds.at_least.clone()), ..bounds })
}

/// Narrows `bounds` until they meet. The lower bound may already exceed the count of `channel`.
fn narrow(machine: &mut Machine<'_>, channel: &Channel, bounds: &mut Bounds) -> Limited<()> {
    let mut classes = Classes::of(machine, channel)?;
    if bounds.have_met() {
        return Ok(());
    } else if classes.key().is_empty() {
        bounds.meet(count(machine, &Image::new(&classes.results, &[]), 1));
        return Ok(());
    }
    let mut results = swept(machine, &[&classes.results[..], &classes.released].concat())?;
    classes.released = Image::new(&results.split_off(classes.results.len()), &[]).bits;
    classes.results = Image::new(&results, &[]).bits;
    let whole = Image::new(&classes.results, &[]);
    let support =
        with_share(machine, 4, |machine| independent_support(machine, &whole, &classes.key()));
    let determining = [narrow_cut(machine, &classes.results)?, support.unwrap_or(whole.bits)];
    determining.iter().for_each(|bits| bounds.lower(Count::power_of_two(bits.len())));
    for bits in &determining {
        if !bounds.have_met() {
            bounds.lower(count(machine, &Image::new(bits, &[]), 4).at_most);
        }
    }
    // No class that has been counted has more results than this.
    let mut largest = Count::of(0);
    while !bounds.have_met() {
        match classes.next(machine, &bounds.at_least)? {
            Some(class) => largest = largest.max(classes.count(machine, &class, bounds)?),
            None => {
                bounds.lower(largest.max(bounds.at_least.clone()));
                break;
            }
        }
        // These methods are costly, so they wait until the first classes have missed the bound.
        let is_small = bounds.at_least <= Count::of(MAX_COVER);
        match classes.visited.len() {
            _ if bounds.have_met() => {}
            1 => classes.count_all(machine, bounds)?,
            STRATEGIES if is_small && !classes.has_functions => {
                let size = with_share(machine, 2, |it| cover(it, &classes.results, MAX_COVER));
                size.flatten().inspect(|&size| bounds.lower(Count::of(size)));
            }
            _ => {}
        }
    }
    Ok(())
}

/// The classes of a channel. Each is given by literals that say what its key is.
struct Classes {
    results: Vec<Bit>,
    /// The inputs that are public data.
    public: Vec<Bit>,
    released: Vec<Bit>,
    has_functions: bool,
    /// The classes that have been chosen so far.
    visited: Vec<Vec<Bit>>,
    /// The most runs to compare. It drops to two once a query about more has proved too hard.
    max_runs: u128,
}

impl Classes {
    fn of(machine: &mut Machine<'_>, channel: &Channel) -> Limited<Classes> {
        let [results, released] =
            [&channel.results, &channel.released].map(|it| Image::new(it, &[]).bits);
        let mut inputs = inputs(machine, &[&results[..], &released].concat())?;
        let has_functions = inputs.iter().any(|input| !input.is_data);
        if has_functions {
            // Public data may reach the results only through the argument of a function.
            let calls = machine.unknowns.calls.iter().filter(|(_, call)| !call.is_free);
            inputs = calls.map(|(call, _)| Input::of(machine, call)).collect();
        }
        let public =
            inputs.iter().filter(|it| it.is_public && it.is_data).map(|it| it.bit).collect();
        Ok(Classes {
            results,
            public,
            released,
            has_functions,
            visited: Vec::new(),
            max_runs: MAX_RUNS,
        })
    }

    /// Returns the bits on which the inputs of one class agree.
    fn key(&self) -> Vec<Bit> {
        [&self.public[..], &self.released].concat()
    }

    /// Chooses a new class. Returns `None` if no class is left with more than `known` results.
    fn next(&mut self, machine: &mut Machine<'_>, known: &Count) -> Limited<Option<Vec<Bit>>> {
        if let Some(known) = known.to_u128().filter(|known| (2..self.max_runs).contains(known)) {
            match with_share(machine, 4, |machine| self.next_with(machine, known as usize + 1)) {
                Some(class) => return Ok(class),
                None => self.max_runs = 2,
            }
        }
        self.next_with(machine, 2)
    }

    /// Chooses a new class in which `runs` runs can all have different results. By turns it is the
    /// least such class, the greatest, and one in which two results differ in many bits.
    fn next_with(&mut self, machine: &mut Machine<'_>, runs: usize) -> Limited<Option<Vec<Bit>>> {
        let (key, mut search, mut results) =
            (self.key(), Search::new(), vec![self.results.clone()]);
        while results.len() < runs {
            let new = rerun(machine, &mut search, &self.results, &key)?;
            for earlier in &results {
                let differ = machine.circuit.unequal(earlier, &new, &mut machine.fuel)?;
                search.require_all(machine, &[differ])?;
            }
            results.push(new);
        }
        for class in &self.visited {
            machine.fuel.spend(class.len() as u64)?;
            search.require_any(machine, &negated(class))?;
        }
        let wishes = match self.visited.len() % STRATEGIES {
            0 => negated(&key),
            1 => key.clone(),
            _ => results[0]
                .iter()
                .zip(&results[1])
                .map(|(&a, &b)| machine.circuit.xor(a, b))
                .collect(),
        };
        let class = sample_by_wishes(machine, &mut search, &key, &wishes)?;
        self.visited.extend(class.clone());
        Ok(class)
    }

    /// Counts all classes at once, by listing every key with its results, if those are few enough.
    fn count_all(&self, machine: &mut Machine<'_>, bounds: &mut Bounds) -> Limited<()> {
        let key = Image::new(&self.key(), &[]).bits;
        let pairs = Image::new(&[&key[..], &self.results].concat(), &[]);
        let (mut listed, mut total) =
            (Enumeration::new(machine, &pairs)?, Bounds::of_bits(pairs.bits.len()));
        listed.simulate(machine, MAX_LISTED, &mut total);
        with_share(machine, 2, |machine| listed.extend(machine, MAX_LISTED, &mut total));
        let largest = Count::of(listed.largest_group(key.len()));
        if total.have_met() {
            bounds.lower(largest.clone());
        }
        bounds.raise(largest);
        Ok(())
    }

    /// Counts the results in `class`. Raises `bounds` by what it finds, and returns an upper bound.
    fn count(
        &self,
        machine: &mut Machine<'_>,
        class: &[Bit],
        bounds: &mut Bounds,
    ) -> Limited<Count> {
        let (public, released) = class.split_at(self.public.len());
        let constants = || public.iter().map(|&literal| [literal, Bit::TRUE]);
        let results = substitute(machine, &self.results, constants())?;
        let mut given = substitute(machine, released, constants())?;
        if self.has_functions {
            // The arguments of calls still refer to the public inputs.
            given.extend(public);
        } else if !given.is_empty() && self.visited.len() <= STRATEGIES {
            with_share(machine, 4, |machine| {
                raise_by_pigeonhole(machine, &results, &given, bounds)
            });
        }
        if bounds.have_met() {
            return Ok(bounds.at_most.clone());
        }
        let Bounds { at_least, at_most } = count(machine, &Image::new(&results, &given), 2);
        bounds.raise(at_least);
        Ok(at_most)
    }
}

/// Raises `bounds` by the pigeonhole principle. If `released` and `results` together take 2ᵐ
/// values, and `released` takes at most 2ⁿ, then some class has at least 2ᵐ⁻ⁿ results.
fn raise_by_pigeonhole(
    machine: &mut Machine<'_>,
    results: &[Bit],
    released: &[Bit],
    bounds: &mut Bounds,
) -> Limited<()> {
    let holes = independent_support(machine, &Image::new(released, &[]), &[])?.len();
    let both = Image::new(&[released, results].concat(), &[]);
    let scaled = |count: &Count| count.times(&Count::power_of_two(holes));
    let mut pigeons =
        Bounds { at_least: scaled(&bounds.at_least), at_most: scaled(&bounds.at_most) };
    let outcome = raise_by_cubes(machine, &both, &mut pigeons);
    bounds.raise(Count::power_of_two(pigeons.at_least.width().saturating_sub(holes + 1)));
    outcome
}
