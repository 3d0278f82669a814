//! Builds a derivation in three loops. The first chooses a rule for each judgement, the second
//! turns D-Protected over D-Bind1 into D-Bind2 where it can, and the third computes the observers.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use sealc_ir::{
    Arm, Code, Connective, Diagnostic, Effect, EntitySet, FlowRule, Flows, Inference, Level,
    LevelSet, Limits, Module, Node, Own, Rules, SideCondition, Span, Term, TermId, TypeId, Var,
    as_boolean, broken_conditions, for_each_operand, rule_set,
};
use sealc_print::{TypePrinter, resugaring};
use sealc_surface::Resugaring;

use crate::conditions::StatedConditions;
use crate::limit::RuleLimit;
use crate::{Derivation, ElaborationErrors, ListId, Mismatch, Rule, SharedLists, Step, derived};

const UNMET: &str = "the levels meet the generic's conditions";

pub(crate) fn derive<'m>(
    module: &'m Module,
    definition: Var,
    ElaborationErrors { mismatches, unmet }: ElaborationErrors,
    limits: &Limits,
) -> Result<Derivation<'m>, Diagnostic> {
    let (_, body) = module.definitions().rfind(|&(var, _)| var == definition).ok_or_else(|| {
        Diagnostic::error(Code::Usage, format!("`{}` is not a definition", module.name(definition)))
    })?;
    // As in `sealc check`, levels are checked only if the simple types fit.
    let flow = if mismatches.is_empty() { module.dialect().flow } else { FlowRule::Free };
    let (mut flows, rule_limit) = (Flows::by_rule(module, flow), RuleLimit::new(module, limits));
    let observer = if module.dialect().flow.uses_observer() { &module.observer[..] } else { &[] };
    let stated = match mismatches.is_empty() {
        true => StatedConditions::of(module, (definition, body), limits)?,
        false => StatedConditions::of_indices(module, body),
    };
    let mut builder = Builder {
        module,
        flow,
        visible: vec![flows.sets.visible_to(observer)],
        flows,
        steps: Vec::new(),
        contexts: SharedLists(Vec::new()),
        scratch: None,
        forms: resugaring(module, &[body]),
        stated,
        mismatches,
        unmet,
    };
    builder.add_goal(body, module[definition].ty, None);
    let mut next = 0;
    while next < builder.steps.len() {
        rule_limit.check(next + 1)?;
        builder.prove(next);
        next += 1;
    }
    if flow == FlowRule::VisibleOrProtected {
        builder.merge_into_bind2();
    }
    let observers = builder.observers(observer);
    let Builder { steps, contexts, mut stated, mismatches, scratch, .. } = builder;
    let mut shown = EntitySet::new();
    shown.extend(steps.iter().map(|step| step.term));
    stated.gather(module, body, &shown);
    Ok(Derivation {
        module: scratch.map_or(Cow::Borrowed(module), Cow::Owned),
        definition,
        steps,
        contexts,
        observers,
        stated,
        mismatches,
        rule_limit,
    })
}

/// Fails with the first level condition or other side condition that `definition` breaks.
pub(crate) fn require_accepted(module: &Module, definition: Var) -> Result<(), Diagnostic> {
    if let Some(breach) =
        broken_conditions(module).into_iter().find(|it| it.definition == definition)
    {
        return Err(TypePrinter::new(module).message(module, |show| breach.diagnose(module, show)));
    }
    let mut violations = Flows::of(module).violations();
    violations.retain(|violation| violation.definition == definition);
    let show = |ty| TypePrinter::new(module).show(module, ty);
    Rules(module.dialect()).explain(module, &violations, &show).pop().map_or(Ok(()), Err)
}

/// Creates a judgement that is still to be proved. Its rule is a placeholder.
fn goal(term: TermId, ty: TypeId, context: ListId) -> Step {
    let (rule, premises) = (Rule::Subsumption, 0..0);
    Step { rule, term, ty, level: None, is_broken: false, context, observer: None, premises }
}

struct Builder<'m> {
    module: &'m Module,
    /// The rule by which levels are judged.
    flow: FlowRule,
    flows: Flows<'m>,
    steps: Vec<Step>,
    /// The levels that each step's observer sees, before any D-Protected turns into D-Bind2.
    visible: Vec<LevelSet>,
    contexts: SharedLists<Var>,
    /// A copy of the program with the further types that premises need, once one needs any.
    scratch: Option<Module>,
    /// Recognises the abbreviations in the program.
    forms: Resugaring<'m>,
    stated: StatedConditions,
    mismatches: FxHashMap<TermId, Mismatch>,
    unmet: Option<Span>,
}

impl Builder<'_> {
    /// Adds the goal that `term` has the type `ty`, or the type that the elaborator expected if it
    /// found a mismatch at `term`.
    fn add_goal(&mut self, term: TermId, ty: TypeId, context: ListId) {
        let needed = self.mismatches.get(&term).map_or(ty, |it| it.needed);
        self.steps.push(goal(term, needed, context));
    }

    /// Chooses the rule for one goal, and adds its premises as further goals.
    fn prove(&mut self, index: usize) {
        let Step { term: id, ty, context, .. } = self.steps[index];
        let (module, first, mut visible) = (self.module, self.steps.len(), self.visible[index]);
        let (rule, level) = if ty != module[id].ty {
            self.steps.push(goal(id, module[id].ty, context));
            let has_subtyping = module.dialect().inference == Inference::Subtyping;
            (if has_subtyping { Rule::Subsumption } else { Rule::Mismatch }, None)
        } else if let Some(level) = self.flows.raised_at(id, visible) {
            self.steps.push(goal(id, ty, context));
            (Rule::Protected, Some(level))
        } else if let Some((name, premises)) = derived::rule(&self.forms, id) {
            for (bound, term) in premises {
                let context = bound
                    .into_iter()
                    .fold(context, |context, var| self.contexts.extend(context, var));
                self.add_goal(term, module[term].ty, context);
            }
            (Rule::Shared(name), None)
        } else {
            self.add_subterms(id, context);
            self.rule_of(id)
        };
        let premises = first..self.steps.len();
        let is_broken = match (module.effect(id), level) {
            _ if ty != module[id].ty => self.mismatches.contains_key(&id),
            (Effect::Demands(_), Some(level)) if rule != Rule::Protected => {
                let open =
                    if self.flow.uses_observer() { visible } else { self.flows.protected(ty) };
                !self.flows.sets.contains(open, level)
            }
            _ => false,
        };
        let is_use = matches!(module[id].term, Term::Var(_)) && premises.is_empty();
        if is_use && self.unmet == Some(module[id].span) {
            self.stated
                .conditions
                .entry(id)
                .or_default()
                .push((SideCondition::Other(UNMET), false));
        }
        self.steps[index] = Step { rule, level, is_broken, premises, ..goal(id, ty, context) };
        if let Some(level) = self.added_by(index) {
            visible = self.flows.sets.raise(visible, level);
        }
        self.visible.resize(self.steps.len(), visible);
    }

    /// The rule for the form of the term `id`, and the level that the rule makes visible or opens.
    fn rule_of(&self, id: TermId) -> (Rule, Option<Level>) {
        let rule = Rule::of(self.module, self.module[id].term);
        match (rule, self.module.effect(id), self.flow) {
            (_, Effect::Grants(level), _) if self.module.dialect().flow.uses_observer() => {
                (rule, Some(level))
            }
            (_, _, FlowRule::Free) => (rule, None),
            (Rule::Own(op), Effect::Demands(level), FlowRule::VisibleOrProtected) => {
                (Rule::OpenVisible(op), Some(level))
            }
            (_, Effect::Demands(level), _) => (rule, Some(level)),
            _ => (rule, None),
        }
    }

    /// The level that a step adds to the observer of its premises.
    fn added_by(&self, index: usize) -> Option<Level> {
        let Step { rule, term, level, .. } = self.steps[index];
        level.filter(|_| {
            rule == Rule::Protected || matches!(self.module.effect(term), Effect::Grants(_))
        })
    }

    /// Adds a goal for each direct subterm of `id`, at the type that the rule needs of that
    /// subterm.
    fn add_subterms(&mut self, id: TermId, context: ListId) {
        let (module, term) = (self.module, self.module[id].term);
        if as_boolean(module, term).is_some() {
            return;
        }
        let parts = |connective: Connective, ty| {
            connective.split(module.types.view(module.dialect().shape(&module.types, ty)))
        };
        let needed = match term {
            Term::App(function, _) => {
                [None, parts(Connective::Fun, module[function].ty).map(|[from, _]| from), None]
            }
            Term::Inject(side, sum, _) => {
                [parts(Connective::Sum, sum).map(|summands| side.pick(summands)), None, None]
            }
            Term::Let(var, ..) => [Some(module[var].ty), None, None],
            Term::Ascribe(_, ty) => [Some(ty), None, None],
            Term::Case(scrutinee, arms) => {
                let common = self.common_type(id, scrutinee, arms);
                [None, Some(common), Some(common)]
            }
            Term::Var(_) | Term::Unit | Term::Lam(..) | Term::Pair(..) | Term::Project(..) => {
                [None; 3]
            }
            Term::Unary(..) | Term::Binding(..) | Term::Generic(..) | Term::Instance(..) => {
                [None; 3]
            }
        };
        let mut needed = self.premises(term).unwrap_or(needed.into()).into_iter();
        for_each_operand(module, term, |bound, child| {
            let (outer, bound) = self
                .stated
                .usable
                .get(&child)
                .map_or((context, bound), |usable| (None, &usable[..]));
            let (bound, child) = derived::under(&self.forms, bound, child);
            let context =
                bound.iter().fold(outer, |context, &var| self.contexts.extend(context, var));
            self.add_goal(child, needed.next().flatten().unwrap_or(module[child].ty), context);
        });
    }

    /// The type that the rule of the phrase `term` needs of each operand. Returns `None` unless the
    /// calculus has subtyping, since otherwise that is the operand's own type.
    fn premises(&mut self, term: Term) -> Option<Vec<Option<TypeId>>> {
        let module = self.module;
        let phrase =
            Own::phrase(term).filter(|_| module.dialect().inference == Inference::Subtyping)?;
        let rule = rule_set(module).typing(phrase.op)?;
        let assignment = rule.assignment(&module.types, phrase.instantiation())?;
        let Module { types, levels, .. } = self.scratch.get_or_insert_with(|| module.clone());
        Some(rule.premises.iter().map(|it| it.ty.instance(types, levels, &assignment)).collect())
    }

    /// The common type of the two `arms`: the type that the `case` would have if its scrutinee had
    /// no qualifier.
    fn common_type(&mut self, case: TermId, scrutinee: TermId, arms: [Arm; 2]) -> TypeId {
        let module = self.module;
        let [left, right] = arms.map(|arm| module[arm.body].ty);
        if left == right {
            return left;
        }
        let scratch = self.scratch.get_or_insert_with(|| module.clone());
        let ty = module.dialect().shape(&module.types, module[scrutinee].ty);
        let bare = scratch.push(Node { ty, ..module[scrutinee] });
        let common = scratch.try_add(Term::Case(bare, arms), module[case].span).ok();
        common.map_or(module[case].ty, |id| scratch[id].ty)
    }

    /// Turns D-Protected over D-Bind1 into D-Bind2 wherever only that bind relies on the new level.
    fn merge_into_bind2(&mut self) {
        // The levels that each step relies on its observer to see.
        let mut relied = vec![LevelSet::EMPTY; self.steps.len()];
        for index in (0..self.steps.len()).rev() {
            if let Some(bind) = self.as_bind2(index, &relied) {
                self.steps[index] = bind;
            }
            let above = self.relied_above(index, &relied);
            let (added, step) = (self.added_by(index), &self.steps[index]);
            let sets = &mut self.flows.sets;
            relied[index] = match (added, step.rule, step.level) {
                (Some(level), ..) => {
                    let granted = sets.below(level);
                    sets.difference(above, granted)
                }
                (None, Rule::OpenVisible(_), Some(level)) => {
                    let opened = sets.single(level);
                    sets.union(above, opened)
                }
                _ => above,
            };
        }
    }

    /// Merges the step `index` and its premise into one D-Bind2, if they are D-Protected over
    /// D-Bind1 and the premises of the bind do not rely on the added level.
    fn as_bind2(&mut self, index: usize, relied: &[LevelSet]) -> Option<Step> {
        let outer = Some(&self.steps[index]).filter(|step| step.rule == Rule::Protected)?;
        let (bind, level) = (outer.premises.start, outer.level);
        let Rule::OpenVisible(op) = self.steps[bind].rule else { return None };
        let inside = self.relied_above(bind, relied);
        let lacking = self.flows.sets.difference(inside, self.visible[index]);
        (self.steps[bind].level == level && lacking == LevelSet::EMPTY)
            .then(|| Step { rule: Rule::OpenProtected(op), ..self.steps[bind].clone() })
    }

    /// The levels that the premises of the step `index` rely on their observers to see.
    fn relied_above(&mut self, index: usize, relied: &[LevelSet]) -> LevelSet {
        let premises = relied[self.steps[index].premises.clone()].iter();
        premises.fold(LevelSet::EMPTY, |all, &levels| self.flows.sets.union(all, levels))
    }

    /// Gives each step its observer, starting from the program's.
    fn observers(&mut self, declared: &[Level]) -> SharedLists<Level> {
        let mut chains = SharedLists(Vec::new());
        let start = declared.iter().fold((None, LevelSet::EMPTY), |observer, &level| {
            self.include(&mut chains, observer, level)
        });
        let mut later = vec![(0, start)];
        while let Some((index, mut observer)) = later.pop() {
            self.steps[index].observer = observer.0;
            if let Some(level) = self.added_by(index) {
                observer = self.include(&mut chains, observer, level);
            }
            later.extend(self.steps[index].premises.clone().map(|premise| (premise, observer)));
        }
        chains
    }

    /// Adds `level` to an observer, which is kept both as a list, to print, and as a set.
    fn include(
        &mut self,
        chains: &mut SharedLists<Level>,
        (chain, members): (ListId, LevelSet),
        level: Level,
    ) -> (ListId, LevelSet) {
        if self.flows.sets.contains(members, level) {
            return (chain, members);
        }
        let added = self.flows.sets.single(level);
        (chains.extend(chain, level), self.flows.sets.union(members, added))
    }
}
