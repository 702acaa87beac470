//! Answers questions about one net. They share its analysis and its proof of safety.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use adammc_model::{Counterexample, Formula, Net, NodeId, replay};

use super::control::{Budget, Halt};
use super::prepared::Prepared;
use super::safety;
use super::solver::Solver;
use super::stages::Stages;
use crate::engines::explicit::{self, Effort, Problem};
use crate::evidence::witness::{Realiser, Step, Witness, fire_all};
use crate::logic::goal::{Goal, Negation};
use crate::{CheckError, Engine, Options};

pub(crate) struct Oracle {
    pub(crate) net: Arc<Net>,
    /// Without and with simplification.
    prepared: [OnceLock<Prepared>; 2],
}

pub(crate) struct Decision {
    /// Replayed, and not yet shortened.
    pub(crate) violation: Option<Counterexample>,
    pub(crate) engine: Engine,
    /// Whether the places that must be safe are proven so. A violation does not wait for that.
    pub(crate) is_safe: bool,
}

impl Oracle {
    pub(crate) fn new(net: Arc<Net>) -> Self {
        Self { net, prepared: Default::default() }
    }

    fn prepared(&self, simplify: bool) -> &Prepared {
        self.prepared[usize::from(simplify)].get_or_init(|| Prepared::new(&self.net, simplify))
    }

    /// The verdict, with all the engines that the options allow.
    pub(crate) fn decide(
        &self,
        formula: &Formula,
        options: &Options,
        stages: &Stages,
        budget: &Budget,
    ) -> Result<Decision, Halt> {
        budget.check()?;
        let (started, prepared) = (Instant::now(), self.prepared(options.simplify));
        let subnet = &prepared.subnet;
        let sizes =
            [("places", self.net.places.len()), ("transitions", self.net.transitions.len())];
        stages.record("net", started, sizes);
        if options.simplify {
            let places = subnet.net.place_ids().filter(|&p| subnet.fixed(p).is_none()).count();
            let sizes = [("places", places), ("transitions", subnet.net.transitions.len())];
            stages.record("simplified net", started, sizes);
        }
        let solver = &Solver { prepared, options, stages };
        let decide = || {
            let is_safe = safety::quickly(solver, budget)?;
            let mut negation = Negation::new(formula, subnet);
            let goals = negation.goals()?;
            let (found, engine) = solver.solve_any(&mut negation.arena, goals, budget)?;
            let Some((witness, goal)) = found else {
                if !is_safe {
                    safety::thoroughly(solver, budget)?;
                }
                return Ok(Decision { violation: None, engine, is_safe: true });
            };
            let run = self.confirm(prepared, formula, &negation, &goal, witness)?;
            Ok(Decision { violation: Some(run), engine, is_safe })
        };
        decide().map_err(|halt| match halt {
            Halt::Error(CheckError::Unsafe { steps, place }) => {
                let steps = steps.into_iter().map(|t| subnet.origin(t)).collect();
                CheckError::Unsafe { steps, place }.into()
            }
            halt => halt,
        })
    }

    /// A replayed violation, by the built-in engine on this thread. It takes safety for granted,
    /// and needs a budget of states or time to end soon.
    pub(crate) fn violation(
        &self,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<Option<Counterexample>, Halt> {
        let prepared = self.prepared(true);
        let mut negation = Negation::new(formula, &prepared.subnet);
        for goal in negation.goals()? {
            let problem = prepared.problem(&negation.arena, &goal, budget)?;
            if let Some(witness) =
                explicit::solve(&problem, Effort::Glance, budget, &Stages::default())?
            {
                return self.confirm(prepared, formula, &negation, &goal, witness).map(Some);
            }
        }
        Ok(None)
    }

    /// Like [`Self::violation`], and cheaper: it stops as soon as a violation is certain.
    pub(crate) fn is_violated(&self, formula: &Formula, budget: &Budget) -> Result<bool, Halt> {
        let prepared = self.prepared(true);
        let mut negation = Negation::new(formula, &prepared.subnet);
        for goal in negation.goals()? {
            let problem = prepared.problem(&negation.arena, &goal, budget)?;
            let problem = Problem { prefix_suffices: true, ..problem };
            if explicit::solve(&problem, Effort::Glance, budget, &Stages::default())?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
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
