//! The logical correspondence between definitions of two programs, in any two calculi.

mod link;
mod placement;
mod replay;

use std::cell::LazyCell;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, Level, Limits, Module, PrimaryMap, Var};

use crate::answer::{Question, with_note};
use crate::calculus::{self, SemanticsNeeded};
use crate::denotation::{Denotation, Purpose};
use crate::equivalence::answer;
use crate::erasure::{self, WrappedProgram};
use crate::fuel::Fuel;
use crate::machine::{Machine, Root};
use crate::program::{ShapedProgram, TypeVariables};
use crate::quantifiers::QuantifierCheck;
use crate::search::difference;
use crate::setting::{ProgramId, Run, Setting};
use crate::shape::Shapes;
use crate::translated::Translated;
use crate::witness::{Builder, Failure};
use crate::{Answer, semantics};
use link::Link;

/// Decides whether a context of the first program's calculus can tell a definition of that program
/// from a definition of the second. Both programs must be well typed. The observer is that of the
/// first program, and assumptions are matched by name.
///
/// The two types may differ in how they write labels, keys and unit arguments. A polymorphic second
/// definition may take assumptions as its first arguments: those that its parameters are named
/// after, or else those that the first definition depends on.
///
/// # Errors
/// Fails if the levels, assumptions or types do not match, or if the first calculus has no
/// equivalence of its own.
pub fn correspondence(both: [(&Module, Var); 2], limits: &Limits) -> Result<Answer, Diagnostic> {
    let [(module, ours), (other, theirs)] = both;
    calculus::require_equivalence(module.dialect())?;
    let (levels, mut shapes) = (same_levels(module, other)?, Shapes::new());
    let question = Question::Equivalence(names([module, other], [ours, theirs]));
    if let Some(translation) = Translated::of(module, limits) {
        let answer = match translation.image(ours) {
            Ok(image) => Ok(correspondence([image, (other, theirs)], limits)?),
            Err(reason) => Err(reason),
        };
        return Ok(translation.transfer_answer(question, &[ours], answer));
    }
    if let Some(translation) = Translated::of(other, limits) {
        return match translation.counterpart(theirs) {
            Ok(image) => correspondence([(module, ours), image], limits),
            Err(reason) => Ok(Answer::unknown(question, module, reason)),
        };
    }
    let known = calculus::require(module, SemanticsNeeded::Contexts)
        .and(calculus::require(other, SemanticsNeeded::Values));
    if let Some(reason) = known.err().or_else(|| QuantifierCheck::of(module).reason(ours)) {
        return Ok(Answer::unknown(question, module, reason));
    }
    let denotations =
        both.map(|(module, var)| Denotation::of(module, [var], Purpose::Witness, limits));
    let gap =
        |side: usize| denotations[side].gap(both[side].1).map(|gap| gap.explain(both[side].0));
    // A witness is run on the second program's denotation, so that denotation must have no gap.
    if let Some(reason) = gap(1) {
        return Ok(Answer::unknown(
            question,
            module,
            format!("the other definition cannot be compared: {reason}"),
        ));
    }
    let [written, program] =
        [module, &denotations[0].module].map(|it| ShapedProgram::new(it, &mut shapes));
    let rename = |level: Level| levels[level];
    let variables = TypeVariables::of(module);
    let foreign = ShapedProgram::read(&denotations[1].module, variables, rename, &mut shapes);
    shapes.drops_thunks =
        semantics::has_nonstandard_forms(module) || semantics::has_nonstandard_forms(other);
    let link = Link::new([&program, &foreign], [ours, theirs], &mut shapes)?;
    let (reached, arguments) = (foreign.reach(&[theirs]), link.arguments());

    // The machine's own erasure is sound only if type variables stand for keys. Otherwise it runs
    // the second program through its wrappers. Replaying a witness always uses them.
    let wrapped = LazyCell::new(|| WrappedProgram::new(&foreign, &denotations[1]));
    let interface = other.assumptions().filter(|var| reached.contains(var)).chain([theirs]);
    let with_wrappers = match erasure::instantiates_at_data(&foreign).then(|| &*wrapped) {
        None => None,
        Some(Some(wrapped)) if !erasure::has_polymorphic_input(&foreign, interface) => {
            let program = ShapedProgram::read(&wrapped.module, variables, rename, &mut shapes);
            Some((program.without_erasure(), wrapped))
        }
        Some(_) => return Ok(Answer::unknown(question, module, POLYMORPHIC_INPUT.to_owned())),
    };
    let runnable = with_wrappers.as_ref().map_or(&foreign, |(program, _)| program);
    let declaration = |var| with_wrappers.as_ref().map_or(var, |(_, wrapped)| wrapped.wrapper(var));

    let used = link.inputs.iter().filter(|([_, counterpart], _)| reached.contains(counterpart));
    let used: Vec<_> =
        used.map(|&([input, _], _)| input).chain(arguments.iter().copied()).collect();
    let setting = Setting { written: &written, ..Setting::new(&shapes, [&program, runnable]) };
    let answer = answer(question, setting, link.shape, limits, |setting, limits| {
        let arena = Bump::new();
        let mut machine = Machine::new(setting, &arena, Fuel::new(limits));
        for &([input, counterpart], shape) in &link.inputs {
            let value =
                machine.unknown(Root::Declared(ProgramId::First, input), shape, Run::Left)?;
            machine.define(ProgramId::First, input, value);
            machine.define(ProgramId::Second, declaration(counterpart), value);
        }
        let left = machine.global(ProgramId::First, ours)?;
        let function = machine.global(ProgramId::Second, declaration(theirs))?;
        let right = machine.apply_to_globals(function, ProgramId::First, &arguments)?;
        let comparison = machine.comparison([left, right], link.shape);
        let Some(found) = difference(&mut machine, comparison)? else { return Ok(None) };
        Builder::write(&mut machine, found, |builder| {
            let draft = builder.contexts_across(ours, other.name(theirs), &used)?;
            let wrapped = wrapped.as_ref().ok_or(Failure::Inexpressible)?;
            let mut replay = replay::join(&draft, &link, wrapped, limits)?;
            let mut witness = draft.confirm_with(limits, |_, _| replay.right(limits))?;
            witness.read_back(|eliminations| replay.tag(eliminations, limits));
            Ok(Some(witness))
        })
    });
    Ok(with_note(
        answer.unless_incomplete(gap(0)),
        placement::note([&program, &foreign], ours, &link),
    ))
}

const POLYMORPHIC_INPUT: &str = "the other definition takes a polymorphic input, and its program \
    uses type variables for more than keys, so it is not known which inputs correspond";

fn names([a, b]: [&Module; 2], [ours, theirs]: [Var; 2]) -> [String; 2] {
    [format!("`{}`", a.name(ours)), format!("the other `{}`", b.name(theirs))]
}

/// Maps each level of `other` to the level of the same name in `module`. Fails unless the two
/// posets are the same.
pub fn same_levels(
    module: &Module,
    other: &Module,
) -> Result<PrimaryMap<Level, Level>, Diagnostic> {
    let (ours, theirs) = (&module.levels, &other.levels);
    let differ = |how: String| {
        Diagnostic::error(Code::Usage, format!("the programs have different levels: {how}"))
    };
    if theirs.iter().len() == 0 && calculus::is_polymorphic(other.dialect()) {
        return Ok(PrimaryMap::new());
    }
    let mut unmatched: FxHashMap<_, _> = ours.iter().map(|it| (ours.name(it), it)).collect();
    let only_in_one = |name: &str| differ(format!("only one declares `{name}`"));
    let counterpart =
        |level| unmatched.remove(theirs.name(level)).ok_or_else(|| only_in_one(theirs.name(level)));
    let counterparts: PrimaryMap<Level, Level> =
        theirs.iter().map(counterpart).collect::<Result<_, _>>()?;
    if let Some(&level) = unmatched.values().min() {
        return Err(only_in_one(ours.name(level)));
    }
    let mut back = counterparts.clone();
    theirs.iter().for_each(|level| back[counterparts[level]] = level);
    for (declared, checked, counterparts) in [(theirs, ours, &counterparts), (ours, theirs, &back)]
    {
        let mut steps = declared.chains().iter().flat_map(|chain| chain.windows(2));
        let holds = |step: &[Level]| checked.is_below(counterparts[step[0]], counterparts[step[1]]);
        if let Some(step) = steps.find(|step| !holds(step)) {
            let [low, high] = [step[0], step[1]].map(|level| declared.name(level));
            return Err(differ(format!("`{low} < {high}` holds in only one")));
        }
    }
    Ok(counterparts)
}
