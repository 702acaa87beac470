//! The update. Each part takes a token from its `ready` place to its `done` place.

use adammc_model::PlaceId;
use rustc_hash::FxHashMap;

use super::{Encoder, PlaceRole, TransitionRole, arcs, drain};
use crate::{Change, Rule, UpdateId, UpdateNode};

/// The `ready` and the `done` place of each part but a drain, which starts where the step before
/// it ends.
type Ends = FxHashMap<UpdateId, (PlaceId, PlaceId)>;

impl Encoder<'_> {
    pub(super) fn control_plane(&mut self) {
        let update = &self.network.update;
        let mut ends = Ends::default();
        let mut occurrences: FxHashMap<Change, usize> = FxHashMap::default();
        let mut rounds = drain::rounds(self.network);
        for (index, node) in update.nodes.iter().enumerate() {
            let id = UpdateId::new(index);
            if *node == UpdateNode::Drain && Some(id) != update.root() {
                continue;
            }
            let ready = self.place(PlaceRole::UpdateReady(id), format!("update{index}.ready"));
            let done = self.place(PlaceRole::UpdateDone(id), format!("update{index}.done"));
            match node {
                &UpdateNode::Change(change) => {
                    let occurrence = occurrences.entry(change).or_default();
                    *occurrence += 1;
                    self.change(id, change, *occurrence, (ready, done));
                }
                UpdateNode::Drain => self.sequence(id, &[id], (ready, done), &ends, &mut rounds),
                UpdateNode::Sequence(parts) => {
                    self.sequence(id, parts, (ready, done), &ends, &mut rounds);
                }
                UpdateNode::Parallel(parts) => {
                    let (starts, finishes) = parts.iter().map(|part| ends[part]).unzip();
                    self.sequencing(id, "open", vec![ready], starts);
                    self.sequencing(id, "close", finishes, vec![done]);
                }
            }
            ends.insert(id, (ready, done));
        }
        if let Some((ready, done)) = update.root().map(|root| ends[&root]) {
            self.mark(ready);
            self.encoding.finished = Some(done);
        }
    }

    fn change(
        &mut self,
        id: UpdateId,
        change: Change,
        occurrence: usize,
        (ready, done): (PlaceId, PlaceId),
    ) {
        let mut name = change.spelled(|switch| self.network.switch_name(switch));
        if occurrence > 1 {
            name = format!("{name} #{occurrence}");
        }
        let with = |control, rule: Option<Rule>| {
            let rule = rule.and_then(|rule| self.encoding.rule_place(rule));
            std::iter::once(control).chain(rule).collect()
        };
        let (inputs, outputs) = (with(ready, change.removes()), with(done, change.installs()));
        self.transition(TransitionRole::Update(id), arcs(name, inputs, outputs));
    }

    fn sequence(
        &mut self,
        id: UpdateId,
        parts: &[UpdateId],
        (ready, done): (PlaceId, PlaceId),
        ends: &Ends,
        rounds: &mut drain::Rounds,
    ) {
        let mut previous = ready;
        for (step, &part) in parts.iter().enumerate() {
            if let Some(round) = rounds.remove(&part) {
                previous = self.drain(part, &round, previous);
            } else {
                let (part_ready, part_done) = ends[&part];
                self.sequencing(id, &format!("step{step}"), vec![previous], vec![part_ready]);
                previous = part_done;
            }
        }
        self.sequencing(id, "close", vec![previous], vec![done]);
    }

    fn sequencing(
        &mut self,
        id: UpdateId,
        step: &str,
        inputs: Vec<PlaceId>,
        outputs: Vec<PlaceId>,
    ) {
        let transition = arcs(format!("update{}.{step}", id.index()), inputs, outputs);
        self.transition(TransitionRole::Sequencing(id), transition);
    }
}
