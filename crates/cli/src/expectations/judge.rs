//! Compares what the command of an expectation gives with what it must give.

use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::value::RawValue;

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
    let (holds, found) = match *expected {
        Expected::Exit(exit) => (run.exit == exit, None),
        Expected::Rejected(code) => (
            run.exit == Some(Exit::Rejected) && first_code(&run).as_deref() == Some(code.name()),
            None,
        ),
        Expected::Verdict(word, exit) => {
            let verdict = value(&run, "verdict").as_str().map(str::to_owned);
            (verdict.as_deref() == Some(word) && run.exit == exit, verdict)
        }
        Expected::Least(ref levels) => match value(&run, "least_observer").as_array() {
            Some(least) => {
                let least = Vec::from_iter(least.iter().filter_map(Value::as_str));
                let found = format!("least {{{}}}", least.join(", "));
                (is_observer(call, levels, &least)?, Some(found))
            }
            None => (false, Some(format!("{}, with no least observer", ending(&run)))),
        },
        Expected::Results(count) => {
            let bound = |key| field(field(printed, "results")?, key).filter(|&it| it != "null");
            let found = match [bound("at_least"), bound("at_most")] {
                [None, _] => format!(
                    "{}, with no count of results; `leaks --measure` gives one",
                    ending(&run)
                ),
                [Some(least), None] => format!("at least {least} results"),
                [Some(least), Some(most)] if least == most => format!("results {least}"),
                [Some(least), Some(most)] => format!("from {least} to {most} results"),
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
    let found = found.unwrap_or_else(|| ending(&run));
    // People read the output of a line that fails, so it is that of the command as it is written.
    let written = if needs_json { call.run()? } else { run }.transcript;
    Ok(Some(Mismatch { found, output: written.messages + &written.results }))
}

/// Returns the text of the field `key`, if `object` is an object in JSON that has one. Numbers keep
/// all their digits, which a [`Value`] would round.
fn field<'j>(object: &'j str, key: &str) -> Option<&'j str> {
    let fields: BTreeMap<String, &RawValue> = serde_json::from_str(object).ok()?;
    Some(fields.get(key)?.get())
}

/// Returns the value of the field `key` in the JSON that `run` printed, or else null.
fn value(run: &Finished, key: &str) -> Value {
    let text = field(&run.transcript.results, key).unwrap_or_default();
    serde_json::from_str(text).unwrap_or_default()
}

/// Returns the code of the first error of `run`, whether that is a message or a part of its JSON.
fn first_code(run: &Finished) -> Option<String> {
    if let Some(error) = &run.transcript.first_error {
        return Some(error.code.name().to_owned());
    }
    let diagnostics = value(run, "diagnostics");
    let error = diagnostics.as_array()?.iter().find(|it| it["severity"] == "error")?;
    error["code"].as_str().map(str::to_owned)
}

/// Says how `run` ended, as the result of an expectation would.
fn ending(run: &Finished) -> String {
    match (run.exit, first_code(run)) {
        (None, _) => "accepted".to_owned(),
        (Some(Exit::Rejected), Some(code)) => format!("rejected {code}"),
        (Some(exit), _) => format!("exit {}", exit as u8),
    }
}

fn printing(printed: &str) -> String {
    Vec::from_iter(["prints"].into_iter().chain(printed.split_whitespace())).join(" ")
}
