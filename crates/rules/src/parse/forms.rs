//! Collects the forms of a file, which must be known before its patterns can be read.

use sealc_ir::{Notation, Piece, Span, Word};

use super::cursor::{Help, Parser, error, name_of, suggest};
use super::lexer::Token;
use super::vocabulary::{sketch, spells, words};
use crate::Result;
use crate::ast::{Declared, Name, Sort};

/// A node holds its form in one byte.
const MOST_FORMS: usize = u8::MAX as usize;

/// A form has at most this many levels, operands, variables and later words.
const MOST_PIECES: usize = 32;

/// The forms of the calculus, given the `declarations` of its file and the forms that it inherits.
pub(super) fn collect(
    declarations: &[&[Token<'static>]],
    inherited: &[Declared],
) -> Result<Vec<Declared>> {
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
        let respell = |form: &Declared| Declared {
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

/// `notation` with both spellings of each word that `find` knows.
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

/// Fails unless a `unicode` line gives a word of some form a spelling that no other word has.
fn check_spelling([ascii, unicode]: &[Name; 2], forms: &[Declared]) -> Result<()> {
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

/// The forms so far.
struct Forms<'k> {
    forms: Vec<Declared>,
    /// For each form, whether it is still as the parent declared it.
    is_inherited: Vec<bool>,
    known: &'k [Word],
}

impl Forms<'_> {
    /// `notation`, whose words a line may give in either spelling, with both spellings of each.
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
        self.declare(Declared { name, sort: Sort::Type, notation: shape.notation }, shape.span)
    }

    fn declare_term(&mut self, mut parser: Parser<'_, 'static>) -> Result<()> {
        parser.advance();
        let (name, premises) = (parser.rule_name()?.node, parser.premises()?);
        let subject = parser.subject()?;
        let span = subject.peek().span.to(subject.ahead(subject.rest().len()).span);
        match subject.term_shape(&premises)? {
            Some(notation) => self.declare(Declared { name, sort: Sort::Term, notation }, span),
            None => Ok(()),
        }
    }

    fn declare(&mut self, mut form: Declared, span: Span) -> Result<()> {
        if matches!(form.notation, Notation::Phrase(_, pieces) if pieces.len() > MOST_PIECES) {
            return Err(error(span, format!("this form has more than {MOST_PIECES} parts")));
        }
        form.notation = self.respelled(form.notation);
        let Some(place) = self.forms.iter().position(|other| is_read_alike(other, &form)) else {
            if self.forms.len() >= MOST_FORMS {
                return Err(error(span, format!("a calculus has at most {MOST_FORMS} forms")));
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

/// Whether the token that tells one form from all others is the same for both.
fn is_read_alike(one: &Declared, other: &Declared) -> bool {
    one.sort == other.sort
        && match (one.notation.word(), other.notation.word()) {
            (Some(word), Some(other)) => spells(word, other.ascii),
            _ => one.notation == other.notation,
        }
}

impl Parser<'_, 'static> {
    /// The two words that follow `unicode`.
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

    /// The name that follows `rule`, on its line.
    pub(super) fn rule_name(&mut self) -> Result<Name> {
        let count = self.rest().iter().take_while(|token| token.indentation.is_none()).count();
        let mut line = self.take(count);
        let name = line.hyphenated_name().and_then(|it| line.finish(&[]).map(|()| it));
        name.help("write `rule Bind`, with the premises on the lines below")
    }

    /// `Bind` or `T-Bind`
    fn hyphenated_name(&mut self) -> Result<Name> {
        let mut name = self.name("the name of the rule")?;
        while self.is_adjacent() && self.eat("-") {
            // A keyword of programs will do too, as in `T-let`.
            if !self.is_adjacent() || !self.peek().text.starts_with(char::is_alphanumeric) {
                return Err(self.unexpected("the rest of the name"));
            }
            let joined = format!("{}-{}", name.node, self.advance().text);
            name = self.since(name.span, joined.leak());
        }
        Ok(name)
    }
}
