//! Checks that a pass keeps meaning: its input and output are equal to an observer who sees all.

use bumpalo::Bump;
use rustc_hash::FxHashSet;
use sealc_ir::{Code, Diagnostic, Limit, Limits, Module, Origin, Var};

use crate::calculus::{self, SemanticsNeeded};
use crate::circuit::Bit;
use crate::denotation::{Denotation, Gap, Purpose};
use crate::erasure::{self, WrappedProgram};
use crate::fuel::{Fuel, Limited};
use crate::machine::{Comparison, Machine, Root};
use crate::match_declarations;
use crate::program::{ShapedProgram, TypeVariables};
use crate::search::difference;
use crate::setting::{OpeningRule, ProgramId, Run, Setting};
use crate::shape::{Shape, ShapeId, Shapes};
use crate::translated::Translated;

/// Checks that each definition that is in both `input` and `output` means the same in both.
///
/// # Errors
/// Fails with [`Code::Limit`] if a definition cannot be decided, and with another code if the
/// meaning of a definition has changed.
pub fn keeps_meaning(
    input: &Module,
    output: &Module,
    limits: &Limits,
) -> Result<(), Box<Diagnostic>> {
    keeps_meaning_of((input, output), &|_| true, limits)
}

/// Tells by its name whether a definition is to be compared.
type Asked<'a> = &'a dyn Fn(&str) -> bool;

/// Is like [`keeps_meaning`], but compares only each definition whose name `is_asked`. The others
/// are assumed to keep their meanings if those do.
pub fn keeps_meaning_of(
    (input, output): (&Module, &Module),
    is_asked: Asked<'_>,
    limits: &Limits,
) -> Result<(), Box<Diagnostic>> {
    let [ours, theirs] = [input, output].map(|module| Translated::of(module, limits));
    let meaning = ours.as_ref().map_or(Ok(input), Translated::module).map_err(undecided)?;
    let result = theirs.as_ref().map_or(Ok(output), Translated::module).map_err(undecided)?;
    mean_the_same(meaning, result, is_asked, limits)?;
    // If the pass under test is the one that gives the calculus its meaning, the check above
    // compared it with itself. So also compare its output with the untranslated input, whose own
    // forms are removed by reduction where possible.
    let Some(pass) = ours.and_then(|it| it.pass_into(output.dialect())) else { return Ok(()) };
    mean_the_same(input, result, is_asked, limits).map_err(|error| match error.code {
        Code::Limit => Box::new(error.with_help(format!(
            "`{pass}` gives {} its meaning, so it can be checked only where reduction leaves \
             shared forms alone",
            input.dialect().name
        ))),
        _ => error,
    })
}

fn undecided(reason: String) -> Box<Diagnostic> {
    let message = format!("cannot decide whether the program keeps its meaning: {reason}");
    Box::new(Diagnostic::error(Code::Limit, message))
}

/// Compares the definitions of two programs, each by the meanings that its own calculus states.
fn mean_the_same(
    input: &Module,
    output: &Module,
    is_asked: Asked<'_>,
    limits: &Limits,
) -> Result<(), Box<Diagnostic>> {
    if input.definitions().next().is_some() {
        [input, output]
            .into_iter()
            .try_for_each(|module| calculus::require(module, SemanticsNeeded::Values))
            .map_err(undecided)?;
    }
    let mut outcome = compare(input, output, is_asked, limits);
    // Values of a type variable are compared syntactically, so normalising both programs may help.
    if let Err((_, CheckFailure::Polymorphic)) = outcome
        && let Ok(input) = sealc_eval::normalize(input, limits)
        && let Ok(output) = sealc_eval::normalize(output, limits)
    {
        outcome = compare(&input, &output, is_asked, limits);
    }
    outcome.map_err(|(var, failure)| {
        let name = input.name(var);
        let undecided = format!("cannot decide whether `{name}` keeps its meaning");
        let error = match failure {
            CheckFailure::Changed => {
                Diagnostic::error(Code::Internal, format!("the meaning of `{name}` has changed"))
            }
            CheckFailure::Incomparable => Diagnostic::error(
                Code::Limit,
                format!(
                    "{undecided}: its two types differ in more than labels, keys and unit arguments"
                ),
            ),
            CheckFailure::Polymorphic => Diagnostic::error(
                Code::Limit,
                format!("{undecided}: it is polymorphic, and its normal form has changed"),
            ),
            CheckFailure::PolymorphicInput => Diagnostic::error(
                Code::Limit,
                format!(
                    "{undecided}: the output takes polymorphic inputs, which the input does not"
                ),
            ),
            CheckFailure::Gap(reason) => {
                Diagnostic::error(Code::Limit, format!("{undecided}: {reason}"))
            }
            CheckFailure::Limit(limit) => {
                let mut error = Diagnostic::from(limit);
                error.message = format!("{undecided}: {error}");
                error
            }
        };
        Box::new(error.with_label(input[var].span, "defined here"))
    })
}

/// Why a definition could not be shown to keep its meaning.
enum CheckFailure {
    Changed,
    Incomparable,
    Polymorphic,
    PolymorphicInput,
    Gap(String),
    Limit(Limit),
}

/// A declaration of the input, and the declaration of the same name in the output.
struct Counterparts {
    vars: [Var; 2],
    /// The shapes of the two declarations, with their labels erased.
    shapes: [ShapeId; 2],
    /// The assumptions of the input that the output takes as arguments.
    arguments: Vec<Var>,
}

/// Compares the definitions of two programs once, and gives the first that fails, with the reason.
fn compare(
    input: &Module,
    output: &Module,
    is_asked: Asked<'_>,
    limits: &Limits,
) -> Result<(), (Var, CheckFailure)> {
    let is_polymorphic = calculus::is_polymorphic(input.dialect());
    let variables = TypeVariables::of(input);
    let mut shapes = Shapes::new();
    let denotations = [input, output]
        .map(|it| Denotation::of(it, it.definitions().map(|(var, _)| var), Purpose::Proof, limits));
    let [ours, theirs] = denotations
        .each_ref()
        .map(|it| ShapedProgram::read(&it.module, variables, |level| level, &mut shapes));
    if is_polymorphic || !erasure::instantiates_at_data(&theirs) {
        return compare_programs([&ours, &theirs], &denotations, shapes, is_asked, limits);
    }
    let Some((first, _)) = input.definitions().next() else { return Ok(()) };
    let names: FxHashSet<_> = input.definitions().map(|(var, _)| input.name(var)).collect();
    let shared =
        output.definitions().map(|it| it.0).filter(|&var| names.contains(output.name(var)));
    let is_known = !erasure::has_polymorphic_input(&theirs, output.assumptions().chain(shared));
    let wrapped = WrappedProgram::new(&theirs, &denotations[1])
        .filter(|_| is_known)
        .ok_or((first, CheckFailure::PolymorphicInput))?;
    let theirs = ShapedProgram::read(&wrapped.module, variables, |level| level, &mut shapes)
        .without_erasure();
    compare_programs([&ours, &theirs], &denotations, shapes, is_asked, limits)
}

/// Compares the definitions of two programs whose shapes are known: first by a shortcut that needs
/// no SAT solving, and then by a full search for those that the shortcut leaves open.
fn compare_programs(
    programs: [&ShapedProgram<'_>; 2],
    denotations: &[Denotation<'_>; 2],
    mut shapes: Shapes,
    is_asked: Asked<'_>,
    limits: &Limits,
) -> Result<(), (Var, CheckFailure)> {
    let input = programs[0].module;
    let assumptions = counterparts(programs, |module| module.assumptions().collect(), &mut shapes);
    if let Some(pair) = assumptions.iter().find(|pair| pair.shapes[0] != pair.shapes[1]) {
        return Err((pair.vars[0], CheckFailure::Incomparable));
    }
    let mut definitions =
        counterparts(programs, |module| module.definitions().map(|it| it.0).collect(), &mut shapes);
    let mut undecided = None;
    definitions.retain(|pair| {
        let gap = gap(denotations, pair.vars);
        undecided = undecided
            .take()
            .or(gap.clone().map(|reason| (pair.vars[0], CheckFailure::Gap(reason))));
        gap.is_none()
    });
    find_arguments(programs[0], &mut definitions, &mut shapes)?;
    let all: Vec<_> = input.levels.iter().collect();
    let setting = Setting {
        observer: &all,
        opening: OpeningRule::Visible,
        ..Setting::new(&shapes, programs)
    };

    // Treat every other definition as an unknown. A pass that works term by term then gives the
    // same circuit on both sides, in time linear in the program.
    let mut unproved = Vec::new();
    let shared = [&assumptions[..], &definitions];
    let asked = Vec::from_iter(definitions.iter().filter(|it| is_asked(input.name(it.vars[0]))));
    let shortcut = check_each(setting, shared, &asked, limits, |machine, comparison, pair| {
        unproved.extend((machine.differ(comparison)? != Bit::FALSE).then_some(pair));
        Ok(None)
    });
    if let Err((stop, _)) = shortcut {
        unproved.extend(asked.iter().copied().skip_while(|pair| pair.vars[0] != stop));
    }
    // A definite change is reported in preference to an undecided definition.
    let outcome =
        check_each(setting, [&assumptions, &[]], &unproved, limits, |machine, comparison, pair| {
            let Some(found) = difference(machine, comparison)? else { return Ok(None) };
            let is_on_constants =
                found.trace.tags.iter().flatten().all(|tag| tag.gate() == Bit::TRUE.gate());
            let ends_apart = found.trace.tags.last().is_some_and(|[a, b]| a != b);
            if !machine.is_inexact || (is_on_constants && ends_apart) {
                return Ok(Some(CheckFailure::Changed));
            }
            undecided.get_or_insert((pair.vars[0], CheckFailure::Polymorphic));
            Ok(None)
        });
    match (outcome, undecided) {
        (Ok(()) | Err((_, CheckFailure::Limit(_))), Some(failure)) => Err(failure),
        (outcome, _) => outcome,
    }
}

/// Returns why the two definitions `vars` cannot be compared, if either has a [`Gap`]. A partial
/// input on one side alone does not count, since the other side could never be given that input.
fn gap(denotations: &[Denotation<'_>; 2], vars: [Var; 2]) -> Option<String> {
    let gaps = [0, 1].map(|side| denotations[side].gap(vars[side]));
    let counts = |side: usize| {
        gaps[side].filter(|gap| !matches!(gap, Gap::PartialInput(_)) || gaps[1 - side].is_some())
    };
    (0..2).find_map(|side| Some(counts(side)?.explain(&denotations[side].module)))
}

/// Runs `judge` on each of `pairs`, with an unknown for each `shared` declaration, and stops at the
/// first failure.
///
/// Each pair gets the whole search limit. The pairs share one machine, which is replaced once it
/// has done a limit's worth of work.
fn check_each<'t>(
    setting: Setting<'_>,
    shared: [&[Counterparts]; 2],
    pairs: &[&'t Counterparts],
    limits: &Limits,
    mut judge: impl FnMut(
        &mut Machine<'_>,
        Comparison,
        &'t Counterparts,
    ) -> Limited<Option<CheckFailure>>,
) -> Result<(), (Var, CheckFailure)> {
    let mut rest = pairs.iter().peekable();
    while let Some(first) = rest.peek() {
        let arena = Bump::new();
        let mut machine = Machine::new(setting, &arena, Fuel::new(limits));
        let setup = shared.into_iter().flatten().try_for_each(|pair| {
            machine.fuel = Fuel::new(limits);
            share(&mut machine, pair)
        });
        setup.map_err(|limit| (first.vars[0], CheckFailure::Limit(limit)))?;
        // Replace the machine only after more work than setting up a new one costs.
        let (mut worked, due) =
            (0, limits.search.max(shared.map(<[_]>::len).iter().sum::<usize>() as u64 * 16));
        for &pair in rest.by_ref() {
            machine.fuel = Fuel::new(limits);
            let outcome = bodies(&mut machine, pair).and_then(|it| judge(&mut machine, it, pair));
            if let Some(failure) = outcome.unwrap_or_else(|limit| Some(CheckFailure::Limit(limit)))
            {
                return Err((pair.vars[0], failure));
            }
            worked += limits.search - machine.fuel.left();
            if worked > due {
                break;
            }
        }
    }
    Ok(())
}

/// Binds both declarations of `pair` to the same unknown.
fn share(machine: &mut Machine<'_>, pair: &Counterparts) -> Limited<()> {
    let [ours, theirs] = pair.vars;
    let value =
        machine.unknown(Root::Declared(ProgramId::Second, theirs), pair.shapes[1], Run::Left)?;
    machine.define(ProgramId::Second, theirs, value);
    let value = machine.apply_to_globals(value, ProgramId::First, &pair.arguments)?;
    machine.define(ProgramId::First, ours, value);
    Ok(())
}

/// Evaluates the bodies of both definitions of `pair`, and returns their comparison.
fn bodies(machine: &mut Machine<'_>, pair: &Counterparts) -> Limited<Comparison> {
    let ours = machine.body(ProgramId::First, pair.vars[0])?;
    let theirs = machine.body(ProgramId::Second, pair.vars[1])?;
    let theirs = machine.apply_to_globals(theirs, ProgramId::First, &pair.arguments)?;
    Ok(machine.comparison([ours, theirs], pair.shapes[0]))
}

/// Pairs each user-written declaration that `select` picks from the input with the declaration of
/// the same name in the output, if there is one.
fn counterparts(
    programs: [&ShapedProgram<'_>; 2],
    select: impl Fn(&Module) -> Vec<Var>,
    shapes: &mut Shapes,
) -> Vec<Counterparts> {
    let [input, output] = programs.map(|program| program.module);
    let images = match_declarations(input, output);
    let pair = |ours: Var| {
        let vars = [ours, *images.get(&ours)?];
        let shapes = [0, 1].map(|side| shapes.erase(programs[side].shape_of(vars[side])));
        Some(Counterparts { vars, shapes, arguments: Vec::new() })
    };
    select(input)
        .into_iter()
        .filter(|&var| input[var].origin == Origin::User)
        .filter_map(pair)
        .collect()
}

/// Finds the assumptions that each definition of the output takes as extra arguments. That is the
/// only way in which two shapes may differ, so any other difference is an error.
fn find_arguments(
    input: &ShapedProgram<'_>,
    definitions: &mut [Counterparts],
    shapes: &mut Shapes,
) -> Result<(), (Var, CheckFailure)> {
    let mut dependencies = None;
    for pair in definitions.iter_mut().filter(|pair| pair.shapes[0] != pair.shapes[1]) {
        let used = &dependencies.get_or_insert_with(|| input.dependencies())[&pair.vars[0]];
        pair.arguments
            .extend(used.iter().filter(|&&var| !input.is_irrelevant(input.module[var].ty)));
        let closed = pair.arguments.iter().rfold(pair.shapes[0], |result, &var| {
            let from = shapes.erase(input.shape_of(var));
            shapes.intern(Shape::Fun(from, result))
        });
        if closed != pair.shapes[1] {
            return Err((pair.vars[0], CheckFailure::Incomparable));
        }
    }
    Ok(())
}
