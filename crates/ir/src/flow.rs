//! Checking information flow, in one bottom-up pass and without search.
//!
//! Each term *needs* a set of levels: those that the observer must see for the term to be well
//! typed. A term needs what its subterms need, adjusted by its [`Effect`]. In the sealing calculus
//! `s^H` needs `{H}`, and `[s^H]_H` needs nothing, because the seal grants `H` to its operand. A
//! definition is accepted if the program's observer sees every level that its body needs.
//!
//! The [`FlowRule`] says when a type that is protected at a level cancels the need for that level.

use cranelift_entity::PrimaryMap;

use crate::{
    Effect, FlowRule, Level, LevelSet, LevelSets, Module, Own, Role, Rules, Term, TermId, Type,
    TypeId, Var, Violation, by_type, for_each_operand,
};

impl Effect {
    /// Returns the effect that the role of `term` implies. A constructor grants its level to its
    /// operand, and an eliminator demands the level of the value that it opens.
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
    /// Returns whether the term `id` grants a level, demands one or does neither, by the rules of
    /// the program's calculus.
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
                self.rule_set.effect(&self.types, &self.levels, own.op, own.instantiation())
            }
            Term::Var(_) | Term::Unit | Term::Lam(..) | Term::App(..) | Term::Let(..) => {
                Effect::None
            }
            Term::Pair(..) | Term::Project(..) | Term::Inject(..) | Term::Case(..) => Effect::None,
            Term::Ascribe(..) | Term::Generic(..) | Term::Instance(..) => Effect::None,
        }
    }
}

/// The result of flow analysis: the levels that each term needs the observer to see, and the levels
/// at which each type is protected.
pub struct Flows<'m> {
    /// The table in which every [`LevelSet`] of this analysis is interned.
    pub sets: LevelSets<'m>,
    module: &'m Module,
    rule: FlowRule,
    /// The levels at which each type is protected. The map is empty if `rule` ignores protection.
    protected: PrimaryMap<TypeId, LevelSet>,
    /// The levels that each term needs. The map is empty if no term needs any.
    needs: PrimaryMap<TermId, LevelSet>,
}

impl<'m> Flows<'m> {
    /// Analyses `module` under the flow rule of its calculus.
    pub fn of(module: &'m Module) -> Self {
        Flows::by_rule(module, module.dialect.flow)
    }

    /// Analyses `module` as if its calculus had the flow rule `rule`.
    pub fn by_rule(module: &'m Module, rule: FlowRule) -> Self {
        let mut flows = Flows::of_types(module, rule);
        if rule != FlowRule::Free && module.nodes().any(|(id, _)| flows.adds_a_need(id)) {
            flows.needs.reserve(module.nodes.len());
            for (id, node) in module.nodes() {
                let mut needs = flows.needs_before_protection(id);
                if needs != LevelSet::EMPTY && rule == FlowRule::VisibleOrProtected {
                    needs = flows.sets.difference(needs, flows.protected(node.ty));
                }
                flows.needs.push(needs);
            }
        }
        flows
    }

    /// Computes only where each type is protected, and does not look at terms.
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

    /// Returns the levels at which `ty` is protected.
    #[inline]
    pub fn protected(&self, ty: TypeId) -> LevelSet {
        self.protected.get(ty).copied().unwrap_or(LevelSet::EMPTY)
    }

    /// Returns the levels that the observer must see for the term `id` to be well typed.
    #[inline]
    pub fn needs(&self, id: TermId) -> LevelSet {
        self.needs.get(id).copied().unwrap_or(LevelSet::EMPTY)
    }

    /// Returns what the term `id` needs, from its subterms and its effect. Under
    /// [`FlowRule::VisibleOrProtected`], the caller then removes the levels at which the term's
    /// type is protected.
    fn needs_before_protection(&mut self, id: TermId) -> LevelSet {
        let (node, mut needs) = (&self.module[id], LevelSet::EMPTY);
        node.term.for_each_child(|_, child| needs = self.sets.union(needs, self.needs(child)));
        match self.module.effect(id) {
            Effect::Grants(level) if self.rule.uses_observer() && needs != LevelSet::EMPTY => {
                let granted = self.sets.below(level);
                self.sets.difference(needs, granted)
            }
            Effect::Demands(level) if !self.is_allowed_by_protection(node.ty, level) => {
                let demanded = self.sets.single(level);
                self.sets.union(needs, demanded)
            }
            _ => needs,
        }
    }

    /// Returns whether the term `id` itself adds a need, whatever its subterms need. No term of a
    /// well-typed DCC program does, so the analysis can then skip its main loop.
    fn adds_a_need(&self, id: TermId) -> bool {
        let Effect::Demands(level) = self.module.effect(id) else { return false };
        !self.is_allowed_by_protection(self.module[id].ty, level)
    }

    /// Returns whether DCC's rule lets a term of type `ty` open a value at `level`.
    fn is_allowed_by_protection(&self, ty: TypeId, level: Level) -> bool {
        self.rule == FlowRule::Protected && self.sets.contains(self.protected(ty), level)
    }

    /// Returns a level that DCCpc's rule D-Protected adds to the observer at the term `id`, if the
    /// observer sees `visible` there.
    ///
    /// The level is not in `visible`, is needed within the term, and is one at which the term's
    /// type is protected. If there are several such levels, a maximal one is chosen.
    #[inline]
    pub fn raised_at(&mut self, id: TermId, visible: LevelSet) -> Option<Level> {
        let protected = self.protected(self.module[id].ty);
        if self.rule != FlowRule::VisibleOrProtected || protected == LevelSet::EMPTY {
            return None;
        }
        self.raised(id, protected, visible)
    }

    fn raised(&mut self, id: TermId, protected: LevelSet, visible: LevelSet) -> Option<Level> {
        let needs = self.needs_before_protection(id);
        let excused = self.sets.intersection(needs, protected);
        match self.sets.difference(excused, visible) {
            LevelSet::EMPTY => None,
            hidden => self.sets.maximal(hidden).next(),
        }
    }

    /// Calls `visit` on `root` and each of its subterms, outermost first, with the levels that are
    /// visible there. These are the levels that the program's observer sees, that enclosing terms
    /// grant, and that the rule D-Protected adds at enclosing terms.
    pub fn for_each_observer(
        &mut self,
        root: TermId,
        mut visit: impl FnMut(&LevelSets<'m>, TermId, LevelSet),
    ) {
        let mut pending = vec![(root, self.sets.visible_to(&self.module.observer))];
        while let Some((id, mut visible)) = pending.pop() {
            visit(&self.sets, id, visible);
            while let Some(level) = self.raised_at(id, visible) {
                visible = self.sets.raise(visible, level);
            }
            if let (Effect::Grants(level), true) =
                (self.module.effect(id), self.rule.uses_observer())
            {
                visible = self.sets.raise(visible, level);
            }
            let siblings = pending.len();
            for_each_operand(self.module, self.module[id].term, |_, child| {
                pending.push((child, visible))
            });
            pending[siblings..].reverse();
        }
    }

    /// Returns the least observer at which every definition is well typed, or `None` if the flow
    /// rule ignores the observer.
    pub fn least_observer(&mut self) -> Option<Vec<Level>> {
        let mut needs = LevelSet::EMPTY;
        for (_, body) in self.module.definitions() {
            needs = self.sets.union(needs, self.needs(body));
        }
        self.rule.uses_observer().then(|| self.sets.maximal(needs).collect())
    }

    /// Returns the first flow violation in each definition, at the program's observer.
    pub fn violations(&mut self) -> Vec<Violation> {
        let observer = if self.rule.uses_observer() { &self.module.observer[..] } else { &[] };
        let visible = self.sets.visible_to(observer);
        let definitions = self.module.definitions();
        definitions.filter_map(|(var, body)| self.violation(var, body, visible)).collect()
    }

    /// Finds the leftmost term in `body` that demands a level which is neither in `visible` nor
    /// granted on the way down to it.
    fn violation(&mut self, definition: Var, body: TermId, visible: LevelSet) -> Option<Violation> {
        let mut unmet = self.sets.difference(self.needs(body), visible);
        let (mut at, mut granted) = (body, LevelSet::EMPTY);
        while unmet != LevelSet::EMPTY {
            let node = self.module[at];
            match self.module.effect(at) {
                Effect::Demands(level)
                    if self.sets.contains(unmet, level)
                        && !self.is_allowed_by_protection(node.ty, level) =>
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

    /// Returns the innermost subterm of the result of `id` whose type is not protected at `level`.
    /// An error message points at this subterm.
    fn exposed_result(&self, mut id: TermId, level: Level) -> TermId {
        let is_exposed =
            |part: TermId| !self.sets.contains(self.protected(self.module[part].ty), level);
        loop {
            id = match self.module[id].term {
                Term::Let(.., body) | Term::Binding(.., body) | Term::Lam(_, body) => body,
                Term::Pair(..) if self.module.sugar.is_number(id) => return id,
                Term::Pair(first, _) if is_exposed(first) => first,
                Term::Pair(_, second) => second,
                _ => return id,
            };
        }
    }

    /// Returns the part of `ty` that keeps `ty` from being protected at `level`. The search stops
    /// at a fixed depth, since a message could not show more.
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

    /// Returns whether `ty` may have been written as a number type such as `u8`. A number is a
    /// tuple of booleans, but a message should not point at one of its bits.
    fn is_number(&self, ty: TypeId) -> bool {
        let rest = |&ty: &TypeId| match self.module.types.view(ty) {
            Type::Pair(TypeId::BOOL, rest) => Some(rest),
            _ => None,
        };
        let mut tails = std::iter::successors(Some(ty), rest).take(u128::BITS as usize);
        tails.any(|it| it == TypeId::BOOL)
    }
}
