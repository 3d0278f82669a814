//! From the text of a calculus file to a calculus.

use sealc_ir::{Description, Dialect, Rules, Written};

use crate::ast::File;
use crate::{Result, lower, parse};

/// The calculus that `text` describes. If it has an `extends` line, `parent` is the calculus named there.
///
/// The text and the rules are kept for as long as the process runs, since programs refer to them.
pub fn calculus(text: &str, parent: Option<&'static Dialect>) -> Result<&'static Dialect> {
    Ok(describe(text.to_owned().leak(), parent)?.into_dialect())
}

/// The description that [`calculus`] makes a calculus of.
pub fn describe(text: &'static str, parent: Option<&'static Dialect>) -> Result<Description> {
    let mut files = parent.map(syntax_of).unwrap_or_default();
    files.push(parse(text, files.last())?);
    if let (Some(parent), [only]) = (parent, &files[..]) {
        let message = format!("`{}` is written in Rust, so it has no rules to extend", parent.name);
        return Err(parse::error(only.name.span, message));
    }
    let mut description = lower::describe(&files)?;
    description.written = Some(Written { text, parent });
    Ok(description)
}

/// The file of `dialect`, after those of the calculi that it extends. A calculus that is written in
/// Rust has none.
pub fn syntax_of(dialect: &'static Dialect) -> Vec<File> {
    let parent = |written: &Written| Rules(written.parent?).written();
    let texts = Vec::from_iter(std::iter::successors(Rules(dialect).written(), parent));
    let mut files = Vec::new();
    for Written { text, .. } in texts.into_iter().rev() {
        files.push(
            parse(text, files.last()).expect("the file was parsed when its calculus was made"),
        );
    }
    files
}
