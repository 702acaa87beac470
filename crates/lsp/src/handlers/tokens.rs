//! Semantic tokens, of standard types only, so that every theme colours them.

use adammc_ide::{self as ide, SymbolKind, TokenKind};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier as Modifier, SemanticTokenType as Type,
    SemanticTokens, SemanticTokensLegend, SemanticTokensRangeParams, SemanticTokensRangeResult,
    SemanticTokensResult, Url,
};

use crate::views::Snapshot;

const TYPES: [Type; 13] = [
    Type::KEYWORD,
    Type::OPERATOR,
    Type::MACRO,
    Type::COMMENT,
    Type::STRING,
    Type::NUMBER,
    Type::PROPERTY,
    Type::NAMESPACE,
    Type::VARIABLE,
    Type::FUNCTION,
    Type::TYPE,
    Type::ENUM_MEMBER,
    Type::PARAMETER,
];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.to_vec(),
        token_modifiers: vec![Modifier::DECLARATION],
    }
}

fn token_type(kind: TokenKind) -> Type {
    match kind {
        TokenKind::Keyword => Type::KEYWORD,
        TokenKind::Operator => Type::OPERATOR,
        TokenKind::Builtin | TokenKind::Symbol(SymbolKind::Let) => Type::MACRO,
        TokenKind::Comment => Type::COMMENT,
        TokenKind::String => Type::STRING,
        TokenKind::Number => Type::NUMBER,
        TokenKind::Property => Type::PROPERTY,
        TokenKind::Symbol(SymbolKind::Net | SymbolKind::Network) => Type::NAMESPACE,
        TokenKind::Symbol(SymbolKind::Place | SymbolKind::Switch) => Type::VARIABLE,
        TokenKind::Symbol(SymbolKind::Transition) => Type::FUNCTION,
        TokenKind::Symbol(SymbolKind::Spec) => Type::TYPE,
        TokenKind::Symbol(SymbolKind::Constant) => Type::ENUM_MEMBER,
        TokenKind::Symbol(SymbolKind::Variable) => Type::PARAMETER,
    }
}

pub(crate) fn all(snapshot: &Snapshot, uri: &Url) -> Result<SemanticTokensResult> {
    Ok(tokens(snapshot, uri, None)?.into())
}

pub(crate) fn in_range(
    snapshot: &Snapshot,
    params: &SemanticTokensRangeParams,
) -> Result<SemanticTokensRangeResult> {
    Ok(tokens(snapshot, &params.text_document.uri, Some(params.range))?.into())
}

fn tokens(snapshot: &Snapshot, uri: &Url, within: Option<Range>) -> Result<SemanticTokens> {
    let document = snapshot.documents.get(uri)?;
    let within = within.map(|range| document.text.offsets(range));
    let mut tokens = ide::semantic_tokens(snapshot.db, document.file);
    tokens.retain(|token| within.is_none_or(|within| within.intersect(token.range).is_some()));
    let mut previous = Position::default();
    let data = tokens.iter().filter_map(|token| {
        let Range { start, end } = document.text.range(token.range);
        let length = end.character.checked_sub(start.character)?;
        let Position { line, character } = std::mem::replace(&mut previous, start);
        let kind = token_type(token.kind);
        Some(SemanticToken {
            delta_line: start.line - line,
            delta_start: start.character - if start.line == line { character } else { 0 },
            length,
            token_type: TYPES.iter().take_while(|&other| *other != kind).count() as u32,
            token_modifiers_bitset: u32::from(token.is_declaration),
        })
    });
    Ok(SemanticTokens { result_id: None, data: data.collect() })
}
