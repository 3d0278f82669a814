//! Redexes: their rules, the names of those rules, and the search for the head redex of a term.

use std::borrow::Cow;
use std::convert::Infallible;

use rustc_hash::FxHashMap;
use sealc_ir::schema::Rewrite;
use sealc_ir::sugar::Primitive;
use sealc_ir::{
    Contraction, EntitySet, Head, Inference, Label, Match, Module, Op, Own, Reduction, Role, Rules,
    Side, Term, TermId, TermInspector, Var, descend, first_match, implicit_label, own_form,
    rule_set, syntactic_head, under_ascriptions,
};

use crate::operators::Operators;
use crate::value::Position;

/// What the names of the program stand for.
pub(super) struct Definitions {
    /// The body of each definition that is not an operator.
    pub bodies: FxHashMap<Var, TermId>,
    pub operators: Operators,
    /// The variables of the lazy `bind`s in the bodies.
    pub lazy: EntitySet<Var>,
}

/// A subterm that reduces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Redex {
    /// The subterm that the step replaces.
    pub at: TermId,
    /// The rule by which the subterm reduces.
    pub rule: Rule,
}

/// A rule of reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The name of a definition is replaced by its body.
    Unfold(Var),
    /// `let x = a in b` reduces to `b` with `a` for `x`.
    Let,
    /// `(e : t)` reduces to `e`.
    Ascription,
    /// β for a function.
    Apply,
    /// β for a pair.
    Project(Side),
    /// β for a sum.
    Case,
    /// β for one of the calculus's own eliminators.
    Own(Op),
    /// The reduction rule with this index, among those that the calculus states for the form.
    Stated(Op, usize),
    /// An elimination of a stuck `case` moves into both of its branches.
    Commute,
    /// A lazy `bind` whose variable does not occur is replaced by its body.
    DropBind,
    /// An elimination of a lazy `bind` moves into its body.
    FloatBind,
    /// An operator on constants gives its result.
    Operator(Primitive),
    /// A call of a skipped definition goes to its normal form, by all the steps that this takes.
    Call(Var),
}

impl Rule {
    /// Returns the name under which users see this rule, in a term of `module`.
    pub fn name(self, module: &Module) -> Cow<'static, str> {
        match self {
            Rule::Unfold(var) => format!("unfold {}", module.name(var)).into(),
            Rule::Call(var) => format!("evaluate {}", module.name(var)).into(),
            Rule::Let => "let".into(),
            Rule::Ascription => "drop ascription".into(),
            Rule::Apply => "beta".into(),
            Rule::Project(side) => side.pick(["beta-fst", "beta-snd"]).into(),
            Rule::Case => "beta-case".into(),
            Rule::Stated(op, number) if rule_set(module).of(op).reductions[number].is_unfolding => {
                format!("unroll {}", module.dialect().form(op).name.to_lowercase()).into()
            }
            Rule::Own(op) | Rule::Stated(op, _) => {
                format!("beta-{}", module.dialect().form(op).name.to_lowercase()).into()
            }
            Rule::Commute => "commuting conversion".into(),
            Rule::DropBind => "drop bind".into(),
            Rule::FloatBind => "float bind".into(),
            Rule::Operator(primitive) => sealc_surface::operators::name(primitive).into(),
        }
    }
}

/// A subterm, with the facts about its context that affect reduction.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub term: TermId,
    pub position: Position,
    /// The number of frozen forms around the term.
    pub frozen: usize,
}

impl Occurrence {
    /// Makes an occurrence of `term` that lies in no frozen form.
    pub fn new(term: TermId, position: Position) -> Occurrence {
        Occurrence { term, position, frozen: 0 }
    }

    /// Whether the term may reduce: it is not frozen, or it is an escape.
    pub fn is_live(self, module: &Module) -> bool {
        self.frozen == 0 || self.frozen_inside(module) == 0
    }

    /// Returns the occurrence of this term's operand `term`, over which `bound` are bound.
    pub fn operand(self, module: &Module, bound: &[Var], term: TermId) -> Occurrence {
        let frozen = self.frozen_inside(module);
        // A binder in frozen code is never evaluated, so it does not change the position.
        let stays = bound.is_empty() || frozen > 0;
        Occurrence {
            term,
            position: if stays { self.position } else { Position::UnderBinder },
            frozen,
        }
    }

    fn frozen_inside(self, module: &Module) -> usize {
        let form = own_form(module[self.term].term);
        form.map_or(self.frozen, |op| rule_set(module).of(op).frozen_depth(self.frozen))
    }
}

/// Matches the pattern of the reduction rule with this `number` against the redex `at` again, and
/// returns what it binds.
pub(super) fn rematch(module: &Module, at: TermId, number: usize) -> Option<Match<TermId>> {
    struct Evaluated<'m>(&'m Module);
    impl TermInspector for Evaluated<'_> {
        type Subterm = TermId;
        type Blocked = Infallible;

        fn head(&mut self, part: TermId) -> Result<Head<TermId>, Infallible> {
            Ok(syntactic_head(self.0, under_ascriptions(self.0, part)))
        }

        fn unlabelled(&self, part: TermId) -> Option<(Label, TermId)> {
            let part = under_ascriptions(self.0, part);
            Some((implicit_label(self.0, self.0[part].term)?, part))
        }
    }
    let Ok(found) = matching(&mut Evaluated(module), module, at, |place, _| place == number);
    found
}

/// Returns the ascriptions that stand directly on the operands of phrases. Each copy of the term
/// keeps only those that a typing rule needs, so they are not redexes,
/// and a pattern looks through them.
fn needed_ascriptions(module: &Module) -> EntitySet<TermId> {
    let (mut needed, may_have_some) =
        (EntitySet::new(), module.dialect().inference == Inference::Subtyping);
    let phrases =
        module.nodes().take_while(|_| may_have_some).filter_map(|(_, it)| Own::phrase(it.term));
    let operands = phrases.flat_map(|phrase| phrase.operands(module)).map(|operand| operand.body);
    needed.extend(operands.filter(|&id| matches!(module[id].term, Term::Ascribe(..))));
    needed
}

/// What a search for a redex knows of the lazy `bind`s of a term.
pub(super) struct LazyBinds<'m> {
    pub variables: &'m EntitySet<Var>,
    /// The variables that occur in the term.
    pub used: EntitySet<Var>,
    /// Each `bind` whose body the search has entered, and whose source it has not looked at.
    pub entered: FxHashMap<Var, TermId>,
}

impl<'m> LazyBinds<'m> {
    /// Starts a search with the lazy `bind`s of `variables`.
    /// `module` must hold only the current term.
    fn new(module: &Module, variables: &'m EntitySet<Var>) -> Self {
        let mut used = EntitySet::new();
        for (_, node) in module.nodes().take_while(|_| !variables.is_empty()) {
            if let Term::Var(var) = node.term {
                used.insert(var);
            }
        }
        LazyBinds { variables, used, entered: FxHashMap::default() }
    }
}

/// Recognises redexes. The modules `normal_order` and `by_value` decide where it looks.
pub(super) struct RedexFinder<'m> {
    pub module: &'m Module,
    definitions: &'m Definitions,
    skipped: &'m [Var],
    /// The position of the term that is being examined. After a search it is the position of the
    /// redex.
    pub position: Position,
    /// The phrases that no rule was found to reduce.
    stuck: EntitySet<TermId>,
    needed_ascriptions: EntitySet<TermId>,
    pub lazy: LazyBinds<'m>,
}

impl<'m> RedexFinder<'m> {
    pub fn new(
        module: &'m Module,
        definitions: &'m Definitions,
        skipped: &'m [Var],
        lazy: &'m EntitySet<Var>,
    ) -> Self {
        let (position, stuck) = (Position::Outside, EntitySet::new());
        let (lazy, needed_ascriptions) = (LazyBinds::new(module, lazy), needed_ascriptions(module));
        RedexFinder { module, definitions, skipped, position, stuck, needed_ascriptions, lazy }
    }

    /// Returns the term that a pattern inspects for the operand `part`, past any needed ascription.
    fn past_needed_ascription(&self, part: TermId) -> TermId {
        match self.module[part].term {
            Term::Ascribe(inner, _) if self.needed_ascriptions.contains(part) => inner,
            _ => part,
        }
    }

    /// Whether a call of `var` goes to its normal form in one step.
    pub fn skips(&self, var: Var) -> bool {
        self.skipped.contains(&var) && self.definitions.bodies.contains_key(&var)
    }

    /// Returns the term `at` as a redex, if it applies an operator to constants.
    pub fn operator(&self, at: TermId) -> Option<Redex> {
        let operator = self.definitions.operators.saturated(self.module, at)?;
        Some(Redex { at, rule: Rule::Operator(operator.primitive) })
    }

    /// Returns the redex that keeps `head` from being a value or stuck. If there is none, `spine`
    /// is left with `head` and the chain of its principal operands.
    pub fn head_redex(&mut self, head: TermId, spine: &mut Vec<TermId>) -> Option<Redex> {
        spine.clear();
        self.redex_within(head, spine)
    }

    /// Returns the head redex of `head`, which is the principal operand of the last elimination in
    /// `spine`.
    pub fn redex_within(&mut self, mut head: TermId, spine: &mut Vec<TermId>) -> Option<Redex> {
        let (module, dialect) = (self.module, self.module.dialect());
        while let Some(operand) = dialect.principal(module[head].term) {
            if self.is_delayed_bind(head) {
                let float = spine.last().map(|&at| Redex { at, rule: Rule::FloatBind });
                spine.push(head);
                return self.unused_bind(head).or(float);
            }
            spine.push(head);
            head = operand;
        }
        let here = |rule| Some(Redex { at: head, rule });
        match (module[head].term, spine.last()) {
            (Term::Var(var), _) if self.skips(var) => {
                let applies =
                    |&&id: &&TermId| matches!(module[id].term, Term::App(..) | Term::Instance(..));
                let call = spine.iter().rev().take_while(applies).last();
                return Some(Redex { at: *call.unwrap_or(&head), rule: Rule::Call(var) });
            }
            (Term::Var(var), _) if self.definitions.bodies.contains_key(&var) => {
                return here(Rule::Unfold(var));
            }
            (Term::Var(var), _) if let Some(redex) = self.demand(var) => return Some(redex),
            // An operator is stuck until its operands are constants, and those are reduced next.
            (Term::Var(_), _)
                if let Some(redex) =
                    spine.iter().rev().take(2).find_map(|&at| self.operator(at)) =>
            {
                return Some(redex);
            }
            (Term::Let(..), _) => return here(Rule::Let),
            (Term::Ascribe(..), _) if !self.needed_ascriptions.contains(head) => {
                return here(Rule::Ascription);
            }
            (Term::Instance(op, ..), _) if !self.stuck.contains(head) => {
                let is_outside = self.position == Position::Outside;
                match descend(|| {
                    matching(self, module, head, |_, rule| is_outside || !rule.is_unfolding)
                }) {
                    Ok(Some(found)) => return here(Rule::Stated(op, found.rule)),
                    Ok(None) => _ = self.stuck.insert(head),
                    Err(in_operand) => return Some(in_operand),
                }
            }
            (term, Some(&at)) if is_constructor(module, term) && has_rule(module, at, term) => {
                return Some(Redex { at, rule: beta(module[at].term) });
            }
            _ => {}
        }
        let is_on_case = |link: &&[TermId]| matches!(module[link[1]].term, Term::Case(..));
        if dialect.reduction == Reduction::Commuting
            && let Some(link) = spine.windows(2).rfind(is_on_case)
        {
            return Some(Redex { at: link[0], rule: Rule::Commute });
        }
        spine.push(head);
        None
    }
}

/// Matches the phrase `id` against those of its reduction rules that `eligible` accepts, given
/// their index and the rule.
fn matching<S: TermInspector<Subterm = TermId>>(
    scrutiny: &mut S,
    module: &Module,
    id: TermId,
    eligible: impl Fn(usize, &Rewrite) -> bool,
) -> Result<Option<Match<TermId>>, S::Blocked> {
    let Head::Own(op, levels, operands) = syntactic_head(module, id) else { return Ok(None) };
    let rules = rule_set(module).of(op).reductions.iter().enumerate();
    first_match(
        scrutiny,
        &module.levels,
        rules.filter(|&(place, rule)| eligible(place, rule)),
        (&levels, &operands),
    )
}

impl TermInspector for RedexFinder<'_> {
    type Subterm = TermId;
    type Blocked = Redex;

    fn head(&mut self, part: TermId) -> Result<Head<TermId>, Redex> {
        let part = self.past_needed_ascription(part);
        // No pattern looks into a `bind`, so even a lazy one needs its source here.
        let redex = self.head_redex(part, &mut Vec::new());
        redex
            .or_else(|| self.is_delayed_bind(part).then(|| self.source_redex(part))?)
            .map_or_else(|| Ok(syntactic_head(self.module, part)), Err)
    }

    fn unlabelled(&self, part: TermId) -> Option<(Label, TermId)> {
        let part = self.past_needed_ascription(part);
        Some((implicit_label(self.module, self.module[part].term)?, part))
    }
}

pub(super) fn is_constructor(module: &Module, term: Term) -> bool {
    match term {
        Term::Unit | Term::Lam(..) | Term::Pair(..) | Term::Inject(..) | Term::Generic(..) => true,
        Term::Unary(op, ..) => matches!(module.dialect().role(op), Role::Constructor(_)),
        Term::App(..)
        | Term::Project(..)
        | Term::Case(..)
        | Term::Binding(..)
        | Term::Instance(..) => false,
        Term::Var(_) | Term::Let(..) | Term::Ascribe(..) => false,
    }
}

/// Whether the elimination `at` reduces when it meets `constructor`.
pub(super) fn has_rule(module: &Module, at: TermId, constructor: Term) -> bool {
    let inner = match constructor {
        Term::Unary(op, level, _) => Some(Label { op, level }),
        _ => None,
    };
    let rules = Rules(module.dialect());
    match module[at].term {
        Term::Unary(op, level, _) => {
            rules.contraction(&module.levels, Label { op, level }, inner) != Contraction::Stuck
        }
        Term::Binding(..) => true,
        _ => inner.is_none_or(|it| rules.sees_through(it)),
    }
}

/// Returns the rule by which `elimination` takes a constructor apart.
pub(super) fn beta(elimination: Term) -> Rule {
    match elimination {
        Term::Project(side, _) => Rule::Project(side),
        Term::Case(..) => Rule::Case,
        Term::Unary(op, ..) | Term::Binding(op, ..) | Term::Instance(op, ..) => Rule::Own(op),
        Term::App(..) => Rule::Apply,
        _ => unreachable!("only an elimination meets a constructor"),
    }
}
