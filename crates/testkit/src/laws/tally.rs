//! Records what the programs so far have tested, and what they have not.

use std::fmt;

use rustc_hash::FxHashSet;
use sealc_eval::step::Rule;
use sealc_ir::schema::SharedForm;
use sealc_ir::{Dialect, Limits, Module, Op, Role, Rules, Security, Type, own_form};
use sealc_pipeline::{PassInfo, as_runtime_pass};

use super::coverage::Uncovered;
use super::results::value_forms;
use super::security::exposed_type;

/// The counts and the coverage of a search.
pub struct Tally {
    dialect: &'static Dialect,
    /// How many test cases were run.
    pub cases: u64,
    /// How many programs had every law checked.
    pub programs: usize,
    /// How many definitions the fully checked programs had in all.
    pub definitions: usize,
    /// How many reducts were verified.
    pub steps: usize,
    /// How many definitions were shown not to leak.
    pub cleared: usize,
    /// How many definitions were searched for a leak, with no answer either way.
    pub undecided: usize,
    /// The counts for each pass.
    pub passes: Vec<PassTally>,
    forms: FxHashSet<Op>,
    shared_forms: FxHashSet<SharedForm>,
    /// The reductions that have fired, each as its form and its index among the form's reductions.
    fired: FxHashSet<(Op, usize)>,
    cases_on_types: Uncovered,
}

/// The counts and the coverage of a search, for one pass.
pub struct PassTally {
    /// The pass that is tested.
    pub pass: PassInfo,
    /// How many programs the pass translated.
    pub programs: usize,
    /// How many programs the pass refused.
    pub refused: usize,
    /// How many programs were shown to keep their meaning.
    pub meanings: usize,
    /// How many values of closed definitions were compared.
    pub results: usize,
    /// A description of each case of the pass that no program has used, or `None` before the first
    /// translation.
    unused: Option<Vec<String>>,
}

/// Why a claim of noninterference cannot be trusted, although no leak was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UntestedClaim {
    /// The claim is vacuous, since no type's meaning hides anything. The string is the notation of
    /// a type that has a level and so was probably meant to.
    Vacuous(String),
    /// No definition was shown not to leak.
    Undecided,
}

impl fmt::Display for UntestedClaim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            UntestedClaim::Vacuous(form) => write!(
                f,
                "the claim of noninterference is empty: the meaning of `{form}` has no `labelled`, nor has any other"
            ),
            UntestedClaim::Undecided => write!(
                f,
                "the claim of noninterference was never decided; state what the forms mean, or add a pass to a calculus that has an equivalence"
            ),
        }
    }
}

impl PassTally {
    fn new(pass: PassInfo) -> PassTally {
        PassTally { pass, programs: 0, refused: 0, meanings: 0, results: 0, unused: None }
    }

    /// Records which cases the pass uses on `input`. Does nothing once every case has been used.
    pub(super) fn note_cases(&mut self, input: &Module, limits: &Limits) {
        let is_open = self.unused.as_ref().is_none_or(|unused| !unused.is_empty());
        let Some(stated) = as_runtime_pass(&self.pass).filter(|_| is_open) else { return };
        let unused = stated.cases(input, limits).into_iter().filter(|(words, is_used)| {
            !is_used && self.unused.as_ref().is_none_or(|earlier| earlier.contains(words))
        });
        self.unused = Some(unused.map(|(words, _)| words).collect());
    }
}

impl Tally {
    pub(super) fn new(dialect: &'static Dialect, passes: impl Iterator<Item = PassInfo>) -> Tally {
        Tally {
            dialect,
            cases: 0,
            programs: 0,
            definitions: 0,
            steps: 0,
            cleared: 0,
            undecided: 0,
            passes: passes.map(PassTally::new).collect(),
            forms: FxHashSet::default(),
            shared_forms: FxHashSet::default(),
            fired: FxHashSet::default(),
            cases_on_types: Uncovered::of(dialect),
        }
    }

    pub(super) fn of_pass(&mut self, pass: PassInfo) -> &mut PassTally {
        match self.passes.iter().position(|it| it.pass.name == pass.name) {
            Some(place) => &mut self.passes[place],
            None => self.passes.push_mut(PassTally::new(pass)),
        }
    }

    pub(super) fn note_program(&mut self, module: &Module) {
        self.programs += 1;
        self.definitions += module.definitions().count();
        for (_, ty) in module.types.iter() {
            let quantifier = if let Type::Binder(op, _) = ty { Some(op) } else { None };
            self.forms.extend(module.types.own::<Op>(ty).map(|own| own.op).or(quantifier));
        }
        for (_, node) in module.nodes() {
            self.forms.extend(own_form(node.term));
            self.shared_forms.extend(SharedForm::of(node.term));
        }
        self.cases_on_types.record(module);
    }

    pub(super) fn note_step(&mut self, rule: Rule) {
        self.steps += 1;
        match rule {
            Rule::Stated(op, number) => _ = self.fired.insert((op, number)),
            Rule::Own(op) => _ = self.fired.insert((op, 0)),
            _ => {}
        }
    }

    /// Returns why the calculus's claim of noninterference is untested. Returns `None` if the claim
    /// was tested, or if there is no claim.
    pub fn untested_claim(&self) -> Option<UntestedClaim> {
        (Rules(self.dialect).security() != Security::Unclaimed).then_some(())?;
        let exposed = exposed_type(&Module::new(self.dialect, Default::default()));
        exposed
            .map(UntestedClaim::Vacuous)
            .or((self.cleared == 0).then_some(UntestedClaim::Undecided))
    }

    /// Returns the notation of each own form that the law of progress counts as a value.
    pub fn value_forms(&self) -> Vec<String> {
        value_forms(self.dialect).map(|form| form.sketch("l")).collect()
    }

    /// Describes each type, rule, reduction, case and pass that no program has used.
    pub fn unused(&self) -> Vec<String> {
        let (rule_set, mut unused) = (Rules(self.dialect).rule_set(), Vec::new());
        for (op, form) in self.dialect.forms() {
            let sketch = form.sketch("l");
            match self.forms.contains(&op) {
                true => {}
                false if form.is_type() => unused.push(format!("the type `{sketch}`")),
                false => unused.push(format!("the rule {}, for `{sketch}`", form.name)),
            }
            // A standard eliminator has one reduction.
            let is_standard = matches!(form.role, Role::Eliminator(_));
            let count = rule_set.of(op).reductions.len().max(is_standard.into());
            unused.extend((0..count).filter(|&it| !self.fired.contains(&(op, it))).map(|it| {
                match count {
                    1 => format!("the reduction of `{sketch}`"),
                    _ => format!("reduction {} of `{sketch}`", it + 1),
                }
            }));
        }
        let absent = SharedForm::ALL.into_iter().filter(|it| !self.shared_forms.contains(it));
        unused.extend(
            absent.filter_map(|it| Some(format!("the rule {}", rule_set.shared(it)?.name))),
        );
        unused.extend(self.cases_on_types.descriptions());
        for tally in &self.passes {
            let whole = (tally.programs == 0).then(|| format!("the pass `{}`", tally.pass.name));
            unused.extend(whole.into_iter().chain(tally.unused.iter().flatten().cloned()));
        }
        unused
    }

    /// Checks that each form, each stated reduction, the claim and each pass's results were tested.
    pub(super) fn require_complete(&self) -> Result<(), String> {
        for (op, form) in self.dialect.forms() {
            let sketch = form.sketch("l");
            if !self.forms.contains(&op) {
                return Err(format!(
                    "no generated program has `{sketch}`; check its rule, or add an example that has it"
                ));
            }
            let mut numbers = 0..Rules(self.dialect).rule_set().of(op).reductions.len();
            if let Some(number) = numbers.find(|&number| !self.fired.contains(&(op, number))) {
                return Err(format!(
                    "reduction {} of `{sketch}` never fired; check its pattern, or add an example in which it does",
                    number + 1
                ));
            }
        }
        if let Some(untested) = self.untested_claim() {
            return Err(untested.to_string());
        }
        self.passes.iter().find(|it| it.results == 0).map_or(Ok(()), |it| {
            Err(format!(
                "`{}` gave no result that could be compared; add an example that it accepts",
                it.pass.name
            ))
        })
    }
}
