//! A label that is missing, or in the way, or at another level. The same goes for any own type that
//! holds a value.

use sealc_ir::{
    Advice, CONTENT, Connective, Edit, HOLE, Holder, Idioms, Job, Level, Op, Remedy, SOME_LEVEL,
    SOURCE, Span, TypeId,
};
use sealc_syntax::ast::{Expr, ExprId, encloses};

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
    fn holds(&mut self, mut holder: Holder, need: Need) -> bool {
        for _ in 0..DEEPEST {
            if self.meets(holder.content, need) {
                return true;
            }
            let Some(inner) = self.holder(holder.content) else { break };
            holder = inner;
        }
        false
    }

    /// The level of `holder` as words have it, and as a remedy does.
    fn level_of(&self, holder: Holder) -> [&str; 2] {
        holder.level.map_or(["l", SOME_LEVEL], |level| [self.module.levels.name(level); 2])
    }

    /// What the own form `term` does.
    fn job_of(&self, idioms: &Idioms, term: Expr) -> Option<Job> {
        match term {
            Expr::Unary(op, ..) | Expr::Phrase(op, _) | Expr::Let(Some(op), ..) => idioms.job(op),
            _ => None,
        }
    }

    fn wraps(&self, idioms: &Idioms, term: Option<ExprId>) -> bool {
        term.is_some_and(|it| self.job_of(idioms, self.parser.ast.exprs[it].0) == Some(Job::Wrap))
    }

    /// The advice for a number at `at`, where a `ty` is needed.
    pub(crate) fn advice_on_number(&mut self, at: Span, ty: TypeId) -> Option<Advice> {
        if self.sides(ty, Connective::Pair).is_some() {
            return self.advice_on_spread(at);
        }
        let wanted = self.holder(ty).filter(|&it| self.holds(it, Need::Number))?;
        self.on_wrapping(&Idioms::of(&self.module), at, wanted)
    }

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

    fn on_wrapping(&self, idioms: &Idioms, at: Span, wanted: Holder) -> Option<Advice> {
        let (wrap, [level, tried]) =
            (idioms.form(wanted.former, Job::Wrap)?, self.level_of(wanted));
        let ty = self.reader.dialect.form(wanted.former).sketch(level);
        let help =
            format!("no value gets the type `{ty}` by itself: wrap it in `{}`", wrap.sketch(level));
        Some(Advice::new(help).trying([Remedy::Wrap { at, sketch: wrap.sketch(tried) }]))
    }

    fn on_opening(&mut self, idioms: &Idioms, misfit: Misfit, found: Holder) -> Option<Advice> {
        let is_doubled = self.holder(found.content).is_some_and(|inner| {
            (inner.former, inner.level) == (found.former, found.level)
                && matches!(misfit.need, Need::Type(ty) if self.holder(ty).is_some())
        });
        let (at, [level, tried]) = (misfit.at, self.level_of(found));
        let ty = self.reader.dialect.form(found.former);
        let declared = Remedy::WrapDeclared { sketch: ty.sketch(tried) };
        let (ty, sketch) = (ty.sketch(level), |job| idioms.sketch(found.former, job, tried));
        let flatten = sketch(Job::Flatten);
        if let Some(sketch) = flatten.clone().filter(|_| is_doubled) {
            let help = format!("this has one `{ty}` inside another, and `{sketch}` makes them one");
            return Some(Advice::new(help).trying([Remedy::Wrap { at, sketch }]));
        }
        if self.wraps(idioms, misfit.term) {
            let help = format!("this has the type `{ty}`, where only its content is needed");
            let ast = &self.parser.ast;
            let mut around = ast.ancestors(misfit.term?).map(|it| ast.exprs[it]);
            let mapping = around.find(|it| self.job_of(idioms, it.0) == Some(Job::Map));
            let flat = mapping.zip(flatten).map(|((_, at), sketch)| Remedy::Wrap { at, sketch });
            return Some(Advice::new(help).trying(flat).trying([declared]));
        }
        let (job, opener) = idioms.opener(found.former)?;
        let (shown, word) =
            (opener.sketch(level), opener.notation.word().map_or("", |it| it.ascii));
        let (how, openings) = match job {
            Job::Bind => {
                let binding = format!("{word} {CONTENT} = {SOURCE} in {HOLE}");
                let rewrapped = sketch(Job::Wrap).map(|wrap| binding.replace(HOLE, &wrap));
                (format!("`{shown}` names its content `x`"), [Some(binding), rewrapped])
            }
            Job::Map => {
                let mapping = format!("{word} (\\{CONTENT}. {HOLE}) {SOURCE}");
                let flat = flatten.map(|it| it.replace(HOLE, &format!("({mapping})")));
                (
                    format!("`{word} (\\x. …) …` gives its content to a function"),
                    [flat, Some(mapping)],
                )
            }
            _ => (format!("`{shown}` gives its content"), [None, None]),
        };
        let direct = sketch(Job::Unwrap).map(|sketch| Remedy::Wrap { at, sketch });
        let openings = openings.into_iter().flatten().map(|sketch| Remedy::Open { at, sketch });
        let advice = Advice::new(format!("a value of type `{ty}` must be opened first: {how}"))
            .trying(self.without_second_wrap(idioms, misfit))
            .trying(self.as_binding(misfit, word).filter(|_| job == Job::Bind));
        Some(advice.trying(direct).trying(openings).trying([declared]))
    }

    /// Drops the `eta[H]` of `eta[H] x`, where `x` has the label already.
    fn without_second_wrap(&self, idioms: &Idioms, misfit: Misfit) -> Option<Remedy> {
        let (outer, whole) = self.around(misfit.term)?;
        let edit = Edit::new(whole, self.text(misfit.at));
        (self.job_of(idioms, outer) == Some(Job::Wrap)).then_some(Remedy::Respell(vec![edit]))
    }

    /// Writes `word` for the `let` that binds the variable, which was meant to open it.
    fn as_binding(&self, misfit: Misfit, word: &str) -> Option<Remedy> {
        let ast = &self.parser.ast;
        let Expr::Name(name) = ast.exprs[misfit.term?].0 else { return None };
        let binder = self.module[self.terms.get(name.symbol)?].span;
        let binds = |(expr, _): &(Expr, Span)| matches!(*expr, Expr::Let(None, param, ..) if ast.span_of(param) == binder);
        let (_, whole) = ast.ancestors(misfit.term?).map(|it| ast.exprs[it]).find(binds)?;
        Some(Remedy::Respell(vec![Edit::new(self.first_word(whole), word)]))
    }

    /// `bind x = a in b`, where another word opens the type of `a`; and `map a f`.
    fn on_other_opener(&self, idioms: &Idioms, misfit: Misfit, found: Holder) -> Option<Advice> {
        let (outer, whole) = self.around(misfit.term)?;
        let (job, opener) = idioms.opener(found.former)?;
        let (word, keyword) = (opener.notation.word()?.ascii, self.first_word(whole));
        let ty = self.reader.dialect.form(found.former).sketch(self.level_of(found)[0]);
        match job {
            _ if self.ends(misfit.at, whole) || self.job_of(idioms, outer) != Some(job) => None,
            Job::Map => Some(Advice::new(format!("the function comes first: `{word} f a`"))),
            Job::Bind if self.text(keyword) != word => {
                let help =
                    format!("a value of type `{ty}` is opened with `{}`", opener.sketch("l"));
                Some(Advice::new(help).respelling([Edit::new(keyword, word)]))
            }
            _ => None,
        }
    }

    /// Whether the term `at` is the last part of the form `whole`.
    fn ends(&self, at: Span, whole: Span) -> bool {
        self.text(Span { start: at.end, ..whole }).trim_matches([')', ' ', '\n']).is_empty()
    }

    /// `bind x = a in b` or `a^H`, where `a` has nothing to open.
    fn on_needless_opening(&mut self, idioms: &Idioms, misfit: Misfit) -> Option<Advice> {
        let (outer, whole) = self.around(misfit.term)?;
        let job = self.job_of(idioms, outer).filter(|it| matches!(it, Job::Bind | Job::Unwrap))?;
        let former = match misfit.need {
            Need::Own(former) => former,
            Need::Type(ty) => self.holder(ty)?.former,
            _ => return None,
        };
        let opener = idioms.form(former, job)?;
        // The last operand of a binding is its body, which is not opened.
        if job == Job::Bind && self.ends(misfit.at, whole) {
            return None;
        }
        let first = [Connective::Pair, Connective::Sum, Connective::Fun]
            .into_iter()
            .find_map(|connective| self.sides(misfit.found, connective))
            .and_then(|[first, _]| self.holder(first));
        let ty = self.reader.dialect.form(former).sketch("l");
        if first.is_some() && ty.ends_with(HOLE) {
            let [part, all] = ["s", "(s * t)"].map(|it| ty.replace(HOLE, it));
            return Some(Advice::new(format!(
                "only a part of this has a type `{ty}`: `{part} * t` is a pair, and `{all}` holds one"
            )));
        }
        let advice = Advice::new(format!("this has no type `{ty}`, so there is nothing to open"));
        if job == Job::Unwrap {
            let is_argument =
                matches!(self.around(self.parser.ast.term_at(whole)), Some((Expr::App(..), _)));
            let hint = format!(
                "to open the result of a call, write `{}`",
                opener.sketch("l").replace(HOLE, "(f x)")
            );
            return Some(if is_argument { advice.and(hint) } else { advice });
        }
        Some(
            advice
                .and("`let x = … in …` names any value")
                .respelling([Edit::new(self.first_word(whole), "let")]),
        )
    }

    /// The ways to let the place of `term` take data at `found`, where it now needs `wanted`. An
    /// earlier branch may have set that, or else the declared type.
    fn raising_the_place(&self, term: Option<ExprId>, [found, wanted]: [Level; 2]) -> Vec<Remedy> {
        let (ast, levels) = (&self.parser.ast, &self.module.levels);
        let Some(join) = levels.join(found, wanted) else { return Vec::new() };
        let [from, to] = [wanted, join].map(|level| levels.name(level).to_owned());
        let mut around = term.into_iter().flat_map(|it| ast.ancestors(it)).map(|it| ast.exprs[it]);
        let branching =
            around.find(|it| matches!(it.0, Expr::If(..) | Expr::Case(..) | Expr::Match(..)));
        let branches =
            branching.map(|(_, at)| Remedy::Relabel { at, from: from.clone(), to: to.clone() });
        branches.into_iter().chain([Remedy::RelabelDeclared { from, to }]).collect()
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
            && self.job_of(idioms, outer) == Some(Job::Unwrap)
        {
            let sketch = self.reader.dialect.form(op).sketch(&from);
            let help = format!("a value is opened at the level of its own label: `{sketch}`");
            return Some(Advice::new(help).respelling([Edit::new(written.span, from)]));
        }
        idioms.form(former, Job::Wrap)?;
        if !levels.is_below(found, wanted) {
            let advice = Advice::on_order(levels, [found, wanted]);
            return Some(advice.trying(self.raising_the_place(term, [found, wanted])));
        }
        let order = format!("{from} ⊑ {to}, but no label rises by itself");
        if self.wraps(idioms, term) {
            let wrap = idioms.sketch(former, Job::Wrap, &to)?;
            let advice = Advice::new(format!("{order}: write `{wrap}`"));
            return Some(advice.trying([Remedy::Relabel { at, from, to }]));
        }
        let sketch = idioms.raising(&self.module, former, [found, wanted])?;
        let advice = Advice::new(format!("{order}: raise it with `{sketch}`"));
        Some(advice.trying([Remedy::Wrap { at, sketch }]))
    }
}
