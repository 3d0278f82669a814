//! What the page needs to know of a program, and the Language Server Protocol has no request for.

use std::collections::BTreeSet;

use sealc::Spelling;
use sealc_lsp::Program;
use sealc_print::signatures;
use sealc_report::{StyledText, styled};
use sealc_surface::is_implicit;
use serde_json::{Value, json};

/// Returns the program's calculus, those that it can be converted to, its definitions, and the
/// styles of its text.
pub(crate) fn of(&Program { text, checked, driver }: &Program<'_>) -> Value {
    let (module, registry) = (&checked.module, &driver.registry);
    let targets = registry.calculi().filter(|&to| registry.route(module.dialect(), to).is_ok());
    let definitions = signatures(module, Spelling::Ascii, |var| !is_implicit(module, var)).types;
    let rejected = BTreeSet::from_iter(checked.flow_errors.iter().map(|(var, _)| var));
    let definition = |(var, ty): &(_, String)| json!({"name": module.name(*var), "type": ty, "isRejected": rejected.contains(var)});
    // An editor in a browser measures text in UTF-16 code units.
    let style = |StyledText { text, class, hue }| json!([text.encode_utf16().count(), class, hue]);
    json!({
        "calculus": module.dialect().name,
        "targets": Vec::from_iter(targets.map(|to| to.name)),
        "definitions": Vec::from_iter(definitions.iter().map(definition)),
        "styles": Vec::from_iter(styled(text, module).into_iter().map(style)),
    })
}
