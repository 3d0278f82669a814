//! The command, run as its users run it.

mod check;
mod derive;
mod equiv;
mod export;
mod fmt;
mod leaks;
mod lsp;
mod repl;
mod report;
mod steps;
