//! Hoists a test of an argument out of the labels around it, for an input that is written in DCC.
//!
//! A `bind` needs a protected result type, and there may be no single place that is protected at
//! every level that an observation opens. The observation then runs outside all those labels, and
//! gives its answer under a copy of each. One copy is opened at each label on the way in.

use sealc_ir::{Level, Term, TermId, Var};

use super::context::Frame;
use super::{Attempt, Builder, Failure};
use crate::machine::Step;
use crate::search::Observation;
use crate::semantics;
use crate::setting::Run;

/// The parameters and labels around the part of an input that is being written.
#[derive(Default)]
pub(super) struct Scope {
    /// The parameters in scope, the outermost first.
    pub params: Vec<Var>,
    /// The enclosing labels, the outermost first. A `bind` may be put in front of each.
    labels: Vec<EnclosingLabel>,
}

struct EnclosingLabel {
    level: Level,
    /// The number of parameters that are bound outside this label.
    params: usize,
    binds: Vec<Frame>,
}

impl Scope {
    pub fn enter_label(&mut self, level: Level) {
        self.labels.push(EnclosingLabel { level, params: self.params.len(), binds: Vec::new() });
    }

    /// Leaves the innermost label, and returns the binds that must stand in front of it.
    pub fn leave_label(&mut self) -> Vec<Frame> {
        self.labels.pop().map_or(Vec::new(), |label| label.binds)
    }

    /// Returns the index of the first label inside the parameter that `observation` tests.
    fn after(&self, observation: &Observation) -> usize {
        self.labels.partition_point(|label| label.params <= observation.argument)
    }
}

impl Builder<'_, '_> {
    /// Whether the labels inside the tested parameter together protect every level that
    /// `observation` opens.
    pub(super) fn may_hoist(&self, observation: &Observation, scope: &Scope) -> bool {
        let labels = &scope.labels[scope.after(observation)..];
        observation.trace.steps.iter().all(|step| match *step {
            Step::Open(Some(level)) => {
                labels.iter().any(|label| self.module.levels.is_below(level, label.level))
            }
            _ => true,
        })
    }

    /// Runs `observation` outside the enclosing labels. Returns a variable that is true if it ends
    /// at a left injection.
    pub(super) fn hoist(
        &mut self,
        observation: &Observation,
        scope: &mut Scope,
    ) -> Attempt<TermId> {
        let (argument, first) = (scope.params[observation.argument], scope.after(observation));
        let labels = &mut scope.labels[first..];
        let levels: Vec<_> = labels.iter().map(|label| label.level).collect();
        let argument = self.add(Term::Var(argument));
        let sum = self.follow(argument, &observation.trace.steps, Run::Left)?;
        let mut answer = self.read_tag(sum, &levels)?;
        for label in labels {
            let (_, content) = semantics::wrapped(&self.module, self.module[answer].ty)
                .ok_or(Failure::Inexpressible)?;
            let var = self.fresh("r", content);
            label.binds.push(Frame::Bind(var, answer));
            answer = self.add(Term::Var(var));
        }
        Ok(answer)
    }
}
