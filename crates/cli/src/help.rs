//! The first page of `sealc --help`, which lists the commands by job.

use std::fmt::Write;

use clap::Command;
use clap::builder::StyledStr;

/// Each job, with the names of its commands.
const JOBS: [(&str, &[&str]); 6] = [
    ("Check and run a program", &["check", "eval", "derive", "test"]),
    ("Convert it", &["convert", "export", "certify"]),
    ("Find a leak, and mend it", &["leaks", "equiv", "infer", "repair"]),
    ("Work on a calculus", &["passes", "rules", "laws"]),
    ("Edit", &["fmt", "repl", "lsp"]),
    ("Get help", &["explain", "completions", "help"]),
];

/// The column in which the description of each command starts, less the margins.
const NAME_WIDTH: usize = "completions".len();

/// Returns `sealc` with its commands listed under the headings of [`JOBS`]. clap itself has only
/// one heading for all commands, so each job is laid out as if it were a program of its own.
pub(super) fn grouped(sealc: Command) -> Command {
    let mut listing = StyledStr::new();
    for (job, names) in JOBS {
        let entry = |&name: &&str| {
            let about = match sealc.find_subcommand(name) {
                _ if name == "help" => "Print this page, or the help of one command".into(),
                command => command?.get_about()?.clone(),
            };
            Some(Command::new(format!("{name:NAME_WIDTH$}")).about(about))
        };
        let mut group = Command::new(job)
            .subcommands(names.iter().filter_map(entry))
            .subcommand_help_heading(job)
            .disable_help_subcommand(true)
            .disable_help_flag(true)
            .max_term_width(100)
            .help_template("{all-args}");
        _ = writeln!(listing, "{}", group.render_help().ansi());
    }
    let template = "{about}\n\n{usage-heading} {usage}\n\n";
    let heading = *sealc.get_styles().get_header();
    let flags = format!("{heading}Flags of every command:{heading:#}\n{{options}}");
    sealc.help_template(format!("{template}{}{flags}{{after-help}}", listing.ansi()))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_is_listed_once() {
        let mut sealc = crate::Arguments::command();
        sealc.build();
        let mut all = Vec::from_iter(sealc.get_subcommands().map(Command::get_name));
        let mut listed = JOBS.map(|(_, names)| names).concat();
        all.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, all);
    }
}
