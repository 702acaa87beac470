//! What a counterexample teaches about other plans.
//!
//! The offending packets saw some switches in some versions, in some order. Any plan that lets them
//! see the same violates the spec in the same way. Once the update is over, all plans behave alike.

use std::collections::{BTreeMap, VecDeque};

use adammc_model::{Atom, Chain, Counterexample, Formula, Node, NodeId, PlaceId};
use adammc_network::{Builtin, Encoding, PlaceRole, Rule, SwitchId, TransitionRole};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Halt};
use crate::changes::{Changes, Window};
use crate::hazards::HazardNode;
use crate::progression::{Letter, Residual};
use crate::spec::{Flows, conjuncts, counts_steps, rule_invariant, sees_only_the_end};

#[derive(Clone, Default)]
pub(crate) struct Scenario {
    /// The node of the graph of all ways that a packet has reached before the first scene.
    pub(crate) start: Option<usize>,
    pub(crate) scenes: Vec<Scene>,
    /// When a drain leaves a packet at a switch: if all the windows of one list are open.
    pub(crate) shelters: BTreeMap<SwitchId, Vec<Vec<Window>>>,
}

#[derive(Clone)]
pub(crate) struct Scene {
    pub(crate) needs: Window,
    pub(crate) pause: Pause,
}

/// What may come between a scene and the next.
#[derive(Clone)]
pub(crate) enum Pause {
    /// Nothing, since both are about the same moment.
    None,
    /// Further batches, but no drain.
    Undrained,
    /// Further batches, and drains that leave packets at these switches.
    Waiting(Vec<SwitchId>),
}

/// An offending packet, as far as it matters.
struct Packet<'a> {
    chain: &'a Chain,
    /// The moves after which the violation is certain, if a finite number shows it.
    decisive_moves: Option<usize>,
    /// Its formula notices steps on the spot, such as a drain may force on it.
    counts_steps: bool,
}

impl Scenario {
    /// `None` if the violation may depend on more than a scenario tells. `encoding` is that of
    /// the plan that was checked.
    pub(crate) fn of(
        changes: &Changes<'_>,
        encoding: &Encoding,
        formula: &Formula,
        run: &Counterexample,
        budget: &Budget,
    ) -> Result<Option<Self>, Halt> {
        let conjuncts = conjuncts(formula);
        let mut player = Player::new(changes, encoding);
        let on_its_own = run.chains.iter().find(|chain| conjuncts.contains(&chain.formula));
        let (chains, watched) = match on_its_own {
            Some(chain) => (std::slice::from_ref(chain), FxHashSet::default()),
            None => {
                let mut invariants =
                    conjuncts.iter().filter_map(|&it| rule_invariant(encoding, formula, it));
                if let Some(scenario) =
                    invariants.find_map(|it| player.breach(formula, it, run, budget))
                {
                    return Ok(Some(scenario));
                }
                let Some(watched) = watched_rules(encoding, formula) else { return Ok(None) };
                (&run.chains[..], watched)
            }
        };
        let mut flows = Flows::new(encoding);
        let packets =
            chains.iter().map(|chain| Packet::new(&mut flows, formula, chain, run, budget));
        player.play(&packets.collect::<Result<Vec<_>, _>>()?, &watched, run, budget).map(Some)
    }

    /// A packet at the node `start` takes these rules to these nodes, and that is a violation.
    pub(crate) fn of_way<'a>(
        start: usize,
        hops: impl Iterator<Item = (Window, &'a HazardNode)>,
    ) -> Self {
        let mut scenario = Self { start: Some(start), ..Self::default() };
        for (needs, node) in hops {
            scenario
                .shelters
                .insert(node.switch, node.shelters.iter().map(|&it| vec![it]).collect());
            scenario.scenes.push(Scene { needs, pause: Pause::Waiting(vec![node.switch]) });
        }
        if let Some(last) = scenario.scenes.last_mut() {
            last.pause = Pause::Waiting(Vec::new());
        }
        scenario
    }

    /// Whether the violation is certain after the last scene, whatever batches follow.
    pub(crate) fn is_self_contained(&self) -> bool {
        self.scenes
            .last()
            .is_none_or(|scene| matches!(&scene.pause, Pause::Waiting(at) if at.is_empty()))
    }
}

/// The rules whose coming and going the formula can see outside `A`; `None` if it sees more.
fn watched_rules(encoding: &Encoding, formula: &Formula) -> Option<FxHashSet<Rule>> {
    let (mut rules, mut seen) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![formula.root()];
    while let Some(id) = pending.pop() {
        match formula[id] {
            _ if !seen.insert(id) || sees_only_the_end(formula, id) => {}
            Node::AllChains(_) => {}
            Node::Atom(Atom::Compare(ref left, _, ref right)) => {
                for &(place, _) in left.counts.iter().chain(&right.counts) {
                    match encoding.place_role(place) {
                        PlaceRole::UpdateReady(_) => return None,
                        _ => rules.extend(rule_at(encoding, place)),
                    }
                }
            }
            Node::Atom(Atom::Deadlock) if !encoding.network.ingress.is_empty() => {}
            Node::Atom(Atom::Place(place)) => rules.extend(rule_at(encoding, place)),
            Node::Atom(_) | Node::Next(_) => return None,
            ref node => pending.extend(node.operands()),
        }
    }
    Some(rules)
}

fn rule_at(encoding: &Encoding, place: PlaceId) -> Option<Rule> {
    match encoding.place_role(place) {
        PlaceRole::Rule(rule) => Some(rule),
        _ => None,
    }
}

impl<'a> Packet<'a> {
    fn new(
        flows: &mut Flows,
        formula: &Formula,
        chain: &'a Chain,
        run: &Counterexample,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let body = flows.arena.flow(formula, chain.formula);
        // It names steps, but asks only whether they ever end.
        if body.and_then(|body| flows.builtin(body)) == Some(Builtin::WeakDropFreedom) {
            return Ok(Self { chain, decisive_moves: None, counts_steps: false });
        }
        let counts_steps = counts_steps(formula, &formula.subtree(chain.formula));
        let (mut owed, mut place) = (body.map(Residual::of), chain.origin);
        let mut decisive_moves = None;
        for made in 0..=chain.moves.len() {
            budget.check()?;
            let next = chain.moves.get(made).filter(|next| next.step < run.loop_start);
            if next.is_none() && counts_steps {
                break;
            }
            let letter = Letter(place, next.map(|next| run.steps[next.step]));
            owed = owed.and_then(|owed| flows.arena.step(&owed, letter));
            if owed.as_ref().is_some_and(Residual::is_violated) {
                decisive_moves = Some(made + usize::from(counts_steps));
                break;
            }
            let Some(next) = next else { break };
            place = next.to;
        }
        Ok(Self { chain, decisive_moves, counts_steps })
    }

    /// Where it is before this step, unless it does not matter then.
    fn place_before(&self, step: usize) -> Option<PlaceId> {
        let made = self.chain.moves.partition_point(|it| it.step < step);
        self.chain.place_at(step).filter(|_| self.decisive_moves.is_none_or(|all| made < all))
    }

    fn needs(&self, step: usize) -> bool {
        let Some(before) = self.place_before(step) else { return false };
        let moves = &self.chain.moves;
        let own = moves.binary_search_by_key(&step, |it| it.step);
        own.is_ok_and(|index| self.counts_steps || moves[index].to != before)
    }
}

/// Follows a run through the versions of the switches.
struct Player<'a> {
    changes: &'a Changes<'a>,
    encoding: &'a Encoding,
    versions: Vec<usize>,
}

impl<'a> Player<'a> {
    fn new(changes: &'a Changes<'a>, encoding: &'a Encoding) -> Self {
        Self { changes, encoding, versions: vec![0; encoding.network.switches.len()] }
    }

    fn window(&self, rule: Rule) -> Window {
        self.changes.rule_window(rule, self.versions[rule.from.index()])
    }

    fn has(&self, rule: Rule) -> bool {
        self.changes.has_rule(rule, self.versions[rule.from.index()])
    }

    /// The rules at the first moment at which `condition` is false.
    fn breach(
        &mut self,
        formula: &Formula,
        condition: NodeId,
        run: &Counterexample,
        budget: &Budget,
    ) -> Option<Scenario> {
        let (encoding, nodes) = (self.encoding, formula.subtree(condition));
        let rule_of = |node: NodeId| match formula[node] {
            Node::Atom(Atom::Place(place)) => rule_at(encoding, place),
            _ => None,
        };
        let mut made =
            run.prefix().iter().filter_map(|&step| match encoding.transition_role(step) {
                TransitionRole::Update(id) => encoding.network.update[id].change(),
                _ => None,
            });
        self.versions.fill(0);
        while evaluate(formula, &nodes, |atom| rule_of(atom).is_some_and(|it| self.has(it))) {
            budget.check().ok()?;
            self.versions[made.next()?.switch.index()] += 1;
        }
        let rules = nodes.iter().filter_map(|&node| rule_of(node));
        let scene = |rule| Scene { needs: self.window(rule), pause: Pause::None };
        let mut scenes: Vec<Scene> = rules.map(scene).collect();
        scenes.push(Scene { needs: Window::ALWAYS, pause: Pause::Waiting(Vec::new()) });
        Some(Scenario { scenes, ..Scenario::default() })
    }

    fn play(
        &mut self,
        packets: &[Packet<'_>],
        watched: &FxHashSet<Rule>,
        run: &Counterexample,
        budget: &Budget,
    ) -> Result<Scenario, Halt> {
        let (encoding, mut scenario) = (self.encoding, Scenario::default());
        self.versions.fill(0);
        for (step, &transition) in run.prefix().iter().enumerate() {
            budget.check()?;
            let waiting = self.waiting(packets, step + 1);
            let is_needed = packets.iter().any(|packet| packet.needs(step));
            let mut needs = Vec::new();
            match encoding.transition_role(transition) {
                TransitionRole::Hop(rule) if is_needed => needs.push(self.window(rule)),
                TransitionRole::Drop(switch) if is_needed => {
                    needs.push(self.changes.gap_around(switch, self.versions[switch.index()]));
                }
                TransitionRole::Update(id) => {
                    let Some(change) = encoding.network.update[id].change() else { continue };
                    let version = &mut self.versions[change.switch.index()];
                    let own = Some(self.changes.of(change.switch)[*version]);
                    *version += 1;
                    let mut rules = change.installs().into_iter().chain(change.removes());
                    if rules.any(|rule| watched.contains(&rule)) {
                        needs.push(Window { after: own, before: own });
                    }
                }
                _ if packets.iter().any(|it| it.chain.created_by == Some(step)) || is_needed => {
                    needs.push(Window::ALWAYS);
                }
                _ => {}
            }
            for &switch in waiting.iter().flatten() {
                let shelters = scenario.shelters.entry(switch).or_insert_with(|| self.gaps(switch));
                if encoding.forcing_drain(transition).is_some() || !needs.is_empty() {
                    shelters.extend(self.cycle(switch).filter(|cycle| !shelters.contains(cycle)));
                }
            }
            let pause = waiting.map_or(Pause::Undrained, Pause::Waiting);
            let scene = |needs| Scene { needs, pause: pause.clone() };
            scenario.scenes.extend(needs.into_iter().map(scene));
        }
        Ok(scenario)
    }

    /// The switches at which packets that still matter may have to stay during a drain.
    fn waiting(&self, packets: &[Packet<'_>], step: usize) -> Option<Vec<SwitchId>> {
        let mut switches = Vec::new();
        for packet in packets {
            let role = packet.place_before(step).map(|place| self.encoding.place_role(place));
            let Some(PlaceRole::Switch(switch)) = role else { continue };
            if packet.counts_steps {
                return None;
            }
            if self.gaps(switch) != [[Window::ALWAYS]] {
                switches.push(switch);
            }
        }
        Some(switches)
    }

    fn gaps(&self, switch: SwitchId) -> Vec<Vec<Window>> {
        let gaps = self.changes.gaps(switch).into_iter();
        gaps.filter(|_| self.changes.keeps_packets(switch)).map(|gap| vec![gap]).collect()
    }

    /// A shortest cycle of the present rules through this switch.
    fn cycle(&self, start: SwitchId) -> Option<Vec<Window>> {
        let mut sources: FxHashMap<SwitchId, SwitchId> = FxHashMap::default();
        let mut pending = VecDeque::from([start]);
        while !sources.contains_key(&start) {
            let from = pending.pop_front()?;
            for to in self.changes.next_hops(from, self.versions[from.index()]) {
                sources.entry(to).or_insert_with(|| {
                    pending.push_back(to);
                    from
                });
            }
        }
        let into = |to| Rule { from: sources[&to], to };
        let before = |rule: &Rule| (rule.from != start).then(|| into(rule.from));
        Some(std::iter::successors(Some(into(start)), before).map(|it| self.window(it)).collect())
    }
}

/// The value of the last of `nodes`, which are a formula without time, operands first.
fn evaluate(formula: &Formula, nodes: &[NodeId], atom: impl Fn(NodeId) -> bool) -> bool {
    let (mut values, mut last) = (FxHashMap::<NodeId, bool>::default(), true);
    for &id in nodes {
        last = match &formula[id] {
            Node::Const(value) => *value,
            Node::Not(a) => !values[a],
            Node::And(list) => list.iter().all(|it| values[it]),
            Node::Or(list) => list.iter().any(|it| values[it]),
            Node::Implies(a, b) => !values[a] || values[b],
            Node::Iff(a, b) => values[a] == values[b],
            _ => atom(id),
        };
        values.insert(id, last);
    }
    last
}
