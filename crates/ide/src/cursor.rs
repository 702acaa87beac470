//! What is at an offset, and ways around the tree that several features share.

use std::borrow::Cow;

use adammc_analysis::{Database, File, Format, Location, ModelInfo, Occurrence, Symbol};
use adammc_network::{Network, SwitchId};
use adammc_syntax::ast::AstNode;
use adammc_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize, ast, is_bare_name, quote,
};

/// The model that has begun last before the offset. Half-typed, it may not reach that far.
pub(crate) fn model_at(db: &Database, file: File, offset: TextSize) -> Option<(usize, &ModelInfo)> {
    let models = db.models(file);
    let index = models.partition_point(|model| model.range().start() <= offset).checked_sub(1)?;
    Some((index, &models[index]))
}

/// The names of a model, less the stand-ins for those that have yet to be typed.
pub(crate) fn occurrences(model: &ModelInfo) -> impl Iterator<Item = Occurrence> + '_ {
    model.occurrences().filter(|occurrence| {
        !occurrence.is_declaration || !model.symbol_name(occurrence.symbol).is_empty()
    })
}

/// The name that the cursor is in or right after.
pub(crate) fn occurrence_at(
    db: &Database,
    file: File,
    offset: TextSize,
) -> Option<(&ModelInfo, Occurrence)> {
    let (_, model) = model_at(db, file, offset)?;
    let touching = occurrences(model).filter(|it| it.range.contains_inclusive(offset));
    Some((model, touching.max_by_key(|occurrence| occurrence.range.start())?))
}

/// The token that holds the byte at the offset.
pub(crate) fn token_after(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let byte = root.text_range().contains(offset).then(|| TextRange::at(offset, 1.into()))?;
    root.covering_element(byte).into_token()
}

pub(crate) fn token_before(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    token_after(root, offset.checked_sub(1.into())?)
}

/// The token at the cursor; between two, the one that is not whitespace.
pub(crate) fn token_at(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let touching = [token_after(root, offset), token_before(root, offset)].into_iter().flatten();
    touching.min_by_key(|token| token.kind() == SyntaxKind::Whitespace)
}

/// The tokens before this one, nearest first, less trivia.
pub(crate) fn preceding(token: &SyntaxToken) -> impl Iterator<Item = SyntaxToken> + use<> {
    std::iter::successors(token.prev_token(), SyntaxToken::prev_token)
        .filter(|token| !token.kind().is_trivia())
}

pub(crate) fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|element| element.into_token())
}

pub(crate) fn ancestor(token: &SyntaxToken, kind: SyntaxKind) -> Option<SyntaxNode> {
    token.parent_ancestors().find(|node| node.kind() == kind)
}

pub(crate) fn parent_kind(token: &SyntaxToken) -> Option<SyntaxKind> {
    token.parent().map(|parent| parent.kind())
}

/// The node that the name at this location stands in, past its indices and any comprehension.
pub(crate) fn owner(db: &Database, name: Location) -> Option<SyntaxNode> {
    owner_of(&token_after(&db.syntax(name.file)?, name.range.start())?)
}

pub(crate) fn owner_of(name: &SyntaxToken) -> Option<SyntaxNode> {
    let is_part =
        |node: &SyntaxNode| matches!(node.kind(), SyntaxKind::Indexed | SyntaxKind::Comprehension);
    name.parent_ancestors().find(|node| !is_part(node))
}

pub(crate) fn model_node(db: &Database, model: &ModelInfo) -> Option<SyntaxNode> {
    db.syntax(model.file())?.child_or_token_at_range(model.range())?.into_node()
}

/// For a name with indices, its first instance.
pub(crate) fn resolve(model: &ModelInfo, token: SyntaxToken) -> Option<Symbol> {
    if parent_kind(&token) == Some(SyntaxKind::Indexed) {
        return model.instances(token.text_range().start()).first().copied();
    }
    model.resolve(ast::Name::cast(token)?.text())
}

pub(crate) fn transition(item: &SyntaxNode) -> Option<ast::Transition> {
    match ast::Item::cast(item.clone())?.content()? {
        ast::Content::Transition(transition) => Some(transition),
        _ => None,
    }
}

/// The name as a file of this format writes it.
pub(crate) fn spell(format: Format, name: &str) -> Cow<'_, str> {
    if format == Format::Apt && is_bare_name(name) { name.into() } else { quote(name) }
}

pub(crate) fn network(model: &ModelInfo) -> Option<&Network> {
    model.best_guess().encoding.as_ref().map(|encoding| &encoding.network)
}

pub(crate) fn neighbours(network: &Network, switch: SwitchId) -> Vec<SwitchId> {
    let other_end = |&(a, b): &_| if a == switch { Some(b) } else { (b == switch).then_some(a) };
    network.links.iter().filter_map(other_end).collect()
}
