//! Tests that each step of a derivation is an instance of its rule, and that `dccpc-to-seal`
//! follows the DCCpc derivation.

use std::collections::BTreeSet;

use sealc::ir::{Level, Term, TermId, Type, TypeId, Var};
use sealc::pipeline::{Manager, Stage};
use sealc::testkit::Generator;
use sealc::{Compiler, Limits, Module, Spelling, print};
use sealc_derivation::{Condition, Derivation, Inference};

fn programs(calculus: &str, count: u64) -> impl Iterator<Item = Module> {
    let generator = Generator::new(Compiler::new().registry().calculus(calculus).unwrap());
    (0..count).map(move |seed| generator.program(seed))
}

fn for_each_inference(module: &Module, mut visit: impl FnMut(Inference<'_>)) {
    for (var, body) in module.definitions() {
        let derivation = Derivation::new(module, var, &Limits::default()).unwrap();
        let root = derivation.root();
        assert!(root.term() == body && root.ty() == module[var].ty && root.context().is_empty());
        if module.dialect().flow.uses_observer() {
            assert_eq!(root.observer(), module.observer);
        }
        let mut later = vec![root];
        while let Some(inference) = later.pop() {
            visit(inference);
            later.extend(inference.premises());
        }
    }
}

/// Implements the typing rules as the literature states them, independently of the checker.
struct Rules<'m>(&'m Module);

impl Rules<'_> {
    /// Whether `level ⪯ ty`.
    fn is_protected(&self, level: Level, ty: TypeId) -> bool {
        match self.0.types.view(ty) {
            Type::Unit => true,
            Type::Pair(s, t) => self.is_protected(level, s) && self.is_protected(level, t),
            Type::Fun(_, t) => self.is_protected(level, t),
            Type::Labelled(_, m, t) => {
                self.0.levels.is_below(level, m) || self.is_protected(level, t)
            }
            _ => false,
        }
    }

    /// Splits a SLam type into its outer level and the rest. Other calculi have no outer level.
    fn peel(&self, ty: TypeId) -> (Option<Level>, Type) {
        match (self.0.dialect().name, self.0.types.view(ty)) {
            ("slam", Type::Labelled(_, level, shape)) => (Some(level), self.0.types.view(shape)),
            ("slam", shape) => (self.0.levels.least(), shape),
            (_, shape) => (None, shape),
        }
    }

    /// Whether `ty = s • level`, which is `s` with `level` joined to its outer level.
    fn is_raised(&self, ty: TypeId, s: TypeId, level: Option<Level>) -> bool {
        let (outer, shape) = self.peel(s);
        self.peel(ty) == (outer.zip(level).and_then(|(a, b)| self.0.levels.join(a, b)), shape)
    }

    fn is_subtype(&self, s: TypeId, t: TypeId) -> bool {
        let ((Some(k), s), (Some(m), t)) = (self.peel(s), self.peel(t)) else { return false };
        self.0.levels.is_below(k, m)
            && match (s, t) {
                (Type::Fun(a, b), Type::Fun(c, d)) => {
                    self.is_subtype(c, a) && self.is_subtype(b, d)
                }
                (Type::Pair(a, b), Type::Pair(c, d)) | (Type::Sum(a, b), Type::Sum(c, d)) => {
                    self.is_subtype(a, c) && self.is_subtype(b, d)
                }
                _ => s == t,
            }
    }

    fn holds(&self, at: Inference<'_>) -> bool {
        let (name, term) = (at.name(), self.0[at.term()].term);
        let mut subterms = Vec::<(Option<Var>, TermId)>::new();
        match &*name {
            "Sub" | "D-Protected" => subterms.push((None, at.term())),
            "True" | "False" => {}
            _ => term.for_each_child(|bound, child| subterms.push((bound, child))),
        }
        let Some((conditions, added)) = self.side_conditions(at) else { return false };
        let observer: BTreeSet<_> = at.observer().into_iter().chain(added).collect();
        let is_premise = |(premise, &(bound, child)): (Inference<'_>, _)| {
            premise.term() == child
                && premise.context().into_iter().eq(at.context().into_iter().chain(bound))
                && BTreeSet::from_iter(premise.observer()) == observer
        };
        let is_true = |&condition: &Condition| match condition {
            Condition::Visible(level) => self.0.levels.is_visible(level, &at.observer()),
            Condition::Hidden(level) => !self.0.levels.is_visible(level, &at.observer()),
            Condition::Protected(level) => self.is_protected(level, at.ty()),
            Condition::Subtype(smaller) => self.is_subtype(smaller, at.ty()),
            _ => false,
        };
        at.premises().len() == subterms.len()
            && at.premises().zip(&subterms).all(is_premise)
            && at.conditions() == conditions
            && conditions.iter().all(is_true)
            && self.has_right_types(at)
    }

    /// Returns the side conditions of the rule, and the level that it adds to the observer.
    fn side_conditions(
        &self,
        at: Inference<'_>,
    ) -> Option<(Vec<Condition<'static>>, Option<Level>)> {
        use Condition::*;
        let label = |ty| match self.0.types.view(ty) {
            Type::Labelled(_, level, _) => Some(level),
            _ => None,
        };
        let first = at.premises().next().map(Inference::ty);
        let opened = first.and_then(label);
        Some(match (&*at.name(), at.conditions().first()) {
            ("Seal" | "D-Eta", _) => (vec![], label(at.ty())),
            ("Unseal" | "D-Bind1", _) => (vec![Visible(opened?)], None),
            ("Bind", _) => (vec![Protected(opened?)], None),
            ("D-Bind2", _) => (vec![Hidden(opened?), Protected(opened?)], None),
            ("D-Protected", Some(&Hidden(level))) => {
                (vec![Hidden(level), Protected(level)], Some(level))
            }
            ("D-Protected", _) => return None,
            ("Sub", _) => (vec![Subtype(first?)], None),
            _ => (vec![], None),
        })
    }

    fn has_right_types(&self, at: Inference<'_>) -> bool {
        let (module, ty, view) = (self.0, at.ty(), self.0.types.view(at.ty()));
        let above: Vec<_> = at.premises().map(Inference::ty).collect();
        let (level, first) = above.first().map_or((None, Type::Unknown), |&ty| self.peel(ty));
        let is_result = |result| self.is_raised(ty, result, level);
        match (&*at.name(), module[at.term()].term, &above[..], first) {
            ("Sub", _, &[smaller], _) => smaller != ty,
            ("D-Protected", _, &[same], _) => same == ty,
            ("Var", Term::Var(var), [], _) => {
                let is_declared = module.decls.iter().any(|decl| decl.var == var);
                module[var].ty == ty && (is_declared || at.context().contains(&var))
            }
            ("Unit", Term::Unit, [], _) => ty == TypeId::UNIT,
            (name @ ("True" | "False"), Term::Inject(side, _, value), [], _) => {
                name == side.pick(["True", "False"])
                    && ty == TypeId::BOOL
                    && module[value].term == Term::Unit
            }
            ("Abs", Term::Lam(var, _), &[body], _) => view == Type::Fun(module[var].ty, body),
            ("App", Term::App(..), &[_, argument], Type::Fun(s, t)) => {
                argument == s && is_result(t)
            }
            ("Let", Term::Let(var, ..), &[value, body], _) => value == module[var].ty && body == ty,
            ("Pair", Term::Pair(..), &[s, t], _) => view == Type::Pair(s, t),
            (name, Term::Project(side, _), _, Type::Pair(s, t)) => {
                name == side.pick(["Fst", "Snd"]) && is_result(side.pick([s, t]))
            }
            (name, Term::Inject(side, ..), &[value], _) if let Type::Sum(s, t) = view => {
                name == side.pick(["Inl", "Inr"]) && value == side.pick([s, t])
            }
            ("Case" | "If", Term::Case(_, arms), &[_, left, right], Type::Sum(s, t)) => {
                arms.map(|arm| module[arm.var].ty) == [s, t] && left == right && is_result(left)
            }
            ("Ascribe", Term::Ascribe(_, written), &[inner], _) => {
                inner == written && ty == written
            }
            ("Seal" | "Eta" | "D-Eta", Term::Unary(_, l, _), &[t], _) => {
                matches!(view, Type::Labelled(_, m, s) if (m, s) == (l, t))
            }
            ("Unseal", Term::Unary(_, l, _), _, Type::Labelled(_, m, t)) => (l, ty) == (m, t),
            (
                "Bind" | "D-Bind1" | "D-Bind2",
                Term::Binding(_, x, ..),
                &[_, body],
                Type::Labelled(_, _, s),
            ) => module[x].ty == s && body == ty,
            ("Level" | "Protect", Term::Unary(_, k, _), &[s], _) => self.is_raised(ty, s, Some(k)),
            ("TAbs", Term::Generic(_, a, _), &[body], _) if let Type::Binder(_, scheme) = view => {
                module.types.clone().open(scheme, module[a].ty) == body
            }
            ("TApp", Term::Instance(_, _, argument), _, Type::Binder(_, scheme)) => {
                module.types.clone().open(scheme, argument) == ty
            }
            _ => false,
        }
    }
}

#[test]
fn every_inference_is_an_instance_of_its_rule() {
    let shared = ["Var", "Unit", "True", "Abs", "App", "Let", "Pair", "Fst", "Inr", "Case"];
    for (calculus, own) in [
        ("dcc", &["Eta", "Bind"][..]),
        ("dccpc", &["D-Eta", "D-Bind1", "D-Bind2", "D-Protected"]),
        ("seal", &["Seal", "Unseal"]),
        ("stlc", &[]),
        ("sysf", &["TAbs", "TApp"]),
        ("slam", &["Level", "Protect", "Sub"]),
    ] {
        let mut used = BTreeSet::new();
        for module in programs(calculus, 150) {
            for_each_inference(&module, |inference| {
                let name = inference.name();
                assert!(
                    Rules(&module).holds(inference),
                    "{name} in\n{}",
                    print(&module, Spelling::Ascii)
                );
                used.insert(name);
            });
        }
        for rule in shared.iter().chain(own) {
            assert!(used.contains(*rule), "no {calculus} program used {rule}");
        }
    }
}

#[test]
fn dccpc_to_seal_seals_once_for_each_d_bind2_and_d_protected() {
    let mut total = 0;
    for module in programs("dccpc", 300) {
        let mut protected = 0;
        for_each_inference(&module, |inference| {
            protected += u64::from(["D-Bind2", "D-Protected"].contains(&&*inference.name()))
        });
        let mut sealed = 0;
        let mut read_counter = |stage: &Stage<'_>| {
            let counter = stage.counters.iter().find(|(name, _)| *name == "protected terms sealed");
            sealed = counter.map_or(0, |&(_, count)| count);
        };
        let compiler = Compiler::new();
        let plan = compiler.registry().plan(module.dialect(), &["dccpc-to-seal"], None).unwrap();
        Manager::default().run(module.clone(), &plan, &mut [&mut read_counter]).unwrap();
        assert_eq!(protected, sealed, "{}", print(&module, Spelling::Ascii));
        total += protected;
    }
    assert!(total > 100, "only {total} terms were protected");
}
