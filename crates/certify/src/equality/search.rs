//! The search for a proof that two cells are equal.
//!
//! It first makes the reductions that cannot duplicate work. Then it tries congruence, η, the other
//! reductions, and last a proof by cases. The output of a compiler pass that translates term by
//! term needs no cases, and its proof is found in linear time.
//!
//! Each rule allocates the same cells as its step does in `Equality.v`, and in the same order.

use rustc_hash::FxHashMap;
use sealc_ir::{Side, descend};

use super::graph::{Address, Node, Operator, Serial};
use super::proof::Step;
use super::prover::{Head, Hypothesis, Limited, Prover, Unfolding};
use crate::types::{Type, TypeRef};

/// Whether a comparison may use a proof by cases.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Splitting {
    Allowed,
    Forbidden,
}

/// Identifies a branch of a proof by cases, and so the hypotheses that are in force.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Branch(u64);

/// Why a comparison should not be started.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    /// It is under way, further out.
    Pending,
    /// It failed in this branch. It is not tried again there, even if it failed only because another
    /// was pending. That may lose a proof, but it keeps the search from being exponential.
    Failed(Branch, Splitting),
}

pub(super) struct Search<'a> {
    pub prover: Prover<'a>,
    attempts: FxHashMap<[Serial; 2], Attempt>,
    branch: Branch,
    branches_entered: u64,
}

impl<'a> Search<'a> {
    pub fn new(prover: Prover<'a>) -> Self {
        Search { prover, attempts: FxHashMap::default(), branch: Branch(0), branches_entered: 0 }
    }

    /// Tries to prove that `a` equals `b`, within the search limit. If it fails, it adds no step.
    pub fn prove(&mut self, a: Address, b: Address) -> Limited<bool> {
        let start = self.prover.mark();
        self.prover.refuel();
        self.attempts = FxHashMap::default();
        let outcome = self.equal(a, b, Splitting::Allowed);
        if outcome != Ok(true) {
            self.prover.undo(start);
        }
        outcome
    }

    fn equal(&mut self, a: Address, b: Address, splitting: Splitting) -> Limited<bool> {
        self.prover.spend(1)?;
        let (graph, [a, b]) = (&self.prover.graph, [a, b].map(|it| self.prover.latest(it)));
        if graph.are_merged(a, b) || graph.shape(a) != graph.shape(b) {
            return Ok(graph.are_merged(a, b));
        }
        if graph.shape(a) == TypeRef::UNIT {
            return self.prover.conclude(Step::Congruence(a, b), a, b).map(|()| true);
        }
        let pair = [a, b].map(|it| graph.serial(it));
        match self.attempts.get(&pair) {
            Some(Attempt::Pending) => return Ok(false),
            Some(&Attempt::Failed(branch, tried))
                if branch == self.branch && (tried == splitting || tried == Splitting::Allowed) =>
            {
                return Ok(false);
            }
            _ => self.attempts.insert(pair, Attempt::Pending),
        };
        let is_proved = descend(|| self.try_each_rule(a, b, splitting))?;
        match is_proved {
            true => self.attempts.remove(&pair),
            false => self.attempts.insert(pair, Attempt::Failed(self.branch, splitting)),
        };
        Ok(is_proved)
    }

    fn try_each_rule(&mut self, a: Address, b: Address, splitting: Splitting) -> Limited<bool> {
        loop {
            let (left, right) = (self.prover.evaluate(a)?, self.prover.evaluate(b)?);
            let (cells, heads) = ([left.0, right.0], [left.1, right.1]);
            // Congruence is only a guess if a cell can still reduce. Inside a proof by cases, such
            // guesses get no cases of their own, since those would multiply.
            let may_still_reduce =
                heads.iter().any(|it| matches!(it, Head::Redex { .. } | Head::StuckOn(_)));
            let is_nested = !self.prover.hypotheses.is_empty();
            if self.congruent(
                cells,
                if may_still_reduce && is_nested { Splitting::Forbidden } else { splitting },
            )? {
                return Ok(true);
            }
            // η loses nothing, but a cell that can still reduce may come to need no η.
            let may_expand = heads.contains(&Head::Constructor) || !may_still_reduce;
            let are_constructors = heads == [Head::Constructor; 2];
            match self.prover.graph.kind(a) {
                Type::Fun(from, to) if may_expand => {
                    return self.functions(cells, [from, to], splitting);
                }
                // Two pairs or two injections are equal only by congruence.
                _ if are_constructors => return Ok(false),
                Type::Prod(first, second) if may_expand => {
                    let left = self.expand(left, [first, second])?;
                    let right = self.expand(right, [first, second])?;
                    return self.congruent([left, right], splitting);
                }
                _ => {}
            }
            if let Some((application, closure)) = newest_redex(heads) {
                self.prover.reduce(application, closure)?;
            } else {
                let sum = self.undecided_sum([left, right])?;
                if !self.merge_with_hypothesis(sum, splitting)? {
                    return Ok(splitting == Splitting::Allowed && self.by_cases(sum, cells)?);
                }
            }
            // Something inside the two cells has changed, so they may now reduce further.
            self.prover.invalidate_heads();
        }
    }

    /// Tries to show that both cells apply one operator to equal operands.
    fn congruent(&mut self, [a, b]: [Address; 2], splitting: Splitting) -> Limited<bool> {
        let graph = &self.prover.graph;
        if graph.are_merged(a, b) {
            return Ok(true);
        }
        let (Node::Operation(operator, ours), Node::Operation(other, theirs)) =
            (graph.node(a), graph.node(b))
        else {
            return Ok(false);
        };
        let operands = Vec::from_iter(ours.iter().copied().zip(theirs.iter().copied()));
        let have_one_shape = |&(x, y): &(Address, Address)| graph.shape(x) == graph.shape(y);
        if operator != other || !operands.iter().chain([&(a, b)]).all(have_one_shape) {
            return Ok(false);
        }
        let is_elimination = !matches!(operator, Operator::MkPair | Operator::Into(_));
        let mut starts = Vec::new();
        for (index, &(x, y)) in operands.iter().enumerate() {
            starts.push(self.prover.proof.steps.len());
            let is_equal = match index {
                0 if is_elimination => self.equal_principals(x, y, splitting)?,
                _ => self.equal(x, y, splitting)?,
            };
            if !is_equal {
                return Ok(false);
            }
        }
        if !self.prover.graph.are_merged(a, b) {
            self.drop_implied_steps(&operands, &starts);
            self.prover.conclude(Step::Congruence(a, b), a, b)?;
        }
        Ok(true)
    }

    /// Removes the last steps of the proof if they only compare `operands`, which `Congruence` does by
    /// itself. The steps for each pair of operands begin at the index in `starts`.
    fn drop_implied_steps(&mut self, operands: &[(Address, Address)], starts: &[usize]) {
        let steps = &mut self.prover.proof.steps;
        for (&(x, y), &start) in operands.iter().zip(starts).rev() {
            if steps[start..].last() == Some(&Step::Congruence(x, y)) {
                steps.pop();
            }
            if steps.len() > start {
                break;
            }
        }
    }

    /// Compares two cells that are both taken apart. If they are neutral, only congruence is tried,
    /// since η would lead back to a comparison of their parts.
    fn equal_principals(&mut self, a: Address, b: Address, splitting: Splitting) -> Limited<bool> {
        if self.prover.graph.are_merged(a, b) {
            return Ok(true);
        }
        match (self.prover.evaluate(a)?, self.prover.evaluate(b)?) {
            ((a, Head::Neutral), (b, Head::Neutral)) => {
                descend(|| self.congruent([a, b], splitting))
            }
            _ => self.equal(a, b, splitting),
        }
    }

    /// Returns a pair that equals the evaluated `cell`, whose components have the given shapes.
    fn expand(&mut self, (cell, head): (Address, Head), shapes: [TypeRef; 2]) -> Limited<Address> {
        if head == Head::Constructor {
            return Ok(cell);
        }
        let graph = &mut self.prover.graph;
        let parts = [Side::Left, Side::Right]
            .map(|side| graph.operation(side.pick(shapes), Operator::Project(side), &[cell]));
        let pair = graph.operation(graph.shape(cell), Operator::MkPair, &parts);
        self.prover.conclude(Step::EtaPair(cell), cell, pair).map(|()| pair)
    }

    /// Tries to show that two functions agree on an unknown argument.
    fn functions(
        &mut self,
        functions: [Address; 2],
        [from, to]: [TypeRef; 2],
        splitting: Splitting,
    ) -> Limited<bool> {
        let (start, prover) = (self.prover.mark(), &mut self.prover);
        let argument = prover.graph.unknown(from);
        let calls =
            functions.map(|it| prover.graph.operation(to, Operator::Apply, &[it, argument]));
        let is_unmatched_closure = |prover: &Prover<'_>, cell| {
            matches!(prover.graph.node(cell), Node::Closure { .. })
                && matches!(prover.unfolding(cell), Unfolding::Once | Unfolding::OnDemand)
        };
        for (call, function) in calls.into_iter().zip(functions) {
            if is_unmatched_closure(prover, function) {
                prover.reduce(call, function)?;
            }
        }
        if !self.equal(calls[0], calls[1], splitting)? {
            self.prover.undo(start);
            return Ok(false);
        }
        for function in functions {
            if is_unmatched_closure(&self.prover, function) {
                self.prover.set_unfolding(function, Unfolding::Matched);
            }
        }
        let step = Step::FunExt(functions, self.prover.proof.split_off(start.steps));
        self.prover.conclude(step, functions[0], functions[1]).map(|()| true)
    }

    /// Chooses the sum for a proof by cases about two evaluated cells: the scrutinee that holds one
    /// of them up, or else one that is a neutral sum itself.
    fn undecided_sum(&mut self, evaluated: [(Address, Head); 2]) -> Limited<Address> {
        let mut sum = match evaluated {
            [(_, Head::StuckOn(sum)), _] | [_, (_, Head::StuckOn(sum))] => sum,
            [(sum, Head::Neutral), _] | [_, (sum, _)] => sum,
        };
        // A boolean `x` is split before `f x`, which then becomes `f true` or `f false`.
        while let Node::Operation(Operator::Apply, operands) = self.prover.graph.node(sum)
            && self.prover.graph.shape(operands[1]) == TypeRef::BOOL
            && let (argument, Head::Neutral) | (_, Head::StuckOn(argument)) =
                self.prover.evaluate(operands[1])?
        {
            sum = argument;
        }
        Ok(sum)
    }

    /// Tries to show that the neutral `sum` equals one that a hypothesis is about, which decides it.
    fn merge_with_hypothesis(&mut self, sum: Address, splitting: Splitting) -> Limited<bool> {
        for index in 0..self.prover.hypotheses.len() {
            self.prover.spend(1)?;
            if self.congruent([sum, self.prover.hypotheses[index].sum], splitting)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries to show that two cells are equal whichever injection `sum` is.
    fn by_cases(&mut self, sum: Address, cells: [Address; 2]) -> Limited<bool> {
        let Type::Sum(left, right) = self.prover.graph.kind(sum) else {
            unreachable!("functions and pairs are compared by η");
        };
        let (start, outer, mut proofs) = (self.prover.mark(), self.branch, Vec::new());
        for (side, summand) in [(Side::Left, left), (Side::Right, right)] {
            let graph = &mut self.prover.graph;
            let content = graph.unknown(summand);
            let injection = graph.operation(graph.shape(sum), Operator::Into(side), &[content]);
            graph.merge(sum, injection);
            self.prover.hypotheses.push(Hypothesis { sum, injection });
            self.prover.invalidate_heads();
            self.branches_entered += 1;
            self.branch = Branch(self.branches_entered);
            let is_proved = descend(|| self.try_each_rule(cells[0], cells[1], Splitting::Allowed));
            self.branch = outer;
            if !is_proved? {
                self.prover.undo(start);
                return Ok(false);
            }
            proofs.push(self.prover.proof.split_off(start.steps));
            self.prover.undo(start);
        }
        let step = Step::Cases { sum, cells, proofs: [proofs[0], proofs[1]] };
        self.prover.conclude(step, cells[0], cells[1]).map(|()| true)
    }
}

/// Returns the application, among `heads`, whose closure is the newest, together with that closure.
/// A closure captures only older ones, so unfolding it is likelier to lead to the other application.
fn newest_redex(heads: [Head; 2]) -> Option<(Address, Address)> {
    let redexes = heads.into_iter().filter_map(|head| match head {
        Head::Redex { application, closure } => Some((application, closure)),
        Head::Constructor | Head::Neutral | Head::StuckOn(_) => None,
    });
    redexes.max_by_key(|&(_, closure)| closure)
}
