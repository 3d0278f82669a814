//! Writes an unknown as a term: a decision tree that gives each relevant call its result in the
//! model.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{FlowRule, Level, Side, Term, TermId, Type, TypeId, descend};

use super::forms::Goal;
use super::relay::Surroundings;
use super::{Attempt, Builder, Failure};
use crate::circuit::CallId;
use crate::machine::{Edge, Fingerprint, FingerprintId, Root, SiteId, Step};
use crate::search::Observation;
use crate::sense;
use crate::setting::{Opening, Run};

/// A part of the decision tree that is still to be built.
#[derive(Clone, Copy)]
struct Hole<'c> {
    ty: TypeId,
    site: SiteId,
    /// The calls at or under the position that reach this branch of the tree.
    calls: &'c [CallId],
    /// Whether the calls at each position are known to agree, so that no more tests are needed.
    is_settled: bool,
}

/// What an observation finds in the argument of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// The observation reaches the end of its path, and finds this tag.
    Tag(Side),
    /// The argument has the other summand at the step with this index, and so leaves the path.
    Astray(usize),
}

impl Builder<'_, '_> {
    /// Builds a term of type `ty` that behaves as the unknown `root` does in the run `run`.
    pub(super) fn input(&mut self, root: Root, ty: TypeId, run: Run) -> Attempt<TermId> {
        let Some(&site) = self.machine.unknowns.roots.get(&root) else { return self.sample(ty) };
        let is_ours =
            |&call: &CallId| self.machine.unknowns.calls[call].row.run.is_none_or(|own| own == run);
        let calls: Vec<_> = self
            .tables
            .under(self.machine, site, &self.tables.calls)
            .iter()
            .copied()
            .filter(is_ours)
            .collect();
        self.fill(Hole { ty, site, calls: &calls, is_settled: false }, &mut Surroundings::default())
    }

    /// Builds `subtree` in `scope`: a test of an argument if its calls disagree, and else a
    /// constructor.
    fn fill(&mut self, mut hole: Hole<'_>, around: &mut Surroundings) -> Attempt<TermId> {
        self.machine.fuel.spend(2)?;
        let takes_argument = matches!(
            self.module.types.view(hole.ty), Type::Fun(from, _) if !self.subject.is_irrelevant(from)
        );
        descend(|| {
            if hole.calls.is_empty() {
                return self.sample(hole.ty);
            }
            if !(hole.is_settled || takes_argument || around.params.is_empty())
                && let Some((calls, observation)) = self.next_observation(&mut hole, around)?
            {
                return self.decide(hole, calls, &observation, around);
            }
            self.construct(hole, around)
        })
    }

    /// Builds the outermost constructor of `subtree`, and then its parts.
    fn construct(&mut self, hole: Hole<'_>, around: &mut Surroundings) -> Attempt<TermId> {
        let term = match self.module.types.view(hole.ty) {
            Type::Pair(first, second) => Term::Pair(
                self.fill_part(hole, Edge::Half(Side::Left), first, around)?,
                self.fill_part(hole, Edge::Half(Side::Right), second, around)?,
            ),
            _ if let Some([left, right]) = self.summands(hole.ty) => {
                let first = hole.calls[0];
                let is_tag = self.machine.unknowns.calls[first].site == hole.site;
                let side =
                    if is_tag { self.model.result(self.machine, first)? } else { Side::Left };
                let summand = side.pick([left, right]);
                let content = self.fill_part(hole, Edge::Summand(side), summand, around)?;
                return self.inject(side, hole.ty, content);
            }
            Type::Fun(from, result) if !self.subject.is_irrelevant(from) => {
                let hint = ["x", "x'", "x''"][around.params.len() % 3];
                let param = self.fresh(hint, from);
                around.params.push(param);
                let body = self.fill_part(hole, Edge::Result, result, around)?;
                around.params.pop();
                Term::Lam(param, body)
            }
            _ if self.machine.setting.opening == Opening::Protected
                && let Some((Some(level), _)) = sense::wrapped(&self.module, hole.ty) =>
            {
                around.enter_label(level);
                let body = self.fill_content(hole, around)?;
                let (binds, goal) = (around.leave_label(), Goal::Fits(hole.ty));
                return self.close(binds, body, goal, |_, _, _| Err(Failure::Inexpressible));
            }
            _ => return self.fill_content(hole, around),
        };
        Ok(self.add(term))
    }

    fn fill_content(&mut self, hole: Hole<'_>, around: &mut Surroundings) -> Attempt<TermId> {
        self.enclose(hole.ty, |it, ty| it.fill(Hole { ty, ..hole }, around))
    }

    fn fill_part(
        &mut self,
        whole: Hole<'_>,
        edge: Edge,
        ty: TypeId,
        around: &mut Surroundings,
    ) -> Attempt<TermId> {
        let Some(&site) = self.machine.unknowns.parts.get(&(whole.site, edge)) else {
            return self.sample(ty);
        };
        self.fill(
            Hole { ty, site, calls: self.tables.under(self.machine, site, whole.calls), ..whole },
            around,
        )
    }

    /// Finds two calls that give different results, and an observation that tells them apart and is
    /// well typed here.
    fn next_observation(
        &mut self,
        hole: &mut Hole<'_>,
        around: &Surroundings,
    ) -> Attempt<Option<([CallId; 2], Observation)>> {
        // The visible part of an input must be the same term in both runs, so a call that only one
        // run makes is not tested until its hidden label is entered.
        let is_hidden = self.machine.is_hidden(hole.site);
        let mut earlier = FxHashMap::<(SiteId, Side), Vec<CallId>>::default();
        hole.is_settled = true;
        for &id in hole.calls {
            self.machine.fuel.spend(1)?;
            let (call, result) =
                (self.machine.unknowns.calls[id], self.model.result(self.machine, id)?);
            let opposite = result.pick([Side::Right, Side::Left]);
            for &other in earlier.get(&(call.site, opposite)).into_iter().flatten() {
                hole.is_settled = false;
                if call.row.run.is_some() && !is_hidden {
                    break;
                }
                let mut observations =
                    self.model.observations(self.machine, [other, id])?.into_iter();
                let fits = |observation: &Observation| {
                    observation.argument < around.params.len()
                        && (self.may_run(observation, hole.ty)
                            || self.may_relay(observation, around))
                };
                if let Some(observation) = observations.find(fits) {
                    return Ok(Some(([other, id], observation)));
                }
            }
            earlier.entry((call.site, result)).or_default().push(id);
        }
        Ok(None)
    }

    /// Whether a term of type `ty` may, at this point, open each label that `observation` opens.
    fn may_run(&self, observation: &Observation, ty: TypeId) -> bool {
        observation.trace.steps.iter().all(|step| match (*step, self.machine.setting.opening) {
            (Step::Open(Some(level)), Opening::Visible) => {
                self.machine.sets.contains(self.visible, level)
            }
            (Step::Open(Some(level)), Opening::Protected) => self.is_protected(ty, level),
            _ => true,
        })
    }

    /// Whether `ty` is protected at `level`: by the calculus's own rule if it has one, and else as
    /// in DCC.
    fn is_protected(&self, ty: TypeId, level: Level) -> bool {
        if self.module.dialect().flow == FlowRule::Protected {
            return self.flows.sets.contains(self.flows.protected(ty), level);
        }
        let (mut later, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = later.pop() {
            match (self.module.types.view(ty), sense::wrapped(&self.module, ty)) {
                _ if !seen.insert(ty) => {}
                (Type::Unit, _) => {}
                (Type::Pair(first, second), _) => later.extend([first, second]),
                (Type::Fun(_, result), _) => later.push(result),
                (_, Some((Some(label), content))) => {
                    later.extend((!self.module.levels.is_below(level, label)).then_some(content))
                }
                _ => return false,
            }
        }
        true
    }

    /// Builds a node of the decision tree. It runs `observation`, which tells the calls of `pair`
    /// apart, and has a copy of `subtree` for each outcome.
    fn decide(
        &mut self,
        hole: Hole<'_>,
        pair: [CallId; 2],
        observation: &Observation,
        around: &mut Surroundings,
    ) -> Attempt<TermId> {
        let tags = observation.trace.tags.last().ok_or(Failure::Inexpressible)?;
        let fingerprints = pair.map(|call| self.argument(call, observation.argument));
        let mut exits = Vec::new();
        for &call in hole.calls {
            let fingerprint = self.argument(call, observation.argument);
            exits.push(match fingerprints.iter().position(|&known| known == fingerprint) {
                Some(which) => Some(Exit::Tag(self.model.side(self.machine, tags[which])?)),
                None => self.exit(fingerprint, &observation.trace.steps)?,
            });
        }
        let (sum, frames) = if self.may_run(observation, hole.ty) {
            let argument = self.add(Term::Var(around.params[observation.argument]));
            let reached = self.follow(argument, &observation.trace.steps, Run::Left)?;
            (reached.part, reached.frames)
        } else {
            // A hoisted observation gives one boolean, which is false if the argument leaves the
            // path.
            let astray = exits.iter_mut().flatten().filter(|exit| matches!(exit, Exit::Astray(_)));
            astray.for_each(|exit| *exit = Exit::Tag(Side::Right));
            (self.relay(observation, around)?, Vec::new())
        };
        // A call whose outcome is not known must get its result in every branch.
        let mut branch = |builder: &mut Self, exit: Exit| {
            builder.machine.fuel.spend(exits.len() as u64)?;
            let calls =
                hole.calls.iter().zip(&exits).filter(|(_, its)| its.is_none_or(|its| its == exit));
            let calls: Vec<_> = calls.map(|(&call, _)| call).collect();
            builder.fill(Hole { calls: &calls, ..hole }, around)
        };
        let results = [branch(self, Exit::Tag(Side::Left))?, branch(self, Exit::Tag(Side::Right))?];
        let body = self.branch(sum, results)?;
        self.close(frames, body, Goal::Fits(hole.ty), |builder, index, _| {
            branch(builder, Exit::Astray(index))
        })
    }

    /// Returns the normal form of the argument of `call` at `index`, counted from the first.
    fn argument(&self, call: CallId, index: usize) -> FingerprintId {
        let (mut list, mut fingerprints) =
            (self.machine.unknowns.calls[call].row.arguments, Vec::new());
        while let Fingerprint::Pair([earlier, last]) = self.machine.fingerprint_at(list) {
            fingerprints.push(last);
            list = earlier;
        }
        fingerprints[fingerprints.len() - 1 - index]
    }

    /// Follows `steps` into the normal form of an argument. Returns `None` if that does not
    /// determine the outcome, as when a step applies a function.
    fn exit(&mut self, mut fingerprint: FingerprintId, steps: &[Step]) -> Attempt<Option<Exit>> {
        self.machine.fuel.spend(steps.len() as u64)?;
        for (index, &step) in steps.iter().enumerate() {
            fingerprint = match (step, self.machine.fingerprint_at(fingerprint)) {
                (Step::Open(_), _) => fingerprint,
                (Step::Project(side), Fingerprint::Pair(halves)) => side.pick(halves),
                (Step::Enter(side), Fingerprint::Sum(tag, summands)) => {
                    if self.model.side(self.machine, tag)? != side {
                        return Ok(Some(Exit::Astray(index)));
                    }
                    side.pick(summands)
                }
                _ => return Ok(None),
            };
        }
        let Fingerprint::Sum(tag, _) = self.machine.fingerprint_at(fingerprint) else {
            return Ok(None);
        };
        Ok(Some(Exit::Tag(self.model.side(self.machine, tag)?)))
    }
}
