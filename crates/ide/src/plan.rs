//! Writes a plan in place of a network's update.

use adammc_analysis::{ModelInfo, SymbolKind, TextRange};
use adammc_network::{Change, Stage, TransitionRole};
use adammc_report::stage_texts;
use adammc_syntax::{SyntaxKind, SyntaxNode, SyntaxToken};
use rustc_hash::FxHashMap;

use crate::fixes::{indentation, with_line_ends};

/// New text for an update, one batch to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlanEdit {
    pub range: TextRange,
    pub text: String,
    /// The old text has a loop or a constant, and the new one has what they stand for.
    pub writes_out: bool,
}

/// The `update` keyword of a network in `.adam`, given the tree of its file.
pub fn update_keyword(root: &SyntaxNode, model: &ModelInfo) -> Option<SyntaxToken> {
    update_node(root, model)?.parent()?.first_token()
}

fn update_node(root: &SyntaxNode, model: &ModelInfo) -> Option<SyntaxNode> {
    let network = root.child_or_token_at_range(model.range())?.into_node()?;
    let item = network.children().find(|item| item.kind() == SyntaxKind::UpdateItem)?;
    item.children().find(|node| node.kind() == SyntaxKind::Update)
}

/// Each comment of the old update goes above the batch with the change that it stood at. `None`
/// if the model has an error, or no update in its text.
pub fn write_plan(root: &SyntaxNode, model: &ModelInfo, stages: &[Stage]) -> Option<PlanEdit> {
    let (update, network) = (update_node(root, model)?, &model.model()?.encoding.as_ref()?.network);
    let tokens = || update.descendants_with_tokens().filter_map(|it| it.into_token());
    let written = written_changes(model)?;
    let mut first_stages: FxHashMap<Change, usize> = FxHashMap::default();
    for (index, stage) in stages.iter().enumerate().rev() {
        if let Stage::Batch(changes) = stage {
            first_stages.extend(changes.iter().map(|&change| (change, index)));
        }
    }
    let mut comments = vec![Vec::new(); stages.len()];
    for comment in tokens().filter(|token| token.kind() == SyntaxKind::Comment) {
        let stage = subject(&comment, &written).and_then(|change| first_stages.get(&change));
        comments.get_mut(stage.copied().unwrap_or(0))?.push(comment.text().trim_end().to_owned());
    }

    let outer = indentation(&update_keyword(root, model)?).unwrap_or_default();
    let level = if outer.contains('\t') { "\t" } else { "    " };
    let new_line = with_line_ends(&root.text().to_string(), format!("\n{outer}{level}"));
    let mut lines = Vec::new();
    for (index, (stage, comments)) in stage_texts(network, stages).iter().zip(comments).enumerate()
    {
        lines.extend(comments);
        lines.push(if index == 0 { stage.clone() } else { format!(">> {stage}") });
    }
    let is_loop = |token: SyntaxToken| {
        token.kind() == SyntaxKind::Keyword && matches!(token.text(), "all" | "each")
    };
    let range = update.text_range();
    let mut names = model.occurrences().filter(|name| range.contains_range(name.range));
    let has_constant = names.any(|name| model.symbol_kind(name.symbol) != SymbolKind::Switch);
    Some(PlanEdit {
        range,
        text: (!lines.is_empty()).then(|| lines.join(&new_line))?,
        writes_out: has_constant || tokens().any(is_loop),
    })
}

/// In the order of the text.
fn written_changes(model: &ModelInfo) -> Option<Vec<(TextRange, Change)>> {
    let (net, encoding) = (&model.model()?.net, model.model()?.encoding.as_ref()?);
    let changes = net.transition_ids().filter_map(|step| match encoding.transition_role(step) {
        TransitionRole::Update(id) => {
            Some((model.transition(step)?.range, encoding.network.update[id].change()?))
        }
        _ => None,
    });
    let mut changes: Vec<_> = changes.collect();
    changes.sort_by_key(|(range, _)| range.start());
    Some(changes)
}

/// A comment that starts a line is about the next change, and any other about the one before it.
fn subject(comment: &SyntaxToken, written: &[(TextRange, Change)]) -> Option<Change> {
    let next = written.partition_point(|(range, _)| range.start() < comment.text_range().start());
    let index = if indentation(comment).is_some() { next } else { next.saturating_sub(1) };
    written.get(index).or(written.last()).map(|&(_, change)| change)
}
