//! Chooses the order in which an exhaustive `case` makes its tests.
//!
//! A backtracking automaton (Augustsson, 1985) makes each test of each row once, so its size is
//! linear. It needs a fallback for when every row fails. The last arm can serve without any test,
//! since it must match by then, unless one of its variables lies under a sum. Only in that case are
//! the rows split on a tag, as in a decision tree.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use sealc_ir::{Budget, Limit, Side, descend};

use super::matrix::{Candidate, Matrix, Occurrence, Tags};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct DecisionId(u32);
entity_impl!(DecisionId);

#[derive(Clone, Copy)]
pub(super) enum Decision {
    /// Takes the arm with this index.
    Arm(usize),
    /// Branches on the tag of an occurrence.
    Switch(Occurrence, [DecisionId; 2]),
    /// Runs the first decision, any branch of which may fall back to the second.
    Try(DecisionId, DecisionId),
}

/// A graph of decisions. Only the second part of a [`Decision::Try`] is shared.
pub(super) struct Decisions {
    pub nodes: PrimaryMap<DecisionId, Decision>,
    pub root: DecisionId,
    /// How many branches lead to each decision.
    pub entries: SecondaryMap<DecisionId, usize>,
    /// For each arm, how many reachable decisions take it.
    pub arm_uses: Vec<usize>,
}

/// The work that a decision costs, which is about the number of term nodes that it becomes.
const NODE_COST: u64 = 8;

impl Decisions {
    pub fn of(matrix: &Matrix, budget: &mut Budget) -> Result<Decisions, Limit> {
        let mut decider = Decider { matrix, tags: Tags::new(), nodes: PrimaryMap::new(), budget };
        let root = decider.exhaustive(matrix.candidates())?;
        let (nodes, mut entries, mut arm_uses) =
            (decider.nodes, SecondaryMap::new(), vec![0; matrix.rows.len()]);
        entries[root] = 1;
        for (id, &decision) in nodes.iter().rev() {
            match decision {
                _ if entries[id] == 0 => {}
                Decision::Arm(arm) => arm_uses[arm] += 1,
                Decision::Switch(_, branches) => branches.iter().for_each(|&it| entries[it] += 1),
                Decision::Try(first, _) => entries[first] += 1,
            }
        }
        Ok(Decisions { nodes, root, entries, arm_uses })
    }
}

struct Decider<'a> {
    matrix: &'a Matrix,
    tags: Tags,
    nodes: PrimaryMap<DecisionId, Decision>,
    budget: &'a mut Budget,
}

impl Decider<'_> {
    fn add(&mut self, decision: Decision) -> Result<DecisionId, Limit> {
        self.budget.spend(NODE_COST)?;
        Ok(self.nodes.push(decision))
    }

    /// Decides among `candidates`, at least one of which must match.
    fn exhaustive(&mut self, mut candidates: Vec<Candidate>) -> Result<DecisionId, Limit> {
        let first_match = candidates.iter().position(|it| it.open == 0);
        candidates.truncate(first_match.map_or(usize::MAX, |it| it + 1));
        // Patterns that are not exhaustive have no term. The elaborator rejects them first, but the
        // printer may try them.
        let (last, earlier) = candidates.split_last().ok_or(Limit::Work(0))?;
        match self.guard(last.row)? {
            Some(at) => self.switch(at, &candidates, Self::exhaustive),
            None => {
                let fallback = self.add(Decision::Arm(last.row))?;
                self.attempt(earlier, fallback)
            }
        }
    }

    /// Returns the outermost open test of `row` that lies between the scrutinee and one of the
    /// row's variables.
    fn guard(&mut self, row: usize) -> Result<Option<Occurrence>, Limit> {
        let (row, mut above) = (&self.matrix.rows[row], EntitySet::new());
        for &(_, mut at) in &row.variables {
            while let Some((parent, ..)) = self.matrix.occurrences[at].parent
                && above.insert(parent)
            {
                self.budget.spend(1)?;
                at = parent;
            }
        }
        Ok(row.tests.iter().copied().find(|&at| above.contains(at) && self.tags[at].is_none()))
    }

    /// Tries `candidates` in order, and then `fallback`, for which this adds the [`Decision::Try`].
    fn attempt(
        &mut self,
        candidates: &[Candidate],
        fallback: DecisionId,
    ) -> Result<DecisionId, Limit> {
        if candidates.is_empty() {
            return Ok(fallback);
        }
        let first = self.backtrack(candidates.to_vec(), fallback)?;
        self.add(Decision::Try(first, fallback))
    }

    /// Tries `candidates` in order, and then `fallback`, whose [`Decision::Try`] the caller adds.
    /// Consecutive rows that test the same occurrence share one `case`.
    fn backtrack(
        &mut self,
        mut candidates: Vec<Candidate>,
        mut fallback: DecisionId,
    ) -> Result<DecisionId, Limit> {
        let (mut runs, mut start) = (Vec::new(), 0);
        while let Some(first) = candidates.get_mut(start).filter(|it| it.open > 0) {
            let at = self.matrix.next_test(first, &self.tags);
            let run = candidates[start..]
                .iter()
                .take_while(|it| self.matrix.wanted.contains_key(&(it.row, at)))
                .count();
            runs.push((at, start..start + run));
            start += run;
        }
        let mut fallbacks = Vec::new();
        if let Some(matched) = candidates.get(start) {
            fallback = self.add(Decision::Arm(matched.row))?;
            fallbacks.push(fallback);
        }
        for (at, run) in runs.into_iter().rev() {
            fallback =
                self.switch(at, &candidates[run], |this, left| this.backtrack(left, fallback))?;
            fallbacks.push(fallback);
        }
        let first = fallbacks.pop().unwrap_or(fallback);
        fallbacks
            .into_iter()
            .rev()
            .try_fold(first, |first, next| self.add(Decision::Try(first, next)))
    }

    fn switch(
        &mut self,
        at: Occurrence,
        candidates: &[Candidate],
        decide: impl Fn(&mut Self, Vec<Candidate>) -> Result<DecisionId, Limit>,
    ) -> Result<DecisionId, Limit> {
        self.budget.spend(candidates.len() as u64)?;
        let mut branch = |side| {
            self.tags[at] = Some(side);
            descend(|| decide(self, self.matrix.specialize(candidates, at, side)))
        };
        let branches = [branch(Side::Left)?, branch(Side::Right)?];
        self.tags[at] = None;
        self.add(Decision::Switch(at, branches))
    }
}
