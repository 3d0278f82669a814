//! A program that was read, with all that checking it found.

use std::time::{Duration, Instant};

use sealc_elaborate::Reading;
use sealc_ir::{
    Breach, Diagnostic, EntitySet, Flows, Level, Module, Rules, ShowType, Var, Violation, breaches,
};
use sealc_print::Brief;

/// All that is known of a program after checking, whether it is accepted or not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The declarations that are simply typed. Unless all are, it is fit only for inspection.
    pub module: Module,
    /// The errors of syntax, scope and simple typing.
    pub type_errors: Vec<Diagnostic>,
    /// Each definition that breaks a level condition or another side condition, with its error.
    pub flow_errors: Vec<(Var, Diagnostic)>,
    /// The least observer, if the program is simply typed and its calculus has one.
    pub least_observer: Option<Vec<Level>>,
    pub(crate) circumstances: Circumstances,
}

impl Checked {
    /// Whether the program is accepted.
    pub fn is_ok(&self) -> bool {
        self.type_errors.is_empty() && self.flow_errors.is_empty()
    }

    /// Every error, in the order of the source.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let flows = self.flow_errors.iter().map(|(_, error)| error);
        let mut errors: Vec<_> = self.type_errors.iter().chain(flows).cloned().collect();
        errors.sort_by_key(Diagnostic::span);
        errors
    }

    /// Checks the level conditions of what was read, for `observer` if one replaces its own.
    pub(crate) fn new(
        Reading { mut module, errors }: Reading,
        observer: Option<Vec<Level>>,
    ) -> Checked {
        let declares_observer = !module.observer.is_empty();
        if let Some(observer) = observer {
            module.observer = observer;
        }
        let start = Instant::now();
        let mut flows = Flows::of(&module);
        let (mut violations, breaches) = (flows.violations(), breaches(&module));
        let mut in_breach = EntitySet::new();
        in_breach.extend(breaches.iter().map(|breach| breach.definition));
        violations.retain(|violation| !in_breach.contains(violation.definition));
        let mut flow_errors = explain(&module, &violations);
        if !breaches.is_empty() {
            let brief = Brief::new(&module);
            let diagnose =
                |breach: &Breach| brief.message(&module, |show| breach.diagnose(&module, show));
            flow_errors.extend(breaches.iter().map(|breach| (breach.definition, diagnose(breach))));
            flow_errors.sort_by_key(|&(definition, _)| definition);
        }
        let least_observer = flows.least_observer().filter(|_| errors.is_empty());
        let circumstances = Circumstances { declares_observer, flow_time: start.elapsed() };
        Checked { module, type_errors: errors, flow_errors, least_observer, circumstances }
    }
}

/// What the command needs to know of a check, beyond what the public interface says.
#[derive(Clone, Copy, Debug)]
pub struct Circumstances {
    /// Whether the text has an observer of its own, whatever replaces it.
    pub declares_observer: bool,
    /// How long the level conditions took to check.
    pub flow_time: Duration,
}

impl Circumstances {
    /// Those of `checked`.
    pub fn of(checked: &Checked) -> Circumstances {
        checked.circumstances
    }
}

/// Of this many broken flows, the message is made again if two of its types look alike. A calculus
/// may look at the whole program each time that it is asked.
const MOST_RETOLD: usize = 100;

/// The calculus's message for each broken flow, with the definition that holds it.
fn explain(module: &Module, violations: &[Violation]) -> Vec<(Var, Diagnostic)> {
    let (rules, brief) = (Rules(module.dialect()), Brief::new(module));
    let mut messages = rules.explain(module, violations, &|ty| brief.show(module, ty));
    let confuses = |violation: &Violation| {
        let types = [module[violation.at].ty, violation.exposed, module[violation.result].ty];
        brief.show_together(module, &types) != types.map(|ty| brief.show(module, ty))
    };
    for (violation, message) in violations.iter().zip(&mut messages).take(MOST_RETOLD) {
        if confuses(violation) {
            let alone =
                |show: ShowType<'_>| rules.explain(module, std::slice::from_ref(violation), show);
            *message = brief.message(module, |show| alone(show).pop().unwrap_or(message.clone()));
        }
    }
    violations.iter().map(|violation| violation.definition).zip(messages).collect()
}
