//! Removes labels that cancel. If a term only changes the labels of a subterm, and has the same
//! type as that subterm, then the subterm replaces it:
//!
//! ```text
//! [e^l]_l    bind x = e in eta[l] x    map (\x. x) e    U [e]_l    ↦  e
//! ```
//!
//! These are η for labels, the monad's right identity, the functor's identity, and a combinator
//! applied to the label that it removes. Such forms may be nested, as in `[[e^l^m]_m]_l`.

use rustc_hash::FxHashMap;
use sealc_ir::{AnyCalculus, Module, PrimaryMap, Term, TermId, sizes};
use sealc_pipeline::{Outcome, Translate};

use super::clearance::Clearance;
use super::combinators::Combinators;
use super::labels::{Erasure, Labels, LetParts};
use super::{Cx, Step};

pub(super) struct Cancel<'m> {
    /// Maps a term to its outermost subterm that has the same meaning and type, if there is one.
    equals: FxHashMap<TermId, TermId>,
    clearance: Clearance<'m>,
    cancelled: u64,
}

impl<'m> Cancel<'m> {
    pub fn new(module: &'m Module) -> Self {
        let (labels, combinators) = (Labels::of(module), Combinators::of(module));
        // The *core* of a term is what is left under all its relabellings.
        let mut cores = PrimaryMap::<TermId, TermId>::with_capacity(module.nodes().len());
        let (mut outermost, mut equals) = (FxHashMap::default(), FxHashMap::default());
        for (id, node) in module.nodes() {
            let returns = |var, body| module[cores[body]].term == Term::Var(var);
            let is_relabelling = |function: TermId| match module[function].term {
                Term::Lam(var, body) => returns(var, body),
                term => combinators.level(term).is_some(),
            };
            let relabelled = match (labels.erasure(node.term), node.term) {
                (Some(Erasure::Operand(operand)), _) => Some(operand),
                (Some(Erasure::Bind(LetParts { var, source, body })), _) => {
                    returns(var, body).then_some(source)
                }
                (Some(Erasure::Map(function, argument)), _)
                | (_, Term::App(function, argument)) => {
                    is_relabelling(function).then_some(argument)
                }
                (None, _) => None,
            };
            let core = relabelled.map_or(id, |it| cores[it]);
            cores.push(core);
            if core != id {
                let inner = outermost.insert((core, node.ty), id);
                let equal = inner.or((module[core].ty == node.ty).then_some(core));
                equals.extend(equal.map(|it| (id, it)));
            }
        }
        // Two terms may share a core although neither contains the other. Keep only the
        // replacements that are smaller.
        if !equals.is_empty() {
            let sizes = sizes(module);
            equals.retain(|&whole, &mut part| sizes[part] < sizes[whole]);
        }
        Cancel { equals, clearance: Clearance::new(module), cancelled: 0 }
    }
}

impl Step for Cancel<'_> {
    const COUNTER: &'static str = "labels cancelled";

    fn has_work(&self) -> bool {
        !self.equals.is_empty()
    }

    fn rewrites(&self) -> u64 {
        self.cancelled
    }
}

impl Translate<AnyCalculus, AnyCalculus> for Cancel<'_> {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        if let Some(&part) = self.equals.get(&id)
            && self.clearance.may_replace(part, id)
        {
            self.cancelled += 1;
            return cx.term(self, part);
        }
        let outside = self.clearance.enter(id);
        let copy = cx.copy(self, id);
        self.clearance.visible = outside;
        copy
    }
}
