//! The ways in which one packet can violate a formula, as a graph.
//!
//! A node is a switch with what a packet there still owes. An edge needs the switch to be in a
//! window of its versions. Which edges are open in a batch depends on the plan, and a plan is
//! unsafe if they lead from an ingress to a violation.

use std::hash::Hash;

use adammc_network::{Encoding, SwitchId};
use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::{Budget, Halt};
use crate::changes::{Changes, Window};
use crate::progression::{Arena, Letter, Ltl, Residual};

/// A graph with more nodes for each switch is cut off, and so is one that takes more work.
const MOST_NODES_PER_SWITCH: usize = 16;
const MOST_WORK: usize = 5_000_000;

#[derive(Default)]
pub(crate) struct Hazards {
    pub(crate) nodes: Vec<HazardNode>,
    /// Where packets enter.
    pub(crate) entries: Vec<Target>,
}

pub(crate) struct HazardNode {
    pub(crate) switch: SwitchId,
    /// Another node has the same switch.
    pub(crate) has_twin: bool,
    pub(crate) edges: Vec<(Window, Target)>,
    /// While the switch is in one of these, a drain leaves a packet here.
    pub(crate) shelters: Vec<Window>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Node(usize),
    Violation,
}

impl Target {
    pub(crate) fn node(self) -> Option<usize> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }
}

/// What becomes of a packet's debt when it comes to a switch.
enum Arrival<S> {
    Owes(S),
    Violates,
    /// Nothing can go wrong any more, or it is not followed further.
    Ignored,
}

/// How a packet's way ends.
#[derive(Clone, Copy)]
enum End {
    Dropped,
    Stays(SwitchId),
}

trait Monitor {
    type Debt: Clone + Eq + Hash;

    fn arrive(&mut self, debt: &Self::Debt, switch: SwitchId) -> Arrival<Self::Debt>;
    fn allows(&self, debt: &Self::Debt, end: End) -> bool;
}

/// Looks only at how a way ends.
struct Ending<F>(F);

impl<F: Fn(End) -> bool> Monitor for Ending<F> {
    type Debt = ();

    fn arrive(&mut self, (): &(), _: SwitchId) -> Arrival<()> {
        Arrival::Owes(())
    }

    fn allows(&self, (): &(), end: End) -> bool {
        self.0(end)
    }
}

struct Progression<'a> {
    encoding: &'a Encoding,
    arena: &'a mut Arena,
    most_work: usize,
}

impl Monitor for Progression<'_> {
    type Debt = Residual;

    fn arrive(&mut self, debt: &Residual, switch: SwitchId) -> Arrival<Residual> {
        let letter = Letter(self.encoding.switch_place(switch), None);
        let is_affordable = self.arena.work < self.most_work;
        match is_affordable.then(|| self.arena.step(debt, letter)).flatten() {
            Some(debt) if debt.is_violated() => Arrival::Violates,
            Some(debt) if !debt.is_satisfied() => Arrival::Owes(debt),
            _ => Arrival::Ignored,
        }
    }

    fn allows(&self, debt: &Residual, end: End) -> bool {
        let place = match end {
            End::Dropped => self.encoding.dropped(),
            End::Stays(switch) => Some(self.encoding.switch_place(switch)),
        };
        place.is_none_or(|place| self.arena.may_end(debt, place))
    }
}

impl Hazards {
    /// Side condition: the formula has no `X` and no transition, so it ignores steps on the spot.
    pub(crate) fn of_formula(
        encoding: &Encoding,
        changes: &Changes<'_>,
        arena: &mut Arena,
        formula: Ltl,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let most_work = arena.work + MOST_WORK;
        let monitor = Progression { encoding, arena, most_work };
        Ok(Self::explore(changes, monitor, &Residual::of(formula), budget)?
            .without_harmless_nodes())
    }

    /// A packet stays for good at a switch that is no egress.
    pub(crate) fn of_stuck_packets(changes: &Changes<'_>, budget: &Budget) -> Result<Self, Halt> {
        let allows = |end| !matches!(end, End::Stays(switch) if !changes.is_egress(switch));
        Ok(Self::explore(changes, Ending(allows), &(), budget)?.without_harmless_nodes())
    }

    /// A packet is stuck or dropped.
    pub(crate) fn of_lost_packets(changes: &Changes<'_>, budget: &Budget) -> Result<Self, Halt> {
        let allows = |end| matches!(end, End::Stays(switch) if changes.is_egress(switch));
        Ok(Self::explore(changes, Ending(allows), &(), budget)?.without_harmless_nodes())
    }

    /// One node for each switch that a packet may reach, and no violation.
    pub(crate) fn of_all_ways(changes: &Changes<'_>, budget: &Budget) -> Result<Self, Halt> {
        Self::explore(changes, Ending(|_| true), &(), budget)
    }

    /// The edges between nodes for which `is_open` holds, given their source and window.
    pub(crate) fn graph(&self, is_open: impl Fn(usize, Window) -> bool) -> DiGraph<(), Window> {
        let mut graph = DiGraph::new();
        let ids: Vec<NodeIndex> = self.nodes.iter().map(|_| graph.add_node(())).collect();
        for (from, node) in self.nodes.iter().enumerate() {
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

    fn explore<M: Monitor>(
        changes: &Changes<'_>,
        mut monitor: M,
        start: &M::Debt,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let most_nodes = MOST_NODES_PER_SWITCH * changes.network.switches.len();
        let mut states: IndexSet<(SwitchId, M::Debt), FxBuildHasher> = IndexSet::default();
        let target = |states: &mut IndexSet<_, _>, switch, arrival| match arrival {
            Arrival::Owes(debt) if states.len() < most_nodes => {
                Some(Target::Node(states.insert_full((switch, debt)).0))
            }
            Arrival::Violates => Some(Target::Violation),
            Arrival::Owes(_) | Arrival::Ignored => None,
        };
        let mut hazards = Self::default();
        for &ingress in &changes.network.ingress {
            hazards.entries.extend(target(&mut states, ingress, monitor.arrive(start, ingress)));
        }
        while let Some((switch, debt)) = states.get_index(hazards.nodes.len()).cloned() {
            budget.check()?;
            let mut edges = Vec::new();
            for (hop, window) in changes.rules(switch) {
                let next = target(&mut states, hop, monitor.arrive(&debt, hop));
                edges.extend(next.map(|next| (window, next)));
            }
            let (mut fatal, mut shelters) = (changes.gaps(switch), Vec::new());
            let end = if changes.keeps_packets(switch) {
                shelters.clone_from(&fatal);
                fatal.retain(|gap| gap.before.is_none());
                End::Stays(switch)
            } else {
                End::Dropped
            };
            if !fatal.is_empty() && !monitor.allows(&debt, end) {
                edges.extend(fatal.into_iter().map(|gap| (gap, Target::Violation)));
            }
            hazards.nodes.push(HazardNode { switch, has_twin: false, edges, shelters });
        }
        Ok(hazards)
    }

    /// Keeps the nodes from which some edges lead to a violation.
    fn without_harmless_nodes(self) -> Self {
        let mut sources = vec![Vec::new(); self.nodes.len()];
        let mut pending = Vec::new();
        for (from, node) in self.nodes.iter().enumerate() {
            for &(_, target) in &node.edges {
                match target {
                    Target::Node(to) => sources[to].push(from),
                    Target::Violation => pending.push(from),
                }
            }
        }
        let mut kept: IndexSet<usize, FxBuildHasher> = IndexSet::default();
        while let Some(node) = pending.pop() {
            kept.insert(node);
            pending.append(&mut sources[node]);
        }
        kept.sort_unstable();
        let image = |target| match target {
            Target::Node(node) => kept.get_index_of(&node).map(Target::Node),
            Target::Violation => Some(Target::Violation),
        };
        let mut copies: FxHashMap<SwitchId, usize> = FxHashMap::default();
        kept.iter().for_each(|&node| *copies.entry(self.nodes[node].switch).or_default() += 1);
        let nodes = kept.iter().map(|&node| &self.nodes[node]).map(|node| HazardNode {
            switch: node.switch,
            has_twin: copies[&node.switch] > 1,
            edges: node.edges.iter().filter_map(|&(it, to)| Some((it, image(to)?))).collect(),
            shelters: node.shelters.clone(),
        });
        Self {
            nodes: nodes.collect(),
            entries: self.entries.into_iter().filter_map(image).collect(),
        }
    }
}
