//! What a replayed counterexample shows: from which step on, in which part, and by which steps.

mod blame;
mod causes;
mod observer;
mod rails;
mod trap;

pub use self::blame::Blame;
pub use self::causes::causes;
pub use self::observer::{Observer, Values};
use crate::{Counterexample, Formula, Net};

/// The loop is followed for two rounds, or else for at most this many firings.
const MOST_UNROLLED: usize = 50_000;

/// The least number of firings after which the formula is false however the run goes on; `None`
/// if only the endless run shows that. It is past `run.steps` if it takes another round of the loop.
///
/// Each atom of the future counts as open, as in the informative prefixes of runtime
/// verification, except where the run has reached a deadlock or a chain is trapped for good.
pub fn decisive(net: &Net, formula: &Formula, run: &Counterexample) -> Option<usize> {
    let first_refuted = |run: &Counterexample, least: usize| {
        let observer = Observer::new(net, formula, run);
        first(least, run.steps.len(), |firings| observer.is_refuted_after(firings))
    };
    first_refuted(run, 0).or_else(|| {
        // Each nested operator may look one round further.
        let round = Some(run.cycle().len()).filter(|&round| round > 0)?;
        let extra = (round * formula.depth()).min(MOST_UNROLLED.max(2 * round));
        first_refuted(&run.unrolled(extra), run.steps.len() + 1)
    })
}

impl Observer<'_> {
    /// The same as [`decisive`] for the flow formula that one chain refutes, within the run's steps.
    pub fn decisive_for_chain(&self, index: usize) -> Option<usize> {
        first(0, self.run.steps.len(), |firings| self.blame_chain(index, Some(firings)).is_some())
    }
}

/// The least number in a range that passes a test which all greater ones pass too.
fn first(mut least: usize, mut most: usize, passes: impl Fn(usize) -> bool) -> Option<usize> {
    if !passes(most) {
        return None;
    }
    while least < most {
        let middle = least.midpoint(most);
        if passes(middle) {
            most = middle;
        } else {
            least = middle + 1;
        }
    }
    Some(most)
}
