//! The lines under a verdict that come from the spec's text.

use adammc_analysis::Caveat;
use adammc_check::Verdict;
use adammc_formats::printable;

use crate::input::SelectedSpec;
use crate::terminal::{BOLD, DIM, YELLOW, paint};

pub(super) fn lines(goal: &SelectedSpec, verdict: &Verdict) -> String {
    let caveats = goal.caveats(verdict);
    let line = |start: &str, caveat: &Caveat| {
        let position = goal.cause_of(caveat).map(|at| format!("  {}", paint(DIM, at.position())));
        format!("  {start}: {}{}\n", printable(&caveat.message), position.unwrap_or_default())
    };
    let subject = if caveats.is_wholly_vacuous { "the spec" } else { "a part" };
    let warning = format!("{}: {subject} holds vacuously", paint(YELLOW, "warning"));
    let notes = caveats.notes.iter().map(|note| line(&paint(BOLD, "note"), note));
    caveats.vacuity.iter().map(|vacuity| line(&warning, vacuity)).chain(notes).collect()
}
