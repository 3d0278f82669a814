//! Level conditions, checked without search by one bottom-up loop that finds what each term needs.

use cranelift_entity::PrimaryMap;

use crate::{
    Effect, FlowRule, Level, LevelSet, LevelSets, Module, Own, Role, Rules, Term, TermId, Type,
    TypeId, Var, Violation, by_type, for_each_operand,
};

impl Effect {
    /// A constructor grants its level, and an eliminator demands that of its operand.
    #[inline]
    pub fn standard(module: &Module, term: Term) -> Effect {
        match term {
            Term::Unary(op, level, _) => match module.dialect.role(op) {
                Role::Constructor(_) => Effect::Grants(level),
                _ => Effect::Demands(level),
            },
            Term::Binding(_, _, source, _) => match module.types.view(module[source].ty) {
                Type::Labelled(_, level, _) => Effect::Demands(level),
                _ => Effect::None,
            },
            Term::Var(_) | Term::Unit | Term::Lam(..) | Term::App(..) | Term::Let(..) => {
                Effect::None
            }
            Term::Pair(..) | Term::Project(..) | Term::Inject(..) | Term::Case(..) => Effect::None,
            Term::Ascribe(..) | Term::Generic(..) | Term::Instance(..) => Effect::None,
        }
    }
}

impl Module {
    /// What the term `id` does with a level.
    #[inline]
    pub fn effect(&self, id: TermId) -> Effect {
        match self[id].term {
            term @ (Term::Unary(op, ..) | Term::Binding(op, ..)) => {
                match (&self.dialect.description().hooks, self.rule_set.typing(op)) {
                    (Some(hooks), _) => (hooks.effect)(self, term),
                    (None, Some(rule)) if rule.effect.is_none() => Effect::None,
                    (None, _) => Effect::standard(self, term),
                }
            }
            term @ Term::Instance(..) if let Some(own) = Own::phrase(term) => {
                self.rule_set.effect(&self.types, &self.levels, own.op, own.index())
            }
            Term::Var(_) | Term::Unit | Term::Lam(..) | Term::App(..) | Term::Let(..) => {
                Effect::None
            }
            Term::Pair(..) | Term::Project(..) | Term::Inject(..) | Term::Case(..) => Effect::None,
            Term::Ascribe(..) | Term::Generic(..) | Term::Instance(..) => Effect::None,
        }
    }
}

/// The levels that each term of a program needs, and those at which each type is protected.
pub struct Flows<'m> {
    /// The table that the sets are in.
    pub sets: LevelSets<'m>,
    module: &'m Module,
    rule: FlowRule,
    /// Empty if the rule does not speak of protection.
    protected: PrimaryMap<TypeId, LevelSet>,
    /// Empty if no term needs anything.
    needs: PrimaryMap<TermId, LevelSet>,
}

impl<'m> Flows<'m> {
    /// Analyses `module` by the rule of its calculus.
    pub fn of(module: &'m Module) -> Self {
        Flows::by_rule(module, module.dialect.flow)
    }

    /// Analyses `module` as if its calculus had `rule`.
    pub fn by_rule(module: &'m Module, rule: FlowRule) -> Self {
        let mut flows = Flows::of_types(module, rule);
        if rule != FlowRule::Free && module.nodes().any(|(id, _)| flows.has_own_need(id)) {
            flows.needs.reserve(module.nodes.len());
            for (id, node) in module.nodes() {
                let mut needs = flows.demands(id);
                if needs != LevelSet::EMPTY && rule == FlowRule::VisibleOrProtected {
                    needs = flows.sets.difference(needs, flows.protected(node.ty));
                }
                flows.needs.push(needs);
            }
        }
        flows
    }

    /// The part of the analysis that reads no term.
    pub(crate) fn of_types(module: &'m Module, rule: FlowRule) -> Self {
        let sets = LevelSets::new(&module.levels);
        let mut flows =
            Flows { sets, module, rule, protected: PrimaryMap::new(), needs: PrimaryMap::new() };
        if matches!(rule, FlowRule::Protected | FlowRule::VisibleOrProtected) {
            flows.protected = by_type(&module.types, |_, ty, known| {
                Rules(module.dialect).protection(&mut flows.sets, ty, &|part| known[part])
            });
        }
        flows
    }

    /// The levels at which `ty` is protected.
    #[inline]
    pub fn protected(&self, ty: TypeId) -> LevelSet {
        self.protected.get(ty).copied().unwrap_or(LevelSet::EMPTY)
    }

    /// The levels that the term `id` needs from the observer.
    #[inline]
    pub fn needs(&self, id: TermId) -> LevelSet {
        self.needs.get(id).copied().unwrap_or(LevelSet::EMPTY)
    }

    /// What the term `id` needs before its own type excuses anything.
    fn demands(&mut self, id: TermId) -> LevelSet {
        let (node, mut needs) = (&self.module[id], LevelSet::EMPTY);
        node.term.for_each_child(|_, child| needs = self.sets.union(needs, self.needs(child)));
        match self.module.effect(id) {
            Effect::Grants(level) if self.rule.uses_observer() && needs != LevelSet::EMPTY => {
                let granted = self.sets.below(level);
                self.sets.difference(needs, granted)
            }
            Effect::Demands(level) if !self.is_excused_in_place(node.ty, level) => {
                let demanded = self.sets.single(level);
                self.sets.union(needs, demanded)
            }
            _ => needs,
        }
    }

    /// Whether the term `id` needs a level whatever its subterms need. In a good DCC program, none does.
    fn has_own_need(&self, id: TermId) -> bool {
        matches!(self.module.effect(id), Effect::Demands(level) if !self.is_excused_in_place(self.module[id].ty, level))
    }

    fn is_excused_in_place(&self, ty: TypeId, level: Level) -> bool {
        self.rule == FlowRule::Protected && self.sets.contains(self.protected(ty), level)
    }

    /// A level that D-Protected adds at the term `id`, for an observer who sees `visible`.
    ///
    /// It is a maximal hidden level that the term needs, and that the term is the nearest to protect.
    #[inline]
    pub fn raised_at(&mut self, id: TermId, visible: LevelSet) -> Option<Level> {
        let protected = self.protected(self.module[id].ty);
        if self.rule != FlowRule::VisibleOrProtected || protected == LevelSet::EMPTY {
            return None;
        }
        self.raised(id, protected, visible)
    }

    fn raised(&mut self, id: TermId, protected: LevelSet, visible: LevelSet) -> Option<Level> {
        let demands = self.demands(id);
        let excused = self.sets.intersection(demands, protected);
        match self.sets.difference(excused, visible) {
            LevelSet::EMPTY => None,
            hidden => self.sets.maximal(hidden).next(),
        }
    }

    /// Calls `visit` on `root` and each subterm, outer ones first, with what the observer sees there:
    /// the program's levels, those of enclosing labels, and those that D-Protected adds on the way.
    pub fn for_each_observer(
        &mut self,
        root: TermId,
        mut visit: impl FnMut(&LevelSets<'m>, TermId, LevelSet),
    ) {
        let mut later = vec![(root, self.sets.visible_to(&self.module.observer))];
        while let Some((id, mut visible)) = later.pop() {
            visit(&self.sets, id, visible);
            while let Some(level) = self.raised_at(id, visible) {
                visible = self.sets.raise(visible, level);
            }
            if let (Effect::Grants(level), true) =
                (self.module.effect(id), self.rule.uses_observer())
            {
                visible = self.sets.raise(visible, level);
            }
            let siblings = later.len();
            for_each_operand(self.module, self.module[id].term, |_, child| {
                later.push((child, visible))
            });
            later[siblings..].reverse();
        }
    }

    /// The least observer at which every definition is well typed, if typing depends on one.
    pub fn least_observer(&mut self) -> Option<Vec<Level>> {
        let mut needs = LevelSet::EMPTY;
        for (_, body) in self.module.definitions() {
            needs = self.sets.union(needs, self.needs(body));
        }
        self.rule.uses_observer().then(|| self.sets.maximal(needs).collect())
    }

    /// The first broken flow of each definition, at the program's observer.
    pub fn violations(&mut self) -> Vec<Violation> {
        let observer = if self.rule.uses_observer() { &self.module.observer[..] } else { &[] };
        let visible = self.sets.visible_to(observer);
        let definitions = self.module.definitions();
        definitions.filter_map(|(var, body)| self.violation(var, body, visible)).collect()
    }

    /// Follows the unmet needs of `body` down to the leftmost term that they come from.
    fn violation(&mut self, definition: Var, body: TermId, visible: LevelSet) -> Option<Violation> {
        let mut unmet = self.sets.difference(self.needs(body), visible);
        let (mut at, mut granted) = (body, LevelSet::EMPTY);
        while unmet != LevelSet::EMPTY {
            let node = self.module[at];
            match self.module.effect(at) {
                Effect::Demands(level)
                    if self.sets.contains(unmet, level)
                        && !self.is_excused_in_place(node.ty, level) =>
                {
                    let (granted, exposed) =
                        (self.sets.maximal(granted).collect(), self.exposed(node.ty, level));
                    let result = self.exposed_result(at, level);
                    return Some(Violation { definition, at, level, granted, exposed, result });
                }
                Effect::Grants(level) => granted = self.sets.raise(granted, level),
                _ => {}
            }
            let mut culprit = None;
            node.term.for_each_child(|_, child| {
                let shared = self.sets.intersection(unmet, self.needs(child));
                culprit = culprit.or((shared != LevelSet::EMPTY).then_some((child, shared)));
            });
            (at, unmet) = culprit?;
        }
        None
    }

    /// The innermost part of the result of `id` that is not protected at `level`.
    fn exposed_result(&self, mut id: TermId, level: Level) -> TermId {
        let is_exposed =
            |part: TermId| !self.sets.contains(self.protected(self.module[part].ty), level);
        loop {
            id = match self.module[id].term {
                Term::Let(.., body) | Term::Binding(.., body) | Term::Lam(_, body) => body,
                Term::Pair(..) if self.is_number(self.module[id].ty) => return id,
                Term::Pair(first, _) if is_exposed(first) => first,
                Term::Pair(_, second) => second,
                _ => return id,
            };
        }
    }

    /// The part of `ty` that keeps it from being protected at `level`, as far in as a message shows.
    fn exposed(&self, ty: TypeId, level: Level) -> TypeId {
        const DEEPEST: usize = 256;
        let is_exposed = |&part: &TypeId| !self.sets.contains(self.protected(part), level);
        let inner = |&ty: &TypeId| match self.module.types.view(ty) {
            Type::Fun(_, result) => Some(result),
            pair @ Type::Pair(..) if !self.is_number(ty) => pair.parts().find(is_exposed),
            _ => None,
        };
        std::iter::successors(Some(ty), inner).take(DEEPEST).last().unwrap_or(ty)
    }

    /// Whether `ty` may have been written as a number, whose bits no message should mention.
    fn is_number(&self, ty: TypeId) -> bool {
        let rest = |&ty: &TypeId| match self.module.types.view(ty) {
            Type::Pair(TypeId::BOOL, rest) => Some(rest),
            _ => None,
        };
        let mut tails = std::iter::successors(Some(ty), rest).take(u128::BITS as usize);
        self.module.sugar.is_used && tails.any(|it| it == TypeId::BOOL)
    }
}
