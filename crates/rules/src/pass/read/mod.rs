//! Parses the body of a pass. Left sides use the source's notation, and right sides the target's.

mod check;
mod scope;
mod uses;

use sealc_ir::Span;

use super::body::{Case, PassBody, Signature, Subsumption};
use super::endpoint::Endpoint;
use crate::Result;
use crate::ast::{Sort, Term, TermNode};
use crate::parse::{Help, Kind, Parser, error, suggest, tokens};
pub(super) use check::coverage;

type Line<'p> = Parser<'p, 'static>;

impl PassBody {
    /// Parses and checks the range `body` of `text`.
    pub fn read(
        text: &'static str,
        body: Span,
        [source, target]: [&Endpoint; 2],
    ) -> Result<PassBody> {
        let tokens = tokens(text, body);
        let lines = Parser::new(&tokens, &source.forms).cases()?;
        let mut functions = Vec::new();
        for name in lines.iter().filter(|line| defines_function(line)).map(Line::peek) {
            let words = target.forms.iter().filter_map(|form| form.notation.word());
            if words.flat_map(|word| [word.ascii, word.unicode]).any(|word| word == name.text) {
                let message = format!("`{}` is a word of {}", name.text, target.dialect.name);
                return Err(error(name.span, message).help("give the function another name"));
            }
            functions.push(name.text);
        }
        functions.sort_unstable();
        functions.dedup();
        let (parser, mut cases) =
            (LineParser { target, functions: &functions }, PassBody::default());
        lines.into_iter().try_for_each(|line| parser.line(line, &mut cases))?;
        check::cases(&cases).map(|()| cases)
    }
}

/// Returns whether `line` starts like the case of a function, `J[l](t) =`.
fn defines_function(line: &Line) -> bool {
    let mut left = line.rest().iter().take_while(|token| token.text != "=>");
    let equals = left.position(|token| token.text == "=").filter(|&place| place > 0);
    line.peek().kind == Kind::Name
        && line.peek_form(Sort::Term).is_none()
        && equals.is_some_and(|place| line.ahead(place - 1).text == ")")
}

/// Returns whether the first name in `line` is conventional for a type, like `t` or `A`.
fn is_named_as_type(line: &Line) -> bool {
    let name = line.rest().iter().find(|token| token.kind == Kind::Name);
    name.is_some_and(|it| it.text.starts_with(|c: char| "stuστ".contains(c) || c.is_uppercase()))
}

struct LineParser<'p> {
    target: &'p Endpoint,
    functions: &'p [&'static str],
}

impl<'p> LineParser<'p> {
    fn line(&self, mut line: Line<'p>, cases: &mut PassBody) -> Result<()> {
        let has = |symbol| line.rest().iter().any(|token| token.text == symbol);
        if defines_function(&line) {
            let pattern = signature(&mut line).help("a function's case is `J[l](s * t) = term`")?;
            cases.functions.push(self.right_side(line, pattern, Line::term)?);
        } else if has("<:") {
            let pattern = subsumption(&mut line).help("the case is `e : s <: t => term`")?;
            cases.subsumptions.push(self.right_side(line, pattern, Line::term)?);
        } else if has("=>") {
            self.type_or_term(line, cases)?;
        } else {
            setting(&mut line, cases)?;
        }
        Ok(())
    }

    fn right_side<P, R>(
        &self,
        mut line: Line<'p>,
        pattern: P,
        read: fn(&mut Line<'p>) -> Result<R>,
    ) -> Result<Case<P, R>> {
        (line.forms, line.functions) = (&self.target.forms, self.functions);
        Ok(Case { pattern, result: read(&mut line)?, guard: line.guard()? })
    }

    /// Parses `line` as a case for types or for terms.
    ///
    /// A type and a term may have the same notation, as `[t]_l` and `[e]_l` do. Then the right side
    /// decides, and if the right side is ambiguous too, the name of the metavariable decides.
    fn type_or_term(&self, line: Line<'p>, cases: &mut PassBody) -> Result<()> {
        let (mut as_type, mut as_term) = (line.clone(), line.clone());
        let type_pattern = as_type.ty().and_then(|it| arrow(&mut as_type).map(|()| it));
        let term_pattern = term_pattern(&mut as_term);
        let prefers_type = match as_type.rest().len().cmp(&as_term.rest().len()) {
            _ if type_pattern.is_ok() != term_pattern.is_ok() => type_pattern.is_ok(),
            std::cmp::Ordering::Equal => is_named_as_type(&line),
            order => order.is_lt(),
        };
        let type_case = type_pattern
            .and_then(|pattern| self.right_side(as_type, pattern, Line::ty))
            .and_then(|case| check::type_case(&case).map(|()| case));
        let term_case = term_pattern.and_then(|it| self.right_side(as_term, it, Line::term));
        match (type_case, term_case) {
            (Ok(case), term_case) if prefers_type || !is_well_formed(&term_case) => {
                cases.types.push(case)
            }
            (Err(error), term_case) if prefers_type && !is_well_formed(&term_case) => {
                return Err(error);
            }
            (_, term_case) => cases.terms.push(term_case?),
        }
        Ok(())
    }
}

fn is_well_formed(case: &Result<Case<Term>>) -> bool {
    case.as_ref().is_ok_and(|case| check::term_case(case, None).is_ok())
}

fn arrow(line: &mut Line) -> Result<()> {
    if line.at("if") {
        return Err(line.unexpected("`=>`").help("conditions come last, after the right side"));
    }
    line.expect("=>")
}

/// Parses the left side of a case for terms: a term, an optional `: t`, and `=>`.
fn term_pattern(line: &mut Line) -> Result<Term> {
    let mut pattern = line.term()?;
    if line.eat(":") {
        let (start, ty) = (pattern.span, line.ty()?);
        pattern = line.spanned_from(start, TermNode::Ascribed(Box::new(pattern), ty));
    }
    arrow(line).map(|()| pattern)
}

fn signature(line: &mut Line) -> Result<Signature> {
    let (name, levels) = (line.name("the name of a function")?, line.bracketed(Line::level)?);
    line.expect("(")?;
    let types = line.separated(Line::ty)?;
    line.expect(")").and_then(|()| line.expect("=")).map(|()| Signature { name, levels, types })
}

fn subsumption(line: &mut Line) -> Result<Subsumption> {
    let term = line.name("a name for the term")?;
    let mut after = |symbol| line.expect(symbol).and_then(|()| line.ty());
    let types = [after(":")?, after("<:")?];
    arrow(line).map(|()| Subsumption { term, types })
}

fn setting(line: &mut Line, cases: &mut PassBody) -> Result<()> {
    if line.eat("about") {
        cases.about = Some(line.quoted()?.node);
    } else if line.eat("partial") {
        cases.is_partial = true;
    } else if line.eat("on") {
        line.expect("request")?;
        cases.is_on_request = true;
    } else {
        let stray = error(line.peek().span, "this line of the pass has no `=>`");
        return Err(suggest(stray, line.peek().text, ["about", "partial"]).help(
            "a line is `left => right`, `J[l](t) = term`, `about \"…\"`, `partial` or `on request`",
        ));
    }
    line.finish(&[])
}
