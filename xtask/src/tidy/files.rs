//! Checks that each file says what it is for, is short, and has few attributes that force inlining.

use std::path::PathBuf;

/// The most lines in a file. A longer file most likely has more than one job.
const LONGEST_FILE: usize = 450;
const FORCED: [&str; 3] = ["#[inline(always)]", "#[inline(never)]", "#[cold]"];
const MAX_FORCED: usize = 25;
/// The typing rules and the verifier, which must read like the rules on paper.
const TRUSTED: [&str; 4] = ["ir/src/typing", "ir/src/verify", "ir/src/flow.rs", "calculi/src"];

pub struct File {
    pub path: PathBuf,
    pub text: String,
}

pub fn check(files: &[File]) -> Vec<String> {
    let (mut problems, mut forced) = (Vec::new(), 0);
    for File { path, text } in files {
        let mut report = |problem: &str| problems.push(format!("{}: {problem}", path.display()));
        let lines: Vec<_> = text.lines().map(str::trim).collect();
        if !text.starts_with("//!") {
            report("it does not start by saying what it is for");
        }
        if lines.len() > LONGEST_FILE {
            report(&format!("it has {} lines; split it", lines.len()));
        }
        let is_trusted = path.ancestors().any(|it| TRUSTED.iter().any(|part| it.ends_with(part)));
        for line in lines.iter().filter(|line| FORCED.iter().any(|it| line.starts_with(it))) {
            forced += 1;
            if is_trusted {
                report("the trusted core takes no hints for the optimiser");
            } else if !line.contains("] // ") {
                report(&format!(
                    "`{line}` needs its measured reason, in a comment on the same line"
                ));
            }
        }
    }
    if forced > MAX_FORCED {
        problems
            .push(format!("{forced} attributes force the optimiser; keep at most {MAX_FORCED}"));
    }
    problems
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_finds_its_fault() {
        let reasoned = "#[cold] // It halves the frame.\n";
        for (path, text, expected) in [
            ("eval/src/a.rs", format!("//! A.\n{reasoned}"), None),
            ("eval/src/a.rs", "fn f() {}".to_owned(), Some("what it is for")),
            ("eval/src/a.rs", "//!\n".repeat(451), Some("451 lines")),
            ("eval/src/a.rs", "//! A.\n  #[inline(always)]".to_owned(), Some("measured reason")),
            ("ir/src/typing/rules.rs", format!("//! A.\n{reasoned}"), Some("trusted core")),
            ("eval/src/a.rs", format!("//! A.\n{}", reasoned.repeat(26)), Some("26 attributes")),
        ] {
            let problems = check(&[File { path: path.into(), text }]);
            assert_eq!(problems.len(), usize::from(expected.is_some()), "{problems:?}");
            assert!(expected.is_none_or(|it| problems[0].contains(it)), "{problems:?}");
        }
    }
}
