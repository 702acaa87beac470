//! Parses again only the items that an edit touches.
//!
//! The stretch that is parsed again runs from one sound item before the edit to one after it, or to
//! a brace of the model. The parser's state is known at such an item, and no look-ahead from
//! outside reaches across it. If the new parse does not end where the old one did, nothing is kept.

use std::ops::Range;

use rowan::GreenNode;

use crate::ast::{self, AstNode};
use crate::grammar::adam;
use crate::parser::Parser;
use crate::{Parse, SyntaxElement, SyntaxError, SyntaxKind, SyntaxNode, TextRange, TextSize};

impl Parse {
    /// The parse of `new`, given that this is the parse of the `.adam` file `old`. `None` if the
    /// change reaches beyond the items of one model, so that the whole file has to be parsed.
    pub fn reparse(&self, old: &str, new: &str) -> Option<Self> {
        let edited = edited_range(old.as_bytes(), new.as_bytes());
        let model = self.syntax().child_or_token_at_range(edited)?.into_node()?;
        let (children, before) = self.stretch(&ast::Model::cast(model.clone())?, edited)?;
        let shift = |offset: TextSize| offset + TextSize::of(new) - TextSize::of(old);
        let after = TextRange::new(before.start(), shift(before.end()));
        let reaches_brace = before.end() == model.text_range().end();
        let part = Parser::run_part(new, after, |p| {
            while p.range().start() < after.end() && adam::next_item(p, model.kind()) {}
            if reaches_brace { p.eat(SyntaxKind::RBrace) } else { !p.is_recovering() }
        })?;

        let earlier = self.errors.iter().take_while(|it| it.range.start() < before.start());
        let later = self.errors.iter().filter(|it| it.range.start() >= before.end()).map(|it| {
            let range = TextRange::new(shift(it.range.start()), shift(it.range.end()));
            SyntaxError { range, ..it.clone() }
        });
        let errors = earlier.cloned().chain(part.errors).chain(later).collect();
        let parts = part.green.children().map(|child| child.to_owned());
        let green: GreenNode = model.replace_with(model.green().splice_children(children, parts));
        Some(Self { green, errors })
    }

    /// The children of the model to parse again, and their range.
    fn stretch(&self, model: &ast::Model, edited: TextRange) -> Option<(Range<usize>, TextRange)> {
        let (node, brace) = (model.syntax(), model.opening_brace()?);
        let (body_start, whole) = (brace.text_range().end(), node.text_range());
        if edited.start() < body_start || edited.end() >= whole.end() {
            return None;
        }
        let child_at = |offset| node.child_or_token_at_range(TextRange::at(offset, 1.into()));
        let is_sound = |it: &SyntaxElement| {
            it.as_node().is_some_and(|item| ast::Item::can_cast(item.kind()))
                && !self.has_error_in(it.text_range())
        };

        let earlier = child_at(edited.start())?.prev_sibling_or_token();
        let mut earlier = std::iter::successors(earlier, SyntaxElement::prev_sibling_or_token);
        let (first, start) = match earlier.find(is_sound) {
            Some(item) => (item.index(), item.text_range().start()),
            None if self.has_error_in(TextRange::new(whole.start(), body_start)) => return None,
            None if brace.prev_sibling_or_token().is_some_and(|it| it.as_node().is_some()) => {
                return None;
            }
            None => (brace.index() + 1, body_start),
        };

        let later = std::iter::successors(child_at(edited.end()), |it| it.next_sibling_or_token());
        let mut later = later.filter(|it| it.text_range().start() >= edited.end());
        let last = later.find(is_sound).or_else(|| closing_brace(model))?;
        Some((first..last.index() + 1, TextRange::new(start, last.text_range().end())))
    }

    /// Also at either end, where an error of a neighbour may point.
    fn has_error_in(&self, range: TextRange) -> bool {
        let next = self.errors.partition_point(|error| error.range.start() < range.start());
        self.errors.get(next).is_some_and(|error| error.range.start() <= range.end())
    }
}

/// Unless skipped text follows, whose error depends on whether the model ends in one.
fn closing_brace(model: &ast::Model) -> Option<SyntaxElement> {
    let is_skipped = |next: SyntaxNode| next.kind() == SyntaxKind::Error;
    let is_usable = model.is_closed() && !model.syntax().next_sibling().is_some_and(is_skipped);
    model.syntax().last_child_or_token().filter(|_| is_usable)
}

/// The part of `old` between the start and the end that it shares with `new`.
fn edited_range(old: &[u8], new: &[u8]) -> TextRange {
    const CHUNK: usize = 256;
    fn shared<T: PartialEq>(a: impl Iterator<Item = T>, b: impl Iterator<Item = T>) -> usize {
        a.zip(b).take_while(|(a, b)| a == b).count()
    }
    let mut start = CHUNK * shared(old.chunks_exact(CHUNK), new.chunks_exact(CHUNK));
    start += shared(old[start..].iter(), new[start..].iter());
    let (old_rest, new_rest) = (&old[start..], &new[start..]);
    let mut tail = CHUNK * shared(old_rest.rchunks_exact(CHUNK), new_rest.rchunks_exact(CHUNK));
    tail += shared(old_rest.iter().rev().skip(tail), new_rest.iter().rev().skip(tail));
    TextRange::new(TextSize::new(start as u32), TextSize::new((old.len() - tail) as u32))
}
