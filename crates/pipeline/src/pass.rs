//! What a pass is.

use std::panic::RefUnwindSafe;

use sealc_ir::{
    AnyCalculus, Calculus, Code, Diagnostic, Dialect, EntityRef, Limits, Meaning, Module, Program,
    Type, TypeId, Var, resolved, translated,
};

use crate::rewriter::Product;
use crate::{Outcome, Rewriter, TypeMap};

/// Whether `--to` may pick a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// It may, and takes the route whose costs add up to the least.
    Cost(u32),
    /// Only `--passes` runs it.
    OnRequest,
}

/// A translation from one calculus to another, or within one.
pub trait Pass: 'static {
    /// The calculus that it takes.
    type From: Calculus;
    /// The calculus that it gives.
    type To: Calculus;

    /// The name in `--passes`.
    const NAME: &'static str;
    /// A line for `sealc passes`.
    const ABOUT: &'static str;
    /// Whether `--to` may pick it.
    const ROUTE: Route = Route::Cost(1);

    /// Translates one type, whose parts are already in `map`. [`TypeId::UNKNOWN`] is no translation.
    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        map.copy(ty)
    }

    /// Builds the output, usually with [`Rewriter::program`].
    fn run(cx: &mut Rewriter<'_, Self::From, Self::To>) -> Outcome<()>;

    /// The type that each definition must have in `out`, for the verifier. `types` holds what
    /// [`Pass::ty`] gives for each type of the input.
    fn promise(
        input: Program<'_, Self::From>,
        types: &[TypeId],
        _out: &mut Module,
    ) -> Vec<(Var, TypeId)> {
        input.definitions().map(|(var, _)| (var, types[input[var].ty.index()])).collect()
    }
}

impl<'m, From: Calculus, To: Calculus> Rewriter<'m, From, To> {
    /// Starts a run of `P`, whose types are translated at once.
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

    /// The words for each of its cases, and whether a run on `input` uses that case.
    fn cases(&self, input: &Module, limits: &Limits) -> Vec<(String, bool)>;
}

/// The value that `pass` runs, unless it is written in Rust.
pub fn stated_pass(pass: &PassInfo) -> Option<&'static dyn RuntimePass> {
    if let Body::Runtime(pass) = pass.body { Some(pass) } else { None }
}

/// What a [`PassInfo`] runs.
#[derive(Clone, Copy, Debug)]
enum Body {
    Compiled {
        run: fn(&Module, &Limits) -> Outcome<Product>,
        promise: fn(&Module, &mut Module) -> Vec<(Var, TypeId)>,
    },
    Runtime(&'static dyn RuntimePass),
}

/// The description of a pass that is a value.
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
    /// The description of `P`.
    pub fn of<P: Pass>() -> PassInfo {
        PassInfo {
            name: P::NAME,
            about: P::ABOUT,
            from: resolved(Dialect::of::<P::From>()),
            to: resolved(Dialect::of::<P::To>()),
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

    pub(crate) fn run(&self, input: &Module, limits: &Limits) -> Outcome<Product> {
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

    /// The calculus that the pass gives for a program of `from`, if it takes that.
    pub fn target(&self, from: &'static Dialect) -> Option<&'static Dialect> {
        if self.is_generic() { Some(from) } else { (self.from == from).then_some(self.to) }
    }
}

/// The [`MEANING`](Calculus::MEANING) of a calculus whose programs mean what the pass `P` makes of them.
///
/// The pass must translate each form by itself, so that a context becomes a context.
pub const fn meaning_by<P: Pass>() -> Meaning {
    translated(P::NAME, &|input: &Module, limits: &Limits| {
        let takes_it = input.downcast::<P::From>().is_some();
        let stray = || Diagnostic::error(Code::Internal, format!("it takes {}", P::From::NAME));
        if takes_it { image_under::<P>(input, limits) } else { Err(stray().into()) }
    })
}

/// What the pass `P` makes of `input`, which must be of its calculus. Nothing is verified.
pub fn image_under<P: Pass>(input: &Module, limits: &Limits) -> Outcome<Module> {
    Ok(run::<P>(input, limits)?.module)
}

fn run<P: Pass>(input: &Module, limits: &Limits) -> Outcome<Product> {
    let mut cx = Rewriter::new::<P>(typed(input), *limits);
    P::run(&mut cx)?;
    Ok(cx.finish())
}

fn typed<C: Calculus>(module: &Module) -> Program<'_, C> {
    module.downcast().expect("the manager gives a pass only its own calculus")
}
