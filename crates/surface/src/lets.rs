//! `let x = a in b`, which stands for `(\x. b) a`.

use sealc_ir::{EntityRef, Module, Term, TermId, replace_term, sugar};

/// Writes each lambda that is applied on the spot as a `let`.
pub fn write_redexes_as_lets(module: &mut Module) {
    let count = module.nodes().len();
for id in (0..count).map(TermId::new) {
        if let Term::App(function, argument) = module[id].term
            && let Term::Lam(var, body) = module[function].term
            && module[body].ty == module[id].ty
            && [id, function].into_iter().all(|it| sugar(module).is_bare(it))
        {
            replace_term(module, id, Term::Let(var, argument, body));
        }
    }
}
