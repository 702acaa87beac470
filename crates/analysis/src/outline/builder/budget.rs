//! The limits on what constants and loops may yield. They hold for each model, and for each file.

use adammc_syntax::TextRange;

use super::{Builder, Mode};
use crate::Code;
use crate::span::Origin;

/// A name or a label counts once more for each such number of bytes.
const LONG_TEXT: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Resource {
    Turns,
    Size,
    Arithmetic,
}

impl Resource {
    const ALL: [Self; 3] = [Self::Turns, Self::Size, Self::Arithmetic];

    fn limit(self) -> (u64, &'static str) {
        match self {
            Self::Turns => (2_000_000, "turns of loops"),
            Self::Size => (3_000_000, "names and operators"),
            Self::Arithmetic => (30_000_000, "steps of arithmetic"),
        }
    }
}

/// By [`Resource`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Spent([u64; 3]);

impl Spent {
    /// # Errors
    /// The limit that the sum would pass, in words.
    pub(crate) fn add(&mut self, other: Self) -> Result<(), String> {
        Resource::ALL.into_iter().try_for_each(|it| self.spend(it, other.0[it as usize]))
    }

    fn spend(&mut self, resource: Resource, amount: u64) -> Result<(), String> {
        let (limit, unit) = resource.limit();
        let sum = self.0[resource as usize].saturating_add(amount);
        if sum > limit {
            return Err(format!("the limit of {limit} {unit}"));
        }
        self.0[resource as usize] = sum;
        Ok(())
    }
}

/// What a text counts for its length, beyond what a short one does.
pub(in crate::outline) fn weight_of(text: &str) -> u64 {
    (text.len() / LONG_TEXT) as u64
}

/// The same for a name with this many indices.
pub(super) fn weight_with_indices(word: &str, indices: usize) -> u64 {
    ((word.len() + 8 * indices) / LONG_TEXT) as u64
}

impl Builder {
    pub(in crate::outline) fn spent(&self) -> Spent {
        self.spent
    }

    /// Whether a limit has been passed, so that the outline is far too large and yet not whole.
    pub(in crate::outline) fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// `None` if that passes the limit, which is then reported at `range`.
    pub(super) fn spend(
        &mut self,
        resource: Resource,
        amount: u64,
        range: TextRange,
    ) -> Option<()> {
        if self.is_exhausted {
            self.findings.silent_error();
        } else if let Err(limit) = self.spent.spend(resource, amount) {
            self.is_exhausted = true;
            let message = format!("written out, the model passes {limit}");
            self.findings.error(self.table.add(range, Origin::Written), Code::Limit, message);
        }
        (!self.is_exhausted).then_some(())
    }

    /// Accounts for what a loop yields. Plain text is limited by the size of its file.
    pub(in crate::outline) fn grow(&mut self, amount: u64, range: TextRange) -> Option<()> {
        if self.context.mode == Mode::Turn {
            self.spend(Resource::Size, amount, range)
        } else {
            Some(())
        }
    }

    /// Accounts for one more copy of a text that is written once. A short one costs nothing.
    pub(in crate::outline) fn repeat_text(&mut self, text: &str, range: TextRange) -> Option<()> {
        match weight_of(text) {
            0 => Some(()),
            weight => self.spend(Resource::Size, weight, range),
        }
    }

    /// Accounts for work in a loop that yields nothing.
    pub(in crate::outline) fn work(&mut self, steps: u64, range: TextRange) -> Option<()> {
        if steps == 0 || self.context.mode != Mode::Turn {
            return Some(());
        }
        self.spend(Resource::Arithmetic, steps, range)
    }
}
