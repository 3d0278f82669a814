//! Collects the forms of a file, which must be known before its patterns can be read.

use sealc_ir::{Notation, Piece, Span, Word};

use super::cursor::{Help, Parser, error, name_of, suggest};
use super::lexer::Token;
use super::vocabulary::{sketch, spells, words};
use crate::Result;
use crate::ast::{DeclaredForm, Name, Sort};

/// The most forms in a calculus, since an IR node stores its form in one byte.
const MAX_FORMS: usize = u8::MAX as usize;

/// The most levels, operands, variables and words that may follow the first word of a form.
const MAX_PIECES: usize = 32;

/// Returns the forms of the calculus: the `inherited` ones, and then those of `declarations`.
pub(super) fn collect(
    declarations: &[&[Token<'static>]],
    inherited: &[DeclaredForm],
) -> Result<Vec<DeclaredForm>> {
    let starting = |word| declarations.iter().filter(move |tokens| tokens[0].text == word);
    let mut spellings = Vec::new();
    for tokens in starting("unicode") {
        let mut parser = Parser::new(tokens, &[]);
        parser.advance();
        spellings.push(parser.spellings()?);
    }
    let stated = spellings.iter().map(|[ascii, unicode]| Word::new(ascii.node).or(unicode.node));
    let known = Vec::from_iter(stated.chain(inherited.iter().flat_map(words)));
    let start = || {
        let respell = |form: &DeclaredForm| DeclaredForm {
            notation: respelled(form.notation, |word| {
                known.iter().find(|it| it.ascii == word.ascii)
            }),
            ..*form
        };
        let forms = Vec::from_iter(inherited.iter().map(respell));
        Forms { is_inherited: vec![true; forms.len()], forms, known: &known }
    };

    // The premises of a rule may use a type that is declared further down.
    let mut types = start();
    starting("type").try_for_each(|tokens| types.declare_type(tokens))?;
    let mut all = start();
    for tokens in declarations {
        match tokens[0].text {
            "type" => all.declare_type(tokens)?,
            "rule" => all.declare_term(Parser::new(tokens, &types.forms))?,
            _ => {}
        }
    }
    spellings.iter().try_for_each(|spelling| check_spelling(spelling, &all.forms))?;
    Ok(all.forms)
}

/// Returns `notation` with each word replaced by the one that `find` gives, which has both an ASCII
/// and a Unicode spelling.
fn respelled<'k>(notation: Notation, find: impl Fn(Word) -> Option<&'k Word>) -> Notation {
    let full = |word| find(word).copied().unwrap_or(word);
    match notation {
        Notation::Prefix(word) => Notation::Prefix(full(word)),
        Notation::Postfix(word) => Notation::Postfix(full(word)),
        Notation::Atom(word) => Notation::Atom(full(word)),
        Notation::Binder(word) => Notation::Binder(full(word)),
        Notation::Phrase(word, pieces) => {
            let piece = |&it| if let Piece::Word(word) = it { Piece::Word(full(word)) } else { it };
            Notation::Phrase(full(word), Vec::from_iter(pieces.iter().map(piece)).leak())
        }
        other => other,
    }
}

/// Checks a `unicode` line: some form must have the ASCII word, and the Unicode spelling must not
/// clash with another word or another `unicode` line.
fn check_spelling([ascii, unicode]: &[Name; 2], forms: &[DeclaredForm]) -> Result<()> {
    let all = || forms.iter().flat_map(words);
    if let Some(other) = all().find(|&it| it.ascii != ascii.node && spells(it, unicode.node)) {
        let message = format!("`{}` already spells `{}`", unicode.node, other.ascii);
        return Err(error(unicode.span, message));
    }
    match all().find(|word| word.ascii == ascii.node) {
        Some(word) if word.unicode == unicode.node => Ok(()),
        Some(word) => Err(error(
            unicode.span,
            format!("`{}` is already spelled `{}`", word.ascii, word.unicode),
        )),
        None => {
            let unknown = error(ascii.span, format!("no form has the word `{}`", ascii.node));
            Err(suggest(unknown, ascii.node, all().map(|word| word.ascii)))
        }
    }
}

/// The forms that have been collected so far.
struct Forms<'k> {
    forms: Vec<DeclaredForm>,
    /// For each form, whether it is inherited and this file has not redeclared it.
    is_inherited: Vec<bool>,
    /// The words of the `unicode` lines and of the inherited forms.
    known: &'k [Word],
}

impl Forms<'_> {
    /// Returns `notation` with both spellings of each word. The file may have used either spelling.
    fn respelled(&self, notation: Notation) -> Notation {
        respelled(notation, |word| self.known.iter().find(|&&it| spells(it, word.ascii)))
    }

    fn declare_type(&mut self, tokens: &[Token<'static>]) -> Result<()> {
        let mut parser = Parser::new(tokens, &[]);
        parser.advance();
        let shape = parser.type_shape().help(
            "a type is declared as `T[l] t`, `Pair s t`, `nat`, `[t]_l`, `t@l` or `forall a. t`",
        )?;
        let word = self.respelled(shape.notation).word();
        let name = match parser.eat("named") {
            true => parser.name("the name of the type")?.node,
            false => word.map_or("Brackets", |word| word.ascii),
        };
        self.declare(DeclaredForm { name, sort: Sort::Type, notation: shape.notation }, shape.span)
    }

    fn declare_term(&mut self, mut parser: Parser<'_, 'static>) -> Result<()> {
        parser.advance();
        let (name, premises) = (parser.rule_name()?.node, parser.premises()?);
        let subject = parser.subject()?;
        let span = subject.peek().span.to(subject.ahead(subject.rest().len()).span);
        match subject.term_shape(&premises)? {
            Some(notation) => self.declare(DeclaredForm { name, sort: Sort::Term, notation }, span),
            None => Ok(()),
        }
    }

    fn declare(&mut self, mut form: DeclaredForm, span: Span) -> Result<()> {
        if matches!(form.notation, Notation::Phrase(_, pieces) if pieces.len() > MAX_PIECES) {
            return Err(error(span, format!("this form has more than {MAX_PIECES} parts")));
        }
        form.notation = self.respelled(form.notation);
        let Some(place) = self.forms.iter().position(|other| is_ambiguous_with(other, &form))
        else {
            if self.forms.len() >= MAX_FORMS {
                return Err(error(span, format!("a calculus has at most {MAX_FORMS} forms")));
            }
            self.forms.push(form);
            self.is_inherited.push(false);
            return Ok(());
        };
        let (name, earlier) = (self.forms[place].name, self.forms[place].notation);
        if !std::mem::take(&mut self.is_inherited[place]) {
            let message = format!("this form would be read as `{}`, of `{name}`", sketch(earlier));
            return Err(error(span, message).help(
                "a form is declared once and has its own first word; `or` joins the conditions of \
                 two rules",
            ));
        }
        if earlier != form.notation {
            let message = format!("the inherited form is written `{}`", sketch(earlier));
            return Err(error(span, message).help(
                "write it in that way to replace its rule, or give the new form another word",
            ));
        }
        self.forms[place] = form;
        Ok(())
    }
}

/// Returns whether the parser could not tell two forms apart: they have the same sort, and the same
/// first word or the same wordless notation.
fn is_ambiguous_with(one: &DeclaredForm, other: &DeclaredForm) -> bool {
    one.sort == other.sort
        && match (one.notation.word(), other.notation.word()) {
            (Some(word), Some(other)) => spells(word, other.ascii),
            _ => one.notation == other.notation,
        }
}

impl Parser<'_, 'static> {
    /// Parses the two words that follow `unicode`.
    pub(super) fn spellings(&mut self) -> Result<[Name; 2]> {
        let mut word = || {
            match self.peek().is_word() {
            true => Ok(name_of(self.advance())),
            false => Err(self.unexpected("a word").help(
                "write `unicode eta η`; a word is a name or one of /\\ ^ @ ! ? # $ % & ~ Λ ∀ ∃ □ ◇ ○",
            )),
        }
        };
        Ok([word()?, word()?])
    }

    /// Parses the name that follows `rule`, which must end its line.
    pub(super) fn rule_name(&mut self) -> Result<Name> {
        let count = self.rest().iter().take_while(|token| token.indentation.is_none()).count();
        let mut line = self.take(count);
        let name = line.hyphenated_name().and_then(|it| line.finish(&[]).map(|()| it));
        name.help("write `rule Bind`, with the premises on the lines below")
    }

    /// Parses a name such as `Bind` or `T-Bind`.
    fn hyphenated_name(&mut self) -> Result<Name> {
        let mut name = self.name("the name of the rule")?;
        while self.is_adjacent() && self.eat("-") {
            // The part after a hyphen may be a keyword of programs, as in `T-let`.
            if !self.is_adjacent() || !self.peek().text.starts_with(char::is_alphanumeric) {
                return Err(self.unexpected("the rest of the name"));
            }
            let joined = format!("{}-{}", name.node, self.advance().text);
            name = self.spanned_from(name.span, joined.leak());
        }
        Ok(name)
    }
}
