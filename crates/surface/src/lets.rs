//! `let x = a in b`, as an abbreviation of `(\x. b) a`.

use sealc_ir::schema::SharedForm;
use sealc_ir::sugar::{TermSugar, VarRole};
use sealc_ir::{EntityRef, Module, Origin, Term, TermId, replace_term, rule_set, sugar};

/// Rewrites each `(\x. b) a` in `module` as `let x = a in b`, unless the calculus has rules that
/// tell the two apart.
pub fn write_redexes_as_lets(module: &mut Module) {
    let forms = [SharedForm::Lam, SharedForm::App, SharedForm::Let];
    let mut stated = forms.into_iter().filter_map(|form| rule_set(module).shared(form));
    if stated.any(|rule| rule.changes_index() || !rule.conditions.is_empty()) {
        return;
    }
    let count = module.nodes().len();
    for id in (0..count).map(TermId::new) {
        if let Term::App(function, argument) = module[id].term
            && let Term::Lam(var, body) = module[function].term
            && module[body].ty == module[id].ty
        {
            replace_term(module, id, Term::Let(var, argument, body));
        }
    }
}

/// Checks whether the term `id` is the generated `let` that starts the expansion of a `case` with
/// patterns.
pub fn starts_case(module: &Module, id: TermId) -> bool {
    let mut forms = sugar(module).shared.forms.from(sugar(module).form(id));
    let Term::Let(var, ..) = module[id].term else { return false };
    module[var].origin == Origin::Generated
        && !matches!(sugar(module).var(var).role, Some(VarRole::Pattern(_)))
        && forms.any(|it| matches!(it.form, TermSugar::Match(_)))
}
