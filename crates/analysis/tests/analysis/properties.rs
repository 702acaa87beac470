//! Seeded random edits and random updates.

use std::collections::HashSet;

use adammc_analysis::{Code, Database, File};
use adammc_model::{Net, Transition};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{model, open};

const SAMPLES: [&str; 3] = [
    "net N { marked place a , b ; place c ; chain a ; stranded end ; let x = a U t ;
        weak transition t : a -> b unless c { a -> b ; new -> b ; }
        spec s : G x -> A F x ; spec u : count ( a , b ) <= 1 | enabled ( t ) ; }
     network M { switch a , b , c ; link a -- b , a -- c ; ingress a ; egress b ; forward a .fwd ( b ) ;
        update ( upd ( a .fwd ( c / b ) ) >> upd ( b .fwd ( a ) ) ) ; spec s : waypoint ( c ) | hop ( a , b ) ; }",
    ".name \"n\" .options formula = \" A F b \" .places a [ itfl = 1 ] b
     .transitions t [ tfl = \" a -> { b } , > -> { b } \" ] .flows t : { a } -> { 1 * b } .initial_marking { a }",
    ".switches a b .connections a b .ingress = { a } .egress = { b } .forwarding a .fwd ( b )",
];

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

/// All that a client can learn of a file.
fn everything(db: &Database, file: File) -> String {
    let models = db.models(file).iter().map(|info| {
        let net = &info.best_guess().net;
        let places: Vec<_> = net.place_ids().map(|it| info.place(it)).collect();
        let transitions: Vec<_> = net.transition_ids().map(|it| info.transition(it)).collect();
        let names: Vec<_> = info.occurrences().collect();
        format!("{:?} {:?} {places:?} {transitions:?} {names:?}", info.model(), info.specs())
    });
    format!("{:?} {}", db.diagnostics(file), models.collect::<String>())
}

fn assert_invariants(net: &Net) {
    fn is_set<T: Eq + std::hash::Hash>(list: &[T]) -> bool {
        list.iter().collect::<HashSet<_>>().len() == list.len()
    }
    assert!(net.places.iter().all(|place| place.is_marked() || !place.chain));
    for Transition { inputs, outputs, inhibitors, transits, .. } in &net.transitions {
        assert!(is_set(inputs) && is_set(outputs) && is_set(inhibitors) && is_set(transits));
        for transit in transits {
            assert!(
                outputs.contains(&transit.to) && transit.from.is_none_or(|it| inputs.contains(&it))
            );
        }
    }
}

/// A file can be checked in full exactly when it has no error, and then the formatter keeps it.
fn assert_sound(db: &Database, file: File) {
    let problems = |db: &Database, file| -> Option<Vec<_>> {
        let models = db.models(file).iter().map(|info| {
            let specs: Option<Vec<_>> = info.specs().iter().map(|it| it.formula.clone()).collect();
            Some((info.model()?.clone(), specs?))
        });
        models.collect()
    };
    db.models(file).iter().for_each(|info| assert_invariants(&info.best_guess().net));
    if db.diagnostics(file).iter().all(|it| !it.is_error()) {
        let formatted = adammc_syntax::format(db.text(file), db.format(file).dialect().unwrap());
        let (other_db, other) = open(&formatted.unwrap());
        assert_eq!(
            problems(db, file).expect("no error was reported"),
            problems(&other_db, other).unwrap()
        );
    }
}

/// Whether some run of the net puts a second token, and whether some and all runs get stuck.
fn explore(net: &Net, is_finished: impl Fn(&adammc_model::Marking) -> bool) -> [bool; 3] {
    let (mut is_unsafe, mut sticks, mut finishes) = (false, false, false);
    let (mut seen, mut pending) = (HashSet::new(), vec![net.initial_marking()]);
    while let Some(marking) = pending.pop() {
        let steps: Vec<_> =
            net.enabled(&marking).filter(|&it| net[it].transits.is_empty()).collect();
        finishes |= is_finished(&marking);
        sticks |= steps.is_empty() && !is_finished(&marking);
        for step in steps {
            let mut next = marking.clone();
            match net[step].fire(&mut next) {
                Ok(()) => pending.extend(seen.insert(next.clone()).then_some(next)),
                Err(_) => is_unsafe = true,
            }
        }
    }
    [is_unsafe, sticks, finishes]
}

fn update() -> impl Strategy<Value = String> {
    let hop = || select(vec!["b", "c", "-"]);
    let step = (hop(), hop()).prop_map(|(new, old)| format!("upd(a.fwd({new}/{old}))"));
    step.prop_recursive(2, 6, 3, |part| {
        (prop::collection::vec(part, 2..4), select(vec![" >> ", " || "]))
            .prop_map(|(parts, operator)| format!("({})", parts.join(operator)))
    })
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn edits_give_the_same_as_a_fresh_open(
        sample in select(SAMPLES.to_vec()),
        edits in prop::collection::vec((any::<Index>(), any::<Index>(), 0..4), 1..8),
    ) {
        let original: Vec<&str> = sample.split_whitespace().collect();
        let mut words = original.clone();
        let (mut db, file) = open(sample);
        for (at, word, action) in edits {
            db.diagnostics(file);
            let at = at.index(words.len());
            match action {
                0 => words[at] = *word.get(&original),
                1 => words.insert(at, *word.get(&original)),
                2 => drop(words.remove(at)),
                _ => words.clone_from(&original),
            }
            db.open("fixture".as_ref(), words.join(" "));
            let (fresh_db, fresh) = open(db.text(file));
            prop_assert_eq!(everything(&db, file), everything(&fresh_db, fresh));
            assert_sound(&db, file);
        }
    }

    #[test]
    fn every_fault_found_in_an_update_is_real(update in update()) {
        let network = "network N { switch a, b, c; link a -- b, a -- c; forward a.fwd(b);";
        let (db, file) = open(&format!("{network} update {update}; }}"));
        let net = &db.models(file)[0].best_guess().net;
        let done = net.place_ids().last().unwrap();
        let [is_unsafe, sticks, finishes] = explore(net, |marking| marking.contains(done));
        for diagnostic in db.diagnostics(file) {
            match diagnostic.code {
                Code::InstalledTwice => prop_assert!(is_unsafe),
                Code::StuckUpdate if diagnostic.message.contains("can never") => prop_assert!(!finishes),
                Code::StuckUpdate => prop_assert!(sticks),
                _ => {}
            }
        }
        let is_reported = |code| db.diagnostics(file).iter().any(|it| it.code == code);
        prop_assert!(finishes || is_reported(Code::StuckUpdate) || is_reported(Code::InstalledTwice));
        if !is_unsafe {
            model(db.text(file));
        }
    }
}
