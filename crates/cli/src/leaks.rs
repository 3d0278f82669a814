//! `sealc leaks`

use std::fmt::Write;
use std::path::PathBuf;

use sealc_driver::{Driver, definition, questions};
use sealc_equiv::{Answer, Verdict};
use sealc_ir::{Code, Diagnostic, Module};
use serde_json::json;

use super::answer::{AnswerOptions, Reply, unfit};
use super::hints::Reading;
use super::load::Require;
use super::options::InputOptions;
use super::{Console, Run};

/// A warning names this many definitions, and counts the rest.
const MOST_NAMES: usize = 8;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The program, which need only be simply typed; `-` is standard input
    file: PathBuf,
    /// The definition [default: the last]
    name: Option<String>,
    /// Ask about every definition. The witness is that of the first leak
    #[arg(long, conflicts_with = "name")]
    all: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    answer: AnswerOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { file, name, all, input, answer: options } = arguments;
    let reply = options.claim(file, None, console)?;
    let (source, module) =
        input.load((file, &reply.output), Require::SimplyTyped, driver, console).map_err(unfit)?;
    let reading = input.reading(&source, driver);
    reading.require_equivalence(&module).map_err(|error| console.fail(error))?;
    if *all {
        return answer_all(&module, reading, (options, &reply), console);
    }
    let answer = questions::leaks(driver, &module, name.as_deref()).map(|it| options.shown(it));
    let answer = answer.map_err(|error| console.fail_in(&source, error))?;
    if name.is_none() && matches!(answer.verdict, Verdict::Alike) {
        console.report(None, unasked(&module, reading).as_slice())?;
    }
    reply.give(&answer, &source, console)
}

/// The warning that definitions other than the last may leak, if any may.
fn unasked(module: &Module, reading: Reading<'_>) -> Option<Diagnostic> {
    let (last, _) = module.definitions().next_back()?;
    let others = sealc_equiv::suspects(module)
        .into_iter()
        .filter(|&var| var != last && !sealc_surface::is_implicit(module, var));
    let mut names: Vec<_> = others.map(|var| format!("`{}`", module.name(var))).collect();
    if names.len() > MOST_NAMES {
        let rest = names.drain(MOST_NAMES..).count();
        names.push(format!("and {rest} more"));
    }
    let (last, list) = (module.name(last), names.join(", "));
    let message = format!("only `{last}` was asked about, and the level rules do not clear {list}");
    let command = reading.command("leaks", &["--all"], reading.input.observer.as_deref());
    let warning = Diagnostic::warning(Code::Usage, message);
    (!names.is_empty()).then(|| warning.with_help(format!("{command} asks about every definition")))
}

/// One leak settles the question, and else one definition that is unknown leaves it open.
fn answer_all(
    module: &Module,
    reading: Reading<'_>,
    (options, reply): (&AnswerOptions, &Reply),
    console: &mut Console,
) -> Run {
    let gravity = |answer: &Answer| match answer.verdict {
        Verdict::Alike => 0,
        Verdict::Unknown(_) => 1,
        Verdict::Apart(_) => 2,
    };
    let (mut text, mut objects, mut gravest) = (String::new(), Vec::new(), None::<Answer>);
    let mut hear = |var, answer: Answer| {
        let answer = options.shown(answer);
        if reply.is_json {
            let mut object = reply.to_json(&answer);
            object["name"] = module.name(var).into();
            objects.push(object);
        } else if matches!(answer.verdict, Verdict::Alike) && answer.note.is_none() {
            _ = writeln!(text, "{}: {}", module.name(var), answer.word());
        } else {
            _ = write!(text, "{}: {}", module.name(var), answer.explain(reply.spelling));
        }
        if gravest.as_ref().is_none_or(|known| gravity(known) < gravity(&answer)) {
            gravest = Some(answer);
        }
    };
    definition(module, None)
        .and_then(|_| sealc_equiv::all_leaks(module, &reading.driver.limits, &mut hear))
        .map_err(|error| console.fail(error))?;
    let Some(gravest) = gravest else { return Ok(()) };
    let text = match reply.is_json {
        true => format!("{}\n", json!({"verdict": gravest.word(), "answers": objects})),
        false => format!("{}\n{text}", gravest.word()),
    };
    reply.output.write(console, &text)?;
    reply.conclude(&gravest, reading.source, console)
}
