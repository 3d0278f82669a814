//! From the table of an unknown to a term: a decision tree over the calls that matter.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use sealc_ir::{Side, Term, TermId, Type, TypeId, descend};

use super::scope::Scope;
use super::{Attempt, Builder, Setback};
use crate::machine::{CallId, Edge, Machine, Print, PrintId, Root, Sight, SiteId, Step};
use crate::search::{Model, Probe};

/// The calls that matter, in an order in which those under any one site are adjacent.
pub(super) struct Tables {
    calls: Vec<CallId>,
    /// For each site, its place in a preorder walk and the number of sites from it down.
    places: Vec<(usize, usize)>,
}

impl Tables {
    pub fn new(machine: &Machine<'_>, model: &Model) -> Tables {
        let sites = &machine.unknowns.sites;
        let mut places = vec![(0, 1); sites.len()];
        for (id, site) in sites.iter().rev() {
            if let Some(parent) = site.parent {
                places[parent.index()].1 += places[id.index()].1;
            }
        }
        // The next free place under each site, and among the roots.
        let (mut free, mut free_root) = (vec![0; sites.len()], 0);
        for (id, site) in sites.iter() {
            let next = site.parent.map_or(&mut free_root, |parent| &mut free[parent.index()]);
            let (place, count) = (*next, places[id.index()].1);
            *next += count;
            (places[id.index()].0, free[id.index()]) = (place, place + 1);
        }
        let mut calls = model.calls.clone();
        calls.sort_by_key(|&call| (places[machine.unknowns.calls[call].site.index()].0, call));
        Tables { calls, places }
    }
}

/// A part of an unknown that is to be written.
#[derive(Clone, Copy)]
struct Hole<'c> {
    ty: TypeId,
    site: SiteId,
    /// The calls at and under the site that reach this branch of the tree.
    calls: &'c [CallId],
    /// Whether it is known that no two of them at one site give different results.
    is_settled: bool,
}

/// Where a probe takes the arguments of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// To the end, where it finds this tag.
    Tag(Side),
    /// To the other summand, at the step with this index.
    Astray(usize),
}

impl Builder<'_, '_> {
    /// A term of type `ty` that behaves as the unknown `root` does in the run `run`.
    pub(super) fn input(&mut self, root: Root, ty: TypeId, run: Side) -> Attempt<TermId> {
        let Some(&site) = self.machine.unknowns.roots.get(&root) else { return self.sample(ty) };
        let is_ours =
            |&call: &CallId| self.machine.unknowns.calls[call].row.run.is_none_or(|own| own == run);
        let calls: Vec<_> =
            self.under(site, &self.tables.calls).iter().copied().filter(is_ours).collect();
        self.fill(Hole { ty, site, calls: &calls, is_settled: false }, &mut Scope::default())
    }

    fn under<'c>(&self, site: SiteId, calls: &'c [CallId]) -> &'c [CallId] {
        let place =
            |site: SiteId| self.tables.places.get(site.index()).copied().unwrap_or_default();
        let (start, count) = place(site);
        let [from, to] = [start, start + count].map(|bound| {
            calls.partition_point(|&call| place(self.machine.unknowns.calls[call].site).0 < bound)
        });
        &calls[from..to]
    }

    /// Writes `hole`, which lies in `scope`.
    fn fill(&mut self, mut hole: Hole<'_>, scope: &mut Scope) -> Attempt<TermId> {
        self.machine.fuel.spend(2)?;
        let takes_argument = matches!(
            self.module.types.view(hole.ty), Type::Fun(from, _) if !self.subject.is_silent(from)
        );
        descend(|| {
            if hole.calls.is_empty() {
                return self.sample(hole.ty);
            }
            if !(hole.is_settled || takes_argument || scope.params.is_empty())
                && let Some((calls, probe)) = self.next_probe(&mut hole, scope)?
            {
                return self.decide(hole, calls, &probe, scope);
            }
            self.construct(hole, scope)
        })
    }

    fn construct(&mut self, hole: Hole<'_>, scope: &mut Scope) -> Attempt<TermId> {
        let term = match self.module.types.view(hole.ty) {
            Type::Pair(first, second) => Term::Pair(
                self.fill_part(hole, Edge::Half(Side::Left), first, scope)?,
                self.fill_part(hole, Edge::Half(Side::Right), second, scope)?,
            ),
            Type::Sum(left, right) => {
                let first = hole.calls[0];
                let is_tag = self.machine.unknowns.calls[first].site == hole.site;
                let side =
                    if is_tag { self.model.result(self.machine, first)? } else { Side::Left };
                let summand = side.pick([left, right]);
                let content = self.fill_part(hole, Edge::Summand(side), summand, scope)?;
                Term::Inject(side, hole.ty, content)
            }
            Type::Fun(from, result) if !self.subject.is_silent(from) => {
                let hint = ["x", "x'", "x''"][scope.params.len() % 3];
                let param = self.fresh(hint, from);
                scope.params.push(param);
                let body = self.fill_part(hole, Edge::Result, result, scope)?;
                scope.params.pop();
                Term::Lam(param, body)
            }
            Type::Labelled(_, level, _) if self.machine.world.sight == Sight::Protection => {
                scope.enter_label(level);
                let body = self.fill_content(hole, scope)?;
                return self.close(scope.leave_label(), body, |_, _| Err(Setback::Inexpressible));
            }
            _ => return self.fill_content(hole, scope),
        };
        Ok(self.add(term))
    }

    fn fill_content(&mut self, hole: Hole<'_>, scope: &mut Scope) -> Attempt<TermId> {
        self.enclose(hole.ty, |it, ty| it.fill(Hole { ty, ..hole }, scope))
    }

    fn fill_part(
        &mut self,
        whole: Hole<'_>,
        edge: Edge,
        ty: TypeId,
        scope: &mut Scope,
    ) -> Attempt<TermId> {
        let Some(&site) = self.machine.unknowns.parts.get(&(whole.site, edge)) else {
            return self.sample(ty);
        };
        self.fill(Hole { ty, site, calls: self.under(site, whole.calls), ..whole }, scope)
    }

    /// Two calls that give different results, and a probe for them that is well typed here.
    #[inline(never)]
    fn next_probe(
        &mut self,
        hole: &mut Hole<'_>,
        scope: &Scope,
    ) -> Attempt<Option<([CallId; 2], Probe)>> {
        // What the observer sees must be written alike in both runs, so a call of one run waits.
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
                let mut probes = self.model.probes(self.machine, [other, id])?.into_iter();
                let fits = |probe: &Probe| {
                    probe.argument < scope.params.len()
                        && (self.may_run(probe, hole.ty) || self.may_relay(probe, scope))
                };
                if let Some(probe) = probes.find(fits) {
                    return Ok(Some(([other, id], probe)));
                }
            }
            earlier.entry((call.site, result)).or_default().push(id);
        }
        Ok(None)
    }

    /// Whether a term of type `ty` may open, here, each label that `probe` does.
    fn may_run(&self, probe: &Probe, ty: TypeId) -> bool {
        probe.trace.steps.iter().all(|step| match (*step, self.machine.world.sight) {
            (Step::Open(Some(level)), Sight::Observer) => {
                self.machine.sets.contains(self.visible, level)
            }
            (Step::Open(Some(level)), Sight::Protection) => {
                self.flows.sets.contains(self.flows.protected(ty), level)
            }
            _ => true,
        })
    }

    /// Runs `probe`, which parts the two calls of `pair`, and writes `hole` for each outcome.
    #[inline(never)]
    fn decide(
        &mut self,
        hole: Hole<'_>,
        pair: [CallId; 2],
        probe: &Probe,
        scope: &mut Scope,
    ) -> Attempt<TermId> {
        let tags = probe.trace.tags.last().ok_or(Setback::Inexpressible)?;
        let prints = pair.map(|call| self.argument(call, probe.argument));
        let mut exits = Vec::new();
        for &call in hole.calls {
            let print = self.argument(call, probe.argument);
            exits.push(match prints.iter().position(|&known| known == print) {
                Some(which) => Some(Exit::Tag(self.model.side(self.machine, tags[which])?)),
                None => self.exit(print, &probe.trace.steps)?,
            });
        }
        let (sum, frames) = if self.may_run(probe, hole.ty) {
            let argument = self.add(Term::Var(scope.params[probe.argument]));
            self.follow(argument, &probe.trace.steps, Side::Left)?
        } else {
            // A relayed answer is one boolean, which is false for an argument that goes astray.
            let astray = exits.iter_mut().flatten().filter(|exit| matches!(exit, Exit::Astray(_)));
            astray.for_each(|exit| *exit = Exit::Tag(Side::Right));
            (self.relay(probe, scope)?, Vec::new())
        };
        // A call whose way is not known must get its result in every branch.
        let mut branch = |builder: &mut Self, exit: Exit| {
            builder.machine.fuel.spend(exits.len() as u64)?;
            let calls =
                hole.calls.iter().zip(&exits).filter(|(_, its)| its.is_none_or(|its| its == exit));
            let calls: Vec<_> = calls.map(|(&call, _)| call).collect();
            builder.fill(Hole { calls: &calls, ..hole }, scope)
        };
        let results = [branch(self, Exit::Tag(Side::Left))?, branch(self, Exit::Tag(Side::Right))?];
        let body = self.branch(sum, results)?;
        self.close(frames, body, |builder, index| branch(builder, Exit::Astray(index)))
    }

    /// The fingerprint of an argument of `call`, counted from the first.
    fn argument(&self, call: CallId, index: usize) -> PrintId {
        let (mut key, mut prints) = (self.machine.unknowns.calls[call].row.key, Vec::new());
        while let Print::Pair([earlier, last]) = self.machine.print(key) {
            prints.push(last);
            key = earlier;
        }
        prints[prints.len() - 1 - index]
    }

    /// Where `steps` take an argument, if its fingerprint tells.
    fn exit(&mut self, mut print: PrintId, steps: &[Step]) -> Attempt<Option<Exit>> {
        self.machine.fuel.spend(steps.len() as u64)?;
        for (index, &step) in steps.iter().enumerate() {
            print = match (step, self.machine.print(print)) {
                (Step::Open(_), _) => print,
                (Step::Project(side), Print::Pair(halves)) => side.pick(halves),
                (Step::Enter(side), Print::Sum(tag, summands)) => {
                    if self.model.side(self.machine, tag)? != side {
                        return Ok(Some(Exit::Astray(index)));
                    }
                    side.pick(summands)
                }
                _ => return Ok(None),
            };
        }
        let Print::Sum(tag, _) = self.machine.print(print) else { return Ok(None) };
        Ok(Some(Exit::Tag(self.model.side(self.machine, tag)?)))
    }
}
