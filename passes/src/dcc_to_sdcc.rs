//! `dcc-to-sdcc`, which is total: SDCC defines a join for every protected type.

use rustc_hash::FxHashMap;
use sealc_calculi::{Dcc, Sdcc, SdccOp};
use sealc_ir::{Effect, Level, Side, Term, TermId, Type, TypeId, Var, descend};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

type Cx<'m> = Rewriter<'m, Dcc, Sdcc>;

/// Turns each `bind` into a `map`, and a join for its result type.
pub struct DccToSdcc;

impl Pass for DccToSdcc {
    type From = Dcc;
    type To = Sdcc;

    const NAME: &str = "dcc-to-sdcc";
    const ABOUT: &str = "turns each bind into a map and a join";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            Type::Labelled(_, level, t) => map.out.types.labelled(SdccOp::T, level, map[t]),
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        cx.program(&mut Joins::default())
    }
}

/// The definition of the join `J(l, t) : T[l] t -> t` for each level and type met so far.
#[derive(Default)]
struct Joins(FxHashMap<(Level, TypeId), Var>);

impl Translate<Dcc, Sdcc> for Joins {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        Ok(match (cx.input.term(id), cx.input.effect(id)) {
            (Term::Unary(_, level, e), _) => {
                let content = cx.term(self, e)?;
                cx.own(SdccOp::Eta, &[level], &[], &[content])
            }
            // bind x = a in b : t ↦ J(l, t) (map (\x. b) a)
            (Term::Binding(_, x, a, b), Effect::Demands(level)) => {
                let (source, x, body) = (cx.term(self, a)?, cx.bind(x), cx.term(self, b)?);
                let function = cx.add(Term::Lam(x, body));
                self.join_of_map(cx, level, function, source)
            }
            _ => return cx.copy(self, id),
        })
    }
}

impl Joins {
    /// Builds `J(level, t) (map function source)`, where `t` is the result type of `function`.
    fn join_of_map(
        &mut self,
        cx: &mut Cx<'_>,
        level: Level,
        function: TermId,
        source: TermId,
    ) -> TermId {
        let mapped = cx.own(SdccOp::Map, &[], &[], &[function, source]);
        let result =
            cx.out.types.view(cx.out[function].ty).parts().last().unwrap_or(TypeId::UNKNOWN);
        let join = self.join(cx, level, result);
        cx.add(Term::App(join, mapped))
    }

    /// Builds a reference to `J(level, ty)`, and defines that join on its first use.
    fn join(&mut self, cx: &mut Cx<'_>, level: Level, ty: TypeId) -> TermId {
        if !self.0.contains_key(&(level, ty)) {
            let labelled = cx.out.types.labelled(SdccOp::T, level, ty);
            let function =
                lambda(cx, "x", labelled, |cx, x| descend(|| self.body(cx, level, ty, x)));
            let name = format!("J{}_{}", self.0.len() + 1, cx.out.levels.name(level));
            self.0.insert((level, ty), cx.define(&name, function));
            cx.count("joins emitted", 1);
        }
        cx.add(Term::Var(self.0[&(level, ty)]))
    }

    /// Builds the body of `J(l, ty)`, whose parameter is `x`. There is one case for each way in
    /// which `ty` can be protected at `l`.
    fn body(&mut self, cx: &mut Cx<'_>, l: Level, ty: TypeId, x: TermId) -> TermId {
        match cx.out.types.view(ty) {
            // (J(l, s) (map (\p. fst p) x), J(l, t) (map (\p. snd p) x))
            Type::Pair(..) => {
                let [first, second] = [Side::Left, Side::Right].map(|side| {
                    let projection = lambda(cx, "p", ty, |cx, p| cx.add(Term::Project(side, p)));
                    self.join_of_map(cx, l, projection, x)
                });
                cx.add(Term::Pair(first, second))
            }
            // \y. J(l, t) (map (\f. f y) x)
            Type::Fun(from, _) => lambda(cx, "y", from, |cx, y| {
                let call = lambda(cx, "f", ty, |cx, f| cx.add(Term::App(f, y)));
                self.join_of_map(cx, l, call, x)
            }),
            // mu (up[m] x)
            Type::Labelled(_, m, _) if cx.out.levels.is_below(l, m) => {
                let raised = cx.own(SdccOp::Up, &[m], &[], &[x]);
                cx.own(SdccOp::Mu, &[], &[], &[raised])
            }
            // map J(l, t) (com x)
            Type::Labelled(_, _, t) => {
                let operands = [self.join(cx, l, t), cx.own(SdccOp::Com, &[], &[], &[x])];
                cx.own(SdccOp::Map, &[], &[], &operands)
            }
            // The only protected type that remains is `unit`.
            _ => cx.add(Term::Unit),
        }
    }
}

/// Builds `\name : ty. …`. The closure `body` receives a use of the variable.
fn lambda(
    cx: &mut Cx<'_>,
    name: &str,
    ty: TypeId,
    body: impl FnOnce(&mut Cx<'_>, TermId) -> TermId,
) -> TermId {
    let var = cx.fresh(name, ty);
    let occurrence = cx.add(Term::Var(var));
    let body = body(cx, occurrence);
    cx.add(Term::Lam(var, body))
}
