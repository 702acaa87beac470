//! Graphviz pictures: a net with its transits in colour, or a network's topology.

use std::collections::BTreeMap;

use adammc_model::{Counterexample, Fairness, PlaceId, TransitionId};
use adammc_network::{Encoding, Model, Rule, TransitionRole};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{some_of, transits};
use crate::printable;
use crate::spelling::Spelled;

/// Told apart by the colour-blind too (Okabe and Ito).
const TRANSIT_COLOURS: [&str; 6] =
    ["#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c6d31"];
const PLAIN: &str = "#555555";
const LINK: &str = "#bbbbbb";
const ADDED: &str = "#009e73";
const REMOVED: &str = "#cc79a7";
const OFFENDER: &str = "#d55e00";
const PREFIX_FILL: &str = "#ffe9a8";
const LOOP_FILL: &str = "#ffb88a";

/// Graphviz refuses very long strings.
const LONGEST_LINE: usize = 200;

/// A counterexample to draw on its model.
#[derive(Clone, Copy, Debug)]
pub struct Highlight<'a> {
    pub run: &'a Counterexample,
    pub caption: &'a str,
}

pub fn write_dot(model: &Model, highlight: Option<Highlight>) -> String {
    let mut picture = Picture {
        model,
        text: String::new(),
        steps: FxHashMap::default(),
        repeated: FxHashSet::default(),
        visited: FxHashSet::default(),
        moves: FxHashSet::default(),
    };
    let mut caption = vec![model.net.name.as_str()];
    if let Some(highlight) = highlight {
        picture.trace(highlight.run);
        caption.push(highlight.caption);
    }
    match &model.encoding {
        Some(encoding) => {
            picture.topology(encoding);
            caption.push("solid: rule; dashed: added by the update; dotted: removed by it");
        }
        None => picture.net(),
    }
    let mut text = format!("digraph {} {{\n", label([model.net.name.as_str()]));
    emit!(text, "  graph [rankdir=LR, fontname=Helvetica, label={}];", label(caption));
    emit!(text, "  node [fontname=Helvetica, fontsize=12, style=filled, fillcolor=white];");
    emit!(text, "  edge [fontname=Helvetica, fontsize=10, color=\"{PLAIN}\"];");
    text + &picture.text + "}\n"
}

struct Picture<'a> {
    model: &'a Model,
    text: String,
    /// When each transition fires, counting the user's own steps from 1.
    steps: FxHashMap<TransitionId, Vec<usize>>,
    repeated: FxHashSet<TransitionId>,
    /// The places of the offending chains.
    visited: FxHashSet<PlaceId>,
    /// Their moves: from where (nowhere for a start), by what and to where.
    moves: FxHashSet<(Option<PlaceId>, TransitionId, PlaceId)>,
}

impl Picture<'_> {
    fn trace(&mut self, run: &Counterexample) {
        let own = run.steps.iter().filter(|&&t| self.model.is_users_own(t));
        for (index, &transition) in own.enumerate() {
            self.steps.entry(transition).or_default().push(index + 1);
        }
        self.repeated.extend(run.cycle());
        for chain in &run.chains {
            self.visited.insert(chain.origin);
            self.moves.extend(chain.created_by.map(|step| (None, run.steps[step], chain.origin)));
            for step in &chain.moves {
                self.visited.insert(step.to);
                self.moves.insert((chain.place_at(step.step), run.steps[step.step], step.to));
            }
        }
    }

    /// `step 2, 5` or `step 3 (repeats)`.
    fn step_note(&self, transition: TransitionId) -> Option<String> {
        let numbers = some_of(self.steps.get(&transition)?.iter().map(usize::to_string));
        let again = if self.repeated.contains(&transition) { " (repeats)" } else { "" };
        Some(format!("step {numbers}{again}"))
    }

    fn place(&mut self, place: PlaceId, shape: &str, notes: &[&str]) {
        let lines = [self.model.net[place].name.as_str()].into_iter().chain(notes.iter().copied());
        let mut attributes = format!("shape={shape}, label={}", label(lines));
        if self.visited.contains(&place) {
            attributes += &format!(", color=\"{OFFENDER}\", penwidth=3");
        }
        emit!(self.text, "  p{} [{attributes}];", place.index());
    }

    fn net(&mut self) {
        let net = &self.model.net;
        for place in net.place_ids() {
            let notes: &[&str] = match (net[place].is_marked(), net[place].chain) {
                (true, true) => &["● chain"],
                (true, false) => &["●"],
                (false, _) => &[],
            };
            self.place(place, "ellipse", notes);
        }
        let mut travelled = FxHashSet::default();
        for &(from, transition, to) in &self.moves {
            travelled.extend(from.map(|from| (transition, from, true)));
            travelled.insert((transition, to, false));
        }
        for id in net.transition_ids() {
            let fairness = net[id].fairness;
            let fairness =
                (fairness != Fairness::None).then(|| format!("{}ly fair", fairness.word()));
            let step = self.step_note(id);
            let fill = match &step {
                Some(_) if self.repeated.contains(&id) => LOOP_FILL,
                Some(_) => PREFIX_FILL,
                None => "#eeeeee",
            };
            let lines = [Some(&net[id].name), fairness.as_ref(), step.as_ref()];
            let label = label(lines.into_iter().flatten().map(String::as_str));
            emit!(self.text, "  t{} [shape=box, fillcolor=\"{fill}\", label={label}];", id.index());
            self.arcs(id, &travelled);
        }
    }

    /// An input and the outputs that its transits lead to share a colour.
    fn arcs(&mut self, id: TransitionId, travelled: &FxHashSet<(TransitionId, PlaceId, bool)>) {
        let transition = &self.model.net[id];
        let mut colours: BTreeMap<(PlaceId, bool), Vec<&str>> = BTreeMap::new();
        let palette = TRANSIT_COLOURS.into_iter().cycle();
        for ((from, targets), colour) in transits::by_source(transition).into_iter().zip(palette) {
            let ends =
                from.map(|p| (p, true)).into_iter().chain(targets.iter().map(|&p| (p, false)));
            ends.for_each(|end| colours.entry(end).or_default().push(colour));
        }
        let inputs = transition.inputs.weighted().map(|(p, weight)| (p, true, weight));
        let outputs = transition.outputs.weighted().map(|(p, weight)| (p, false, weight));
        for (place, inward, weight) in inputs.chain(outputs) {
            let mut attributes = Vec::new();
            if let Some(colours) = colours.get(&(place, inward)) {
                let width = if travelled.contains(&(id, place, inward)) { 4.0 } else { 1.5 };
                attributes.push(format!("color=\"{}\", penwidth={width}", colours.join(":")));
            }
            let starts = !inward && transition.targets(None).any(|target| target == place);
            let notes = (weight > 1).then(|| weight.to_string()).into_iter();
            let notes: Vec<String> = notes.chain(starts.then(|| "new".to_owned())).collect();
            attributes
                .extend((!notes.is_empty()).then(|| format!("label=\"{}\"", notes.join(", "))));
            let (p, t) = (format!("p{}", place.index()), format!("t{}", id.index()));
            let (tail, head) = if inward { (p, t) } else { (t, p) };
            emit!(self.text, "  {tail} -> {head} [{}];", attributes.join(", "));
        }
        for place in &transition.inhibitors {
            emit!(self.text, "  p{} -> t{} [arrowhead=odot];", place.index(), id.index());
        }
    }

    fn topology(&mut self, encoding: &Encoding) {
        let network = &encoding.network;
        let egress: FxHashSet<_> = network.egress.iter().collect();
        for switch in network.switch_ids() {
            let inject = encoding.inject(switch);
            let step = inject.and_then(|inject| self.step_note(inject));
            let notes =
                [inject.map(|_| "ingress"), step.as_deref(), egress.get(&switch).map(|_| "egress")];
            let notes: Vec<&str> = notes.into_iter().flatten().collect();
            let shape = if notes.is_empty() { "ellipse" } else { "box" };
            self.place(encoding.switch_place(switch), shape, &notes);
        }
        let rules = self.rules(encoding);
        for &(a, b) in &network.links {
            if ![Rule { from: a, to: b }, Rule { from: b, to: a }]
                .iter()
                .any(|r| rules.contains_key(r))
            {
                emit!(
                    self.text,
                    "  p{} -> p{} [dir=none, color=\"{LINK}\"];",
                    a.index(),
                    b.index()
                );
            }
        }
        let initial: FxHashSet<&Rule> = network.forwarding.iter().collect();
        let remaining: FxHashSet<Rule> = network.final_rules().into_iter().collect();
        for (rule, mut notes) in rules {
            let (style, mut colour) = match (initial.contains(&rule), remaining.contains(&rule)) {
                (true, true) => ("solid", "black"),
                (false, true) => ("dashed", ADDED),
                (_, false) => ("dotted", REMOVED),
            };
            let (from, to) = (encoding.switch_place(rule.from), encoding.switch_place(rule.to));
            let (hop, mut width) = (encoding.hop(rule), 2);
            if hop.is_some_and(|hop| self.moves.contains(&(Some(from), hop, to))) {
                (colour, width) = (OFFENDER, 4);
                notes.extend(hop.and_then(|hop| self.step_note(hop)).map(|n| format!("used: {n}")));
            }
            let label = label(notes.iter().map(String::as_str));
            let look =
                format!("style={style}, color=\"{colour}\", penwidth={width}, label={label}");
            emit!(self.text, "  p{} -> p{} [{look}];", from.index(), to.index());
        }
    }

    /// Each rule that is ever installed, with the steps that add and remove it.
    fn rules(&self, encoding: &Encoding) -> BTreeMap<Rule, Vec<String>> {
        let network = &encoding.network;
        let mut rules: BTreeMap<_, _> =
            network.forwarding.iter().map(|&r| (r, Vec::new())).collect();
        for id in self.model.net.transition_ids() {
            let TransitionRole::Update(update) = encoding.transition_role(id) else { continue };
            let Some(change) = network.update[update].change() else { continue };
            for (rule, verb) in [(change.installs(), "added"), (change.removes(), "removed")] {
                let note = self.step_note(id).map(|note| format!("{verb}: {note}"));
                rule.into_iter()
                    .for_each(|rule| rules.entry(rule).or_default().extend(note.clone()));
            }
        }
        rules
    }
}

/// A string that Graphviz shows as it is: it would act on backslashes and HTML entities.
fn label<'a>(lines: impl IntoIterator<Item = &'a str>) -> String {
    let escape = |line: &str| {
        let mut line = printable(line).into_owned();
        if let Some((end, _)) = line.char_indices().nth(LONGEST_LINE) {
            line.replace_range(end.., "…");
        }
        line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
