//! Matching the pattern of a reduction. The machine, the stepper and `simplify` each say what an
//! operand looks like, or that it must be evaluated first.

use crate::schema::{Condition, LevelSchema, Meta, Rewrite, TermSchema};
use crate::{Label, Level, Levels, Module, Op, Own, Role, Side, Term, TermId};

/// The outermost form of an evaluated operand, with its parts.
pub enum Head<P> {
    /// `()`
    Unit,
    /// `(a, b)`
    Pair([P; 2]),
    /// `inl e` or `inr e`
    Inject(Side, P),
    /// A standard constructor or a phrase, with its levels and the abstraction of each operand.
    Own(Op, Vec<Level>, Vec<P>),
    /// What no pattern matches.
    Other,
}

impl<P> Head<P> {
    /// The same head, with what `convert` gives for each part.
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

/// Looks at operands.
pub trait Scrutiny {
    /// An operand, or a part of one.
    type Part: Copy;
    /// What has to happen before a part can be looked at.
    type Wait;

    /// The head of `part`.
    fn head(&mut self, part: Self::Part) -> Result<Head<Self::Part>, Self::Wait>;

    /// The label that `part` has without saying so, and what that holds: see [`implicit_label`]. It is
    /// asked only once the head of `part` is known.
    fn unlabelled(&self, part: Self::Part) -> Option<(Label, Self::Part)>;
}

/// The label that a constructor `term` has where none is written. In a calculus with a qualifier, `true`
/// is `true@⊥`, and so matches the pattern `v@k`.
pub fn implicit_label(module: &Module, term: Term) -> Option<Label> {
    let label = Label { op: module.rule_set.qualifier?.constructor, level: module.levels.least()? };
    is_shared_constructor(term).then_some(label)
}

pub(super) fn is_shared_constructor(term: Term) -> bool {
    matches!(term, Term::Unit | Term::Lam(..) | Term::Pair(..) | Term::Inject(..))
}

/// What the metavariables of a pattern stand for.
pub struct Match<P> {
    /// The place of the rule among those of its form.
    pub rule: usize,
    /// The levels.
    pub levels: Vec<(Meta, Level)>,
    /// The terms, each under a lambda for every variable that the pattern binds over it.
    pub parts: Vec<(Meta, P)>,
}

/// The first of `rules` that applies to the phrase with these `levels` and `operands`.
///
/// Patterns are tried from left to right, so an operand is evaluated only if a rule needs it.
pub fn first_match<'r, S: Scrutiny>(
    scrutiny: &mut S,
    poset: &Levels,
    rules: impl IntoIterator<Item = (usize, &'r Rewrite)>,
    (levels, operands): (&[Level], &[S::Part]),
) -> Result<Option<Match<S::Part>>, S::Wait> {
    for (rule, Rewrite { pattern, guards, .. }) in rules {
        let mut found = Match { rule, levels: Vec::new(), parts: Vec::new() };
        if found.own(scrutiny, pattern, levels, operands)?
            && guards.iter().all(|it| found.meets(poset, it))
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

impl<P: Copy> Match<P> {
    /// The same match, with what `convert` gives for each part.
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

    /// A metavariable that stands for two levels asks that they be the same.
    fn own<S: Scrutiny<Part = P>>(
        &mut self,
        scrutiny: &mut S,
        pattern: &TermSchema,
        levels: &[Level],
        operands: &[P],
    ) -> Result<bool, S::Wait> {
        let TermSchema::Own(_, schemas, patterns) = pattern else { return Ok(false) };
        for (meta, &level) in schemas.iter().flat_map(LevelSchema::metas).zip(levels) {
            if self.level(meta).is_some_and(|known| known != level) {
                return Ok(false);
            }
            self.levels.push((meta, level));
        }
        self.all(scrutiny, patterns, operands)
    }

    fn all<S: Scrutiny<Part = P>>(
        &mut self,
        scrutiny: &mut S,
        patterns: &[TermSchema],
        parts: &[P],
    ) -> Result<bool, S::Wait> {
        for (pattern, &part) in patterns.iter().zip(parts) {
            if !self.one(scrutiny, pattern, part)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn one<S: Scrutiny<Part = P>>(
        &mut self,
        scrutiny: &mut S,
        pattern: &TermSchema,
        part: P,
    ) -> Result<bool, S::Wait> {
        if let Some(meta) = pattern.scope().1.as_meta() {
            self.parts.push((meta, part));
            return Ok(true);
        }
        Ok(match (pattern, scrutiny.head(part)?) {
            (TermSchema::Unit, Head::Unit) => true,
            (TermSchema::Bool(wanted), Head::Inject(side, _)) => *wanted == side,
            (TermSchema::Pair(both), Head::Pair(parts)) => self.all(scrutiny, &both[..], &parts)?,
            (TermSchema::Inject(wanted, inner), Head::Inject(side, content)) => {
                *wanted == side && self.one(scrutiny, inner, content)?
            }
            (TermSchema::Own(wanted, ..), Head::Own(op, levels, operands)) => {
                *wanted == op && self.own(scrutiny, pattern, &levels, &operands)?
            }
            (TermSchema::Own(wanted, ..), _)
                if let Some((label, content)) = scrutiny.unlabelled(part) =>
            {
                *wanted == label.op && self.own(scrutiny, pattern, &[label.level], &[content])?
            }
            _ => false,
        })
    }
}

/// The head of the term `id` as it stands, whether or not it is evaluated.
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
