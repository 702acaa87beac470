//! `unmatched`, `dropped`, `drain`, and networks from a topology.

use adammc_analysis::{Database, File, Import};
use adammc_network::Unmatched;
use expect_test::expect;

use crate::{model, open, report};

const LINE: &str = "switch a, b; link a -- b; ingress a; egress b;";
const TRIANGLE: &str = r#"graph [
    node [ id 0 label "Oslo" ] node [ id 1 label "Bergen" ] node [ id 2 label "New York" ]
    edge [ source 0 target 1 ] edge [ source 1 target 2 ] edge [ source 2 target 0 ] ]"#;

fn reported(items: &str) -> String {
    let (db, file) = open(&format!("network N {{ {LINE} {items} }}"));
    report(&db, file)
}

fn with_topology(text: &str, topology: &str) -> (Database, File) {
    let (mut db, file) = open(text);
    let target = Ok(db.open("t.gml".as_ref(), topology.to_owned()));
    db.set_imports(file, vec![Import { string: "t.gml".into(), path: "t.gml".into(), target }]);
    (db, file)
}

#[test]
fn a_network_says_once_what_becomes_of_unmatched_packets() {
    let unmatched = |item: &str| {
        let info = model(&format!("network N {{ {LINE} {item} }}"));
        info.model().unwrap().encoding.as_ref().unwrap().network.unmatched
    };
    let expected = [None, Some(Unmatched::Wait), Some(Unmatched::Drop)];
    assert_eq!(["", "unmatched wait;", "unmatched drop;"].map(unmatched), expected);
    expect![[r#"
        Error repeated ‹unmatched wait;›: a model has at most one `unmatched`
        Error syntax ‹dorp›: unknown keyword `dorp`; did you mean `drop`?
        checkable: []
    "#]]
    .assert_eq(&reported("unmatched drop; unmatched wait; unmatched dorp;"));
}

#[test]
fn dropped_speaks_of_a_packet_that_can_be_dropped() {
    let specs = "let lost = dropped; spec inside: A G !lost; spec outside: G !lost;";
    expect![[r#"
        Warning nothing-dropped ‹dropped›: no packet is ever dropped, as the network does not say `unmatched drop`
        Error misused-name ‹lost›: `dropped` speaks of one packet, so it stands under `A`: `A G !dropped`
        checkable: [inside]
    "#]].assert_eq(&reported(specs));
}

#[test]
fn a_drain_stands_only_in_the_outermost_sequence() {
    let (add, remove) = ("upd(a.fwd(b))", "upd(a.fwd(-/b))");
    let is_misplaced = |update| reported(&format!("update {update};")).contains("misplaced-drain");
    assert!(!is_misplaced(format!("{add} >> drain >> {remove}")));
    assert!(!is_misplaced(format!("[drain >> ({add} || {remove}) >> drain >> drain]")));
    assert!(!is_misplaced("drain".to_owned()));
    assert!(is_misplaced(format!("{add} || drain")));
    assert!(is_misplaced(format!("({add} >> drain) >> {remove}")));
}

#[test]
fn the_new_words_are_still_names() {
    let (db, file) = open(
        "network N { switch drain, dropped, unmatched; link drain -- dropped, unmatched -- drain;
            unmatched drop; ingress drain; egress dropped;
            update upd(drain.fwd(dropped)) >> drain; spec s: A F dropped; }",
    );
    assert_eq!(report(&db, file), "checkable: [s]\n");
}

#[test]
fn networks_share_a_topology_and_may_add_to_it() {
    let (db, file) = with_topology(
        r#"network West from "t.gml" { ingress Oslo; egress "New York";
            forward Oslo.fwd("New York"); spec west: connectivity; }
        network Home from "t.gml" { switch pc; link pc -- Bergen; spec home: A G !pc; }"#,
        TRIANGLE,
    );
    assert_eq!(report(&db, file), "checkable: [west, home]\n");
    let home = &db.models(file)[1];
    let network = &home.model().unwrap().encoding.as_ref().unwrap().network;
    assert_eq!(network.switches, ["Oslo", "Bergen", "New York", "pc"]);
    assert_eq!(network.links.len(), 4);
    assert!(home.with_update("upd(Oslo.fwd(Bergen))").value.is_some());
}

#[test]
fn a_fault_in_or_about_the_topology_has_one_message() {
    let text = r#"network N from "t.gml" { switch Oslo; ingress Bergn; spec s: A F Bergen; }"#;
    let reports = [TRIANGLE, "graph [\n node [ id 0 ]\n edge [ source 0 target 7 ] ]"]
        .map(|topology| with_topology(text, topology))
        .map(|(db, file)| report(&db, file));
    expect![[r#"
        Error duplicate-name ‹Oslo›: `Oslo` is already a switch of the imported topology
        Error unknown-name ‹Bergn›: unknown switch `Bergn`; did you mean `Bergen`?
        checkable: []
        Error import ‹"t.gml"›: cannot import `t.gml`: line 3: no node has the id `7`
        checkable: []
    "#]]
    .assert_eq(&reports.concat());
}
