//! Patterns, the arms that have them, and the fields of records.

use sealc_grammar::Expr;
use sealc_ir::sugar::{Pattern, PatternId, Patterns};
use sealc_ir::{Own, Side, Symbol, Term, TermId};
use sealc_surface::View;

use crate::place::{Name, Opening, Place, Tightness, Written};
use crate::printer::Printer;
use crate::sugar::{Detail, Site, Sugar};

impl Printer<'_> {
    /// Whether `term` ends in a `case` that would take any arm after it.
    pub fn ends_in_arms(&self, sugar: &Sugar<'_>, mut term: TermId) -> bool {
        while sugar.forms.arms(term).is_none() {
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

    pub fn pattern(&self, sugar: &Sugar<'_>, place: Place) -> Option<Written> {
        let (pattern, patterns, variables) = sugar.pattern(place)?;
        let operand = |inner| sugar.within(place, inner).at(Tightness::Operand);
        let member = |alias, index| Name::Member(self.data(alias).name(index));
        Some(match *pattern {
            Pattern::Wildcard => Expr::Name(Name::Member(Symbol::WILDCARD)),
            Pattern::Variable(variable) => Expr::Name(Name::Binder(variables[variable])),
            Pattern::Unit => Expr::Unit,
            Pattern::Bool(side) => Expr::Bool(side),
            Pattern::Number(..) => Expr::Number(place),
            Pattern::Pair(..) if place.opening == Opening::Due => Expr::Group(place.opened(), None),
            Pattern::Pair(first, rest) => {
                let continues = matches!(patterns.nodes[rest].0, Pattern::Pair(..));
                Expr::Pair(
                    sugar.within(place, first),
                    sugar.within(place, rest).shared_if(continues),
                )
            }
            // An opening that is written here asks for parentheses around the name.
            Pattern::Inject(side, inner) if place.opening == Opening::Written => {
                Expr::Inject(side, sugar.within(place, inner).at(Tightness::Enclosed))
            }
            Pattern::Inject(side, inner) => Expr::Inject(side, operand(inner)),
            Pattern::Constructor(alias, index, None) => Expr::Name(member(alias, index)),
            Pattern::Constructor(alias, index, Some(inner)) => {
                Expr::Constructor(member(alias, index), operand(inner))
            }
            Pattern::Record(..) => Expr::Record(place),
        })
    }

    pub fn record_fields(&self, sugar: &Sugar<'_>, place: Place) -> Vec<(Name, Option<Place>)> {
        if let Some((Pattern::Record(alias, fields), patterns, variables)) = sugar.pattern(place) {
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
                (name, _) => (Name::Member(name), Some(sugar.within(place, inner))),
            };
            return fields.iter().map(field).collect();
        }
        let Some(View::Record(alias, fields)) = sugar.view(place) else { return Vec::new() };
        let inside = self.member_place(sugar, place, alias);
        let field = |(index, part)| {
            (Name::Member(self.data(alias).name(index)), Some(sugar.holding(inside, part)))
        };
        fields.into_iter().map(field).collect()
    }

    /// The first arm gives inference the type of the others, and a `case` within one gets
    /// parentheses.
    pub fn match_arms(&self, sugar: &Sugar<'_>, place: Place) -> Vec<[Place; 2]> {
        let Some((patterns, filling)) = sugar.forms.arms(place.id) else { return Vec::new() };
        let spelling = sugar.of_branches(place);
        let arm = |(index, (&pattern, &body)): (usize, (&PatternId, &TermId))| {
            let pattern =
                sugar.with(Place::inferred(place.id), Detail::Pattern(Site::Arms, pattern));
            let typing = place.typing.or_checked(index > 0 && !self.has_subtyping());
            let is_nested =
                matches!(self.module[body].term, Term::Case(..)) || self.ends_in_arms(sugar, body);
            let body = Place { typing, ..Place::inferred(body) }
                .enclosed_if(is_nested && index + 1 < patterns.arms.len());
            let pattern =
                if index == 0 && would_end_early(patterns) { pattern.opened() } else { pattern };
            [pattern, sugar.spelled(body, spelling)]
        };
        patterns.arms.iter().zip(&filling.bodies).enumerate().map(arm).collect()
    }
}

/// Whether the first two arms would be read as the whole of a `case` of release 1, and are not.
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
