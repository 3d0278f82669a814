//! `dccpc-to-seal`, the paper's (·)°, which follows the typing derivation.

use rustc_hash::FxHashMap;
use sealc_calculi::{DccOp, Dccpc, Seal, SealOp};
use sealc_ir::{Effect, Flows, Level, LevelSet, Side, Term, TermId, Type, TypeId, Var, descend};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

type Cx<'m> = Rewriter<'m, Dccpc, Seal>;

/// Turns `bind` into unsealing. Where only a protected type allows it, the term is sealed so that
/// the level is visible, and an anti-protection combinator takes that seal off again.
pub struct DccpcToSeal;

impl Pass for DccpcToSeal {
    type From = Dccpc;
    type To = Seal;

    const NAME: &str = "dccpc-to-seal";
    const ABOUT: &str = "turns bind into unsealing, with anti-protection combinators";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            // T[l] t ↦ [t]_l
            Type::Labelled(_, level, content) => {
                map.out.types.labelled(SealOp::Sealed, level, map[content])
            }
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let mut flows = Flows::of(cx.input.module());
        let visible = flows.sets.visible_to(&cx.input.observer);
        let mut derivation = Derivation { flows, visible, combinators: Combinators::default() };
        cx.program(&mut derivation)?;
        cx.count("combinators defined", derivation.combinators.0.len() as u64);
        Ok(())
    }
}

struct Derivation<'m> {
    flows: Flows<'m>,
    /// The levels that the observer sees at the current term.
    visible: LevelSet,
    combinators: Combinators,
}

impl Translate<Dccpc, Seal> for Derivation<'_> {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        // D-Bind2 and D-Protected: e : t ↦ U(l, t) [e]_l
        if let Some(level) = self.flows.raised_at(id, self.visible) {
            cx.count("protected terms sealed", 1);
            let sealed = self.seal(cx, level, id)?;
            return Ok(self.combinators.apply(cx, level, sealed));
        }
        match (cx.input.term(id), cx.input.effect(id)) {
            // eta[l] e ↦ [e]_l
            (Term::Unary(DccOp::Eta, level, content), _) => self.seal(cx, level, content),
            // D-Bind1: bind x = a in b ↦ (\x. b) a^l
            (Term::Binding(_, x, source, body), Effect::Demands(level)) => {
                cx.count("binds turned into unseals", 1);
                let source = cx.term(self, source)?;
                let function = Term::Lam(cx.bind(x), cx.term(self, body)?);
                let application = Term::App(cx.add(function), unseal(cx, level, source));
                Ok(cx.add(application))
            }
            _ => cx.copy(self, id),
        }
    }
}

impl Derivation<'_> {
    /// Builds `[content]_level`, and translates `content` with `level` visible.
    fn seal(&mut self, cx: &mut Cx<'_>, level: Level, content: TermId) -> Outcome<TermId> {
        let outer = self.visible;
        self.visible = self.flows.sets.raise(outer, level);
        let content = cx.term(self, content)?;
        self.visible = outer;
        Ok(seal(cx, level, content))
    }
}

/// The anti-protection combinators `U(l, t) : [t]_l -> t`, by their argument type.
#[derive(Default)]
struct Combinators(FxHashMap<TypeId, Var>);

impl Combinators {
    /// Builds `U(l, t) sealed`, and defines the combinator on its first use.
    fn apply(&mut self, cx: &mut Cx<'_>, l: Level, sealed: TermId) -> TermId {
        let ty = cx.out[sealed].ty;
        let combinator =
            self.0.get(&ty).copied().unwrap_or_else(|| descend(|| self.define(cx, l, ty)));
        let function = cx.add(Term::Var(combinator));
        cx.add(Term::App(function, sealed))
    }

    /// Builds `U(l, t) [term]_l`.
    fn reseal(&mut self, cx: &mut Cx<'_>, l: Level, term: Term<SealOp>) -> TermId {
        let term = cx.add(term);
        let sealed = seal(cx, l, term);
        self.apply(cx, l, sealed)
    }

    /// Defines `U(l, t)`, where `sealed` is the type `[t]_l`.
    fn define(&mut self, cx: &mut Cx<'_>, l: Level, sealed: TypeId) -> Var {
        let x = cx.fresh("x", sealed);
        let opened = |cx: &mut Cx<'_>| {
            let x = cx.add(Term::Var(x));
            unseal(cx, l, x)
        };
        let content =
            cx.out.types.view(sealed).parts().map(|content| cx.out.types.view(content)).next();
        let body = match content {
            // U(l, s * t) = \x. (U(l, s) [fst x^l]_l, U(l, t) [snd x^l]_l)
            Some(Type::Pair(..)) => {
                let [first, second] = [Side::Left, Side::Right].map(|side| {
                    let part = Term::Project(side, opened(cx));
                    self.reseal(cx, l, part)
                });
                cx.add(Term::Pair(first, second))
            }
            // U(l, s -> t) = \x. \y. U(l, t) [x^l y]_l
            Some(Type::Fun(from, _)) => {
                let y = cx.fresh("y", from);
                let call = Term::App(opened(cx), cx.add(Term::Var(y)));
                let result = self.reseal(cx, l, call);
                cx.add(Term::Lam(y, result))
            }
            // U(l, [t]_m) = \x. [x^l^m]_m if l ⊑ m, and else \x. [U(l, t) [x^l^m]_l]_m
            Some(Type::Labelled(_, m, _)) => {
                let inner = Term::Unary(SealOp::Unseal, m, opened(cx));
                let inner = if cx.out.levels.is_below(l, m) {
                    cx.add(inner)
                } else {
                    self.reseal(cx, l, inner)
                };
                seal(cx, m, inner)
            }
            // U(l, unit) = \x. ()
            _ => cx.add(Term::Unit),
        };
        let function = cx.add(Term::Lam(x, body));
        let combinator =
            cx.define(&format!("U{}_{}", self.0.len() + 1, cx.input.levels.name(l)), function);
        self.0.insert(sealed, combinator);
        combinator
    }
}

fn seal(cx: &mut Cx<'_>, level: Level, content: TermId) -> TermId {
    cx.add(Term::Unary(SealOp::Seal, level, content))
}

fn unseal(cx: &mut Cx<'_>, level: Level, sealed: TermId) -> TermId {
    cx.add(Term::Unary(SealOp::Unseal, level, sealed))
}
