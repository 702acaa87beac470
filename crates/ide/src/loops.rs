//! The loops around a token, from the tree alone, so that it also works in half-typed code.

use adammc_syntax::SyntaxKind::{self, *};
use adammc_syntax::ast::{self, AstNode, Expr, UpdatePart};
use adammc_syntax::{SyntaxNode, SyntaxToken, TextRange};

use crate::cursor::tokens;

/// The `i in 0..N` of each loop whose head or body holds the token, outermost first.
pub(crate) fn binders_around(token: &SyntaxToken) -> Vec<SyntaxNode> {
    let mut found = Vec::new();
    for node in token.parent_ancestors() {
        match node.kind() {
            For | Comprehension | Call => found.extend(binders(&node)),
            Formula | Update => {
                let quantifiers = quantified(&node).into_iter();
                let around = quantifiers.filter(|range| range.contains_range(token.text_range()));
                found.extend(around.filter_map(|range| {
                    let start = TextRange::at(range.start(), 1.into());
                    binders(&node.child_or_token_at_range(start)?.into_node()?)
                }));
            }
            _ => {}
        }
    }
    found.reverse();
    found
}

pub(crate) fn binders(owner: &SyntaxNode) -> Option<SyntaxNode> {
    owner.children().find(|child| child.kind() == Binders)
}

/// The range of each quantifier of a formula or an update with its body, inner ones first.
fn quantified(node: &SyntaxNode) -> Vec<TextRange> {
    let formula = ast::Formula::cast(node.clone()).into_iter().flat_map(|it| it.postfix());
    let update = ast::Update::cast(node.clone()).into_iter().flat_map(|it| it.postfix());
    let formula = formula.filter(|(step, _)| matches!(step, Expr::Quantifier(_))).map(|it| it.1);
    let update = update.filter(|(step, _)| matches!(step, UpdatePart::Quantifier(_)));
    formula.chain(update.map(|it| it.1)).collect()
}

/// The declaration of each loop variable that the token can see, outermost first.
pub(crate) fn variables_around(token: &SyntaxToken) -> Vec<SyntaxToken> {
    let all = binders_around(token).into_iter().flat_map(|binders| {
        // In the head, a variable is known only after its range.
        let head = binders.text_range().contains_range(token.text_range());
        let is_known =
            move |it: &SyntaxNode| !head || it.text_range().end() <= token.text_range().start();
        binders.children().filter(|it| it.kind() == Binder).filter(is_known)
    });
    all.filter_map(|binder| binder.first_token()).collect()
}

/// The name that starts with the token, with its indices.
pub(crate) fn indexed(token: &SyntaxToken) -> Option<SyntaxNode> {
    token.parent().filter(|parent| parent.kind() == Indexed && token.kind() == Name)
}

/// Whether the node has a token of this kind.
pub(crate) fn has(node: &SyntaxNode, kind: SyntaxKind) -> bool {
    tokens(node).any(|token| token.kind() == kind)
}

/// Whether the node names one of the loop variables around it.
pub(crate) fn varies(node: &SyntaxNode) -> bool {
    let variables = node.first_token().map(|first| variables_around(&first)).unwrap_or_default();
    tokens(node).any(|it| it.kind() == Variable && variables.iter().any(|v| v.text() == it.text()))
}
