//! Tests `import`, through the command and through the library.

use sealc::ir::{Code, Diagnostic};
use sealc::{Checked, Compiler, Limits, Source, Spelling};
use sealc_tests::{Sandbox, sealc};

/// Returns a project in which `main.dcc` imports `lib/base.dcc` by two paths.
fn project() -> Sandbox {
    let sandbox = Sandbox::default();
    std::fs::create_dir(sandbox.path("lib")).unwrap();
    sandbox.write("lib/base.dcc", "levels L < M\ntype Coin = Heads | Tails\n");
    sandbox.write(
        "lib/flip.dcc",
        "import \"base.dcc\"\ndef flip (c : Coin) = if c == Heads then Tails else Heads\n",
    );
    sandbox.write("main.dcc", "import \"lib/flip.dcc\" import \"lib/../lib/base.dcc\"\nlevels M < H\ndef main = eta[H] (flip Heads)\n");
    sandbox
}

#[test]
fn a_file_is_read_once_and_relative_to_its_importer() {
    let sandbox = project();
    assert_eq!(sandbox.sealc("eval main.dcc").succeeds(), "eta[H] Tails\n");
    assert_eq!(sandbox.shell("cd lib && $SEALC eval ../main.dcc").succeeds(), "eta[H] Tails\n");
    assert_eq!(sandbox.shell("$SEALC eval - --from dcc < main.dcc").succeeds(), "eta[H] Tails\n");
    let script = "import \"lib/flip.dcc\"\nflip Tails\n";
    assert_eq!(sandbox.run(sealc(), ["repl"], script).succeeds(), "Heads\n");
}

#[test]
fn a_converted_program_is_whole() {
    let converted = project().sealc("convert main.dcc --to seal").succeeds();
    assert!(
        !converted.contains("import") && converted.contains("levels L < M, M < H"),
        "{converted}"
    );
    assert_eq!(Sandbox::with("a.seal", converted).sealc("eval a.seal").succeeds(), "[Tails]_H\n");
}

#[test]
fn messages_dumps_and_the_report_name_the_imported_file() {
    let sandbox = project();
    let dump = |format| {
        sandbox
            .sealc(&format!("convert main.dcc --to seal --print-after-all --dump-format {format}"))
            .exits(0)
    };
    dump("arena").says("@ lib/flip.dcc:2:5");
    dump("json").says(r#""file":"lib/flip.dcc""#);
    sandbox.sealc("convert main.dcc --to seal --report a.html").exits(0);
    assert!(sandbox.read("a.html").contains(">lib/base.dcc</p>"));

    sandbox.write(
        "lib/base.dcc",
        "levels L < M\ntype Coin = Heads | Tails\n\ndef bad = Heads Tails\n",
    );
    sandbox.sealc("check main.dcc").exits(1).says("[lib/base.dcc:4:11]");
    let report = sandbox.sealc("check main.dcc --json").json();
    let error = &report["diagnostics"][0];
    assert_eq!((error["file"].as_str(), error["line"].as_u64()), (Some("lib/base.dcc"), Some(4)));
}

#[test]
fn what_cannot_be_imported_is_refused() {
    for (library, exit, message) in [
        ("calculus seal", 1, "this file is seal, but a program of dcc imports it"),
        ("levels L observer L", 1, "an imported file has no `observer` line"),
        ("import \"main.dcc\"", 1, "cycle: main.dcc imports lib.dcc imports main.dcc"),
        ("def main = ()", 1, "`main` is declared twice"),
        ("def a = () import \"other.dcc\"", 1, "[misplaced]"),
        ("import \"other.dcc\"", 2, "cannot read other.dcc"),
        ("import \".\"", 2, "no regular file"),
        ("\0\0\u{1}\0\0\0", 1, "[not-text]"),
    ] {
        let sandbox = Sandbox::with("lib.dcc", library);
        sandbox.write("main.dcc", "import \"lib.dcc\" def main = ()");
        sandbox.sealc("check main.dcc").exits(exit).says(message);
    }
}

#[test]
fn only_its_own_levels_are_no_parameters_of_a_generic_definition() {
    let raise = "def raise [l < k] (x : T[l] bool) : T[k] bool = bind v = x in eta[k] v";
    let sandbox = Sandbox::with(
        "main.dcc",
        "levels l < k, Z import \"lib.dcc\" def f (x : T[Z] bool) : T[Z] bool = raise x",
    );
    sandbox.write("lib.dcc", raise);
    sandbox.sealc("check main.dcc").exits(0);
    sandbox.write("levels.dcc", "levels k");
    sandbox.write("lib.dcc", format!("import \"levels.dcc\" {raise}"));
    sandbox.sealc("check main.dcc").exits(1).says("expected `T[Z] bool`, found `T[k] bool`");
}

#[test]
fn the_limit_on_size_counts_all_files() {
    let sandbox = project();
    let total: usize =
        ["main.dcc", "lib/base.dcc", "lib/flip.dcc"].map(|it| sandbox.read(it).len()).iter().sum();
    sandbox.sealc(&format!("check main.dcc --max-file-size {total}")).exits(0);
    sandbox
        .sealc(&format!("check main.dcc --max-file-size {}", total - 1))
        .exits(3)
        .says("--max-file-size");
}

#[test]
fn a_chain_of_imports_has_a_limit() {
    let sandbox = Sandbox::with("1500.dcc", "def main = ()");
    (0..1500).for_each(|n| sandbox.write(&format!("{n}.dcc"), format!("import \"{}.dcc\"", n + 1)));
    sandbox.sealc("check 600.dcc").exits(0);
    sandbox.sealc("check 0.dcc").exits(3).says("1000");
}

#[test]
fn the_library_reads_no_file_itself() {
    let (compiler, main) =
        (Compiler::new(), Source::new("a.stlc", "import \"Cargo.toml\" def main = one + 1"));
    assert_eq!(compiler.check(&main).unwrap_err().diagnostics()[0].code, Code::Import);
    let supplied = main
        .clone()
        .with_imports(&Limits::default(), |_, path| Ok(Source::new(path, "def one : u8 = 1")));
    assert_eq!(
        compiler.eval(&compiler.check(&supplied).unwrap(), None, Spelling::Ascii).unwrap(),
        "2\n"
    );
    let refused =
        main.with_imports(&Limits::default(), |_, _| Err(Diagnostic::error(Code::Io, "offline")));
    assert!(compiler.check(&refused).unwrap_err().render(&refused).contains("offline"));
}

#[test]
#[cfg(unix)]
fn a_link_is_the_file_that_it_leads_to() {
    let sandbox = Sandbox::default();
    sandbox.shell("mkdir real other; ln -s ../real/lib.dcc other/lib.dcc").exits(0);
    sandbox.write("real/lib.dcc", "import \"dep.dcc\"  def answer = value");
    sandbox.write("real/dep.dcc", "def value = true");
    sandbox.write("other/dep.dcc", "def value = false");
    for directories in [&["other"][..], &["other", "real"], &["real", "other"]] {
        let imports = directories.iter().map(|it| format!("import \"{it}/lib.dcc\" "));
        sandbox.write("main.dcc", String::from_iter(imports) + "def main = answer");
        assert_eq!(sandbox.sealc("eval main.dcc").succeeds(), "true\n", "{directories:?}");
    }
    assert_eq!(sandbox.sealc("eval other/lib.dcc").succeeds(), "true\n");
    assert_eq!(sandbox.run(sealc(), ["repl", "other/lib.dcc"], "answer").succeeds(), "true\n");
    std::fs::remove_file(sandbox.path("real/dep.dcc")).unwrap();
    sandbox.sealc("eval other/lib.dcc").exits(2).says("other/lib.dcc is a link");
}

/// Reads `main` with `files` as the libraries that it can import.
fn read(files: &[(&str, &str)], main: &str) -> Checked {
    let source = Source::new("main.dcc", main).with_imports(&Limits::default(), |_, path| {
        Ok(Source::new(path, files.iter().find(|(name, _)| *name == path).unwrap().1))
    });
    Compiler::new().read(&source, &Default::default()).unwrap()
}

const BOTH_ORDERS: [&str; 2] = [r#"import "one" import "two""#, r#"import "two" import "one""#];

#[test]
fn a_library_means_the_same_beside_any_other() {
    let compiler = Compiler::new();
    for (one, two) in [
        ("def not (b : bool) = b", "def it = not false"),
        ("def not [a] (b : a) = b", "def it = (\\f. f false) not"),
        ("type Logic = not of bool | Other", "def it = not false"),
        ("def resize (n : u8) = n", "def it = (resize (255 : u8) : u4) + 1 == 0"),
        ("type u8 = u16", "def it = (200 : u8) + 100 == 44"),
        ("type Axis = x | y", "def it = (\\x. x) true"),
        ("type Axis = x | y", "def it = case (inr true : bool + bool) of inl x => x | inr y => y"),
        (
            "type Axis = x | y",
            "def it = case true of inl _ => case true of inl x => true | inr y => false | inr _ => false",
        ),
    ] {
        for imports in BOTH_ORDERS {
            let checked = read(&[("one", one), ("two", two)], imports);
            assert_eq!([checked.errors(), checked.warnings], [[], []], "{one}, {imports}");
            // The whole program is printed as one file, where the libraries' names could clash.
            let printed = sealc::print(&checked.module, Spelling::Ascii);
            for module in [checked.module, compiler.check(&Source::new("", &printed)).unwrap()] {
                let value = compiler.eval(&module, Some("it"), Spelling::Ascii).unwrap();
                assert_eq!(value, "true\n", "{printed}");
            }
        }
    }
}

#[test]
fn a_library_sees_another_only_if_it_imports_it() {
    let one = "type Pair = {left : bool, right : bool}  type Box = Full of bool | Empty
               def yes = true  def same [a] (x : a) = x";
    for (name, two) in [
        ("yes", "def it = yes"),
        ("same", "def it = same true"),
        ("Pair", "type It = Pair"),
        ("left", "def it p = p.left"),
        ("Empty", "def it = Empty"),
        ("Full", "def it (Full b) = b"),
    ] {
        let errors =
            BOTH_ORDERS.map(|imports| read(&[("one", one), ("two", two)], imports).errors());
        assert!(errors.iter().all(|it| it[0].code == Code::UnknownName), "{errors:?}");
        let message = format!("`{name}` is declared in one, which this file does not import");
        assert_eq!(errors[0][0].message, message);

        let two = format!("import \"via\" {}", two.replace("(Full b) = b", "= Full true"));
        let files = [("one", one), ("via", "import \"one\""), ("two", &two)];
        assert!(BOTH_ORDERS.iter().all(|imports| read(&files, imports).is_ok()), "{two}");
    }
}

#[test]
fn two_libraries_cannot_declare_one_name() {
    for library in ["def a = ()", "type A = unit", "type _ = A | B", "type _ = {a : unit}"] {
        let errors = read(&[("one", library), ("two", library)], BOTH_ORDERS[0]).errors();
        assert_eq!(errors[0].code, Code::Duplicate, "{library}");
    }
}

#[test]
fn a_level_from_the_importer_gets_a_warning() {
    let warnings = |library| {
        let checked = read(&[("one", library)], "levels A < M, B < M, M < Top  import \"one\"");
        assert_eq!(checked.errors(), []);
        Vec::from_iter(checked.warnings.into_iter().map(|it| it.message))
    };
    let about =
        |name| format!("this file uses the level `{name}`, but does not declare or import it");
    assert_eq!(warnings("def a = eta[A] (eta[A] ())"), [about("A")]);
    assert_eq!(warnings("levels A, B  def a = eta[A + B] ()"), [about("M")]);
    assert_eq!(warnings("levels A  def a [l] (x : T[l] unit) = eta[A] x"), [""; 0]);
}

#[test]
fn a_join_in_a_library_is_that_of_its_own_levels() {
    let files = [("one", "levels A < Top, B < Top  def joined = eta[A + B] true")];
    for more in ["", "levels A < B", "levels A < M, B < M", "levels A < M, B < M, M < Top"] {
        let checked = read(&files, &format!("import \"one\" {more} def it : T[Top] bool = joined"));
        assert_eq!([checked.errors(), checked.warnings], [[], []], "{more}");
        let printed = sealc::print(&checked.module, Spelling::Ascii);
        assert!(Compiler::new().check(&Source::new("", &printed)).is_ok(), "{printed}");
    }
}

#[test]
fn a_result_does_not_name_an_operator_that_a_library_has_redeclared() {
    let files = [("one", "def not (b : bool) = b"), ("two", "def flip (b : bool) = not b")];
    let module = read(&files, BOTH_ORDERS[0]).module;
    let value = Compiler::new().eval(&module, Some("flip"), Spelling::Ascii).unwrap();
    assert_eq!(value, "\\b : bool. if b then false else true\n");
}

#[test]
fn an_import_at_the_prompt_changes_no_earlier_declaration() {
    for (library, definition, name) in [
        ("def not (b : bool) = b", "def it = not false", "not"),
        ("type u8 = u16", "def it = (200 : u8) + 100 == 44", "u8"),
        ("type Axis = x | y", "def it = case true of inl x => true | inr y => false", "x"),
    ] {
        let script = format!("{definition}\nimport \"lib.dcc\"\nit\n");
        let output = Sandbox::with("lib.dcc", library).run(sealc(), ["repl"], &script);
        let output = output.says(&format!("would change what `{name}` means"));
        assert_eq!(output.succeeds(), "it : bool\ntrue\n");
    }
    let script = "levels H\ndef a = eta[H] (not true)\nimport \"lib.dcc\"\nb\n";
    let output = Sandbox::with("lib.dcc", "levels H def b = ()").run(sealc(), ["repl"], script);
    assert_eq!((&*output.stderr, output.stdout.lines().last()), ("", Some("()")));
}
