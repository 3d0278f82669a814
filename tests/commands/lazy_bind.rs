//! Tests the reduction steps of `bind x = source in body` where the source may loop.

use sealc_tests::{Output, Sandbox};

fn steps(term: &str, flags: &str) -> Output {
    let program = format!("levels H  def loop : T[H] (Lift bool) = fix f. f  def main = {term}");
    Sandbox::with("a.dccfix", program)
        .sealc(&format!("eval a.dccfix --steps --max-work 5000 {flags}"))
}

/// Returns the name of the rule that each step uses.
fn rules(term: &str, flags: &str) -> Vec<String> {
    let text = steps(term, flags).succeeds();
    text.lines().filter_map(|line| Some(line.strip_prefix("--> ")?.to_owned())).collect()
}

#[test]
fn in_normal_order_the_source_waits_until_its_variable_is_needed() {
    assert_eq!(rules("bind x = loop in eta[H] true", ""), ["drop bind"]);
    let unneeded = "fst (bind x = loop in (eta[H] true, eta[H] x))";
    assert_eq!(rules(unneeded, ""), ["float bind", "beta-fst", "drop bind"]);
    let needed = "bind x = (fix f. eta[H] (lift true)) in eta[H] (fst (x, ()))";
    assert_eq!(rules(needed, ""), ["beta-fst", "unroll fix", "beta-bind"]);
    steps("bind x = loop in eta[H] x", "").exits(3);
}

#[test]
fn by_value_the_source_comes_first_if_its_variable_occurs() {
    assert_eq!(rules("bind x = loop in eta[H] true", "--order value"), ["drop bind"]);
    steps("fst (bind x = loop in (eta[H] true, eta[H] x))", "--order value").exits(3);
}
