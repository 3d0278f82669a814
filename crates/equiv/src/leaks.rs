//! Leaks: two runs of one definition, on inputs that look alike, whose results do not.

use bumpalo::Bump;
use rustc_hash::FxHashSet;
use sealc_ir::{Diagnostic, Flows, Level, LevelSet, LevelSets, Limits, Module, Side, Var};

use crate::answer::Question;
use crate::machine::{Machine, World};
use crate::search::difference;
use crate::shape::{Shape, ShapeId, Shapes};
use crate::subject::{self, Authority, Subject};
use crate::table::{Fuel, Limited};
use crate::witness::{self, Attempt, Builder, Setback};
use crate::{Answer, Verdict, Witness};

/// Decides whether a definition of a simply typed program leaks, to the program's observer or to
/// one above it.
///
/// # Errors
/// If the calculus has no equivalence.
pub fn leaks(module: &Module, target: Var, limits: &Limits) -> Result<Answer, Diagnostic> {
    subject::require_equivalence(module.dialect())?;
    let mut shapes = Shapes::new();
    let subject = Subject::new(module, &mut shapes);
    let mut hunt = Hunt {
        subject: &subject,
        shapes: &shapes,
        target,
        used: subject.reach(&[target]),
        observer: subject::observer(module),
        sets: LevelSets::new(&module.levels),
        fuel: Fuel::new(limits),
    };
    let verdict = match witness::verdict(hunt.run(limits)) {
        verdict @ Verdict::Apart(_) => verdict,
        Verdict::Alike if hunt.is_exact() => Verdict::Alike,
        // The noninterference theorem.
        _ if hunt.is_well_typed() => Verdict::Alike,
        Verdict::Alike => Verdict::unknown(
            "no leak was found, but the search is not complete for an input that takes a function \
             or holds a key",
        ),
        unknown => unknown,
    };
    let note = hunt.sealed_constant().filter(|_| matches!(verdict, Verdict::Alike)).map(|var| {
        let name = module.name(var);
        format!(
            "`{name}` is a definition, and so no secret; to make it one, declare it with `assume`"
        )
    });
    let question = Question::Leak(format!("`{}`", module.name(target)));
    let mut answer = Answer::new(question, verdict, module, &hunt.observer);
    answer.note = note;
    Ok(answer)
}

struct Hunt<'a> {
    subject: &'a Subject<'a>,
    shapes: &'a Shapes,
    target: Var,
    /// The declarations that the target depends on.
    used: FxHashSet<Var>,
    /// The declared observer, until one is found who sees a leak.
    observer: Vec<Level>,
    sets: LevelSets<'a>,
    fuel: Fuel,
}

impl Hunt<'_> {
    fn run(&mut self, limits: &Limits) -> Attempt<Option<Witness>> {
        let declared = self.sets.visible_to(&self.observer);
        let mut observers = self.observers_of_paths(declared)?;
        let mut seen: FxHashSet<_> = observers.iter().copied().collect();
        // A function that a higher observer passes in can open more, so then every one counts.
        let more = if self.input_order() > 0 { self.levels_in_types() } else { Vec::new() };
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
                Err(Setback::Inexpressible) => outcome = Err(Setback::Inexpressible),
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
        self.fuel.spend(MACHINE + self.subject.module.levels.iter().len() as u64 / 16)?;
        let world =
            World { observer, has_twins: true, ..World::new(self.shapes, [self.subject; 2]) };
        let (arena, target) = (Bump::new(), self.target);
        let mut machine = Machine::new(world, &arena, self.fuel);
        let values = [machine.global(Side::Left, target)?, machine.global(Side::Right, target)?];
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
        let inputs = subject::inputs(self.subject.module);
        inputs.filter(|var| self.used.contains(var)).map(|var| self.subject.shape_of(var))
    }

    /// The levels that the types of the target and its assumptions name.
    fn levels_in_types(&self) -> Vec<Level> {
        let (mut seen, mut levels) = (FxHashSet::default(), Vec::new());
        let mut later: Vec<_> =
            self.assumed().chain([self.subject.shape_of(self.target)]).collect();
        while let Some(shape) = later.pop() {
            match self.shapes.view(shape) {
                _ if !seen.insert(shape) => {}
                Shape::Label(level, content) => {
                    levels.push(level);
                    later.push(content);
                }
                Shape::Thunk(result) => later.push(result),
                Shape::Pair(a, b) | Shape::Sum(a, b) | Shape::Fun(a, b) => later.extend([a, b]),
                Shape::Unit | Shape::Key(_) | Shape::Opaque => {}
            }
        }
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// The highest order of an input: an assumption, or an argument of the result.
    fn input_order(&self) -> u8 {
        let own = self.shapes.facts(self.subject.shape_of(self.target)).order.saturating_sub(1);
        self.assumed().map(|shape| self.shapes.facts(shape).order).fold(own, u8::max)
    }

    /// Whether the unknowns stand for all inputs that look alike. A function that takes one that
    /// leaks could tell the runs apart in ways that they do not cover.
    fn is_exact(&self) -> bool {
        let mut shapes = self.assumed().chain([self.subject.shape_of(self.target)]);
        self.input_order() <= 1 && !shapes.any(|shape| self.shapes.facts(shape).is_junk)
    }

    fn is_well_typed(&self) -> bool {
        let module = self.subject.module;
        let forges = |var| match Authority::of(module, var) {
            Some(authority) => authority.is_forged(module),
            None => self.shapes.facts(self.subject.shape_of(var)).is_junk,
        };
        let breaks_a_rule = Flows::of(module).violations().into_iter().map(|it| it.definition);
        let suspects = module.assumptions().filter(|&var| forges(var)).chain(breaks_a_rule);
        suspects.into_iter().all(|var| !self.used.contains(&var))
    }

    /// A definition of labelled data that no assumption goes into, if possible one that is used.
    fn sealed_constant(&self) -> Option<Var> {
        let mut open: FxHashSet<_> = subject::inputs(self.subject.module).collect();
        let mut constants = Vec::new();
        for (var, _) in self.subject.module.definitions() {
            let facts = self.shapes.facts(self.subject.shape_of(var));
            if self.subject.uses(var).iter().any(|used| open.contains(used)) {
                open.insert(var);
            } else if facts.has_label && facts.order == 0 && !facts.is_trivial {
                constants.push(var);
            }
        }
        constants.into_iter().min_by_key(|var| !self.used.contains(var))
    }
}

/// The price of setting up a search, in steps.
const MACHINE: u64 = 64;
