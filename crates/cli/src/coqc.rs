//! The file that a certificate is written to, and the run of `coqc` that `--check` asks for.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

use sealc_driver::usage;
use sealc_export::coq_identifier;
use sealc_ir::{Code, Diagnostic};

use super::files::{FileUse, Ledger, Output};
use super::{Console, Run};

/// The name of the copy that `coqc` checks, in a directory of its own.
const COPY: &str = "Certificate.v";

/// At most this many characters of an error of `coqc` are shown, since it may print a whole term.
const MAX_ERROR: usize = 2_000;

/// A claimed output for a certificate.
pub(super) struct CertificateFile<'a> {
    output: Output,
    /// The ledger that gives `coqc` a directory, if the certificate is to be checked.
    checker: Option<&'a Ledger>,
}

impl<'a> CertificateFile<'a> {
    /// Claims `path`, unless `coqc` would refuse a file of that name.
    pub fn claim(
        ledger: &'a Ledger,
        (file_use, path): (FileUse, &Path),
        is_checked: bool,
        console: &mut Console,
    ) -> Run<Self> {
        let output = check_name(path).and_then(|()| ledger.claim(file_use, path));
        let output = output.map_err(|error| console.fail(error))?;
        Ok(CertificateFile { output, checker: is_checked.then_some(ledger) })
    }

    /// Writes `text`. If it is to be checked, it is not written if Coq rejects it.
    pub fn write(&self, text: &str, console: &mut Console) -> Run {
        match self.checker.map(|ledger| run_coqc(text, ledger)) {
            None => self.output.write(console, text),
            Some(Ok(axioms)) => {
                self.output.write(console, text)?;
                console.note(&format!("coqc accepts the certificate, {axioms}.\n"));
                Ok(())
            }
            Some(Err(rejection)) if rejection.code == Code::Internal => {
                Err(console.fail(rejection))
            }
            Some(Err(unchecked)) => {
                self.output.write(console, text)?;
                Err(console.fail(unchecked))
            }
        }
    }
}

/// Checks that the name of a `.v` file is an identifier, which Coq needs as the name of its module.
fn check_name(path: &Path) -> Result<(), Diagnostic> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let identifier = coq_identifier(&stem);
    if path.extension().is_none_or(|it| it != "v") || identifier == stem {
        return Ok(());
    }
    let message =
        format!("coqc would refuse {}, since `{stem}` is no Coq identifier", path.display());
    Err(usage(message).with_help(format!("call the file {identifier}.v")))
}

/// Has `coqc` check `text`, and says in a phrase which axioms it reports.
fn run_coqc(text: &str, ledger: &Ledger) -> Result<String, Diagnostic> {
    let unchecked =
        |why: String| Diagnostic::error(Code::Io, format!("the certificate is not checked: {why}"));
    let directory = ledger.scratch(COPY, text).map_err(|error| unchecked(error.to_string()))?;
    let mut coqc = Command::new("coqc");
    let run = coqc
        .args(["-q", "-noglob", COPY])
        .current_dir(directory.path())
        .stdin(Stdio::null())
        .output();
    let run = run.map_err(|error| match error.kind() {
        ErrorKind::NotFound => unchecked("coqc is not installed".to_owned()).with_help(
            "install Coq with `apt install coq`, `brew install coq` or `opam install coq`, and put \
             coqc on the PATH",
        ),
        _ => unchecked(format!("cannot run coqc: {error}")),
    })?;
    match run.status.code() {
        Some(0) => Ok(describe_axioms(&String::from_utf8_lossy(&run.stdout))),
        None => Err(unchecked(format!("coqc was stopped ({})", run.status))),
        Some(_) => {
            let error =
                String::from_iter(String::from_utf8_lossy(&run.stderr).chars().take(MAX_ERROR));
            Err(Diagnostic::error(Code::Internal, "coqc rejects the certificate, so it is not written")
                .with_help(error.trim().to_owned())
                .with_help("certificates are tested with Coq 8.16; with that version, this is a fault in sealc"))
        }
    }
}

/// Turns the output of `Print Assumptions` into a phrase. Each axiom starts a line of it.
fn describe_axioms(printed: &str) -> String {
    let entries = printed.lines().skip_while(|&line| line != "Axioms:").skip(1);
    let names = entries.filter_map(|line| line.split(' ').next().filter(|name| !name.is_empty()));
    match Vec::from_iter(names.map(|name| name.rsplit('.').next().unwrap_or(name)))[..] {
        [] => "which uses no axiom".to_owned(),
        [axiom] => format!("whose only axiom is {axiom}"),
        ref axioms => format!("whose axioms are {}", axioms.join(", ")),
    }
}
