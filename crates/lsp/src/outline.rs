//! A document's symbols: its levels, types, assumptions and definitions.

use gen_lsp_types::{DocumentSymbol, SymbolKind};
use rustc_hash::FxHashMap;
use sealc_editor::{Keyword, NameKind, Occurrence};
use sealc_ir::sugar;
use sealc_print::TypePrinter;
use sealc_surface::is_implicit;
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;

pub(super) fn symbols(document: &Document, client: &Client) -> Option<Vec<Value>> {
    let (module, index) = (document.module()?, &document.syntax()?.index);
    let written = module.decls.iter().map(|decl| decl.var).filter(|&var| !is_implicit(module, var));
    let vars: FxHashMap<_, _> = written.map(|var| (module[var].span, var)).collect();
    let extents: FxHashMap<_, _> =
        index.declarations.iter().filter_map(|it| Some((it.name?, it.span))).collect();
    let (by_aliases, in_full) = (TypePrinter::new(module), TypePrinter::default());
    // The brackets of a generic definition declare levels too.
    let is_parameter = |name: &Occurrence| {
        let around = || {
            index.declarations.iter().find(|it| it.span.range().contains(&name.span.range().start))
        };
        name.kind == NameKind::Level
            && !sugar(module).generics.is_empty()
            && around().is_some_and(|it| it.keyword == Keyword::Def)
    };
    let or_basic = |kind, basic| if client.knows_kind(kind) { kind } else { basic };
    let symbol = |name: &Occurrence| {
        let (kind, type_printer) = match name.kind {
            NameKind::Level => (or_basic(SymbolKind::EnumMember, SymbolKind::Constant), &in_full),
            NameKind::Alias => (or_basic(SymbolKind::Struct, SymbolKind::Class), &in_full),
            NameKind::Constructor => (SymbolKind::Constructor, &in_full),
            NameKind::Field => (SymbolKind::Field, &in_full),
            NameKind::Assumption => (SymbolKind::Constant, &by_aliases),
            NameKind::Definition => (SymbolKind::Function, &by_aliases),
            _ => return None,
        };
        let (text, extent) =
            (document.text(name.span), *extents.get(&name.span).unwrap_or(&name.span));
        if !client.supports_document_symbols() {
            return Some(
                json!({"name": text, "kind": kind, "location": document.location(extent)}),
            );
        }
        let detail = vars.get(&name.span).map(|&var| type_printer.show_var(module, var));
        let [extent, place] = [extent, name.span].map(|span| document.range(span));
        Some(json!(DocumentSymbol::new(
            text.to_owned(),
            detail,
            kind,
            None,
            None,
            extent,
            place,
            None
        )))
    };
    Some(
        index
            .occurrences
            .iter()
            .filter(|name| {
                name.is_declaration() && document.is_own_span(name.span) && !is_parameter(name)
            })
            .filter_map(symbol)
            .collect(),
    )
}
