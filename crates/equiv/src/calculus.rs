//! What the solver needs to know about a calculus as a whole, such as whether it has contexts.

use sealc_ir::{
    Code, Diagnostic, Dialect, FlowRule, Meaning, Module, Notation, Role, Rules, Security,
};
pub(crate) use sealc_ir::{SemanticsNeeded, check_known_semantics as require};

/// Whether `equiv` and `leaks` can be asked in `dialect` itself. They cannot in System F, which has
/// no type to hide anything under, nor in SLam, which leaves its contexts to its image in DCC.
pub fn has_equivalence(dialect: &Dialect) -> bool {
    let mut types = dialect.forms().filter(|(_, form)| form.is_type());
    let is_system_f = is_polymorphic(dialect)
        && types.all(|(_, form)| matches!(form.notation, Notation::Binder(_)));
    let is_slam = Rules(dialect).is_built_in() && has_qualifiers(dialect);
    Rules(dialect).translation().is_some() || !(is_system_f || is_slam)
}

/// Whether a program of another calculus can be compared using the contexts of `dialect`. That
/// holds if `dialect` has no polymorphism and no qualifiers, or takes its meaning from a pass.
pub fn can_host_comparison(dialect: &Dialect) -> bool {
    Rules(dialect).translation().is_some() || !(is_polymorphic(dialect) || has_qualifiers(dialect))
}

pub(crate) fn require_equivalence(dialect: &Dialect) -> Result<(), Diagnostic> {
    let message = || format!("{} has no equivalence of its own", dialect.name);
    has_equivalence(dialect).then_some(()).ok_or_else(|| Diagnostic::error(Code::Usage, message()))
}

pub(crate) fn is_polymorphic(dialect: &Dialect) -> bool {
    Rules(dialect).has_type_variables()
}

/// Whether `dialect` has qualifiers: labels that the shared forms see through, as in SLam.
pub fn has_qualifiers(dialect: &Dialect) -> bool {
    dialect.forms().any(|(_, form)| form.role == Role::Qualifier)
}

/// Whether `dialect` opens a label only into a type that protects it, whoever observes,
/// as DCC does.
pub fn opens_by_protection(dialect: &Dialect) -> bool {
    match Rules(dialect).security() {
        Security::Protection => true,
        Security::Unclaimed => dialect.flow == FlowRule::Protected,
        _ => false,
    }
}

/// Whether `dialect` claims that its well-typed programs do not leak. A calculus that states no
/// meanings counts too: the solver accepts it only if its rules prove to be the standard ones,
/// which do not leak.
pub(crate) fn is_secure(dialect: &Dialect) -> bool {
    Rules(dialect).security() != Security::Unclaimed
        || matches!(Rules(dialect).meaning(), Meaning::Unstated)
}

/// Whether the solver knows enough about the calculus of `module` to decide equivalence and leaks.
pub fn is_decidable(module: &Module) -> bool {
    has_equivalence(module.dialect()) && require(module, SemanticsNeeded::Contexts).is_ok()
}
