//! Semantic highlighting, with the protocol's standard token types.

use gen_lsp_types::{Position, Range, SemanticToken, SemanticTokens, SemanticTokensLegend};
use sealc_editor::NameKind;
use sealc_grammar::TokenClass;

use super::client::Client;
use super::document::Document;

/// The token types that the server uses, in the order of their names in [`TOKEN_TYPES`].
#[derive(Clone, Copy)]
enum TokenType {
    Comment,
    Keyword,
    Operator,
    Type,
    TypeParameter,
    EnumMember,
    Function,
    Variable,
    Number,
    String,
    Property,
}

const TOKEN_TYPES: [&str; 11] = [
    "comment",
    "keyword",
    "operator",
    "type",
    "typeParameter",
    "enumMember",
    "function",
    "variable",
    "number",
    "string",
    "property",
];

/// Returns the server's token types and modifiers that the client knows.
pub(super) fn legend(client: &Client) -> SemanticTokensLegend {
    let known = |list, names: &[&str]| {
        names.iter().filter(|it| client.knows_token(list, it)).map(|&it| it.to_owned()).collect()
    };
    SemanticTokensLegend {
        token_types: known("tokenTypes", &TOKEN_TYPES),
        token_modifiers: known("tokenModifiers", &["declaration"]),
    }
}

fn classify(class: TokenClass, kind: Option<NameKind>, text: &str) -> Option<TokenType> {
    Some(match (class, kind) {
        (_, Some(NameKind::Field)) => TokenType::Property,
        (TokenClass::Number, _) => TokenType::Number,
        (TokenClass::Quoted, _) => TokenType::String,
        (_, Some(NameKind::Level | NameKind::Constructor)) | (TokenClass::Level, None) => {
            TokenType::EnumMember
        }
        (_, Some(NameKind::Alias)) | (TokenClass::Type, _) => TokenType::Type,
        (_, Some(NameKind::TypeVariable)) => TokenType::TypeParameter,
        (_, Some(NameKind::Definition)) => TokenType::Function,
        (_, Some(_)) | (TokenClass::Name, _) => TokenType::Variable,
        (TokenClass::Comment, _) => TokenType::Comment,
        (TokenClass::Own, _) if !text.starts_with(char::is_alphabetic) => TokenType::Operator,
        (TokenClass::Keyword | TokenClass::Own | TokenClass::Constant, _) => TokenType::Keyword,
        _ => return None,
    })
}

pub(super) fn all(document: &Document, client: &Client) -> Option<SemanticTokens> {
    let (syntax, mut previous) = (document.syntax()?, Position::new(0, 0));
    let legend = legend(client);
    let numbers = TOKEN_TYPES.map(|name| legend.token_types.iter().position(|known| known == name));
    let marks_declarations = !legend.token_modifiers.is_empty();
    let tokens = syntax.tokens.iter().filter_map(|&(span, class)| {
        let name = syntax.index.at(span.start);
        let ty = classify(class, name.map(|name| name.kind), document.text(span))?;
        let token_type = numbers[ty as usize]? as u32;
        let Range { start, end } = document.range(span);
        let from = std::mem::replace(&mut previous, start);
        Some(SemanticToken {
            delta_line: start.line - from.line,
            delta_start: start.character - if start.line == from.line { from.character } else { 0 },
            length: end.character - start.character,
            token_type,
            token_modifiers_bitset: (marks_declarations
                && name.is_some_and(|name| name.is_declaration()))
            .into(),
        })
    });
    Some(SemanticTokens { result_id: None, data: tokens.collect() })
}
