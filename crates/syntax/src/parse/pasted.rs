//! Errors whose cause is that the text was pasted from a PDF, a web page or a word processor.

use sealc_grammar::{
    Lexer, Lookalike, Token, is_in_word, is_invisible, is_name, is_spelled, plain_text, reserves,
};
use sealc_ir::{Advice, Diagnostic, Dialect, Edit, Span, advised, suggestions};

/// How many bytes after an error are searched for its cause.
const LOOK_AHEAD: usize = 200;

/// A word or symbol with a lookalike character in it, such as a typeset dash for `-`.
pub struct Pasted {
    span: Span,
    /// The first lookalike character.
    character: char,
    kind: &'static str,
    /// The plain text to write in place of the whole word or symbol.
    pub plain: String,
}

impl Pasted {
    /// Examines the token at `span`, and returns it if it has a lookalike character. An invisible
    /// character joins the token to any word that it touches, since they show as one word.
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

    /// A sentence that names the character, such as "`ﬁ` (U+FB01) is a ligature".
    pub fn cause(&self) -> String {
        let (character, code) = (self.character, u32::from(self.character));
        match is_invisible(character) {
            true => format!("U+{code:04X} is {}", self.kind),
            false => format!("`{character}` (U+{code:04X}) is {}", self.kind),
        }
    }

    /// Advice that names the character and says what to write, without a suggestion.
    fn words(&self) -> Advice {
        Advice::new(match self.plain.trim() {
            "" => format!("{}: remove it", self.cause()),
            plain => format!("{}: write `{plain}` in plain characters", self.cause()),
        })
    }

    fn edit(&self) -> Edit {
        Edit::new(self.span, &self.plain)
    }

    /// Advice that names the character, and suggests the plain text.
    pub fn advice(&self) -> Advice {
        self.words().with_edits([self.edit()])
    }

    /// Whether the plain text is a keyword or a symbol. If it is only a name, the lookalike caused
    /// no syntax error, since a name may hold any letters.
    fn is_syntax(&self, dialect: &Dialect) -> bool {
        !is_name(&self.plain)
            || reserves(dialect, &self.plain)
            || matches!(&*self.plain, "import" | "powerset")
            || dialect.forms().any(|(_, form)| is_spelled(&form, &self.plain))
    }
}

/// Adds its cause to the syntax `error` at the end of `read`, if the cause is a pasted character.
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
    // One pasted word may span several tokens. `examined` keeps it from being reported twice.
    let mut examined = read.start;
    while let Some(token) = lexer.next().filter(|_| lexer.span().start < end) {
        let span = Span::from(lexer.span());
        if token.starts_declaration() && span.start >= read.end {
            break;
        }
        if token != Token::Quoted && examined <= span.start {
            let pasted = Pasted::at(text, span);
            examined = pasted.as_ref().map_or(span.end, |it| it.span.end);
            // An invalid character that is no lookalike explains the error by itself, so stop here.
            if token == Token::Invalid && pasted.is_none() {
                break;
            }
            found.extend(pasted.filter(|it| token != Token::Name || it.is_syntax(dialect)));
        }
    }
    let first = found.first()?;
    // The advice from `mistakes` knows better what a symbol such as `≤` means in its context.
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
    let mut advice = first.words().with_edits(found.iter().map(Pasted::edit));
    // A word processor turns `--` into a long dash.
    if matches!(first.character, '–' | '—' | '―') {
        advice = advice.and("a comment starts with two plain hyphens, `--`");
        let before = text[..first.span.start as usize].trim_end_matches([' ', '\t']);
        if before.is_empty() || before.ends_with('\n') {
            advice = advice.with_edits([Edit::new(first.span, "--")]);
        }
    }
    Some(advised(explained, [advice]))
}
