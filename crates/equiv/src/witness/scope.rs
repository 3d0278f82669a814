//! What lies around a part of an input that is being written, and how DCC reads an argument there.
//!
//! A `bind` needs a protected type, and no one place need be protected at every level that a probe
//! opens. The probe then runs outside all the labels, and gives its answer under a copy of each.
//! One copy comes off at each label on the way in.

use sealc_ir::{Level, Role, Side, Term, TermId, Type, Var};

use super::context::Frame;
use super::{Attempt, Builder, Setback};
use crate::machine::Step;
use crate::search::Probe;

#[derive(Default)]
pub(super) struct Scope {
    /// The arguments on the way here.
    pub params: Vec<Var>,
    /// The labels on the way here that a `bind` may stand before, the outermost first.
    labels: Vec<Label>,
}

struct Label {
    level: Level,
    /// How many arguments come before it.
    params: usize,
    binds: Vec<Frame>,
}

impl Scope {
    pub fn enter_label(&mut self, level: Level) {
        self.labels.push(Label { level, params: self.params.len(), binds: Vec::new() });
    }

    /// The binds that must stand before the innermost label.
    pub fn leave_label(&mut self) -> Vec<Frame> {
        self.labels.pop().map_or(Vec::new(), |label| label.binds)
    }

    /// The place of the first label after the argument of `probe`.
    fn after(&self, probe: &Probe) -> usize {
        self.labels.partition_point(|label| label.params <= probe.argument)
    }
}

impl Builder<'_, '_> {
    /// Whether the labels after its argument together protect all that `probe` opens.
    pub(super) fn may_relay(&self, probe: &Probe, scope: &Scope) -> bool {
        let labels = &scope.labels[scope.after(probe)..];
        probe.trace.steps.iter().all(|step| match *step {
            Step::Open(Some(level)) => {
                labels.iter().any(|label| self.module.levels.is_below(level, label.level))
            }
            _ => true,
        })
    }

    /// A variable that is true if `probe` ends at a left injection.
    pub(super) fn relay(&mut self, probe: &Probe, scope: &mut Scope) -> Attempt<TermId> {
        let (argument, first) = (scope.params[probe.argument], scope.after(probe));
        let labels = &mut scope.labels[first..];
        let levels: Vec<_> = labels.iter().map(|label| label.level).collect();
        let argument = self.add(Term::Var(argument));
        let mut answer = self.read_tag(argument, &probe.trace.steps, Side::Left, &levels)?;
        for label in labels {
            let Type::Labelled(former, _, content) = self.module.types.view(self.module[answer].ty)
            else {
                return Err(Setback::Inexpressible);
            };
            let ((bind, _), var) = (self.form(Role::Eliminator(former))?, self.fresh("r", content));
            label.binds.push(Frame::Bind(bind, var, answer));
            answer = self.add(Term::Var(var));
        }
        Ok(answer)
    }
}
