//! Translates an operator to code that opens its operands, computes on unlabelled data, and labels
//! the result.
//!
//! The operator's circuit could be translated like any other term, with the same meaning. But every
//! wire would then be monadic, and in STLC it would be a function of a key, which each gate
//! evaluates again. A multiplication would take exponentially many steps.

use rustc_hash::FxHashMap;
use sealc_calculi::DccOp;
use sealc_ir::sugar::Primitive;
use sealc_ir::{Arm, Level, Module, Side, Term, TermId, Type, TypeId, Var, descend};
use sealc_surface::operators;

use super::{Cx, parts, split_monadic};
use crate::monad::eta;

const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// The operators of the input, and the private definitions that they need, each made once.
#[derive(Default)]
pub(super) struct Operators {
    /// The definitions of the input that are still the operators that they were declared as.
    intact: FxHashMap<Var, Primitive>,
    plain_operators: FxHashMap<(Primitive, TypeId), Var>,
    plain_types: FxHashMap<TypeId, TypeId>,
    /// For a type and a level, the function that replaces all of a value's labels by one label.
    openers: FxHashMap<(TypeId, Level), Var>,
    /// For a type, the function that adds the type's labels to an unlabelled value.
    labellers: FxHashMap<TypeId, Var>,
}

impl Operators {
    pub fn of(input: &Module) -> Operators {
        Operators { intact: operators::intact(input), ..Operators::default() }
    }

    /// The image of the definition `var`, whose translated type is `ty`, if it is an operator.
    pub fn body(&mut self, cx: &mut Cx<'_>, var: Var, ty: TypeId) -> Option<TermId> {
        let primitive = *self.intact.get(&var)?;
        let (mut params, mut opened, mut result) = (Vec::new(), Vec::new(), ty);
        for [labelled, plain] in &[["x", "a"], ["y", "b"]][..primitive.arity()] {
            let (level, function) = split_monadic(&cx.out, result);
            let [from, to] = parts(cx, function);
            let content = self.plain(cx, from);
            params.push((level, cx.fresh(labelled, from)));
            opened.push(cx.fresh(plain, content));
            result = to;
        }
        let plain = self.plain(cx, ty);
        let operator = match self.plain_operators.get(&(primitive, plain)) {
            Some(&known) => known,
            None => operators::declare(&mut cx.out, primitive, plain, cx.span)?,
        };
        self.plain_operators.insert((primitive, plain), operator);
        let operands = Vec::from_iter(opened.iter().map(|&it| cx.add(Term::Var(it))));
        let value = call(cx, operator, &operands);
        let (mut body, level) =
            (self.labelled(cx, value, result), split_monadic(&cx.out, result).0);
        for (&(_, param), content) in params.iter().zip(opened).rev() {
            let operand = cx.add(Term::Var(param));
            body = self.bind_opened(cx, content, operand, level, body);
        }
        Some(params.into_iter().rfold(body, |body, (level, param)| {
            let function = cx.add(Term::Lam(param, body));
            eta(cx, level, function)
        }))
    }

    /// The translated type `ty` without its labels.
    fn plain(&mut self, cx: &mut Cx<'_>, ty: TypeId) -> TypeId {
        if let Some(&known) = self.plain_types.get(&ty) {
            return known;
        }
        let content = cx.out.types.view(split_monadic(&cx.out, ty).1);
        let plain = descend(|| content.map(|part| self.plain(cx, part)));
        *self.plain_types.entry(ty).or_insert(cx.out.types.intern(plain))
    }

    /// Builds `bind var = _open term in body`, where `_open` replaces all the labels in `term` by
    /// one outer label at `level`.
    fn bind_opened(
        &mut self,
        cx: &mut Cx<'_>,
        var: Var,
        term: TermId,
        level: Level,
        body: TermId,
    ) -> TermId {
        let key = (cx.out[term].ty, level);
        let known = self.openers.get(&key).copied();
        let opener = known.unwrap_or_else(|| descend(|| self.define_opener(cx, key)));
        let source = call(cx, opener, &[term]);
        cx.add(Term::Binding(DccOp::Bind, var, source, body))
    }

    fn define_opener(&mut self, cx: &mut Cx<'_>, (ty, level): (TypeId, Level)) -> Var {
        let (content, plain) = (split_monadic(&cx.out, ty).1, self.plain(cx, ty));
        let (x, v, labelled) = (cx.fresh("x", ty), cx.fresh("v", content), parts(cx, content));
        let (whole, plain_parts) = (cx.add(Term::Var(v)), parts(cx, plain));
        let body = match cx.out.types.view(content) {
            Type::Pair(..) => {
                let vars =
                    SIDES.map(|side| cx.fresh(side.pick(["a", "b"]), side.pick(plain_parts)));
                let [first, second] = vars.map(|var| cx.add(Term::Var(var)));
                let pair = cx.add(Term::Pair(first, second));
                SIDES.into_iter().rfold(eta(cx, level, pair), |body, side| {
                    let part = cx.add(Term::Project(side, whole));
                    self.bind_opened(cx, side.pick(vars), part, level, body)
                })
            }
            Type::Sum(..) => {
                let arms = SIDES.map(|side| {
                    let (var, a) =
                        (cx.fresh("y", side.pick(labelled)), cx.fresh("a", side.pick(plain_parts)));
                    let [part, opened] = [var, a].map(|var| cx.add(Term::Var(var)));
                    let sum = cx.add(Term::Inject(side, plain, opened));
                    let body = eta(cx, level, sum);
                    Arm { var, body: self.bind_opened(cx, a, part, level, body) }
                });
                cx.add(Term::Case(whole, arms))
            }
            _ => eta(cx, level, whole),
        };
        let source = cx.add(Term::Var(x));
        let body = cx.add(Term::Binding(DccOp::Bind, v, source, body));
        let function = cx.add(Term::Lam(x, body));
        let opener = cx.define(&format!("open{}", self.openers.len() + 1), function);
        *self.openers.entry((ty, level)).or_insert(opener)
    }

    /// Adds the labels of the type `ty` to the unlabelled `term`.
    fn labelled(&mut self, cx: &mut Cx<'_>, term: TermId, ty: TypeId) -> TermId {
        let known = self.labellers.get(&ty).copied();
        let labeller = known.unwrap_or_else(|| descend(|| self.define_labeller(cx, ty)));
        call(cx, labeller, &[term])
    }

    fn define_labeller(&mut self, cx: &mut Cx<'_>, ty: TypeId) -> Var {
        let ((level, content), plain) = (split_monadic(&cx.out, ty), self.plain(cx, ty));
        let (x, targets) = (cx.fresh("x", plain), parts(cx, content));
        let whole = cx.add(Term::Var(x));
        let value = match cx.out.types.view(content) {
            Type::Pair(..) => {
                let [first, second] = SIDES.map(|side| {
                    let part = cx.add(Term::Project(side, whole));
                    self.labelled(cx, part, side.pick(targets))
                });
                cx.add(Term::Pair(first, second))
            }
            Type::Sum(..) => {
                let arms = SIDES.map(|side| {
                    let var = cx.fresh("y", side.pick(parts(cx, plain)));
                    let part = cx.add(Term::Var(var));
                    let part = self.labelled(cx, part, side.pick(targets));
                    Arm { var, body: cx.add(Term::Inject(side, content, part)) }
                });
                cx.add(Term::Case(whole, arms))
            }
            _ => whole,
        };
        let body = eta(cx, level, value);
        let function = cx.add(Term::Lam(x, body));
        let labeller = cx.define(&format!("label{}", self.labellers.len() + 1), function);
        *self.labellers.entry(ty).or_insert(labeller)
    }
}

fn call(cx: &mut Cx<'_>, function: Var, arguments: &[TermId]) -> TermId {
    let function = cx.add(Term::Var(function));
    arguments.iter().fold(function, |function, &it| cx.add(Term::App(function, it)))
}
