//! Two routes between the same switches: found in a topology, or laid out in a new one.

use std::collections::HashSet;

use adammc_formats::Topology;
use adammc_network::SwitchId;
use fastrand::Rng;

use super::{below, shuffle};

/// How many switches and links the search for routes may look at before it gives up.
const SEARCH_BUDGET: usize = 20_000_000;
const MOST_ATTEMPTS: usize = 10_000;

/// Real backbones have about five links for every four switches.
const SWITCHES_PER_EXTRA_LINK: usize = 4;

/// They differ, visit no switch twice, and share their first and their last switch.
pub(super) struct Routes {
    pub(super) old: Vec<SwitchId>,
    pub(super) new: Vec<SwitchId>,
}

/// A connected topology round two disjoint routes. It needs `2 <= hops <= switches / 2`.
pub(super) fn lay_out(random: &mut Rng, switches: usize, hops: usize) -> (Topology, Routes) {
    let mut order: Vec<SwitchId> = (0..switches).map(SwitchId::new).collect();
    shuffle(random, &mut order);
    let ring = &order[..2 * hops];
    let old = ring[..=hops].to_vec();
    let new = ring[..1].iter().chain(ring[hops..].iter().rev()).copied().collect();
    let mut links: Vec<_> =
        ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| (a, b)).collect();
    for index in ring.len()..switches {
        links.push((order[index], order[below(random, index)]));
    }
    for _ in 0..switches / SWITCHES_PER_EXTRA_LINK {
        links.push((order[below(random, switches)], order[below(random, switches)]));
    }
    let mut links: Vec<_> =
        links.into_iter().filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))).collect();
    links.sort_unstable();
    links.dedup();
    let switches = (0..switches).map(|number| format!("s{number}")).collect();
    (Topology { switches, links, ..Topology::default() }, Routes { old, new })
}

/// `hops` is the length of the new route.
pub(super) fn find(random: &mut Rng, topology: &Topology, hops: Option<usize>) -> Option<Routes> {
    let count = topology.switches.len();
    let mut neighbours = vec![Vec::new(); count];
    for &(a, b) in &topology.links {
        neighbours[a.index()].push(b);
        neighbours[b.index()].push(a);
    }
    let attempts = (SEARCH_BUDGET / (count + topology.links.len())).clamp(1, MOST_ATTEMPTS);
    (0..attempts).find_map(|_| {
        neighbours.iter_mut().for_each(|list| shuffle(random, list));
        let [ingress, wished] = [(); 2].map(|()| SwitchId::new(below(random, count)));
        let arrived = |path: &[SwitchId]| match hops {
            Some(hops) => path.len() > hops,
            None => path.len() > 1 && path.ends_with(&[wished]),
        };
        let new = search(&neighbours, ingress, None, arrived)?;
        // Barring one of its hops makes the other route differ.
        let barred = new.windows(2).nth(below(random, new.len() - 1));
        neighbours.iter_mut().for_each(|list| shuffle(random, list));
        let old = search(&neighbours, ingress, barred, |path| path.last() == new.last())?;
        Some(Routes { old, new })
    })
}

/// The first path of a depth-first search that has `arrived`.
fn search(
    neighbours: &[Vec<SwitchId>],
    start: SwitchId,
    barred: Option<&[SwitchId]>,
    arrived: impl Fn(&[SwitchId]) -> bool,
) -> Option<Vec<SwitchId>> {
    let (mut path, mut seen) = (vec![start], HashSet::from([start]));
    let mut untried = vec![neighbours[start.index()].iter()];
    while !arrived(&path) {
        let here = *path.last()?;
        match untried.last_mut()?.find(|&&next| barred != Some(&[here, next]) && seen.insert(next))
        {
            Some(&next) => {
                path.push(next);
                untried.push(neighbours[next.index()].iter());
            }
            None => {
                path.pop();
                untried.pop();
            }
        }
    }
    Some(path)
}
