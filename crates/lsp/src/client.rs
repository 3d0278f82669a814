//! What the client said that it understands. Whatever it did not declare, it does not get.

use gen_lsp_types::{MarkupKind, SymbolKind};
use serde_json::{Value, json};

/// The kinds of symbol that every client knows end with this one.
const LAST_BASIC_KIND: u64 = 18;

/// The client's capabilities for text documents, for edits of them, and for watching files.
#[derive(Default)]
pub(super) struct Client {
    documents: Value,
    edits: Value,
    watching: Value,
}

impl Client {
    /// The client that sent `initialize` with these parameters.
    pub fn new(params: &Value) -> Client {
        let all = &params["capabilities"];
        Client {
            documents: all["textDocument"].clone(),
            edits: all["workspace"]["workspaceEdit"].clone(),
            watching: all["workspace"]["didChangeWatchedFiles"].clone(),
        }
    }

    /// The format that it likes best for a hover, unless it named none.
    pub fn hover_format(&self) -> Option<MarkupKind> {
        self.documents["hover"]["contentFormat"].as_array()?.iter().find_map(|format| match format
            .as_str(
        )? {
            "markdown" => Some(MarkupKind::Markdown),
            "plaintext" => Some(MarkupKind::PlainText),
            _ => None,
        })
    }

    pub fn takes_document_symbols(&self) -> bool {
        self.documents["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true
    }

    pub fn knows_kind(&self, kind: SymbolKind) -> bool {
        let (kind, declared) =
            (json!(kind), &self.documents["documentSymbol"]["symbolKind"]["valueSet"]);
        kind.as_u64() <= Some(LAST_BASIC_KIND)
            || declared.as_array().is_some_and(|it| it.contains(&kind))
    }

    pub fn takes_related_information(&self) -> bool {
        self.documents["publishDiagnostics"]["relatedInformation"] == true
    }

    pub fn takes_versions(&self) -> bool {
        self.documents["publishDiagnostics"]["versionSupport"] == true
    }

    /// Whether it takes an action that holds its own edit.
    pub fn takes_actions(&self) -> bool {
        self.documents["codeAction"]["codeActionLiteralSupport"].is_object()
    }

    pub fn takes_preferences(&self) -> bool {
        self.documents["codeAction"]["isPreferredSupport"] == true
    }

    pub fn takes_versioned_edits(&self) -> bool {
        self.edits["documentChanges"] == true
    }

    pub fn watches_files(&self) -> bool {
        self.watching["dynamicRegistration"] == true
    }

    pub fn takes_relative_patterns(&self) -> bool {
        self.watching["relativePatternSupport"] == true
    }

    /// Whether `name` is in its `list` of token types or modifiers, or it gave no such list.
    pub fn knows_token(&self, list: &str, name: &str) -> bool {
        self.documents["semanticTokens"][list]
            .as_array()
            .is_none_or(|all| all.iter().any(|it| it == name))
    }
}
