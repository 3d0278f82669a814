//! Compares what the command of an expectation gives with what it must give.

use serde_json::Value;

use super::call::{Call, Finished, beside};
use super::likeness::{difference, is_observer, is_term, is_text};
use super::line::{Expected, Malformed};
use crate::Exit;

/// What a command gave in place of the expected result.
#[derive(Clone, Debug)]
pub(super) struct Mismatch {
    /// The result, in the words of an expectation as far as they can say it.
    pub found: String,
    /// The messages of the command, and then what it printed.
    pub output: String,
}

/// Runs `call`, and returns what it gave unless that is the `expected` result.
pub(super) fn judge(
    call: &Call<'_>,
    expected: &Expected<'_>,
) -> Result<Option<Mismatch>, Malformed> {
    let needs_json =
        matches!(expected, Expected::Verdict(..) | Expected::Least(_) | Expected::Results(_));
    let run = if needs_json { call.run_for_json()? } else { call.run()? };
    let printed = &*run.transcript.results;
    let json: Value = serde_json::from_str(printed).unwrap_or_default();
    let (holds, found) = match *expected {
        Expected::Exit(exit) => (run.exit == exit, None),
        Expected::Rejected(code) => {
            (run.exit == Some(Exit::Rejected) && first_code(&run, &json) == Some(code.name()), None)
        }
        Expected::Verdict(word, exit) => {
            let verdict = json["verdict"].as_str();
            (verdict == Some(word) && run.exit == exit, verdict.map(str::to_owned))
        }
        Expected::Least(ref levels) => match json["least_observer"].as_array() {
            Some(least) => {
                let least = Vec::from_iter(least.iter().filter_map(Value::as_str));
                let found = format!("least {{{}}}", least.join(", "));
                (is_observer(call, levels, &least)?, Some(found))
            }
            None => (false, Some(format!("{}, with no least observer", ending(&run, &json)))),
        },
        Expected::Results(count) => {
            let bounds = ["at_least", "at_most"].map(|key| &json["results"][key]);
            let found = match bounds {
                [Value::Null, _] => format!("{}, with no count of results", ending(&run, &json)),
                [least, Value::Null] => format!("at least {least} results"),
                [least, most] if least == most => format!("results {least}"),
                [least, most] => format!("from {least} to {most} results"),
            };
            (found == format!("results {count}"), Some(found))
        }
        _ if run.exit.is_some() => (false, None),
        Expected::Prints(text) => (is_text(call, printed, text), Some(printing(printed))),
        Expected::Term(term) => (is_term(call, printed, term)?, Some(printing(printed))),
        Expected::SameAs(file) => {
            let difference = difference(call, printed, &beside(call.file, file))?;
            (difference.is_none(), difference.map(str::to_owned))
        }
    };
    if holds {
        return Ok(None);
    }
    let found = found.unwrap_or_else(|| ending(&run, &json));
    // People read the output of a line that fails, so it is that of the command as it is written.
    let written = if needs_json { call.run()? } else { run }.transcript;
    Ok(Some(Mismatch { found, output: written.messages + &written.results }))
}

/// Returns the code of the first error of `run`, whether that is a message or a part of its `json`.
fn first_code<'r>(run: &Finished, json: &'r Value) -> Option<&'r str> {
    let listed = || json["diagnostics"].as_array()?.iter().find(|it| it["severity"] == "error");
    let shown = run.transcript.first_error.as_ref().map(|error| error.code.name());
    shown.or_else(|| listed()?["code"].as_str())
}

/// Says how `run` ended, as the result of an expectation would.
fn ending(run: &Finished, json: &Value) -> String {
    match (run.exit, first_code(run, json)) {
        (None, _) => "accepted".to_owned(),
        (Some(Exit::Rejected), Some(code)) => format!("rejected {code}"),
        (Some(exit), _) => format!("exit {}", exit as u8),
    }
}

fn printing(printed: &str) -> String {
    Vec::from_iter(["prints"].into_iter().chain(printed.split_whitespace())).join(" ")
}
