//! Gives a `bind` back its variable: `bind z = a in C[(\x. b) z] ↦ bind x = a in C[b]`.
//!
//! Where a pass made up `z` and that is its only use, the `x` is its *heir*. This is β, but keeps the
//! name that the user wrote.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::VarRole;
use sealc_ir::{AnyCalculus, EntitySet, Module, Origin, Term, TermId, Var, Visit, sugar};
use sealc_pipeline::{Outcome, Translate};
use sealc_surface::starts_case;

use super::labels::Naming;
use super::{Cx, Step, count_uses};

pub(super) struct Heirs(FxHashMap<Var, Var>);

impl Heirs {
    pub fn new(module: &Module) -> Heirs {
        let (mut bound, mut heirs, mut uses) = (EntitySet::new(), FxHashMap::default(), None);
        let mut visit = |id: TermId| {
            if let Term::Binding(_, var, ..) = module[id].term {
                bound.insert(var);
            } else if let Some((var, Naming { var: heir, .. })) = renaming(module, id)
                && bound.contains(var)
                && is_made_up(module, var)
                && uses.get_or_insert_with(|| count_uses(module))[var] == 1
            {
                bound.insert(heir);
                heirs.insert(var, heir);
            }
        };
        for (_, body) in module.definitions() {
            module.walk(body, |event| {
                if let Visit::Term(id) = event {
                    visit(id);
                }
            });
        }
        Heirs(heirs)
    }
}

/// Whether a pass may have named `var`. A text does not say, but the passes call theirs `x`.
fn is_made_up(module: &Module, var: Var) -> bool {
    let is_suffix = |rest: &str| !rest.contains(char::is_alphabetic);
    module[var].origin == Origin::Generated
        || module.name(var).strip_prefix('x').is_some_and(is_suffix)
}

/// The variable to which the term `id` only gives another name, if it is such a `let` or redex.
fn renaming(module: &Module, id: TermId) -> Option<(Var, Naming)> {
    let node = module[id];
    let naming = Naming::of_let(module, node.term)?;
    let Term::Var(var) = module[naming.source].term else { return None };
    let is_pattern = matches!(node.term, Term::Let(..))
        && matches!(sugar(module).var(naming.var).role, Some(VarRole::Pattern(_)));
    let keeps_types = module[var].ty == module[naming.var].ty && node.ty == module[naming.body].ty;
    (keeps_types && !is_pattern && !starts_case(module, id)).then_some((var, naming))
}

impl Step for Heirs {
    const COUNTER: &'static str = "redexes contracted";

    fn has_work(&self) -> bool {
        !self.0.is_empty()
    }

    fn rewrites(&self) -> u64 {
        self.0.len() as u64
    }
}

impl Translate<AnyCalculus, AnyCalculus> for Heirs {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let line = |var: &Var| self.0.get(var).copied();
        match cx.input.term(id) {
            Term::Binding(op, var, source, body)
                if let Some(heir) = std::iter::successors(line(&var), line).last() =>
            {
                let (source, heir) = (cx.term(self, source)?, cx.bind(heir));
                let body = cx.term(self, body)?;
                Ok(cx.add(Term::Binding(op, heir, source, body)))
            }
            _ => match renaming(&cx.input, id) {
                Some((var, naming)) if self.0.contains_key(&var) => cx.term(self, naming.body),
                _ => cx.copy(self, id),
            },
        }
    }
}
