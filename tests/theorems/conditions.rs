//! Tests side conditions on a type at a level, and a constant whose type comes from its context.

use sealc::calculi::Dcc;
use sealc::ir::Piece::{self, Level, Operand};
use sealc::ir::{Code, Figure, LevelSet, LevelSets, Query, Side, Term, TermId, Type, TypeId};
use sealc::pipeline::{Manager, Outcome, Pass, Rewriter, Translate};
use sealc::{Compiler, Source};
use sealc_tests::{at_least, phrases};

use crate::{programs, text};

phrases! {
    Stated "stated" [
        T: ty("T", &[Level, Operand]);
        Eta: term("eta", &[Level, Operand]);
        Bind: term("bind", Piece::BINDING);
        Check: term("check", &[Level, Operand]);
        Absent: term("absent", &[]);
    ]

    fn protection(sets: &mut LevelSets<'_>, ty: Type, part: &dyn Fn(TypeId) -> LevelSet) -> LevelSet {
        Dcc::protection(sets, ty, part)
    }

    fn figure(rules: &Figure<Self>) {
        let ([l], [s, t], [a, b, e, x]) = (rules.levels(), rules.types(), rules.terms());
        let monad = |t| rules.ty(Self::T, [l], [t]);
        let (eta, check) = (rules.term(Self::Eta, [l], [e]), rules.term(Self::Check, [l], [e]));
        let bind = rules.term(Self::Bind, [], [a, b.under(x)]);
        let absent = rules.term(Self::Absent, [], []);

        rules.typing([e.has(t)], eta, monad(t));
        rules.typing([a.has(monad(s)), b.has(t).assuming(x, s), t.is_protected_at(l)], bind, t);
        rules.typing([e.has(t), t.is_at("labelled", l, is_labelled)], check, t);
        rules.typing([], absent, t.plus(rules.unit_type()));
        rules.reduction(absent, rules.unit().inject(Side::Right));
    }
}

fn is_labelled(query: &mut Query<'_>, ty: Type) -> bool {
    matches!(ty, Type::Labelled(_, level, _) if Some(level) == query.level)
}

/// This pass replaces `inr ()` with `absent`.
struct Abbreviate;

impl Pass for Abbreviate {
    type From = Stated;
    type To = Stated;

    const NAME: &str = "abbreviate";
    const ABOUT: &str = "a pass for a test";

    fn run(cx: &mut Rewriter<'_, Stated, Stated>) -> Outcome<()> {
        cx.program(&mut Abbreviate)
    }
}

impl Translate<Stated, Stated> for Abbreviate {
    fn term(&mut self, cx: &mut Rewriter<'_, Stated, Stated>, id: TermId) -> Outcome<TermId> {
        match cx.input.term(id) {
            Term::Inject(Side::Right, sum, value) if cx.input.term(value) == Term::Unit => {
                let sum = cx.ty(sum);
                Ok(cx.own_as(sum, Stated::Absent, &[], &[], &[]))
            }
            _ => cx.copy(self, id),
        }
    }
}

#[test]
fn a_stated_protection_accepts_just_what_dcc_does() {
    let (compiler, mut counts) = (Compiler::new().with_calculus::<Stated>(), [0; 2]);
    for module in programs("dcc", 200, |it| (it.obeys_levels, it.definitions) = (false, 1)) {
        let codes = |text: String| {
            let error = compiler.check(&Source::new("p", text)).err()?;
            Some(Vec::from_iter(error.diagnostics().iter().map(|it| it.code)))
        };
        let (dcc, text) = (codes(text(&module)), text(&module));
        assert_eq!(codes(text.replacen("calculus dcc", "calculus stated", 1)), dcc, "{text}");
        counts[usize::from(dcc.is_some())] += 1;
    }
    counts.into_iter().for_each(|count| at_least(20, count));
}

#[test]
fn a_property_is_asked_at_the_written_level() {
    let check = |level| {
        let text = format!("levels L < H  def main = check[{level}] (eta[H] true)");
        Compiler::new().with_calculus::<Stated>().check(&Source::new("p.stated", text))
    };
    check("H").unwrap();
    let error = check("L").unwrap_err();
    let [diagnostic] = error.diagnostics() else { panic!("{error}") };
    assert_eq!(diagnostic.code, Code::SideCondition);
    assert_eq!(
        diagnostic.message,
        "`check` needs `T[H] bool` to be labelled at L, which it is not"
    );
}

#[test]
fn a_constant_takes_its_type_from_its_place() {
    let compiler = Compiler::new().with_pass::<Abbreviate>();
    let run = |module, pass| {
        Manager::default().run(module, &[compiler.registry().pass(pass).unwrap()], &mut []).unwrap()
    };
    let source = Source::new("p.stated", "def main : bool + unit = inr ()");
    let abbreviated = run(compiler.check(&source).unwrap(), "abbreviate");
    assert!(text(&abbreviated).ends_with("def main : bool + unit = absent\n"));
    assert!(text(&run(abbreviated, "normalize")).ends_with("def main : bool + unit = inr ()\n"));
}
