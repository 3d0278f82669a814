//! Witnesses: programs that show a difference to anyone who runs them.

mod builder;
mod context;
mod inputs;
mod programs;
mod scope;

use rustc_hash::FxHashSet;
use sealc_eval::Halt;
use sealc_ir::{Flows, Limit, Limits, Module, Side, Term, Var};
use sealc_syntax::Spelling;

use crate::Verdict;
pub(crate) use builder::Builder;

/// A program with two definitions, `left` and `right`, that evaluate to different booleans.
#[derive(Clone, Debug)]
pub struct Witness {
    module: Module,
    runs: [Var; 2],
    results: [Side; 2],
    /// The other new definitions that the runs need.
    shown: Vec<Var>,
    /// The assumption that stands for a definition of another program.
    stand_in: Option<Var>,
}

impl Witness {
    /// The program, unless `right` needs a definition that only another program has.
    pub fn program(&self) -> Option<&Module> {
        self.stand_in.is_none().then_some(&self.module)
    }

    /// The calculus that the evidence is written and checked in.
    pub fn calculus(&self) -> &'static str {
        self.module.dialect().name
    }

    /// The names of the two definitions: `left` and `right`, primed if those are taken.
    pub fn names(&self) -> [&str; 2] {
        self.runs.map(|var| self.module.name(var))
    }

    /// What the two definitions evaluate to, under any labels.
    pub fn results(&self) -> [bool; 2] {
        self.results.map(|side| side == Side::Left)
    }

    /// The text of each new definition that the difference needs. The two runs come last.
    pub fn definitions(&self, spelling: Spelling) -> Vec<String> {
        let listing = sealc_syntax::listing(&self.module, spelling);
        let wanted: FxHashSet<_> = self.shown.iter().chain(&self.runs).collect();
        let names = listing.binders.iter().filter(|(_, var)| wanted.contains(var));
        let declaration = |name: usize| {
            let start = listing.text[..name].rfind('\n').map_or(0, |end| end + 1);
            let mut lines = listing.text[start..].lines();
            let first = lines.next().into_iter();
            first
                .chain(lines.take_while(|line| line.starts_with(' ')))
                .collect::<Vec<_>>()
                .join("\n")
        };
        names.map(|(name, _)| declaration(name.start)).collect()
    }

    pub(crate) fn show(&self, spelling: Spelling) -> String {
        let definitions = self.definitions(spelling);
        let lines = definitions.iter().flat_map(|definition| definition.lines());
        let text: String = lines.map(|line| format!("    {line}\n")).collect();
        let stand_in = self.stand_in.map_or(String::new(), |var| {
            format!(" `{}` stands for the other program's definition.", self.module.name(var))
        });
        let ([left, right], [a, b]) = (self.names(), self.results());
        format!("\n{text}\n`{left}` gives {a}, and `{right}` gives {b}.{stand_in}\n")
    }
}

/// Why a solution gave no witness.
pub(crate) enum Setback {
    Limit(Limit),
    /// No term of the calculus was found that does what the solution needs.
    Inexpressible,
}

impl From<Limit> for Setback {
    fn from(limit: Limit) -> Setback {
        Setback::Limit(limit)
    }
}

impl From<Halt> for Setback {
    fn from(halt: Halt) -> Setback {
        match halt {
            Halt::Limit(limit) => Setback::Limit(limit),
            Halt::LostType(_) => Setback::Inexpressible,
        }
    }
}

pub(crate) type Attempt<T> = Result<T, Setback>;

/// The verdict that an attempt at a witness allows.
pub(crate) fn verdict(attempt: Attempt<Option<Witness>>) -> Verdict {
    match attempt {
        Ok(None) => Verdict::Alike,
        Ok(Some(witness)) => Verdict::Apart(Box::new(witness)),
        Err(Setback::Limit(limit)) => limit.into(),
        Err(Setback::Inexpressible) => Verdict::unknown(
            "the model of the calculus has a difference, but no well-typed context was found that \
             shows it",
        ),
    }
}

/// A witness that is not checked or run yet.
pub(crate) struct Draft {
    pub module: Module,
    pub runs: [Var; 2],
    pub stand_in: Option<Var>,
    shown: Vec<Var>,
    /// Every definition that was added.
    added: FxHashSet<Var>,
}

impl Draft {
    /// Checks the program by the rules of its calculus, and runs both definitions.
    pub fn confirm(self, limits: &Limits) -> Attempt<Witness> {
        self.confirm_with(limits, |draft| draft.run(Side::Right, limits))
    }

    /// The same, where `run_right` runs `right`.
    pub fn confirm_with(
        self,
        limits: &Limits,
        run_right: impl FnOnce(&Draft) -> Attempt<Side>,
    ) -> Attempt<Witness> {
        self.module.verify_simple_types(&|_| String::new()).map_err(|_| Setback::Inexpressible)?;
        let violations = Flows::of(&self.module).violations();
        if violations.iter().any(|violation| self.added.contains(&violation.definition)) {
            return Err(Setback::Inexpressible);
        }
        let results = [self.run(Side::Left, limits)?, run_right(&self)?];
        if results[0] == results[1] {
            return Err(Setback::Inexpressible);
        }
        let Draft { module, runs, shown, stand_in, .. } = self;
        Ok(Witness { module, runs, results, shown, stand_in })
    }

    /// Evaluates one of the runs as `sealc eval` does, to a boolean under any labels.
    fn run(&self, run: Side, limits: &Limits) -> Attempt<Side> {
        let definition = self.module.definitions().rfind(|&(var, _)| var == run.pick(self.runs));
        let (_, body) = definition.expect("the runs are definitions");
        let (result, mut term) = sealc_eval::normal_form(&self.module, body, limits)?;
        loop {
            match result[term].term {
                Term::Unary(_, _, content) => term = content,
                Term::Inject(side, ..) => return Ok(side),
                _ => return Err(Setback::Inexpressible),
            }
        }
    }
}

/// `name`, with as many primes as it takes to be new among the declarations of `module`, and no
/// word of its calculus.
pub(crate) fn unused_name(module: &Module, name: &str) -> String {
    let is_taken = |name: &str| {
        let is_called = |symbol| module.decls.iter().any(|decl| module[decl.var].name == symbol);
        module.names.find(name).is_some_and(is_called)
    };
    let mut name = name.to_owned();
    while is_taken(&name) || sealc_syntax::reserves(module.dialect(), &name) {
        name.push('\'');
    }
    name
}
