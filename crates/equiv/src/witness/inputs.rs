//! Writes an unknown as a term: a decision tree that agrees with the model on each relevant call.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{FlowRule, Level, Side, Term, TermId, Type, TypeId, descend};

use super::forms::Goal;
use super::hoisting::Scope;
use super::{Attempt, Builder, Failure};
use crate::circuit::CallId;
use crate::machine::{Edge, NormalForm, NormalFormId, PositionId, Root, Step};
use crate::search::Observation;
use crate::semantics;
use crate::setting::{OpeningRule, Run};

/// A part of the decision tree that is still to be built.
#[derive(Clone, Copy)]
struct Subtree<'c> {
    ty: TypeId,
    position: PositionId,
    /// The calls at or under the position that reach this branch of the tree.
    calls: &'c [CallId],
    /// Whether the calls at each position are known to agree, so that no more tests are needed.
    calls_agree: bool,
}

/// What an observation finds in the argument of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// The observation reaches the end of its path, and finds this tag.
    Tag(Side),
    /// The argument has the other summand at the step with this index, and so leaves the path.
    OffPath(usize),
}

impl Builder<'_, '_> {
    /// Builds a term of type `ty` that behaves as the unknown `root` does in the run `run`.
    pub(super) fn input(&mut self, root: Root, ty: TypeId, run: Run) -> Attempt<TermId> {
        let Some(&position) = self.machine.unknowns.roots.get(&root) else {
            return self.inhabitant(ty);
        };
        let is_ours =
            |&call: &CallId| self.machine.unknowns.calls[call].row.run.is_none_or(|own| own == run);
        let calls: Vec<_> = self
            .tables
            .under(self.machine, position, &self.tables.calls)
            .iter()
            .copied()
            .filter(is_ours)
            .collect();
        self.build_tree(
            Subtree { ty, position, calls: &calls, calls_agree: false },
            &mut Scope::default(),
        )
    }

    /// Builds `subtree` in `scope`: a test of an argument if its calls disagree,
    /// and else a constructor.
    fn build_tree(&mut self, mut subtree: Subtree<'_>, scope: &mut Scope) -> Attempt<TermId> {
        self.machine.fuel.spend(2)?;
        let takes_argument = matches!(
            self.module.types.view(subtree.ty),
            Type::Fun(from, _) if !self.program.is_irrelevant(from)
        );
        descend(|| {
            if subtree.calls.is_empty() {
                return self.inhabitant(subtree.ty);
            }
            if !(subtree.calls_agree || takes_argument || scope.params.is_empty())
                && let Some((calls, observation)) = self.next_observation(&mut subtree, scope)?
            {
                return self.build_test(subtree, calls, &observation, scope);
            }
            self.construct(subtree, scope)
        })
    }

    /// Builds the outermost constructor of `subtree`, and then its parts.
    fn construct(&mut self, subtree: Subtree<'_>, scope: &mut Scope) -> Attempt<TermId> {
        let term = match self.module.types.view(subtree.ty) {
            Type::Pair(first, second) => Term::Pair(
                self.build_part(subtree, Edge::Half(Side::Left), first, scope)?,
                self.build_part(subtree, Edge::Half(Side::Right), second, scope)?,
            ),
            _ if let Some([left, right]) = self.summands(subtree.ty) => {
                let first = subtree.calls[0];
                let is_tag = self.machine.unknowns.calls[first].position == subtree.position;
                let side =
                    if is_tag { self.model.result(self.machine, first)? } else { Side::Left };
                let summand = side.pick([left, right]);
                let content = self.build_part(subtree, Edge::Summand(side), summand, scope)?;
                return self.inject(side, subtree.ty, content);
            }
            Type::Fun(from, result) if !self.program.is_irrelevant(from) => {
                let hint = ["x", "x'", "x''"][scope.params.len() % 3];
                let param = self.fresh(hint, from);
                scope.params.push(param);
                let body = self.build_part(subtree, Edge::Result, result, scope)?;
                scope.params.pop();
                Term::Lam(param, body)
            }
            _ if self.machine.setting.opening == OpeningRule::Protected
                && let Some((Some(level), _)) = semantics::wrapped(&self.module, subtree.ty) =>
            {
                scope.enter_label(level);
                let body = self.build_content(subtree, scope)?;
                let (binds, goal) = (scope.leave_label(), Goal::Fits(subtree.ty));
                return self.close(binds, body, goal, |_, _, _| Err(Failure::Inexpressible));
            }
            _ => return self.build_content(subtree, scope),
        };
        Ok(self.add(term))
    }

    fn build_content(&mut self, subtree: Subtree<'_>, scope: &mut Scope) -> Attempt<TermId> {
        self.under_label(subtree.ty, |it, ty| it.build_tree(Subtree { ty, ..subtree }, scope))
    }

    fn build_part(
        &mut self,
        whole: Subtree<'_>,
        edge: Edge,
        ty: TypeId,
        scope: &mut Scope,
    ) -> Attempt<TermId> {
        let Some(&position) = self.machine.unknowns.parts.get(&(whole.position, edge)) else {
            return self.inhabitant(ty);
        };
        self.build_tree(
            Subtree {
                ty,
                position,
                calls: self.tables.under(self.machine, position, whole.calls),
                ..whole
            },
            scope,
        )
    }

    /// Finds two calls that give different results, and an observation that tells them apart and is
    /// well typed here.
    fn next_observation(
        &mut self,
        subtree: &mut Subtree<'_>,
        scope: &Scope,
    ) -> Attempt<Option<([CallId; 2], Observation)>> {
        // The visible part of an input must be the same term in both runs, so a call that only one
        // run makes is not tested until its hidden label is entered.
        let is_hidden = self.machine.is_hidden(subtree.position);
        let mut earlier = FxHashMap::<(PositionId, Side), Vec<CallId>>::default();
        subtree.calls_agree = true;
        for &id in subtree.calls {
            self.machine.fuel.spend(1)?;
            let (call, result) =
                (self.machine.unknowns.calls[id], self.model.result(self.machine, id)?);
            let opposite = result.pick([Side::Right, Side::Left]);
            for &other in earlier.get(&(call.position, opposite)).into_iter().flatten() {
                subtree.calls_agree = false;
                if call.row.run.is_some() && !is_hidden {
                    break;
                }
                let mut observations =
                    self.model.observations(self.machine, [other, id])?.into_iter();
                let fits = |observation: &Observation| {
                    observation.argument < scope.params.len()
                        && (self.may_run(observation, subtree.ty)
                            || self.may_hoist(observation, scope))
                };
                if let Some(observation) = observations.find(fits) {
                    return Ok(Some(([other, id], observation)));
                }
            }
            earlier.entry((call.position, result)).or_default().push(id);
        }
        Ok(None)
    }

    /// Whether a term of type `ty` may, at this point, open each label that `observation` opens.
    fn may_run(&self, observation: &Observation, ty: TypeId) -> bool {
        observation.trace.steps.iter().all(|step| match (*step, self.machine.setting.opening) {
            (Step::Open(Some(level)), OpeningRule::Visible) => {
                self.machine.sets.contains(self.visible, level)
            }
            (Step::Open(Some(level)), OpeningRule::Protected) => self.is_protected(ty, level),
            _ => true,
        })
    }

    /// Whether `ty` is protected at `level`: by the calculus's own rule if it has one, and else as
    /// in DCC.
    fn is_protected(&self, ty: TypeId, level: Level) -> bool {
        if self.module.dialect().flow == FlowRule::Protected {
            return self.flows.sets.contains(self.flows.protected(ty), level);
        }
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match (self.module.types.view(ty), semantics::wrapped(&self.module, ty)) {
                _ if !seen.insert(ty) => {}
                (Type::Unit, _) => {}
                (Type::Pair(first, second), _) => pending.extend([first, second]),
                (Type::Fun(_, result), _) => pending.push(result),
                (_, Some((Some(label), content))) => {
                    pending.extend((!self.module.levels.is_below(level, label)).then_some(content))
                }
                _ => return false,
            }
        }
        true
    }

    /// Builds a node of the decision tree. It runs `observation`, which tells the calls of `pair`
    /// apart, and has a copy of `subtree` for each outcome.
    fn build_test(
        &mut self,
        subtree: Subtree<'_>,
        pair: [CallId; 2],
        observation: &Observation,
        scope: &mut Scope,
    ) -> Attempt<TermId> {
        let tags = observation.trace.tags.last().ok_or(Failure::Inexpressible)?;
        let normal_forms = pair.map(|call| self.argument(call, observation.argument));
        let mut outcomes = Vec::new();
        for &call in subtree.calls {
            let normal_form = self.argument(call, observation.argument);
            outcomes.push(match normal_forms.iter().position(|&known| known == normal_form) {
                Some(which) => Some(Outcome::Tag(self.model.side(self.machine, tags[which])?)),
                None => self.outcome(normal_form, &observation.trace.steps)?,
            });
        }
        let (sum, frames) = if self.may_run(observation, subtree.ty) {
            let argument = self.add(Term::Var(scope.params[observation.argument]));
            let focus = self.follow(argument, &observation.trace.steps, Run::Left)?;
            (focus.part, focus.frames)
        } else {
            // A hoisted observation gives one boolean, which is false if the argument leaves the
            // path.
            let off_path = outcomes
                .iter_mut()
                .flatten()
                .filter(|outcome| matches!(outcome, Outcome::OffPath(_)));
            off_path.for_each(|outcome| *outcome = Outcome::Tag(Side::Right));
            (self.hoist(observation, scope)?, Vec::new())
        };
        // A call whose outcome is not known must get its result in every branch.
        let mut branch = |builder: &mut Self, outcome: Outcome| {
            builder.machine.fuel.spend(outcomes.len() as u64)?;
            let calls = subtree
                .calls
                .iter()
                .zip(&outcomes)
                .filter(|(_, its)| its.is_none_or(|its| its == outcome));
            let calls: Vec<_> = calls.map(|(&call, _)| call).collect();
            builder.build_tree(Subtree { calls: &calls, ..subtree }, scope)
        };
        let results =
            [branch(self, Outcome::Tag(Side::Left))?, branch(self, Outcome::Tag(Side::Right))?];
        let body = self.branch(sum, results)?;
        self.close(frames, body, Goal::Fits(subtree.ty), |builder, index, _| {
            branch(builder, Outcome::OffPath(index))
        })
    }

    /// Returns the normal form of the argument of `call` at `index`, counted from the first.
    fn argument(&self, call: CallId, index: usize) -> NormalFormId {
        let (mut list, mut normal_forms) =
            (self.machine.unknowns.calls[call].row.arguments, Vec::new());
        while let NormalForm::Pair([earlier, last]) = self.machine.normal_form_at(list) {
            normal_forms.push(last);
            list = earlier;
        }
        normal_forms[normal_forms.len() - 1 - index]
    }

    /// Follows `steps` into the normal form of an argument. Returns `None` if that does not
    /// determine the outcome, as when a step applies a function.
    fn outcome(
        &mut self,
        mut normal_form: NormalFormId,
        steps: &[Step],
    ) -> Attempt<Option<Outcome>> {
        self.machine.fuel.spend(steps.len() as u64)?;
        for (index, &step) in steps.iter().enumerate() {
            normal_form = match (step, self.machine.normal_form_at(normal_form)) {
                (Step::Open(_), _) => normal_form,
                (Step::Project(side), NormalForm::Pair(halves)) => side.pick(halves),
                (Step::Enter(side), NormalForm::Sum(tag, summands)) => {
                    if self.model.side(self.machine, tag)? != side {
                        return Ok(Some(Outcome::OffPath(index)));
                    }
                    side.pick(summands)
                }
                _ => return Ok(None),
            };
        }
        let NormalForm::Sum(tag, _) = self.machine.normal_form_at(normal_form) else {
            return Ok(None);
        };
        Ok(Some(Outcome::Tag(self.model.side(self.machine, tag)?)))
    }
}
