//! What is under the cursor: its type, and the observer at that point.

use gen_lsp_types as lsp;
use sealc_editor::{NameKind, Occurrence};
use sealc_ir::{Flows, Level, Module, ObserverUse, Span, TermId, TypeId};
use sealc_print::{Brief, clean};

use super::client::Client;
use super::document::Document;

/// A longer term is shown as `…`.
const LONGEST_TERM: usize = 40;

pub(super) fn at(
    document: &Document,
    position: lsp::Position,
    client: &Client,
) -> Option<lsp::Hover> {
    let (module, token) = (document.module()?, document.token_at(position)?);
    let name = document.syntax()?.index.at(token.start);
    let term = innermost(module, token);
    let (span, signature) = match name {
        Some(name) => (name.span, describe(document, module, name)?),
        None => {
            let node = module[term.as_ref()?.0];
            let text = Some(document.text(node.span))
                .filter(|text| text.len() <= LONGEST_TERM && !text.contains('\n'));
            let ty = Brief::new(module).show(module, node.ty);
            (node.span, format!("{} : {ty}", text.unwrap_or("…")))
        }
    };
    let is_global = |name: &Occurrence| {
        name.is_declaration() && matches!(name.kind, NameKind::Assumption | NameKind::Definition)
    };
    let observer = term
        .map(|(_, observer)| observer)
        .or_else(|| name.is_some_and(is_global).then(|| module.observer.clone()))
        .filter(|_| module.dialect().observer != ObserverUse::Absent);

    let (signature, format) = (clean(&signature), client.hover_format());
    let (mut value, quote) = match format {
        Some(lsp::MarkupKind::Markdown) => {
            (format!("```{}\n{signature}\n```", module.dialect().name), "`")
        }
        _ => (signature, ""),
    };
    if let Some(observer) = observer {
        value += &format!("\n\nobserver: {quote}{}{quote}", clean(&module.levels.show(&observer)));
    }
    let contents = lsp::MarkupContent::new(format.unwrap_or(lsp::MarkupKind::PlainText), value);
    Some(lsp::Hover::new(contents.into(), Some(document.range(span))))
}

/// A line about a name, unless an error hides its type.
fn describe(document: &Document, module: &Module, name: &Occurrence) -> Option<String> {
    let text = document.text(name.span);
    let ty = || {
        let (_, binder) = module.vars().find(|(_, binder)| binder.span == name.declaration)?;
        (binder.ty != TypeId::UNKNOWN).then_some(binder.ty)
    };
    Some(match name.kind {
        NameKind::Level => format!("level {text}"),
        NameKind::TypeVariable => format!("type {text}"),
        NameKind::Alias => format!("type {text} = {}", Brief::default().show(module, ty()?)),
        _ => format!("{text} : {}", Brief::new(module).show(module, ty()?)),
    })
}

/// The smallest term around `token`, with the observer there.
fn innermost(module: &Module, token: Span) -> Option<(TermId, Vec<Level>)> {
    let covers =
        |id: TermId| module[id].span.start <= token.start && token.end <= module[id].span.end;
    let (_, body) = module.definitions().find(|&(_, body)| covers(body))?;
    let (mut flows, mut found) = (Flows::of(module), None::<(TermId, _)>);
    flows.for_each_observer(body, |_, id, visible| {
        // Of two terms in one place, as `true` and the `()` in it, the outer is the one written.
        if covers(id) && found.is_none_or(|(outer, _)| module[outer].span != module[id].span) {
            found = Some((id, visible));
        }
    });
    found.map(|(id, visible)| (id, flows.sets.maximal(visible).collect()))
}
