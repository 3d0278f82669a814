//! Terms that are grouped in another way than was meant.

use sealc_ir::{Advice, Connective, Edit, Ending, Notation, PLACEHOLDER, Pieces, Span};
use sealc_syntax::ast::{Expr, ExprId};

use super::names::operator_word;
use super::{Misfit, Need};
use crate::Elaborator;

/// This many places are tried for a closing parenthesis.
const MOST_ENDS: usize = 4;

impl Elaborator<'_> {
    pub(super) fn on_grouping(&mut self, misfit: Misfit) -> Option<Advice> {
        let term = misfit.term?;
        self.word_as_operator(term)
            .or_else(|| self.operand_cut_short(term, misfit))
            .or_else(|| self.call_as_argument(term, misfit))
    }

    /// `a and b`, which reads as `a` applied to `and`.
    fn word_as_operator(&self, term: ExprId) -> Option<Advice> {
        let (Expr::App(_, argument), _) = self.around(Some(term))? else { return None };
        let Expr::Name(name) = self.parser.ast.exprs[argument].0 else { return None };
        operator_word(self.text(name.span), name.span)
            .filter(|_| self.terms.get(name.symbol).is_none())
    }

    /// `eta[H] not y` and `eta[H] x + 1`, where a form takes only the operand next to it.
    fn operand_cut_short(&mut self, term: ExprId, misfit: Misfit) -> Option<Advice> {
        let (ast, dialect) = (&self.parser.ast, self.frontend.dialect);
        let is_prefix = |notation| match notation {
            Notation::Phrase(_, pieces) => Pieces(pieces).ending() == Ending::Operand,
            _ => matches!(notation, Notation::Prefix(_)),
        };
        let takes_operand = |id: &ExprId| match ast.exprs[*id].0 {
            Expr::Project(..) | Expr::Inject(..) => true,
            Expr::Unary(op, ..) | Expr::Phrase(op, _) => is_prefix(dialect.form(op).notation),
            _ => false,
        };
        // The error is at the form, or else at an operand that is a function.
        let is_function = Connective::Fun.split(self.module.types.view(misfit.found)).is_some();
        let outer = ast.ancestors(term).next().filter(|_| is_function);
        let form = Some(term).filter(takes_operand).or(outer.filter(takes_operand))?;
        let whole = ast.exprs[form].1;
        let is_last = |it: &&(Expr, Span)| it.1.end == whole.end && it.1.start > whole.start;
        let operand = ast.exprs.values().filter(is_last).map(|it| it.1).min()?;
        let ends = self.continuations(form);
        let is_projection = form == term && matches!(ast.exprs[form].0, Expr::Project(..));
        if ends.is_empty() || is_projection {
            return None;
        }
        let head = self.text(Span { end: operand.start, ..whole }).trim_end();
        let head = if head.len() > 40 || head.contains('\n') {
            self.text(self.first_word(whole))
        } else {
            head
        };
        let advice = Advice::new(format!(
            "`{head}` takes only the operand next to it: put parentheses around all that it is to \
             take, as in `{head} ({PLACEHOLDER})`"
        ));
        let enclose =
            |end| [Edit::before(whole, ""), Edit::before(operand, "("), Edit::after(end, ")")];
        Some(ends.into_iter().rev().map(enclose).fold(advice, Advice::with_edits))
    }

    /// `f g x`, where `g x` is meant as one argument.
    fn call_as_argument(&mut self, term: ExprId, misfit: Misfit) -> Option<Advice> {
        self.sides(misfit.found, Connective::Fun)?;
        if let Need::Type(wanted) = misfit.need
            && self.sides(wanted, Connective::Fun).is_some()
        {
            return None;
        }
        let ast = &self.parser.ast;
        let call = ast.ancestors(term).next()?;
        let is_argument = matches!(ast.exprs[call].0, Expr::App(_, it) if it == term);
        let is_applied = matches!(self.around(Some(call))?.0, Expr::App(it, _) if it == call);
        let advice = Advice::new(
            "`f g x` gives `f` two arguments; to give it the result of a call, write `f (g x)`",
        );
        (is_argument && is_applied).then(|| self.enclosing(advice, misfit.at, call))
    }

    /// `advice`, with parentheses to try from `first` to the end of each continuation of `call`.
    pub(super) fn enclosing(&self, advice: Advice, first: Span, call: ExprId) -> Advice {
        let enclose = |end| [Edit::before(first, "("), Edit::after(end, ")")];
        self.continuations(call).into_iter().map(enclose).fold(advice, Advice::with_edits)
    }

    /// The applications and operations that `term` is the start of, the shortest first.
    pub(super) fn continuations(&self, term: ExprId) -> Vec<Span> {
        let ast = &self.parser.ast;
        let continues = |(expr, span): &(Expr, Span)| {
            matches!(expr, Expr::App(..) | Expr::Infix(..)) && span.start == ast.exprs[term].1.start
        };
        let around = ast.ancestors(term).map(|it| ast.exprs[it]).take_while(continues);
        around.take(MOST_ENDS).map(|it| it.1).collect()
    }
}
