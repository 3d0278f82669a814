//! Gives a `bind` back its variable: `bind z = a in C[(\x. b) z] ↦ bind x = a in C[b]`.
//!
//! Where that is the only use of `z`, the `x` is its *heir*. This is β, but keeps the name that the user
//! wrote, since translations turn a `bind` into such a redex. A `let x = z` goes too if a pass made up
//! `z`, and stays if a text has it. What the variables are called never decides.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::VarRole;
use sealc_ir::{
    AnyCalculus, EntitySet, Module, Origin, SecondaryMap, Term, TermId, Var, Visit, sugar,
};
use sealc_pipeline::{Outcome, Translate};
use sealc_surface::starts_case;

use super::labels::Naming;
use super::{Cx, Step};

pub(super) struct Heirs(FxHashMap<Var, Var>);

impl Heirs {
    pub fn new(module: &Module) -> Heirs {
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
        let mut heirs = FxHashMap::default();
        for (var, Naming { var: heir, .. }) in renamings {
            if bound.contains(var) && uses[var] == 1 {
                bound.insert(heir);
                heirs.insert(var, heir);
            }
        }
        Heirs(heirs)
    }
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
