//! Tests `sealc rules`, and `check` and `fmt` on a calculus file.

use std::path::PathBuf;

use sealc_tests::{Sandbox, binary, calculus_files, root, sealc, words};
use serde_json::json;

use crate::calculus_files::{FAULTY, calculus};
use crate::derive::compiles;

/// Returns the files of the built-in and example calculi.
fn shipped() -> Vec<PathBuf> {
    let files = ["crates/calculi/rules", "examples/calculi"].map(calculus_files).concat();
    sealc_tests::at_least(17, files.len());
    files
}

#[test]
fn a_calculus_prints_as_its_file() {
    let sandbox = Sandbox::default();
    let examples = root().join("examples/calculi");
    for file in shipped() {
        let (name, load) = (file.file_stem().unwrap(), examples.as_os_str());
        let printed = sandbox.run(sealc(), ["rules".as_ref(), name, "--load".as_ref(), load], "");
        assert_eq!(printed.succeeds(), std::fs::read_to_string(&file).unwrap());
    }
    let mine = calculus("mine", "W");
    sandbox.write("mine.calculus", &mine);
    for call in ["rules mine", "rules mine.calculus", "rules -"] {
        assert_eq!(sandbox.run(sealc(), words(call), &mine).succeeds(), mine);
    }
    sandbox.sealc("rules none").exits(2).says("there is no file none.calculus");
    sandbox.sealc("rules mine --width 60").exits(2);
    sandbox.run(binary("sealc-further"), ["rules", "lists"], "").exits(2).says("written in Rust");
}

#[test]
fn pdflatex_takes_every_shipped_figure_on_a_page_and_in_a_column() {
    let (sandbox, mut inputs) = (Sandbox::default(), [String::new(), String::new()]);
    for file in shipped() {
        for (inputs, width) in inputs.iter_mut().zip(["18cm", "8.5cm"]) {
            let name = format!("{}-{}.tex", file.file_stem().unwrap().display(), &width[..1]);
            let call =
                ["rules", file.to_str().unwrap(), "--fragment", "--width", width, "-o", &name];
            sandbox.run(sealc(), call, "").exits(0);
            inputs.push_str(&format!("\\input{{{name}}}\n"));
        }
    }
    for (inputs, width) in inputs.iter().zip(["18cm", "8.5cm"]) {
        let preamble =
            format!(r"\documentclass{{article}}\usepackage{{graphicx}}\textwidth={width}");
        sandbox
            .write("all.tex", format!("{preamble}\\begin{{document}}\n{inputs}\\end{{document}}"));
        compiles(&sandbox, "all");
    }
}

#[test]
fn a_figure_has_what_is_inherited_and_not_what_is_replaced() {
    let figure = |name: &str| Sandbox::default().sealc(&format!("rules {name} --latex")).succeeds();
    let (dccfix, dccpc) = (figure("dccfix"), figure("dccpc"));
    for part in
        [r"\sealcrule{Bind}", r"\sealcrule{Fix}", r"\preceq", "is pointed", r"\longrightarrow"]
    {
        assert!(dccfix.contains(part), "no {part} in\n{dccfix}");
    }
    assert_eq!(dccpc.matches("Bind}").count(), 1);
    assert!(dccpc.contains(r"\sealcrule{D-Bind}") && dccpc.contains(r"\cup\{"), "{dccpc}");
}

#[test]
fn a_figure_keeps_its_author_s_words_as_text() {
    let sandbox = Sandbox::with(
        "odd_one.calculus",
        r#"calculus odd_one
title "\input{x} 100% & #1"
about "$x^2_i$ ~ {秘}"
prefix "\bye_"

type a_b[l'] t_1  means  t_1

function up_by
  up_by[l](a_b[m] t) = a_b[l + m] t  if l </= m
  up_by[l](t) = t

rule R_1
  é : t
  -----
  % é : t

rule Hash
  e : t
  -----
  e#l : a_b[l] t
"#,
    );
    let figure = sandbox.sealc("rules odd_one --latex").succeeds();
    assert!(
        figure.is_ascii() && !figure.contains(r"\input") && !figure.contains(r"\bye"),
        "{figure}"
    );
    assert!(figure.contains(r"\mathsf{up\_by}"), "{figure}");
    sandbox.write("odd.tex", figure);
    compiles(&sandbox, "odd");
}

#[test]
fn check_describes_a_calculus_or_its_fault() {
    let sandbox = Sandbox::with("good.calculus", calculus("good", "W"));
    sandbox.write("mine.calculus", FAULTY);
    assert_eq!(
        sandbox.sealc("check good.calculus").succeeds(),
        "calculus good\ntypes: `W[l] …`\nterms: `wrap[l] …`\npasses: good-to-dcc\n"
    );
    let good = sandbox.sealc("check --json good.calculus").exits(0).json();
    assert_eq!(
        json!([good["calculus"], good["ok"], good["passes"]]),
        json!(["good", true, ["good-to-dcc"]])
    );
    let faulty = sandbox.sealc("check --json mine.calculus").exits(1).json();
    let fault = &faulty["diagnostics"][0];
    assert_eq!(json!([faulty["ok"], fault["line"], fault["file"]]), json!([false, 3, null]));
    sandbox.run(sealc(), words("check - --from calculus"), FAULTY).exits(1).says("<stdin>:3:1");
    sandbox.sealc("eval good.calculus").exits(2).says("is a calculus file, not a program");
}

#[test]
fn the_shipped_files_are_sound_and_formatted() {
    for call in ["check -q", "fmt --check"] {
        let arguments = words(call).into_iter().map(PathBuf::from).chain(shipped());
        let output = Sandbox::default().run(sealc(), arguments, "").exits(0);
        assert_eq!([output.stdout, output.stderr], ["", ""]);
    }
}

#[test]
fn fmt_restores_the_layout_of_every_shipped_file() {
    let sandbox = Sandbox::default();
    for file in shipped() {
        let (name, tidy) = (file.file_name().unwrap(), std::fs::read_to_string(&file).unwrap());
        let spoil = |line: &str| match line.trim_start() {
            bar if bar.starts_with("---") => "\t---\r\n".to_owned(),
            text => format!("{}{text} \r\n", " ".repeat(3 * (line.len() - text.len()))),
        };
        sandbox.write(name.to_str().unwrap(), String::from_iter(tidy.lines().map(spoil)));
        sandbox.run(sealc(), ["fmt".as_ref(), "--check".as_ref(), name], "").exits(1);
        sandbox.run(sealc(), ["fmt".as_ref(), name], "").exits(0);
        assert_eq!(sandbox.read(name.to_str().unwrap()), tidy.replace('\n', "\r\n"));
    }
}

#[test]
fn fmt_needs_only_the_syntax_and_leaves_a_file_without_it_alone() {
    let sandbox = Sandbox::with("mine.calculus", FAULTY);
    sandbox.sealc("fmt mine.calculus").exits(1).says("mine.calculus:3:1");
    assert_eq!(sandbox.read("mine.calculus"), FAULTY);

    sandbox.write("mine.calculus", "calculus mine\npass to nobody\n     partial\n");
    sandbox.write("child.calculus", "calculus child\n\n\nextends dcc\n");
    sandbox.write("p.child", "def  a=()");
    sandbox.sealc("fmt mine.calculus child.calculus p.child").exits(0);
    assert_eq!(sandbox.read("mine.calculus"), "calculus mine\npass to nobody\n  partial\n");
    assert_eq!(sandbox.read("child.calculus"), "calculus child\n\nextends dcc\n");
}
