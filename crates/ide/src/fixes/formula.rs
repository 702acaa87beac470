//! Writes fixes into formulas.

use adammc_analysis::TextRange;
use adammc_syntax::{SyntaxKind, SyntaxNode, SyntaxToken};

use super::{Change, insert};
use crate::cursor::{preceding, token_after};

/// Puts an operator before `operand`, which keeps any brackets that it has.
pub(super) fn prefix(
    root: &SyntaxNode,
    operator: &str,
    operand: TextRange,
    needs_brackets: bool,
) -> Option<Change> {
    let first = token_after(root, operand.start())?;
    let before = preceding(&first).next()?;
    let mut following =
        std::iter::successors(token_after(root, operand.end()), SyntaxToken::next_token);
    let after = following.find(|token| !token.kind().is_trivia());
    let is_bracketed = before.kind() == SyntaxKind::LParen
        && after.is_some_and(|token| token.kind() == SyntaxKind::RParen);
    if needs_brackets && !is_bracketed {
        let text = root.text().slice(operand).to_string().replace("\r\n", "\n");
        return Some((operand, format!("{operator} ({text})")));
    }
    let start = if needs_brackets { before } else { first };
    // In `A(p & q)` the new operator would run into the old one.
    let is_glued = start.prev_token().is_some_and(|it| it.text().ends_with(char::is_alphanumeric));
    let space = if is_glued { " " } else { "" };
    Some(insert(start.text_range().start(), format!("{space}{operator} ")))
}
