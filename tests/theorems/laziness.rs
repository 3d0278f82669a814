//! Tests that termination reveals no secret in DCC with recursion, where `bind` is an application.

use sealc::ir::Code;
use sealc::testkit::{Keys, canonical};
use sealc::{Compiler, Limits, Module, Source, Spelling};
use sealc_eval::step::Stepper;
use sealc_tests::at_least;

use crate::text;

/// Lists the types of the generated terms. All but `Bool`, `Low` and `High` are pointed, which
/// means that a term of the type may loop.
#[derive(Clone, Copy, PartialEq)]
enum Type {
    Bool,
    Lifted,
    /// Stands for `T[L] bool`.
    Low,
    /// Stands for `T[H] bool`.
    High,
    /// Stands for `T[L] (Lift bool)`.
    Public,
    /// Stands for `T[H] (Lift bool)`.
    Secret,
    /// Stands for `T[L] (T[H] (Lift bool))`.
    Nested,
    Pair,
    Function,
}

use Type::*;

impl Type {
    const ALL: [Type; 9] = [Bool, Lifted, Low, High, Public, Secret, Nested, Pair, Function];

    /// Returns the text of the type with its labels and without them.
    fn spellings(self) -> [&'static str; 2] {
        match self {
            Bool => ["bool", "bool"],
            Lifted => ["Lift bool", "Lift bool"],
            Low => ["T[L] bool", "bool"],
            High => ["T[H] bool", "bool"],
            Public => ["T[L] (Lift bool)", "Lift bool"],
            Secret => ["T[H] (Lift bool)", "Lift bool"],
            Nested => ["T[L] (T[H] (Lift bool))", "Lift bool"],
            Pair => ["T[H] (Lift bool) * T[H] (Lift bool)", "Lift bool * Lift bool"],
            Function => ["bool -> T[H] (Lift bool)", "bool -> Lift bool"],
        }
    }

    /// Returns the level and the content of a labelled type.
    fn label(self) -> Option<(&'static str, Type)> {
        match self {
            Low => Some(("L", Bool)),
            High => Some(("H", Bool)),
            Public => Some(("L", Lifted)),
            Secret => Some(("H", Lifted)),
            Nested => Some(("L", Secret)),
            _ => None,
        }
    }

    fn is_protected_at(self, level: &str) -> bool {
        !matches!(self, Bool | Lifted) && (level == "L" || !matches!(self, Low | Public))
    }

    fn is_pointed(self) -> bool {
        !matches!(self, Bool | Low | High)
    }
}

/// Writes each well-typed term twice: with labels, and with no labels and `let` for `bind`.
struct Writer {
    rng: fastrand::Rng,
    scope: Vec<Type>,
}

type Texts = [String; 2];

fn both(write: impl Fn(usize) -> String) -> Texts {
    [0, 1].map(write)
}

impl Writer {
    /// Returns a new variable of type `bound`, and a term of type `ty` in its scope.
    fn under(&mut self, bound: Type, ty: Type, depth: usize) -> (String, Texts) {
        self.scope.push(bound);
        let body = self.term(ty, depth);
        self.scope.pop();
        (format!("v{}", self.scope.len()), body)
    }

    fn term(&mut self, ty: Type, depth: usize) -> Texts {
        let others = [&Type::ALL[..], &[Secret; 3]].concat();
        let (other, less) = (self.rng.choice(others).unwrap(), depth.saturating_sub(1));
        let variables = Vec::from_iter((0..self.scope.len()).filter(|&it| self.scope[it] == ty));
        let texts = match if depth == 0 { 0 } else { self.rng.u8(..18) } {
            0 | 1 | 16 if let Some(number) = self.rng.choice(&variables) => {
                both(|_| format!("v{number}"))
            }
            2..=7
                if let Some((_, content)) = other.label().filter(|it| ty.is_protected_at(it.0)) =>
            {
                let (source, (x, body)) = (self.term(other, less), self.under(content, ty, less));
                both(|it| format!("{} {x} = {} in {}", ["bind", "let"][it], source[it], body[it]))
            }
            8 if ty.is_pointed() => {
                let depth = self.rng.usize(..=less);
                let (f, body) = self.under(ty, ty, depth);
                both(|it| format!("fix {f} : {}. {}", ty.spellings()[it], body[it]))
            }
            9 if ty.is_pointed() => {
                let (source, (x, body)) = (self.term(Lifted, less), self.under(Bool, ty, less));
                both(|it| format!("seq {x} = {} in {}", source[it], body[it]))
            }
            10 => {
                let [test, yes, no] = [Bool, ty, ty].map(|it| self.term(it, less));
                both(|it| format!("if {} then {} else {}", test[it], yes[it], no[it]))
            }
            11 => {
                let (value, (x, body)) = (self.term(other, less), self.under(other, ty, less));
                both(|it| format!("let {x} = {} in {}", value[it], body[it]))
            }
            12 | 13 if ty == Secret => {
                let pair = self.term(Pair, less);
                both(|it| format!("fst {}", pair[it]))
            }
            14 | 15 if ty == Secret => {
                let [function, argument] = [Function, Bool].map(|it| self.term(it, less));
                both(|it| format!("{} {}", function[it], argument[it]))
            }
            0 if ty.is_pointed() && self.rng.u8(..4) == 0 => {
                both(|it| format!("fix f : {}. f", ty.spellings()[it]))
            }
            _ => self.constructor(ty, less),
        };
        texts.map(|text| format!("({text})"))
    }

    fn constructor(&mut self, ty: Type, depth: usize) -> Texts {
        match ty {
            _ if let Some((level, content)) = ty.label() => {
                let [labelled, plain] = self.term(content, depth);
                [format!("eta[{level}] {labelled}"), plain]
            }
            Lifted => self.term(Bool, depth).map(|it| format!("lift {it}")),
            Pair => {
                let [first, second] = [Secret; 2].map(|it| self.term(it, depth));
                both(|it| format!("{}, {}", first[it], second[it]))
            }
            Function => {
                let (x, body) = self.under(Bool, Secret, depth);
                body.map(|it| format!("\\{x} : bool. {it}"))
            }
            _ => {
                let value = self.rng.bool();
                both(|_| value.to_string())
            }
        }
    }
}

/// Generates a term of type `ty`, with labels and without. In its scope, `v0` is a secret boolean
/// and `v1` loops or not depending on `v0`.
fn generated(ty: Type, seed: u64) -> Texts {
    Writer { rng: fastrand::Rng::with_seed(seed), scope: vec![High, Secret] }.term(ty, 5)
}

const HANG: &str = "bind x = v0 in if x then eta[H] (lift true) else fix f. f";

fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.work = 20_000;
    limits
}

fn read(text: &str) -> Module {
    let checked = Compiler::new().check(&Source::new("a.dccfix", format!("levels L < H {text}")));
    checked.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Returns the program that runs `term` on `secret`.
fn closed(term: &str, secret: bool) -> Module {
    read(&format!("def v0 = eta[H] {secret}  def v1 = {HANG}  def main = {term}"))
}

/// Returns the value of the last definition without its labels, or `None` at the work limit.
fn outcome(module: &Module) -> Option<String> {
    match Compiler::new().with_limits(limits()).eval(module, None, Spelling::Ascii) {
        Ok(value) => Some(
            ["eta[L]", "eta[H]", "(", ")", " "].iter().fold(value, |it, word| it.replace(word, "")),
        ),
        Err(error) if error.diagnostics()[0].code == Code::Limit => None,
        Err(error) => panic!("{error}\n{}", text(module)),
    }
}

#[test]
fn termination_shows_no_secret() {
    let (mut ended, mut looped, mut opened) = (0, 0, 0);
    for seed in 0..400 {
        let [term, _] = generated(Public, seed);
        let [on_true, on_false] = [true, false].map(|secret| outcome(&closed(&term, secret)));
        assert_eq!(on_true, on_false, "{term}");
        *(if on_true.is_some() { &mut ended } else { &mut looped }) += 1;
        opened += usize::from(on_true.is_some() && term.contains("= (v1) in"));
    }
    at_least(200, ended);
    at_least(10, looped);
    at_least(20, opened);
}

#[test]
fn a_program_gives_what_it_gives_without_its_labels_and_so_does_its_simplification() {
    let (mut counts, mut smaller) = ([0; 2], 0);
    for seed in 0..400 {
        let [term, plain] = generated([Secret, Nested, Pair, Public][seed as usize % 4], seed);
        let module = closed(&term, false);
        let wanted = outcome(&read(&format!(
            "def v0 = false  def v1 : Lift bool = fix f. f  def main = {plain}"
        )));
        let simpler = Compiler::new().run_passes(module.clone(), &["simplify"]).unwrap();
        assert_eq!([&outcome(&module), &outcome(&simpler)], [&wanted; 2], "{term}");
        counts[usize::from(wanted.is_some())] += 1;
        smaller += usize::from(simpler.size() < module.size());
    }
    counts.into_iter().for_each(|count| at_least(40, count));
    at_least(150, smaller);
}

/// The inputs are assumptions, so some `bind`s have a stuck source and stay in the normal form.
#[test]
fn normal_forms_keep_the_levels_and_the_steps_reach_them() {
    let (mut compared, mut rules) = (0, std::collections::BTreeMap::<_, usize>::new());
    for seed in 0..300 {
        let [term, _] =
            generated([Secret, Nested, Pair, Function, Public][seed as usize % 5], seed);
        let v1 = if seed % 2 == 0 { HANG } else { "fix f. eta[H] (lift true)" };
        let module = read(&format!("assume v0 : T[H] bool  def v1 = {v1}  def main = {term}"));
        let (_, body) = module.definition("main").unwrap();
        let Ok((result, normal)) = sealc_eval::normal_form(&module, body, &limits()) else {
            continue;
        };
        let printed = sealc_print::print_term(&result, normal, Spelling::Ascii);
        let again = read(&format!("assume v0 : T[H] bool  def main = {printed}"));
        let wanted = canonical(&result, normal, Keys::Exact);
        assert_eq!(canonical(&again, again.definition("main").unwrap().1, Keys::Exact), wanted);

        let mut stepper = Stepper::new(&module, body, &Limits::default()).unwrap();
        while let Some(redex) = stepper.redex() {
            *rules.entry(redex.rule.name(stepper.module())).or_default() += 1;
            stepper.step().unwrap_or_else(|halt| panic!("{halt:?} in {term}"));
        }
        assert!(canonical(stepper.module(), stepper.term(), Keys::Exact) == wanted, "{term}");
        compared += 1;
    }
    at_least(200, compared);
    ["drop bind", "beta-bind", "unroll fix"].iter().for_each(|rule| at_least(20, rules[*rule]));
}

#[test]
fn a_stuck_source_keeps_its_bind_and_an_unneeded_one_beside_it_is_not_run() {
    let module = read(
        "assume p : T[H] (Lift bool)
         def loop : T[H] (Lift bool) = fix f. f
         def main = bind y = loop in bind x = (fix f. p) in eta[H] (if true then x else y)",
    );
    let value = Compiler::new().with_limits(limits()).eval(&module, None, Spelling::Ascii);
    assert_eq!(value.unwrap(), "bind x = p in eta[H] x\n");
}
