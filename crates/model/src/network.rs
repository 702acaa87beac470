//! A software-defined network and one update of its forwarding rules.

use std::ops::Index;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Runs, index_type};

index_type!(
    /// An index into [`Network::switches`].
    SwitchId
);
index_type!(
    /// An index into [`Update::nodes`].
    UpdateId
);

/// Every rule, also in the update, runs along a link. No list holds an entry twice.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Network {
    pub name: String,
    pub switches: Vec<String>,
    /// Each works in both directions.
    pub links: Vec<(SwitchId, SwitchId)>,
    pub ingress: Vec<SwitchId>,
    pub egress: Vec<SwitchId>,
    pub forwarding: Vec<Rule>,
    pub update: Update,
    pub runs: Runs,
}

/// `from.fwd(to)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule {
    pub from: SwitchId,
    pub to: SwitchId,
}

/// A tree whose parts come before the whole, so the last node is the root. Empty for no update.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Update {
    pub nodes: Vec<UpdateNode>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum UpdateNode {
    /// `upd(switch.fwd(new/old))`.
    Switch {
        switch: SwitchId,
        new: Option<SwitchId>,
        old: Option<SwitchId>,
    },
    Sequence(Vec<UpdateId>),
    Parallel(Vec<UpdateId>),
}

impl Update {
    pub fn add(&mut self, node: UpdateNode) -> UpdateId {
        self.nodes.push(node);
        UpdateId::new(self.nodes.len() - 1)
    }

    pub fn root(&self) -> Option<UpdateId> {
        self.nodes.len().checked_sub(1).map(UpdateId::new)
    }
}

impl Index<UpdateId> for Update {
    type Output = UpdateNode;

    fn index(&self, id: UpdateId) -> &UpdateNode {
        &self.nodes[id.index()]
    }
}

impl UpdateNode {
    pub fn added_rule(&self) -> Option<Rule> {
        match *self {
            UpdateNode::Switch { switch, new: Some(to), .. } => Some(Rule { from: switch, to }),
            _ => None,
        }
    }

    pub fn removed_rule(&self) -> Option<Rule> {
        match *self {
            UpdateNode::Switch { switch, old: Some(to), .. } => Some(Rule { from: switch, to }),
            _ => None,
        }
    }
}

impl Network {
    pub fn switch_name(&self, switch: SwitchId) -> &str {
        &self.switches[switch.index()]
    }

    pub fn switch_ids(&self) -> impl ExactSizeIterator<Item = SwitchId> + use<> {
        (0..self.switches.len()).map(SwitchId::new)
    }

    /// The rules once the whole update has run.
    pub fn final_rules(&self) -> Vec<Rule> {
        let mut copies: FxHashMap<Rule, i32> = self.forwarding.iter().map(|&r| (r, 1)).collect();
        for node in &self.update.nodes {
            for (rule, change) in [(node.added_rule(), 1), (node.removed_rule(), -1)] {
                if let Some(rule) = rule {
                    *copies.entry(rule).or_default() += change;
                }
            }
        }
        let mut rules: Vec<Rule> =
            copies.into_iter().filter(|&(_, count)| count > 0).map(|(rule, _)| rule).collect();
        rules.sort_unstable();
        rules
    }

    /// The switches that a packet can visit under these rules.
    pub fn reachable_under(&self, rules: &[Rule]) -> Vec<SwitchId> {
        let mut next: FxHashMap<SwitchId, Vec<SwitchId>> = FxHashMap::default();
        for rule in rules {
            next.entry(rule.from).or_default().push(rule.to);
        }
        let (mut seen, mut pending) = (FxHashSet::default(), self.ingress.clone());
        while let Some(switch) = pending.pop() {
            if seen.insert(switch) {
                pending.extend(next.get(&switch).into_iter().flatten());
            }
        }
        self.switch_ids().filter(|switch| seen.contains(switch)).collect()
    }
}
