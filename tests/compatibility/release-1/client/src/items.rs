//! The closed types, the signatures and the trait impls. To compile is most of the test.
#![allow(clippy::type_complexity, reason = "each signature is spelled out")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::process::ExitCode;
use std::sync::Arc;

use sealc::calculi::*;
use sealc::equiv::{Answer, Verdict, Witness};
use sealc::export::Language;
use sealc::ir::*;
use sealc::pipeline::*;
use sealc::testkit::{Generator, Keys, Laws};
use sealc::{Checked, Compiler, Error, Limits, Module, Position, ReadOptions, Source, Spelling};

/// A match with no wildcard, which stops compiling if the type gains a variant or a field.
macro_rules! closed {
    ($($ty:ty: $pattern:pat,)*) => { $(const _: fn($ty) = |value| match value { $pattern => {} };)* };
}

closed! {
    Term: Term::Var(_) | Term::Unit | Term::Lam(_, _) | Term::App(_, _) | Term::Let(_, _, _)
        | Term::Pair(_, _) | Term::Project(_, _) | Term::Inject(_, _, _) | Term::Case(_, [_, _])
        | Term::Ascribe(_, _) | Term::Unary(_, _, _) | Term::Binding(_, _, _, _)
        | Term::Generic(_, _, _) | Term::Instance(_, _, _),
    Type: Type::Unknown | Type::Unit | Type::Fun(_, _) | Type::Pair(_, _) | Type::Sum(_, _)
        | Type::Labelled(_, _, _) | Type::Base(_, _) | Type::Binder(_, _) | Type::Bound(_)
        | Type::Param(_),
    DeclKind: DeclKind::Alias(_) | DeclKind::Assume | DeclKind::Def(_),
    Visit: Visit::Term(_) | Visit::Enter(_) | Visit::Leave(_),
    Verdict: Verdict::Alike | Verdict::Apart(_) | Verdict::Unknown(_),
    Connective: Connective::Fun | Connective::Pair | Connective::Sum,
    Origin: Origin::User | Origin::Generated,
    Severity: Severity::Error | Severity::Warning,
    Side: Side::Left | Side::Right,
    Spelling: Spelling::Ascii | Spelling::Unicode,
    Keys: Keys::Exact | Keys::Identified,
    DccOp: DccOp::T | DccOp::Eta | DccOp::Bind,
    SealOp: SealOp::Sealed | SealOp::Seal | SealOp::Unseal,
    SlamOp: SlamOp::At | SlamOp::Stamp | SlamOp::Protect,
    SysfOp: SysfOp::Forall | SysfOp::Abstract | SysfOp::Instantiate,
    (StlcOp, Arm): (StlcOp::Alpha, Arm { var: _, body: _ }),
    (Binder, Node): (Binder { name: _, ty: _, span: _, origin: _ }, Node { term: _, ty: _, span: _ }),
    (Decl, Label): (Decl { var: _, kind: _, comment: _ }, Label { op: _, level: _ }),
    (Span, Word): (Span { start: _, end: _ }, Word { ascii: _, unicode: _ }),
    (Position, AnyCalculus): (Position { line: _, column: _ }, AnyCalculus),
}

macro_rules! signatures {
    ($($item:expr => $ty:ty;)*) => { $(const _: $ty = $item;)* };
}

signatures! {
    Compiler::new => fn() -> Compiler;
    Compiler::with_calculus::<Seal> => fn(Compiler) -> Compiler;
    Compiler::with_pass::<sealc::passes::Erase> => fn(Compiler) -> Compiler;
    Compiler::with_limits => fn(Compiler, Limits) -> Compiler;
    Compiler::registry => fn(&Compiler) -> &Registry;
    Compiler::limits => fn(&Compiler) -> &Limits;
    Compiler::check => fn(&Compiler, &Source) -> Result<Module, Error>;
    Compiler::read => fn(&Compiler, &Source, &ReadOptions) -> Result<Checked, Error>;
    Compiler::read_term => fn(&Compiler, Module, &Source) -> Checked;
    Compiler::calculus_of => fn(&Compiler, &Source, &ReadOptions) -> Result<&'static Dialect, Error>;
    Compiler::convert => fn(&Compiler, Module, &str) -> Result<Module, Error>;
    Compiler::run_passes => fn(&Compiler, Module, &[&str]) -> Result<Module, Error>;
    Compiler::eval => fn(&Compiler, &Module, Option<&str>, Spelling) -> Result<String, Error>;
    Compiler::main => fn(Compiler) -> ExitCode;
    Checked::is_ok => fn(&Checked) -> bool;
    Checked::errors => fn(&Checked) -> Vec<Diagnostic>;
    Error::diagnostics => fn(&Error) -> &[Diagnostic];
    Error::render => fn(&Error, &Source) -> String;
    |name, bytes, limits| Source::decode(name, bytes, limits) => fn(&str, Vec<u8>, &Limits) -> Result<Source, Diagnostic>;
    Source::name => fn(&Source) -> &str;
    Source::text => fn(&Source) -> &str;
    |source, text| source.encoding().encode(text) => fn(&Source, &str) -> Vec<u8>;
    Source::warning => fn(&Source) -> Option<&Diagnostic>;
    Source::position => fn(&Source, u32) -> Position;
    Spelling::of => fn(Spelling, Word) -> &'static str;
    sealc::print => fn(&Module, Spelling) -> String;
    sealc::export::export => fn(&Module, Language, &str) -> Result<String, Diagnostic>;

    sealc::equiv::compare => fn(&Compiler, &Module, &str, &str) -> Result<Answer, Error>;
    sealc::equiv::compare_across => fn(&Compiler, (&Module, &str), (&Module, &str)) -> Result<Answer, Error>;
    sealc::equiv::leaks => fn(&Compiler, &Module, Option<&str>) -> Result<Answer, Error>;
    sealc::equiv::keeps_meaning => MeaningCheck;
    Answer::word => fn(&Answer) -> &'static str;
    Answer::witness => fn(&Answer) -> Option<&Witness>;
    Answer::explain => fn(&Answer, Spelling) -> String;
    |it| (it.verdict, it.observer, it.note) => fn(Answer) -> (Verdict, Vec<String>, Option<String>);
    Witness::program => fn(&Witness) -> Option<&Module>;
    Witness::names => fn(&Witness) -> [&str; 2];
    Witness::results => fn(&Witness) -> [bool; 2];
    Witness::definitions => fn(&Witness, Spelling) -> Vec<String>;

    Module::new => fn(&'static Dialect, Arc<Levels>) -> Module;
    Module::dialect => fn(&Module) -> &'static Dialect;
    Module::effect => fn(&Module, TermId) -> Effect;
    Module::push => fn(&mut Module, Node) -> TermId;
    Module::add => fn(&mut Module, Term, Span) -> TermId;
    Module::try_add => fn(&mut Module, Term, Span) -> Result<TermId, TypeError>;
    Module::bind => fn(&mut Module, Binder) -> Var;
    Module::bind_type => fn(&mut Module, Binder) -> Var;
    Module::generate => fn(&mut Module, &str, TypeId, Span) -> Var;
    Module::name => fn(&Module, Var) -> &str;
    Module::is_private => fn(&Module, Var) -> bool;
    Module::definition => fn(&Module, &str) -> Option<(Var, TermId)>;
    Module::sizes => fn(&Module) -> Vec<u32>;
    Module::size => fn(&Module) -> u64;
    Module::downcast::<Dcc> => fn(&Module) -> Option<Program<'_, Dcc>>;
    Module::typing => fn(&mut Module) -> Typing<'_>;
    Module::walk => fn(&Module, TermId, fn(Visit));
    Module::for_each_use => fn(&Module, TermId, fn(Var));
    |it| it.nodes().next_back().zip(it.vars().next()) => fn(&Module) -> Option<((TermId, &Node), (Var, &Binder))>;
    |it| it.definitions().next_back().zip(it.assumptions().next_back()) => fn(&Module) -> Option<((Var, TermId), Var)>;
    |it| (it.names, it.levels, it.observer) => fn(Module) -> (Names, Arc<Levels>, Vec<Level>);
    |it| (it.types, it.decls, it.comment) => fn(Module) -> (Types, Vec<Decl>, Option<Symbol>);
    |it| it.recast::<Dccpc>() => fn(Program<'_, Dcc>) -> Module;
    |it| it.module().into() => fn(Program<'_, Dcc>) -> Program<'_, AnyCalculus>;
    Decl::new => fn(Var, DeclKind) -> Decl;
    Term::<DccOp>::erase => fn(Term<DccOp>) -> Term;
    Term::restore::<DccOp> => fn(Term) -> Term<DccOp>;
    Term::for_each_child => fn(&Term, fn(Option<Var>, TermId));
    Type::map => fn(Type, fn(TypeId) -> TypeId) -> Type;
    |ty| ty.parts().next_back() => fn(Type) -> Option<TypeId>;
    Side::pick => fn(Side, [u8; 2]) -> u8;
    Connective::join => fn(Connective, TypeId, TypeId) -> Type;
    Connective::split => fn(Connective, Type) -> Option<[TypeId; 2]>;
    Span::to => fn(Span, Span) -> Span;
    Span::range => fn(Span) -> Range<usize>;
    Names::intern => fn(&mut Names, &str) -> Symbol;
    Names::find => fn(&Names, &str) -> Option<Symbol>;
    |names| &names[Symbol::WILDCARD] => fn(&Names) -> &str;
    descend => fn(fn() -> u8) -> u8;

    Types::view => fn(&Types, TypeId) -> Type;
    Types::intern => fn(&mut Types, Type) -> TypeId;
    Types::fun => fn(&mut Types, TypeId, TypeId) -> TypeId;
    Types::labelled => fn(&mut Types, DccOp, Level, TypeId) -> TypeId;
    Types::base => fn(&mut Types, StlcOp, Level) -> TypeId;
    Types::binder => fn(&mut Types, Op, Option<Symbol>, TypeId) -> TypeId;
    Types::hint => fn(&Types, TypeId) -> Option<Symbol>;
    Types::has_params => fn(&Types, TypeId) -> bool;
    Types::is_loose => fn(&Types, TypeId) -> bool;
    Types::close => fn(&mut Types, TypeId, &[Var]) -> TypeId;
    Types::open => fn(&mut Types, TypeId, TypeId) -> TypeId;
    Types::substitute => fn(&mut Types, TypeId, fn(Var) -> Option<TypeId>) -> TypeId;
    Types::unify => fn(&mut Types, TypeId, TypeId) -> bool;
    |it, both| it.memoised("relation", both, |_| None) => fn(&mut Types, [TypeId; 2]) -> Option<TypeId>;
    |it| it.iter().next_back() => fn(&Types) -> Option<(TypeId, Type)>;
    [TypeId::UNKNOWN, TypeId::UNIT, TypeId::BOOL] => [TypeId; 3];
    |cx, at| cx.term(at) => fn(&Typing<'_>, TermId) -> Term;
    |cx, at, var| [cx.of(at), cx.of_var(var)] => fn(&mut Typing<'_>, TermId, Var) -> [TypeId; 2];
    |cx, at, ty| cx.expect(at, ty) => fn(&mut Typing<'_>, TermId, TypeId) -> Result<(), TypeError>;
    |cx, var, at, ty| cx.expect_var(var, at, ty) => fn(&mut Typing<'_>, Var, TermId, TypeId) -> Result<(), TypeError>;
    |cx, at| cx.split(at, Connective::Sum) => fn(&mut Typing<'_>, TermId) -> Result<[TypeId; 2], TypeError>;
    |cx, at, op| cx.content(at, op) => fn(&mut Typing<'_>, TermId, Op) -> Result<TypeId, TypeError>;
    TypeError::at => fn(TypeError) -> TermId;
    TypeError::diagnose => fn(TypeError, &Module, ShowType<'_>) -> Diagnostic;
    |at, expected, var, former| [
        TypeError::Mismatch { at, expected }, TypeError::NotA { at, connective: Connective::Fun },
        TypeError::NotOwn { at, former }, TypeError::Binder { at, var, expected },
        TypeError::Rule { at, reason: "" },
    ] => fn(TermId, TypeId, Var, Op) -> [TypeError; 5];

    Levels::new => fn(Vec<String>, Vec<Vec<Level>>) -> Result<Levels, Vec<Level>>;
    Levels::name => fn(&Levels, Level) -> &str;
    Levels::find => fn(&Levels, &str) -> Option<Level>;
    Levels::chains => fn(&Levels) -> &[Vec<Level>];
    Levels::is_below => fn(&Levels, Level, Level) -> bool;
    Levels::is_visible => fn(&Levels, Level, &[Level]) -> bool;
    Levels::least => fn(&Levels) -> Option<Level>;
    [Levels::join, Levels::meet] => [fn(&Levels, Level, Level) -> Option<Level>; 2];
    Levels::missing_join => fn(&Levels) -> Option<(Level, Level)>;
    Levels::show => fn(&Levels, &[Level]) -> String;
    |it, level| it.below(level).count_ones(..) + it.above(level).len() + it.iter().len() => fn(&Levels, Level) -> usize;
    |levels| LevelSets::new(levels) => fn(&Levels) -> LevelSets<'_>;
    |it, level| [it.all(), it.single(level), it.below(level), it.visible_to(&[level])] => fn(&mut LevelSets<'_>, Level) -> [LevelSet; 4];
    |it, a, b| [it.union(a, b), it.intersection(a, b), it.difference(a, b)] => fn(&mut LevelSets<'_>, LevelSet, LevelSet) -> [LevelSet; 3];
    |it, set, level| it.contains(set, level) && it.bits(set).is_clear() => fn(&LevelSets<'_>, LevelSet, Level) -> bool;
    |it, set| it.maximal(set).next() => fn(&LevelSets<'_>, LevelSet) -> Option<Level>;
    |module| [Flows::of(module), Flows::by_rule(module, FlowRule::Free)] => fn(&Module) -> [Flows<'_>; 2];
    |it, ty, id| [it.protected(ty), it.needs(id), it.sets.all()] => fn(&Flows<'_>, TypeId, TermId) -> [LevelSet; 3];
    |it, id| it.raised_at(id, LevelSet::EMPTY) => fn(&mut Flows<'_>, TermId) -> Option<Level>;
    |it, id| it.for_each_observer(id, |_: &LevelSets<'_>, _: TermId, _: LevelSet| {}) => fn(&mut Flows<'_>, TermId);
    |it| (it.least_observer(), it.violations()) => fn(&mut Flows<'_>) -> (Option<Vec<Level>>, Vec<Violation>);
    |it| (it.definition, it.at, it.level, it.granted, it.exposed, it.result) => fn(Violation) -> (Var, TermId, Level, Vec<Level>, TypeId, TermId);
    FlowRule::uses_observer => fn(FlowRule) -> bool;
    |level| [Effect::None, Effect::Grants(level), Effect::Demands(level)] => fn(Level) -> [Effect; 3];

    Dialect::of::<Slam>() => &Dialect;
    |it| (it.name, it.about, it.flow) => fn(&Dialect) -> (&'static str, &'static str, FlowRule);
    |it| (it.observer, it.inference, it.reduction) => fn(&Dialect) -> (ObserverUse, Inference, Reduction);
    |it| it.forms().next() => fn(&Dialect) -> Option<(Op, Form)>;
    Dialect::form => fn(&Dialect, Op) -> Form;
    Dialect::role => fn(&Dialect, Op) -> Role;
    Dialect::shape => fn(&Dialect, &Types, TypeId) -> TypeId;
    Dialect::principal => fn(&Dialect, Term) -> Option<TermId>;
    |it| (it.name, it.role.connective(), it.notation.word()) => fn(Form) -> (&'static str, Option<Op>, Option<Word>);
    Form::is_type => fn(&Form) -> bool;
    Form::sketch => fn(&Form, &str) -> String;
    Slam::peel => fn(&Types, &Levels, TypeId) -> (Level, TypeId);
    |word| [
        Notation::Prefix(word), Notation::Brackets, Notation::Postfix(word), Notation::Atom(word),
        Notation::Binding(word), Notation::Binder(word), Notation::Argument,
    ] => fn(Word) -> [Notation; 7];
    [Role::Type, Role::Qualifier] => [Role; 2];
    [FlowRule::Free, FlowRule::Visible, FlowRule::Protected, FlowRule::VisibleOrProtected] => [FlowRule; 4];
    [Inference::Unification, Inference::AnnotatedBinders, Inference::Subtyping] => [Inference; 3];
    ([ObserverUse::Declared, ObserverUse::Absent], Reduction::Commuting) => ([ObserverUse; 2], Reduction);

    [Limit::FileSize(1), Limit::Levels(1), Limit::Work(1), Limit::Search(1)] => [Limit; 4];
    |it| [it.file_size, it.levels, it.work, it.search] => fn(Limits) -> [u64; 4];
    Budget::new => fn(&Limits) -> Budget;
    Budget::spend => fn(&mut Budget, u64) -> Result<(), Limit>;
    [Budget::charge, Budget::refund] => [fn(&mut Budget, u64); 2];
    [Code::name, Code::summary] => [fn(Code) -> &'static str; 2];
    [Diagnostic::error, Diagnostic::warning] => [fn(Code, String) -> Diagnostic; 2];
    Diagnostic::with_label => fn(Diagnostic, Span, String) -> Diagnostic;
    Diagnostic::span => fn(&Diagnostic) -> Option<Span>;
    Diagnostic::is_error => fn(&Diagnostic) -> bool;
    |it| (it.code, it.severity, it.message, it.help) => fn(Diagnostic) -> (Code, Severity, String, Option<String>);
    |it| it.labels => fn(Diagnostic) -> Vec<(Span, String)>;
    |it| (it.declaration, it.at, it.diagnostic) => fn(Fault) -> (Option<Var>, Option<TermId>, Box<Diagnostic>);

    Registry::with_calculus::<Sysf> => fn(Registry) -> Registry;
    Registry::calculus => fn(&Registry, &str) -> Result<&'static Dialect, Diagnostic>;
    Registry::pass => fn(&Registry, &str) -> Result<PassInfo, Diagnostic>;
    Registry::route => fn(&Registry, &Dialect, &Dialect) -> Result<Vec<PassInfo>, Diagnostic>;
    Registry::dot => fn(&Registry) -> String;
    PassInfo::is_generic => fn(&PassInfo) -> bool;
    PassInfo::target => fn(&PassInfo, &'static Dialect) -> Option<&'static Dialect>;
    |it| (it.name, it.about, it.from, it.to, it.route) => fn(PassInfo) -> (&'static str, &'static str, &'static Dialect, &'static Dialect, Route);
    |it| (it.verify, it.limits) => fn(Manager) -> (Verify, Limits);
    |it| (it.pass, it.input, it.output, it.fault, it.is_internal) => fn(Failure) -> (PassInfo, Module, Option<Module>, Fault, bool);
    [Verify::None, Verify::Types] => [Verify; 2];
    |input, limits| Rewriter::new::<sealc::passes::Erase>(input, limits) => fn(Program<'_, Seal>, Limits) -> Rewriter<'_, Seal, Stlc>;
    |cx, var, ty| [cx.var(var), cx.bind(var), cx.bind_as(var, ty), cx.fresh("x", ty)] => fn(&mut Rewriter<'_, Seal, Stlc>, Var, TypeId) -> [Var; 4];
    |cx, var, ty| cx.substitute_type(var, ty) => fn(&mut Rewriter<'_, Seal, Stlc>, Var, TypeId) -> Option<TypeId>;
    |cx, decl| cx.declare(decl, DeclKind::Assume) => fn(&mut Rewriter<'_, Seal, Stlc>, &Decl);
    |cx, id| cx.copy_around(&mut sealc::passes::Erase, id, id) => fn(&mut Rewriter<'_, Seal, Stlc>, TermId) -> Outcome<TermId>;
    |cx| (cx.limits, cx.span) => fn(&Rewriter<'_, Seal, Stlc>) -> (Limits, Span);

    Generator::new => fn(&'static Dialect) -> Generator;
    Generator::program => fn(&Generator, u64) -> Module;
    |it| (it.dialect, it.obeys_levels) => fn(Generator) -> (&'static Dialect, bool);
    |it| [it.definitions, it.library, it.assumptions, it.size, it.type_depth] => fn(Generator) -> [usize; 5];
    |it, module| it.check_program(module) => fn(&Laws<'_>, &Module) -> Result<Vec<usize>, String>;
    sealc::testkit::canonical => fn(&Module, TermId, Keys) -> String;
    sealc::testkit::observe => fn(&Module, TermId) -> Option<String>;
}

macro_rules! implement {
    ($([$($bound:tt)*] $($ty:ty),*;)*) => {
        $(const _: () = { const fn holds<T: $($bound)* + Send + Sync>() {} $(holds::<$ty>();)* };)*
    };
}

implement! {
    [Copy + Debug + Display + Hash + Ord + EntityRef] Level, Symbol, TermId, TypeId, Var;
    [Copy + Debug + Hash + Eq] Code, Label, LevelSet, Op, Side, Span, Type;
    [Copy + Debug + Eq] Arm, Connective, Effect, FlowRule, Inference, Keys, Language, Limit, Limits,
        Notation, ObserverUse, Origin, Position, Reduction, Role, Route, Severity, Spelling, Term,
        TypeError, Visit, Word, DccOp, SealOp, SlamOp, StlcOp, SysfOp;
    [Copy + Debug] Binder, Budget, Form, Generator, Manager, Node, PassInfo, Stage<'static>, Verify;
    [Clone + Debug] Answer, Checked, Decl, DeclKind, Fault, Module, Source, Verdict, Violation, Witness;
    [Clone + Debug + Default] Compiler, Levels, Limits, Manager, Names, ReadOptions, Registry, Types;
    [Clone + std::error::Error + From<Limit>] Diagnostic, Error;
    [From<Box<Failure>> + From<Diagnostic>] Error;
    [Debug + Eq] Dialect, Diagnostic;
}

#[test]
fn every_code_keeps_its_name() {
    use Code::*;
    #[rustfmt::skip]
    let codes = [
        Usage, Io, NotText, LegacyEncoding, Limit, Syntax, ForeignForm, Misplaced, UnknownCalculus,
        UnknownName, Duplicate, LevelCycle, LevelOrder, TypeMismatch, InfiniteType, NeedsAnnotation,
        NotVisible, NotProtected, Untranslatable, LeftOut, Internal,
    ];
    assert!(codes.iter().all(|code| Code::ALL.contains(code)));
    assert_eq!(
        codes.map(Code::name).join(" "),
        "usage io not-text legacy-encoding limit syntax foreign-form misplaced unknown-calculus \
         unknown-name duplicate level-cycle level-order type-mismatch infinite-type \
         needs-annotation not-visible not-protected untranslatable left-out internal"
    );
}
