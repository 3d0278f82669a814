//! Semantic highlighting, with the protocol's standard token types.

use gen_lsp_types::{Position, Range, SemanticToken, SemanticTokens, SemanticTokensLegend};
use sealc_syntax::TokenClass;
use sealc_syntax::index::NameKind;

use super::document::Document;

/// In the order of [`legend`].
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
}

pub(super) fn legend() -> SemanticTokensLegend {
    let types = "comment keyword operator type typeParameter enumMember function variable";
    let token_types = types.split(' ').map(str::to_owned).collect();
    SemanticTokensLegend { token_types, token_modifiers: vec!["declaration".to_owned()] }
}

fn colour(class: TokenClass, kind: Option<NameKind>, text: &str) -> Option<Colour> {
    Some(match (class, kind) {
        (_, Some(NameKind::Level)) | (TokenClass::Level, None) => Colour::EnumMember,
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

pub(super) fn all(document: &Document) -> Option<SemanticTokens> {
    let (syntax, mut previous) = (document.syntax()?, Position::new(0, 0));
    let tokens = syntax.tokens.iter().filter_map(|&(span, class)| {
        let name = syntax.index.at(span.start);
        let colour = colour(class, name.map(|name| name.kind), document.text(span))?;
        let Range { start, end } = document.range(span);
        let from = std::mem::replace(&mut previous, start);
        Some(SemanticToken {
            delta_line: start.line - from.line,
            delta_start: start.character - if start.line == from.line { from.character } else { 0 },
            length: end.character - start.character,
            token_type: colour as u32,
            token_modifiers_bitset: name.is_some_and(|name| name.is_declaration()).into(),
        })
    });
    Some(SemanticTokens { result_id: None, data: tokens.collect() })
}
