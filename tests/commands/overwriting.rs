//! Tests that no output damages a file that the call reads. Only a program may replace its source.
#![cfg(unix)]

use sealc_tests::Sandbox;

/// `main.dcc` imports `deep/base.dcc` through `lib.dcc`.
const FILES: [(&str, &str); 3] = [
    ("main.dcc", "import \"lib.dcc\"  def  main = yes"),
    ("lib.dcc", "import \"deep/base.dcc\"  def  yes = not no"),
    ("deep/base.dcc", "def  no = false"),
];

/// These calls read `main.dcc` and write something other than a program.
const REPORTS: [&str; 9] = [
    "check main.dcc",
    "check main.dcc --json",
    "eval main.dcc",
    "eval main.dcc --steps",
    "derive main.dcc",
    "equiv main.dcc main yes",
    "leaks main.dcc",
    "export main.dcc --to ocaml",
    "convert main.dcc --to seal --skip-rejected",
];
const PROGRAMS: [&str; 2] = ["convert main.dcc --to seal", "fmt main.dcc"];

fn project() -> Sandbox {
    let sandbox = Sandbox::default();
    std::fs::create_dir(sandbox.path("deep")).unwrap();
    FILES.iter().for_each(|(name, text)| sandbox.write(name, text));
    sandbox
}

/// Runs the command with `arguments`, which must be refused and leave the project as it was.
#[track_caller]
fn refused(sandbox: &Sandbox, arguments: &str) -> sealc_tests::Output {
    let output = sandbox.shell(&format!("\"$SEALC\" {arguments} < /dev/null")).exits(2);
    for (name, text) in FILES {
        assert_eq!(sandbox.read(name), text, "after `{arguments}`");
    }
    output
}

#[test]
fn no_command_writes_to_an_import() {
    let sandbox = project();
    for call in REPORTS.iter().chain(&PROGRAMS) {
        for output in ["-o lib.dcc", "-o deep/base.dcc", ">> deep/base.dcc"] {
            refused(&sandbox, &format!("{call} {output}")).says("would overwrite an imported file");
        }
    }
    for call in ["fmt --check main.dcc >> lib.dcc", "repl main.dcc >> lib.dcc"] {
        refused(&sandbox, call).says("would overwrite an imported file");
    }
}

#[test]
fn only_a_whole_program_replaces_its_own_source() {
    let sandbox = project();
    for call in REPORTS {
        refused(&sandbox, &format!("{call} -o main.dcc")).says("would overwrite the input");
    }
    for call in PROGRAMS {
        refused(&sandbox, &format!("{call} >> main.dcc")).says("would overwrite the input");
        let sandbox = project();
        sandbox.sealc(&format!("{call} -o main.dcc")).exits(0);
        assert_ne!(sandbox.read("main.dcc"), FILES[0].1);
        assert_eq!(sandbox.sealc("eval main.dcc").succeeds(), "true\n");
    }
}

#[test]
fn messages_do_not_go_into_a_file_that_is_read() {
    let sandbox = project();
    let output = refused(&sandbox, "check main.dcc 2>> lib.dcc");
    assert!(output.stdout.contains("the messages would overwrite an imported file, lib.dcc"));
    refused(&sandbox, "convert main.dcc --to seal >> main.dcc 2>&1");
}

#[test]
fn one_input_does_not_overwrite_what_another_imports() {
    let sandbox = project();
    sandbox.write("base.seal", "def other = ()");
    for inputs in ["base.seal main.dcc", "main.dcc base.seal", "deep/base.dcc main.dcc"] {
        refused(&sandbox, &format!("convert {inputs} --to dcc --out-dir deep"))
            .says("would overwrite an imported file");
        assert_eq!(sandbox.list("deep"), ["base.dcc"]);
    }
}

#[test]
fn a_project_is_formatted_in_one_call() {
    let sandbox = project();
    sandbox.sealc("fmt main.dcc lib.dcc deep/base.dcc").exits(0);
    assert_eq!(sandbox.read("deep/base.dcc"), "def no = false\n");
}

#[test]
fn an_import_that_cannot_be_read_is_kept_too() {
    let sandbox = Sandbox::with("main.dcc", "import \"lib.dcc\"");
    for (library, flags) in [("\0\0\u{1}\0\0\0", ""), (&" ".repeat(50), "--max-file-size 40")] {
        sandbox.write("lib.dcc", library);
        sandbox.sealc(&format!("check main.dcc --json -o lib.dcc {flags}")).exits(2);
        assert_eq!(sandbox.read("lib.dcc"), library);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_directory_whose_name_is_no_text_is_guarded_too() {
    let script = r#"d=$(printf '\351'); mkdir $d; echo 'def a = ()' > $d/lib.dcc
        echo 'import "lib.dcc"' > $d/m.dcc; "$SEALC" check $d/m.dcc -o $d/lib.dcc; cat $d/lib.dcc"#;
    assert_eq!(Sandbox::default().shell(script).succeeds(), "def a = ()\n");
}

#[test]
fn a_mistake_in_an_import_or_in_the_call_loses_no_program() {
    let sandbox = project();
    sandbox.write("late.dcc", "def x = true  import \"lib.dcc\"");
    refused(&sandbox, "fmt late.dcc -o lib.dcc").says("would overwrite an imported file");
    refused(&sandbox, "convert --report main.dcc lib.dcc --to seal").says("the program main.dcc");
}

#[test]
fn a_file_that_the_shell_has_emptied_is_not_said_to_be_safe() {
    project().shell("\"$SEALC\" fmt main.dcc > main.dcc").exits(2).says("the file is empty");
}
