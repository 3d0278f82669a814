//! Tests that whatever is printed of a program with abbreviations elaborates to the same term
//! again, with no new warning and in the user's spelling.

use std::collections::HashMap;

use rayon::prelude::*;
use sealc::ir::{Code, Term, TermId, Visit};
use sealc::{Checked, Compiler, Limits, Module, ReadOptions, Source, Spelling};
use sealc_eval::step::Stepper;
use sealc_print::print_value;
use sealc_surface::{of_var, without_sugar};
use sealc_tests::surface::program;
use sealc_tests::{at_least, converted, quick_or_full};

/// Holds a generated program, and the spelling in which its results are printed.
struct Case {
    text: String,
    module: Module,
    warnings: Vec<Code>,
    spelling: Spelling,
}

/// Generates programs in which the secret level is a join and an alias has a phantom parameter. In
/// `dccfix`, the result is also computed under a `fix`.
fn cases(count: u64) -> impl ParallelIterator<Item = Case> {
    let calculi = Vec::from_iter(Compiler::new().registry().calculi().map(|it| it.name));
    (0..count).into_par_iter().map(move |seed| {
        let calculus = calculi[seed as usize % calculi.len()];
        let program = program(calculus, seed);
        let mut text = (program.text.replace("L < H", "L < powerset {Ann, Bob}"))
            .replace("[H]", "[Bob + Ann]")
            .replace("_H", "_(Bob + Ann)")
            .replace("^H", "^(Bob + Ann)");
        let (ty, value) = (program.ty.text(), program.ty.show(&program.value));
        text += &format!("type Tag a = bool\ndef tagged (t : Tag {ty}) = t\n");
        if calculus == "dccfix" {
            text += &format!(
                "def settle : bool -> Lift {ty} = fix g. \\b. if b then g false else lift {value}\n\
                 def settled = settle true\n"
            );
        }
        let Checked { module, warnings, .. } = read(&text);
        let warnings = warnings.iter().map(|warning| warning.code).collect();
        let spelling = if seed % 2 == 0 { Spelling::Ascii } else { Spelling::Unicode };
        Case { text, module, warnings, spelling }
    })
}

#[track_caller]
fn read(text: &str) -> Checked {
    let checked = Compiler::new().read(&Source::new("", text), &ReadOptions::default()).unwrap();
    assert!(checked.is_ok(), "{:?}\n{text}", checked.errors());
    checked
}

/// Returns the [`shape`] of the definition `name`, with its abbreviations expanded.
fn core(module: &Module, name: &str) -> Vec<String> {
    let module = without_sugar(module.clone());
    shape(&module, module.definition(name).expect("the definition is there").1)
}

/// Returns the nodes of `term` from left to right. A bound variable is shown as the position of its
/// binder, and all declared names look alike.
fn shape(module: &Module, term: TermId) -> Vec<String> {
    let (mut nodes, mut binders) = (Vec::new(), HashMap::new());
    module.walk(term, |visit| match visit {
        Visit::Enter(var) => _ = binders.insert(var, nodes.len()),
        Visit::Leave(_) => {}
        Visit::Term(id) => nodes.push(match module[id].term {
            Term::Var(var) => format!("{:?}", binders.get(&var)),
            Term::Inject(side, ..) => format!("inject {side:?}"),
            Term::Project(side, _) => format!("project {side:?}"),
            Term::Unary(op, level, _) => format!("{op:?} {level:?}"),
            term => format!("{:?}", std::mem::discriminant(&term)),
        }),
    });
    nodes
}

impl Case {
    /// Elaborates `printed`, and asserts that it has no kind of warning that the original lacks.
    #[track_caller]
    fn read_back(&self, printed: &str) -> Module {
        let Checked { module, warnings, .. } = read(printed);
        let new = warnings.iter().find(|warning| !self.warnings.contains(&warning.code));
        if let Some(warning) = new {
            let place = &printed[warning.span().unwrap().range()];
            panic!("{} at `{place}` in\n{printed}\nfrom\n{}", warning.message, self.text);
        }
        module
    }

    /// Checks the printed `image` of the whole program.
    #[track_caller]
    fn check_program(&self, image: &Module) {
        let printed = sealc::print(image, self.spelling);
        assert_eq!(core(&self.read_back(&printed), "f"), core(image, "f"), "{printed}");
        // The join's internal name may appear only inside a generated name, such as `k_Ann_Bob`.
        let mut words = printed.split(|c: char| !c.is_alphanumeric() && c != '_');
        let has_levels = image.levels.iter().len() > 0;
        assert!(
            !has_levels || !words.any(|it| it.trim_start_matches('_') == "Ann_Bob"),
            "{printed}"
        );
    }

    /// Checks the printed `term` of `module`, which is a reduct of the definition `name`.
    #[track_caller]
    fn check_term(&self, name: &str, module: &Module, term: TermId) {
        let (var, _) = self.module.definition(name).unwrap();
        let printed = print_value(module, (term, of_var(&self.module, var)), self.spelling);
        let signatures = sealc_print::signatures(&self.module, self.spelling, |it| it == var);
        let ty = &signatures.types[0].1;
        // A step may mention an instance, which only the printed program declares by name.
        let program = sealc::print(&self.module, self.spelling);
        let text = format!("{program}def again : {ty} =\n{printed}");
        let again = self.read_back(&text);
        let (_, body) = again.definition("again").unwrap();
        assert_eq!(shape(&again, body), shape(module, term), "{text}");
    }
}

/// Returns a work limit that cuts off the few normal forms that would take long.
fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.work = 100_000;
    limits
}

/// Returns the result of running `pass`, or `None` if it reaches the work limit.
fn after(pass: &str, module: &Module) -> Option<Module> {
    match Compiler::new().with_limits(limits()).run_passes(module.clone(), &[pass]) {
        Err(error) if error.diagnostics()[0].code == Code::Limit => None,
        result => Some(result.unwrap()),
    }
}

#[test]
fn a_conversion_reads_back() {
    let counts = cases(quick_or_full(45, 900)).map(|case| {
        let images = Compiler::new().registry().calculi().map(|it| it.name).collect::<Vec<_>>();
        let images = images.into_iter().filter_map(|name| converted(&case.module, name));
        images.map(|image| case.check_program(&image)).count()
    });
    at_least(200, counts.sum());
}

#[test]
fn a_normalised_or_simplified_program_reads_back() {
    let counts = cases(quick_or_full(90, 1800)).map(|case| {
        let images = ["normalize", "simplify"].into_iter().filter_map(|it| after(it, &case.module));
        images.map(|image| case.check_program(&image)).count()
    });
    at_least(150, counts.sum());
}

#[test]
fn a_normal_form_reads_back_at_its_type() {
    let counts = cases(quick_or_full(90, 1800)).map(|case| {
        let check = |name| {
            let (_, body) = case.module.definition(name)?;
            let (module, term) = sealc_eval::normal_form(&case.module, body, &limits()).ok()?;
            case.check_term(name, &module, term);
            Some(())
        };
        ["f", "main", "settle"].into_iter().filter_map(check).count()
    });
    at_least(150, counts.sum());
}

#[test]
fn each_step_reads_back_at_its_type() {
    let counts = cases(quick_or_full(27, 450)).map(|case| {
        let check = |name| {
            let (_, body) = case.module.definition(name)?;
            let mut stepper = Stepper::new(&case.module, body, &Limits::default()).unwrap();
            let mut steps = 0;
            while steps < 10 && stepper.redex().is_some() {
                stepper.step().unwrap();
                case.check_term(name, stepper.module(), stepper.term());
                steps += 1;
            }
            Some(steps)
        };
        ["main", "settled"].into_iter().filter_map(check).sum::<usize>()
    });
    at_least(200, counts.sum());
}
