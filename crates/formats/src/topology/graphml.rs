//! GraphML.

use roxmltree::Node;

use super::{Graph, Id};
use crate::{Error, xml};

pub(super) fn read(text: &str) -> Result<Graph, Error> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    let top = xml::child(root, "graph").ok_or_else(|| xml::error(root, "there is no <graph>"))?;
    let label_key = |owner| {
        let is_label = |key: &Node| {
            key.attribute("attr.name") == Some("label") && key.attribute("for") == Some(owner)
        };
        xml::elements(root).find(is_label).and_then(|key| key.attribute("id"))
    };
    let node_label = label_key("node");
    let mut graph = Graph { name: data(top, label_key("graph")), ..Graph::default() };
    for element in top.descendants() {
        match xml::tag(element) {
            "node" => graph.nodes.push((id(element, "id")?, data(element, node_label))),
            "edge" => graph.edges.push((id(element, "source")?, id(element, "target")?)),
            _ => {}
        }
    }
    Ok(graph)
}

fn data(owner: Node, key: Option<&str>) -> Option<String> {
    let key = key?;
    xml::elements(owner).find(|data| data.attribute("key") == Some(key)).map(xml::content)
}

fn id(element: Node, attribute: &str) -> Result<Id, Error> {
    Ok(Id(xml::required(element, attribute)?.to_owned(), xml::range(element)))
}
