//! Switches, rules, and the transitions that move packets. None of these changes the marking.

use adammc_model::{PlaceId, Transit, Transition};
use rustc_hash::FxHashMap;

use super::{Encoder, PlaceRole, TransitionRole, arcs};
use crate::{Rule, SwitchId};

impl Encoder<'_> {
    pub(super) fn data_plane(&mut self) {
        let network = self.network;
        let hops = 2 * network.links.len();
        self.net.places.reserve(network.switches.len() + hops);
        self.net.transitions.reserve(hops);
        self.encoding.hops.reserve(hops);
        for switch in network.switch_ids() {
            self.place(PlaceRole::Switch(switch), network.switch_name(switch).to_owned());
        }
        for &switch in &network.ingress {
            self.inject(switch);
        }
        for &(a, b) in &network.links {
            self.hop(Rule { from: a, to: b });
            self.hop(Rule { from: b, to: a });
        }
        for &rule in &network.forwarding {
            if let Some(place) = self.encoding.rule_place(rule) {
                self.mark(place);
            }
        }
        if network.drops_unmatched() {
            self.drops();
        }
    }

    fn inject(&mut self, switch: SwitchId) {
        let to = self.encoding.switch_place(switch);
        let transits = vec![Transit { from: None, to }, Transit { from: Some(to), to }];
        let name = format!("inject({})", self.network.switch_name(switch));
        let inject = Transition { transits, ..arcs(name, vec![to], vec![to]) };
        let inject = self.transition(TransitionRole::Inject(switch), inject);
        self.encoding.injections.insert(switch, inject);
    }

    fn hop(&mut self, rule: Rule) {
        if self.encoding.hops.contains_key(&rule) {
            return;
        }
        let [x, y] = [rule.from, rule.to].map(|switch| self.network.switch_name(switch));
        let installed = self.place(PlaceRole::Rule(rule), [x, ".fwd(", y, ")"].concat());
        let [from, to] = [rule.from, rule.to].map(|switch| self.encoding.switch_place(switch));
        let mut places = vec![from, to, installed];
        let mut transits = vec![Transit { from: Some(from), to }, Transit { from: Some(to), to }];
        places.dedup();
        transits.dedup();
        let hop = Transition {
            transits,
            ..arcs(["hop(", x, ", ", y, ")"].concat(), places.clone(), places)
        };
        let hop = self.transition(TransitionRole::Hop(rule), hop);
        self.encoding.hops.insert(rule, (installed, hop));
    }

    /// A drop is inhibited by each rule that its switch ever has.
    fn drops(&mut self) {
        let network = self.network;
        let mut name = "dropped".to_owned();
        while network.switches.contains(&name) {
            name.push('_');
        }
        let dropped = self.place(PlaceRole::Dropped, name);
        self.encoding.dropped = Some(dropped);

        let mut rules: FxHashMap<SwitchId, Vec<PlaceId>> = FxHashMap::default();
        for rule in network.all_rules() {
            rules.entry(rule.from).or_default().extend(self.encoding.rule_place(rule));
        }
        for switch in network.possible_black_holes() {
            let from = self.encoding.switch_place(switch);
            let name = format!("drop({})", network.switch_name(switch));
            let drop = Transition {
                inhibitors: rules.remove(&switch).unwrap_or_default().into(),
                transits: vec![Transit { from: Some(from), to: dropped }],
                ..arcs(name, vec![from, dropped], vec![from, dropped])
            };
            let drop = self.transition(TransitionRole::Drop(switch), drop);
            self.encoding.drops.insert(switch, drop);
        }
    }
}
