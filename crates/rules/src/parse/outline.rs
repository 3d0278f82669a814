//! Reads a file's name and dependencies, which needs no other calculus to be loaded first.

use sealc_ir::Span;

use super::cursor::{Help, Parser, error};
use super::lexer::{Kind, Token, tokens};
use crate::Result;

/// The newest format that this release reads.
const FORMAT: u32 = 1;

/// A calculus file has at most this many bytes.
const MAX_BYTES: usize = 1 << 20;

/// The name of a calculus, and the names of the calculi that its file depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline {
    /// The name in the `calculus` line.
    pub name: (String, Span),
    /// The name in the `extends` line.
    pub extends: Option<(String, Span)>,
    /// The other calculi that are the source or target of a pass, each at its first mention.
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
    if text.len() > MAX_BYTES {
        return Err(error(Span::default(), "a calculus file may not be larger than 1 MiB"));
    }
    Ok(tokens(text, Span::from(0..text.len())))
}

/// Returns the name in the `calculus` line, and the tokens of each later declaration.
pub(super) fn split<'p, 't>(tokens: &'p [Token<'t>]) -> Result<(Token<'t>, Vec<&'p [Token<'t>]>)> {
    let mut declarations = tokens.chunk_by(|_, next| next.indentation != Some(0));
    let mut first = Parser::new(declarations.next().unwrap_or_default(), &[]);
    let declarations = Vec::from_iter(declarations);
    // A newer format may change any other line, so the `format` line is checked first.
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

    /// Parses the number that follows `format`, and checks that this release reads that format.
    pub(super) fn format(&mut self) -> Result<u32> {
        let number = self.token(Kind::Number, "the number of a format")?;
        if number.text.parse() == Ok(FORMAT) {
            return Ok(FORMAT);
        }
        let message =
            format!("this file is in format {}, and this sealc reads format {FORMAT}", number.text);
        Err(error(number.span, message).help("a later format needs a later release of sealc"))
    }

    /// Parses the source and the target that follow `pass`. One that is left implicit is `None`.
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
