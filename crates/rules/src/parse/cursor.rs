//! The parser's cursor over tokens, and helpers for its error messages.

use sealc_ir::{Code, Diagnostic, Span};

use super::lexer::{Kind, Token};
use crate::Result;
use crate::ast::{DeclaredForm, Name, Spanned};

/// The greatest depth of a pattern. The limit lets code that walks a pattern recurse safely.
const MAX_NESTING: usize = 64;

/// Creates an error in a calculus file, at `span`.
pub(crate) fn error(span: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(Code::Syntax, message).with_label(span, ""))
}

/// Adds advice to an error.
pub(crate) trait Help {
    /// Sets the help text to `advice`, unless the error already has one. An earlier help text comes
    /// from nearer to the error, and so is more specific.
    fn help(self, advice: impl Into<String>) -> Self;
}

impl Help for Box<Diagnostic> {
    fn help(mut self, advice: impl Into<String>) -> Self {
        self.help.get_or_insert_with(|| advice.into());
        self
    }
}

impl<T> Help for Result<T> {
    fn help(self, advice: impl Into<String>) -> Self {
        self.map_err(|error| error.help(advice))
    }
}

/// Adds "did you mean …?" to `error` if `written` looks like a misspelling of one of `words`.
pub(crate) fn suggest<'w>(
    error: Box<Diagnostic>,
    written: &str,
    words: impl IntoIterator<Item = &'w str>,
) -> Box<Diagnostic> {
    let (folded, allowed) = (written.to_lowercase(), written.chars().count() / 3);
    let similar = words.into_iter().filter(|word| word.len().abs_diff(written.len()) <= 3);
    let measured = similar.map(|word| (strsim::osa_distance(&folded, &word.to_lowercase()), word));
    match measured.min() {
        Some((distance, word)) if distance <= allowed && word != written => {
            error.help(format!("did you mean `{word}`?"))
        }
        _ => error,
    }
}

/// A cursor over the tokens of a declaration, or of a part of one.
#[derive(Clone)]
pub(crate) struct Parser<'p, 't> {
    tokens: &'p [Token<'t>],
    /// The span of the last token that was read.
    previous: Span,
    /// The forms that patterns are written in.
    pub forms: &'p [DeclaredForm],
    /// The functions that a term may call, in alphabetical order.
    pub functions: &'p [&'t str],
    /// The forms that the type arguments of `functions` are written in.
    pub argument_forms: &'p [DeclaredForm],
    /// The number of ancestors of the node that is being read.
    depth: usize,
    /// The greatest depth that the subtree being read has reached.
    deepest: usize,
}

impl<'p, 't> Parser<'p, 't> {
    /// Creates a parser at the first of `tokens`.
    pub fn new(tokens: &'p [Token<'t>], forms: &'p [DeclaredForm]) -> Self {
        let previous = tokens.first().map_or(Span::default(), |first| first.span);
        let (functions, argument_forms) = (&[][..], forms);
        Parser { tokens, previous, forms, functions, argument_forms, depth: 0, deepest: 0 }
    }

    /// Returns the tokens that have not been read.
    pub fn rest(&self) -> &'p [Token<'t>] {
        self.tokens
    }

    /// Consumes the next `count` tokens, and returns a separate parser for them.
    pub fn take(&mut self, count: usize) -> Self {
        let (taken, rest) = self.tokens.split_at(count);
        let part = Parser { tokens: taken, ..self.clone() };
        (self.tokens, self.previous) = (rest, taken.last().map_or(self.previous, |it| it.span));
        part
    }

    /// Splits the remaining tokens into cases, and returns a parser for each. A case is one line
    /// together with the more deeply indented lines below it.
    pub fn cases(&mut self) -> Result<Vec<Self>> {
        let (column, mut cases) = (self.peek().indentation, Vec::new());
        while let [first, later @ ..] = self.tokens {
            if first.indentation.is_none() {
                return Err(self.unexpected("the end of the line").help("each case starts a line"));
            }
            if first.indentation < column {
                return Err(error(first.span, "this line is indented less than the first case")
                    .help("cases start in one column, and deeper lines continue them"));
            }
            let continues = |it: &&Token| it.indentation.is_none() || it.indentation > column;
            cases.push(self.take(1 + later.iter().take_while(continues).count()));
        }
        Ok(cases)
    }

    /// Looks `distance` tokens past the next token. Beyond the end, the token is a [`Kind::End`].
    pub fn ahead(&self, distance: usize) -> Token<'t> {
        self.tokens.get(distance).copied().unwrap_or_else(|| {
            let span = self.tokens.last().map_or(self.previous, |last| last.span);
            Token { kind: Kind::End, text: "", span, indentation: None }
        })
    }

    pub fn peek(&self) -> Token<'t> {
        self.ahead(0)
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub fn at_end(&self) -> bool {
        self.tokens.is_empty()
    }

    /// Returns whether the next token follows the previous one with no space between.
    pub fn is_adjacent(&self) -> bool {
        !self.at_end() && self.peek().span.start == self.previous.end
    }

    pub fn advance(&mut self) -> Token<'t> {
        let token = self.peek();
        (self.tokens, self.previous) = (self.tokens.get(1..).unwrap_or_default(), token.span);
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.at(text) && self.advance().kind != Kind::End
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        self.one_of(&[(text, ())])
    }

    /// Reads one of the words in `choices`, and returns the value that is paired with it.
    pub fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T> {
        if let Some(&(_, value)) = choices.iter().find(|(word, _)| self.eat(word)) {
            return Ok(value);
        }
        let words = Vec::from_iter(choices.iter().map(|(word, _)| format!("`{word}`")));
        let wanted = match &words[..] {
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            _ => words.concat(),
        };
        Err(suggest(self.unexpected(&wanted), self.peek().text, choices.iter().map(|it| it.0)))
    }

    /// Fails if any token is left. `allowed` lists the words that could have come next, for the
    /// "did you mean" hint.
    pub fn finish(&self, allowed: &[&str]) -> Result<()> {
        if self.at_end() {
            return Ok(());
        }
        Err(suggest(self.unexpected("nothing more"), self.peek().text, allowed.iter().copied()))
    }

    /// Returns the error "expected `wanted`, found …" at the next token.
    pub fn unexpected(&self, wanted: &str) -> Box<Diagnostic> {
        let Token { kind, text, span, .. } = self.peek();
        let message = match kind {
            Kind::End => format!("expected {wanted} after this"),
            Kind::Bar => format!("expected {wanted}, found the bar of a rule"),
            Kind::Quoted => format!("expected {wanted}, found a quoted text"),
            Kind::Invalid if text == "\"" => "this quoted text does not end on its line".to_owned(),
            Kind::Invalid => format!("`{}` has no meaning in a calculus file", text.escape_debug()),
            _ => format!("expected {wanted}, found `{text}`"),
        };
        error(span, message)
    }

    /// Reads a token of the given `kind`. An error says that `wanted` was expected.
    pub fn token(&mut self, kind: Kind, wanted: &str) -> Result<Token<'t>> {
        if self.peek().kind == kind { Ok(self.advance()) } else { Err(self.unexpected(wanted)) }
    }

    /// Gives `node` the span from `start` to the last token that was read.
    pub fn spanned_from<T>(&self, start: Span, node: T) -> Spanned<T> {
        Spanned { node, span: start.to(self.previous) }
    }

    /// Reads one or more items, separated by commas.
    pub fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads a list such as `[a, b]`. The list is empty if the next token is not `[`.
    pub fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if !self.eat("[") {
            return Ok(Vec::new());
        }
        let items = self.separated(item)?;
        self.expect("]").map(|()| items)
    }

    /// Returns whether the next token is a `[` that does not start a form such as `[t]_l`.
    pub fn at_plain_brackets(&self) -> bool {
        let mut open = 0;
        let mut closes = |token: &&Token| {
            open += i32::from(token.text == "[") - i32::from(matches!(token.text, "]" | "]_"));
            open == 0
        };
        self.at("[") && self.tokens.iter().find(&mut closes).is_none_or(|it| it.text == "]")
    }

    /// Returns whether the next tokens start a substitution, `[x :=`.
    pub fn at_substitution(&self) -> bool {
        self.at("[") && self.ahead(2).text == ":="
    }

    /// Runs `read` one level deeper in the pattern, or fails if that exceeds the nesting limit.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        self.deepen()?;
        self.depth += 1;
        let part = read(self);
        (self.depth, self.deepest) = (self.depth - 1, self.deepest.max(outer));
        part
    }

    /// Accounts for a new node above the subtree just read, as when `f` becomes `f a`. Fails if
    /// that exceeds the nesting limit.
    pub fn deepen(&mut self) -> Result<()> {
        self.deepest += 1;
        if self.deepest > MAX_NESTING {
            let message = format!("this pattern is nested more than {MAX_NESTING} deep");
            return Err(error(self.peek().span, message)
                .help("each operator of a chain and each argument counts as one level"));
        }
        Ok(())
    }
}

impl Parser<'_, 'static> {
    /// Reads a name. An error says that `wanted` was expected.
    pub fn name(&mut self, wanted: &str) -> Result<Name> {
        self.token(Kind::Name, wanted).map(name_of)
    }

    /// Reads a string in double quotes, and returns it without them.
    pub fn quoted(&mut self) -> Result<Name> {
        let Token { text, span, .. } = self.token(Kind::Quoted, "a text in double quotes")?;
        if text.chars().any(char::is_control) {
            return Err(error(span, "this quoted text holds a control character"));
        }
        Ok(Name { node: &text[1..text.len() - 1], span })
    }
}

pub(crate) fn name_of(token: Token<'static>) -> Name {
    Name { node: token.text, span: token.span }
}
