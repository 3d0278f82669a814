//! The command, run as its users run it.

mod check;
mod convert;
mod derive;
mod equiv;
mod export;
mod faults;
mod files;
mod fmt;
mod leaks;
mod lookalikes;
mod lsp;
mod repl;
mod report;
mod shapes;
mod steps;
