//! The commands that start with a colon.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use sealc_driver::usage;
use sealc_grammar::looks_like_line_break;
use sealc_ir::Diagnostic;

use super::session::Session;
use crate::Run;

/// What follows the name of a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    Nothing,
    Term,
    Terms,
    Calculus,
    Levels,
    File,
}

impl Takes {
    fn placeholder(self) -> &'static str {
        match self {
            Takes::Nothing => "",
            Takes::Term => " TERM",
            Takes::Terms => " A B",
            Takes::Calculus => " CALCULUS",
            Takes::Levels => " [A,B]",
            Takes::File => " FILE",
        }
    }
}

pub(super) struct Command {
    pub name: &'static str,
    pub takes: Takes,
    about: &'static str,
    action: fn(&mut Session<'_>, &str) -> Run,
}

/// Every command. An ambiguous abbreviation means the earlier one, so `:l` is `:load`.
pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "type",
        takes: Takes::Term,
        about: "print the type of a term",
        action: |session, term| session.show_type(term),
    },
    Command {
        name: "steps",
        takes: Takes::Term,
        about: "print each reduction with its rule",
        action: |session, term| session.steps(term),
    },
    Command {
        name: "derive",
        takes: Takes::Term,
        about: "print the typing derivation",
        action: |session, term| session.derive(term),
    },
    Command {
        name: "equiv",
        takes: Takes::Terms,
        about: "compare two names, or terms in parentheses, at the observer",
        action: |session, terms| session.compare(terms),
    },
    Command {
        name: "to",
        takes: Takes::Calculus,
        about: "print all that is declared, converted to another calculus",
        action: |session, calculus| session.convert(calculus),
    },
    Command {
        name: "observer",
        takes: Takes::Levels,
        about: "print the observer, or replace it; {} is the empty one",
        action: |session, levels| session.observe(levels),
    },
    Command {
        name: "load",
        takes: Takes::File,
        about: "read a program, in place of the last one loaded",
        action: |session, file| session.load(&file_named(file)),
    },
    Command {
        name: "reload",
        takes: Takes::Nothing,
        about: "read the same file again",
        action: |session, _| session.reload(),
    },
    Command {
        name: "leaks",
        takes: Takes::Term,
        about: "say whether a term leaks; it need only be simply typed",
        action: |session, term| session.leaks(term),
    },
    Command {
        name: "browse",
        takes: Takes::Nothing,
        about: "list all that is declared, with its type",
        action: |session, _| session.browse(),
    },
    Command {
        name: "help",
        takes: Takes::Nothing,
        about: "print this list",
        action: |session, _| session.console.print(&help()),
    },
    Command {
        name: "quit",
        takes: Takes::Nothing,
        about: "leave",
        action: |session, _| {
            session.is_over = true;
            Ok(())
        },
    },
];

/// Splits a command into its name and its argument. A line such as `: t`, with a space after the
/// colon, is not a command, since it may continue a declaration.
pub(super) fn split(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim().strip_prefix(':')?;
    let ends = [rest.find(char::is_whitespace), rest.find("--")];
    let (name, argument) = rest.split_at(ends.into_iter().flatten().min().unwrap_or(rest.len()));
    (!name.is_empty()).then_some((name, argument.trim_start()))
}

/// Removes the comments from `text`. A comment that holds a character which looks like a line break
/// may hide code, so it stays for the front end to report.
fn without_comments(text: &str) -> String {
    let strip = |line| match str::split_once(line, "--") {
        Some((code, comment)) if !comment.trim_end().contains(looks_like_line_break) => code,
        _ => line,
    };
    Vec::from_iter(text.split(['\n', '\r']).map(strip).map(str::trim_end))
        .join("\n")
        .trim()
        .to_owned()
}

/// Returns the path that `argument` names.
///
/// If a file has exactly that name, it is meant. Otherwise quotes and backslashes are read as in a
/// shell, since Tab completes names in that way, and a trailing comment is dropped.
fn file_named(argument: &str) -> PathBuf {
    if Path::new(argument).exists() {
        return argument.into();
    }
    let (mut name, mut rest) = (String::new(), argument.chars());
    let quote = argument.chars().next().filter(|c| "\"'".contains(*c)).and_then(|_| rest.next());
    while let Some(c) = rest.next().filter(|&c| Some(c) != quote) {
        match c {
            '\\' if quote != Some('\'') && cfg!(unix) => name.extend(rest.next()),
            _ if quote.is_none()
                && c.is_whitespace()
                && rest.as_str().trim_start().starts_with("--") =>
            {
                break;
            }
            _ => name.push(c),
        }
    }
    name.into()
}

impl Command {
    /// Returns the first command whose name starts with `name`.
    pub fn find(name: &str) -> Result<&'static Command, Diagnostic> {
        COMMANDS.iter().find(|command| command.name.starts_with(name)).ok_or_else(|| {
            usage(format!("unknown command `:{name}`")).with_help("`:help` lists the commands")
        })
    }

    pub fn run(&self, session: &mut Session<'_>, argument: &str) -> Run {
        // A file's name may hold `--`, which must not be taken for a comment.
        let is_file = self.takes == Takes::File && !argument.starts_with("-- ");
        let argument = if is_file { argument } else { &without_comments(argument) };
        let problem = match (self.takes, argument) {
            (Takes::Nothing, "") | (Takes::Levels, _) => return (self.action)(session, argument),
            (Takes::Nothing, _) => "takes no argument",
            (_, "") => "needs an argument",
            _ => return (self.action)(session, argument),
        };
        let error = usage(format!("`:{}` {problem}", self.name));
        Err(session.console.fail(error.with_help(format!("write `{}`", self.synopsis()))))
    }

    fn synopsis(&self) -> String {
        format!(":{}{}", self.name, self.takes.placeholder())
    }
}

fn help() -> String {
    let mut text =
        "Enter a declaration to add it, or a term to print its normal form.\n".to_owned();
    for command in COMMANDS {
        _ = writeln!(text, "  {:<16} {}", command.synopsis(), command.about);
    }
    text + "An unfinished entry goes on in the next line, until an empty one.\n\
            Tab completes, and Ctrl-C stops a line or an evaluation.\n"
}
