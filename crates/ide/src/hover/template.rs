//! What a hover says of constants, loops and families.

use adammc_analysis::{ModelInfo, Symbol};
use adammc_syntax::ast::{self, AstNode};
use adammc_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, quote_whole};

use super::markup::Markup;
use crate::cursor::{ancestor, parent_kind};
use crate::loops::binders;

/// A longer declaration is not shown again in its own hover.
const LONGEST_DECLARATION: usize = 400;

/// `item` is the declaration of the symbol, which is a constant, a loop variable or a family.
pub(super) fn signature(model: &ModelInfo, symbol: Symbol, item: Option<&SyntaxNode>) -> String {
    let (keyword, name) = (model.symbol_kind(symbol).keyword(), model.symbol_name(symbol));
    let text = item.map(SyntaxNode::text).filter(|it| usize::from(it.len()) <= LONGEST_DECLARATION);
    match (symbol, model.bounds(symbol), text) {
        (Symbol::Constant(_), Some((value, _)), _) => format!("const {name} = {value}"),
        (Symbol::Variable(_), _, Some(text)) => text.to_string(),
        (_, _, Some(text)) => text.to_string().trim_end_matches(';').to_owned(),
        _ => format!("{keyword} {}", quote_whole(name)),
    }
}

pub(super) fn facts(
    model: &ModelInfo,
    symbol: Symbol,
    item: Option<&SyntaxNode>,
    markup: &mut Markup,
) {
    match (symbol, model.bounds(symbol)) {
        (Symbol::Constant(_), Some((value, _))) => {
            let written = item.and_then(|it| it.children().next()).map(|it| it.to_string());
            let written =
                written.filter(|it| *it != value.to_string() && it.len() <= LONGEST_DECLARATION);
            let written = written.map(|it| markup.style.code(&it)).unwrap_or_default();
            markup.facts(&[("Defined as", written)]);
        }
        (Symbol::Variable(_), bounds) => {
            let turns =
                item.and_then(SyntaxNode::parent).map(|it| model.repetitions(it.text_range()));
            let values = bounds.map(|(least, most)| format!("It runs from {least} to {most}. "));
            let body = instances(turns.unwrap_or_default());
            markup.text(&format!("{}Its loop has {body}.", values.unwrap_or_default()));
        }
        (Symbol::Family(..), _) => {
            let members: Vec<_> =
                model.symbols().filter(|&it| model.is_member(it, symbol)).collect();
            let names = markup.style.names(members.iter().map(|&it| model.symbol_name(it)));
            markup.facts(&[(&format!("A family of {}", members.len()), names)]);
        }
        _ => {}
    }
}

/// How many instances the loop has that the token starts, or else the line that it stands on.
pub(super) fn repetitions(model: &ModelInfo, token: &SyntaxToken, markup: &mut Markup) {
    use SyntaxKind::{Call, Comprehension, For, Keyword, Quantifier};
    let starts_loop = token.kind() == Keyword
        && matches!(parent_kind(token), Some(For | Quantifier | Comprehension | Call));
    let (subject, owner) = if starts_loop {
        ("loop", token.parent())
    } else {
        let item = token.parent_ancestors().find(|it| ast::Item::can_cast(it.kind()));
        ("line", ancestor(token, For).filter(|it| item.as_ref() != Some(it)))
    };
    if let Some(binders) = owner.as_ref().and_then(binders) {
        let count = instances(model.repetitions(binders.text_range()));
        markup.text(&format!("This {subject} has {count}."));
    }
}

fn instances(count: usize) -> String {
    if count == 1 { "1 instance".to_owned() } else { format!("{count} instances") }
}
