//! The laws of a pass: it preserves typing, results and any stated meaning.

use sealc_grammar::Spelling;
use sealc_ir::{Code, Limits, Module, Rules, Type, TypeId, rule_set};
use sealc_pipeline::{Failure, Manager, PassInfo, Verify, as_runtime_pass};
use sealc_print::print;

use super::law::{BrokenLaw, Law, Provenance, Replay};
use super::tally::PassTally;
use super::text::round_trip;
use crate::canonical::is_key_or_coercion;
use crate::observe::{OwnData, observe_within};

/// The pass that applies a calculus's reductions, and nothing else.
pub(super) const NORMALIZE: &str = "normalize";

/// Returns the command that runs `pass` and verifies that it preserves meaning.
pub(super) fn by_meaning(pass: &str) -> Replay {
    Replay::new("convert", &["--passes", pass, "--verify", "meaning"])
}

/// Runs `tally.pass` on `input`, and checks the laws of a pass on its output.
pub(super) fn check(
    input: &Module,
    provenance: Provenance,
    limits: &Limits,
    tally: &mut PassTally,
) -> Result<(), BrokenLaw> {
    let pass = tally.pass;
    let broken = |law, why: String, replay| BrokenLaw {
        law,
        why: format!("after `{}`, {why}", pass.name),
        replay,
    };
    let ill_typed = |why| {
        let replay = Replay::new("convert", &["--passes", pass.name, "--verify", "types"]);
        broken(Law::PassTyping(pass.name), why, replay)
    };
    let output = match Manager::new(Verify::Types, *limits).run(input.clone(), &[pass], &mut []) {
        Ok(output) => output,
        Err(failure) if is_refusal(&failure, provenance) => {
            tally.refused += 1;
            return Ok(());
        }
        Err(failure) => {
            let output =
                failure.output.map_or(String::new(), |output| print(&output, Spelling::Ascii));
            let cause = failure.fault.diagnostic;
            return Err(ill_typed(format!("the verifier objects: {cause}\n\n{output}")));
        }
    };
    round_trip(&output).map_err(ill_typed)?;
    tally.note_cases(input, limits);
    tally.programs += 1;

    let changed = |why: String, replay| {
        let law = if pass.name == NORMALIZE { Law::Meaning } else { Law::PassMeaning(pass.name) };
        broken(law, format!("{why}:\n\n{}", print(&output, Spelling::Ascii)), replay)
    };
    match has_stated_rules(&pass, [input, &output]) {
        true if let Err(change) = sealc_equiv::keeps_meaning(input, &output, limits) => {
            if change.code != Code::Limit {
                let why = format!("by the stated meanings, {change}");
                return Err(changed(why, by_meaning(pass.name)));
            }
        }
        is_verified => tally.meanings += usize::from(is_verified),
    }
    tally.results += compare_results(input, &output, limits).map_err(|why| {
        let passes = format!("{},{NORMALIZE}", pass.name);
        changed(why, Replay::new("convert", &["--passes", &passes]))
    })?;
    Ok(())
}

/// Returns whether `failure` is a legitimate refusal and not a bug. A pass from a calculus file may
/// refuse a program only as untranslatable, and may reach the work limit only on a program that a
/// person wrote.
fn is_refusal(failure: &Failure, provenance: Provenance) -> bool {
    match failure.fault.diagnostic.code {
        _ if failure.is_internal => false,
        Code::Usage | Code::BrokenLaw => false,
        _ if as_runtime_pass(&failure.pass).is_none() => true,
        Code::Limit => provenance == Provenance::Written,
        code => code == Code::Untranslatable,
    }
}

/// Returns whether `pass`, or the calculus of either program, is stated as rules. Its meanings,
/// reductions and cases then describe the same semantics, and can be checked against each other.
fn has_stated_rules(pass: &PassInfo, programs: [&Module; 2]) -> bool {
    let is_stated = |it: &&Module| !rule_set(it).is_standard() || Rules(it.dialect()).is_loaded();
    as_runtime_pass(pass).is_some() || programs.iter().any(is_stated)
}

/// Checks that each definition that is closed data has the same value in both programs. Returns how
/// many definitions were compared.
fn compare_results(input: &Module, output: &Module, limits: &Limits) -> Result<usize, String> {
    let is_closed = input.assumptions().all(|var| is_key_or_coercion(input, input[var].ty));
    let own = if output.dialect() == input.dialect() { OwnData::Written } else { OwnData::Unknown };
    // A translation may take more work than its source.
    let (mut raised_limits, mut compared) = (*limits, 0);
    raised_limits.work *= 50;
    for (var, body) in
        input.definitions().filter(|&(var, _)| is_closed && is_data(input, input[var].ty))
    {
        let name = input.name(var);
        let (Some(before), Some((_, image))) =
            (observe_within(input, body, own, limits), output.definition(name))
        else {
            continue;
        };
        let after = observe_within(output, image, own, &raised_limits);
        let after = after.unwrap_or_else(|| "a stuck term".to_owned());
        if after != before {
            return Err(format!("`{name}` is {after}, but it was {before}"));
        }
        compared += 1;
    }
    Ok(compared)
}

/// Returns whether every function type in `ty` takes a key or a coercion.
fn is_data(module: &Module, ty: TypeId) -> bool {
    match module.types.view(ty) {
        Type::Fun(from, to) => is_key_or_coercion(module, from) && is_data(module, to),
        view => view.parts().all(|part| is_data(module, part)),
    }
}
