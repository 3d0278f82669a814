//! Leaks: two runs of one definition, on inputs that look alike, whose results do not.

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Diagnostic, Level, LevelSet, LevelSets, Limits, Module, Var, rule_breakers};

use crate::answer::{Question, verdict_of, with_note};
use crate::denotation::Denotation;
use crate::machine::Machine;
use crate::search::difference;
use crate::setting::{Inputs, ProgramId, Setting};
use crate::shape::{Shape, ShapeId, Shapes};
use crate::standard::{self, Need};
use crate::subject::{self, Authority, Subject};
use crate::table::{Fuel, Limited};
use crate::witness::{Attempt, Builder, Failure};
use crate::{Answer, Verdict, Witness, probing, translated};

/// Decides whether a definition of a simply typed program leaks, to the program's observer or to
/// one above it.
///
/// # Errors
/// If the calculus has no equivalence.
pub fn leaks(module: &Module, target: Var, limits: &Limits) -> Result<Answer, Diagnostic> {
    let mut answers = Vec::new();
    each_answer(module, &[target], Trust::Search, limits, &mut |_, answer| answers.push(answer))?;
    Ok(answers.remove(0))
}

/// Decides the same of each definition in turn, and lets `hear` know.
///
/// # Errors
/// If the calculus has no equivalence.
pub fn all_leaks(
    module: &Module,
    limits: &Limits,
    hear: &mut dyn FnMut(Var, Answer),
) -> Result<(), Diagnostic> {
    let targets: Vec<_> = module.definitions().map(|(var, _)| var).collect();
    each_answer(module, &targets, Trust::Theorem, limits, hear)
}

fn each_answer(
    module: &Module,
    targets: &[Var],
    trust: Trust,
    limits: &Limits,
    hear: &mut dyn FnMut(Var, Answer),
) -> Result<(), Diagnostic> {
    subject::require_equivalence(module.dialect())?;
    let question = |target| Question::Leak(format!("`{}`", module.name(target)));
    if let Some(image) = translated::translation(module, limits) {
        for &target in targets {
            let ask = |image: &Module, [target]: [Var; 1]| leaks(image, target, limits);
            hear(target, translated::answer(question(target), (module, [target]), &image, ask)?);
        }
    } else if let Err(reason) = standard::require(module, Need::Contexts) {
        targets.iter().for_each(|&target| {
            hear(target, Answer::unknown(question(target), module, reason.clone()))
        });
    } else {
        let denotation = Denotation::of(module, targets.iter().copied(), limits);
        let analysis = Analysis::new(module, &denotation.module);
        for &target in targets {
            let gap = denotation.gap(target).map(|gap| gap.explain(module.dialect()));
            let trust = if gap.is_some() { Trust::Search } else { trust };
            hear(
                target,
                analysis.ask(question(target), target, trust, limits).unless_incomplete(gap),
            );
        }
    }
    Ok(())
}

/// The definitions of which the noninterference theorem says nothing, in order: each breaks a level
/// condition or uses one that does, or uses an assumption that may forge a key; or the calculus
/// claims no such theorem.
pub fn suspects(module: &Module) -> Vec<Var> {
    let analysis = Analysis::new(module, module);
    module.definitions().map(|(var, _)| var).filter(|var| analysis.suspects.contains(var)).collect()
}

/// What settles a definition that keeps the rules.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trust {
    /// The search, and the noninterference theorem where that gives out.
    Search,
    /// The theorem at once, which keeps a question about all definitions linear.
    Theorem,
}

/// What is known of a program before any search.
struct Analysis<'m> {
    subject: Subject<'m>,
    /// What the machine runs.
    denotation: Subject<'m>,
    shapes: Shapes,
    observer: Vec<Level>,
    suspects: FxHashSet<Var>,
    /// For a definition, the first labelled constant that it uses.
    sealed_constants: FxHashMap<Var, Var>,
}

impl<'m> Analysis<'m> {
    fn new(module: &'m Module, denotation: &'m Module) -> Self {
        let mut shapes = Shapes::new();
        let [subject, denotation] = [module, denotation].map(|it| Subject::new(it, &mut shapes));
        let forges = |&var: &Var| match Authority::of(module, var) {
            Some(authority) => authority.is_forged(module),
            None => shapes.facts(subject.shape_of(var)).has_bare_key,
        };
        let unclaimed = module
            .definitions()
            .map(|(var, _)| var)
            .filter(|_| !subject::is_secure(module.dialect()));
        let breaks_a_rule = rule_breakers(module).chain(unclaimed);
        let mut suspects: FxHashSet<_> =
            module.assumptions().filter(forges).chain(breaks_a_rule).collect();
        let mut open: FxHashSet<_> = subject::inputs(module).collect();
        let mut sealed_constants = FxHashMap::default();
        for (var, _) in module.definitions() {
            let (uses, facts) = (subject.uses(var), shapes.facts(subject.shape_of(var)));
            for set in [&mut suspects, &mut open] {
                set.extend(uses.iter().any(|used| set.contains(used)).then_some(var));
            }
            let is_sealed = facts.has_label && facts.order == 0 && !facts.is_singleton;
            let inherited =
                uses.iter().filter_map(|used| sealed_constants.get(used).copied()).min();
            let own = (is_sealed && !open.contains(&var)).then_some(var);
            sealed_constants.extend(inherited.or(own).map(|constant| (var, constant)));
        }
        Analysis {
            subject,
            shapes,
            denotation,
            observer: subject::observer(module),
            suspects,
            sealed_constants,
        }
    }

    fn ask(&self, question: Question, target: Var, trust: Trust, limits: &Limits) -> Answer {
        let module = self.subject.module;
        let keeps_the_rules = !self.suspects.contains(&target);
        let (verdict, observer) = match (keeps_the_rules, trust) {
            (true, Trust::Theorem) => (Verdict::Alike, self.observer.clone()),
            _ => self.search(target, limits),
        };
        // The noninterference theorem.
        let is_tight = keeps_the_rules && matches!(verdict, Verdict::Unknown(_));
        let verdict = if is_tight { Verdict::Alike } else { verdict };
        if matches!(verdict, Verdict::Unknown(_))
            && let Some((leak, observer, note)) = self.probe(target, limits)
        {
            return with_note(Answer::new(question, leak, module, &observer), Some(note));
        }
        let constant =
            self.sealed_constants.get(&target).filter(|_| matches!(verdict, Verdict::Alike));
        let note = constant.map(|&var| {
            let name = module.name(var);
            format!(
                "`{name}` is a definition, and so no secret; to make it one, declare it with `assume`"
            )
        });
        with_note(Answer::new(question, verdict, module, &observer), note)
    }

    /// A leak that shows on inputs which call their arguments, who sees it, and a note on its witness.
    fn probe(&self, target: Var, limits: &Limits) -> Option<(Verdict, Vec<Level>, String)> {
        let (module, probe) = probing::probe(&self.subject, &self.shapes, target)?;
        let denotation = Denotation::of(&module, [probe], limits);
        let (verdict, observer) = Analysis::new(&module, &denotation.module).search(probe, limits);
        let [target, probe] = [target, probe].map(|var| module.name(var));
        let note = format!(
            "`{probe}` is `{target}` on inputs that call the functions which they are given"
        );
        matches!(verdict, Verdict::Apart(_)).then_some((verdict, observer, note))
    }

    /// The verdict of the search, and the observer that it is about.
    fn search(&self, target: Var, limits: &Limits) -> (Verdict, Vec<Level>) {
        let mut search = LeakSearch {
            subject: &self.denotation,
            written: &self.subject,
            shapes: &self.shapes,
            target,
            used: self.denotation.reach(&[target]),
            observer: self.observer.clone(),
            sets: LevelSets::new(&self.subject.module.levels),
            fuel: Fuel::new(limits),
        };
        let verdict = match verdict_of(search.run(limits)) {
            Verdict::Alike if !search.is_exact() => Verdict::unknown(
                "no leak was found, but the search is not complete for an input that takes a \
                 function, or for a function beside a key inside a value",
            ),
            verdict => verdict,
        };
        (verdict, search.observer)
    }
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
                Err(Failure::Inexpressible) => outcome = Err(Failure::Inexpressible),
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
        let setting = Setting {
            observer,
            inputs: Inputs::LowEquivalent,
            written: self.written,
            ..Setting::new(self.shapes, [self.subject; 2])
        };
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
        let inputs = subject::inputs(self.subject.module);
        inputs.filter(|var| self.used.contains(var)).map(|var| self.subject.shape_of(var))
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
