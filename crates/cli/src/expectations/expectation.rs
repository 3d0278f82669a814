//! Finds and runs the expectations of one file, and words the outcome of each.

use std::fmt;
use std::path::Path;

use sealc_driver::{Driver, Error, usage};
use sealc_grammar::{EXPECTATION, comments};
use sealc_ir::Span;
use sealc_loader::read_file;
use sealc_print::{clean, indented};
use sealc_syntax::{Position, Source};
use serde_json::{Value, json};

use super::call::Call;
use super::judge::{Mismatch, judge};
use super::line::{Expected, Line, Malformed};
use crate::{Exit, files};

/// The most lines of a command's output that are shown when its expectation fails.
const MAX_OUTPUT_LINES: usize = 30;

/// A line `--> COMMAND ARGS => RESULT` of a file, and how it fared.
///
/// It is displayed with its place, and unless it holds, with what was found or why it cannot run.
#[derive(Clone, Debug)]
pub struct Expectation {
    file: String,
    position: Position,
    /// The text after the `-->`.
    text: String,
    outcome: Outcome,
}

#[derive(Clone, Debug)]
enum Outcome {
    Holds,
    Fails { expected: String, mismatch: Mismatch },
    Malformed { reason: String },
}

/// Runs the expectations of the file at `path`. It fails if the file cannot be read, or has none.
pub fn test(driver: &Driver, path: &Path) -> Result<Vec<Expectation>, Error> {
    if files::is_stream(path) {
        let (name, why) = (files::name(path), "each expectation reads it again");
        return Err(usage(format!("{name} must be a regular file, because {why}")).into());
    }
    let source = read_file(path, &driver.limits)?;
    let expectations = Vec::from_iter(comments(source.text()).filter_map(|range| {
        let text = source.text()[range.clone()].strip_prefix(EXPECTATION)?.trim();
        Some(Expectation::run((&source, range.into(), text), path, driver))
    }));
    if expectations.is_empty() {
        let help = "an expectation is a line such as `--> check => accepted`";
        return Err(usage(format!("{} has no expectation", source.name())).with_help(help).into());
    }
    Ok(expectations)
}

impl Expectation {
    fn run((source, span, text): (&Source, Span, &str), path: &Path, driver: &Driver) -> Self {
        let outcome = || {
            let Line { words, result } = Line::parse(text)?;
            let mismatch = judge(&Call::new(&words, path, driver)?, &Expected::parse(result)?)?;
            let fails = |mismatch| Outcome::Fails { expected: result.to_owned(), mismatch };
            Ok(mismatch.map_or(Outcome::Holds, fails))
        };
        Expectation {
            file: source.name().to_owned(),
            position: source.position(span.start),
            text: text.to_owned(),
            outcome: outcome().unwrap_or_else(|Malformed(reason)| Outcome::Malformed { reason }),
        }
    }

    /// Whether the command ran, and gave the result.
    pub fn holds(&self) -> bool {
        matches!(self.outcome, Outcome::Holds)
    }

    /// Returns the position of the `-->`.
    pub fn position(&self) -> Position {
        self.position
    }

    /// Returns the exit code that this line gives to `sealc test`, where `None` is success.
    pub(super) fn exit(&self) -> Option<Exit> {
        match self.outcome {
            Outcome::Holds => None,
            Outcome::Fails { .. } => Some(Exit::Rejected),
            Outcome::Malformed { .. } => Some(Exit::WrongCall),
        }
    }

    pub(super) fn to_json(&self) -> Value {
        let Position { line, column } = self.position;
        let mut object = json!({ "line": line, "column": column, "text": self.text });
        match &self.outcome {
            Outcome::Holds => object["outcome"] = json!("holds"),
            Outcome::Fails { expected, mismatch: Mismatch { found, output } } => {
                (object["outcome"], object["expected"]) = (json!("fails"), json!(expected));
                (object["found"], object["output"]) = (json!(found), json!(output));
            }
            Outcome::Malformed { reason } => {
                (object["outcome"], object["reason"]) = (json!("malformed"), json!(reason))
            }
        }
        object
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { line, column } = self.position;
        write!(f, "{}:{line}:{column}: {}", clean(&self.file), clean(&self.text))?;
        match &self.outcome {
            Outcome::Holds => Ok(()),
            Outcome::Malformed { reason } => write!(f, "\n  error: {}", clean(reason)),
            Outcome::Fails { expected, mismatch: Mismatch { found, output } } => {
                write!(f, "\n  expected: {}\n  found:    {}", clean(expected), clean(found))?;
                let mut lines = output.lines();
                // An output of one line is already in what was found.
                let is_repeated = found.ends_with(output.trim()) && !output.trim().contains('\n');
                for line in lines.by_ref().take(MAX_OUTPUT_LINES).filter(|_| !is_repeated) {
                    write!(f, "\n{}", indented(&clean(line)).trim_end())?;
                }
                match lines.count() {
                    0 => Ok(()),
                    more => write!(f, "\n    … and {more} more lines"),
                }
            }
        }
    }
}
