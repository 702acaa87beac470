//! What all the specs of one net share.

use std::sync::OnceLock;

use adammc_model::{Marking, Net};

use crate::driver::control::{Budget, Halt};
use crate::engines::explicit::{self, PackedNet, Problem};
use crate::logic::goal::Goal;
use crate::logic::ltl::Arena;
use crate::structure::{Recurrence, Subnet};

/// A survey of this many markings, and two for each transition, costs next to nothing.
const QUICK_SURVEY: usize = 5_000;

type Survey = Result<Vec<Option<bool>>, Halt>;

pub(crate) struct Prepared {
    pub(crate) subnet: Subnet,
    pub(crate) packed: PackedNet,
    initial: Marking,
    survey: OnceLock<Survey>,
    recurrence: OnceLock<Recurrence>,
    /// Set once it is proven.
    pub(crate) safe: OnceLock<()>,
    pub(crate) invariants_prove_safety: OnceLock<bool>,
}

impl Prepared {
    pub(crate) fn new(net: &Net, simplify: bool) -> Self {
        let subnet = Subnet::new(net, simplify);
        Self {
            packed: PackedNet::new(&subnet),
            initial: net.initial_marking(),
            subnet,
            survey: OnceLock::new(),
            recurrence: OnceLock::new(),
            safe: OnceLock::new(),
            invariants_prove_safety: OnceLock::new(),
        }
    }

    /// The result of a survey with a small budget. It is kept unless the check was stopped.
    pub(crate) fn quick_survey(&self, budget: &Budget) -> Result<&Survey, Halt> {
        if let Some(survey) = self.survey.get() {
            return Ok(survey);
        }
        let states = QUICK_SURVEY + 2 * self.subnet.net.transitions.len();
        let survey = explicit::survey(&self.subnet, &self.packed, &budget.with_states(states));
        budget.check()?;
        Ok(self.survey.get_or_init(|| survey))
    }

    /// `None` without simplification.
    pub(crate) fn recurrence(&self, budget: &Budget) -> Result<Option<&Recurrence>, Halt> {
        if self.subnet.simplified && self.recurrence.get().is_none() {
            let known =
                Recurrence::new(&self.subnet, || self.quick_survey(budget).ok()?.clone().ok());
            budget.check()?;
            _ = self.recurrence.set(known);
        }
        Ok(self.recurrence.get())
    }

    pub(crate) fn problem<'a>(
        &'a self,
        arena: &'a Arena,
        goal: &'a Goal,
        budget: &Budget,
    ) -> Result<Problem<'a>, Halt> {
        let Self { subnet, packed, initial: start, .. } = self;
        let recurrence = self.recurrence(budget)?;
        Ok(Problem { subnet, packed, recurrence, arena, goal, start, prefix_suffices: false })
    }
}
