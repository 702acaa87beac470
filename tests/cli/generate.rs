use crate::support::Sandbox;

/// Writes `g.adam` and returns its text.
fn generate(sandbox: &Sandbox, arguments: &str) -> String {
    let words: Vec<&str> = ["generate"].into_iter().chain(arguments.split(' ')).collect();
    sandbox.run(&[&words[..], &["-o", "g.adam"]].concat()).succeeded();
    sandbox.read("g.adam")
}

fn gml(nodes: usize, edges: &[(usize, usize)]) -> String {
    let nodes: String =
        (0..nodes).map(|n| format!("node [ id {n} label \"City {n}\" ]\n")).collect();
    let edges: String =
        edges.iter().map(|(a, b)| format!("edge [ source {a} target {b} ]\n")).collect();
    format!("graph [\n{nodes}{edges}]")
}

#[test]
fn the_seed_decides_the_model() {
    let sandbox = Sandbox::new();
    for family in ["reroute", "switch-failure --switches 1000"] {
        let [first, again, other] =
            [1, 1, 2].map(|seed| generate(&sandbox, &format!("{family} --seed {seed}")));
        assert!(first == again && first != other);
    }
}

#[test]
fn a_reroute_is_sound_unless_it_is_asked_to_be_faulty() {
    let sandbox = Sandbox::new();
    for (flags, operator) in
        [("--switches 4", ">>"), ("--hops 5", ">>"), ("--update parallel", "||")]
    {
        assert!(generate(&sandbox, &format!("reroute {flags}")).contains(operator));
        assert_eq!(sandbox.verdicts(&["g.adam"]), "holds holds holds holds");
        generate(&sandbox, &format!("reroute {flags} --faulty"));
        assert_eq!(sandbox.verdicts(&["g.adam"]), "violated violated violated holds");
    }
}

#[test]
fn a_large_topology_has_the_size_and_the_route_asked_for() {
    let sandbox = Sandbox::new();
    let text = generate(&sandbox, "reroute --switches 10000 --hops 200");
    let switches = text.lines().filter(|line| line.starts_with("    switch "));
    assert_eq!(switches.map(|line| line.split(',').count()).sum::<usize>(), 10_000);
    assert_eq!(text.matches("upd(").count(), 200);
    assert_eq!(sandbox.check(&["g.adam", "--spec", "arrives"]).verdicts(), "holds");
}

#[test]
fn routes_are_found_in_a_topology_file() {
    let edges = [(0, 1), (1, 2), (2, 3), (3, 0), (1, 3), (3, 4), (4, 5), (5, 2), (5, 6)];
    let sandbox = Sandbox::with("t.gml", gml(7, &edges));
    for seed in 0..10 {
        let text = generate(&sandbox, &format!("reroute --topology t.gml --seed {seed}"));
        assert!(text.contains("\"City 6\"") && text.contains("upd("), "{text}");
        let run = sandbox.check(&["g.adam", "--spec", "arrives", "--spec", "no_drops"]);
        assert_eq!((&*run.verdicts(), &*run.stderr), ("holds holds", ""), "{text}");
    }
    assert!(generate(&sandbox, "reroute --topology t.gml --hops 5").contains("to one of 5."));
}

#[test]
fn an_impossible_wish_is_refused() {
    let sandbox = Sandbox::with("tree.gml", gml(3, &[(0, 1), (1, 2)]));
    sandbox.write("broken.gml", gml(2, &[(0, 9)]));
    let reroute = |flags: &[&str]| sandbox.run(&[&["generate", "reroute"], flags].concat());
    reroute(&["--topology", "tree.gml"]).assert_refused("no cycle");
    reroute(&["--topology", "broken.gml"]).assert_refused("broken.gml:4:24");
    reroute(&["--switches", "10", "--hops", "6"]).assert_refused("need --switches 12");
    reroute(&["--switches", "4000000000"]).assert_refused("200000");
}

#[test]
fn a_failing_switch_is_bypassed() {
    let sandbox = Sandbox::new();
    for switches in [3, 8] {
        generate(&sandbox, &format!("switch-failure --switches {switches}"));
        assert_eq!(sandbox.verdicts(&["g.adam"]), "holds violated");
    }
}

#[test]
fn pipelines_need_a_mutex_and_updates_that_cease() {
    let sandbox = Sandbox::new();
    for (updates, verdicts) in
        [("none", "holds"), ("free", "violated violated"), ("mutex", "violated holds")]
    {
        generate(&sandbox, &format!("pipelines --upper 1 --lower 3 --updates {updates}"));
        assert_eq!(sandbox.verdicts(&["g.adam"]), verdicts);
    }
}

#[test]
fn the_nodes_and_edges_of_graphml_become_what_the_manual_says() {
    let graphml = "<graphml><key id='l' for='node' attr.name='label'/>
        <key id='n' for='node' attr.name='name'/><key id='y' for='node' yfiles.type='nodegraphics'/>
        <graph edgedefault='undirected'>
        <node id='a'><data key='n'>other</data><data key='l'>hub</data></node>
        <node id='b'><data key='n'>hub</data></node>
        <node id='c'><data key='y'><ShapeNode><NodeLabel>drawn</NodeLabel></ShapeNode></data></node>
        <node id='group'><graph><node id='7'/></graph></node>
        <edge source='a' target='b'/><edge source='b' target='a'/><edge source='a' target='a'/>
        <edge source='b' target='c'/><edge source='c' target='7'/>
        <edge source='7' target='a' directed='true'/><hyperedge/></graph><graph/></graphml>";
    let sandbox = Sandbox::with("told-by-content", graphml);
    let run = sandbox.run(&["generate", "reroute", "--topology", "told-by-content"]).succeeded();
    assert!(run.stdout.contains("switch hub, hub_2, drawn, s7;"), "{run:?}");
    assert_eq!(run.stdout.matches(" -- ").count(), 4, "{run:?}");
    for warning in ["works both ways", "hyperedge", "graph"] {
        assert!(run.stderr.contains(warning), "{run:?}");
    }
    assert_eq!(run.stderr.matches("warning").count(), 3, "{run:?}");
}
