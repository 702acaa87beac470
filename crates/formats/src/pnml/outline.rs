//! Finds the one net of a file, and its nodes on all pages.

use std::collections::VecDeque;

use roxmltree::{Node, NodeId};
use rustc_hash::FxHashSet;

use crate::{Error, xml};

/// Parts of a net's type, and elements, that only coloured nets have.
const COLOURED_TYPES: [&str; 4] = ["symmetricnet", "highlevelnet", "hlpng", "hlcore"];
const COLOURED_LABELS: [&str; 3] = ["hlinitialMarking", "hlinscription", "condition"];

pub(super) struct Outline<'a, 'i> {
    pub(super) net: Node<'a, 'i>,
    /// Each with the net or subprocess that it stands in. Outer ones come first.
    pub(super) places: Vec<(Node<'a, 'i>, NodeId)>,
    pub(super) transitions: Vec<Node<'a, 'i>>,
    pub(super) references: Vec<Node<'a, 'i>>,
    pub(super) arcs: Vec<Node<'a, 'i>>,
    /// The lists of places in `nupn` sections.
    pub(super) units: Vec<Node<'a, 'i>>,
    /// The ids of the transitions that a page refines.
    pub(super) subprocesses: FxHashSet<&'a str>,
}

impl<'a, 'i> Outline<'a, 'i> {
    pub(super) fn of(root: Node<'a, 'i>) -> Result<Self, Error> {
        let net = only_net(root)?;
        let kind = net.attribute("type").unwrap_or_default().to_lowercase();
        if COLOURED_TYPES.iter().any(|name| kind.contains(name)) {
            return Err(coloured(net));
        }
        let mut outline = Self {
            net,
            places: Vec::new(),
            transitions: Vec::new(),
            references: Vec::new(),
            arcs: Vec::new(),
            units: Vec::new(),
            subprocesses: FxHashSet::default(),
        };
        let mut containers = VecDeque::from([(net, net.id())]);
        while let Some((container, home)) = containers.pop_front() {
            for element in xml::elements(container) {
                match xml::tag(element) {
                    "page" => containers.push_back((element, home)),
                    "net" => {
                        outline.note_subprocess(container, element);
                        containers.push_back((element, element.id()));
                    }
                    _ => outline.note(element, home)?,
                }
            }
        }
        Ok(outline)
    }

    /// WoPeD refines a transition by a page of the same id. One left blank refines nothing.
    fn note_subprocess(&mut self, page: Node<'a, 'i>, subnet: Node<'a, 'i>) {
        if xml::child(subnet, "transition").is_some() {
            self.subprocesses.extend(page.attribute("id"));
        }
    }

    fn note(&mut self, element: Node<'a, 'i>, home: NodeId) -> Result<(), Error> {
        match xml::tag(element) {
            "place" => self.places.push((element, home)),
            "transition" => self.transitions.push(element),
            "referencePlace" | "referenceTransition" => self.references.push(element),
            "arc" | "inputArc" | "outputArc" | "inhibitorArc" | "transportArc" => {
                self.arcs.push(element);
            }
            "toolspecific" if element.attribute("tool") == Some("nupn") => {
                self.units.extend(element.descendants().filter(|&it| xml::tag(it) == "places"));
                return Ok(());
            }
            _ => return Ok(()),
        }
        let colour = xml::elements(element).find(|&e| COLOURED_LABELS.contains(&xml::tag(e)));
        colour.map_or(Ok(()), |label| Err(coloured(label)))
    }
}

fn only_net<'a, 'i>(root: Node<'a, 'i>) -> Result<Node<'a, 'i>, Error> {
    if xml::tag(root) != "pnml" {
        let message = format!("this is not PNML: it starts with <{}>, not <pnml>", xml::tag(root));
        return Err(xml::error(root, message));
    }
    let mut nets: Vec<Node> = xml::elements(root).flat_map(nets_in).collect();
    let first = *nets.first().ok_or_else(|| xml::error(root, "the file holds no <net>"))?;
    nets.retain(|net| net.attribute("active") != Some("false"));
    let spare = *nets.first().ok_or_else(|| xml::error(first, "no net of the file is active"))?;
    nets.retain(|net| net.descendants().any(|it| ["place", "transition"].contains(&xml::tag(it))));
    match nets[..] {
        [] => Ok(spare),
        [net] => Ok(net),
        [_, other, ..] => Err(xml::error(other, "the file holds several nets; export them as one")),
    }
}

/// A module wraps nets, or has their nodes itself.
fn nets_in<'a, 'i>(element: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    let wrapped = || xml::elements(element).filter(|&inner| xml::tag(inner) == "net");
    match xml::tag(element) {
        "module" if wrapped().next().is_some() => wrapped().collect(),
        "module" | "net" => vec![element],
        _ => Vec::new(),
    }
}

pub(super) fn coloured(element: Node) -> Error {
    xml::error(element, "coloured nets are not supported; unfold this one to a P/T net first")
}
