//! Questions about 64-bit circuits, each as a sealc program and as the same problem in SMT-LIB.

/// The bits in a word.
const WIDTH: usize = 64;

/// One question, for sealc and for an SMT solver.
pub struct Problem {
    /// A name that is fit for a file.
    pub name: &'static str,
    /// A program of the sealing calculus.
    pub program: String,
    /// The subcommand that asks the question.
    pub command: &'static str,
    /// The definitions that it is asked of, which follow the file's name.
    pub definitions: &'static [&'static str],
    /// The right answer.
    pub verdict: &'static str,
    /// The same gates in SMT-LIB.
    pub smt: String,
    /// The right answer to that: `sat` if there is a difference, and else `unsat`.
    pub smt_verdict: &'static str,
}

/// The four problems.
pub fn all() -> [Problem; 4] {
    [adders(), wrong_gate(), adders_under_function(), rare_leak()]
}

/// A ripple-carry adder and a Kogge–Stone adder.
pub fn adders() -> Problem {
    compare("adders", None, false)
}

/// The same, with one gate on a wrong wire. Random inputs show that less than once in 2³² tries.
pub fn wrong_gate() -> Problem {
    compare("wrong-gate", Some(WIDTH - 9), false)
}

/// The two right adders, each under the same unknown function on words.
pub fn adders_under_function() -> Problem {
    compare("under-function", None, true)
}

/// A result that shows whether a secret is the one word that a known one adds up to all ones with.
pub fn rare_leak() -> Problem {
    const KNOWN: u64 = 0x9E37_79B9_7F4A_7C15;
    let circuit = |prefix, secret| {
        let mut net = Net::new(prefix);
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
    let (mut slow, mut fast) = (Net::new("r"), Net::new("k"));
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

/// The wires of the word called `name`, the lowest first.
fn word(name: &str) -> Vec<String> {
    (0..WIDTH).map(|bit| format!("{name}{bit}")).collect()
}

/// Names each bit of the tuple `name`.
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

/// Gates in the order of their wires, each spelled `gate x y` in both languages.
struct Net {
    prefix: &'static str,
    gates: Vec<String>,
}

impl Net {
    fn new(prefix: &'static str) -> Net {
        Net { prefix, gates: Vec::new() }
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

    /// Each carry is the majority of the two bits and the carry before.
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

    /// The carries are a parallel prefix. With a `fault`, that bit's last gate takes a wrong wire.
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
