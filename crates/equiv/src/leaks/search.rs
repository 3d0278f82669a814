//! The search for a leak: self-composition, for each observer that the result's type can tell apart.

use bumpalo::Bump;
use rustc_hash::FxHashSet;
use sealc_ir::{Level, LevelSet, LevelSets, Limits, Var};

use super::Analysis;
use crate::answer::verdict_of;
use crate::machine::Machine;
use crate::search::difference;
use crate::setting::{Inputs, Opening, ProgramId, Setting};
use crate::shape::{Shape, ShapeId, Shapes};
use crate::subject::{self, Authority, Subject};
use crate::table::{Fuel, Limited};
use crate::witness::{Attempt, Builder, Failure};
use crate::{Verdict, Witness};

impl Analysis<'_> {
    fn start(&self, target: Var, limits: &Limits) -> LeakSearch<'_> {
        LeakSearch {
            subject: &self.denotation,
            written: &self.subject,
            shapes: &self.shapes,
            target,
            used: self.denotation.reach(&[target]),
            observer: self.observer.clone(),
            unwritten: Vec::new(),
            sets: LevelSets::new(&self.subject.module.levels),
            fuel: Fuel::new(limits),
        }
    }

    /// A leak to the program's own observer, if no input of `target` is or holds a function.
    pub(super) fn search_on_data(&self, target: Var, limits: &Limits) -> Option<Witness> {
        let mut search = self.start(target, limits);
        (search.input_order() == 0).then(|| search.search(&self.observer, limits).ok())??
    }

    pub(super) fn search(&self, target: Var, limits: &Limits) -> Found {
        let mut search = self.start(target, limits);
        let attempt = search.run(limits);
        let is_unrelated = matches!(attempt, Err(Failure::Inexpressible)) && search.is_exact();
        let verdict = match verdict_of(attempt) {
            Verdict::Alike if !search.is_exact() => Verdict::unknown(
                "no leak was found, but the search is not complete for an input that takes a \
                 function, or for a function beside a key inside a value",
            ),
            verdict => verdict,
        };
        Found {
            verdict,
            observer: search.observer,
            unwritten: is_unrelated.then_some(search.unwritten),
        }
    }
}

/// What a search gives.
pub(super) struct Found {
    pub verdict: Verdict,
    /// The observer that it is about.
    pub observer: Vec<Level>,
    /// An observer to whom the model leaks for certain, though no witness could be written.
    pub unwritten: Option<Vec<Level>>,
}

struct LeakSearch<'a> {
    subject: &'a Subject<'a>,
    written: &'a Subject<'a>,
    shapes: &'a Shapes,
    target: Var,
    /// The declarations that the target depends on.
    used: FxHashSet<Var>,
    /// The declared observer, until one is found who sees a leak.
    observer: Vec<Level>,
    /// An observer who sees a leak that no witness shows.
    unwritten: Vec<Level>,
    sets: LevelSets<'a>,
    fuel: Fuel,
}

impl LeakSearch<'_> {
    fn run(&mut self, limits: &Limits) -> Attempt<Option<Witness>> {
        let declared = self.sets.visible_to(&self.observer);
        let mut observers = self.observers_of_paths(declared)?;
        let mut seen: FxHashSet<_> = observers.iter().copied().collect();
        // A function that a higher observer passes in can open more, so then every one counts.
        let more =
            if self.input_order() > 0 { self.shapes.levels(self.interface()) } else { Vec::new() };
        let (mut next, mut outcome) = (0, Ok(None));
        while let Some(&visible) = observers.get(next) {
            next += 1;
            let observer: Vec<_> = self.sets.maximal(visible).collect();
            match self.search(&observer, limits) {
                Ok(None) => {}
                Ok(leak) => {
                    self.observer = observer;
                    return Ok(leak);
                }
                Err(Failure::Inexpressible) => {
                    (self.unwritten, outcome) = (observer, Err(Failure::Inexpressible))
                }
                Err(limit) => return Err(limit),
            }
            for &level in &more {
                let higher = self.raise(visible, level)?;
                observers.extend(seen.insert(higher).then_some(higher));
            }
        }
        outcome
    }

    fn search(&mut self, observer: &[Level], limits: &Limits) -> Attempt<Option<Witness>> {
        let setting = Setting {
            observer,
            inputs: Inputs::LowEquivalent,
            written: self.written,
            ..Setting::new(self.shapes, [self.subject; 2])
        };
        match self.search_in(setting, limits) {
            // Where no claim is made, an input may open all that the observer sees, whatever the flow rule.
            Ok(None) | Err(Failure::Inexpressible)
                if setting.opening == Opening::Protected
                    && !subject::is_secure(self.subject.module.dialect()) =>
            {
                self.search_in(
                    Setting { opening: Opening::Visible, audience: Some(observer), ..setting },
                    limits,
                )
            }
            attempt => attempt,
        }
    }

    fn search_in(&mut self, setting: Setting<'_>, limits: &Limits) -> Attempt<Option<Witness>> {
        self.fuel.spend(MACHINE + self.subject.module.levels.iter().len() as u64 / 16)?;
        let (arena, target) = (Bump::new(), self.target);
        let mut machine = Machine::new(setting, &arena, self.fuel);
        let values =
            [machine.global(ProgramId::First, target)?, machine.global(ProgramId::Second, target)?];
        let comparison = machine.comparison(values, self.subject.shape_of(target));
        let witness = difference(&mut machine, comparison)?
            .map(|found| Builder::new(&mut machine, found)?.leak(target)?.confirm(limits));
        self.fuel = machine.fuel;
        witness.transpose()
    }

    fn raise(&mut self, visible: LevelSet, level: Level) -> Limited<LevelSet> {
        self.fuel.spend(Fuel::ENTRY + self.subject.module.levels.iter().len() as u64 / 256)?;
        Ok(self.sets.raise(visible, level))
    }

    /// For each tag in the result, the least observer who sees it. The lowest come first.
    fn observers_of_paths(&mut self, declared: LevelSet) -> Limited<Vec<LevelSet>> {
        let (mut seen, mut found) = (FxHashSet::default(), FxHashSet::default());
        let mut later = vec![(self.subject.shape_of(self.target), declared)];
        while let Some((shape, visible)) = later.pop() {
            self.fuel.spend(Fuel::ENTRY)?;
            match self.shapes.view(shape) {
                _ if !seen.insert((shape, visible)) => {}
                Shape::Label(level, content) => later.push((content, self.raise(visible, level)?)),
                Shape::Thunk(result) | Shape::Fun(_, result) => later.push((result, visible)),
                Shape::Pair(a, b) => later.extend([(b, visible), (a, visible)]),
                Shape::Sum(a, b) => {
                    found.insert(visible);
                    later.extend([(b, visible), (a, visible)]);
                }
                Shape::Unit | Shape::Key(_) | Shape::Opaque => {}
            }
        }
        let mut found = Vec::from_iter(found);
        found.sort_by_cached_key(|&set| (self.sets.bits(set).count_ones(..), set.as_u32()));
        Ok(found)
    }

    /// The shapes of the assumptions that the target depends on.
    fn assumed(&self) -> impl Iterator<Item = ShapeId> {
        let is_input = |&var: &Var| {
            self.subject.body(var).is_none() && Authority::of(self.subject.module, var).is_none()
        };
        self.used.iter().copied().filter(is_input).map(|var| self.subject.shape_of(var))
    }

    /// The shapes of the target and its assumptions.
    fn interface(&self) -> impl Iterator<Item = ShapeId> {
        self.assumed().chain([self.subject.shape_of(self.target)])
    }

    /// The highest order of an input: an assumption, or an argument of the result.
    fn input_order(&self) -> u8 {
        let own = self.shapes.facts(self.subject.shape_of(self.target)).order.saturating_sub(1);
        self.assumed().map(|shape| self.shapes.facts(shape).order).fold(own, u8::max)
    }

    /// Whether the unknowns stand for all inputs that look alike. A function that takes one that
    /// leaks could tell the runs apart in ways that they do not cover, and so could any function
    /// that is handed a key.
    fn is_exact(&self) -> bool {
        match self.input_order() {
            0 => true,
            1 => !self.interface().any(|shape| self.shapes.facts(shape).has_bare_key),
            _ => false,
        }
    }
}

/// The price of setting up a search, in steps.
const MACHINE: u64 = 64;
