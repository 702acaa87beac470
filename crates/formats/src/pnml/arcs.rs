//! Arcs of every kind and weight, as inputs, outputs and inhibitors.

use std::collections::BTreeMap;

use adammc_model::{Net, PlaceId, Transition, TransitionId};
use roxmltree::Node;

use super::{Ids, Target, labels, look_up};
use crate::{Error, xml};

#[derive(Clone, Copy)]
enum Kind {
    Normal,
    Inhibitor,
    Read,
}

/// All arcs between one transition and one place.
#[derive(Default)]
struct Bundle {
    taken: u32,
    put: u32,
    read: u32,
    /// The fewest tokens that block the transition.
    threshold: Option<u32>,
}

pub(super) fn connect(
    arcs: &[Node],
    ids: &Ids,
    capacities: &[Option<u32>],
    net: &mut Net,
) -> Result<(), Error> {
    let mut bundles: BTreeMap<(TransitionId, PlaceId), Bundle> = BTreeMap::new();
    for &arc in arcs {
        let kind = kind(arc)?;
        let ends = (look_up(ids, arc, "source")?, look_up(ids, arc, "target")?);
        let (key, is_input) = match ends {
            (Target::Place(place), Target::Transition(transition)) => ((transition, place), true),
            (Target::Transition(transition), Target::Place(place)) => ((transition, place), false),
            (Target::Place(_), Target::Subprocess) | (Target::Subprocess, Target::Place(_)) => {
                continue;
            }
            (Target::Place(_), _) => return Err(xml::error(arc, "this arc joins two places")),
            _ => return Err(xml::error(arc, "this arc joins two transitions")),
        };
        labels::refuse_time(arc)?;
        let (bundle, weight) = (bundles.entry(key).or_default(), weight(arc)?);
        match kind {
            Kind::Normal if is_input => bundle.taken = bundle.taken.saturating_add(weight),
            Kind::Normal => bundle.put = bundle.put.saturating_add(weight),
            Kind::Read => bundle.read = bundle.read.max(weight),
            Kind::Inhibitor if weight == 0 => {
                return Err(xml::error(arc, "an inhibitor arc needs a weight of at least 1"));
            }
            Kind::Inhibitor => bundle.inhibit_from(weight),
        }
    }
    for ((transition, place), bundle) in bundles {
        bundle.attach(&mut net.transitions[transition.index()], place, capacities[place.index()]);
    }
    Ok(())
}

impl Bundle {
    fn inhibit_from(&mut self, tokens: u32) {
        self.threshold = Some(self.threshold.map_or(tokens, |earlier| earlier.min(tokens)));
    }

    fn attach(mut self, transition: &mut Transition, place: PlaceId, capacity: Option<u32>) {
        let mut needed = self.taken.max(self.read);
        let put = self.put.saturating_add(needed - self.taken);
        if let Some(capacity) = capacity.filter(|_| put > needed) {
            match capacity.checked_sub(put - needed) {
                Some(room) => self.inhibit_from(room + 1),
                // Needing the place both marked and empty, it never fires.
                None => (needed, self.threshold) = (needed.max(1), Some(1)),
            }
        }
        transition.inputs.push_weighted(place, needed);
        transition.outputs.push_weighted(place, put);
        transition.inhibitors.push_weighted(place, self.threshold.unwrap_or(0));
    }
}

fn weight(arc: Node) -> Result<u32, Error> {
    // TAPAAL keeps a time interval where the others keep the weight.
    let timed = labels::text(arc, "inscription").is_some_and(|text| labels::is_interval(&text));
    match labels::number(arc, "weight")? {
        Some(weight) => Ok(weight),
        None if timed => Ok(1),
        None => Ok(labels::number(arc, "inscription")?.unwrap_or(1)),
    }
}

fn kind(arc: Node) -> Result<Kind, Error> {
    let name = match xml::tag(arc) {
        "inhibitorArc" => "inhibitor".to_owned(),
        "transportArc" => "transport".to_owned(),
        _ => labels::text(arc, "type").or_else(|| labels::text(arc, "arctype")).unwrap_or_default(),
    };
    match name.to_lowercase().as_str() {
        "" | "normal" | "regular" | "timed" => Ok(Kind::Normal),
        "inhibitor" | "inhibition" | "tapninhibitor" => Ok(Kind::Inhibitor),
        "read" | "test" => Ok(Kind::Read),
        _ => Err(xml::error(arc, format!("arcs of the type `{name}` are not supported"))),
    }
}
