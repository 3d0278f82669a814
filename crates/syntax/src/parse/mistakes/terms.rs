//! Advice for terms that are written as in other languages.

use sealc_grammar::Token;
use sealc_ir::{Advice, Edit, Idiom, Idioms, Notation};

use super::error_site::{END, ErrorSite};

const CONDITIONAL: &str = "a conditional is written `if a then b else c`";

pub(super) fn advice(site: &ErrorSite<'_>) -> Option<Advice> {
    let kinds = [monads, blocks, operators, data, punctuation];
    kinds.into_iter().find_map(|advise| advise(site))
}

/// Advises on Haskell's notation for monads: `a >>= f`, `x <- a` and `do`.
fn monads(site: &ErrorSite<'_>) -> Option<Advice> {
    let (operator, first) = match [-1, 0, 1].map(|position| site.text(position)) {
        [">", ">=", _] if site.touches_next(-1) => (">>=", -1),
        ["<", "-", _] if site.touches_next(-1) => ("<-", -1),
        [_, "<", "-"] if site.touches_next(0) => ("<-", 0),
        [_, "←", _] => ("←", 0),
        _ => return None,
    };
    if site.expected == "`=`" {
        let last = if operator == "←" { 0 } else { 1 };
        let advice = Advice::new("a binding is written with `=`, as in `x = a in b`");
        return Some(advice.with_edits([site.replace(0, last, "=")]));
    }
    let absent = if site.last(&["do"]).is_some() { "do" } else { operator };
    let idioms = Idioms::new(site.dialect);
    let Some((job, opener)) = idioms.label().and_then(|label| idioms.opener(label)) else {
        return Some(Advice::new(format!(
            "there is no `{absent}`; `let x = a in b` names a value"
        )));
    };
    let sketch = opener.sketch("l");
    let advice = Advice::new(format!("there is no `{absent}`; a label is opened with `{sketch}`"));
    let word = opener.notation.word().filter(|_| job == Idiom::Bind && operator == ">>=");
    let edits = word.and_then(|word| as_binding(site, first, word.ascii));
    Some(edits.into_iter().fold(advice, Advice::with_edits))
}

/// The edits that turn `a >>= \x. b` or `a >>= f` into a binding with the keyword `word`. The `>>=`
/// starts at the position `operator`.
fn as_binding(site: &ErrorSite<'_>, operator: isize, word: &str) -> Option<Vec<Edit>> {
    let source = site.span(site.operands(operator - 1, -1).last()?);
    let opening = |name: &str| Edit::before(source, format!("{word} {name} = "));
    if let [Token::Lambda, Token::Name, Token::Dot | Token::Arrow] =
        [1, 2, 3].map(|it| site.token(it))
    {
        return Some(vec![opening(site.text(2)), site.replace(operator, 3, "in")]);
    }
    let last = site.operands(1, 1).last()?;
    // The binding extends as far as it can, so its variable could capture any later name.
    let is_unused = |name: &&str| !site.mentions(name);
    let name = ["v", "w", "v'"].into_iter().find(is_unused)?;
    let argument = Edit::after(site.span(last), format!(" {name}"));
    Some(vec![opening(name), site.replace(operator, 0, "in"), argument])
}

/// Advises on an error in a function, an `if`, a `let` or a `case`.
fn blocks(site: &ErrorSite<'_>) -> Option<Advice> {
    const ARMS: &str = "the arms of a `case` are written `inl x => …`, with `=>`";
    const LET: &str = "a binding is written `x = a in b`, where `b` is the term that uses `x`";
    let in_condition = || site.last(&["if"]) > site.last(&["then"]);
    Some(match (site.expected, site.text(0)) {
        ("`=>`", "->" | "→" | "=" | "." | ":") => site.respell(0, "=>", ARMS),
        ("`.`", "->" | "→" | "=>" | "⇒") => {
            Advice::new("a function is written `\\x. e`, with a dot")
                .with_edits([site.replace_tightly(".")])
        }
        ("`.`", ":") => Advice::new(
            "with several parameters, annotate each in parentheses: `\\(x : s) (y : t). e`",
        ),
        ("`of`", _) => Advice::new("write `case e of inl x => a | inr y => b`"),
        ("`else`", "then") if let Some(position) = site.last(&["elif", "elsif", "elseif"]) => {
            Advice::new("a further condition is written `else if`")
                .with_edits([site.replace(position, position, "else if")])
        }
        ("`else`", _) => Advice::new("an `if` always has a value, so it needs its `else`"),
        ("`then`", "=>") => site.respell(0, ">=", "`at least` is written `>=`"),
        ("`in`", _) if starts_form(site) && site.starts_line(0) => {
            Advice::new(LET).with_edits([Edit::after(site.span(-1), " in")])
        }
        ("`then`", text) if !matches!(text, "=" | "&" | "|" | "." | "^") && !starts_form(site) => {
            Advice::new(CONDITIONAL)
        }
        (_, "?") => Advice::new(format!("{CONDITIONAL}, and a hole `?name` or `_`")),
        _ if in_condition() && site.last(&["{"]) > site.last(&["if"]) => {
            Advice::new(format!("{CONDITIONAL}, with no braces"))
        }
        ("`in`", ";") => Advice::new(LET).with_edits([site.replace_tightly(" in")]),
        ("`in`", text) if site.is_cut_short() || text == "then" => Advice::new(LET),
        ("`=`", "in") => Advice::new(LET),
        ("a pattern", "\\" | "λ") if site.token(-3) == Token::Own => Advice::new(LET),
        ("`=`", _) if site.token(0) == Token::Name && site.last(&["let"]) > site.last(&["="]) => {
            Advice::new("a `let` takes no parameters: write `let f = \\x y. e in …`")
        }
        (_, "=") if site.last(&["where"]) > site.last(&["="]) => {
            Advice::new("there is no `where`: write `let x = a in b`, or a `def` above")
        }
        (_, "=>" | "⇒") if site.last(&["of"]).is_some() => {
            Advice::new("a `|` comes before each further arm of a `case`")
        }
        (_, "=>" | "⇒" | "->" | "→")
            if site.expected != "a type" && site.last(&["="]).is_some() =>
        {
            Advice::new("a function is written `\\x. e`, with a backslash and a dot")
        }
        _ => return None,
    })
}

fn operators(site: &ErrorSite<'_>) -> Option<Advice> {
    const ARITHMETIC: &str = "the operators that give numbers are `+`, `-`, `*`, `/` and `%`";
    const UNEQUAL: &str = "inequality is written `!=`";
    let before = if site.touches_next(-1) { site.text(-1) } else { "" };
    let is_operand_due = site.expected == "a term";
    Some(match (before, site.text(0)) {
        ("/", "=") | ("<", ">") => site.respell(-1, "!=", UNEQUAL),
        (_, "≠") => site.respell(0, "!=", UNEQUAL),
        ("==", "=") => site.respell(-1, "==", "equality is written `==`"),
        (_, "=") if site.text(1) == "<" && site.touches_next(0) => {
            Advice::new("`at most` is written `<=`").with_edits([site.replace(0, 1, "<=")])
        }
        (_, "=") if matches!(site.expected, END | "`then`" | "`in`" | "`)`") => {
            site.respell(0, "==", "equality is written `==`")
        }
        (_, "-") if is_operand_due => {
            Advice::new("numbers have no sign: write `0 - x` for the negation modulo 2ⁿ")
        }
        (_, "!" | "¬" | "~") if is_operand_due => {
            let word = if site.touches_next(0) { "not " } else { "not" };
            site.respell(0, word, "negation is written `not e`").relying_on("not")
        }
        ("<", "<") | (">", ">") | ("+", "+") | ("*", "*") => Advice::new(ARITHMETIC),
        _ if is_operand_due => return None,
        (_, "^") if site.token(1) == Token::Number => Advice::new(ARITHMETIC),
        (_, "&" | "∧") => site.respell(0, "&&", "`and` is written `&&`"),
        (_, "|" | "∨") if site.last(&["of"]).is_none() && site.last(&["="]).is_some() => {
            site.respell(0, "||", "`or` is written `||`")
        }
        (_, "$") => Advice::new("there is no `$`: put the argument in parentheses"),
        _ => return None,
    })
}

/// Advises on pairs and records, and on data that no calculus has, such as strings and lists.
fn data(site: &ErrorSite<'_>) -> Option<Advice> {
    const PROJECTIONS: &str = "the parts of a pair are `fst p` and `snd p`";
    Some(match (site.token(-1), site.token(0), site.token(1)) {
        (Token::Number, Token::Dot, Token::Number) => Advice::new("numbers are whole"),
        (Token::Name, Token::Dot, Token::Fst | Token::Snd) => Advice::new(PROJECTIONS)
            .with_edits([site.replace(-1, 1, format!("{} {}", site.text(1), site.text(-1)))]),
        (_, Token::Dot, Token::Number | Token::Fst | Token::Snd) => Advice::new(PROJECTIONS),
        (Token::OpenBracket, Token::Number, _) if site.touches_next(-2) => Advice::new(PROJECTIONS),
        (_, Token::Dot, _) => Advice::new("a field is written `p.x`"),
        (Token::Name, Token::Colon, _) if site.expected == "`}`" => {
            Advice::new("a record gives each field a value with `=`, as in `{x = 1, y = 2}`")
                .with_edits([site.replace_tightly(" =")])
        }
        (Token::Name, Token::Name, _) if site.expected == "`}`" && site.text(0) == "with" => {
            Advice::new("a record gives every field anew, as in `{x = 1, y = p.y}`")
        }
        (Token::Comma, Token::CloseBrace | Token::Close, _) => {
            Advice::new("no comma follows the last part").with_edits([site.replace(-1, -1, "")])
        }
        (_, Token::Quoted, _) if site.token(site.first()) != Token::Import => Advice::new(
            "there are no strings; a variant names its cases, as in `type A = No | Yes`",
        ),
        (_, Token::OpenBracket, _) if site.expected == "a term" => {
            Advice::new("there are no lists; a tuple is written `(a, b, c)`")
        }
        _ => return None,
    })
}

fn punctuation(site: &ErrorSite<'_>) -> Option<Advice> {
    let text = site.text(0);
    Some(match (site.expected, text) {
        ("`}`" | "`)`", ";") => site.respell(0, ",", "a comma separates the parts"),
        (END, ";") => Advice::new("declarations need no `;`: each ends where the next begins")
            .with_edits([site.replace_tightly("")]),
        (END, ")") => Advice::new("no `(` is open here"),
        (END, ",") => Advice::new("a tuple stands in parentheses, as in `(a, b)`"),
        ("`)`", _) if site.is_cut_short() => Advice::new("a `(` before this is never closed"),
        ("a name", _) if text.starts_with(char::is_alphabetic) && !site.is_at_margin(0) => {
            Advice::new(format!("choose another name, such as `{text}'`"))
        }
        ("a name" | "a type" | "a level name" | "a pattern", _) => return None,
        _ if starts_form(site) => {
            let own = site.form(0, |form| !form.is_type()).map(|form| form.sketch("l"));
            let form = own.unwrap_or_else(|| format!("{text} p"));
            Advice::new(format!("as an argument, this form needs parentheses, as in `f ({form})`"))
                .with_suggestions(site.parenthesisations())
        }
        ("a term", _) if matches!(site.token(0), Token::Lambda | Token::If | Token::Let) => {
            Advice::new("as an operand that another follows, this needs parentheses")
        }
        ("a term", "bool" | "unit") => {
            Advice::new(format!("`{text}` is a type; the values are `true`, `false` and `()`"))
        }
        _ => return None,
    })
}

/// Whether the culprit is a word that takes an operand after it.
fn starts_form(site: &ErrorSite<'_>) -> bool {
    matches!(site.token(0), Token::Fst | Token::Snd | Token::Inl | Token::Inr)
        || (site.token(0) == Token::Own
            && site.form(0, |form| matches!(form.notation, Notation::Prefix(_))).is_some())
}
