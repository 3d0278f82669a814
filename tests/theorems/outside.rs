//! Tests `equiv`, `leaks` and the check of meaning in faulty calculi that are written in Rust.

use sealc::calculi::Stlc;
use sealc::ir::Piece::{self, Level, Operand};
use sealc::ir::{
    Arm, Code, Figure, Inference, Meaning, Security, Term, TermId, Type, TypeError, TypeId, Typing,
};
use sealc::pipeline::{Manager, Outcome, Pass, Rewriter, Translate, TypeMap, Verify, meaning_by};
use sealc::{Compiler, Limits, Module, Source, equiv};
use sealc_equiv::Refutation;

fn read(compiler: &Compiler, calculus: &str, definitions: &str) -> Module {
    let text = format!("calculus {calculus} levels L < H  {definitions}");
    compiler.check(&Source::new("p", text)).unwrap()
}

sealc_tests::phrases! {
    Swapped "swapped" [
        Later: ty("Next", &[Operand]);
        Next: term("next", &[Operand]);
        Prev: term("prev", &[Operand]);
    ]

    const MEANING: Meaning = meaning_by::<SwapBranches>();

    fn figure(rules: &Figure<Self>) {
        let ([t], [e]) = (rules.types(), rules.terms());
        let later = rules.ty(Self::Later, [], [t]);
        let [next, prev] = [Self::Next, Self::Prev].map(|op| move |e| rules.term(op, [], [e]));
        rules.typing([e.has(t)], next(e), later);
        rules.typing([e.has(later)], prev(e), t);
        rules.reduction(prev(next(e)), e);
    }
}

/// This faulty pass gives its calculus a meaning in which the branches of each `if` are swapped.
struct SwapBranches;

impl Pass for SwapBranches {
    type From = Swapped;
    type To = Stlc;

    const NAME: &str = "swap-branches";
    const ABOUT: &str = "is broken on purpose";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match map.input.types.own::<Swapped>(ty) {
            Some(later) => map[later.parts[0]],
            None => map.copy(ty),
        }
    }

    fn run(cx: &mut Rewriter<'_, Swapped, Stlc>) -> Outcome<()> {
        cx.program(&mut SwapBranches)
    }
}

impl Translate<Swapped, Stlc> for SwapBranches {
    fn term(&mut self, cx: &mut Rewriter<'_, Swapped, Stlc>, id: TermId) -> Outcome<TermId> {
        if let Some(own) = cx.input.own(id) {
            return cx.term(self, own.operands[0]);
        }
        let Term::Case(test, [yes, no]) = cx.input[id].term else { return cx.copy(self, id) };
        let test = cx.term(self, test)?;
        let mut arm = |arm: Arm| -> Outcome<Arm> {
            Ok(Arm { var: cx.bind(arm.var), body: cx.term(self, arm.body)? })
        };
        let arms = [arm(no)?, arm(yes)?];
        Ok(cx.add(Term::Case(test, arms)))
    }
}

#[test]
fn the_pass_that_gives_a_meaning_is_held_to_the_reductions() {
    let compiler = Compiler::new().with_pass::<SwapBranches>();
    let pass = *compiler.registry().passes().find(|it| it.name == "swap-branches").unwrap();
    let manager = Manager::new(Verify::Meaning(equiv::keeps_meaning), Limits::default());
    for (definition, expected) in [
        ("def f (b : bool) = prev (next b)", None),
        ("def f (b : bool) = if prev (next b) then true else false", Some(Code::Internal)),
        ("def f (c : Next bool) = if prev c then true else false", Some(Code::Limit)),
    ] {
        let outcome = manager.run(read(&compiler, "swapped", definition), &[pass], &mut []);
        assert_eq!(outcome.err().map(|it| it.fault.diagnostic.code), expected, "{definition}");
    }
}

sealc_tests::phrases! {
    Boxed "boxed" [
        Plain: ty("Box", &[Operand]);
        Hidden: ty("S", &[Level, Operand]);
        Pack: term("box", &[Operand]);
        Unpack: term("unbox", Piece::BINDING);
        Ret: term("ret", &[Level, Operand]);
        Spill: term("spill", &[Operand]);
    ]

    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Noninterference;

    fn figure(rules: &Figure<Self>) {
        let ([l], [s, t], [a, b, e, x]) = (rules.levels(), rules.types(), rules.terms());
        let (plain, hidden) = (|t| rules.ty(Self::Plain, [], [t]), rules.ty(Self::Hidden, [l], [t]));
        let (pack, ret) = (rules.term(Self::Pack, [], [e]), rules.term(Self::Ret, [l], [e]));
        let unpack = |a| rules.term(Self::Unpack, [], [a, b.under(x)]);
        let spill = |e| rules.term(Self::Spill, [], [e]);
        let premises = [a.has(plain(s)), b.has(t).assuming(x, s)];

        rules.typing([e.has(t)], pack, plain(t));
        rules.typing(premises, unpack(a), t);
        rules.typing([e.has(t)], ret, hidden);
        rules.typing([e.has(hidden)], spill(e), t);
        rules.reduction(unpack(pack), b.with(e, x));
        rules.reduction(spill(ret), e);
        rules.type_meaning(plain(t), t);
        rules.type_meaning(hidden, t.labelled(l));
        rules.meaning(unpack(a), b.with(a, x));
        for relabelling in [pack, ret, spill(e)] {
            rules.meaning(relabelling, e);
        }
        rules.opening(premises, unpack(a));
    }
}

#[test]
fn a_type_with_no_level_is_opened() {
    let compiler = Compiler::new().with_calculus::<Boxed>();
    let module =
        read(&compiler, "boxed", "observer H  def a = box (true, ())  def b = box (false, ())");
    assert_eq!(equiv::compare(&compiler, &module, "a", "b").unwrap().word(), "different");
}

#[test]
fn a_false_claim_in_rust_clears_nothing() {
    let compiler = Compiler::new().with_calculus::<Boxed>();
    let program = "def f (s : S[H] bool) = spill s  def a = ret[H] true  def b = ret[H] false";
    let module = read(&compiler, "boxed", program);
    assert_eq!(equiv::leaks(&compiler, &module, Some("f")).unwrap().word(), "leak");
    assert!(equiv::leaks(&compiler, &module, None).unwrap().note.unwrap().contains("`f`"));
    assert_eq!(equiv::compare(&compiler, &module, "a", "b").unwrap().word(), "different");
    let refutation = sealc_equiv::test_claim(&module, &Limits::default());
    assert!(matches!(refutation, Err(Refutation::Witnessed(why)) if why.contains("`f`")));
}

sealc_tests::phrases! {
    Suspended "suspended" [
        Thunk: ty("Thunk", &[Operand]);
    ]

    const INFERENCE: Inference = Inference::Subtyping;

    /// A lambda has the type `Thunk (s -> t)`, and its parameter must be a boolean.
    fn type_of(cx: &mut Typing<'_>, term: Term<Self>) -> Result<TypeId, TypeError> {
        let ty = cx.standard_rule(term.erase())?;
        match (term, cx.types.view(ty)) {
            (Term::Lam(..), Type::Fun(TypeId::BOOL, _)) => Ok(cx.types.own_type(Self::Thunk, &[], &[ty])),
            (Term::Lam(_, body), _) => Err(TypeError::Mismatch { at: body, expected: TypeId::BOOL }),
            _ => Ok(ty),
        }
    }
}

#[test]
fn a_parameter_has_the_rule_of_a_lambda() {
    let compiler = Compiler::new().with_calculus::<Suspended>();
    let type_of = |definition: &str| {
        let module = compiler.check(&Source::new("p.suspended", definition)).ok()?;
        let text = crate::text(&module);
        assert!(compiler.check(&Source::new("p", &*text)).is_ok(), "{text}");
        Some(text.split_once("def f : ").expect(&text).1.split_once(" =").unwrap().0.to_owned())
    };
    for (with_parameter, with_lambda, expected) in [
        ("def f (x : bool) = x", r"def f = \x : bool. x", Some("Thunk (bool -> bool)")),
        ("def f (x : bool) : bool = x", r"def f = \x : bool. x", Some("Thunk (bool -> bool)")),
        ("def f (x : unit) = x", r"def f = \x : unit. x", None),
    ] {
        assert_eq!(type_of(with_parameter).as_deref(), expected);
        assert_eq!(type_of(with_lambda).as_deref(), expected);
    }
}
