//! Conversions of random models keep their verdicts.

use fastrand::Rng;

use crate::support::Sandbox;

const SEEDS: u64 = 40;
const SPECS: usize = 3;

/// Many of them are no names in `.apt` or no ids in XML, or clash once they are made so.
const NAMES: [&str; 14] = [
    "p",
    "p_ended",
    "a_b",
    "\"a b\"",
    "\"a-b\"",
    "\"G\"",
    "G_",
    "\"deadlock\"",
    "7",
    "größe",
    "\"<&\\\">\"",
    "part",
    "\"new\"",
    "count",
];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn subset<'a>(random: &mut Rng, names: &[&'a str], one_in: u8) -> Vec<&'a str> {
    names.iter().copied().filter(|_| random.u8(..one_in) == 0).collect()
}

fn ltl(random: &mut Rng, atoms: &[&str], depth: u8) -> String {
    if depth == 0 {
        return pick(random, atoms).to_owned();
    }
    let left = ltl(random, atoms, depth - 1);
    match pick(random, &["!", "X", "F", "G", "U", "W", "R", "&", "|", "->", "<->"]) {
        prefix @ ("!" | "X" | "F" | "G") => format!("{prefix} ({left})"),
        infix => format!("({left}) {infix} ({})", ltl(random, atoms, depth - 1)),
    }
}

fn formulas(random: &mut Rng, on_chains: &[&str], on_runs: &[&str]) -> [String; SPECS] {
    let [first, second] = [(); 2].map(|()| ltl(random, on_chains, 2));
    let [assumption, plain] = [1, 3].map(|depth| ltl(random, on_runs, depth));
    [format!("A ({first})"), format!("({assumption}) -> A ({second})"), plain]
}

fn transition(random: &mut Rng, name: &str, places: &[&str]) -> String {
    let (inputs, outputs) = (subset(random, places, 2), subset(random, places, 2));
    // These keep the net safe.
    let filled: Vec<&str> = outputs.iter().copied().filter(|p| !inputs.contains(p)).collect();
    let unless =
        if filled.is_empty() { String::new() } else { format!("unless {}", filled.join(", ")) };
    let mut transits = String::new();
    for source in inputs.iter().chain(&["new"]) {
        let targets = subset(random, &outputs, 2);
        if !targets.is_empty() {
            transits += &format!("{source} -> {}; ", targets.join(", "));
        }
    }
    let (fairness, inputs, outputs) =
        (pick(random, &["", "weak", "strong"]), inputs.join(", "), outputs.join(", "));
    format!("{fairness} transition {name}: {inputs} -> {outputs} {unless} {{ {transits} }}\n")
}

fn net(random: &mut Rng) -> (String, [String; SPECS]) {
    let mut names = NAMES;
    random.shuffle(&mut names);
    let (places, transitions) = (&names[..3], &names[3..7]);
    let [p, q, r] = [0, 1, 2].map(|index| places[index]);
    let stranded = pick(random, &["end", "end", "wait"]);
    let mut items =
        format!("net N {{ marked place {p}, {q}; place {r}; chain {p}; stranded {stranded};\n");
    items.extend(transitions.iter().map(|name| transition(random, name, places)));
    let (enabled, count) = (format!("enabled({})", transitions[0]), format!("count({p}, {r}) < 2"));
    let on_runs = [&names[..7], &["deadlock", &enabled, &count]].concat();
    (items, formulas(random, &names[..7], &on_runs))
}

fn network(random: &mut Rng) -> (String, [String; SPECS]) {
    let mut steps = ["upd(c.fwd(d))", "upd(a.fwd(c/\"b b\"))", "upd(\"b b\".fwd(-/d))"];
    random.shuffle(&mut steps);
    let [inner, outer] = [(); 2].map(|()| pick(random, &[">>", "||"]));
    let items = format!(
        "network N {{ switch a, \"b b\", c, d; link a -- \"b b\", a -- c, \"b b\" -- d, c -- d;
         ingress a; egress d; forward a.fwd(\"b b\"), \"b b\".fwd(d);
         update ({} {inner} {}) {outer} {};\n",
        steps[0], steps[1], steps[2]
    );
    let on_chains = ["a", "\"b b\"", "d", "hop(a, c)", "inject(a)"];
    let mut specs = formulas(random, &on_chains, &["updated", "a.fwd(c)", "c.fwd(d)"]);
    specs[0] = pick(random, &["connectivity", "weak_drop_freedom", "packet_coherence"]).to_owned();
    (items, specs)
}

#[test]
fn conversions_keep_verdicts() {
    let (sandbox, mut all) = (Sandbox::new(), String::new());
    let verdicts = |arguments: &[&str]| {
        sandbox.check(&[arguments, &["--engine", "explicit"]].concat()).verdicts()
    };
    for seed in 0..SEEDS {
        let random = &mut Rng::with_seed(seed);
        let (mut text, formulas) = if seed % 5 == 4 { network(random) } else { net(random) };
        text += &format!("runs {};\n", pick(random, &["interleaving", "concurrent", "all"]));
        text.extend(
            formulas.iter().enumerate().map(|(n, formula)| format!("spec s{n}: {formula};\n")),
        );
        sandbox.write("in.adam", text.clone() + "}");
        let expected = verdicts(&["in.adam"]);
        let convert =
            |flags: &[&str]| sandbox.run(&[&["convert", "in.adam"], flags].concat()).succeeded();

        convert(&["-o", "out.adam"]);
        assert_eq!(verdicts(&["out.adam"]), expected, "adam: {text}");
        for (n, verdict) in expected.split(' ').enumerate() {
            convert(&["-o", "out.apt", "--spec", &format!("s{n}")]);
            assert_eq!(verdicts(&["out.apt"]), verdict, "apt s{n}: {text}");
        }
        let output = pick(random, &["reduced.adam", "reduced.apt"]);
        convert(&["-o", output, "--spec", "s1", "--reduced"]);
        assert_eq!(Some(&*verdicts(&[output])), expected.split(' ').nth(1), "{output}: {text}");
        if text.starts_with("net ") {
            convert(&["-o", "out.pnml"]);
            let [first, second, third] = &formulas;
            let found = verdicts(&["out.pnml", "-f", first, "-f", second, "-f", third]);
            assert_eq!(found, expected, "pnml: {text}");
        }
        all += &expected;
    }
    assert!(["holds", "violated"].iter().all(|verdict| all.matches(verdict).count() > 20), "{all}");
}

#[test]
fn a_chain_that_ends_stays_ended_in_apt() {
    let net = "net N { marked place p, first; place q, second; chain p;
        transition strand: p, first -> p, second;
        transition go: p, second -> q { p -> q; }
        spec stays: A G (p & !strand & !go); spec moves: A F q; }";
    let sandbox = Sandbox::with("n.adam", net);
    for (spec, verdict) in [("stays", "holds"), ("moves", "violated")] {
        let run = sandbox.run(&["convert", "n.adam", "--spec", spec, "-o", "n.apt"]).succeeded();
        assert!(run.stderr.contains("waits instead of ending"));
        assert_eq!(sandbox.verdicts(&["n.apt"]), verdict);
    }
}
