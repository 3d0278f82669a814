//! Loads a calculus from the text of its file.

use sealc_ir::{CalculusSource, Description, Dialect, Rules};

use crate::ast::File;
use crate::{Result, lower, parse};

/// Loads the calculus that `text` describes. `parent` is the calculus in its `extends` line, if
/// any.
///
/// The text and the rules are never freed, since programs hold `&'static` references to them.
pub fn calculus(text: &str, parent: Option<&'static Dialect>) -> Result<&'static Dialect> {
    Ok(describe(text.to_owned().leak(), parent)?.into_dialect())
}

/// Parses and lowers `text` as [`calculus`] does, but returns the [`Description`], which the caller
/// can adjust before turning it into a [`Dialect`].
pub fn describe(text: &'static str, parent: Option<&'static Dialect>) -> Result<Description> {
    let mut files = parent.map(syntax_of).unwrap_or_default();
    files.push(parse(text, files.last())?);
    if let (Some(parent), [only]) = (parent, &files[..]) {
        let message = format!("`{}` is written in Rust, so it has no rules to extend", parent.name);
        return Err(parse::error(only.name.span, message));
    }
    let mut description = lower::describe(&files)?;
    description.written = Some(CalculusSource { text, parent });
    Ok(description)
}

/// Returns the parsed files of `dialect` and of the calculi that it extends, ancestors first. A
/// calculus that is written in Rust has no file.
pub fn syntax_of(dialect: &'static Dialect) -> Vec<File> {
    let parent = |written: &CalculusSource| Rules(written.parent?).written();
    let texts = Vec::from_iter(std::iter::successors(Rules(dialect).written(), parent));
    let mut files = Vec::new();
    for CalculusSource { text, .. } in texts.into_iter().rev() {
        files.push(
            parse(text, files.last()).expect("the file was parsed when its calculus was made"),
        );
    }
    files
}
