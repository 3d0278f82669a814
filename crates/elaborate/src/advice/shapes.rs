//! Advice for functions, tuples and numbers that are mistaken for one another.

use sealc_ir::sugar::SugarId;
use sealc_ir::{
    Advice, Connective, Edit, Notation, Span, Suggestion, TermId, TypeId, is_quantifier,
};
use sealc_print::Spelled;
use sealc_surface::numbers::Width;
use sealc_syntax::ast::{Expr, ExprId, encloses, is_atom};

use super::{Mismatch, Requirement};
use crate::Elaborator;

/// A function is recognised as lacking arguments only if it lacks at most this many.
const MAX_ARGUMENTS: usize = 8;

impl Elaborator<'_> {
    pub(super) fn on_shapes(&mut self, mismatch: Mismatch) -> Option<Advice> {
        let advisers = [Self::on_quantifier, Self::on_tuples, Self::on_arguments];
        advisers.into_iter().find_map(|advise| advise(self, mismatch))
    }

    /// Recognises a missing type application or type abstraction.
    fn on_quantifier(&mut self, Mismatch { found, required, .. }: Mismatch) -> Option<Advice> {
        let is_quantified = |ty| is_quantifier(self.module.types.view(ty));
        let is_wanted = matches!(required, Requirement::Type(ty) if is_quantified(ty));
        Some(Advice::new(match (is_quantified(found), is_wanted) {
            (true, false) => {
                let application = self.sketch_of(|it| it == Notation::Argument)?;
                format!("this takes a type first: write `{application}`")
            }
            (false, true) => {
                let binder = self.sketch_of(|it| matches!(it, Notation::Binder(_)))?;
                format!("a term of such a type takes the type first: write `{binder}`")
            }
            _ => return None,
        }))
    }

    /// Returns the number of bits in a boolean or number type. A type that is written as a tuple,
    /// such as `bool * bool`, has none.
    fn written_width(&mut self, Spelled(ty, spelling): Spelled) -> Option<usize> {
        let shape = self.shape(ty);
        let bits = Width::of(&self.module.types, shape)?.bits();
        (bits == 1 || self.speller.nominal(spelling) == SugarId::NUMBER).then_some(bits)
    }

    /// Returns the advice for the number or boolean `at`, where one of another width is `wanted`.
    pub(super) fn on_widths(&mut self, at: TermId, wanted: Spelled) -> Option<Advice> {
        const FIXED: &str = "no number changes its width by itself";
        let (found, at) = (self.of_term(at), self.module[at].span);
        let resize = |at| Suggestion::Wrap { at, sketch: "resize …".to_owned() };
        let resizing = |effect: &str, suggestion| {
            let advice = Advice::new(format!("{FIXED}: `resize …` {effect}"));
            advice.relying_on("resize").with_suggestions([suggestion])
        };
        let other = match self.parent_of(self.parser.ast.term_at(at)) {
            Some((Expr::Infix(_, both), _)) => {
                both.map(|it| self.parser.ast.exprs[it].1).into_iter().find(|&it| !encloses(it, at))
            }
            _ => None,
        };
        Some(match (self.written_width(found)?, self.written_width(wanted)?) {
            (2.., 1) => {
                self.advice_on_tuple_component(at).unwrap_or_else(|| self.on_number_as_boolean(at))
            }
            (1, 2..) => Advice::new("a boolean is no number: write `if … then 1 else 0`"),
            (from, to) if from < to => resizing("widens it", resize(at)),
            (from, to)
                if from > to
                    && let Some(other) = other =>
            {
                resizing("widens the other operand", resize(other))
            }
            (from, to) if from > to => resizing("drops its high bits", resize(at).into_choice()),
            _ => return None,
        })
    }

    /// Returns the advice for the number `at`, where a boolean is needed.
    fn on_number_as_boolean(&self, at: Span) -> Advice {
        let (ast, term) = (&self.parser.ast, self.parser.ast.term_at(at));
        let advice = Advice::new("a number is no boolean: compare it, as in `… != 0`");
        match (self.parent_of(term), term.and_then(|it| ast.parent(it))) {
            (Some((Expr::App(function, operand), _)), Some(call))
                if self.text(ast.exprs[function].1) == "not"
                    && !self.continuations(call).is_empty() =>
            {
                let advice = Advice::new(
                    "`not` takes only the operand next to it: put parentheses around the \
                     comparison",
                );
                self.with_parentheses(advice, ast.exprs[operand].1, call)
            }
            // Only a condition gets the suggestion. Elsewhere, `!= 0` could hide a different
            // mistake.
            (Some((Expr::If(condition, _), _)), _) if encloses(ast.exprs[condition].1, at) => {
                advice.with_suggestions([Suggestion::Wrap { at, sketch: "… != 0".to_owned() }])
            }
            _ => advice,
        }
    }

    /// Recognises `f (1, 2)` for `f 1 2`, from an error `at` one component. A number is itself a
    /// tuple of bits, so the tuple as a whole gives no error.
    pub(crate) fn advice_on_tuple_component(&mut self, at: Span) -> Option<Advice> {
        let ast = &self.parser.ast;
        let is_pair = |&id: &ExprId| matches!(ast.exprs[id].0, Expr::Pair(..));
        let tuple = ast.ancestors(ast.term_at(at)?).take_while(is_pair).last()?;
        let (Expr::App(function, _), _) = self.parent_of(Some(tuple))? else { return None };
        let Expr::Name(name) = ast.exprs[function].0 else { return None };
        let [_, result] =
            self.split_type(self.module[self.terms.get(name.symbol)?].ty, Connective::Fun)?;
        self.split_type(result, Connective::Fun).and_then(|_| self.advice_on_tuple(tuple))
    }

    /// Suggests `f a b` for `f (a, b)`, where `tuple` is the argument.
    fn advice_on_tuple(&self, tuple: ExprId) -> Option<Advice> {
        let ast = &self.parser.ast;
        let (Expr::App(function, argument), _) = self.parent_of(Some(tuple))? else { return None };
        let mut parts = vec![tuple];
        while let Expr::Pair(first, rest) = ast.exprs[parts[parts.len() - 1]].0 {
            parts.splice(parts.len() - 1.., [first, rest]);
        }
        let spaced = String::from_iter(parts.iter().map(|&it| self.as_argument(it)));
        let advice =
            Advice::new("`f (a, b)` gives `f` one pair; to give it two arguments, write `f a b`");
        let (call, whole) = (ast.exprs[function].1, ast.exprs[argument].1);
        let edits = [Edit::before(call, ""), Edit::new(Span { start: call.end, ..whole }, spaced)];
        Some(advice.with_edits(edits))
    }

    /// Recognises `f (a, b)` where `f a b` is meant, and the reverse.
    fn on_tuples(&mut self, mismatch: Mismatch) -> Option<Advice> {
        let (Requirement::Type(wanted), term) = (mismatch.required, mismatch.term?) else {
            return None;
        };
        let (Expr::App(..), _) = self.parent_of(Some(term))? else { return None };
        let is_tuple = matches!(self.parser.ast.exprs[term].0, Expr::Pair(..));
        if is_tuple && self.split_type(wanted, Connective::Pair).is_none() {
            return self.advice_on_tuple(term);
        }
        let [first, _] = self.split_type(wanted, Connective::Pair)?;
        self.meets(mismatch.found, Requirement::Type(first))
            .then(|| self.advice_on_missing_tuple(mismatch.at))?
    }

    /// Suggests `f (a, b)` for `f a b`, where `at` is the first argument.
    pub(super) fn advice_on_missing_tuple(&self, at: Span) -> Option<Advice> {
        let ast = &self.parser.ast;
        let call = ast.parent(ast.term_at(at)?)?;
        let (mut inner, mut arguments) = (None, Vec::new());
        for id in [call].into_iter().chain(ast.ancestors(call)) {
            match ast.exprs[id].0 {
                Expr::App(function, argument) if inner.is_none_or(|it| it == function) => {
                    arguments.push(ast.exprs[argument].1)
                }
                _ => break,
            }
            inner = Some(id);
        }
        let [first, .., last] = arguments[..] else { return None };
        let tuple = Vec::from_iter(arguments.iter().map(|&it| self.text(it))).join(", ");
        let advice = Advice::new("this takes one tuple: write `f (a, b)`, and not `f a b`");
        Some(advice.with_edits([Edit::new(first.to(last), format!("({tuple})"))]))
    }

    /// Returns the text of `term` after a space, in parentheses if an argument needs them.
    fn as_argument(&self, term: ExprId) -> String {
        match self.parser.ast.exprs[term] {
            (expr, span) if is_atom(expr) => format!(" {}", self.text(span)),
            (_, span) => format!(" ({})", self.text(span)),
        }
    }

    /// Returns the advice for `term`, which is not a function but is applied to an argument.
    fn on_extra_argument(&self, term: ExprId) -> Advice {
        let ast = &self.parser.ast;
        let Expr::App(_, last) = ast.exprs[term].0 else {
            return Advice::new(
                "what follows this is read as its argument; is an operator or a `,` missing?",
            );
        };
        let advice = Advice::new(
            "this call has all its arguments; to give it the result of another, write `f (g x)`",
        );
        self.with_parentheses(advice, ast.exprs[last].1, term)
    }

    /// Recognises a call with too few arguments or too many.
    fn on_arguments(&mut self, mismatch: Mismatch) -> Option<Advice> {
        let Mismatch { term, mut found, required, .. } = mismatch;
        if let Requirement::Shape(Connective::Fun) = required {
            return Some(self.on_extra_argument(term?));
        }
        if let Requirement::Unlabelled = required {
            return None;
        }
        let missing = (1..=MAX_ARGUMENTS).find(|_| {
            found = self.split_type(found, Connective::Fun).map_or(TypeId::UNKNOWN, |[_, to]| to);
            found != TypeId::UNKNOWN && self.meets(found, required)
        })?;
        Some(Advice::new(match missing {
            1 => "this is a function that still lacks an argument".to_owned(),
            _ => format!("this is a function that still lacks {missing} arguments"),
        }))
    }
}
