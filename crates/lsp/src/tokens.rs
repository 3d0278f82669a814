//! Semantic highlighting, with the protocol's standard token types.

use gen_lsp_types::{Position, Range, SemanticToken, SemanticTokens, SemanticTokensLegend};
use sealc_editor::NameKind;
use sealc_grammar::TokenClass;

use super::client::Client;
use super::document::Document;

/// In the order of [`COLOURS`].
#[derive(Clone, Copy)]
enum Colour {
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

const COLOURS: [&str; 11] = [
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

/// The token types and modifiers that the client knows.
pub(super) fn legend(client: &Client) -> SemanticTokensLegend {
    let known = |list, names: &[&str]| {
        names.iter().filter(|it| client.knows_token(list, it)).map(|&it| it.to_owned()).collect()
    };
    SemanticTokensLegend {
        token_types: known("tokenTypes", &COLOURS),
        token_modifiers: known("tokenModifiers", &["declaration"]),
    }
}

fn colour(class: TokenClass, kind: Option<NameKind>, text: &str) -> Option<Colour> {
    Some(match (class, kind) {
        (_, Some(NameKind::Field)) => Colour::Property,
        (TokenClass::Number, _) => Colour::Number,
        (TokenClass::Quoted, _) => Colour::String,
        (_, Some(NameKind::Level | NameKind::Constructor)) | (TokenClass::Level, None) => {
            Colour::EnumMember
        }
        (_, Some(NameKind::Alias)) | (TokenClass::Type, _) => Colour::Type,
        (_, Some(NameKind::TypeVariable)) => Colour::TypeParameter,
        (_, Some(NameKind::Definition)) => Colour::Function,
        (_, Some(_)) | (TokenClass::Name, _) => Colour::Variable,
        (TokenClass::Comment, _) => Colour::Comment,
        (TokenClass::Own, _) if !text.starts_with(char::is_alphabetic) => Colour::Operator,
        (TokenClass::Keyword | TokenClass::Own | TokenClass::Constant, _) => Colour::Keyword,
        _ => return None,
    })
}

pub(super) fn all(document: &Document, client: &Client) -> Option<SemanticTokens> {
    let (syntax, mut previous) = (document.syntax()?, Position::new(0, 0));
    let legend = legend(client);
    let numbers = COLOURS.map(|name| legend.token_types.iter().position(|known| known == name));
    let marks_declarations = !legend.token_modifiers.is_empty();
    let tokens = syntax.tokens.iter().filter_map(|&(span, class)| {
        let name = syntax.index.at(span.start);
        let colour = colour(class, name.map(|name| name.kind), document.text(span))?;
        let token_type = numbers[colour as usize]? as u32;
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
