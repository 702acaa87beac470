//! `.adam`: `net` blocks, and what they share with `network` blocks.

use adammc_model::{
    Arcs, Fairness, Net, NodeId, PlaceId, Quantifier, Runs, Stranded, TransitionId,
};
use adammc_network::Model;
use adammc_syntax::{quote, quote_whole, with_factor};
use rustc_hash::FxHashMap;

use super::formula::{Pool, Printer, Style, Vocabulary};
use super::node_names::NodeNames;
use super::{Written, adam_network, transits};
use crate::names::Namer;
use crate::spelling::Spelled;
use crate::{Spec, printable};

pub(super) const LINE_WIDTH: usize = 100;

/// One `net` or `network` block.
pub fn write_adam(model: &Model, specs: &[Spec]) -> Written {
    match &model.encoding {
        Some(encoding) => {
            Written { text: adam_network::write(&model.net, encoding, specs), warnings: Vec::new() }
        }
        None => write_net(&model.net, specs),
    }
}

fn write_net(net: &Net, specs: &[Spec]) -> Written {
    let mut names = NodeNames::new(net, |_| None);
    let warnings = names.warning("`.adam`").into_iter().collect();
    let namer = std::mem::take(&mut names.namer);
    let names = Quoted(names);
    let mut places = runs_item(net.runs);
    if net.stranded == Stranded::Wait {
        emit!(places, "    stranded {};", net.stranded.word());
    }
    if net.bounded {
        places += "    bounded;\n";
    }
    let (marked, empty): (Vec<PlaceId>, Vec<PlaceId>) =
        net.place_ids().partition(|&p| net[p].is_marked());
    let declared = |&place: &PlaceId| labelled(names.place(place), &net[place].label);
    let tokens = marked.iter().map(|place| with_factor(net[*place].tokens, &declared(place)));
    places += &items("marked place", tokens);
    places += &items("place", empty.iter().map(declared));
    places += &items("chain", marked.iter().filter(|&&p| net[p].chain).map(|&p| names.place(p)));
    let on_arcs = arc_names(net, &names);
    let transitions = net.transition_ids().map(|t| transition(net, t, &names, &on_arcs)).collect();
    let specs = spec_items(specs, Pool::default(), FxHashMap::default(), &names, namer);
    Written { text: block("net", &net.name, &[places, transitions, specs]), warnings }
}

/// By place: its label where that is short and can mean nothing else, and otherwise its name.
fn arc_names(net: &Net, names: &Quoted) -> Vec<String> {
    let own = net.place_ids().map(|p| &names.0[p]).chain(net.transition_ids().map(|t| &names.0[t]));
    let mut meanings: FxHashMap<&str, usize> = FxHashMap::default();
    for word in own.chain(net.places.iter().filter_map(|place| place.label.as_deref())) {
        *meanings.entry(word).or_default() += 1;
    }
    let spell = |place: PlaceId| match net[place].label.as_deref() {
        Some(label) if label.len() <= LINE_WIDTH && meanings[label] == 1 => {
            quote_whole(label).into_owned()
        }
        _ => names.place(place),
    };
    net.place_ids().map(spell).collect()
}

fn transition(net: &Net, id: TransitionId, names: &Quoted, on_arcs: &[String]) -> String {
    let transition = &net[id];
    let list = |arcs: &Arcs| {
        let arc = |(place, weight): (PlaceId, u32)| {
            format!(" {}", with_factor(weight, &on_arcs[place.index()]))
        };
        arcs.weighted().map(arc).collect::<Vec<_>>().join(",")
    };
    let fairness = match transition.fairness {
        Fairness::None => String::new(),
        fair => format!("{} ", fair.word()),
    };
    let (name, inputs) =
        (labelled(names.transition(id), &transition.label), list(&transition.inputs));
    let mut head =
        format!("    {fairness}transition {name}:{inputs} ->{}", list(&transition.outputs));
    if !transition.inhibitors.is_empty() {
        head += &format!(" unless{}", list(&transition.inhibitors));
    }
    let transit = |(from, targets): (Option<PlaceId>, Vec<PlaceId>)| {
        format!(
            "{} ->{};",
            from.map_or("new", |place| &on_arcs[place.index()]),
            list(&targets.into())
        )
    };
    let transits: Vec<String> = transits::by_source(transition).into_iter().map(transit).collect();
    let one_line = format!("{head} {{ {} }}\n", transits.join(" "));
    if transits.is_empty() {
        head + ";\n"
    } else if one_line.chars().count() <= LINE_WIDTH {
        one_line
    } else {
        format!("{head} {{\n        {}\n    }}\n", transits.join("\n        "))
    }
}

fn labelled(name: String, label: &Option<String>) -> String {
    match label.as_deref().map(quote_whole) {
        None => name,
        Some(quoted) if quoted.starts_with('"') => format!("{name} as {quoted}"),
        Some(word) => format!("{name} as \"{word}\""),
    }
}

struct Quoted(NodeNames);

impl Vocabulary for Quoted {
    fn place(&self, place: PlaceId) -> String {
        quote(&self.0[place]).into_owned()
    }

    fn transition(&self, transition: TransitionId) -> String {
        quote(&self.0[transition]).into_owned()
    }
}

pub(super) fn block(keyword: &str, name: &str, paragraphs: &[String]) -> String {
    let paragraphs: Vec<&str> =
        paragraphs.iter().map(String::as_str).filter(|p| !p.is_empty()).collect();
    let text = format!("{keyword} {} {{\n{}}}", quote_whole(name), paragraphs.join("\n"));
    // What this spells out stands in quotes, where the escapes mean the same.
    text.lines().map(|line| printable(line) + "\n").collect()
}

pub(super) fn runs_item(runs: Runs) -> String {
    if runs == Runs::default() { String::new() } else { format!("    runs {};\n", runs.word()) }
}

/// As many items `keyword a, b, c;` as it takes to keep the lines short.
pub(super) fn items(keyword: &str, entries: impl Iterator<Item = String>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for entry in entries {
        match lines.last_mut() {
            Some(line) if line.len() + entry.len() + ", ;".len() <= LINE_WIDTH => {
                *line += &format!(", {entry}");
            }
            _ => lines.push(format!("    {keyword} {entry}")),
        }
    }
    lines.into_iter().map(|line| line + ";\n").collect()
}

/// The specs, after a `let` for each large part that they share. `named` lists nodes of `pool`.
pub(super) fn spec_items(
    specs: &[Spec],
    mut pool: Pool,
    named: FxHashMap<NodeId, String>,
    vocabulary: &dyn Vocabulary,
    mut namer: Namer,
) -> String {
    let roots: Vec<NodeId> = specs.iter().map(|spec| pool.insert(&spec.formula)).collect();
    let mut printer = Printer { formula: &pool.formula, style: Style::Adam, vocabulary, named };
    let print = |printer: &Printer, id| printer.print(id, usize::MAX).unwrap_or_default();
    let mut text = String::new();
    for part in printer.worth_naming(&roots) {
        let name = namer.fresh("part");
        emit!(text, "    let {name} = {};", print(&printer, part));
        printer.named.insert(part, name);
    }
    let mut spec_namer = Namer::default();
    for (spec, root) in specs.iter().zip(roots) {
        let keyword = match spec.formula.quantifier() {
            Quantifier::EveryRun => "spec",
            Quantifier::SomeRun => "possible",
        };
        let name = spec_namer.fresh(&spec.name);
        emit!(text, "    {keyword} {}: {};", quote(&name), print(&printer, root));
    }
    text
}
