//! Tests that a `case` agrees with a simple first-match interpreter, on every value of its type.

use fastrand::Rng;
use sealc::ir::Code;
use sealc::{Compiler, Source};
use sealc_tests::at_least;
use sealc_tests::surface::{DECLARATIONS, Pattern, Type, Value};

use super::{bare, checked, result};

/// Describes a `case` in which each arm returns its own index.
struct Case {
    ty: Type,
    values: Vec<Value>,
    arms: Vec<Pattern>,
}

impl Case {
    fn random(seed: u64) -> Option<Case> {
        let rng = &mut Rng::with_seed(seed);
        let ty = Type::random(2, rng);
        let values = Some(ty.values()).filter(|all| (3..=64).contains(&all.len()))?;
        let arms =
            (0..rng.u8(1..8)).map(|_| Pattern::taking(&ty, &ty.value(rng), true, &mut 0, rng));
        Some(Case { arms: arms.collect(), ty, values })
    }

    fn first_match(&self, value: &Value) -> Option<usize> {
        self.arms.iter().position(|arm| arm.take(&self.ty, value).is_some())
    }

    /// Returns the declarations and a function `f`, with each arm on a line of its own.
    fn text(&self) -> String {
        let arm = |(n, arm): (usize, &Pattern)| format!("| {} => {n}\n", arm.text(&self.ty));
        let arms = String::from_iter(self.arms.iter().enumerate().map(arm));
        format!("{DECLARATIONS}def f (s : {}) : u4 = case s of\n{arms}", self.ty.text())
    }

    fn calls(&self) -> String {
        let call = |(n, value)| format!("def d{n} = f {}\n", self.ty.show(value));
        self.values.iter().enumerate().map(call).collect()
    }
}

#[test]
fn the_first_arm_that_matches_wins() {
    let mut values = 0;
    for mut case in (0..250).filter_map(Case::random) {
        case.arms.push(Pattern::Any);
        let module = checked(&(case.text() + &case.calls()));
        for (n, value) in case.values.iter().enumerate() {
            let expected = case.first_match(value).unwrap().to_string();
            assert_eq!(result(&module, &format!("d{n}")), expected, "{value:?}\n{}", case.text());
            values += 1;
        }
    }
    at_least(1500, values);
}

#[test]
fn a_missing_case_is_one_that_no_arm_takes() {
    let (mut whole, mut partial) = (0, 0);
    for case in (0..700).filter_map(Case::random) {
        let outcome = Compiler::new().check(&Source::new("a.stlc", case.text()));
        let is_whole = case.values.iter().all(|value| case.first_match(value).is_some());
        assert_eq!(outcome.is_ok(), is_whole, "{}", case.text());
        let Err(error) = outcome else {
            whole += 1;
            continue;
        };
        // The pattern in the message must match some value, and none that an existing arm matches.
        let error = &error.diagnostics()[0];
        assert_eq!(error.code, Code::MissingCase);
        let shown = error.message.split('`').nth(1).unwrap();
        let text = case.text().replace("case s of\n", &format!("case s of {shown} => 15\n"));
        let module = checked(&format!("{text}| _ => 14\n{}", case.calls()));
        let is_shown = |&(n, _): &(usize, _)| result(&module, &format!("d{n}")) == "15";
        let taken = Vec::from_iter(case.values.iter().enumerate().filter(is_shown));
        assert!(
            !taken.is_empty() && taken.iter().all(|(_, it)| case.first_match(it).is_none()),
            "{text}"
        );
        partial += 1;
    }
    at_least(100, whole);
    at_least(100, partial);
}

#[test]
fn just_the_arms_that_no_value_reaches_are_warned_of() {
    let mut unreached = 0;
    for mut case in (0..600).filter_map(Case::random) {
        case.arms.push(Pattern::Any);
        let source = Source::new("a.stlc", case.text());
        let warnings = Compiler::new().read(&source, &Default::default()).unwrap().warnings;
        let first_line = DECLARATIONS.lines().count() + 2;
        let found = warnings
            .iter()
            .map(|it| (it.code, source.position(it.span().unwrap().start).line - first_line));
        let is_unreached =
            |&arm: &usize| case.values.iter().all(|it| case.first_match(it) != Some(arm));
        let expected =
            (0..case.arms.len()).filter(is_unreached).map(|it| (Code::UnreachableArm, it));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected), "{}", case.text());
        unreached += warnings.len();
    }
    at_least(300, unreached);
}

#[test]
fn a_value_is_printed_as_it_is_written() {
    let mut count = 0;
    for case in (0..200).filter_map(Case::random).filter(|it| !it.ty.text().contains('+')) {
        let (ty, value) = (case.ty.text(), case.ty.show(&case.values[count % case.values.len()]));
        let module = checked(&format!("{DECLARATIONS}def main : {ty} = (\\x. x) {value}"));
        assert_eq!(result(&module, "main"), bare(&value));
        count += 1;
    }
    at_least(100, count);
}
