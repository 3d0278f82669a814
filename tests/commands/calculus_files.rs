//! Tests where each command finds a calculus file, and how it reports a faulty one.

use std::fs::create_dir_all;

use sealc::ir::Code;
use sealc::{Compiler, Source};
use sealc_tests::{Sandbox, binary, root, sealc, words};

/// Returns a calculus file with one type, written `word`, and a pass to DCC.
pub fn calculus(name: &str, word: &str) -> String {
    format!(
        "calculus {name}
claim noninterference

type {word}[l] t  means  t labelled l

rule Wrap
  e : t
  ---------
  wrap[l] e : {word}[l] t

mean  wrap[l] e  =>  e

pass to dcc
  {word}[l] t  =>  T[l] t
  wrap[l] e  =>  eta[l] e
"
    )
}

pub const PROGRAM: &str = "levels H\ndef a = wrap[H] true\ndef b = wrap[H] false\n";
/// This calculus file has an error on its third line.
pub const FAULTY: &str = "calculus mine\n\nrul Wrap\n";

fn sandbox(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::default();
    for (name, text) in files {
        create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
        sandbox.write(name, text);
    }
    sandbox
}

/// There is one call here for each command that reads a program. `FILE` stands for its path.
const CALLS: [&str; 10] = [
    "check FILE",
    "eval FILE",
    "derive FILE",
    "equiv FILE a b",
    "equiv FILE a b --with FILE",
    "leaks FILE",
    "convert FILE --to stlc --dump-dir dumps --report page.html -o out",
    "export FILE --to coq",
    "fmt --check FILE",
    "repl FILE",
];

#[test]
fn every_command_finds_a_calculus_beside_the_program_or_by_load() {
    let mine = calculus("mine", "W");
    let sandbox = sandbox(&[
        ("lib/mine.calculus", &mine),
        ("lib/broken.calculus", "calculus broken\nnonsense"),
        ("lib/p.mine", PROGRAM),
        ("away/p.mine", PROGRAM),
    ]);
    for call in CALLS {
        let on = |file: &str| sandbox.sealc(&call.replace("FILE", file));
        let beside = on("lib/p.mine").exits(0);
        assert_eq!(beside.stderr, "", "{call}");
        on("away/p.mine").exits(2).says("there is no file away/mine.calculus");
        for load in ["lib", "lib/mine.calculus"] {
            let call = format!("{} --load {load}", call.replace("FILE", "away/p.mine"));
            assert_eq!(sandbox.sealc(&call).succeeds(), beside.stdout, "{call}");
        }
    }
    sandbox.sealc("check lib/p.mine --load nowhere").exits(2).says("cannot read nowhere");
}

#[test]
fn every_command_shows_a_fault_at_its_line() {
    let sandbox = sandbox(&[("mine.calculus", FAULTY), ("p.mine", PROGRAM), ("q.dcc", "")]);
    for call in CALLS {
        // `equiv` and `leaks` exit with 2, because for them 1 means that the answer is no.
        let code = if call.starts_with("equiv") || call.starts_with("leaks") { 2 } else { 1 };
        sandbox.sealc(&call.replace("FILE", "p.mine")).exits(code).says("mine.calculus:3:1");
    }
    assert!(sandbox.read("page.html").contains("in mine.calculus, line 3"));
    let line = sandbox.sealc("check --json p.mine").exits(1).json();
    let fault = &line["diagnostics"][0];
    assert_eq!((fault["file"].as_str(), fault["line"].as_u64()), (Some("mine.calculus"), Some(3)));
    assert_eq!(sandbox.sealc("check q.dcc").exits(0).stderr, "");
}

#[test]
fn a_name_is_looked_for_wherever_it_is_given() {
    let sandbox = sandbox(&[
        ("mine.calculus", &calculus("mine", "W")),
        ("child.calculus", "calculus child\nextends mine\npass to mine\n"),
        ("wide.calculus", "calculus wide\nextends dcc\npass from dcc\npass to dcc named back\n"),
        ("lined", &format!("calculus mine\n{PROGRAM}")),
        ("plain", PROGRAM),
        ("P.MINE", PROGRAM),
        ("p.child", PROGRAM),
        ("q.dcc", "def a = ()"),
        ("main.mine", "import \"lib/p.mine\" def c = a"),
        ("lib/p.mine", PROGRAM),
        ("lib/q.child", PROGRAM),
    ]);
    for (call, calculus) in [
        ("convert lined --to dcc", "dcc"),
        ("convert plain --from mine --to dcc", "dcc"),
        ("convert P.MINE --to dcc", "dcc"),
        ("convert main.mine --to dcc", "dcc"),
        ("convert p.child --to mine", "mine"),
        ("convert q.dcc --to wide", "wide"),
        ("convert q.dcc --passes dcc-to-wide", "wide"),
        ("convert q.dcc --passes dcc-to-wide,back", "dcc"),
        // The calculus that a file extends is looked up beside that file.
        ("convert lib/q.child --load child.calculus --to dcc", "dcc"),
    ] {
        let converted = sandbox.sealc(call).succeeds();
        assert!(converted.starts_with(&format!("calculus {calculus}\n")), "{call}: {converted}");
    }
    let piped = sandbox.run(sealc(), words("eval - --from mine"), PROGRAM);
    assert_eq!(piped.succeeds(), "wrap[H] false\n");
    sandbox.sealc("convert q.dcc --to none").exits(2).says("none.calculus in the current folder");
    sandbox.sealc("convert q.dcc --passes none").exits(2).says("unknown pass `none`");
    sandbox.sealc("convert q.dcc --passes dcc-to-none").exits(2).says("no file none.calculus");
}

#[test]
fn each_folder_of_a_batch_has_its_own_calculus() {
    let sandbox = sandbox(&[
        ("a/mine.calculus", &calculus("mine", "A")),
        ("b/mine.calculus", &calculus("mine", "B")),
        ("c/mine.calculus", FAULTY),
        ("c/other.calculus", &calculus("other", "C")),
        ("a/p.mine", PROGRAM),
        ("b/q.mine", PROGRAM),
        ("c/r.mine", PROGRAM),
        ("c/s.other", PROGRAM),
    ]);
    let listing = sandbox.sealc("check a/p.mine c/r.mine b/q.mine").exits(1).stdout;
    assert!(listing.contains("a : A[H] bool") && listing.contains("a : B[H] bool"), "{listing}");
    sandbox.sealc("convert a/p.mine c/r.mine b/q.mine --to dcc --out-dir out").exits(1);
    assert_eq!(sandbox.list("out"), ["p.dcc", "q.dcc"]);
    assert!(sandbox.sealc("check b/q.mine --load a").succeeds().contains("a : A[H] bool"));

    sandbox.sealc("equiv a/p.mine a a --with c/s.other --observer H").exits(0);
    sandbox.sealc("equiv a/p.mine a b --with c/s.other --observer H").exits(1);
    sandbox.sealc("equiv a/p.mine a a --with b/q.mine").exits(2).says("different calculi");
}

#[test]
fn a_name_never_leads_out_of_its_folder() {
    let sandbox = sandbox(&[("mine.calculus", &calculus("mine", "W")), ("in/p", PROGRAM)]);
    for name in ["../mine", &sandbox.path("mine").to_string_lossy()] {
        let output = sandbox.run(sealc(), ["check", "in/p", "--from", name], "");
        output.exits(2).says("unknown calculus");
    }
}

#[test]
fn faults_between_files_are_shown_at_their_line() {
    let sandbox = sandbox(&[
        ("a.calculus", "calculus a\nextends b\n"),
        ("b.calculus", "calculus b\n\nextends a\n"),
        ("own.calculus", "calculus own\nextends own\n"),
        ("orphan.calculus", "calculus orphan\nextends nobody\n"),
        ("stray.calculus", "calculus stray\npass to nobody\n"),
        ("misnamed.calculus", "calculus other\n"),
        ("seal.calculus", "calculus seal\n"),
        ("clash.calculus", "calculus clash\n\ntype _ t\n"),
        ("go.calculus", "calculus go\nrule Go\n  e : t\n  ---\n  go e : t\n"),
        ("x.calculus", "calculus x\npass to y\n"),
        ("y.calculus", "calculus y\npass from x\n"),
    ]);
    for (file, place, message) in [
        ("a", "a.calculus:2:9", "a extends b extends a"),
        ("own", "own.calculus:2:9", "own extends own"),
        ("orphan", "orphan.calculus:2:9", "there is no file nobody.calculus"),
        ("stray", "stray.calculus:2:9", "there is no file nobody.calculus"),
        ("misnamed", "misnamed.calculus:1:10", "holds a calculus called `other`"),
        ("seal", "seal.calculus:1:10", "the name `seal` is taken"),
        ("clash", "clash.calculus:3:6", "programs of `clash` could not be read"),
        ("go", "go.calculus:5:3", "its name is a reserved word, of its form `Go`"),
        ("x", "y.calculus:2:11", "also stated in x.calculus"),
    ] {
        sandbox.sealc(&format!("check {file}.calculus")).exits(1).says(place).says(message);
    }
}

#[test]
fn a_chain_of_extends_has_a_limit() {
    let file = |number: usize| {
        let parent = number.checked_sub(1).map_or(String::new(), |it| format!("extends c{it}"));
        Source::new(format!("c{number}.calculus"), format!("calculus c{number}\n{parent}"))
    };
    let longest = Compiler::new().with_rules(&Vec::from_iter((0..64).rev().map(file))).unwrap();
    assert_eq!(longest.with_rules(&[file(64)]).unwrap_err().diagnostics()[0].code, Code::Limit);
}

#[test]
fn only_a_later_built_in_gives_way_to_a_file() {
    let sandbox = sandbox(&[
        ("sdcc.calculus", &calculus("sdcc", "W")),
        ("p.sdcc", PROGRAM),
        ("seal.calculus", &calculus("seal", "W")),
        ("p.seal", "levels H def a = [()]_H"),
    ]);
    assert!(sandbox.sealc("check p.sdcc").succeeds().contains("a : W[H] bool"));
    sandbox.sealc("check p.seal").exits(0).says("seal.calculus is not used");
    sandbox.sealc("check p.seal --load seal.calculus").exits(1).says("is taken");

    // A file with the text of a built-in calculus counts as that calculus, and keeps its passes.
    sandbox.shell("$SEALC rules seal >seal.calculus && $SEALC rules sdcc >sdcc.calculus").exits(0);
    assert_eq!(sandbox.sealc("convert p.seal --to sdcc").exits(0).stderr, "");
}

#[test]
fn no_output_overwrites_a_calculus_file() {
    let mine = calculus("mine", "W");
    let child = "calculus child\nextends mine\n";
    let sandbox =
        sandbox(&[("mine.calculus", &mine), ("child.calculus", child), ("p.child", PROGRAM)]);
    for call in [
        "check p.child -o",
        "convert p.child --simplify -o",
        "convert p.child --simplify --report",
        "leaks p.child --witness",
        "fmt p.child -o",
        "rules child -o",
        "passes -o",
    ] {
        let output = sandbox.sealc(&format!("{call} ./mine.calculus"));
        output.exits(2).says("would overwrite a calculus file");
    }
    assert_eq!(sandbox.read("mine.calculus"), mine);
}

#[test]
fn a_calculus_file_is_decoded_and_limited_as_a_program_is() {
    let mine = calculus("mine", "W").replace('\n', "\r\n");
    let sandbox = sandbox(&[("p.mine", PROGRAM)]);
    let units = [0xFEFF].into_iter().chain(mine.encode_utf16());
    sandbox.write("mine.calculus", Vec::from_iter(units.flat_map(u16::to_le_bytes)));
    sandbox.sealc("check p.mine").exits(0);
    sandbox.sealc("check p.mine --max-file-size 100").exits(3).says("mine.calculus");
    sandbox.write("mine.calculus", [b"-- caf\xE9\n", mine.as_bytes()].concat());
    sandbox.sealc("check p.mine").exits(0).says("legacy-encoding").says("mine.calculus");
}

#[test]
fn the_list_of_passes_has_the_sound_files_of_the_folder() {
    let sandbox = sandbox(&[("good.calculus", &calculus("good", "W")), ("mine.calculus", FAULTY)]);
    let listing = sandbox.sealc("passes").says("mine.calculus is left out").succeeds();
    assert!(listing.contains("good -> dcc"), "{listing}");
    sandbox.sealc("passes --load mine.calculus").exits(1).says("mine.calculus:3:1");
}

#[test]
fn a_suggested_command_loads_what_the_call_did() {
    let sandbox = sandbox(&[("lib/copy.calculus", "calculus copy\nextends dcc\n")]);
    sandbox.write("p.copy", "levels H def f (s : T[H] bool) = bind x = s in x");
    sandbox.sealc("check p.copy --load lib").exits(1).says("`sealc leaks p.copy f --load lib`");
}

#[test]
fn the_prompt_finds_calculi_in_the_current_folder() {
    let sandbox = sandbox(&[
        ("mine.calculus", &calculus("mine", "W")),
        ("wide.calculus", "calculus wide\nextends dcc\npass from dcc\n"),
        ("lib/own.calculus", &calculus("own", "V")),
        ("lib/p.own", PROGRAM),
    ]);
    let run = |flags: &str, script| {
        let output = sandbox.run(sealc(), words(&format!("repl {flags}")), script).exits(0);
        assert_eq!(output.stderr, "", "{script}");
        output.stdout
    };
    assert!(run("", "calculus mine\nlevels H\n:type wrap[H] ()").contains("W[H] unit"));
    assert!(run("--from own --load lib", "levels H\n:type wrap[H] ()").contains("V[H] unit"));
    assert!(run("", ":load lib/p.own\n:to wide").contains("calculus wide"));
}

#[test]
fn the_library_takes_files_in_any_order() {
    let files = [
        Source::new("child.calculus", "calculus child\nextends mine\npass to mine\n"),
        Source::new("mine.calculus", calculus("mine", "W")),
    ];
    let first = Compiler::new().with_rules(&files).unwrap();
    let program = first.check(&Source::new("p.child", PROGRAM)).unwrap();

    // The same texts give the same calculi, so a program of one compiler fits another.
    let second = Compiler::new().with_rules(&files[1..]).unwrap().with_rules(&files).unwrap();
    let [ours, theirs] = [&first, &second].map(|it| it.registry().calculus("child").unwrap());
    assert!(std::ptr::eq(ours, theirs));
    assert_eq!(second.convert(program, "dcc").unwrap().dialect().name, "dcc");

    let error = Compiler::new().with_rules(&files[..1]).unwrap_err();
    assert_eq!(error.diagnostics()[0].code, Code::UnknownCalculus);
    assert!(error.render(&Source::new("p.child", "")).contains("child.calculus:2:9"));
    let error = first.with_rules(&[Source::new("again", calculus("mine", "V"))]).unwrap_err();
    assert_eq!(error.diagnostics()[0].code, Code::Duplicate);
}

/// The Rust versions come from release 2's example crate, and are built into `sealc-further`.
#[test]
fn the_example_files_agree_with_the_same_calculi_in_rust() {
    for (file, calls) in [
        ("grades.graded", &["leaks --all", "convert --to dcc", "convert --to stlc"][..]),
        ("parity.natural", &[]),
        ("password.release", &["leaks --all", "leaks login"]),
        ("twice.modal", &["leaks --all", "convert --to stlc"]),
    ] {
        let examples = root().join("examples/calculi");
        let sandbox = Sandbox::with(file, std::fs::read(examples.join(file)).unwrap());
        let load = ["--load".to_owned(), examples.to_string_lossy().into_owned()];
        for call in ["check", "eval", "eval --steps", "fmt --check"].iter().chain(calls) {
            let mut arguments = words(call);
            arguments.insert(1, file.to_owned());
            let in_rust = sandbox.run(binary("sealc-further"), &arguments, "");
            let as_file = sandbox.run(sealc(), arguments.iter().chain(&load), "");
            assert!(
                matches!(in_rust.code, Some(0 | 1)) && in_rust.stderr.is_empty(),
                "{in_rust:?}"
            );
            assert_eq!(
                (as_file.code, as_file.stdout),
                (in_rust.code, in_rust.stdout),
                "{call} {file}"
            );
        }
    }
}
