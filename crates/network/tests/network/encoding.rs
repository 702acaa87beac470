use adammc_model::*;
use adammc_network::*;
use expect_test::expect;

/// `a` moves from `b` to `c`, while `b` loses its rule.
fn network() -> Network {
    let [a, b, c] = [0, 1, 2].map(SwitchId::new);
    let mut update = Update::default();
    let reroute = update.add(UpdateNode::Change(Change { switch: a, new: Some(c), old: Some(b) }));
    let tidy = update.add(UpdateNode::Change(Change { switch: b, new: None, old: Some(a) }));
    update.add(UpdateNode::Parallel(vec![reroute, tidy]));
    Network {
        switches: ["a", "b", "c"].map(String::from).to_vec(),
        links: vec![(a, b), (a, c)],
        ingress: vec![a],
        egress: vec![c],
        forwarding: vec![Rule { from: a, to: b }, Rule { from: b, to: a }],
        update,
        ..Network::default()
    }
}

#[test]
fn a_network_becomes_a_data_plane_and_a_control_plane() {
    let model = Model::from(network());
    let net = &model.net;
    let names = |places: &[PlaceId]| {
        places.iter().map(|&p| net[p].name.as_str()).collect::<Vec<_>>().join(" ")
    };
    let lines = net
        .transitions
        .iter()
        .map(|t| format!("{}: {} -> {}\n", t.name, names(&t.inputs), names(&t.outputs)));
    expect![[r#"
        inject(a): a -> a
        hop(a, b): a b a.fwd(b) -> a b a.fwd(b)
        hop(b, a): b a b.fwd(a) -> b a b.fwd(a)
        hop(a, c): a c a.fwd(c) -> a c a.fwd(c)
        hop(c, a): c a c.fwd(a) -> c a c.fwd(a)
        upd(a.fwd(c/b)): update0.ready a.fwd(b) -> update0.done a.fwd(c)
        upd(b.fwd(-/a)): update1.ready b.fwd(a) -> update1.done
        update2.open: update2.ready -> update0.ready update1.ready
        update2.close: update0.done update1.done -> update2.done
    "#]]
    .assert_eq(&lines.collect::<String>());
    assert_eq!(
        names(&net.initial_marking().places().collect::<Vec<_>>()),
        "a b c a.fwd(b) b.fwd(a) update2.ready"
    );
    assert!(net.transitions.iter().all(|t| t.fairness == Fairness::Weak));
    assert_eq!(net.transition_ids().filter(|&t| !model.is_users_own(t)).count(), 2);
}

#[test]
fn the_routes_before_and_after_the_update_follow_the_rules() {
    let network = network();
    let route = |rules: &[Rule]| {
        network.reachable_under(rules).iter().map(|&s| network.switch_name(s)).collect::<String>()
    };
    assert_eq!([route(&network.forwarding), route(&network.final_rules())], ["ab", "ac"]);
}
