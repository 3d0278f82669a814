//! Tests the decision procedure against brute force, and the paper's theorems about equivalence.

use std::collections::HashMap;

use sealc::equiv::{self, Answer, Verdict};
use sealc::ir::{Code, Level, Side, Term, TermId, Type, TypeId, Var};
use sealc::pipeline::{Manager, Verify};
use sealc::testkit::Generator;
use sealc::{Compiler, Limits, Module, Source, Spelling};
use sealc_equiv::Trust;
use sealc_tests::{at_least, converted};

use crate::text;

fn generator(calculus: &str) -> Generator {
    Generator::new(Compiler::new().registry().calculus(calculus).unwrap())
}

/// Generates programs, each with the names of two definitions that have the same type.
fn pairs(calculus: &str, seeds: u64) -> Vec<(Module, [String; 2])> {
    let mut generator = generator(calculus);
    (generator.definitions, generator.size) = (14, 7);
    let mut pairs = Vec::new();
    for seed in 0..seeds {
        generator.type_depth = 1 + seed as usize % 3;
        let module = generator.program(seed);
        let mut last = HashMap::new();
        for (var, _) in module.definitions() {
            if let Some(earlier) = last.insert(module[var].ty, var) {
                pairs.push((module.clone(), [earlier, var].map(|var| module.name(var).to_owned())));
            }
        }
    }
    pairs
}

/// Whether `answer` finds no difference. If it has a witness, this checks and runs the witness.
#[track_caller]
fn is_alike(answer: &Answer, module: &Module) -> bool {
    match &answer.verdict {
        Verdict::Alike => true,
        Verdict::Apart(witness) => {
            let (compiler, program) = (Compiler::new(), text(witness.program().unwrap()));
            let read = compiler.read(&Source::new("w", &program), &Default::default()).unwrap();
            assert!(
                read.type_errors.is_empty() && (read.is_ok() || answer.word() == "leak"),
                "{program}"
            );
            let run = |name| compiler.eval(&read.module, Some(name), Spelling::Ascii).unwrap();
            assert_ne!(run("left"), run("right"), "{program}");
            false
        }
        Verdict::Unknown(reason) => panic!("{reason}\n{}", text(module)),
    }
}

#[track_caller]
fn equivalent(module: &Module, [a, b]: &[String; 2]) -> bool {
    is_alike(&equiv::compare(&Compiler::new(), module, a, b).unwrap(), module)
}

/// Evaluates terms in the paper's model by enumeration. A value is represented by its index in the
/// set that its type denotes.
struct BruteForce<'m> {
    module: &'m Module,
    /// `None` stands for an observer who sees every level.
    observer: Option<&'m [Level]>,
    values: HashMap<Var, u64>,
    steps_left: u32,
}

impl<'m> BruteForce<'m> {
    fn new(module: &'m Module, observer: Option<&'m [Level]>) -> Self {
        BruteForce { module, observer, values: HashMap::new(), steps_left: 20_000 }
    }

    fn sees(&self, level: Level) -> bool {
        self.observer.is_none_or(|observer| self.module.levels.is_visible(level, observer))
    }

    /// Returns the number of values of `ty`, or `None` if there are too many.
    fn count(&self, ty: TypeId) -> Option<u64> {
        match self.module.types.view(ty) {
            Type::Pair(a, b) => self.count(a)?.checked_mul(self.count(b)?),
            Type::Sum(a, b) => self.count(a)?.checked_add(self.count(b)?),
            Type::Fun(a, b) => self.count(b)?.checked_pow(self.count(a)?.try_into().ok()?),
            Type::Labelled(_, level, content) if self.sees(level) => self.count(content),
            _ => Some(1),
        }
    }

    fn under(&mut self, var: Var, value: u64, body: TermId) -> Option<u64> {
        self.values.insert(var, value);
        self.eval(body)
    }

    fn eval(&mut self, id: TermId) -> Option<u64> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let module = self.module;
        let count = |it: &Self, term: TermId| it.count(module[term].ty);
        let summands = |ty| module.types.view(ty).parts().collect::<Vec<_>>();
        if count(self, id)? == 1 {
            return Some(0);
        }
        Some(match module[id].term {
            Term::Var(var) => match module.definitions().find(|&(defined, _)| defined == var) {
                Some((_, body)) => self.eval(body)?,
                None => self.values[&var],
            },
            Term::Lam(var, body) => (0..self.count(module[var].ty)?).try_rfold(0, |table, x| {
                Some(table * count(self, body)? + self.under(var, x, body)?)
            })?,
            Term::App(function, argument) => {
                let (table, x, base) =
                    (self.eval(function)?, self.eval(argument)?, count(self, id)?);
                table / base.pow(x as u32) % base
            }
            Term::Let(var, value, body) | Term::Binding(_, var, value, body) => {
                let value = self.eval(value)?;
                self.under(var, value, body)?
            }
            Term::Pair(a, b) => self.eval(a)? * count(self, b)? + self.eval(b)?,
            Term::Project(side, pair) => {
                let (pair, base) = (self.eval(pair)?, self.count(summands(module[pair].ty)[1])?);
                side.pick([pair / base, pair % base])
            }
            Term::Inject(side, sum, content) => {
                side.pick([0, self.count(summands(sum)[0])?]) + self.eval(content)?
            }
            Term::Case(sum, arms) => {
                let (sum, lefts) = (self.eval(sum)?, self.count(summands(module[sum].ty)[0])?);
                let (side, content) =
                    if sum < lefts { (Side::Left, sum) } else { (Side::Right, sum - lefts) };
                self.under(side.pick(arms).var, content, side.pick(arms).body)?
            }
            Term::Unary(_, _, inner) | Term::Ascribe(inner, _) => self.eval(inner)?,
            term => unreachable!("{term:?}"),
        })
    }

    /// Returns the value of the definition `name` under each choice of the assumptions.
    fn table(&mut self, name: &str) -> Option<Vec<u64>> {
        let (_, body) = self.module.definition(name)?;
        let assumptions: Vec<_> = self.module.assumptions().collect();
        let counts = assumptions.iter().map(|&var| self.count(self.module[var].ty));
        let counts: Vec<_> = counts.collect::<Option<_>>()?;
        let choices = counts.iter().try_fold(1u64, |all, &count| all.checked_mul(count))?;
        let row = |mut choice: u64| {
            for (&var, count) in assumptions.iter().zip(&counts) {
                self.values.insert(var, choice % count);
                choice /= count;
            }
            self.eval(body)
        };
        (0..choices).map(row).collect()
    }

    /// Whether two values look alike to `observer`: the paper's logical relation.
    fn related(&self, ty: TypeId, [x, y]: [u64; 2], observer: &[Level]) -> bool {
        let count = |ty| self.count(ty).unwrap();
        match self.module.types.view(ty) {
            Type::Pair(a, b) => {
                self.related(a, [x / count(b), y / count(b)], observer)
                    && self.related(b, [x % count(b), y % count(b)], observer)
            }
            Type::Sum(a, b) => match [x, y].map(|value| value.checked_sub(count(a))) {
                [None, None] => self.related(a, [x, y], observer),
                [Some(x), Some(y)] => self.related(b, [x, y], observer),
                _ => false,
            },
            Type::Fun(a, b) => {
                let at =
                    |table: u64, argument: u64| table / count(b).pow(argument as u32) % count(b);
                let mut arguments = (0..count(a)).flat_map(|u| (0..count(a)).map(move |v| [u, v]));
                arguments.all(|[u, v]| {
                    !self.related(a, [u, v], observer)
                        || self.related(b, [at(x, u), at(y, v)], observer)
                })
            }
            Type::Labelled(_, level, content) => {
                !self.module.levels.is_visible(level, observer)
                    || self.related(content, [x, y], observer)
            }
            _ => true,
        }
    }
}

#[test]
fn equivalence_agrees_with_brute_force() {
    let mut verdicts = [0, 0];
    for (module, names) in ["seal", "dccpc"].into_iter().flat_map(|calculus| pairs(calculus, 150)) {
        let table = |name| BruteForce::new(&module, Some(&module.observer)).table(name);
        let found = equivalent(&module, &names);
        if let (Some(a), Some(b)) = (table(&names[0]), table(&names[1])) {
            assert_eq!(found, a == b, "{names:?} in\n{}", text(&module));
            verdicts[usize::from(found)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

/// Generates a boolean term over the unknown functions `g` and `f`, and `scope` boolean variables.
fn nested_calls(rng: &mut fastrand::Rng, scope: usize, depth: u32) -> String {
    let choice = if depth == 0 { 0 } else { rng.u8(..8) };
    let mut part = |scope| nested_calls(rng, scope, depth - 1);
    match choice {
        0 | 1 if scope > 0 => format!("x{}", rng.usize(..scope)),
        0 | 1 => rng.bool().to_string(),
        2 => format!("(f {})", part(scope)),
        3 => format!("(if {} then {} else {})", part(scope), part(scope), part(scope)),
        _ => format!(r"(g (\x{scope}. {}))", part(scope + 1)),
    }
}

#[test]
fn calls_on_functions_agree_with_brute_force() {
    let (mut rng, mut verdicts) = (fastrand::Rng::with_seed(5), [0, 0]);
    for _ in 0..400 {
        let [a, b] = [(); 2].map(|()| nested_calls(&mut rng, 0, 3));
        let head = "assume g : (bool -> bool) -> bool  assume f : bool -> bool";
        let source = Source::new("p.seal", format!("{head}  def a = {a}  def b = {b}"));
        let module = Compiler::new().check(&source).unwrap();
        let [a, b] = ["a", "b"].map(|name| BruteForce::new(&module, None).table(name).unwrap());
        assert_eq!(equivalent(&module, &["a", "b"].map(String::from)), a == b, "{}", source.text());
        verdicts[usize::from(a == b)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn leaks_agree_with_brute_force() {
    let (mut generator, mut verdicts) = (generator("seal"), [0, 0]);
    (generator.obeys_levels, generator.assumptions, generator.definitions) = (false, 0, 8);
    for module in (0..700).map(|seed| generator.program(seed)) {
        let levels: Vec<_> = module.levels.iter().collect();
        let observers = (0..1 << levels.len()).map(|mask: u32| {
            let more = levels.iter().enumerate().filter(|(index, _)| mask >> index & 1 == 1);
            [module.observer.clone(), more.map(|(_, &level)| level).collect()].concat()
        });
        for (var, _) in module.definitions().filter(|&(var, _)| order(&module, module[var].ty) == 1)
        {
            let (name, mut model) = (module.name(var), BruteForce::new(&module, None));
            let found =
                is_alike(&equiv::leaks(&Compiler::new(), &module, Some(name)).unwrap(), &module);
            if let Some(&[value]) = model.table(name).as_deref() {
                let is_related = |it: Vec<_>| model.related(module[var].ty, [value; 2], &it);
                assert_eq!(
                    found,
                    observers.clone().all(is_related),
                    "{name} in\n{}",
                    text(&module)
                );
                verdicts[usize::from(found)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 10), "{verdicts:?}");
}

fn order(module: &Module, ty: TypeId) -> u32 {
    match module.types.view(ty) {
        Type::Fun(from, to) => order(module, to).max(order(module, from) + 1),
        view => view.parts().map(|part| order(module, part)).max().unwrap_or(0),
    }
}

#[test]
fn well_typed_programs_never_leak() {
    for calculus in ["seal", "dcc", "dccpc", "stlc"] {
        let mut cases = 0;
        for module in (0..100).map(|seed| generator(calculus).program(seed)) {
            for (var, _) in module.definitions() {
                // The solver must show it, without the theorem that is being tested.
                let answer = sealc_equiv::leaks(&module, var, Trust::Search, &Limits::default());
                assert!(is_alike(&answer.unwrap(), &module), "{}", text(&module));
                cases += 1;
            }
        }
        at_least(300, cases);
    }
}

#[test]
fn a_lower_observer_equates_no_fewer_terms() {
    let mut gained = 0;
    for (low, names) in pairs("seal", 100) {
        let mut high = low.clone();
        high.observer = low.levels.iter().collect();
        let [below, above] = [&low, &high].map(|module| equivalent(module, &names));
        assert!(below || !above, "{names:?} in\n{}", text(&low));
        gained += usize::from(below && !above);
    }
    at_least(5, gained);
}

#[test]
fn translations_preserve_and_reflect_equivalence() {
    for (from, to) in [("dccpc", "seal"), ("seal", "dccpc"), ("seal", "stlc"), ("stlc", "seal")] {
        let mut verdicts = [0, 0];
        for (module, names) in pairs(from, 40) {
            let image = converted(&module, to).expect("these passes take every generated program");
            let expected = equivalent(&module, &names);
            assert_eq!(equivalent(&image, &names), expected, "{names:?} in\n{}", text(&module));
            let (ours, theirs) = ((&module, &*names[0]), (&image, &*names[1]));
            let across = equiv::compare_across(&Compiler::new(), ours, theirs).unwrap();
            assert_eq!(is_alike(&across, &module), expected, "{}", text(&module));
            verdicts[usize::from(expected)] += 1;
        }
        verdicts.into_iter().for_each(|cases| at_least(10, cases));
    }
}

#[test]
fn dcc_equates_all_that_dccpc_does() {
    let mut cases = 0;
    for (module, names) in pairs("dcc", 100) {
        if equivalent(&Compiler::new().convert(module.clone(), "dccpc").unwrap(), &names) {
            assert!(equivalent(&module, &names), "{}", text(&module));
            cases += 1;
        }
    }
    at_least(100, cases);
}

#[test]
fn every_pass_keeps_meaning() {
    let compiler = Compiler::new();
    let manager = Manager::new(Verify::Meaning(equiv::keeps_meaning), Limits::default());
    for dialect in compiler.registry().calculi() {
        let mut programs: Vec<_> =
            (0..100).map(|seed| Generator::new(dialect).program(seed)).collect();
        programs
            .retain(|module| !text(module).contains(" fix ") && !text(module).contains("(fix "));
        for pass in compiler.registry().passes().filter(|pass| pass.target(dialect).is_some()) {
            let is_verified =
                |module: &&Module| match manager.run((*module).clone(), &[*pass], &mut []) {
                    Ok(_) => true,
                    Err(failure) if failure.fault.diagnostic.code == Code::Untranslatable => false,
                    Err(failure)
                        if failure
                            .fault
                            .diagnostic
                            .message
                            .contains("an input of type `Lift …`") =>
                    {
                        false
                    }
                    Err(failure) => {
                        panic!("{}: {}\n{}", pass.name, failure.fault.diagnostic, text(module))
                    }
                };
            at_least(25, programs.iter().filter(is_verified).count());
        }
    }
}
