//! The syntax of an expectation, `--> COMMAND ARGS => RESULT`.

use std::path::Path;

use sealc_grammar::is_in_word;
use sealc_ir::Code;

use crate::Exit;
use crate::options::observer_levels;

/// The reason why an expectation cannot be run.
pub(super) struct Malformed(pub String);

/// An expectation, split at its `=>`.
pub(super) struct Line<'t> {
    /// The name of the command, and then its arguments.
    pub words: Vec<String>,
    /// The result, as it is written.
    pub result: &'t str,
}

impl<'t> Line<'t> {
    /// Parses the `text` after a `-->`.
    ///
    /// Single or double quotes group words, and nothing else is special. A prime that ends a name,
    /// as in `f'`, opens no quotation.
    pub fn parse(text: &'t str) -> Result<Line<'t>, Malformed> {
        let (mut words, mut word, mut rest) = (Vec::new(), None::<String>, text);
        while !rest.starts_with("=>") {
            let mut chars = rest.chars();
            let next = chars.next();
            rest = chars.as_str();
            match next {
                None => return Err(Malformed("expected `=>` and a result".to_owned())),
                Some(quote @ ('\'' | '"'))
                    if !word.as_ref().is_some_and(|it| it.ends_with(is_in_word)) =>
                {
                    let unclosed = || Malformed(format!("the quote {quote} is never closed"));
                    let (quoted, after) = rest.split_once(quote).ok_or_else(unclosed)?;
                    word.get_or_insert_default().push_str(quoted);
                    rest = after;
                }
                Some(c) if c.is_whitespace() => words.extend(word.take()),
                Some(c) => word.get_or_insert_default().push(c),
            }
        }
        words.extend(word);
        Ok(Line { words, result: rest["=>".len()..].trim() })
    }
}

/// What the command of an expectation must give.
pub(super) enum Expected<'t> {
    /// The command exits with this code, where `None` is success.
    Exit(Option<Exit>),
    /// The command exits with 1, and its first error has this code.
    Rejected(Code),
    /// The command gives this verdict, with this exit code.
    Verdict(&'t str, Option<Exit>),
    /// The least observer has these levels.
    Least(Vec<String>),
    /// The observer can tell exactly this many results apart. The number is in decimal, since it may
    /// be of any size.
    Results(&'t str),
    /// The command prints a program that ends like the one in this file.
    SameAs(&'t Path),
    /// The command prints this term, up to bound names.
    Term(&'t str),
    /// The command prints this text, up to white space.
    Prints(&'t str),
}

const RESULTS: &str = "`accepted`, `rejected`, `rejected CODE`, `equivalent`, `different`, \
    `no-leak`, `leak`, `unknown`, `results N`, `least {A, B}`, `same as FILE`, `term E`, \
    `prints TEXT` and `exit N`";

/// Splits `text` into its first word and the rest.
fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

impl<'t> Expected<'t> {
    /// Parses the `text` after a `=>`.
    pub fn parse(text: &'t str) -> Result<Expected<'t>, Malformed> {
        Ok(match first_word(text) {
            ("accepted", "") | ("exit", "0") => Expected::Exit(None),
            ("rejected", "") => Expected::Exit(Some(Exit::Rejected)),
            ("unknown", "") => Expected::Exit(Some(Exit::Unknown)),
            ("exit", code) => {
                let failures = [Exit::Rejected, Exit::WrongCall, Exit::Unknown, Exit::Fault];
                let exit = failures.into_iter().find(|&exit| code.parse() == Ok(exit as u8));
                let unknown = || Malformed("`exit` takes 0, 1, 2, 3 or 70".to_owned());
                Expected::Exit(Some(exit.ok_or_else(unknown)?))
            }
            ("rejected", name) => {
                let code = Code::ALL.iter().find(|code| code.name() == name);
                let unknown = || Malformed(format!("no diagnostic has the code `{name}`"));
                Expected::Rejected(*code.ok_or_else(unknown)?)
            }
            (word @ ("equivalent" | "no-leak"), "") => Expected::Verdict(word, None),
            (word @ ("different" | "leak"), "") => Expected::Verdict(word, Some(Exit::Rejected)),
            ("least", set) if set.starts_with('{') && set.ends_with('}') => {
                Expected::Least(observer_levels(set))
            }
            ("results", count)
                if !count.is_empty() && count.bytes().all(|it| it.is_ascii_digit()) =>
            {
                Expected::Results(count)
            }
            ("same", rest)
                if let ("as", file) = first_word(rest)
                    && !file.is_empty() =>
            {
                Expected::SameAs(file.as_ref())
            }
            ("term", term) if !term.is_empty() => Expected::Term(term),
            ("prints", text) => Expected::Prints(text),
            _ => {
                return Err(Malformed(format!("`{text}` is no result; the results are {RESULTS}")));
            }
        })
    }
}
