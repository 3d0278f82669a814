//! Floats binders out of the principal operand of an elimination.
//!
//! ```text
//! bind y = (bind x = a in b) in c    ↦  bind x = a in bind y = b in c
//! E[let x = a in v]                  ↦  let x = a in E[v]
//! bind x = eta[l] a in b             ↦  let x = a in b
//! ```
//!
//! The first rule is the monad's associativity. The second brings a constructor `v` to its
//! eliminator, and also applies with a β-redex or a `bind` in place of the `let`. The third is the
//! monad's left identity, for the case in which substitution would copy `a`.

use sealc_ir::{
    AnyCalculus, Module, PrimaryMap, Role, SecondaryMap, Term, TermId, TypeId, Var, descend,
};
use sealc_pipeline::{Outcome, Translate};
use sealc_surface::starts_case;

use super::clearance::Clearance;
use super::labels::{Erasure, Labels, LetParts, rebind};
use super::{Cx, Step, count_uses};

/// A binder on its way out, with its variable and source in the output.
struct Floating {
    /// The `let`, `bind` or application in the input.
    origin: TermId,
    var: Var,
    source: TermId,
}

pub(super) struct Float<'m> {
    module: &'m Module,
    labels: Labels<'m>,
    clearance: Clearance<'m>,
    /// The *tail* of each term: what stands under its leading binders.
    tails: PrimaryMap<TermId, TermId>,
    uses: SecondaryMap<Var, u8>,
    floating: Vec<Floating>,
    floated: u64,
}

impl Step for Float<'_> {
    const COUNTER: &'static str = "binders floated";

    fn has_work(&self) -> bool {
        let applies = |id| self.operand_with_binders(id).is_some() || self.as_let(id).is_some();
        self.tails.keys().any(applies)
    }

    fn rewrites(&self) -> u64 {
        self.floated
    }
}

impl Translate<AnyCalculus, AnyCalculus> for Float<'_> {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        if let Some(LetParts { var, source, body }) = self.as_let(id)
            && self.clearance.may_replace(source, id)
        {
            self.floated += 1;
            let (source, var) = (cx.term(self, source)?, cx.bind(var));
            let body = cx.term(self, body)?;
            return Ok(cx.add(Term::Let(var, source, body)));
        }
        let outside = self.clearance.enter(id);
        let image =
            match self.operand_with_binders(id).filter(|_| outside == self.clearance.visible) {
                Some(operand) => self.float_out_of(cx, id, operand),
                None => cx.copy(self, id),
            };
        self.clearance.visible = outside;
        image
    }
}

impl<'m> Float<'m> {
    pub fn new(module: &'m Module) -> Self {
        let labels = Labels::of(module);
        let mut tails = PrimaryMap::<TermId, TermId>::with_capacity(module.nodes().len());
        for (id, node) in module.nodes() {
            let body = match node.term {
                Term::Let(.., body) => Some(body),
                Term::App(function, _) if let Term::Lam(_, body) = module[tails[function]].term => {
                    Some(body)
                }
                _ => labels.bind(id).map(|it| it.body),
            };
            tails.push(body.filter(|&it| module[it].ty == node.ty).map_or(id, |it| tails[it]));
        }
        let (clearance, uses) = (Clearance::new(module), count_uses(module));
        Float { module, labels, clearance, tails, uses, floating: Vec::new(), floated: 0 }
    }

    /// Views `bind x = eta[l] a in b` as `let x = a in b`, if substituting for `x` would copy `a`.
    fn as_let(&self, id: TermId) -> Option<LetParts> {
        let (module, bind) = (self.module, self.labels.bind(id)?);
        let Some(Erasure::Operand(content)) = self.labels.erasure(module[bind.source].term) else {
            return None;
        };
        let would_copy = self.uses[bind.var] > 1 && !matches!(module[content].term, Term::Var(_));
        let keeps_types =
            module[content].ty == module[bind.var].ty && module[bind.body].ty == module[id].ty;
        (would_copy && keeps_types).then_some(LetParts { source: content, ..bind })
    }

    /// The principal operand of the term `id`, if it starts with binders that should float out.
    fn operand_with_binders(&self, id: TermId) -> Option<TermId> {
        let (module, bind) = (self.module, self.labels.bind(id));
        let operand = bind.map(|it| it.source).or(module.dialect().principal(module[id].term))?;
        let tail = Some(self.tails[operand]).filter(|&tail| tail != operand)?;
        let is_constructor = match module[tail].term {
            Term::Lam(..) | Term::Pair(..) | Term::Inject(..) | Term::Generic(..) => true,
            Term::Unary(op, ..) => matches!(module.dialect().role(op), Role::Constructor(_)),
            _ => false,
        };
        (is_constructor || (bind.is_some() && self.labels.bind(operand).is_some()))
            .then_some(operand)
    }

    /// Translates the elimination `id`, with the leading binders of its `operand` moved outside it.
    fn float_out_of(&mut self, cx: &mut Cx<'_>, id: TermId, operand: TermId) -> Outcome<TermId> {
        let outer = self.floating.len();
        let rest = self.lift(cx, operand, self.module[id].ty)?;
        let mut term = cx.copy_around(self, id, rest)?;
        for Floating { origin, var, source } in self.floating.drain(outer..).rev() {
            let span = self.module[origin].span;
            term = match self.module[origin].term {
                Term::Let(..) => cx.out.add(Term::Let(var, source, term), span),
                Term::App(..) => {
                    let function = cx.out.add(Term::Lam(var, term), span);
                    cx.out.add(Term::App(function, source), span)
                }
                _ => rebind(cx, origin, LetParts { var, source, body: term })
                    .expect("the bind was tried at this type"),
            };
            self.floated += 1;
        }
        Ok(term)
    }

    /// Moves to `floating` each leading binder of the term `id` that may have a body of type `ty`.
    /// Returns the translation of the rest of the term.
    fn lift(&mut self, cx: &mut Cx<'_>, mut id: TermId, ty: TypeId) -> Outcome<TermId> {
        // The applications passed on the way down to a function, each with its argument.
        let mut calls = Vec::new();
        while !starts_case(self.module, id) {
            let may_move = self.tails[id] != id && self.clearance.may_retype(id, ty);
            let (origin, binding) = match self.module[id].term {
                Term::Lam(var, body) if let Some((call, source)) = calls.pop() => {
                    (call, LetParts { var, source, body })
                }
                _ if !may_move => break,
                Term::App(function, argument) => {
                    calls.push((id, argument));
                    id = function;
                    continue;
                }
                Term::Let(var, source, body) => (id, LetParts { var, source, body }),
                _ => match self.labels.bind(id).filter(|&it| takes_body(cx, id, it, ty)) {
                    Some(bind) => (id, bind),
                    None => break,
                },
            };
            let source = match self.labels.bind(origin).and(self.operand_with_binders(origin)) {
                Some(_) => descend(|| self.lift(cx, binding.source, ty))?,
                None => cx.term(self, binding.source)?,
            };
            self.floating.push(Floating { origin, var: cx.bind(binding.var), source });
            id = binding.body;
        }
        let rest = cx.term(self, id)?;
        calls.into_iter().try_rfold(rest, |rest, (call, _)| cx.copy_around(self, call, rest))
    }
}

/// Whether the typing rule of the `bind` at `id` allows a body of type `ty`.
fn takes_body(cx: &mut Cx<'_>, id: TermId, bind: LetParts, ty: TypeId) -> bool {
    let types = [cx.input[bind.var].ty, cx.input[bind.source].ty, ty];
    let [var, source, body] = types.map(|ty| {
        let ty = cx.ty(ty);
        cx.fresh("x", ty)
    });
    let [source, body] = [source, body].map(|var| cx.add(Term::Var(var)));
    rebind(cx, id, LetParts { var, source, body }).is_some()
}
