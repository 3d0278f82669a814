//! Where a term stands, for the rules that speak of that: the index of its judgement, and the own
//! forms around it.
//!
//! A binder is an ancestor of its uses, so the forms between the two are those that were entered
//! after it and are not left yet. Counting them takes a binary search, and no walk.

use cranelift_entity::SecondaryMap;

use super::Index;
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

/// What is known of the binder of a variable.
#[derive(Clone, Default)]
struct Binding {
    /// When it was met, which is 0 for a declaration.
    time: u64,
    source: Source,
    /// The index that it recorded. A declaration has that of the top of a definition.
    index: Option<Index>,
}

/// Follows a traversal of a program from the top down.
#[derive(Clone)]
pub struct Places {
    clock: u64,
    /// For each own form by its number, the times at which those around the current term were entered.
    entered: Vec<Vec<u64>>,
    /// The own forms around the current term, each with the time at which it was entered.
    around: Vec<(u64, Op)>,
    /// The index at the top of a definition, and each that a premise around the current term has
    /// changed it to, with the time of that.
    indices: Vec<(u64, Index)>,
    binders: SecondaryMap<Var, Binding>,
    /// Whether the current definition has used an assumption so far.
    is_open: bool,
}

/// The place of a term, as seen from the top of its definition; or that of a variable's use, as seen
/// from its binder.
#[derive(Clone, Copy)]
pub struct Place<'p> {
    places: &'p Places,
    since: u64,
    source: Source,
    current: &'p Index,
    recorded: &'p Index,
}

impl Places {
    /// The top of a definition that is checked at the index `initial`.
    pub(crate) fn at(initial: Index) -> Places {
        let (entered, around, binders) = Default::default();
        Places { clock: 0, entered, around, indices: vec![(0, initial)], binders, is_open: false }
    }

    /// Goes into the operands of a term of the form `op`.
    pub fn enter(&mut self, op: Op) {
        let number = usize::from(op.index);
        self.entered.resize(self.entered.len().max(number + 1), Vec::new());
        self.clock += 1;
        self.entered[number].push(self.clock);
        self.around.push((self.clock, op));
    }

    /// Comes back out of the operands of a term of the form `op`.
    pub fn leave(&mut self, op: Op) {
        self.entered[usize::from(op.index)].pop();
        self.around.pop();
    }

    /// The index of the judgement on the current term.
    pub fn index(&self) -> &Index {
        &self.indices[self.indices.len() - 1].1
    }

    /// Goes into an operand that is checked at `index`.
    pub(crate) fn push_index(&mut self, index: Index) {
        self.clock += 1;
        self.indices.push((self.clock, index));
    }

    /// Comes back out of the operand that [`Places::push_index`] went into.
    pub(crate) fn pop_index(&mut self) {
        self.indices.pop();
    }

    /// Notes that the current term, whose own form is `by` if it has one, binds `var` at the current
    /// index.
    pub fn bind(&mut self, var: Var, by: Option<Op>) {
        self.bind_at(var, by, self.index().clone());
    }

    /// Notes that the current term binds `var`, and records `index` on it.
    pub(crate) fn bind_at(&mut self, var: Var, by: Option<Op>, index: Index) {
        self.clock += 1;
        let source = by.map_or(Source::Ordinary, Source::Own);
        self.binders[var] = Binding { time: self.clock, source, index: Some(index) };
    }

    /// Notes that the current definition uses `var`.
    pub fn mention(&mut self, var: Var) {
        let binding = &self.binders[var];
        self.is_open |= binding.time == 0 && binding.source == Source::Ordinary;
    }

    /// Ends the current definition, which is that of `var`.
    pub fn define(&mut self, var: Var) {
        let is_open = std::mem::take(&mut self.is_open);
        let source = if is_open { Source::Ordinary } else { Source::ClosedDefinition };
        self.binders[var] = Binding { source, ..Binding::default() };
    }

    /// Whether a term binds `var`, and not a declaration.
    pub fn is_local(&self, var: Var) -> bool {
        self.binders[var].time > 0
    }

    /// The index that the binder of `var` recorded on it.
    pub fn recorded(&self, var: Var) -> &Index {
        self.binders[var].index.as_ref().unwrap_or(&self.indices[0].1)
    }

    /// The place of the current term.
    pub fn here(&self) -> Place<'_> {
        let current = self.index();
        Place { places: self, since: 0, source: Source::Ordinary, current, recorded: current }
    }

    /// The place of a use of `var` here, as seen from its binder.
    pub fn of_use(&self, var: Var) -> Place<'_> {
        let Binding { time: since, source, .. } = self.binders[var];
        Place { since, source, recorded: self.recorded(var), ..self.here() }
    }
}

impl<'p> Place<'p> {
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

    /// The index here, and the one that the variable's binder recorded.
    pub(crate) fn indices(self) -> [&'p Index; 2] {
        [self.current, self.recorded]
    }

    /// This place at each index that holds somewhere between the variable's binder and its use.
    pub(crate) fn way(self) -> impl Iterator<Item = Place<'p>> {
        let indices = &self.places.indices;
        let at_binder = indices.partition_point(|&(time, _)| time <= self.since).saturating_sub(1);
        indices[at_binder..].iter().rev().map(move |(_, current)| Place { current, ..self })
    }
}
