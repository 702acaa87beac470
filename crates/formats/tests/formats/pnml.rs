use adammc_formats::read_pnml;
use adammc_model::PlaceId;
use expect_test::expect;

use crate::{as_adam, complaint, pnml_file};

const NODES: &str = "<place id='p' initialMarking='1'/><place id='q'/><transition id='t'/>";

fn arc(source: &str, target: &str, labels: &str) -> String {
    format!("<arc source='{source}' target='{target}'>{labels}</arc>")
}

fn weight(weight: u32) -> String {
    format!("<inscription><text>{weight}</text></inscription>")
}

fn transition_line(body: &str) -> String {
    let text = as_adam(&pnml_file(body));
    text.lines().find(|line| line.contains("transition")).unwrap().trim().to_owned()
}

#[test]
fn nodes_are_named_by_id_across_pages_and_references() {
    let text = r#"<?xml version="1.0"?><!DOCTYPE pnml>
    <x:pnml xmlns:x="urn:any"><x:net id="Pages">
      <x:page id="one">
        <x:place id="p1"><x:name><x:text>waiting room</x:text></x:name>
          <x:initialMarking><x:graphics/><x:text> <!-- one --> 1 </x:text></x:initialMarking></x:place>
        <x:page id="inner"><x:transition id="t1"/><x:referencePlace id="r2" ref="r1"/></x:page>
      </x:page>
      <x:page id="two">
        <x:referencePlace id="r1" ref="p1"/><x:referenceTransition id="r3" ref="t1"/>
        <x:place id="p2"><x:initialMarking><x:text/></x:initialMarking></x:place>
        <x:arc id="a" source="r2" target="t1"/><x:arc id="a" source="r3" target="p2"/>
      </x:page>
      <finalmarkings><marking><place idref="p2"><text>1</text></place></marking></finalmarkings>
    </x:net></x:pnml>"#;
    expect![[r#"
        net Pages {
            marked place p1;
            place p2;

            transition t1: p1 -> p2;
        }
    "#]]
    .assert_eq(&as_adam(text));
    let first = &read_pnml(text).unwrap().places[0];
    assert_eq!((&text[first.range.clone()], first.label.as_deref()), ("p1", Some("waiting room")));
}

#[test]
fn a_subprocess_takes_the_place_of_its_transition() {
    let outer = [NODES, &arc("p", "t", ""), &arc("t", "q", "")].concat();
    let border = "<place id='p'/><place id='q'/>";
    let inner =
        ["<transition id='inner'/>", &arc("p", "inner", ""), &arc("inner", "q", "")].concat();
    let refined = pnml_file(&format!("<page id='t'><net>{border}{inner}</net></page>{outer}"));
    expect![[r#"
        net N {
            marked place p;
            place q;

            transition inner: p -> q;
        }
    "#]]
    .assert_eq(&as_adam(&refined));
    let blank = format!("{outer}<page id='t'><net>{border}</net></page>");
    assert_eq!(transition_line(&blank), "transition t: p -> q;");
}

#[test]
fn each_tool_spells_its_arcs_its_own_way() {
    let inhibited = "transition t: -> unless p;";
    let cases = [
        (arc("p", "t", "<type value='inhibitor'/>"), inhibited),
        (arc("p", "t", "<arctype><text>inhibitor</text></arctype>"), inhibited),
        ("<inhibitorArc source='p' target='t'/>".into(), inhibited),
        (
            "<arc source='p' target='t' type='tapnInhibitor' inscription='[0,inf)'/>".into(),
            inhibited,
        ),
        (arc("p", "t", &format!("<type value='inhibitor'/>{}", weight(2))), "transition t: ->;"),
        (arc("p", "t", "<type value='test'/>"), "transition t: p -> p;"),
        (arc("p", "t", &weight(0)), "transition t: ->;"),
        (
            arc("p", "t", "<inscription><value>Default,1,Red,0</value></inscription>"),
            "transition t: p ->;",
        ),
    ];
    for (arc, expected) in cases {
        assert_eq!(transition_line(&format!("{NODES}{arc}")), expected, "{arc}");
    }
}

#[test]
fn weights_count_and_parallel_arcs_add_up() {
    let arcs = [arc("p", "t", ""), arc("p", "t", ""), arc("t", "q", &weight(3))].concat();
    let net = read_pnml(&pnml_file(&format!("{NODES}{arcs}"))).unwrap().net;
    assert_eq!(net.transitions[0].inputs.weight(PlaceId::new(0)), 2);
    assert_eq!(net.transitions[0].outputs.weight(PlaceId::new(1)), 3);
}

#[test]
fn a_capacity_blocks_what_would_exceed_it() {
    let with = |capacity: u32, arcs: &[String]| {
        let place = format!("<place id='p'><capacity><value>{capacity}</value></capacity></place>");
        transition_line(&format!("{place}<transition id='t'/>{}", arcs.concat()))
    };
    assert_eq!(with(1, &[arc("t", "p", "")]), "transition t: -> p unless p;");
    assert_eq!(with(1, &[arc("t", "p", ""), arc("p", "t", "")]), "transition t: p -> p;");
    assert!(with(1, &[arc("t", "p", &weight(2))]).ends_with("t: p -> p, overflow unless p;"));
    assert_eq!(with(2, &[arc("t", "p", "")]), "transition t: -> p;");
    assert_eq!(with(0, &[arc("t", "p", "")]), "transition t: -> p;");
}

#[test]
fn priorities_get_a_warning_only_where_they_differ() {
    let warnings = |second: &str| {
        let body = format!("<transition id='a' priority='1'/><transition id='b' {second}/>");
        read_pnml(&pnml_file(&body)).unwrap().warnings.len()
    };
    assert_eq!(warnings("priority='1'"), 0);
    assert_eq!(warnings("priority='2'"), 1);
    assert_eq!(warnings("priority='1' timed='true'"), 1);
}

#[test]
fn a_refusal_names_its_cause_and_its_place() {
    let bodies = [
        "<place id='full'><initialMarking><text>2</text></initialMarking></place>",
        "<place id='r' initialMarking='many'/>",
        "<place id='r'><initialMarking><token><value>1</value></token></initialMarking></place>",
        "<place id='r' initialMarking='Default,0,Red,1'/>",
        "<place id='r'><hlinitialMarking/></place>",
        "<place id='r' invariant='&lt;= 5'/>",
        "<place id='t'/>",
        "<place/>",
        "<arc source='p' target='nowhere'/>",
        "<arc id='a' source='p' target='q'/>",
        "<arc id='a' source='p' target='t' type='reset'/>",
        "<arc id='a' source='p' target='t' inscription='[2,5]'/>",
        "<referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/>",
        "<referencePlace id='a' ref='t'/>",
        "<place id='r'>",
    ];
    let others = [
        "<pnml><net id='c' type='http://www.pnml.org/version-2009/grammar/symmetricnet'/></pnml>",
        "<pnml><net id='a'/><net id='b'/></pnml>",
        "<pnml/>",
        "<html/>",
    ];
    let files = bodies.iter().map(|body| pnml_file(&format!("{NODES}{body}")));
    let files = files.chain(others.map(String::from));
    let complaints: String = files.map(|file| complaint(&file, read_pnml) + "\n").collect();
    expect![[r#"
        the net is not safe: `full` starts with 2 tokens @ full
        the initialMarking `many` is not a whole number below 2^32 @ r
        <initialMarking> holds no plain number @ initialMarking
        coloured nets are not supported; unfold this one to a P/T net first @ r
        coloured nets are not supported; unfold this one to a P/T net first @ hlinitialMarking
        timed nets are not supported: this has a time limit @ r
        the id `t` is declared twice @ t
        <place> lacks its `id` @ place
        no place or transition has the id `nowhere` @ nowhere
        an arc must join a place and a transition @ a
        arcs of the type `reset` are not supported @ a
        timed nets are not supported: this has a time limit @ a
        this reference leads round in a circle @ a
        this reference leads to the wrong kind of node @ a
        malformed XML: expected 'place' tag, not 'page' @ 
        coloured nets are not supported; unfold this one to a P/T net first @ c
        the file holds several nets; export them as one @ b
        the file holds no <net> @ pnml
        this is not PNML: it starts with <html>, not <pnml> @ html
    "#]]
    .assert_eq(&complaints);
}

#[test]
fn entities_and_nesting_work_up_to_their_limits() {
    let with =
        |entities: &str, body: &str| format!("<!DOCTYPE pnml [{entities}]>{}", pnml_file(body));
    assert!(as_adam(&with("<!ENTITY e 'here'>", "<place id='&e;'/>")).contains("place here;"));
    let nested = |depth| pnml_file(&("<page>".repeat(depth) + NODES + &"</page>".repeat(depth)));
    assert_eq!(read_pnml(&nested(9_000)).unwrap().net.places.len(), 2);

    let level = |n: usize| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10));
    let laughs = "<!ENTITY e0 'ha'>".to_owned() + &(1..10).map(level).collect::<String>();
    let long = format!("<!ENTITY e '{}'>", "x".repeat(100_000));
    let attributes: String = (0..300).map(|n| format!(" a{n}=''")).collect();
    let files = [
        with(&laughs, "&e9;"),
        with(&long, &"&e;".repeat(1000)),
        with("<!ENTITY e SYSTEM 'other.xml'>", "&e;"),
        with("<!ENTITY e '<page/>'>", "&e;"),
        nested(20_000),
        pnml_file(&format!("<page{attributes}/>")),
    ];
    let messages: String =
        files.iter().map(|file| read_pnml(file).unwrap_err().message + "\n").collect();
    expect![[r#"
        this XML entity expands past the limit of 10 levels and 255 references
        the XML entities may expand past the limit of 16 MiB
        an external XML entity is never read
        an XML entity may hold text only
        the XML is nested deeper than the limit of 10000 levels
        the element has more attributes than the limit of 256
    "#]]
    .assert_eq(&messages);
}
