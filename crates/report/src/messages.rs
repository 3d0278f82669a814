//! Errors and warnings, as cards above the stage that gave them.

use std::fmt::Write;

use sealc_ir::Diagnostic;
use sealc_syntax::{Files, Source};

use crate::html::{self, Text, clip};

/// How many messages of one stage are shown. The rest are counted.
pub(crate) const MAX_MESSAGES: usize = 20;
pub(crate) const MAX_LABELS: usize = 8;
const LONGEST_MESSAGE: usize = 600;

pub(crate) fn draw(diagnostics: &[&Diagnostic], source: &Source) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    let mut out = "<div class=\"messages\">\n".to_owned();
    diagnostics.iter().take(MAX_MESSAGES).for_each(|it| card(&mut out, it, source));
    if let more @ 1.. = diagnostics.len().saturating_sub(MAX_MESSAGES) {
        _ = writeln!(out, "<p class=\"gap\">and {} more</p>", html::number(more as u64));
    }
    out + "</div>\n"
}

fn card(out: &mut String, diagnostic: &Diagnostic, source: &Source) {
    let severity = if diagnostic.is_error() { "error" } else { "warning" };
    _ = writeln!(
        out,
        "<article class=\"{severity}\"><h3>{severity}[{}]</h3><p>{}</p>",
        diagnostic.code.name(),
        prose(&diagnostic.message)
    );
    for (span, remark) in diagnostic.labels.iter().take(MAX_LABELS) {
        let position = source.position(span.start);
        let file = match Files(source).at(span.start) {
            (0, _) => String::new(),
            (_, file) => format!("{}:", Text(file.name())),
        };
        _ = writeln!(
            out,
            "<p class=\"label\"><button class=\"place\" title=\"Show this place\" \
             data-start=\"{}\" data-end=\"{}\">{file}{}:{}</button> {}</p>",
            span.start,
            span.end,
            position.line,
            position.column,
            prose(remark),
        );
    }
    for advice in diagnostic.help.iter().flat_map(|help| help.lines()).take(MAX_LABELS) {
        _ = writeln!(out, "<p class=\"advice\">{}</p>", prose(advice));
    }
    out.push_str("</article>\n");
}

/// Writes `sentence` as HTML, with each part in backquotes set as code.
fn prose(sentence: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => Text(part).to_string(),
        _ => {
            let word = |word| format!("<span class=\"symbol\">{}</span>", Text(word));
            format!("<code>{}</code>", Vec::from_iter(part.split(' ').map(word)).join(" "))
        }
    };
    let sentence = clip(sentence, LONGEST_MESSAGE);
    match sentence.matches('`').count() % 2 {
        0 => sentence.split('`').enumerate().map(part).collect(),
        _ => Text(&sentence).to_string(),
    }
}
