//! A net, or its flow, with the transits in colour.

use std::collections::BTreeSet;

use adammc_model::{Fairness, PlaceId, Transition, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Highlight, NetView, Picture, label};
use crate::picture::{Element, Flow, Passage, only_reads};
use crate::spelling::Spelled;
use crate::write::transits;

/// Told apart by the colour-blind too (Okabe and Ito).
const TRANSIT_COLOURS: [&str; 6] =
    ["#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c6d31"];
const PREFIX_FILL: &str = "#ffe9a8";
const LOOP_FILL: &str = "#ffb88a";

/// What a view shows of a net.
struct Cutout<'a> {
    flow: Flow<'a>,
    /// The flow's nodes; `None` in a view of the whole net.
    hosts: Option<FxHashSet<Element>>,
    crux: FxHashSet<Element>,
}

impl Cutout<'_> {
    fn is_host(&self, node: Element) -> bool {
        self.hosts.as_ref().is_none_or(|hosts| hosts.contains(&node))
    }

    fn shows(&self, node: Element) -> bool {
        self.is_host(node) || self.crux.contains(&node)
    }

    /// Whether to draw an arc between the two that is no part of the flow.
    fn joins(&self, place: PlaceId, transition: TransitionId) -> bool {
        let ends = [Element::Place(place), Element::Transition(transition)];
        self.hosts.is_none()
            || ends.iter().all(|end| self.crux.contains(end))
                && !ends.iter().all(|&end| self.is_host(end))
    }
}

/// An arc, or the two arcs of a place that is only read.
struct Line {
    place: PlaceId,
    weight: u32,
    course: Course,
    /// What it does to chains, towards the transition and away from it.
    inward: Option<Passage>,
    outward: Option<Passage>,
}

#[derive(Clone, Copy, PartialEq)]
enum Course {
    Input,
    Output,
    Read,
    Inhibitor,
}

impl Picture<'_> {
    pub(super) fn net(&mut self, view: NetView, highlight: Option<Highlight>) {
        let net = &self.model.net;
        let flow = Flow::of(net);
        let wants_flow =
            view == NetView::Flow && highlight.is_none_or(|h| !h.run.chains.is_empty());
        let hosts = Some(flow.nodes()).filter(|nodes| wants_flow && !nodes.is_empty());
        let crux = highlight.iter().flat_map(|highlight| highlight.crux).copied().collect();
        let cutout = Cutout { flow, hosts: hosts.map(FxHashSet::from_iter), crux };
        if cutout.hosts.is_some() {
            self.direction = "rankdir=TB, ranksep=0.25";
            self.explain("the flow of the chains, without the places that only control it");
        }

        for place in net.place_ids().filter(|&place| cutout.shows(Element::Place(place))) {
            let count = (net[place].tokens > 1).then(|| net[place].tokens.to_string());
            let words = [count.as_deref(), Some("●"), net[place].chain.then_some("chain")];
            let tokens = words.into_iter().flatten().collect::<Vec<_>>().join(" ");
            let notes: &[&str] = if net[place].is_marked() { &[&tokens] } else { &[] };
            self.place(place, "ellipse", notes);
        }
        for id in net.transition_ids().filter(|&id| cutout.shows(Element::Transition(id))) {
            self.transition(id);
            let inks = self.inks(id);
            for line in lines(&cutout.flow, &net[id]) {
                if line.inward.or(line.outward).is_some() || cutout.joins(line.place, id) {
                    self.line(id, &line, &inks, &cutout);
                }
            }
        }
    }

    fn transition(&mut self, id: TransitionId) {
        let transition = &self.model.net[id];
        let fairness = transition.fairness;
        let fairness = (fairness != Fairness::None).then(|| format!("{}ly fair", fairness.word()));
        let step = self.step_note(id);
        let fill = match &step {
            Some(_) if self.repeated.contains(&id) => LOOP_FILL,
            Some(_) => PREFIX_FILL,
            None => "#eeeeee",
        };
        let lines = [Some(transition.display_name()), fairness.as_deref(), step.as_deref()];
        let label = label(lines.into_iter().flatten());
        emit!(self.text, "  t{} [shape=box, fillcolor=\"{fill}\", label={label}];", id.index());
    }

    fn line(&mut self, id: TransitionId, line: &Line, inks: &Inks, cutout: &Cutout) {
        let Line { place, weight, course, inward, outward } = *line;
        let (mut attributes, inks) = (Vec::new(), inks.of(line));
        let sources: BTreeSet<&usize> = inks.clone().flat_map(|ink| &ink.sources).collect();
        let colour = |&source| TRANSIT_COLOURS[source % TRANSIT_COLOURS.len()];
        let colours: Vec<&str> = sources.into_iter().map(colour).collect();
        if !colours.is_empty() {
            let width = if inks.clone().any(|ink| ink.is_travelled) { 4.0 } else { 1.5 };
            attributes.push(format!("color=\"{}\", penwidth={width}", colours.join(":")));
            self.explain("in colour: a chain leaves a transition by the colour that it came in by");
        }
        match (course, inward, outward) {
            (Course::Inhibitor, ..) => {
                attributes.push("arrowhead=odot".to_owned());
                self.explain("a ring: the place blocks the transition");
            }
            (Course::Read, None, None) => attributes.push("dir=none".to_owned()),
            (Course::Read, Some(_), Some(_)) => attributes.push("dir=both".to_owned()),
            _ => {}
        }
        // An arrow of the flow stands for a transit, whatever becomes of the token.
        if course == Course::Read && (cutout.hosts.is_none() || inward.or(outward).is_none()) {
            attributes.push("style=dashed".to_owned());
            self.explain("dashed: the place is only read");
        }
        let starts = inks.clone().any(|ink| ink.starts_chain);
        let notes = [
            (weight > 1).then(|| weight.to_string()),
            starts.then(|| "new".to_owned()),
            (inward == Some(Passage::Ends)).then(|| "ends the chain".to_owned()),
        ];
        let notes: Vec<String> = notes.into_iter().flatten().collect();
        attributes.extend((!notes.is_empty()).then(|| format!("label=\" {}\"", notes.join(", "))));

        let (p, t) = (format!("p{}", place.index()), format!("t{}", id.index()));
        let leaves = course == Course::Output || (inward.is_none() && outward.is_some());
        let (tail, head) = if leaves { (t, p) } else { (p, t) };
        emit!(self.text, "  {tail} -> {head} [{}];", attributes.join(", "));
    }

    fn inks(&self, id: TransitionId) -> Inks {
        let mut inks = Inks::default();
        let sources = transits::by_source(&self.model.net[id]).into_iter();
        let moving = sources.filter(|(from, targets)| targets.iter().any(|&to| Some(to) != *from));
        for (number, (from, targets)) in moving.enumerate() {
            for to in targets.into_iter().filter(|&to| Some(to) != from) {
                let is_travelled = self.moves.contains(&(from, id, to));
                let inward = from.map(|from| inks.inward.entry(from).or_default());
                for ink in inward.into_iter().chain([inks.outward.entry(to).or_default()]) {
                    ink.sources.insert(number);
                    ink.is_travelled |= is_travelled;
                    ink.starts_chain |= from.is_none();
                }
            }
        }
        inks
    }
}

/// What the transits of one transition show on the arcs to it, and on those from it.
#[derive(Default)]
struct Inks {
    inward: FxHashMap<PlaceId, Ink>,
    outward: FxHashMap<PlaceId, Ink>,
}

#[derive(Default)]
struct Ink {
    /// An input and the outputs that its transits lead to share a number, and so a colour.
    sources: BTreeSet<usize>,
    is_travelled: bool,
    starts_chain: bool,
}

impl Inks {
    fn of(&self, line: &Line) -> impl Iterator<Item = &Ink> + Clone {
        let inward = line.inward.and(self.inward.get(&line.place));
        inward.into_iter().chain(line.outward.and(self.outward.get(&line.place)))
    }
}

fn lines(flow: &Flow, transition: &Transition) -> Vec<Line> {
    let passages = flow.through(transition);
    let line = |course, (place, weight)| Line {
        place,
        weight,
        course,
        inward: passages.input(place).filter(|_| matches!(course, Course::Input | Course::Read)),
        outward: passages.output(place).filter(|_| matches!(course, Course::Output | Course::Read)),
    };
    let is_read = |&(place, _): &(PlaceId, u32)| only_reads(transition, place);
    let inputs = transition.inputs.weighted();
    let inputs =
        inputs.map(|arc| line(if is_read(&arc) { Course::Read } else { Course::Input }, arc));
    let outputs = transition.outputs.weighted().filter(|arc| !is_read(arc));
    let inhibitors = transition.inhibitors.weighted().map(|arc| line(Course::Inhibitor, arc));
    inputs.chain(outputs.map(|arc| line(Course::Output, arc))).chain(inhibitors).collect()
}
