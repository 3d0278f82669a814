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
    Image, Input, Share, inputs, negated, rerun, sample_by_wishes, substitute, with_share,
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

/// The most secrets in a [`cover`], a set of them that gives every result. Each adds a copy of the circuit to the query.
const MAX_COVER: usize = 64;

/// The most results, over all classes, that the solver is asked to list.
const MAX_LISTED: usize = 4096;

/// A way to choose the next class to count.
#[derive(Clone, Copy)]
enum Strategy {
    /// The class whose fixed bits have the most zeros.
    Least,
    /// The class whose fixed bits have the most ones.
    Greatest,
    /// A class with two results that differ in many bits.
    WidestApart,
}

/// The strategies take turns in this order.
const STRATEGIES: [Strategy; 3] = [Strategy::Least, Strategy::Greatest, Strategy::WidestApart];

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
        with_share(machine, Share::HALF, |machine| narrow(machine, &instance, &mut of_instance));
        bounds.raise(of_instance.at_least);
        let mut relaxed = bounds.clone();
        with_share(machine, Share::ALL, |machine| narrow(machine, &channel, &mut relaxed));
        bounds.lower(relaxed.at_most.max(relaxed.at_least));
    } else {
        with_share(machine, Share::ALL, |machine| narrow(machine, &channel, &mut bounds));
    }
    Ok(Bounds { at_most: bounds.at_most.max(bounds.at_least.clone()), ..bounds })
}

/// Narrows `bounds` until they meet.
///
/// They bound the greater of the count of `channel` and their own first lower bound. An upper bound
/// that is found for the count alone may thus fall below the lower one, which the caller corrects.
fn narrow(machine: &mut Machine<'_>, channel: &Channel, bounds: &mut Bounds) -> Limited<()> {
    let mut classes = Classes::of(machine, channel)?;
    if bounds.have_met() {
        return Ok(());
    } else if classes.fixed_bits().is_empty() {
        bounds.meet(count(machine, &Image::new(&classes.results, &[]), Share::ALL));
        return Ok(());
    }
    classes.simplify(machine)?;
    classes.bound_all(machine, bounds)?;
    classes.count_each(machine, bounds)
}

/// The classes of a channel. Each is given by literals that say what its fixed bits are.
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
    fn fixed_bits(&self) -> Vec<Bit> {
        [&self.public[..], &self.released].concat()
    }

    /// Merges the gates of the results and the released values that are provably equal.
    fn simplify(&mut self, machine: &mut Machine<'_>) -> Limited<()> {
        let mut results = swept(machine, &[&self.results[..], &self.released].concat())?;
        self.released = Image::new(&results.split_off(self.results.len()), &[]).bits;
        self.results = Image::new(&results, &[]).bits;
        Ok(())
    }

    /// Lowers `bounds` by what holds in every class. If some bits determine the results within a
    /// class, then there are no more results than those bits have values.
    fn bound_all(&self, machine: &mut Machine<'_>, bounds: &mut Bounds) -> Limited<()> {
        let (whole, fixed) = (Image::new(&self.results, &[]), self.fixed_bits());
        let support =
            with_share(machine, Share::QUARTER, |it| independent_support(it, &whole, &fixed));
        let determining = [narrow_cut(machine, &self.results)?, support.unwrap_or(whole.bits)];
        determining.iter().for_each(|bits| bounds.lower(Count::power_of_two(bits.len())));
        for bits in &determining {
            if !bounds.have_met() {
                bounds.lower(count(machine, &Image::new(bits, &[]), Share::QUARTER).at_most);
            }
        }
        Ok(())
    }

    /// Counts one class after another, until `bounds` meet.
    fn count_each(&mut self, machine: &mut Machine<'_>, bounds: &mut Bounds) -> Limited<()> {
        // No class that has been counted has more results than this.
        let mut largest = Count::of(0);
        while !bounds.have_met() {
            let Some(class) = self.next(machine, &bounds.at_least)? else {
                bounds.lower(largest.max(bounds.at_least.clone()));
                break;
            };
            largest = largest.max(self.count(machine, &class, bounds)?);
            if bounds.have_met() {
                break;
            }
            // Two costly methods are tried once each: one after the first class has missed the upper
            // bound, and the other after every strategy has had a turn.
            let may_have_cover = bounds.at_least <= Count::of(MAX_COVER) && !self.has_functions;
            if self.visited.len() == 1 {
                self.count_all(machine, bounds)?;
            } else if self.visited.len() == STRATEGIES.len() && may_have_cover {
                let size =
                    with_share(machine, Share::HALF, |it| cover(it, &self.results, MAX_COVER));
                if let Some(Some(size)) = size {
                    bounds.lower(Count::of(size));
                }
            }
        }
        Ok(())
    }

    /// Chooses a new class. Returns `None` if no class is left with more than `known` results.
    fn next(&mut self, machine: &mut Machine<'_>, known: &Count) -> Limited<Option<Vec<Bit>>> {
        if let Some(known) = known.to_u128().filter(|known| (2..self.max_runs).contains(known)) {
            match with_share(machine, Share::QUARTER, |machine| {
                self.next_with(machine, known as usize + 1)
            }) {
                Some(class) => return Ok(class),
                None => self.max_runs = 2,
            }
        }
        self.next_with(machine, 2)
    }

    /// Chooses a new class in which `runs` runs can all have different results.
    fn next_with(&mut self, machine: &mut Machine<'_>, runs: usize) -> Limited<Option<Vec<Bit>>> {
        let (fixed, mut search, mut results) =
            (self.fixed_bits(), Search::new(), vec![self.results.clone()]);
        while results.len() < runs {
            let new = rerun(machine, &mut search, &self.results, &fixed)?;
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
        let wishes = match STRATEGIES[self.visited.len() % STRATEGIES.len()] {
            Strategy::Least => negated(&fixed),
            Strategy::Greatest => fixed.clone(),
            Strategy::WidestApart => results[0]
                .iter()
                .zip(&results[1])
                .map(|(&a, &b)| machine.circuit.xor(a, b))
                .collect(),
        };
        let class = sample_by_wishes(machine, &mut search, &fixed, &wishes)?;
        self.visited.extend(class.clone());
        Ok(class)
    }

    /// Counts all classes at once, by listing each value of the fixed bits with its results, if those are few enough.
    fn count_all(&self, machine: &mut Machine<'_>, bounds: &mut Bounds) -> Limited<()> {
        let fixed = Image::new(&self.fixed_bits(), &[]).bits;
        let pairs = Image::new(&[&fixed[..], &self.results].concat(), &[]);
        let (mut listed, mut total) =
            (Enumeration::new(machine, &pairs)?, Bounds::of_bits(pairs.bits.len()));
        listed.simulate(machine, MAX_LISTED, &mut total);
        with_share(machine, Share::HALF, |machine| listed.extend(machine, MAX_LISTED, &mut total));
        let largest = Count::of(listed.largest_group(fixed.len()));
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
        } else if !given.is_empty() && self.visited.len() <= STRATEGIES.len() {
            with_share(machine, Share::QUARTER, |machine| {
                raise_by_pigeonhole(machine, &results, &given, bounds)
            });
        }
        if bounds.have_met() {
            return Ok(bounds.at_most.clone());
        }
        let Bounds { at_least, at_most } =
            count(machine, &Image::new(&results, &given), Share::HALF);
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
    // A number of `width` bits is at least 2 to the power `width - 1`.
    bounds.raise(Count::power_of_two(pigeons.at_least.width().saturating_sub(holes + 1)));
    outcome
}
