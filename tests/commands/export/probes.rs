//! Generates probes. A probe is a boolean term that depends on a definition of any type, so that an
//! exported program can be compared with `eval`.

use fastrand::Rng;
use sealc::ir::{EntityRef, Side, Type, TypeId};
use sealc::{Compiler, Module, Source, Spelling};
use sealc_surface::operators::declared_as;

const PROBES_PER_DEFINITION: usize = 2;

/// Holds an STLC program with a key for every level, and the value that `eval` gives each probe.
pub struct Probed {
    pub text: String,
    pub probes: Vec<(String, bool)>,
}

/// Adds probes to `module`. Returns `None` if it has an assumption that a client must supply.
pub fn probe(module: &Module) -> Option<Probed> {
    let level = |ty| match module.types.view(ty) {
        Type::Base(_, level) => Some(level),
        _ => None,
    };
    let is_granted = |ty| match module.types.view(ty) {
        Type::Fun(from, to) => {
            level(from).zip(level(to)).is_some_and(|(high, low)| module.levels.is_below(low, high))
        }
        _ => level(ty).is_some(),
    };
    if !module.assumptions().all(|var| is_granted(module[var].ty)) {
        return None;
    }

    let mut text = sealc::print(module, Spelling::Ascii);
    for level in module.levels.iter() {
        text += &format!("assume master{} : alpha[{}]\n", level.index(), module.levels.name(level));
    }
    text += "def differ a b = if a then (if b then false else true) else b\n";
    let (mut prober, mut names) = (Prober { module, rng: Rng::with_seed(0) }, Vec::new());
    // Operators have no name in the text, so they are probed only through their uses. The many
    // helpers that open and label the bits of SLam's numbers are skipped too.
    let is_named = |name: &str| !["_open", "_label"].iter().any(|it| name.starts_with(it));
    let is_probed = |var| is_named(module.name(var)) && declared_as(module, var).is_none();
    for (var, _) in module.definitions().filter(|&(var, _)| is_probed(var)) {
        for _ in 0..PROBES_PER_DEFINITION {
            let name = format!("probe{}", names.len());
            text += &format!("def {name} = {}\n", prober.observe(module.name(var), module[var].ty));
            names.push(name);
        }
    }

    let compiler = Compiler::new();
    let probed = compiler.check(&Source::new("probed.stlc", &text)).expect("well-typed probes");
    let with_value = |name: String| {
        let value = compiler.eval(&probed, Some(&name), Spelling::Ascii).expect("a normal form");
        (name, value.trim().parse().expect("keys never decide a boolean"))
    };
    Some(Probed { probes: names.into_iter().map(with_value).collect(), text })
}

struct Prober<'m> {
    module: &'m Module,
    rng: Rng,
}

impl Prober<'_> {
    /// Returns a boolean term that depends on every part of `term`. Functions get random arguments.
    fn observe(&mut self, term: &str, ty: TypeId) -> String {
        match self.module.types.view(ty) {
            Type::Fun(from, to) => {
                let applied = format!("({term} {})", self.sample(from));
                self.observe(&applied, to)
            }
            Type::Pair(a, b) => {
                let [a, b] = [self.observe("(fst p)", a), self.observe("(snd p)", b)];
                format!("(let p = {term} in differ {a} {b})")
            }
            Type::Sum(a, b) => {
                let [a, b] = [self.observe("v", a), self.observe("v", b)];
                format!("(case {term} of inl v => {a} | inr v => differ true {b})")
            }
            _ => "true".to_owned(),
        }
    }

    fn sample(&mut self, ty: TypeId) -> String {
        match self.module.types.view(ty) {
            // A key carries no information, so a function of a key is constant.
            Type::Fun(from, to) if let Type::Base(..) = self.module.types.view(from) => {
                format!("(\\a. {})", self.sample(to))
            }
            Type::Fun(from, to) => {
                let [test, yes, no] = [self.observe("a", from), self.sample(to), self.sample(to)];
                format!("(\\a. if {test} then {yes} else {no})")
            }
            Type::Pair(a, b) => format!("({}, {})", self.sample(a), self.sample(b)),
            Type::Sum(a, b) => {
                let side = if self.rng.bool() { Side::Left } else { Side::Right };
                format!("({} {})", side.pick(["inl", "inr"]), self.sample(side.pick([a, b])))
            }
            Type::Base(_, level) => format!("master{}", level.index()),
            _ => "()".to_owned(),
        }
    }
}
