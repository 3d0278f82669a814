//! Finds the definitions that the solver cannot decide because a type of theirs has a quantifier.
//!
//! The machine runs polymorphic code as it is, without its types. Only an input or a result needs a
//! shape, and a quantifier has none.

use rustc_hash::FxHashMap;
use sealc_ir::{Module, PrimaryMap, TypeId, Var, by_type, is_quantifier};

use crate::calculus::is_polymorphic;

pub(crate) struct QuantifierCheck<'m> {
    module: &'m Module,
    /// Whether each type contains a quantifier. The map is empty if the calculus has no
    /// quantifiers.
    types: PrimaryMap<TypeId, bool>,
    /// For each declaration that depends on a polymorphic assumption, one such assumption.
    assumed: FxHashMap<Var, Var>,
}

impl<'m> QuantifierCheck<'m> {
    pub fn of(module: &'m Module) -> Self {
        let (mut types, mut assumed) = (PrimaryMap::new(), FxHashMap::default());
        if is_polymorphic(module.dialect()) {
            types = by_type(&module.types, |_, ty, has| {
                is_quantifier(ty) || ty.parts().any(|part| has[part])
            });
            let polymorphic = module.assumptions().filter(|&var| types[module[var].ty]);
            assumed.extend(polymorphic.map(|var| (var, var)));
            for (var, body) in module.definitions() {
                let mut found = None;
                module.for_each_use(body, |used| found = found.or(assumed.get(&used).copied()));
                assumed.extend(found.map(|assumption| (var, assumption)));
            }
        }
        QuantifierCheck { module, types, assumed }
    }

    /// Returns why the definition `var` cannot be decided, if a quantifier stands in the way.
    pub fn reason(&self, var: Var) -> Option<String> {
        let name = self.module.name(var);
        let fault = match self.assumed.get(&var) {
            _ if *self.types.get(self.module[var].ty)? => format!("the type of `{name}`"),
            assumption => {
                format!("`{name}` uses `{}`, whose type", self.module.name(*assumption?))
            }
        };
        Some(format!("{fault} has a quantifier, so its values are no finite set"))
    }
}
