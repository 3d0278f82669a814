//! Advice for a labelled value that is not opened, and for an opened value that has no label.

use sealc_ir::{
    Advice, CONTENT, Connective, Edit, Idiom, Idioms, PLACEHOLDER, SOURCE, Span, Suggestion,
    TypeId, WrapperType,
};
use sealc_syntax::ast::{Expr, encloses, idiom_of};

use super::{Mismatch, Requirement};
use crate::Elaborator;

impl Elaborator<'_> {
    /// Returns the advice for the pattern `at`, if the matched type `found` is a wrapper.
    pub(crate) fn advice_on_pattern(&mut self, at: Span, found: TypeId) -> Option<Advice> {
        let (wrapper, ast) = (self.as_wrapper(found)?, &self.parser.ast);
        // Suggestions apply to the matched value, so find the innermost `case` or `let` that gives
        // it. The pattern of a parameter has no such value.
        let value = ast
            .exprs
            .values()
            .find_map(|&(expr, span)| match expr {
                Expr::Match(value, ..) | Expr::Case(value, ..) if encloses(span, at) => {
                    Some(Some(value))
                }
                Expr::Let(_, param, value, _) if encloses(ast.span_of(param), at) => {
                    Some(Some(value))
                }
                Expr::Lam(_, param, _) if encloses(ast.span_of(param), at) => Some(None),
                _ => None,
            })
            .flatten();
        let at = value.map_or(at, |it| ast.exprs[it].1);
        let mismatch = Mismatch { at, term: value, found, required: Requirement::Unlabelled };
        let advice = self.on_opening(&Idioms::of(&self.module), mismatch, wrapper);
        Some(advice.map_or(Advice::new("no pattern opens it"), |it| it.and("no pattern opens it")))
    }

    /// Returns the advice for a term of the wrapper type `found`, whose content would fit.
    pub(super) fn on_opening(
        &mut self,
        idioms: &Idioms,
        mismatch: Mismatch,
        found: WrapperType,
    ) -> Option<Advice> {
        let is_doubled = self.as_wrapper(found.content).is_some_and(|inner| {
            (inner.former, inner.level) == (found.former, found.level)
                && self.required_wrapper(mismatch).is_some()
        });
        let (at, [level, to_try]) = (mismatch.at, self.level_names(found));
        let ty = self.frontend.dialect.form(found.former);
        let declared = Suggestion::WrapDeclared { sketch: ty.sketch(to_try) };
        let (ty, flatten) = (ty.sketch(level), idioms.sketch(found.former, Idiom::Flatten, to_try));
        if let Some(sketch) = flatten.clone().filter(|_| is_doubled) {
            let help = format!("this has one `{ty}` inside another, and `{sketch}` makes them one");
            return Some(Advice::new(help).with_suggestions([Suggestion::Wrap { at, sketch }]));
        }
        if self.is_wrapping(idioms, mismatch.term) {
            let help = format!("this has the type `{ty}`, where only its content is needed");
            let ast = &self.parser.ast;
            let mut ancestors = ast.ancestors(mismatch.term?).map(|it| ast.exprs[it]);
            let mapping = ancestors.find(|it| idiom_of(idioms, it.0) == Some(Idiom::Map));
            let flat =
                mapping.zip(flatten).map(|((_, at), sketch)| Suggestion::Wrap { at, sketch });
            return Some(Advice::new(help).with_suggestions(flat).with_suggestions([declared]));
        }
        Some(self.how_to_open(idioms, mismatch, found)?.with_suggestions([declared]))
    }

    /// Returns advice that shows the calculus's form for opening a value of the type `found`.
    fn how_to_open(
        &self,
        idioms: &Idioms,
        mismatch: Mismatch,
        found: WrapperType,
    ) -> Option<Advice> {
        let (at, [level, to_try]) = (mismatch.at, self.level_names(found));
        let ty = self.frontend.dialect.form(found.former).sketch(level);
        let sketch = |idiom| idioms.sketch(found.former, idiom, to_try);
        let (idiom, opener) = idioms.opener(found.former)?;
        let (shown, word) =
            (opener.sketch(level), opener.notation.word().map_or("", |it| it.ascii));
        let (how, openings) = match idiom {
            Idiom::Bind => {
                let binding = format!("{word} {CONTENT} = {SOURCE} in {PLACEHOLDER}");
                let rewrapped = sketch(Idiom::Wrap).map(|wrap| binding.replace(PLACEHOLDER, &wrap));
                (format!("`{shown}` names its content `x`"), [Some(binding), rewrapped])
            }
            Idiom::Map => {
                let mapping = format!("{word} (\\{CONTENT}. {PLACEHOLDER}) {SOURCE}");
                let flat = sketch(Idiom::Flatten)
                    .map(|it| it.replace(PLACEHOLDER, &format!("({mapping})")));
                (
                    format!("`{word} (\\x. …) …` gives its content to a function"),
                    [flat, Some(mapping)],
                )
            }
            _ => (format!("`{shown}` gives its content"), [None, None]),
        };
        let direct = sketch(Idiom::Unwrap).map(|sketch| Suggestion::Wrap { at, sketch });
        let openings = openings.into_iter().flatten().map(|sketch| Suggestion::Open { at, sketch });
        let advice = Advice::new(format!("a value of type `{ty}` must be opened first: {how}"))
            .with_suggestions(self.without_second_wrap(idioms, mismatch))
            .with_suggestions(self.as_binding(mismatch, word).filter(|_| idiom == Idiom::Bind));
        Some(advice.with_suggestions(direct).with_suggestions(openings))
    }

    /// Suggests `x` for `eta[H] x`, where `x` has the label already.
    fn without_second_wrap(&self, idioms: &Idioms, mismatch: Mismatch) -> Option<Suggestion> {
        let (outer, whole) = self.parent_of(mismatch.term)?;
        let edit = Edit::new(whole, self.text(mismatch.at));
        (idiom_of(idioms, outer) == Some(Idiom::Wrap)).then_some(Suggestion::Edits(vec![edit]))
    }

    /// Suggests `word`, such as `bind`, in place of the `let` that binds the mismatched variable.
    fn as_binding(&self, mismatch: Mismatch, word: &str) -> Option<Suggestion> {
        let ast = &self.parser.ast;
        let Expr::Name(name) = ast.exprs[mismatch.term?].0 else { return None };
        let binder = self.module[self.terms.get(name.symbol)?].span;
        let binds = |&(expr, _): &(Expr, Span)| match expr {
            Expr::Let(None, param, ..) => ast.span_of(param) == binder,
            _ => false,
        };
        let (_, whole) = ast.ancestors(mismatch.term?).map(|it| ast.exprs[it]).find(binds)?;
        Some(Suggestion::Edits(vec![Edit::new(self.first_token(whole), word)]))
    }

    /// Recognises `bind x = a in b` where the type of `a` is opened by another keyword, and
    /// `map a f` where `map f a` is meant.
    pub(super) fn on_other_opener(
        &self,
        idioms: &Idioms,
        mismatch: Mismatch,
        found: WrapperType,
    ) -> Option<Advice> {
        let (outer, whole) = self.parent_of(mismatch.term)?;
        let (idiom, opener) = idioms.opener(found.former)?;
        let (word, keyword) = (opener.notation.word()?.ascii, self.first_token(whole));
        let ty = self.frontend.dialect.form(found.former).sketch(self.level_names(found)[0]);
        if self.is_last_operand(mismatch.at, whole) || idiom_of(idioms, outer) != Some(idiom) {
            return None;
        }
        match idiom {
            Idiom::Map => Some(Advice::new(format!("the function comes first: `{word} f a`"))),
            Idiom::Bind if self.text(keyword) != word => {
                let help =
                    format!("a value of type `{ty}` is opened with `{}`", opener.sketch("l"));
                Some(Advice::new(help).with_edits([Edit::new(keyword, word)]))
            }
            _ => None,
        }
    }

    /// Whether only parentheses and spaces follow the term `at` within the term `whole`.
    fn is_last_operand(&self, at: Span, whole: Span) -> bool {
        self.text(Span { start: at.end, ..whole }).trim_matches([')', ' ', '\n']).is_empty()
    }

    /// Recognises `bind x = a in b` and `a^H`, where `a` has no label to open.
    pub(super) fn on_needless_opening(
        &mut self,
        idioms: &Idioms,
        mismatch: Mismatch,
    ) -> Option<Advice> {
        let (outer, whole) = self.parent_of(mismatch.term)?;
        let idiom =
            idiom_of(idioms, outer).filter(|it| matches!(it, Idiom::Bind | Idiom::Unwrap))?;
        let former = match mismatch.required {
            Requirement::Own(former) => former,
            _ => self.required_wrapper(mismatch)?.former,
        };
        let opener = idioms.form(former, idiom)?;
        // This advice would be wrong for the body of a binding, and for a function that may only
        // lack an argument.
        let is_body = idiom == Idiom::Bind && self.is_last_operand(mismatch.at, whole);
        if is_body || self.split_type(mismatch.found, Connective::Fun).is_some() {
            return None;
        }
        let pair = self.split_type(mismatch.found, Connective::Pair);
        let first = pair.and_then(|[first, _]| self.as_wrapper(first));
        let ty = self.frontend.dialect.form(former).sketch("l");
        if first.is_some() && ty.ends_with(PLACEHOLDER) {
            let [part, all] = ["s", "(s * t)"].map(|it| ty.replace(PLACEHOLDER, it));
            return Some(Advice::new(format!(
                "only a part of this has a type `{ty}`: `{part} * t` is a pair, and `{all}` \
                 holds one"
            )));
        }
        let advice = Advice::new(format!("this has no type `{ty}`, so there is nothing to open"));
        if idiom == Idiom::Unwrap {
            let is_argument =
                matches!(self.parent_of(self.parser.ast.term_at(whole)), Some((Expr::App(..), _)));
            let hint = format!(
                "to open the result of a call, write `{}`",
                opener.sketch("l").replace(PLACEHOLDER, "(f x)")
            );
            return Some(if is_argument { advice.and(hint) } else { advice });
        }
        let edit = Edit::new(self.first_token(whole), "let");
        Some(advice.and("`let x = … in …` names any value").with_edits([edit]))
    }
}
