//! The changes to plan, switch by switch.
//!
//! The changes of one switch keep their order. So a switch goes through a fixed list of
//! *versions*, and all that a packet can learn about a plan is which version it meets.

use adammc_model::index_type;
use adammc_network::{Change, Fault, Network, Stage, SwitchId};

index_type!(
    /// An index into [`Changes::list`].
    ChangeId
);

/// A plan with a drain between any two batches. No batch is empty, and each is sorted.
pub(crate) type Order = Vec<Vec<ChangeId>>;

pub(crate) struct Changes<'a> {
    pub(crate) network: &'a Network,
    pub(crate) list: Vec<Change>,
    switches: Vec<Switch>,
}

#[derive(Clone, Default)]
struct Switch {
    is_egress: bool,
    changes: Vec<ChangeId>,
    /// The next hops before the first change, and after each.
    versions: Vec<Vec<SwitchId>>,
}

/// A run of versions of one switch: those after one change and before another. `None` is no limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Window {
    pub(crate) after: Option<ChangeId>,
    pub(crate) before: Option<ChangeId>,
}

impl<'a> Changes<'a> {
    pub(crate) fn new(network: &'a Network) -> Result<Self, Fault> {
        let list = network.changes_as_run()?;
        let blank = Switch { versions: vec![Vec::new()], ..Switch::default() };
        let mut switches = vec![blank; network.switches.len()];
        for switch in &network.egress {
            switches[switch.index()].is_egress = true;
        }
        for rule in &network.forwarding {
            switches[rule.from.index()].versions[0].push(rule.to);
        }
        for (index, &change) in list.iter().enumerate() {
            let switch = &mut switches[change.switch.index()];
            let mut hops = switch.versions[switch.changes.len()].clone();
            hops.retain(|&hop| Some(hop) != change.old);
            hops.extend(change.new);
            switch.versions.push(hops);
            switch.changes.push(ChangeId::new(index));
        }
        Ok(Self { network, list, switches })
    }

    pub(crate) fn ids(&self) -> impl ExactSizeIterator<Item = ChangeId> + use<> {
        (0..self.list.len()).map(ChangeId::new)
    }

    /// In their order.
    pub(crate) fn of(&self, switch: SwitchId) -> &[ChangeId] {
        &self.switches[switch.index()].changes
    }

    pub(crate) fn is_egress(&self, switch: SwitchId) -> bool {
        self.switches[switch.index()].is_egress
    }

    /// Whether a packet that finds no rule here stays, rather than being dropped.
    pub(crate) fn keeps_packets(&self, switch: SwitchId) -> bool {
        self.is_egress(switch) || !self.network.drops_unmatched()
    }

    pub(crate) fn next_hops(&self, switch: SwitchId, version: usize) -> &[SwitchId] {
        &self.switches[switch.index()].versions[version]
    }

    /// The longest run of versions around `version` that `trait_of` cannot tell apart.
    pub(crate) fn window_around(
        &self,
        switch: SwitchId,
        version: usize,
        trait_of: impl Fn(&[SwitchId]) -> bool,
    ) -> Window {
        let Switch { changes, versions, .. } = &self.switches[switch.index()];
        let own = trait_of(&versions[version]);
        let differs = |other: &usize| trait_of(&versions[*other]) != own;
        Window {
            after: (0..version).rfind(differs).map(|other| changes[other]),
            before: (version + 1..versions.len()).find(differs).map(|other| changes[other - 1]),
        }
    }

    /// Each next hop that the switch ever has, with each window in which it has it.
    pub(crate) fn rules(&self, switch: SwitchId) -> Vec<(SwitchId, Window)> {
        let versions = &self.switches[switch.index()].versions;
        let installed = self.of(switch).iter().enumerate().filter_map(|(earlier, change)| {
            let Change { new, old, .. } = self.list[change.index()];
            new.filter(|_| new != old).map(|hop| (earlier + 1, hop))
        });
        let starts = versions[0].iter().map(|&hop| (0, hop)).chain(installed);
        let window = |version, hop| self.window_around(switch, version, |hops| hops.contains(&hop));
        starts.map(|(version, hop)| (hop, window(version, hop))).collect()
    }

    /// The windows in which the switch has no rule.
    pub(crate) fn gaps(&self, switch: SwitchId) -> Vec<Window> {
        let versions = self.switches[switch.index()].versions.iter().enumerate();
        let mut gaps: Vec<Window> = (versions.filter(|(_, hops)| hops.is_empty()))
            .map(|(version, _)| self.window_around(switch, version, <[_]>::is_empty))
            .collect();
        gaps.dedup();
        gaps
    }

    /// The order as an update. `has_drain` tells which batches have a drain before them.
    pub(crate) fn stages(&self, order: &Order, has_drain: impl Fn(usize) -> bool) -> Vec<Stage> {
        let mut stages = Vec::new();
        for (index, batch) in order.iter().enumerate() {
            stages.extend((index > 0 && has_drain(index)).then_some(Stage::Drain));
            stages.push(Stage::Batch(batch.iter().map(|it| self.list[it.index()]).collect()));
        }
        stages
    }
}

impl Window {
    pub(crate) const ALWAYS: Self = Self { after: None, before: None };

    pub(crate) fn changes(self) -> impl Iterator<Item = ChangeId> {
        self.after.into_iter().chain(self.before)
    }
}
