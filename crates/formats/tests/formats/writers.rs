//! That conversions keep verdicts is tested through the binary; here, the texts themselves.

use adammc_formats::{
    Annotations, Highlight, NetView, Spec, Written, read_pnml, write_adam, write_apt, write_dot,
    write_pnml,
};
use adammc_model::{
    Atom, Chain, ChainMove, Counterexample, Fairness, Formula, Net, Node, NodeId, PlaceId, Runs,
    Transit, Transition, TransitionId,
};
use adammc_network::{Builtin, Change, Model, Network, Rule, Stage, SwitchId, Update};
use expect_test::expect;

const IN: PlaceId = PlaceId::new(0);
const OUT: PlaceId = PlaceId::new(1);

/// Uses all that a net can have.
pub(crate) fn net() -> Net {
    let mut net = Net { name: "Sample".into(), runs: Runs::Concurrent, ..Net::default() };
    net.add_place("G", 1);
    net.add_place("way <\"out\"> \\N &amp;", 0);
    net.places[0].chain = true;
    net.add_transition(Transition {
        name: "go".into(),
        fairness: Fairness::Strong,
        inputs: vec![IN].into(),
        outputs: vec![OUT].into(),
        inhibitors: vec![OUT].into(),
        transits: vec![Transit { from: None, to: OUT }, Transit { from: Some(IN), to: OUT }],
        ..Transition::default()
    });
    let (inputs, outputs) = (vec![IN].into(), vec![IN].into());
    net.add_transition(Transition {
        name: "drop".into(),
        inputs,
        outputs,
        ..Transition::default()
    });
    net
}

fn spec(name: &str, build: impl FnOnce(&mut Formula)) -> Spec {
    let mut formula = Formula::default();
    build(&mut formula);
    Spec { name: name.into(), formula }
}

fn leaves() -> Spec {
    spec("leaves", |formula| {
        let [inside, outside] = [IN, OUT].map(|place| formula.add_atom(Atom::Place(place)));
        let until = formula.add(Node::Until(inside, outside));
        formula.add(Node::AllChains(until));
    })
}

fn shown(Written { text, warnings }: Written) -> String {
    warnings.iter().map(|warning| format!("warning: {warning}\n")).collect::<String>() + &text
}

#[test]
fn a_net_as_adam() {
    expect![[r#"
        net Sample {
            runs concurrent;
            marked place "G";
            place "way <\"out\"> \\N &amp;";
            chain "G";

            strong transition go: "G" -> "way <\"out\"> \\N &amp;" unless "way <\"out\"> \\N &amp;" {
                new -> "way <\"out\"> \\N &amp;";
                "G" -> "way <\"out\"> \\N &amp;";
            }
            transition drop: "G" -> "G";

            spec leaves: A ("G" U "way <\"out\"> \\N &amp;");
        }
    "#]].assert_eq(&shown(write_adam(&net().into(), &[leaves()])));
}

#[test]
fn a_net_as_apt() {
    let annotations = Annotations {
        description: Some("Two places.".into()),
        places: vec![vec![("xCoord".into(), "1.5".into())], Vec::new()],
        ..Annotations::default()
    };
    expect![[r#"
        warning: `.apt` holds one spec: `leaves` is kept, and not `leaves`
        warning: in `.apt` a stranded chain waits instead of ending (`drop` in `G`); new `_ended` places keep this spec's verdict, but not that of others
        warning: `.apt` cannot spell some names: `G` is now `G_`, `way <"out"> \N &amp;` is now `way_out_N_amp`
        warning: the original tool ignores `runs="concurrent"`; give it `-max ConF`
        .name "Sample"
        .description "Two places."
        .type LPN
        .options
        runs="concurrent",
        formula="A ((G_ OR G_ended) U way_out_N_amp)"

        .places
        G_[xCoord=1.5, itfl="true"]
        way_out_N_amp
        G_ended

        .transitions
        go[strongFair="true", tfl="> -> {way_out_N_amp}, G_ -> {way_out_N_amp}"]
        drop[tfl="G_ -> {G_ended}"]

        .flows
        go: {G_} -> {way_out_N_amp}
        go: {way_out_N_amp} -> {}[inhibitor="true"]
        drop: {G_, G_ended} -> {G_, G_ended}

        .initial_marking {G_, G_ended}
    "#]].assert_eq(&shown(write_apt(&net().into(), &[leaves(), leaves()], &annotations)));
}

#[test]
fn pnml_gives_the_same_net_back() {
    let mut net = Net { name: "1 < 2".into(), bounded: true, ..net() };
    net.transitions[1].inputs = [(IN, 2)].into_iter().collect();
    let written = write_pnml(&net.clone().into(), &[leaves()]);
    assert_eq!(read_pnml(&written.text).unwrap().net, net);
    expect![[r#"
        PNML holds no specs: `leaves` left out
        other tools ignore the `toolspecific` sections that hold transits, fairness, the kind of runs, names that are no XML ids
        inhibitor arcs are not standard PNML; some tools read them as inputs"#]].assert_eq(&written.warnings.join("\n"));
}

#[test]
fn a_picture_colours_transits_and_numbers_steps() {
    let moves = vec![ChainMove { step: 0, to: OUT }];
    let chain = Chain { formula: NodeId::new(0), created_by: None, origin: IN, moves };
    let run = Counterexample {
        steps: vec![TransitionId::new(0)],
        loop_start: 1,
        is_open: false,
        chains: vec![chain],
    };
    let highlight =
        Highlight { run: &run, key_steps: &[0], crux: &[], caption: "a \"caption\"\x1b" };
    expect![[r##"
        digraph "Sample" {
          graph [rankdir=LR, fontname=Helvetica, label="Sample\na \"caption\"\\u{1b}\nbold: the way that violates the spec\nin colour: a chain leaves a transition by the colour that it came in by\na ring: the place blocks the transition\ndashed: the place is only read"];
          node [fontname=Helvetica, fontsize=12, style=filled, fillcolor=white];
          edge [fontname=Helvetica, fontsize=10, color="#555555"];
          p0 [shape=ellipse, label="G\n● chain", color="#d55e00", penwidth=3];
          p1 [shape=ellipse, label="way <\"out\"> \\N &amp;amp;", color="#d55e00", penwidth=3];
          t0 [shape=box, fillcolor="#ffe9a8", label="go\nstrongly fair\nstep 1"];
          p0 -> t0 [color="#009e73", penwidth=4];
          t0 -> p1 [color="#0072b2:#009e73", penwidth=4, label=" new"];
          p1 -> t0 [arrowhead=odot];
          t1 [shape=box, fillcolor="#eeeeee", label="drop"];
          p0 -> t1 [style=dashed, label=" ends the chain"];
        }
    "##]]
    .assert_eq(&write_dot(&net().into(), NetView::Whole, Some(highlight)));
}

#[test]
fn a_picture_shows_labels_counts_and_weights() {
    let mut net = Net { bounded: true, ..Net::default() };
    let stock = net.add_place("p17", 12);
    net.places[0].label = Some("stock".into());
    let weighted = |weight| [(stock, weight)].into_iter().collect();
    net.add_transition(Transition {
        name: "t3".into(),
        label: Some("sell".into()),
        inputs: weighted(3),
        outputs: weighted(2),
        inhibitors: weighted(20),
        ..Transition::default()
    });
    let dot = write_dot(&net.into(), NetView::Flow, None);
    expect![[r##"
          p0 [shape=ellipse, label="stock\n12 ●"];
          t0 [shape=box, fillcolor="#eeeeee", label="sell"];
          p0 -> t0 [label=" 3"];
          t0 -> p0 [label=" 2"];
          p0 -> t0 [arrowhead=odot, label=" 20"];
        }"##]]
    .assert_eq(&dot.lines().skip(4).collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_network_keeps_its_update_and_the_names_of_built_ins() {
    let [a, b, c] = [0, 1, 2].map(SwitchId::new);
    let [x, y, z] = [(b, Some(c), None), (a, None, Some(c)), (a, Some(b), None)]
        .map(|(switch, new, old)| Change { switch, new, old });
    let update = Update::from_stages(&[Stage::Batch(vec![x, y]), Stage::Batch(vec![z])]);
    let model = Model::from(Network {
        unmatched: None,
        name: "Triangle".into(),
        switches: vec!["a".into(), "New York".into(), "c".into()],
        links: vec![(a, b), (b, c), (a, c)],
        ingress: vec![a],
        egress: vec![c],
        forwarding: vec![Rule { from: a, to: c }],
        update,
        runs: Runs::default(),
    });
    let spec = spec("s", |formula| {
        let builtins = [Builtin::Updated, Builtin::LoopFreedom, Builtin::Waypoint(b)];
        let parts =
            builtins.map(|builtin| builtin.expand(model.encoding.as_ref().unwrap(), formula));
        formula.add(Node::And(parts.to_vec()));
    });
    expect![[r##"
        network Triangle {
            switch a, "New York", c;
            link a -- "New York", "New York" -- c, a -- c;
            ingress a;
            egress c;
            forward a.fwd(c);

            update (upd("New York".fwd(c/-)) || upd(a.fwd(-/c))) >> upd(a.fwd("New York"/-));

            spec s: updated & loop_freedom & A (!c W "New York");
        }
        digraph "Triangle" {
          graph [rankdir=LR, fontname=Helvetica, label="Triangle\nsolid: rule; dashed: added by the update; dotted: removed by it"];
          node [fontname=Helvetica, fontsize=12, style=filled, fillcolor=white];
          edge [fontname=Helvetica, fontsize=10, color="#555555"];
          p0 [shape=box, label="a\ningress"];
          p1 [shape=ellipse, label="New York"];
          p2 [shape=box, label="c\negress"];
          p0 -> p1 [style=dashed, color="#009e73", penwidth=2, label="added: batch 2"];
          p0 -> p2 [style=dotted, color="#cc79a7", penwidth=2, label="removed: batch 1"];
          p1 -> p2 [style=dashed, color="#009e73", penwidth=2, label="added: batch 1"];
        }
    "##]].assert_eq(&(shown(write_adam(&model, &[spec])) + &write_dot(&model, NetView::Whole, None)));
}

#[test]
fn shared_parts_do_not_explode() {
    let doubling = spec("doubling", |formula| {
        let mut part = formula.add_atom(Atom::Place(IN));
        for _ in 0..200 {
            let next = formula.add(Node::Next(part));
            part = formula.add(Node::Until(part, next));
        }
    });
    let (model, specs) = (net().into(), [doubling]);
    assert!(write_adam(&model, &specs).text.len() < 20_000);
    let apt = write_apt(&model, &specs, &Annotations::default());
    assert!(!apt.text.contains("formula="));
    assert!(apt.warnings.iter().any(|warning| warning.contains("the spec is left out")));
}
