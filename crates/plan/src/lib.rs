//! Finds the safe order of a network update that has the fewest batches.
//!
//! A SAT solver proposes plans, and the checker judges them. So no plan is shown unproven. Each
//! clause rules out only plans in which some packet really violates a spec, so no `Impossible` is
//! false. docs/planning.md tells the whole method.

mod batches;
mod budget;
mod changes;
mod dead_ends;
mod hazards;
mod judge;
mod obstacle;
mod progression;
mod sat;
mod scenario;
mod search;
mod spec;
mod waiting;

use adammc_check::{CheckError, Control, Options};
use adammc_model::Formula;
use adammc_network::{Encoding, Fault, Stage};

use self::budget::{Budget, Halt};
use self::changes::Changes;
use self::judge::Judge;
pub use self::obstacle::{Blocked, Obstacle};
use self::search::{Conclusion, Search};
use self::spec::Spec;
pub use self::waiting::switch_where_packets_wait;

/// The search may use this much of the time. The rest is for removing drains from its result.
const SEARCH_SHARE: f64 = 0.85;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Planned(Plan),
    Impossible(Obstacle),
    Unknown { reason: String },
}

/// An update with which the checker has proven every spec.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub stages: Vec<Stage>,
    /// False if time ran out before it was proven that no safe plan has fewer batches.
    pub has_fewest_batches: bool,
    /// False if time ran out before each drain was proven necessary.
    pub needs_every_drain: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PlanError {
    /// The changes of some switch cannot all be made in the order in which they are written.
    #[error("the update cannot run to its end")]
    Unrunnable(Fault),
    #[error(transparent)]
    Check(CheckError),
}

impl Plan {
    pub fn batches(&self) -> usize {
        self.stages.len() - self.drains()
    }

    pub fn drains(&self) -> usize {
        self.stages.iter().filter(|&stage| *stage == Stage::Drain).count()
    }
}

/// Plans the changes of the network's update, whatever their order. `specs` speak of `encoding`,
/// and the time-out of `options` is for the whole call.
///
/// # Errors
/// If the changes do not fit the rules, or a check fails with an error.
pub fn plan(
    encoding: &Encoding,
    specs: &[&Formula],
    options: &Options,
    control: &Control,
) -> Result<Outcome, PlanError> {
    let changes = Changes::new(&encoding.network).map_err(PlanError::Unrunnable)?;
    let budget = Budget::new(options.timeout, control);
    let judge = Judge { encoding, changes: &changes, options };
    match plan_within(judge, specs, &budget) {
        Ok(outcome) => Ok(outcome),
        Err(Halt::Error(error)) => Err(PlanError::Check(error)),
        Err(Halt::Unknown(reason)) => Ok(Outcome::Unknown { reason }),
        Err(Halt::OutOfEffort) => unreachable!("whoever limits the effort goes on without a limit"),
    }
}

fn plan_within(judge: Judge<'_>, formulas: &[&Formula], budget: &Budget) -> Result<Outcome, Halt> {
    let is_possible = |assumption: &Formula| judge.holds_after_update(assumption, budget);
    let specs = Spec::all(judge.encoding, judge.changes, formulas, is_possible, budget)?;
    let specs: Vec<&Spec<'_>> = specs.iter().collect();
    let mut search = Search::new(judge, specs.clone());
    match search.shortest(&budget.share(SEARCH_SHARE))? {
        Conclusion::Safe { order, is_shortest } => {
            let (stages, needs_every_drain) =
                judge.without_needless_drains(&order, &specs, budget)?;
            Ok(Outcome::Planned(Plan {
                stages,
                has_fewest_batches: is_shortest,
                needs_every_drain,
            }))
        }
        Conclusion::Impossible => obstacle::explain(search, budget).map(Outcome::Impossible),
    }
}
