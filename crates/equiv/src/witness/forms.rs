//! Builds and takes apart values of own types, by trying each form whose meaning fits.
//!
//! Each attempt must pass the form's typing rule, and those side conditions that do not depend on
//! the context. The other side conditions are checked with the whole witness.

use sealc_ir::{
    Arm, Connective, Level, Op, Pieces, Side, Span, Term, TermId, TypeId, Var, fits_strictly,
    satisfies_typing_rule, try_own,
};

use super::usable_forms::{FormKind, UsableForm};
use super::{Attempt, Builder, Failure};
use crate::semantics;

/// A form is tried with at most this many choices of its written levels.
const MAX_LEVEL_LISTS: usize = 64;

/// The type that a term under construction must have.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// The term must be usable where this type is expected.
    Fits(TypeId),
    /// The term must be a `bool`, under labels that the witness's observer sees.
    Readable,
}

/// The variables and the operands of an own form.
type FormOperands<'p> = (&'p [Var], &'p [TermId]);

impl Builder<'_, '_> {
    /// Builds a value of the own type `ty`, or of a subtype, that holds just `content`.
    pub(super) fn wrap(&mut self, ty: TypeId, content: TermId) -> Attempt<TermId> {
        if let Some(term) = sealc_ir::wrap(&mut self.module, ty, &[content]) {
            return Ok(term);
        }
        self.relabel(content, Goal::Fits(ty))
    }

    /// Adds, removes or changes labels of `term` until it meets `goal`.
    pub(super) fn relabel(&mut self, term: TermId, goal: Goal) -> Attempt<TermId> {
        if self.meets(term, goal) {
            return Ok(term);
        }
        let mut hints = vec![self.module[term].ty];
        if let Goal::Fits(wanted) = goal {
            hints.push(wanted);
        }
        let mut relabelled = self.relabellings(term, &hints)?.into_iter();
        relabelled.find(|&it| self.meets(it, goal)).ok_or(Failure::Inexpressible)
    }

    /// Whether the type of `term` is as `goal` says.
    fn meets(&mut self, term: TermId, goal: Goal) -> bool {
        match (self.module[term].ty, goal) {
            (TypeId::UNKNOWN, _) => false,
            (_, Goal::Fits(wanted)) => fits_strictly(&mut self.module, term, wanted),
            (ty, Goal::Readable) => self.is_readable(ty),
        }
    }

    /// Builds a term that means `bind var = source in body` and meets `goal`,
    /// from any forms that fit.
    pub(super) fn derive_bind(
        &mut self,
        Arm { var, body }: Arm,
        source: TermId,
        goal: Goal,
    ) -> Attempt<TermId> {
        let mut hints = vec![self.module[source].ty, self.module[body].ty];
        let bodies = match goal {
            Goal::Fits(wanted) => {
                hints.push(wanted);
                vec![body]
            }
            Goal::Readable => self.relabellings(body, &hints)?,
        };
        let mut sources = self.relabellings(source, &hints)?;
        // Try last the sources that open a hidden label, since a rule may well forbid that.
        if self.is_hidden(self.module[source].ty) {
            let content = self.module[var].ty;
            sources.sort_by_key(|&it| {
                self.module[it].ty == content || self.is_hidden(self.module[it].ty)
            });
        }
        let mut near_misses = Vec::new();
        for (&body, &source) in bodies.iter().flat_map(|it| sources.iter().map(move |s| (it, s))) {
            for term in self.binds(Arm { var, body }, source, &hints)? {
                if self.meets(term, goal) {
                    return Ok(term);
                }
                if near_misses.iter().all(|&it: &TermId| self.module[it].ty != self.module[term].ty)
                {
                    near_misses.push(term);
                }
            }
        }
        // A `map` leaves one label too many, which another form may join or remove.
        for term in near_misses.into_iter().take(4) {
            match self.relabel(term, goal) {
                Err(Failure::Inexpressible) => {}
                outcome => return outcome,
            }
        }
        Err(Failure::Inexpressible)
    }

    fn is_hidden(&self, ty: TypeId) -> bool {
        let witness_observer = self.machine.setting.witness_observer();
        let level = semantics::wrapped(&self.module, ty).and_then(|(level, _)| level);
        level.is_some_and(|level| !self.module.levels.is_visible(level, witness_observer))
    }

    /// Returns each well-typed use of a single form that binds the variable of `arm` to the content
    /// of `source`.
    fn binds(&mut self, arm: Arm, source: TermId, hints: &[TypeId]) -> Attempt<Vec<TermId>> {
        let Arm { var, body } = arm;
        let mut found = Vec::new();
        if self.meets(source, Goal::Fits(self.module[var].ty)) {
            found.push(self.add(Term::Let(var, source, body)));
        }
        for usable in self.usable_forms.clone() {
            match usable.kind {
                FormKind::Bind => {
                    found.extend(self.uses(usable, (&[var], &[source, body]), None, hints)?)
                }
                FormKind::Map(side) => {
                    let function = self.add(Term::Lam(var, body));
                    let operands = side.pick([[function, source], [source, function]]);
                    found.extend(self.uses(usable, (&[], &operands), None, hints)?);
                }
                FormKind::Relabel | FormKind::Inject(_) | FormKind::Case(_) => {}
            }
        }
        Ok(found)
    }

    /// Returns `term`, and one term of each other type that one or two relabelling forms make of
    /// it.
    fn relabellings(&mut self, term: TermId, hints: &[TypeId]) -> Attempt<Vec<TermId>> {
        let usable_forms = Vec::from_iter(
            self.usable_forms.iter().copied().filter(|it| it.kind == FormKind::Relabel),
        );
        let (mut found, mut done) = (vec![term], 0);
        for _ in 0..2 {
            for index in std::mem::replace(&mut done, found.len())..done {
                for &usable in &usable_forms {
                    for next in self.uses(usable, (&[], &[found[index]]), None, hints)? {
                        let ty = self.module[next].ty;
                        if found.iter().all(|&known| self.module[known].ty != ty) {
                            found.push(next);
                        }
                    }
                }
            }
        }
        Ok(found)
    }

    /// Returns the uses of the form `usable` on these operands that keep its rule, trying the
    /// levels that the types `hints` suggest.
    fn uses(
        &mut self,
        usable: UsableForm,
        (variables, operands): FormOperands<'_>,
        expected: Option<TypeId>,
        hints: &[TypeId],
    ) -> Attempt<Vec<TermId>> {
        let (choices, mut found) = (self.likely_levels(hints), Vec::new());
        let count = choices.len().saturating_pow(usable.levels as u32).min(MAX_LEVEL_LISTS);
        for mut number in 0..count {
            self.machine.fuel.spend(8)?;
            // Read `number` in base `choices.len()`: each digit picks one level.
            let levels = Vec::from_iter((0..usable.levels).map(|_| {
                let level = choices[number % choices.len()];
                number /= choices.len();
                level
            }));
            let parts = (usable.op, &levels[..], variables, operands);
            let term = try_own(&mut self.module, parts, expected, Span::default());
            found.extend(term.filter(|&term| satisfies_typing_rule(&mut self.module, term)));
        }
        Ok(found)
    }

    /// Returns the levels worth trying: the outer levels of the types `hints`, then some of the
    /// observer's, and then the least level.
    fn likely_levels(&self, hints: &[TypeId]) -> Vec<Level> {
        let (types, mut levels) = (&self.module.types, Vec::new());
        let outer = hints.iter().filter_map(|&ty| types.own::<Op>(types.view(ty)));
        let witness_observer = self.machine.setting.witness_observer().iter().copied().take(4);
        for level in
            outer.flat_map(|it| it.levels).chain(witness_observer).chain(self.module.levels.least())
        {
            if !levels.contains(&level) {
                levels.push(level);
            }
        }
        levels
    }

    /// Returns the two summands of `ty`, if it is a sum or an own type that means one.
    pub(super) fn summands(&self, ty: TypeId) -> Option<[TypeId; 2]> {
        Connective::Sum
            .split(self.module.types.view(ty))
            .or_else(|| semantics::summands(&self.module, ty))
    }

    /// Builds the injection of `content` on `side` of `ty`, which has
    /// [summands](Builder::summands).
    pub(super) fn inject(&mut self, side: Side, ty: TypeId, content: TermId) -> Attempt<TermId> {
        if Connective::Sum.split(self.module.types.view(ty)).is_some() {
            return Ok(self.add(Term::Inject(side, ty, content)));
        }
        for usable in
            self.usable_forms.clone().into_iter().filter(|it| it.kind == FormKind::Inject(side))
        {
            let operands = &[content][..self.arities(usable).len()];
            let mut values = self.uses(usable, (&[], operands), Some(ty), &[ty])?.into_iter();
            if let Some(value) = values.find(|&it| self.meets(it, Goal::Fits(ty))) {
                return Ok(value);
            }
        }
        Err(Failure::Inexpressible)
    }

    /// Builds the `case` with these `arms` on `sum`, whose type has [summands](Builder::summands).
    pub(super) fn case(&mut self, sum: TermId, arms: [Arm; 2]) -> Attempt<TermId> {
        if semantics::summands(&self.module, self.unqualified(sum)).is_none() {
            return Ok(self.add(Term::Case(sum, arms)));
        }
        for usable in self.usable_forms.clone() {
            let FormKind::Case(side) = usable.kind else { continue };
            let arms = side.pick([arms, [arms[1], arms[0]]]);
            let binding = arms
                .iter()
                .zip(&self.arities(usable)[1..])
                .filter(|(_, arity)| **arity == 1)
                .map(|(arm, _)| arm.var)
                .collect::<Vec<_>>();
            let parts = (&binding[..], &[sum, arms[0].body, arms[1].body][..]);
            if let Some(&term) = self.uses(usable, parts, None, &[self.module[sum].ty])?.first() {
                return Ok(term);
            }
        }
        Err(Failure::Inexpressible)
    }

    /// Returns, for each operand of the form `usable`, how many variables are bound over it.
    fn arities(&self, usable: UsableForm) -> Vec<usize> {
        Pieces::of(self.module.dialect().form(usable.op).notation).arities().collect()
    }
}
