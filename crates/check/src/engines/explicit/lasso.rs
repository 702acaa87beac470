//! Turns what the search found into a run, by shortest paths through the states it has seen.

use std::collections::VecDeque;

use adammc_model::PlaceId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::packed::control_of;
use super::product::{Edge, Product};
use super::search::Find;
use super::tracker::Track;
use super::{Problem, bits};
use crate::driver::control::{Budget, Halt};
use crate::evidence::witness::{Step, Witness};
use crate::interner::RowTable;

/// An edge with its ends and its ledger.
#[derive(Clone)]
struct Link {
    from: u32,
    edge: Edge,
    to: u32,
    ledger: Vec<u64>,
}

pub(super) struct LassoBuilder<'s, 'a> {
    pub(super) product: &'s mut Product<'a>,
    pub(super) states: &'s RowTable,
    pub(super) budget: &'s Budget,
}

impl LassoBuilder<'_, '_> {
    pub(super) fn build(&mut self, find: Find) -> Result<Witness, Halt> {
        let (goal, loops): (FxHashSet<u32>, bool) = match find {
            Find::Loop(component) => (component.into_iter().collect(), true),
            Find::Stop(state) => ([state].into_iter().collect(), false),
        };
        let initial = self.product.initial_states()?;
        let starts: Vec<u32> = initial.iter().filter_map(|state| self.states.find(state)).collect();
        let (start, mut links) = match starts.iter().find(|start| goal.contains(start)) {
            Some(&start) => (start, Vec::new()),
            None => {
                let stem = self.path(&starts, None, |_, _, to| goal.contains(&to))?;
                (stem[0].from, stem)
            }
        };
        let loop_start = links.len();
        if loops {
            let entry = links.last().map_or(start, |link| link.to);
            links.extend(self.fair_loop(entry, &goal)?);
        }
        let net = &self.product.problem.subnet.net;
        let first_chain = net.place_ids().find(|&place| net[place].chain);
        let initial =
            self.tracks(start).iter().map(|&track| arrival(Track::Unborn, track, first_chain));
        let steps = links.iter().map(|link| {
            let first_birth = net[link.edge.transition].targets(None).next();
            let changes = self.tracks(link.from).iter().zip(self.tracks(link.to));
            let arrivals = changes.map(|(&before, &after)| arrival(before, after, first_birth));
            Step { transition: link.edge.transition, arrivals: arrivals.collect() }
        });
        Ok(Witness { initial: initial.collect(), steps: steps.collect(), loop_start })
    }

    fn tracks(&self, state: u32) -> &[Track] {
        &self.product.watch.states[control_of(&self.states[state])].tracks
    }

    /// Goes to the nearest edge that settles a debt until none is left, and back.
    fn fair_loop(&mut self, entry: u32, component: &FxHashSet<u32>) -> Result<Vec<Link>, Halt> {
        let (mut links, mut ledger) = (Vec::<Link>::new(), self.product.blank_ledger());
        loop {
            let at = links.last().map_or(entry, |link| link.to);
            let leg = if !self.product.is_accepting(&ledger) {
                self.path(&[at], Some(component), |product, edge, _| product.helps(&ledger, edge))?
            } else if at != entry || links.is_empty() {
                self.path(&[at], Some(component), |_, _, to| to == entry)?
            } else {
                return Ok(links);
            };
            leg.iter().for_each(|link| bits::intersect(&mut ledger, &link.ledger));
            links.extend(leg);
        }
    }

    /// A shortest path that ends with an edge whose ledger and target are `wanted`.
    fn path(
        &mut self,
        starts: &[u32],
        within: Option<&FxHashSet<u32>>,
        wanted: impl Fn(&Product<'_>, &[u64], u32) -> bool,
    ) -> Result<Vec<Link>, Halt> {
        let Problem { subnet, packed, .. } = self.product.problem;
        let mut parents: FxHashMap<u32, Option<Link>> = starts.iter().map(|&s| (s, None)).collect();
        let mut queue: VecDeque<(u32, Vec<u64>)> =
            starts.iter().map(|&s| (s, packed.enabled(&self.states[s]))).collect();
        let (mut edges, mut target) = (Vec::new(), vec![0; packed.width]);
        let mut ledger = self.product.blank_ledger();
        while let Some((from, enabled)) = queue.pop_front() {
            self.budget.check()?;
            let state = &self.states[from];
            self.product.edges(state, &enabled, &enabled, false, &mut edges)?;
            for edge in edges.drain(..) {
                let known = self.product.follow(state, edge, &mut target).ok();
                let to = known.and_then(|()| self.states.find(&target));
                let Some(to) = to.filter(|to| within.is_none_or(|set| set.contains(to))) else {
                    continue;
                };
                self.product.record(state, &enabled, edge, &mut ledger);
                let link = || Link { from, edge, to, ledger: ledger.clone() };
                if wanted(self.product, &ledger, to) {
                    let back =
                        std::iter::successors(Some(link()), |link| parents[&link.from].clone());
                    let mut path: Vec<Link> = back.collect();
                    path.reverse();
                    return Ok(path);
                }
                parents.entry(to).or_insert_with(|| {
                    let mut enabled = enabled.clone();
                    packed.update_enabled(subnet, &target, edge.transition, &mut enabled);
                    queue.push_back((to, enabled));
                    Some(link())
                });
            }
        }
        Err(Halt::internal("the built-in engine lost the lasso that it had found"))
    }
}

/// Where a chain is after a step. One that is done at birth may start anywhere.
fn arrival(before: Track, after: Track, any_start: Option<PlaceId>) -> Option<PlaceId> {
    after.place().or(any_start.filter(|_| (before, after) == (Track::Unborn, Track::Done)))
}
