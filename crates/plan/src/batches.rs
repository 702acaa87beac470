//! A number of batches as a SAT problem, over "this change is made by the end of that batch".
//!
//! There is a drain between any two batches, since a drain only ever removes runs. Within a batch a
//! packet may meet each switch before or after its change, so no subsets of a batch are needed.

use adammc_network::SwitchId;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Halt};
use crate::changes::{ChangeId, Changes, Order, Window};
use crate::hazards::{Hazards, Target};
use crate::sat::{Lit, Sat};
use crate::scenario::Scenario;
use crate::spec::Spec;

/// Rules that lead from a switch back to it.
pub(crate) struct Cycle {
    /// A node of [`Constraints::ways`].
    start: usize,
    rules: Vec<Window>,
}

/// What is known of unsafe plans, for any number of batches.
pub(crate) struct Constraints<'a> {
    pub(crate) changes: &'a Changes<'a>,
    pub(crate) specs: Vec<&'a Spec<'a>>,
    ways: Hazards,
    /// The switches on a cycle of rules that are installed at any times.
    cyclic: FxHashSet<SwitchId>,
    forbids_returns: bool,
    cycles: Vec<Cycle>,
    /// From the checker's counterexamples, each with the index of the spec that it violates.
    pub(crate) scenarios: Vec<(usize, Scenario)>,
}

impl<'a> Constraints<'a> {
    pub(crate) fn new(changes: &'a Changes<'a>, specs: Vec<&'a Spec<'a>>) -> Self {
        let ways = Hazards::of_all_ways(changes);
        let graph = graph(&ways, |_, _| true);
        let cyclic = on_cycles(&graph).map(|node| ways.nodes[node.index()].switch).collect();
        let forbids_returns = specs.iter().any(|spec| spec.forbids_returns);
        Self { changes, specs, ways, cyclic, forbids_returns, cycles: vec![], scenarios: vec![] }
    }

    /// What is known for some of the specs.
    pub(crate) fn restricted_to(&self, specs: Vec<&'a Spec<'a>>) -> Self {
        let is_kept = |(index, _): &&(usize, _)| specs.iter().any(|spec| spec.index == *index);
        let scenarios = self.scenarios.iter().filter(is_kept).cloned().collect();
        Self { scenarios, ..Self::new(self.changes, specs) }
    }

    fn forbids_return_to(&self, switch: SwitchId) -> bool {
        self.forbids_returns && !self.changes.is_egress(switch)
    }
}

/// Where the batches start and end.
#[derive(Clone, Copy, PartialEq)]
enum Span {
    WholeUpdate,
    Anywhere,
}

pub(crate) struct Batches {
    pub(crate) sat: Sat,
    span: Span,
    /// By the number of batches done, then by change.
    made: Vec<Vec<Lit>>,
    /// Whether a packet can come to a node of [`Constraints::ways`]: by batch, then by node.
    reached: Vec<Vec<Lit>>,
    known_cycles: usize,
    known_scenarios: usize,
}

impl Batches {
    /// The whole update in `count` batches, of which some may be empty.
    pub(crate) fn whole(
        count: usize,
        known: &Constraints<'_>,
        sat: Sat,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        Self::new(count, Span::WholeUpdate, known, sat, budget)
    }

    /// One batch, from anywhere in the update.
    pub(crate) fn single(known: &Constraints<'_>, budget: &Budget) -> Result<Self, Halt> {
        Self::new(1, Span::Anywhere, known, Sat::new(budget, None), budget)
    }

    fn new(
        count: usize,
        span: Span,
        known: &Constraints<'_>,
        mut sat: Sat,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let changes = known.changes;
        let mut made_after = |done: usize, change: ChangeId| match span {
            Span::WholeUpdate if done == 0 => !sat.truth,
            Span::WholeUpdate if done == count => sat.truth,
            // A removal that comes as late as it can is least likely to need a drain of its own.
            Span::WholeUpdate if changes.list[change.index()].new.is_none() => sat.fresh(),
            _ => !sat.fresh(),
        };
        let made = (0..=count).map(|done| changes.ids().map(|it| made_after(done, it)).collect());
        let made = made.collect();
        let reached = Vec::new();
        let mut batches = Self { sat, span, made, reached, known_cycles: 0, known_scenarios: 0 };
        batches.keep_order(changes);
        for hazards in known.specs.iter().flat_map(|spec| &spec.hazards) {
            budget.check()?;
            batches.avoid(hazards, known);
        }
        if known.forbids_returns && !known.cyclic.is_empty() {
            batches.reached = batches.avoid(&known.ways, known);
        }
        Ok(batches)
    }

    fn count(&self) -> usize {
        self.made.len() - 1
    }

    /// Whether the change is made once `done` batches are.
    pub(crate) fn made(&self, change: ChangeId, done: usize) -> Lit {
        self.made[done][change.index()]
    }

    /// The switch is in the window at some time from the end of `from` batches to that of `to`.
    fn is_open(&self, window: Window, from: usize, to: usize) -> [Lit; 2] {
        [
            window.after.map_or(self.sat.truth, |change| self.made(change, to)),
            window.before.map_or(self.sat.truth, |change| !self.made(change, from)),
        ]
    }

    fn open_during(&self, window: Window, batch: usize) -> [Lit; 2] {
        self.is_open(window, batch, batch + 1)
    }

    fn open_before(&self, window: Window, batch: usize) -> [Lit; 2] {
        self.is_open(window, batch, batch)
    }

    /// A change stays made, and comes in a later batch than the one before it at its switch.
    fn keep_order(&mut self, changes: &Changes<'_>) {
        for batch in 0..self.count() {
            for change in changes.ids() {
                self.sat.imply([self.made(change, batch)], self.made(change, batch + 1));
            }
            for pair in changes.network.switch_ids().flat_map(|it| changes.of(it).windows(2)) {
                self.sat.imply([self.made(pair[1], batch + 1)], self.made(pair[0], batch));
            }
        }
    }

    /// Adds that no packet comes to a violation. Returns, by batch, whether one comes to each node.
    ///
    /// A shortest way through the graph passes no node twice, so a real packet can take it, unless
    /// it passes a switch twice and finds the change there undone the second time. Hence a switch
    /// where that might happen offers only the rules that it has when the batch starts. There is no
    /// need for that where coming back is a violation anyway.
    fn avoid(&mut self, hazards: &Hazards, known: &Constraints<'_>) -> Vec<Vec<Lit>> {
        let mut fresh_row = || hazards.nodes.iter().map(|_| self.sat.fresh()).collect();
        let reached: Vec<Vec<Lit>> = (1..self.made.len()).map(|_| fresh_row()).collect();
        let falsity = !self.sat.truth;
        for (batch, row) in reached.iter().enumerate() {
            let literal =
                |target| if let Target::Node(node) = target { row[node] } else { falsity };
            hazards.entries.iter().for_each(|&entry| self.sat.add([literal(entry)]));
            for (index, node) in hazards.nodes.iter().enumerate() {
                let may_recur = node.has_twin
                    && known.cyclic.contains(&node.switch)
                    && !known.forbids_return_to(node.switch);
                for &(window, target) in &node.edges {
                    let [a, b] = match target {
                        Target::Node(_) if may_recur => self.open_before(window, batch),
                        _ => self.open_during(window, batch),
                    };
                    self.sat.imply([row[index], a, b], literal(target));
                }
                let Some(next_row) = reached.get(batch + 1) else { continue };
                for &shelter in &node.shelters {
                    let [a, b] = self.open_before(shelter, batch + 1);
                    self.sat.imply([row[index], a, b], next_row[index]);
                }
            }
        }
        reached
    }

    /// Adds that the scenario cannot be played through, in whichever batches.
    fn rule_out(&mut self, scenario: &Scenario) {
        let count = self.count();
        let mut sheltered: FxHashMap<(SwitchId, usize), Lit> = FxHashMap::default();
        for (&switch, shelters) in &scenario.shelters {
            for batch in 1..count {
                let is_sheltered = self.sat.fresh();
                for windows in shelters {
                    let open = windows.iter().flat_map(|&window| self.open_before(window, batch));
                    self.sat.imply(open.collect::<Vec<_>>(), is_sheltered);
                }
                sheltered.insert((switch, batch), is_sheltered);
            }
        }
        // By batch, whether the scenario can have come this far in it.
        let mut played = vec![self.sat.truth; count];
        for scene in &scenario.scenes {
            for batch in 0..count {
                let before = std::mem::replace(&mut played[batch], self.sat.fresh());
                let [a, b] = self.open_during(scene.needs, batch);
                self.sat.imply([before, a, b], played[batch]);
                if let Some(waiting) = scene.waiting.as_ref().filter(|_| batch > 0) {
                    let stay = waiting.iter().map(|&switch| sheltered[&(switch, batch)]);
                    self.sat.imply(stay.chain([played[batch - 1]]), played[batch]);
                }
            }
        }
        if scenario.is_self_contained() {
            played.into_iter().for_each(|played| self.sat.forbid([played]));
        } else if self.span == Span::WholeUpdate {
            self.sat.forbid([played[count - 1]]);
        }
    }

    /// Looks for batches against which nothing is known. Cycles are added as they turn up.
    pub(crate) fn solve(
        &mut self,
        known: &mut Constraints<'_>,
        assumptions: &[Lit],
    ) -> Result<bool, Halt> {
        let news = std::mem::replace(&mut self.known_scenarios, known.scenarios.len())..;
        known.scenarios[news].iter().for_each(|(_, scenario)| self.rule_out(scenario));
        loop {
            let news = std::mem::replace(&mut self.known_cycles, known.cycles.len())..;
            for cycle in &known.cycles[news] {
                for (batch, row) in self.reached.iter().enumerate() {
                    let open = cycle.rules.iter().flat_map(|&rule| self.open_during(rule, batch));
                    let clause: Vec<Lit> = open.chain([row[cycle.start]]).collect();
                    self.sat.forbid(clause);
                }
            }
            if !self.sat.solve(assumptions)? {
                return Ok(false);
            }
            let found = (0..self.reached.len()).flat_map(|batch| self.cycles_in(batch, known));
            let found: Vec<Cycle> = found.collect();
            if found.is_empty() {
                return Ok(true);
            }
            known.cycles.extend(found);
        }
    }

    /// Short cycles that cover all switches to which a packet returns, in the last model.
    fn cycles_in(&self, batch: usize, known: &Constraints<'_>) -> Vec<Cycle> {
        let graph = graph(&known.ways, |node, window| {
            let [a, b] = self.open_during(window, batch);
            [self.reached[batch][node], a, b].into_iter().all(|it| self.sat.value(it))
        });
        let (mut cycles, mut covered) = (Vec::new(), FxHashSet::default());
        for start in on_cycles(&graph) {
            let switch = known.ways.nodes[start.index()].switch;
            if !known.forbids_return_to(switch) || covered.contains(&start) {
                continue;
            }
            let closes = |node| graph.contains_edge(node, start);
            let Some((_, mut path)) = astar(&graph, start, closes, |_| 1, |_| 0) else { continue };
            path.push(start);
            let edges = path.windows(2).filter_map(|pair| graph.find_edge(pair[0], pair[1]));
            let rules = edges.map(|edge| graph[edge]).collect();
            cycles.push(Cycle { start: start.index(), rules });
            covered.extend(path);
        }
        cycles
    }

    /// The batches of the last model, also the empty ones.
    pub(crate) fn model(&self, changes: &Changes<'_>) -> Order {
        let is_made = |change, done| self.sat.value(self.made(change, done));
        let batch =
            |done| changes.ids().filter(move |&it| is_made(it, done + 1) && !is_made(it, done));
        (0..self.count()).map(|done| batch(done).collect()).collect()
    }

    /// Rules out this one result of [`Self::model`].
    pub(crate) fn exclude(&mut self, model: &Order) {
        let placed =
            model.iter().enumerate().flat_map(|(at, batch)| batch.iter().map(move |&it| (it, at)));
        let literals = placed.flat_map(|(it, at)| [self.made(it, at + 1), !self.made(it, at)]);
        self.sat.forbid(literals.collect::<Vec<_>>());
    }
}

/// The edges between nodes for which `is_open` holds, given their source and window.
fn graph(hazards: &Hazards, is_open: impl Fn(usize, Window) -> bool) -> DiGraph<(), Window> {
    let mut graph = DiGraph::new();
    let ids: Vec<NodeIndex> = hazards.nodes.iter().map(|_| graph.add_node(())).collect();
    for (from, node) in hazards.nodes.iter().enumerate() {
        for &(window, target) in &node.edges {
            if let Target::Node(to) = target
                && is_open(from, window)
            {
                graph.add_edge(ids[from], ids[to], window);
            }
        }
    }
    graph
}

fn on_cycles(graph: &DiGraph<(), Window>) -> impl Iterator<Item = NodeIndex> {
    let is_cyclic = |nodes: &Vec<_>| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
    kosaraju_scc(graph).into_iter().filter(is_cyclic).flatten()
}
