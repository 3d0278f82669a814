//! The `proof`s of `Equality.v`, which Coq checks step by step.

use cranelift_entity::{PrimaryMap, entity_impl};

use super::graph::Address;

/// A sequence of steps that stands inside another step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Subproof(u32);
entity_impl!(Subproof);

/// One step, which shows two cells to be equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// The cells have the shape `unit`, or apply one operator to operands that are equal already,
    /// or that are equal by this same rule.
    Congruence(Address, Address),
    /// The first cell takes apart a value that equals the second, a constructor. So it equals its
    /// reduct.
    Beta(Address, Address),
    /// The cell equals the pair of its projections.
    EtaPair(Address),
    /// The two functions agree on an unknown argument.
    FunExt([Address; 2], Subproof),
    /// The two cells are equal if the sum is an `inl`, and also if it is an `inr`.
    Cases { sum: Address, cells: [Address; 2], proofs: [Subproof; 2] },
}

#[derive(Default)]
pub(crate) struct Proof {
    pub steps: Vec<Step>,
    pub subproofs: PrimaryMap<Subproof, Vec<Step>>,
}

impl Proof {
    /// Moves the steps from the index `start` on into a subproof.
    pub(super) fn split_off(&mut self, start: usize) -> Subproof {
        self.subproofs.push(self.steps.split_off(start))
    }
}
