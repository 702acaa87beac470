//! Seeded random nets, networks and formulas.

use adammc_model::*;
use adammc_network::*;
use fastrand::Rng;

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(..100) < percent
}

/// One of the three families below, with a formula that fits.
pub(crate) fn problem(seed: u64) -> (Net, Formula) {
    let rng = &mut Rng::with_seed(seed);
    if seed.is_multiple_of(4) {
        let model = Model::from(network(rng));
        let formula = network_spec(rng, &model);
        return (Net::clone(&model.net), formula);
    }
    let net = safe_net(rng, seed % 4 == 1);
    let formula = spec(rng, &net);
    (net, formula)
}

/// State machines that synchronise. `loose` ones are many and barely interact, which is where
/// partial-order reduction acts.
fn safe_net(rng: &mut Rng, loose: bool) -> Net {
    let mut net = Net {
        runs: pick(rng, &[Runs::Interleaving, Runs::Interleaving, Runs::Concurrent, Runs::All]),
        stranded: pick(rng, &[Stranded::End, Stranded::Wait]),
        ..Net::default()
    };
    let mut machines: Vec<Vec<PlaceId>> = Vec::new();
    for m in 0..if loose { rng.usize(3..=4) } else { rng.usize(1..=3) } {
        let places =
            (0..rng.usize(1..=3)).map(|p| net.add_place(format!("p{m}{p}"), (p == 0).into()));
        machines.push(places.collect());
        net.places[machines[m][0].index()].chain = chance(rng, 20);
    }
    let (fair, together, flowing) =
        if loose { (8, 10, 25) } else { (pick(rng, &[0, 40, 100]), 35, 75) };
    for t in 0..if loose { rng.usize(5..=9) } else { rng.usize(2..=6) } {
        let mut transition = Transition { name: format!("t{t}"), ..Transition::default() };
        let own = rng.usize(..machines.len());
        for (m, places) in machines.iter().enumerate() {
            if m == own && chance(rng, 97) || chance(rng, together) {
                let reached: Vec<PlaceId> = net
                    .transitions
                    .iter()
                    .flat_map(|t| t.outputs.to_vec())
                    .filter(|p| places.contains(p))
                    .chain([places[0]])
                    .collect();
                let from = if chance(rng, 85) { &reached } else { places };
                transition.inputs.push(pick(rng, from));
                transition.outputs.extend(chance(rng, 95).then(|| pick(rng, places)));
            } else if chance(rng, 10) {
                transition.inhibitors.push(pick(rng, places));
            }
        }
        if chance(rng, fair) {
            transition.fairness = pick(rng, &[Fairness::Weak, Fairness::Weak, Fairness::Strong]);
        }
        if chance(rng, flowing) {
            for from in transition.inputs.iter().copied().map(Some).chain([None]) {
                for &to in &transition.outputs {
                    if chance(rng, if from.is_some() { 60 } else { 30 }) {
                        transition.transits.push(Transit { from, to });
                    }
                }
            }
        }
        net.add_transition(transition);
    }
    net
}

/// Arcs at random, so that about half of these nets are unsafe.
pub(crate) fn any_net(rng: &mut Rng) -> Net {
    let mut net = Net::default();
    let places: Vec<PlaceId> = (0..rng.usize(3..=9))
        .map(|p| net.add_place(format!("p{p}"), chance(rng, 35).into()))
        .collect();
    for t in 0..rng.usize(2..=7) {
        let mut some = |most: usize| {
            let count = rng.usize(usize::from(most > 1)..=most);
            rng.choose_multiple(places.iter().copied(), count)
        };
        let (inputs, outputs, inhibitors) = (some(2), some(2), some(1));
        let [inputs, outputs] = [inputs, outputs]
            .map(|places| places.into_iter().zip([1 + u32::from(chance(rng, 3)), 1]).collect());
        let name = format!("t{t}");
        net.add_transition(Transition {
            name,
            inputs,
            outputs,
            inhibitors: inhibitors.into(),
            ..Transition::default()
        });
    }
    net
}

/// No rule is added twice or while it is there, which keeps the net safe.
fn network(rng: &mut Rng) -> Network {
    let count = rng.usize(3..=4);
    let switches: Vec<SwitchId> = (0..count).map(SwitchId::new).collect();
    let mut network = Network {
        switches: (0..count).map(|s| format!("s{s}")).collect(),
        ingress: switches[..if chance(rng, 85) { 1 } else { 2 }].to_vec(),
        egress: vec![switches[count - 1]],
        runs: pick(rng, &[Runs::Interleaving, Runs::Interleaving, Runs::Concurrent, Runs::All]),
        ..Network::default()
    };
    let mut spare = Vec::new();
    for (a, b) in (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))) {
        if b == a + 1 || chance(rng, 50) {
            network.links.push((switches[a], switches[b]));
            for (from, to, odds) in [(a, b, 60), (b, a, 10)] {
                let list = if chance(rng, odds) { &mut network.forwarding } else { &mut spare };
                list.push(Rule { from: switches[from], to: switches[to] });
            }
        }
    }
    rng.shuffle(&mut spare);
    let (mut parts, mut known) = (Vec::new(), network.forwarding.clone());
    for _ in 0..rng.usize(0..=4) {
        let added = spare.pop().filter(|_| chance(rng, 80));
        let switch = added.map_or(pick(rng, &switches), |rule| rule.from);
        let old = rng.choice(known.iter().filter(|rule| rule.from == switch).collect::<Vec<_>>());
        let (new, old) =
            (added.map(|rule| rule.to), old.map(|rule| rule.to).filter(|_| chance(rng, 75)));
        known.extend(added);
        parts.push(network.update.add(UpdateNode::Change(Change { switch, new, old })));
    }
    while parts.len() > 1 {
        let group = parts.split_off(rng.usize(..parts.len() - 1));
        let node =
            if rng.bool() { UpdateNode::Sequence(group) } else { UpdateNode::Parallel(group) };
        parts.push(network.update.add(node));
    }
    network
}

fn network_spec(rng: &mut Rng, model: &Model) -> Formula {
    if chance(rng, 35) {
        return spec(rng, &model.net);
    }
    let mut builtins = Builtin::NAMED.map(|(_, builtin)| builtin).to_vec();
    builtins.push(Builtin::Waypoint(SwitchId::new(1)));
    let mut formula = Formula::default();
    let root = pick(rng, &builtins).expand(model.encoding.as_ref().unwrap(), &mut formula);
    if chance(rng, 25) {
        let assumption =
            Writer { rng, net: &model.net, formula: &mut formula, counts_steps: false }
                .ltl(2, false);
        formula.add(Node::Implies(assumption, root));
    }
    formula
}

fn spec(rng: &mut Rng, net: &Net) -> Formula {
    let (mut formula, counts_steps) = (Formula::default(), rng.bool());
    Writer { rng, net, formula: &mut formula, counts_steps }.flow_ltl(2);
    formula
}

struct Writer<'a> {
    rng: &'a mut Rng,
    net: &'a Net,
    formula: &'a mut Formula,
    /// Allows `X` and transition atoms, which switch many shortcuts off.
    counts_steps: bool,
}

impl Writer<'_> {
    fn flow_ltl(&mut self, depth: usize) -> NodeId {
        let node = match self.rng.usize(..if depth == 0 { 6 } else { 10 }) {
            0 | 1 => return self.ltl(3, false),
            2..6 => Node::AllChains(self.ltl(3, true)),
            6 => Node::And(vec![self.flow_ltl(depth - 1), self.flow_ltl(0)]),
            7 => Node::Or(vec![self.flow_ltl(depth - 1), self.flow_ltl(0)]),
            _ => Node::Implies(self.ltl(2, false), self.flow_ltl(depth - 1)),
        };
        self.formula.add(node)
    }

    fn ltl(&mut self, depth: usize, on_chain: bool) -> NodeId {
        let kind = if depth == 0 { 0 } else { self.rng.usize(..15) };
        let counts_steps = self.counts_steps;
        let mut part = || self.ltl(depth - 1, on_chain);
        let node = match kind {
            0 | 1 => Node::Atom(self.atom(on_chain)),
            2 => Node::Not(part()),
            3 => Node::And(vec![part(), part()]),
            4 => Node::Or(vec![part(), part()]),
            5 => Node::Implies(part(), part()),
            6 => Node::Iff(part(), part()),
            7 => Node::Until(part(), part()),
            8 => Node::WeakUntil(part(), part()),
            9 => Node::Release(part(), part()),
            10 if counts_steps => Node::Next(part()),
            10..13 => Node::Eventually(part()),
            _ => Node::Always(part()),
        };
        self.formula.add(node)
    }

    fn atom(&mut self, on_chain: bool) -> Atom {
        let (net, rng) = (self.net, &mut *self.rng);
        let carriers: Vec<PlaceId> =
            net.transitions.iter().flat_map(|t| &t.transits).map(|t| t.to).collect();
        let (places, transitions): (Vec<_>, Vec<_>) =
            (net.place_ids().collect(), net.transition_ids().collect());
        match rng.usize(..if on_chain { 7 } else { 10 }) {
            0 | 1 if self.counts_steps => Atom::Fires(pick(rng, &transitions)),
            0..6 if on_chain && !carriers.is_empty() => Atom::Place(pick(rng, &carriers)),
            0..7 => Atom::Place(pick(rng, &places)),
            7 if chance(rng, 30) => Atom::Deadlock,
            7 | 8 => Atom::Enabled(vec![pick(rng, &transitions), pick(rng, &transitions)]),
            _ => {
                let mut term = || match rng.usize(..4) {
                    0 => Term::number(rng.i64(0..=2)),
                    count => Term::count((0..count).map(|_| pick(rng, &places))),
                };
                let (left, right) = (term(), term());
                use Comparison::*;
                Atom::Compare(
                    left,
                    pick(rng, &[Less, AtMost, Equal, Unequal, AtLeast, Greater]),
                    right,
                )
            }
        }
    }
}
