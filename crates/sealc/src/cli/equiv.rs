//! `sealc equiv`

use super::{Console, Run};
use crate::Compiler;
use crate::compiler::usage;

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: &Arguments, _: &Compiler, console: &mut Console) -> Run {
    Err(console.fail(usage("`equiv` is not built yet")))
}
