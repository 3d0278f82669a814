//! Builds a term as its typing rule requires: each operand at its own index, and with every side
//! condition satisfied.

use sealc_ir::schema::{Assignment, Condition, EffectKind, IndexKind, SharedForm, TypingRule};
use sealc_ir::{
    Arm, ConditionChecker, FlowRule, Level, Op, PlaceTracker, Role, RuleApplication, Span, Term,
    TermId, TypeId, Var, rule_of, rule_set, walk_with_places, within_premise,
};

use super::{NAMES, State, Strategy};

/// A term whose operands are still to be generated, with what is known of its rule's instance.
#[derive(Default)]
pub(super) struct PendingTerm {
    op: Option<Op>,
    /// The stated typing rule, or `None` if the form has the standard rule.
    rule: Option<&'static TypingRule>,
    assignment: Assignment,
    effect: Option<(EffectKind, Level)>,
}

impl State {
    /// Starts a term of the shared `form`, whose first operands have the types `operands`.
    pub(super) fn pending_shared(&self, form: SharedForm, operands: &[TypeId]) -> PendingTerm {
        self.with_operands(
            PendingTerm { rule: rule_set(&self.module).shared(form), ..PendingTerm::default() },
            operands,
        )
    }

    /// Starts a term of `op`, a standard constructor or eliminator of a label at `level`.
    pub(super) fn pending_label(&self, op: Op, level: Level, operands: &[TypeId]) -> PendingTerm {
        let (rule, mut assignment) = (rule_set(&self.module).typing(op), Assignment::default());
        let flow = match (rule, self.options.dialect.role(op)) {
            (Some(rule), _) => rule.effect.as_ref().map(|&(flow, _)| flow),
            (None, Role::Constructor(_)) => Some(EffectKind::Grants),
            (None, _) => Some(EffectKind::Demands),
        };
        for &written in rule.iter().flat_map(|rule| &rule.metas[..rule.written]) {
            assignment.set_level(written, level);
        }
        let pending =
            PendingTerm { op: Some(op), rule, assignment, effect: flow.map(|it| (it, level)) };
        self.with_operands(pending, operands)
    }

    /// Starts a term of the own form that `rule` is an instance for.
    pub(super) fn pending_by_rule(&self, rule: &RuleApplication) -> PendingTerm {
        let (module, assignment) = (&self.module, rule.assignment.clone());
        let effect = rule.rule().effect.as_ref().and_then(|(flow, level)| {
            Some((*flow, assignment.level(level, &module.types, &module.levels)?))
        });
        PendingTerm { op: Some(rule.op()), rule: Some(rule.rule()), assignment, effect }
    }

    fn with_operands(&self, mut pending: PendingTerm, operands: &[TypeId]) -> PendingTerm {
        for (premise, &ty) in pending.rule.iter().flat_map(|rule| &rule.premises).zip(operands) {
            premise.ty.bind(&self.module.types, &self.module.levels, ty, &mut pending.assignment);
        }
        pending
    }

    /// Runs `build` in the context of this `operand` of `pending`, with a new variable in scope for
    /// each type in `bound`. Returns the variables and the result.
    pub(super) fn under<T>(
        &mut self,
        pending: &PendingTerm,
        operand: usize,
        bound: &[TypeId],
        build: impl FnOnce(&mut Self, &[Var]) -> Option<T>,
    ) -> Option<(Vec<Var>, T)> {
        let (scope, visible) = (self.scope.len(), self.visible.len());
        if let Some((EffectKind::Grants, level)) = pending.effect {
            self.visible.push(level);
        }
        pending.op.into_iter().for_each(|op| self.places.enter(op));
        let variables: Vec<_> = bound.iter().map(|&ty| self.enter(ty)).collect();
        let built = match pending.rule.and_then(|rule| rule.premises.get(operand)) {
            Some(premise) => within_premise(
                self,
                |this| (&mut this.places, &this.module),
                (premise, &pending.assignment),
                (pending.op, &variables),
                |this| build(this, &variables),
            ),
            None => {
                variables.iter().for_each(|&var| self.places.bind(var, pending.op));
                build(self, &variables)
            }
        };
        pending.op.into_iter().for_each(|op| self.places.leave(op));
        self.scope.truncate(scope);
        self.visible.truncate(visible);
        Some((variables, built?))
    }

    /// Runs `build` in the context of an `operand` of `pending` that binds no variable.
    pub(super) fn within(
        &mut self,
        pending: &PendingTerm,
        operand: usize,
        build: impl FnOnce(&mut Self) -> Option<TermId>,
    ) -> Option<TermId> {
        self.under(pending, operand, &[], |this, _| build(this)).map(|(_, term)| term)
    }

    /// Runs `build` in the context of an `operand` of `pending` that binds one variable of type
    /// `bound`.
    pub(super) fn arm(
        &mut self,
        pending: &PendingTerm,
        operand: usize,
        bound: TypeId,
        build: impl FnOnce(&mut Self, Var) -> Option<TermId>,
    ) -> Option<Arm> {
        let (variables, body) =
            self.under(pending, operand, &[bound], |this, it| build(this, it[0]))?;
        Some(Arm { var: variables[0], body })
    }

    /// Builds a type abstraction of the form `op`. `build` makes its body from the new type
    /// variable.
    pub(super) fn generic(
        &mut self,
        op: Op,
        build: impl FnOnce(&mut Self, TypeId) -> Option<TermId>,
    ) -> Option<TermId> {
        let binder = self.binder("a", TypeId::UNKNOWN);
        let var = self.module.bind_type(binder);
        let variable = self.module[var].ty;
        let pending = PendingTerm {
            op: Some(op),
            rule: rule_set(&self.module).typing(op),
            ..PendingTerm::default()
        };
        self.type_variables.push(variable);
        let body = self.within(&pending, 0, |this| build(this, variable));
        self.type_variables.pop();
        self.add(Term::Generic(op, var, body?))
    }

    /// Brings a new variable of type `bound` into scope.
    fn enter(&mut self, bound: TypeId) -> Var {
        let name = if bound == TypeId::UNIT && self.rng.u8(..4) > 0 {
            "_"
        } else if self.options.strategy == Strategy::Rules {
            // A counterexample reads best where no name shadows another.
            ["x", "y", "z", "w"][self.scope.len().saturating_sub(1) % 4]
        } else {
            NAMES[self.rng.usize(..NAMES.len())]
        };
        let binder = self.binder(name, bound);
        let var = self.module.bind(binder);
        self.scope.extend((name != "_").then_some(var));
        var
    }

    /// Returns whether `pending`, with all its metavariables known, is allowed here at type
    /// `result`.
    pub(super) fn permits(&self, pending: &PendingTerm, result: TypeId) -> bool {
        let may_open = match pending.effect {
            Some((EffectKind::Demands, level)) => self.may_open(level, result),
            _ => true,
        };
        may_open && self.meets(pending, |_| true)
    }

    /// Returns whether `pending` meets the side conditions that do not depend on its position.
    pub(super) fn permits_somewhere(&self, pending: &PendingTerm) -> bool {
        self.meets(pending, |condition| !condition.depends_on_place())
    }

    fn meets(&self, pending: &PendingTerm, counts: impl Fn(&Condition) -> bool) -> bool {
        let (mut judge, waived) = (ConditionChecker::new(&self.module), self.waiver());
        pending.rule.iter().flat_map(|rule| &rule.conditions).all(|it| {
            !counts(it) || waived(it) || judge.holds(it, &pending.assignment, &self.places.here())
        })
    }

    /// Returns whether the flow rule lets a term of type `result` open a label at `level` here.
    pub(super) fn may_open(&self, level: Level, result: TypeId) -> bool {
        let is_protected = || self.module.levels.is_visible(level, &self.protected_levels(result));
        let is_visible = self.module.levels.is_visible(level, &self.visible);
        match self.options.dialect.flow {
            _ if !self.options.obeys_levels => true,
            FlowRule::Free => true,
            FlowRule::Visible => is_visible,
            FlowRule::Protected => is_protected(),
            _ => is_visible || is_protected(),
        }
    }

    /// Adds `term` to the module, unless it is ill typed or breaks a side condition here.
    ///
    /// An operand may have been built before its parent was chosen. So if side conditions depend on
    /// position, the whole term is checked again.
    pub(super) fn add(&mut self, term: Term) -> Option<TermId> {
        let (id, waived) = (self.module.try_add(term, Span::default()).ok()?, self.waiver());
        let (module, mut is_lawful) = (&self.module, true);
        let mut judge = ConditionChecker::new(module);
        let mut check = |id: TermId, places: &PlaceTracker| {
            let stated = rule_of(module, module[id].term).map_or(&[][..], |it| &it.conditions);
            let verdicts = judge.conditions(id, places).into_iter().zip(stated);
            is_lawful &= { verdicts }.all(|((_, holds), condition)| holds || waived(condition));
        };
        if rule_set(module).typing_depends_on_place() {
            walk_with_places(module, id, &mut self.places, &mut check);
        } else {
            check(id, &self.places);
        }
        is_lawful.then_some(id)
    }

    /// Returns a test for the side conditions that are waived because `obeys_levels` is off.
    fn waiver(&self) -> impl Fn(&Condition) -> bool + use<> {
        let (obeys_levels, index) = (self.options.obeys_levels, rule_set(&self.module).index);
        move |condition| !obeys_levels && is_on_levels(condition, index)
    }
}

/// Returns whether `condition` is about levels. `index` is the kind of the judgement's index.
fn is_on_levels(condition: &Condition, index: Option<IndexKind>) -> bool {
    match condition {
        Condition::Below(..) | Condition::NotBelow(..) | Condition::Protected(..) => true,
        Condition::AtMost(..) | Condition::Same(..) => index != Some(IndexKind::Count),
        Condition::Has(_, level, _) => level.is_some(),
        Condition::Placed(_) => false,
        Condition::Not(inner) | Condition::Throughout(inner) => is_on_levels(inner, index),
        Condition::Any(choices) => choices.iter().any(|choice| is_on_levels(choice, index)),
    }
}
