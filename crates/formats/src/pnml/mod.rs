//! Place/transition nets in PNML, as tools really save them.

mod arcs;
mod extension;
mod labels;
mod outline;

use std::ops::Range;

use adammc_model::{Net, PlaceId, Transition, TransitionId};
use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Error, xml};
pub(crate) use extension::TOOL;
use outline::Outline;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pnml {
    /// Its nodes are named by their ids.
    pub net: Net,
    /// In the order of [`Net::places`].
    pub places: Vec<PnmlNode>,
    /// In the order of [`Net::transitions`].
    pub transitions: Vec<PnmlNode>,
    /// What the file says and verdicts do not heed.
    pub warnings: Vec<Error>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PnmlNode {
    /// Where its id is declared.
    pub range: Range<usize>,
    /// The name on display, where that is not the id.
    pub label: Option<String>,
}

/// What an id stands for.
#[derive(Clone, Copy)]
enum Target {
    Place(PlaceId),
    Transition(TransitionId),
    /// A transition whose page takes its place.
    Subprocess,
}

type Ids<'a> = FxHashMap<&'a str, Target>;

pub fn read_pnml(text: &str) -> Result<Pnml, Error> {
    let document = xml::parse(text)?;
    let outline = Outline::of(document.root_element())?;
    let name = outline.net.attribute("id").map(str::to_owned);
    let name = name.or_else(|| labels::text(outline.net, "name")).unwrap_or_default();
    let name = if name.is_empty() { "net".to_owned() } else { name };
    let mut pnml = Pnml {
        net: Net { name, ..Net::default() },
        places: Vec::new(),
        transitions: Vec::new(),
        warnings: labels::priority_warning(&outline.transitions).into_iter().collect(),
    };
    let mut ids = Ids::default();
    let capacities = add_places(&outline, &mut pnml, &mut ids)?;
    add_transitions(&outline, &mut pnml, &mut ids)?;
    resolve_references(&outline.references, &mut ids)?;
    arcs::connect(&outline.arcs, &ids, &capacities, &mut pnml.net)?;
    extension::apply(&outline, &ids, &mut pnml.net)?;
    Ok(pnml)
}

/// Returns each place's capacity.
fn add_places<'a>(
    outline: &Outline<'a, '_>,
    pnml: &mut Pnml,
    ids: &mut Ids<'a>,
) -> Result<Vec<Option<u32>>, Error> {
    let mut capacities = Vec::new();
    let mut homes = FxHashMap::default();
    for &(element, home) in &outline.places {
        let id = xml::required(element, "id")?;
        // A subprocess repeats the places through which it is entered and left.
        if homes.insert(id, home).is_some_and(|earlier| earlier != home) {
            continue;
        }
        labels::refuse_time(element)?;
        let tokens = labels::number(element, "initialMarking")?.unwrap_or(0);
        if tokens > 1 {
            let message = format!("the net is not safe: `{id}` starts with {tokens} tokens");
            return Err(xml::error(element, message));
        }
        declare(ids, element, Target::Place(pnml.net.add_place(id, tokens)))?;
        capacities.push(labels::number(element, "capacity")?.filter(|&capacity| capacity > 0));
        pnml.places.push(locate(element, id));
    }
    Ok(capacities)
}

fn add_transitions<'a>(
    outline: &Outline<'a, '_>,
    pnml: &mut Pnml,
    ids: &mut Ids<'a>,
) -> Result<(), Error> {
    for &element in &outline.transitions {
        let id = xml::required(element, "id")?;
        labels::refuse_time(element)?;
        if outline.subprocesses.contains(id) {
            declare(ids, element, Target::Subprocess)?;
        } else {
            let transition = Transition { name: id.to_owned(), ..Transition::default() };
            declare(ids, element, Target::Transition(pnml.net.add_transition(transition)))?;
            pnml.transitions.push(locate(element, id));
        }
    }
    Ok(())
}

fn resolve_references<'a>(references: &[Node<'a, '_>], ids: &mut Ids<'a>) -> Result<(), Error> {
    let mut pending = FxHashMap::default();
    for &element in references {
        let id = xml::required(element, "id")?;
        if ids.contains_key(id) || pending.insert(id, element).is_some() {
            return Err(declared_twice(element, id));
        }
    }
    for &first in references {
        let (mut element, mut passed) = (first, FxHashSet::default());
        let target = loop {
            if !passed.insert(xml::required(element, "id")?) {
                return Err(xml::error(first, "this reference leads round in a circle"));
            }
            let next = xml::required(element, "ref")?;
            match (ids.get(next), pending.get(next)) {
                (Some(&target), _) => break target,
                (None, Some(&reference)) => element = reference,
                (None, None) => return Err(unknown_id(element, "ref")),
            }
        };
        if matches!(target, Target::Place(_)) != (xml::tag(first) == "referencePlace") {
            return Err(xml::error(first, "this reference leads to the wrong kind of node"));
        }
        ids.extend(passed.into_iter().map(|id| (id, target)));
    }
    Ok(())
}

fn declare<'a>(ids: &mut Ids<'a>, element: Node<'a, '_>, target: Target) -> Result<(), Error> {
    let id = xml::required(element, "id")?;
    ids.insert(id, target).map_or(Ok(()), |_| Err(declared_twice(element, id)))
}

fn locate(element: Node, id: &str) -> PnmlNode {
    let label = labels::text(element, "name").filter(|label| label != id);
    PnmlNode { range: xml::range(element), label }
}

/// The node whose id is the value of `attribute`.
fn look_up(ids: &Ids, element: Node, attribute: &str) -> Result<Target, Error> {
    let found = ids.get(xml::required(element, attribute)?);
    found.copied().ok_or_else(|| unknown_id(element, attribute))
}

fn declared_twice(element: Node, id: &str) -> Error {
    xml::error(element, format!("the id `{id}` is declared twice"))
}

fn unknown_id(element: Node, attribute: &str) -> Error {
    let attribute = element.attribute_node(attribute);
    let (id, range) = attribute.map_or(("", xml::range(element)), |a| (a.value(), a.range_value()));
    Error::new(format!("no place or transition has the id `{id}`"), range)
}
