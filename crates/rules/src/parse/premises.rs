//! Parses judgements, premises and side conditions.

use sealc_ir::schema::PROTECTED;

use super::cursor::{Help, Parser, error};
use super::lexer::Kind;
use crate::Result;
use crate::ast::{Assumption, Condition, ConditionNode, Name, Premise, Typed};

const CONDITIONS: &str = "a condition is `l <= m`, `l </= m`, `l = m`, `t is P` or `t is P at l`";

impl Parser<'_, 'static> {
    /// Parses the premises of a rule, and the bar below them.
    pub(super) fn premises(&mut self) -> Result<Vec<Premise>> {
        if let Some(subtype) = self.rest().iter().find(|token| token.text == "<:") {
            return Err(error(subtype.span, "a rule does not speak of subtypes").help(
                "mark the variances on a type, as in `type M[+l] +t`; then any operand may have a \
                 subtype of what its premise asks",
            ));
        }
        let Some(count) = self.rest().iter().position(|token| token.kind == Kind::Bar) else {
            return Err(error(self.take(0).peek().span, "no bar comes before the conclusion")
                .help(
                    "write an indented line of three or more dashes, with nothing else on it, even \
                 where there is no premise",
                ));
        };
        let (mut above, mut premises) = (self.take(count), Vec::new());
        while !above.at_end() {
            premises.push(above.premise()?);
            if above.at(",") {
                return Err(comma_between_premises(above.peek().span));
            }
        }
        self.advance();
        Ok(premises)
    }

    fn premise(&mut self) -> Result<Premise> {
        if !self.at("|-") && !matches!(self.ahead(1).text, ":" | "," | "|-") {
            return self.condition().map(Premise::Condition).help(format!(
                "a premise is `e : t`, `x : s |- e : t`, `x : t in context` or a condition\n\
                 {CONDITIONS}"
            ));
        }
        let start = self.peek().span;
        let mut assumptions =
            if self.at("|-") { Vec::new() } else { self.separated(Self::assumption)? };
        if self.eat("|-") {
            let subject = self.name("the name of an operand")?;
            return Ok(Premise::Judgement(assumptions, self.typed(subject)?));
        }
        match (assumptions.pop(), assumptions.is_empty()) {
            (Some(Assumption::Variable(typed)), true) if self.eat("in") => {
                self.expect("context").map(|()| Premise::InContext(typed))
            }
            (Some(Assumption::Variable(typed)), true) => Ok(Premise::Judgement(Vec::new(), typed)),
            _ => Err(comma_between_premises(self.spanned_from(start, ()).span)),
        }
    }

    fn assumption(&mut self) -> Result<Assumption> {
        self.refuse_context()?;
        let name = self.name("a name")?;
        if self.at(":") {
            self.typed(name).map(Assumption::Variable)
        } else {
            Ok(Assumption::TypeVariable(name))
        }
    }

    /// Rejects a `Γ` as the next token. Papers write the context, but a calculus file leaves it
    /// out.
    pub(super) fn refuse_context(&self) -> Result<()> {
        if matches!(self.peek().text, "Γ" | "Gamma") { Err(self.named_context()) } else { Ok(()) }
    }

    /// Returns the error for a next token that names the context.
    pub(super) fn named_context(&self) -> Box<sealc_ir::Diagnostic> {
        error(self.peek().span, "a rule does not name its context")
            .help("write only what a premise adds to it, as in `x : s |- e : t`")
    }

    /// Parses the `: t` or `:[k] t` that follows `subject`.
    pub(super) fn typed<S>(&mut self, subject: S) -> Result<Typed<S>> {
        self.expect(":")?;
        let index = if self.at_plain_brackets() { self.levels(1)?.pop() } else { None };
        Ok(Typed { subject, index, ty: self.ty()? })
    }

    /// Parses an optional `if` with its conditions, which must end the case.
    pub fn guard(&mut self) -> Result<Vec<Condition>> {
        let conditions =
            if self.eat("if") { self.separated(Self::condition).help(CONDITIONS)? } else { vec![] };
        if self.at("and") {
            return Err(self.unexpected("`,`").help("a comma separates conditions"));
        }
        self.finish(&["if", "throughout"]).map(|()| conditions)
    }

    fn condition(&mut self) -> Result<Condition> {
        let start = self.peek().span;
        let mut alternatives = vec![self.alternative()?];
        while self.eat("or") {
            alternatives.push(self.alternative()?);
        }
        Ok(match <[_; 1]>::try_from(alternatives) {
            Ok([only]) => only,
            Err(alternatives) => self.spanned_from(start, ConditionNode::Any(alternatives)),
        })
    }

    fn alternative(&mut self) -> Result<Condition> {
        let start = self.peek().span;
        let condition = self.nested(Self::simple_condition)?;
        if self.eat("throughout") {
            return Ok(self.spanned_from(start, ConditionNode::Throughout(Box::new(condition))));
        }
        Ok(condition)
    }

    /// Parses a condition that has no `or` or `throughout` outside parentheses.
    ///
    /// The first tokens do not tell which kind it is: `a + b` may start a level or a type. So each
    /// kind is tried in turn, and if all fail, the error is from the attempt that got furthest.
    fn simple_condition(&mut self) -> Result<Condition> {
        let (mut furthest, mut least_left) = (self.unexpected("a condition"), self.rest().len());
        for read in [Self::property, Self::comparison, Self::enclosed_condition] {
            let mut attempt = self.clone();
            match read(&mut attempt) {
                Ok(condition) => {
                    *self = attempt;
                    return Ok(condition);
                }
                Err(error) if attempt.rest().len() < least_left => {
                    (furthest, least_left) = (error, attempt.rest().len());
                }
                Err(_) => {}
            }
        }
        Err(furthest)
    }

    fn enclosed_condition(&mut self) -> Result<Condition> {
        self.expect("(")?;
        let condition = self.condition()?;
        self.expect(")").map(|()| condition)
    }

    fn comparison(&mut self) -> Result<Condition> {
        let (start, left) = (self.peek().span, self.level()?);
        let (node, is_negated): (fn(_) -> _, _) = match self.peek().text {
            "<=" => (ConditionNode::Below, false),
            "</=" => (ConditionNode::Below, true),
            "=" => (ConditionNode::Same, false),
            "!=" => (ConditionNode::Same, true),
            "⪯" => {
                let name = Name { node: PROTECTED, span: self.advance().span };
                let ty = self.ty()?;
                return Ok(self.spanned_from(start, ConditionNode::Is(ty, name, Some(left))));
            }
            _ => return Err(self.unexpected("`<=`, `</=`, `=` or `!=`")),
        };
        self.advance();
        let right = self.level()?;
        Ok(negated_if(is_negated, self.spanned_from(start, node([left, right]))))
    }

    /// Parses `t is pointed`, `t is not protected at l` or `e is a constructor`.
    fn property(&mut self) -> Result<Condition> {
        let (start, ty) = (self.peek().span, self.ty()?);
        if !self.eat("is") {
            return Err(self.unexpected("`is` after a type, or a comparison after a level"));
        }
        let is_negated = self.eat("not");
        if self.ahead(1).text == "constructor" {
            self.eat("a");
        }
        let name = self.name("the name of a predicate")?;
        let level = if self.eat("at") { Some(self.level()?) } else { None };
        Ok(negated_if(is_negated, self.spanned_from(start, ConditionNode::Is(ty, name, level))))
    }
}

fn negated_if(is_negated: bool, condition: Condition) -> Condition {
    match is_negated {
        true => Condition { span: condition.span, node: ConditionNode::Not(Box::new(condition)) },
        false => condition,
    }
}

fn comma_between_premises(span: sealc_ir::Span) -> Box<sealc_ir::Diagnostic> {
    error(span, "a comma separates only the assumptions before `|-`")
        .help("put spaces or a line break between premises")
}
