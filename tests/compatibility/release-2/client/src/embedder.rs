//! What a program that embeds sealc can do since release 2.

use sealc::calculi::{Lsec, LsecOp};
use sealc::ir::{Code, Diagnostic};
use sealc::passes::*;
use sealc::pipeline::PassInfo;
use sealc::{Compiler, Limits, Module, ReadOptions, Source, Spelling, equiv};

fn check(name: &str, text: &str) -> Module {
    Compiler::new().check(&Source::new(name, text)).unwrap()
}

fn value(program: &Module) -> String {
    Compiler::new().eval(program, None, Spelling::Ascii).unwrap().trim_end().to_owned()
}

#[test]
fn every_route_stays() {
    let compiler = Compiler::new();
    let route = |from: &str, to: &str| {
        let [from, to] = [from, to].map(|name| compiler.registry().calculus(name).unwrap());
        let passes = compiler.registry().route(from, to).unwrap();
        passes.iter().map(|pass| pass.name.to_owned()).collect::<Vec<_>>()
    };
    // Each new calculus is one pass away from DCC, and its routes to the others lead through DCC.
    for new in ["sdcc", "lsec", "dccfix"] {
        assert_eq!(route(new, "dcc"), [format!("{new}-to-dcc")]);
        for to in ["dccpc", "seal", "stlc", "sysf", "sdcc", "dccfix"] {
            if to != new {
                assert_eq!(route(new, to), [route(new, "dcc"), route("dcc", to)].concat());
            }
        }
    }
    for new in ["sdcc", "dccfix"] {
        assert_eq!(route("dcc", new), [format!("dcc-to-{new}")]);
        for from in ["slam", "dccpc", "seal", "stlc"] {
            assert_eq!(route(from, new), [route(from, "dcc"), route("dcc", new)].concat());
        }
    }
}

#[test]
fn every_pass_is_registered_under_its_name() {
    for (pass, name) in [
        (PassInfo::of::<SdccToDcc>(), "sdcc-to-dcc"),
        (PassInfo::of::<DccToSdcc>(), "dcc-to-sdcc"),
        (PassInfo::of::<LsecToDcc>(), "lsec-to-dcc"),
        (PassInfo::of::<DccToDccfix>(), "dcc-to-dccfix"),
        (PassInfo::of::<DccfixToDcc>(), "dccfix-to-dcc"),
    ] {
        assert_eq!(pass.name, name);
        assert!(Compiler::new().registry().passes().any(|known| known.name == name));
    }
}

/// A program that imports `lib.dcc`, whose text is `library`.
fn importer(text: &str, library: &str) -> Source {
    Source::new("main.dcc", text).with_imports(&Limits::default(), |importer, path| {
        assert_eq!(importer.name(), "main.dcc");
        match path {
            "lib.dcc" => Ok(Source::new(path, library)),
            _ => Err(Diagnostic::error(Code::Import, "there is no such file")),
        }
    })
}

#[test]
fn an_embedder_supplies_the_imports() {
    let library = "def raise [l < m, a] (x : T[l] a) : T[m] a = bind v = x in eta[m] v";
    let text = "import \"lib.dcc\"  levels L < H  def main : T[H] u8 = raise (eta[L] (6 * 7))";
    assert_eq!(value(&Compiler::new().check(&importer(text, library)).unwrap()), "eta[H] 42");

    let error = Compiler::new().check(&importer("import \"other.dcc\"", "")).unwrap_err();
    assert_eq!(error.diagnostics()[0].code, Code::Import);
}

#[test]
fn an_error_in_an_import_has_its_file_and_line() {
    let source = importer("import \"lib.dcc\"  def main = ()", "\n\ndef big : u2 = 4");
    let error = Compiler::new().check(&source).unwrap_err();
    let (code, start) = (error.diagnostics()[0].code, error.diagnostics()[0].span().unwrap().start);
    assert_eq!((code, source.file_at(start).name()), (Code::BadNumber, "lib.dcc"));
    assert_eq!(source.position(start).line, 3);
    assert!(error.render(&source).contains("lib.dcc:3:"));
}

#[test]
fn warnings_are_data() {
    let source = Source::new("a.stlc", "def f (n : u2) = case n of _ => true | 1 => false");
    let checked = Compiler::new().read(&source, &ReadOptions::default()).unwrap();
    assert!(checked.is_ok());
    assert_eq!(Vec::from_iter(checked.warnings.iter().map(|it| it.code)), [Code::UnreachableArm]);
}

#[test]
fn a_form_shows_its_parts_as_they_are_written() {
    let module = check("a.lsec", "levels L < H  def main = bind x = ret[L] true in ret[L] x");
    let (program, low) = (module.downcast::<Lsec>().unwrap(), module.levels.find("L").unwrap());
    let (main, body) = module.definition("main").unwrap();
    let bind = program.own(body).unwrap();
    assert_eq!((bind.op, bind.operands.len()), (LsecOp::Bind, 2));
    assert_eq!(Vec::from_iter(bind.variables.iter().map(|&var| module.name(var))), ["x"]);
    let source = program.own(bind.operands[0]).unwrap();
    assert_eq!((source.op, source.levels), (LsecOp::Ret, vec![low]));
    assert_eq!(program.own(source.operands[0]), None);
    let ty = module.types.own::<LsecOp>(module.types.view(module[main].ty)).unwrap();
    assert_eq!((ty.op, ty.levels, ty.parts), (LsecOp::S, vec![low], vec![sealc::ir::TypeId::BOOL]));
}

#[test]
fn a_witness_is_in_the_calculus_of_the_question() {
    let text =
        "levels H  observer H  def a (s : T[H] u4) = map (\\n. n + 1) s  def b (s : T[H] u4) = s";
    let answer = equiv::compare(&Compiler::new(), &check("a.sdcc", text), "a", "b").unwrap();
    let witness = answer.witness().unwrap();
    assert_eq!(witness.calculus(), "sdcc");
    assert_ne!(witness.results()[0], witness.results()[1]);
}

#[test]
fn text_is_stored_as_it_was_read() {
    let source = Source::decode("a.dcc", b"-- caf\xe9\r\n".to_vec(), &Limits::default()).unwrap();
    assert_eq!(source.encoding().store("-- é\n").unwrap(), b"-- \xe9\r\n");
    assert!(source.encoding().store("-- λ\n").is_err());
}
