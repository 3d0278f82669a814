//! How `equiv` and `leaks` answer: the verdict, the witness and the exit code.

use std::path::PathBuf;

use sealc_driver::{Error, FigureFormat, FigureOptions, Typesetter};
use sealc_equiv::{
    Answer, Count, Measure, NormalForms, Results, Verdict, dialect_of, released_by, results_of,
};
use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic, Dialect};
use sealc_print::indented;
use sealc_syntax::Source;
use serde_json::{Value, json};

use super::figure::{FigureFlags, LATEX_FLAGS};
use super::files::{FileUse, Ledger, Output};
use super::options::{OutputOptions, SpellingOptions};
use super::{Console, Exit, Run};

/// Raises exit 1 to exit 2. For a question, 1 means "no", so it cannot also mean that the program
/// was rejected.
pub(super) fn at_least_wrong_call(exit: Exit) -> Exit {
    exit.max(Exit::WrongCall)
}

#[derive(clap::Args)]
pub(super) struct AnswerOptions {
    /// Print the verdict and its evidence as one JSON object
    #[arg(long, conflicts_with_all = LATEX_FLAGS)]
    json: bool,
    #[command(flatten)]
    figure: FigureFlags,
    /// After `different` or `leak`, write a program whose definitions `left` and `right` show why
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    pub spelling: SpellingOptions,
}

impl AnswerOptions {
    /// Rewrites the evidence of `answer` as `--core` and `--json` ask.
    pub fn shown(&self, answer: Answer) -> Answer {
        sealc_equiv::with_evidence(answer, |mut program| {
            // JSON gives each level by its name, never as a join such as `A + B`.
            if self.json {
                sealc_surface::forget_joins(&mut program);
            }
            self.spelling.shown(program)
        })
    }

    /// Claims the files for the answer and the witness in `ledger`.
    pub fn claim(&self, ledger: &Ledger, console: &mut Console) -> Run<AnswerWriter> {
        let claim = || -> Result<AnswerWriter, Diagnostic> {
            let output = ledger.claim(FileUse::Result, self.output.path())?;
            let witness = self.witness.as_ref().map(|it| ledger.claim(FileUse::Witness, it));
            let witness = witness.transpose()?.map(|file| (file, self.spelling.get()));
            let (is_json, figure) = (self.json, self.figure.for_fixed_text()?);
            let spelling =
                if self.figure.is_latex() { Spelling::Unicode } else { self.spelling.get() };
            Ok(AnswerWriter { output, witness, is_json, figure, spelling })
        };
        claim().map_err(|error| console.fail(error))
    }
}

/// The claimed outputs of a question, and the form that its answer takes.
pub(super) struct AnswerWriter {
    pub output: Output,
    /// The file for the witness, and the spelling of its program.
    witness: Option<(Output, Spelling)>,
    pub is_json: bool,
    figure: FigureOptions,
    pub spelling: Spelling,
}

impl AnswerWriter {
    /// Creates a writer to `output` that writes no witness.
    pub fn to(output: Output, is_json: bool, figure: FigureOptions) -> AnswerWriter {
        let spelling =
            if figure.format == FigureFormat::Text { Spelling::Ascii } else { Spelling::Unicode };
        AnswerWriter { output, witness: None, is_json, figure, spelling }
    }

    /// Writes the `text` of an answer, whose code is in `dialect`, as it is or in LaTeX.
    pub fn write(&self, text: &str, dialect: &'static Dialect, console: &mut Console) -> Run {
        let latex = Typesetter::new(self.figure).map(|it| it.explanation(text, dialect).finish());
        self.output.write(console, latex.as_deref().unwrap_or(text))
    }

    /// Prints `answer`, writes its witness, and returns its exit code.
    pub fn print(&self, answer: &Answer, source: &Source, console: &mut Console) -> Run {
        let text = match answer.verdict {
            _ if self.is_json => json_line(&self.to_json(answer), answer),
            Verdict::Unknown(_) => {
                let measure = answer.measure.iter().map(|measure| format!("{measure}\n"));
                format!("{}\n{}", answer.word(), String::from_iter(measure))
            }
            _ => answer.explain(self.spelling),
        };
        self.write(&text, dialect_of(answer), console)?;
        self.conclude(answer, source, console)
    }

    /// Prints whether the definitions `names` have the same normal form, up to bound names and
    /// keys, and returns the exit code.
    pub fn print_normal_forms(
        &self,
        (names, dialect): ([&str; 2], &'static Dialect),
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
                    self.write(&(text + "\n"), dialect, console)?;
                }
                return Err(at_least_wrong_call(console.fail_in(source, error)));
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
                    "{verdict}\n{forms} differ in more than bound names and keys:\n\n\
                     {first}\n{second}"
                ),
            }
        };
        self.write(&text, dialect, console)?;
        are_key_equal.then_some(()).ok_or(Exit::Rejected)
    }

    /// Returns the exit code of `answer`, after writing its witness or showing why it is unknown.
    pub fn conclude(&self, answer: &Answer, source: &Source, console: &mut Console) -> Run {
        match (&answer.verdict, &self.witness) {
            (Verdict::Alike, _) => return Ok(()),
            (Verdict::Unknown(reason), _) => return Err(console.fail_in(source, reason.clone())),
            (Verdict::Apart(_), None) => {}
            (Verdict::Apart(witness), Some((file, spelling))) => match witness.program() {
                Some(program) => file.write(console, &sealc_print::print(program, *spelling))?,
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
                let released = Vec::from_iter(released_by(witness, self.spelling).into_iter().map(|it| {
                    let [left, right] = it.names;
                    json!({ "policy": it.policy, "value": it.value, "left": left, "right": right })
                }));
                if !released.is_empty() {
                    object["released"] = released.into();
                }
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

/// Prints `object`, which describes `answer`, with the fields of any measure added at its end.
/// These are written as text, since a [`Value`] would round a count of 2⁶⁴ or more.
pub(super) fn json_line(object: &Value, answer: &Answer) -> String {
    let mut text = object.to_string();
    if let Some(Measure { at_least, at_most, .. }) = &answer.measure {
        let bounds = |show: fn(&Count) -> String| {
            let at_most = at_most.as_ref().map_or("null".to_owned(), show);
            format!(r#"{{"at_least":{},"at_most":{at_most}}}"#, show(at_least))
        };
        let (results, bits) = (bounds(Count::to_string), bounds(|it| it.bits().to_string()));
        text.insert_str(text.len() - 1, &format!(r#","results":{results},"bits":{bits}"#));
    }
    text + "\n"
}

const NO_PROGRAM: &str = "no witness is written: no program of either calculus holds both \
                          definitions and shows the difference";
