//! Gives a `bind` back its variable: `bind z = a in C[(\x. b) z] ↦ bind x = a in C[b]`.
//!
//! The rule applies if that is the only use of `z`. It is a β-step, but it keeps the name `x`,
//! which the user wrote before a translation turned the `bind` into this redex. `let x = z` is
//! removed in the same way if a pass generated `z`, and stays if `z` comes from the source text.
//! The names of the variables never affect the decision.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::VarRole;
use sealc_ir::{
    AnyCalculus, EntitySet, Module, Origin, SecondaryMap, Term, TermId, Var, Visit, sugar,
};
use sealc_pipeline::{Outcome, Translate};
use sealc_surface::starts_case;

use super::labels::LetParts;
use super::{Cx, Step};

/// Maps the variable `z` of a `bind` to the variable `x` that renames it.
pub(super) struct Renamer(FxHashMap<Var, Var>);

impl Renamer {
    pub fn new(module: &Module) -> Renamer {
        let (mut bound, mut uses) = (EntitySet::new(), SecondaryMap::<Var, u8>::new());
        let mut renamings = Vec::new();
        let mut visit = |id: TermId| match module[id].term {
            Term::Var(var) => uses[var] = uses[var].saturating_add(1),
            Term::Binding(_, var, ..) => _ = bound.insert(var),
            Term::App(..) => renamings.extend(renaming(module, id)),
            Term::Let(..) => renamings
                .extend(renaming(module, id).filter(|it| module[it.0].origin == Origin::Generated)),
            _ => {}
        };
        for (_, body) in module.definitions() {
            module.walk(body, |event| {
                if let Visit::Term(id) = event {
                    visit(id);
                }
            });
        }
        let mut new_names = FxHashMap::default();
        for (var, LetParts { var: new_name, .. }) in renamings {
            if bound.contains(var) && uses[var] == 1 {
                bound.insert(new_name);
                new_names.insert(var, new_name);
            }
        }
        Renamer(new_names)
    }
}

/// Matches the term `id` against `let x = z in b` or `(\x. b) z`. Returns `z` and the binding.
fn renaming(module: &Module, id: TermId) -> Option<(Var, LetParts)> {
    let node = module[id];
    let binding = LetParts::of_let(module, node.term)?;
    let Term::Var(var) = module[binding.source].term else { return None };
    let is_pattern = matches!(node.term, Term::Let(..))
        && matches!(sugar(module).var(binding.var).role, Some(VarRole::Pattern(_)));
    let keeps_types =
        module[var].ty == module[binding.var].ty && node.ty == module[binding.body].ty;
    (keeps_types && !is_pattern && !starts_case(module, id)).then_some((var, binding))
}

impl Step for Renamer {
    const COUNTER: &'static str = "redexes contracted";

    fn has_work(&self) -> bool {
        !self.0.is_empty()
    }

    fn rewrites(&self) -> u64 {
        self.0.len() as u64
    }
}

impl Translate<AnyCalculus, AnyCalculus> for Renamer {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let renamed = |var: &Var| self.0.get(var).copied();
        match cx.input.term(id) {
            Term::Binding(op, var, source, body)
                if let Some(new_name) = std::iter::successors(renamed(&var), renamed).last() =>
            {
                let (source, new_name) = (cx.term(self, source)?, cx.bind(new_name));
                let body = cx.term(self, body)?;
                Ok(cx.add(Term::Binding(op, new_name, source, body)))
            }
            _ => match renaming(&cx.input, id) {
                Some((var, binding)) if self.0.contains_key(&var) => cx.term(self, binding.body),
                _ => cx.copy(self, id),
            },
        }
    }
}
