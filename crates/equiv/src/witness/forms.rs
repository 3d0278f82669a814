//! Builds and takes apart the own types of a calculus, by trying the forms that have the purpose.
//!
//! Each trial is held to its typing rule and to the side conditions that do not depend on its place.
//! The others are checked with the whole witness.

use sealc_ir::{
    Arm, Connective, Level, Op, Pieces, Side, Span, Term, TermId, TypeId, Var, fits_strictly,
    keeps_its_rule, try_own,
};

use super::purposes::{Purpose, Tool};
use super::{Attempt, Builder, Failure};
use crate::sense;

/// A form is tried with at most this many lists of written levels.
const MOST_LEVEL_LISTS: usize = 64;

/// What the type of a term that opens a label must be.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// It fits where this type is needed.
    Fits(TypeId),
    /// It is `bool`, under labels that the witness's observer sees.
    Readable,
}

/// The variables and the operands of an own form.
type Parts<'p> = (&'p [Var], &'p [TermId]);

impl Builder<'_, '_> {
    /// A value of the own type `ty`, or of a subtype, that holds just `content`.
    pub(super) fn wrap(&mut self, ty: TypeId, content: TermId) -> Attempt<TermId> {
        if let Some(term) = sealc_ir::wrap(&mut self.module, ty, &[content]) {
            return Ok(term);
        }
        self.relabel(content, Goal::Fits(ty))
    }

    /// `term`, with its labels changed as far as it takes to meet `goal`.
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

    /// A term that means `bind var = source in body` and meets `goal`, made of any forms that serve.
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
        // What the observer may not see is opened last, since a rule may well forbid that.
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
        // A `map` leaves one label too many, which another form may join or take off.
        for term in near_misses.into_iter().take(4) {
            match self.relabel(term, goal) {
                Err(Failure::Inexpressible) => {}
                outcome => return outcome,
            }
        }
        Err(Failure::Inexpressible)
    }

    fn is_hidden(&self, ty: TypeId) -> bool {
        let audience = self.machine.setting.audience();
        matches!(sense::wrapped(&self.module, ty), Some((Some(level), _)) if !self.module.levels.is_visible(level, audience))
    }

    /// Each well-typed term of one form that gives the variable of `arm` what `source` holds.
    fn binds(&mut self, arm: Arm, source: TermId, hints: &[TypeId]) -> Attempt<Vec<TermId>> {
        let Arm { var, body } = arm;
        let mut found = Vec::new();
        if self.meets(source, Goal::Fits(self.module[var].ty)) {
            found.push(self.add(Term::Let(var, source, body)));
        }
        for tool in self.tools.clone() {
            match tool.purpose {
                Purpose::Bind => {
                    found.extend(self.uses(tool, (&[var], &[source, body]), None, hints)?)
                }
                Purpose::Map(side) => {
                    let function = self.add(Term::Lam(var, body));
                    let operands = side.pick([[function, source], [source, function]]);
                    found.extend(self.uses(tool, (&[], &operands), None, hints)?);
                }
                Purpose::Relabel | Purpose::Inject(_) | Purpose::Case(_) => {}
            }
        }
        Ok(found)
    }

    /// `term`, and one term of each other type that up to two forms make of it by changing labels.
    fn relabellings(&mut self, term: TermId, hints: &[TypeId]) -> Attempt<Vec<TermId>> {
        let tools =
            Vec::from_iter(self.tools.iter().copied().filter(|it| it.purpose == Purpose::Relabel));
        let (mut found, mut done) = (vec![term], 0);
        for _ in 0..2 {
            for index in std::mem::replace(&mut done, found.len())..done {
                for &tool in &tools {
                    for next in self.uses(tool, (&[], &[found[index]]), None, hints)? {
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

    /// The uses of `tool` on these parts that keep its rule, with the levels that `hints` suggest.
    fn uses(
        &mut self,
        tool: Tool,
        (variables, operands): Parts<'_>,
        expected: Option<TypeId>,
        hints: &[TypeId],
    ) -> Attempt<Vec<TermId>> {
        let (choices, mut found) = (self.likely_levels(hints), Vec::new());
        let count = choices.len().saturating_pow(tool.levels as u32).min(MOST_LEVEL_LISTS);
        for mut number in 0..count {
            self.machine.fuel.spend(8)?;
            // The digits of the number choose the levels.
            let levels = Vec::from_iter((0..tool.levels).map(|_| {
                let level = choices[number % choices.len()];
                number /= choices.len();
                level
            }));
            let parts = (tool.op, &levels[..], variables, operands);
            let term = try_own(&mut self.module, parts, expected, Span::default());
            found.extend(term.filter(|&term| keeps_its_rule(&mut self.module, term)));
        }
        Ok(found)
    }

    /// The outer levels of the types `hints`, then those of the observer, and the least.
    fn likely_levels(&self, hints: &[TypeId]) -> Vec<Level> {
        let (types, mut levels) = (&self.module.types, Vec::new());
        let outer = hints.iter().filter_map(|&ty| types.own::<Op>(types.view(ty)));
        let audience = self.machine.setting.audience().iter().copied().take(4);
        for level in
            outer.flat_map(|it| it.levels).chain(audience).chain(self.module.levels.least())
        {
            if !levels.contains(&level) {
                levels.push(level);
            }
        }
        levels
    }

    /// The two summands of `ty`, if it is a sum or an own type that means one.
    pub(super) fn summands(&self, ty: TypeId) -> Option<[TypeId; 2]> {
        Connective::Sum
            .split(self.module.types.view(ty))
            .or_else(|| sense::summands(&self.module, ty))
    }

    /// The value of `ty`, a type that has [summands](Builder::summands), with `content` on this side.
    pub(super) fn inject(&mut self, side: Side, ty: TypeId, content: TermId) -> Attempt<TermId> {
        if Connective::Sum.split(self.module.types.view(ty)).is_some() {
            return Ok(self.add(Term::Inject(side, ty, content)));
        }
        for tool in self.tools.clone().into_iter().filter(|it| it.purpose == Purpose::Inject(side))
        {
            let operands = &[content][..self.arities(tool).len()];
            let mut values = self.uses(tool, (&[], operands), Some(ty), &[ty])?.into_iter();
            if let Some(value) = values.find(|&it| self.meets(it, Goal::Fits(ty))) {
                return Ok(value);
            }
        }
        Err(Failure::Inexpressible)
    }

    /// The `case` with these `arms` on `sum`, whose type has [summands](Builder::summands).
    pub(super) fn case(&mut self, sum: TermId, arms: [Arm; 2]) -> Attempt<TermId> {
        if sense::summands(&self.module, self.unqualified(sum)).is_none() {
            return Ok(self.add(Term::Case(sum, arms)));
        }
        for tool in self.tools.clone() {
            let Purpose::Case(side) = tool.purpose else { continue };
            let arms = side.pick([arms, [arms[1], arms[0]]]);
            let binding = arms
                .iter()
                .zip(&self.arities(tool)[1..])
                .filter(|(_, arity)| **arity == 1)
                .map(|(arm, _)| arm.var)
                .collect::<Vec<_>>();
            let parts = (&binding[..], &[sum, arms[0].body, arms[1].body][..]);
            if let Some(&term) = self.uses(tool, parts, None, &[self.module[sum].ty])?.first() {
                return Ok(term);
            }
        }
        Err(Failure::Inexpressible)
    }

    /// For each operand of `tool`, how many variables are bound over it.
    fn arities(&self, tool: Tool) -> Vec<usize> {
        Pieces::of(self.module.dialect().form(tool.op).notation).arities().collect()
    }
}
