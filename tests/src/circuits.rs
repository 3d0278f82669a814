//! Builds problems about 64-bit circuits, each as a sealc program and in SMT-LIB.

/// A word has this many bits.
const WIDTH: usize = 64;

/// A problem is one question, posed both to sealc and to an SMT solver.
pub struct Problem {
    /// The name can be used as a file name.
    pub name: &'static str,
    /// The program is in the sealing calculus.
    pub program: String,
    /// This subcommand asks the question.
    pub command: &'static str,
    /// These definitions follow the file name on the command line.
    pub definitions: &'static [&'static str],
    /// sealc must give this verdict.
    pub verdict: &'static str,
    /// This is the circuit in SMT-LIB.
    pub smt: String,
    /// An SMT solver must give this answer: `sat` if there is a difference, or else `unsat`.
    pub smt_verdict: &'static str,
}

/// Returns every problem.
pub fn all() -> [Problem; 4] {
    [adders(), wrong_gate(), adders_under_function(), rare_leak()]
}

/// Compares a ripple-carry adder with a Kogge–Stone adder.
pub fn adders() -> Problem {
    compare("adders", None, false)
}

/// Compares two adders, one of which has a miswired gate. Random inputs expose the difference less
/// than once in 2³² tries.
pub fn wrong_gate() -> Problem {
    compare("wrong-gate", Some(WIDTH - 9), false)
}

/// Compares two correct adders after applying the same unknown function to each sum.
pub fn adders_under_function() -> Problem {
    compare("under-function", None, true)
}

/// Has a leak that only one secret shows: the word whose sum with a constant is all ones.
pub fn rare_leak() -> Problem {
    const KNOWN: u64 = 0x9E37_79B9_7F4A_7C15;
    let circuit = |prefix, secret| {
        let mut net = Netlist::new(prefix);
        let known = (0..WIDTH).map(|bit| (KNOWN >> bit & 1 == 1).to_string()).collect();
        let sum = net.ripple([word(secret), known]);
        let all = sum.into_iter().reduce(|all, bit| net.gate(Gate::And, &all, &bit));
        (net, all.expect("a word has bits"))
    };
    let [(first, result), (second, other_result)] = [circuit("r", "a"), circuit("q", "b")];
    let program = format!(
        "{}def guess (secret : [Word]_H) = [\n  let a = secret^H in\n{}{}  {result}]_L\n",
        prelude(),
        unpack("a"),
        first.lets(),
    );
    let smt = format!(
        "{}{}{}(assert (xor {result} {other_result}))\n(check-sat)\n",
        smt_prelude(),
        first.smt(),
        second.smt(),
    );
    let (name, command, definitions) = ("rare-leak", "leaks", &["guess"]);
    Problem { name, program, command, definitions, verdict: "leak", smt, smt_verdict: "sat" }
}

fn compare(name: &'static str, fault: Option<usize>, has_function: bool) -> Problem {
    let (mut slow, mut fast) = (Netlist::new("r"), Netlist::new("k"));
    let inputs = || [word("a"), word("b")];
    let sums = [slow.ripple(inputs()), fast.kogge_stone(inputs(), fault)];
    let (mut program, mut smt) = (prelude(), smt_prelude());
    let function = if has_function { "f " } else { "" };
    if has_function {
        program += "assume f : Word -> Word\n";
        let domain = ["Bool"; WIDTH].join(" ");
        smt.extend((0..WIDTH).map(|bit| format!("(declare-fun f{bit} ({domain}) Bool)\n")));
    }
    for (definition, net, sum) in [("ripple", &slow, &sums[0]), ("lookahead", &fast, &sums[1])] {
        program += &format!("def {definition} (a : Word) (b : Word) : Word =\n");
        program += &format!("{}{}{}", unpack("a"), unpack("b"), net.lets());
        program += &format!("  {function}({})\n", sum.join(", "));
        smt += &net.smt();
    }
    let output = |sum: &[String], bit: usize| match has_function {
        true => format!("(f{bit} {})", sum.join(" ")),
        false => sum[bit].clone(),
    };
    let differs = |bit| format!(" (xor {} {})", output(&sums[0], bit), output(&sums[1], bit));
    smt += &format!("(assert (or{}))\n(check-sat)\n", (0..WIDTH).map(differs).collect::<String>());
    let (verdict, smt_verdict) =
        if fault.is_some() { ("different", "sat") } else { ("equivalent", "unsat") };
    let definitions = &["ripple", "lookahead"];
    Problem { name, program, command: "equiv", definitions, verdict, smt, smt_verdict }
}

fn prelude() -> String {
    format!(
        "calculus seal\nlevels L < H\ntype Word = {}\n\
         def and (x : bool) (y : bool) = if x then y else false\n\
         def or (x : bool) (y : bool) = if x then true else y\n\
         def xor (x : bool) (y : bool) = if x then (if y then false else true) else y\n",
        ["bool"; WIDTH].join(" * ")
    )
}

fn smt_prelude() -> String {
    let bits = word("a").into_iter().chain(word("b"));
    let declarations: String = bits.map(|bit| format!("(declare-const {bit} Bool)\n")).collect();
    format!("(set-logic QF_UF)\n{declarations}")
}

/// Returns the wires of the word `name`, lowest bit first.
fn word(name: &str) -> Vec<String> {
    (0..WIDTH).map(|bit| format!("{name}{bit}")).collect()
}

/// Returns the `let`s that name each bit of the tuple `name`.
fn unpack(name: &str) -> String {
    let step = |bit| format!("  let {name}{bit} = fst {name} in let {name} = snd {name} in\n");
    format!(
        "{}  let {name}{} = {name} in\n",
        (0..WIDTH - 1).map(step).collect::<String>(),
        WIDTH - 1
    )
}

#[derive(Clone, Copy)]
enum Gate {
    And,
    Or,
    Xor,
}

/// A netlist lists gates in the order of their wires. A gate is `gate x y` in both languages.
struct Netlist {
    prefix: &'static str,
    gates: Vec<String>,
}

impl Netlist {
    fn new(prefix: &'static str) -> Netlist {
        Netlist { prefix, gates: Vec::new() }
    }

    fn gate(&mut self, gate: Gate, x: &str, y: &str) -> String {
        let name = match gate {
            Gate::And => "and",
            Gate::Or => "or",
            Gate::Xor => "xor",
        };
        self.gates.push(format!("{name} {x} {y}"));
        format!("{}{}", self.prefix, self.gates.len() - 1)
    }

    /// Adds a ripple-carry adder, and returns the wires of the sum.
    fn ripple(&mut self, [a, b]: [Vec<String>; 2]) -> Vec<String> {
        let mut carry = "false".to_owned();
        let add = |(a, b): (&String, &String)| {
            let half = self.gate(Gate::Xor, a, &carry);
            let (both, either) = (self.gate(Gate::And, a, b), self.gate(Gate::Or, a, b));
            let passed = self.gate(Gate::And, &either, &carry);
            carry = self.gate(Gate::Or, &both, &passed);
            self.gate(Gate::Xor, &half, b)
        };
        a.iter().zip(&b).map(add).collect()
    }

    /// Adds a Kogge–Stone adder, and returns the wires of the sum. If `fault` names a bit, the last
    /// gate of that bit is miswired.
    fn kogge_stone(&mut self, [a, b]: [Vec<String>; 2], fault: Option<usize>) -> Vec<String> {
        let mut each = |gate| a.iter().zip(&b).map(|(a, b)| self.gate(gate, a, b)).collect();
        let (halves, mut generates): (Vec<_>, Vec<_>) = (each(Gate::Xor), each(Gate::And));
        let mut propagates = halves.clone();
        for distance in (0..WIDTH.ilog2()).map(|stage| 1 << stage) {
            for bit in (distance..WIDTH).rev() {
                let passed = self.gate(Gate::And, &propagates[bit], &generates[bit - distance]);
                let is_faulty = fault == Some(bit) && distance == WIDTH / 2;
                let other = if is_faulty { &propagates[bit] } else { &passed };
                generates[bit] = self.gate(Gate::Or, &generates[bit], other);
                propagates[bit] =
                    self.gate(Gate::And, &propagates[bit], &propagates[bit - distance]);
            }
        }
        let carries = std::iter::once("false").chain(generates.iter().map(String::as_str));
        halves.iter().zip(carries).map(|(half, carry)| self.gate(Gate::Xor, half, carry)).collect()
    }

    fn lets(&self) -> String {
        let line = |(wire, gate)| format!("  let {}{wire} = {gate} in\n", self.prefix);
        self.gates.iter().enumerate().map(line).collect()
    }

    fn smt(&self) -> String {
        let line = |(wire, gate)| format!("(define-fun {}{wire} () Bool ({gate}))\n", self.prefix);
        self.gates.iter().enumerate().map(line).collect()
    }
}
