//! The part of a witness that shows each policy to give one value on the inputs of both runs.

use rustc_hash::FxHashMap;
use sealc_grammar::Spelling;
use sealc_ir::{
    Limit, Limits, Module, Op, Own, Side, Term, TermId, Type, TypeId, Var, descend,
    for_each_operand, key_level, sizes,
};

use super::forms::Goal;
use super::results::{Path, Results};
use super::{Attempt, Builder, Failure, Witness};
use crate::machine::{Root, Step};
use crate::semantics;
use crate::setting::Run;

/// A policy, and the two definitions that apply it to the inputs of each run.
#[derive(Clone, Debug)]
pub(super) struct PolicyRuns {
    pub policy: Var,
    pub runs: [Var; 2],
}

/// What a policy releases in a witness.
#[derive(Clone, Debug)]
pub struct Released {
    /// The name of the policy.
    pub policy: String,
    /// The names of the definitions that apply the policy to the inputs of each run.
    pub names: [String; 2],
    /// The value of both definitions as text, unless it is too large or too costly to show.
    pub value: Option<String>,
}

impl Released {
    pub(super) fn explain(&self) -> String {
        let both = format!("On both inputs, the policy `{}` gives", self.policy);
        match &self.value {
            Some(value) if value.contains('\n') => {
                format!("{both}:\n\n{}\n", sealc_print::indented(value))
            }
            value => format!("{both} {}.\n", value.as_deref().unwrap_or("the same value")),
        }
    }
}

/// Computes the one value that each policy gives on the inputs of `witness`.
pub fn released_by(witness: &Witness, spelling: Spelling) -> Vec<Released> {
    let (module, name) = (&witness.module, |var| witness.module.name(var).to_owned());
    let bodies = FxHashMap::from_iter(module.definitions());
    let released = witness.policies.iter().map(|&PolicyRuns { policy, runs }| {
        let start = bodies[&runs[0]];
        let path = Path { start, eliminations: Vec::new(), result: module[start].ty };
        let [value, _] = Results::of(module, (&path, None), spelling, witness.limits).values;
        Released { policy: name(policy), names: runs.map(name), value }
    });
    released.collect()
}

/// A constructor that tells a value from others of its type.
#[derive(PartialEq)]
enum Constructor {
    Injection(Side),
    Own(Op),
}

impl PolicyRuns {
    /// Evaluates both definitions, and checks that their values are equal but for labels.
    pub fn confirm(&self, module: &Module, limits: &Limits) -> Attempt<()> {
        let [left, right] = self.runs.map(|run| constructors(module, run, limits));
        if left? == right? { Ok(()) } else { Err(Failure::Inexpressible) }
    }
}

/// Evaluates the definition `var` to data, and lists the constructors of that value.
fn constructors(module: &Module, var: Var, limits: &Limits) -> Attempt<Vec<Constructor>> {
    let (_, body) = module.definitions().rfind(|it| it.0 == var).ok_or(Failure::Inexpressible)?;
    let (module, value) = sealc_eval::normal_form(module, body, limits)?;
    if u64::from(sizes(&module)[value]) > limits.search {
        return Err(Limit::Search(limits.search).into());
    }
    let (mut found, mut pending) = (Vec::new(), vec![value]);
    while let Some(id) = pending.pop() {
        let (term, ty) = (module[id].term, module[id].ty);
        match (term, Own::phrase(term)) {
            _ if ty == TypeId::UNIT || key_level(&module, ty).is_some() => continue,
            (Term::Inject(side, ..), _) => found.push(Constructor::Injection(side)),
            (Term::Var(_) | Term::App(..) | Term::Project(..) | Term::Case(..), _) => {
                return Err(Failure::Inexpressible);
            }
            (_, Some(own)) if semantics::wrapped(&module, ty).is_none() => {
                found.push(Constructor::Own(own.op))
            }
            _ => {}
        }
        for_each_operand(&module, term, |_, operand| pending.push(operand));
    }
    Ok(found)
}

impl Builder<'_, '_> {
    /// Applies the policy `term` to the arguments of the run `run`.
    pub(super) fn apply_to_arguments(&mut self, term: TermId, run: Run) -> Attempt<TermId> {
        let given = self.trace.steps.iter().filter_map(|&step| match step {
            Step::Apply(root) => Some(root),
            Step::Open(_) | Step::Project(_) | Step::Enter(_) => None,
        });
        self.apply_to(term, &Vec::from_iter(given), run)
    }

    /// Applies `term` to the first of `arguments`, until its result is data.
    fn apply_to(&mut self, term: TermId, arguments: &[Root], run: Run) -> Attempt<TermId> {
        self.machine.fuel.spend(2)?;
        let ty = self.unqualified(term);
        let is_data = self.machine.setting.shapes.facts(self.program.shape(ty)).order == 0;
        descend(|| match (self.module.types.view(ty), arguments.split_first()) {
            _ if is_data => Ok(term),
            // The observer may lack a key that the policy takes, so it stays a parameter.
            (Type::Fun(from, _), _) if self.program.is_irrelevant(from) => {
                let key = self.fresh("k", from);
                let call = Term::App(term, self.add(Term::Var(key)));
                let call = self.add(call);
                let body = self.apply_to(call, arguments, run)?;
                Ok(self.add(Term::Lam(key, body)))
            }
            (Type::Fun(from, _), Some((&first, rest))) => {
                let call = Term::App(term, self.input(first, from, run)?);
                let call = self.add(call);
                self.apply_to(call, rest, run)
            }
            _ => {
                let (level, _) =
                    semantics::wrapped(&self.module, ty).ok_or(Failure::Inexpressible)?;
                let opened = self.follow(term, &[Step::Open(level)], run)?;
                let result = self.apply_to(opened.part, arguments, run)?;
                let result = semantics::wrap_like(&mut self.module, ty, result).unwrap_or(result);
                let goal = Goal::Fits(self.module[result].ty);
                self.close(opened.frames, result, goal, |_, _, _| Err(Failure::Inexpressible))
            }
        })
    }
}
