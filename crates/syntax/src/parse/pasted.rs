//! Errors whose cause is that the text was pasted from a PDF, a web page or a word processor.

use sealc_grammar::{
    Lexer, Lookalike, Token, is_in_word, is_invisible, is_name, is_spelled, plain_text, reserves,
};
use sealc_ir::{Advice, Diagnostic, Dialect, Edit, Span, advised, suggestions};

/// The cause of an error is looked for in this many bytes after it.
const LOOK_AHEAD: usize = 200;

/// A word or symbol that holds a character which only looks like what was meant.
pub struct Pasted {
    span: Span,
    /// The first such character.
    character: char,
    kind: &'static str,
    /// What is written in place of the whole word or symbol.
    pub plain: String,
}

impl Pasted {
    /// The token at `span`, if it has such a character. One that takes no room joins the token to
    /// any word that it touches, since they show as one word.
    pub fn at(text: &str, span: Span) -> Option<Pasted> {
        let is_joined = |c| is_in_word(c) || is_invisible(c);
        let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
        let (mut start, mut end) = (before.len(), text.len() - after.len());
        let token = &text[span.range()];
        if token.contains(is_joined) {
            if before.ends_with(is_invisible) || token.starts_with(is_invisible) {
                start = before.trim_end_matches(is_joined).len();
            }
            if after.starts_with(is_invisible) || token.ends_with(is_invisible) {
                end = text.len() - after.trim_start_matches(is_joined).len();
            }
        }
        let written = &text[start..end];
        let (character, Lookalike { kind, .. }) =
            written.chars().find_map(|c| Some((c, Lookalike::of(c)?)))?;
        Some(Pasted { span: (start..end).into(), character, kind, plain: plain_text(written) })
    }

    /// The sentence that names the character.
    pub fn cause(&self) -> String {
        let (character, code) = (self.character, u32::from(self.character));
        match is_invisible(character) {
            true => format!("U+{code:04X} is {}", self.kind),
            false => format!("`{character}` (U+{code:04X}) is {}", self.kind),
        }
    }

    /// The words that name the character, and say what to write.
    fn words(&self) -> Advice {
        Advice::new(match self.plain.trim() {
            "" => format!("{}: remove it", self.cause()),
            plain => format!("{}: write `{plain}` in plain characters", self.cause()),
        })
    }

    fn edit(&self) -> Edit {
        Edit::new(self.span, &self.plain)
    }

    /// The advice to write the plain text.
    pub fn advice(&self) -> Advice {
        self.words().respelling([self.edit()])
    }

    /// Whether the plain text is more than a name. A name may hold any letters, so one that would
    /// only become another name causes no syntax error.
    fn is_syntax(&self, dialect: &Dialect) -> bool {
        !is_name(&self.plain)
            || reserves(dialect, &self.plain)
            || matches!(&*self.plain, "import" | "powerset")
            || dialect.forms().any(|(_, form)| is_spelled(&form, &self.plain))
    }
}

/// The syntax `error` at the end of `read` with its cause, if that is a pasted character.
pub(super) fn explain(
    text: &str,
    read: Span,
    error: &Diagnostic,
    dialect: &Dialect,
) -> Option<Diagnostic> {
    let rest = &text[read.end as usize..text.floor_char_boundary(read.end as usize + LOOK_AHEAD)];
    let end = read.end as usize + rest.find('\n').unwrap_or(rest.len());
    let (mut lexer, mut found) = (Lexer::new(text), Vec::<Pasted>::new());
    lexer.bump(read.start as usize);
    // One pasted word may hold several tokens, and is looked at once.
    let mut examined = read.start;
    while let Some(token) = lexer.next().filter(|_| lexer.span().start < end) {
        let span = Span::from(lexer.span());
        if token.starts_declaration() && span.start >= read.end {
            break;
        }
        if token != Token::Quoted && examined <= span.start {
            let pasted = Pasted::at(text, span);
            examined = pasted.as_ref().map_or(span.end, |it| it.span.end);
            // A character that stands for nothing is a cause of its own, whatever follows it.
            if token == Token::Invalid && pasted.is_none() {
                break;
            }
            found.extend(pasted.filter(|it| token != Token::Name || it.is_syntax(dialect)));
        }
    }
    let first = found.first()?;
    // The advice on a habit knows better what a symbol such as `≤` means in its place.
    if error.span() == Some(first.span)
        && matches!(first.character, '≤' | '≠')
        && !suggestions(error).is_empty()
    {
        return None;
    }
    let mut explained = Diagnostic::error(error.code, &error.message);
    explained.labels.clone_from(&error.labels);
    if error.labels.iter().all(|(span, _)| *span != first.span) {
        explained = explained.with_label(first.span, "this is not what it looks like");
    }
    let mut advice = first.words().respelling(found.iter().map(Pasted::edit));
    // A word processor makes a long dash of two hyphens.
    if matches!(first.character, '–' | '—' | '―') {
        advice = advice.and("a comment starts with two plain hyphens, `--`");
        let before = text[..first.span.start as usize].trim_end_matches([' ', '\t']);
        if before.is_empty() || before.ends_with('\n') {
            advice = advice.respelling([Edit::new(first.span, "--")]);
        }
    }
    Some(advised(explained, [advice]))
}
