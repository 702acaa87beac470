//! What the text shows of a spec that its verdict alone would hide, such as an empty range.

use adammc_syntax::TextRange;

use crate::SpecInfo;
use crate::span::Span;

/// What is said with a verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Caveats {
    /// The empty range over which a spec holds, as a whole or in part.
    pub vacuity: Option<Caveat>,
    /// The spec has nothing else to say.
    pub is_wholly_vacuous: bool,
    pub notes: Vec<Caveat>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caveat {
    /// A few words, for where there is no room for the message.
    pub gist: &'static str,
    pub message: String,
    /// In the spec's own text. `None` for a cause that lies elsewhere in the model.
    pub range: Option<TextRange>,
}

/// A caveat without offsets.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub(crate) kind: DoubtKind,
    pub(crate) message: String,
    pub(crate) span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DoubtKind {
    /// The range is in the spec. `settles_it` if that makes the whole spec true.
    EmptyRange {
        settles_it: bool,
    },
    EmptyRangeInModel,
    OutsideFlow,
    StartOnly,
    NoEgress,
    StuckUpdate,
}

impl DoubtKind {
    fn gist(self) -> &'static str {
        match self {
            Self::EmptyRange { .. } | Self::EmptyRangeInModel => "a range is empty",
            Self::OutsideFlow => "it may lack an `A`",
            Self::StartOnly => "it speaks of the start only",
            Self::NoEgress => "there is no egress",
            Self::StuckUpdate => "the update can get stuck",
        }
    }
}

impl SpecInfo {
    /// Those for a verdict that the spec holds, or that it does not.
    pub fn caveats(&self, holds: bool) -> Caveats {
        self.caveats_among(holds, |_| true)
    }

    /// Those that remain if it holds under another order of the update's changes.
    pub fn caveats_of_a_plan(&self) -> Caveats {
        self.caveats_among(true, |kind| kind != DoubtKind::StuckUpdate)
    }

    fn caveats_among(&self, holds: bool, is_wanted: impl Fn(DoubtKind) -> bool) -> Caveats {
        let mut caveats = Caveats::default();
        let doubts = self.doubts.iter().chain(self.model_doubts.iter());
        for Doubt { kind, message, span } in doubts.filter(|doubt| is_wanted(doubt.kind)) {
            let range = span.and_then(|span| self.ranges.get(span));
            let caveat = Caveat { gist: kind.gist(), message: message.clone(), range };
            match *kind {
                DoubtKind::EmptyRange { settles_it } if holds => {
                    (caveats.vacuity, caveats.is_wholly_vacuous) = (Some(caveat), settles_it);
                }
                _ => caveats.notes.push(caveat),
            }
        }
        caveats
    }
}
