//! The law of noninterference: if a calculus claims it, no well-typed definition leaks.

use sealc_equiv::{Refutation, has_equivalence, test_claim};
use sealc_ir::{Limits, Module, Rules, Security, rule_set};
use sealc_pipeline::{Manager, Registry, Verify};

use super::law::{BrokenLaw, Law, Replay};

/// Searches each definition for a leak, and returns how many were shown to have none.
pub(super) fn check(
    registry: &Registry,
    module: &Module,
    limits: &Limits,
) -> Result<usize, BrokenLaw> {
    if Rules(module.dialect()).security() == Security::Unclaimed {
        return Ok(0);
    }
    // If the solver cannot decide equivalence in this calculus, the program is converted to the
    // nearest calculus in which it can.
    let routes = registry
        .calculi()
        .filter(|it| has_equivalence(it))
        .filter_map(|to| registry.route(module.dialect(), to).ok());
    let convert = |route: Vec<_>| {
        Manager::new(Verify::Types, *limits).run(module.clone(), &route, &mut []).ok()
    };
    let Some(image) = routes.min_by_key(Vec::len).and_then(convert) else { return Ok(0) };
    test_claim(&image, limits).map_err(|refutation| {
        let all: &[_] = if module.definitions().count() > 1 { &["--all"] } else { &[] };
        let (law, why) = match refutation {
            Refutation::Witnessed(why) => (Law::Noninterference, why),
            Refutation::ByMeaning(why) => (Law::NoninterferenceByMeaning, why),
        };
        BrokenLaw { law, why, replay: Replay::new("leaks", all) }
    })
}

/// Detects a vacuous claim of noninterference. If every own type has a meaning and no meaning has a
/// label, returns the notation of an own type that has a level.
pub(super) fn exposed_type(module: &Module) -> Option<String> {
    let types = module.dialect().forms().filter(|(_, form)| form.is_type());
    let mut exposed = None;
    for (op, form) in types {
        match &rule_set(module).of(op).type_meaning {
            Some(stated) if stated.meaning.levels().is_empty() => {
                exposed =
                    exposed.or((!stated.pattern.levels().is_empty()).then(|| form.sketch("l")));
            }
            _ => return None,
        }
    }
    exposed
}
