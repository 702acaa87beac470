//! Finds the faults of an update by running it in a few telling orders.
//!
//! Each fault comes from an order in which the update can really run, so none is a false alarm.
//! A double installation that these orders miss is caught by the checker's safety check.

use adammc_model::{Network, Rule, Update, UpdateId, UpdateNode};
use rustc_hash::FxHashMap;

/// Bounds the total work, in steps of the update, so that it stays linear.
const MAX_STEPS: usize = 200_000;

pub(super) enum Fault {
    /// `first` installed the rule before; `None` is the initial forwarding.
    InstalledTwice {
        update: UpdateId,
        rule: Rule,
        first: Option<UpdateId>,
    },
    Stuck {
        update: UpdateId,
        rule: Rule,
        in_every_run: bool,
    },
}

/// How often the forwarding and the update install a rule, and how often the update removes it.
#[derive(Default)]
struct Traffic {
    is_initial: bool,
    installs: usize,
    removals: usize,
}

pub(super) fn faults(network: &Network) -> Vec<Fault> {
    let update = &network.update;
    let Some(root) = update.root() else { return Vec::new() };
    let traffic = traffic(network);
    let is_sequential = !update.nodes.iter().any(|node| matches!(node, UpdateNode::Parallel(_)));
    // Without a race for a rule, all orders end alike.
    let in_every_run = is_sequential
        || traffic.values().all(|rule| rule.removals <= 1)
        || traffic.values().any(|rule| rule.removals > rule.installs);

    let is_contested = |rule: &Traffic| !is_sequential && rule.installs + rule.removals > 2;
    let mut contested: Vec<Rule> =
        traffic.iter().filter(|(_, it)| is_contested(it)).map(|(&rule, _)| rule).collect();
    contested.sort_unstable();
    contested.truncate(MAX_STEPS / update.nodes.len());

    let mut stuck = Vec::new();
    for kept in std::iter::once(None).chain(contested.into_iter().map(Some)) {
        match Run::new(update, &traffic).finish(root, kept) {
            Err(fault) => return vec![fault],
            Ok(waiting) if stuck.is_empty() => stuck = waiting,
            Ok(_) => {}
        }
    }
    stuck.into_iter().map(|(update, rule)| Fault::Stuck { update, rule, in_every_run }).collect()
}

fn traffic(network: &Network) -> FxHashMap<Rule, Traffic> {
    let mut traffic: FxHashMap<Rule, Traffic> = FxHashMap::default();
    for node in &network.update.nodes {
        if let Some(rule) = node.added_rule() {
            traffic.entry(rule).or_default().installs += 1;
        }
        if let Some(rule) = node.removed_rule() {
            traffic.entry(rule).or_default().removals += 1;
        }
    }
    for rule in &network.forwarding {
        if let Some(rule) = traffic.get_mut(rule) {
            rule.is_initial = true;
            rule.installs += 1;
        }
    }
    traffic
}

struct Run<'a> {
    update: &'a Update,
    /// Each installed rule, and the step that installed it.
    installed: FxHashMap<Rule, Option<UpdateId>>,
    parents: Vec<Option<UpdateId>>,
    finished_parts: Vec<usize>,
    ready: Vec<UpdateId>,
}

impl<'a> Run<'a> {
    fn new(update: &'a Update, traffic: &FxHashMap<Rule, Traffic>) -> Self {
        let initial = traffic.iter().filter(|(_, traffic)| traffic.is_initial);
        Self {
            update,
            installed: initial.map(|(&rule, _)| (rule, None)).collect(),
            parents: vec![None; update.nodes.len()],
            finished_parts: vec![0; update.nodes.len()],
            ready: Vec::new(),
        }
    }

    /// Runs as far as it goes, removing `kept` only when nothing else can happen, and gives the
    /// steps that are left waiting.
    fn finish(
        mut self,
        root: UpdateId,
        kept: Option<Rule>,
    ) -> Result<Vec<(UpdateId, Rule)>, Fault> {
        let mut waiting: FxHashMap<Rule, Vec<UpdateId>> = FxHashMap::default();
        let mut put_off = Vec::new();
        self.ready.push(root);
        loop {
            let is_forced = self.ready.is_empty();
            let Some(id) = self.ready.pop().or_else(|| put_off.pop()) else { break };
            let node = &self.update[id];
            match node {
                UpdateNode::Sequence(parts) => self.start(id, &parts[..1]),
                UpdateNode::Parallel(parts) => self.start(id, parts),
                UpdateNode::Switch { .. } => {
                    if let Some(rule) = node.removed_rule() {
                        if !is_forced && kept == Some(rule) && node.added_rule() != kept {
                            put_off.push(id);
                            continue;
                        }
                        if self.installed.remove(&rule).is_none() {
                            waiting.entry(rule).or_default().push(id);
                            continue;
                        }
                    }
                    if let Some(rule) = node.added_rule() {
                        if let Some(first) = self.installed.insert(rule, Some(id)) {
                            return Err(Fault::InstalledTwice { update: id, rule, first });
                        }
                        self.ready.extend(waiting.get_mut(&rule).and_then(Vec::pop));
                    }
                    self.complete(id);
                }
            }
        }
        let left =
            waiting.iter().flat_map(|(&rule, steps)| steps.iter().map(move |&id| (id, rule)));
        let mut left: Vec<_> = left.collect();
        left.sort_unstable();
        Ok(left)
    }

    fn start(&mut self, group: UpdateId, parts: &[UpdateId]) {
        for &part in parts.iter().rev() {
            self.parents[part.index()] = Some(group);
            self.ready.push(part);
        }
    }

    fn complete(&mut self, mut id: UpdateId) {
        while let Some(group) = self.parents[id.index()] {
            self.finished_parts[group.index()] += 1;
            let finished = self.finished_parts[group.index()];
            match &self.update[group] {
                UpdateNode::Sequence(parts) if finished < parts.len() => {
                    return self.start(group, &parts[finished..=finished]);
                }
                UpdateNode::Parallel(parts) if finished < parts.len() => return,
                _ => id = group,
            }
        }
    }
}
