//! Solver problems about machine words, each as a sealc program and as bit-vectors in SMT-LIB.

use sealc_tests::circuits::Problem;

/// A term over `x`, `y` and `z`, in sealc's syntax and in SMT-LIB. In the latter, `#n` abbreviates
/// the bit-vector constant `n`.
type Term = (&'static str, &'static str);

/// The problems for `equiv`: a name, two terms, and whether they are equivalent.
const PAIRS: [(&str, [Term; 2], bool); 8] = [
    ("x + y, swapped", [("x + y", "(bvadd x y)"), ("y + x", "(bvadd y x)")], true),
    ("x + y - y", [("x + y - y", "(bvsub (bvadd x y) y)"), ("x", "x")], true),
    (
        "x + y + z, regrouped",
        [("x + y + z", "(bvadd (bvadd x y) z)"), ("x + (y + z)", "(bvadd x (bvadd y z))")],
        true,
    ),
    ("x < y, negated", [("x < y", "(bvult x y)"), ("not (x >= y)", "(not (bvuge x y))")], true),
    (
        "two tests of overflow",
        [("x + y < x", "(bvult (bvadd x y) x)"), ("x + y < y", "(bvult (bvadd x y) y)")],
        true,
    ),
    (
        "x + z < y + z",
        [("x + z < y + z", "(bvult (bvadd x z) (bvadd y z))"), ("x < y", "(bvult x y)")],
        false,
    ),
    ("x * 3 as a sum", [("x * 3", "(bvmul x #3)"), ("x + x + x", "(bvadd x x x)")], true),
    (
        "x * 1000 in two steps",
        [("x * 1000", "(bvmul x #1000)"), ("x * 10 * 100", "(bvmul (bvmul x #10) #100)")],
        true,
    ),
];

/// More problems for `equiv`, at 64 bits only: laws of a ring, and near misses.
const LAWS: [(&str, [Term; 2], bool); 7] = [
    ("x * (y + z), distributed", [FACTORED, DISTRIBUTED], true),
    (
        "(x + y) * (x + y), expanded",
        [
            ("(x + y) * (x + y)", "(bvmul (bvadd x y) (bvadd x y))"),
            ("x * x + 2 * x * y + y * y", "(bvadd (bvmul x x) (bvmul #2 x y) (bvmul y y))"),
        ],
        true,
    ),
    (
        "x * y * z, regrouped",
        [("x * y * z", "(bvmul (bvmul x y) z)"), ("x * (y * z)", "(bvmul x (bvmul y z))")],
        true,
    ),
    ("x * (y + z) < y, distributed", [FACTORED_BELOW, DISTRIBUTED_BELOW], true),
    (
        "x * y == z, as a difference",
        [("x * y == z", "(= (bvmul x y) z)"), ("z - y * x == 0", "(= (bvsub z (bvmul y x)) #0)")],
        true,
    ),
    ("x * (y + z), ungrouped", [FACTORED, ("x * y + z", "(bvadd (bvmul x y) z)")], false),
    (
        "x * (y + z) < y, ungrouped",
        [FACTORED_BELOW, ("x * y + z < y", "(bvult (bvadd (bvmul x y) z) y)")],
        false,
    ),
];

const FACTORED: Term = ("x * (y + z)", "(bvmul x (bvadd y z))");
const DISTRIBUTED: Term = ("z * x + x * y", "(bvadd (bvmul z x) (bvmul x y))");
const FACTORED_BELOW: Term = ("x * (y + z) < y", "(bvult (bvmul x (bvadd y z)) y)");
const DISTRIBUTED_BELOW: Term = ("z * x + x * y < y", "(bvult (bvadd (bvmul z x) (bvmul x y)) y)");

/// The problems for `leaks`: a name, a term over a secret `x` and a public `y`, and whether it
/// leaks.
const RESULTS: [(&str, Term, bool); 4] = [
    ("x + y > 1000", ("x + y > 1000", "(bvugt (bvadd x y) #1000)"), true),
    ("x + y - x", ("x + y - x", "(bvsub (bvadd x y) x)"), false),
    (
        "x * 3 + 7 == 3000000010",
        ("x * 3 + 7 == 3000000010", "(= (bvadd (bvmul x #3) #7) #3000000010)"),
        true,
    ),
    ("x * 6 == 7", ("x * 6 == 7", "(= (bvmul x #6) #7)"), false),
];

/// Returns every problem, for numbers of `width` bits.
pub fn all(width: u32) -> Vec<Problem> {
    let smt = |[left, right]: [&str; 2]| {
        let declare = |name| format!("(declare-const {name} (_ BitVec {width}))\n");
        let assertion = format!("(assert (distinct {left} {right}))");
        let mut pieces = assertion.split('#');
        let head = pieces.next().unwrap_or_default();
        let numbered = |piece: &str| {
            let (digits, rest) = piece.split_at(piece.find([' ', ')']).unwrap_or(piece.len()));
            format!("(_ bv{digits} {width}){rest}")
        };
        let (declarations, rest) =
            (["x", "y", "z"].map(declare).concat(), String::from_iter(pieces.map(numbered)));
        format!("(set-logic QF_BV)\n{declarations}{head}{rest}\n(check-sat)\n")
    };
    let satisfiability = |differ| if differ { "sat" } else { "unsat" };
    let laws = LAWS.into_iter().filter(|_| width == 64);
    let pairs = PAIRS.into_iter().chain(laws).map(|(name, [left, right], are_equivalent)| {
        let define = |name, body| {
            format!("def {name} (x : u{width}) (y : u{width}) (z : u{width}) = {body}\n")
        };
        Problem {
            name,
            program: define("a", left.0) + &define("b", right.0),
            command: "equiv",
            definitions: &["a", "b"],
            verdict: if are_equivalent { "equivalent" } else { "different" },
            smt: smt([left.1, right.1]),
            smt_verdict: satisfiability(!are_equivalent),
        }
    });
    // In SMT-LIB, a leak is a difference between two runs, with the secrets `x` and `z`.
    let results = RESULTS.map(|(name, (term, vector), leaks)| Problem {
        name,
        program: format!(
            "levels L < H\ndef f (s : [u{width}]_H) (y : u{width}) = let x = s^H in {term}\n"
        ),
        command: "leaks",
        definitions: &["f"],
        verdict: if leaks { "leak" } else { "no-leak" },
        smt: smt([vector, &vector.replace('x', "z")]),
        smt_verdict: satisfiability(leaks),
    });
    pairs.chain(results).collect()
}
