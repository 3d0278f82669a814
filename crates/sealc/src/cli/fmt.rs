//! `sealc fmt`

use super::{Console, Run};
use crate::Compiler;
use crate::compiler::usage;

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: &Arguments, _: &Compiler, console: &mut Console) -> Run {
    Err(console.fail(usage("`fmt` is not built yet")))
}
