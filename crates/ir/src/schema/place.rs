//! The *place* of a term: the index of its judgement, and the own forms that enclose it.
//!
//! Some rules depend on it. For example, a modal calculus may forbid the use of a variable inside a
//! `box` that its binder is outside of.
//!
//! A clock ticks as a traversal enters forms and binders. The forms between a binder and a use are
//! those that were entered after the binder and have not been left. Counting them therefore takes a
//! binary search, and no walk up the term.

use cranelift_entity::SecondaryMap;

use super::Index;
use crate::{Op, Operator, Var};

/// A side condition on the [`Place`] of a term, with a description for messages.
#[derive(Clone, Copy, Debug)]
pub struct PlaceCondition {
    /// What the condition requires, in words.
    pub text: &'static str,
    /// The test that decides the condition.
    pub holds: fn(&Place<'_>) -> bool,
}

/// The kind of construct that binds a variable.
#[derive(Clone, Copy, Default, PartialEq)]
enum BinderKind {
    /// A shared form, an `assume`, or a `def` that depends on an assumption.
    #[default]
    Ordinary,
    /// A `def` that depends on no assumption.
    ClosedDefinition,
    /// A term of this own form.
    Own(Op),
}

/// What is known of the binder of a variable.
#[derive(Clone, Default)]
struct Binding {
    /// The time at which the traversal met the binder, or 0 for a top-level declaration.
    time: u64,
    kind: BinderKind,
    /// The index that the binder recorded. It is `None` for a declaration, which has the initial
    /// index.
    index: Option<Index>,
}

/// Keeps track of the current [`Place`] during a top-down traversal of a program.
#[derive(Clone)]
pub struct PlaceTracker {
    clock: u64,
    /// For each own form, by number, the times at which the enclosing terms of that form were
    /// entered.
    entered: Vec<Vec<u64>>,
    /// The own forms around the current term, each with the time at which it was entered.
    around: Vec<(u64, Op)>,
    /// A stack of indices, each with the time at which it was pushed. The first is the definition's
    /// initial index, and the others come from enclosing premises.
    indices: Vec<(u64, Index)>,
    binders: SecondaryMap<Var, Binding>,
    /// Whether the current definition has used an assumption so far.
    is_open: bool,
}

/// The context of a term, as a side condition sees it.
///
/// For the use of a variable, the context reaches up to the variable's binder. For any other term
/// it reaches up to the root of the definition.
pub struct Place<'p> {
    places: &'p PlaceTracker,
    since: u64,
    kind: BinderKind,
    current: &'p Index,
    recorded: &'p Index,
}

impl PlaceTracker {
    /// Starts at the root of a definition that is checked at the index `initial`.
    pub(crate) fn at(initial: Index) -> PlaceTracker {
        let (entered, around, binders) = Default::default();
        PlaceTracker {
            clock: 0,
            entered,
            around,
            indices: vec![(0, initial)],
            binders,
            is_open: false,
        }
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

    /// Returns the index of the judgement on the current term.
    pub fn index(&self) -> &Index {
        &self.indices[self.indices.len() - 1].1
    }

    /// Goes into an operand that is checked at `index`.
    pub(crate) fn push_index(&mut self, index: Index) {
        self.clock += 1;
        self.indices.push((self.clock, index));
    }

    /// Comes back out of the operand that [`PlaceTracker::push_index`] went into.
    pub(crate) fn pop_index(&mut self) {
        self.indices.pop();
    }

    /// Notes that the current term, whose own form is `by` if it has one, binds `var` at the
    /// current index.
    pub fn bind(&mut self, var: Var, by: Option<Op>) {
        self.bind_at(var, by, self.index().clone());
    }

    /// Notes that the current term binds `var`, and records `index` on it.
    pub(crate) fn bind_at(&mut self, var: Var, by: Option<Op>, index: Index) {
        self.clock += 1;
        let kind = by.map_or(BinderKind::Ordinary, BinderKind::Own);
        self.binders[var] = Binding { time: self.clock, kind, index: Some(index) };
    }

    /// Notes that the current definition uses `var`, in order to tell whether the definition is
    /// closed.
    pub fn mention(&mut self, var: Var) {
        let binding = &self.binders[var];
        self.is_open |= binding.time == 0 && binding.kind == BinderKind::Ordinary;
    }

    /// Ends the current definition, and records whether `var`, which names it, is closed.
    pub fn define(&mut self, var: Var) {
        let is_open = std::mem::take(&mut self.is_open);
        let kind = if is_open { BinderKind::Ordinary } else { BinderKind::ClosedDefinition };
        self.binders[var] = Binding { kind, ..Binding::default() };
    }

    /// Returns whether `var` is bound by a term rather than by a declaration.
    pub fn is_local(&self, var: Var) -> bool {
        self.binders[var].time > 0
    }

    /// Returns the index that the binder of `var` recorded on it.
    pub fn recorded(&self, var: Var) -> &Index {
        self.binders[var].index.as_ref().unwrap_or(&self.indices[0].1)
    }

    /// Returns the place of the current term.
    pub fn here(&self) -> Place<'_> {
        let current = self.index();
        Place { places: self, since: 0, kind: BinderKind::Ordinary, current, recorded: current }
    }

    /// Returns the place of a use of `var` here, as seen from its binder.
    pub fn of_use(&self, var: Var) -> Place<'_> {
        let Binding { time: since, kind, .. } = self.binders[var];
        Place { since, kind, recorded: self.recorded(var), ..self.here() }
    }
}

impl<'p> Place<'p> {
    /// Returns how many terms of the form `op` enclose the place. For a variable, only those
    /// between its binder and its use count.
    pub fn inside(&self, op: impl Operator) -> usize {
        let times =
            self.places.entered.get(usize::from(op.erase().index)).map_or(&[][..], Vec::as_slice);
        times.len() - times.partition_point(|&time| time < self.since)
    }

    /// Returns the own forms that enclose the place, innermost first. For a variable, they stop at
    /// its binder. A rule that reads them all makes checking quadratic.
    pub fn forms<O: Operator>(&self) -> impl Iterator<Item = O> {
        let within = self.places.around.iter().rev().take_while(|&&(time, _)| time >= self.since);
        within.map(|&(_, op)| O::restore(op))
    }

    /// Returns whether the variable is bound by a term of the form `op`.
    pub fn is_bound_by(&self, op: impl Operator) -> bool {
        self.kind == BinderKind::Own(op.erase())
    }

    /// Returns whether the variable names a definition that depends on no assumption.
    pub fn is_closed_definition(&self) -> bool {
        self.kind == BinderKind::ClosedDefinition
    }

    /// Returns the current index, and the index that the variable's binder recorded.
    pub(crate) fn indices(&self) -> [&'p Index; 2] {
        [self.current, self.recorded]
    }

    /// Returns a copy of this place for each index that is current somewhere between the variable's
    /// binder and its use, innermost first.
    pub(crate) fn at_each_index(&self) -> impl Iterator<Item = Place<'p>> {
        let indices = &self.places.indices;
        let at_binder = indices.partition_point(|&(time, _)| time <= self.since).saturating_sub(1);
        indices[at_binder..].iter().rev().map(move |(_, current)| Place { current, ..*self })
    }
}
