//! `unmatched`, `dropped` and `drain`.

use adammc_network::Unmatched;
use expect_test::expect;

use crate::{model, open, report};

const LINE: &str = "switch a, b; link a -- b; ingress a; egress b;";

fn reported(items: &str) -> String {
    let (db, file) = open(&format!("network N {{ {LINE} {items} }}"));
    report(&db, file)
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
