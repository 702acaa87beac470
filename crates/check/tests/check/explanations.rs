//! What comes with a verdict: vacuity and starvation.

use adammc_check::{Engine, Vacuity, Verdict};

use crate::source::load;
use crate::{check, engine};

fn verdicts(text: &str) -> (adammc_model::Net, Vec<Verdict>) {
    let (net, specs) = load(text);
    let verdicts =
        specs.iter().map(|spec| check(&net, spec, &engine(Engine::Explicit)).unwrap()).collect();
    (net, verdicts)
}

#[test]
fn a_spec_over_no_chains_or_no_runs_holds_vacuously() {
    let (_, verdicts) = verdicts(
        "net N { marked place a; place b, c;
           transition go: a -> b; transition make: a, b -> c { new -> c; }
           spec no_chain: A false; spec no_run: F a -> G a -> false; spec meant: F a -> F b; }",
    );
    assert_eq!(verdicts[0], Verdict::Holds { vacuity: Some(Vacuity::NoChainStarts) });
    assert!(matches!(
        verdicts[1],
        Verdict::Holds { vacuity: Some(Vacuity::AssumptionNeverMet(_)) }
    ));
    assert_eq!(verdicts[2], Verdict::Holds { vacuity: None });
}

#[test]
fn starvation_is_named_only_where_fairness_repairs_the_spec() {
    let (net, verdicts) = verdicts(
        "net N { marked place idle, a, x; place b, c, y;
           transition spin: idle -> idle; transition aside: x -> y;
           transition first: a -> b; transition second: b -> c;
           spec one: F b; spec two: F c; spec hopeless: F G b; }",
    );
    let starved = |verdict: &Verdict| match verdict {
        Verdict::Violated { starved, .. } => {
            starved.iter().map(|&t| net[t].name.as_str()).collect::<Vec<_>>()
        }
        other => panic!("{other:?}"),
    };
    assert_eq!(starved(&verdicts[0]), ["first"]);
    assert_eq!(starved(&verdicts[1]), ["first", "second"]);
    assert_eq!(starved(&verdicts[2]), [""; 0]);
}
