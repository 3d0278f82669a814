//! The laws that every calculus and pass must keep.

mod passes;
mod reduction;
mod security;
mod text;

use rustc_hash::FxHashSet;
use sealc_grammar::Spelling;
use sealc_ir::{Dialect, Fault, Limits, Module, Op, Rules, Security, Type, book, own_form};
use sealc_pipeline::{PassInfo, Registry};
use sealc_print::print;

use crate::{Generator, shrink};

/// A generated program may loop, or have a huge normal form. It is left after this much work.
const WORK: u64 = 200_000;

/// The standard laws for one calculus of a registry, and for every pass that takes it.
///
/// - Printing and then reading gives the same program, in ASCII and in Unicode.
/// - Each step of reduction keeps the type, and the steps end where `eval` does.
/// - A closed term does not get stuck, and only an unfolding loops.
/// - The meanings that a figure states are well typed, and agree with its reductions.
/// - If the calculus claims noninterference, no definition leaks.
/// - Each pass gives a well-typed program, with the types that it promises, which round-trips too.
/// - Each pass keeps the result of every definition that is closed data.
#[derive(Clone, Debug)]
pub struct Laws<'a> {
    registry: &'a Registry,
    calculus: &'a str,
    programs: u64,
    examples: Vec<&'a str>,
}

impl<'a> Laws<'a> {
    /// The laws for the calculus of that name, over 200 generated programs.
    pub fn new(registry: &'a Registry, calculus: &'a str) -> Self {
        Laws { registry, calculus, programs: 200, examples: Vec::new() }
    }

    /// Changes how many programs are generated. Their seeds count from 0. A claim of noninterference
    /// gets half as many again.
    pub fn programs(self, programs: u64) -> Self {
        Laws { programs, ..self }
    }

    /// Adds the text of a well-typed program of your own.
    pub fn example(mut self, text: &'a str) -> Self {
        self.examples.push(text);
        self
    }

    /// Checks the laws.
    ///
    /// # Panics
    /// With the law and a program that breaks it, shrunk. Also if something was never put to the test:
    /// a form, a reduction, the claim of noninterference, or a pass's results.
    #[track_caller]
    pub fn check(&self) {
        let dialect =
            self.registry.calculus(self.calculus).unwrap_or_else(|error| panic!("{error}"));
        let generated = (0..self.programs).map(|seed| {
            let assumptions = if seed % 2 == 0 { 0 } else { 2 };
            Generator { assumptions, ..Generator::new(dialect) }.program(seed)
        });
        // A leak is rare in a program that is merely random.
        let seeds =
            if Rules(dialect).security() == Security::Unclaimed { 0 } else { self.programs / 2 };
        let suspect =
            Generator { follows_secrets: true, assumptions: 0, size: 6, ..Generator::new(dialect) };
        let generated = generated.chain((0..seeds).map(|seed| suspect.program(seed)));
        let read = |text: &&str| text::read(dialect, text).unwrap_or_else(|why| panic!("{why}"));
        let mut coverage = Coverage::default();
        let examples = self.examples.iter().map(read).map(|module| (module, Source::Written));
        for (module, source) in generated.map(|module| (module, Source::Generated)).chain(examples)
        {
            if let Err(broken) = self.examine(&module, source, &mut coverage) {
                panic!("{}", self.report(&module, source, broken));
            }
        }
        if let Some(untested) = self.untested(dialect, &coverage) {
            panic!("{untested}");
        }
    }

    /// Checks the laws on one program. Gives how many results were compared for each pass.
    ///
    /// # Errors
    /// The law that it breaks.
    pub fn check_program(&self, module: &Module) -> Result<Vec<usize>, String> {
        let mut coverage = Coverage::default();
        self.examine(module, Source::Written, &mut coverage)
            .map(|()| coverage.compared)
            .map_err(|broken| broken.why)
    }

    fn passes(&self, dialect: &'static Dialect) -> impl Iterator<Item = &PassInfo> {
        self.registry.passes().filter(move |pass| pass.target(dialect).is_some())
    }

    fn examine(
        &self,
        module: &Module,
        source: Source,
        coverage: &mut Coverage,
    ) -> Result<(), Broken> {
        let broken = |law| move |why| Broken { law, why };
        let mut limits = Limits::default();
        (limits.work, limits.search) = (WORK, WORK);
        let ill_typed = |fault: Fault| format!("the program is ill typed: {}", fault.diagnostic);
        sealc_pipeline::verify(module).map_err(ill_typed).map_err(broken(Law::Typing))?;
        let module = &text::round_trip(module).map_err(broken(Law::Text))?;
        coverage.note_forms(module);
        if source == Source::Generated {
            reduction::check_results(module, &limits).map_err(broken(Law::Result))?;
        }
        reduction::check(module, &limits, &mut coverage.fired).map_err(broken(Law::Reduction))?;
        if let Some(op) = sealc_equiv::ill_typed_meaning(module) {
            let why = format!(
                "the meaning of `{}` is ill typed, or one of its types has no meaning",
                module.dialect().form(op).sketch("l")
            );
            return Err(broken(Law::Meaning)(why));
        }
        coverage.cleared +=
            security::check(self.registry, module, &limits).map_err(broken(Law::Security))?;
        coverage.compared.resize(self.passes(module.dialect()).count(), 0);
        for (pass, compared) in self.passes(module.dialect()).zip(&mut coverage.compared) {
            let outcome = passes::check(pass, module, &limits)
                .map_err(|why| format!("after `{}`, {why}", pass.name));
            *compared += outcome.map_err(broken(Law::Pass(pass.name)))?;
        }
        Ok(())
    }

    /// The smallest program that is found to break the same law, and how it does.
    fn report(&self, module: &Module, source: Source, mut broken: Broken) -> String {
        let small = shrink(module, |candidate| {
            match self.examine(candidate, source, &mut Coverage::default()) {
                Err(again) if again.law == broken.law => {
                    broken = again;
                    true
                }
                _ => false,
            }
        });
        format!("{}\n\nin\n\n{}", broken.why.trim_end(), print(&small, Spelling::Ascii))
    }

    fn untested(&self, dialect: &'static Dialect, coverage: &Coverage) -> Option<String> {
        let empty = Module::new(dialect, Default::default());
        for (op, form) in dialect.forms() {
            let sketch = form.sketch("l");
            if !coverage.forms.contains(&op) {
                return Some(format!(
                    "no generated program has `{sketch}`; check its rule, or add an example that has it"
                ));
            }
            let mut numbers = 0..book(&empty).of(op).reductions.len();
            if let Some(number) = numbers.find(|&number| !coverage.fired.contains(&(op, number))) {
                return Some(format!(
                    "reduction {} of `{sketch}` never fired; check its pattern, or add an example in which it does",
                    number + 1
                ));
            }
        }
        let claims = Rules(dialect).security() != Security::Unclaimed;
        if claims && let Some(form) = security::exposed_type(&empty) {
            return Some(format!(
                "the claim of noninterference is empty: the meaning of `{form}` has no `labelled`, nor has any other"
            ));
        }
        if claims && coverage.cleared == 0 {
            return Some(
                "the claim of noninterference was never decided; state what the forms mean, or add a pass to a calculus that has an equivalence"
                    .to_owned(),
            );
        }
        let counts = coverage.compared.iter().chain(std::iter::repeat(&0));
        let (pass, _) = self.passes(dialect).zip(counts).find(|(_, count)| **count == 0)?;
        Some(format!(
            "`{}` gave no result that could be compared; add an example that it accepts",
            pass.name
        ))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Law {
    Typing,
    Text,
    Reduction,
    Result,
    Meaning,
    Security,
    Pass(&'static str),
}

/// Where a program comes from. One that a person wrote may well take long.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Generated,
    Written,
}

struct Broken {
    law: Law,
    why: String,
}

/// What the programs so far have put to the test.
#[derive(Default)]
struct Coverage {
    forms: FxHashSet<Op>,
    fired: reduction::Fired,
    /// How many definitions were found not to leak.
    cleared: usize,
    /// How many results were compared for each pass.
    compared: Vec<usize>,
}

impl Coverage {
    fn note_forms(&mut self, module: &Module) {
        for (_, ty) in module.types.iter() {
            let quantifier = if let Type::Binder(op, _) = ty { Some(op) } else { None };
            self.forms.extend(module.types.own::<Op>(ty).map(|own| own.op).or(quantifier));
        }
        self.forms.extend(module.nodes().filter_map(|(_, node)| own_form(node.term)));
    }
}
