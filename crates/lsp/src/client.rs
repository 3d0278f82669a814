//! The capabilities that the client declared. The server uses no feature that is not among them.

use gen_lsp_types::{MarkupKind, SymbolKind};
use serde_json::{Value, json};

/// The number of the last kind of symbol that every client must know.
const LAST_BASIC_KIND: u64 = 18;

/// The client's capabilities for text documents, for edits of them, and for watching files.
#[derive(Default)]
pub(super) struct Client {
    documents: Value,
    edits: Value,
    watching: Value,
}

impl Client {
    /// Reads the capabilities from the parameters of `initialize`.
    pub fn new(params: &Value) -> Client {
        let all = &params["capabilities"];
        Client {
            documents: all["textDocument"].clone(),
            edits: all["workspace"]["workspaceEdit"].clone(),
            watching: all["workspace"]["didChangeWatchedFiles"].clone(),
        }
    }

    /// Returns the client's preferred format for a hover, if it named one.
    pub fn hover_format(&self) -> Option<MarkupKind> {
        self.documents["hover"]["contentFormat"].as_array()?.iter().find_map(|format| match format
            .as_str(
        )? {
            "markdown" => Some(MarkupKind::Markdown),
            "plaintext" => Some(MarkupKind::PlainText),
            _ => None,
        })
    }

    pub fn supports_document_symbols(&self) -> bool {
        self.documents["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true
    }

    pub fn knows_kind(&self, kind: SymbolKind) -> bool {
        let (kind, declared) =
            (json!(kind), &self.documents["documentSymbol"]["symbolKind"]["valueSet"]);
        kind.as_u64() <= Some(LAST_BASIC_KIND)
            || declared.as_array().is_some_and(|it| it.contains(&kind))
    }

    pub fn supports_related_information(&self) -> bool {
        self.documents["publishDiagnostics"]["relatedInformation"] == true
    }

    pub fn supports_versions(&self) -> bool {
        self.documents["publishDiagnostics"]["versionSupport"] == true
    }

    /// Whether the client accepts a code action that holds its own edit.
    pub fn supports_actions(&self) -> bool {
        self.documents["codeAction"]["codeActionLiteralSupport"].is_object()
    }

    pub fn supports_preferred_actions(&self) -> bool {
        self.documents["codeAction"]["isPreferredSupport"] == true
    }

    pub fn supports_versioned_edits(&self) -> bool {
        self.edits["documentChanges"] == true
    }

    pub fn watches_files(&self) -> bool {
        self.watching["dynamicRegistration"] == true
    }

    pub fn supports_relative_patterns(&self) -> bool {
        self.watching["relativePatternSupport"] == true
    }

    /// Whether the client's `list` of token types or modifiers has `name`. A client that gave no
    /// list is assumed to know them all.
    pub fn knows_token(&self, list: &str, name: &str) -> bool {
        self.documents["semanticTokens"][list]
            .as_array()
            .is_none_or(|all| all.iter().any(|it| it == name))
    }
}
