//! Tests that `sealc laws` accepts sound calculi, and finds each fault that is planted in one.

use rayon::prelude::*;
use sealc_tests::{EXAMPLE_CALCULI, Sandbox, at_least, calculus_files, quick_or_full, root};

/// Returns the file of the built-in or example `calculus`, renamed to `mine`.
fn copy_of(calculus: &str) -> String {
    let folders = ["crates/calculi/rules", EXAMPLE_CALCULI].into_iter();
    let mut paths = folders.map(|folder| root().join(format!("{folder}/{calculus}.calculus")));
    let text = paths.find_map(|path| std::fs::read_to_string(path).ok()).expect(calculus);
    text.replace(&format!("calculus {calculus}\n"), "calculus mine\n")
}

/// Returns a sandbox whose `mine.calculus` is a copy of `calculus` with `edits` applied.
fn edited(calculus: &str, edits: &[[&str; 2]]) -> Sandbox {
    let text = edits.iter().fold(copy_of(calculus), |text, [old, new]| {
        assert_eq!(text.matches(old).count(), 1, "{old}");
        text.replace(old, &new.replace("\\n", "\n"))
    });
    Sandbox::with("mine.calculus", text)
}

/// Plants the fault that `entry` of `planted.txt` describes, and checks the report on it.
fn find(entry: &str) {
    let lines = Vec::from_iter(entry.lines());
    let (calculus, law) = lines[1].split_once(": ").unwrap();
    let edit = |pair: &[_]| [pair[0], pair[1]].map(|line: &str| line[1..].trim_start());
    let sandbox = edited(calculus, &Vec::from_iter(lines[2..].chunks(2).map(edit)));
    let output = sandbox.sealc("laws mine.calculus -o found.txt");
    let (report, title) = (&output.stdout, lines[0]);
    assert_eq!(output.code, Some(1), "{title}\n{report}{}", output.stderr);
    assert!(report.lines().nth(1).unwrap().trim_start().starts_with(law), "{title}\n{report}");

    let program = sandbox.read("found.txt");
    assert!(program.starts_with("calculus ") && program.lines().count() <= 8, "{title}\n{report}");
    assert!(program.lines().all(|line| report.contains(line)), "{title}\n{report}");
    sandbox.sealc("check found.txt --load mine.calculus").succeeds();
    let command = report.lines().last().unwrap().trim().strip_prefix("sealc ").unwrap();
    let replay = sandbox.sealc(&format!("{command} --max-work 100000"));
    let shown = format!("{}{}", replay.stdout, replay.stderr);
    let (code, words) = match law {
        "noninterference" => (1, "leak"),
        "progress" => (0, report.rsplit("\n\n").nth(2).unwrap().trim()),
        _ if command.contains("--steps") && report.contains("which is rejected") => (
            0,
            report
                .split("\nwhich is rejected")
                .next()
                .unwrap()
                .rsplit("\n\n")
                .next()
                .unwrap()
                .trim(),
        ),
        "termination" => (3, "work limit"),
        _ if report.contains("is ill typed") => (3, "cannot decide"),
        _ if report.contains("no case in") => (1, "is incomplete"),
        _ => (70, "is faulty"),
    };
    assert!(replay.code == Some(code) && shown.contains(words), "{title}\n{report}\n{shown}");
}

#[test]
fn each_planted_fault_is_found_and_reproduced() {
    let entries = Vec::from_iter(include_str!("planted.txt").split("\n\n").skip(1));
    at_least(50, entries.len());
    entries.into_par_iter().for_each(find);
}

/// Returns the number of cases on which a sound calculus is tested.
fn cases() -> usize {
    quick_or_full(40, 800)
}

#[test]
fn the_example_calculi_pass_and_use_each_typing_rule_and_reduction() {
    for file in calculus_files(EXAMPLE_CALCULI) {
        let name = file.file_name().unwrap().to_str().unwrap();
        let sandbox = Sandbox::with(name, std::fs::read(&file).unwrap());
        let report = sandbox.sealc(&format!("laws {name} --cases {}", cases())).succeeds();
        assert!(report.contains("no counterexample"), "{report}");
        assert!(!report.contains("the rule") && !report.contains("the reduction"), "{report}");
    }
}

#[test]
fn the_built_in_calculi_pass_with_the_passes_into_them() {
    let laws = |name| Sandbox::default().sealc(&format!("laws {name} --cases {}", cases() / 2));
    for name in ["dccpc", "seal", "stlc", "sysf", "slam", "sdcc", "lsec", "dccfix"] {
        assert!(laws(name).succeeds().starts_with(&format!("{name}: no counterexample")));
    }
    let report = laws("dcc").succeeds();
    for tested in ["noninterference", "dcc-to-dccpc", "slam-to-dcc", "normalize", "simplify"] {
        let row = report.lines().find_map(|line| line.trim().strip_prefix(tested)).expect(tested);
        assert!(!row.trim().starts_with('0'), "{report}");
    }
}

#[test]
fn a_seed_gives_the_same_programs_and_another_gives_others() {
    let counts = |seed| {
        let report =
            Sandbox::default().sealc(&format!("laws seal --cases 3 --seed {seed}")).succeeds();
        report.split_once('\n').unwrap().1.to_owned()
    };
    assert_eq!(counts(u64::MAX), counts(u64::MAX));
    assert_ne!(counts(u64::MAX), counts(1));
    Sandbox::default().sealc("laws seal --cases 0").exits(2);
    Sandbox::default().sealc("laws nothing").exits(2).says("unknown calculus");
}

#[test]
fn each_rule_that_no_case_used_is_named_in_a_warning() {
    let more = "rule Never\n  e : t    l </= l\n  ---\n  never[l] e : t\n\n\
                reduce never[l] e ~> e\nmean never[l] e => e\n\n\
                predicate protected\n  s * t is protected at l  if l </= l\n\n\
                pass to dcc\n  never[l] e => e\n\nrule Eta";
    let sandbox = edited("dcc", &[["rule Eta", more]]);
    let report = sandbox.sealc("laws mine --cases 60").succeeds();
    let unused = Vec::from_iter(report.lines().skip_while(|it| !it.starts_with("warning")).skip(1));
    let expected = [
        "  the rule Never, for `never[l] …`",
        "  the reduction of `never[l] …`",
        "  case 6 of the predicate `protected`, for `s * t`",
        "  the case of `mine-to-dcc` that gives `e`, in line 30 of mine.calculus",
        "See whether each can apply at all, or raise `--cases`.",
    ];
    assert_eq!(unused, expected);
}

#[test]
fn a_claim_that_is_empty_fails_and_one_that_is_never_decided_is_unknown() {
    let empty = edited("lsec", &[["t labelled l", "t"]]);
    empty.sealc("laws mine.calculus --cases 5").exits(1).says("claim of noninterference is empty");
    let rules = include_str!("../theorems/calculi/mute.calculus");
    let mute = Sandbox::with("mute.calculus", format!("{rules}\nclaim noninterference\n"));
    mute.sealc("laws mute.calculus --cases 1").exits(3).says("never decided");
}

#[test]
fn the_command_of_a_report_finds_the_calculus_from_any_folder() {
    let sandbox = edited("seal", &[["l <= k", "k <= l"]]);
    sandbox.shell("mkdir rules out && mv mine.calculus rules").succeeds();
    for call in ["rules/mine.calculus", "mine --load rules"] {
        let report = sandbox.sealc(&format!("laws {call} -o out/leak")).exits(1).stdout;
        sandbox.sealc(report.rsplit_once("    sealc ").unwrap().1.trim()).exits(1);
    }
    sandbox.sealc("laws rules/mine.calculus -o rules/mine.calculus").exits(2);
    assert!(sandbox.sealc("laws rules/mine.calculus").exits(1).stdout.contains("Save it as"));
}

#[test]
fn a_form_that_only_a_pass_gives_a_meaning_need_not_reduce() {
    let form = "rule Twice\n  e : t\n  ---\n  twice e : t * t\n";
    let sandbox = Sandbox::with("mine.calculus", format!("calculus mine\n{form}"));
    assert!(sandbox.sealc("laws mine --cases 20").exits(1).stdout.contains("progress"));
    let pass = "pass to stlc\n  twice e => (e, e)\nmean by mine-to-stlc\n";
    sandbox.write("mine.calculus", format!("calculus mine\n{form}{pass}"));
    sandbox.sealc("laws mine --cases 20").succeeds();
}
