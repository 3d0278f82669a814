//! What a program that embeds sealc does with it.

use sealc::export::{Language, export};
use sealc::ir::Code;
use sealc::passes::*;
use sealc::pipeline::{Manager, PassInfo, Stage, Verify};
use sealc::{Compiler, Limits, Module, ReadOptions, Source, Spelling, equiv};

const PROGRAM: &str = "levels L < H  observer H
    def yes = eta[H] true
    def not (s : T[H] bool) = bind x = s in eta[H] (if x then false else true)
    def no = not yes";

fn program() -> Module {
    Compiler::new().check(&Source::new("a.dcc", PROGRAM)).unwrap()
}

#[test]
fn every_route_stays() {
    let chain = ["slam", "dcc", "dccpc", "seal", "stlc", "sysf"];
    let compiler = Compiler::new();
    let dialect = |place: usize| compiler.registry().calculus(chain[place]).unwrap();
    let step = |from: usize, to: usize| format!("{}-to-{}", chain[from], chain[to]);
    for (from, to) in (0..5).flat_map(|from| (1..6).map(move |to| (from, to))) {
        let expected: Vec<_> = match from <= to {
            true => (from..to).map(|at| step(at, at + 1)).collect(),
            false => (to..from).rev().map(|at| step(at + 1, at)).collect(),
        };
        let route = compiler.registry().route(dialect(from), dialect(to)).unwrap();
        assert_eq!(route.iter().map(|pass| pass.name).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn every_pass_is_registered_under_its_name() {
    for (pass, name) in [
        (PassInfo::of::<DccToDccpc>(), "dcc-to-dccpc"),
        (PassInfo::of::<DccpcToDcc>(), "dccpc-to-dcc"),
        (PassInfo::of::<DccpcToSeal>(), "dccpc-to-seal"),
        (PassInfo::of::<SealToDccpc>(), "seal-to-dccpc"),
        (PassInfo::of::<SealToStlc>(), "seal-to-stlc"),
        (PassInfo::of::<StlcToSeal>(), "stlc-to-seal"),
        (PassInfo::of::<StlcToSysf>(), "stlc-to-sysf"),
        (PassInfo::of::<SlamToDcc>(), "slam-to-dcc"),
        (PassInfo::of::<Erase>(), "erase"),
        (PassInfo::of::<Normalize>(), "normalize"),
        (PassInfo::of::<Simplify>(), "simplify"),
    ] {
        assert_eq!(pass.name, name);
        assert!(Compiler::new().registry().passes().any(|known| known.name == name));
    }
}

#[test]
fn converts_evaluates_and_exports() {
    let compiler = Compiler::new();
    let sealed = compiler.convert(program(), "seal").unwrap();
    assert_eq!(compiler.eval(&sealed, None, Spelling::Ascii).unwrap(), "[false]_H\n");
    let keyed = compiler.run_passes(sealed, &["seal-to-stlc", "normalize"]).unwrap();
    for language in [Language::Ocaml, Language::Haskell, Language::Coq] {
        assert!(export(&keyed, language, "A").unwrap().contains("yes"));
    }
}

#[test]
fn a_manager_shows_each_stage() {
    let (compiler, mut seen) = (Compiler::new(), Vec::new());
    let plan = compiler.registry().plan(program().dialect(), &["dcc-to-dccpc", "simplify"], None);
    let mut watch = |stage: &Stage<'_>| {
        assert!(stage.fault.is_none() && stage.warnings.is_empty());
        assert!(stage.verify_time.is_some_and(|time| time + stage.run_time >= time));
        seen.push((stage.number, stage.input.dialect().name, stage.output.dialect().name));
    };
    let manager = Manager::new(Verify::Meaning(equiv::keeps_meaning), Limits::default());
    manager.run(program(), &plan.unwrap(), &mut [&mut watch]).unwrap();
    assert_eq!(seen, [(1, "dcc", "dccpc"), (2, "dccpc", "dccpc")]);
}

#[test]
fn errors_are_data() {
    let source = Source::new("a", "levels H\ndef f (s : [bool]_H) = s^H");
    let mut options = ReadOptions::default();
    (options.calculus, options.observer) = (Some("seal".to_owned()), Some(Vec::new()));
    let checked = Compiler::new().read(&source, &options).unwrap();
    let (definition, error) = &checked.flow_errors[0];
    assert_eq!((checked.module.name(*definition), error.code), ("f", Code::NotVisible));
    assert_eq!(source.position(error.span().unwrap().start).line, 2);
    assert_eq!(checked.module.levels.show(&checked.least_observer.unwrap()), "{H}");
    assert!(checked.type_errors.is_empty());
    assert_eq!(equiv::leaks(&Compiler::new(), &checked.module, None).unwrap().word(), "leak");
}

#[test]
fn a_witness_runs() {
    let compiler = Compiler::new();
    let sealed = compiler.convert(program(), "seal").unwrap();
    let same = equiv::compare_across(&compiler, (&program(), "no"), (&sealed, "no")).unwrap();
    assert_eq!(same.word(), "equivalent");
    let answer = equiv::compare(&compiler, &sealed, "yes", "no").unwrap();
    let witness = answer.witness().unwrap();
    assert_eq!((witness.names(), witness.results()), (["left", "right"], [true, false]));
    let left = compiler.eval(witness.program().unwrap(), Some("left"), Spelling::Ascii);
    assert_eq!(left.unwrap(), "true\n");
}
