//! Applying a calculus's real rules to a program that may have been read under the relaxed rules.
//!
//! The [relaxed](Rules::relaxed) rules ignore levels when they compare types.

use cranelift_entity::PrimaryMap;

use crate::{
    ConditionChecker, Dialect, Effect, FlowRule, Flows, Module, Rules, TermId, TypeId, Typing, Var,
    assignment_at, places_at_root, rule_of,
};

fn strict(module: &Module) -> &'static Dialect {
    Rules(module.dialect).strict()
}

/// Returns the definitions that are well typed only because the relaxed rules ignore levels.
pub(super) fn mismatched(module: &Module) -> Vec<Var> {
    if !module.dialect.is_relaxed() {
        return Vec::new();
    }
    let mut types = module.types.clone();
    let mut typing = Typing { dialect: strict(module), ..Typing::with_types(module, &mut types) };
    let mut is_faulty = PrimaryMap::<TermId, bool>::with_capacity(module.nodes.len());
    for node in module.nodes.values() {
        let mut has_fault = typing.rule(&node.term) != Ok(node.ty);
        node.term.for_each_child(|_, child| has_fault |= is_faulty[child]);
        is_faulty.push(has_fault);
    }
    let faulty = module
        .definitions()
        .filter(|&(var, body)| is_faulty[body] || typing.expect(body, module[var].ty).is_err());
    faulty.map(|(var, _)| var).collect()
}

/// Returns whether `term` may be used where `ty` is needed, taking levels into account even if
/// `module` is relaxed.
pub fn fits_strictly(module: &mut Module, term: TermId, ty: TypeId) -> bool {
    Typing { dialect: strict(module), ..module.typing() }.expect(term, ty).is_ok()
}

/// Returns whether the root of `term` satisfies its typing rule, taking levels into account.
/// Conditions that depend on the surrounding term are not checked.
pub fn satisfies_typing_rule(module: &mut Module, term: TermId) -> bool {
    let node = module[term];
    if (Typing { dialect: strict(module), ..module.typing() }).rule(&node.term) != Ok(node.ty) {
        return false;
    }
    if let (FlowRule::Protected, Effect::Demands(level)) =
        (module.dialect.flow, module.effect(term))
    {
        let flows = Flows::of_types(module, FlowRule::Protected);
        if !flows.sets.contains(flows.protected(node.ty), level) {
            return false;
        }
    }
    rule_of(module, node.term).is_none_or(|rule| {
        let (assignment, places) = (assignment_at(module, rule, term), places_at_root(module));
        let (mut checker, mut conditions) = (ConditionChecker::new(module), rule.conditions.iter());
        conditions.all(|it| it.depends_on_place() || checker.holds(it, &assignment, &places.here()))
    })
}
