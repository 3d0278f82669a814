//! Decides whether a rewrite keeps the level conditions.
//!
//! A level that a term needs is *excused* if it is visible, or if the type of the term is protected
//! at that level. A rewrite must leave each level excused that the old types excused.

use sealc_ir::{
    Effect, EntityRef, FlowRule, Level, LevelSet, LevelSets, Module, PrimaryMap, Rules,
    SecondaryMap, TermId, TypeId,
};

use super::tree::Tree;

pub(super) struct Clearance<'m> {
    pub sets: LevelSets<'m>,
    /// The levels that were visible within each term when its definition was last walked. Only the
    /// cancelling of labels can hide one again, and that brings this table up to date. A new term
    /// has the levels of the program's observer.
    visible: SecondaryMap<TermId, LevelSet>,
    observed: LevelSet,
    flow: FlowRule,
    /// The levels at which each type is protected. It grows with the table of types.
    protected: PrimaryMap<TypeId, LevelSet>,
}

impl<'m> Clearance<'m> {
    pub fn new(module: &'m Module) -> Self {
        let (mut sets, flow) = (LevelSets::new(&module.levels), module.dialect().flow);
        let observed = sets.visible_to(if flow.uses_observer() { &module.observer } else { &[] });
        let visible = SecondaryMap::with_default(observed);
        Clearance { sets, visible, observed, flow, protected: PrimaryMap::new() }
    }

    /// Records the levels that are visible within the term `id`, whose parent has been entered.
    /// Returns those that are visible outside it.
    pub fn enter(&mut self, tree: &Tree, id: TermId) -> LevelSet {
        let outside = tree.parent(id).map_or(self.observed, |it| self.visible[it]);
        self.visible[id] = match tree.module.effect(id) {
            Effect::Grants(level) => self.sets.raise(outside, level),
            _ => outside,
        };
        outside
    }

    /// The levels at which `ty` is protected, if the flow rule takes that into account.
    pub fn protected(&mut self, tree: &Tree, ty: TypeId) -> LevelSet {
        if !matches!(self.flow, FlowRule::Protected | FlowRule::VisibleOrProtected) {
            return LevelSet::EMPTY;
        }
        while self.protected.len() <= ty.index() {
            let (next, known) =
                (tree.module.types.view(self.protected.next_key()), &self.protected);
            let levels =
                Rules(tree.module.dialect()).protection(&mut self.sets, next, &|it| known[it]);
            self.protected.push(levels);
        }
        self.protected[ty]
    }

    /// Whether each of `levels` is in `visible`, or protected by the type `ty`.
    pub fn excuses(
        &mut self,
        tree: &Tree,
        levels: LevelSet,
        visible: LevelSet,
        ty: TypeId,
    ) -> bool {
        let (hidden, protected) = (self.sets.difference(levels, visible), self.protected(tree, ty));
        self.sets.difference(hidden, protected) == LevelSet::EMPTY
    }

    /// Whether any term of type `labelled` may lose its label at `level`, and replace `id`.
    pub fn may_unlabel(&mut self, tree: &Tree, level: Level, labelled: TypeId, id: TermId) -> bool {
        let protected = self.protected(tree, labelled);
        let excused = self.sets.raise(protected, level);
        self.excuses(tree, excused, self.visible[id], tree[id].ty)
    }

    /// The levels that the binder `id` and its `source` may need. Only with an observer can a
    /// source need any, and then one that is too large to examine may need them all.
    pub fn demands_of(&mut self, tree: &Tree, id: TermId, source: TermId) -> LevelSet {
        let within = if self.flow.uses_observer() { tree.small(source) } else { Some(Vec::new()) };
        let Some(within) = within else { return self.sets.all() };
        within.into_iter().chain([id]).fold(LevelSet::EMPTY, |demands, id| {
            let Effect::Demands(level) = tree.module.effect(id) else { return demands };
            let demanded = self.sets.single(level);
            self.sets.union(demands, demanded)
        })
    }

    /// Whether binders of type `was`, which need at most `demands`, may move out of the term `id`.
    /// A level that `id` itself demands is excused there already.
    pub fn may_move_out(
        &mut self,
        tree: &mut Tree,
        demands: LevelSet,
        was: TypeId,
        id: TermId,
    ) -> bool {
        let protected = self.protected(tree, was);
        let excused = self.sets.intersection(demands, protected);
        let visible = match tree.module.effect(id) {
            Effect::Demands(level) => self.sets.raise(self.visible[id], level),
            Effect::Grants(_) => return false,
            _ => self.visible[id],
        };
        excused == LevelSet::EMPTY || {
            let ty = tree.ty(id);
            self.excuses(tree, excused, visible, ty)
        }
    }
}
