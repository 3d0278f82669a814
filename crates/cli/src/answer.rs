//! How `equiv` and `leaks` answer: the verdict, the witness and the exit code.

use std::path::PathBuf;

use sealc_driver::Error;
use sealc_equiv::{Answer, NormalForms, Results, Verdict, results_of};
use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic};
use sealc_print::indented;
use sealc_syntax::Source;
use serde_json::{Value, json};

use super::files::{Ledger, Output, Role};
use super::options::{OutputOptions, SpellingOptions};
use super::{Console, Exit, Run};

/// Exit 1 is the answer no, so a program that cannot be asked about is a wrong call.
pub(super) fn unfit(exit: Exit) -> Exit {
    exit.max(Exit::WrongCall)
}

#[derive(clap::Args)]
pub(super) struct AnswerOptions {
    /// Print the verdict and its evidence as one JSON object
    #[arg(long)]
    json: bool,
    /// If the answer is no, write a program whose definitions `left` and `right` show why
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    pub spelling: SpellingOptions,
}

impl AnswerOptions {
    /// `answer`, with its evidence as it is to be shown.
    pub fn shown(&self, answer: Answer) -> Answer {
        sealc_equiv::with_evidence(answer, |mut program| {
            // A script knows each level by its name.
            if self.json {
                sealc_surface::forget_joins(&mut program);
            }
            self.spelling.shown(program)
        })
    }

    /// Claims the outputs of a question about the programs in `ledger`.
    pub fn claim(&self, ledger: &Ledger, console: &mut Console) -> Run<Reply> {
        let claim = || -> Result<Reply, Diagnostic> {
            let output = ledger.claim(Role::Result, self.output.path())?;
            let witness = self.witness.as_ref().map(|it| ledger.claim(Role::Witness, it));
            let (is_json, spelling) = (self.json, self.spelling.get());
            Ok(Reply { output, witness: witness.transpose()?, is_json, spelling })
        };
        claim().map_err(|error| console.fail(error))
    }
}

/// Where an answer goes, and in which form.
pub(super) struct Reply {
    pub output: Output,
    witness: Option<Output>,
    pub is_json: bool,
    pub spelling: Spelling,
}

impl Reply {
    /// Prints `answer`, writes its witness, and gives its exit code.
    pub fn give(&self, answer: &Answer, source: &Source, console: &mut Console) -> Run {
        let text = match answer.verdict {
            _ if self.is_json => format!("{}\n", self.to_json(answer)),
            Verdict::Unknown(_) => format!("{}\n", answer.word()),
            _ => answer.explain(self.spelling),
        };
        self.output.write(console, &text)?;
        self.conclude(answer, source, console)
    }

    /// Prints whether the normal forms of the definitions `names` are ≡, and gives the exit code.
    pub fn give_normal_forms(
        &self,
        names: [&str; 2],
        forms: Result<NormalForms, Error>,
        source: &Source,
        console: &mut Console,
    ) -> Run {
        let NormalForms { are_key_equal, texts } = match forms {
            Ok(forms) => forms,
            Err(error) => {
                if Exit::of(error.diagnostics()) == Some(Exit::Unknown) {
                    let object =
                        json!({ "verdict": "unknown", "reason": error.diagnostics()[0].message });
                    let text = if self.is_json { object.to_string() } else { "unknown".to_owned() };
                    self.output.write(console, &(text + "\n"))?;
                }
                return Err(unfit(console.fail_in(source, error)));
            }
        };
        let verdict = if are_key_equal { "equivalent" } else { "different" };
        let text = if self.is_json {
            let [left, right] =
                [0, 1].map(|it| json!({ "name": names[it], "normal_form": texts[it].trim_end() }));
            format!("{}\n", json!({ "verdict": verdict, "left": left, "right": right }))
        } else {
            let ([a, b], other) = (names, if names[0] == names[1] { "the other " } else { "" });
            let [first, second] = texts.map(|text| indented(&text));
            let forms = format!("The normal forms of `{a}` and {other}`{b}`");
            match are_key_equal {
                true => format!("{verdict}\n{forms} differ at most in bound names and keys.\n"),
                false => format!(
                    "{verdict}\n{forms} differ in more than bound names and keys:\n\n{first}\n{second}"
                ),
            }
        };
        self.output.write(console, &text)?;
        are_key_equal.then_some(()).ok_or(Exit::Rejected)
    }

    /// Writes the witness of `answer` or shows why it is unknown, and gives its exit code.
    pub fn conclude(&self, answer: &Answer, source: &Source, console: &mut Console) -> Run {
        match (&answer.verdict, &self.witness) {
            (Verdict::Alike, _) => return Ok(()),
            (Verdict::Unknown(reason), _) => return Err(console.fail_in(source, reason.clone())),
            (Verdict::Apart(_), None) => {}
            (Verdict::Apart(witness), Some(file)) => match witness.program() {
                Some(program) => {
                    file.write(console, &sealc_print::print(program, self.spelling))?
                }
                None => console
                    .report(None, &[Diagnostic::warning(Code::Untranslatable, NO_PROGRAM)])?,
            },
        }
        Err(Exit::Rejected)
    }

    pub fn to_json(&self, answer: &Answer) -> Value {
        let mut object = json!({ "verdict": answer.word(), "observer": answer.observer });
        match &answer.verdict {
            Verdict::Alike => {}
            Verdict::Apart(witness) => {
                let (names, results) = (witness.names(), witness.results());
                object["definitions"] = json!(witness.definitions(self.spelling));
                let Results { values, part, part_values } = results_of(witness, self.spelling);
                for (run, key) in ["left", "right"].into_iter().enumerate() {
                    object[key] = json!({
                        "name": names[run],
                        "result": results[run],
                        "value": values[run],
                        "part_value": part_values[run],
                    });
                }
                object["calculus"] = json!(witness.calculus());
                object["part"] = json!(part);
            }
            Verdict::Unknown(reason) => {
                let help = reason.help.iter().map(|help| format!("; {help}"));
                object["reason"] = json!(format!("{reason}{}", help.collect::<String>()));
            }
        }
        if let Some(note) = &answer.note {
            object["note"] = json!(note);
        }
        object
    }
}

const NO_PROGRAM: &str = "no witness is written: no program of either calculus holds both definitions and shows the difference";
