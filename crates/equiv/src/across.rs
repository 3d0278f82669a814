//! The logical correspondence between definitions of two programs, in any two calculi.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, EntityRef, Level, Limits, Module, Side, Term, Var};

use crate::Answer;
use crate::answer::Question;
use crate::circuit::Bit;
use crate::equivalence::{decide, mismatch, reachable};
use crate::machine::{Machine, Root, ValueId, World};
use crate::search::difference;
use crate::shape::{Shape, ShapeId, Shapes};
use crate::subject::{self, Subject, TypeVariables};
use crate::table::{Fuel, Limited};
use crate::witness::{Attempt, Builder, Draft, Setback};

/// Decides whether the observer of the first program can tell one of its definitions from one of
/// the second. Both are well typed. Assumptions are matched by name.
///
/// Labels, keys and unit arguments are read through. A polymorphic definition may take assumptions
/// as its first arguments: those that its parameters are named after, or else those that its
/// counterpart depends on.
///
/// # Errors
/// If the levels, assumptions or types do not match, or the first calculus has no equivalence.
pub fn correspondence(both: [(&Module, Var); 2], limits: &Limits) -> Result<Answer, Diagnostic> {
    let [(module, ours), (other, theirs)] = both;
    subject::require_equivalence(module.dialect())?;
    let (levels, mut shapes) = (same_levels(module, other)?, Shapes::new());
    let subject = Subject::new(module, &mut shapes);
    let foreign = Subject::read(other, TypeVariables::Keys, |it| levels[it.index()], &mut shapes);
    let link = Link::new([&subject, &foreign], [ours, theirs], &mut shapes)?;

    let observer = reachable(module);
    let world = World { observer: &observer, ..World::new(&shapes, [&subject, &foreign]) };
    let verdict = decide(world, link.shape, |world| {
        let arena = Bump::new();
        let mut machine = Machine::new(world, &arena, Fuel::new(limits));
        for &([input, _], shape) in &link.inputs {
            let value = machine.unknown(Root::Declared(Side::Left, input), shape, Side::Left)?;
            machine.define(Side::Left, input, value);
        }
        let values = [machine.global(Side::Left, ours)?, link.theirs(&mut machine)?];
        let comparison = machine.comparison(values, link.shape);
        let Some(found) = difference(&mut machine, comparison)? else { return Ok(None) };
        let reached = foreign.reach(&[theirs]);
        let used = link.inputs.iter().filter(|([_, twin], _)| reached.contains(twin));
        let used = used.map(|&([input, _], _)| input);
        let used: Vec<_> = used.chain(link.arguments.iter().copied()).collect();
        let builder = Builder::new(&mut machine, found)?;
        let draft = builder.contexts_across(ours, other.name(theirs), &used)?;
        draft.confirm_with(limits, |draft| link.run_right(draft, other, limits)).map(Some)
    });
    let question = Question::Equivalence(names([&subject, &foreign], [ours, theirs]));
    Ok(Answer::new(question, verdict, module, &observer))
}

fn names([a, b]: [&Subject<'_>; 2], [ours, theirs]: [Var; 2]) -> [String; 2] {
    [format!("`{}`", a.module.name(ours)), format!("the other `{}`", b.module.name(theirs))]
}

/// For each level of `other`, the one of the same name in `module`.
pub(crate) fn same_levels(module: &Module, other: &Module) -> Result<Vec<Level>, Diagnostic> {
    let (ours, theirs) = (&module.levels, &other.levels);
    let differ = |how: String| {
        Diagnostic::error(Code::Usage, format!("the programs have different levels: {how}"))
    };
    if theirs.iter().len() == 0 && subject::is_polymorphic(other.dialect()) {
        return Ok(Vec::new());
    }
    let mut unmatched: FxHashMap<_, _> = ours.iter().map(|it| (ours.name(it), it)).collect();
    let lone = |name: &str| differ(format!("only one declares `{name}`"));
    let twin = |level| unmatched.remove(theirs.name(level)).ok_or_else(|| lone(theirs.name(level)));
    let twins: Vec<Level> = theirs.iter().map(twin).collect::<Result<_, _>>()?;
    if let Some(&level) = unmatched.values().min() {
        return Err(lone(ours.name(level)));
    }
    let mut back = twins.clone();
    theirs.iter().for_each(|level| back[twins[level.index()].index()] = level);
    for (declared, checked, twins) in [(theirs, ours, &twins), (ours, theirs, &back)] {
        let mut steps = declared.chains().iter().flat_map(|chain| chain.windows(2));
        let holds =
            |step: &[Level]| checked.is_below(twins[step[0].index()], twins[step[1].index()]);
        if let Some(step) = steps.find(|step| !holds(step)) {
            let [low, high] = [step[0], step[1]].map(|level| declared.name(level));
            return Err(differ(format!("`{low} < {high}` holds in only one")));
        }
    }
    Ok(twins)
}

/// How a definition of the second program is read in terms of the first.
struct Link {
    theirs: Var,
    /// The assumptions that both programs have, with the shape that they share.
    inputs: Vec<([Var; 2], ShapeId)>,
    /// The assumptions of the first program that the definition takes as arguments.
    arguments: Vec<Var>,
    shape: ShapeId,
}

impl Link {
    fn new(
        programs: [&Subject<'_>; 2],
        both: [Var; 2],
        shapes: &mut Shapes,
    ) -> Result<Link, Diagnostic> {
        let ([subject, foreign], [ours, theirs]) = (programs, both);
        let (module, other) = (subject.module, foreign.module);
        let implied = module.levels.least().filter(|_| subject::has_qualifiers(other.dialect()));
        let clash =
            |[a, b]: [Var; 2]| mismatch(&names(programs, [a, b]), [(module, a), (other, b)]);

        let mut unmatched: FxHashMap<_, _> =
            subject::inputs(module).map(|it| (module.name(it), it)).collect();
        let lone = |owner: &str, name: &str| {
            let message = format!("the assumptions do not match: only {owner} assumes `{name}`");
            Diagnostic::error(Code::Usage, message)
        };
        let mut inputs = Vec::new();
        for twin in subject::inputs(other) {
            let (name, shape) = (other.name(twin), foreign.shape_of(twin));
            if let Some(input) = unmatched.remove(name) {
                let common = shapes.common([subject.shape_of(input), shape], implied);
                inputs.push(([input, twin], common.ok_or_else(|| clash([input, twin]))?));
            } else if !shapes.facts(shape).is_trivial {
                return Err(lone("the other program", name));
            }
        }
        let is_polymorphic = subject::is_polymorphic(other.dialect());
        let is_data = |&input: &Var| !is_polymorphic && !subject.is_silent(module[input].ty);
        if let Some(input) = unmatched.into_values().filter(is_data).min_by_key(|it| it.index()) {
            return Err(lone("one program", module.name(input)));
        }

        let (wanted, mut found) = (subject.shape_of(ours), foreign.shape_of(theirs));
        let mut arguments = Vec::new();
        if is_polymorphic {
            let used = subject.reach(&[ours]);
            let is_data = |var: &Var| used.contains(var) && !subject.is_silent(module[*var].ty);
            let in_order = module.assumptions().filter(is_data).collect();
            (arguments, found) = [namesakes(programs, theirs), in_order]
                .into_iter()
                .find_map(|inputs| pass_inputs(subject, inputs, [wanted, found], shapes))
                .ok_or_else(|| clash(both))?;
        }
        let shape = shapes.common([wanted, found], implied).ok_or_else(|| clash(both))?;
        Ok(Link { theirs, inputs, arguments, shape })
    }

    /// The value of the second program's definition, on the inputs that the first has.
    fn theirs(&self, machine: &mut Machine<'_>) -> Limited<ValueId> {
        for &([input, twin], _) in &self.inputs {
            let value = machine.global(Side::Left, input)?;
            machine.define(Side::Right, twin, value);
        }
        let function = machine.global(Side::Right, self.theirs)?;
        machine.apply_to_globals(function, Side::Left, &self.arguments)
    }

    /// Runs `right` with the other program's definition for its stand-in. Nothing is unknown now.
    fn run_right(&self, draft: &Draft, other: &Module, limits: &Limits) -> Attempt<Side> {
        let (mut shapes, arena) = (Shapes::new(), Bump::new());
        let [witness, foreign] = [&draft.module, other].map(|it| Subject::new(it, &mut shapes));
        let world = World::new(&shapes, [&witness, &foreign]);
        let mut machine = Machine::new(world, &arena, Fuel::new(limits));
        let value = self.theirs(&mut machine)?;
        machine.define(Side::Left, draft.stand_in.ok_or(Setback::Inexpressible)?, value);
        let result = machine.global(Side::Left, draft.runs[1])?;
        match machine.split(result)?.0 {
            Bit::TRUE => Ok(Side::Left),
            Bit::FALSE => Ok(Side::Right),
            _ => Err(Setback::Inexpressible),
        }
    }
}

/// The assumptions of the first program that the first parameters of `theirs` are named after.
fn namesakes([subject, foreign]: [&Subject<'_>; 2], theirs: Var) -> Vec<Var> {
    let (module, other) = (subject.module, foreign.module);
    let by_name: FxHashMap<_, _> =
        subject::inputs(module).map(|it| (module.name(it), it)).collect();
    let (mut inputs, mut next) = (Vec::new(), foreign.body(theirs));
    while let Some(term) = next {
        next = match other[term].term {
            Term::Generic(_, _, body) | Term::Ascribe(body, _) => Some(body),
            Term::Lam(param, body) if foreign.is_silent(other[param].ty) => Some(body),
            Term::Lam(param, body) if let Some(&input) = by_name.get(other.name(param)) => {
                inputs.push(input);
                Some(body)
            }
            _ => None,
        };
    }
    inputs
}

/// As many of `inputs` as a function of shape `found` takes to become `wanted`, and its shape then.
fn pass_inputs(
    subject: &Subject<'_>,
    mut inputs: Vec<Var>,
    [wanted, mut found]: [ShapeId; 2],
    shapes: &mut Shapes,
) -> Option<(Vec<Var>, ShapeId)> {
    let mut passed = 0;
    while shapes.common([wanted, found], None).is_none() {
        found = match shapes.view(found) {
            // Keys and coercions may come before, between and after the inputs.
            Shape::Thunk(rest) => rest,
            Shape::Fun(from, rest) => {
                shapes.common([subject.shape_of(*inputs.get(passed)?), from], None)?;
                passed += 1;
                rest
            }
            _ => return None,
        };
    }
    inputs.truncate(passed);
    Some((inputs, found))
}
