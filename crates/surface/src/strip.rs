//! Removes sugar from a program, and tells generated declarations from written ones.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{FormId, Joins, VarRole, VarSugar};
use sealc_ir::{
    Decl, DeclKind, EntityRef, Module, Origin, Rules, Sugar, Term, TermId, Var, rule_set, sugar,
    sugar_mut, without_terms,
};

use crate::operators;

/// Checks whether the elaborator declared `var` on its own, for an operator or an instance.
pub fn is_implicit(module: &Module, var: Var) -> bool {
    matches!(sugar(module).var(var).role, Some(VarRole::Primitive(_) | VarRole::Instance(_)))
}

/// Checks whether the user wrote the declaration of `var`, rather than the elaborator or a pass.
pub fn is_written(module: &Module, var: Var) -> bool {
    module[var].origin == Origin::User && !is_implicit(module, var)
}

/// Checks whether `name` is one that the printer gives to a large type, such as `_T1`.
pub fn is_generated_alias(name: &str) -> bool {
    // A name that is taken gets a prime or a further number.
    let is_numbered = |rest: &str| {
        rest.starts_with(|c: char| c.is_ascii_digit())
            && rest.chars().all(|c| c.is_ascii_digit() || matches!(c, '_' | '\''))
    };
    name.strip_prefix("_T").is_some_and(is_numbered)
}

/// Removes the sugar of `module`, so that it prints in the core grammar and reduces gate by gate.
///
/// Each operator is declared just before its first use, and not at all if it has none. So a program
/// has the same core as the text that it prints. Where a calculus restricts the places at which a
/// name may be used, an operator is written out at each use instead.
pub fn without_sugar(mut module: Module) -> Module {
    forget_joins(&mut module);
    let is_polymorphic = Rules(module.dialect()).has_type_variables();
    let intact = operators::intact(&module);
    let (operators, others): (Vec<_>, Vec<_>) = std::mem::take(&mut module.decls)
        .into_iter()
        .partition(|decl| intact.contains_key(&decl.var));
    let mut operators: FxHashMap<_, _> =
        operators.into_iter().map(|decl| (decl.var, decl)).collect();
    if rule_set(&module).restricts_variables() {
        module = inlined(&module, &operators);
    }
    let mut decls = Vec::new();
    for decl in others {
        match &decl.kind {
            DeclKind::Alias(params) if !params.is_empty() && !is_polymorphic => continue,
            DeclKind::Def(body) => {
                module.for_each_use(*body, |var| decls.extend(operators.remove(&var)))
            }
            DeclKind::Alias(_) | DeclKind::Assume => {}
        }
        decls.push(decl);
    }
    module.decls = decls;
    *sugar_mut(&mut module) = Sugar::default();
    module
}

/// Makes every level of `module` print by its name, such as `Alice_Bob`, and none as a join.
pub fn forget_joins(module: &mut Module) {
    sugar_mut(module).shared_mut().joins = Joins::default();
}

/// Copies `module`, with the body of each of `definitions` in place of its name.
fn inlined(module: &Module, definitions: &FxHashMap<Var, Decl>) -> Module {
    let mut result = without_terms(module);
    for (_, &node) in module.nodes() {
        let definition = if let Term::Var(var) = node.term { definitions.get(&var) } else { None };
        result.push(match definition.map(|it| &it.kind) {
            Some(&DeclKind::Def(body)) => module[body],
            _ => node,
        });
    }
    result
}

/// Forgets the data types and the written forms of `module`, except for operators and numbers. Its
/// aliases are then printed wherever their types occur.
pub fn forget_spellings(module: &mut Module) {
    let (intact, vars, terms) =
        (operators::intact(module), module.vars().len(), module.nodes().len());
    let sugar = sugar_mut(module);
    for var in (0..vars).map(Var::new).filter(|var| !intact.contains_key(var)) {
        let role = sugar.var(var).role.filter(|it| !matches!(it, VarRole::Alias(_)));
        sugar.set_var(var, VarSugar { ty: None, role });
    }
    for term in (0..terms).map(TermId::new) {
        sugar.set_form(term, if sugar.is_number(term) { FormId::DECIMAL } else { FormId::NONE });
    }
}
