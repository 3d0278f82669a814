//! Splits piped or pasted lines into entries. An entry is a declaration, a term or a command.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use sealc_editor::Entry;
use sealc_ir::{Diagnostic, Dialect, Limit};
use sealc_loader::cannot;
use sealc_syntax::declared_calculus;

use super::commands::{self, Command, Takes};

/// How long a complete entry waits for a line that continues it. The wait must end, since the
/// writer of the pipe may itself be waiting for the answer.
const CONTINUATION_WAIT: Duration = Duration::from_millis(100);
/// The most times that one entry is parsed to see whether it is complete. After that, an unindented
/// line is assumed to continue it, which keeps the time linear.
const MAX_PARSES: usize = 500;

type Line = Result<String, Diagnostic>;

/// The lines that have not been run yet: those in hand, and any that a pipe will bring.
pub(super) struct Lines {
    ahead: VecDeque<Line>,
    pipe: Option<Receiver<Line>>,
}

impl Lines {
    pub fn of(text: &str) -> Lines {
        Lines { ahead: text.lines().map(|line| Ok(line.to_owned())).collect(), pipe: None }
    }

    /// Reads the lines of standard input. A line of more than `limit` bytes is an error, and ends
    /// it.
    pub fn piped(limit: u64) -> Lines {
        let (sender, pipe) = mpsc::sync_channel(1024);
        std::thread::spawn(move || {
            while let Some(line) = read_line(limit) {
                let is_last = line.is_err();
                if sender.send(line).is_err() || is_last {
                    return;
                }
            }
        });
        Lines { ahead: VecDeque::new(), pipe: Some(pipe) }
    }

    /// Returns the line that is `index` lines ahead. This blocks for it only if it `is_needed`, and
    /// otherwise gives up after a short wait.
    fn peek(&mut self, index: usize, is_needed: bool) -> Option<&str> {
        if index == self.ahead.len() {
            let pipe = self.pipe.as_ref()?;
            let line = if is_needed {
                pipe.recv().ok()
            } else {
                pipe.recv_timeout(CONTINUATION_WAIT).ok()
            };
            self.ahead.push_back(line?);
        }
        self.ahead[index].as_deref().ok()
    }

    /// Returns the next line that is not blank or a comment, with the number of lines before it.
    fn peek_past_blanks(&mut self) -> Option<(usize, &str)> {
        let mut index = 0;
        while Entry::of(self.peek(index, false)?) == Entry::Blank {
            index += 1;
        }
        Some((index, self.peek(index, false)?))
    }

    /// Moves `count` lines to the end of `text`.
    fn take(&mut self, count: usize, text: &mut String) {
        self.ahead.drain(..count).flatten().for_each(|line| text.extend(["\n", &line]));
    }

    /// Returns the next entry: a line, with the following lines that are indented further or that
    /// are needed to complete it.
    pub fn entry(&mut self, dialect: &'static Dialect) -> Option<Line> {
        self.peek(0, true);
        let mut text = match self.ahead.pop_front()? {
            Ok(line) if Entry::of(&line) != Entry::Blank => line,
            other => return Some(other),
        };
        let (margin, mut parses) = (indentation(&text), 0);
        loop {
            match self.peek_past_blanks() {
                Some((_, line)) if starts_entry(line) => break,
                Some((blanks, line)) if indentation(line) > margin => {
                    self.take(blanks + 1, &mut text);
                    continue;
                }
                _ => parses += 1,
            }
            let is_continued = (parses > MAX_PARSES || is_unfinished(&text, dialect))
                && self.peek(0, true).is_some_and(|it| !it.trim().is_empty() && !starts_entry(it));
            if !is_continued {
                break;
            }
            self.take(1, &mut text);
        }
        Some(Ok(text))
    }

    /// Returns `first` and the declarations that have already arrived after it, so that all of them
    /// can be checked together.
    pub fn with_more_declarations(
        &mut self,
        first: String,
        dialect: &'static Dialect,
    ) -> Vec<String> {
        let mut entries = vec![first];
        // The batch ends at a `calculus` line, since later entries can only be split in that
        // calculus.
        while entries.last().is_some_and(|last| declared_calculus(last).is_none())
            && !self.ahead.is_empty()
            && let Some((blanks, line)) = self.peek_past_blanks()
            && Entry::of(line) == Entry::Declarations
        {
            self.ahead.drain(..blanks);
            entries.extend(self.entry(dialect).into_iter().flatten());
        }
        entries
    }
}

fn read_line(limit: u64) -> Option<Line> {
    let mut bytes = Vec::new();
    match io::stdin().lock().take(limit.saturating_add(1)).read_until(b'\n', &mut bytes) {
        Ok(0) => None,
        Ok(length) if length as u64 > limit => Some(Err(Limit::FileSize(limit).into())),
        Ok(_) => Some(Ok(String::from_utf8_lossy(&bytes)
            .trim_start_matches('\u{FEFF}')
            .trim_end()
            .to_owned())),
        Err(error) => Some(Err(cannot("read", "standard input", &error))),
    }
}

fn indentation(line: &str) -> usize {
    line.chars().take_while(|c| c.is_whitespace()).count()
}

fn starts_entry(line: &str) -> bool {
    Entry::of(line) == Entry::Declarations || commands::split(line).is_some()
}

/// Whether `text` is an incomplete declaration, term, or command that takes a term.
pub(super) fn is_unfinished(text: &str, dialect: &'static Dialect) -> bool {
    match commands::split(text) {
        Some((name, argument)) => {
            Command::find(name)
                .is_ok_and(|command| matches!(command.takes, Takes::Term | Takes::Terms))
                && Entry::is_unfinished(argument, dialect)
        }
        None => Entry::is_unfinished(text, dialect),
    }
}
