//! Tests that the verifier finds each kind of fault, in a small program that has just that fault.

use std::sync::Arc;

use crate::{
    Binder, Calculus, Code, Decl, DeclKind, Dialect, EntityRef, FlowRule, Form, Level, Levels,
    Module, Node, Notation, Op, Operator, Role, Side, Span, Term, TermId, Type, TypeId, Var, Word,
    verify,
};

/// A small calculus with one labelled type and one quantifier.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Locks {
    Locked,
    Lock,
    Open,
    Forall,
    Generic,
}

impl Operator for Locks {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::Locked, Form::new("Locked", Role::Type, Notation::Brackets)),
        (Self::Lock, Form::new("Lock", Role::Constructor(Self::Locked), Notation::Brackets)),
        (
            Self::Open,
            Form::new("Open", Role::Eliminator(Self::Locked), Notation::Binding(Word::new("open"))),
        ),
        (Self::Forall, Form::new("Forall", Role::Type, Notation::Binder(Word::new("all")))),
        (
            Self::Generic,
            Form::new(
                "Generic",
                Role::Constructor(Self::Forall),
                Notation::Binder(Word::new("any")),
            ),
        ),
    ];
}

impl Calculus for Locks {
    type Op = Locks;

    const NAME: &str = "locks";
    const ABOUT: &str = "labels and quantifiers";
    const FLOW: FlowRule = FlowRule::Visible;
}

/// Returns an operator of another calculus, with the same index as [`Locks::Locked`].
fn foreign() -> Op {
    Op { checksum: crate::form::Checksum([0, 0]), ..Locks::Locked.erase() }
}

const UNIT: TypeId = TypeId::UNIT;
const BOOL: TypeId = TypeId::BOOL;

/// A program `levels H  def main = …` under construction, with some parts to build `main` from.
struct Fixture {
    module: Module,
    high: Level,
    unit: TermId,
    /// `[()]_H`
    secret: TermId,
    /// A variable of type `unit`, which nothing binds yet.
    x: Var,
    /// A type variable, which nothing binds yet.
    a: Var,
}

impl Fixture {
    fn new() -> Fixture {
        let (high, span) = (Level::new(0), Span::default());
        let levels = Levels::new(vec!["H".to_owned()], vec![vec![high]]).unwrap();
        let mut module = Module::new(Dialect::of::<Locks>(), Arc::new(levels));
        let unit = module.add(Term::Unit, span);
        let secret = module.add(Term::Unary(Locks::Lock.erase(), high, unit), span);
        let (x, name) = (module.generate("x", UNIT, span), module.names.intern("a"));
        let a = module.bind_type(Binder { name, ..module[x] });
        Fixture { module, high, unit, secret, x, a }
    }

    /// Adds `term` with the type that its rule gives.
    fn add(&mut self, term: Term) -> TermId {
        self.module.add(term, Span::default())
    }

    /// Adds `term` with the type `ty`, without checking it.
    fn claim(&mut self, term: Term, ty: TypeId) -> TermId {
        self.module.push(Node { term, ty, span: Span::default() })
    }

    /// `\y : ty. ()`
    fn function_of(&mut self, ty: Type) -> TermId {
        let ty = self.module.types.intern(ty);
        let y = self.module.generate("y", ty, Span::default());
        self.add(Term::Lam(y, self.unit))
    }

    /// `open x = source in ()`, with the form `op`.
    fn open(&mut self, op: Locks, source: TermId) -> TermId {
        self.claim(Term::Binding(op.erase(), self.x, source, self.unit), UNIT)
    }

    /// Verifies `def main : ty = body`, and returns the fault if there is one.
    fn verdict(mut self, body: TermId, ty: TypeId) -> Option<(Code, String, Option<TermId>)> {
        let main = self.module.generate("main", ty, Span::default());
        self.module.decls.push(Decl::new(main, DeclKind::Def(body)));
        let fault = verify(&self.module, &|ty| ty.to_string()).err()?;
        Some((fault.diagnostic.code, fault.diagnostic.message, fault.at))
    }
}

/// The term that a fault is blamed on.
#[derive(Clone, Copy, Debug)]
enum Blame {
    Whole,
    /// The term that was built just before the whole.
    Previous,
    Unit,
    Secret,
    NoTerm,
}

type BuildFault = fn(&mut Fixture) -> TermId;

#[rustfmt::skip]
const FAULTS: &[(BuildFault, Code, &str, Blame)] = &[
    // Forms.
    (|it| it.function_of(Type::Labelled(foreign(), it.high, UNIT)), Code::Internal, "an operator of another calculus than locks", Blame::NoTerm),
    (|it| it.claim(Term::Unary(foreign(), it.high, it.unit), UNIT), Code::Internal, "an operator of another calculus", Blame::Whole),
    (|it| it.claim(Term::Unary(Locks::Open.erase(), it.high, it.unit), UNIT), Code::Internal, "is a `Unary`, but `Open` is the term `open x = … in …`", Blame::Whole),
    (|it| it.claim(Term::Unary(Locks::Locked.erase(), it.high, it.unit), UNIT), Code::Internal, "but `Locked` is the type", Blame::Whole),
    (|it| it.open(Locks::Lock, it.secret), Code::Internal, "is a `Binding`, but `Lock`", Blame::Whole),
    (|it| it.function_of(Type::Labelled(Locks::Lock.erase(), it.high, UNIT)), Code::Internal, "but `Lock` is the term", Blame::NoTerm),
    (|it| it.function_of(Type::Base(Locks::Locked.erase(), it.high)), Code::Internal, "is a `Base`", Blame::NoTerm),
    (|it| it.function_of(Type::Binder(Locks::Locked.erase(), UNIT)), Code::Internal, "is a `Binder`", Blame::NoTerm),
    (|it| it.claim(Term::Unary(Locks::Lock.erase(), Level::new(1), it.unit), UNIT), Code::Internal, "a level that the program does not declare", Blame::Whole),
    (|it| it.function_of(Type::Labelled(Locks::Locked.erase(), Level::new(1), UNIT)), Code::Internal, "a level that", Blame::NoTerm),
    (|it| it.claim(Term::Var(Var::new(99)), UNIT), Code::Internal, "a variable of another program", Blame::Whole),
    (|it| it.function_of(Type::Param(Var::new(99))), Code::Internal, "a variable of another program", Blame::Whole),
    (|it| it.function_of(Type::Param(it.x)), Code::Internal, "uses `x` as a type variable", Blame::Whole),
    (|it| it.claim(Term::Unit, TypeId::new(99)), Code::Internal, "a type of another program", Blame::Whole),
    (|it| it.claim(Term::Ascribe(it.module.nodes.next_key(), UNIT), UNIT), Code::Internal, "not built before it", Blame::Whole),
    // Scopes.
    (|it| it.add(Term::Var(it.x)), Code::UnknownName, "`x` is used outside its scope", Blame::Whole),
    (|it| { let x = it.add(Term::Var(it.x)); it.add(Term::Let(it.x, x, it.unit)) }, Code::UnknownName, "`x` is used outside", Blame::Previous),
    (|it| it.function_of(Type::Param(it.a)), Code::UnknownName, "`a` is used outside its scope", Blame::Whole),
    (|it| { let a = it.add(Term::Var(it.a)); it.add(Term::Generic(Locks::Generic.erase(), it.a, a)) }, Code::UnknownName, "`a` is used outside", Blame::Previous),
    (|it| { let f = it.add(Term::Lam(it.x, it.unit)); it.add(Term::Lam(it.x, f)) }, Code::Duplicate, "`x` is bound again within its own scope", Blame::Previous),
    // Types.
    (|it| it.function_of(Type::Unknown), Code::NeedsAnnotation, "not fully known", Blame::Whole),
    (|it| it.function_of(Type::Bound(0)), Code::NeedsAnnotation, "not fully known", Blame::Whole),
    (|it| it.claim(Term::Unit, BOOL), Code::TypeMismatch, "does not have its recorded type `t2`", Blame::Whole),
    (|it| it.claim(Term::Ascribe(it.unit, BOOL), BOOL), Code::TypeMismatch, "expected `t2`, found `t1`", Blame::Unit),
    (|it| it.claim(Term::App(it.secret, it.unit), UNIT), Code::TypeMismatch, "expected a function", Blame::Secret),
    (|it| it.claim(Term::Project(Side::Left, it.unit), UNIT), Code::TypeMismatch, "expected a pair", Blame::Unit),
    (|it| it.claim(Term::Inject(Side::Left, UNIT, it.unit), UNIT), Code::TypeMismatch, "an injection builds a sum", Blame::Unit),
    (|it| it.open(Locks::Open, it.unit), Code::TypeMismatch, "expected a type `[…]_l`", Blame::Unit),
    (|it| { it.module.vars[it.x].ty = BOOL; it.open(Locks::Open, it.secret) }, Code::TypeMismatch, "`x` is declared as `t2`, but receives `t1`", Blame::Secret),
    // Flows.
    (|it| it.open(Locks::Open, it.secret), Code::NotVisible, "cannot open a value at level H", Blame::Whole),
];

#[test]
fn each_fault_is_named_and_placed() {
    for &(build, code, reason, blame) in FAULTS {
        let mut fixture = Fixture::new();
        let body = build(&mut fixture);
        let place = match blame {
            Blame::Whole => Some(body),
            Blame::Previous => Some(TermId::new(body.index() - 1)),
            Blame::Unit => Some(fixture.unit),
            Blame::Secret => Some(fixture.secret),
            Blame::NoTerm => None,
        };
        let ty = fixture.module[body].ty;
        let (found, message, at) =
            fixture.verdict(body, ty).unwrap_or_else(|| panic!("no `{reason}`"));
        assert!(message.contains(reason), "no `{reason}` in: {message}");
        assert_eq!((found, at), (code, place), "{message}");
    }
}

#[test]
fn a_body_must_have_the_declared_type() {
    let fixture = Fixture::new();
    let (unit, message) = (fixture.unit, "expected `t2`, found `t1`".to_owned());
    assert_eq!(fixture.verdict(unit, BOOL), Some((Code::TypeMismatch, message, Some(unit))));
}

#[test]
fn a_sound_program_passes_whatever_else_its_arena_holds() {
    let mut fixture = Fixture::new();
    fixture.claim(Term::App(fixture.unit, fixture.unit), BOOL);
    let opened = fixture.open(Locks::Open, fixture.secret);
    let locked = fixture.add(Term::Unary(Locks::Lock.erase(), fixture.high, opened));
    let function = fixture.function_of(Type::Param(fixture.a));
    let generic = fixture.add(Term::Generic(Locks::Generic.erase(), fixture.a, function));
    let body = fixture.add(Term::Pair(locked, generic));
    let ty = fixture.module[body].ty;
    assert_eq!(fixture.verdict(body, ty), None);
}
