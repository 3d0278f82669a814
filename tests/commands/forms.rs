//! The verifier, against nodes and types that are ill formed.

use sealc::calculi::{DccOp, SealOp, StlcOp};
use sealc::ir::{
    Decl, DeclKind, EntityRef, Level, Node, Operator, Span, Term, TermId, Type, TypeId, Var,
};
use sealc::{Compiler, Module, Source};

const PROGRAM: &str = "levels H  def secret = eta[H] ()";

/// What the verifier says once `build` has added to the program, given its term and its level.
fn verdict(build: impl FnOnce(&mut Module, TermId, Level) -> (Term, TypeId)) -> Result<(), String> {
    let mut module = Compiler::new().check(&Source::new("a.dcc", PROGRAM)).unwrap();
    let (_, secret) = module.definition("secret").unwrap();
    let (term, ty) = build(&mut module, secret, Level::new(0));
    let body = module.push(Node { term, ty, span: Span::default() });
    let var = module.generate("planted", ty, Span::default());
    module.decls.push(Decl::new(var, DeclKind::Def(body)));
    sealc_pipeline::verify(&module).map_err(|fault| fault.diagnostic.message)
}

#[track_caller]
fn assert_fault(outcome: Result<(), String>, reason: &str) {
    assert!(outcome.as_ref().is_err_and(|it| it.contains(reason)), "{outcome:?}");
}

/// The identity function on the type that `build` gives.
fn with_type(build: impl FnOnce(&mut Module, Level) -> Type) -> Result<(), String> {
    verdict(|module, _, level| {
        let ty = build(module, level);
        let ty = module.types.intern(ty);
        let x = module.generate("x", ty, Span::default());
        let body = module.push(Node { term: Term::Var(x), ty, span: Span::default() });
        (Term::Lam(x, body), module.types.fun(ty, ty))
    })
}

#[test]
fn a_node_has_the_shape_of_its_form() {
    let unary = |op| verdict(|_, secret, level| (Term::Unary(op, level, secret), TypeId::UNIT));
    assert_fault(
        unary(DccOp::Bind.erase()),
        "is a `Unary`, but `Bind` is the term `bind x = … in …`",
    );
    assert_fault(unary(DccOp::T.erase()), "but `T` is the type");
    assert_fault(unary(SealOp::Unseal.erase()), "an operator of another calculus than dcc");

    let binding = |op: DccOp| {
        verdict(|module, secret, _| {
            let x = module.generate("x", TypeId::UNIT, Span::default());
            let body = module.add(Term::Var(x), Span::default());
            (Term::Binding(op.erase(), x, secret, body), TypeId::UNIT)
        })
    };
    assert_eq!(binding(DccOp::Bind), Ok(()));
    assert_fault(binding(DccOp::Eta), "is a `Binding`, but `Eta`");
}

#[test]
fn a_type_has_the_shape_of_its_form() {
    let labelled = |op| with_type(|_, level| Type::Labelled(op, level, TypeId::BOOL));
    assert_eq!(labelled(DccOp::T.erase()), Ok(()));
    assert_fault(labelled(DccOp::Eta.erase()), "but `Eta` is the term");
    assert_fault(labelled(SealOp::FORMS[0].0.erase()), "another calculus");
    assert_fault(
        with_type(|_, level| Type::Base(StlcOp::FORMS[0].0.erase(), level)),
        "another calculus",
    );
    assert_fault(with_type(|_, level| Type::Base(DccOp::T.erase(), level)), "is a `Base`");
    assert_fault(with_type(|_, _| Type::Binder(DccOp::T.erase(), TypeId::UNIT)), "is a `Binder`");
}

#[test]
fn whatever_is_referred_to_exists() {
    let stranger = Level::new(1);
    let eta =
        |_: &mut _, secret, _| (Term::Unary(DccOp::Eta.erase(), stranger, secret), TypeId::UNIT);
    assert_fault(verdict(eta), "a level that the program does not declare");
    assert_fault(
        with_type(|_, _| Type::Labelled(DccOp::T.erase(), stranger, TypeId::UNIT)),
        "a level",
    );
    assert_fault(
        verdict(|_, _, _| (Term::Var(Var::new(99)), TypeId::UNIT)),
        "a variable of another",
    );
    assert_fault(with_type(|_, _| Type::Param(Var::new(99))), "a variable of another");
    assert_fault(with_type(|it, _| Type::Param(it.decls[0].var)), "`secret` as a type variable");
    assert_fault(verdict(|_, _, _| (Term::Unit, TypeId::new(99))), "a type of another");
    let itself = |it: &mut Module, _, _| {
        (Term::Ascribe(TermId::new(it.nodes().len()), TypeId::UNIT), TypeId::UNIT)
    };
    assert_fault(verdict(itself), "not built before it");
}
