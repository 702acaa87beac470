//! The built-in engine: an on-the-fly search of the net's product with the goal's automata.
//!
//! It follows the semantics directly and shares nothing with the reduction.

mod alphabet;
mod automaton;
mod bits;
mod lasso;
mod order;
mod outlook;
mod packed;
mod product;
mod search;
mod stubborn;
mod survey;
mod tracker;
mod watch;

use std::time::{Duration, Instant};

use adammc_model::{Atom, Fairness, Marking, PlaceId, Runs, TransitionId};

use self::lasso::LassoBuilder;
use self::order::{Order, Route};
pub(crate) use self::packed::PackedNet;
use self::product::Product;
use self::search::Search;
use self::stubborn::{Keep, Reducer};
pub(crate) use self::survey::survey;
use crate::driver::control::{Budget, Halt};
use crate::driver::stages::Stages;
use crate::evidence::witness::Witness;
use crate::logic::goal::Goal;
use crate::logic::ltl::Arena;
use crate::structure::{Recurrence, Subnet};

/// The states of each guided search that precedes an exhaustive one. A search that has lost its
/// way in a large net does better to start anew.
const FIRST_PROBES: [usize; 2] = [2_000, 2_000];
const LATER_PROBES: [usize; 12] =
    [2_000, 2_000, 2_000, 2_000, 8_000, 8_000, 8_000, 8_000, 32_000, 32_000, 32_000, 128_000];
/// A probe whose states would take more words than this is left out.
const PROBE_WORDS: usize = 2_000_000;
/// The time to trace a lasso that was found just before the deadline.
const GRACE: Duration = Duration::from_secs(1);

pub(crate) struct Problem<'a> {
    pub(crate) subnet: &'a Subnet,
    pub(crate) packed: &'a PackedNet,
    /// `None` forbids the shortcuts that rest on it.
    pub(crate) recurrence: Option<&'a Recurrence>,
    pub(crate) arena: &'a Arena,
    pub(crate) goal: &'a Goal,
    pub(crate) start: &'a Marking,
    /// Only the existence of a run matters, so its witness may end once the goal is certain.
    pub(crate) prefix_suffices: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// Guided searches only, for a budget of few states.
    Glance,
    /// Short random searches, then an exhaustive one.
    Thorough,
}

/// A run that meets the goal, or `None` if there is none.
pub(crate) fn solve(
    problem: &Problem<'_>,
    effort: Effort,
    budget: &Budget,
    stages: &Stages,
) -> Result<Option<Witness>, Halt> {
    let (started, mut visited) = (Instant::now(), 0);
    let mut product = Product::new(problem, budget)?;
    let mut attempt = |order, reducer, budget: &Budget| {
        let mut search = Search::new(&mut product, order, reducer, budget);
        let found = search.run();
        let states = search.states;
        visited += states.len();
        let budget = &budget.with_grace(GRACE);
        let mut builder = LassoBuilder { product: &mut product, states: &states, budget };
        found?.map(|find| builder.build(find)).transpose()
    };
    let guided = |attempt: usize| {
        let route = if attempt.is_multiple_of(2) { Route::Shortest } else { Route::Open };
        Order::Guided {
            route,
            rng: (attempt > 1).then(|| fastrand::Rng::with_seed(attempt as u64)),
        }
    };
    let (probes, numbered_from) = match effort {
        _ if !problem.subnet.simplified => (&[][..], 0),
        Effort::Glance => (&FIRST_PROBES[..], 0),
        Effort::Thorough => (&LATER_PROBES[..], FIRST_PROBES.len()),
    };
    let affordable = probes.iter().filter(|&&states| states * problem.packed.width <= PROBE_WORDS);
    let mut probes = affordable
        .zip(numbered_from..)
        .map(|(&states, number)| attempt(guided(number), None, &budget.with_states(states)));
    let result = probes.find(|result| !matches!(result, Err(Halt::Unknown(_))));
    let result = result.unwrap_or_else(|| match effort {
        Effort::Glance => attempt(guided(0), reducer(problem), budget),
        Effort::Thorough => attempt(Order::Plain, reducer(problem), budget),
    });
    stages.record("built-in search", started, [("states", visited)]);
    result
}

/// Side condition of partial-order reduction: the run formula does not count steps, and each
/// transition that the goal or fairness can notice keeps its place in the order. Under
/// `runs concurrent` that is every transition.
fn reducer<'a>(problem: &'a Problem<'a>) -> Option<Reducer<'a>> {
    let &Problem { subnet, packed, arena, goal, .. } = problem;
    let Subnet { net, arcs, .. } = subnet;
    if !subnet.simplified || arena.traits(goal.run).counts_steps || net.runs == Runs::Concurrent {
        return None;
    }
    let guard = |t: TransitionId| net[t].inputs.iter().chain(&net[t].inhibitors).copied();
    let is_fair = |t: &TransitionId| net[*t].fairness != Fairness::None;
    let mut observed: Vec<PlaceId> = net.transition_ids().filter(is_fair).flat_map(guard).collect();
    for atom in arena.atoms(goal.run) {
        match &arena[atom] {
            &Atom::Place(place) => observed.push(place),
            Atom::Enabled(list) => observed.extend(list.iter().copied().flat_map(guard)),
            Atom::Compare(left, _, right) => {
                observed.extend(left.places().chain(right.places()));
            }
            Atom::Fires(_) | Atom::Deadlock => return None,
        }
    }
    let meets_chains = |t: TransitionId| {
        !net[t].transits.is_empty() || net[t].inputs.iter().any(|&place| subnet.may_carry(place))
    };
    let mut visible = bits::from_fn(net.transitions.len(), |t| {
        is_fair(&TransitionId::new(t))
            || !goal.chains.is_empty() && meets_chains(TransitionId::new(t))
    });
    observed.sort_unstable();
    observed.dedup();
    for t in observed.into_iter().flat_map(|place| arcs[place].changers()) {
        bits::set(&mut visible, t.index(), true);
    }
    let any_invisible = (0..net.transitions.len()).any(|t| !bits::get(&visible, t));
    any_invisible.then(|| Reducer::new(subnet, packed, Keep::Visible(visible)))
}
