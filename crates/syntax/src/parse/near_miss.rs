//! Explains a syntax error that is a *near miss*: a form of another calculus or another language.

use std::mem::discriminant;

use sealc_grammar::{Lexer, Token, is_spelled, reserves};
use sealc_ir::{
    Advice, Code, Diagnostic, Dialect, Edit, Form, Idiom, Idioms, Notation, Op, Piece, Pieces,
    Role, Span, Word, advised,
};

use super::mistakes::with_space_before;

/// How many tokens before a syntax error are searched for its cause.
const LOOK_BACK: usize = 8;

type Lexeme<'t> = (Token, &'t str, Span);

/// Explains the syntax error at the end of the span `read`, if it is a near miss.
pub(super) fn explain(
    text: &str,
    read: Span,
    dialect: &'static Dialect,
    others: &[&'static Dialect],
) -> Option<Diagnostic> {
    let lexemes = lexemes(text, read);
    let culprit = lexemes.iter().rposition(|lexeme| lexeme.2.start < read.end)?;
    (culprit.saturating_sub(LOOK_BACK)..=culprit).find_map(|index| {
        let from = &lexemes[index..];
        other_language(from, text, dialect).or_else(|| {
            let is_written = |form: &Form| starts_like(form, from, text, index == culprit);
            foreign_form(dialect, others, from[0].2, is_written)
        })
    })
}

/// The tokens of `read`, and a few after it.
fn lexemes(text: &str, read: Span) -> Vec<Lexeme<'_>> {
    let mut lexer = Lexer::new(text);
    lexer.bump(read.start as usize);
    let all = std::iter::from_fn(|| Some((lexer.next()?, lexer.slice(), Span::from(lexer.span()))));
    let mut beyond = 0;
    let is_near = |lexeme: &Lexeme<'_>| {
        beyond += usize::from(lexeme.2.start >= read.end);
        beyond <= 3
    };
    all.take_while(is_near).collect()
}

/// Whether `lexemes` start the way that `form` does.
fn starts_like(form: &Form, lexemes: &[Lexeme<'_>], text: &str, is_culprit: bool) -> bool {
    let (first, spelling, span) = lexemes[0];
    let is_label_end = |span: Span| text[span.start as usize..].starts_with("]_");
    let rest: Vec<_> = lexemes[1..].iter().take(3).map(|lexeme| lexeme.0).collect();
    match (form.notation, &rest[..]) {
        (Notation::Brackets, _) => {
            let line =
                text[span.start as usize..].bytes().take(200).take_while(|&byte| byte != b'\n');
            let closes = line.collect::<Vec<_>>().windows(2).any(|pair| pair == b"]_");
            is_culprit && closes && matches!(first, Token::OpenBracket | Token::CloseBracket)
        }
        _ if !is_spelled(form, spelling) => false,
        _ if first == Token::Sigil => is_culprit && rest.first() != Some(&Token::Number),
        (Notation::Prefix(_) | Notation::Atom(_), [Token::OpenBracket, _, Token::CloseBracket]) => {
            !is_label_end(lexemes[3].2)
        }
        (Notation::Binding(_), [Token::Name, Token::Equals | Token::Colon, ..]) => true,
        (Notation::Binder(_), [Token::Name, Token::Name | Token::Dot, ..]) => true,
        (
            Notation::Phrase(_, [Piece::Level, ..]),
            [Token::OpenBracket, _, Token::CloseBracket | Token::Comma],
        ) => !is_label_end(lexemes[3].2),
        (
            Notation::Phrase(_, [Piece::Variable, ..]),
            [Token::Name, Token::Equals | Token::Colon | Token::Dot, ..],
        ) => true,
        _ => false,
    }
}

/// Returns an error for the unknown name `word`, if it is a keyword of one of the `others`.
pub fn foreign_word(
    word: &str,
    span: Span,
    dialect: &'static Dialect,
    others: &[&'static Dialect],
) -> Option<Diagnostic> {
    // The word of a phrase, such as `map`, may just as well be a name that was never declared.
    let is_keyword = |form: &Form| !form.is_type() && form.role != Role::Term;
    foreign_form(dialect, others, span, |form| is_keyword(form) && is_spelled(form, word))
}

/// Returns an error if a form that satisfies `is_written` belongs to one of the `others`, and not
/// to `dialect`. Its advice names the forms of `dialect` that do the same job.
fn foreign_form(
    dialect: &'static Dialect,
    others: &[&'static Dialect],
    span: Span,
    is_written: impl Fn(&Form) -> bool,
) -> Option<Diagnostic> {
    let written_in = |dialect: &Dialect| dialect.forms().find(|(_, form)| is_written(form));
    if written_in(dialect).is_some() {
        return None;
    }
    let owners: Vec<_> =
        others.iter().filter_map(|&other| Some((other, written_in(other)?))).collect();
    let &(home, (op, form)) = owners.first()?;
    // If this calculus has a form of the same name, the form is miswritten, not foreign.
    if form.notation.word().is_some_and(|word| {
        reserves(dialect, word.ascii) && word.ascii.starts_with(char::is_alphabetic)
    }) {
        return None;
    }
    let (owner, names) = (home.name, Vec::from_iter(owners.iter().map(|it| it.0.name)));
    let names = match &names[..] {
        [earlier @ .., last] if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        _ => owner.to_owned(),
    };
    let sketch = form.sketch("l");
    let message = format!("`{sketch}` is a form of {names}, but this program is {}", dialect.name);
    let mut error = Diagnostic::error(Code::ForeignForm, message)
        .with_label(span, format!("not in {}", dialect.name));
    let written: Vec<_> = others
        .iter()
        .flat_map(|other| other.forms())
        .filter(|(_, form)| is_written(form))
        .collect();
    let counterparts = dialect
        .forms()
        .filter(|(_, own)| written.iter().any(|(_, form)| does_the_job_of(own, form)));
    let mut counterparts = Vec::from_iter(counterparts.map(|(_, own)| own));
    if counterparts.is_empty() {
        counterparts.extend(with_the_job_of(dialect, (home, op)));
    }
    let mut sketches =
        Vec::from_iter(counterparts.iter().map(|it| format!("`{}`", it.sketch("l"))));
    sketches.dedup();
    if !sketches.is_empty() {
        let advice = Advice::new(format!("in {}, write {}", dialect.name, sketches.join(" or ")));
        let words = counterparts.iter().filter(|own| is_prefix(own) && is_prefix(&form));
        let words = words.filter_map(|own| own.notation.word());
        let respell = |advice: Advice, word: Word| advice.with_edits([Edit::new(span, word.ascii)]);
        error = advised(error, [words.fold(advice, respell)]);
    }
    Some(error.with_help(format!("to read the program as {owner}, pass `--from {owner}`")))
}

/// Whether `form` is written `word[l] x`.
fn is_prefix(form: &Form) -> bool {
    matches!(form.notation, Notation::Prefix(_))
        || Pieces::of(form.notation).0 == [Piece::Level, Piece::Operand]
}

/// The form of `dialect` that adds or opens a label, as the form `op` does in the calculus `home`.
fn with_the_job_of(dialect: &'static Dialect, (home, op): (&'static Dialect, Op)) -> Option<Form> {
    let (idioms, theirs) = (Idioms::new(dialect), Idioms::new(home));
    let (label, job) = (idioms.label()?, theirs.idiom(op)?);
    // Give up if `op` belongs to a type of `home` that is not its label type.
    theirs.form(theirs.label()?, job).filter(|form| form.name == home.form(op).name)?;
    match job {
        Idiom::Unwrap | Idiom::Bind | Idiom::Map => idioms.opener(label).map(|(_, form)| form),
        Idiom::Wrap | Idiom::Raise | Idiom::Flatten => idioms.form(label, job),
    }
}

/// Whether the form `own` does the same with a level as `other`, a form of another calculus.
fn does_the_job_of(own: &Form, other: &Form) -> bool {
    let labels = |form: &Form| {
        !matches!(
            form.notation,
            Notation::Binder(_) | Notation::Argument | Notation::Atom(_) | Notation::Phrase(..)
        )
    };
    // A word before a term looks as if it adds a label, as in `protect[l] e`, whatever its role.
    if let (Role::Eliminator(_), Notation::Prefix(_)) = (other.role, other.notation) {
        return matches!(own.role, Role::Constructor(_)) && labels(own);
    }
    let has_same_role =
        discriminant(&own.role) == discriminant(&other.role) || (own.is_type() && other.is_type());
    has_same_role && labels(own) && labels(other)
}

/// Returns an error if `lexemes` start with the notation of another language or of a paper, such as
/// `fun x -> e`, `match e with` or `T_H`.
fn other_language(lexemes: &[Lexeme<'_>], text: &str, dialect: &Dialect) -> Option<Diagnostic> {
    let (_, word, span) = lexemes[0];
    let next = lexemes.get(1).map(|lexeme| lexeme.0);
    let has_arrow = lexemes.iter().any(|(token, ..)| {
        matches!(token, Token::Arrow | Token::FatArrow | Token::Dot | Token::Colon)
    });
    let first = |is_it: &dyn Fn(&Lexeme<'_>) -> bool| lexemes.iter().find(|it| is_it(it));
    let (meant, edits) = match (word, next) {
        _ if reserves(dialect, word) => return None,
        ("fun" | "fn" | "lambda" | "function", Some(Token::Name | Token::Open)) if has_arrow => {
            let arrow = first(&|it| matches!(it.0, Token::Arrow | Token::FatArrow));
            let colon = first(&|it| it.0 == Token::Colon).filter(|_| word == "lambda");
            let dot = arrow.or(colon).map(|it| Edit::new(with_space_before(text, it.2), "."));
            let lambda = Edit::new(Span { end: lexemes[1].2.start, ..span }, "\\");
            ("\\x. e".to_owned(), Vec::from_iter([lambda].into_iter().chain(dot)))
        }
        ("match", _) if let Some(with) = first(&|it| it.1 == "with") => {
            let edits = vec![Edit::new(span, "case"), Edit::new(with.2, "of")];
            ("case e of inl x => a | inr y => b".to_owned(), edits)
        }
        _ => {
            let joined = word.split_once('_').map(|(head, level)| (head, level, span));
            let following = lexemes.get(1).filter(|lexeme| lexeme.0 == Token::Name);
            let (head, level, whole) =
                joined.or(following.map(|level| (word, level.1, span.to(level.2))))?;
            let is_bracketed =
                |form: &Form| matches!(form.notation, Notation::Prefix(_)) && form.is_type();
            let (_, form) =
                dialect.forms().find(|(_, form)| is_bracketed(form) && is_spelled(form, head))?;
            (form.sketch(level), vec![Edit::new(whole, format!("{head}[{level}]"))])
        }
    };
    let error =
        Diagnostic::error(Code::Syntax, format!("`{word}` is not how this is spelled here"))
            .with_label(span, "not part of the grammar");
    Some(advised(error, [Advice::new(format!("write `{meant}`")).with_edits(edits)]))
}
