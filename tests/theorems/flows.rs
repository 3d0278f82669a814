//! Tests the one-pass checker of levels against the declarative rules.

use sealc::Module;
use sealc::ir::{Flows, Level, Role, Term, TermId, Type, TypeId};

use crate::programs;

/// Whether `level ⪯ ty`, by the declarative rules.
fn is_protected(module: &Module, level: Level, ty: TypeId) -> bool {
    match module.types.view(ty) {
        Type::Unit => true,
        Type::Pair(a, b) => is_protected(module, level, a) && is_protected(module, level, b),
        Type::Fun(_, result) => is_protected(module, level, result),
        Type::Labelled(_, at, inner) => {
            module.levels.is_below(level, at) || is_protected(module, level, inner)
        }
        _ => false,
    }
}

/// Searches for a derivation by trying every rule that could conclude a judgement.
struct Search<'m> {
    module: &'m Module,
    known: std::collections::HashMap<(TermId, Vec<Level>), bool>,
}

impl Search<'_> {
    fn derives(&mut self, observer: &[Level], id: TermId) -> bool {
        let key = (
            id,
            self.module
                .levels
                .iter()
                .filter(|&level| self.module.levels.is_visible(level, observer))
                .collect(),
        );
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let found = self.by_its_form(observer, id) || self.by_protection(observer, id);
        self.known.insert(key, found);
        found
    }

    fn by_its_form(&mut self, observer: &[Level], id: TermId) -> bool {
        let (module, node) = (self.module, self.module[id]);
        let mut inside = observer.to_vec();
        let mut holds = match node.term {
            Term::Unary(op, level, _)
                if matches!(module.dialect().role(op), Role::Constructor(_)) =>
            {
                inside.push(level);
                true
            }
            Term::Unary(_, level, _) => module.levels.is_visible(level, observer),
            Term::Binding(_, _, source, _)
                if let Type::Labelled(_, level, _) = module.types.view(module[source].ty) =>
            {
                let by_bind1 =
                    module.dialect().name == "dccpc" && module.levels.is_visible(level, observer);
                by_bind1 || is_protected(module, level, node.ty)
            }
            _ => true,
        };
        node.term.for_each_child(|_, child| holds = holds && self.derives(&inside, child));
        holds
    }

    /// Whether the rule D-Protected derives the term.
    fn by_protection(&mut self, observer: &[Level], id: TermId) -> bool {
        let module = self.module;
        let may_add = |&level: &Level| {
            !module.levels.is_visible(level, observer) && is_protected(module, level, module[id].ty)
        };
        module.dialect().name == "dccpc"
            && module
                .levels
                .iter()
                .filter(may_add)
                .any(|level| self.derives(&[observer, &[level]].concat(), id))
    }
}

/// Returns every subset of the program's levels.
fn observers(module: &Module) -> Vec<Vec<Level>> {
    let subset = |bits: usize| {
        (0..)
            .zip(module.levels.iter())
            .filter(|(place, _)| bits >> place & 1 == 1)
            .map(|(_, level)| level)
            .collect()
    };
    (0..1 << module.levels.iter().len()).map(subset).collect()
}

fn accepts(module: &Module, observer: &[Level]) -> bool {
    let mut module = module.clone();
    module.observer = observer.to_vec();
    Flows::of(&module).violations().is_empty()
}

/// Generates programs that are simply typed, but may break the level conditions.
fn simply_typed_programs(calculus: &str) -> impl Iterator<Item = Module> {
    programs(calculus, 150, |generator| {
        (generator.obeys_levels, generator.definitions) = (false, 2)
    })
}

#[test]
fn the_checker_agrees_with_a_search_over_the_rules() {
    for calculus in ["dcc", "dccpc", "seal"] {
        let mut verdicts = [0; 2];
        for module in simply_typed_programs(calculus) {
            let mut search = Search { module: &module, known: Default::default() };
            for observer in observers(&module) {
                let derivable =
                    module.definitions().all(|(_, body)| search.derives(&observer, body));
                assert_eq!(
                    accepts(&module, &observer),
                    derivable,
                    "at {observer:?}:\n{}",
                    crate::text(&module)
                );
                verdicts[usize::from(derivable)] += 1;
            }
        }
        assert!(verdicts.iter().all(|&count| count > 100), "{calculus}: {verdicts:?}");
    }
}

/// This also shows that a program which one observer accepts is accepted by every higher one.
#[test]
fn a_program_is_accepted_exactly_above_its_least_observer() {
    let mut verdicts = [0; 2];
    for module in simply_typed_programs("dccpc").chain(simply_typed_programs("seal")) {
        let least = Flows::of(&module).least_observer().unwrap();
        for observer in observers(&module) {
            let is_above = least.iter().all(|&level| module.levels.is_visible(level, &observer));
            assert_eq!(
                accepts(&module, &observer),
                is_above,
                "at {observer:?}:\n{}",
                crate::text(&module)
            );
            verdicts[usize::from(is_above)] += 1;
        }
    }
    verdicts.into_iter().for_each(|cases| sealc_tests::at_least(200, cases));
}
