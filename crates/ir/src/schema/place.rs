//! Where a term stands, for the rules that speak of that.
//!
//! A binder is an ancestor of its uses, so the forms between the two are those that were entered
//! after it and are not left yet. Counting them takes a binary search, and no walk.

use cranelift_entity::SecondaryMap;

use crate::{Op, Operator, Var};

/// A condition on a place, with the words for it.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// What it asks for.
    pub text: &'static str,
    /// Decides it.
    pub holds: fn(&Place<'_>) -> bool,
}

/// What declares a variable.
#[derive(Clone, Copy, Default, PartialEq)]
enum Source {
    /// A shared form or an `assume`; or a `def` that depends on one of those.
    #[default]
    Ordinary,
    ClosedDefinition,
    Own(Op),
}

/// Follows a traversal of a program from the top down.
#[derive(Clone, Default)]
pub struct Places {
    clock: u64,
    /// For each own form by its index, the times at which those around the current term were entered.
    entered: Vec<Vec<u64>>,
    /// The same, for all forms together, with the form.
    around: Vec<(u64, Op)>,
    /// The time at which each variable was bound, which is 0 for a declaration.
    binders: SecondaryMap<Var, (u64, Source)>,
    /// Whether the current definition has used an assumption so far.
    is_open: bool,
}

/// The place of a term, as seen from the top of its definition; or that of a variable's use, as seen
/// from its binder.
pub struct Place<'p> {
    places: &'p Places,
    since: u64,
    source: Source,
}

impl Places {
    /// Goes into the operands of a term of the form `op`.
    pub fn enter(&mut self, op: Op) {
        let index = usize::from(op.index);
        self.entered.resize(self.entered.len().max(index + 1), Vec::new());
        self.clock += 1;
        self.entered[index].push(self.clock);
        self.around.push((self.clock, op));
    }

    /// Comes back out of them.
    pub fn leave(&mut self, op: Op) {
        self.entered[usize::from(op.index)].pop();
        self.around.pop();
    }

    /// Notes that the current term, whose own form is `by` if it has one, binds `var`.
    pub fn bind(&mut self, var: Var, by: Option<Op>) {
        self.clock += 1;
        self.binders[var] = (self.clock, by.map_or(Source::Ordinary, Source::Own));
    }

    /// Notes that the current definition uses `var`.
    pub fn mention(&mut self, var: Var) {
        self.is_open |= self.binders[var] == (0, Source::Ordinary);
    }

    /// Ends the current definition, which is that of `var`.
    pub fn define(&mut self, var: Var) {
        let is_open = std::mem::take(&mut self.is_open);
        self.binders[var] = (0, if is_open { Source::Ordinary } else { Source::ClosedDefinition });
    }

    /// Whether a term binds `var`, and not a declaration.
    pub fn is_local(&self, var: Var) -> bool {
        self.binders[var].0 > 0
    }

    /// The place of the current term.
    pub fn here(&self) -> Place<'_> {
        Place { places: self, since: 0, source: Source::Ordinary }
    }

    /// The first of `rules` that forbids a use of `var` here.
    pub fn objection(&self, rules: &[Placement], var: Var) -> Option<Placement> {
        let (since, source) = self.binders[var];
        let place = Place { places: self, since, source };
        rules.iter().copied().find(|rule| !(rule.holds)(&place))
    }
}

impl Place<'_> {
    /// How many terms of the form `op` lie around the place. For a variable, only those between its
    /// binder and its use count.
    pub fn inside(&self, op: impl Operator) -> usize {
        let times =
            self.places.entered.get(usize::from(op.erase().index)).map_or(&[][..], Vec::as_slice);
        times.len() - times.partition_point(|&time| time < self.since)
    }

    /// The own forms around the place, the innermost first, and for a variable only up to its binder.
    /// A rule that reads them all makes checking quadratic.
    pub fn forms<O: Operator>(&self) -> impl Iterator<Item = O> {
        let within = self.places.around.iter().rev().take_while(|&&(time, _)| time >= self.since);
        within.map(|&(_, op)| O::restore(op))
    }

    /// Whether the variable is bound by a term of the form `op`.
    pub fn is_bound_by(&self, op: impl Operator) -> bool {
        self.source == Source::Own(op.erase())
    }

    /// Whether the variable names a definition that depends on no assumption.
    pub fn is_closed_definition(&self) -> bool {
        self.source == Source::ClosedDefinition
    }
}
