//! `sealc leaks`

use std::fmt::Write;
use std::path::PathBuf;

use sealc_driver::questions::LeakSubject;
use sealc_driver::{Driver, Wanted};
use sealc_equiv::{Answer, Verdict};
use sealc_ir::{Code, Diagnostic};
use sealc_syntax::Source;
use serde_json::json;

use super::answer::{AnswerOptions, Reply, unfit};
use super::files::Ledger;
use super::hints::Reading;
use super::load::{Accepted, PartOptions, Require};
use super::options::InputOptions;
use super::{Console, Run};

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
    part: PartOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    answer: AnswerOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { file, name, all, part, input, answer: options } = arguments;
    let (ledger, program) = Ledger::open_one(file, &input.request(), driver, console)?;
    let reply = options.claim(&ledger, console)?;
    let driver = &program.driver(driver, console).map_err(unfit)?;
    let wanted = (!all).then_some(Wanted::Definition(name.as_deref()));
    let need = part.asking(Require::SimplyTyped, wanted.as_slice());
    let source = program.open(&driver.limits, console).map_err(unfit)?;
    let Accepted { module, omitted } =
        input.accept(&source, need, driver, console).map_err(unfit)?;
    let reading = input.reading(&source, driver);
    if LeakSubject::host(driver, &module).is_none() {
        reading.require_equivalence(&module).map_err(|error| console.fail(error))?;
    }
    let subject =
        LeakSubject::of(driver, &module).map_err(|it| unfit(console.fail_in(&source, it)))?;
    if *all {
        return answer_all((&subject, &omitted), &source, (options, &reply), console);
    }
    let answer = subject.ask(name.as_deref()).map(|it| options.shown(it));
    let answer = answer.map_err(|error| console.fail_in(&source, error))?;
    let mut uncleared = Vec::new();
    if name.is_none() && matches!(answer.verdict, Verdict::Alike) {
        uncleared = subject.other_suspects();
        uncleared.extend(omitted.iter().map(String::as_str));
    }
    let Some(caveat) = subject.caveat(uncleared.iter().copied()) else {
        return reply.give(&answer, &source, console);
    };
    console.report(None, &[advise_all(caveat, reading)])?;
    if !reply.is_json {
        return reply.give(&answer, &source, console);
    }
    let mut object = reply.to_json(&answer);
    object["uncleared"] = json!(uncleared);
    reply.output.write(console, &format!("{object}\n"))
}

/// The warning that definitions other than the last may leak, as `caveat` says.
fn advise_all(caveat: String, reading: Reading<'_>) -> Diagnostic {
    let command = reading.command("leaks", &["--all"], reading.input.observer.as_deref());
    Diagnostic::warning(Code::Usage, caveat)
        .with_help(format!("{command} asks about every definition"))
}

/// One leak settles the question, and else one definition that is unknown leaves it open. That is the
/// answer for each definition that was `omitted`.
fn answer_all(
    (subject, omitted): (&LeakSubject<'_>, &[String]),
    source: &Source,
    (options, reply): (&AnswerOptions, &Reply),
    console: &mut Console,
) -> Run {
    let gravity = |answer: &Answer| match answer.verdict {
        Verdict::Alike => 0,
        Verdict::Unknown(_) => 1,
        Verdict::Apart(_) => 2,
    };
    let (mut text, mut objects, mut gravest) = (String::new(), Vec::new(), None::<Answer>);
    let mut hear = |name: &str, answer: Answer| {
        let answer = options.shown(answer);
        if reply.is_json {
            let mut object = reply.to_json(&answer);
            object["name"] = name.into();
            objects.push(object);
        } else if matches!(answer.verdict, Verdict::Alike) && answer.note.is_none() {
            _ = writeln!(text, "{name}: {}", answer.word());
        } else {
            _ = write!(text, "{name}: {}", answer.explain(reply.spelling));
        }
        if gravest.as_ref().is_none_or(|known| gravity(known) < gravity(&answer)) {
            gravest = Some(answer);
        }
    };
    if omitted.is_empty() || subject.has_definitions() {
        subject.ask_all(&mut hear).map_err(|error| console.fail(error))?;
    }
    for name in omitted {
        let reason = format!("`{name}` was left out: it is rejected, or depends on what is");
        let reason =
            Diagnostic::error(Code::Limit, reason).with_help("`sealc check` shows the errors");
        hear(name, subject.unknown(name, reason));
    }
    let Some(gravest) = gravest else { return Ok(()) };
    let text = match reply.is_json {
        true => format!("{}\n", json!({"verdict": gravest.word(), "answers": objects})),
        false => format!("{}\n{text}", gravest.word()),
    };
    reply.output.write(console, &text)?;
    reply.conclude(&gravest, source, console)
}
