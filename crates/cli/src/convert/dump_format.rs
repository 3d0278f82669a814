//! `--dump-format`: the formats that a stage can be dumped in.

use sealc_dump::Dump;
use sealc_grammar::Spelling;
use sealc_ir::Dialect;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// A program that sealc reads back
    #[default]
    Text,
    /// Each node with its id, type and source position
    Arena,
    /// The types, variables and terms as versioned JSON
    Json,
    /// A graph for Graphviz
    Dot,
}

impl Format {
    pub fn render(self, dump: &Dump<'_>, spelling: Spelling) -> String {
        match self {
            Format::Text => sealc_print::print(dump.module, spelling),
            Format::Arena => sealc_dump::arena(dump),
            Format::Json => sealc_dump::json(dump),
            Format::Dot => sealc_dump::dot(dump),
        }
    }

    /// Returns the file extension for a dump of a program of `dialect`.
    pub fn extension(self, dialect: &Dialect) -> &'static str {
        match self {
            Format::Text => dialect.name,
            Format::Arena => "arena",
            Format::Json => "json",
            Format::Dot => "dot",
        }
    }

    /// Returns the text that every dump of a program of `dialect` at `stage` starts with.
    pub fn opening(self, dialect: &Dialect, stage: &str) -> String {
        match self {
            Format::Text | Format::Arena => format!("calculus {}\n", dialect.name),
            Format::Json => "{\"version\":".to_owned(),
            Format::Dot => format!("digraph \"{stage}\""),
        }
    }

    /// Returns `title` as a comment line. JSON has no comments, and names its stage in a field.
    pub fn banner(self, title: &str) -> String {
        match self {
            Format::Text | Format::Arena => format!("-- *** {title} ***\n"),
            Format::Dot => format!("// *** {title} ***\n"),
            Format::Json => String::new(),
        }
    }
}
