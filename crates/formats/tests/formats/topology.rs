use adammc_formats::read_topology;
use adammc_network::SwitchId;
use expect_test::expect;

use crate::complaint;

pub(crate) const GRAPHML: &str = r#"<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key attr.name="label" attr.type="string" for="graph" id="d1"/>
  <key attr.name="Country" attr.type="string" for="node" id="d2"/>
  <key attr.name="label" attr.type="string" for="node" id="d3"/>
  <graph edgedefault="undirected">
    <data key="d1">Coast</data>
    <node id="0"><data key="d2">Here</data><data key="d3">Port [A] &amp; Bay</data></node>
    <node id="1"><data key="d3">None</data></node>
    <node id="2"><data key="d3">None</data></node>
    <node id="7"/>
    <edge source="0" target="1"/><edge source="1" target="0"/>
    <edge source="2" target="2"/><edge source="7" target="2"/>
  </graph>
</graphml>"#;

pub(crate) const GML: &str = r#"# A comment [
graph [
  label "Coast"
  multigraph 1
  node [ id 0 Country "Here" label "Port [A] &amp; B&#97;y" Longitude -1.5 ]
  node [ id 1 label "None" graphics [ id 9 label "inner" ] ]
  node [ id 2 label "None" ]
  node[id 7]
  edge [ source 0 target 1 id "e0" ] edge [ source 1 target 0 ]
  edge [ source 2 target 2 ] edge [ source 7 target 2 ]
]"#;

#[test]
fn both_formats_give_distinct_names_and_simple_links() {
    for text in [GRAPHML, GML] {
        let topology = read_topology(text).unwrap();
        assert_eq!(topology.name.as_deref(), Some("Coast"));
        assert_eq!(topology.switches, ["Port [A] & Bay", "None", "None_2", "s7"]);
        assert_eq!(
            topology.links,
            [(0, 1), (3, 2)].map(|(a, b)| (SwitchId::new(a), SwitchId::new(b)))
        );
    }
}

#[test]
fn a_broken_graph_is_refused_at_its_fault() {
    let deep = "graph [ ".repeat(100_000);
    let texts = [
        "",
        "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]",
        "graph [ node [ id 1 ] node [ id 1 ] ]",
        "graph [ node [ label \"x\" ] ]",
        "graph [ label \"x ]",
        "graph [ node ]",
        "graph [ ] ]",
        "<graphml><graph><node id='a'/><edge source='a'/></graph></graphml>",
        &deep,
    ];
    expect![[r#"
        the file holds no node of a GraphML or GML graph @ 
        no node has the id `2` @ 2
        two nodes have the id `1` @ 1
        the entry that ends here has no `id` @ ]
        this string is never closed @ "
        this key has no value @ node
        this `]` closes nothing @ ]
        <edge> lacks its `target` @ edge
        `graph [` is never closed @ 
    "#]]
    .assert_eq(&texts.map(|text| complaint(text, read_topology) + "\n").concat());
}
