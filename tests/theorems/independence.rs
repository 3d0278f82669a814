//! There is one type system: the verdict on a definition depends only on what that definition uses,
//! and an abbreviation is typed as what it stands for.

use fastrand::Rng;
use sealc::ir::{Code, Dialect};
use sealc::testkit::Generator;
use sealc::{Checked, Compiler, ReadOptions, Source, Suggestions};
use sealc_grammar::{Lexer, Token};
use sealc_surface::without_sugar;
use sealc_tests::{at_least, example_compiler, further, quick_or_full, surface};

use crate::text;

/// Declarations that nothing uses, with each kind of abbreviation and each kind of error.
const UNUSED: [&str; 9] = [
    "def unused : u8 = 1",
    "def unused (x : u2) = x + 1 == x && not true",
    "type Unused = One | Other of bool",
    "type Unused = {one : bool, other : u2} def unused ({one} : Unused) = one",
    "def unused [a] (x : a) = x def instance = unused true",
    "def unused = ()",
    "def unused (x : u2) = (nope, not (), x + ?hole)",
    "def unused (x : u2) = (x + 1, ]",
    "type Unused = Nope",
];

/// Returns a compiler for the built-in and example calculi, and one for those written in Rust.
fn compilers() -> [Compiler; 2] {
    [example_compiler(), further::compiler()].map(|it| it.with_suggestions(Suggestions::Skip))
}

fn read(compiler: &Compiler, program: &str) -> Checked {
    compiler.read(&Source::new("", program), &ReadOptions::default()).unwrap()
}

/// Returns programs of `dialect`, with and without abbreviations. Some break a level condition,
/// and some lack an annotation or have a wrong term.
fn programs(dialect: &'static Dialect, random: &mut Rng) -> Vec<String> {
    let (mut generator, mut programs) = (Generator::new(dialect), Vec::new());
    for seed in 0..quick_or_full(12, 60) {
        generator.obeys_levels = seed % 2 == 0;
        programs.push(text(&generator.program(seed)));
        if seed % 3 == 0 && Compiler::new().registry().calculus(dialect.name).is_ok() {
            programs.push(surface::program(dialect.name, seed).text);
        }
    }
    let changed = Vec::from_iter(programs.iter().filter_map(|it| changed(it, random)));
    [programs, changed].concat()
}

/// Returns `program` with one ascription removed, or with another term in place of a constant.
fn changed(program: &str, random: &mut Rng) -> Option<String> {
    let (mut lexer, mut open, mut places) = (Lexer::new(program), Vec::new(), Vec::new());
    while let Some(token) = lexer.next() {
        match (token, open.last_mut()) {
            (Token::Open, _) => open.push(None),
            (Token::Colon, Some(colon)) => *colon = Some(lexer.span().start),
            (Token::Close, _) => places.extend(open.pop()?.map(|at| (at..lexer.span().start, ""))),
            (Token::True, _) => {
                places.push((lexer.span(), random.choice(["()", "1", "(inl ())"])?))
            }
            _ => {}
        }
    }
    let (place, new) = random.choice(places)?;
    Some([&program[..place.start], new, &program[place.end..]].concat())
}

/// Returns the code of each error at or after the offset `start`, with its distance from there.
fn errors_after(checked: &Checked, start: usize) -> Vec<(Code, usize)> {
    let errors = checked.errors().into_iter();
    errors.filter_map(|it| Some((it.code, it.span()?.range().start.checked_sub(start)?))).collect()
}

#[test]
fn an_unused_declaration_changes_no_verdict() {
    let (mut random, mut accepted, mut rejected) = (Rng::with_seed(1), 0, 0);
    for compiler in compilers() {
        for dialect in compiler.registry().calculi() {
            for program in programs(dialect, &mut random) {
                let starts = ["\ntype ", "\nassume ", "\ndef "].map(|it| program.find(it));
                let (head, rest) = program.split_at(starts.into_iter().flatten().min().unwrap());
                let alone = errors_after(&read(&compiler, &program), head.len());
                *if alone.is_empty() { &mut accepted } else { &mut rejected } += 1;
                for unused in random.choose_multiple(UNUSED, 3) {
                    let longer = format!("{head}\n{unused}{rest}");
                    let found = errors_after(&read(&compiler, &longer), longer.len() - rest.len());
                    assert_eq!(found, alone, "{longer}");
                }
            }
        }
    }
    at_least(300, accepted);
    at_least(200, rejected);
}

#[test]
fn a_program_and_its_core_have_the_same_verdicts() {
    // An operator or an instance becomes a definition of its own in the core.
    let rejected = |checked: &Checked| {
        let names = checked.flow_errors.iter().map(|(var, _)| checked.module.name(*var).to_owned());
        Vec::from_iter(names.filter(|name| !name.starts_with('_')))
    };
    let (mut random, mut compared, mut with_leaks) = (Rng::with_seed(2), 0, 0);
    for compiler in compilers() {
        for dialect in compiler.registry().calculi() {
            let mut programs = programs(dialect, &mut random);
            let abbreviated = programs.iter().take(6).map(|it| format!("{it}\n{}", UNUSED[1]));
            programs.extend(Vec::from_iter(abbreviated));
            for program in programs {
                let written = read(&compiler, &program);
                if !written.type_errors.is_empty() {
                    continue;
                }
                let core = text(&without_sugar(written.module.clone()));
                let expanded = read(&compiler, &core);
                assert_eq!(expanded.type_errors, [], "{program}\n{core}");
                assert_eq!(rejected(&expanded), rejected(&written), "{program}\n{core}");
                assert_eq!(expanded.least_observer, written.least_observer, "{program}\n{core}");
                compared += 1;
                with_leaks += usize::from(!written.is_ok());
            }
        }
    }
    at_least(500, compared);
    at_least(50, with_leaks);
}

#[test]
fn skipping_suggestions_changes_only_the_help() {
    let program = "calculus dcc levels H def f (x : T[H] bool) = not x";
    let [checked, skipped] = [Suggestions::Check, Suggestions::Skip]
        .map(|it| read(&Compiler::new().with_suggestions(it), program).errors().remove(0));
    assert_eq!((&checked.message, &checked.labels), (&skipped.message, &skipped.labels));
    let fix = "write `bind v = x in eta[H] (not v)` in place of `not x`";
    assert_eq!(checked.help.unwrap(), format!("{}\n{fix}", skipped.help.unwrap()));
}
