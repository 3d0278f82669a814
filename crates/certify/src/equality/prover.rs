//! The state of the search, and the reductions that it makes before it compares two cells.

use rustc_hash::FxHashMap;
use sealc_ir::{Limit, Limits, SecondaryMap, check_interrupt, descend};

use super::graph::{self, Address, Graph, Node, Operator};
use super::proof::{Proof, Step};
use crate::types::TypeRef;

pub(super) type Limited<T> = Result<T, Limit>;

/// What a cell and a step of the proof cost, in steps of the search. These costs make the search
/// limit a bound on Coq's work too.
const CELL_COST: u64 = 4;
const STEP_COST: u64 = 32;

/// When the applications of a closure are reduced.
///
/// Reducing every application could take exponential time. Comparing the functions and the
/// arguments instead takes linear time, but fails if only one program has the application.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Unfolding {
    /// At once. This is for a definition that only one program has, such as a combinator.
    Always,
    /// At once, but only the first time. So a redex such as `(\x. b) a` acts as a `let`.
    #[default]
    Once,
    /// Only if the comparison fails otherwise. A closure gets here from `Once`.
    OnDemand,
    /// Only if the comparison fails otherwise. The other program has an equal function.
    Matched,
    /// Never. This is for an operator on numbers, so that no proof enumerates a number's values.
    Never,
}

/// What keeps a cell from reducing further.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Head {
    /// It is a closure, a pair or an injection.
    Constructor,
    /// It takes apart an unknown, or applies an operator.
    Neutral,
    /// It needs the result of an application that is reduced only on demand.
    Redex { application: Address, closure: Address },
    /// It needs the result of a `case` on this neutral cell.
    StuckOn(Address),
}

/// The assumption, inside a proof by cases, that `sum` equals `injection`.
#[derive(Clone, Copy)]
pub(super) struct Hypothesis {
    pub sum: Address,
    pub injection: Address,
}

/// A closure and its argument. All arguments of the shape `unit` count as one, which is `None`.
type Application = (Address, Option<Address>);

/// A change to the prover's tables, with what is needed to undo it.
enum Change {
    Reduct(Address),
    Unfolding(Address, Unfolding),
    Application(Application),
}

/// A state of the prover that [`Prover::undo`] can return to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    graph: graph::Mark,
    changes: usize,
    hypotheses: usize,
    /// The length of the proof.
    pub steps: usize,
}

/// A graph, with the proof of all that it knows.
pub(super) struct Prover<'a> {
    pub graph: Graph<'a>,
    pub proof: Proof,
    /// The hypotheses in force, the innermost last.
    pub hypotheses: Vec<Hypothesis>,
    reducts: SecondaryMap<Address, Option<Address>>,
    unfoldings: SecondaryMap<Address, Unfolding>,
    /// The cell in which each application was first reduced. Others share its reduct.
    applications: FxHashMap<Application, Address>,
    changes: Vec<Change>,
    /// The head that was last found for each cell, and the value that `epoch` had then.
    heads: SecondaryMap<Address, Option<(u64, Head)>>,
    /// Counts the events after which a cell may reduce further than it did.
    epoch: u64,
    limit: u64,
    /// The steps that are left for the current definition.
    fuel: u64,
}

impl<'a> Prover<'a> {
    pub fn new(graph: Graph<'a>, limits: &Limits) -> Self {
        Prover {
            graph,
            proof: Proof::default(),
            hypotheses: Vec::new(),
            reducts: SecondaryMap::new(),
            unfoldings: SecondaryMap::new(),
            applications: FxHashMap::default(),
            changes: Vec::new(),
            heads: SecondaryMap::new(),
            epoch: 0,
            limit: limits.search,
            fuel: limits.search,
        }
    }

    /// Gives the next definition the whole search limit.
    pub fn refuel(&mut self) {
        self.fuel = self.limit;
    }

    pub fn spend(&mut self, steps: u64) -> Limited<()> {
        check_interrupt();
        self.fuel = self.fuel.checked_sub(steps).ok_or(Limit::Search(self.limit))?;
        Ok(())
    }

    /// Adds `step` to the proof, and merges the two cells that it shows to be equal.
    pub fn conclude(&mut self, step: Step, a: Address, b: Address) -> Limited<()> {
        self.spend(STEP_COST)?;
        self.proof.steps.push(step);
        self.graph.merge(a, b);
        Ok(())
    }

    pub fn unfolding(&self, closure: Address) -> Unfolding {
        self.unfoldings[closure]
    }

    pub fn set_unfolding(&mut self, closure: Address, unfolding: Unfolding) {
        let old = std::mem::replace(&mut self.unfoldings[closure], unfolding);
        self.changes.push(Change::Unfolding(closure, old));
    }

    /// Notes that cells may now reduce further than they did.
    pub fn invalidate_heads(&mut self) {
        self.epoch += 1;
    }

    pub fn mark(&self) -> Mark {
        Mark {
            graph: self.graph.mark(),
            changes: self.changes.len(),
            hypotheses: self.hypotheses.len(),
            steps: self.proof.steps.len(),
        }
    }

    /// Forgets every cell, hypothesis and step since `mark`.
    pub fn undo(&mut self, mark: Mark) {
        for change in self.changes.drain(mark.changes..).rev() {
            match change {
                Change::Reduct(cell) => self.reducts[cell] = None,
                Change::Unfolding(closure, old) => self.unfoldings[closure] = old,
                Change::Application(application) => _ = self.applications.remove(&application),
            }
        }
        self.graph.undo(mark.graph);
        self.hypotheses.truncate(mark.hypotheses);
        self.proof.steps.truncate(mark.steps);
        self.invalidate_heads();
    }

    /// Returns the cell that `cell` has been reduced to so far.
    pub fn latest(&self, mut cell: Address) -> Address {
        while let Some(reduct) = self.reducts[cell] {
            cell = reduct;
        }
        cell
    }

    /// Reduces the head of `cell`, except for the applications that are not reduced at once.
    /// Returns the resulting cell, and what keeps it from reducing further.
    pub fn evaluate(&mut self, mut cell: Address) -> Limited<(Address, Head)> {
        loop {
            self.spend(1 + self.hypotheses.len() as u64 / 4)?;
            cell = self.latest(cell);
            if let Some(it) = self.hypotheses.iter().find(|it| self.graph.are_merged(it.sum, cell))
            {
                return Ok((it.injection, Head::Constructor));
            }
            if let Some((_, head)) = self.heads[cell].filter(|&(epoch, _)| epoch == self.epoch) {
                return Ok((cell, head));
            }
            let head = match *self.graph.node(cell) {
                Node::Unknown => Head::Neutral,
                Node::Closure { .. } if self.unfolding(cell) == Unfolding::Never => Head::Neutral,
                Node::Closure { .. } | Node::Operation(Operator::MkPair | Operator::Into(_), _) => {
                    Head::Constructor
                }
                Node::Operation(operator, ref operands) => {
                    let operand = operands[0];
                    match descend(|| self.evaluate(operand))? {
                        (sum, Head::Neutral) if operator == Operator::Choose => Head::StuckOn(sum),
                        (made, Head::Constructor) => match self.obstacle(cell, operator, made) {
                            Some(head) => head,
                            None => {
                                self.reduce(cell, made)?;
                                continue;
                            }
                        },
                        (_, head) => head,
                    }
                }
            };
            self.heads[cell] = Some((self.epoch, head));
            return Ok((cell, head));
        }
    }

    /// Returns what keeps `cell`, which applies `operator` to `constructor`, from reducing at once.
    fn obstacle(&self, cell: Address, operator: Operator, constructor: Address) -> Option<Head> {
        match (operator, self.graph.node(constructor)) {
            // This is the variable of a branch that is not taken.
            (Operator::From(side), &Node::Operation(Operator::Into(taken), _)) if side != taken => {
                Some(Head::Neutral)
            }
            (Operator::Apply, _) => {
                let is_eager =
                    matches!(self.unfolding(constructor), Unfolding::Always | Unfolding::Once);
                (!is_eager).then_some(Head::Redex { application: cell, closure: constructor })
            }
            _ => None,
        }
    }

    /// Reduces `cell`, which takes apart a value that equals `constructor`. A comparison of its parts
    /// may have done so since its head was found, and then nothing is left to do.
    pub fn reduce(&mut self, cell: Address, constructor: Address) -> Limited<()> {
        if self.reducts[cell].is_some() {
            return Ok(());
        }
        let Node::Operation(operator, operands) = self.graph.node(cell).clone() else {
            unreachable!("only an operation takes a value apart");
        };
        let reduct = match (operator, self.graph.node(constructor).clone()) {
            (_, Node::Closure { scope, parameter, body }) => {
                let argument = operands[1];
                let is_unit = self.graph.shape(argument) == TypeRef::UNIT;
                let application = (constructor, (!is_unit).then(|| self.latest(argument)));
                if let Some(&earlier) = self.applications.get(&application) {
                    self.set_reduct(cell, earlier);
                    return self.conclude(Step::Congruence(cell, earlier), cell, earlier);
                }
                self.applications.insert(application, cell);
                self.changes.push(Change::Application(application));
                if self.unfolding(constructor) == Unfolding::Once {
                    self.set_unfolding(constructor, Unfolding::OnDemand);
                }
                let before = self.graph.allocated();
                let scope = parameter.map_or(scope, |var| self.graph.bind(scope, var, argument));
                let reduct = self.graph.build(scope, body);
                self.spend(CELL_COST * (self.graph.allocated() - before))?;
                reduct
            }
            (Operator::Project(side), Node::Operation(_, parts)) => side.pick([parts[0], parts[1]]),
            (Operator::From(_), Node::Operation(_, parts)) => parts[0],
            (Operator::Choose, Node::Operation(Operator::Into(side), _)) => {
                side.pick([operands[1], operands[2]])
            }
            _ => unreachable!("a constructor fits the operator that takes it apart"),
        };
        self.set_reduct(cell, reduct);
        self.conclude(Step::Beta(cell, constructor), cell, reduct)
    }

    fn set_reduct(&mut self, cell: Address, reduct: Address) {
        self.reducts[cell] = Some(reduct);
        self.changes.push(Change::Reduct(cell));
    }
}
