//! Advice for declarations and types that are written as in other languages.

use sealc_grammar::Token;
use sealc_ir::{Advice, Edit, Notation};

use super::error_site::{END, ErrorSite};

const DEFINITION: &str = "write `def name : type = term`";

pub(super) fn advice(site: &ErrorSite<'_>) -> Option<Advice> {
    keyword(site).or_else(|| match site.token(site.first()) {
        Token::Levels | Token::Observer => levels(site),
        Token::Type => data(site).or_else(|| types(site)),
        Token::Def | Token::Assume => heading(site).or_else(|| types(site)),
        _ => types(site),
    })
}

/// Advises on a declaration that starts with a wrong keyword, or with none. Such a line is parsed
/// as part of the declaration before it, so the error may lie further along the line.
fn keyword(site: &ErrorSite<'_>) -> Option<Advice> {
    let line = || {
        let positions = (!site.is_cut_short()).then_some(0).into_iter().chain(site.earlier());
        positions.take_while(|&it| it > site.first()).find(|&it| site.is_at_margin(it))
    };
    let is_first = site.expected == "a declaration";
    let start = if is_first { 0 } else { top_level_let(site).or_else(line)? };
    let is_named = site.token(start + 1) == Token::Name;
    let respell = |word: &str, what: &str| {
        let advice = Advice::new(format!("{what} starts with `{word}`"));
        advice.with_edits([site.replace(start, start, word)])
    };
    Some(match site.text(start) {
        "let" if is_first || top_level_let(site).is_some() => {
            respell("def", "a definition").and("a `let` is part of a term: `let x = a in b`")
        }
        "val" | "var" | "const" | "fun" | "fn" | "func" | "function" | "define" | "Definition"
        | "Def"
            if is_named =>
        {
            respell("def", "a definition")
        }
        "data" | "datatype" | "enum" | "struct" | "record" | "newtype" if is_named => {
            respell("type", "the declaration of any type")
        }
        "level" | "Levels" | "lattice" | "labels" if is_named => {
            respell("levels", "the order of levels")
        }
        "observers" | "Observer" if is_named => respell("observer", "the observer's line"),
        "input" | "axiom" | "postulate" if is_named => respell("assume", "an input"),
        "import" | "include" | "open" | "use" if is_first || site.text(start) == "import" => {
            let example = format!("import \"lib.{}\"", site.dialect.name);
            Advice::new(format!("an import names a file in double quotes, as in `{example}`"))
        }
        _ if site.token(start) != Token::Name => return is_first.then(any_keyword),
        _ if site.token(start + 1) == Token::Colon && (is_first || start == -1) => Advice::new(
            "a definition holds its own type, as in `def name : type = term`; \
             an input is `assume name : type`",
        ),
        _ if is_first && site.operands(0, 1).any(|it| site.token(it + 1) == Token::Equals)
            || (site.expected == END && site.token(0) == Token::Equals) =>
        {
            Advice::new("a definition starts with `def`")
                .with_edits([Edit::before(site.span(start), "def ")])
        }
        _ => return is_first.then(any_keyword),
    })
}

/// The position of a `let` that follows a whole declaration, and so was meant to start another.
fn top_level_let(site: &ErrorSite<'_>) -> Option<isize> {
    if site.expected == END {
        return (site.token(0) == Token::Let).then_some(0);
    }
    // After a definition, the `let` is parsed as a last argument that lacks its `in`.
    let follows_operand = |position| site.operands(position - 1, -1).next().is_some();
    let starts_line = |position| {
        site.is_at_margin(position) || (site.starts_line(position) && follows_operand(position))
    };
    let lacks_body = site.expected == "`in`" && site.is_cut_short();
    site.earlier()
        .find(|&position| lacks_body && site.token(position) == Token::Let && starts_line(position))
}

fn any_keyword() -> Advice {
    Advice::new(
        "a declaration starts with `def`, `assume`, `type`, `levels`, `observer`, `import` or \
         `calculus`",
    )
}

/// Advises on an error in a `levels` or `observer` line.
fn levels(site: &ErrorSite<'_>) -> Option<Advice> {
    const ORDER: &str = "the order of levels is written `L < H`";
    let is_order = site.token(site.first()) == Token::Levels;
    Some(match (site.text(0), site.token(0)) {
        (_, Token::Name) if is_order && site.expected == END => {
            Advice::new("`levels L < H` orders two levels, and `levels A, B` leaves them unrelated")
        }
        (_, Token::Name) if site.expected == END => Advice::new("a comma separates the levels")
            .with_edits([Edit::after(site.span(-1), ",")]),
        ("<=" | "≤" | "->" | "→", _) if is_order => site.respell(0, "<", ORDER),
        ("=" | ":", _) if site.first() == -1 => Advice::new(
            "the levels follow the word directly, as in `levels L < H` and `observer L`",
        )
        .with_edits([site.replace_tightly("")]),
        ("=" | ":", _) if is_order => Advice::new(ORDER),
        (">" | ">=", _) if is_order => {
            let steps =
                (0..).step_by(2).take_while(|&position| site.text(position) == site.text(0));
            let last = steps.last()? + 1;
            let names = Vec::from_iter((-1..=last).rev().step_by(2).map(|it| site.text(it)));
            // Reversing only a part of a chain would order levels that the author did not order.
            let is_whole = matches!(site.token(-2), Token::Levels | Token::Comma)
                && site.token(last + 1) != Token::Less;
            let turned = is_whole.then(|| [site.replace(-1, last, names.join(" < "))]);
            let advice = Advice::new("levels are listed from low to high: `levels L < H`");
            turned.into_iter().fold(advice, Advice::with_edits)
        }
        _ => return None,
    })
}

/// Advises on an error in the declaration of a variant or a record type.
fn data(site: &ErrorSite<'_>) -> Option<Advice> {
    const PAYLOAD: &str = "`of` comes before what a constructor holds, as in `A | B of u8 * bool`";
    let with_of = |name| {
        let of = if site.touches_next(name) { " of " } else { " of" };
        Advice::new(PAYLOAD).with_edits([Edit::after(site.span(name), of)])
    };
    Some(match (site.expected, site.token(0)) {
        (END, Token::Comma) => Advice::new("a `|` separates the constructors, as in `A | B`")
            .with_edits([site.replace_tightly(" |")]),
        (END, Token::Bar) => with_of(site.last(&["="])? + 1),
        (END, Token::Name | Token::Open | Token::Bool | Token::Unit)
            if site.token(-2) == Token::Bar =>
        {
            with_of(-1)
        }
        ("`:`", Token::Equals) => {
            site.respell(0, ":", "a record type gives each field a type, as in `{x : u8, y : u8}`")
        }
        ("`=`", Token::Less | Token::OpenBracket) => {
            Advice::new("the parameters of a type follow its name, as in `type Pair a b = a * b`")
        }
        _ => return None,
    })
}

/// Advises on an error before the `=` of a definition, or in an `assume`.
fn heading(site: &ErrorSite<'_>) -> Option<Advice> {
    let is_in_heading = site.last(&["="]).is_none();
    Some(match (site.expected, site.text(0)) {
        _ if !is_in_heading => return None,
        ("`:`", "=") if site.token(site.first()) == Token::Assume => {
            Advice::new("an input has a type and no value; a name with a value starts with `def`")
                .with_edits([site.replace(site.first(), site.first(), "def")])
        }
        ("`:`", ")") => Advice::new("a parameter is `x`, or with its type `(x : t)`"),
        ("`=`", _) if site.is_cut_short() => {
            Advice::new("a definition needs `= term`; an input with no value is `assume x : t`")
        }
        ("`=`", "->" | "→") => {
            site.respell(0, ":", "the type of the result follows a colon: `def f (x : s) : t = e`")
        }
        ("`=`", "-") if site.touches_next(-1) => {
            Advice::new("a name holds letters, digits, `_` and `'`, and no `-`")
        }
        ("`=`", "<") if site.first() == -2 => {
            let close = (1..).find(|&it| !matches!(site.token(it), Token::Name | Token::Comma))?;
            Advice::new("a generic definition lists its parameters in brackets: `def id [a] …`")
                .with_edits([site.replace_tightly(" ["), site.replace(close, close, "]")])
        }
        ("`=`", "{") => Advice::new("the body follows `=`, with no braces: `def f (x : s) = e`"),
        ("a type", "=") if site.touches_next(-1) => site.respell(-1, "=", DEFINITION),
        ("a type" | "a term", "=") => Advice::new(DEFINITION),
        _ => return None,
    })
}

/// Advises on an error in a type.
fn types(site: &ErrorSite<'_>) -> Option<Advice> {
    let has_quantifiers = || site.dialect.forms().any(|(_, it)| it.notation == Notation::Argument);
    Some(match (site.expected, site.text(0)) {
        ("a type", ":") if site.touches_next(-1) => {
            site.respell(-1, ":", "a type follows one colon, as in `def name : type = term`")
        }
        ("a type", ")") if site.token(-1) == Token::Open => {
            site.respell(-1, "unit", "the type of `()` is written `unit`")
        }
        ("a type", "{") => Advice::new(
            "a record type is declared by itself, as in `type Point = {x : u8, y : u8}`",
        ),
        ("a type", "'") => Advice::new(
            "a type variable has no quote, and is listed in brackets: `def id [a] (x : a) = x`",
        ),
        ("a type", "[") => Advice::new("there are no lists; a pair has the type `s * t`"),
        ("`)`", ",") if [site.token(1), site.token(2)] == [Token::Name, Token::Colon] => {
            let comma = Edit::after(site.span(-1), "").span.to(Edit::before(site.span(1), "").span);
            Advice::new("each parameter has its own parentheses: `(x : s) (y : t)`")
                .with_edits([Edit::new(comma, ") (")])
        }
        ("`)`", ",") => Advice::new("the type of a pair is written `s * t`")
            .with_edits([site.replace_tightly(" *")]),
        ("`)`" | "`=`", "=>" | "⇒") if site.last(&[":"]) > site.last(&["=", "of"]) => {
            site.respell(0, "->", "a function type is written `s -> t`, with `->`")
        }
        (END | "`)`" | "`in`", "bool" | "unit") if has_quantifiers() => {
            let help = "a type argument stands in brackets, as in `e [bool]`";
            site.respell(0, &format!("[{}]", site.text(0)), help)
        }
        _ => return None,
    })
}
