//! What the commands do when they are told nothing more, and the small flags and fields.

use crate::manual::{code_in, rows};
use crate::support::{Run, SMALL_NET, Sandbox};

#[test]
fn the_help_has_each_flag_of_the_manual_and_the_manual_each_flag_of_the_help() {
    let sandbox = Sandbox::new();
    let flags_in = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        words.filter(|word| word.starts_with("--") && word.len() > 3).map(String::from).collect()
    };
    let commands =
        "check,plan,convert,fmt,generate reroute,generate switch-failure,generate pipelines";
    let help = commands.split(',').map(|command| {
        let words: Vec<&str> = command.split(' ').chain(["--help"]).collect();
        sandbox.run(&words).succeeded().stdout
    });
    let mut offered = flags_in(&help.collect::<String>());
    // The manual has these as `-h` and `-o`, or not at all.
    offered.retain(|flag| flag != "--help" && flag != "--output");
    let documented = flags_in(concat!(
        include_str!("../../docs/command-line.md"),
        include_str!("../../docs/planning.md")
    ));
    for (flags, others) in [(&offered, &documented), (&documented, &offered)] {
        assert_eq!(flags.iter().find(|flag| !others.contains(flag)), None);
    }
    let version = sandbox.run(&["--version"]).succeeded().stdout;
    assert_eq!(version.trim(), concat!("adammc ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn generate_has_the_defaults_of_the_manual() {
    let sandbox = Sandbox::new();
    let generate = |flags: &str| {
        let words: Vec<&str> = ["generate"].into_iter().chain(flags.split(' ')).collect();
        sandbox.run(&words).succeeded().stdout
    };
    for (family, defaults) in [
        ("reroute", "--switches 20 --hops 4 --update sequential --seed 0"),
        ("switch-failure", "--switches 5 --seed 0"),
        ("pipelines", "--upper 2 --lower 2 --updates mutex"),
    ] {
        assert_eq!(generate(family), generate(&format!("{family} {defaults}")));
    }
    let uneven = generate("pipelines --upper 1 --lower 3");
    assert!(uneven.contains("lower3") && !uneven.contains("upper2"), "{uneven}");
}

#[test]
fn each_field_of_the_json_is_written_and_documented() {
    let net = "net N { marked place p, busy; place q; transition go: p -> q;
        transition idle: busy -> busy;
        spec starves: F q; spec at_once: q; spec no_chain: A p; possible moves: F q; }";
    let sandbox = Sandbox::with("n.adam", net);
    let mut objects = sandbox.check(&["n.adam", "--stats"]).objects();
    assert!(objects[2]["vacuous"].to_string().contains("no chain ever starts"), "{objects:?}");
    objects.extend(sandbox.check(&["examples/airport.adam", "--timeout", "0"]).objects());
    let mut written: Vec<&str> =
        objects.iter().flat_map(|it| it.as_object().unwrap().keys().map(String::as_str)).collect();
    let table = rows("command-line.md", "| Field");
    let mut documented: Vec<&str> = table.iter().flat_map(|row| code_in(&row[0])).collect();
    for fields in [&mut written, &mut documented] {
        fields.sort_unstable();
        fields.dedup();
    }
    assert_eq!(written, documented);
}

#[test]
fn assume_safe_skips_the_proof_of_safety() {
    let net = "net N { marked place a, b; transition t: a -> b; spec s: G true; }";
    let sandbox = Sandbox::with("n.adam", net);
    sandbox.check(&["n.adam"]).assert_refused("not safe");
    assert_eq!(sandbox.verdicts(&["n.adam", "--assume-safe"]), "holds");
}

#[test]
fn set_reaches_each_constant_of_its_name_and_repeats() {
    let net = |name| format!("net {name} {{ const A = 1; const B = 1; spec s: A + B == 5; }}");
    let sandbox = Sandbox::with("n.adam", net("One") + &net("Two"));
    assert_eq!(sandbox.check(&["n.adam", "--set=A=7", "--set=B=-2"]).verdicts(), "holds holds");
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let sandbox = Sandbox::with("n.adam", SMALL_NET);
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Run::of(sandbox.command(&["check", "n.adam"]).stdout(full)).assert_refused("cannot write");
}

#[test]
fn the_originals_remaining_flags_are_accepted_or_refused_as_stated() {
    let sandbox = Sandbox::new();
    let ferry =
        |flags: &[&str]| sandbox.run(&[&["mc_pnwt", "-i", "examples/ferry.apt"], flags].concat());
    let run = ferry(&["-d", "-circ", "-optCon", "-sem", "outgoing", "-atoms", "pl_tr"]).succeeded();
    assert!(run.stdout.contains("SATISFIES the formula 'A F island'"), "{run:?}");
    assert_eq!(run.stderr.matches("has no effect").count(), 3, "{run:?}");
    ferry(&["-atoms", "fireability"]).assert_refused("write `enabled(t)`");
    let hurried = ferry(&["-p", "-T 0.000000001"]);
    assert!(hurried.code == 3 && hurried.stdout.contains("UNKNOWN"), "{hurried:?}");
    ferry(&["-t"]).succeeded();
    assert_eq!(sandbox.verdicts(&["examples/ferry_mc.apt"]), "holds");

    sandbox.write(
        "two.apt",
        ".places p q .transitions t .flows t: {p} -> {q} .initial_marking {p, q}",
    );
    let two = ["mc_pn", "-i", "two.apt", "-f", "G q"];
    assert!(sandbox.run(&two).succeeded().stdout.contains("SATISFIES"));
    sandbox.run(&[&two[..], &["-cp"]].concat()).assert_refused("firing t puts a second token");
}

#[test]
fn a_picture_has_counts_weights_labels_batches_and_the_colours_of_transits() {
    let net = r#"net N { bounded; marked place 6*p as "pool", a, b; place c, d; chain a;
        transition t as "take": 4*p, a, b -> c, d { a -> c; b -> d; } }"#;
    let sandbox = Sandbox::with("n.adam", net);
    let draw = |file| sandbox.run(&["convert", file, "--to", "dot"]).succeeded().stdout;
    let dot = draw("n.adam");
    for part in [r#""pool\n6 ●""#, r#""take""#, r#"label=" 4""#, "in colour:"] {
        assert!(dot.contains(part), "{part} in {dot}");
    }
    let look = |arc| dot.lines().find_map(|line| line.trim().strip_prefix(arc)).unwrap();
    assert_eq!([look("p1 -> t0"), look("p2 -> t0")], [look("t0 -> p3"), look("t0 -> p4")]);
    assert_ne!(look("p1 -> t0"), look("p2 -> t0"));

    let dot = draw("examples/reroute-faulty.adam");
    assert!(dot.contains("added: batch 1") && dot.contains("removed: batch 3"), "{dot}");
}

#[test]
fn apt_and_pnml_keep_the_kind_of_runs_and_apt_respells_names() {
    let net = r#"net N { runs concurrent; marked place "p-1", busy; transition "t-1": "p-1" -> ;
        transition spin: busy -> busy; spec s: F "t-1"; }"#;
    let sandbox = Sandbox::with("n.adam", net);
    let warnings = sandbox.run(&["convert", "n.adam", "-o", "n.apt"]).succeeded().stderr;
    assert!(warnings.contains("`t-1` is now `t_1`") && warnings.contains("ignores `runs"));
    assert_eq!(sandbox.verdicts(&["n.apt"]), "holds");
    sandbox.run(&["convert", "n.adam", "-o", "n.pnml"]).succeeded();
    assert_eq!(sandbox.verdicts(&["n.pnml", "-f", "F \"t-1\""]), "holds");
}
