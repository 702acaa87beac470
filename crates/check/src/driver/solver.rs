//! Hands goals to the engines.

use std::path::PathBuf;
use std::time::Duration;

use crate::driver::control::{Budget, Halt};
use crate::driver::prepared::Prepared;
use crate::driver::race::{Rival, join_halts, race};
use crate::driver::stages::Stages;
use crate::engines::abc::portfolio::{Found, Portfolio};
use crate::engines::explicit::{self, Effort, Problem};
use crate::evidence::witness::{Witness, fire_all};
use crate::logic::goal::Goal;
use crate::logic::ltl::{Arena, Ltl};
use crate::structure::Recurrence;
use crate::{CheckError, Engine, Options, find_abc};

/// The states that the built-in engine visits before any process is started.
const GLANCE: usize = 20_000;
/// The time to complete a run whose start ABC found just before the deadline.
const GRACE: Duration = Duration::from_secs(1);

pub(crate) struct Solver<'a> {
    pub(crate) prepared: &'a Prepared,
    pub(crate) options: &'a Options,
    pub(crate) stages: &'a Stages,
}

/// A run that meets a goal, with that goal, or that there is none; and who found out.
pub(crate) type Answer = (Option<(Witness, Goal)>, Engine);

impl Solver<'_> {
    /// Looks for a run that meets one of the goals.
    pub(crate) fn solve_any(
        &self,
        arena: &mut Arena,
        mut goals: Vec<Goal>,
        budget: &Budget,
    ) -> Result<Answer, Halt> {
        let mut prover = Engine::Explicit;
        if self.options.engine == Engine::Abc {
            prover = Engine::Abc;
            // Even a spec that is true by its form gets the verdict from the engine asked for.
            if goals.is_empty() {
                goals.push(Goal { run: crate::logic::ltl::FALSE, chains: Vec::new() });
            }
        }
        // A hard goal must not keep an easy one from its turn.
        let glance = self.options.engine != Engine::Abc;
        let shared = goals.len() > 1 && budget.has_deadline();
        let rounds = [(Round::Glance, glance), (Round::Share, shared), (Round::Rest, true)];
        let mut halts = Vec::new();
        for (round, _) in rounds.into_iter().filter(|&(_, wanted)| wanted) {
            halts.clear();
            let count = goals.len();
            for (index, goal) in std::mem::take(&mut goals).into_iter().enumerate() {
                let result = match round {
                    Round::Glance => self.glance(arena, &goal, budget),
                    Round::Share => self.solve(arena, &goal, &budget.share(count - index)),
                    Round::Rest => self.solve(arena, &goal, budget),
                };
                match result {
                    Ok((Some(witness), engine)) => return Ok((Some((witness, goal)), engine)),
                    Ok((None, Engine::Abc)) => prover = Engine::Abc,
                    Ok((None, _)) => {}
                    Err(halt @ (Halt::Unknown(_) | Halt::Error(CheckError::TooLarge(_)))) => {
                        halts.push(halt);
                        goals.push(goal);
                        budget.check().map_err(|_| join_halts(std::mem::take(&mut halts)))?;
                    }
                    Err(error) => return Err(error),
                }
            }
        }
        if goals.is_empty() { Ok((None, prover)) } else { Err(join_halts(halts)) }
    }

    fn glance(
        &self,
        arena: &Arena,
        goal: &Goal,
        budget: &Budget,
    ) -> Result<(Option<Witness>, Engine), Halt> {
        let problem = self.prepared.problem(arena, goal, budget)?;
        let found =
            explicit::solve(&problem, Effort::Glance, &budget.with_states(GLANCE), self.stages)?;
        Ok((found, Engine::Explicit))
    }

    fn solve(
        &self,
        arena: &mut Arena,
        goal: &Goal,
        budget: &Budget,
    ) -> Result<(Option<Witness>, Engine), Halt> {
        let mut parts: Vec<Ltl> = goal.chains.iter().map(|&body| arena.some_chain(body)).collect();
        parts.push(goal.run);
        let (formula, arena) = (arena.and(parts), &*arena);
        let problem = self.prepared.problem(arena, goal, budget)?;
        let built_in = |budget: &Budget| {
            budget.progress(format_args!("searching"));
            explicit::solve(&problem, Effort::Thorough, budget, self.stages)
        };
        self.race(
            built_in,
            problem.recurrence,
            (arena, formula),
            budget,
            |(start, open_ended), budget| {
                if open_ended { self.complete(&problem, start, budget) } else { Ok(start) }
            },
        )
    }

    /// Races the engines that the options allow. `finish` gets what ABC finds.
    pub(crate) fn race(
        &self,
        built_in: impl FnOnce(&Budget) -> Result<Option<Witness>, Halt> + Send,
        recurrence: Option<&Recurrence>,
        goal: (&Arena, Ltl),
        budget: &Budget,
        finish: impl FnOnce((Witness, bool), &Budget) -> Result<Witness, Halt> + Send,
    ) -> Result<(Option<Witness>, Engine), Halt> {
        let mut rivals: Vec<Rival<'_, _>> = Vec::new();
        if self.options.engine != Engine::Abc {
            rivals.push(Box::new(|budget| Ok((built_in(budget)?, Engine::Explicit))));
        }
        if let Some(abc) = self.abc()? {
            let cores = std::thread::available_parallelism().map_or(1, usize::from) - rivals.len();
            rivals.push(Box::new(move |budget| {
                let portfolio =
                    Portfolio { abc: &abc, options: self.options, cores, stages: self.stages };
                let found: Found =
                    portfolio.solve(&self.prepared.subnet, recurrence, goal, budget)?;
                Ok((found.map(|found| finish(found, budget)).transpose()?, Engine::Abc))
            }));
        }
        race(rivals, budget)
    }

    fn abc(&self) -> Result<Option<PathBuf>, CheckError> {
        match self.options.engine {
            Engine::Explicit => Ok(None),
            Engine::Auto => Ok(find_abc(self.options.abc.as_deref()).ok()),
            Engine::Abc => find_abc(self.options.abc.as_deref()).map(Some),
        }
    }

    /// Continues the start of a run in any way that counts.
    fn complete(
        &self,
        problem: &Problem<'_>,
        mut witness: Witness,
        budget: &Budget,
    ) -> Result<Witness, Halt> {
        let start = &fire_all(&self.prepared.subnet.net, &witness.steps)?;
        let rest = Problem { goal: &Goal::ANY_RUN, start, ..*problem };
        match explicit::solve(&rest, Effort::Glance, &budget.with_grace(GRACE), &Stages::default())
        {
            Ok(Some(rest)) => {
                witness.loop_start = witness.steps.len() + rest.loop_start;
                witness.steps.extend(rest.steps);
                Ok(witness)
            }
            Ok(None) => Err(Halt::internal("a finite run has no fair continuation")),
            Err(Halt::Error(CheckError::Unsafe { steps, place })) => {
                let steps = witness.steps.iter().map(|step| step.transition).chain(steps).collect();
                Err(CheckError::Unsafe { steps, place }.into())
            }
            Err(halt) => Err(halt),
        }
    }
}

#[derive(Clone, Copy)]
enum Round {
    /// The built-in engine alone, briefly.
    Glance,
    /// An equal share of the time for each goal.
    Share,
    Rest,
}
