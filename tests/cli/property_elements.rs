//! Each element of a contest property that the manual lists has its meaning.

use crate::manual::{code_in, rows};
use crate::support::Sandbox;

/// The one run fires `t`, and `p` goes from three tokens to one.
const NET: &str = r#"net N { bounded; marked place 3*p as "pool"; transition t: 2*p -> ; }"#;

fn element(name: &str, parts: &[&str]) -> String {
    format!("<{name}>{}</{name}>", parts.concat())
}

/// Each with whether it holds.
fn cases() -> Vec<(String, bool)> {
    let (yes, no, dead) = ("<true/>", "<false/>", "<deadlock/>");
    let live = "<is-fireable><transition>t</transition></is-fireable>";
    let three = "<tokens-count><place>pool</place></tokens-count>";
    let number = |value: i32| element("integer-constant", &[&value.to_string()]);
    let until = |before, reach| {
        element("until", &[&element("before", &[before]), &element("reach", &[reach])])
    };
    let mut cases = vec![(until(live, dead), true), (until(no, dead), false)];
    for (name, holds, fails) in [
        ("globally", &[yes][..], &[live][..]),
        ("finally", &[dead], &[no]),
        ("next", &[dead], &[live]),
        ("negation", &[dead], &[live]),
        ("conjunction", &[yes, live], &[yes, no]),
        ("disjunction", &[no, live], &[no, dead]),
        ("exclusive-disjunction", &[no, live], &[yes, live]),
        ("implication", &[no, yes], &[yes, no]),
        ("equivalence", &[no, dead], &[no, yes]),
    ] {
        cases.extend([(element(name, holds), true), (element(name, fails), false)]);
    }
    for (relation, against_2_3_4) in [
        ("le", [false, true, true]),
        ("lt", [false, false, true]),
        ("eq", [false, true, false]),
        ("ne", [true, false, true]),
        ("ge", [true, true, false]),
        ("gt", [true, false, false]),
    ] {
        let compare = |value| element(&format!("integer-{relation}"), &[three, &number(value)]);
        cases.extend((2..).map(compare).zip(against_2_3_4));
    }
    for (operation, left, result) in [
        ("integer-sum", three, 5),
        ("integer-difference", three, 1),
        ("integer-product", three, 6),
        ("integer-division", &number(8), 4),
    ] {
        let term = element(operation, &[left, &number(2)]);
        cases.push((element("integer-eq", &[&term, &number(result)]), true));
    }
    cases
}

#[test]
fn each_element_has_its_meaning() {
    let property = |(id, (formula, _)): (usize, &(String, bool))| {
        let formula = element("formula", &[&element("all-paths", &[formula])]);
        element("property", &[&format!("<id>p{id}</id>"), &formula])
    };
    let cases = cases();
    let properties: String = cases.iter().enumerate().map(property).collect();
    for row in rows("command-line.md", "| Part | Elements") {
        for name in code_in(&row[1]) {
            let is_used =
                [">", "/>"].iter().any(|end| properties.contains(&format!("{name}{end}")));
            assert!(is_used, "no case for {name}");
        }
    }
    let sandbox = Sandbox::with("n.adam", NET);
    sandbox.write("p.xml", element("property-set", &[&properties]));
    let run = sandbox.check(&["n.adam", "--engine=explicit", "--properties", "p.xml"]);
    assert_eq!(run.objects().len(), cases.len(), "{run:?}");
    for ((formula, holds), verdict) in cases.iter().zip(run.verdicts().split(' ')) {
        assert_eq!(verdict == "holds", *holds, "{formula}");
    }
}
