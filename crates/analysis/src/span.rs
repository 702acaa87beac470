//! How an outline refers to the text without holding offsets.

use std::sync::Arc;

use adammc_syntax::TextRange;

/// An index into a model's table of ranges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span(pub(crate) u32);

impl Span {
    /// The whole model, which is the first range of each table.
    pub(crate) const MODEL: Span = Span(0);
}

/// The ranges of a run of spans.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranges {
    pub(crate) first: u32,
    pub(crate) list: Arc<Vec<TextRange>>,
}

impl Ranges {
    /// `None` for a span of another text, such as an update from the command line.
    pub(crate) fn get(&self, span: Span) -> Option<TextRange> {
        self.list.get(span.0.checked_sub(self.first)? as usize).copied()
    }
}
