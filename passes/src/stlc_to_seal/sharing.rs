//! Shares the junk that would be too large to copy to each of its uses.
//!
//! A type is *flat* if it is a tuple of keys and image types. A junk function with a flat argument
//! can be curried: `alpha[l] * s -> t` is like `alpha[l] -> s -> t`, the image of `[s -> t]_l`. A
//! `case` on a sum of two flat types is a choice between two such functions. So one function of the
//! output serves every use that takes the junk apart in the same way.
//!
//! Junk that takes a junk function or sum, or passes one to a `case`, cannot be curried, and is
//! copied.

use rustc_hash::FxHashMap;
use sealc_calculi::SealOp;
use sealc_ir::{Arm, Level, Module, PrimaryMap, Side, Term, TermId, Type, TypeId, Var, descend};
use sealc_pipeline::Outcome;

use super::pending::{
    Continuation, Elimination, Env, Let, Lets, STEP_COST, Static, ThunkId, leaves,
};
use super::{Category, Cx, Inverse, category};

/// How many nodes may be copied on account of one term of the input before it is shared instead.
/// Copies read better than calls.
const MAX_COPIED: u32 = 100;

/// Junk that a variable stands for.
struct Thunk<'a> {
    term: TermId,
    env: Env<'a>,
    /// The variable of the input after which the shared functions are named.
    named: Option<Var>,
    /// The shared functions to bind where the junk is bound. `None` for a top-level definition,
    /// whose functions become definitions too.
    functions: Option<Vec<(Var, TermId)>>,
}

/// How a use takes a thunk apart: the projections that it applies, and, if it ends in a `case`, the
/// type of the first arm.
type Usage = (ThunkId, Vec<Side>, Option<TypeId>);

/// The junk that was bound so far, and its shared functions. The default value shares nothing.
#[derive(Default)]
pub(super) struct Sharing<'a> {
    /// The size of each term of the input, if junk may be shared.
    sizes: Option<PrimaryMap<TermId, u32>>,
    thunks: Vec<Thunk<'a>>,
    /// The nodes that were copied so far for each junk term, and for the scrutinee of each `case`.
    copied: FxHashMap<TermId, u32>,
    functions: FxHashMap<Usage, Var>,
}

impl<'a> Sharing<'a> {
    /// Creates a state in which the junk of `input` may be shared.
    pub fn within(input: &Module) -> Self {
        Sharing { sizes: Some(sealc_ir::sizes(input)), ..Sharing::default() }
    }

    /// The number of nodes in a copy of `term`, or 0 if sharing is off.
    pub fn size(&self, term: TermId) -> u32 {
        self.sizes.as_ref().map_or(0, |sizes| sizes[term])
    }

    /// Records `term`, the body of the top-level definition `helper`, and returns its value.
    pub fn helper(&mut self, helper: Var, term: TermId) -> Static<'a> {
        self.add(Thunk { term, env: Env::EMPTY, named: Some(helper), functions: None })
    }

    /// Records junk that is bound locally, and reserves a place in `lets` for its shared functions.
    pub fn local(
        &mut self,
        named: Option<Var>,
        (term, env): (TermId, Env<'a>),
        lets: &mut Lets,
    ) -> Static<'a> {
        let junk = self.add(Thunk { term, env, named, functions: Some(Vec::new()) });
        if let Static::Thunk(id) = junk {
            lets.push(Let::Functions(id));
        }
        junk
    }

    /// Records `thunk` and returns a reference to it. If sharing is off, returns its term instead.
    fn add(&mut self, thunk: Thunk<'a>) -> Static<'a> {
        if self.sizes.is_none() {
            return Static::Delayed(thunk.term, thunk.env);
        }
        self.thunks.push(thunk);
        Static::Thunk(ThunkId(self.thunks.len() - 1))
    }

    /// Charges a copy of `size` nodes to the term `cause`, and says whether that passes the limit.
    pub fn is_copied_too_much(&mut self, cause: TermId, size: u32) -> bool {
        let copied = self.copied.entry(cause).or_default();
        *copied = copied.saturating_add(size);
        *copied > MAX_COPIED
    }

    /// The term and environment of the thunk `id`, for a use that copies it.
    pub fn content(&self, id: ThunkId) -> Static<'a> {
        Static::Delayed(self.thunks[id.0].term, self.thunks[id.0].env)
    }

    /// Removes and returns the shared functions of the thunk `id`, once its scope has ended.
    pub fn take_functions(&mut self, id: ThunkId) -> Vec<(Var, TermId)> {
        self.thunks[id.0].functions.take().unwrap_or_default()
    }
}

/// A parameter of a curried function.
enum Parameter {
    Value(Var),
    Key(Level),
}

impl<'a> Inverse<'a> {
    /// Translates the thunk `id` inside the `waiting` eliminations as a call of a shared function.
    /// Returns `None` if the thunk should be copied instead.
    pub(super) fn shared_call(
        &mut self,
        cx: &mut Cx<'_>,
        id: ThunkId,
        waiting: Option<&'a Continuation<'a>>,
        lets: &mut Lets,
    ) -> Outcome<Option<TermId>> {
        let term = self.sharing.thunks[id.0].term;
        if !self.sharing.is_copied_too_much(term, self.sharing.size(term))
            || !self.can_curry(cx, waiting)?
        {
            return Ok(None);
        }
        let path =
            Vec::from_iter(Continuation::eliminations(self.share_eliminations(cx, waiting, lets)?));
        let function = self.function_for(cx, id, &path)?;
        let mut call = cx.add(Term::Var(function));
        for elimination in path {
            match elimination {
                Elimination::Pass(argument, ty) => call = self.call(cx, call, argument, ty)?,
                Elimination::Jump(arms) => {
                    for (arm, _) in arms {
                        let arm = cx.add(Term::Var(arm));
                        call = cx.add(Term::App(call, arm));
                    }
                }
                _ => {}
            }
        }
        Ok(Some(call))
    }

    /// Whether the `waiting` eliminations pass only flat arguments, and match only on flat
    /// summands.
    fn can_curry(
        &mut self,
        cx: &mut Cx<'_>,
        waiting: Option<&'a Continuation<'a>>,
    ) -> Outcome<bool> {
        for elimination in Continuation::eliminations(waiting) {
            self.budget.spend(1)?;
            match elimination {
                Elimination::Apply(argument, _) if !is_flat(cx, cx.input[argument].ty) => {
                    return Ok(false);
                }
                Elimination::Pass(_, ty) if !is_flat(cx, ty) => return Ok(false),
                Elimination::Case(arms, _) => return Ok(are_flat(cx, arms)),
                _ => {}
            }
        }
        Ok(true)
    }

    /// Translates the arguments and arms in the `waiting` eliminations once, and binds them in
    /// `lets`. Returns an equivalent stack that is cheap to copy.
    pub(super) fn share_eliminations(
        &mut self,
        cx: &mut Cx<'_>,
        waiting: Option<&'a Continuation<'a>>,
        lets: &mut Lets,
    ) -> Outcome<Option<&'a Continuation<'a>>> {
        let Some(first) = waiting.filter(|it| it.size > 0) else { return Ok(waiting) };
        self.budget.spend(STEP_COST)?;
        let outer = descend(|| self.share_eliminations(cx, first.outer, lets))?;
        let (elimination, outer) = match first.elimination {
            Elimination::Apply(argument, env) => {
                let value = self.suspend(cx, None, (argument, env), lets)?;
                (Elimination::Pass(value, cx.input[argument].ty), outer)
            }
            Elimination::Case([left, right], env) if are_flat(cx, [left, right]) => {
                let mut join = |arm| descend(|| self.join_point(cx, arm, env, outer, lets));
                (Elimination::Jump([join(left)?, join(right)?]), None)
            }
            other => (other, outer),
        };
        Ok(Some(self.arena.alloc(Continuation { elimination, outer, size: 0 })))
    }

    /// Binds a function for `arm` inside the `outer` eliminations. Returns its variable, and the
    /// type of the summand that it takes.
    fn join_point(
        &mut self,
        cx: &mut Cx<'_>,
        arm: Arm,
        env: Env<'a>,
        outer: Option<&'a Continuation<'a>>,
        lets: &mut Lets,
    ) -> Outcome<(Var, TypeId)> {
        let (summand, mut parameters) = (cx.input[arm.var].ty, Vec::new());
        let env = env.bind(self.arena, arm.var, self.formal(cx, summand, &mut parameters));
        let body = self.reduce(cx, Static::Delayed(arm.body, env), outer)?;
        let function = curried(cx, parameters, body);
        let var = cx.fresh("arm", cx.out[function].ty);
        lets.push(Let::Value(var, function));
        Ok((var, summand))
    }

    /// Finds or defines the shared function for the uses of the thunk `id` that have the shape of
    /// `path`, whose arguments and arms are bound already.
    fn function_for(
        &mut self,
        cx: &mut Cx<'_>,
        id: ThunkId,
        path: &[Elimination<'a>],
    ) -> Outcome<Var> {
        let mut usage = (id, Vec::new(), None);
        for elimination in path {
            match *elimination {
                Elimination::Project(side) => usage.1.push(side),
                Elimination::Jump([(arm, _), _]) => usage.2 = Some(cx.out[arm].ty),
                _ => {}
            }
        }
        if let Some(&known) = self.sharing.functions.get(&usage) {
            return Ok(known);
        }
        let function = descend(|| self.abstraction(cx, self.sharing.content(id), path))?;
        let thunk = &mut self.sharing.thunks[id.0];
        let name = thunk.named.map(|var| cx.input.module().name(var).trim_start_matches('_'));
        let name = name.filter(|it| !it.is_empty()).unwrap_or("f");
        let var = match &mut thunk.functions {
            Some(functions) => {
                functions.push_mut((cx.fresh(name, cx.out[function].ty), function)).0
            }
            None => cx.define(name, function),
        };
        cx.count("junk functions shared", 1);
        self.sharing.functions.insert(usage, var);
        Ok(var)
    }

    /// Translates `junk` inside the eliminations of `path`, as a function of their arguments and
    /// arms.
    fn abstraction(
        &mut self,
        cx: &mut Cx<'_>,
        junk: Static<'a>,
        path: &[Elimination<'a>],
    ) -> Outcome<TermId> {
        let mut parameters = Vec::new();
        let formals = Vec::from_iter(path.iter().map(|&elimination| match elimination {
            Elimination::Pass(_, ty) => Elimination::Pass(self.formal(cx, ty, &mut parameters), ty),
            Elimination::Jump(arms) => Elimination::Jump(arms.map(|(arm, summand)| {
                let var = cx.fresh("arm", cx.out[arm].ty);
                parameters.push(Parameter::Value(var));
                (var, summand)
            })),
            other => other,
        }));
        let waiting = formals.into_iter().rfold(None, |outer, it| self.wait(it, outer));
        let body = self.reduce(cx, junk, waiting)?;
        Ok(curried(cx, parameters, body))
    }

    /// Builds a value of the flat type `ty` from new parameters, and adds those to `parameters`.
    fn formal(&self, cx: &mut Cx<'_>, ty: TypeId, parameters: &mut Vec<Parameter>) -> Static<'a> {
        match (category(cx, ty), cx.input.types.view(ty)) {
            (Category::Key(level), _) => {
                parameters.push(Parameter::Key(level));
                Static::Key
            }
            (Category::Junk, Type::Pair(first, second)) => {
                let parts = [first, second].map(|part| self.formal(cx, part, parameters));
                Static::Pair(self.arena.alloc(parts))
            }
            _ => {
                let ty = cx.ty(ty);
                let var = cx.fresh("x", ty);
                parameters.push(Parameter::Value(var));
                Static::Residual(var)
            }
        }
    }

    /// Applies the curried `function` to each component of `argument`, whose type `ty` is flat.
    pub(super) fn call(
        &mut self,
        cx: &mut Cx<'_>,
        function: TermId,
        argument: Static<'a>,
        ty: TypeId,
    ) -> Outcome<TermId> {
        let call = match (category(cx, ty), cx.input.types.view(ty)) {
            (Category::Key(level), _) => Term::Unary(SealOp::Unseal, level, function),
            (Category::Junk, Type::Pair(first, second)) => {
                let whole = &*self.arena.alloc(argument);
                let function =
                    self.call(cx, function, Static::Projection(Side::Left, whole), first)?;
                return self.call(cx, function, Static::Projection(Side::Right, whole), second);
            }
            _ => Term::App(function, descend(|| self.reduce(cx, argument, None))?),
        };
        Ok(cx.add(call))
    }
}

fn curried(cx: &mut Cx<'_>, parameters: Vec<Parameter>, body: TermId) -> TermId {
    parameters.into_iter().rfold(body, |body, parameter| {
        cx.add(match parameter {
            Parameter::Value(var) => Term::Lam(var, body),
            Parameter::Key(level) => Term::Unary(SealOp::Seal, level, body),
        })
    })
}

fn are_flat(cx: &mut Cx<'_>, arms: [Arm; 2]) -> bool {
    arms.iter().all(|arm| is_flat(cx, cx.input[arm.var].ty))
}

/// Whether `ty` is a key type, an image type, or a small tuple of such types.
fn is_flat(cx: &mut Cx<'_>, ty: TypeId) -> bool {
    leaves(cx, ty)
        .is_some_and(|leaves| leaves.into_iter().all(|it| category(cx, it) != Category::Junk))
}
