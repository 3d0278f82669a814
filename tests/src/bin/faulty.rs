//! Runs `sealc` with passes that are broken on purpose, one for each check of the verifier.

use sealc::Compiler;
use sealc::calculi::{Seal, SealOp};
use sealc::ir::{DeclKind, Node, Term, TermId, TypeId};
use sealc::pipeline::{Outcome, Pass, Rewriter, Translate};

type Cx<'m> = Rewriter<'m, Seal, Seal>;

/// Copies a program, except for the terms that the function replaces.
struct Replace(fn(&mut Replace, &mut Cx<'_>, TermId) -> Option<TermId>);

impl Translate<Seal, Seal> for Replace {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        (self.0)(self, cx, id).map_or_else(|| cx.copy(self, id), Ok)
    }
}

macro_rules! broken {
    ($($pass:ident $name:literal |$cx:ident| $run:expr,)*) => {
        $(
            struct $pass;

            impl Pass for $pass {
                type From = Seal;
                type To = Seal;

                const NAME: &str = $name;
                const ABOUT: &str = "is broken on purpose";

                fn run($cx: &mut Cx<'_>) -> Outcome<()> {
                    $run
                }
            }
        )*

        fn main() -> std::process::ExitCode {
            Compiler::new()$(.with_pass::<$pass>())*.main()
        }
    };
}

broken! {
    DropUnseal "drop-unseal" |cx| cx.program(&mut Replace(drop_unseal)),
    ForgeType "forge-type" |cx| cx.program(&mut Replace(forge_type)),
    HoistVariable "hoist-variable" |cx| cx.program(&mut Replace(hoist_variable)),
    SwapBranches "swap-branches" |cx| cx.program(&mut Replace(swap_branches)),
    LowerObserver "lower-observer" |cx| copy(cx).map(|()| cx.out.observer.clear()),
    RaiseObserver "raise-observer" |cx| copy(cx).map(|()| cx.out.observer.extend(cx.input.levels.iter())),
    LoseDefinition "lose-definition" |cx| copy(cx).map(|()| _ = cx.out.decls.pop()),
    ForgetBinder "forget-binder" |cx| forget_binder(cx),
    ChangeType "change-type" |cx| change_type(cx),
    Panic "panic" |cx| panic!("no case for {}", cx.input.dialect().name),
    PanicTwice "panic-twice" |_cx| { let _second = PanicsWhenDropped; panic!("first") },
    Overflow "overflow" |_cx| std::thread::spawn(|| recurse(0)).join().unwrap(),
}

struct PanicsWhenDropped;

impl Drop for PanicsWhenDropped {
    fn drop(&mut self) {
        panic!("second");
    }
}

/// Calls itself until the stack overflows.
fn recurse(depth: u64) -> Outcome<()> {
    if depth < u64::MAX { std::hint::black_box(recurse(depth + 1)) } else { Ok(()) }
}

fn copy(cx: &mut Cx<'_>) -> Outcome<()> {
    cx.program(&mut Replace(|_, _, _| None))
}

fn drop_unseal(pass: &mut Replace, cx: &mut Cx<'_>, id: TermId) -> Option<TermId> {
    let Term::Unary(SealOp::Unseal, _, sealed) = cx.input.term(id) else { return None };
    cx.term(pass, sealed).ok()
}

/// Claims that `()` is a boolean.
fn forge_type(_: &mut Replace, cx: &mut Cx<'_>, id: TermId) -> Option<TermId> {
    let is_injection = matches!(cx.input.term(id), Term::Inject(..));
    is_injection.then(|| cx.out.push(Node { term: Term::Unit, ty: TypeId::BOOL, span: cx.span }))
}

fn hoist_variable(_: &mut Replace, cx: &mut Cx<'_>, id: TermId) -> Option<TermId> {
    let Term::Var(var) = cx.input.term(id) else { return None };
    let unbound = cx.bind(var);
    Some(cx.add(Term::Var(unbound)))
}

/// Translates the body of each function without binding its parameter.
fn forget_binder(cx: &mut Cx<'_>) -> Outcome<()> {
    for (_, body) in cx.input.module().definitions() {
        if let Term::Lam(_, inner) = cx.input.term(body) {
            cx.term(&mut Replace(|_, _, _| None), inner)?;
        }
    }
    copy(cx)
}

fn swap_branches(pass: &mut Replace, cx: &mut Cx<'_>, id: TermId) -> Option<TermId> {
    let copy = cx.copy(pass, id).ok()?;
    let Term::Case(condition, [yes, no]) = cx.out[copy].term else { return Some(copy) };
    Some(cx.add(Term::Case(condition, [no, yes])))
}

/// Produces a well-typed program in which every definition is `()`.
fn change_type(cx: &mut Cx<'_>) -> Outcome<()> {
    for (var, _) in cx.input.module().definitions() {
        let (var, body) = (cx.bind_as(var, TypeId::UNIT), cx.add(Term::Unit));
        cx.out.decls.push(sealc::ir::Decl::new(var, DeclKind::Def(body)));
    }
    Ok(())
}
