//! Problems that only a shortcut decides, and limits. Memory bounds them, not time.

use std::sync::{Arc, OnceLock};

use adammc_check::{
    Approach, CheckError, Checker, Control, EngineKind, Options, Shortcut, Verdict, aiger, reduce,
};
use adammc_model::{Atom, Formula, Net, Node, PlaceId};

use crate::source::{assert_verdicts, blinkers, check_first, load};
use crate::{check, engine};

fn in_little_memory(simplify: bool) -> Options {
    Options { simplify, memory_limit: 8 << 20, ..engine(EngineKind::Explicit) }
}

fn assert_needs_shortcuts(text: &str) {
    assert!(matches!(check_first(text, &in_little_memory(true)), Ok(Verdict::Holds { .. })));
    let plain = check_first(text, &in_little_memory(false));
    assert!(
        matches!(&plain, Ok(Verdict::Unknown { reason }) if reason.contains("memory limit of 8 MB")),
        "{plain:?}"
    );
}

#[test]
fn partial_order_reduction_takes_independent_steps_in_one_order() {
    let steps: String = (0..40)
        .map(|i| format!("marked place a{i}; place b{i}; transition t{i}: a{i} -> b{i};"))
        .collect();
    assert_needs_shortcuts(&format!("net N {{ {steps} spec s: F b7; }}"));
}

/// A line of switches that all get their rule at once, with a way back from the middle.
fn wide_update(spec: &str) -> String {
    let hops = |each: fn(usize, usize) -> String, separator| {
        (0..60).map(|i| each(i, i + 1)).collect::<Vec<_>>().join(separator)
    };
    format!(
        "network N {{ switch {}, s60; link {}, s30 -- s10; ingress s0; egress s60; forward s30.fwd(s10);
           update {}; spec s: {spec}; }}",
        hops(|a, _| format!("s{a}"), ", "),
        hops(|a, b| format!("s{a} -- s{b}"), ", "),
        hops(|a, b| format!("upd(s{a}.fwd(s{b}/{}))", if a == 30 { "s10" } else { "-" }), " || "),
    )
}

#[test]
fn a_wide_update_is_proven_without_its_interleavings() {
    assert_needs_shortcuts(&wide_update("connectivity"));
}

#[test]
fn the_search_steers_to_a_loop_that_needs_one_update_to_be_late() {
    let verdict = check_first(&wide_update("loop_freedom"), &in_little_memory(true));
    assert!(matches!(verdict, Ok(Verdict::Violated { .. })), "{verdict:?}");
}

/// Too many markings to walk, and `toggle` fills a place only while its twin is empty, which no set of
/// places shows.
fn hard_to_prove_safe(extra: &str) -> String {
    let gates: String = (0..30).map(|i| format!("on{i}, ")).collect();
    format!(
        "net N {{ {} place p, twin; transition toggle: -> p, twin unless twin; transition clear: p, twin -> ;
           transition all: {gates} p -> {gates}; {extra} spec s: true; }}",
        blinkers(30)
    )
}

#[test]
fn nothing_holds_until_the_net_is_proven_safe() {
    let text = hard_to_prove_safe("");
    let verdict = check_first(&text, &in_little_memory(false));
    assert!(
        matches!(&verdict, Ok(Verdict::Unknown { reason }) if reason.contains("safe")),
        "{verdict:?}"
    );
    let assumed = Options { assume_safe: true, ..in_little_memory(false) };
    assert_eq!(check_first(&text, &assumed), Ok(Verdict::Holds { vacuity: None }));
    assert_eq!(check_first(&text, &engine(EngineKind::Abc)), Ok(Verdict::Holds { vacuity: None }));
}

#[test]
fn abc_finds_a_second_token_that_lies_too_deep_for_a_walk() {
    let gates: String = (0..10).map(|i| format!("on{}, ", 3 * i)).collect();
    let text = hard_to_prove_safe(&format!("transition spoil: {gates} -> {gates} p;"));
    for simplify in [true, false] {
        let Err(CheckError::Unsafe { steps, .. }) =
            check_first(&text, &Options { simplify, ..engine(EngineKind::Abc) })
        else {
            panic!("the net is unsafe");
        };
        assert_eq!(steps.len(), 12);
    }
}

#[test]
fn a_long_random_run_shrinks_to_the_steps_that_matter() {
    let text = format!("net N {{ {} spec s: G !(on3 & on11 & on17); }}", blinkers(20));
    let simulation =
        Options { algorithms: vec!["sim".parse().unwrap()], ..engine(EngineKind::Abc) };
    for options in [simulation, engine(EngineKind::Explicit)] {
        let Ok(Verdict::Violated { counterexample, .. }) = check_first(&text, &options) else {
            panic!("all three can be on");
        };
        assert!((4..=5).contains(&counterexample.steps.len()), "{counterexample:?}");
    }
}

#[test]
fn a_reduced_net_past_the_limit_is_refused_and_the_sequential_approach_copes() {
    let flows: Vec<String> = (0..12).map(|i| format!("A {}a", "X ".repeat(i))).collect();
    let text = format!(
        "net N {{ marked place a; transition t: a -> a {{ new -> a; a -> a; }} spec s: {}; }}",
        flows.join(" | ")
    );
    let refusal = check_first(&text, &engine(EngineKind::Abc));
    assert!(
        matches!(&refusal, Err(CheckError::TooLarge(message)) if message.contains("limit of 500000")),
        "{refusal:?}"
    );
    let ((net, specs), approach) = (load(&text), Approach::Sequential);
    let (reduced, _) =
        reduce(&net, &specs[0], &Options { approach, ..Options::default() }).unwrap();
    assert_eq!(reduced.transitions.len(), 1 + 12 * 3);
}

#[test]
fn a_wide_disjunction_notices_each_of_its_places() {
    let ring: String = (0..300)
        .map(|i| format!("place p{}; transition t{i}: p{i} -> p{};", i + 1, i + 1))
        .collect();
    for left_out in [None, Some(0), Some(31), Some(32), Some(300)] {
        let places: Vec<String> =
            (0..=300).filter(|&i| Some(i) != left_out).map(|i| format!("p{i}")).collect();
        let text = format!(
            "net N {{ marked place p0; {ring} transition back: p300 -> p0; spec s: G ({}); }}",
            places.join(" | ")
        );
        let verdict = check_first(&text, &engine(EngineKind::Explicit)).unwrap();
        match left_out {
            None => assert!(matches!(verdict, Verdict::Holds { .. })),
            Some(_) => assert!(matches!(verdict, Verdict::Violated { .. }), "{left_out:?}"),
        }
    }
}

#[test]
fn deep_formulas_do_not_overflow_the_stack() {
    let (net, _) = load("net N { marked place a; place b; transition t: a -> b; }");
    let nested = |levels: usize| {
        let mut formula = Formula::default();
        let [a, mut inner] = [0, 1].map(|place| formula.add_atom(Atom::Place(PlaceId::new(place))));
        for level in 0..levels {
            let wrapped = formula.add(Node::Not(inner));
            inner = formula.add(if level % 2 == 0 {
                Node::And(vec![a, wrapped])
            } else {
                Node::Implies(a, inner)
            });
        }
        formula.add(Node::Eventually(inner));
        formula
    };
    for kind in [EngineKind::Explicit, EngineKind::Abc] {
        assert!(matches!(check(&net, &nested(20_000), &engine(kind)), Ok(Verdict::Holds { .. })));
    }
    assert!(matches!(
        check(&net, &nested(100_000), &engine(EngineKind::Explicit)),
        Err(CheckError::TooLarge(_))
    ));
}

#[test]
fn the_specs_of_a_net_share_its_proof_of_safety() {
    let (net, specs) = load(&format!("net N {{ {} spec s: F on0 | G off0; }}", blinkers(3)));
    let checker = Checker::new(Arc::new(net));
    let proves_safety = || {
        let report =
            checker.check(&specs[0], &engine(EngineKind::Explicit), &Control::new()).unwrap();
        report.stages.iter().any(|stage| stage.name.starts_with("safety"))
    };
    assert_eq!([proves_safety(), proves_safety()], [true, false]);
}

/// Each spec of the model, with the built-in engines in 64 MB.
fn verdicts_in_modest_memory(text: &str) -> Vec<bool> {
    let ((net, specs), memory_limit) = (load(text), 64 << 20);
    let holds =
        |spec| match check(&net, spec, &Options { memory_limit, ..engine(EngineKind::Explicit) }) {
            Ok(Verdict::Holds { .. }) => true,
            Ok(Verdict::Violated { .. }) => false,
            other => panic!("{other:?}"),
        };
    specs.iter().map(holds).collect()
}

#[test]
fn a_long_line_takes_memory_in_proportion() {
    let text = "net N { const N = 20000; marked place p[0]; place p[1..N + 1];
        for i in 0..N { weak transition t[i]: p[i] -> p[i + 1]; }
        spec stays: G (p[N] -> X p[N]); spec never: G !p[N]; }";
    assert_eq!(verdicts_in_modest_memory(text), [true, false]);
}

#[test]
fn a_long_route_has_no_state_for_each_pair_or_set_of_switches() {
    let text = "network N { const N = 2000; switch s[0..N + 1]; ingress s[0]; egress s[N];
        for i in 0..N { link s[i] -- s[i + 1]; forward s[i].fwd(s[i + 1]); }
        spec strict: loop_freedom; spec lenient: weak_loop_freedom; }";
    assert_eq!(verdicts_in_modest_memory(text), [true, true]);
}

#[test]
fn fair_workers_that_a_spec_cannot_see_do_not_multiply_the_states() {
    let text = "net N { for i in 0..60 { marked place idle[i]; place busy[i];
            weak transition start[i]: idle[i] -> busy[i]; weak transition stop[i]: busy[i] -> idle[i]; }
        spec ends: G (busy[0] -> F idle[0]); spec rests: F G idle[0]; }";
    assert_eq!(verdicts_in_modest_memory(text), [true, false]);
}

#[test]
fn fairness_as_a_formula_does_not_multiply_the_automaton() {
    let text = "net N { const N = 16; marked place lock;
        for i in 0..N { marked place idle[i]; place wait[i], crit[i]; transition ask[i]: idle[i] -> wait[i];
            transition enter[i]: wait[i], lock -> crit[i]; transition leave[i]: crit[i] -> idle[i], lock; }
        spec strong: (all i in 0..N: G F enabled(enter[i]) -> G F enter[i]) -> G (wait[0] -> F crit[0]);
        spec others: (all i in 1..N: G F enabled(enter[i]) -> G F enter[i]) -> G (wait[0] -> F crit[0]);
        spec responses: (all i in 0..N: G (wait[i] -> F crit[i])) -> G (wait[0] -> F idle[0]); }";
    assert_eq!(verdicts_in_modest_memory(text), [true, false, true]);
}

#[test]
fn a_short_starvation_is_found_among_many_strongly_fair_philosophers() {
    let text = "net N { const N = 20;
        for i in 0..N { marked place think[i], fork[i]; place hungry[i], eat[i];
            transition want[i]: think[i] -> hungry[i];
            strong transition take[i]: hungry[i], fork[i], fork[(i + 1) % N] -> eat[i];
            weak transition put[i]: eat[i] -> think[i], fork[i], fork[(i + 1) % N]; }
        spec fed: G (hungry[0] -> F eat[0]); spec live: G !deadlock; }";
    assert_eq!(verdicts_in_modest_memory(text), [false, true]);
}

#[test]
fn many_tokens_take_a_counter_and_not_a_place_each() {
    let text = "net N { bounded; marked place 100000*free; place full;
        transition put: free -> full; transition take: 2*full -> 2*free;
        spec kept: G count(free, full) == 100000; spec never_full: G free; }";
    assert_eq!(verdicts_in_modest_memory(text), [true, false]);
    let (net, specs) = load(text);
    let circuit = aiger(&net, &specs[0], &Options::default()).unwrap();
    assert!(circuit.len() < 10_000, "{} bytes", circuit.len());
}

/// No invariant bounds `grown`, and it outgrows the counter that its arcs suggest.
#[test]
fn a_counter_that_is_too_narrow_is_widened_by_each_engine() {
    let text = format!(
        "net N {{ bounded; {} marked place 3*seed; place grown; transition grow: seed -> 3*grown;
           spec at_most: G count(grown) <= 9 | X on0; spec reaches: G count(grown) < 9 | X on0; }}",
        blinkers(2)
    );
    assert_verdicts(&text, &[true, false]);
}

/// The engines that are on know nothing smarter than to visit its 2^40 markings.
fn beyond_reach() -> (Net, Formula, Options) {
    let (net, mut specs) =
        load(&format!("net N {{ {} spec s: G (on0 -> X !(on0 & off0)); }}", blinkers(40)));
    let without =
        vec![Shortcut::StateEquation, Shortcut::UselessStates, Shortcut::DecisionDiagrams];
    (net, specs.remove(0), Options { without, timeout: None, ..engine(EngineKind::Explicit) })
}

#[test]
fn the_racing_engines_share_one_memory_limit() {
    let (net, spec, options) = beyond_reach();
    let verdict = check(&net, &spec, &Options { memory_limit: 4 << 20, ..options });
    let reason = "the built-in engine reached its memory limit of 4 MB".to_owned();
    assert_eq!(verdict, Ok(Verdict::Unknown { reason }));
}

#[test]
fn a_cancel_ends_all_the_racing_engines() {
    let ((net, spec, options), own) = (beyond_reach(), Arc::new(OnceLock::<Control>::new()));
    let listener = own.clone();
    let control =
        own.get_or_init(|| Control::with_progress(move |_| listener.get().unwrap().cancel()));
    let report = Checker::new(Arc::new(net)).check(&spec, &options, control).unwrap();
    assert_eq!(report.verdict, Verdict::Unknown { reason: "cancelled".to_owned() });
}

#[test]
fn a_unit_that_the_net_claims_is_verified() {
    let text =
        "net N { bounded; marked place a, b; place q; transition s: a -> q; transition t: b -> q;
        spec s: G count(q) <= 1; }";
    let (mut net, specs) = load(text);
    net.units = vec![vec![PlaceId::new(2)], vec![PlaceId::new(0), PlaceId::new(2)]];
    for kind in [EngineKind::Explicit, EngineKind::Abc] {
        assert!(matches!(check(&net, &specs[0], &engine(kind)), Ok(Verdict::Violated { .. })));
    }
}
