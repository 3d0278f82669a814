//! Parses phrases: own forms of any shape, which are read piece by piece from their notation.

use sealc_grammar::{Token, token_of};
use sealc_ir::{
    Advice, Code, Diagnostic, Dialect, Ending, Notation, Op, Piece, Pieces, Span, Word, advised,
    descend,
};

use super::mistakes::ErrorSite;
use super::{Bar, Parse, Parser, Recovery};
use crate::ast::{Expr, ExprId, Filler, Param, TypeExpr, TypeExprId};
use crate::vocabulary::Sort;

impl Parser<'_> {
    /// The phrase of `sort` that starts with the current token, if its notation has this `ending`.
    pub(super) fn at_phrase(&self, sort: Sort, ending: Ending) -> Option<Op> {
        let (op, notation @ Notation::Phrase(..)) = self.own(sort)? else { return None };
        (Pieces::of(notation).ending() == ending).then_some(op)
    }

    pub(super) fn phrase(&mut self, op: Op) -> Parse<ExprId> {
        let (start, (pieces, mut fillers)) = (self.span, self.phrase_head(op)?);
        for (index, &piece) in pieces.iter().enumerate() {
            let next = pieces.get(index + 1);
            let operand = match piece {
                Piece::Word(word) => {
                    self.phrase_word(word).map_err(|error| self.with_sketch(op, error))?;
                    continue;
                }
                Piece::Variable => {
                    fillers.push(Filler::Variable(self.phrase_variable(next)?));
                    continue;
                }
                Piece::Operand if next.is_none() => self.last_operand(),
                Piece::Operand => descend(|| self.operand()),
                _ => match next {
                    None => self.last_term(),
                    Some(Piece::Word(word)) if word.ascii == "|" => self.term_before(Bar::Expected),
                    Some(_) => self.term(),
                },
            };
            fillers.push(Filler::Operand(operand.map_err(|error| self.with_sketch(op, error))?));
        }
        if let Recovery::Closing { error, .. } = &mut self.recovery {
            error.help.get_or_insert_with(|| sketch(self.dialect, op));
        }
        let id = self.ast.exprs.next_key();
        self.ast.fillers[id] = fillers;
        Ok(self.ast.exprs.push((Expr::Phrase(op, id), self.since(start))))
    }

    pub(super) fn type_phrase(&mut self, op: Op) -> Parse<TypeExprId> {
        let (start, (pieces, mut fillers)) = (self.span, self.phrase_head(op)?);
        for later in (0..pieces.len()).rev() {
            let at = self.span;
            let part = descend(|| if later == 0 { self.factor() } else { self.type_operand() });
            let missing = |mut error: Box<Diagnostic>| {
                error.help.take_if(|_| self.span == at);
                self.with_sketch(op, error)
            };
            fillers.push(Filler::Operand(part.map_err(missing)?));
        }
        let id = self.ast.types.next_key();
        self.ast.type_fillers[id] = fillers;
        Ok(self.ast.types.push((TypeExpr::Phrase(op, id), self.since(start))))
    }

    /// Parses `word[l, m]`. Returns the pieces of notation that remain, and the levels.
    fn phrase_head<E>(&mut self, op: Op) -> Parse<(&'static [Piece], Vec<Filler<E>>)> {
        let pieces = Pieces::of(self.dialect.form(op).notation);
        self.advance();
        let mut levels = || {
            let mut levels = Vec::with_capacity(pieces.0.len());
            for index in 0..pieces.levels() {
                self.expect(if index == 0 { Token::OpenBracket } else { Token::Comma })?;
                levels.push(Filler::Level(self.enclosed_level()?));
            }
            if !levels.is_empty() {
                self.expect(Token::CloseBracket)?;
            }
            Ok(levels)
        };
        let levels = levels().map_err(|error| self.with_sketch(op, error))?;
        Ok((pieces.rest(), levels))
    }

    fn phrase_word(&mut self, word: Word) -> Parse<Span> {
        match token_of(word) {
            Token::Own
                if self.token == Token::Own
                    && [word.ascii, word.unicode].contains(&&self.names[self.symbol]) =>
            {
                Ok(self.advance())
            }
            Token::Own => Ok(self.stand_in(self.unexpected(&format!("`{}`", word.ascii)))?.span),
            shared => self.expect(shared),
        }
    }

    /// Parses a variable of a phrase: `x` or `(x : t)`, or also `x : t` if the `next` piece is a
    /// word.
    fn phrase_variable(&mut self, next: Option<&Piece>) -> Parse<Param> {
        match next {
            Some(Piece::Word(_)) => self.binder(),
            _ => self.param()?.ok_or_else(|| self.unexpected("a name")),
        }
    }

    /// The error for a phrase without parentheses in a place that needs an atom.
    pub(super) fn needs_parentheses(&self, op: Op) -> Box<Diagnostic> {
        let sketch = self.dialect.form(op).sketch("l");
        let error = Diagnostic::error(
            Code::Syntax,
            format!("as an argument, `{sketch}` needs parentheses"),
        );
        let site = ErrorSite::new(self.lexer.source(), [self.first, self.span], "", self.dialect);
        let advice =
            Advice::new(format!("write `({sketch})`")).with_suggestions(site.parenthesisations());
        Box::new(advised(error.with_label(self.span, "this starts it"), [advice]))
    }

    /// Adds help to `error` that shows how the form `op` is written, unless it has help already.
    fn with_sketch(&self, op: Op, mut error: Box<Diagnostic>) -> Box<Diagnostic> {
        error.help.get_or_insert_with(|| sketch(self.dialect, op));
        error
    }
}

/// Returns the line of help that shows how the form `op` is written.
fn sketch(dialect: &Dialect, op: Op) -> String {
    format!("the form is `{}`", dialect.form(op).sketch("l"))
}
