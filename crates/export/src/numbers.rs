//! Turns each number into a definition whose name gives its width and its value, such as `u8_42`.
//!
//! A number is a tuple of booleans in every host, and nobody can read one of those.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{Radix, TermSugar};
use sealc_ir::{Decl, DeclKind, Module, Term, TermId, Visit, key_level, replace_term, sugar};
use sealc_surface::numbers::Width;

/// A number as the program wrote it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Literal {
    value: u128,
    bits: usize,
    is_hexadecimal: bool,
}

impl Literal {
    /// Returns the number that the term `id` was written as, if the term still is that constant.
    fn of(module: &Module, id: TermId) -> Option<Literal> {
        let mut forms = sugar(module).shared.forms.from(sugar(module).form(id));
        let radix = forms.find_map(|written| match written.form {
            TermSugar::Number(radix) => Some(radix),
            _ => None,
        })?;
        let digit = |id| match unsealed(module, id) {
            Term::Inject(side, _, unit) if unsealed(module, unit) == Term::Unit => {
                Some(side.pick([1, 0]))
            }
            _ => None,
        };
        let (mut rest, mut high) = (id, 0);
        for bits in 1..=Width::WIDEST.bits() {
            let Term::Pair(first, later) = unsealed(module, rest) else {
                let value = high << 1 | digit(rest)?;
                return Some(Literal { value, bits, is_hexadecimal: radix == Radix::Hexadecimal });
            };
            (high, rest) = (high << 1 | digit(first)?, later);
        }
        None
    }

    /// Declares this number, whose term is `id`, under a name such as `u8_42`.
    fn declare(self, module: &mut Module, id: TermId) -> Decl {
        let Literal { value, bits, is_hexadecimal } = self;
        let digits = if is_hexadecimal { format!("{value:#X}") } else { value.to_string() };
        let node = module[id];
        Decl {
            var: module.generate(&format!("u{bits}_{digits}"), node.ty, node.span),
            kind: DeclKind::Def(module.push(node)),
            comment: Some(module.names.intern(&format!("-- The number {value}.\n"))),
        }
    }
}

/// Returns the term `id` without the functions of keys around it. A number that comes from SLam has
/// a seal around each of its parts.
fn unsealed(module: &Module, mut id: TermId) -> Term {
    while let Term::Lam(key, content) = module[id].term
        && key_level(module, module[key].ty).is_some()
    {
        id = content;
    }
    module[id].term
}

/// Defines each number of `module` once, ahead of the other declarations, and puts its name
/// wherever the number stood.
pub(crate) fn name_numbers(module: &mut Module) {
    let mut terms = Vec::new();
    for (_, body) in module.definitions() {
        module.walk(body, |visit| {
            if let Visit::Term(id) = visit {
                terms.push(id);
            }
        });
    }
    // Visit parts before wholes. A number is then replaced by its name before the seal around it is
    // seen, so the seal does not count as a second number.
    terms.sort_unstable();
    let (mut names, mut declarations) = (FxHashMap::default(), Vec::new());
    for id in terms {
        let Some(literal) = Literal::of(module, id) else { continue };
        let var = *names
            .entry((literal, module[id].ty))
            .or_insert_with(|| declarations.push_mut(literal.declare(module, id)).var);
        replace_term(module, id, Term::Var(var));
    }
    module.decls.splice(0..0, declarations);
}
