//! AdamMC's reduction of a net with transits and Flow-LTL to a plain safe net and LTL.
//!
//! For each flow formula, a copy of the places holds one token that guesses and tracks a chain.

mod conditions;
mod export;
mod net;
mod retime;

use adammc_model::{Net, PlaceId, TransitionId};
use fixedbitset::FixedBitSet;

use self::conditions::Conditions;
pub(crate) use self::export::export;
use self::net::Layout;
use self::retime::Retimer;
use crate::Options;
use crate::driver::control::{Budget, Halt};
use crate::evidence::witness::{Step, Witness};
use crate::logic::ltl::{Arena, Ltl, Op};
use crate::structure::{Arcs, Recurrence, Subnet, keep_recurrent};

pub(crate) struct Reduced {
    /// Its first places are the original's. It has no transits and no fairness.
    pub(crate) net: Net,
    pub(crate) arcs: Arcs,
    pub(crate) arena: Arena,
    /// True of the runs that stand for counterexamples, if they meet the conditions.
    pub(crate) goal: Ltl,
    pub(crate) conditions: Conditions,
    /// Sets of places of which exactly one is always marked.
    pub(crate) one_hot: Vec<Vec<PlaceId>>,
    /// The transitions that a loop may use.
    pub(crate) recurrent: FixedBitSet,
    pub(crate) simplified: bool,
    roles: Vec<Role>,
    trackers: usize,
}

/// What a transition of the reduced net stands for.
#[derive(Clone, Default)]
struct Role {
    /// `None` while the trackers pick their initial chains.
    part_of: Option<TransitionId>,
    /// It changes the original places, so the original step happens here.
    begins: bool,
    /// The trackers that it gives a new place.
    arrivals: Vec<Arrival>,
}

#[derive(Clone, Copy)]
struct Arrival {
    tracker: usize,
    place: PlaceId,
    /// False where the chain only starts, which takes no step of its own clock.
    is_move: bool,
}

/// A step of a run of the reduced net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Fire(TransitionId),
    /// An original transition that is fair for free could fire here.
    Free(TransitionId),
    LoopStart,
}

/// The bodies of the flow formulas in `formula`, in the order of their trackers.
pub(crate) fn tracked(arena: &Arena, formula: Ltl) -> Vec<Ltl> {
    let bodies = arena.subformulas(formula).into_iter().filter_map(|f| match arena[f] {
        Op::SomeChain(body) => Some(body),
        _ => None,
    });
    let mut bodies: Vec<Ltl> = bodies.collect();
    bodies.sort_unstable();
    bodies
}

/// `recurrence` allows the shortcuts that change the conditions on a loop.
pub(crate) fn reduce(
    subnet: &Subnet,
    recurrence: Option<&Recurrence>,
    (source, formula): (&Arena, Ltl),
    options: &Options,
    budget: &Budget,
) -> Result<Reduced, Halt> {
    let bodies = tracked(source, formula);
    let layout = Layout::new(subnet, bodies.len(), options, budget)?;
    let arcs = Arcs::new(&layout.net);
    let mut recurrent = FixedBitSet::with_capacity(layout.roles.len());
    recurrent.insert_range(..);
    if let Some(recurrence) = recurrence {
        for (index, role) in layout.roles.iter().enumerate() {
            recurrent.set(index, role.part_of.is_some_and(|t| recurrence.possible[t.index()]));
        }
        keep_recurrent(&arcs, &mut recurrent);
    }
    let mut retimer = Retimer::new(subnet, &layout, source, &bodies);
    let goal = retimer.goal(formula);
    let conditions = Conditions::new(&mut retimer, formula, recurrence, (&arcs, &recurrent));
    let (arena, one_hot) = (retimer.arena, layout.one_hot());
    let Layout { net, roles, .. } = layout;
    let (simplified, trackers) = (subnet.simplified, bodies.len());
    Ok(Reduced {
        net,
        arcs,
        arena,
        goal,
        conditions,
        one_hot,
        recurrent,
        simplified,
        roles,
        trackers,
    })
}

impl Reduced {
    /// The run of the original net that `events` stand for.
    pub(crate) fn lift(&self, events: &[Event]) -> Witness {
        let mut initial = vec![None; self.trackers];
        let (mut steps, mut loop_start) = (Vec::<Step>::new(), None);
        for &event in events {
            match event {
                Event::LoopStart => loop_start = Some(steps.len()),
                Event::Free(transition) => steps.push(Step::plain(transition)),
                Event::Fire(fired) => {
                    let role = &self.roles[fired.index()];
                    if let Some(transition) = role.part_of.filter(|_| role.begins) {
                        steps.push(Step { transition, arrivals: vec![None; self.trackers] });
                    }
                    let arrivals = steps.last_mut().map_or(&mut initial, |step| &mut step.arrivals);
                    role.arrivals.iter().for_each(|a| arrivals[a.tracker] = Some(a.place));
                }
            }
        }
        Witness { initial, loop_start: loop_start.unwrap_or(steps.len()), steps }
    }
}
