//! The command, run as its users run it.

mod abbreviations;
mod across;
mod check;
mod convert;
mod derive;
mod equiv;
mod export;
mod faults;
mod figures;
mod files;
mod fmt;
mod hints;
mod imports;
mod leaks;
mod lookalikes;
mod lsp;
mod meanings;
mod outputs;
mod outsiders;
mod registration;
mod repl;
mod report;
mod resources;
mod shapes;
mod steps;
