//! The `Pass` trait, and `PassInfo`, which holds any pass as a value.

use std::panic::RefUnwindSafe;

use sealc_ir::{
    AnyCalculus, Calculus, Code, Diagnostic, Dialect, EntityRef, Limits, Meaning, Module, Program,
    Type, TypeId, Var, resolve_dialect, translated,
};

use crate::rewriter::PassOutput;
use crate::{Outcome, Rewriter, TypeMap};

/// Whether `--to` may pick a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// `--to` may pick the pass, at this cost. It takes the route with the least total cost.
    Cost(u32),
    /// The pass runs only when `--passes` names it.
    OnRequest,
}

/// A translation from one calculus to another, or within one.
pub trait Pass: 'static {
    /// The calculus of the input.
    type From: Calculus;
    /// The calculus of the output.
    type To: Calculus;

    /// The name in `--passes`.
    const NAME: &'static str;
    /// A one-line description, which `sealc passes` shows.
    const ABOUT: &'static str;
    /// Whether `--to` may pick this pass, and at what cost.
    const ROUTE: Route = Route::Cost(1);

    /// Translates one type, whose parts are already translated in `map`. Returns
    /// [`TypeId::UNKNOWN`] if the type has no translation.
    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        map.copy(ty)
    }

    /// Builds the output, usually with [`Rewriter::program`].
    fn run(cx: &mut Rewriter<'_, Self::From, Self::To>) -> Outcome<()>;

    /// Returns the type that each definition of `input` must have in `out`, for the verifier.
    /// `types` holds the result of [`Pass::ty`] for each type of the input.
    fn promise(
        input: Program<'_, Self::From>,
        types: &[TypeId],
        _out: &mut Module,
    ) -> Vec<(Var, TypeId)> {
        input.definitions().map(|(var, _)| (var, types[input[var].ty.index()])).collect()
    }
}

impl<'m, From: Calculus, To: Calculus> Rewriter<'m, From, To> {
    /// Starts a run of the pass `P` on `input`, and translates all of the input's types.
    pub fn new<P: Pass<From = From, To = To>>(input: Program<'m, From>, limits: Limits) -> Self {
        Rewriter::start(input, limits, P::ty)
    }
}

/// A pass that is a value, between calculi that may be known only at run time.
pub trait RuntimePass: std::fmt::Debug + Sync + RefUnwindSafe {
    /// Builds the output, in a rewriter from [`rewriter_into`](crate::rewriter_into).
    fn run<'m>(
        &self,
        input: &'m Module,
        limits: &Limits,
    ) -> Outcome<Rewriter<'m, AnyCalculus, AnyCalculus>>;

    /// The type that each definition of `input` must have in `out`, for the verifier.
    fn promise(&self, input: &Module, out: &mut Module) -> Vec<(Var, TypeId)>;

    /// Describes each case of the pass, and says whether a run on `input` uses that case.
    fn cases(&self, input: &Module, limits: &Limits) -> Vec<(String, bool)>;
}

/// Returns the [`RuntimePass`] behind `pass`, or `None` if `pass` implements [`Pass`] in Rust.
pub fn as_runtime_pass(pass: &PassInfo) -> Option<&'static dyn RuntimePass> {
    if let Body::Runtime(pass) = pass.body { Some(pass) } else { None }
}

/// What a [`PassInfo`] runs.
#[derive(Clone, Copy, Debug)]
enum Body {
    Compiled {
        run: fn(&Module, &Limits) -> Outcome<PassOutput>,
        promise: fn(&Module, &mut Module) -> Vec<(Var, TypeId)>,
    },
    Runtime(&'static dyn RuntimePass),
}

/// Wraps a [`RuntimePass`] as an edge of the pass graph.
pub fn runtime_pass(
    name: &'static str,
    about: &'static str,
    [from, to]: [&'static Dialect; 2],
    route: Route,
    pass: &'static dyn RuntimePass,
) -> PassInfo {
    PassInfo { name, about, from, to, route, body: Body::Runtime(pass) }
}

/// A [`Pass`] with its Rust types erased: an edge of the pass graph.
#[derive(Clone, Copy, Debug)]
pub struct PassInfo {
    /// See [`Pass::NAME`].
    pub name: &'static str,
    /// See [`Pass::ABOUT`].
    pub about: &'static str,
    /// See [`Pass::From`].
    pub from: &'static Dialect,
    /// See [`Pass::To`].
    pub to: &'static Dialect,
    /// See [`Pass::ROUTE`].
    pub route: Route,
    body: Body,
}

impl PassInfo {
    /// Describes the pass `P` as a value.
    pub fn of<P: Pass>() -> PassInfo {
        PassInfo {
            name: P::NAME,
            about: P::ABOUT,
            from: resolve_dialect(Dialect::of::<P::From>()),
            to: resolve_dialect(Dialect::of::<P::To>()),
            route: P::ROUTE,
            body: Body::Compiled {
                run: run::<P>,
                promise: |input, out| {
                    let types = TypeMap::translate::<P::From, P::To>(input, out, P::ty);
                    P::promise(typed(input), types.as_values_slice(), out)
                },
            },
        }
    }

    pub(crate) fn run(&self, input: &Module, limits: &Limits) -> Outcome<PassOutput> {
        match self.body {
            Body::Compiled { run, .. } => run(input, limits),
            Body::Runtime(pass) => pass.run(input, limits).map(Rewriter::finish),
        }
    }

    pub(crate) fn promise(&self, input: &Module, out: &mut Module) -> Vec<(Var, TypeId)> {
        match self.body {
            Body::Compiled { promise, .. } => promise(input, out),
            Body::Runtime(pass) => pass.promise(input, out),
        }
    }

    /// Whether the pass works within every calculus.
    pub fn is_generic(&self) -> bool {
        self.from == Dialect::of::<AnyCalculus>()
    }

    /// The calculus of the output for an input of `from`, or `None` if the pass does not take
    /// `from`.
    pub fn target(&self, from: &'static Dialect) -> Option<&'static Dialect> {
        if self.is_generic() { Some(from) } else { (self.from == from).then_some(self.to) }
    }
}

/// Builds a [`MEANING`](Calculus::MEANING) by translation: a program means what its image under the
/// pass `P` means.
///
/// The pass must be compositional, so that a context translates to a context.
pub const fn meaning_by<P: Pass>() -> Meaning {
    translated(P::NAME, &|input: &Module, limits: &Limits| {
        let takes_it = input.downcast::<P::From>().is_some();
        let stray = || Diagnostic::error(Code::Internal, format!("it takes {}", P::From::NAME));
        if takes_it { Ok(run::<P>(input, limits)?.module) } else { Err(stray().into()) }
    })
}

fn run<P: Pass>(input: &Module, limits: &Limits) -> Outcome<PassOutput> {
    let mut cx = Rewriter::new::<P>(typed(input), *limits);
    P::run(&mut cx)?;
    Ok(cx.finish())
}

fn typed<C: Calculus>(module: &Module) -> Program<'_, C> {
    module.downcast().expect("the manager gives a pass only its own calculus")
}
