//! Cancels and composes the coercions of keys. All keys of one level are alike, so for a key `k` of
//! level `l`, and coercions that go down the order:
//!
//! ```text
//! c_l_l k            ↦  k
//! c_m_n (c_l_m k)    ↦  c_l_n k
//! ```
//!
//! If the program does not assume `c_l_n`, the result does. That grants nothing, since the two
//! coercions together already make the same key.

use rustc_hash::FxHashMap;
use sealc_ir::{Decl, DeclKind, Level, Module, Rules, Term, TermId, Type, Var, key_level};

use super::tree::Tree;

pub(super) struct Coercions {
    /// The source and target levels of each coercion.
    levels: FxHashMap<Var, [Level; 2]>,
    /// The first coercion that the input assumes from one level to another.
    declared: FxHashMap<[Level; 2], Var>,
    /// The position of each declaration of the input, if that assumes any coercion.
    positions: FxHashMap<Var, usize>,
    /// The coercions that the result assumes as well.
    added: FxHashMap<[Level; 2], Var>,
    /// The position for a new coercion among the declarations, which is before any use of one.
    insert_at: usize,
}

/// The source and target levels of the assumption `var`, if it is a coercion down the order.
pub(super) fn coercion_levels(module: &Module, var: Var) -> Option<[Level; 2]> {
    let Type::Fun(from, to) = module.types.view(module[var].ty) else { return None };
    let (from, to) = (key_level(module, from)?, key_level(module, to)?);
    module.levels.is_below(to, from).then_some([from, to])
}

impl Coercions {
    pub fn of(module: &Module) -> Coercions {
        let all = module.assumptions().filter_map(|var| Some((var, coercion_levels(module, var)?)));
        let all = Vec::from_iter(all);
        let levels = FxHashMap::from_iter(all.iter().copied());
        let is_coercion = |decl: &Decl| levels.contains_key(&decl.var);
        let first = module.decls.iter().position(is_coercion).unwrap_or(0);
        let run = module.decls[first..].iter().take_while(|it| is_coercion(it)).count();
        let decls = module.decls.iter().take_while(|_| !all.is_empty());
        let positions = decls.map(|it| it.var).zip(0..).collect();
        let declared = all.into_iter().rev().map(|(var, levels)| (levels, var)).collect();
        Coercions {
            levels,
            declared,
            positions,
            added: FxHashMap::default(),
            insert_at: first + run,
        }
    }

    /// Shortens the chain of coercions that ends at the term `id`.
    pub fn shorten(&mut self, tree: &mut Tree, id: TermId) -> Option<TermId> {
        let ([mut from, to], operand) = self.application(tree, id)?;
        let mut key = operand;
        while let Some(([source, _], inner)) = self.application(tree, key) {
            (from, key) = (source, inner);
        }
        if from == to {
            return Some(tree.replace(id, key));
        }
        (key != operand).then_some(())?;
        let (coercion, span) = (self.between(tree, [from, to], id)?, tree[id].span);
        let coercion = tree.module.add(Term::Var(coercion), span);
        let shorter = tree.build(id, Term::App(coercion, key), tree[id].ty);
        Some(tree.replace(id, shorter))
    }

    /// The levels of the coercion and the key, if the term `id` applies one to the other.
    fn application(&self, tree: &mut Tree, id: TermId) -> Option<([Level; 2], TermId)> {
        let Term::App(function, key) = tree[id].term else { return None };
        Some((*self.levels.get(&tree.variable(function)?)?, key))
    }

    /// A coercion between `levels` that is in scope at the term `id`. It is assumed if need be.
    fn between(&mut self, tree: &mut Tree, levels: [Level; 2], id: TermId) -> Option<Var> {
        let here = self.positions[&tree.definition_of(id)?];
        let is_in_scope = |var: &&Var| self.positions[*var] < here;
        if let Some(&known) =
            self.declared.get(&levels).filter(is_in_scope).or(self.added.get(&levels))
        {
            return Some(known);
        }
        let (span, module) = (tree[id].span, &mut tree.module);
        let key = Rules(module.dialect()).key()?;
        let [from, to] = levels.map(|level| module.types.intern(Type::Base(key, level)));
        let ty = module.types.fun(from, to);
        let [from, to] = levels.map(|level| module.levels.name(level));
        let coercion = module.generate(&format!("c_{from}_{to}"), ty, span);
        module.decls.insert(self.insert_at, Decl::new(coercion, DeclKind::Assume));
        self.insert_at += 1;
        self.levels.insert(coercion, levels);
        self.added.insert(levels, coercion);
        Some(coercion)
    }
}
