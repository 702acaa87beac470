//! Documents of a given number of lines.

use std::fmt::Write;

pub(crate) struct Sample {
    pub(crate) name: &'static str,
    pub(crate) text: String,
    /// An empty line in the middle of a model, and an item to type there.
    pub(crate) free_line: usize,
    pub(crate) item: String,
    /// Where a name is used in a formula, in the middle of the word.
    pub(crate) cursor: (usize, usize),
}

const FREE_LINE: &str = "    // Typing happens on the next line.\n\n";
const LAST_SPEC: &str = "    spec last: A F ";

impl Sample {
    fn new(name: &'static str, text: String, item: &str) -> Self {
        let line_of = |piece: &str| text[..text.rfind(piece).unwrap()].matches('\n').count();
        let (free_line, cursor) =
            (line_of(FREE_LINE) + 1, (line_of(LAST_SPEC), LAST_SPEC.len() + 1));
        Self { name, text, free_line, item: item.to_owned(), cursor }
    }
}

pub(crate) fn samples(lines: usize) -> [Sample; 3] {
    [one_net(lines), one_network(lines), many_nets(lines)]
}

/// A line of stations that one parcel passes.
fn net(text: &mut String, name: &str, stations: usize, has_free_line: bool) {
    writeln!(text, "net {name} {{\n    marked place p0;\n    chain p0;").unwrap();
    for to in 1..=stations {
        let from = to - 1;
        writeln!(text, "    place p{to};").unwrap();
        writeln!(text, "    weak transition t{to}: p{from} -> p{to} {{ p{from} -> p{to}; }}")
            .unwrap();
        if has_free_line && to == stations / 2 {
            *text += FREE_LINE;
        }
    }
    writeln!(text, "    spec first: A G !p1;\n{LAST_SPEC}p{stations};\n}}").unwrap();
}

const TRANSITION: &str = "transition skip: p0 -> p2 { p0 -> p2; }";

pub(crate) fn one_net(lines: usize) -> Sample {
    let mut text = String::new();
    net(&mut text, "Line", lines / 2, true);
    Sample::new("one net", text, TRANSITION)
}

fn many_nets(lines: usize) -> Sample {
    let (mut text, count) = (String::new(), lines / 20);
    for index in 0..count {
        net(&mut text, &format!("Line{index}"), 7, index == count / 2);
    }
    Sample::new("nets of 20 lines", text, TRANSITION)
}

/// A binary tree of switches, with a route from its last leaf to its root.
fn one_network(lines: usize) -> Sample {
    let (mut text, last) = ("network Tree {\n    switch s0;\n".to_owned(), lines / 2);
    for switch in 1..=last {
        writeln!(text, "    switch s{switch};\n    link s{switch} -- s{};", switch / 2).unwrap();
        if switch == last / 2 {
            text += FREE_LINE;
        }
    }
    for switch in std::iter::successors(Some(last), |&s| (s > 3).then_some(s / 2)) {
        writeln!(text, "    forward s{switch}.fwd(s{});", switch / 2).unwrap();
    }
    writeln!(text, "    ingress s{last};\n    egress s0;\n    update upd(s1.fwd(s0));").unwrap();
    writeln!(text, "    spec no_loops: loop_freedom;\n{LAST_SPEC}s0;\n}}").unwrap();
    Sample::new("one network", text, "link s10 -- s200, s11 -- s300;")
}

/// A ring of philosophers that is 10,000 nodes once its loop is written out.
pub(crate) fn loops() -> Sample {
    let text = format!(
        "net Philosophers {{
    const N = 2000;
    for i in 0..N {{
        marked place think[i], fork[i];
        place eat[i];
        transition take[i]: think[i], fork[i], fork[(i + 1) % N] -> eat[i];
        weak transition put[i]: eat[i] -> think[i], fork[i], fork[(i + 1) % N];
    }}
{FREE_LINE}    spec exclusive: all i in 0..N: G !(eat[i] & eat[(i + 1) % N]);
{LAST_SPEC}eat[0];
}}"
    );
    Sample::new("loops", text, "transition skip[0]: think[0..N] -> eat[0];")
}

/// A binary counter, whose spec `low` fails only after 2^59 steps: a check that keeps running.
pub(crate) fn counter() -> String {
    let bits = |name: &str, count| (0..count).map(|i| format!("{name}{i}, ")).collect::<String>();
    let mut text =
        format!("net Counter {{ marked place {}; place {};\n", bits("zero", 60), bits("one", 60));
    for i in 0..60 {
        writeln!(
            text,
            "transition carry{i}: {}zero{i} -> {}one{i};",
            bits("one", i),
            bits("zero", i)
        )
        .unwrap();
    }
    text + "spec low: G !one59; }\n"
}
