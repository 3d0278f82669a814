//! What is under the cursor: its type, and the observer at that point.

use gen_lsp_types as lsp;
use sealc_editor::{NameKind, Occurrence};
use sealc_ir::{ObserverUse, TypeId, sugar};
use sealc_print::{TypePrinter, clean};
use sealc_syntax::ast::encloses;

use super::client::Client;
use super::document::Document;
use super::types::{Subterm, TypesAt};

/// A longer term is shown as `…`.
const LONGEST_TERM: usize = 40;

pub(super) fn at(
    document: &Document,
    position: lsp::Position,
    client: &Client,
) -> Option<lsp::Hover> {
    let token = document.token_at(position)?;
    let (name, types) =
        (document.syntax()?.index.at(token.start), TypesAt::new(document, token.start)?);
    // No observer belongs to the name of a type or a level.
    let is_of_type = |it: &Occurrence| {
        matches!(it.kind, NameKind::Alias | NameKind::TypeVariable | NameKind::Level)
    };
    let term = types.innermost(token).filter(|_| !name.is_some_and(is_of_type));
    let (span, signature) = match name {
        Some(name) => (name.span, describe_name(document, &types, name)?),
        None => term
            .as_ref()
            .and_then(|it| Some((it.module[it.id].span, describe_term(document, it)?)))?,
    };
    let is_global = |name: &Occurrence| {
        name.is_declaration() && matches!(name.kind, NameKind::Assumption | NameKind::Definition)
    };
    let module = term.as_ref().map_or(types.whole, |term| term.module);
    let observer = (term.as_ref().and_then(|term| term.observer.as_ref()))
        .or_else(|| name.is_some_and(is_global).then_some(&module.observer))
        .filter(|_| module.dialect().observer != ObserverUse::Absent);

    let (signature, format) = (clean(&signature), client.hover_format());
    let (mut value, quote) = match format {
        Some(lsp::MarkupKind::Markdown) => {
            (format!("```{}\n{signature}\n```", module.dialect().name), "`")
        }
        _ => (signature, ""),
    };
    if let Some(observer) = observer {
        let observer = sugar(module).shared.joins.show_set(&module.levels, observer);
        value += &format!("\n\nobserver: {quote}{}{quote}", clean(&observer));
    }
    let contents = lsp::MarkupContent::new(format.unwrap_or(lsp::MarkupKind::PlainText), value);
    Some(lsp::Hover::new(contents.into(), Some(document.range(span))))
}

/// Returns the text of a term with its type, unless an error hides that.
fn describe_term(document: &Document, &Subterm { module, id, .. }: &Subterm<'_>) -> Option<String> {
    let node = Some(module[id]).filter(|node| node.ty != TypeId::UNKNOWN)?;
    let text = Some(document.text(node.span))
        .filter(|text| text.len() <= LONGEST_TERM && !text.contains('\n'));
    let ty = TypePrinter::for_terms(module, [id]).show(module, node.ty);
    Some(format!("{} : {ty}", text.unwrap_or("…")))
}

/// Returns a line that says what `name` is, unless an error hides its type.
fn describe_name(document: &Document, types: &TypesAt<'_>, name: &Occurrence) -> Option<String> {
    let text = document.text(name.span);
    let as_declared = || {
        let mut declarations = document.syntax()?.index.declarations.iter();
        let declaration = declarations.find(|it| encloses(it.span, name.declaration))?;
        Some(document.text(declaration.span).to_owned())
    };
    Some(match name.kind {
        NameKind::Level => format!("level {text}"),
        NameKind::TypeVariable => format!("type {text}"),
        NameKind::Constructor | NameKind::Field => as_declared()?,
        NameKind::Alias => match types.variable(name.declaration)? {
            (module, var) if sugar(module).var(var).role.is_some() => as_declared()?,
            (module, var) => {
                format!("type {text} = {}", TypePrinter::default().show(module, module[var].ty))
            }
        },
        _ => format!("{text} {}", types.signature(name.declaration)?),
    })
}
