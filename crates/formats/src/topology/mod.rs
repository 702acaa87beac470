//! Undirected graphs in GraphML and GML, as the Internet Topology Zoo publishes them.

mod gml;
mod graphml;

use std::ops::Range;

use adammc_network::SwitchId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::names::Namer;
use crate::{Error, is_xml};

/// Names are distinct. No link is listed twice or joins a switch to itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Topology {
    pub name: Option<String>,
    pub switches: Vec<String>,
    pub links: Vec<(SwitchId, SwitchId)>,
}

/// A node's id as written, and where.
struct Id(String, Range<usize>);

#[derive(Default)]
struct Graph {
    name: Option<String>,
    /// With their labels.
    nodes: Vec<(Id, Option<String>)>,
    edges: Vec<(Id, Id)>,
}

/// Tells the format by content. A switch is named by its label, or else by its id.
pub fn read_topology(text: &str) -> Result<Topology, Error> {
    let graph = if is_xml(text) { graphml::read(text) } else { gml::read(text) }?;
    if graph.nodes.is_empty() {
        return Err(Error::new("the file holds no node of a GraphML or GML graph", 0..0));
    }
    let present = |text: Option<String>| text.filter(|text| !text.is_empty());
    let mut topology = Topology { name: present(graph.name), ..Topology::default() };
    let (mut namer, mut switches) = (Namer::default(), FxHashMap::default());
    for (Id(id, range), label) in graph.nodes {
        let switch = SwitchId::new(topology.switches.len());
        topology.switches.push(namer.fresh(&present(label).unwrap_or_else(|| format!("s{id}"))));
        if switches.insert(id.clone(), switch).is_some() {
            return Err(Error::new(format!("two nodes have the id `{id}`"), range));
        }
    }
    let look_up = |Id(id, range)| {
        let found: Option<&SwitchId> = switches.get(&id);
        found.copied().ok_or_else(|| Error::new(format!("no node has the id `{id}`"), range))
    };
    let mut seen = FxHashSet::default();
    for (source, target) in graph.edges {
        let (a, b) = (look_up(source)?, look_up(target)?);
        if a != b && seen.insert((a.min(b), a.max(b))) {
            topology.links.push((a, b));
        }
    }
    Ok(topology)
}
