//! The laws of a pass: it keeps typing, results and any stated meaning.

use sealc_grammar::Spelling;
use sealc_ir::{Code, Limits, Module, Type, TypeId, book};
use sealc_pipeline::{Manager, PassInfo, Verify};
use sealc_print::print;

use super::text::round_trip;
use crate::canonical::is_authority;
use crate::observe::{OwnData, observe_within};

/// Gives how many results were compared.
pub(super) fn check(pass: &PassInfo, input: &Module, limits: &Limits) -> Result<usize, String> {
    let output = match Manager::new(Verify::Types, *limits).run(input.clone(), &[*pass], &mut []) {
        Ok(output) => output,
        Err(failure) if !failure.is_internal && failure.fault.diagnostic.code != Code::Usage => {
            return Ok(0);
        }
        Err(failure) => {
            let output =
                failure.output.map_or(String::new(), |output| print(&output, Spelling::Ascii));
            return Err(format!("the verifier objects: {}\n\n{output}", failure.fault.diagnostic));
        }
    };
    round_trip(&output)?;
    let faulty = |why: String| Err(format!("{why}:\n\n{}", print(&output, Spelling::Ascii)));
    let is_closed = input.assumptions().all(|var| is_authority(input, input[var].ty));
    let own = if output.dialect() == input.dialect() { OwnData::Spelled } else { OwnData::Unknown };
    let mut compared = 0;
    for (var, body) in
        input.definitions().filter(|&(var, _)| is_closed && is_data(input, input[var].ty))
    {
        let name = input.name(var);
        let (Some(before), Some((_, image))) =
            (observe_within(input, body, own, limits), output.definition(name))
        else {
            continue;
        };
        // A translation may take more work than its source.
        let after = observe_within(&output, image, own, &Limits::default());
        let after = after.unwrap_or_else(|| "a stuck term".to_owned());
        if after != before {
            return faulty(format!("`{name}` is {after}, but it was {before}"));
        }
        compared += 1;
    }
    // A figure's meanings and its reductions are two accounts of one thing, so each checks the other.
    let has_figure = !book(input).is_standard() || !book(&output).is_standard();
    match has_figure.then(|| sealc_equiv::keeps_meaning(input, &output, limits)) {
        Some(Err(change)) if change.code != Code::Limit => {
            faulty(format!("by the stated meanings, {change}"))
        }
        _ => Ok(compared),
    }
}

/// Whether `ty` holds no function but of a key.
fn is_data(module: &Module, ty: TypeId) -> bool {
    match module.types.view(ty) {
        Type::Fun(from, to) => is_authority(module, from) && is_data(module, to),
        view => view.parts().all(|part| is_data(module, part)),
    }
}
