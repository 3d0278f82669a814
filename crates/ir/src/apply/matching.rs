//! Matching a term against the pattern of a reduction.
//!
//! The evaluator, the stepper and `simplify` represent terms differently. Each implements
//! [`TermInspector`] to say what an operand looks like, or that it must be evaluated first.

use crate::schema::{Condition, LevelSchema, Meta, Rewrite, TermSchema};
use crate::typing::is_shared_constructor;
use crate::{Label, Level, Levels, Module, Op, Own, Role, Side, Term, TermId};

/// The outermost form of an evaluated operand, with its parts.
pub enum Head<P> {
    /// `()`
    Unit,
    /// `(a, b)`
    Pair([P; 2]),
    /// `inl e` or `inr e`
    Inject(Side, P),
    /// A standard constructor or a phrase, with its levels and the
    /// [abstraction](crate::abstraction) of each operand.
    Own(Op, Vec<Level>, Vec<P>),
    /// Any other form, which only a metavariable matches.
    Other,
}

impl<P> Head<P> {
    /// Returns the same head, with `convert` applied to each part.
    pub fn map<Q>(self, convert: impl Fn(P) -> Q) -> Head<Q> {
        match self {
            Head::Unit => Head::Unit,
            Head::Pair(parts) => Head::Pair(parts.map(convert)),
            Head::Inject(side, content) => Head::Inject(side, convert(content)),
            Head::Own(op, levels, operands) => {
                Head::Own(op, levels, operands.into_iter().map(convert).collect())
            }
            Head::Other => Head::Other,
        }
    }
}

/// How pattern matching looks at operands, in some representation of terms or values.
pub trait TermInspector {
    /// The representation of an operand, or of a subterm of one.
    type Subterm: Copy;
    /// The reason why a subterm cannot be inspected yet, such as that it must be evaluated first.
    type Blocked;

    /// Returns the outermost form of `part`, or the reason why that is not known yet.
    fn head(&mut self, part: Self::Subterm) -> Result<Head<Self::Subterm>, Self::Blocked>;

    /// Returns the [implicit label](implicit_label) of `part` and the content under it, if it has
    /// one. This is called only after [`head`](Self::head) has succeeded on `part`.
    fn unlabelled(&self, part: Self::Subterm) -> Option<(Label, Self::Subterm)>;
}

/// Returns the label that the shared constructor `term` has implicitly. In a calculus with a
/// qualifier, `true` is `true@⊥`, and so matches the pattern `v@k`.
pub fn implicit_label(module: &Module, term: Term) -> Option<Label> {
    let label = Label { op: module.rule_set.qualifier?.constructor, level: module.levels.least()? };
    is_shared_constructor(term).then_some(label)
}

/// A successful match: which rule applied, and what the metavariables of its pattern stand for.
pub struct Match<P> {
    /// The position of the rule among the reductions of its form.
    pub rule: usize,
    /// The value of each level metavariable.
    pub levels: Vec<(Meta, Level)>,
    /// The value of each term metavariable, under a lambda for every variable that the pattern
    /// binds in it.
    pub parts: Vec<(Meta, P)>,
}

/// Finds the first of `rules` that matches a phrase with these `levels` and `operands`.
///
/// Patterns are tried from left to right, so an operand is evaluated only if a rule needs it.
pub fn first_match<'r, S: TermInspector>(
    inspector: &mut S,
    poset: &Levels,
    rules: impl IntoIterator<Item = (usize, &'r Rewrite)>,
    (levels, operands): (&[Level], &[S::Subterm]),
) -> Result<Option<Match<S::Subterm>>, S::Blocked> {
    for (rule, Rewrite { pattern, guards, .. }) in rules {
        let mut found = Match { rule, levels: Vec::new(), parts: Vec::new() };
        if found.match_own(inspector, pattern, levels, operands)?
            && guards.iter().all(|it| found.meets(poset, it))
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

impl<P: Copy> Match<P> {
    /// Returns the same match, with `convert` applied to each matched term.
    pub fn map<Q>(&self, mut convert: impl FnMut(P) -> Q) -> Match<Q> {
        let parts = self.parts.iter().map(|&(meta, part)| (meta, convert(part))).collect();
        Match { rule: self.rule, levels: self.levels.clone(), parts }
    }

    fn level(&self, meta: Meta) -> Option<Level> {
        self.levels.iter().find(|(known, _)| *known == meta).map(|&(_, level)| level)
    }

    fn meets(&self, poset: &Levels, guard: &Condition) -> bool {
        let value = |schema: &LevelSchema| schema.value(poset, &|meta| self.level(meta));
        let is_below = |low, high| Some(poset.is_below(value(low)?, value(high)?));
        match guard {
            Condition::Below(low, high) => is_below(low, high) == Some(true),
            Condition::NotBelow(low, high) => is_below(low, high) == Some(false),
            _ => false,
        }
    }

    /// Matches `levels` and `operands` against the own form `pattern`. A level metavariable that
    /// occurs twice must match the same level both times.
    fn match_own<S: TermInspector<Subterm = P>>(
        &mut self,
        inspector: &mut S,
        pattern: &TermSchema,
        levels: &[Level],
        operands: &[P],
    ) -> Result<bool, S::Blocked> {
        let TermSchema::Own(_, schemas, patterns) = pattern else { return Ok(false) };
        for (meta, &level) in schemas.iter().flat_map(LevelSchema::metas).zip(levels) {
            if self.level(meta).is_some_and(|known| known != level) {
                return Ok(false);
            }
            self.levels.push((meta, level));
        }
        self.match_all(inspector, patterns, operands)
    }

    fn match_all<S: TermInspector<Subterm = P>>(
        &mut self,
        inspector: &mut S,
        patterns: &[TermSchema],
        parts: &[P],
    ) -> Result<bool, S::Blocked> {
        for (pattern, &part) in patterns.iter().zip(parts) {
            if !self.match_one(inspector, pattern, part)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn match_one<S: TermInspector<Subterm = P>>(
        &mut self,
        inspector: &mut S,
        pattern: &TermSchema,
        part: P,
    ) -> Result<bool, S::Blocked> {
        if let Some(meta) = pattern.scope().1.as_meta() {
            self.parts.push((meta, part));
            return Ok(true);
        }
        Ok(match (pattern, inspector.head(part)?) {
            (TermSchema::Unit, Head::Unit) => true,
            (TermSchema::Bool(wanted), Head::Inject(side, _)) => *wanted == side,
            (TermSchema::Pair(both), Head::Pair(parts)) => {
                self.match_all(inspector, &both[..], &parts)?
            }
            (TermSchema::Inject(wanted, inner), Head::Inject(side, content)) => {
                *wanted == side && self.match_one(inspector, inner, content)?
            }
            (TermSchema::Own(wanted, ..), Head::Own(op, levels, operands)) => {
                *wanted == op && self.match_own(inspector, pattern, &levels, &operands)?
            }
            (TermSchema::Own(wanted, ..), _)
                if let Some((label, content)) = inspector.unlabelled(part) =>
            {
                *wanted == label.op
                    && self.match_own(inspector, pattern, &[label.level], &[content])?
            }
            _ => false,
        })
    }
}

/// Returns the outermost form of the term `id` as it is written, without evaluating it.
pub fn syntactic_head(module: &Module, id: TermId) -> Head<TermId> {
    match module[id].term {
        Term::Unit => Head::Unit,
        Term::Pair(first, second) => Head::Pair([first, second]),
        Term::Inject(side, _, content) => Head::Inject(side, content),
        term if let Some(own) = Own::of(term)
            && matches!(
                (module.dialect.role(own.op), term),
                (Role::Term, _) | (Role::Constructor(_), Term::Unary(..))
            ) =>
        {
            let operands = own.operands(module).map(|it| it.abstraction).collect();
            Head::Own(own.op, own.levels(module).collect(), operands)
        }
        _ => Head::Other,
    }
}
