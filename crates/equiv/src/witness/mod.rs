//! Witnesses: programs that show a difference to anyone who runs them.

mod builder;
mod context;
mod forms;
mod hoisting;
mod inputs;
mod programs;
mod readback;
mod released;
mod results;
mod tables;
mod usable_forms;

use rustc_hash::FxHashSet;
use sealc_eval::Halt;
use sealc_eval::{Operators, normal_form_with};
use sealc_grammar::Spelling;
use sealc_ir::{
    Decl, Level, Limit, Limits, Module, Side, Term, Var, definitions_breaking_rules, rule_set,
};

use crate::semantics;
use crate::setting::Run;

pub(crate) use builder::Builder;
use released::PolicyRuns;
pub use released::{Released, released_by};
pub(crate) use results::Elimination;
use results::Path;
pub use results::Results;

/// A program with two definitions, `left` and `right`, that evaluate to different booleans.
#[derive(Clone, Debug)]
pub struct Witness {
    pub(crate) module: Module,
    runs: [Var; 2],
    results: [bool; 2],
    /// The eliminations that lead from the first run's definition to its boolean.
    left: Path,
    /// The eliminations of the second run, unless its result is a function that only another
    /// program can compute.
    right: Option<Path>,
    /// The limits that the witness was checked under, which also apply when its results are shown.
    limits: Limits,
    /// The new definitions that are shown before the two runs.
    shown: Vec<Var>,
    /// The assumption that stands in for a definition of another program.
    stand_in: Option<Var>,
    /// The definitions that apply each policy to the inputs of the two runs.
    policies: Vec<PolicyRuns>,
    /// What leaks, if this is the witness of a leak.
    pub(crate) subject: Option<Subject>,
}

/// A definition that leaks, with the declarations and the observer of the program that it is from.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    pub definition: Var,
    pub program: Vec<Decl>,
    pub observer: Vec<Level>,
}

/// The witness of a leak, beside the program that leaks.
pub struct Leak<'w> {
    /// The witness. It also holds the terms and variables of the program, under the same ids.
    pub module: &'w Module,
    /// The definitions `left` and `right` of the witness.
    pub runs: [Var; 2],
    /// The declarations of the program.
    pub program: &'w [Decl],
    /// The observer of the program, which is at or below that of the witness.
    pub observer: &'w [Level],
    /// The definition of the program that leaks.
    pub definition: Var,
}

/// Returns what `witness` is about, if the search for a leak found it in the program's own calculus.
pub fn leak_of(witness: &Witness) -> Option<Leak<'_>> {
    let &Subject { definition, ref program, ref observer } = witness.subject.as_ref()?;
    Some(Leak { module: &witness.module, runs: witness.runs, program, observer, definition })
}

impl Witness {
    /// Returns the witness as a program, unless `right` needs a definition that only another
    /// program has.
    pub fn program(&self) -> Option<&Module> {
        self.stand_in.is_none().then_some(&self.module)
    }

    /// Returns the name of the calculus that the witness is written and checked in.
    pub fn calculus(&self) -> &'static str {
        self.module.dialect().name
    }

    /// Returns the names of the two definitions: `left` and `right`,
    /// primed if those names are taken.
    pub fn names(&self) -> [&str; 2] {
        self.runs.map(|var| self.module.name(var))
    }

    /// Returns the booleans that the two definitions evaluate to, ignoring any labels around them.
    pub fn results(&self) -> [bool; 2] {
        self.results
    }

    /// Returns the text of each new definition that the difference needs.
    /// `left` and `right` come last.
    pub fn definitions(&self, spelling: Spelling) -> Vec<String> {
        let listing = sealc_print::listing(&self.module, spelling);
        let wanted: FxHashSet<_> = self.shown.iter().chain(&self.runs).collect();
        let declarations = listing.declarations.into_iter().filter(|(_, var)| wanted.contains(var));
        declarations.map(|(range, _)| listing.text[range].to_owned()).collect()
    }

    pub(crate) fn show(&self, spelling: Spelling) -> String {
        let definitions = self.definitions(spelling);
        let lines = definitions.iter().flat_map(|definition| definition.lines());
        let text: String = lines.map(|line| format!("    {line}\n")).collect();
        let stand_in = self.stand_in.map_or(String::new(), |var| {
            format!(" `{}` stands for the other program's definition.", self.module.name(var))
        });
        let ([left, right], [a, b]) = (self.names(), self.results());
        let results = results_of(self, spelling).explain();
        let released = String::from_iter(released_by(self, spelling).iter().map(Released::explain));
        format!(
            "\n{text}\n{released}`{left}` gives {a}, and `{right}` gives {b}.{stand_in}\n{results}"
        )
    }
}

/// Computes the two results that `witness` tells apart, and the part in which they differ.
pub fn results_of(witness: &Witness, spelling: Spelling) -> Results {
    let paths = (&witness.left, witness.right.as_ref());
    Results::of(&witness.module, paths, spelling, witness.limits)
}

/// Why a model gave no witness.
pub(crate) enum Failure {
    Limit(Limit),
    /// No term of the calculus was found that does what the model needs.
    Inexpressible,
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Limit(limit)
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        match halt {
            Halt::Limit(limit) => Failure::Limit(limit),
            Halt::LostType(_) | Halt::IllTypedReduct(..) => Failure::Inexpressible,
        }
    }
}

pub(crate) type Attempt<T> = Result<T, Failure>;

/// A witness that has not been checked or run yet.
pub(crate) struct Draft {
    pub module: Module,
    pub runs: [Var; 2],
    pub stand_in: Option<Var>,
    paths: [Path; 2],
    shown: Vec<Var>,
    policies: Vec<PolicyRuns>,
    /// Every definition that the builder added. Only these must keep the level rules.
    added: FxHashSet<Var>,
}

impl Draft {
    /// Checks the draft by the rules of its calculus, and that its two runs give different
    /// booleans.
    pub fn confirm(self, limits: &Limits) -> Attempt<Witness> {
        self.confirm_with(limits, |draft, operators| draft.run(Run::Right, operators, limits))
    }

    /// Checks the draft by the rules of its calculus, and that its two runs give different
    /// booleans. `run_right` evaluates `right`, which may need another program.
    pub fn confirm_with(
        self,
        limits: &Limits,
        run_right: impl FnOnce(&Draft, &Operators) -> Attempt<bool>,
    ) -> Attempt<Witness> {
        sealc_ir::verify_simple_types(&self.module, &|_| String::new())
            .map_err(|_| Failure::Inexpressible)?;
        if definitions_breaking_rules(&self.module)
            .any(|definition| self.added.contains(&definition))
        {
            return Err(Failure::Inexpressible);
        }
        let operators = Operators::of(&self.module);
        let results = [self.run(Run::Left, &operators, limits)?, run_right(&self, &operators)?];
        if results[0] == results[1] {
            return Err(Failure::Inexpressible);
        }
        self.policies.iter().try_for_each(|runs| runs.confirm(&self.module, limits))?;
        let Draft { module, runs, paths: [left, right], shown, stand_in, policies, .. } = self;
        Ok(Witness {
            module,
            runs,
            results,
            left,
            right: Some(right),
            limits: *limits,
            shown,
            stand_in,
            policies,
            subject: None,
        })
    }

    /// Evaluates one of the runs as `sealc eval` does, to a boolean under any labels.
    fn run(&self, run: Run, operators: &Operators, limits: &Limits) -> Attempt<bool> {
        let definition =
            self.module.definitions().rfind(|&(var, _)| var == self.runs[run as usize]);
        let (_, body) = definition.expect("the runs are definitions");
        let (result, mut term) = normal_form_with(operators.clone(), &self.module, body, limits)?;
        loop {
            match result[term].term {
                Term::Unary(_, _, content) | Term::Ascribe(content, _) => term = content,
                Term::Instance(op, content, _)
                    if rule_set(&result).of(op).reductions.is_empty()
                        && semantics::wrapped(&result, result[term].ty).is_some() =>
                {
                    term = content
                }
                Term::Inject(side, ..) => return Ok(side == Side::Left),
                _ => return Err(Failure::Inexpressible),
            }
        }
    }
}

/// Returns `name`, with as many primes as it takes to differ from every declaration of `module` and
/// from every reserved word of its calculus.
pub(crate) fn unused_name(module: &Module, name: &str) -> String {
    let is_taken = |name: &str| {
        let is_called = |symbol| module.decls.iter().any(|decl| module[decl.var].name == symbol);
        module.names.find(name).is_some_and(is_called)
    };
    let mut name = name.to_owned();
    while is_taken(&name) || sealc_grammar::reserves(module.dialect(), &name) {
        name.push('\'');
    }
    name
}
