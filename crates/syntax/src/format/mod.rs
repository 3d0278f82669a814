//! The formatter, which changes white space and nothing else.
//!
//! It walks the syntax tree only to learn where lines may break. What it writes are the source's
//! own tokens and comments, in order, so every spelling stays as it was.

mod declarations;
mod terms;
mod types;
mod unicode;
mod writer;

use sealc_ir::{Code, Diagnostic, Dialect, Limit, Names};

use crate::ast::Ast;
use crate::parse::Parser;
use crate::{Reader, highlight};
pub use unicode::to_unicode;
use writer::Writer;

/// `text` laid out as the printer would, or its syntax errors. It need not be well typed.
///
/// Lines end in `\n`, in `text` as in the result.
pub fn format(text: &str, reader: Reader<'_>) -> Result<String, Vec<Diagnostic>> {
    if u32::try_from(text.len()).is_err() {
        return Err(vec![Limit::FileSize(u32::MAX.into()).into()]);
    }
    let Reader { dialect, others, .. } = reader;
    let pieces = highlight(text, dialect);
    let mut parser = Parser::new(text, Names::default(), dialect, others);
    let (mut out, mut errors) = (Writer::new(text, &pieces), Vec::new());
    while let Some(parsed) = parser.next_item() {
        match parsed.item {
            Ok(item) if errors.is_empty() => {
                out.start_declaration();
                Formatter { dialect, ast: &parser.ast, out: &mut out }.declaration(&item);
                out.end_declaration();
            }
            Ok(_) => {}
            Err(broken) => errors.push(*broken.error),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let formatted = out.finish();
    let before = pieces.iter().map(|(span, _)| &text[span.range()]);
    let after = highlight(&formatted, dialect);
    if !before.eq(after.iter().map(|(span, _)| &formatted[span.range()])) {
        let fault = "sealc has a fault: formatting would change a token or a comment";
        return Err(vec![Diagnostic::error(Code::Internal, fault)]);
    }
    Ok(formatted)
}

/// Lays out one declaration. The comments in its methods show the tokens that they copy.
struct Formatter<'a, 't> {
    dialect: &'a Dialect,
    ast: &'a Ast,
    out: &'a mut Writer<'t>,
}
