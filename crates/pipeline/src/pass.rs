//! What a pass is.

use sealc_ir::{
    Calculus, Code, Diagnostic, Dialect, EntityRef, Limits, Meaning, Module, Program, Type, TypeId,
    Var, resolved, translated,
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
    pub(crate) run: fn(&Module, &Limits) -> Outcome<Product>,
    pub(crate) promise: fn(&Module, &mut Module) -> Vec<(Var, TypeId)>,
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
            run: run::<P>,
            promise: |input, out| {
                let types = TypeMap::translate::<P::From, P::To>(input, out, P::ty);
                P::promise(typed(input), types.as_values_slice(), out)
            },
        }
    }

    /// Whether the pass works within every calculus.
    pub fn is_generic(&self) -> bool {
        self.from == Dialect::of::<sealc_ir::AnyCalculus>()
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
