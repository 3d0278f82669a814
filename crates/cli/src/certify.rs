//! `sealc certify`: writes a Coq proof about a program and its translation.

use std::path::PathBuf;

use sealc_driver::certify::{certify, require_covered};
use sealc_driver::{Driver, unused_generics};

use super::coqc::CertificateFile;
use super::files::FileUse;
use super::load::{RejectionOptions, Require};
use super::options::{InputOptions, OutputOptions};
use super::{Console, Run};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The program, in dcc, dccpc, seal or stlc; `-` is standard input
    file: PathBuf,
    /// Also certify the program's conversion to this calculus
    #[arg(long, value_name = "CALCULUS")]
    to: Option<String>,
    /// Also certify that this program is a translation of it
    #[arg(long, value_name = "OTHER", conflicts_with = "to")]
    with: Option<PathBuf>,
    /// Run coqc on the certificate
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    rejection: RejectionOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { file, to, with, check, rejection, input, output } = arguments;
    let (ledger, program, other) = input.open_with(file, with.as_deref(), driver, console)?;
    let output =
        CertificateFile::claim(&ledger, (FileUse::Result, output.path()), *check, console)?;
    let requirement = rejection.requirement(Require::WellTyped, &[]);
    let other_driver = other.as_ref().map(|it| it.driver(driver, console)).transpose()?;
    let driver = &program.driver(driver, console)?;

    let (source, module) = input.load(program, requirement, driver, console)?;
    require_covered(module.dialect()).map_err(|error| console.fail(error))?;
    let target = match (to, other.zip(other_driver)) {
        (Some(to), _) => {
            let covered = driver.calculus(to).and_then(require_covered);
            covered.map_err(|error| console.fail(error))?;
            Some(
                driver
                    .convert(module.clone(), to)
                    .map_err(|error| console.fail_in(&source, error))?,
            )
        }
        (None, Some((other, driver))) => {
            Some(input.load_other(other, requirement, &driver, console)?.1)
        }
        (None, None) => None,
    };
    let certificate = certify(driver, &module, target.as_ref())
        .map_err(|error| console.fail_in(&source, error))?;
    console.report(
        Some(&source),
        &[unused_generics(&module, &source), certificate.warnings].concat(),
    )?;
    output.write(&certificate.text, console)
}
