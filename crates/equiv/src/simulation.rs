//! Runs a circuit on 64 inputs at once, each in one lane of a machine word.

use crate::circuit::{Bit, Circuit, Gate};
use crate::fuel::{Fuel, Limited};

/// One step of fuel pays for running this many gates.
const GATES_PER_STEP: u64 = 8;

/// The cone of some literals, with a word of 64 values for each gate.
pub(crate) struct Simulation {
    pub cone: Vec<Bit>,
    pub inputs: Vec<Bit>,
    /// Each gate of the cone, with the place in `words` and the sign of each operand.
    gates: Vec<(Gate, [Wire; 3])>,
    /// The word of each gate of the cone, and last that of the constant gate.
    pub words: Vec<u64>,
    /// The state of the generator of pseudo-random words, which starts the same every time.
    seed: u64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Wire {
    place: usize,
    /// All ones if the literal is negated, and else zero.
    sign: u64,
}

impl Simulation {
    pub fn of(circuit: &Circuit, bits: &[Bit], fuel: &mut Fuel) -> Limited<Simulation> {
        let cone = circuit.cone(bits, fuel)?;
        let words = vec![u64::MAX; cone.len() + 1];
        let is_input = |&bit: &Bit| matches!(circuit.gate(bit.gate()), Gate::Input(_));
        let inputs = cone.iter().copied().filter(is_input).collect();
        let mut simulation = Simulation { cone, inputs, gates: Vec::new(), words, seed: 0 };
        for index in 0..simulation.cone.len() {
            let gate = circuit.gate(simulation.cone[index].gate());
            let mut wires = gate.operands().map(|bit| simulation.wire(bit));
            let wires = [(); 3].map(|()| wires.next().unwrap_or_default());
            simulation.gates.push((gate, wires));
        }
        Ok(simulation)
    }

    pub fn wire(&self, bit: Bit) -> Wire {
        let place = self.cone.binary_search(&bit.positive()).unwrap_or(self.cone.len());
        Wire { place, sign: if bit.is_negated() { u64::MAX } else { 0 } }
    }

    pub fn word(&self, wire: Wire) -> u64 {
        self.words[wire.place] ^ wire.sign
    }

    pub fn cost(&self) -> u64 {
        1 + self.gates.len() as u64 / GATES_PER_STEP
    }

    /// Runs the circuit. `input` makes the word of an input from its index and a random word.
    pub fn run(&mut self, fuel: &mut Fuel, input: impl Fn(usize, u64) -> u64) -> Limited<()> {
        fuel.spend(self.cost())?;
        let mut inputs_seen = 0;
        for index in 0..self.gates.len() {
            let (gate, wires) = self.gates[index];
            let [a, b, c] = wires.map(|wire| self.word(wire));
            self.words[index] = match gate {
                Gate::True => u64::MAX,
                Gate::Input(_) => {
                    inputs_seen += 1;
                    input(inputs_seen - 1, split_mix(&mut self.seed))
                }
                Gate::And(..) => a & b,
                Gate::Xor(..) => a ^ b,
                Gate::Mux(..) => a & b | !a & c,
            };
        }
        Ok(())
    }
}

/// Returns the next word of the generator SplitMix64.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let word = (*state ^ *state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    word ^ word >> 31
}
