//! Tests that LaTeX derivations and reductions fit a column of a paper, and a slide.

use sealc_tests::{Sandbox, binary, root, tool, words};

use crate::derive::{AWKWARD, compiles};

/// Each row has a call that prints a figure, and its exit code. The first [`SMALL`] fit one slide.
const FIGURES: [(&str, i32); 9] = [
    ("derive auction.dcc vickrey --brief", 0),
    ("derive auction.dcc vickrey --brief --protection", 0),
    ("derive bad.dcc leak --brief --protection", 1),
    ("derive bad.dcc mismatch", 1),
    ("derive bad.modal", 1),
    ("eval auction.dcc --steps --skip vickrey", 0),
    ("derive auction.dcc vickrey", 0),
    ("eval auction.dcc --steps --order value", 0),
    ("eval awkward.seal --steps", 0),
];
const SMALL: usize = 6;

/// Returns a sandbox with each figure as a LaTeX fragment of `width`, in a file named by its index.
fn figures(width: &str) -> Sandbox {
    let auction = std::fs::read(root().join("fixtures/surface/auction.dcc")).unwrap();
    let sandbox = Sandbox::with("auction.dcc", auction);
    sandbox.write(
        "bad.dcc",
        r"levels L < H
          def leak (s : T[H] bool) = bind x = s in (eta[H] x, \u : unit. eta[L] x)
          def mismatch = bind x = true in eta[H] x",
    );
    sandbox.write("bad.modal", "def f (x : bool) = box x");
    sandbox.write("awkward.seal", format!("{AWKWARD}def main = f_' [true]_⊥"));
    for (number, (call, code)) in FIGURES.into_iter().enumerate() {
        let call = format!("{call} --fragment --width {width} -o {number}.tex");
        sandbox.run(binary("sealc-further"), words(&call), "").exits(code);
        assert!(sandbox.read(&format!("{number}.tex")).is_ascii());
    }
    sandbox
}

fn parts(sandbox: &Sandbox, number: usize) -> usize {
    let source = sandbox.read(&format!("{number}.tex"));
    source.lines().filter(|line| line.starts_with(r"\sealcpart")).count()
}

/// Returns the factor by which each part of figure `number` shrinks to fit `width`.
fn scales(sandbox: &Sandbox, number: usize, width: &str) -> Vec<String> {
    let document = format!(
        r"\documentclass{{article}}\textwidth={width}
        \newcommand\resizebox[3]{{\setbox2\hbox{{#3}}\typeout{{scale \the\dimexpr#1\relax/\the\wd2}}}}
        \begin{{document}}\input{{{number}}}\end{{document}}"
    );
    sandbox.write("scales.tex", document);
    compiles(sandbox, "scales");
    sandbox
        .read("scales.log")
        .lines()
        .filter(|it| it.starts_with("scale "))
        .map(From::from)
        .collect()
}

#[test]
fn figures_fit_a_column_of_a_paper() {
    let sandbox = figures("8cm");
    assert_eq!(parts(&sandbox, 0), 1, "the brief auction is one tree");
    sandbox.sealc("derive auction.dcc vickrey --brief --fragment -o 99.tex").succeeds();
    assert_eq!(parts(&sandbox, 99), 1, "also where no width is given");
    let body = String::from_iter((0..FIGURES.len()).map(|it| format!("Text.\\input{{{it}}}\n")));
    let preamble = r"\documentclass[twocolumn]{article}\usepackage{graphicx,color}";
    sandbox.write("paper.tex", format!(r"{preamble}\begin{{document}}{body}\end{{document}}"));
    compiles(&sandbox, "paper");
    if tool("pdflatex").is_some() {
        assert_eq!(scales(&sandbox, 0, "8cm"), [""; 0], "and it need not shrink");
    }
}

#[test]
fn the_parts_of_a_figure_shrink_alike() {
    let (sandbox, Some(_)) = (figures("12cm"), tool("pdflatex")) else { return };
    for number in [SMALL, SMALL + 1] {
        let scales = scales(&sandbox, number, "6cm");
        assert!(scales.len() > parts(&sandbox, number).max(2), "{scales:?}");
        assert!(scales.iter().all(|it| *it == scales[0]), "{scales:?}");
    }
}

#[test]
fn figures_fit_a_slide() {
    let (sandbox, Some(kpsewhich)) = (figures("10.8cm"), tool("kpsewhich")) else { return };
    if sandbox.run(kpsewhich, ["beamer.cls", "pgfcore.sty"], "").code != Some(0) {
        // `tool` cannot find a class file, so this reports the test as skipped, or fails in CI.
        tool("beamer.cls");
        return;
    }
    let frame = |number| {
        let options = if number < SMALL { "" } else { "[allowframebreaks]" };
        format!("\\begin{{frame}}{options}{{Title}}\\input{{{number}}}\\end{{frame}}\n")
    };
    let body = String::from_iter((0..FIGURES.len()).map(frame));
    let document = format!(r"\documentclass{{beamer}}\begin{{document}}{body}\end{{document}}");
    sandbox.write("slides.tex", document);
    compiles(&sandbox, "slides");
}

#[test]
fn a_whole_document_has_the_width() {
    let sandbox = figures("60");
    for call in ["derive auction.dcc vickrey", "eval auction.dcc --steps"] {
        sandbox.sealc(&format!("{call} --format latex --width 200pt -o whole.tex")).succeeds();
        compiles(&sandbox, "whole");
        if tool("pdflatex").is_some() {
            assert!(sandbox.read("whole.log").contains(r"\textwidth=200.0"));
        }
    }
}
