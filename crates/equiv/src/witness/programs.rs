//! Assembles the whole witness program for each kind of question.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::VarSugar;
use sealc_ir::{Binder, Decl, DeclKind, Origin, Span, Term, TermId, TypeId, Var, sugar_mut};
use sealc_surface::{Speller, spell_added_parameters};

use super::released::PolicyRuns;
use super::results::Path;
use super::{Attempt, Builder, Draft, Failure, unused_name};
use crate::program::{self, Capability};
use crate::setting::Run;

/// A definition as a closed function, and the assumptions that it takes as its first arguments.
#[derive(Clone)]
struct Closed {
    function: Var,
    inputs: Vec<Var>,
}

impl Builder<'_, '_> {
    /// Builds the witness of an inequivalence: the program with a value for each assumption, and
    /// the same context around each of the definitions `both`.
    pub fn contexts(mut self, both: [Var; 2]) -> Attempt<Draft> {
        let shown = self.define_assumptions(&self.program.reach(&both))?;
        self.observe_both(both, shown)
    }

    /// Builds the witness of a difference between two programs. The same context goes around `ours`
    /// and around an assumption that stands in for the second program's definition, called `other`.
    pub fn contexts_across(mut self, ours: Var, other: &str, used: &[Var]) -> Attempt<Draft> {
        let shown = self.define_assumptions(&self.program.reach(&[used, &[ours]].concat()))?;
        let stand_in = self.name(other, self.module[ours].ty);
        self.module.decls.push(Decl::new(stand_in, DeclKind::Assume));
        self.spell_like(stand_in, ours);
        Ok(Draft { stand_in: Some(stand_in), ..self.observe_both([ours, stand_in], shown)? })
    }

    /// Copies the declarations, with the model's value for each input. Returns the inputs in
    /// `used`.
    fn define_assumptions(&mut self, used: &FxHashSet<Var>) -> Attempt<Vec<Var>> {
        let original = self.program.module;
        for decl in self.ordinary_declarations() {
            let kind = match decl.kind {
                DeclKind::Assume => match self.assumed(decl.var, Run::Left) {
                    // The input holds a key that the observer lacks, but the runs do not need it.
                    Err(Failure::Inexpressible) if !used.contains(&decl.var) => DeclKind::Assume,
                    value => {
                        self.added.insert(decl.var);
                        DeclKind::Def(value?)
                    }
                },
                _ => decl.kind.clone(),
            };
            self.module.decls.push(Decl { kind, ..decl });
        }
        Ok(program::inputs(original).filter(|var| used.contains(var)).collect())
    }

    fn observe_both(mut self, both: [Var; 2], shown: Vec<Var>) -> Attempt<Draft> {
        let [a, b] = both.map(|var| self.add(Term::Var(var)));
        let bodies = [self.observe(a, Run::Left)?, self.observe(b, Run::Left)?];
        Ok(self.finish(bodies, shown))
    }

    /// Builds the witness of a leak: `target` becomes a function of its assumptions, and is applied
    /// to the inputs of each run. So is each of `policies`.
    pub fn leak(mut self, target: Var, policies: &[Var]) -> Attempt<Draft> {
        let program = self.program;
        let used = program.reach(&[policies, &[target]].concat());
        // A definition that depends on the inputs becomes a `let` inside each function that needs
        // it, and is dropped from the program.
        let mut open =
            FxHashSet::from_iter(program::inputs(program.module).filter(|var| used.contains(var)));
        for decl in self.ordinary_declarations() {
            if program.uses(decl.var).iter().any(|var| open.contains(var)) {
                open.insert(decl.var);
            } else if !open.contains(&decl.var) {
                self.module.decls.push(decl);
            }
        }
        let mut shown = Vec::new();
        let closed = self.close_over_inputs(target, &open, &mut shown)?;
        let mut run = |run| {
            let term = self.apply_to_assumptions(&closed, run)?;
            self.observe(term, run)
        };
        let bodies = [run(Run::Left)?, run(Run::Right)?];
        let mut policy_runs = Vec::new();
        for &policy in policies {
            let own = (policy != target).then(|| self.close_over_inputs(policy, &open, &mut shown));
            let closed = own.transpose()?.unwrap_or_else(|| closed.clone());
            let mut run = |run, side: &str| -> Attempt<Var> {
                let term = self.apply_to_assumptions(&closed, run)?;
                let body = self.apply_to_arguments(term, run)?;
                let name = format!("{side}_{}", program.module.name(policy));
                let var = self.name(&name, self.module[body].ty);
                self.define(var, body);
                self.spell_by_body(var, body);
                Ok(*shown.push_mut(var))
            };
            let runs = [run(Run::Left, "left")?, run(Run::Right, "right")?];
            policy_runs.push(PolicyRuns { policy, runs });
        }
        Ok(Draft { policies: policy_runs, ..self.finish(bodies, shown) })
    }

    /// Declares `definition` anew as a function of its assumptions, if it has any, and adds the new
    /// declaration to `shown`. The declarations in `open` are those that depend on an assumption.
    fn close_over_inputs(
        &mut self,
        definition: Var,
        open: &FxHashSet<Var>,
        shown: &mut Vec<Var>,
    ) -> Attempt<Closed> {
        let (program, used) = (self.program, self.program.reach(&[definition]));
        self.machine.fuel.spend(program.module.decls.len() as u64)?;
        let inputs: Vec<_> =
            program::inputs(program.module).filter(|var| used.contains(var)).collect();
        let is_inner = |(var, _): &(Var, TermId)| used.contains(var) && open.contains(var);
        let mut inner = Vec::from_iter(program.module.definitions().filter(is_inner));
        let Some((_, mut body)) = inner.pop() else {
            return Ok(Closed { function: definition, inputs });
        };
        // Under subtyping, a body need not have the declared type.
        let binder = self.module[definition];
        if self.module[body].ty != binder.ty {
            body = self.add(Term::Ascribe(body, binder.ty));
        }
        let body =
            inner.iter().rfold(body, |body, &(var, value)| self.add(Term::Let(var, value, body)));
        let body = inputs.iter().rfold(body, |body, &var| self.add(Term::Lam(var, body)));
        let function = self.module.bind(Binder { ty: self.module[body].ty, ..binder });
        self.module.decls.push(Decl::new(function, DeclKind::Def(body)));
        self.spell_like(function, definition);
        spell_added_parameters(&mut self.module, function, binder.ty);
        shown.push(function);
        Ok(Closed { function, inputs })
    }

    fn apply_to_assumptions(&mut self, closed: &Closed, run: Run) -> Attempt<TermId> {
        let function = self.add(Term::Var(closed.function));
        closed.inputs.iter().try_fold(function, |term, &input| {
            let value = self.assumed(input, run)?;
            Ok(self.add(Term::App(term, value)))
        })
    }

    fn spell_like(&mut self, var: Var, model: Var) {
        let sugar = sugar_mut(&mut self.module);
        sugar.set_var(var, sugar.var(model));
    }

    /// Spells the type of the definition `var` as its `body` suggests.
    fn spell_by_body(&mut self, var: Var, body: TermId) {
        let mut speller = Speller::of(&self.module);
        let spelling = speller.term(&self.module, body);
        let ty = Some(speller.resolve(spelling, &mut FxHashMap::default()));
        let sugar = sugar_mut(&mut self.module);
        sugar.shared_mut().types = speller.sugars;
        sugar.set_var(var, VarSugar { ty, role: None });
    }

    /// Returns the program's declarations, except its keys and coercions.
    fn ordinary_declarations(&self) -> Vec<Decl> {
        let original = self.program.module;
        let grants = |decl: &Decl| {
            decl.kind == DeclKind::Assume && Capability::of(original, decl.var).is_some()
        };
        original.decls.iter().filter(|decl| !grants(decl)).cloned().collect()
    }

    /// Makes a variable for a new declaration, called `name` and primed if that name is taken.
    fn name(&mut self, name: &str, ty: TypeId) -> Var {
        let name = unused_name(&self.module, &unused_name(self.program.module, name));
        let name = self.module.names.intern(&name);
        self.module.bind(Binder { name, ty, span: Span::default(), origin: Origin::User })
    }

    fn finish(mut self, [left, right]: [(TermId, Path); 2], shown: Vec<Var>) -> Draft {
        let runs = [("left", left.0), ("right", right.0)].map(|(name, body)| {
            let var = self.name(name, self.module[body].ty);
            self.define(var, body);
            var
        });
        self.module.decls.splice(..0, self.capabilities);
        let paths = [left.1, right.1];
        let Builder { module, added, .. } = self;
        Draft { module, runs, paths, stand_in: None, shown, policies: Vec::new(), added }
    }
}
