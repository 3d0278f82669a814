//! `sealc leaks`: decides whether a definition really leaks.

use std::fmt::Write;
use std::path::PathBuf;

use sealc_driver::certify::{certify_leak, require_covered};
use sealc_driver::questions::{LeakOptions, LeakSubject};
use sealc_driver::{Driver, Wanted};
use sealc_equiv::{Answer, Verdict, dialect_of};
use sealc_ir::{Code, Diagnostic};
use sealc_syntax::Source;
use serde_json::json;

use super::answer::{AnswerOptions, AnswerWriter, at_least_wrong_call, json_line};
use super::coqc::CertificateFile;
use super::files::{FileUse, Ledger};
use super::hints::Invocation;
use super::load::{Accepted, RejectionOptions, Require};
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
    /// Allow the value of POLICY, a definition with the same parameters, to be revealed; repeatable
    #[arg(long, value_name = "POLICY", conflicts_with = "all")]
    release: Vec<String>,
    /// Count the results that an observer can tell apart, and give the size of the leak in bits
    #[arg(long, conflicts_with = "all")]
    measure: bool,
    /// If the definition leaks, write a Coq proof of that to this file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["all", "release"])]
    certify: Option<PathBuf>,
    /// Run coqc on that proof
    #[arg(long, requires = "certify")]
    check: bool,
    #[command(flatten)]
    rejection: RejectionOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    answer: AnswerOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments {
        file,
        name,
        all,
        release,
        measure,
        certify,
        check,
        rejection,
        input,
        answer: options,
    } = arguments;
    let (ledger, program) = Ledger::open_one(file, &input.request(), driver, console)?;
    let writer = options.claim(&ledger, console)?;
    let claim =
        |path| CertificateFile::claim(&ledger, (FileUse::Certificate, path), *check, console);
    let certificate = certify.as_deref().map(claim).transpose()?;
    let driver = &program.driver(driver, console).map_err(at_least_wrong_call)?;
    let wanted = (!all).then_some(Wanted::Definition(name.as_deref()));
    let policies = release.iter().map(|policy| Wanted::Definition(Some(policy)));
    let wanted = Vec::from_iter(wanted.into_iter().chain(policies));
    let requirement = rejection.requirement(Require::SimplyTyped, &wanted);
    let source = program.open(&driver.limits, console).map_err(at_least_wrong_call)?;
    let Accepted { module, omitted } =
        input.accept(&source, requirement, driver, console).map_err(at_least_wrong_call)?;
    if certificate.is_some() {
        require_covered(module.dialect()).map_err(|error| console.fail(error))?;
    }
    let invocation = input.invocation(&source, driver);
    if LeakSubject::host(driver, &module).is_none() {
        invocation.require_equivalence(&module).map_err(|error| console.fail(error))?;
    }
    let subject = LeakSubject::of(driver, &module)
        .map_err(|it| at_least_wrong_call(console.fail_in(&source, it)))?;
    if *all {
        return answer_all((&subject, &omitted), &source, (options, &writer), console);
    }
    let mut question = LeakOptions::default();
    (question.release, question.measure) = (release.clone(), *measure);
    let answer = subject.ask_with(name.as_deref(), &question);
    let answer = answer.map_err(|error| console.fail_in(&source, error))?;
    let certified =
        certificate.map_or(Ok(()), |it| write_certificate(&it, &answer, driver, console));
    let answer = options.shown(answer);
    if let Err(exit) = certified {
        // The verdict is still worth having, but the exit code is that of the certificate.
        _ = writer.print(&answer, &source, console);
        return Err(exit);
    }
    let mut uncleared = Vec::new();
    if name.is_none() && matches!(answer.verdict, Verdict::Alike) {
        uncleared = subject.other_suspects(&question);
        uncleared.extend(omitted.iter().map(String::as_str));
    }
    let Some(caveat) = subject.caveat(uncleared.iter().copied()) else {
        return writer.print(&answer, &source, console);
    };
    console.report(None, &[advise_all(caveat, invocation)])?;
    if !writer.is_json {
        return writer.print(&answer, &source, console);
    }
    let mut object = writer.to_json(&answer);
    object["uncleared"] = json!(uncleared);
    writer.output.write(console, &json_line(&object, &answer))
}

/// Writes the proof of a leak, or warns that `answer` is none.
fn write_certificate(
    file: &CertificateFile<'_>,
    answer: &Answer,
    driver: &Driver,
    console: &mut Console,
) -> Run {
    if answer.witness().is_none() {
        let warning =
            Diagnostic::warning(Code::Usage, "no certificate is written, since no leak was found");
        let help = "`sealc certify` proves that a well-typed program is noninterfering";
        return console.report(None, &[warning.with_help(help)]);
    }
    let text = certify_leak(answer, &driver.limits).map_err(|error| console.fail(error))?;
    file.write(&text, console)
}

/// Turns `caveat`, which says that definitions other than the last may leak, into a warning that
/// suggests `--all`.
fn advise_all(caveat: String, invocation: Invocation<'_>) -> Diagnostic {
    let command = invocation.command("leaks", &["--all"], invocation.input.observer.as_deref());
    Diagnostic::warning(Code::Usage, caveat)
        .with_help(format!("{command} asks about every definition"))
}

/// Answers for every definition, and then for the whole program.
///
/// The program leaks if any definition does. Otherwise its answer is unknown if that of any
/// definition is. The answer for each `omitted` definition is unknown.
fn answer_all(
    (subject, omitted): (&LeakSubject<'_>, &[String]),
    source: &Source,
    (options, writer): (&AnswerOptions, &AnswerWriter),
    console: &mut Console,
) -> Run {
    let severity = |answer: &Answer| match answer.verdict {
        Verdict::Alike => 0,
        Verdict::Unknown(_) => 1,
        Verdict::Apart(_) => 2,
    };
    let (mut text, mut objects, mut worst) = (String::new(), Vec::new(), None::<Answer>);
    let mut record = |name: &str, answer: Answer| {
        let answer = options.shown(answer);
        if writer.is_json {
            let mut object = writer.to_json(&answer);
            object["name"] = name.into();
            objects.push(object);
        } else if matches!(answer.verdict, Verdict::Alike) && answer.note.is_none() {
            _ = writeln!(text, "{name}: {}", answer.word());
        } else {
            _ = write!(text, "{name}: {}", answer.explain(writer.spelling));
        }
        if worst.as_ref().is_none_or(|known| severity(known) < severity(&answer)) {
            worst = Some(answer);
        }
    };
    if omitted.is_empty() || subject.has_definitions() {
        subject.ask_all(&mut record).map_err(|error| console.fail(error))?;
    }
    for name in omitted {
        let reason = format!("`{name}` was left out: it is rejected, or depends on what is");
        let reason =
            Diagnostic::error(Code::Limit, reason).with_help("`sealc check` shows the errors");
        record(name, subject.unknown(name, reason));
    }
    let Some(worst) = worst else { return Ok(()) };
    let text = match writer.is_json {
        true => format!("{}\n", json!({"verdict": worst.word(), "answers": objects})),
        false => format!("{}\n{text}", worst.word()),
    };
    writer.write(&text, dialect_of(&worst), console)?;
    writer.conclude(&worst, source, console)
}
