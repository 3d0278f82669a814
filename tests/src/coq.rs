//! Runs `coqc` on many certificates at once, so that it checks their common theory only once.

use std::fmt::Write;

use crate::{Output, Sandbox, tool};

/// The line at which certificates begin to differ.
pub const PART_3: &str = "(** * Part 3. This program *)";

const LAST_COMMAND: &str = "Print Assumptions certificate.\n";

/// Splits a certificate into its theory and its program, without its last command.
#[track_caller]
fn parts(certificate: &str) -> (&str, &str) {
    let rest = certificate.strip_suffix(LAST_COMMAND).expect("the command that prints the axioms");
    rest.split_once(PART_3).expect("a third part")
}

/// Runs `coqc` on `text`. Returns `None` if it is not installed.
pub fn coqc(text: &str) -> Option<Output> {
    Some(Sandbox::with("Cases.v", text).run(tool("coqc")?, ["-noglob", "Cases.v"], ""))
}

/// Asserts that Coq accepts each of `certificates`, with no axiom but functional extensionality.
#[track_caller]
pub fn assert_accepted(certificates: &[String]) {
    let theory = parts(&certificates[0]).0;
    let (mut text, mut mentions) = (theory.to_owned(), String::new());
    for (index, certificate) in certificates.iter().enumerate() {
        let (its_theory, program) = parts(certificate);
        assert!(its_theory == theory, "Parts 1 and 2 are the same for every program");
        _ = writeln!(text, "Module Case_{index}.{program}End Case_{index}.");
        _ = write!(mentions, "let _ := Case_{index}.certificate in ");
    }
    _ = write!(text, "Definition certificate := {mentions}tt.\n{LAST_COMMAND}");
    let Some(output) = coqc(&text) else { return };
    if output.code != Some(0) {
        panic!("{}\n{}", output.stderr, case_at_fault(&text, &output.stderr));
    }
    assert_eq!(output.stderr, "", "Coq has no warning");
    let axioms = output.stdout.lines().skip(1).filter(|line| !line.starts_with(' '));
    assert!(axioms.eq(["functional_extensionality_dep"]), "{}", output.stdout);
}

/// Returns the case of `text` in which `error` lies, up to the line of that error.
fn case_at_fault(text: &str, error: &str) -> String {
    let line = error.split_once("line ").and_then(|(_, rest)| rest.split(',').next()?.parse().ok());
    let before = Vec::from_iter(text.lines().take(line.unwrap_or(0))).join("\n");
    before.rsplit("Module Case_").next().unwrap_or_default().to_owned()
}

/// Returns, for each of `certificates`, the name of the first lemma or theorem that Coq cannot prove.
///
/// Each proof is replaced by an attempt that prints its name if it fails. So Coq must still accept
/// every definition, and no failure is one of syntax.
pub fn first_failures(certificates: &[String]) -> Option<Vec<Option<String>>> {
    let mut text = parts(&certificates[0]).0.to_owned();
    for (index, certificate) in certificates.iter().enumerate() {
        _ = writeln!(text, "Module Case_{index}.");
        for piece in parts(certificate).1.split_inclusive("Qed.") {
            let Some((statement, proof)) = piece.rsplit_once("Proof.") else { continue };
            let start = ["Lemma ", "Theorem "].iter().filter_map(|it| statement.rfind(it)).max();
            let name = statement[start.expect("a statement")..].split(' ').nth(1).expect("a name");
            let tactic = proof.trim_end_matches("Qed.").trim().trim_end_matches('.');
            _ = writeln!(
                text,
                "{statement}Proof. first [abstract ({tactic}) | idtac \"failed {index} {name}\"]. Admitted."
            );
        }
        _ = writeln!(text, "End Case_{index}.");
    }
    let printed = coqc(&text)?.succeeds();
    let first = |index| {
        let prefix = format!("failed {index} ");
        printed.lines().find_map(|line| line.strip_prefix(&prefix)).map(str::to_owned)
    };
    Some((0..certificates.len()).map(first).collect())
}
