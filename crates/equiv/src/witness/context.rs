//! Contexts: the eliminations that lead from a term to one of its tags.

use sealc_ir::{Arm, Connective, Level, Notation, Op, Role, Side, Term, TermId, Type, TypeId, Var};

use super::{Attempt, Builder, Failure};
use crate::machine::{Root, Step};
use crate::setting::{ProgramId, Run};
use crate::subject::opens_by_protection;

/// A binder that a way into a term has passed, and that still lacks its body.
pub(super) enum Frame {
    Bind(Op, Var, TermId),
    /// A `case` whose branch on this side goes on, at the step with this index.
    Case(Side, Var, TermId, usize),
}

impl Builder<'_, '_> {
    /// The boolean that shows the difference in `term`. Its arguments are those of the run `run`.
    pub(super) fn observe(&mut self, term: TermId, run: Run) -> Attempt<TermId> {
        let steps = self.trace.steps.clone();
        // Where only a protected result allows a context to open a label, it has the observer's.
        let protects = opens_by_protection(self.module.dialect());
        let labels = if protects { self.machine.setting.observer } else { &[] };
        self.read_tag(term, &steps, run, labels)
    }

    /// Whether `steps` lead into `term` to a left injection, as a boolean under `labels`.
    pub(super) fn read_tag(
        &mut self,
        term: TermId,
        steps: &[Step],
        run: Run,
        labels: &[Level],
    ) -> Attempt<TermId> {
        let (sum, frames) = self.follow(term, steps, run)?;
        let tag = if self.module[sum].ty == TypeId::BOOL {
            sum
        } else {
            let answers = [true, false].map(|value| self.boolean(value));
            self.branch(sum, answers)?
        };
        let result = self.protect(tag, labels)?;
        self.close(frames, result, |builder, _| {
            let never = builder.boolean(false);
            builder.protect(never, labels)
        })
    }

    /// `term` under each of `labels`, the first outermost.
    fn protect(&mut self, term: TermId, labels: &[Level]) -> Attempt<TermId> {
        labels.iter().try_rfold(term, |term, &level| {
            self.machine.fuel.spend(1)?;
            let (former, _) = self.form(Role::Type)?;
            let (constructor, _) = self.form(Role::Constructor(former))?;
            Ok(self.add(Term::Unary(constructor, level, term)))
        })
    }

    /// The part of `term` that `steps` lead to, and the binders that it lies under.
    pub(super) fn follow(
        &mut self,
        mut term: TermId,
        steps: &[Step],
        run: Run,
    ) -> Attempt<(TermId, Vec<Frame>)> {
        let mut frames = Vec::new();
        for (index, &step) in steps.iter().enumerate() {
            self.machine.fuel.spend(2)?;
            let next = match (step, self.module.types.view(self.module[term].ty)) {
                (Step::Project(side), _) => Term::Project(side, term),
                (Step::Enter(side), Type::Sum(left, right)) => {
                    let var = self.fresh("y", side.pick([left, right]));
                    frames.push(Frame::Case(side, var, term, index));
                    Term::Var(var)
                }
                (Step::Apply(root), Type::Fun(from, _)) => {
                    Term::App(term, self.input(root, from, run)?)
                }
                (Step::Open(_), Type::Fun(from, _)) => Term::App(term, self.sample(from)?),
                (Step::Open(_), Type::Labelled(former, level, content)) => {
                    match self.form(Role::Eliminator(former))? {
                        (bind, Notation::Binding(_)) => {
                            let var = self.fresh("v", content);
                            frames.push(Frame::Bind(bind, var, term));
                            Term::Var(var)
                        }
                        (open, _) => Term::Unary(open, level, term),
                    }
                }
                _ => return Err(Failure::Inexpressible),
            };
            term = self.add(next);
        }
        Ok((term, frames))
    }

    /// `body` under `frames`. Where a step meets the other summand, `astray` gives the result.
    pub(super) fn close(
        &mut self,
        frames: Vec<Frame>,
        body: TermId,
        mut astray: impl FnMut(&mut Self, usize) -> Attempt<TermId>,
    ) -> Attempt<TermId> {
        frames.into_iter().try_rfold(body, |body, frame| {
            let term = match frame {
                Frame::Bind(bind, var, source) => Term::Binding(bind, var, source, body),
                Frame::Case(side, var, sum, index) => {
                    let other = astray(self, index)?;
                    let mut arms = self.blind_arms(sum, [other, other])?;
                    arms[side.pick([0, 1])] = Arm { var, body };
                    Term::Case(sum, arms)
                }
            };
            Ok(self.add(term))
        })
    }

    /// The first of `results` if `sum` is a left injection, and else the second.
    pub(super) fn branch(&mut self, sum: TermId, results: [TermId; 2]) -> Attempt<TermId> {
        let is = |side| {
            let result: TermId = Side::pick(side, results);
            matches!(self.module[result].term, Term::Inject(it, TypeId::BOOL, _) if it == side)
        };
        if self.module[sum].ty == TypeId::BOOL && is(Side::Left) && is(Side::Right) {
            return Ok(sum);
        }
        let arms = self.blind_arms(sum, results)?;
        Ok(self.add(Term::Case(sum, arms)))
    }

    /// Branches for `sum` that ignore what it holds.
    fn blind_arms(&mut self, sum: TermId, bodies: [TermId; 2]) -> Attempt<[Arm; 2]> {
        let summands = Connective::Sum.split(self.module.types.view(self.module[sum].ty));
        let summands = summands.ok_or(Failure::Inexpressible)?;
        Ok([0, 1].map(|side| Arm { var: self.fresh("_", summands[side]), body: bodies[side] }))
    }

    /// The value of the assumption `var` in the run `run`.
    pub(super) fn assumed(&mut self, var: Var, run: Run) -> Attempt<TermId> {
        self.input(Root::Declared(ProgramId::First, var), self.module[var].ty, run)
    }
}
