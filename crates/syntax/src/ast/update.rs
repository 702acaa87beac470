//! Gives a flat update its structure.

use super::{AstNode, Name, ast_node, tokens};
use crate::{SyntaxKind, TextRange};

ast_node!(Update: Update);
ast_node!(
    /// `upd(switch.fwd(new/old))`.
    SwitchUpdate: SwitchUpdate
);

/// One step of an update in postfix order: a group's parts are the latest results.
#[derive(Clone, Debug)]
pub enum UpdatePart {
    Switch(SwitchUpdate),
    Drain,
    /// With its number of parts, at least two.
    Sequence(usize),
    Parallel(usize),
}

struct Group {
    range: TextRange,
    parts: usize,
    is_parallel: bool,
}

impl Update {
    /// The steps, each with its range. The last one is the root.
    pub fn postfix(&self) -> Vec<(UpdatePart, TextRange)> {
        let group = |range| Group { range, parts: 0, is_parallel: false };
        let mut open = vec![group(self.0.text_range())];
        let mut output = Vec::new();
        for element in self.0.children_with_tokens() {
            let Some(innermost) = open.last_mut() else { break };
            let range = element.text_range();
            innermost.range = innermost.range.cover(range);
            match element.kind() {
                SyntaxKind::LParen | SyntaxKind::LBracket => open.push(group(range)),
                SyntaxKind::RParen | SyntaxKind::RBracket => close(&mut open, &mut output),
                SyntaxKind::Parallel => innermost.is_parallel = true,
                SyntaxKind::Drain => {
                    innermost.parts += 1;
                    output.push((UpdatePart::Drain, range));
                }
                _ => {
                    if let Some(update) = element.into_node().and_then(SwitchUpdate::cast) {
                        innermost.parts += 1;
                        output.push((UpdatePart::Switch(update), range));
                    }
                }
            }
        }
        while !open.is_empty() {
            close(&mut open, &mut output);
        }
        output
    }
}

fn close(open: &mut Vec<Group>, output: &mut Vec<(UpdatePart, TextRange)>) {
    let Some(Group { range, parts, is_parallel }) = open.pop() else { return };
    if parts > 1 {
        let part = if is_parallel { UpdatePart::Parallel } else { UpdatePart::Sequence };
        output.push((part(parts), range));
    }
    if let Some(outer) = open.last_mut() {
        outer.parts += parts.min(1);
    }
}

impl SwitchUpdate {
    /// The switch, its new next hop and its old one. `-` is `None`.
    pub fn names(&self) -> [Option<Name>; 3] {
        let mut names: [Option<Name>; 3] = Default::default();
        let mut current = 0;
        for token in tokens(&self.0) {
            match token.kind() {
                SyntaxKind::Fwd => current = 1,
                SyntaxKind::Slash => current = 2,
                SyntaxKind::Name => names[current] = Some(Name(token)),
                _ => {}
            }
        }
        names
    }
}
