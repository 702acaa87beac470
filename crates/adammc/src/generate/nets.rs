//! Two families of nets with transits, in which a switch is a place and a packet is a chain.

use adammc_formats::Spec;
use adammc_model::{
    Atom, Fairness, Formula, Net, Node, NodeId, PlaceId, Transit, Transition, TransitionId,
};
use clap::value_parser;
use fastrand::Rng;

use super::{Generated, MOST_SWITCHES, below};

/// A line of switches, of which a random one can fail and is then bypassed
#[derive(clap::Args)]
pub(super) struct SwitchFailure {
    /// The length of the line, with its first and last switch
    #[arg(long, value_name = "N", default_value_t = 5)]
    #[arg(value_parser = value_parser!(u32).range(3..=MOST_SWITCHES))]
    switches: u32,
}

/// Two redundant pipelines, each of which an update can take out of service
#[derive(clap::Args)]
pub(super) struct Pipelines {
    /// The switches of the upper pipeline
    #[arg(long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = value_parser!(u32).range(1..=MOST_SWITCHES / 2))]
    upper: u32,
    /// The switches of the lower pipeline
    #[arg(long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = value_parser!(u32).range(1..=MOST_SWITCHES / 2))]
    lower: u32,
    /// Which updates there are
    #[arg(long, value_enum, default_value = "mutex")]
    updates: Updates,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Updates {
    /// Both pipelines always run
    None,
    /// Each pipeline can stop at any time
    Free,
    /// At most one pipeline is stopped
    Mutex,
}

impl SwitchFailure {
    pub(super) fn generate(&self, random: &mut Rng) -> Generated {
        let mut net = Net { name: "SwitchFailure".to_owned(), ..Net::default() };
        let line: Vec<_> = (0..self.switches).map(|n| net.add_place(format!("s{n}"), 1)).collect();
        inject(&mut net, line[0]);
        connect(&mut net, &line);
        let index = 1 + below(random, line.len() - 2);
        let (before, weak, after) = (line[index - 1], line[index], line[index + 1]);
        let failed = net.add_place("failed", 0);
        net.add_transition(handover("fail", weak, failed));
        net.add_transition(forwarding("bypass".to_owned(), &[before, failed], after));
        let specs = vec![
            spec("arrives", |formula| reaches(formula, line[line.len() - 1])),
            spec("passes_the_failing_switch", |formula| reaches(formula, weak)),
        ];
        let description = format!("A line of {} switches, of which s{index} can fail.", line.len());
        Generated { description, model: net.into(), specs }
    }
}

impl Pipelines {
    pub(super) fn generate(&self) -> Generated {
        let mut net = Net { name: "Pipelines".to_owned(), ..Net::default() };
        let (source, sink) = (net.add_place("source", 1), net.add_place("sink", 1));
        let lock = (self.updates == Updates::Mutex).then(|| net.add_place("lock", 1));
        inject(&mut net, source);
        let mut stops = Vec::new();
        for (name, length) in [("upper", self.upper), ("lower", self.lower)] {
            let inner = (1..=length).map(|n| net.add_place(format!("{name}{n}"), 1));
            let line: Vec<_> = [source].into_iter().chain(inner).chain([sink]).collect();
            connect(&mut net, &line);
            if self.updates != Updates::None {
                stops.push(add_update(&mut net, name, [source, line[1]], lock));
            }
        }
        let mut specs = vec![spec("arrives", |formula| reaches(formula, sink))];
        if !stops.is_empty() {
            specs.push(spec("arrives_once_updates_cease", |formula| {
                let any =
                    Node::Or(stops.iter().map(|&t| formula.add_atom(Atom::Fires(t))).collect());
                let operators = [Node::Not, Node::Always, Node::Eventually];
                let ceased =
                    operators.iter().fold(formula.add(any), |inner, op| formula.add(op(inner)));
                let arrives = reaches(formula, sink);
                formula.add(Node::Implies(ceased, arrives))
            }));
        }
        let description =
            format!("Redundant pipelines of {} and {} switches.", self.upper, self.lower);
        Generated { description, model: net.into(), specs }
    }
}

/// Lets a pipeline's first switch stop and start again; meanwhile its packets go back to the source.
fn add_update(
    net: &mut Net,
    name: &str,
    [source, first]: [PlaceId; 2],
    lock: Option<PlaceId>,
) -> TransitionId {
    let stopped = net.add_place(format!("{name}_stopped"), 0);
    let mut stop = handover(&format!("stop_{name}"), first, stopped);
    let mut start = handover(&format!("start_{name}"), stopped, first);
    stop.inputs.extend(lock);
    start.outputs.extend(lock);
    net.add_transition(forwarding(format!("resend_{name}"), &[stopped], source));
    net.add_transition(start);
    net.add_transition(stop)
}

fn inject(net: &mut Net, at: PlaceId) {
    let mut inject = forwarding("arrive".to_owned(), &[], at);
    inject.transits.push(Transit { from: None, to: at });
    net.add_transition(inject);
}

fn connect(net: &mut Net, line: &[PlaceId]) {
    for hop in line.windows(2) {
        let name = format!("{}_to_{}", net[hop[0]].name, net[hop[1]].name);
        net.add_transition(forwarding(name, &hop[..1], hop[1]));
    }
}

/// Moves packets on while all its switches are up.
fn forwarding(name: String, from: &[PlaceId], to: PlaceId) -> Transition {
    let inputs = [from, &[to]].concat();
    let transits = inputs.iter().map(|&from| Transit { from: Some(from), to }).collect();
    let outputs = inputs.clone();
    Transition {
        name,
        fairness: Fairness::Weak,
        inputs: inputs.into(),
        outputs: outputs.into(),
        transits,
        ..Transition::default()
    }
}

/// Moves a token together with its packets, and need never fire.
fn handover(name: &str, from: PlaceId, to: PlaceId) -> Transition {
    let (name, transits) = (name.to_owned(), vec![Transit { from: Some(from), to }]);
    Transition {
        name,
        inputs: vec![from].into(),
        outputs: vec![to].into(),
        transits,
        ..Transition::default()
    }
}

fn spec(name: &str, build: impl FnOnce(&mut Formula) -> NodeId) -> Spec {
    let mut formula = Formula::default();
    build(&mut formula);
    Spec { name: name.to_owned(), formula }
}

/// `A F place`.
fn reaches(formula: &mut Formula, place: PlaceId) -> NodeId {
    let there = formula.add_atom(Atom::Place(place));
    let eventually = formula.add(Node::Eventually(there));
    formula.add(Node::AllChains(eventually))
}
