//! What can be read of a file before the calculi that it names are known.

use sealc_ir::Span;

use super::cursor::{Help, Parser, error};
use super::lexer::{Kind, Token, tokens};
use crate::Result;

/// The newest format that this release reads.
const FORMAT: u32 = 1;

/// A calculus file has at most this many bytes.
const MOST_BYTES: usize = 1 << 20;

/// The name of a calculus, and those of the calculi that its file needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline {
    /// The name in the `calculus` line.
    pub name: (String, Span),
    /// The calculus that it extends.
    pub extends: Option<(String, Span)>,
    /// The other calculi that its passes name, each at its first mention.
    pub ends: Vec<(String, Span)>,
}

/// Reads which calculus `text` defines, and which others it names.
pub fn outline(text: &str) -> Result<Outline> {
    let tokens = all_tokens(text)?;
    let (name, declarations) = split(&tokens)?;
    let owned = |token: Token| (token.text.to_owned(), token.span);
    let mut outline = Outline { name: owned(name), extends: None, ends: Vec::new() };
    let mut named = rustc_hash::FxHashSet::from_iter([name.text]);
    for tokens in declarations {
        let mut parser = Parser::new(tokens, &[]);
        if parser.eat("extends") {
            outline.extends.get_or_insert(owned(parser.calculus_name()?));
        } else if parser.eat("pass") {
            let ends = parser.ends()?.into_iter().flatten();
            outline.ends.extend(ends.filter(|end| named.insert(end.text)).map(owned));
        }
    }
    Ok(outline)
}

pub(super) fn all_tokens(text: &str) -> Result<Vec<Token<'_>>> {
    if text.len() > MOST_BYTES {
        return Err(error(Span::default(), "a calculus file may not be larger than 1 MiB"));
    }
    Ok(tokens(text, Span::from(0..text.len())))
}

/// The name in the `calculus` line, and the tokens of each declaration after it.
pub(super) fn split<'p, 't>(tokens: &'p [Token<'t>]) -> Result<(Token<'t>, Vec<&'p [Token<'t>]>)> {
    let mut declarations = tokens.chunk_by(|_, next| next.indentation != Some(0));
    let mut first = Parser::new(declarations.next().unwrap_or_default(), &[]);
    let declarations = Vec::from_iter(declarations);
    // A newer format may differ in any other line, so its number is read before them.
    for tokens in &declarations {
        let mut parser = Parser::new(tokens, &[]);
        if parser.eat("format") {
            parser.format()?;
        }
    }
    let start = "a calculus file starts with a line such as `calculus dcc`";
    if first.at_end() {
        return Err(error(Span::default(), "this file declares no calculus").help(start));
    }
    let name = first.expect("calculus").and_then(|()| first.calculus_name()).help(start)?;
    first.finish(&[]).help("a declaration starts in the first column")?;
    Ok((name, declarations))
}

impl<'t> Parser<'_, 't> {
    pub(super) fn calculus_name(&mut self) -> Result<Token<'t>> {
        let name = self.token(Kind::Name, "the name of a calculus")?;
        if self.is_adjacent() && self.at("-") {
            return Err(error(self.peek().span, "the name of a calculus has no hyphen")
                .help("use letters, digits and `_`"));
        }
        Ok(name)
    }

    /// The number that follows `format`.
    pub(super) fn format(&mut self) -> Result<u32> {
        let number = self.token(Kind::Number, "the number of a format")?;
        if number.text.parse() == Ok(FORMAT) {
            return Ok(FORMAT);
        }
        let message =
            format!("this file is in format {}, and this sealc reads format {FORMAT}", number.text);
        Err(error(number.span, message).help("a later format needs a later release of sealc"))
    }

    /// The source and the target that follow `pass`, where they are written.
    pub(super) fn ends(&mut self) -> Result<[Option<Token<'t>>; 2]> {
        let mut ends = || {
            if self.ahead(1).text != "->" {
                let is_target = self.one_of(&[("to", true), ("from", false)])?;
                let end = Some(self.calculus_name()?);
                return Ok(if is_target { [None, end] } else { [end, None] });
            }
            let source = self.calculus_name()?;
            self.advance();
            Ok([Some(source), Some(self.calculus_name()?)])
        };
        ends().help("a pass starts with `pass to B`, `pass from A` or `pass A -> B`")
    }
}
