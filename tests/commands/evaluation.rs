//! Tests that loops on numbers take little work for each round, and that memory follows what is live.

use sealc_tests::Sandbox;
#[cfg(target_os = "linux")]
use sealc_tests::quick_or_full;

const STEP: &str = "if x < 2147483648 then x * 1664525 + 1013904223 else x / 3 + 7";

/// Returns the result of [`STEP`] after this many `rounds` from 1.
fn after(rounds: u32) -> u32 {
    (0..rounds).fold(1, |x: u32, _| match x < 1 << 31 {
        true => x.wrapping_mul(1_664_525).wrapping_add(1_013_904_223),
        false => x / 3 + 7,
    })
}

/// Returns a program that applies `function`, from `ty` to `ty`, 10^`digits` times to `start`.
fn iteration(ty: &str, function: &str, digits: u32, start: &str) -> String {
    let all = (0..digits).fold("once".to_owned(), |inner, _| format!("ten ({inner})"));
    format!(
        "levels L < H  def once (x : {ty}) : {ty} = {function}
         def ten (f : {ty} -> {ty}) (x : {ty}) = f (f (f (f (f (f (f (f (f (f x)))))))))
         def main = {all} ({start})"
    )
}

/// Returns a program in dccfix whose loop on a counter `n` and a state `x` goes on with `next`.
fn recursion(ty: &str, next: &str, rounds: u32, start: &str) -> String {
    format!(
        r"levels L < H  def step (x : u32) = {STEP}
          def loop = fix f : u32 -> {ty} -> Lift ({ty}). \n : u32. \x : {ty}.
            if n == 0 then lift x else {next}
          def main = loop {rounds} ({start})"
    )
}

#[track_caller]
fn eval(file: &str, program: &str, work: u32) -> String {
    let output = Sandbox::with(file, program).sealc(&format!("eval {file} --max-work {work}"));
    output.succeeds().trim_end().to_owned()
}

#[test]
fn a_round_of_arithmetic_takes_a_few_steps_in_every_calculus() {
    for calculus in ["stlc", "dcc", "dccpc", "seal", "slam", "sysf", "dccfix"] {
        let program = iteration("u32", STEP, 4, "1");
        assert_eq!(eval(&format!("a.{calculus}"), &program, 150_000), after(10_000).to_string());
    }
    let secret = iteration("u32@H", STEP, 4, "protect[H] 1");
    assert_eq!(eval("a.slam", &secret, 300_000), format!("{}@H", after(10_000)));
}

#[test]
fn a_round_stays_cheap_after_conversion() {
    let program = iteration("T[H] u32", &format!("bind x = x in eta[H] ({STEP})"), 4, "eta[H] 1");
    let sandbox = Sandbox::with("a.dcc", program.replace("L < H", "L < H observer H"));
    for calculus in ["dccfix", "seal", "stlc", "sysf"] {
        sandbox.sealc(&format!("convert a.dcc --to {calculus} -o b.{calculus}")).exits(0);
        let result = sandbox.sealc(&format!("eval b.{calculus} --max-work 400000")).succeeds();
        assert!(result.contains(&after(10_000).to_string()), "{result}");
    }
}

#[test]
fn the_work_of_an_operator_does_not_depend_on_its_width() {
    for width in [8, 64, 65, 128] {
        let round = format!(
            "if x != 0 && not (x >= 200) then (x * 3 + 1) % 101 - x / 255 \
             else resize (resize x : u{})",
            width - 1
        );
        let expected = (0..1000).fold(1, |x, _| if x == 0 { 0 } else { (x * 3 + 1) % 101 });
        let program = iteration(&format!("u{width}"), &round, 3, "1");
        assert_eq!(eval("a.stlc", &program, 50_000), expected.to_string());
    }
}

#[test]
fn numbers_that_are_built_by_hand_or_kept_in_data_need_no_gates() {
    let flipped = iteration("u32", "(not (fst x), snd x) * 5", 3, "1");
    let expected = (0..1000).fold(1, |x: u32, _| (x ^ 1 << 31).wrapping_mul(5));
    assert_eq!(eval("a.stlc", &flipped, 100_000), expected.to_string());
    let compared = iteration("u64", "if (x, (), x) == (x, (), 500) then x else x + 1", 3, "0");
    assert_eq!(eval("a.stlc", &compared, 100_000), "500");
}

#[test]
#[cfg(target_os = "linux")]
fn pending_operands_that_are_built_by_hand_take_no_call_stack() {
    let sandbox = Sandbox::with("a.stlc", iteration("u8", "(not (fst x), snd x) + 1", 5, "0"));
    let output = sandbox.shell("ulimit -d 120000; \"$SEALC\" eval -j1 a.stlc");
    let expected = (0..100_000).fold(0, |x: u8, _| (x ^ 128).wrapping_add(1));
    assert_eq!(output.succeeds().trim_end(), expected.to_string());
}

#[test]
fn a_recursive_function_on_numbers_stays_far_below_the_limit() {
    let fib = r"def fib = fix f : u32 -> Lift u32. \n : u32.
          if n < 2 then lift n else seq a = f (n - 1) in seq b = f (n - 2) in lift (a + b)
        def main = fib 20";
    assert_eq!(eval("a.dccfix", fib, 1_000_000), "lift 6765");
}

#[test]
fn an_argument_that_is_not_needed_costs_little_however_often_it_is_passed() {
    let endless = "(fix g : u32 -> T[H] (Lift u32). \\y : u32. g (y + 1)) x";
    let program = recursion("u32", &format!("f (n - 1) (fst (step x, {endless}))"), 10_000, "1");
    assert_eq!(eval("a.dccfix", &program, 300_000), format!("lift {}", after(10_000)));
}

/// A thunk for each round would take over 100 bytes, and so more than the process may have.
#[test]
#[cfg(target_os = "linux")]
fn a_loop_runs_in_constant_memory() {
    let rounds = quick_or_full(500_000, 1_000_000);
    let last = after(rounds);
    for (ty, next, start, result) in [
        ("u32", "f (n - 1) (step x)", "1", format!("lift {last}")),
        (
            "T[H] u32",
            "f (n - 1) (bind v = x in eta[H] (step v))",
            "eta[H] 1",
            format!("lift (eta[H] {last})"),
        ),
        ("u32 * u8", "f (n - 1) (step (fst x), snd x)", "1, 7", format!("lift ({last}, 7)")),
    ] {
        let sandbox = Sandbox::with("a.dccfix", recursion(ty, next, rounds, start));
        let output = sandbox.shell("ulimit -d 60000; \"$SEALC\" eval -j1 a.dccfix");
        assert_eq!(output.succeeds().trim_end(), result);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_million_pending_rounds_fit_in_256_megabytes_under_the_default_limits() {
    let sandbox = Sandbox::with("a.dcc", iteration("u32", STEP, 6, "1"));
    let output = sandbox.shell("ulimit -d 250000; \"$SEALC\" eval -j1 a.dcc");
    assert_eq!(output.succeeds().trim_end(), after(1_000_000).to_string());
}

#[test]
fn a_word_fails_a_number_pattern_in_one_step() {
    for arms in ["0 => lift n | _ => f (n - 1)", "0 => lift n | 1 => f 0 | m => f (m - 1)"] {
        let program = format!(
            r"def down = fix f : u64 -> Lift u64. \n : u64. case n of {arms}
              def main = down 10000"
        );
        assert_eq!(eval("a.dccfix", &program, 200_000), "lift 0");
    }
}

#[test]
fn number_patterns_choose_the_same_arm_for_a_word_as_for_its_bits() {
    let mut rng = fastrand::Rng::with_seed(1);
    for width in [3, 4, 5, 33, 64] {
        let largest = u64::MAX >> (64 - width);
        let mut literals = Vec::from_iter((0..3).map(|_| rng.u64(..=largest) >> rng.u32(..width)));
        literals.sort_unstable();
        literals.dedup();
        // Each literal is tried as it is, and with each of its bits flipped.
        let near = |it: u64| (0..width).map(move |bit| it ^ 1 << bit).chain([it]);
        let inputs = Vec::from_iter(literals.iter().copied().flat_map(near));
        let arms = literals.iter().zip(1..).map(|(it, arm)| format!("| {it} => {arm} "));
        let calls = Vec::from_iter(inputs.iter().map(|it| format!("arm {it}")));
        let program = format!(
            "def arm (n : u{width}) : u8 = case n of {}| _ => 0  def main = ({})",
            String::from_iter(arms),
            calls.join(", ")
        );
        let arm = |input| literals.iter().position(|it| it == input).map_or(0, |arm| arm + 1);
        let expected = Vec::from_iter(inputs.iter().map(|it| arm(it).to_string())).join(",");
        let found = eval("a.stlc", &program, 1_000_000).replace([' ', '\n'], "");
        assert_eq!(found, format!("({expected})"), "{program}");
    }
}
