//! A document's symbols: its levels, types, assumptions and definitions.

use gen_lsp_types::{DocumentSymbol, SymbolKind};
use rustc_hash::FxHashMap;
use sealc_syntax::Brief;
use sealc_syntax::index::{NameKind, Occurrence};

use super::document::Document;

pub(super) fn symbols(document: &Document) -> Option<Vec<DocumentSymbol>> {
    let (module, index) = (document.module()?, &document.syntax()?.index);
    let binders = module.decls.iter().map(|decl| module[decl.var]);
    let types: FxHashMap<_, _> = binders.map(|binder| (binder.span, binder.ty)).collect();
    let extents: FxHashMap<_, _> =
        index.declarations.iter().filter_map(|it| Some((it.name?, it.span))).collect();
    let (by_aliases, in_full) = (Brief::new(module), Brief::default());
    let symbol = |name: &Occurrence| {
        let (kind, brief) = match name.kind {
            NameKind::Level => (SymbolKind::EnumMember, &in_full),
            NameKind::Alias => (SymbolKind::Struct, &in_full),
            NameKind::Assumption => (SymbolKind::Constant, &by_aliases),
            NameKind::Definition => (SymbolKind::Function, &by_aliases),
            _ => return None,
        };
        let detail = types.get(&name.span).map(|&ty| brief.show(module, ty));
        let extent = document.range(*extents.get(&name.span).unwrap_or(&name.span));
        let (text, place) = (document.text(name.span).to_owned(), document.range(name.span));
        Some(DocumentSymbol::new(text, detail, kind, None, None, extent, place, None))
    };
    Some(index.occurrences.iter().filter(|name| name.is_declaration()).filter_map(symbol).collect())
}
