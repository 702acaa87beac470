//! Small networks as text.

use fastrand::Rng;

const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

pub(crate) struct RandomNetwork {
    switches: &'static [&'static str],
    /// All but the specs.
    pub(crate) items: String,
}

/// A way from the first switch to the last, through some of the others.
fn route(rng: &mut Rng, count: usize) -> Vec<Vec<usize>> {
    let mut inner: Vec<usize> = (1..count - 1).filter(|_| rng.u8(..4) > 0).collect();
    rng.shuffle(&mut inner);
    let mut hops = vec![Vec::new(); count];
    [&[0], &inner[..], &[count - 1]].concat().windows(2).for_each(|it| hops[it[0]].push(it[1]));
    hops
}

fn other(rng: &mut Rng, count: usize, switch: usize) -> usize {
    (switch + rng.usize(1..count)) % count
}

/// An old route and a new one, with stray rules, and some changes that take a detour.
pub(crate) fn network(rng: &mut Rng, most_changes: usize) -> RandomNetwork {
    loop {
        let count = rng.usize(4..=NAMES.len());
        let [old, new] = [(); 2].map(|()| {
            let mut hops = route(rng, count);
            for _ in 0..rng.usize(..5).saturating_sub(2) {
                let from = rng.usize(..count);
                let to = other(rng, count, from);
                if !hops[from].contains(&to) {
                    hops[from].push(to);
                }
            }
            hops
        });
        let mut switches: Vec<usize> = (0..count).collect();
        rng.shuffle(&mut switches);
        let changes: Vec<String> =
            switches.iter().flat_map(|&it| changes(rng, count, it, &old[it], &new[it])).collect();
        if !(1..=most_changes).contains(&changes.len()) {
            continue;
        }
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (NAMES[a], NAMES[b])));
        let links: Vec<String> = pairs.map(|(a, b)| format!("{a} -- {b}")).collect();
        let rules = old.iter().zip(NAMES).flat_map(|(hops, from)| {
            hops.iter().map(move |&to| format!("forward {from}.fwd({});", NAMES[to]))
        });
        let mut with_another = |first: usize| match rng.u8(..5) {
            0 => format!("{}, {}", NAMES[first], NAMES[other(rng, count, first)]),
            _ => NAMES[first].to_owned(),
        };
        let (ingress, egress) = (with_another(0), with_another(count - 1));
        let items = format!(
            "unmatched {}; switch {}; link {};\ningress {ingress}; egress {egress};\n{}\nupdate {};\n",
            if rng.u8(..3) == 0 { "wait" } else { "drop" },
            NAMES[..count].join(", "),
            links.join(", "),
            rules.collect::<String>(),
            changes.join(" >> "),
        );
        return RandomNetwork { switches: &NAMES[..count], items };
    }
}

/// The items of a network whose ingress spreads packets over some switches, and then over others.
pub(crate) fn fan(rng: &mut Rng) -> String {
    let mut steps = vec!["b.fwd(-/f)", "c.fwd(-/f)", "d.fwd(f/-)"];
    rng.shuffle(&mut steps);
    steps.truncate(rng.usize(2..=3));
    let moves: [&[&str]; 4] = [
        &["a.fwd(-/c)", "a.fwd(-/b)", "a.fwd(d/-)"],
        &["a.fwd(d/b)", "a.fwd(e/c)"],
        &["a.fwd(-/b)", "a.fwd(d/c)", "a.fwd(e/-)"],
        &["a.fwd(-/b)", "a.fwd(-/c)", "a.fwd(e/-)"],
    ];
    let ready = if steps.contains(&"d.fwd(f/-)") { "" } else { ", d.fwd(f)" };
    steps.extend(rng.choice(moves).unwrap());
    if rng.bool() {
        rng.shuffle(&mut steps);
    }
    format!(
        "{} switch a, b, c, d, e, f; ingress a; egress f;
        link a -- b, a -- c, a -- d, a -- e, b -- f, c -- f, d -- f, e -- f;
        forward a.fwd(b), a.fwd(c), b.fwd(f), c.fwd(f), e.fwd(f){ready}; update upd({});\n",
        if rng.bool() { "unmatched drop;" } else { "" },
        steps.join(") || upd("),
    )
}

fn changes(
    rng: &mut Rng,
    count: usize,
    switch: usize,
    old: &[usize],
    new: &[usize],
) -> Vec<String> {
    let only_in = |a: &[usize], b: &[usize]| -> Vec<usize> {
        a.iter().copied().filter(|it| !b.contains(it)).collect()
    };
    let (mut added, mut removed) = (only_in(new, old), only_in(old, new));
    let mut steps = Vec::new();
    while !added.is_empty() || !removed.is_empty() {
        let (to, from) = (added.pop(), removed.pop());
        let detour =
            Some(other(rng, count, switch)).filter(|it| !old.contains(it) && !new.contains(it));
        steps.extend(match rng.u8(..12) {
            0 => vec![(to, None), (None, from)],
            1 => vec![(detour, from), (to, detour)],
            _ => vec![(to, from)],
        });
    }
    let hop = |hop: Option<usize>| hop.map_or("-", |it| NAMES[it]);
    let text = |(to, from)| format!("upd({}.fwd({}/{}))", NAMES[switch], hop(to), hop(from));
    steps.into_iter().filter(|&step| step != (None, None)).map(text).collect()
}

impl RandomNetwork {
    fn two_switches(&self, rng: &mut Rng) -> (&'static str, &'static str) {
        let first = rng.usize(..self.switches.len());
        (self.switches[first], self.switches[other(rng, self.switches.len(), first)])
    }

    /// A formula without `A`, whose atoms `atom` draws.
    fn ltl(&self, rng: &mut Rng, depth: u8, atom: &dyn Fn(&mut Rng) -> String) -> String {
        if depth == 0 {
            return format!("{}{}", if rng.bool() { "!" } else { "" }, atom(rng));
        }
        let (left, right) = (self.ltl(rng, depth - 1, atom), self.ltl(rng, depth - 1, atom));
        match rng.choice(["G", "G", "F", "F", "X", "|", "|", "|", "&", "U", "W", "W"]).unwrap() {
            unary @ ("G" | "F" | "X") => format!("{unary} ({left})"),
            binary => format!("({left}) {binary} ({right})"),
        }
    }

    fn flow(&self, rng: &mut Rng) -> String {
        let (x, y) = self.two_switches(rng);
        let atom = |rng: &mut Rng| match (rng.u8(..10), self.two_switches(rng)) {
            (0, (x, y)) => format!("hop({x}, {y})"),
            (1, _) => "dropped".to_owned(),
            (_, (x, _)) => x.to_owned(),
        };
        match rng.u8(..16) {
            0..3 => "connectivity".to_owned(),
            3..6 => "loop_freedom".to_owned(),
            6 => "drop_freedom".to_owned(),
            7 => "packet_coherence".to_owned(),
            8 => rng.choice(["weak_loop_freedom", "weak_drop_freedom"]).unwrap().to_owned(),
            9 | 10 => format!("waypoint({x})"),
            11 => format!("A G ({x} -> G !{y})"),
            12 => format!("A G ({x} -> F {y})"),
            _ => format!("A ({})", self.ltl(rng, 2, &atom)),
        }
    }

    /// An item such as `spec s0: connectivity;`.
    pub(crate) fn spec(&self, rng: &mut Rng, number: usize) -> String {
        // Rules of the model, since any other is never installed.
        let rule = |rng: &mut Rng| {
            let starts = self.items.match_indices(".fwd(").map(|(at, _)| at).collect::<Vec<_>>();
            let at = starts[rng.usize(..starts.len())];
            let text = format!("{})", &self.items[at - 1..at + ".fwd(x".len()]);
            if text.contains('-') { "updated".to_owned() } else { text }
        };
        let formula = match rng.u8(..20) {
            0 => format!("G (!{} | {})", rule(rng), rule(rng)),
            1 => self.ltl(rng, 2, &rule),
            2 => format!("({}) -> {}", self.ltl(rng, 2, &rule), self.flow(rng)),
            3 => format!("{} | {}", self.flow(rng), self.flow(rng)),
            4 => format!("G F inject(a) -> {}", self.flow(rng)),
            6 => format!("F G {} -> {}", rule(rng), self.flow(rng)),
            5 => return format!("possible s{number}: F ({} & {});\n", rule(rng), rule(rng)),
            _ => self.flow(rng),
        };
        format!("spec s{number}: {formula};\n")
    }
}
