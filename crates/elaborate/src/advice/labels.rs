//! A label that is missing, or in the way, or at another level. The same goes for any own type that
//! holds a value.

use sealc_ir::{
    Advice, Connective, Edit, Idiom, Idioms, Level, Op, Proviso, SOME_LEVEL, Span, Suggestion,
    TypeId, WrapperType,
};
use sealc_syntax::ast::{Expr, ExprId, idiom_of};

use super::{Misfit, Need};
use crate::Elaborator;

/// This many labels are looked through for the value that a place needs.
const DEEPEST: usize = 4;

impl Elaborator<'_> {
    pub(super) fn on_labels(&mut self, misfit: Misfit) -> Option<Advice> {
        let idioms = Idioms::of(&self.module);
        let wanted = if let Need::Type(ty) = misfit.need { self.holder(ty) } else { None };
        match (self.holder(misfit.found), wanted) {
            (Some(found), Some(wanted))
                if let (Some(from), Some(to)) = (found.level, wanted.level)
                    && (found.former == wanted.former && from != to)
                    && self.meets(found.content, Need::Type(wanted.content)) =>
            {
                self.on_levels(&idioms, misfit, found.former, [from, to])
            }
            (Some(found), Some(_))
                if let Some((outer, whole)) = self.around(misfit.term)
                    && idiom_of(&idioms, outer) == Some(Idiom::Flatten)
                    && self.holder(found.content).is_some() =>
            {
                let word = self.text(self.first_word(whole));
                Some(Advice::new(format!("`{word}` needs both labels at one level")))
            }
            (Some(found), _) if self.holds(found, misfit.need) => {
                self.on_opening(&idioms, misfit, found)
            }
            (Some(found), _) if let Some(advice) = self.on_other_opener(&idioms, misfit, found) => {
                Some(advice)
            }
            (None, _) if let Some(advice) = self.on_needless_opening(&idioms, misfit) => {
                Some(advice)
            }
            (_, Some(wanted)) if self.meets(misfit.found, Need::Type(wanted.content)) => {
                self.on_wrapping(&idioms, misfit.at, wanted)
            }
            _ => None,
        }
    }

    /// Whether what `holder` holds, under any further labels, meets `need`.
    fn holds(&mut self, mut holder: WrapperType, need: Need) -> bool {
        for _ in 0..DEEPEST {
            if self.meets(holder.content, need) {
                return true;
            }
            let Some(inner) = self.holder(holder.content) else { break };
            holder = inner;
        }
        false
    }

    /// The level of `holder` as words have it, and as a suggestion does.
    pub(super) fn level_of(&self, holder: WrapperType) -> [&str; 2] {
        holder.level.map_or(["l", SOME_LEVEL], |level| [self.module.levels.name(level); 2])
    }

    pub(super) fn wraps(&self, idioms: &Idioms, term: Option<ExprId>) -> bool {
        term.is_some_and(|it| idiom_of(idioms, self.parser.ast.exprs[it].0) == Some(Idiom::Wrap))
    }

    /// The advice for a number at `at`, where a `ty` is needed.
    pub(crate) fn advice_on_number(&mut self, at: Span, ty: TypeId) -> Option<Advice> {
        if self.sides(ty, Connective::Pair).is_some() {
            return self.advice_on_spread(at);
        }
        let wanted = self.holder(ty).filter(|&it| self.holds(it, Need::Number))?;
        self.on_wrapping(&Idioms::of(&self.module), at, wanted)
    }

    fn on_wrapping(&self, idioms: &Idioms, at: Span, wanted: WrapperType) -> Option<Advice> {
        let (wrap, [level, tried]) =
            (idioms.form(wanted.former, Idiom::Wrap)?, self.level_of(wanted));
        let ty = self.frontend.dialect.form(wanted.former).sketch(level);
        let help =
            format!("no value gets the type `{ty}` by itself: wrap it in `{}`", wrap.sketch(level));
        Some(
            Advice::new(help)
                .with_suggestions([Suggestion::Wrap { at, sketch: wrap.sketch(tried) }]),
        )
    }

    /// What the nearest binding opens that has `term` in its body.
    fn opened_around(&self, idioms: &Idioms, term: ExprId) -> Option<Span> {
        let ast = &self.parser.ast;
        let mut steps = [term].into_iter().chain(ast.ancestors(term)).zip(ast.ancestors(term));
        let (body, _) = steps.find(|&(inner, outer)| {
            let (expr, whole) = ast.exprs[outer];
            idiom_of(idioms, expr) == Some(Idiom::Bind) && whole.end == ast.exprs[inner].1.end
        })?;
        ast.exprs.values().map(|it| it.1).rfind(|it| it.end <= ast.exprs[body].1.start)
    }

    /// The ways to let the place of `term` take data at `found`, where it now needs `wanted`. An
    /// earlier branch may have set that, or else the declared type.
    fn raising_the_place(
        &self,
        term: Option<ExprId>,
        [found, wanted]: [Level; 2],
    ) -> Vec<Suggestion> {
        let (ast, levels) = (&self.parser.ast, &self.module.levels);
        let Some(join) = levels.join(found, wanted) else { return Vec::new() };
        let [from, to] = [wanted, join].map(|level| levels.name(level).to_owned());
        let mut around = term.into_iter().flat_map(|it| ast.ancestors(it)).map(|it| ast.exprs[it]);
        let branching =
            around.find(|it| matches!(it.0, Expr::If(..) | Expr::Case(..) | Expr::Match(..)));
        let branches =
            branching.map(|(_, at)| Suggestion::Relabel { at, from: from.clone(), to: to.clone() });
        branches.into_iter().chain([Suggestion::RelabelDeclared { from, to }]).collect()
    }

    /// The advice for a `former` at the first of `levels`, where one at the second is needed.
    fn on_levels(
        &self,
        idioms: &Idioms,
        Misfit { at, term, .. }: Misfit,
        former: Op,
        [found, wanted]: [Level; 2],
    ) -> Option<Advice> {
        let levels = &self.module.levels;
        let [from, to] = [found, wanted].map(|level| levels.name(level).to_owned());
        if let Some((outer @ Expr::Unary(op, written, _), _)) = self.around(term)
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
                Some(Suggestion::Wrap { at: self.opened_around(idioms, term?)?, sketch })
            });
            let advice = match (&sources, self.around(term)) {
                _ if !levels.is_below(wanted, found) => {
                    Advice::explain_order(levels, [found, wanted])
                }
                (Some(Suggestion::Wrap { sketch, .. }), Some((outer, _)))
                    if idiom_of(idioms, outer) == Some(Idiom::Bind) =>
                {
                    Advice::new(format!(
                        "the result has the level of the value that is opened: raise that with `{sketch}`"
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
                    .with_suggestions(self.raising_the_place(term, [found, wanted])),
            );
        }
        let order = format!("{from} ⊑ {to}, but no label rises by itself");
        if self.wraps(idioms, term) {
            let wrap = idioms.sketch(former, Idiom::Wrap, &to)?;
            let advice = Advice::new(format!("{order}: write `{wrap}`"));
            return Some(advice.with_suggestions([Suggestion::Relabel { at, from, to }]));
        }
        let sketch = idioms.raising(&self.module, former, [found, wanted])?;
        let advice = Advice::new(format!("{order}: raise it with `{sketch}`"));
        Some(advice.with_suggestions([Suggestion::Wrap { at, sketch }]))
    }
}
