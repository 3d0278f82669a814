//! Tests that the formatter changes only white space, is idempotent, and agrees with the printer.

use fastrand::Rng;
use sealc::ir::{Dialect, Origin};
use sealc::testkit::Generator;
use sealc::{Compiler, Module, Source, Spelling};
use sealc_editor::Index;
use sealc_elaborate::Frontend;
use sealc_grammar::{TokenClass, highlight};
use sealc_tests::{at_least, quick_or_full};

#[track_caller]
fn format(text: &str, dialect: &'static Dialect) -> String {
    sealc_editor::format(text, dialect, &[])
        .unwrap_or_else(|errors| panic!("{errors:?} in:\n{text}"))
}

/// Returns generated programs of every calculus, printed in ASCII.
fn printed() -> Vec<(&'static Dialect, String)> {
    let programs = |dialect| {
        let program = move |seed| Generator::new(dialect).program(seed);
        (0..25).map(move |seed| (dialect, sealc::print(&program(seed), Spelling::Ascii)))
    };
    Compiler::new().registry().calculi().flat_map(programs).collect()
}

/// Returns the generated programs and the fixtures, which add abbreviations and Unicode.
fn programs() -> Vec<(&'static Dialect, String)> {
    let fixtures = sealc_tests::fixtures().into_iter().filter_map(|path| {
        let source = Source::new(path.to_string_lossy(), std::fs::read_to_string(&path).unwrap());
        let checked = Compiler::new().read(&source, &Default::default()).ok()?;
        checked.type_errors.is_empty().then(|| (checked.module.dialect(), source.text().to_owned()))
    });
    let all: Vec<_> = fixtures.chain(printed()).collect();
    at_least(175, all.len());
    all
}

/// Returns the fixtures and some generated programs, in each reachable calculus and each spelling.
fn converted() -> Vec<(Module, Spelling)> {
    let compiler = Compiler::new();
    let calculi = || compiler.registry().calculi();
    let generated = calculi().flat_map(|dialect| {
        (0..quick_or_full(8, 20)).map(move |seed| {
            let mut generator = Generator::new(dialect);
            generator.type_depth = 3 + seed as usize % 4;
            generator.program(seed)
        })
    });
    let mut all = Vec::new();
    for module in sealc_tests::well_typed_fixtures().into_iter().chain(generated) {
        let images = calculi().filter_map(|to| sealc_tests::converted(&module, to.name));
        for image in images.collect::<Vec<_>>() {
            let simpler = compiler.run_passes(image.clone(), &["simplify"]).unwrap();
            all.extend([(image.clone(), Spelling::Ascii), (image, Spelling::Unicode)]);
            all.push((simpler, Spelling::Ascii));
        }
    }
    at_least(1000, all.len());
    all
}

/// Returns the tokens of `text` without its comments, with the result of `gap` before each.
fn respace(text: &str, dialect: &Dialect, mut gap: impl FnMut() -> String) -> String {
    let tokens = highlight(text, dialect).into_iter().filter(|it| it.1 != TokenClass::Comment);
    tokens.map(|(span, _)| gap() + &text[span.range()]).collect()
}

fn without_space(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
fn a_printed_program_is_already_formatted_and_prints_the_same_again() {
    for (module, spelling) in converted() {
        let text = sealc::print(&module, spelling);
        let formatted = format(&text, module.dialect());
        assert!(formatted == text, "printed:\n{text}\nformatted:\n{formatted}");
        let elaborated = Frontend::new(module.dialect()).elaborate(&Source::new("", &text));
        let again = sealc::print(&elaborated.module, spelling);
        assert!(again == text, "first:\n{text}\nsecond:\n{again}");
    }
}

#[test]
fn white_space_means_nothing() {
    let mut rng = Rng::with_seed(1);
    for (dialect, text) in programs() {
        let gap = || rng.choice([" ", "\n", "\t ", "\u{A0}", "  \n  "]).unwrap().to_owned();
        let (plain, noisy) = (respace(&text, dialect, || " ".into()), respace(&text, dialect, gap));
        assert_eq!(format(&noisy, dialect), format(&plain, dialect));
    }
}

#[test]
fn comments_stay_between_the_same_tokens_and_a_second_run_changes_nothing() {
    let mut rng = Rng::with_seed(2);
    for (dialect, text) in programs() {
        for rarity in [4, 40] {
            let mut comments = Vec::new();
            let noisy = respace(&text, dialect, || {
                let comment =
                    format!("-- {} def ( 𝔸{}.", comments.len(), " -".repeat(rng.usize(..40)));
                let gap = match rng.usize(..rarity) {
                    0 => format!(" {comment}  \n"),
                    1 => format!("\n\n\n {comment}\n\n"),
                    2 => format!("{comment}\n--\n"),
                    _ => return " ".to_owned(),
                };
                comments.push(comment);
                gap
            });
            let once = format(&noisy, dialect);
            assert_eq!(without_space(&once), without_space(&noisy));
            let kept = once.lines().filter_map(|line| line.find("-- ").map(|at| &line[at..]));
            assert!(kept.eq(&comments), "{once}");
            assert!(!once.contains(" \n") && !once.contains("\n\n\n"), "{once}");
            assert_eq!(format(&once, dialect), once);
        }
    }
}

#[test]
fn the_index_resolves_every_variable_as_the_checker_does() {
    let mut cases = 0;
    for (dialect, text) in programs() {
        let module = Frontend::new(dialect).elaborate(&Source::new("", &text)).module;
        let index = Index::new(&text, dialect);
        for (_, node) in module.nodes() {
            if let sealc::ir::Term::Var(var) = node.term
                && module[var].origin == Origin::User
            {
                let found = index.at(node.span.start).map(|name| name.declaration);
                assert_eq!(found, Some(module[var].span), "at {:?} in:\n{text}", node.span);
                cases += 1;
            }
        }
    }
    at_least(2000, cases);
}
