//! A light cursor for reading a node's content.
//!
//! rowan allocates for each token that is visited. This does not, which makes the outline of a
//! large file several times cheaper.

use rowan::{GreenNodeData, GreenTokenData, Language as _, NodeOrToken};

use crate::{Language, SyntaxKind, SyntaxNode, TextRange, TextSize};

#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) kind: SyntaxKind,
    pub(super) range: TextRange,
    green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>,
}

pub(super) fn read<T>(node: &SyntaxNode, reader: impl FnOnce(Part<'_>) -> T) -> T {
    reader(Part::new(NodeOrToken::Node(&node.green()), node.text_range().start()))
}

impl<'a> Part<'a> {
    fn new(green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>, start: TextSize) -> Self {
        let (kind, length) = match green {
            NodeOrToken::Node(node) => (node.kind(), node.text_len()),
            NodeOrToken::Token(token) => (token.kind(), token.text_len()),
        };
        Self { kind: Language::kind_from_raw(kind), range: TextRange::at(start, length), green }
    }

    /// Empty for a node.
    pub(super) fn text(self) -> &'a str {
        self.green.into_token().map_or("", GreenTokenData::text)
    }

    /// Less trivia.
    pub(super) fn children(self) -> impl Iterator<Item = Part<'a>> {
        let mut children = self.green.into_node().map(GreenNodeData::children);
        let mut start = self.range.start();
        std::iter::from_fn(move || {
            loop {
                let child = Self::new(children.as_mut()?.next()?, start);
                start = child.range.end();
                if !child.kind.is_trivia() {
                    return Some(child);
                }
            }
        })
    }

    pub(super) fn child(self, kind: SyntaxKind) -> Option<Part<'a>> {
        self.children().find(|child| child.kind == kind)
    }

    /// The text of the first token.
    pub(super) fn keyword(self) -> &'a str {
        self.children().next().map_or("", Self::text)
    }
}
