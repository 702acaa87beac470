//! One check from start to end.

use std::sync::Arc;
use std::time::{Duration, Instant};

use adammc_model::{Counterexample, Formula, Net, Quantifier};

use super::control::{Budget, Halt};
use super::oracle::{Decision, Oracle};
use super::race::on_deep_stack;
use super::stages::Stages;
use crate::evidence::fairness::missing_fairness;
use crate::evidence::shorten::{shorten, shorten_overflow};
use crate::evidence::vacuity::vacuity;
use crate::{CheckError, Control, EngineKind, Options, Report, Verdict, find_abc};

/// The time to shorten a counterexample that was found just before the deadline.
const GRACE: Duration = Duration::from_secs(1);

/// Checks the specs of one net. They share its simplification and its proof of safety.
pub struct Checker {
    oracle: Oracle,
}

/// The answer of [`Checker::find_run`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// Replayed.
    Run(Counterexample),
    NoRun,
    Unknown {
        reason: String,
    },
}

impl Checker {
    pub fn new(net: Arc<Net>) -> Self {
        Self { oracle: Oracle::new(net) }
    }

    /// Blocks until there is a verdict; a check that is cancelled or runs out is `Unknown`.
    /// No process and no temporary file outlives the call.
    pub fn check(
        &self,
        formula: &Formula,
        options: &Options,
        control: &Control,
    ) -> Result<Report, CheckError> {
        let (started, stages) = (Instant::now(), Stages::default());
        if options.engine == EngineKind::Abc {
            find_abc(options.abc.as_deref())?;
        }
        let budget = Budget::new(options, control, formula)?;
        let (verdict, engine) =
            match on_deep_stack(&budget, |budget| self.decide(formula, options, &stages, budget)) {
                Ok(answer) => answer,
                Err(Halt::Unknown(reason)) => {
                    let engine = if options.engine == EngineKind::Abc {
                        EngineKind::Abc
                    } else {
                        EngineKind::Explicit
                    };
                    (Verdict::Unknown { reason }, engine)
                }
                Err(Halt::Error(CheckError::Unsafe { steps, place })) => {
                    let budget = budget.with_grace(GRACE);
                    let (steps, place) = shorten_overflow(&self.oracle.net, steps, place, &budget);
                    return Err(CheckError::Unsafe { steps, place });
                }
                Err(Halt::Error(error)) => return Err(error),
            };
        Ok(Report { verdict, engine, elapsed: started.elapsed(), stages: stages.into_vec() })
    }

    /// Only looks for a run that violates a spec, or that satisfies a `possible`. It neither
    /// shortens the run nor explains anything, which on a large net may be most of the work.
    pub fn find_run(
        &self,
        formula: &Formula,
        options: &Options,
        control: &Control,
    ) -> Result<Finding, CheckError> {
        let (budget, formula) = (Budget::new(options, control, formula)?, formula.universal());
        let decide = |budget: &_| self.oracle.decide(&formula, options, &Stages::default(), budget);
        match on_deep_stack(&budget, decide) {
            Ok(decision) => Ok(decision.violation.map_or(Finding::NoRun, Finding::Run)),
            Err(Halt::Unknown(reason)) => Ok(Finding::Unknown { reason }),
            Err(Halt::Error(error)) => Err(error),
        }
    }

    fn decide(
        &self,
        formula: &Formula,
        options: &Options,
        stages: &Stages,
        budget: &Budget,
    ) -> Result<(Verdict, EngineKind), Halt> {
        let (oracle, net) = (&self.oracle, &self.oracle.net);
        let (quantifier, formula) = (formula.quantifier(), &*formula.universal());
        let Decision { violation, engine, is_safe } =
            oracle.decide(formula, options, stages, budget)?;
        let Some(run) = violation else {
            if quantifier == Quantifier::SomeRun {
                return Ok((Verdict::Impossible, engine));
            }
            let vacuity = vacuity(oracle, formula, budget);
            return Ok((Verdict::Holds { vacuity }, engine));
        };
        budget.progress(format_args!("shortening the counterexample"));
        let (started, found) = (Instant::now(), run.steps.len());
        let (run, decisive) = shorten(net, formula, run, &budget.with_grace(GRACE));
        let sizes = [("steps found", found), ("steps kept", run.steps.len())];
        stages.record("counterexample", started, sizes);
        if quantifier == Quantifier::SomeRun {
            return Ok((Verdict::Possible { example: Arc::new(run), decisive }, engine));
        }
        // Fairness cannot undo what a finite start has done.
        let may_be_unfair = is_safe && decisive.is_none();
        let fairness = may_be_unfair.then(|| missing_fairness(net, formula, &run, budget));
        let fairness = fairness.flatten().unwrap_or_default();
        Ok((Verdict::Violated { counterexample: Arc::new(run), decisive, fairness }, engine))
    }
}
