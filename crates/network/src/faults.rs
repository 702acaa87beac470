//! Finds the faults of an update by running it in a few telling orders.
//!
//! Each fault comes from an order in which the update can really run, so none is a false alarm.
//! A double installation that these orders miss is caught by the checker's safety check.

use rustc_hash::FxHashMap;

use crate::{Change, Network, Rule, RuleTable, Update, UpdateId, UpdateNode};

/// Bounds the total work, in steps of the update, so that it stays linear.
const MAX_STEPS: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// `first` installed the rule before; `None` is the initial forwarding.
    InstalledTwice { update: UpdateId, rule: Rule, first: Option<UpdateId> },
    /// The step waits forever for the rule that it removes.
    Stuck { update: UpdateId, rule: Rule, in_every_run: bool },
}

/// How often the forwarding and the update install a rule, and how often the update removes it.
#[derive(Default)]
struct Usage {
    installs: usize,
    removals: usize,
}

impl Network {
    pub fn update_faults(&self) -> Vec<Fault> {
        let nodes = &self.update.nodes;
        if nodes.is_empty() {
            return Vec::new();
        }
        let usage = self.rule_usage();
        let is_sequential = !nodes.iter().any(|node| matches!(node, UpdateNode::Parallel(_)));
        // Without a race for a rule, all orders end alike.
        let in_every_run = is_sequential
            || usage.values().all(|rule| rule.removals <= 1)
            || usage.values().any(|rule| rule.removals > rule.installs);

        let is_contested = |rule: &Usage| !is_sequential && rule.installs + rule.removals > 2;
        let mut contested: Vec<Rule> =
            usage.iter().filter(|(_, it)| is_contested(it)).map(|(&rule, _)| rule).collect();
        contested.sort_unstable();
        contested.truncate(MAX_STEPS / nodes.len());

        let mut stuck = Vec::new();
        for kept in std::iter::once(None).chain(contested.into_iter().map(Some)) {
            match Run::new(self).finish(kept) {
                Err(fault) => return vec![fault],
                Ok(waiting) if stuck.is_empty() => stuck = waiting,
                Ok(_) => {}
            }
        }
        let fault = |(update, rule)| Fault::Stuck { update, rule, in_every_run };
        stuck.into_iter().map(fault).collect()
    }

    /// The changes in the order of the text, but each after the one that it has to wait for.
    ///
    /// # Errors
    /// If the update does not get through in this order.
    pub fn changes_as_run(&self) -> Result<Vec<Change>, Fault> {
        let mut run = Run::new(self);
        match run.finish(None)?[..] {
            [] => Ok(run.made),
            [(update, rule), ..] => Err(Fault::Stuck { update, rule, in_every_run: false }),
        }
    }

    fn rule_usage(&self) -> FxHashMap<Rule, Usage> {
        let mut usage: FxHashMap<Rule, Usage> = FxHashMap::default();
        for rule in self.update.changes().filter_map(Change::installs) {
            usage.entry(rule).or_default().installs += 1;
        }
        for rule in self.update.changes().filter_map(Change::removes) {
            usage.entry(rule).or_default().removals += 1;
        }
        for &rule in &self.forwarding {
            usage.entry(rule).and_modify(|usage| usage.installs += 1);
        }
        usage
    }
}

struct Run<'a> {
    update: &'a Update,
    table: RuleTable,
    /// The step that last installed a rule.
    installers: FxHashMap<Rule, UpdateId>,
    made: Vec<Change>,
    parents: Vec<Option<UpdateId>>,
    finished_parts: Vec<usize>,
    ready: Vec<UpdateId>,
}

impl<'a> Run<'a> {
    fn new(network: &'a Network) -> Self {
        let update = &network.update;
        Self {
            update,
            table: network.initial_table(),
            installers: FxHashMap::default(),
            made: Vec::new(),
            parents: vec![None; update.nodes.len()],
            finished_parts: vec![0; update.nodes.len()],
            ready: update.root().into_iter().collect(),
        }
    }

    /// Runs as far as it goes, removing `kept` only when nothing else can happen, and gives the
    /// steps that are left waiting.
    fn finish(&mut self, kept: Option<Rule>) -> Result<Vec<(UpdateId, Rule)>, Fault> {
        let mut waiting: FxHashMap<Rule, Vec<UpdateId>> = FxHashMap::default();
        let mut put_off = Vec::new();
        loop {
            let is_forced = self.ready.is_empty();
            let Some(id) = self.ready.pop().or_else(|| put_off.pop()) else { break };
            match &self.update[id] {
                UpdateNode::Sequence(parts) => self.start(id, &parts[..1]),
                UpdateNode::Parallel(parts) => self.start(id, parts),
                UpdateNode::Drain => self.complete(id),
                &UpdateNode::Change(change) => {
                    let takes_kept =
                        kept.is_some() && change.removes() == kept && change.installs() != kept;
                    if takes_kept && !is_forced {
                        put_off.push(id);
                    } else if let Some(rule) = self.table.lacks(change) {
                        waiting.entry(rule).or_default().push(id);
                    } else {
                        self.make(id, change)?;
                        let woken =
                            change.installs().and_then(|rule| waiting.get_mut(&rule)?.pop());
                        self.ready.extend(woken);
                        self.complete(id);
                    }
                }
            }
        }
        let left =
            waiting.iter().flat_map(|(&rule, steps)| steps.iter().map(move |&id| (id, rule)));
        let mut left: Vec<_> = left.collect();
        left.sort_unstable();
        Ok(left)
    }

    fn make(&mut self, id: UpdateId, change: Change) -> Result<(), Fault> {
        self.table.apply(change);
        self.made.push(change);
        let Some(rule) = change.installs() else { return Ok(()) };
        let first = self.installers.insert(rule, id);
        if self.table.copies(rule) > 1 {
            return Err(Fault::InstalledTwice { update: id, rule, first });
        }
        Ok(())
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
