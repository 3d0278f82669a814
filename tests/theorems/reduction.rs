//! Tests subject reduction, the agreement of the two reducers, and the subformula property.

use std::collections::{BTreeSet, HashSet};

use sealc::ir::{Binder, Decl, DeclKind, Symbol, Term, TermId, TypeId, Visit};
use sealc::testkit::{Generator, Keys, canonical};
use sealc::{Compiler, Limits, Module, Source, Spelling, print};
use sealc_eval::step::Stepper;
use sealc_print::{print_marked, print_term};

const PROGRAMS: u64 = 60;

/// This program has an ascription, which the generator never writes. Dropping it would change the
/// types of `x` and `y`.
const UPCASTS: &str = "
levels L < H
def main (s : bool + unit) = case (s : (bool@H + unit@H)@H) of inl x => x | inr y => true
";

fn programs(calculus: &str, obeys_levels: bool) -> impl Iterator<Item = Module> {
    let mut generator = Generator::new(Compiler::new().registry().calculus(calculus).unwrap());
    generator.obeys_levels = obeys_levels;
    let written = (calculus == "slam").then(|| read("a.slam", UPCASTS));
    (0..PROGRAMS).map(move |seed| generator.program(seed)).chain(written)
}

fn read(name: &str, text: &str) -> Module {
    Compiler::new().check(&Source::new(name, text)).unwrap()
}

/// Reduces `body` to its normal form, and calls `visit` on each term on the way.
fn reduce(program: &Module, body: TermId, mut visit: impl FnMut(&Stepper<'_>)) -> Stepper<'_> {
    let mut stepper = Stepper::new(program, body, &Limits::default()).unwrap();
    visit(&stepper);
    while stepper.redex().is_some() {
        stepper.step().unwrap();
        visit(&stepper);
    }
    stepper
}

/// Asserts that the verifier accepts each reduct, with its level conditions, at the type of the
/// previous term. Under subtyping, the reduct's own type may be smaller.
fn keeps_types(calculus: &str, own_rules: &[&str]) {
    let mut rules = BTreeSet::new();
    for program in programs(calculus, true) {
        for (var, body) in program.definitions() {
            let mut ty = program[var].ty;
            reduce(&program, body, |stepper| {
                let mut module = stepper.module().clone();
                let reduct = module.bind(Binder { name: Symbol::WILDCARD, ty, ..program[var] });
                module.decls.push(Decl::new(reduct, DeclKind::Def(stepper.term())));
                if let Err(fault) = sealc_pipeline::verify(&module) {
                    let [from, to] = [&program, &module].map(|it| print(it, Spelling::Ascii));
                    panic!("{}\n\n{to}\nis a reduct in\n\n{from}", fault.diagnostic);
                }
                ty = module[stepper.term()].ty;
                rules.extend(stepper.redex().map(|redex| redex.rule.name(&module)));
            });
        }
    }
    for rule in
        ["unfold d0", "let", "beta", "beta-fst", "beta-snd", "beta-case"].iter().chain(own_rules)
    {
        assert!(rules.contains(*rule), "no program used `{rule}`, only {rules:?}");
    }
    assert_eq!(rules.contains("commuting conversion"), calculus == "stlc");
}

/// Asserts that normalisation by evaluation agrees with step-by-step reduction, even on programs
/// that break the level conditions.
fn agrees_with_the_machine(calculus: &str) {
    let mut steps = 0;
    for program in programs(calculus, true).chain(programs(calculus, false)) {
        for (_, body) in program.definitions() {
            let stepper = reduce(&program, body, |it| steps += usize::from(it.redex().is_some()));
            let (module, term) =
                sealc_eval::normal_form(&program, body, &Limits::default()).unwrap();
            let [by_steps, by_machine] =
                [(stepper.module(), stepper.term()), (&module, term)].map(|(module, term)| {
                    (
                        print_term(module, term, Spelling::Ascii),
                        canonical(module, term, Keys::Exact),
                    )
                });
            assert!(
                by_steps.1 == by_machine.1,
                "steps give\n{}but the machine gives\n{}in\n\n{}",
                by_steps.0,
                by_machine.0,
                print(&program, Spelling::Ascii)
            );
        }
    }
    sealc_tests::at_least(1000, steps);
}

macro_rules! theorems {
    ($($calculus:ident: $rules:expr,)*) => {$(
        mod $calculus {
            #[test]
            fn reduction_keeps_types() {
                super::keeps_types(stringify!($calculus), &$rules);
            }

            #[test]
            fn steps_agree_with_the_machine() {
                super::agrees_with_the_machine(stringify!($calculus));
            }
        }
    )*};
}

theorems! {
    dcc: ["beta-bind"],
    dccpc: ["beta-bind"],
    seal: ["beta-unseal"],
    stlc: ["commuting conversion"],
    sysf: ["beta-tapp"],
    slam: ["beta-protect", "drop ascription"],
}

/// Whether each type in `term` is a subformula of the type of `term` or of a free variable.
fn has_only_subformulas(module: &Module, term: TermId) -> bool {
    let (mut roots, mut inside) = (vec![module[term].ty], Vec::new());
    module.walk(term, |visit| {
        let Visit::Term(id) = visit else { return };
        inside.push(module[id].ty);
        if matches!(module[id].term, Term::Var(var) if module.assumptions().any(|it| it == var)) {
            roots.push(module[id].ty);
        }
    });
    let mut parts = HashSet::<TypeId>::new();
    while let Some(ty) = roots.pop() {
        if parts.insert(ty) {
            roots.extend(module.types.view(ty).parts());
        }
    }
    inside.iter().all(|ty| parts.contains(ty))
}

#[test]
fn stlc_normal_forms_have_the_subformula_property() {
    let mut restored = 0;
    for program in programs("stlc", true) {
        for (_, body) in program.definitions() {
            let (module, term) =
                sealc_eval::normal_form(&program, body, &Limits::default()).unwrap();
            assert!(has_only_subformulas(&module, term), "{}", print(&program, Spelling::Ascii));
            let start = Stepper::new(&program, body, &Limits::default()).unwrap();
            restored += u64::from(!has_only_subformulas(start.module(), start.term()));
        }
    }
    assert!(restored > PROGRAMS, "only {restored} terms lacked the property before reduction");
}

#[test]
fn a_deep_term_overflows_no_stack() {
    let mut program = read("a.stlc", "assume f : bool -> bool  def main = fst (true, ())");
    let (f, (_, mut term)) = (program.decls[0].var, program.definition("main").unwrap());
    let function = program.add(Term::Var(f), Default::default());
    for _ in 0..50_000 {
        term = program.add(Term::App(function, term), Default::default());
    }
    let mut marked = Vec::new();
    let end = reduce(&program, term, |stepper| {
        let Some(redex) = stepper.redex() else { return };
        let term = (stepper.term(), sealc_ir::sugar::SugarId::PLAIN);
        let (text, range) = print_marked(stepper.module(), term, redex.at, Spelling::Ascii, None);
        marked.push(String::from_iter(text[range.unwrap()].split_whitespace()));
    });
    assert_eq!(marked, ["fst(true,())"]);
    assert_eq!(end.module().sizes().pop(), Some(100_002));
}
