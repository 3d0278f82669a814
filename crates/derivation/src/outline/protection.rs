//! Derives `l ⪯ t`, "`t` is protected at `l`". A calculus states protection as a function, not as
//! rules, so the rule for a type is found by testing which parts of the type that function needs.

use rustc_hash::FxHashSet;
use sealc_ir::{
    Connective, Diagnostic, FlowRule, Flows, Level, LevelSet, Module, Rules, Side, SideCondition,
    Type, TypeId,
};
use sealc_surface::numbers::Width;

use super::{Claim, Justification, Outline};
use crate::{Condition, Inference};

impl<'d> Outline<'d> {
    /// Adds a derivation for each side condition `l ⪯ t`, and for each other predicate.
    ///
    /// # Errors
    /// Fails if the outline then has more rules than the work limit allows.
    pub fn deriving_protection(mut self) -> Result<Self, Diagnostic> {
        let module = &*self.derivation.module;
        let mut oracle =
            ProtectionOracle { module, flows: Flows::by_rule(module, FlowRule::Protected) };
        let mut rules = self.derivation.steps.len();
        for line in 0..self.lines.len() {
            let Claim::Condition(inference, _) = self.lines[line].claim else { continue };
            // A component may occur exponentially often in a type, so each is derived only once.
            let (mut later, mut derived) = (vec![line], FxHashSet::default());
            while let Some(line) = later.pop() {
                let Some((level, ty)) = self.lines[line].claim.protection() else { continue };
                match oracle.premises(level, ty) {
                    Some(parts) if parts.is_empty() || derived.insert(ty) => {
                        self.apply(line, inference, (level, ty), &parts)
                    }
                    _ if oracle.holds(level, ty) => {
                        self.lines[line].justification = Justification::Omitted
                    }
                    _ => self.lines[line].justification = Justification::Fails,
                }
                later.extend(self.lines[line].premises.clone().rev());
                rules += 1;
                self.derivation.rule_limit.check(rules)?;
            }
        }
        self.derive_predicates(rules)?;
        Ok(self)
    }

    /// Derives `level ⪯ ty` in `line`, with a premise for each part of `ty` whose index is in
    /// `parts`.
    fn apply(
        &mut self,
        line: usize,
        inference: Inference<'d>,
        (level, ty): (Level, TypeId),
        parts: &[usize],
    ) {
        let (module, first) = (&*self.derivation.module, self.lines.len());
        let view = module.types.view(ty);
        for (number, ty) in view.parts().enumerate().filter(|(it, _)| parts.contains(it)) {
            let side = if number == 0 { Side::Left } else { Side::Right };
            let place = match view {
                Type::Pair(..) => (Connective::Pair, side),
                Type::Sum(..) => (Connective::Sum, side),
                Type::Fun(..) => (Connective::Fun, side),
                _ => (Connective::Fun, Side::Right),
            };
            self.add(Claim::Component { level, ty, whole: line, place }, Justification::Evident);
        }
        if let Type::Labelled(_, label, _) | Type::Base(_, label) = view {
            let order = match module.levels.is_below(level, label) {
                true => Condition::Below(level, label),
                false => Condition::NotBelow(level, label),
            };
            self.add(Claim::Condition(inference, order), Justification::Evident);
        }
        self.lines[line].premises = first..self.lines.len();
        self.lines[line].justification = Justification::Protection(match view {
            Type::Unit => "P-Unit",
            Type::Pair(..) => "P-Pair",
            Type::Fun(..) => "P-Fun",
            Type::Sum(..) => "P-Sum",
            Type::Labelled(..) if parts.is_empty() => "P-Label",
            Type::Labelled(..) => "P-Inside",
            _ => "P-Base",
        });
    }
}

impl Claim<'_> {
    /// The level and the type, if the claim is `l ⪯ t`.
    fn protection(self) -> Option<(Level, TypeId)> {
        match self {
            Claim::Condition(inference, Condition::Protected(level)) => {
                Some((level, inference.ty()))
            }
            Claim::Condition(_, Condition::Stated(&SideCondition::Protected(level, ty)))
            | Claim::Component { level, ty, .. } => Some((level, ty)),
            Claim::Typing(_) | Claim::Condition(..) | Claim::OfCase(_) => None,
        }
    }
}

struct ProtectionOracle<'m> {
    module: &'m Module,
    flows: Flows<'m>,
}

impl ProtectionOracle<'_> {
    fn holds(&self, level: Level, ty: TypeId) -> bool {
        self.flows.sets.contains(self.flows.protected(ty), level)
    }

    /// The indices of the parts of `ty` from which `level ⪯ ty` follows, or would follow if they
    /// were protected. Returns `None` if no rule can be shown.
    fn premises(&mut self, level: Level, ty: TypeId) -> Option<Vec<usize>> {
        let (view, holds) = (self.module.types.view(ty), self.holds(level, ty));
        // The parts of a number are bits, and the parts of an own type are only its encoding.
        let is_number = Width::of(&self.module.types, ty).is_some();
        if is_number || matches!(view, Type::Binder(..)) {
            return None;
        }
        let protected = view.parts().enumerate().filter(|&(_, part)| self.holds(level, part));
        let protected = Vec::from_iter(protected.map(|(number, _)| number));
        if self.follows(level, view, &protected) != holds {
            return None;
        }
        let mut needed = if holds { protected } else { Vec::from_iter(0..view.parts().count()) };
        for number in needed.clone() {
            let others = Vec::from_iter(needed.iter().copied().filter(|&it| it != number));
            if self.follows(level, view, &others) {
                needed = others;
            }
        }
        self.follows(level, view, &needed).then_some(needed)
    }

    /// Whether a type of the form `view` is protected at `level` if just the parts in `given` are.
    fn follows(&mut self, level: Level, view: Type, given: &[usize]) -> bool {
        let (mut numbers, all) = (0.., self.flows.sets.all());
        let stand_ins = view.map(|_| match numbers.next().is_some_and(|it| given.contains(&it)) {
            true => TypeId::UNIT,
            false => TypeId::UNKNOWN,
        });
        let of_part = |part| if part == TypeId::UNIT { all } else { LevelSet::EMPTY };
        let levels =
            Rules(self.module.dialect()).protection(&mut self.flows.sets, stand_ins, &of_part);
        self.flows.sets.contains(levels, level)
    }
}
