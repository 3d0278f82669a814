//! Parses the text of a calculus file into its [syntax tree](crate::ast).
//!
//! A file declares the notation that its own patterns are written in, so parsing has three steps:
//! split the file into declarations, collect its forms, and then parse each declaration.

mod cursor;
mod declarations;
mod forms;
mod levels;
pub(crate) mod lexer;
mod outline;
mod premises;
mod shapes;
mod terms;
#[cfg(test)]
mod tests;
mod types;
pub(crate) mod vocabulary;

use cursor::name_of;
pub(crate) use cursor::{Help, Parser, error, suggest};
pub(crate) use lexer::{Kind, tokens};
pub use outline::{Outline, outline};
pub(crate) use shapes::stem;
pub(crate) use vocabulary::{pieces, sketch};

use crate::Result;
use crate::ast::File;

/// The keywords of the declarations that may occur only once in a file.
const SETTINGS: &[&str] =
    &["format", "title", "about", "prefix", "extends", "observer", "judgement", "claim"];

/// Parses the calculus file `text`. `parent` is the parsed file of the calculus that it extends.
pub fn parse(text: &'static str, parent: Option<&File>) -> Result<File> {
    let tokens = outline::all_tokens(text)?;
    let (name, lines) = outline::split(&tokens)?;
    let mut settings = vec!["calculus"];
    for line in &lines {
        let word = line[0].text;
        if settings.contains(&word) {
            return Err(error(line[0].span, format!("this is the second `{word}` line"))
                .help("a file has at most one"));
        }
        declarations::example(&Parser::new(line, &[]))?;
        settings.extend(SETTINGS.iter().find(|&&setting| setting == word));
    }
    let forms = forms::collect(&lines, parent.map_or(&[], |parent| &parent.forms))?;
    let declarations = lines.iter().map(|line| {
        let mut parser = Parser::new(line, &forms);
        parser.declaration(text).map(|declaration| parser.spanned_from(line[0].span, declaration))
    });
    let declarations = declarations.collect::<Result<_>>()?;
    Ok(File { name: name_of(name), forms, declarations })
}
