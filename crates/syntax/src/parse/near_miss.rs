//! Syntax errors that come from another calculus or another language, named as such.

use std::mem::discriminant;

use sealc_grammar::{Lexer, Token, is_spelled, reserves};
use sealc_ir::{Code, Diagnostic, Dialect, Form, Notation, Piece, Role, Span};

/// How many tokens before a syntax error its cause is looked for.
const LOOK_BACK: usize = 8;

type Lexeme<'t> = (Token, &'t str, Span);

/// Advice for writing `found` where `expected` is needed.
pub(super) fn substitute(expected: &str, found: &str) -> Option<&'static str> {
    Some(match (expected, found) {
        ("`=>`", "->" | "→" | "=" | ".") => {
            "the arms of a `case` are written `inl x => …`, with `=>`"
        }
        ("`.`", "->" | "→" | "=>" | "⇒") => "a function is written `\\x. e`, with a dot",
        ("`.`", ":") => {
            "with several parameters, annotate each in parentheses: `\\(x : s) (y : t). e`"
        }
        ("`of`", _) => "write `case e of inl x => a | inr y => b`",
        ("a type", ")") => "the type of `()` is written `unit`",
        ("a type" | "a term", ":" | "=") => "write `def name : type = term`",
        ("a declaration", _) => {
            "a declaration starts with `def`, `assume`, `type`, `levels`, `observer`, `import` or \
             `calculus`"
        }
        (_, "=>" | "⇒") => "a function type is written `s -> t`, with `->`",
        (_, ";") => "declarations need no `;`: each ends where the next begins",
        ("a level name", "{") => "levels are written without braces, as in `observer A, B`",
        ("a level name", "=") | ("the end of the declaration", "<=") => {
            "the order of levels is written `L < H`"
        }
        ("`=`", "<") => "a binding is written with `=`, as in `x = a in b`",
        ("a term", "/")
        | (_, "#")
        | ("a name", "-")
        | ("the end of the declaration", "/" | "{") => "a comment starts with `--`",
        ("a term", "-") => "numbers have no sign: write `0 - x` for the negation modulo 2ⁿ",
        ("a term", "!") => "negation is written `not e`",
        ("a type", "{") => {
            "a record type is declared by itself, as in `type Point = {x : u8, y : u8}`"
        }
        ("the end of the declaration" | "`then`" | "`in`", "=") => "equality is written `==`",
        (_, "&") => "`and` is written `&&`",
        (_, ".") => "a field is written `p.x`, and numbers are whole",
        (_, ">") => "levels are listed from low to high: `levels L < H`",
        (_, "fst" | "snd" | "inl" | "inr") if expected != "a name" => {
            "as an argument, this form needs parentheses, as in `f (fst p)`"
        }
        _ => return None,
    })
}

/// The cause of a syntax error at the end of `read`, if it is a near miss.
pub(super) fn explain(
    text: &str,
    read: Span,
    dialect: &Dialect,
    others: &[&'static Dialect],
) -> Option<Diagnostic> {
    let lexemes = lexemes(text, read);
    let culprit = lexemes.iter().rposition(|lexeme| lexeme.2.start < read.end)?;
    (culprit.saturating_sub(LOOK_BACK)..=culprit).find_map(|index| {
        let from = &lexemes[index..];
        other_language(from, dialect).or_else(|| {
            let is_written = |form: &Form| starts(form, from, text, index == culprit);
            foreign(dialect, others, from[0].2, is_written)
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
fn starts(form: &Form, lexemes: &[Lexeme<'_>], text: &str, is_culprit: bool) -> bool {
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
        _ if first == Token::Sigil => is_culprit,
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

/// The error for an unknown name that is a word of another calculus.
pub fn foreign_word(
    word: &str,
    span: Span,
    dialect: &Dialect,
    others: &[&'static Dialect],
) -> Option<Diagnostic> {
    // The word of a phrase, such as `map`, is as likely to be a name that the user forgot to declare.
    let is_keyword = |form: &Form| !form.is_type() && form.role != Role::Term;
    foreign(dialect, others, span, |form| is_keyword(form) && is_spelled(form, word))
}

fn foreign(
    dialect: &Dialect,
    others: &[&'static Dialect],
    span: Span,
    is_written: impl Fn(&Form) -> bool,
) -> Option<Diagnostic> {
    let written_in = |dialect: &Dialect| dialect.forms().map(|(_, form)| form).find(&is_written);
    if written_in(dialect).is_some() {
        return None;
    }
    let owners: Vec<_> =
        others.iter().filter_map(|other| Some((other.name, written_in(other)?))).collect();
    let &(owner, form) = owners.first()?;
    let names: Vec<_> = owners.iter().map(|(name, _)| *name).collect();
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
    let mut sketches: Vec<_> =
        counterparts.map(|(_, own)| format!("`{}`", own.sketch("l"))).collect();
    sketches.dedup();
    if !sketches.is_empty() {
        error = error.with_help(format!("in {}, write {}", dialect.name, sketches.join(" or ")));
    }
    Some(error.with_help(format!("to read the program as {owner}, pass `--from {owner}`")))
}

/// Whether `own` does with a level what the `other` calculus's form does.
fn does_the_job_of(own: &Form, other: &Form) -> bool {
    let labels = |form: &Form| {
        !matches!(
            form.notation,
            Notation::Binder(_) | Notation::Argument | Notation::Atom(_) | Notation::Phrase(..)
        )
    };
    // A word before a term reads as putting a label on, as `protect[l] e` does, whatever its role.
    if let (Role::Eliminator(_), Notation::Prefix(_)) = (other.role, other.notation) {
        return matches!(own.role, Role::Constructor(_)) && labels(own);
    }
    let has_same_role =
        discriminant(&own.role) == discriminant(&other.role) || (own.is_type() && other.is_type());
    has_same_role && labels(own) && labels(other)
}

/// Spellings that other languages, or papers, have for our forms.
fn other_language(lexemes: &[Lexeme<'_>], dialect: &Dialect) -> Option<Diagnostic> {
    let (_, word, span) = lexemes[0];
    let next = lexemes.get(1).map(|lexeme| lexeme.0);
    let has_arrow = lexemes.iter().any(|(token, ..)| {
        matches!(token, Token::Arrow | Token::FatArrow | Token::Dot | Token::Colon)
    });
    let meant = match (word, next) {
        _ if reserves(dialect, word) => return None,
        ("fun" | "fn" | "lambda" | "function", Some(Token::Name | Token::Open)) if has_arrow => {
            "\\x. e".to_owned()
        }
        ("match", _) if lexemes.iter().any(|lexeme| lexeme.1 == "with") => {
            "case e of inl x => a | inr y => b".to_owned()
        }
        _ => {
            let following = lexemes.get(1).filter(|lexeme| lexeme.0 == Token::Name);
            let (head, level) = word.split_once('_').or(following.map(|level| (word, level.1)))?;
            let is_bracketed =
                |form: &Form| matches!(form.notation, Notation::Prefix(_)) && form.is_type();
            let (_, form) =
                dialect.forms().find(|(_, form)| is_bracketed(form) && is_spelled(form, head))?;
            form.sketch(level)
        }
    };
    let error =
        Diagnostic::error(Code::Syntax, format!("`{word}` is not how this is spelled here"));
    Some(error.with_label(span, "not part of the grammar").with_help(format!("write `{meant}`")))
}
