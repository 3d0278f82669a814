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

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    AnyCalculus, Decl, DeclKind, Level, Module, Origin, Term, TermId, Type, Var, key_level,
};
use sealc_pipeline::{Outcome, Translate};

use super::{Cx, Step, count_uses};

pub(super) struct Coercions {
    /// Maps each chain of coercions that can be shortened to the key that it starts from.
    origins: FxHashMap<TermId, TermId>,
    /// The coercion that the output assumes so far from one level to another.
    assumed: FxHashMap<[Level; 2], Var>,
    /// The position for a new coercion among the output's declarations: after the last coercion.
    insert_at: usize,
    shortened: u64,
}

/// The source and target levels of the assumption `var`, if it is a coercion down the order.
fn coercion_levels(module: &Module, var: Var) -> Option<[Level; 2]> {
    let Type::Fun(from, to) = module.types.view(module[var].ty) else { return None };
    let (from, to) = (key_level(module, from)?, key_level(module, to)?);
    module.levels.is_below(to, from).then_some([from, to])
}

/// Drops the coercions that a pass has assumed and that nothing uses.
pub(super) fn drop_unused(module: &mut Module) {
    let is_generated = |&var: &Var| {
        module[var].origin == Origin::Generated && coercion_levels(module, var).is_some()
    };
    let mut unused = FxHashSet::from_iter(module.assumptions().filter(is_generated));
    if !unused.is_empty() {
        let uses = count_uses(module);
        unused.retain(|&var| uses[var] == 0);
        module.decls.retain(|decl| !unused.contains(&decl.var));
    }
}

impl Coercions {
    pub fn new(module: &Module) -> Coercions {
        let is_coercion = |&var: &Var| coercion_levels(module, var).is_some();
        let coercions = FxHashSet::from_iter(module.assumptions().filter(is_coercion));
        let (mut starts, mut origins) = (FxHashMap::default(), FxHashMap::default());
        for (id, node) in module.nodes().take_while(|_| !coercions.is_empty()) {
            if let Term::App(function, key) = node.term
                && matches!(module[function].term, Term::Var(var) if coercions.contains(&var))
            {
                let start = starts.get(&key).copied().unwrap_or(key);
                starts.insert(id, start);
                origins.extend((start != key || module[key].ty == node.ty).then_some((id, start)));
            }
        }
        Coercions { origins, assumed: FxHashMap::default(), insert_at: 0, shortened: 0 }
    }
}

impl Step for Coercions {
    const COUNTER: &'static str = "coercions shortened";

    fn has_work(&self) -> bool {
        !self.origins.is_empty()
    }

    fn rewrites(&self) -> u64 {
        self.shortened
    }
}

impl Translate<AnyCalculus, AnyCalculus> for Coercions {
    fn declaration(&mut self, cx: &mut Cx<'_>, decl: &Decl) -> Outcome<()> {
        cx.copy_declaration(self, decl)?;
        if decl.kind == DeclKind::Assume
            && let Some(levels) = coercion_levels(&cx.input, decl.var)
        {
            self.assumed.entry(levels).or_insert(cx.var(decl.var));
            self.insert_at = cx.out.decls.len();
        }
        Ok(())
    }

    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let Some(&origin) = self.origins.get(&id) else { return cx.copy(self, id) };
        self.shortened += 1;
        let (key, types) = (cx.term(self, origin)?, [origin, id].map(|it| cx.input[it].ty));
        let levels = types.map(|ty| key_level(&cx.input, ty).expect("a coercion is between keys"));
        if levels[0] == levels[1] {
            return Ok(key);
        }
        let coercion = *self.assumed.entry(levels).or_insert_with(|| {
            let [from, to] = types.map(|ty| cx.ty(ty));
            let ty = cx.out.types.fun(from, to);
            let [from, to] = levels.map(|level| cx.input.module().levels.name(level));
            let coercion = cx.fresh(&format!("c_{from}_{to}"), ty);
            cx.out.decls.insert(self.insert_at, Decl::new(coercion, DeclKind::Assume));
            self.insert_at += 1;
            coercion
        });
        let coercion = cx.add(Term::Var(coercion));
        Ok(cx.add(Term::App(coercion, key)))
    }
}
