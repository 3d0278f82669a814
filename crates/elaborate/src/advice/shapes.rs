//! Functions, tuples and numbers that are taken for one another.

use sealc_ir::{Advice, Connective, Edit, Notation, Remedy, Span, TypeId, is_quantifier};
use sealc_surface::numbers::Width;
use sealc_syntax::ast::{Expr, ExprId};

use super::{Misfit, Need};
use crate::Elaborator;

/// A function is followed through this many arguments, to the result that its place needs.
const MOST_ARGUMENTS: usize = 8;

impl Elaborator<'_> {
    pub(super) fn on_shapes(&mut self, misfit: Misfit) -> Option<Advice> {
        let kinds = [Self::on_quantifier, Self::on_widths, Self::on_tuples, Self::on_arguments];
        kinds.into_iter().find_map(|advise| advise(self, misfit))
    }

    fn on_quantifier(&mut self, Misfit { found, need, .. }: Misfit) -> Option<Advice> {
        let form = |is_it: fn(Notation) -> bool| {
            let mut forms = self.reader.dialect.forms().map(|(_, form)| form);
            forms.find(|form| !form.is_type() && is_it(form.notation)).map(|form| form.sketch("l"))
        };
        let is_quantified = |ty| is_quantifier(self.module.types.view(ty));
        let is_wanted = matches!(need, Need::Type(ty) if is_quantified(ty));
        Some(Advice::new(match (is_quantified(found), is_wanted) {
            (true, false) => {
                format!("this takes a type first: write `{}`", form(|it| it == Notation::Argument)?)
            }
            (false, true) => {
                let binder = form(|it| matches!(it, Notation::Binder(_)))?;
                format!("a term of such a type takes the type first: write `{binder}`")
            }
            _ => return None,
        }))
    }

    fn on_widths(&mut self, Misfit { at, term, found, need }: Misfit) -> Option<Advice> {
        let Need::Type(wanted) = need else { return None };
        let [found, wanted] = [found, wanted].map(|ty| {
            let shape = self.shape(ty);
            Width::of(&self.module.types, shape).map(Width::bits)
        });
        // A tuple of booleans has the type of a number too.
        let is_tuple = term.is_some_and(|it| matches!(self.parser.ast.exprs[it].0, Expr::Pair(..)));
        let is_named = |bits| self.has_sugar() && bits > 3 && !is_tuple;
        let wrap = |sketch: &str| Remedy::Wrap { at, sketch: sketch.to_owned() };
        Some(match (found?, wanted?) {
            (bits, 1) if is_named(bits) => {
                Advice::new("a number is no boolean: compare it, as in `… != 0`")
                    .trying([wrap("… != 0")])
            }
            (from, to) if from > to && is_named(to) => {
                Advice::new("no number changes its width by itself: `resize …` drops its high bits")
            }
            (from, to) if from < to && is_named(from) => {
                Advice::new("no number changes its width by itself: `resize …` widens it")
                    .trying([wrap("resize …")])
            }
            _ => return None,
        })
    }

    /// `f (a, b)` for `f a b`, and the reverse.
    fn on_tuples(&mut self, misfit: Misfit) -> Option<Advice> {
        let (Need::Type(wanted), term) = (misfit.need, misfit.term?) else { return None };
        let ast = &self.parser.ast;
        let (Expr::App(function, argument), _) = self.around(Some(term))? else { return None };
        let (expr, whole) = (ast.exprs[term].0, ast.exprs[argument].1);
        if matches!(expr, Expr::Pair(..)) && self.sides(wanted, Connective::Pair).is_none() {
            let ast = &self.parser.ast;
            let mut parts = vec![term];
            while let Expr::Pair(first, rest) = ast.exprs[parts[parts.len() - 1]].0 {
                parts.splice(parts.len() - 1.., [first, rest]);
            }
            let spaced = String::from_iter(parts.iter().map(|&it| self.as_argument(it)));
            let advice = Advice::new(
                "`f (a, b)` gives `f` one pair; to give it two arguments, write `f a b`",
            );
            let call = ast.exprs[function].1;
            let edits =
                [Edit::before(call, ""), Edit::new(Span { start: call.end, ..whole }, spaced)];
            return Some(advice.respelling(edits));
        }
        let [first, _] = self.sides(wanted, Connective::Pair)?;
        self.meets(misfit.found, Need::Type(first)).then(|| self.advice_on_spread(misfit.at))?
    }

    /// The advice for the argument `at`, if others follow it and a tuple of them all is needed.
    pub(super) fn advice_on_spread(&self, at: Span) -> Option<Advice> {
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
        Some(advice.respelling([Edit::new(first.to(last), format!("({tuple})"))]))
    }

    /// The text of `term`, as it would follow a function.
    fn as_argument(&self, term: ExprId) -> String {
        match self.parser.ast.exprs[term] {
            (expr, span) if sealc_syntax::ast::is_atom(expr) => format!(" {}", self.text(span)),
            (_, span) => format!(" ({})", self.text(span)),
        }
    }

    /// A call with too few arguments, or too many.
    fn on_arguments(&mut self, Misfit { term, mut found, need, .. }: Misfit) -> Option<Advice> {
        if let Need::Shape(Connective::Fun) = need {
            let is_call = matches!(self.parser.ast.exprs[term?].0, Expr::App(..));
            return Some(Advice::new(match is_call {
                true => "this call has all its arguments, and what follows is read as one more",
                false => {
                    "what follows this is read as its argument; is an operator or a `,` missing?"
                }
            }));
        }
        let missing = (1..=MOST_ARGUMENTS).find(|_| {
            found = self.sides(found, Connective::Fun).map_or(TypeId::UNKNOWN, |[_, to]| to);
            found != TypeId::UNKNOWN && self.meets(found, need)
        })?;
        Some(Advice::new(match missing {
            1 => "this is a function that still lacks an argument".to_owned(),
            _ => format!("this is a function that still lacks {missing} arguments"),
        }))
    }
}
