//! Whether a rewrite keeps the level conditions, decided from the top down on the input.
//!
//! A label counts as visible only once it is known to stay, so no rewrite relies on one that goes.

use sealc_ir::{
    Effect, Flows, Level, LevelSet, Module, TermId, TypeId, is_phrase, own_form, rule_set,
};

pub(super) struct Clearance<'m> {
    module: &'m Module,
    flows: Flows<'m>,
    /// What the observer sees at the current term.
    pub visible: LevelSet,
}

impl<'m> Clearance<'m> {
    pub fn new(module: &'m Module) -> Self {
        let mut flows = Flows::of(module);
        let observer =
            if module.dialect().flow.uses_observer() { &module.observer[..] } else { &[] };
        Clearance { module, visible: flows.sets.visible_to(observer), flows }
    }

    /// Goes inside the term `id`, which stays. Gives what was visible outside it.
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

    /// Whether a term of type `ty` may need `levels` here, whatever lies around it.
    fn excuses(&mut self, levels: LevelSet, ty: TypeId) -> bool {
        let (protected, sets) = (self.flows.protected(ty), &mut self.flows.sets);
        let excused = sets.union(protected, self.visible);
        sets.difference(levels, excused) == LevelSet::EMPTY
    }

    /// Whether every term of type `labelled` may do without its label at `level`, and have type `ty`.
    pub fn may_unlabel(&mut self, level: Level, labelled: TypeId, ty: TypeId) -> bool {
        let excused = self.flows.sets.raise(self.flows.protected(labelled), level);
        self.excuses(excused, ty)
    }

    /// Whether a `bind` at `level`, whose source has these `needs`, may change from type `was` to `ty`.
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

    /// Whether `ty` excuses as many of the `demands` as the type `was` did.
    fn still_excuses(&mut self, demands: LevelSet, was: TypeId, ty: TypeId) -> bool {
        let excused = self.flows.sets.intersection(demands, self.flows.protected(was));
        self.excuses(excused, ty)
    }

    /// Whether the term `id` may take a body of type `ty` in place of its own.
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

    /// Whether `part` may leave the labels that lie between it and the term `whole`.
    pub fn may_surface(&mut self, part: TermId, whole: TermId) -> bool {
        let added = self.flows.sets.difference(self.needs(part), self.needs(whole));
        self.excuses(added, self.module[whole].ty)
    }
}
