//! Shorter ways between the markings of a run, by breadth-first search around each.

use std::ops::Range;

use adammc_model::{Counterexample, Marking, Net, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

/// The markings that one search expands.
const MOST_MARKINGS: usize = 100;
/// The tests whether a transition is enabled, in all searches for one counterexample.
const MOST_TESTS: usize = 50_000;
/// The bypasses along one run.
const MOST_BYPASSES: usize = 200;

pub(super) struct Bypass {
    /// The steps that it stands for. If there are none, it is a loop to end the run with there.
    pub(super) replaces: Range<usize>,
    pub(super) firings: Vec<TransitionId>,
}

pub(super) struct Bypasses<'a> {
    net: &'a Net,
    tests: usize,
}

impl<'a> Bypasses<'a> {
    pub(super) fn new(net: &'a Net) -> Self {
        Self { net, tests: 0 }
    }

    /// Those that save most come first. Only a replay tells whether they keep the violation.
    pub(super) fn along(&mut self, run: &Counterexample) -> Vec<Bypass> {
        // The markings say nothing of the way of a chain that moves while they stand still.
        let at_rest = run.cycle().iter().all(|&t| self.net[t].consumed().next().is_none());
        if at_rest && !run.chains.is_empty() {
            return Vec::new();
        }
        let markings: Vec<Marking> = run.map_markings(self.net, |_, it| it.clone()).collect();
        let mut positions: FxHashMap<&Marking, Vec<usize>> = FxHashMap::default();
        for (position, marking) in markings.iter().enumerate() {
            positions.entry(marking).or_default().push(position);
        }
        let (length, mut found) = (run.steps.len(), Vec::new());
        // From the end, so that the loop is searched before the work runs out.
        for from in (0..length).rev() {
            self.search(&markings[from], length - from - 1, |firings, marking| {
                for &to in positions.get(marking).into_iter().flatten() {
                    let replaced = if to == from { length - from } else { to.saturating_sub(from) };
                    if replaced > firings.len() {
                        let bypass = Bypass { replaces: from..to, firings: firings.to_vec() };
                        found.push((replaced - firings.len(), bypass));
                    }
                }
            });
        }
        found.sort_by_key(|&(saved, _)| std::cmp::Reverse(saved));
        found.into_iter().take(MOST_BYPASSES).map(|(_, bypass)| bypass).collect()
    }

    /// Visits each edge of the reachability graph with a shortest way that ends in it.
    fn search(
        &mut self,
        start: &Marking,
        longest: usize,
        mut visit: impl FnMut(&[TransitionId], &Marking),
    ) {
        let mut seen: FxHashSet<Marking> = [start.clone()].into_iter().collect();
        let mut queue = vec![(start.clone(), Vec::new())];
        for next in 0..MOST_MARKINGS {
            let Some((marking, way)) = queue.get(next).cloned() else { return };
            if way.len() >= longest || self.tests > MOST_TESTS {
                return;
            }
            self.tests += self.net.transitions.len();
            for transition in self.net.enabled(&marking) {
                let mut after = marking.clone();
                if self.net[transition].fire(&mut after).is_ok() {
                    let way = [&way[..], &[transition]].concat();
                    visit(&way, &after);
                    if queue.len() < MOST_MARKINGS && seen.insert(after.clone()) {
                        queue.push((after, way));
                    }
                }
            }
        }
    }
}
