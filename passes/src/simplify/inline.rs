//! Inlines private definitions where the program does not grow, and drops the unused ones.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::VarRole;
use sealc_ir::{
    AnyCalculus, Decl, DeclKind, Module, PrimaryMap, Role, SecondaryMap, Term, TermId, Type, Var,
    Visit, key_level, sugar,
};
use sealc_pipeline::{Outcome, Translate};
use sealc_surface::{is_generated_alias, operators};

use super::{Cx, Step};

/// A call `d a` has two nodes besides `a`, so a function with this many in its body breaks even.
const SHORT_BODY: u32 = 3;
/// The nodes that are saved when the function opens a label that its argument has just added.
const CANCELLED: u32 = 2;

/// The greatest size of a combinator that is inlined on trial: about the size of the combinator for
/// a pair type.
const SMALL_COMBINATOR: u32 = 24;

/// Where a private definition is inlined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum InlineAt {
    /// At every use, so the definition goes.
    EveryUse,
    /// At every use as the function of a call.
    Calls,
    /// At every call whose argument is a labelling constructor, such as `[e]_l`.
    CallsOnLabelled,
}

pub(super) struct Inliner {
    /// For each definition to inline, where to inline it, and its body.
    plans: FxHashMap<Var, (InlineAt, TermId)>,
    /// The aliases that the printer generated, such as `_T1`. They are dropped, since the printer
    /// generates again those that it needs.
    shorthands: FxHashSet<Var>,
    /// Whether the current term is in an inlined copy. Inlining calls there could multiply the
    /// size.
    is_copying: bool,
    inlined: u64,
}

impl Inliner {
    pub fn new(module: &Module) -> Inliner {
        let (mut uses, sizes) = (SecondaryMap::<_, u32>::new(), sealc_ir::sizes(module));
        let [mut unused, mut moves, mut copies] = [(); 3].map(|()| FxHashMap::default());
        for (var, body) in module.definitions().rev() {
            let (is_private, count) = (module.is_private(var), uses[var]);
            if !is_private || count > 0 {
                module.for_each_use(body, |used| uses[used] = uses[used].saturating_add(1));
            }
            match count {
                _ if !is_private => {}
                // An operator reads better than its circuit.
                1.. if operators::declared_as(module, var).is_some() => {}
                0 => _ = unused.insert(var, (InlineAt::EveryUse, body)),
                1 => _ = moves.insert(var, (InlineAt::EveryUse, body)),
                _ => copies.extend(
                    call_sites(module, body, &uses, &sizes).map(|sites| (var, (sites, body))),
                ),
            }
        }
        // A copy could duplicate the only use of a definition that is being moved, so copies wait
        // for a round without moves.
        let mut plans = if moves.is_empty() { copies } else { moves };
        plans.extend(unused);
        let is_generated = |decl: &&Decl| {
            let has_members = matches!(sugar(module).var(decl.var).role,
                Some(VarRole::Alias(it)) if sugar(module).shared.types.aliases[it].data.is_some());
            matches!(decl.kind, DeclKind::Alias(_))
                && is_generated_alias(module.name(decl.var))
                && !has_members
        };
        let shorthands = module.decls.iter().filter(is_generated).map(|decl| decl.var).collect();
        Inliner { plans, shorthands, is_copying: false, inlined: 0 }
    }

    /// Creates an inliner for the calls of each small private definition of type
    /// `(alpha[l] -> t) -> t`, which is what a combinator becomes in STLC.
    pub fn of_key_combinators(module: &Module) -> Inliner {
        let is_combinator = |&(var, _): &(Var, TermId)| {
            module.is_private(var)
                && matches!(module.types.view(module[var].ty), Type::Fun(sealed, result)
                    if matches!(module.types.view(sealed), Type::Fun(key, content)
                        if content == result && key_level(module, key).is_some()))
        };
        let sizes = LazyCell::new(|| sealc_ir::sizes(module));
        let small =
            module.definitions().filter(is_combinator).filter(|it| sizes[it.1] <= SMALL_COMBINATOR);
        let plans = small.map(|(var, body)| (var, (InlineAt::Calls, body))).collect();
        Inliner { plans, shorthands: FxHashSet::default(), is_copying: false, inlined: 0 }
    }

    fn inline(&mut self, cx: &mut Cx<'_>, sites: InlineAt, body: TermId) -> Outcome<TermId> {
        self.inlined += 1;
        let outer = std::mem::replace(&mut self.is_copying, sites != InlineAt::EveryUse);
        let copy = cx.term(self, body);
        self.is_copying = outer;
        copy
    }

    fn plan(&self, term: Term) -> Option<(InlineAt, TermId)> {
        if let Term::Var(var) = term { self.plans.get(&var).copied() } else { None }
    }
}

impl Step for Inliner {
    const COUNTER: &'static str = "uses inlined";

    fn has_work(&self) -> bool {
        !(self.plans.is_empty() && self.shorthands.is_empty())
    }

    fn rewrites(&self) -> u64 {
        self.inlined
    }
}

/// The uses at which a copy of `body` is no larger than the use that it replaces, if any.
fn call_sites(
    module: &Module,
    body: TermId,
    uses: &SecondaryMap<Var, u32>,
    sizes: &PrimaryMap<TermId, u32>,
) -> Option<InlineAt> {
    match module[body].term {
        Term::Var(_) | Term::Unit => Some(InlineAt::EveryUse),
        Term::Lam(param, result) if uses[param] <= 1 => match sizes[result] {
            size if size <= SHORT_BODY => Some(InlineAt::Calls),
            size if size <= SHORT_BODY + CANCELLED => {
                opens(module, result, param).then_some(InlineAt::CallsOnLabelled)
            }
            _ => None,
        },
        _ => None,
    }
}

/// Whether `term` applies a unary eliminator directly to `var`.
fn opens(module: &Module, term: TermId, var: Var) -> bool {
    let mut found = false;
    module.walk(term, |visit| {
        if let Visit::Term(id) = visit
            && let Term::Unary(op, _, operand) = module[id].term
        {
            found |= matches!(module.dialect().role(op), Role::Eliminator(_))
                && module[operand].term == Term::Var(var);
        }
    });
    found
}

impl Translate<AnyCalculus, AnyCalculus> for Inliner {
    fn declaration(&mut self, cx: &mut Cx<'_>, decl: &Decl) -> Outcome<()> {
        match self.plans.get(&decl.var) {
            Some((InlineAt::EveryUse, _)) => Ok(()),
            _ if self.shorthands.contains(&decl.var) => Ok(()),
            _ => cx.copy_declaration(self, decl),
        }
    }

    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let is_labelled = |argument: TermId| match cx.input[argument].term {
            Term::Unary(op, ..) => matches!(cx.input.dialect().role(op), Role::Constructor(_)),
            _ => false,
        };
        match cx.input.term(id) {
            term if let Some((InlineAt::EveryUse, body)) = self.plan(term) => {
                self.inline(cx, InlineAt::EveryUse, body)
            }
            Term::App(function, argument)
                if let Some((sites, body)) = self.plan(cx.input.term(function))
                    && !self.is_copying
                    && (sites == InlineAt::Calls
                        || (sites == InlineAt::CallsOnLabelled && is_labelled(argument))) =>
            {
                let function = self.inline(cx, sites, body)?;
                cx.copy_around(self, id, function)
            }
            _ => cx.copy(self, id),
        }
    }
}
