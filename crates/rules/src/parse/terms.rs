//! Parses terms over metavariables. Precedences are the same as in programs.

use sealc_ir::{Diagnostic, Ending, Notation, Piece, Pieces, Side, Span};

use super::cursor::{Help, Parser, error, suggest};
use super::lexer::Kind;
use super::vocabulary::{sketch, spells};
use crate::Result;
use crate::ast::{FormId, Name, Operand, Sort, Term, TermNode};

impl Parser<'_, 'static> {
    /// Parses a whole term.
    pub fn term(&mut self) -> Result<Term> {
        self.nested(|this| if this.at_block() { this.block() } else { this.disjunction() })
    }

    /// Parses `a || b`, which stands for `if a then true else b`, or a term that binds more
    /// tightly.
    fn disjunction(&mut self) -> Result<Term> {
        let left = self.conjunction()?;
        if !self.eat("||") {
            return Ok(left);
        }
        let (start, right) =
            (left.span, self.deepen().and_then(|()| self.nested(Self::disjunction))?);
        Ok(self.spanned_from(start, conditional(left, [boolean(Side::Left, start), right])))
    }

    /// Parses `a && b`, which stands for `if a then b else false`, or a term that binds more
    /// tightly.
    fn conjunction(&mut self) -> Result<Term> {
        let left = self.application()?;
        if !self.eat("&&") {
            return Ok(left);
        }
        let (start, right) =
            (left.span, self.deepen().and_then(|()| self.nested(Self::conjunction))?);
        Ok(self.spanned_from(start, conditional(left, [right, boolean(Side::Right, start)])))
    }

    /// Parses a metavariable that stands for a term or a variable.
    fn variable(&mut self) -> Result<Name> {
        if self.at_term_word() {
            let word = self.peek().text;
            return Err(self.unexpected("a name").help(format!("`{word}` is a word of a form")));
        }
        self.name("a name")
    }

    /// Returns whether a *block* is next: a term that extends as far right as possible, like `let`.
    fn at_block(&self) -> bool {
        matches!(self.peek().text, "\\" | "let" | "case" | "if")
            || (self.at("open") && self.ahead(2).text == "=" && !self.at_term_word())
            || matches!(self.peek_form(Sort::Term), Some((_, Notation::Binder(_))))
            || self.peek_phrase(Sort::Term, Ending::Open).is_some()
    }

    fn block(&mut self) -> Result<Term> {
        if let Some((form, pieces)) = self.peek_phrase(Sort::Term, Ending::Open) {
            return self.phrase(form, pieces);
        }
        let (own, token) = (self.peek_form(Sort::Term), self.advance());
        let node = match (own, token.text) {
            (Some((form, _)), _) => {
                let variable = self.name("a type variable")?;
                self.expect(".")?;
                TermNode::Generic(form, variable, Box::new(self.term()?))
            }
            (_, "\\") => self.lambda().help("a function is `\\x. e` or `\\x : t. e`")?,
            (_, "case") => self.case().help("the form is `case e of inl x => a | inr y => b`")?,
            (_, "if") => self.conditional().help("the form is `if e then a else b`")?,
            (_, word) => {
                let variable = self.variable()?;
                let value = self.annotated(|this| this.expect("=").and_then(|()| this.term()))?;
                self.expect("in")?;
                let node = if word == "let" { TermNode::Let } else { TermNode::Open };
                node(variable, Box::new([value, self.term()?]))
            }
        };
        Ok(self.spanned_from(token.span, node))
    }

    /// Parses an optional annotation `: t`, runs `read`, and ascribes `t` to the resulting term.
    fn annotated(&mut self, read: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        if !self.eat(":") {
            return read(self);
        }
        let (ty, term) = (self.ty()?, self.nested(read)?);
        Ok(Term { span: term.span, node: TermNode::Ascribed(Box::new(term), ty) })
    }

    /// Parses what follows `\`: one or more parameters, a dot and the body.
    fn lambda(&mut self) -> Result<TermNode> {
        let (is_enclosed, variable) = (self.eat("("), self.variable()?);
        let ty = if self.eat(":") { Some(self.ty()?) } else { None };
        if is_enclosed {
            self.expect(")")?;
        }
        let start = self.peek().span;
        let has_more = self.at("(") || self.peek().kind == Kind::Name;
        let body = if has_more && (is_enclosed || ty.is_none()) {
            let inner = self.nested(Self::lambda)?;
            self.spanned_from(start, inner)
        } else {
            self.expect(".")?;
            self.term()?
        };
        Ok(TermNode::Lambda(variable, ty, Box::new(body)))
    }

    fn case(&mut self) -> Result<TermNode> {
        let scrutinee = Box::new(self.term()?);
        self.expect("of")?;
        self.eat("|");
        let left = self.arm("inl")?;
        self.expect("|")?;
        Ok(TermNode::Case(scrutinee, Box::new([left, self.arm("inr")?])))
    }

    fn arm(&mut self, injection: &str) -> Result<Operand> {
        self.expect(injection)?;
        let variables = vec![self.variable()?];
        self.expect("=>")?;
        Ok(Operand { variables, body: self.term()? })
    }

    fn conditional(&mut self) -> Result<TermNode> {
        let condition = self.term()?;
        let mut branch = |word| self.expect(word).and_then(|()| self.term());
        Ok(conditional(condition, [branch("then")?, branch("else")?]))
    }

    fn application(&mut self) -> Result<Term> {
        let (start, mut function) = (self.peek().span, self.head()?);
        loop {
            let node = if let Some(form) = self.form_with_notation(Sort::Term, Notation::Argument)
                && self.at_plain_brackets()
            {
                self.deepen()?;
                self.advance();
                let ty = self.ty()?;
                self.expect("]")?;
                TermNode::Instance(form, Box::new(function), ty)
            } else if self.at_argument() {
                self.deepen()?;
                let argument =
                    self.nested(if self.at_block() { Self::block } else { Self::operand });
                TermNode::Apply(Box::new([function, argument?]))
            } else {
                return Ok(function);
            };
            function = self.spanned_from(start, node);
        }
    }

    /// Returns whether an argument is next. An `if` is none, since here it starts the case's guard.
    fn at_argument(&self) -> bool {
        let token = self.peek();
        matches!(token.text, "(" | "[" | "true" | "false" | "\\" | "let" | "case")
            || self.peek_form(Sort::Term).is_some()
            || (token.kind == Kind::Name && !self.at_term_word())
    }

    fn head(&mut self) -> Result<Term> {
        if let Some((form, pieces)) = self.peek_phrase(Sort::Term, Ending::Operand) {
            return self.phrase(form, pieces);
        }
        if self.at("not") && !self.at_term_word() {
            let (start, operand) = (self.advance().span, self.last_operand()?);
            let opposites = [Side::Right, Side::Left].map(|side| boolean(side, start));
            return Ok(self.spanned_from(start, conditional(operand, opposites)));
        }
        let (node, side): (fn(_, _) -> _, _) = match self.peek().text {
            "fst" => (TermNode::Project, Side::Left),
            "snd" => (TermNode::Project, Side::Right),
            "inl" => (TermNode::Inject, Side::Left),
            "inr" => (TermNode::Inject, Side::Right),
            _ => return self.operand(),
        };
        let (start, operand) = (self.advance().span, self.last_operand()?);
        Ok(self.spanned_from(start, node(side, Box::new(operand))))
    }

    /// Parses the last operand of a prefix form. It may be a prefix form itself, as in `fst snd e`.
    fn last_operand(&mut self) -> Result<Term> {
        self.nested(if self.at_block() { Self::block } else { Self::head })
    }

    fn phrase(&mut self, form: FormId, pieces: Pieces) -> Result<Term> {
        let (start, notation) = (self.advance().span, self.forms[form.0].notation);
        let explain = |error| Help::help(error, format!("the form is `{}`", sketch(notation)));
        let levels = self.levels(pieces.levels()).map_err(explain)?;
        let operands = self.operands(pieces.rest()).map_err(explain)?;
        Ok(self.spanned_from(start, TermNode::Own(form, levels, operands)))
    }

    fn operands(&mut self, pieces: &[Piece]) -> Result<Vec<Operand>> {
        let (mut operands, mut variables) = (Vec::new(), Vec::new());
        for (place, &piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Word(word) if spells(word, self.peek().text) => drop(self.advance()),
                Piece::Word(word) => self.expect(word.ascii)?,
                Piece::Variable => variables.push(self.variable()?),
                Piece::Body => {
                    let variables = std::mem::take(&mut variables);
                    operands.push(Operand { variables, body: self.term()? });
                }
                Piece::Term => operands.push(plain(self.term()?)),
                _ if place + 1 == pieces.len() => operands.push(plain(self.last_operand()?)),
                _ => operands.push(plain(self.nested(Self::operand)?)),
            }
        }
        Ok(operands)
    }

    /// Parses an atom, and any postfix forms and substitutions after it.
    fn operand(&mut self) -> Result<Term> {
        let (start, mut term) = (self.peek().span, self.atom()?);
        loop {
            let node = if let Some((form, Notation::Postfix(_))) = self.peek_form(Sort::Term) {
                self.deepen()?;
                self.advance();
                TermNode::Own(form, vec![self.level_atom()?], vec![plain(term)])
            } else if self.at_substitution() {
                self.advance();
                // No replacement mentions one of the variables, so they can be substituted one at a
                // time.
                for (variable, replacement) in
                    self.separated(|this| this.replacement(Self::term))?
                {
                    self.deepen()?;
                    term = self.spanned_from(
                        start,
                        TermNode::Substituted(variable, Box::new([term, replacement])),
                    );
                }
                self.expect("]")?;
                term.node
            } else {
                return Ok(term);
            };
            term = self.spanned_from(start, node);
        }
    }

    /// Parses one `x := …` within the brackets of a substitution.
    pub(super) fn replacement<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<(Name, T)> {
        let variable = self.name("a variable")?;
        self.expect(":=")?;
        Ok((variable, read(self)?))
    }

    fn atom(&mut self) -> Result<Term> {
        if let Some((form, pieces)) = self.peek_phrase(Sort::Term, Ending::Closed) {
            return self.phrase(form, pieces);
        }
        let token = self.peek();
        if let Some((_, notation)) = self.peek_form(Sort::Term) {
            return Err(self.misplaced(notation, "a term"));
        }
        let node = match token.text {
            name if self.functions.binary_search(&name).is_ok() => self.call()?,
            _ if token.kind == Kind::Name && !self.at_term_word() => self.metavariable()?,
            _ if self.eat("true") => TermNode::Bool(Side::Left),
            _ if self.eat("false") => TermNode::Bool(Side::Right),
            _ if self.eat("(") => self.parenthesised()?,
            "[" if let Some(form) = self.form_with_notation(Sort::Term, Notation::Brackets) => {
                self.advance();
                let content = self.term()?;
                self.expect("]_")?;
                TermNode::Own(form, vec![self.level_atom()?], vec![plain(content)])
            }
            _ => return Err(self.unexpected("a term")),
        };
        Ok(self.spanned_from(token.span, node))
    }

    /// Parses a metavariable. A name followed by levels in brackets is reported as an unknown form.
    fn metavariable(&mut self) -> Result<TermNode> {
        let Name { node: name, span } = self.variable()?;
        let takes_types = self.form_with_notation(Sort::Term, Notation::Argument).is_some();
        if self.at_plain_brackets() && !self.at_substitution() && !takes_types {
            let unknown = error(span, format!("no term is written `{name}[…]`"));
            if self.ahead(2).text == "/" {
                return Err(unknown.help(format!("a substitution is written `{name}[x := v]`")));
            }
            let known = self.first_words(Sort::Term).chain(self.functions.iter().copied());
            return Err(
                suggest(unknown, name, known).help("the conclusion of a rule declares a form")
            );
        }
        Ok(TermNode::Name(name))
    }

    /// Parses a call of one of a pass's functions, such as `J[l](s, t)`.
    fn call(&mut self) -> Result<TermNode> {
        let (name, levels) = (self.name("a function")?, self.bracketed(Self::level)?);
        self.expect("(").help(format!("`{}` is a function on types", name.node))?;
        let forms = std::mem::replace(&mut self.forms, self.argument_forms);
        let types = self.separated(Self::ty);
        self.forms = forms;
        let types = types?;
        self.expect(")").map(|()| TermNode::Call(name, levels, types))
    }

    /// Parses what follows `(`: the unit value, a tuple, an ascription or a parenthesised term.
    fn parenthesised(&mut self) -> Result<TermNode> {
        if self.eat(")") {
            return Ok(TermNode::Unit);
        }
        let content = self.tuple()?;
        let node = match self.eat(":") {
            true => {
                self.deepen().and_then(|()| Ok(TermNode::Ascribed(content.into(), self.ty()?)))?
            }
            false => content.node,
        };
        self.expect(")").map(|()| node)
    }

    fn tuple(&mut self) -> Result<Term> {
        let first = self.term()?;
        if !self.eat(",") {
            return Ok(first);
        }
        let rest = self.nested(Self::tuple)?;
        Ok(self.spanned_from(first.span, TermNode::Pair(Box::new([first, rest]))))
    }

    /// Returns the error for a form with this `notation` in a place where only an atom is allowed.
    pub(super) fn misplaced(&self, notation: Notation, wanted: &str) -> Box<Diagnostic> {
        let sketch = sketch(notation);
        match notation {
            Notation::Postfix(_) => self.unexpected(wanted).help(format!("the form is `{sketch}`")),
            _ => error(self.peek().span, format!("as an argument, `{sketch}` needs parentheses"))
                .help(format!("write `({sketch})`")),
        }
    }
}

/// Makes `body` an operand that binds no variable.
fn plain(body: Term) -> Operand {
    Operand { variables: Vec::new(), body }
}

/// Builds `if condition then … else …`, as a `case` whose branches bind no variables.
fn conditional(condition: Term, branches: [Term; 2]) -> TermNode {
    TermNode::Case(Box::new(condition), Box::new(branches.map(plain)))
}

fn boolean(side: Side, span: Span) -> Term {
    Term { node: TermNode::Bool(side), span }
}
