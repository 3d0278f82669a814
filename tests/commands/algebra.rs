//! `equiv` and `leaks` decide the laws of a ring on wide numbers, without SAT solving.

use sealc_tests::Sandbox;

const PRELUDE: &str = "levels L < H
    type Point = {first : u64, second : u64}
    type Maybe = Nothing | Just of u64
    assume f : u64 -> u64
    def square (n : u64) = n * n\n";

/// A limit that is too low for the gates of one multiplier.
const NO_GATES: &str = "--max-search 30000";

/// A limit that allows the gates of a few multipliers, but no search among them.
const NO_SOLVING: &str = "--max-search 300000";

fn pair(a: &str, b: &str) -> Sandbox {
    let parameters = "(x : u64) (y : u64) (z : u64) (w : u64) (c : bool)";
    Sandbox::with("p.seal", format!("{PRELUDE}def a {parameters} = {a}\ndef b {parameters} = {b}"))
}

#[track_caller]
fn assert_equivalent(limit: &str, pairs: &[[&str; 2]]) {
    for [a, b] in pairs {
        let output = pair(a, b).sealc(&format!("equiv p.seal a b --observer H {limit}"));
        assert!(output.stdout.starts_with("equivalent"), "`{a}` against `{b}`: {output:?}");
    }
}

#[test]
fn a_law_of_a_ring_needs_no_gates() {
    assert_equivalent(
        NO_GATES,
        &[
            ["x * (y + z)", "z * x + x * y"],
            ["square (x + y)", "x * x + 2 * x * y + square y"],
            ["x * y * z", "x * (y * z)"],
            ["x * 1000", "x * 10 * 100"],
            ["x * 0x8000000000000000 * 2 + y", "y"],
            ["[x * (y + z)]_H", "[z * x + x * y]_H"],
            ["{first = x * y, second = w}.first + x * z", "x * (y + z)"],
            ["{first = x * (y + z), second = w}", "{second = w, first = z * x + x * y}"],
            ["(if c then x else y) * z", "if c then z * x else y * z"],
            ["if c then Just (x * (y + z)) else Just w", "Just (if c then z * x + x * y else w)"],
            ["x * (y + z) / w", "(z * x + x * y) / w"],
            ["w % (x * (y + z))", "w % (z * x + x * y)"],
            ["x * y * 6 == 7", "false"],
            ["x * y + z == y * x + w", "3 * w - 3 * z == 0"],
        ],
    );
}

#[test]
fn a_law_holds_under_whatever_reads_the_bits() {
    assert_equivalent(
        NO_SOLVING,
        &[
            ["x * (y + z) < w", "not (z * x + x * y >= w)"],
            ["x * y == z * w", "w * z - y * x == 0"],
            ["f (x * (y + z)) * w", "w * f (z * x + x * y)"],
            ["fst (x * (y + z))", "fst (z * x + x * y)"],
            ["(x * (y + z), c) == (w, c)", "(z * x + x * y, c) == (w, c)"],
            ["(resize (x * (y + z)) : u32)", "(resize (z * x + x * y) : u32)"],
            ["(let (high, low) = x + y in (high, low)) * z", "x * z + y * z"],
        ],
    );
}

#[test]
fn a_near_miss_is_different() {
    for [a, b] in [
        ["f (x * y) + z", "f (x * x) + z"],
        ["x * 2 == y * 2", "x == y"],
        ["x + z < y + z", "x < y"],
        ["x / x", "x - x + 1"],
    ] {
        assert!(pair(a, b).sealc("equiv p.seal a b").exits(1).stdout.contains("def left"));
    }
}

#[test]
fn a_difference_on_most_inputs_needs_no_solving() {
    for [a, b] in [
        ["x * (y + z)", "x * y + z"],
        ["x * (y + z) < w", "x * y + z < w"],
        ["if w < 0x10000000000 then x * y else z", "if w < 0x10000000000 then x * x else z"],
    ] {
        let output = pair(a, b).sealc(&format!("equiv p.seal a b {NO_SOLVING}"));
        assert!(output.exits(1).stdout.contains("def left"));
    }
    assert_eq!(leaks("s * a + t * b", "--max-search 500000"), Some(1));
}

#[test]
fn a_law_holds_across_calculi_and_in_the_core_language() {
    let define = |body| format!("levels H\ndef f (x : u64) (y : u64) (z : u64) = {body}");
    for (from, to) in [("dcc", "stlc"), ("dcc", "sysf"), ("seal", "stlc --core"), ("slam", "dcc")] {
        let sandbox = Sandbox::with(&format!("a.{from}"), define("x * (y + z) + y - y"));
        sandbox.write(&format!("b.{from}"), define("z * x + x * y"));
        let other = format!("c.{}", to.trim_end_matches(" --core"));
        sandbox.sealc(&format!("convert b.{from} --to {to} -o {other}")).succeeds();
        sandbox
            .sealc(&format!("equiv a.{from} f f --with {other} --max-search 1000000"))
            .succeeds();
    }
}

#[test]
fn the_name_of_an_operator_is_not_trusted() {
    let text = "def _add8 (x : u8) (y : u8) = x - y
        def a (x : u8) (y : u8) = _add8 x y
        def b (x : u8) (y : u8) = _add8 y x";
    Sandbox::with("p.seal", text).sealc("equiv p.seal a b").exits(1);
}

#[test]
fn constant_arithmetic_costs_no_gates() {
    let text = "def step (n : u64) = if n % 2 == 0 then n / 2 else n * 3 + 1
        def thrice (g : u64 -> u64) (n : u64) = g (g (g n))
        def a = thrice (thrice (thrice step)) 27
        def b : u64 = 466";
    Sandbox::with("p.seal", text).sealc(&format!("equiv p.seal a b {NO_GATES}")).succeeds();
}

#[test]
fn a_polynomial_that_is_too_large_stays_a_product() {
    let tower = |base| (0..40).fold(format!("({base})"), |it, _| format!("(square {it} + w)"));
    assert_equivalent(NO_SOLVING, &[[&tower("x * (y + z)"), &tower("z * x + x * y")]]);
}

fn leaks(body: &str, flags: &str) -> Option<i32> {
    let define = |name, body| {
        let parameters = "(secret : [u64 * u64]_H) (a : u64) (b : u64)";
        format!("def {name} {parameters} = let (s, t) = secret^H in {body}\n")
    };
    let text = format!("levels H\n{}{}", define("total", "a + s + t"), define("f", body));
    Sandbox::with("p.seal", text).sealc(&format!("leaks p.seal f {flags}")).code
}

#[test]
fn a_secret_that_cancels_is_no_leak() {
    for body in ["a + s + b - s", "s * (a - a)", "(s + a) * b - b * s", "s * t + a == t * s + b"] {
        assert_eq!(leaks(body, NO_GATES), Some(0), "{body}");
    }
    assert_eq!(leaks("(a + s + b - s, s == 77)", ""), Some(1));
}

#[test]
fn what_is_computed_from_a_released_word_needs_no_solving() {
    let flags = format!("--release total {NO_SOLVING}");
    for body in ["(t + s + a) * b", "a + s + t - a", "a + s + t == a + b"] {
        assert_eq!(leaks(body, &flags), Some(0), "{body}");
    }
    assert_eq!(leaks("a + s + t - s", "--release total"), Some(1));
}
