//! All runs of the net, each read by a tableau, and with one guessed chain for each claim on chains.

use adammc_model::{Atom, Formula, Net, PlaceId, Runs, Stranded, TransitionId};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::reachability::{MarkingId, ReachabilityGraph};
use crate::tableau::{Letter, Owed, Pending, Tableau};
use crate::{Demand, IndexSet, Outcome};

const MAX_EDGES: usize = 2_000_000;

pub(crate) type ProductGraph = DiGraph<MarkingId, Edge>;

#[derive(Clone)]
pub(crate) struct Edge {
    /// `None` once the run has stopped.
    pub(crate) fired: Option<TransitionId>,
    /// For the run and then for each chain, what must not stay pending forever.
    pub(crate) pending: Vec<Pending>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    marking: MarkingId,
    stopped: bool,
    owed: Owed,
    chains: Vec<Chain>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Chain {
    /// It is yet to start.
    Unborn,
    Travelling(PlaceId, Owed),
    /// It is guessed to make no more moves, which meets its claim.
    Resting(PlaceId),
    /// It was stranded for good, which met its claim.
    Over,
}

/// A chain that has to move, and does not, makes no progress on anything.
const EVERYTHING: Pending = Pending::MAX;
const NOTHING: Pending = 0;

pub(crate) struct Product<'a> {
    net: &'a Net,
    markings: &'a ReachabilityGraph,
    run: Tableau<'a>,
    chains: Vec<Tableau<'a>>,
}

impl<'a> Product<'a> {
    pub(crate) fn explore(
        net: &'a Net,
        markings: &'a ReachabilityGraph,
        formula: &'a Formula,
        demand: &Demand,
    ) -> Result<ProductGraph, Outcome> {
        let run = Tableau::new(formula, &demand.of_run)?;
        let chains = demand.of_chains.iter().map(|&claim| Tableau::new(formula, &[claim]));
        let mut product = Self { net, markings, run, chains: chains.collect::<Result<_, _>>()? };

        let mut states: IndexSet<State> = product.initial_states().collect();
        let (mut edges, mut from) = (Vec::new(), 0);
        while from < states.len() {
            for (state, edge) in product.successors(&states[from])? {
                edges.push((from, states.insert_full(state).0, edge));
            }
            if edges.len() > MAX_EDGES {
                return Err(Outcome::TooLarge);
            }
            from += 1;
        }

        let mut graph = ProductGraph::new();
        for state in states {
            graph.add_node(state.marking);
        }
        for (from, to, edge) in edges {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), edge);
        }
        Ok(graph)
    }

    fn initial_states(&self) -> impl Iterator<Item = State> {
        let places = self.net.place_ids().filter(|&place| self.net[place].chain);
        let starts: Vec<Chain> = places.map(born).chain([Chain::Unborn]).collect();
        combinations(&vec![starts; self.chains.len()]).into_iter().map(|chains| State {
            marking: ReachabilityGraph::INITIAL,
            stopped: false,
            owed: Tableau::START,
            chains,
        })
    }

    fn successors(&mut self, state: &State) -> Result<Vec<(State, Edge)>, Outcome> {
        let firings = self.markings.firings(state.marking);
        let mut steps = Vec::new();
        if !state.stopped {
            steps.extend(firings.iter().map(|&(fired, marking)| (Some(fired), marking)));
        }
        // Whether such a stop is fair, also under `runs concurrent`, is seen in its cycle.
        if firings.is_empty() || self.net.runs != Runs::Interleaving {
            steps.push((None, state.marking));
        }

        let mut successors = Vec::new();
        for (fired, marking) in steps {
            let letter = self.run.letter(|atom| self.markings.is_true(atom, state.marking, fired));
            let mut fates = Vec::new();
            for (&chain, tableau) in state.chains.iter().zip(&mut self.chains) {
                fates.push(follow(self.net, tableau, chain, fired)?);
            }
            let fates = combinations(&fates);
            for &(owed, put_off) in self.run.read(state.owed, letter)?.iter() {
                for fate in &fates {
                    let chains = fate.iter().map(|&(chain, _)| chain).collect();
                    let of_chains = fate.iter().map(|&(_, pending)| pending);
                    successors.push((
                        State { marking, stopped: fired.is_none(), owed, chains },
                        Edge { fired, pending: [put_off].into_iter().chain(of_chains).collect() },
                    ));
                }
            }
        }
        Ok(successors)
    }
}

/// All that can become of a chain in one step of the run. A wrong guess has no future.
fn follow(
    net: &Net,
    tableau: &mut Tableau,
    chain: Chain,
    fired: Option<TransitionId>,
) -> Result<Vec<(Chain, Pending)>, Outcome> {
    let targets = |from: Option<PlaceId>| -> Vec<PlaceId> {
        let transits = fired.iter().flat_map(|&t| &net[t].transits);
        transits.filter(|transit| transit.from == from).map(|transit| transit.to).collect()
    };
    let moves = |place| !targets(Some(place)).is_empty();
    let ends = |place| {
        net.stranded == Stranded::End && fired.is_some_and(|t| net[t].inputs.contains(&place))
    };

    let mut fates = Vec::new();
    match chain {
        Chain::Unborn => {
            fates.push((Chain::Unborn, EVERYTHING));
            fates.extend(targets(None).into_iter().map(|place| (born(place), EVERYTHING)));
        }
        Chain::Travelling(place, owed) if moves(place) => {
            for &(owed, put_off) in tableau.read(owed, position(tableau, place, fired))?.iter() {
                let arrive = |to| (Chain::Travelling(to, owed), put_off);
                fates.extend(targets(Some(place)).into_iter().map(arrive));
            }
        }
        Chain::Travelling(place, owed) => {
            if tableau.accepts_forever(owed, position(tableau, place, None)) {
                fates
                    .push((if ends(place) { Chain::Over } else { Chain::Resting(place) }, NOTHING));
            }
            if !ends(place) {
                fates.push((chain, EVERYTHING));
            }
        }
        Chain::Resting(place) if moves(place) => {}
        Chain::Resting(place) if ends(place) => fates.push((Chain::Over, NOTHING)),
        Chain::Resting(_) | Chain::Over => fates.push((chain, NOTHING)),
    }
    Ok(fates)
}

fn born(place: PlaceId) -> Chain {
    Chain::Travelling(place, Tableau::START)
}

/// A position on a chain's own clock.
fn position(tableau: &Tableau, place: PlaceId, moved_by: Option<TransitionId>) -> Letter {
    tableau.letter(|atom| match *atom {
        Atom::Place(other) => other == place,
        Atom::Fires(transition) => Some(transition) == moved_by,
        _ => panic!("{atom:?} has no meaning under `A`"),
    })
}

/// Each way to take one item from every list.
fn combinations<T: Copy>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |starts, list| {
        let extended = |start: &Vec<T>, item: T| [&start[..], &[item]].concat();
        starts.iter().flat_map(|start| list.iter().map(|&item| extended(start, item))).collect()
    })
}
