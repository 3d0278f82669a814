//! Converts a diagnostic to the protocol's form.

use gen_lsp_types as lsp;
use sealc_ir::{Diagnostic, Span};
use sealc_print::clean;

use super::client::Client;

/// Converts `diagnostic` for `client`. `locate` returns the file and the range of a span.
pub(super) fn to_lsp(
    diagnostic: &Diagnostic,
    locate: &dyn Fn(Span) -> lsp::Location,
    client: &Client,
) -> lsp::Diagnostic {
    use lsp::DiagnosticSeverity::{Error, Warning};
    let mut message = clean(&diagnostic.message);
    for advice in diagnostic.help.iter().flat_map(|help| help.lines()) {
        message.extend(["\nhelp: ", &clean(advice)]);
    }
    let remark = |(span, remark): &(Span, String)| {
        lsp::DiagnosticRelatedInformation::new(locate(*span), clean(remark))
    };
    lsp::Diagnostic {
        range: locate(diagnostic.span().unwrap_or_default()).range,
        severity: Some(if diagnostic.is_error() { Error } else { Warning }),
        code: Some(diagnostic.code.name().to_owned().into()),
        code_description: None,
        source: Some("sealc".to_owned()),
        message: message.into(),
        tags: None,
        related_information: client
            .supports_related_information()
            .then(|| diagnostic.labels.iter().map(remark).collect()),
        data: None,
    }
}
