//! One check from start to end.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use adammc_model::{Counterexample, Formula, Net, NodeId, replay};

use crate::control::{Budget, Halt};
use crate::goal::{Goal, Negation};
use crate::prepared::Prepared;
use crate::race::on_deep_stack;
use crate::shorten::{shorten, shorten_overflow};
use crate::solver::Solver;
use crate::stages::Stages;
use crate::witness::{Realiser, Step, Witness, fire_all};
use crate::{CheckError, Control, Engine, Options, Report, Verdict, explain, find_abc, safety};

/// The time to shorten a counterexample that was found just before the deadline.
const GRACE: Duration = Duration::from_secs(1);

/// Checks the specs of one net. They share its simplification and its proof of safety.
pub struct Checker {
    net: Arc<Net>,
    /// Without and with simplification.
    prepared: [OnceLock<Prepared>; 2],
}

impl Checker {
    pub fn new(net: Arc<Net>) -> Self {
        Self { net, prepared: Default::default() }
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
        if options.engine == Engine::Abc {
            find_abc(options.abc.as_deref())?;
        }
        let budget = Budget::new(options, control, formula)?;
        let prepared = self.prepared[usize::from(options.simplify)]
            .get_or_init(|| Prepared::new(&self.net, options.simplify));
        let subnet = &prepared.subnet;
        stages.record(
            "net",
            started,
            [("places", self.net.places.len()), ("transitions", self.net.transitions.len())],
        );
        if options.simplify {
            let places =
                subnet.net.place_ids().filter(|&place| subnet.fixed(place).is_none()).count();
            stages.record(
                "simplified net",
                started,
                [("places", places), ("transitions", subnet.net.transitions.len())],
            );
        }

        let solver = Solver { prepared, options, stages: &stages };
        let (verdict, engine) =
            match on_deep_stack(&budget, |budget| self.decide(&solver, formula, budget)) {
                Ok(answer) => answer,
                Err(Halt::Unknown(reason)) => {
                    let engine =
                        if options.engine == Engine::Abc { Engine::Abc } else { Engine::Explicit };
                    (Verdict::Unknown { reason }, engine)
                }
                Err(Halt::Error(CheckError::Unsafe { steps, place })) => {
                    let steps = steps.into_iter().map(|t| subnet.origin(t)).collect();
                    let (steps, place) = shorten_overflow(&self.net, steps, place);
                    return Err(CheckError::Unsafe { steps, place });
                }
                Err(Halt::Error(error)) => return Err(error),
            };
        Ok(Report { verdict, engine, elapsed: started.elapsed(), stages: stages.into_vec() })
    }

    fn decide(
        &self,
        solver: &Solver<'_>,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<(Verdict, Engine), Halt> {
        budget.check()?;
        let safe = safety::quickly(solver, budget)?;
        let mut negation = Negation::new(formula, &solver.prepared.subnet);
        let goals = negation.goals()?;
        let (found, engine) = solver.solve_any(&mut negation.arena, goals, budget)?;
        let Some((witness, goal)) = found else {
            if !safe {
                safety::thoroughly(solver, budget)?;
            }
            return Ok((
                Verdict::Holds { vacuity: explain::vacuity(solver.prepared, formula, budget) },
                engine,
            ));
        };

        budget.progress(format_args!("shortening the counterexample"));
        let started = Instant::now();
        let run = self.confirm(solver.prepared, formula, &negation, &goal, witness)?;
        let found = run.steps.len();
        let run = shorten(&self.net, formula, run, &budget.with_grace(GRACE));
        solver.stages.record(
            "counterexample",
            started,
            [("steps found", found), ("steps kept", run.steps.len())],
        );
        let starved = safe.then(|| explain::starvation(&self.net, formula, &run, budget)).flatten();
        Ok((
            Verdict::Violated {
                counterexample: Arc::new(run),
                starved: starved.unwrap_or_default(),
            },
            engine,
        ))
    }

    /// Lifts a witness to the user's net and replays it there.
    fn confirm(
        &self,
        prepared: &Prepared,
        formula: &Formula,
        negation: &Negation,
        goal: &Goal,
        mut witness: Witness,
    ) -> Result<Counterexample, Halt> {
        fire_all(&prepared.subnet.net, &witness.steps)?;
        for step in &mut witness.steps {
            step.transition = prepared.subnet.origin(step.transition);
        }
        let tracked =
            |&(node, body): &(NodeId, _)| Some((node, goal.chains.binary_search(&body).ok()?));
        let formulas: Vec<(NodeId, usize)> =
            negation.refutations.iter().filter_map(tracked).collect();
        let steps: Vec<&Step> = witness.steps.iter().collect();
        let run = Realiser::new(&self.net).realise(
            &formulas,
            &witness.initial,
            steps.split_at(witness.loop_start),
            None,
        );
        let run = run.ok_or_else(|| Halt::internal("a counterexample's loop does not close"))?;
        match replay(&self.net, formula, &run) {
            Ok(()) => Ok(run),
            Err(error) => {
                Err(Halt::internal(format!("a counterexample failed its replay: {error}")))
            }
        }
    }
}
