//! Parses types over metavariables. Precedences are the same as in programs.

use sealc_ir::{Connective, Ending, Notation, Pieces};

use super::cursor::{Help, Parser, error, suggest};
use super::lexer::Kind;
use super::vocabulary::sketch;
use crate::Result;
use crate::ast::{FormId, Sort, Type, TypeNode};

/// The connectives, the loosest first. All associate to the right.
const CONNECTIVES: [(&str, Connective); 3] =
    [("->", Connective::Fun), ("+", Connective::Sum), ("*", Connective::Pair)];

impl Parser<'_, 'static> {
    /// Parses a whole type. `labelled` has the lowest precedence.
    pub fn ty(&mut self) -> Result<Type> {
        self.nested(|this| {
            let (start, mut ty) = (this.peek().span, this.binary(0)?);
            while this.eat("labelled") {
                this.deepen()?;
                let level = this.level()?;
                ty = this.spanned_from(start, TypeNode::Labelled(Box::new(ty), level));
            }
            Ok(ty)
        })
    }

    /// Parses a type by precedence climbing. Only the connectives from index `least` of
    /// [`CONNECTIVES`] on may occur outside parentheses.
    fn binary(&mut self, least: usize) -> Result<Type> {
        let (start, mut left) = (self.peek().span, self.factor()?);
        while let Some(place) = (least..CONNECTIVES.len()).find(|&it| self.eat(CONNECTIVES[it].0)) {
            self.deepen()?;
            let right = self.nested(|this| this.binary(place))?;
            left = self.spanned_from(
                start,
                TypeNode::Binary(CONNECTIVES[place].1, Box::new([left, right])),
            );
        }
        Ok(left)
    }

    fn factor(&mut self) -> Result<Type> {
        match self.peek_form(Sort::Type) {
            Some((form, Notation::Binder(_))) => {
                let start = self.advance().span;
                let variable = self.name("a type variable")?;
                self.expect(".")?;
                let body = Box::new(self.ty()?);
                Ok(self.spanned_from(start, TypeNode::Quantified(form, variable, body)))
            }
            _ => match self.peek_phrase(Sort::Type, Ending::Operand) {
                Some((form, pieces)) => self.type_phrase(form, pieces),
                None => self.type_operand(),
            },
        }
    }

    fn type_phrase(&mut self, form: FormId, pieces: Pieces) -> Result<Type> {
        let (start, notation) = (self.advance().span, self.forms[form.0].notation);
        let explain = |error| Help::help(error, format!("the type is `{}`", sketch(notation)));
        let levels = self.levels(pieces.levels()).map_err(explain)?;
        let mut operands = Vec::new();
        for later in (0..pieces.rest().len()).rev() {
            let read = if later == 0 { Self::factor } else { Self::type_operand };
            operands.push(self.nested(read).map_err(explain)?);
        }
        Ok(self.spanned_from(start, TypeNode::Own(form, levels, operands)))
    }

    /// Parses an atom, and any postfix forms and substitutions after it.
    fn type_operand(&mut self) -> Result<Type> {
        let (start, mut ty) = (self.peek().span, self.type_atom()?);
        loop {
            let node = if let Some((form, Notation::Postfix(_))) = self.peek_form(Sort::Type) {
                self.deepen()?;
                self.advance();
                TypeNode::Own(form, vec![self.level_atom()?], vec![ty])
            } else if self.at_substitution() {
                self.deepen()?;
                self.advance();
                let (variable, replacement) = self.replacement(Self::ty)?;
                self.expect("]")?;
                TypeNode::Substituted(variable, Box::new([ty, replacement]))
            } else {
                return Ok(ty);
            };
            ty = self.spanned_from(start, node);
        }
    }

    fn type_atom(&mut self) -> Result<Type> {
        if let Some((form, pieces)) = self.peek_phrase(Sort::Type, Ending::Closed) {
            return self.type_phrase(form, pieces);
        }
        let token = self.peek();
        if let Some((_, notation)) = self.peek_form(Sort::Type) {
            return Err(self.misplaced(notation, "a type"));
        }
        let node = match token.text {
            _ if token.kind == Kind::Name => return self.name_or_call(),
            _ if self.eat("unit") => TypeNode::Unit,
            _ if self.eat("bool") => TypeNode::Bool,
            _ if self.eat("(") => {
                let inner = self.ty()?;
                self.expect(")")?;
                inner.node
            }
            "[" if let Some(form) = self.form_with_notation(Sort::Type, Notation::Brackets) => {
                self.advance();
                let content = self.ty()?;
                self.expect("]_")?;
                TypeNode::Own(form, vec![self.level_atom()?], vec![content])
            }
            _ => return Err(self.unexpected("a type")),
        };
        Ok(self.spanned_from(token.span, node))
    }

    /// Parses `t`, `raise(t)` or `raise[l](t)`. No space comes before the parenthesis of a call.
    fn name_or_call(&mut self) -> Result<Type> {
        let name = self.name("a type")?;
        let has_levels = self.is_adjacent() && self.at_plain_brackets() && !self.at_substitution();
        let levels = if has_levels { self.bracketed(Self::level)? } else { Vec::new() };
        if self.is_adjacent() && self.eat("(") {
            let argument = Box::new(self.ty()?);
            self.expect(")")?;
            return Ok(self.spanned_from(name.span, TypeNode::Call(name, levels, argument)));
        }
        if has_levels {
            let word = name.node;
            let unknown = error(name.span, format!("no type is written `{word}[…]`"));
            return Err(suggest(unknown, word, self.first_words(Sort::Type)).help(format!(
                "a line such as `type {word}[l] t` declares one, and a function is called as \
                 `{word}[l](t)`"
            )));
        }
        if name.node.starts_with(char::is_uppercase) && self.at_stray_operand() {
            let word = name.node;
            let unknown = error(name.span, format!("no type is called `{word}`"));
            return Err(suggest(unknown, word, self.first_words(Sort::Type))
                .help(format!("a line such as `type {word} t` declares one")));
        }
        Ok(self.spanned_from(name.span, TypeNode::Name(name.node)))
    }

    /// Returns whether the next token is a type on the same line that cannot start another premise.
    /// In `e : N t`, the stray `t` shows that `N` was meant as a type former.
    fn at_stray_operand(&self) -> bool {
        let (next, later) = (self.peek(), self.ahead(1));
        let is_last = later.kind == Kind::End || later.text == ")" || self.ahead(2).text == ":";
        let is_type = matches!(next.text, "unit" | "bool")
            || (next.kind == Kind::Name && next.text.len() == 1);
        next.indentation.is_none() && is_type && is_last && !matches!(later.text, "," | "|-")
    }
}
