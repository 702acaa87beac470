//! Which step of a plan each comment of the old update belongs to.

use std::collections::VecDeque;
use std::iter::successors;

use adammc_analysis::{ModelInfo, TextRange};
use adammc_network::{Change, Stage, TransitionRole};
use adammc_syntax::{SyntaxKind, SyntaxNode, SyntaxToken};
use rustc_hash::FxHashMap;

use crate::cursor::tokens;

/// The index of a stage, and that of a change in it.
type Position = (usize, usize);

#[derive(Default)]
pub(super) struct Comments {
    /// The item, with the comments that end its last line.
    pub(super) range: TextRange,
    /// About the whole update, on the line of its keyword.
    pub(super) heading: Vec<String>,
    /// About the whole update, after an item of one line.
    pub(super) closing: Vec<String>,
    steps: FxHashMap<Position, Notes>,
}

/// The comments of one change or drain.
#[derive(Default)]
pub(super) struct Notes {
    pub(super) above: Vec<String>,
    /// Only the last may be a `//` comment.
    pub(super) beside: Vec<String>,
}

impl Notes {
    pub(super) fn is_empty(&self) -> bool {
        self.above.is_empty() && self.beside.is_empty()
    }
}

impl Comments {
    pub(super) fn of(item: &SyntaxNode, model: &ModelInfo, stages: &[Stage]) -> Option<Self> {
        let steps = written_steps(item, model, stages)?;
        let mut comments = Self { range: item.text_range(), ..Self::default() };
        let (mut starts_line, mut follows_operator) = (false, false);
        let (mut is_on_first_line, is_one_line) = (true, !tokens(item).any(|it| ends_line(&it)));
        for token in tokens(item).chain(rest_of_line(item)) {
            if token.kind() == SyntaxKind::Whitespace {
                starts_line |= ends_line(&token);
                is_on_first_line &= !starts_line;
                continue;
            } else if token.kind() != SyntaxKind::Comment {
                starts_line = false;
                follows_operator = matches!(token.text(), "update" | ">>" | "||" | "(" | "[");
                continue;
            }
            let (range, text) = (token.text_range(), token.text().trim_end().to_owned());
            comments.range = comments.range.cover(range);
            let next = steps.partition_point(|(step, _)| step.start() < range.start());
            let previous = steps[..next].last();
            let is_inside = previous.is_some_and(|(step, _)| step.contains_range(range));
            let precedes_code = || later_on_line(&token).any(|it| !it.kind().is_trivia());
            let leads = !is_inside && (starts_line || follows_operator && precedes_code());
            match (previous, steps.get(next)) {
                (None, _) if is_on_first_line && !leads => comments.heading.push(text),
                _ if is_one_line && range.start() >= item.text_range().end() && steps.len() > 1 => {
                    comments.closing.push(text);
                }
                (Some(&(_, at)), _) if !leads => comments.add_beside(at, text),
                (_, Some(&(_, at))) | (Some(&(_, at)), None) => {
                    comments.steps.entry(at).or_default().above.push(text);
                }
                (None, None) => comments.heading.push(text),
            }
        }
        Some(comments)
    }

    fn add_beside(&mut self, position: Position, comment: String) {
        let notes = self.steps.entry(position).or_default();
        if notes.beside.last().is_some_and(|last| last.starts_with("//")) {
            notes.above.append(&mut notes.beside);
        }
        notes.beside.push(comment);
    }

    pub(super) fn take(&mut self, stage: usize, change: usize) -> Notes {
        self.steps.remove(&(stage, change)).unwrap_or_default()
    }
}

fn ends_line(token: &SyntaxToken) -> bool {
    token.kind() == SyntaxKind::Whitespace && token.text().contains(['\r', '\n'])
}

fn later_on_line(token: &SyntaxToken) -> impl Iterator<Item = SyntaxToken> + use<> {
    successors(token.next_token(), SyntaxToken::next_token).take_while(|it| !ends_line(it))
}

/// What follows the item on its last line, unless that has more code.
fn rest_of_line(item: &SyntaxNode) -> Vec<SyntaxToken> {
    let rest: Vec<SyntaxToken> = item.last_token().iter().flat_map(later_on_line).collect();
    if rest.iter().all(|token| token.kind().is_trivia()) { rest } else { Vec::new() }
}

/// The changes and drains in the order of the text, each with its position in the plan. The drains
/// count only if the plan has as many; otherwise their comments go with a change next to them.
fn written_steps(
    item: &SyntaxNode,
    model: &ModelInfo,
    stages: &[Stage],
) -> Option<Vec<(TextRange, Position)>> {
    let mut planned: FxHashMap<Change, VecDeque<Position>> = FxHashMap::default();
    let mut planned_drains = Vec::new();
    for (index, stage) in stages.iter().enumerate() {
        match stage {
            Stage::Drain => planned_drains.push((index, 0)),
            Stage::Batch(changes) => {
                for (part, &change) in changes.iter().enumerate() {
                    planned.entry(change).or_default().push_back((index, part));
                }
            }
        }
    }
    let (net, encoding) = (&model.model()?.net, model.model()?.encoding.as_ref()?);
    let changes = net.transition_ids().filter_map(|step| {
        let TransitionRole::Update(id) = encoding.transition_role(step) else { return None };
        let position = planned.get_mut(&encoding.network.update[id].change()?)?.pop_front()?;
        Some((model.transition(step)?.range, position))
    });
    let mut steps: Vec<_> = changes.collect();
    let drains = item.descendants().filter(|node| node.kind() == SyntaxKind::Drain);
    let drains: Vec<TextRange> = drains.map(|node| node.text_range()).collect();
    if drains.len() == planned_drains.len() {
        steps.extend(drains.into_iter().zip(planned_drains));
    }
    steps.sort_by_key(|(range, _)| range.start());
    Some(steps)
}
