//! The layout of phrases, each of which follows the shared form that it resembles.

use sealc_grammar::{Filler, Token, token_of};
use sealc_ir::{Ending, Op, Piece, Pieces, Word};

use super::{ChainDepth, Tail, TermWriter};
use crate::page::PageExt;
use crate::{Break, Terms};

impl<P: Terms> TermWriter<'_, P> {
    /// Checks whether the phrase `op` ends in `in b`, and so is laid out in a chain of `let`s.
    pub(super) fn is_binding(&self, op: Op) -> bool {
        let pieces = Pieces::of(self.page.notation(op)).0;
        let [.., Piece::Word(word), Piece::Term | Piece::Body] = pieces else { return false };
        token_of(*word) == Token::In
    }

    /// Lays out a phrase such as `zero`, `map f e` or `fix x. e`.
    pub(super) fn phrase(&mut self, op: Op, phrase: P::Term, depth: ChainDepth) -> Tail<P> {
        let pieces = Pieces::of(self.page.notation(op));
        let depth = if pieces.rest() == [Piece::Operand] { depth } else { ChainDepth::default() };
        self.open_chain_group(depth);
        let last = self.pieces(op, phrase)?;
        match pieces.ending() {
            Ending::Open if pieces.arities().count() == 1 => self.indented(last),
            Ending::Open => {
                self.page.space(Break::Fill, 2);
                Some((last, ChainDepth::default()))
            }
            Ending::Operand | Ending::Closed => self.last_operand(last, depth),
        }
    }

    /// Writes a phrase. If it ends in an operand, returns that operand instead of writing it.
    pub(super) fn pieces(&mut self, op: Op, phrase: P::Term) -> Option<P::Term> {
        let (pieces, fillers) =
            (Pieces::of(self.page.notation(op)).rest(), self.page.fillers(phrase));
        let mut fillers = self.page.phrase_head(op, fillers);
        for (place, &piece) in pieces.iter().enumerate() {
            if let Piece::Word(word) = piece {
                self.phrase_word(word);
                continue;
            }
            match fillers.next()? {
                Filler::Operand(last) if place + 1 == pieces.len() => return Some(last),
                Filler::Operand(operand) => {
                    let is_bound = self.is_binding(op) && place + 3 == pieces.len();
                    self.page.space(if is_bound { Break::Line } else { Break::Fill }, 2);
                    self.term(operand);
                }
                Filler::Variable(param) => {
                    self.page.blank();
                    self.param(param);
                }
                Filler::Level(_) => {}
            }
        }
        None
    }

    fn phrase_word(&mut self, word: Word) {
        let token = token_of(word);
        let word = if token == Token::Own { word } else { token.word() };
        match token {
            Token::Dot | Token::Comma => {}
            Token::Bar | Token::Else => self.page.space(Break::Line, 0),
            _ => return self.page.closing_word(word),
        }
        self.page.word(word);
    }
}
