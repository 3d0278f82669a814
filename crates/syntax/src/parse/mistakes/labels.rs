//! Advice for a level that is missing from a form, or written in the wrong way.

use sealc_grammar::{Token, is_spelled};
use sealc_ir::{
    Advice, Edit, Form, Idiom, Idioms, Notation, PLACEHOLDER, Pieces, Role, SOME_LEVEL,
};

use super::error_site::ErrorSite;

pub(super) fn advice(site: &ErrorSite<'_>) -> Option<Advice> {
    match site.expected {
        "`]_` and a level" => after_brackets(site),
        "a level name" if site.token(0) == Token::OpenBrace => Some(in_braces(site)),
        "a level name" if !matches!(site.token(site.first()), Token::Levels | Token::Observer) => {
            Some(Advice::new("a level goes here, by a name that a `levels` line declares"))
        }
        "a term"
            if site.token(0) == Token::OpenBracket
                && let Some(form) = site.form(-1, |it| !has_one_level(it)) =>
        {
            Some(Advice::new(format!("this form takes no level: `{}`", form.sketch("l"))))
        }
        "`]`" if let Some(form) = site.form(-3, has_one_level) => {
            Some(Advice::new(format!("the brackets hold only the level: `{}`", form.sketch("l"))))
        }
        "a type" => term_for_type(site).or_else(|| without_content(site)),
        _ => after_word(site).or_else(|| after_type(site)),
    }
}

fn has_one_level(form: &Form) -> bool {
    matches!(form.notation, Notation::Prefix(_) | Notation::Atom(_))
        || Pieces::of(form.notation).levels() == 1
}

/// Advises on a level without square brackets: `eta x`, `eta H x`, `eta(H) x` or `T<H> t`.
fn after_word(site: &ErrorSite<'_>) -> Option<Advice> {
    use Token::*;
    let is_angled = site.token(0) == Less;
    let form = site.form(-1, has_one_level).filter(|_| is_angled || site.expected == "`[`")?;
    let advice = Advice::new(format!("a level follows in square brackets: `{}`", form.sketch("l")));
    let bracketed = |last, level: &str| {
        Edit::new(Edit::after(site.span(-1), "").span.to(site.span(last)), format!("[{level}]"))
    };
    let written = match [0, 1, 2].map(|position| site.token(position)) {
        [Open, Name, Close] | [Less, Name, Greater] | [OpenBrace, Name, CloseBrace] => {
            Some(bracketed(2, site.text(1)))
        }
        [Name, ..] => Some(bracketed(0, site.text(0))),
        _ => None,
    };
    let missing = Edit::after(site.span(-1), format!("[{SOME_LEVEL}]"));
    Some(written.into_iter().chain([missing]).fold(advice, |it, edit| it.with_edits([edit])))
}

/// Advises on a seal that lacks its `]_l`: `[e]`, `[e]H` or `[e]^H`.
fn after_brackets(site: &ErrorSite<'_>) -> Option<Advice> {
    let advice = Advice::new("the level follows the closing bracket and a `_`, as in `[…]_l`");
    Some(match site.token(0) {
        Token::CloseBracket if !site.touches_next(0) => {
            advice.with_edits([site.replace(0, 0, format!("]_{SOME_LEVEL}"))])
        }
        Token::CloseBracket => match site.token(1) {
            Token::Name => advice.with_edits([site.replace(0, 0, "]_")]),
            Token::Own | Token::Sigil => advice.with_edits([site.replace(0, 1, "]_")]),
            _ => advice.with_edits([site.replace(0, 0, format!("]_{SOME_LEVEL}"))]),
        },
        Token::Comma => Advice::new("square brackets make no list; a tuple is written `(a, b)`"),
        _ => return None,
    })
}

/// Advises on levels in braces: `[e]_{H}` or `observer {A, B}`.
fn in_braces(site: &ErrorSite<'_>) -> Advice {
    let help = match site.token(site.first()) {
        Token::Levels => {
            return Advice::new(
                "levels are written without braces, from low to high: `levels L < H`",
            );
        }
        Token::Observer => "levels are written without braces, as in `observer A, B`",
        _ => "a level is written without braces",
    };
    let close = site.operands(0, 1).next();
    let edits = close.map(|close| [0, close].map(|position| site.replace(position, position, "")));
    edits.into_iter().fold(Advice::new(help), Advice::with_edits)
}

/// Advises on a term's word in a type: `eta[H] bool` for `T[H] bool`.
fn term_for_type(site: &ErrorSite<'_>) -> Option<Advice> {
    let term = site.form(0, |form| !form.is_type())?;
    let idioms = Idioms::new(site.dialect);
    let is_its_type = |&(former, _): &(_, Form)| {
        idioms.form(former, Idiom::Wrap).is_some_and(|wrap| is_spelled(&wrap, site.text(0)))
    };
    let (_, ty) = site.dialect.forms().find(is_its_type)?;
    let help = format!("`{}` is a term, and its type is `{}`", term.sketch("l"), ty.sketch("l"));
    Some(site.respell(0, ty.notation.word()?.ascii, &help))
}

/// Advises on a labelled type that lacks its content: `T[H]`.
fn without_content(site: &ErrorSite<'_>) -> Option<Advice> {
    let form = site.form(-4, Form::is_type).filter(|_| site.token(-1) == Token::CloseBracket)?;
    let example = form.sketch(site.text(-2)).replace(PLACEHOLDER, "bool");
    Some(Advice::new(format!("a label goes on a type, as in `{example}`")))
}

/// Advises on a level after a type: `bool[H]`.
fn after_type(site: &ErrorSite<'_>) -> Option<Advice> {
    use Token::*;
    let [Bool | Unit | Name, OpenBracket, Name, CloseBracket] =
        [-1, 0, 1, 2].map(|position| site.token(position))
    else {
        return None;
    };
    if let Some(form) = site.form(-1, Form::is_type) {
        let sketch = form.sketch(site.text(1));
        return Some(Advice::new(format!(
            "as an argument, this type needs parentheses: `({sketch})`"
        )));
    }
    let qualifier = || site.dialect.forms().find(|(_, form)| form.role == Role::Qualifier);
    let label = Idioms::new(site.dialect).label().or_else(|| Some(qualifier()?.0))?;
    let meant = site.dialect.form(label).sketch(site.text(1)).replace(PLACEHOLDER, site.text(-1));
    let advice = Advice::new(format!("a labelled type is written `{meant}`"));
    Some(advice.with_edits([site.replace(-1, 2, meant)]))
}
