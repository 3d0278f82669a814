//! Advice for terms that parse with another grouping than the author meant.

use sealc_ir::{Advice, Connective, Edit, Ending, Notation, PLACEHOLDER, Pieces, Span};
use sealc_syntax::ast::{Expr, ExprId};

use super::names::operator_word;
use super::{Mismatch, Requirement};
use crate::Elaborator;

/// The number of positions that are suggested for a closing parenthesis.
const MAX_ENDS: usize = 4;

impl Elaborator<'_> {
    pub(super) fn on_grouping(&mut self, mismatch: Mismatch) -> Option<Advice> {
        let term = mismatch.term?;
        self.word_as_operator(term)
            .or_else(|| self.operand_cut_short(term, mismatch))
            .or_else(|| self.call_as_argument(term, mismatch))
    }

    /// Recognises `a and b`, which parses as `a` applied to `and`.
    fn word_as_operator(&self, term: ExprId) -> Option<Advice> {
        let (Expr::App(_, argument), _) = self.parent_of(Some(term))? else { return None };
        let Expr::Name(name) = self.parser.ast.exprs[argument].0 else { return None };
        operator_word(self.text(name.span), name.span)
            .filter(|_| self.terms.get(name.symbol).is_none())
    }

    /// Recognises `eta[H] not y` and `eta[H] x + 1`, where a prefix form takes only the next
    /// operand.
    fn operand_cut_short(&mut self, term: ExprId, mismatch: Mismatch) -> Option<Advice> {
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
        // The error is either at the prefix form, or at its operand if that is a function.
        let is_function = Connective::Fun.split(self.module.types.view(mismatch.found)).is_some();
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
            self.text(self.first_token(whole))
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

    /// Recognises `f g x`, where `f (g x)` is meant.
    fn call_as_argument(&mut self, term: ExprId, mismatch: Mismatch) -> Option<Advice> {
        self.split_type(mismatch.found, Connective::Fun)?;
        if let Requirement::Type(wanted) = mismatch.required
            && self.split_type(wanted, Connective::Fun).is_some()
        {
            return None;
        }
        let ast = &self.parser.ast;
        let call = ast.ancestors(term).next()?;
        let is_argument = matches!(ast.exprs[call].0, Expr::App(_, it) if it == term);
        let is_applied = matches!(self.parent_of(Some(call))?.0, Expr::App(it, _) if it == call);
        let advice = Advice::new(
            "`f g x` gives `f` two arguments; to give it the result of a call, write `f (g x)`",
        );
        (is_argument && is_applied).then(|| self.with_parentheses(advice, mismatch.at, call))
    }

    /// Adds suggestions to `advice` that put `(` before `first`, and `)` after one of the
    /// [`continuations`](Self::continuations) of `call`.
    pub(super) fn with_parentheses(&self, advice: Advice, first: Span, call: ExprId) -> Advice {
        let enclose = |end| [Edit::before(first, "("), Edit::after(end, ")")];
        self.continuations(call).into_iter().map(enclose).fold(advice, Advice::with_edits)
    }

    /// Returns the spans of the applications and infix operations that start with `term`, shortest
    /// first. For `f` in `f x + 1`, they are those of `f x` and `f x + 1`.
    pub(super) fn continuations(&self, term: ExprId) -> Vec<Span> {
        let ast = &self.parser.ast;
        let continues = |(expr, span): &(Expr, Span)| {
            matches!(expr, Expr::App(..) | Expr::Infix(..)) && span.start == ast.exprs[term].1.start
        };
        let ancestors = ast.ancestors(term).map(|it| ast.exprs[it]).take_while(continues);
        ancestors.take(MAX_ENDS).map(|it| it.1).collect()
    }
}
