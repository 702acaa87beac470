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
        "graph [ ]",
        ".states a b .arcs a x",
        ".states a[initial .arcs",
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
        the graph has no node @ 
        the edge that starts here has no end @ a
        this `[` is never closed @ [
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

/// The name, the links and the warnings.
fn summary(text: &str) -> String {
    let topology = read_topology(text).unwrap();
    let name = |switch: SwitchId| &topology.switches[switch.index()];
    let links = topology.links.iter().map(|&(a, b)| format!("{} -- {}", name(a), name(b)));
    let warnings = topology.warnings.iter().map(|warning| format!("\n  {}", warning.message));
    format!(
        "{}, {} switches: {}{}\n",
        topology.name.as_deref().unwrap_or("no name"),
        topology.switches.len(),
        links.collect::<Vec<_>>().join(", "),
        warnings.collect::<String>()
    )
}

#[test]
fn switches_have_the_names_that_each_tool_shows() {
    let networkx = "<graphml><key id='d0' for='graph' attr.name='name'/>
        <graph edgedefault='undirected'><data key='d0'>ring</data>
        <node id='Berlin'/><node id='Köln'/><edge source='Berlin' target='Köln'/></graph></graphml>";
    let networkx_gml = r#"graph [ name "ring" node [ id 0 label "K&#246;ln" ]
        node [ id 1 label "1" name "M&uuml;nchen" ] edge [ source 0 target 1 ] ]"#;
    let igraph = "<graphml><key id='v_name' for='node' attr.name='name'/><graph>
        <node id='n0'><data key='v_name'>Oslo</data></node><node id='n1'/>
        <edge source='n0' target='n1'/></graph></graphml>";
    let igraph_gml = r#"Creator "igraph" Version 1 graph [ directed 0
        node [ id 0 name "Oslo" ] node [ id 1 name "Bod&#xF8;" ] edge [ source 0 target 1 ] ]"#;
    let yed = "<graphml xmlns:y='urn:y'><graph edgedefault='directed'>
        <node id='n0'><data><y:NodeLabel>site</y:NodeLabel></data><graph>
          <node id='n0::n0'><data><y:ShapeNode><y:NodeLabel/>
            <y:NodeLabel>core\n1<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
        </graph></node>
        <node id='n1'><data><y:Label><y:Label.Text>edge</y:Label.Text></y:Label></data></node>
        <edge source='n0::n0' target='n1'><data><y:Arrows source='none' target='none'/></data></edge>
        </graph></graphml>";
    let yed_gml = r##"graph [ directed 1 node [ id 0 label "" LabelGraphics [ text "core" ] ]
        node [ id 1 label "edge" ] node [ id 2 label "site" isGroup 1 ]
        edge [ source 0 target 1 graphics [ fill "#000000" ] ] ]"##;
    let transition_system = r#".name "pair" .type LTS .states a[initial] b // c
        .labels ab ba[x="]"] .arcs a ab b[length=2] b ba a"#;
    let network = ".switches 1 2 .connections 1 2 .ingress={1} .egress={2} .forwarding 1.fwd(2)";
    let repeated = r#"graph [ node [ id 0 label "a" ] node [ id 1 label "a" ]
        node [ id 2 label "a_2" ] edge [ source 1 target 2 ] ]"#;
    let texts = [
        networkx,
        networkx_gml,
        igraph,
        igraph_gml,
        yed,
        yed_gml,
        transition_system,
        network,
        repeated,
    ];
    expect![[r#"
        ring, 2 switches: Berlin -- Köln
        ring, 2 switches: Köln -- München
        no name, 2 switches: Oslo -- n1
        no name, 2 switches: Oslo -- Bodø
        no name, 2 switches: core 1 -- edge
        no name, 2 switches: core -- edge
        pair, 2 switches: a -- b
        no name, 2 switches: 1 -- 2
        no name, 3 switches: a_3 -- a_2
    "#]]
    .assert_eq(&texts.map(summary).concat());
}

#[test]
fn what_links_cannot_say_gets_a_warning() {
    let gml = |edges: &str| format!("graph [ node [ id 0 ] node [ id 1 ] {edges} directed 1 ]");
    let graphml = |default: &str, edges: &str| {
        let nodes = "<node id='a'/><node id='b'/>";
        format!("<graphml><graph edgedefault='{default}'>{nodes}{edges}</graph></graphml>")
    };
    let texts = [
        gml("edge [ source 1 target 0 ]"),
        gml("edge [ source 1 target 0 ] edge [ source 0 target 1 ]"),
        gml("") + &gml(""),
        graphml("directed", "<edge source='a' target='b'/>"),
        graphml("undirected", "<edge source='a' target='b' directed='true'/><hyperedge/>"),
        ".type LTS .states a b c .labels x .arcs a x b b x c".to_owned(),
    ];
    expect![[r#"
        no name, 2 switches: s1 -- s0
          the direction of the edge from `s1` to `s0` is dropped: a link works both ways
        no name, 2 switches: s1 -- s0
        no name, 2 switches: 
          only the first graph of the file is read
        no name, 2 switches: a -- b
          the direction of the edge from `a` to `b` is dropped: a link works both ways
        no name, 2 switches: a -- b
          each <hyperedge> is left out: a link joins two switches
          the direction of the edge from `a` to `b` is dropped: a link works both ways
        no name, 3 switches: a -- b, b -- c
          the direction of the edge from `a` to `b`, and of 1 more, is dropped: a link works both ways
    "#]].assert_eq(&texts.map(|text| summary(&text)).concat());
}

#[test]
fn another_format_is_told_which_are_read() {
    let texts = [
        "digraph { graph [rankdir=LR]; a -> b }",
        r#"{"nodes": [], "links": []}"#,
        "a,b\nb,c\n",
        "0 1\n1 2\n",
        "<gexf><graph/></gexf>",
        ".type LPN .places p",
        "",
    ];
    for text in texts {
        assert!(complaint(text, read_topology).contains("as GraphML, as GML, or"), "{text}");
    }
}
