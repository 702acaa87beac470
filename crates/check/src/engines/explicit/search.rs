//! Depth-first search for strongly connected components, which stops at the first fair one.

use adammc_model::{Overflow, TransitionId};

use super::bits;
use super::order::Order;
use super::packed::control_of;
use super::product::{Edge, Product};
use super::stubborn::Reducer;
use crate::CheckError;
use crate::driver::control::{Budget, Halt};
use crate::interner::RowTable;

const EDGES_BETWEEN_CHECKS: usize = 512;
const STATES_BETWEEN_REPORTS: usize = 1 << 18;

/// Values of `Search::numbers` that are no position among the live states.
const UNSEEN: u32 = u32::MAX;
const FINISHED: u32 = u32::MAX - 1;

pub(super) enum Find {
    /// These states hold a fair loop.
    Loop(Vec<u32>),
    /// The run may stop in this state.
    Stop(u32),
}

pub(super) struct Search<'s, 'a> {
    product: &'s mut Product<'a>,
    budget: &'s Budget,
    order: Order,
    reducer: Option<Reducer<'a>>,
    pub(super) states: RowTable,
    numbers: Vec<u32>,
    visited: usize,
    charged: usize,
    traversed: usize,
}

/// The stacks of one traversal.
#[derive(Default)]
struct Walk {
    frames: Vec<Frame>,
    /// The edges that the frames have yet to take, the next one last.
    edges: Vec<Edge>,
    /// Each frame's enabled set.
    enabled: Vec<u64>,
    /// The states whose component is not yet complete.
    live: Vec<u32>,
    /// The position in `live` of each open component's first state.
    roots: Vec<u32>,
    /// For each root, the ledgers of the edge into it and of the edges inside its component.
    ledgers: Vec<u64>,
}

struct Frame {
    state: u32,
    first_edge: usize,
    entered_by: Option<TransitionId>,
}

impl Walk {
    fn bytes(&self) -> usize {
        size_of_val(&self.frames[..])
            + size_of_val(&self.edges[..])
            + (self.enabled.len() + self.ledgers.len()) * size_of::<u64>()
            + (self.live.len() + self.roots.len()) * size_of::<u32>()
    }
}

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(
        product: &'s mut Product<'a>,
        order: Order,
        reducer: Option<Reducer<'a>>,
        budget: &'s Budget,
    ) -> Self {
        let states = RowTable::new(product.problem.packed.width);
        let numbers = Vec::new();
        Self {
            product,
            budget,
            order,
            reducer,
            states,
            numbers,
            visited: 0,
            charged: 0,
            traversed: 0,
        }
    }

    pub(super) fn run(&mut self) -> Result<Option<Find>, Halt> {
        let initial = self.product.initial_states()?;
        let starts = initial.iter().map(|state| self.intern(state)).collect();
        self.explore(starts)
    }

    fn intern(&mut self, state: &[u64]) -> u32 {
        let (id, fresh) = self.states.intern(state);
        if fresh {
            self.numbers.push(UNSEEN);
        }
        id
    }

    fn explore(&mut self, starts: Vec<u32>) -> Result<Option<Find>, Halt> {
        for start in starts {
            if self.numbers[start as usize] == UNSEEN
                && let Some(find) = self.traverse(start)?
            {
                return Ok(Some(find));
            }
        }
        Ok(None)
    }

    fn traverse(&mut self, start: u32) -> Result<Option<Find>, Halt> {
        let problem = self.product.problem;
        let mut walk =
            Walk { enabled: problem.packed.enabled(&self.states[start]), ..Walk::default() };
        let (set_width, mut ledger) = (walk.enabled.len(), self.product.blank_ledger());
        let mut target = vec![0; problem.packed.width];
        if self.enter(&mut walk, start, None, &ledger)? {
            return Ok(Some(Find::Stop(start)));
        }
        while let Some(&Frame { state, first_edge, .. }) = walk.frames.last() {
            let Some(edge) = (walk.edges.len() > first_edge).then(|| walk.edges.pop()).flatten()
            else {
                walk.frames.pop();
                walk.enabled.truncate(walk.enabled.len() - set_width);
                match self.leave(&mut walk, state, &mut ledger)? {
                    Some(find) => return Ok(Some(find)),
                    None => continue,
                }
            };
            self.account(&walk)?;
            if let Err(Overflow(place)) =
                self.product.follow(&self.states[state], edge, &mut target)
            {
                let path = walk.frames.iter().filter_map(|frame| frame.entered_by);
                let steps = path.chain([edge.transition]).collect();
                return Err(CheckError::Unsafe { steps, place }.into());
            }
            let next = self.intern(&target);
            let number = self.numbers[next as usize];
            if number == FINISHED {
                continue;
            }
            let own = walk.enabled.len() - set_width;
            self.product.record(&self.states[state], &walk.enabled[own..], edge, &mut ledger);
            if number == UNSEEN {
                walk.enabled.extend_from_within(own..);
                let enabled = &mut walk.enabled[own + set_width..];
                problem.packed.update_enabled(problem.subnet, &target, edge.transition, enabled);
                if self.enter(&mut walk, next, Some(edge.transition), &ledger)? {
                    return Ok(Some(Find::Stop(next)));
                }
            } else if let Some(root) = self.merge(&mut walk, number, &mut ledger) {
                return Ok(Some(Find::Loop(walk.live.split_off(root))));
            }
        }
        Ok(None)
    }

    /// Pushes a state whose enabled set is already on the stack. Tells whether the search ends here.
    fn enter(
        &mut self,
        walk: &mut Walk,
        id: u32,
        entered_by: Option<TransitionId>,
        ledger: &[u64],
    ) -> Result<bool, Halt> {
        self.visited += 1;
        self.numbers[id as usize] = walk.live.len() as u32;
        walk.roots.push(walk.live.len() as u32);
        walk.live.push(id);
        walk.ledgers.extend_from_slice(ledger);
        walk.ledgers.resize(walk.ledgers.len() + ledger.len(), u64::MAX);
        let first_edge = walk.edges.len();
        walk.frames.push(Frame { state: id, first_edge, entered_by });

        let state = &self.states[id];
        let enabled = &walk.enabled[walk.enabled.len() - self.product.problem.packed.fair.len()..];
        let narrowed = self.reducer.as_mut().map(|reducer| {
            let mut chosen = enabled.to_vec();
            reducer.narrow(state, &mut chosen);
            chosen
        });
        let chosen = narrowed.as_deref().unwrap_or(enabled);
        let stops = self.product.edges(state, enabled, chosen, true, &mut walk.edges)?;
        let is_live = |row: &[u64]| {
            self.states.find(row).is_some_and(|id| self.numbers[id as usize] < FINISHED)
        };
        let edges = &mut walk.edges[first_edge..];
        self.order.arrange(self.product, state, enabled, entered_by, edges, is_live);
        let settled = self.product.problem.prefix_suffices;
        Ok(stops || settled && self.product.watch.is_satisfied(control_of(state)))
    }

    /// An edge leads back to the live state `number`, so all components since then are one.
    /// Returns its root if it is now fair.
    #[inline]
    fn merge(&self, walk: &mut Walk, number: u32, ledger: &mut [u64]) -> Option<usize> {
        let width = ledger.len();
        while walk.roots.pop_if(|root| *root > number).is_some() {
            let start = walk.ledgers.len() - 2 * width;
            bits::intersect(ledger, &walk.ledgers[start..]);
            bits::intersect(ledger, &walk.ledgers[start + width..]);
            walk.ledgers.truncate(start);
        }
        let start = walk.ledgers.len() - width;
        let inner = &mut walk.ledgers[start..];
        bits::intersect(inner, ledger);
        walk.roots.last().filter(|_| self.product.is_accepting(inner)).map(|&root| root as usize)
    }

    /// If `state` is a root, its component is complete.
    fn leave(
        &mut self,
        walk: &mut Walk,
        state: u32,
        ledger: &mut [u64],
    ) -> Result<Option<Find>, Halt> {
        let Some(root) = walk.roots.pop_if(|root| *root == self.numbers[state as usize]) else {
            return Ok(None);
        };
        let start = walk.ledgers.len() - 2 * ledger.len();
        ledger.copy_from_slice(&walk.ledgers[start + ledger.len()..]);
        walk.ledgers.truncate(start);
        let component = walk.live.drain(root as usize..);
        component.as_slice().iter().for_each(|&id| self.numbers[id as usize] = FINISHED);
        if component.len() == 1 || !self.product.is_paid(ledger) {
            return Ok(None);
        }
        // Only strong fairness is missing, so a fair loop must avoid the states that enable a
        // slighted transition. All states outside the component are finished, which confines the
        // new search to the rest of it.
        let slighted: Vec<u64> = self.product.slighted(ledger).collect();
        let packed = self.product.problem.packed;
        let harmless = |&id: &u32| !bits::overlap(&packed.enabled(&self.states[id]), &slighted);
        let rest: Vec<u32> = component.filter(harmless).collect();
        rest.iter().for_each(|&id| self.numbers[id as usize] = UNSEEN);
        self.explore(rest)
    }

    #[inline]
    fn account(&mut self, walk: &Walk) -> Result<(), Halt> {
        self.traversed += 1;
        if !self.traversed.is_multiple_of(EDGES_BETWEEN_CHECKS) {
            return Ok(());
        }
        if self.visited / STATES_BETWEEN_REPORTS != self.charged / STATES_BETWEEN_REPORTS {
            self.budget.progress(format_args!("searched {} states", self.visited));
        }
        let held = self.states.bytes()
            + size_of_val(&self.numbers[..])
            + walk.bytes()
            + self.product.watch.bytes()
            + self.reducer.as_ref().map_or(0, Reducer::bytes);
        let fresh = self.visited - std::mem::replace(&mut self.charged, self.visited);
        self.budget.spend(fresh, held)
    }
}
