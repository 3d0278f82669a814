//! Delimited release and the size of a leak agree with brute force: the evaluator runs each
//! generated program on all its inputs, and the results are grouped by what each observer sees.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use sealc::equiv::{Answer, LeakOptions, leaks_with};
use sealc::{Compiler, Limits, Module, ReadOptions, Source, Spelling};
use sealc_tests::{at_least, quick_or_full};

/// The level of an input, or of a part of the result.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Label {
    Public,
    A,
    B,
}

use Label::{A, B, Public};

impl Label {
    fn seal(self, text: &str) -> String {
        if self == Public { format!("({text})") } else { format!("[{text}]_{self:?}") }
    }

    fn open(self, text: &str) -> String {
        if self == Public { text.to_owned() } else { format!("{text}^{self:?}") }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A number with this many bits.
    Number(u32),
    /// A number of 24 bits, of which programs use only the remainder modulo this. So brute force
    /// needs few values, while the counter has too many bits to try them all.
    Remainder(u32),
    /// A function from `bool` to `bool`.
    Predicate,
}

impl Kind {
    fn ty(self) -> String {
        match self {
            Kind::Number(bits) => format!("u{bits}"),
            Kind::Remainder(_) => "u24".to_owned(),
            Kind::Predicate => "bool -> bool".to_owned(),
        }
    }

    fn values(self) -> Vec<String> {
        match self {
            Kind::Remainder(modulus) => (0..modulus).map(|it| it.to_string()).collect(),
            Kind::Number(bits) => (0..1 << bits).map(|it: u32| it.to_string()).collect(),
            Kind::Predicate => {
                ["true", "false", "b", "not b"].map(|it| format!(r"\b. {it}")).into()
            }
        }
    }
}

/// The inputs of some generated programs, and the labels of the three parts of their results.
struct Family {
    inputs: &'static [(Label, Kind)],
    parts: [Label; 3],
    /// The width at which the programs compute.
    width: u32,
}

impl Family {
    fn input(&self, rng: &mut Rng, is_wanted: fn(Kind) -> bool) -> Option<String> {
        let wanted =
            Vec::from_iter(self.inputs.iter().enumerate().filter(|(_, it)| is_wanted(it.1)));
        rng.choice(wanted).map(|(index, &(label, kind))| {
            match (label.open(&format!("x{index}")), kind) {
                (input, Kind::Remainder(modulus)) => format!("({input} % {modulus})"),
                (input, _) => input,
            }
        })
    }

    fn number(&self, rng: &mut Rng, depth: u32) -> String {
        let (ty, below) = (format!("u{}", self.width), depth.saturating_sub(1));
        match if depth == 0 { rng.u32(..4) } else { rng.u32(2..12) } {
            0 => format!("({} : {ty})", rng.u32(..1 << self.width)),
            1..=3 => {
                format!("(resize {} : {ty})", self.input(rng, |it| it != Kind::Predicate).unwrap())
            }
            4..=6 => {
                let operator = rng.choice(["+", "*", "/", "%"]).unwrap();
                format!("({} {operator} {})", self.number(rng, below), rng.u32(1..8))
            }
            7..=9 => {
                let operator = rng.choice(["+", "+", "-", "*", "/", "%"]).unwrap();
                format!("({} {operator} {})", self.number(rng, below), self.number(rng, below))
            }
            _ => {
                let [yes, no] = [(); 2].map(|()| self.number(rng, below));
                format!("(if {} then {yes} else {no})", self.boolean(rng, below))
            }
        }
    }

    fn boolean(&self, rng: &mut Rng, depth: u32) -> String {
        let [a, b] = [(); 2].map(|()| self.number(rng, depth));
        let test = format!("({a} {} {b})", rng.choice(["<", "<=", "==", ">"]).unwrap());
        self.input(rng, |it| it == Kind::Predicate)
            .map_or(test.clone(), |it| format!("({it} {test})"))
    }

    /// Generates a number, a boolean or an optional number.
    fn value(&self, rng: &mut Rng) -> String {
        match rng.u32(..4) {
            0 => self.boolean(rng, 1),
            1 => format!("if {} then Some {} else None", self.boolean(rng, 0), self.number(rng, 1)),
            _ => self.number(rng, 2),
        }
    }

    /// Generates the bodies of a definition and of two policies. A policy is often a part of the
    /// result, so that some definitions keep theirs.
    fn bodies(&self, rng: &mut Rng) -> [String; 3] {
        let parts =
            [(); 3].map(|()| if rng.u32(..3) == 0 { "true".to_owned() } else { self.value(rng) });
        let [p, q] = [0, 1].map(|it| if rng.bool() { parts[it].clone() } else { self.value(rng) });
        let [a, b, c] = [0, 1, 2].map(|it| self.parts[it].seal(&parts[it]));
        [format!("({a}, {b}, {c})"), p, B.seal(&q)]
    }

    /// Writes the program in which the first `assumed` inputs are assumptions, and the others are
    /// parameters.
    fn program(&self, [f, p, q]: &[String; 3], assumed: usize) -> String {
        let typed = self.inputs.iter().enumerate();
        let typed = Vec::from_iter(
            typed.map(|(it, (label, kind))| format!("x{it} : {}", label.seal(&kind.ty()))),
        );
        let assumptions =
            String::from_iter(typed[..assumed].iter().map(|it| format!("assume {it}\n")));
        let xs = String::from_iter(typed[assumed..].iter().map(|it| format!(" ({it})")));
        format!(
            "levels A, B\ntype Option a = None | Some of a\n{assumptions}\
             def p{xs} = {p}\ndef q{xs} = {q}\ndef f{xs} = {f}\n"
        )
    }

    /// Evaluates the definition and the policies on every input.
    fn runs(&self, bodies: &[String; 3]) -> Vec<Run> {
        let inputs =
            self.inputs.iter().fold(vec![Vec::new()], |rows: Vec<Vec<String>>, (label, kind)| {
                let values = Vec::from_iter(kind.values().iter().map(|it| label.seal(it)));
                rows.iter()
                    .flat_map(|row| {
                        values.iter().map(|it| [&row[..], std::slice::from_ref(it)].concat())
                    })
                    .collect()
            });
        let xs = String::from_iter((0..self.inputs.len()).map(|it| format!(" x{it}")));
        let [a, b, c] = [0, 1, 2].map(|it| self.parts[it].open(["a", "b", "c"][it]));
        let rows = String::from_iter(inputs.iter().map(|row| format!("run {}, ", row.join(" "))));
        let table = format!(
            "def run{xs} = let (a, b, c) = f{xs} in ({a}, {b}, {c}, p{xs}, (q{xs})^B, ())\n\
             def table = ({rows}())"
        );
        let module = read(&(self.program(bodies, 0) + &table));
        let mut text = Compiler::new().eval(&module, None, Spelling::Ascii).unwrap();
        text.retain(|it| !it.is_whitespace() && !"()".contains(it));
        let cells = Vec::from_iter(text.split(',').map(str::to_owned));
        assert_eq!(cells.len(), 6 * inputs.len() + 1, "{text}");
        let run = |(inputs, cells): (_, &[String])| Run {
            inputs,
            parts: cells[..3].into(),
            released: cells[3..5].into(),
        };
        inputs.into_iter().zip(cells.chunks(6)).map(run).collect()
    }

    /// Returns the most results that any observer sees in one class of `runs`, under the first
    /// `policies` policies.
    fn count(&self, runs: &[Run], policies: usize) -> u128 {
        let mut classes = HashMap::<_, HashSet<_>>::new();
        for sees in [&[Public][..], &[Public, A], &[Public, B], &[Public, A, B]] {
            for Run { inputs, parts, released } in runs {
                let public = inputs.iter().zip(self.inputs).filter(|(_, it)| sees.contains(&it.0));
                let seen = parts.iter().zip(self.parts).filter(|(_, label)| sees.contains(label));
                let class = (
                    Vec::from_iter(public.map(|it| it.0)),
                    &released[..policies],
                    sees.len(),
                    sees.contains(&A),
                );
                classes.entry(class).or_default().insert(Vec::from_iter(seen.map(|it| it.0)));
            }
        }
        classes.values().map(HashSet::len).max().unwrap() as u128
    }

    /// Compares `programs` programs with brute force, each under no policy, one and two.
    fn compare(&self, programs: u64) -> Tally {
        let mut tally = Tally::default();
        for seed in 0..programs {
            let mut rng = Rng::with_seed(seed);
            let bodies = self.bodies(&mut rng);
            let (runs, text) = (self.runs(&bodies), self.program(&bodies, rng.usize(..3)));
            let module = read(&text);
            for policies in 0..3 {
                let count = self.count(&runs, policies);
                let context = format!("{count} results under {policies} policies in\n{text}");
                let answer = ask(&module, policies, Limits::default().search);
                assert_eq!(answer.word(), if count == 1 { "no-leak" } else { "leak" }, "{context}");
                check_witness(&answer, policies);
                let is_exact = check_bounds(&answer, count, &context);
                let is_narrow = self.inputs.iter().all(|it| matches!(it.1, Kind::Number(_)));
                assert!(is_exact || !is_narrow, "{:?}: {context}", answer.measure);

                let hurried = ask(&module, policies, 2000 << rng.u32(..8));
                let is_cut_short = !check_bounds(&hurried, count, &context);
                tally.cut_short += usize::from(is_cut_short && hurried.word() == "leak");
                tally.kept += usize::from(count == 1 && self.count(&runs, 0) > 1);
                tally.broken += usize::from(count > 1 && policies > 0);
                tally.exact.extend((is_exact && count > 1).then_some(count));
            }
        }
        println!("{} questions: {tally}", 3 * programs);
        tally
    }
}

/// One input, with the text of each part of the result and of each policy's value.
struct Run {
    inputs: Vec<String>,
    parts: Vec<String>,
    released: Vec<String>,
}

#[derive(Default)]
struct Tally {
    /// How often a definition that leaks kept its policies.
    kept: usize,
    /// How often a definition leaked more than its policies release.
    broken: usize,
    /// The size of each leak that was measured exactly.
    exact: Vec<u128>,
    /// How often a low limit left the bounds on a leak apart.
    cut_short: usize,
}

impl Tally {
    fn exact_above(&self, count: u128) -> usize {
        self.exact.iter().filter(|&&it| it > count).count()
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (Tally { kept, broken, cut_short, .. }, exact) =
            (self, [1, 2, 64, 1024].map(|it| self.exact_above(it)));
        write!(
            f,
            "{kept} kept, {broken} broken, {cut_short} cut short, exact above 1, 2, 64 and 1024: {exact:?}"
        )
    }
}

fn read(text: &str) -> Module {
    let checked =
        Compiler::new().read(&Source::new("p.seal", text), &ReadOptions::default()).unwrap();
    assert!(checked.type_errors.is_empty(), "{:?} in\n{text}", checked.type_errors);
    checked.module
}

fn ask(module: &Module, policies: usize, search: u64) -> Answer {
    let (mut options, mut limits) = (LeakOptions::default(), Limits::default());
    options.release = ["p", "q"].into_iter().take(policies).map(str::to_owned).collect();
    (options.measure, limits.search) = (true, search);
    leaks_with(&Compiler::new().with_limits(limits), module, Some("f"), &options).unwrap()
}

/// Checks that the bounds of `answer` hold of `count`, and returns whether they meet.
fn check_bounds(answer: &Answer, count: u128, context: &str) -> bool {
    let measure = answer.measure.as_ref().unwrap();
    let at_most = measure.at_most.as_ref().map_or(u128::MAX, |it| it.to_u128().unwrap());
    assert!(
        (measure.at_least.to_u128().unwrap()..=at_most).contains(&count),
        "{measure} {context}"
    );
    measure.exact().is_some()
}

/// Reads any witness back from its text, and checks that its runs differ while its policies agree.
fn check_witness(answer: &Answer, policies: usize) {
    let Some(witness) = answer.witness() else { return };
    let module = read(&sealc::print(witness.program().unwrap(), Spelling::Ascii));
    let eval = |name: &str| Compiler::new().eval(&module, Some(name), Spelling::Ascii).unwrap();
    assert_ne!(eval("left"), eval("right"));
    for policy in &["p", "q"][..policies] {
        assert_eq!(eval(&format!("left_{policy}")), eval(&format!("right_{policy}")));
    }
}

#[test]
fn several_observers_and_a_public_input() {
    let inputs = &[(A, Kind::Number(3)), (B, Kind::Number(2)), (Public, Kind::Number(2))];
    let tally = Family { inputs, parts: [Public, A, B], width: 4 }.compare(quick_or_full(20, 300));
    at_least(3, tally.kept);
    at_least(15, tally.broken);
    at_least(15, tally.exact_above(2));
    at_least(3, tally.cut_short);
}

#[test]
fn inputs_that_are_functions() {
    let inputs = &[
        (A, Kind::Number(2)),
        (A, Kind::Predicate),
        (B, Kind::Predicate),
        (Public, Kind::Number(1)),
    ];
    let tally =
        Family { inputs, parts: [Public, Public, B], width: 3 }.compare(quick_or_full(20, 300));
    at_least(3, tally.kept);
    at_least(15, tally.broken);
    at_least(10, tally.exact_above(2));
}

#[test]
fn many_results() {
    let inputs = &[(A, Kind::Number(7)), (A, Kind::Number(2)), (Public, Kind::Number(1))];
    let tally = Family { inputs, parts: [Public; 3], width: 9 }.compare(quick_or_full(3, 40));
    at_least(1, tally.exact_above(64));
}

#[test]
fn too_many_inputs_to_try_them_all() {
    let inputs = &[(A, Kind::Remainder(10)), (A, Kind::Number(2)), (Public, Kind::Remainder(4))];
    let tally = Family { inputs, parts: [Public; 3], width: 5 }.compare(quick_or_full(3, 40));
    at_least(3, tally.exact_above(2));
}
