//! Contextual equivalence of two definitions of one program.

use bumpalo::Bump;
use sealc_ir::{Code, Diagnostic, Dialect, Level, Limits, Module, Rules, Var};
use sealc_print::TypePrinter;

use crate::answer::{Question, verdict_of, with_note};
use crate::calculus::{self, SemanticsNeeded};
use crate::denotation::{Denotation, Purpose};
use crate::fuel::Fuel;
use crate::machine::Machine;
use crate::program::{self, Capability, ShapedProgram};
use crate::quantifiers::QuantifierCheck;
use crate::search::difference;
use crate::setting::{OpeningRule, ProgramId, Setting};
use crate::shape::{ShapeId, Shapes};
use crate::translated::Translated;
use crate::witness::{Attempt, Builder, Failure};
use crate::{Answer, Verdict, Witness, visibility};

/// Decides whether the observer of a well-typed program can tell two of its definitions apart.
///
/// # Errors
/// Fails if the two types differ, or if the calculus has no equivalence of its own.
pub fn equivalence(module: &Module, both: [Var; 2], limits: &Limits) -> Result<Answer, Diagnostic> {
    calculus::require_equivalence(module.dialect())?;
    let names = both.map(|var| format!("`{}`", module.name(var)));
    if module[both[0]].ty != module[both[1]].ty {
        return Err(mismatch(&names, both.map(|var| (module, var))));
    }
    let question = Question::Equivalence(names);
    if let Some(translation) = Translated::of(module, limits) {
        let answer = match both.map(|var| translation.image(var)) {
            [Ok((image, a)), Ok((_, b))] => Ok(equivalence(image, [a, b], limits)?),
            [Err(reason), _] | [_, Err(reason)] => Err(reason),
        };
        return Ok(translation.transfer_answer(question, &both, answer));
    }
    if let Err(reason) = calculus::require(module, SemanticsNeeded::Contexts) {
        return Ok(Answer::unknown(question, module, reason));
    }
    let quantified = QuantifierCheck::of(module);
    if let Some(reason) = both.into_iter().find_map(|var| quantified.reason(var)) {
        return Ok(Answer::unknown(question, module, reason));
    }
    let (mut shapes, denotation) =
        (Shapes::new(), Denotation::of(module, both, Purpose::Witness, limits));
    let [written, program] =
        [module, &denotation.module].map(|it| ShapedProgram::new(it, &mut shapes));
    let setting = Setting { written: &written, ..Setting::new(&shapes, [&program; 2]) };
    let answer = answer(question, setting, program.shape_of(both[0]), limits, |setting, limits| {
        let arena = Bump::new();
        let mut machine = Machine::new(setting, &arena, Fuel::new(limits));
        let values = [
            machine.global(ProgramId::First, both[0])?,
            machine.global(ProgramId::First, both[1])?,
        ];
        let comparison = machine.comparison(values, program.shape_of(both[0]));
        let Some(found) = difference(&mut machine, comparison)? else { return Ok(None) };
        Builder::write(&mut machine, found, |it| it.contexts(both)?.confirm(limits)).map(Some)
    });
    let gap = both.into_iter().find_map(|var| denotation.gap(var));
    Ok(answer.unless_incomplete(gap.map(|gap| gap.explain(module))))
}

/// Answers whether the first program's observer can tell two values of `shape` apart, and adds any
/// notes. `search` looks for a witness in one given setting, and may be called with several.
pub(crate) fn answer(
    question: Question,
    setting: Setting<'_>,
    shape: ShapeId,
    limits: &Limits,
    search: impl Fn(Setting<'_>, &Limits) -> Attempt<Option<Witness>>,
) -> Answer {
    let (program, module) = (setting.programs[0], setting.programs[0].module);
    let ask = |observer: &[Level], limits: &Limits| {
        decide(Setting { observer, ..setting }, shape, limits, &search)
    };
    let observer = observer_with_forged_keys(module);
    let verdict = ask(&observer, limits);
    let answer = Answer::new(question, verdict, module, &observer);
    if !matches!(answer.verdict, Verdict::Alike) {
        return answer;
    }
    let inputs = program::inputs(module).map(|var| program.shape_of(var));
    let levels = setting.shapes.levels(inputs.chain([shape]));
    let hides_something = levels.iter().any(|&it| !module.levels.is_visible(it, &observer));
    let on_claim = note_on_claim(module.dialect()).filter(|_| hides_something);
    let on_observer =
        observer.is_empty().then(|| note_on_empty_observer(module, levels, limits, ask));
    with_note(with_note(answer, on_observer.flatten()), on_claim)
}

/// Returns a note that `equivalent` rests on an unproved claim of noninterference, if `dialect` was
/// loaded from a file that makes that claim.
fn note_on_claim(dialect: &Dialect) -> Option<String> {
    let name = dialect.name;
    (Rules(dialect).is_loaded() && calculus::is_secure(dialect)).then(|| {
        format!(
            "this assumes the noninterference that {name} claims, which `sealc laws {name}` tests"
        )
    })
}

/// If the types mention more levels than this, the note on an empty observer names no least one.
const MAX_LEVELS: usize = 64;

/// Returns a note for two terms that the empty observer cannot tell apart, which names a least
/// observer who can. There is no note if no observer can.
///
/// A higher observer tells more apart, so it is enough to start from all `levels` and drop them one
/// by one, from the top.
fn note_on_empty_observer(
    module: &Module,
    mut levels: Vec<Level>,
    limits: &Limits,
    ask: impl Fn(&[Level], &Limits) -> Verdict,
) -> Option<String> {
    const SEES_NOTHING: &str = "this observer sees no level";
    let undecided = || Some(format!("{SEES_NOTHING}; one who does may tell them apart"));
    if levels.len() > MAX_LEVELS {
        return undecided();
    }
    // The searches below share one search limit between them.
    let mut share = *limits;
    share.search /= levels.len() as u64 + 1;
    match (!levels.is_empty()).then(|| ask(&levels, &share))? {
        Verdict::Alike => return None,
        Verdict::Unknown(_) => return undecided(),
        Verdict::Apart(_) => {}
    }
    let mut from_the_top = levels.clone();
    from_the_top.sort_by_key(|&level| module.levels.below(level).count_ones(..));
    for level in from_the_top.into_iter().rev() {
        let rest: Vec<_> = levels.iter().copied().filter(|&it| it != level).collect();
        match (!module.levels.is_visible(level, &rest)).then(|| ask(&rest, &share)) {
            Some(Verdict::Alike) => {}
            Some(Verdict::Unknown(_)) => return undecided(),
            Some(Verdict::Apart(_)) | None => levels = rest,
        }
    }
    Some(format!(
        "{SEES_NOTHING}; a least one who tells them apart is {}",
        module.levels.show(&levels)
    ))
}

/// Decides whether two values of `shape` differ. In a calculus that is not built in, it also tries
/// contexts beyond those that the calculus claims to have.
fn decide(
    setting: Setting<'_>,
    shape: ShapeId,
    limits: &Limits,
    search: &impl Fn(Setting<'_>, &Limits) -> Attempt<Option<Witness>>,
) -> Verdict {
    let verdict = decide_as_claimed(setting, shape, |setting| search(setting, limits));
    let module = setting.programs[0].module;
    if Rules(module.dialect()).is_built_in() || matches!(verdict, Verdict::Apart(_)) {
        return verdict;
    }
    // The claim may be wrong. Any well-typed context that tells the two values apart is a witness,
    // so try contexts that open fewer or more labels than the claim allows.
    let (all, witness_observer) = (Vec::from_iter(module.levels.iter()), Some(setting.observer));
    let others = [
        Setting { opening: setting.opening.other(), ..setting },
        Setting { observer: &all, witness_observer, opening: OpeningRule::Visible, ..setting },
    ];
    let mut share = *limits;
    share.search /= 8;
    let witness = others.into_iter().find_map(|other| search(other, &share).ok()?);
    witness.map_or(verdict, |witness| Verdict::Apart(Box::new(witness)))
}

/// Decides whether two values of `shape` differ, assuming that the calculus has exactly the
/// contexts that it claims.
fn decide_as_claimed(
    setting: Setting<'_>,
    shape: ShapeId,
    search: impl Fn(Setting<'_>) -> Attempt<Option<Witness>>,
) -> Verdict {
    let program = setting.programs[0];
    let has_bare_key = setting.shapes.facts(shape).has_bare_key
        || program.assumption_with_bare_key(setting.shapes).is_some();
    let is_alike = |setting| matches!(search(setting), Ok(None));
    let (dialect, all) = (program.module.dialect(), Vec::from_iter(program.module.levels.iter()));
    match search(setting) {
        // The calculus claims no noninterference, so a context might open any label.
        first @ (Ok(None) | Err(Failure::Inexpressible)) if !calculus::is_secure(dialect) => {
            let witness_observer = Some(setting.observer);
            match search(Setting {
                observer: &all,
                witness_observer,
                opening: OpeningRule::Visible,
                ..setting
            }) {
                Err(Failure::Inexpressible) if first.is_ok() => Verdict::unknown(format!(
                    "they differ under a label, and {} does not claim that its contexts keep a \
                     label's secret; none was found that shows it",
                    dialect.name
                )),
                attempt => verdict_of(attempt),
            }
        }
        // A key inside a value may let a context see more than its observer does.
        Ok(None) | Err(Failure::Inexpressible) if has_bare_key => {
            if is_alike(Setting { observer: &all, ..setting }) {
                return Verdict::Alike;
            }
            Verdict::unknown(
                "a key stands in a type that is the image of no sealing type, so it is not known \
                 what a context can open",
            )
        }
        // `Visible` allows more contexts than `Protected`, so what it equates,
        // `Protected` does too.
        Err(_)
            if setting.opening == OpeningRule::Protected
                && calculus::is_secure(dialect)
                && is_alike(Setting { opening: OpeningRule::Visible, ..setting }) =>
        {
            Verdict::Alike
        }
        attempt => verdict_of(attempt),
    }
}

/// Returns the program's observer, extended by each level whose key it can forge with an assumed
/// coercion.
fn observer_with_forged_keys(module: &Module) -> Vec<Level> {
    let mut observer = visibility::observer(module);
    let capabilities = module.assumptions().filter_map(|var| Capability::of(module, var));
    let forged: Vec<_> = capabilities.filter(|it| it.is_forged(module)).collect();
    loop {
        let sees = |level| module.levels.is_visible(level, &observer);
        let gained = forged.iter().find_map(|&coercion| match coercion {
            Capability::Coercion { from, to } if sees(from) && !sees(to) => Some(to),
            _ => None,
        });
        let Some(level) = gained else { return observer };
        observer.push(level);
    }
}

/// Makes the error for two declarations, called `names`, whose types do not match.
pub(crate) fn mismatch(names: &[String; 2], both: [(&Module, Var); 2]) -> Diagnostic {
    let [a, b] = names;
    let [(module, ours), (other, theirs)] = both;
    let each = |type_printer: fn(&Module) -> TypePrinter| {
        both.map(|(module, var)| type_printer(module).show(module, module[var].ty)).to_vec()
    };
    let types = match each(TypePrinter::new) {
        _ if std::ptr::eq(module, other) => {
            TypePrinter::new(module).show_together(module, &[module[ours].ty, module[theirs].ty])
        }
        // The two programs may give one alias different meanings, so expand the aliases.
        alike if alike[0] == alike[1] => each(|_| TypePrinter::default()),
        types => types,
    };
    let message = match (&types[0], &types[1]) {
        (s, t) if s == t => format!("the types of {a} and {b} do not match, in a part of `{s}`"),
        (s, t) => format!("the types do not match: {a} has type `{s}`, and {b} has type `{t}`"),
    };
    Diagnostic::error(Code::Usage, message).with_label(module[ours].span, "declared here")
}
