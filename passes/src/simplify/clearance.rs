//! Decides whether a rewrite keeps the level conditions, while a step walks down its input.
//!
//! A level counts as visible only under a label that is known to stay, so no rewrite relies on a
//! label that another rewrite removes. A level that a term needs is *excused* if it is visible, or
//! if the type of the term is protected at that level.

use sealc_ir::{
    Effect, Flows, Level, LevelSet, Module, TermId, TypeId, is_phrase, own_form, rule_set,
};

pub(super) struct Clearance<'m> {
    module: &'m Module,
    flows: Flows<'m>,
    /// The levels that the observer sees at the current term.
    pub visible: LevelSet,
}

impl<'m> Clearance<'m> {
    pub fn new(module: &'m Module) -> Self {
        let mut flows = Flows::of(module);
        let observer =
            if module.dialect().flow.uses_observer() { &module.observer[..] } else { &[] };
        Clearance { module, visible: flows.sets.visible_to(observer), flows }
    }

    /// Enters the term `id`, which the step keeps. Returns the levels that were visible outside it,
    /// for the caller to restore.
    pub fn enter(&mut self, id: TermId) -> LevelSet {
        let outside = self.visible;
        if let Effect::Grants(level) = self.module.effect(id)
            && self.module.dialect().flow.uses_observer()
        {
            self.visible = self.flows.sets.raise(outside, level);
        }
        outside
    }

    /// The levels that the term `id` needs from the observer.
    pub fn needs(&self, id: TermId) -> LevelSet {
        self.flows.needs(id)
    }

    /// Whether each of `levels` is visible at the current term or protected by the type `ty`.
    fn excuses(&mut self, levels: LevelSet, ty: TypeId) -> bool {
        let (protected, sets) = (self.flows.protected(ty), &mut self.flows.sets);
        let excused = sets.union(protected, self.visible);
        sets.difference(levels, excused) == LevelSet::EMPTY
    }

    /// Whether any term of type `labelled` may lose its label at `level`, and take the type `ty`.
    pub fn may_unlabel(&mut self, level: Level, labelled: TypeId, ty: TypeId) -> bool {
        let excused = self.flows.sets.raise(self.flows.protected(labelled), level);
        self.excuses(excused, ty)
    }

    /// Whether a `bind` at `level`, whose source needs the levels `needs`, may change its type from
    /// `was` to `ty`.
    pub fn may_rebind(
        &mut self,
        (level, needs): (Level, LevelSet),
        was: TypeId,
        ty: TypeId,
    ) -> bool {
        let opened = self.flows.sets.single(level);
        let demands = self.flows.sets.union(opened, needs);
        self.still_excuses(demands, was, ty)
    }

    /// Whether each of the `demands` that the type `was` protects is also excused at the type `ty`.
    fn still_excuses(&mut self, demands: LevelSet, was: TypeId, ty: TypeId) -> bool {
        let excused = self.flows.sets.intersection(demands, self.flows.protected(was));
        self.excuses(excused, ty)
    }

    /// Whether the binding term `id` still meets its level conditions if its body has the type
    /// `ty`.
    pub fn may_retype(&mut self, id: TermId, ty: TypeId) -> bool {
        let (node, mut demands) = (self.module[id], LevelSet::EMPTY);
        if let Effect::Demands(level) = self.module.effect(id) {
            demands = self.flows.sets.single(level);
        }
        node.term.for_each_child(|_, child| {
            demands = self.flows.sets.union(demands, self.flows.needs(child));
        });
        let rule = own_form(node.term).and_then(|op| rule_set(self.module).typing(op));
        let is_compact = own_form(node.term).is_some_and(|op| !is_phrase(op));
        rule.is_none_or(|it| it.conditions.is_empty() && (is_compact || it.effect.is_none()))
            && self.still_excuses(demands, node.ty, ty)
    }

    /// Whether the subterm `part` may replace the term `whole`, and so lose the labels between
    /// them.
    pub fn may_replace(&mut self, part: TermId, whole: TermId) -> bool {
        let added = self.flows.sets.difference(self.needs(part), self.needs(whole));
        self.excuses(added, self.module[whole].ty)
    }
}
