//! `slam-to-dcc`, after Abadi et al. (1999).

mod operators;

use rustc_hash::FxHashMap;
use sealc_calculi::{Dcc, DccOp, Slam, SlamOp};
use sealc_ir::{Arm, Decl, DeclKind, Level, Side, Term, TermId, Type, TypeId, Var, descend};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

use operators::Operators;

type Cx<'m> = Rewriter<'m, Slam, Dcc>;

/// Turns every level into a monad, and subsumption into coercions.
pub struct SlamToDcc;

impl Pass for SlamToDcc {
    type From = Slam;
    type To = Dcc;

    const NAME: &str = "slam-to-dcc";
    const ABOUT: &str = "turns each level into a monad, and subtyping into coercions";

    /// Translates `t@k` to `T[k] t`. A type without a label gets the least level.
    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        let (level, shape) = match ty {
            Type::Labelled(_, level, shape) => (Some(level), split_monadic(map.out, map[shape]).1),
            _ => (map.input.levels.least(), map.copy(ty)),
        };
        level.map_or(TypeId::UNKNOWN, |level| map.out.types.labelled(DccOp::T, level, shape))
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        // SLam's observer always sees the least level.
        if cx.out.observer.is_empty() {
            cx.out.observer.extend(cx.input.levels.least());
        }
        let mut coercions =
            Coercions { defined: FxHashMap::default(), operators: Operators::of(&cx.input) };
        cx.program(&mut coercions)?;
        // Every part of every type has gained a label, so the spellings do not fit the types.
        sealc_surface::forget_spellings(&mut cx.out);
        cx.count("coercions defined", coercions.defined.len() as u64);
        Ok(())
    }
}

/// Splits a translated type, which always has the form `T[k] t`, into `k` and `t`.
fn split_monadic(out: &sealc_ir::Module, ty: TypeId) -> (Level, TypeId) {
    match out.types.view(ty) {
        Type::Labelled(_, level, content) => (level, content),
        _ => unreachable!("every translated type is monadic"),
    }
}

struct Coercions {
    /// The coercions between the contents of two types, each defined once.
    defined: FxHashMap<[TypeId; 2], Var>,
    operators: Operators,
}

impl Translate<Slam, Dcc> for Coercions {
    fn declaration(&mut self, cx: &mut Cx<'_>, decl: &Decl) -> Outcome<()> {
        let DeclKind::Def(body) = decl.kind else { return cx.copy_declaration(self, decl) };
        let ty = cx.ty(cx.input[decl.var].ty);
        let body = match self.operators.body(cx, decl.var, ty) {
            Some(body) => body,
            None => self.term_as(cx, body, ty)?,
        };
        cx.declare(decl, DeclKind::Def(body));
        Ok(())
    }

    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let ty = cx.ty(cx.input[id].ty);
        let term = match cx.input.term(id) {
            Term::Var(_) => return cx.copy(self, id),
            Term::Ascribe(inner, _) | Term::Unary(SlamOp::Protect, _, inner) => {
                return self.term_as(cx, inner, ty);
            }
            Term::Let(var, value, body) => {
                let declared = cx.ty(cx.input[var].ty);
                let value = self.term_as(cx, value, declared)?;
                Term::Let(cx.bind(var), value, cx.term(self, body)?)
            }
            // An elimination is a bind, and then a raise of the outer level.
            Term::App(operand, _) | Term::Project(_, operand) | Term::Case(operand, _) => {
                let source = cx.term(self, operand)?;
                let x = cx.fresh("v", split_monadic(&cx.out, cx.out[source].ty).1);
                Term::Binding(DccOp::Bind, x, source, self.elimination(cx, id, x, ty)?)
            }
            // A constructor is an eta.
            Term::Unary(_, level, constructor) => {
                Term::Unary(DccOp::Eta, level, self.constructor(cx, constructor)?)
            }
            _ => Term::Unary(DccOp::Eta, split_monadic(&cx.out, ty).0, self.constructor(cx, id)?),
        };
        Ok(cx.add(term))
    }
}

impl Coercions {
    /// Translates the term `id`, and coerces it to `ty`.
    fn term_as(&mut self, cx: &mut Cx<'_>, id: TermId, ty: TypeId) -> Outcome<TermId> {
        let term = cx.term(self, id)?;
        Ok(self.coerce(cx, term, ty))
    }

    /// Translates the constructor `id`, without the `eta` that goes around it.
    fn constructor(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let Term::Inject(side, sum, content) = cx.input.term(id) else { return cx.copy(self, id) };
        let sum = cx.ty(sum);
        let content = cx.term(self, content)?;
        Ok(self.inject(cx, side, split_monadic(&cx.out, sum).1, content))
    }

    /// Translates the elimination `id`, with the variable `operand` as its principal operand, and
    /// coerces the result to `ty`.
    fn elimination(
        &mut self,
        cx: &mut Cx<'_>,
        id: TermId,
        operand: Var,
        ty: TypeId,
    ) -> Outcome<TermId> {
        let (first, [domain, _]) = (cx.add(Term::Var(operand)), parts(cx, cx.out[operand].ty));
        let term = match cx.input.term(id) {
            Term::App(_, argument) => Term::App(first, self.term_as(cx, argument, domain)?),
            Term::Case(_, [left, right]) => {
                let mut arm = |arm: Arm| {
                    Outcome::Ok(Arm {
                        var: cx.bind(arm.var),
                        body: self.term_as(cx, arm.body, ty)?,
                    })
                };
                Term::Case(first, [arm(left)?, arm(right)?])
            }
            Term::Project(side, _) => Term::Project(side, first),
            _ => unreachable!("SLam has three eliminations"),
        };
        Ok(self.add_as(cx, term, ty))
    }

    fn inject(&mut self, cx: &mut Cx<'_>, side: Side, sum: TypeId, content: TermId) -> TermId {
        let content = self.coerce(cx, content, side.pick(parts(cx, sum)));
        cx.add(Term::Inject(side, sum, content))
    }

    fn add_as(&mut self, cx: &mut Cx<'_>, term: Term<DccOp>, ty: TypeId) -> TermId {
        let term = cx.add(term);
        self.coerce(cx, term, ty)
    }

    /// Coerces `term` to its supertype `ty`, as `bind v = term in eta[k] (C v)`. The coercion `C`
    /// is left out if both types have the same content.
    fn coerce(&mut self, cx: &mut Cx<'_>, term: TermId, ty: TypeId) -> TermId {
        if cx.out[term].ty == ty {
            return term;
        }
        let ((_, from), (level, to)) =
            (split_monadic(&cx.out, cx.out[term].ty), split_monadic(&cx.out, ty));
        let v = cx.fresh("v", from);
        let mut content = cx.add(Term::Var(v));
        if from != to {
            let known = self.defined.get(&[from, to]).copied();
            let coercion = known.unwrap_or_else(|| descend(|| self.define(cx, from, to)));
            let function = cx.add(Term::Var(coercion));
            content = cx.add(Term::App(function, content));
        }
        let raised = cx.add(Term::Unary(DccOp::Eta, level, content));
        cx.add(Term::Binding(DccOp::Bind, v, term, raised))
    }

    /// Defines the coercion between `from` and `to`, the contents of two monadic types.
    fn define(&mut self, cx: &mut Cx<'_>, from: TypeId, to: TypeId) -> Var {
        let (x, sources, targets) = (cx.fresh("x", from), parts(cx, from), parts(cx, to));
        let sides = [Side::Left, Side::Right];
        let body = match cx.out.types.view(to) {
            Type::Fun(..) => {
                let y = cx.fresh("y", targets[0]);
                let call =
                    Term::App(cx.add(Term::Var(x)), self.add_as(cx, Term::Var(y), sources[0]));
                Term::Lam(y, self.add_as(cx, call, targets[1]))
            }
            Type::Pair(..) => {
                let [first, second] = sides.map(|side| {
                    let part = Term::Project(side, cx.add(Term::Var(x)));
                    self.add_as(cx, part, side.pick(targets))
                });
                Term::Pair(first, second)
            }
            _ => {
                let arms = sides.map(|side| {
                    let var = cx.fresh("y", side.pick(sources));
                    let content = cx.add(Term::Var(var));
                    Arm { var, body: self.inject(cx, side, to, content) }
                });
                Term::Case(cx.add(Term::Var(x)), arms)
            }
        };
        let body = cx.add(body);
        let function = cx.add(Term::Lam(x, body));
        let coercion = cx.define(&format!("coerce{}", self.defined.len() + 1), function);
        self.defined.insert([from, to], coercion);
        coercion
    }
}

/// The two parts of a function, pair or sum type of the output.
fn parts(cx: &Cx<'_>, ty: TypeId) -> [TypeId; 2] {
    let mut parts = cx.out.types.view(ty).parts();
    [(); 2].map(|()| parts.next().unwrap_or(TypeId::UNKNOWN))
}
