//! Advice for a label, or any other wrapper, that is missing, superfluous or at the wrong level.

use sealc_ir::{
    Advice, Connective, Edit, Idiom, Idioms, Level, Op, Proviso, SOME_LEVEL, Span, Suggestion,
    TypeId, WrapperType,
};
use sealc_syntax::ast::{Expr, ExprId, idiom_of};

use super::{Mismatch, Requirement};
use crate::Elaborator;

/// The number of nested wrappers that are searched for a content of the required type.
const MAX_LABEL_DEPTH: usize = 4;

impl Elaborator<'_> {
    pub(super) fn on_labels(&mut self, mismatch: Mismatch) -> Option<Advice> {
        let idioms = Idioms::of(&self.module);
        let wanted = self.required_wrapper(mismatch);
        match (self.as_wrapper(mismatch.found), wanted) {
            (Some(found), Some(wanted))
                if let (Some(from), Some(to)) = (found.level, wanted.level)
                    && (found.former == wanted.former && from != to)
                    && self.meets(found.content, Requirement::Type(wanted.content)) =>
            {
                self.on_levels(&idioms, mismatch, found.former, [from, to])
            }
            (Some(found), Some(_))
                if let Some((outer, whole)) = self.parent_of(mismatch.term)
                    && idiom_of(&idioms, outer) == Some(Idiom::Flatten)
                    && self.as_wrapper(found.content).is_some() =>
            {
                let word = self.text(self.first_token(whole));
                Some(Advice::new(format!("`{word}` needs both labels at one level")))
            }
            (Some(found), _) if self.content_meets(found, mismatch.required) => {
                self.on_opening(&idioms, mismatch, found)
            }
            (Some(found), _)
                if let Some(advice) = self.on_other_opener(&idioms, mismatch, found) =>
            {
                Some(advice)
            }
            (None, _) if let Some(advice) = self.on_needless_opening(&idioms, mismatch) => {
                Some(advice)
            }
            (_, Some(wanted)) if self.meets(mismatch.found, Requirement::Type(wanted.content)) => {
                self.on_wrapping(&idioms, mismatch.at, wanted)
            }
            _ => None,
        }
    }

    /// Whether the content of `wrapper`, or of a wrapper nested in it, is what is `required`.
    fn content_meets(&mut self, mut wrapper: WrapperType, required: Requirement) -> bool {
        for _ in 0..MAX_LABEL_DEPTH {
            if self.meets(wrapper.content, required) {
                return true;
            }
            let Some(inner) = self.as_wrapper(wrapper.content) else { break };
            wrapper = inner;
        }
        false
    }

    /// Returns how to write the level of `wrapper` in help, and how in a suggestion. The two differ
    /// only if the level is not known.
    pub(super) fn level_names(&self, wrapper: WrapperType) -> [&str; 2] {
        wrapper.level.map_or(["l", SOME_LEVEL], |level| [self.module.levels.name(level); 2])
    }

    /// Whether `term` is a form that puts a label on a value, such as `eta[H] e`.
    pub(super) fn is_wrapping(&self, idioms: &Idioms, term: Option<ExprId>) -> bool {
        term.is_some_and(|it| idiom_of(idioms, self.parser.ast.exprs[it].0) == Some(Idiom::Wrap))
    }

    /// Returns the advice for the number literal `at`, where the type `ty` is expected.
    pub(crate) fn advice_on_number(&mut self, at: Span, ty: TypeId) -> Option<Advice> {
        if self.split_type(ty, Connective::Pair).is_some() {
            return self.advice_on_missing_tuple(at);
        }
        let wanted =
            self.as_wrapper(ty).filter(|&it| self.content_meets(it, Requirement::Number))?;
        self.on_wrapping(&Idioms::of(&self.module), at, wanted)
    }

    /// Suggests wrapping the term `at`, which has the type of the content of `wanted`.
    fn on_wrapping(&self, idioms: &Idioms, at: Span, wanted: WrapperType) -> Option<Advice> {
        let (wrap, [level, to_try]) =
            (idioms.form(wanted.former, Idiom::Wrap)?, self.level_names(wanted));
        let ty = self.frontend.dialect.form(wanted.former).sketch(level);
        let help =
            format!("no value gets the type `{ty}` by itself: wrap it in `{}`", wrap.sketch(level));
        Some(
            Advice::new(help)
                .with_suggestions([Suggestion::Wrap { at, sketch: wrap.sketch(to_try) }]),
        )
    }

    /// Returns the span of `a` in the nearest `bind x = a in b` that has `term` within `b`.
    fn enclosing_bind_source(&self, idioms: &Idioms, term: ExprId) -> Option<Span> {
        let ast = &self.parser.ast;
        let mut steps = [term].into_iter().chain(ast.ancestors(term)).zip(ast.ancestors(term));
        let (body, _) = steps.find(|&(inner, outer)| {
            let (expr, whole) = ast.exprs[outer];
            idiom_of(idioms, expr) == Some(Idiom::Bind) && whole.end == ast.exprs[inner].1.end
        })?;
        ast.exprs.values().map(|it| it.1).rfind(|it| it.end <= ast.exprs[body].1.start)
    }

    /// Suggests raising the level `wanted`, which is expected of `term`, to its join with `found`:
    /// both in the earlier branches and in the declared type, since either may have set it.
    fn raise_expected_level(
        &self,
        term: Option<ExprId>,
        [found, wanted]: [Level; 2],
    ) -> Vec<Suggestion> {
        let (ast, levels) = (&self.parser.ast, &self.module.levels);
        let Some(join) = levels.join(found, wanted) else { return Vec::new() };
        let [from, to] = [wanted, join].map(|level| levels.name(level).to_owned());
        let mut ancestors =
            term.into_iter().flat_map(|it| ast.ancestors(it)).map(|it| ast.exprs[it]);
        let branching =
            ancestors.find(|it| matches!(it.0, Expr::If(..) | Expr::Case(..) | Expr::Match(..)));
        let branches =
            branching.map(|(_, at)| Suggestion::Relabel { at, from: from.clone(), to: to.clone() });
        branches.into_iter().chain([Suggestion::RelabelDeclared { from, to }]).collect()
    }

    /// Returns the advice for a wrapper at the level `found`, where one at `wanted` is expected.
    fn on_levels(
        &self,
        idioms: &Idioms,
        Mismatch { at, term, .. }: Mismatch,
        former: Op,
        [found, wanted]: [Level; 2],
    ) -> Option<Advice> {
        let levels = &self.module.levels;
        let [from, to] = [found, wanted].map(|level| levels.name(level).to_owned());
        if let Some((outer @ Expr::Unary(op, written, _), _)) = self.parent_of(term)
            && idiom_of(idioms, outer) == Some(Idiom::Unwrap)
        {
            let sketch = self.frontend.dialect.form(op).sketch(&from);
            let help = format!("a value is opened at the level of its own label: `{sketch}`");
            return Some(Advice::new(help).with_edits([Edit::new(written.span, from)]));
        }
        idioms.form(former, Idiom::Wrap)?;
        if !levels.is_below(found, wanted) {
            let sources = levels.join(found, wanted).and_then(|join| {
                let sketch = idioms.sketch(former, Idiom::Raise, levels.name(join))?;
                Some(Suggestion::Wrap { at: self.enclosing_bind_source(idioms, term?)?, sketch })
            });
            let advice = match (&sources, self.parent_of(term)) {
                _ if !levels.is_below(wanted, found) => {
                    Advice::explain_order(levels, [found, wanted])
                }
                (Some(Suggestion::Wrap { sketch, .. }), Some((outer, _)))
                    if idiom_of(idioms, outer) == Some(Idiom::Bind) =>
                {
                    Advice::new(format!(
                        "the result has the level of the value that is opened: raise that with \
                         `{sketch}`"
                    ))
                }
                (_, Some((Expr::If(..) | Expr::Case(..) | Expr::Match(..), _))) => {
                    let rule = "all branches have one type";
                    Advice::explain_order(levels, [found, wanted])
                        .and(format!("{rule}, so a branch at {to} must be raised to {from}"))
                        .provided(
                            Proviso::HighEnough(from),
                            format!("{rule}, so each must be raised to a level above them all"),
                        )
                }
                _ => Advice::explain_order(levels, [found, wanted]),
            };
            return Some(
                advice
                    .with_suggestions(sources)
                    .with_suggestions(self.raise_expected_level(term, [found, wanted])),
            );
        }
        let order = format!("{from} ⊑ {to}, but no label rises by itself");
        if self.is_wrapping(idioms, term) {
            let wrap = idioms.sketch(former, Idiom::Wrap, &to)?;
            let advice = Advice::new(format!("{order}: write `{wrap}`"));
            return Some(advice.with_suggestions([Suggestion::Relabel { at, from, to }]));
        }
        let sketch = idioms.raising(&self.module, former, [found, wanted])?;
        let advice = Advice::new(format!("{order}: raise it with `{sketch}`"));
        Some(advice.with_suggestions([Suggestion::Wrap { at, sketch }]))
    }
}
