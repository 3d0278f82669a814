//! The written forms of patterns, of the arms that have them, and of the fields of records.

use sealc_grammar::Expr;
use sealc_ir::sugar::{Pattern, PatternId, Patterns};
use sealc_ir::{Own, Side, Symbol, Term, TermId};
use sealc_surface::View;

use crate::place::{Name, Opening, PlacedTerm, TermPrecedence, Written};
use crate::printer::Printer;
use crate::sugar::{PatternOwner, SugarContext};

impl Printer<'_> {
    /// Checks whether `term` ends in a `case` with patterns, which would swallow any arm after it.
    pub fn ends_in_arms(&self, mut term: TermId) -> bool {
        while self.sugar.forms.arms(term).is_none() {
            term = match self.module[term].term {
                Term::Lam(_, last)
                | Term::Let(.., last)
                | Term::Binding(.., last)
                | Term::Generic(.., last) => last,
                Term::Case(_, [_, last]) => last.body,
                own => match Own::phrase(own).and_then(|it| it.operands(self.module).last()) {
                    Some(last) => last.body,
                    None => return false,
                },
            };
        }
        true
    }

    /// Returns the written form of the pattern at `place`, or `None` if `place` holds a term.
    pub fn pattern(&self, place: PlacedTerm) -> Option<Written> {
        let (pattern, patterns, variables) = self.sugar.pattern(place)?;
        let operand = |inner| self.sugar.within(place, inner).at_least(TermPrecedence::Operand);
        let member = |alias, index| Name::Member(self.data(alias).name(index));
        Some(match *pattern {
            Pattern::Wildcard => Expr::Name(Name::Member(Symbol::WILDCARD)),
            Pattern::Variable(variable) => Expr::Name(Name::Binder(variables[variable])),
            Pattern::Unit => Expr::Unit,
            Pattern::Bool(side) => Expr::Bool(side),
            Pattern::Number(..) => Expr::Number(place),
            Pattern::Pair(..) if place.opening == Opening::Pending => {
                Expr::Group(place.opened(), None)
            }
            Pattern::Pair(first, rest) => {
                let continues = matches!(patterns.nodes[rest].0, Pattern::Pair(..));
                Expr::Pair(
                    self.sugar.within(place, first),
                    self.sugar.within(place, rest).shared_if(continues),
                )
            }
            // `match_arms` marks the first pattern like this to get `inl (x)`. See
            // `would_end_early`.
            Pattern::Inject(side, inner) if place.opening == Opening::Written => Expr::Inject(
                side,
                self.sugar.within(place, inner).at_least(TermPrecedence::Enclosed),
            ),
            Pattern::Inject(side, inner) => Expr::Inject(side, operand(inner)),
            Pattern::Constructor(alias, index, None) => Expr::Name(member(alias, index)),
            Pattern::Constructor(alias, index, Some(inner)) => {
                Expr::Constructor(member(alias, index), operand(inner))
            }
            Pattern::Record(..) => Expr::Record(place),
        })
    }

    /// Returns the fields of the record or record pattern at `place`. A pattern `x = x` becomes
    /// `x`.
    pub fn record_fields(&self, place: PlacedTerm) -> Vec<(Name, Option<PlacedTerm>)> {
        if let Some((Pattern::Record(alias, fields), patterns, variables)) =
            self.sugar.pattern(place)
        {
            let field = |&(index, inner): &(usize, PatternId)| match (
                self.data(*alias).name(index),
                &patterns.nodes[inner].0,
            ) {
                (name, &Pattern::Variable(it))
                    if self.module[variables[it]].name == name
                        && !self.naming.is_renamed(variables[it]) =>
                {
                    (Name::Binder(variables[it]), None)
                }
                (name, _) => (Name::Member(name), Some(self.sugar.within(place, inner))),
            };
            return fields.iter().map(field).collect();
        }
        let Some(View::Record(alias, fields)) = self.sugar.view(place) else { return Vec::new() };
        let inside = self.member_place(place, alias);
        let field = |(index, part)| {
            (Name::Member(self.data(alias).name(index)), Some(self.sugar.holding(inside, part)))
        };
        fields.into_iter().map(field).collect()
    }

    /// Returns the pattern and the body of each arm of the `case` at `place`. The first arm gives
    /// inference the type of the others. A nested `case` gets parentheses, except in the last arm.
    pub fn match_arms(&self, place: PlacedTerm) -> Vec<[PlacedTerm; 2]> {
        let Some((patterns, filling)) = self.sugar.forms.arms(place.id) else { return Vec::new() };
        let spelling = self.sugar.of_branches(place);
        let arm = |(index, (&pattern, &body)): (usize, (&PatternId, &TermId))| {
            let pattern = self.sugar.with(
                PlacedTerm::inferred(place.id),
                SugarContext::Pattern(PatternOwner::Arms, pattern),
            );
            let mode = place.mode.or_checked(index > 0 && !self.has_subtyping());
            let is_nested =
                matches!(self.module[body].term, Term::Case(..)) || self.ends_in_arms(body);
            let body = PlacedTerm { mode, ..PlacedTerm::inferred(body) }
                .enclosed_if(is_nested && index + 1 < patterns.arms.len());
            let pattern =
                if index == 0 && would_end_early(patterns) { pattern.opened() } else { pattern };
            [pattern, self.sugar.spelled(body, spelling)]
        };
        patterns.arms.iter().zip(&filling.bodies).enumerate().map(arm).collect()
    }
}

/// Checks whether the parser would mistake the first two arms for a complete core
/// `case e of inl x => a | inr y => b`. Writing `inl (x)` prevents that.
fn would_end_early(patterns: &Patterns) -> bool {
    let name_under = |arm: usize, wanted| match patterns.nodes[*patterns.arms.get(arm)?].0 {
        Pattern::Inject(side, inner) if side == wanted => match patterns.nodes[inner].0 {
            Pattern::Wildcard | Pattern::Variable(_) => Some(true),
            Pattern::Constructor(.., None) => Some(false),
            _ => None,
        },
        _ => None,
    };
    let are_variables = name_under(0, Side::Left).zip(name_under(1, Side::Right));
    are_variables.is_some_and(|both| patterns.arms.len() > 2 || both == (true, true))
}
