//! A value that must be opened and is not, or that is opened and cannot be.

use sealc_ir::{
    Advice, CONTENT, Connective, Edit, Idiom, Idioms, PLACEHOLDER, SOURCE, Span, Suggestion,
    TypeId, WrapperType,
};
use sealc_syntax::ast::{Expr, encloses, idiom_of};

use super::{Misfit, Need};
use crate::Elaborator;

impl Elaborator<'_> {
    /// The advice for the pattern `at`, which does not fit a value of the type `found`.
    pub(crate) fn advice_on_pattern(&mut self, at: Span, found: TypeId) -> Option<Advice> {
        let (holder, ast) = (self.holder(found)?, &self.parser.ast);
        // The pattern may be a whole one, of a value that is written next to it.
        let value = ast.exprs.values().find_map(|&(expr, span)| match expr {
            Expr::Match(value, ..) | Expr::Case(value, ..) if encloses(span, at) => Some(value),
            Expr::Let(_, param, value, _) if encloses(ast.span_of(param), at) => Some(value),
            _ => None,
        });
        let at = value.map_or(at, |it| ast.exprs[it].1);
        let misfit = Misfit { at, term: value, found, need: Need::Plain };
        let advice = self.on_opening(&Idioms::of(&self.module), misfit, holder);
        Some(advice.map_or(Advice::new("no pattern opens it"), |it| it.and("no pattern opens it")))
    }

    /// The advice for a term of the type `found`, whose content would fit its place.
    pub(super) fn on_opening(
        &mut self,
        idioms: &Idioms,
        misfit: Misfit,
        found: WrapperType,
    ) -> Option<Advice> {
        let is_doubled = self.holder(found.content).is_some_and(|inner| {
            (inner.former, inner.level) == (found.former, found.level)
                && matches!(misfit.need, Need::Type(ty) if self.holder(ty).is_some())
        });
        let (at, [level, tried]) = (misfit.at, self.level_of(found));
        let ty = self.frontend.dialect.form(found.former);
        let declared = Suggestion::WrapDeclared { sketch: ty.sketch(tried) };
        let (ty, flatten) = (ty.sketch(level), idioms.sketch(found.former, Idiom::Flatten, tried));
        if let Some(sketch) = flatten.clone().filter(|_| is_doubled) {
            let help = format!("this has one `{ty}` inside another, and `{sketch}` makes them one");
            return Some(Advice::new(help).with_suggestions([Suggestion::Wrap { at, sketch }]));
        }
        if self.wraps(idioms, misfit.term) {
            let help = format!("this has the type `{ty}`, where only its content is needed");
            let ast = &self.parser.ast;
            let mut around = ast.ancestors(misfit.term?).map(|it| ast.exprs[it]);
            let mapping = around.find(|it| idiom_of(idioms, it.0) == Some(Idiom::Map));
            let flat =
                mapping.zip(flatten).map(|((_, at), sketch)| Suggestion::Wrap { at, sketch });
            return Some(Advice::new(help).with_suggestions(flat).with_suggestions([declared]));
        }
        Some(self.how_to_open(idioms, misfit, found)?.with_suggestions([declared]))
    }

    fn how_to_open(&self, idioms: &Idioms, misfit: Misfit, found: WrapperType) -> Option<Advice> {
        let (at, [level, tried]) = (misfit.at, self.level_of(found));
        let ty = self.frontend.dialect.form(found.former).sketch(level);
        let sketch = |job| idioms.sketch(found.former, job, tried);
        let (job, opener) = idioms.opener(found.former)?;
        let (shown, word) =
            (opener.sketch(level), opener.notation.word().map_or("", |it| it.ascii));
        let (how, openings) = match job {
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
            .with_suggestions(self.without_second_wrap(idioms, misfit))
            .with_suggestions(self.as_binding(misfit, word).filter(|_| job == Idiom::Bind));
        Some(advice.with_suggestions(direct).with_suggestions(openings))
    }

    /// Drops the `eta[H]` of `eta[H] x`, where `x` has the label already.
    fn without_second_wrap(&self, idioms: &Idioms, misfit: Misfit) -> Option<Suggestion> {
        let (outer, whole) = self.around(misfit.term)?;
        let edit = Edit::new(whole, self.text(misfit.at));
        (idiom_of(idioms, outer) == Some(Idiom::Wrap)).then_some(Suggestion::Edits(vec![edit]))
    }

    /// Writes `word` for the `let` that binds the variable, which was meant to open it.
    fn as_binding(&self, misfit: Misfit, word: &str) -> Option<Suggestion> {
        let ast = &self.parser.ast;
        let Expr::Name(name) = ast.exprs[misfit.term?].0 else { return None };
        let binder = self.module[self.terms.get(name.symbol)?].span;
        let binds = |&(expr, _): &(Expr, Span)| match expr {
            Expr::Let(None, param, ..) => ast.span_of(param) == binder,
            _ => false,
        };
        let (_, whole) = ast.ancestors(misfit.term?).map(|it| ast.exprs[it]).find(binds)?;
        Some(Suggestion::Edits(vec![Edit::new(self.first_word(whole), word)]))
    }

    /// `bind x = a in b`, where another word opens the type of `a`; and `map a f`.
    pub(super) fn on_other_opener(
        &self,
        idioms: &Idioms,
        misfit: Misfit,
        found: WrapperType,
    ) -> Option<Advice> {
        let (outer, whole) = self.around(misfit.term)?;
        let (job, opener) = idioms.opener(found.former)?;
        let (word, keyword) = (opener.notation.word()?.ascii, self.first_word(whole));
        let ty = self.frontend.dialect.form(found.former).sketch(self.level_of(found)[0]);
        match job {
            _ if self.ends(misfit.at, whole) || idiom_of(idioms, outer) != Some(job) => None,
            Idiom::Map => Some(Advice::new(format!("the function comes first: `{word} f a`"))),
            Idiom::Bind if self.text(keyword) != word => {
                let help =
                    format!("a value of type `{ty}` is opened with `{}`", opener.sketch("l"));
                Some(Advice::new(help).with_edits([Edit::new(keyword, word)]))
            }
            _ => None,
        }
    }

    /// Whether the term `at` is the last part of the form `whole`.
    fn ends(&self, at: Span, whole: Span) -> bool {
        self.text(Span { start: at.end, ..whole }).trim_matches([')', ' ', '\n']).is_empty()
    }

    /// `bind x = a in b` or `a^H`, where `a` has nothing to open.
    pub(super) fn on_needless_opening(
        &mut self,
        idioms: &Idioms,
        misfit: Misfit,
    ) -> Option<Advice> {
        let (outer, whole) = self.around(misfit.term)?;
        let job = idiom_of(idioms, outer).filter(|it| matches!(it, Idiom::Bind | Idiom::Unwrap))?;
        let former = match misfit.need {
            Need::Own(former) => former,
            Need::Type(ty) => self.holder(ty)?.former,
            _ => return None,
        };
        let opener = idioms.form(former, job)?;
        // The last operand of a binding is its body, and a function may only lack an argument.
        let is_body = job == Idiom::Bind && self.ends(misfit.at, whole);
        if is_body || self.sides(misfit.found, Connective::Fun).is_some() {
            return None;
        }
        let pair = self.sides(misfit.found, Connective::Pair);
        let first = pair.and_then(|[first, _]| self.holder(first));
        let ty = self.frontend.dialect.form(former).sketch("l");
        if first.is_some() && ty.ends_with(PLACEHOLDER) {
            let [part, all] = ["s", "(s * t)"].map(|it| ty.replace(PLACEHOLDER, it));
            return Some(Advice::new(format!(
                "only a part of this has a type `{ty}`: `{part} * t` is a pair, and `{all}` holds one"
            )));
        }
        let advice = Advice::new(format!("this has no type `{ty}`, so there is nothing to open"));
        if job == Idiom::Unwrap {
            let is_argument =
                matches!(self.around(self.parser.ast.term_at(whole)), Some((Expr::App(..), _)));
            let hint = format!(
                "to open the result of a call, write `{}`",
                opener.sketch("l").replace(PLACEHOLDER, "(f x)")
            );
            return Some(if is_argument { advice.and(hint) } else { advice });
        }
        Some(
            advice
                .and("`let x = … in …` names any value")
                .with_edits([Edit::new(self.first_word(whole), "let")]),
        )
    }
}
