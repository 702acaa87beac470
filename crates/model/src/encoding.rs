//! A network as a Petri net with transits: AdamMC's data plane and control plane.

use rustc_hash::FxHashMap;

use crate::{
    Fairness, Net, Network, PlaceId, Rule, SwitchId, Transit, Transition, TransitionId, UpdateId,
    UpdateNode,
};

/// A network, and what each place and transition of its net stands for.
///
/// Nodes are named as the user writes them: `a`, `a.fwd(b)`, `hop(a, b)`, `inject(a)`,
/// `upd(a.fwd(c/b))`. Only the update's progress and sequencing have made-up names.
#[derive(Clone, Debug)]
pub struct Encoding {
    pub network: Network,
    places: Vec<PlaceRole>,
    transitions: Vec<TransitionRole>,
    hops: FxHashMap<Rule, (PlaceId, TransitionId)>,
    injections: FxHashMap<SwitchId, TransitionId>,
    finished: Option<PlaceId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlaceRole {
    Switch(SwitchId),
    Rule(Rule),
    UpdateReady(UpdateId),
    UpdateDone(UpdateId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TransitionRole {
    Inject(SwitchId),
    Hop(Rule),
    /// An [`UpdateNode::Switch`].
    Update(UpdateId),
    /// Passes control into, along or out of a sequential or parallel update.
    Sequencing(UpdateId),
}

impl Encoding {
    pub fn place_role(&self, place: PlaceId) -> PlaceRole {
        self.places[place.index()]
    }

    pub fn transition_role(&self, transition: TransitionId) -> TransitionRole {
        self.transitions[transition.index()]
    }

    pub fn switch_place(&self, switch: SwitchId) -> PlaceId {
        PlaceId::new(switch.index())
    }

    /// `None` where no link carries the rule.
    pub fn rule_place(&self, rule: Rule) -> Option<PlaceId> {
        self.hops.get(&rule).map(|&(place, _)| place)
    }

    /// `None` where no link carries the rule.
    pub fn hop(&self, rule: Rule) -> Option<TransitionId> {
        self.hops.get(&rule).map(|&(_, transition)| transition)
    }

    /// `None` for a switch that is no ingress.
    pub fn inject(&self, switch: SwitchId) -> Option<TransitionId> {
        self.injections.get(&switch).copied()
    }

    pub(crate) fn finished(&self) -> Option<PlaceId> {
        self.finished
    }

    pub(crate) fn data_plane(&self) -> impl Iterator<Item = TransitionId> + '_ {
        (0..self.transitions.len()).map(TransitionId::new).filter(|&t| {
            matches!(self.transition_role(t), TransitionRole::Inject(_) | TransitionRole::Hop(_))
        })
    }
}

// All else follows from the network.
impl PartialEq for Encoding {
    fn eq(&self, other: &Self) -> bool {
        self.network == other.network
    }
}

impl Eq for Encoding {}

impl std::hash::Hash for Encoding {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.network.hash(state);
    }
}

pub(crate) fn encode(network: Network) -> (Net, Encoding) {
    let mut encoder = Encoder {
        net: Net { name: network.name.clone(), runs: network.runs, ..Net::default() },
        encoding: Encoding {
            network: Network::default(),
            places: Vec::new(),
            transitions: Vec::new(),
            hops: FxHashMap::default(),
            injections: FxHashMap::default(),
            finished: None,
        },
    };
    encoder.data_plane(&network);
    encoder.control_plane(&network);
    (encoder.net, Encoding { network, ..encoder.encoding })
}

struct Encoder {
    net: Net,
    encoding: Encoding,
}

impl Encoder {
    fn place(&mut self, role: PlaceRole, name: String) -> PlaceId {
        self.encoding.places.push(role);
        self.net.add_place(name, matches!(role, PlaceRole::Switch(_)).into())
    }

    fn transition(&mut self, role: TransitionRole, transition: Transition) -> TransitionId {
        self.encoding.transitions.push(role);
        self.net.add_transition(Transition { fairness: Fairness::Weak, ..transition })
    }

    fn data_plane(&mut self, network: &Network) {
        for switch in network.switch_ids() {
            self.place(PlaceRole::Switch(switch), network.switch_name(switch).to_owned());
        }
        for &switch in &network.ingress {
            let to = self.encoding.switch_place(switch);
            let transits = vec![Transit { from: None, to }, Transit { from: Some(to), to }];
            let name = format!("inject({})", network.switch_name(switch));
            let inject = Transition { transits, ..arcs(name, vec![to], vec![to]) };
            let inject = self.transition(TransitionRole::Inject(switch), inject);
            self.encoding.injections.insert(switch, inject);
        }
        for &(a, b) in &network.links {
            self.hop(network, Rule { from: a, to: b });
            self.hop(network, Rule { from: b, to: a });
        }
        for &rule in &network.forwarding {
            if let Some(place) = self.encoding.rule_place(rule) {
                self.net.places[place.index()].tokens = 1;
            }
        }
    }

    fn hop(&mut self, network: &Network, rule: Rule) {
        if self.encoding.hops.contains_key(&rule) {
            return;
        }
        let (x, y) = (network.switch_name(rule.from), network.switch_name(rule.to));
        let installed = self.place(PlaceRole::Rule(rule), format!("{x}.fwd({y})"));
        let (from, to) =
            (self.encoding.switch_place(rule.from), self.encoding.switch_place(rule.to));
        let mut places = vec![from, to, installed];
        let mut transits = vec![Transit { from: Some(from), to }, Transit { from: Some(to), to }];
        places.dedup();
        transits.dedup();
        let hop = Transition { transits, ..arcs(format!("hop({x}, {y})"), places.clone(), places) };
        let hop = self.transition(TransitionRole::Hop(rule), hop);
        self.encoding.hops.insert(rule, (installed, hop));
    }

    fn control_plane(&mut self, network: &Network) {
        let mut ends: Vec<(PlaceId, PlaceId)> = Vec::new();
        let mut occurrences: FxHashMap<&UpdateNode, usize> = FxHashMap::default();
        for (index, node) in network.update.nodes.iter().enumerate() {
            let id = UpdateId::new(index);
            let ready = self.place(PlaceRole::UpdateReady(id), format!("update{index}.ready"));
            let done = self.place(PlaceRole::UpdateDone(id), format!("update{index}.done"));
            let mut sequencing = |step: &str, inputs, outputs| {
                let transition = arcs(format!("update{index}.{step}"), inputs, outputs);
                self.transition(TransitionRole::Sequencing(id), transition);
            };
            match node {
                &UpdateNode::Switch { switch, new, old } => {
                    let hop = |hop: Option<SwitchId>| hop.map_or("-", |s| network.switch_name(s));
                    let switch = network.switch_name(switch);
                    let mut name = format!("upd({switch}.fwd({}/{}))", hop(new), hop(old));
                    let occurrence = occurrences.entry(node).or_default();
                    *occurrence += 1;
                    if *occurrence > 1 {
                        name = format!("{name} #{occurrence}");
                    }
                    let with = |control, rule: Option<Rule>| {
                        let rule = rule.and_then(|rule| self.encoding.rule_place(rule));
                        std::iter::once(control).chain(rule).collect()
                    };
                    let (inputs, outputs) =
                        (with(ready, node.removed_rule()), with(done, node.added_rule()));
                    self.transition(TransitionRole::Update(id), arcs(name, inputs, outputs));
                }
                UpdateNode::Sequence(parts) => {
                    let mut previous = ready;
                    for (step, part) in parts.iter().enumerate() {
                        let (part_ready, part_done) = ends[part.index()];
                        sequencing(&format!("step{step}"), vec![previous], vec![part_ready]);
                        previous = part_done;
                    }
                    sequencing("close", vec![previous], vec![done]);
                }
                UpdateNode::Parallel(parts) => {
                    let (starts, finishes) = parts.iter().map(|part| ends[part.index()]).unzip();
                    sequencing("open", vec![ready], starts);
                    sequencing("close", finishes, vec![done]);
                }
            }
            ends.push((ready, done));
        }
        if let Some(&(ready, done)) = ends.last() {
            self.net.places[ready.index()].tokens = 1;
            self.encoding.finished = Some(done);
        }
    }
}

fn arcs(name: String, inputs: Vec<PlaceId>, outputs: Vec<PlaceId>) -> Transition {
    Transition { name, inputs: inputs.into(), outputs: outputs.into(), ..Transition::default() }
}
