//! Tests that every instance of an accepted generic definition is well typed.

use fastrand::Rng;
use sealc::{Compiler, Source};
use sealc_tests::at_least;

/// These levels form a diamond, in which `A` and `B` are incomparable.
const LEVELS: [&str; 4] = ["Bot", "A", "B", "Top"];
const ORDER: &str = "levels Bot < A < Top, Bot < B < Top";

fn is_below(low: &str, high: &str) -> bool {
    low == high || low == "Bot" || high == "Top"
}

/// Each row has a calculus, a template for the type `$t` labelled `$l`, and bodies that may be well
/// typed or not. A body computes a result at level `$o` from `x` at `$x` and `y` at `$y`. `$p` is
/// an arbitrary level.
const CALCULI: [(&str, &str, &[&str]); 6] = [
    (
        "dcc",
        "T[$l] ($t)",
        &[
            "bind v = x in eta[$o] v",
            "bind v = x in bind w = y in eta[$o] w",
            "bind w = y in x",
            "eta[$o] (bind v = x in v)",
            "bind v = (bind w = x in eta[$p] w) in eta[$o] v",
        ],
    ),
    (
        "dccpc",
        "T[$l] ($t)",
        &[
            "eta[$o] (bind v = x in v)",
            "eta[$o] (bind v = eta[$p] (bind w = y in w) in v)",
            "bind w = y in x",
        ],
    ),
    ("seal", "[$t]_$l", &["[x^$x]_$o", "[[y^$y]_$p^$p]_$o", "[let v = x^$x in y^$y]_$o"]),
    ("slam", "($t)@$l", &["x", "protect[$p] y", "if protect[$p] true then x else y"]),
    (
        "sdcc",
        "T[$l] ($t)",
        &["up[$o] x", "up[$o] (up[$p] y)", "mu (up[$o] (map (\\v. up[$o] y) x))"],
    ),
    ("lsec", "S[$l] ($t)", &["up[$o] x", "bind v = up[$o] x in up[$o] y", "bind v = x in y"]),
];

#[test]
fn an_instance_is_well_typed_just_if_it_meets_the_conditions() {
    let (compiler, mut accepted, mut rejected, mut instances) = (Compiler::new(), 0, 0, 0);
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (calculus, label, bodies) = CALCULI[rng.usize(..CALCULI.len())];
        let mut level = || ["l", "m", "l", "m", "A", "Top"][rng.usize(..6)];
        let (o, p, conditions) = (level(), level(), [[level(), level()], [level(), level()]]);
        let conditions = Vec::from_iter(conditions.into_iter().filter(|[low, high]| low != high));
        let brackets =
            String::from_iter(conditions.iter().map(|[low, high]| format!(", {low} < {high}")));
        let ty = |level| label.replace("$l", level).replace("$t", "a");
        let body = bodies[rng.usize(..bodies.len())]
            .replace("$x", "l")
            .replace("$y", "m")
            .replace("$o", o)
            .replace("$p", p);
        let definition = format!("(x : {}) (y : {}) : {} = {body}", ty("l"), ty("m"), ty(o));
        let header =
            format!("calculus {calculus} {ORDER}\ndef g [l, m, a{brackets}] {definition}\n");
        let is_accepted = |text: String| compiler.check(&Source::new("", text)).is_ok();
        if !is_accepted(header.clone()) {
            rejected += 1;
            continue;
        }
        accepted += 1;
        for [l, m] in LEVELS.into_iter().flat_map(|l| LEVELS.map(|m| [l, m])) {
            let at = |level| match level {
                "l" => l,
                "m" => m,
                _ => level,
            };
            let is_met = conditions.iter().all(|&[low, high]| is_below(at(low), at(high)));
            let argument = ["u2", "unit", "bool -> bool"][rng.usize(..3)];
            let argument = if rng.bool() {
                argument.to_owned()
            } else {
                label.replace("$l", m).replace("$t", argument)
            };
            let text = format!("{header}def main = g[{l}, {m}, {argument}]");
            let module = compiler.check(&Source::new("", &text));
            assert_eq!(module.is_ok(), is_met, "{text}\n{:?}", module.err());
            // The printed program has only the instance, so the non-generic rules check it again.
            if let Ok(module) = module {
                assert!(is_accepted(crate::text(&module)), "{text}");
                instances += 1;
            }
        }
    }
    at_least(100, accepted);
    at_least(100, rejected);
    at_least(800, instances);
}
