//! The encoding against a simulator that follows one packet by the words of docs/semantics.md.

use std::collections::{BTreeSet, HashSet};

use adammc_network::{Change, Network, Stage, SwitchId};
use fastrand::Rng;

use crate::{encoding, model, random, seeds, verdicts, with_stages};

type Rules = BTreeSet<(SwitchId, SwitchId)>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Packet {
    /// `None` once it is dropped.
    at: Option<SwitchId>,
    visited: BTreeSet<SwitchId>,
    has_returned: bool,
    has_bypassed_waypoint: bool,
    is_awaited: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    rules: Rules,
    stage: usize,
    /// The positions in the batch of the changes that are made.
    made: BTreeSet<usize>,
    packet: Option<Packet>,
}

struct Simulator<'a> {
    network: &'a Network,
    stages: &'a [Stage],
    waypoint: SwitchId,
}

fn next_hops(rules: &Rules, switch: SwitchId) -> impl Iterator<Item = SwitchId> {
    rules.iter().filter(move |rule| rule.0 == switch).map(|rule| rule.1)
}

/// Where `hops` hops can lead, through switches that pass the test.
fn after_hops(
    rules: &Rules,
    start: SwitchId,
    hops: usize,
    passes: impl Fn(&SwitchId) -> bool,
) -> BTreeSet<SwitchId> {
    let hop = |now: BTreeSet<_>, _| {
        now.into_iter().flat_map(|it| next_hops(rules, it)).filter(&passes).collect()
    };
    (0..hops).fold(BTreeSet::from([start]), hop)
}

impl Simulator<'_> {
    fn is_egress(&self, switch: SwitchId) -> bool {
        self.network.egress.contains(&switch)
    }

    fn arrive(&self, mut packet: Packet, switch: SwitchId) -> Packet {
        packet.at = Some(switch);
        packet.has_returned |= !packet.visited.insert(switch) && !self.is_egress(switch);
        packet.has_bypassed_waypoint |=
            self.is_egress(switch) && !packet.visited.contains(&self.waypoint);
        packet
    }

    fn moves(&self, packet: &Packet, rules: &Rules) -> Vec<Packet> {
        let Some(at) = packet.at else { return Vec::new() };
        let hops: Vec<_> = next_hops(rules, at).map(|to| self.arrive(packet.clone(), to)).collect();
        if hops.is_empty() && self.network.drops_unmatched() && !self.is_egress(at) {
            return vec![Packet { at: None, ..packet.clone() }];
        }
        hops
    }

    fn next_stage(&self, mut state: State) -> State {
        (state.stage, state.made) = (state.stage + 1, BTreeSet::new());
        let is_drain = self.stages.get(state.stage) == Some(&Stage::Drain);
        state.packet.iter_mut().for_each(|packet| packet.is_awaited = is_drain);
        state
    }

    fn successors(&self, state: &State) -> Vec<State> {
        let with = |packet| State { packet: Some(packet), ..state.clone() };
        let mut next: Vec<State> = match &state.packet {
            Some(packet) => self.moves(packet, &state.rules).into_iter().map(with).collect(),
            None => (self.network.ingress.iter())
                .map(|&ingress| with(self.arrive(Packet::default(), ingress)))
                .collect(),
        };
        match self.stages.get(state.stage) {
            Some(Stage::Batch(changes)) if state.made.len() == changes.len() => {
                next.push(self.next_stage(state.clone()));
            }
            Some(Stage::Batch(changes)) => {
                for (index, &Change { switch, new, old }) in changes.iter().enumerate() {
                    let mut after = state.clone();
                    if after.made.insert(index) {
                        after.rules.retain(|rule| Some(*rule) != old.map(|old| (switch, old)));
                        after.rules.extend(new.map(|new| (switch, new)));
                        next.push(after);
                    }
                }
            }
            Some(Stage::Drain) => match state.packet.as_ref().filter(|it| it.is_awaited) {
                Some(packet) if !self.moves(packet, &state.rules).is_empty() => {
                    let at = packet.at.unwrap();
                    let returns = |hops| after_hops(&state.rules, at, hops, |_| true).contains(&at);
                    if (1..=self.network.switches.len()).any(returns) {
                        next.push(with(Packet { is_awaited: false, ..packet.clone() }));
                    }
                }
                _ => next.push(self.next_stage(state.clone())),
            },
            None => {}
        }
        next
    }

    /// Each packet as it can be once the update is over, and the rules then.
    fn packets_in_the_end(&self, rules: Rules) -> (Vec<Packet>, Rules) {
        let mut pending = vec![State { rules, stage: 0, made: BTreeSet::new(), packet: None }];
        let mut seen = HashSet::new();
        while let Some(state) = pending.pop() {
            if seen.insert(state.clone()) {
                pending.extend(self.successors(&state));
            }
        }
        seen.retain(|state| state.stage == self.stages.len());
        let rules = seen.iter().next().unwrap().rules.clone();
        (seen.into_iter().filter_map(|state| state.packet).collect(), rules)
    }

    /// In the order of [`SPECS`].
    fn verdicts(&self) -> Vec<bool> {
        let (network, count) = (self.network, self.network.switches.len());
        let before: Rules = network.forwarding.iter().map(|it| (it.from, it.to)).collect();
        let (packets, after) = self.packets_in_the_end(before.clone());
        let routes = [&before, &after].map(|rules| -> BTreeSet<SwitchId> {
            let starts = network.ingress.iter().flat_map(|&it| (0..count).map(move |n| (it, n)));
            starts.flat_map(|(ingress, hops)| after_hops(rules, ingress, hops, |_| true)).collect()
        });
        let is_inner = |switch: &SwitchId| !self.is_egress(*switch);
        let is_stuck =
            |it: &Packet| it.at.iter().any(is_inner) && self.moves(it, &after).is_empty();
        let is_lost = |it: &Packet| it.at.is_none() || is_stuck(it);
        let circles = |it: &Packet| !after_hops(&after, it.at.unwrap(), count, is_inner).is_empty();
        let violations: [&dyn Fn(&Packet) -> bool; 6] = [
            &|it| it.visited.iter().all(is_inner) && (is_lost(it) || circles(it)),
            &|it| it.has_returned || is_stuck(it),
            &is_lost,
            &|it| !routes.iter().any(|route| it.visited.is_subset(route)),
            &|it| it.at.is_none(),
            &|it| it.has_bypassed_waypoint,
        ];
        violations.iter().map(|is_violated_by| !packets.iter().any(is_violated_by)).collect()
    }
}

const SPECS: &str = "spec s0: connectivity; spec s1: loop_freedom; spec s2: drop_freedom;
    spec s3: packet_coherence; spec s4: A G !dropped; spec s5: waypoint(b);";

/// The changes in their order, cut into batches, with a drain at some of the cuts.
fn random_stages(rng: &mut Rng, network: &Network) -> Vec<Stage> {
    let mut stages = Vec::new();
    for change in network.update.changes() {
        match stages.last_mut() {
            Some(Stage::Batch(batch))
                if rng.u8(..3) == 0 && batch.iter().all(|it| it.switch != change.switch) =>
            {
                batch.push(change);
            }
            _ => {
                stages.extend(rng.bool().then_some(Stage::Drain));
                stages.push(Stage::Batch(vec![change]));
            }
        }
    }
    stages
}

#[test]
fn the_encoding_agrees_with_a_packet_simulator() {
    let mut drains_that_matter = 0;
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let text = format!("network N{seed} {{\n{}{SPECS} }}", random::network(rng, 6).items);
        let info = model(&text);
        let (network, waypoint) = (&encoding(&info).network, SwitchId::new(1));
        let stages = &mut random_stages(rng, network);
        let simulated = Simulator { network, stages, waypoint }.verdicts();
        let checked: Vec<bool> = verdicts(&with_stages(&info, stages)).collect();
        assert_eq!(checked, simulated, "{text}\n{stages:?}");
        stages.retain(|stage| *stage != Stage::Drain);
        let undrained = Simulator { network, stages, waypoint }.verdicts();
        drains_that_matter += usize::from(undrained != simulated);
    }
    assert!(drains_that_matter >= 10, "{drains_that_matter}");
}
