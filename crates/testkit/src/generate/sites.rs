//! Building a term as its rule asks: each operand at its own index, and no side condition broken.

use sealc_ir::schema::{Assignment, Condition, Flow, IndexKind, SharedForm, TypingRule};
use sealc_ir::{
    Arm, FlowRule, Judge, Level, Op, Places, Role, RuleUse, Span, Term, TermId, TypeId, Var,
    for_each_form, rule_of, rule_set, within_premise,
};

use super::{Aim, NAMES, State};

/// A term that is about to be built, with as much of its rule as is known.
#[derive(Default)]
pub(super) struct Site {
    op: Option<Op>,
    /// It is absent where the form has the standard rule.
    rule: Option<&'static TypingRule>,
    assignment: Assignment,
    effect: Option<(Flow, Level)>,
}

impl State {
    /// The site of a shared form, whose first operands have the types `operands`.
    pub(super) fn shared_site(&self, form: SharedForm, operands: &[TypeId]) -> Site {
        self.with_operands(
            Site { rule: rule_set(&self.module).shared(form), ..Site::default() },
            operands,
        )
    }

    /// The site of a standard constructor or eliminator of a label at `level`.
    pub(super) fn label_site(&self, op: Op, level: Level, operands: &[TypeId]) -> Site {
        let (rule, mut assignment) = (rule_set(&self.module).typing(op), Assignment::default());
        let flow = match (rule, self.options.dialect.role(op)) {
            (Some(rule), _) => rule.effect.as_ref().map(|&(flow, _)| flow),
            (None, Role::Constructor(_)) => Some(Flow::Grants),
            (None, _) => Some(Flow::Demands),
        };
        for &written in rule.iter().flat_map(|rule| &rule.metas[..rule.written]) {
            assignment.set_level(written, level);
        }
        let site = Site { op: Some(op), rule, assignment, effect: flow.map(|it| (it, level)) };
        self.with_operands(site, operands)
    }

    /// The site of this use of an own form's rule.
    pub(super) fn rule_site(&self, rule: &RuleUse) -> Site {
        let (module, assignment) = (&self.module, rule.assignment.clone());
        let effect = rule.rule().effect.as_ref().and_then(|(flow, level)| {
            Some((*flow, assignment.level(level, &module.types, &module.levels)?))
        });
        Site { op: Some(rule.op()), rule: Some(rule.rule()), assignment, effect }
    }

    fn with_operands(&self, mut site: Site, operands: &[TypeId]) -> Site {
        for (premise, &ty) in site.rule.iter().flat_map(|rule| &rule.premises).zip(operands) {
            premise.ty.bind(&self.module.types, &self.module.levels, ty, &mut site.assignment);
        }
        site
    }

    /// Runs `build` at the place of this `operand` of `site`, under a new variable of each of the types
    /// `bound`.
    pub(super) fn under<T>(
        &mut self,
        site: &Site,
        operand: usize,
        bound: &[TypeId],
        build: impl FnOnce(&mut Self, &[Var]) -> Option<T>,
    ) -> Option<(Vec<Var>, T)> {
        let (scope, visible) = (self.scope.len(), self.visible.len());
        if let Some((Flow::Grants, level)) = site.effect {
            self.visible.push(level);
        }
        site.op.into_iter().for_each(|op| self.places.enter(op));
        let variables: Vec<_> = bound.iter().map(|&ty| self.enter(ty)).collect();
        let built = match site.rule.and_then(|rule| rule.premises.get(operand)) {
            Some(premise) => within_premise(
                self,
                |this| (&mut this.places, &this.module),
                (premise, &site.assignment),
                (site.op, &variables),
                |this| build(this, &variables),
            ),
            None => {
                variables.iter().for_each(|&var| self.places.bind(var, site.op));
                build(self, &variables)
            }
        };
        site.op.into_iter().for_each(|op| self.places.leave(op));
        self.scope.truncate(scope);
        self.visible.truncate(visible);
        Some((variables, built?))
    }

    /// Runs `build` at the place of an `operand` of `site` that has no variable bound over it.
    pub(super) fn within(
        &mut self,
        site: &Site,
        operand: usize,
        build: impl FnOnce(&mut Self) -> Option<TermId>,
    ) -> Option<TermId> {
        self.under(site, operand, &[], |this, _| build(this)).map(|(_, term)| term)
    }

    /// What `build` gives for an `operand` of `site` that is under one variable, of type `bound`.
    pub(super) fn arm(
        &mut self,
        site: &Site,
        operand: usize,
        bound: TypeId,
        build: impl FnOnce(&mut Self, Var) -> Option<TermId>,
    ) -> Option<Arm> {
        let (variables, body) =
            self.under(site, operand, &[bound], |this, it| build(this, it[0]))?;
        Some(Arm { var: variables[0], body })
    }

    /// The form `op`, which binds a type variable, around what `build` makes of that variable.
    pub(super) fn generic(
        &mut self,
        op: Op,
        build: impl FnOnce(&mut Self, TypeId) -> Option<TermId>,
    ) -> Option<TermId> {
        let binder = self.binder("a", TypeId::UNKNOWN);
        let var = self.module.bind_type(binder);
        let variable = self.module[var].ty;
        let site =
            Site { op: Some(op), rule: rule_set(&self.module).typing(op), ..Site::default() };
        self.type_variables.push(variable);
        let body = self.within(&site, 0, |this| build(this, variable));
        self.type_variables.pop();
        self.add(Term::Generic(op, var, body?))
    }

    /// Puts into scope a new variable of type `bound`.
    fn enter(&mut self, bound: TypeId) -> Var {
        let name = if bound == TypeId::UNIT && self.rng.u8(..4) > 0 {
            "_"
        } else if self.options.aim == Aim::Rules {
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

    /// Whether `site`, all of whose metavariables are known, may give a term of type `result` here.
    pub(super) fn permits(&self, site: &Site, result: TypeId) -> bool {
        let may_open = match site.effect {
            Some((Flow::Demands, level)) => self.may_open(level, result),
            _ => true,
        };
        may_open && self.meets(site, |_| true)
    }

    /// Whether `site` meets those of its conditions that do not depend on where it stands.
    pub(super) fn permits_somewhere(&self, site: &Site) -> bool {
        self.meets(site, |condition| !condition.depends_on_place())
    }

    fn meets(&self, site: &Site, counts: impl Fn(&Condition) -> bool) -> bool {
        let (mut judge, waived) = (Judge::new(&self.module), self.waiver());
        site.rule.iter().flat_map(|rule| &rule.conditions).all(|it| {
            !counts(it) || waived(it) || judge.holds(it, &site.assignment, self.places.here())
        })
    }

    /// Whether a term of type `result` may open a value at `level` here.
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

    /// Adds `term`, unless it is ill typed or breaks a side condition here.
    ///
    /// An operand may have been built before the form that it stands in was chosen. So where conditions
    /// depend on places, all of the term is checked again.
    pub(super) fn add(&mut self, term: Term) -> Option<TermId> {
        let (id, waived) = (self.module.try_add(term, Span::default()).ok()?, self.waiver());
        let (module, mut is_lawful) = (&self.module, true);
        let mut judge = Judge::new(module);
        let mut check = |id: TermId, places: &Places| {
            let stated = rule_of(module, module[id].term).map_or(&[][..], |it| &it.conditions);
            let verdicts = judge.conditions(id, places).into_iter().zip(stated);
            is_lawful &= { verdicts }.all(|((_, holds), condition)| holds || waived(condition));
        };
        if rule_set(module).minds_places() {
            for_each_form(module, id, &mut self.places, &mut check);
        } else {
            check(id, &self.places);
        }
        is_lawful.then_some(id)
    }

    /// Tells which conditions the programs need not meet.
    fn waiver(&self) -> impl Fn(&Condition) -> bool + use<> {
        let (obeys_levels, index) = (self.options.obeys_levels, rule_set(&self.module).index);
        move |condition| !obeys_levels && is_on_levels(condition, index)
    }
}

/// Whether `condition` speaks of levels, in a calculus whose judgement has this `index`.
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
