//! What is under the cursor: its type, and the observer at that point.

use gen_lsp_types as lsp;
use sealc_editor::{Declaration, NameKind, Occurrence};
use sealc_grammar::Spelling;
use sealc_ir::{Flows, Level, Module, ObserverUse, Span, TermId, TypeId, sugar};
use sealc_print::{GenericScope, TypePrinter, clean};
use sealc_surface::generics::{Extender, printable_template};
use sealc_surface::is_implicit;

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
    // A generic definition has a program of its own.
    let around = declaration_around(document, token);
    let generic = sugar(module)
        .generics
        .values()
        .find(|it| Some(module[it.var].span) == around.and_then(|it| it.name));
    let mut template =
        generic.map(|generic| printable_template(module, generic, &mut Extender::default()));
    template.iter_mut().for_each(|it| it.observer.clone_from(&module.observer));
    let (whole, module) = (module, template.as_ref().unwrap_or(module));
    let term = innermost(module, token);
    let (span, signature) = match name {
        Some(name) => (name.span, describe(document, [whole, module], name)?),
        None => {
            let (id, node) = term.as_ref().map(|&(id, _)| (id, module[id]))?;
            let text = Some(document.text(node.span))
                .filter(|text| text.len() <= LONGEST_TERM && !text.contains('\n'));
            let ty = TypePrinter::for_terms(module, [id]).show(module, node.ty);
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
        let observer = sealc_ir::sugar(module).shared.joins.show_set(&module.levels, &observer);
        value += &format!("\n\nobserver: {quote}{}{quote}", clean(&observer));
    }
    let contents = lsp::MarkupContent::new(format.unwrap_or(lsp::MarkupKind::PlainText), value);
    Some(lsp::Hover::new(contents.into(), Some(document.range(span))))
}

fn declaration_around(document: &Document, span: Span) -> Option<&Declaration> {
    document
        .syntax()?
        .index
        .declarations
        .iter()
        .find(|it| it.span.range().contains(&span.range().start))
}

/// A line about a name of `module`, which is the `whole` program or a template of it, unless an
/// error hides its type.
fn describe(
    document: &Document,
    [whole, module]: [&Module; 2],
    name: &Occurrence,
) -> Option<String> {
    let text = document.text(name.span);
    if let Some(generic) =
        sugar(whole).generics.values().find(|it| whole[it.var].span == name.declaration)
    {
        let [brackets, ty] = GenericScope::of(whole).signature(generic, Spelling::Ascii);
        return Some(format!("{text} [{brackets}] : {ty}"));
    }
    let var = || {
        let (var, binder) = module.vars().find(|(_, binder)| binder.span == name.declaration)?;
        (binder.ty != TypeId::UNKNOWN).then_some(var)
    };
    let as_declared =
        || Some(document.text(declaration_around(document, name.declaration)?.span).to_owned());
    Some(match name.kind {
        NameKind::Level => format!("level {text}"),
        NameKind::TypeVariable => format!("type {text}"),
        NameKind::Constructor | NameKind::Field => as_declared()?,
        NameKind::Alias if sugar(module).var(var()?).role.is_some() => as_declared()?,
        NameKind::Alias => {
            format!("type {text} = {}", TypePrinter::default().show(module, module[var()?].ty))
        }
        _ => format!("{text} : {}", TypePrinter::new(module).show_var(module, var()?)),
    })
}

/// The smallest term around `token`, with the observer there.
fn innermost(module: &Module, token: Span) -> Option<(TermId, Vec<Level>)> {
    let covers =
        |id: TermId| module[id].span.start <= token.start && token.end <= module[id].span.end;
    let (_, body) =
        module.definitions().find(|&(var, body)| covers(body) && !is_implicit(module, var))?;
    let (mut flows, mut found) = (Flows::of(module), None::<(TermId, _)>);
    let length = |id: TermId| module[id].span.range().len();
    flows.for_each_observer(body, |_, id, visible| {
        // Of two terms in one place, as `true` and the `()` in it, the outer is the one written.
        if covers(id) && found.is_none_or(|(outer, _)| length(id) < length(outer)) {
            found = Some((id, visible));
        }
    });
    found.map(|(id, visible)| (id, flows.sets.maximal(visible).collect()))
}
