//! Folding and selection ranges.

use adammc_analysis::{Database, File, TextRange, TextSize};
use adammc_syntax::ast::{self, AstNode};
use adammc_syntax::{SyntaxKind, SyntaxNode};

use crate::cursor::{token_after, token_at, token_before, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub range: TextRange,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Region,
    Comment,
}

/// Models, items, sections, groups of an update and runs of comments that span lines, in source
/// order. At most one starts on a line.
pub fn folding_ranges(db: &Database, file: File) -> Vec<Fold> {
    let Some(root) = db.syntax(file) else { return Vec::new() };
    let text = db.text(file);
    let mut folds = comment_runs(&root);
    for node in root.descendants() {
        let kind = node.kind();
        let ranges = if ast::Model::can_cast(kind) || ast::Item::can_cast(kind) || kind.is_section()
        {
            vec![node.text_range()]
        } else {
            ast::Update::cast(node).iter().flat_map(ast::Update::postfix).map(|it| it.1).collect()
        };
        folds.extend(ranges.into_iter().map(|range| Fold { range, kind: FoldKind::Region }));
    }
    let breaks: Vec<usize> = text.match_indices(['\r', '\n']).map(|(index, _)| index).collect();
    let line = |offset: TextSize| breaks.partition_point(|&index| index < offset.into());
    folds.retain(|fold| line(fold.range.start()) < line(fold.range.end()));
    folds.sort_by_key(|fold| (fold.range.start(), std::cmp::Reverse(fold.range.end())));
    folds.dedup_by_key(|fold| line(fold.range.start()));
    folds
}

/// A run is comments on lines of their own, with no blank line between them.
fn comment_runs(root: &SyntaxNode) -> Vec<Fold> {
    let mut runs: Vec<Fold> = Vec::new();
    let (mut is_open, mut at_line_start) = (false, true);
    for token in tokens(root) {
        let range = token.text_range();
        match (token.kind(), runs.last_mut()) {
            (SyntaxKind::Whitespace, _) => {
                is_open &= token.text().matches('\n').count() < 2;
                at_line_start |= token.text().contains(['\r', '\n']);
            }
            (SyntaxKind::Comment, Some(run)) if is_open => run.range = run.range.cover(range),
            (SyntaxKind::Comment, _) => {
                runs.push(Fold { range, kind: FoldKind::Comment });
                is_open = at_line_start;
            }
            _ => (is_open, at_line_start) = (false, false),
        }
    }
    runs
}

/// Ever larger ranges around the offset, each holding the one before it. Never empty.
pub fn selection_ranges(db: &Database, file: File, offset: TextSize) -> Vec<TextRange> {
    /// Clients get these as nested JSON, which they can read only so deep.
    const MAX_INNER_RANGES: usize = 64;
    let token = db.syntax(file).and_then(|root| {
        let touching = [token_after(&root, offset), token_before(&root, offset)].into_iter();
        let name = touching.flatten().find(|token| token.kind() == SyntaxKind::Name);
        name.or_else(|| token_at(&root, offset))
    });
    let Some(token) = token else { return vec![TextRange::empty(offset)] };
    let start = token.text_range();
    let mut ranges = vec![start];
    for node in token.parent_ancestors() {
        let parts = inner_ranges(&node).into_iter().filter(|part| part.contains_range(start));
        ranges.extend(parts.take(MAX_INNER_RANGES));
        ranges.push(node.text_range());
    }
    ranges.dedup();
    ranges
}

/// The structure that the tree does not hold, inner parts first.
fn inner_ranges(node: &SyntaxNode) -> Vec<TextRange> {
    let formula = ast::Formula::cast(node.clone()).into_iter().flat_map(|it| it.postfix());
    let update = ast::Update::cast(node.clone()).into_iter().flat_map(|it| it.postfix());
    formula.map(|(_, range)| range).chain(update.map(|(_, range)| range)).collect()
}
