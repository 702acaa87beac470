//! Place/transition nets in PNML, as tools really save them.

mod arcs;
mod extension;
mod labels;
mod outline;
mod priorities;
mod unread;
mod vocabulary;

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
    /// Where the net is declared.
    pub range: Range<usize>,
    /// Where each id is declared, in the order of [`Net::places`].
    pub places: Vec<Range<usize>>,
    /// Likewise, in the order of [`Net::transitions`].
    pub transitions: Vec<Range<usize>>,
    /// What the file says and verdicts do not heed, in the file's order.
    pub warnings: Vec<Error>,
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
        net: Net { name, bounded: true, ..Net::default() },
        range: xml::range(outline.net),
        places: Vec::new(),
        transitions: Vec::new(),
        warnings: unread::warnings(document.root_element()),
    };
    let mut ids = Ids::default();
    let capacities = add_places(&outline, &mut pnml, &mut ids)?;
    add_transitions(&outline, &mut pnml, &mut ids)?;
    resolve_references(&outline.references, &mut ids)?;
    arcs::connect(&outline.arcs, &ids, &capacities, &mut pnml.net)?;
    extension::apply(&outline, &ids, &mut pnml.net)?;
    pnml.net.units = outline.units.iter().filter_map(|&list| unit(list, &ids)).collect();
    drop_plain_labels(&mut pnml.net);
    pnml.warnings.extend(priorities::warnings(&outline.transitions));
    pnml.warnings.sort_by_key(|warning| warning.range.start);
    Ok(pnml)
}

/// The section may be stale, so an id that is no place is skipped.
fn unit(list: Node, ids: &Ids) -> Option<Vec<PlaceId>> {
    let place = |id| if let Target::Place(place) = *ids.get(id)? { Some(place) } else { None };
    let text = xml::content(list);
    let mut places: Vec<PlaceId> = text.split_whitespace().filter_map(place).collect();
    places.sort_unstable();
    places.dedup();
    (!places.is_empty()).then_some(places)
}

/// A label that repeats the name says nothing.
fn drop_plain_labels(net: &mut Net) {
    let places = net.places.iter_mut().map(|it| (&it.name, &mut it.label));
    let transitions = net.transitions.iter_mut().map(|it| (&it.name, &mut it.label));
    for (name, label) in places.chain(transitions) {
        label.take_if(|label| label == name);
    }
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
        let capacity = labels::number(element, "capacity")?.filter(|&capacity| capacity > 0);
        if capacity.is_some_and(|capacity| tokens > capacity) {
            let message = format!("`{id}` starts with {tokens} tokens, more than its capacity");
            return Err(xml::error(element, message));
        }
        let place = pnml.net.add_place(id, tokens);
        declare(ids, element, Target::Place(place))?;
        pnml.net.places[place.index()].label = labels::display_name(element);
        capacities.push(capacity);
        pnml.places.push(xml::range(element));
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
            let label = labels::display_name(element);
            let transition = Transition { name: id.to_owned(), label, ..Transition::default() };
            declare(ids, element, Target::Transition(pnml.net.add_transition(transition)))?;
            pnml.transitions.push(xml::range(element));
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
    let mut all = element.document().descendants();
    let message = match all.find(|other| other.attribute("id") == Some(id)) {
        Some(other) => {
            let [kind, home] = [other, other.parent().unwrap_or(other)].map(xml::tag);
            format!("`{id}` is a <{kind}> in a <{home}>, which we do not read as a node of the net")
        }
        None => format!("no place or transition has the id `{id}`"),
    };
    Error::new(message, range)
}
