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
            bounded;
            marked place p1 as "waiting room";
            place p2;

            transition t1: "waiting room" -> p2;
        }
    "#]]
    .assert_eq(&as_adam(text));
    let pnml = read_pnml(text).unwrap();
    assert_eq!(&text[pnml.places[0].clone()], "p1");
    assert_eq!(pnml.net.places[0].display_name(), "waiting room");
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
            bounded;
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
fn capacities_and_inhibitors_block_from_their_threshold_on() {
    let threshold = |capacity: u32, arcs: &[String]| {
        let place = format!("<place id='p'><capacity><value>{capacity}</value></capacity></place>");
        let text = pnml_file(&format!("{place}<transition id='t'/>{}", arcs.concat()));
        let transition = read_pnml(&text).unwrap().net.transitions.remove(0);
        [transition.inputs, transition.inhibitors].map(|arcs| arcs.weight(PlaceId::new(0)))
    };
    let inhibitor = |tokens| arc("p", "t", &format!("<type value='inhibitor'/>{}", weight(tokens)));
    assert_eq!(threshold(0, &[arc("t", "p", "")]), [0, 0]);
    assert_eq!(threshold(1, &[arc("t", "p", "")]), [0, 1]);
    assert_eq!(threshold(1, &[arc("t", "p", ""), arc("p", "t", "")]), [1, 0]);
    assert_eq!(threshold(1, &[arc("t", "p", &weight(2))]), [1, 1]);
    assert_eq!(threshold(5, &[arc("t", "p", &weight(3)), arc("p", "t", "")]), [1, 4]);
    assert_eq!(threshold(5, &[arc("t", "p", ""), inhibitor(3), inhibitor(4)]), [0, 3]);
}

#[test]
fn a_marking_is_read_in_each_spelling_and_each_wrapping() {
    let place = |tokens| format!("<place id='p' initialMarking='{tokens}'/>");
    let files = [
        pnml_file(&place("3")),
        pnml_file(&place("3.0")),
        pnml_file(&place("Default,3")),
        format!("<pnml><constant name='K' value='3'/><net>{}</net></pnml>", place("K")),
        format!("<pnml><module><net>{}</net></module></pnml>", place("3")),
        format!("<pnml><module name='m'>{}</module></pnml>", place("3")),
        format!("<pnml><net id='blank'/><net>{}</net></pnml>", place("3")),
    ];
    for file in files {
        let pnml = read_pnml(&file).unwrap();
        assert_eq!((pnml.net.places[0].tokens, pnml.warnings), (3, Vec::new()), "{file}");
    }
}

fn warnings(text: &str) -> String {
    let warnings = read_pnml(text).unwrap().warnings.into_iter();
    warnings.map(|warning| format!("{} @ {}\n", warning.message, &text[warning.range])).collect()
}

fn stochastic(id: &str, properties: &[(&str, &str)]) -> String {
    let list = properties.iter().map(|(key, it)| format!("<property key='{key}'>{it}</property>"));
    let list: String = list.collect();
    let section = format!("<toolspecific tool='StochasticPetriNet'>{list}</toolspecific>");
    format!("<transition id='{id}'>{section}</transition>")
}

#[test]
fn all_that_is_not_understood_is_named_once() {
    let bodies = [
        "<transition id='a' guard='x > 1'/><transition id='b' guard='false'/>",
        "<transition id='a' urgent='true'><writeVariable>x</writeVariable></transition>",
        "<transition id='a'><type><text>XOR</text></type></transition>",
        "<place id='a'><marking><value>1</value></marking></place>",
        "<place id='a'><initialMarking>0</initialMarking><initialMarking>1</initialMarking></place>",
        "<referencePlace id='a' ref='p'><initialMarking>1</initialMarking></referencePlace>",
        "<arc source='p' target='t'><inscription><text>1</text><expression/></inscription></arc>",
        "<arc source='p' target='t'><name>2</name><toolspecific tool='ProM'/></arc>",
        "<variables><variable/></variables><instance ref='m'/>",
        "<toolspecific tool='Other' version='1' mode='stack'><reset/></toolspecific>",
        "<toolspecific tool='WoPeD'><invoke/></toolspecific>",
        &stochastic("a", &[("distributionType", "UNIFORM"), ("deadline", "2")]),
    ];
    let files = bodies.map(|body| pnml_file(&format!("{NODES}{body}")));
    let typed = "<pnml><net type='http://example.org/grammar/timenet'/><script/></pnml>".to_owned();
    let all: String = files.iter().chain([&typed]).map(|file| warnings(file)).collect();
    expect![[r#"
        the attribute `guard` of <transition> is ignored, here and in 1 more @ guard='x > 1'
        the attribute `urgent` of <transition> is ignored @ urgent='true'
        the element <writeVariable> of <transition> is ignored @ writeVariable
        the element <type> of <transition> is ignored @ type
        the element <marking> of <place> is ignored @ marking
        a second <initialMarking> of <place> is ignored @ initialMarking
        the element <initialMarking> of <referencePlace> is ignored @ initialMarking
        the element <expression> of <inscription> is ignored @ expression
        a weight that stands only in an arc's <name> is ignored @ arc
        the element <variables> of <page> is ignored @ variables
        the element <instance> of <page> is ignored @ instance
        the attribute `mode` in a section of the tool `Other` is ignored @ mode='stack'
        the element <reset> in a section of the tool `Other` is ignored @ reset
        the element <invoke> in a section of the tool `WoPeD` is ignored @ invoke
        priorities, also of immediate over timed transitions, are ignored: verdicts are about the net in which every enabled transition may fire @ a
        firing times of the kind `UNIFORM` are ignored: verdicts are about the net in which every enabled transition may fire @ a
        the property `deadline` in a section of the tool `StochasticPetriNet` is ignored @ property
        what the net type `http://example.org/grammar/timenet` adds to a P/T net is ignored @ http://example.org/grammar/timenet
        the element <script> of <pnml> is ignored @ script
    "#]].assert_eq(&all.replace("; verdicts are about the net without it", ""));
}

#[test]
fn what_cannot_change_a_run_gets_no_warning() {
    let text = "<pnml xmlns:xsi='urn:xsi' xsi:schemaLocation='x'><net type='P/T net' active='true'>
        <token id='Default' red='0'/><labels x='1'><text>a note</text></labels><variables/>
        <place id='p' positionX='1' invariant='&lt; inf'><graphics><position x='1'/></graphics>
          <initialMarking><text>1</text><toolspecific tool='x'><dots/></toolspecific></initialMarking>
          <toolspecific tool='ProM' version='6.4' localNodeID='1'/></place>
        <transition id='u' distribution='constant' value='1.0' firingMode='Random'/>
        <transition id='t' guard='true' urgent='false'><rate><value>2</value></rate><guard/>
          <toolspecific tool='Other' version='1'><visible>true</visible></toolspecific>
          <toolspecific tool='WoPeD'><trigger type='200'/><time>0</time></toolspecific></transition>
        <arc source='p' target='t'><arcpath x='1'/><tagged><value>false</value></tagged></arc>
        <toolspecific tool='nupn'><structure safe='true'/></toolspecific>
        <finalmarkings><marking><place idref='p'/></marking></finalmarkings></net>
        <net active='false'><script/></net><query name='q'/><k-bound bound='3'/>
        <feature isTimed='true' isStochastic='false'/></pnml>";
    assert_eq!(warnings(text), "");
}

#[test]
fn stochastic_sections_get_a_warning_where_they_rule_out_runs() {
    let count = |transitions: [(&str, &str); 2]| {
        let nodes = ["a", "b"].iter().zip(transitions).map(|(id, (kind, priority))| {
            stochastic(id, &[("distributionType", kind), ("priority", priority), ("weight", "1")])
        });
        warnings(&pnml_file(&nodes.collect::<String>())).matches("priorities").count()
    };
    assert_eq!(count([("EXPONENTIAL", "0"), ("EXPONENTIAL", "0")]), 0);
    assert_eq!(count([("IMMEDIATE", "1"), ("IMMEDIATE", "1")]), 0);
    assert_eq!(count([("IMMEDIATE", "1"), ("IMMEDIATE", "2")]), 1);
    assert_eq!(count([("IMMEDIATE", "1"), ("EXPONENTIAL", "0")]), 1);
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
        "<place id='full' initialMarking='2' capacity='1'/>",
        "<place id='r' initialMarking='1,5'/>",
        "<place id='r' initialMarking='1.000'/>",
        "<transportArc source='p' transition='t' target='q' inscription='[1,inf)'/>",
        "<group><place id='r'/></group><arc source='r' target='t'/>",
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
        "<pnml><net id='a'><place id='p'/></net><net id='b'><place id='q'/></net></pnml>",
        "<pnml><net id='a' active='false'/></pnml>",
        "<pnml/>",
        "<html/>",
    ];
    let files = bodies.iter().map(|body| pnml_file(&format!("{NODES}{body}")));
    let files = files.chain(others.map(String::from));
    let complaints: String = files.map(|file| complaint(&file, read_pnml) + "\n").collect();
    expect![[r#"
        `full` starts with 2 tokens, more than its capacity @ full
        the initialMarking `1,5` is not a whole number below 2^32 @ r
        the initialMarking `1.000` is not a whole number below 2^32 @ r
        timed nets are not supported: this has a time limit @ transportArc
        `r` is a <place> in a <group>, which we do not read as a node of the net @ r
        the initialMarking `many` is not a whole number below 2^32 @ r
        <initialMarking> holds no plain number @ initialMarking
        coloured nets are not supported; unfold this one to a P/T net first @ r
        coloured nets are not supported; unfold this one to a P/T net first @ hlinitialMarking
        timed nets are not supported: this has a time limit @ r
        the id `t` is declared twice @ t
        <place> lacks its `id` @ place
        no place or transition has the id `nowhere` @ nowhere
        this arc joins two places @ a
        arcs of the type `reset` are not supported @ a
        timed nets are not supported: this has a time limit @ a
        this reference leads round in a circle @ a
        this reference leads to the wrong kind of node @ a
        malformed XML: expected 'place' tag, not 'page' @ 
        coloured nets are not supported; unfold this one to a P/T net first @ c
        the file holds several nets; export them as one @ b
        no net of the file is active @ a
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

#[test]
fn the_units_of_a_nupn_section_are_kept_as_far_as_they_name_places() {
    let units = "<unit><places/></unit><unit><places>q gone t p q</places></unit>";
    let section =
        format!("<toolspecific tool='nupn'><structure>{units}</structure></toolspecific>");
    let net = read_pnml(&pnml_file(&format!("{NODES}{section}"))).unwrap().net;
    assert_eq!(net.units, [[PlaceId::new(0), PlaceId::new(1)]]);
}
