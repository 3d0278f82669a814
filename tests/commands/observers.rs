//! Checks the verdicts in `sdc` and `cg`, whose observer is one level, against brute force.
//!
//! A level is a set of two bits, so `|` is the join. A boolean function is stored as the bits of
//! its truth table.

use fastrand::Rng;
use sealc_tests::{Sandbox, at_least, quick_or_full, root};

const LEVELS: [&str; 4] = ["L", "A", "B", "H"];

fn is_below(low: usize, high: usize) -> bool {
    low | high == high
}

/// A case is a definition that takes a secret `x`, a secret `y` under two labels, and a function
/// `g`. It returns the entry of `table` for `x`, `y` and `g x`, under two labels.
#[derive(Clone, Copy)]
struct Case {
    x: usize,
    y: [usize; 2],
    /// These are the levels of the argument and the result of `g`.
    g: [usize; 2],
    result: [usize; 2],
    table: u8,
}

/// An input gives the values of `x` and `y`, and the truth table of `g`.
type Input = (bool, bool, u8);

/// Whether a function's result at level `to` may depend on its argument at level `from`. The
/// arguments are `[from, to]` and the observer.
type Reads = fn([usize; 2], usize) -> bool;

const BY_SIGHT: Reads = |[from, to], observer| is_below(from, to | observer);
const BY_TAINT: Reads = |[from, to], _| is_below(from, to);

impl Case {
    fn random(rng: &mut Rng) -> Case {
        let [x, y0, y1, from, to, outer, inner] = [(); 7].map(|()| rng.usize(..4));
        // Most of the tables ignore at least one input.
        let tables = [0x00, 0xaa, 0xcc, 0xf0, 0x66, 0x5a, 0x3c, 0xa0, rng.u8(..)];
        let table = tables[rng.usize(..tables.len())];
        Case { x, y: [y0, y1], g: [from, to], result: [outer, inner], table }
    }

    fn text(self, calculus: &str, name: &str) -> String {
        let Case { x, y: [y0, y1], g: [from, to], result: [outer, inner], table } = self;
        let [x, y0, y1, from, to, outer, inner] =
            [x, y0, y1, from, to, outer, inner].map(|it| LEVELS[it]);
        let on_x = |row: u8| {
            format!("(if x then {} else {})", table >> (row + 1) & 1 == 1, table >> row & 1 == 1)
        };
        let on_y = |row: u8| format!("(if y then {} else {})", on_x(row + 2), on_x(row));
        let entry = format!("(if r then {} else {})", on_y(4), on_y(0));
        match calculus {
            "sdc" => format!(
                "def {name} (a : T[{x}] bool) (b : T[{y0}] (T[{y1}] bool)) (g : T[{from}] bool -> T[{to}] bool) =
                   eta[{outer}] (eta[{inner}] (bind x = a in bind c = b in bind y = c in
                   bind r = g (eta[{from}] x) in {entry}))\n"
            ),
            _ => format!(
                "def {name} (a : Labeled[{x}] bool) (b : Labeled[{y0}] (CG[H, {y1}] bool))
                   (g : Labeled[{from}] bool -> CG[H, {to}] bool) : CG[L, {outer}] (Labeled[{inner}] bool) =
                   bind x = unlabel a in bind c = unlabel b in bind y = c in
                   bind r = g (label[{from}] x) in ret (label[{inner}] {entry})\n"
            ),
        }
    }

    fn run(self, (x, y, g): Input) -> bool {
        let r = g >> u8::from(x) & 1;
        self.table >> (r * 4 + u8::from(y) * 2 + u8::from(x)) & 1 == 1
    }

    fn inputs(self, observer: usize, reads: Reads) -> Vec<Input> {
        let all = (0..16).map(|bits: u8| (bits & 1 == 1, bits & 2 == 2, bits >> 2));
        all.filter(|&(.., g)| g == 0 || g == 3 || reads(self.g, observer)).collect()
    }

    fn shows_result(self, observer: usize) -> bool {
        is_below(self.result[0] | self.result[1], observer)
    }

    fn leaks(self, reads: Reads) -> bool {
        (0..4).filter(|&observer| self.shows_result(observer)).any(|observer| {
            let hides = |level| !is_below(level, observer);
            let look_alike = |a: Input, b: Input| {
                (hides(self.x) || a.0 == b.0)
                    && (hides(self.y[0] | self.y[1]) || a.1 == b.1)
                    && (hides(self.g[1]) || a.2 == b.2)
            };
            let inputs = self.inputs(observer, reads);
            let apart =
                |&a: &Input| inputs.iter().any(|&b| look_alike(a, b) && self.run(a) != self.run(b));
            inputs.iter().any(apart)
        })
    }

    fn differs_from(self, other: Case, observer: usize, reads: Reads) -> bool {
        let mut inputs = self.inputs(observer, reads).into_iter();
        self.shows_result(observer) && inputs.any(|it| self.run(it) != other.run(it))
    }
}

fn sandbox(calculus: &str, definitions: &str) -> Sandbox {
    let header = format!("calculus {calculus} levels L < A < H, L < B < H");
    let (sandbox, file) =
        (Sandbox::with("p", format!("{header}\n{definitions}")), format!("{calculus}.calculus"));
    std::fs::copy(root().join("examples/calculi").join(&file), sandbox.path(&file)).unwrap();
    sandbox
}

/// Pairs each calculus with the functions that it can express. If only other functions show a
/// difference, the verdict is `unknown`.
const CALCULI: [(&str, Reads); 2] = [("sdc", BY_SIGHT), ("cg", BY_TAINT)];

#[test]
fn leaks_agree_with_brute_force() {
    let mut rng = Rng::with_seed(7);
    let cases = Vec::from_iter((0..quick_or_full(200, 3000)).map(|_| Case::random(&mut rng)));
    for (calculus, writable) in CALCULI {
        let text = cases.iter().enumerate().map(|(i, case)| case.text(calculus, &format!("d{i}")));
        let json = sandbox(calculus, &String::from_iter(text)).sealc("leaks p --all --json").json();
        for (index, case) in cases.iter().enumerate() {
            let expected = match (case.leaks(writable), case.leaks(BY_SIGHT)) {
                (true, _) => "leak",
                (false, true) => "unknown",
                (false, false) => "no-leak",
            };
            assert_eq!(json["answers"][index]["verdict"], expected, "{}", case.text(calculus, "f"));
        }
    }
    let leaking = cases.iter().filter(|case| case.leaks(BY_TAINT)).count();
    at_least(20, leaking.min(cases.len() - leaking));
}

#[test]
fn equivalence_agrees_with_brute_force() {
    let (mut rng, mut verdicts) = (Rng::with_seed(8), [0, 0]);
    for _ in 0..quick_or_full(30, 600) {
        let mut a = Case::random(&mut rng);
        // The result must be tainted by all that is read.
        a.result[0] |= a.x | a.y[0] | a.y[1] | a.g[1];
        let (b, observer) =
            (Case { table: Case::random(&mut rng).table, ..a }, rng.usize(..4) | rng.usize(..4));
        verdicts[usize::from(a.differs_from(b, observer, BY_SIGHT))] += 1;
        for (calculus, writable) in CALCULI {
            let expected = match [writable, BY_SIGHT].map(|it| a.differs_from(b, observer, it)) {
                [true, _] => "different",
                [false, true] => "unknown",
                [false, false] => "equivalent",
            };
            let text = a.text(calculus, "a") + &b.text(calculus, "b");
            let levels = ["L", "A", "B", "A,B"][observer];
            let output =
                sandbox(calculus, &text).sealc(&format!("equiv p a b --observer {levels}"));
            assert_eq!(output.stdout.lines().next(), Some(expected), "{levels}: {text}{output:?}");
        }
    }
    verdicts.into_iter().for_each(|cases| at_least(8, cases));
}
