//! `seal-to-stlc`, the paper's (·)†: a seal is a function of a key.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use sealc_calculi::{Seal, SealOp, Stlc, StlcOp};
use sealc_ir::{
    Binder, Decl, DeclKind, EntityRef, Level, Origin, SecondaryMap, Term, TermId, Type, TypeId, Var,
};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

type Cx<'m> = Rewriter<'m, Seal, Stlc>;

/// Turns each seal into a function of a key. The observer becomes the keys that are assumed.
pub struct SealToStlc;

impl Pass for SealToStlc {
    type From = Seal;
    type To = Stlc;

    const NAME: &str = "seal-to-stlc";
    const ABOUT: &str = "turns each seal into a function of a key";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            // [t]_l ↦ alpha[l] -> t
            Type::Labelled(_, level, content) => {
                let key = map.out.types.base(StlcOp::Alpha, level);
                map.out.types.fun(key, map[content])
            }
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let count = cx.input.levels.iter().len();
        let mut keys = Keys {
            binders: SecondaryMap::new(),
            current: SecondaryMap::new(),
            held: FixedBitSet::with_capacity(count),
            coercions: FxHashMap::default(),
            assumed: Vec::new(),
        };
        for &level in &cx.input.module().observer {
            let key = keys.make(cx, level);
            keys.hold(level, Some(key));
            keys.assumed.push(key);
        }
        cx.program(&mut keys)?;
        cx.count("coercions assumed", keys.coercions.len() as u64);
        cx.out
            .decls
            .splice(..0, keys.assumed.into_iter().map(|var| Decl::new(var, DeclKind::Assume)));
        Ok(())
    }
}

struct Keys {
    /// The name and type of each level's keys.
    binders: SecondaryMap<Level, Option<Binder>>,
    /// The innermost key in scope for each level.
    current: SecondaryMap<Level, Option<Var>>,
    /// The levels that have a key in scope.
    held: FixedBitSet,
    /// The assumed coercion from the keys of one level to the keys of another.
    coercions: FxHashMap<(Level, Level), Var>,
    /// The keys and coercions that the output must declare with `assume`.
    assumed: Vec<Var>,
}

impl Translate<Seal, Stlc> for Keys {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let term = match cx.input.term(id) {
            // [e]_l ↦ \k : alpha[l]. e
            Term::Unary(SealOp::Seal, level, content) => {
                let key = self.make(cx, level);
                let outer = self.hold(level, Some(key));
                let body = cx.term(self, content)?;
                self.hold(level, outer);
                Term::Lam(key, body)
            }
            // e^l ↦ e (c k)
            Term::Unary(SealOp::Unseal, level, sealed) => {
                Term::App(cx.term(self, sealed)?, self.coerced(cx, level))
            }
            _ => return cx.copy(self, id),
        };
        Ok(cx.add(term))
    }
}

impl Keys {
    /// Creates a variable for a key of `level`.
    fn make(&mut self, cx: &mut Cx<'_>, level: Level) -> Var {
        let binder = *self.binders[level].get_or_insert_with(|| Binder {
            name: cx.out.names.intern(&format!("k_{}", cx.input.levels.name(level))),
            ty: cx.out.types.base(StlcOp::Alpha, level),
            span: cx.span,
            origin: Origin::Generated,
        });
        cx.out.bind(Binder { span: cx.span, ..binder })
    }

    /// Makes `key` the current key of `level`, and returns the previous key.
    fn hold(&mut self, level: Level, key: Option<Var>) -> Option<Var> {
        self.held.set(level.index(), key.is_some());
        std::mem::replace(&mut self.current[level], key)
    }

    /// Builds `c k`, a key for `level`. `k` is the current key of `level` if there is one, and
    /// otherwise the key of a higher level.
    fn coerced(&mut self, cx: &mut Cx<'_>, level: Level) -> TermId {
        let levels = &cx.input.module().levels;
        let candidates =
            [level].into_iter().chain(levels.above(level).intersection(&self.held).map(Level::new));
        let (high, key) = candidates
            .filter_map(|high| Some((high, self.current[high]?)))
            .next()
            .expect("a well-typed unseal is at a visible level");
        let coercion = *self.coercions.entry((high, level)).or_insert_with(|| {
            let [from, to] = [high, level].map(|level| cx.out.types.base(StlcOp::Alpha, level));
            let ty = cx.out.types.fun(from, to);
            let coercion = cx.fresh(&format!("c_{}_{}", levels.name(high), levels.name(level)), ty);
            self.assumed.push(coercion);
            coercion
        });
        let [coercion, key] = [coercion, key].map(|var| cx.add(Term::Var(var)));
        cx.add(Term::App(coercion, key))
    }
}
