//! Builds the distinguishing context: the eliminations that lead from a term to one of its tags.

use sealc_ir::{
    Arm, FlowRule, Level, Notation, Pieces, Side, Term, TermId, Type, TypeId, Var, descend, open,
    rule_set,
};

use super::builder::OpeningStyle;
use super::forms::Goal;
use super::results::{Elimination, Path};
use super::{Attempt, Builder, Failure};
use crate::calculus::{has_qualifiers, opens_by_protection};
use crate::machine::{Root, Step};
use crate::semantics::{self, Eliminator};
use crate::setting::{ProgramId, Run};

/// A binder that a path into a term has gone under, and that still lacks its body.
#[derive(Clone)]
pub(super) enum Frame {
    /// A `bind`, with its variable and its source.
    Bind(Var, TermId),
    /// A `case`: the branch that the path takes, its variable, the scrutinee,
    /// and the index of the step.
    Case(Side, Var, TermId, usize),
}

/// A part of a term, and the path that reached it.
pub(super) struct Focus {
    pub part: TermId,
    /// The binders that the part lies under.
    pub frames: Vec<Frame>,
    path: Path,
}

impl Builder<'_, '_> {
    /// Builds the boolean that shows the difference in `term`, using the arguments of the run
    /// `run`. Also returns the path to the tag that the boolean tests.
    pub(super) fn observe(&mut self, term: TermId, run: Run) -> Attempt<(TermId, Path)> {
        let steps = self.trace.steps.clone();
        // If a label may be opened only into a protected type,
        // the result gets the observer's labels.
        let dialect = self.module.dialect();
        let protects = opens_by_protection(dialect)
            || dialect.flow == FlowRule::Protected
            || !rule_set(&self.module).openings.is_empty();
        let witness_observer = self.machine.setting.witness_observer();
        // Opening a label with nonstandard forms takes many steps, if it is possible at all. Labels
        // at the end of the path can stay closed if the result is readable as it is.
        let opens = steps.iter().rev().take_while(|step| matches!(step, Step::Open(_))).count();
        let leading_steps = &steps[..steps.len() - opens];
        let is_frozen = |(op, _)| rule_set(&self.module).of(op).is_frozen;
        if semantics::has_nonstandard_forms(&self.module)
            && !dialect.forms().any(is_frozen)
            && leading_steps.iter().all(|step| matches!(step, Step::Apply(_) | Step::Project(_)))
        {
            let Focus { part: result, mut path, .. } = self.follow(term, leading_steps, run)?;
            let ty = self.module[result].ty;
            if semantics::eliminator(&self.module, ty).is_none() && self.is_readable(ty) {
                path.eliminations.extend([Elimination::Open].repeat(opens));
                return Ok((result, path));
            }
        }
        let sum = self.follow(term, &steps, run)?;
        let path = sum.path.clone();
        let labels =
            if protects && self.style == OpeningStyle::Stated { witness_observer } else { &[] };
        let result = self.read_tag(sum, labels)?;
        // Qualifiers accumulate along the path. For a leak, the model shows that the observer sees
        // each of them.
        if self.machine.setting.inputs.are_per_run() && has_qualifiers(dialect) {
            return Ok((result, path));
        }
        Ok((self.relabel(result, Goal::Readable)?, path))
    }

    /// Whether `ty` is `bool` under labels that the witness's observer sees, so that a term of it
    /// needs no context.
    pub(super) fn is_readable(&self, mut ty: TypeId) -> bool {
        let witness_observer = self.machine.setting.witness_observer();
        while let Some((level, content)) = semantics::wrapped(&self.module, ty)
            && level.is_none_or(|level| self.module.levels.is_visible(level, witness_observer))
        {
            ty = content;
        }
        ty == TypeId::BOOL
    }

    /// Builds a boolean under `labels` that says whether the sum in `focus` is a left injection.
    pub(super) fn read_tag(&mut self, focus: Focus, labels: &[Level]) -> Attempt<TermId> {
        let Focus { part: sum, frames, .. } = focus;
        let tag = if self.unqualified(sum) == TypeId::BOOL {
            sum
        } else {
            let answers = [true, false].map(|value| self.boolean(value));
            self.branch(sum, answers)?
        };
        // A type such as `Lift t` may be opened only into another `Lift`, so try that wrapper too.
        let mut sources = frames.iter().filter_map(|it| {
            if let Frame::Bind(_, source) = it { Some(self.module[*source].ty) } else { None }
        });
        let is_phrase = |&ty: &TypeId| matches!(self.module.types.view(ty), Type::Binder(..));
        let like = sources.find(is_phrase);
        let mut attempt = |like: Option<TypeId>| {
            let add_labels = |builder: &mut Self, tag| {
                let tag = like.map_or(Ok(tag), |like| {
                    semantics::wrap_like(&mut builder.module, like, tag)
                        .ok_or(Failure::Inexpressible)
                })?;
                builder.protect(tag, labels)
            };
            let result = add_labels(self, tag)?;
            let goal =
                if labels.is_empty() { Goal::Readable } else { Goal::Fits(self.module[result].ty) };
            self.close(frames.clone(), result, goal, |builder, _, ty| builder.labelled_false(ty))
        };
        attempt(None).or_else(|failure| like.map_or(Err(failure), |like| attempt(Some(like))))
    }

    /// Builds `false` at the type `ty`, which is `bool` under labels.
    fn labelled_false(&mut self, ty: TypeId) -> Attempt<TermId> {
        match semantics::wrapped(&self.module, ty) {
            Some(_) => descend(|| self.under_label(ty, Builder::labelled_false)),
            None => Ok(self.boolean(false)),
        }
    }

    /// Wraps `term` in each of `labels`, the first outermost.
    fn protect(&mut self, term: TermId, labels: &[Level]) -> Attempt<TermId> {
        labels.iter().try_rfold(term, |term, &level| {
            self.machine.fuel.spend(1)?;
            let content = self.module[term].ty;
            let mut formers = self.module.dialect().forms().filter(|(_, form)| form.is_type());
            let labelled = formers.find_map(|(op, form)| {
                let levels = vec![level; levels_of_a_wrapper(form.notation)?];
                let ty = self.module.types.own_type(op, &levels, &[content]);
                let is_label = semantics::wrapped(&self.module, ty) == Some((Some(level), content));
                is_label.then(|| self.wrap(ty, term).ok())?
            });
            labelled.ok_or(Failure::Inexpressible)
        })
    }

    /// Applies `steps` to `term`, and returns the part that they lead to.
    pub(super) fn follow(&mut self, mut term: TermId, steps: &[Step], run: Run) -> Attempt<Focus> {
        let mut frames = Vec::new();
        let mut path = Path { start: term, eliminations: Vec::new(), result: self.module[term].ty };
        for (index, &step) in steps.iter().enumerate() {
            self.machine.fuel.spend(2)?;
            let ty = self.unqualified(term);
            let next = match (step, self.module.types.view(ty)) {
                (Step::Open(level), _) if self.is_transparent(level, ty) => continue,
                (Step::Project(side), _) => Term::Project(side, term),
                (Step::Enter(side), _) if let Some(summands) = self.summands(ty) => {
                    let var = self.fresh("y", side.pick(summands));
                    frames.push(Frame::Case(side, var, term, index));
                    Term::Var(var)
                }
                (Step::Apply(root), Type::Fun(from, _)) => {
                    Term::App(term, self.input(root, from, run)?)
                }
                (Step::Open(_), Type::Fun(from, _)) => Term::App(term, self.inhabitant(from)?),
                (Step::Open(_), _)
                    if let Some((level, content)) = semantics::wrapped(&self.module, ty) =>
                {
                    match (semantics::eliminator(&self.module, ty), level) {
                        (Some(Eliminator::Unary(open)), Some(level)) => {
                            Term::Unary(open, level, term)
                        }
                        _ => {
                            let var = self.fresh("v", content);
                            frames.push(Frame::Bind(var, term));
                            Term::Var(var)
                        }
                    }
                }
                _ => return Err(Failure::Inexpressible),
            };
            path.eliminations.push(match (step, next) {
                (Step::Apply(_), Term::App(_, input)) => Elimination::Apply(input),
                (_, Term::App(_, key)) => Elimination::Unlock(key),
                (Step::Project(side), _) => Elimination::Project(side),
                (Step::Enter(side), _) => Elimination::Enter(side),
                _ => Elimination::Open,
            });
            term = self.add(next);
            if let Step::Apply(_) = step {
                path.result = self.module[term].ty;
            }
        }
        Ok(Focus { part: term, frames, path })
    }

    /// Whether opening a label at `level`, or a thunk, takes no term at the type `ty`. That is so
    /// for a qualifier, which the shared forms see through, and for an own sum, which has its own
    /// `case`.
    fn is_transparent(&self, level: Option<Level>, ty: TypeId) -> bool {
        let is_own = semantics::wrapped(&self.module, ty).is_some_and(|(its, _)| its == level);
        semantics::summands(&self.module, ty).is_some()
            || level.is_some() && !is_own && has_qualifiers(self.module.dialect())
    }

    /// Returns the type of `term` without the qualifiers around it.
    pub(super) fn unqualified(&self, term: TermId) -> TypeId {
        self.module.dialect().shape(&self.module.types, self.module[term].ty)
    }

    /// Puts `body` under the binders `frames`. For the branch of a `case` that leaves the path,
    /// `off_path` builds the result from the index of the step and the type of the other branch.
    pub(super) fn close(
        &mut self,
        frames: Vec<Frame>,
        body: TermId,
        goal: Goal,
        mut off_path: impl FnMut(&mut Self, usize, TypeId) -> Attempt<TermId>,
    ) -> Attempt<TermId> {
        frames.into_iter().try_rfold(body, |body, frame| match frame {
            Frame::Bind(var, source) if self.style == OpeningStyle::Derived => {
                self.derive_bind(Arm { var, body }, source, goal)
            }
            Frame::Bind(var, source) => self.bind(var, source, body),
            Frame::Case(side, var, sum, index) => {
                let other = off_path(self, index, self.module[body].ty)?;
                let mut arms = self.constant_arms(sum, [other, other])?;
                arms[side.pick([0, 1])] = Arm { var, body };
                self.case(sum, arms)
            }
        })
    }

    /// Builds `bind var = source in body`, by an opening that the calculus states or by a standard
    /// eliminator.
    fn bind(&mut self, var: Var, source: TermId, body: TermId) -> Attempt<TermId> {
        let built = self.module.nodes().len();
        let standard = match semantics::eliminator(&self.module, self.module[source].ty) {
            Some(Eliminator::Binding(op)) => Some(op),
            Some(Eliminator::Unary(_)) | None => None,
        };
        // The standard eliminator is enough, unless the context must open more than its observer
        // sees.
        let is_enough = standard.is_some() && self.machine.setting.witness_observer.is_none();
        let stated = (!is_enough).then(|| open(&mut self.module, var, source, body)).flatten();
        self.machine.fuel.spend((self.module.nodes().len() - built) as u64)?;
        stated
            .or_else(|| Some(self.add(Term::Binding(standard?, var, source, body))))
            .ok_or(Failure::Inexpressible)
    }

    /// Builds a `case` that gives the first of `results` if `sum` is a left injection,
    /// and else the second.
    pub(super) fn branch(&mut self, sum: TermId, results: [TermId; 2]) -> Attempt<TermId> {
        let is = |side| {
            let result: TermId = Side::pick(side, results);
            matches!(self.module[result].term, Term::Inject(it, TypeId::BOOL, _) if it == side)
        };
        if self.module[sum].ty == TypeId::BOOL && is(Side::Left) && is(Side::Right) {
            return Ok(sum);
        }
        let arms = self.constant_arms(sum, results)?;
        self.case(sum, arms)
    }

    /// Makes branches with these `bodies` for a `case` on `sum`. They ignore their variables.
    fn constant_arms(&mut self, sum: TermId, bodies: [TermId; 2]) -> Attempt<[Arm; 2]> {
        let summands = self.summands(self.unqualified(sum)).ok_or(Failure::Inexpressible)?;
        Ok([0, 1].map(|side| Arm { var: self.fresh("_", summands[side]), body: bodies[side] }))
    }

    /// Builds the value that the model gives the assumption `var` in the run `run`.
    pub(super) fn assumed(&mut self, var: Var, run: Run) -> Attempt<TermId> {
        self.input(Root::Declared(ProgramId::First, var), self.module[var].ty, run)
    }
}

/// Returns how many levels a type form is written with, if it has at least one and wraps one type.
fn levels_of_a_wrapper(notation: Notation) -> Option<usize> {
    let pieces = Pieces::of(notation);
    match notation {
        Notation::Phrase(..) => {
            (pieces.levels() > 0 && pieces.arities().count() == 1).then_some(pieces.levels())
        }
        _ => Some(1),
    }
}
