//! A calculus and a pass that implement every item of release 1's traits.

use sealc::calculi::{Dcc, DccOp};
use sealc::ir::*;
use sealc::pipeline::*;
use sealc::testkit::Laws;
use sealc::{Compiler, Module, Source, Spelling, equiv};

/// DCC in other words.
struct Hush;

#[derive(Clone, Copy, PartialEq, Eq)]
enum HushOp {
    Peek,
    Hide,
    Secret,
}

impl Operator for HushOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (
            Self::Peek,
            Form::new("Peek", Role::Eliminator(Self::Secret), Notation::Binding(Word::new("peek"))),
        ),
        (
            Self::Hide,
            Form::new(
                "Hide",
                Role::Constructor(Self::Secret),
                Notation::Prefix(Word::new("hide").or("◇")),
            ),
        ),
        (Self::Secret, Form::new("Secret", Role::Type, Notation::Prefix(Word::new("Secret")))),
    ];
}

impl Calculus for Hush {
    type Op = HushOp;

    const NAME: &str = "hush";
    const ABOUT: &str = "DCC in other words";
    const FLOW: FlowRule = FlowRule::Protected;
    const OBSERVER: ObserverUse = ObserverUse::Declared;
    const INFERENCE: Inference = Inference::Unification;
    const REDUCTION: Reduction = Reduction::Beta;

    fn check_levels(_: &Levels) -> Result<(), String> {
        Ok(())
    }

    fn label(types: &mut Types, _: &Levels, label: Label<HushOp>, ty: TypeId) -> TypeId {
        types.labelled(label.op, label.level, ty)
    }

    fn type_of(cx: &mut Typing<'_>, term: Term<HushOp>) -> Result<TypeId, TypeError> {
        cx.standard_rule(term.erase())
    }

    fn fits(types: &mut Types, _: &Levels, found: TypeId, expected: TypeId) -> bool {
        types.unify(found, expected)
    }

    fn effect(module: &Module, term: Term<HushOp>) -> Effect {
        Effect::standard(module, term.erase())
    }

    fn protection(
        sets: &mut LevelSets<'_>,
        ty: Type,
        part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        Dcc::protection(sets, ty, part)
    }

    fn explain(module: &Module, violations: &[Violation], show: ShowType<'_>) -> Vec<Diagnostic> {
        violations.iter().map(|it| it.diagnose(module, show).with_help("hush")).collect()
    }

    fn reduce(_: &Levels, _: Label<HushOp>, _: Option<Label<HushOp>>) -> Option<Label<HushOp>> {
        None
    }

    fn taint(_: HushOp, _: Level) -> Option<HushOp> {
        None
    }
}

type Cx<'m> = Rewriter<'m, Hush, Dcc>;

#[derive(Default)]
struct HushToDcc {
    binders: u64,
}

impl Pass for HushToDcc {
    type From = Hush;
    type To = Dcc;

    const NAME: &str = "hush-to-dcc";
    const ABOUT: &str = "respells";
    const ROUTE: Route = Route::Cost(2);

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            Type::Labelled(_, level, inner) => map.out.types.labelled(DccOp::T, level, map[inner]),
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let (mut pass, unit) = (HushToDcc::default(), cx.add(Term::Unit));
        cx.define("spare", unit);
        cx.program(&mut pass)?;
        cx.count("binders", pass.binders);
        cx.warn(Diagnostic::warning(Code::LeftOut, "nothing"));
        Ok(())
    }

    fn promise(input: Program<'_, Hush>, types: &[TypeId], _: &mut Module) -> Vec<(Var, TypeId)> {
        input.definitions().map(|(var, _)| (var, types[input[var].ty.index()])).collect()
    }
}

impl Translate<Hush, Dcc> for HushToDcc {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let term = match cx.input.term(id) {
            Term::Unary(_, level, e) => Term::Unary(DccOp::Eta, level, cx.term(self, e)?),
            Term::Binding(_, x, a, b) => {
                let (a, x) = (cx.term(self, a)?, cx.bind(x));
                Term::Binding(DccOp::Bind, x, a, cx.term(self, b)?)
            }
            _ => return cx.copy(self, id),
        };
        Ok(cx.add(term))
    }

    fn declaration(&mut self, cx: &mut Cx<'_>, decl: &Decl) -> Outcome<()> {
        cx.copy_declaration(self, decl)
    }

    fn entered(&mut self, _: Var, _: Var) {
        self.binders += 1;
    }
}

struct Log(Vec<String>);

impl Observer for Log {
    fn before(&mut self, number: usize, pass: &PassInfo, _: &Module) -> Outcome<()> {
        self.0.push(format!("{number} {}", pass.name));
        Ok(())
    }

    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()> {
        self.0.push(format!("{} {:?} {}", stage.pass.name, stage.counters, stage.warnings[0]));
        Ok(())
    }
}

const PROGRAM: &str = "levels H  observer H
    def keep (s : Secret[H] bool) = peek x = s in hide[H] x
    def drop (s : Secret[H] bool) = hide[H] true
    def main = keep (hide[H] false)";

#[test]
fn an_outside_calculus_gets_every_job() {
    let compiler = Compiler::new().with_calculus::<Hush>().with_pass::<HushToDcc>();
    let program = compiler.check(&Source::new("a.hush", PROGRAM)).unwrap();
    assert_eq!(compiler.eval(&program, None, Spelling::Unicode).unwrap(), "◇[H] false\n");
    assert_eq!(equiv::compare(&compiler, &program, "keep", "drop").unwrap().word(), "different");
    assert_eq!(equiv::leaks(&compiler, &program, Some("keep")).unwrap().word(), "no-leak");

    let manager = Manager::new(Verify::Meaning(equiv::keeps_meaning), *compiler.limits());
    let mut log = Log(Vec::new());
    manager.run(program, &[PassInfo::of::<HushToDcc>()], &mut [&mut log]).unwrap();
    assert_eq!(log.0, ["1 hush-to-dcc", "hush-to-dcc [(\"binders\", 2)] nothing"]);

    let leak = Source::new("a.hush", "levels H  def f (s : Secret[H] bool) = peek x = s in x");
    assert!(compiler.check(&leak).unwrap_err().render(&leak).contains("hush\n"));
    Laws::new(compiler.registry(), "hush").programs(20).example(PROGRAM).check();
}
