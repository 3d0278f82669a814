//! Converts printed text to TeX mathematics, token by token. Every character is escaped, except
//! ASCII letters, digits and harmless punctuation.

use std::fmt::Write;
use std::ops::Range;

use sealc_grammar::{TokenClass, highlight, is_in_word};
use sealc_ir::Dialect;
use unicode_normalization::UnicodeNormalization;

use crate::width::wrapped;

/// TeX reads a line of source into a buffer of fixed size, so a line is broken after this many
/// bytes.
pub(super) const LONGEST_LINE: usize = 1000;

/// A line of mathematics.
#[derive(Default)]
pub(super) struct Formula {
    pub source: String,
    /// The estimated width, in characters of average width.
    pub width: usize,
}

/// A token, and whether a space comes before it.
#[derive(Clone, Copy)]
struct Token<'t> {
    text: &'t str,
    class: TokenClass,
    is_spaced: bool,
    /// The token's offset in the text.
    start: usize,
}

impl Token<'_> {
    /// Whether TeX itself puts space around this token.
    fn is_operator(self) -> bool {
        ["→", "×", "+", "⇒", "=", ":", "|", ",", ";", "⊢", "⊑", "⋢", "⪯", "∪", "⊔", "⊓", "<"]
            .contains(&self.text)
            || [">", "-", "≤", "≠"].contains(&self.text)
            || operator(self.text).is_some()
    }
}

impl Formula {
    /// Converts `text`, which is in the Unicode spelling of `dialect`.
    pub fn new(text: &str, dialect: &Dialect) -> Formula {
        let text = &text.replace("{}", "∅");
        Formula { source: source(&tokens(text, dialect)), width: text.chars().map(width).sum() }
    }

    /// Sets the prose `text` in lines of at most `columns` characters. Backquotes enclose keywords.
    pub fn prose(text: &str, columns: usize) -> Formula {
        let (lines, mut is_keyword) = (wrapped(text, columns), false);
        let mut source = String::from("\\vcenter{");
        for line in &lines {
            source.push_str("\\hbox{\\strut");
            for (number, part) in line.split('`').enumerate() {
                is_keyword ^= number > 0;
                let font = if is_keyword { "\\sffamily " } else { "" };
                _ = write!(source, "{{{font}{}}}", words(part));
            }
            source.push('}');
        }
        let width = lines.iter().map(|line| line.chars().map(width).sum()).max();
        Formula { source: source + "}", width: width.unwrap_or_default() }
    }

    /// Converts each line of `text` to its indentation and its TeX source. The bytes in `marked`
    /// are highlighted as a redex.
    pub fn lines(text: &str, marked: Range<usize>, dialect: &Dialect) -> Vec<(usize, String)> {
        let (tokens, mut end) = (tokens(text, dialect), 0);
        let before = |offset| tokens.partition_point(|token| token.start < offset);
        let line = |line: &str| {
            let start = end;
            end += line.len();
            let cuts =
                [start, marked.start, marked.end, end].map(|it| before(it.clamp(start, end)));
            let mut out = String::new();
            for (piece, &[from, to]) in
                cuts.array_windows().enumerate().filter(|(_, it)| it[0] < it[1])
            {
                if from > cuts[0] && needs_space(tokens[from - 1], tokens[from]) {
                    out.push_str("\\;");
                }
                let source = source(&tokens[from..to]);
                out.push_str(&if piece == 1 {
                    format!("\\sealcredex{{{source}}}")
                } else {
                    source
                });
            }
            (line.len() - line.trim_start_matches(' ').len(), out)
        };
        text.split_inclusive('\n').map(line).collect()
    }

    /// The source of a type or a context, with more places to break a line than TeX finds.
    pub fn breakable(&self) -> String {
        let source = self.source.replace("]_", "\\allowbreak]_");
        source.replace(',', ",\\allowbreak ").replace("\\;", "\\allowbreak\\;")
    }
}

fn needs_space(previous: Token<'_>, next: Token<'_>) -> bool {
    next.is_spaced && !previous.is_operator() && !next.is_operator()
}

fn source(tokens: &[Token<'_>]) -> String {
    let (mut source, mut rest, mut previous) = (String::new(), tokens, None);
    let mut line_start = 0;
    while let [token, after @ ..] = rest {
        if source.len() - line_start > LONGEST_LINE {
            source.push('\n');
            line_start = source.len();
        }
        if previous.is_some_and(|previous| needs_space(previous, *token)) {
            source.push_str("\\;");
        }
        (previous, rest) = (Some(*token), after);
        match (token.class, token.text, after) {
            // The index of a judgement, `e :[k] t`, is a superscript.
            (_, ":", [Token { text: "[", is_spaced: false, .. }, within @ ..]) => {
                let count = within.iter().take_while(|token| token.text != "]").count();
                _ = write!(source, ":^{{{}}}", self::source(&within[..count]));
                rest = within.get(count + 1..).unwrap_or_default();
            }
            // `[e]_l` and `e^l`
            (TokenClass::Own, "]_", [_, ..]) => {
                _ = write!(source, "]_{{{}}}", label(&mut rest));
            }
            (TokenClass::Own, "^", [_, ..]) => {
                _ = write!(source, "{{}}^{{\\,{}}}", label(&mut rest));
            }
            // `η[l]` is `η` with a subscript.
            (TokenClass::Own, word, [Token { text: "[", .. }, level, ..])
                if level.class == TokenClass::Level =>
            {
                _ = write!(source, "{{{}}}_{{{}}}", keyword(word), label(&mut rest));
            }
            (TokenClass::Name | TokenClass::Level, text, _) => source.push_str(&name(text)),
            (TokenClass::Quoted, text, _) => _ = write!(source, "\\mbox{{{}}}", words(text)),
            (_, text, _) if let Some(symbol) = operator(text) => source.push_str(symbol),
            (_, text, _) => source.push_str(&keyword(text)),
        }
    }
    source
}

/// Takes a level, or the levels within one pair of brackets, from the start of `tokens`. The source
/// that it returns has no brackets, since it stands in a subscript or a superscript, and it has `⊔`
/// for every join.
fn label(tokens: &mut &[Token<'_>]) -> String {
    let is_enclosed = ["[", "("].contains(&tokens[0].text);
    let levels = if is_enclosed { &tokens[1..] } else { &tokens[..1] };
    let count = levels.iter().take_while(|token| !["]", ")"].contains(&token.text)).count();
    *tokens = tokens.get(if is_enclosed { count + 2 } else { 1 }..).unwrap_or_default();
    source(&levels[..count]).replace('+', r"\sqcup ")
}

/// Splits `text` into tokens. A tuple gets angle brackets, and a name that is shortened with `…`
/// stays one token.
fn tokens<'t>(text: &'t str, dialect: &Dialect) -> Vec<Token<'t>> {
    let (mut tokens, mut open) = (Vec::<Token<'t>>::new(), Vec::new());
    let (mut start, mut end) = (0, 0);
    for (span, class) in highlight(text, dialect) {
        let range = span.range();
        let is_spaced = range.start > end;
        let mut token = Token { text: &text[range.clone()], class, is_spaced, start: range.start };
        end = range.end;
        if let Some(last) = tokens.last_mut()
            && matches!(last.class, TokenClass::Name | TokenClass::Level)
            && !token.is_spaced
            && (token.text == "…"
                || (last.text.contains('…') && token.text.starts_with(is_in_word)))
        {
            last.text = &text[start..end];
            continue;
        }
        match token.text {
            "(" | "{" | "[" => open.push(tokens.len()),
            "}" | "]" | "]_" => _ = open.pop(),
            "," if let Some(&opening) = open.last()
                && tokens[opening].text == "(" =>
            {
                tokens[opening].text = "⟨"
            }
            ")" if open.pop().is_some_and(|opening| tokens[opening].text == "⟨") => {
                token.text = "⟩"
            }
            _ => {}
        }
        start = range.start;
        tokens.push(token);
    }
    tokens
}

/// The TeX source for `text`, if it is an operator of two characters.
fn operator(text: &str) -> Option<&'static str> {
    Some(match text {
        "==" => r"\mathrel{==}",
        "!=" => r"\neq ",
        "<=" => r"\leq ",
        ">=" => r"\geq ",
        "&&" => r"\wedge ",
        "||" => r"\vee ",
        _ => return None,
    })
}

/// Sets the name of a variable or a level in italics, for math mode.
pub fn name(text: &str) -> String {
    in_font("\\mathit", text)
}

/// Sets the word of a form in sans serif, for math mode.
pub fn keyword(text: &str) -> String {
    in_font("\\mathsf", text)
}

fn in_font(font: &str, text: &str) -> String {
    let (mut out, mut chars) = (String::new(), text.chars().peekable());
    while let Some(c) = chars.next() {
        match c {
            '₀'..='₉' => {
                let rest = std::iter::from_fn(|| chars.next_if(|c| ('₀'..='₉').contains(c)));
                _ = write!(
                    out,
                    "{{}}_{{{}}}",
                    String::from_iter([c].into_iter().chain(rest).nfkd())
                );
            }
            _ if c.is_ascii_alphanumeric() || "()[]+-=:;,.<>*/!?@".contains(c) => out.push(c),
            _ if let Some(command) = symbol(c) => out.push_str(command),
            _ if let Some(letter) = accented(c) => out.push_str(&letter),
            _ => _ = write!(out, "\\sealcchar{{{:04X}}}", u32::from(c)),
        }
    }
    let has_letters = text.nfd().any(|c| c.is_ascii_alphanumeric());
    if has_letters { format!("{font}{{{out}}}") } else { out }
}

/// Escapes the name of a rule, or other words, for text mode.
pub fn words(text: &str) -> String {
    let spell = |c: char| match c {
        _ if c.is_ascii_alphanumeric() || " -*,'.:;()/".contains(c) => c.to_string(),
        '‘' | '`' => "{`}".to_owned(),
        '’' => "{'}".to_owned(),
        '“' => "{``}".to_owned(),
        '”' => "{''}".to_owned(),
        '"' => "\\texttt{\\char34}".to_owned(),
        '^' => "\\^{}".to_owned(),
        '–' => "{--}".to_owned(),
        '—' => "{---}".to_owned(),
        '…' => "\\dots{}".to_owned(),
        '!' | '?' | '+' | '=' | '[' | ']' | '@' => format!("{{{c}}}"),
        _ if let Some((letter, [_, accent])) = with_accent(c) => format!("\\{accent}{{{letter}}}"),
        _ => format!("${}$", keyword(&c.to_string())),
    };
    text.chars().map(spell).collect()
}

fn width(c: char) -> usize {
    match c {
        '→' | '⇒' | '…' => 2,
        _ if c.is_ascii() || ('₀'..='₉').contains(&c) => 1,
        _ if symbol(c).is_some() || accented(c).is_some() => 1,
        _ => 3,
    }
}

/// The TeX source for `c`, if it is a Latin letter with one accent that math mode has.
fn accented(c: char) -> Option<String> {
    with_accent(c).map(|(letter, [accent, _])| format!("\\{accent}{{{letter}}}"))
}

/// Splits `c` into a Latin letter and one accent, which is given by its commands for math mode and
/// for text mode.
fn with_accent(c: char) -> Option<(char, [&'static str; 2])> {
    let [letter, mark] = std::iter::once(c).nfd().collect::<Vec<_>>()[..] else { return None };
    let accent = match mark {
        '\u{300}' => ["grave", "`"],
        '\u{301}' => ["acute", "'"],
        '\u{302}' => ["hat", "^"],
        '\u{303}' => ["tilde", "~"],
        '\u{304}' => ["bar", "="],
        '\u{306}' => ["breve", "u"],
        '\u{307}' => ["dot", "."],
        '\u{308}' => ["ddot", "\""],
        '\u{30A}' => ["mathring", "r"],
        '\u{30C}' => ["check", "v"],
        _ => return None,
    };
    letter.is_ascii_alphabetic().then_some((letter, accent))
}

/// The source for a character that LaTeX has without any package.
fn symbol(c: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|&&(known, _)| known == c).map(|&(_, source)| source)
}

#[rustfmt::skip]
const SYMBOLS: &[(char, &str)] = &[
    ('⊢', r"\vdash "), ('→', r"\to "), ('×', r"\times "), ('⇒', r"\Rightarrow "), ('|', r"\mid "),
    ('⊑', r"\sqsubseteq "), ('⋢', r"\not\sqsubseteq "), ('⪯', r"\preceq "), ('∪', r"\cup "),
    ('⊔', r"\sqcup "), ('⊓', r"\sqcap "), ('≤', r"\leq "), ('≠', r"\neq "),
    ('⟨', r"\langle "), ('⟩', r"\rangle "), ('{', r"\{"), ('}', r"\}"), ('·', r"{\cdot}"),
    ('…', r"{\cdots}"), ('⊥', r"\bot "), ('⊤', r"\top "), ('∀', r"\forall "), ('∃', r"\exists "),
    ('◇', r"{\diamond}"), ('○', r"{\bigcirc}"), ('∅', r"\emptyset "), ('□', r"\raisebox{.7ex}{\fboxsep.6ex\fbox{}}"),
    ('\'', r"{}'"), ('_', r"\_"), ('#', r"\#"), ('$', r"\$"), ('%', r"\%"), ('&', r"\&"),
    ('~', r"{\sim}"), ('^', r"{\wedge}"), ('\\', r"\backslash "), ('ℓ', r"\ell "),
    ('ß', r"\mbox{\itshape\ss}"), ('æ', r"\mbox{\itshape\ae}"), ('ø', r"\mbox{\itshape\o}"),
    ('ç', r"\mbox{\itshape\c c}"), ('ł', r"\mbox{\itshape\l}"),
    ('α', r"\alpha "), ('β', r"\beta "), ('γ', r"\gamma "), ('δ', r"\delta "),
    ('ε', r"\varepsilon "), ('ζ', r"\zeta "), ('η', r"\eta "), ('θ', r"\theta "), ('ι', r"\iota "),
    ('κ', r"\kappa "), ('λ', r"\lambda "), ('μ', r"\mu "), ('ν', r"\nu "), ('ξ', r"\xi "),
    ('π', r"\pi "), ('ρ', r"\rho "), ('σ', r"\sigma "), ('ς', r"\varsigma "), ('τ', r"\tau "),
    ('υ', r"\upsilon "), ('φ', r"\varphi "), ('χ', r"\chi "), ('ψ', r"\psi "), ('ω', r"\omega "),
    ('Γ', r"\Gamma "), ('Δ', r"\Delta "), ('Θ', r"\Theta "), ('Λ', r"\Lambda "), ('Ξ', r"\Xi "),
    ('Π', r"\Pi "), ('Σ', r"\Sigma "), ('Υ', r"\Upsilon "), ('Φ', r"\Phi "), ('Ψ', r"\Psi "),
    ('Ω', r"\Omega "),
];
