//! The certificate of a leak: a proof, from the witness, that a definition is not noninterfering.

mod experiment;
mod run;

use bumpalo::Bump;
use rustc_hash::FxHashSet;
use sealc_equiv::{Answer, Capability, Leak, leak_of};
use sealc_ir::{
    Budget, Code, Decl, DeclKind, Diagnostic, Env, FlowRule, Flows, Level, Limits, Module, Side,
    Span, Term, TermId, Type, Var, pruned,
};

use crate::calculus::Calculus;
use crate::coq::{Declarations, Numbered, ORDER_FACTS, Writer};
use crate::program::Program;
use crate::types::TypeTable;
use experiment::Experiment;
use run::{Evaluator, Value};

/// Writes the proof that the definition which `answer` is about leaks.
///
/// # Errors
/// Fails if `answer` is not a leak with a witness in one of the four calculi, or if that witness
/// gives no proof.
pub fn certify_leak(answer: &Answer, limits: &Limits) -> Result<String, Diagnostic> {
    let Some(leak) = answer.witness().and_then(leak_of) else {
        let message = "only a leak that was found without a policy has a certificate";
        return Err(Diagnostic::error(Code::Usage, message));
    };
    let (witness, name) = (leak.module, leak.module.name(leak.definition));
    Calculus::of(witness.dialect())?;
    let no_proof = |why: &str| {
        Diagnostic::error(Code::Limit, format!("sealc has no proof that `{name}` leaks: {why}"))
    };
    let spy = Vec::from_iter(answer.observer.iter().filter_map(|level| witness.levels.find(level)));
    let (texts, decls) = dependencies(&leak);
    let is_input =
        |decl: &&Decl| decl.kind == DeclKind::Assume && Capability::of(witness, decl.var).is_none();
    // Coq's `abstract` makes the last assumption the first parameter.
    let parameters = Vec::from_iter(decls.iter().filter(is_input).map(|decl| decl.var).rev());
    let mut experiment = experiment::build(&leak, &parameters, &spy).ok_or_else(|| {
        no_proof("the two runs of the witness do not have the same visible terms")
    })?;
    let keys = keys_of(&experiment);
    if !is_allowed(&experiment, &keys, &spy) {
        return Err(no_proof("the witness opens a level that its observer does not see"));
    }
    let function = as_function(&mut experiment.module, &decls, &parameters, leak.definition);

    let mut types = TypeTable::new();
    let program = Program::source(&experiment.module, &decls, &mut types)?;
    program.check_size(&types, limits)?;
    if !results_differ(&program, &experiment, (function, &keys), limits)? {
        return Err(no_proof("the two runs of the witness give one result once they are merged"));
    }
    Ok(write(
        (&program, &texts),
        &types,
        (&leak, &experiment),
        (&spy, &keys),
        answer.note.as_deref(),
    ))
}

/// Returns the part of the program that the leaking definition depends on, with all keys and
/// coercions. It is given both as a program to print, and as declarations of the witness's module.
fn dependencies(leak: &Leak<'_>) -> (Module, Vec<Decl>) {
    let mut whole = leak.module.clone();
    whole.decls = leak.program.to_vec();
    let keys = whole.assumptions().filter(|&var| Capability::of(&whole, var).is_some());
    let roots = FxHashSet::from_iter(keys.chain([leak.definition]));
    let part = pruned(&whole, |var| roots.contains(&var));
    let kept = FxHashSet::from_iter(part.decls.iter().map(|decl| decl.var));
    whole.decls.retain(|decl| kept.contains(&decl.var));
    (part, whole.decls)
}

/// Returns the assumed keys and coercions that the experiment uses.
fn keys_of(Experiment { module, term, .. }: &Experiment) -> Vec<Var> {
    let mut used = FxHashSet::default();
    module.for_each_use(*term, |var| _ = used.insert(var));
    module.assumptions().filter(|var| used.contains(var)).collect()
}

/// Whether the observer `spy` may hold `keys`, and may open all that the experiment opens.
fn is_allowed(Experiment { module, term, .. }: &Experiment, keys: &[Var], spy: &[Level]) -> bool {
    let may_hold = |&var: &Var| match Capability::of(module, var) {
        Some(Capability::Key(level)) => module.levels.is_visible(level, spy),
        Some(coercion) => !coercion.is_forged(module),
        None => false,
    };
    // An experiment on a DCC program is typed in DCCpc.
    let rule = match module.dialect().flow {
        FlowRule::Protected => FlowRule::VisibleOrProtected,
        rule => rule,
    };
    let flows = Flows::by_rule(module, rule);
    let mut needs = flows.sets.maximal(flows.needs(*term));
    keys.iter().all(may_hold) && needs.all(|level| module.levels.is_visible(level, spy))
}

/// Builds `definition` as a function of `parameters`, with a `let` for each definition in `decls`.
fn as_function(module: &mut Module, decls: &[Decl], parameters: &[Var], definition: Var) -> TermId {
    let mut term = module.add(Term::Var(definition), Span::default());
    for decl in decls.iter().rev() {
        if let DeclKind::Def(body) = decl.kind {
            term = module.add(Term::Let(decl.var, body, term), Span::default());
        }
    }
    parameters.iter().rfold(term, |body, &var| module.add(Term::Lam(var, body), Span::default()))
}

/// Runs the experiment on `function` with all its secrets true, and then with all of them false.
fn results_differ(
    program: &Program<'_>,
    experiment: &Experiment,
    (function, keys): (TermId, &[Var]),
    limits: &Limits,
) -> Result<bool, Diagnostic> {
    let (arena, module) = (&Bump::new(), program.module);
    let mut evaluator = Evaluator { program, arena, budget: Budget::new(limits) };
    // A coercion, and a secret in STLC, is a constant function.
    let constant = |var: Var, value| match module.types.view(module[var].ty) {
        Type::Fun(..) => Value::Constant(arena.alloc(value)),
        _ => value,
    };
    let keys = keys.iter().chain(&program.keys);
    let env = keys.fold(Env::EMPTY, |env, &key| env.bind(arena, key, constant(key, Value::Unit)));
    let env = env.bind(arena, experiment.subject, evaluator.evaluate(function, env)?);
    let [left, right] = [Side::Left, Side::Right].map(|side| {
        let secret = Value::Injection(side, &Value::Unit);
        let secrets = experiment.secrets.iter();
        let env = secrets.fold(env, |env, &var| env.bind(arena, var, constant(var, secret)));
        evaluator
            .evaluate(experiment.term, env)
            .map(|it| matches!(it, Value::Injection(Side::Left, _)))
    });
    Ok(left? != right?)
}

/// Writes the certificate, in which `spy` sees the leak and holds `keys`. The `note` is the answer's.
fn write(
    (program, texts): (&Program<'_>, &Module),
    types: &TypeTable,
    (leak, experiment): (&Leak<'_>, &Experiment),
    (spy, keys): (&[Level], &[Var]),
    note: Option<&str>,
) -> String {
    let module = program.module;
    let (mut writer, mut numbered) = (Writer::new(types, &module.levels), Numbered::new(program));

    writer.file.comment("The source: the definition that leaks, and all that it uses");
    note.iter().for_each(|note| writer.file.comment(&format!("A note on the witness: {note}")));
    let parts = Declarations {
        keys: writer.context(&mut numbered, &program.keys),
        assumptions: writer.context(&mut numbered, &program.assumptions),
        definitions: writer
            .bodies(&mut numbered, texts, |writer, var| writer.stem(module.name(var)) + "_source"),
    };
    writer.program("source", &numbered, leak.observer, parts);

    writer
        .file
        .comment("The witness, which a reader may skip. Its secrets choose between its two runs.");
    let rules = if program.calculus == Calculus::Dcc { Calculus::Dccpc } else { program.calculus };
    let (rules, spy) = (rules.in_coq(), writer.levels(spy));
    let given = writer.context(&mut numbered, &[&experiment.secrets, keys].concat());
    let (given, subject) =
        (writer.file.list(given), writer.name(&mut numbered, experiment.subject));
    let term = writer.term(&mut numbered, experiment.term);
    writer.file.sentence(&format!(
        "Definition the_witness := {{| rules := {rules}; spy := {spy};\ngiven := {given};\n\
         subject := {subject};\nexperiment := {term} |}}."
    ));

    let name = writer.name(&mut numbered, leak.definition);
    writer.file.text.push('\n');
    writer.theorem(
        sealc_export::coq_identifier(module.name(leak.definition)) + "_leaks",
        &format!("~ noninterfering order source {name}"),
        &format!("refine (check_witness {ORDER_FACTS} source _ the_witness _); run_check"),
    );
    writer.finish()
}
