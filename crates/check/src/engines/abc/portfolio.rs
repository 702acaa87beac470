//! The ABC engine: reduce, build the circuit, and race ABC's algorithms on it.

use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use crate::driver::control::{Budget, Halt};
use crate::driver::race::{Rival, join_halts, race};
use crate::driver::stages::Stages;
use crate::engines::abc::circuit::{Circuit, OnFailure};
use crate::engines::abc::reduction::{Reduced, reduce};
use crate::evidence::witness::Witness;
use crate::logic::ltl::{Arena, Ltl};
use crate::structure::{Recurrence, Subnet};
use crate::{Algorithm, Options, engines::abc};

/// The algorithms that take turns on one core, each with the time it gets if not all.
type Lane = &'static [(Algorithm, Option<Duration>)];

const BRIEFLY: Option<Duration> = Some(Duration::from_millis(1000));

/// The default portfolio for one, two, and three or more cores.
const PORTFOLIOS: [&[Lane]; 3] = [
    &[&[(Algorithm::Ic3, BRIEFLY), (Algorithm::Bmc3, BRIEFLY), (Algorithm::Ic3, None)]],
    &[&[(Algorithm::Ic3, None)], &[(Algorithm::Simulation, BRIEFLY), (Algorithm::Bmc3, None)]],
    &[&[(Algorithm::Ic3, None)], &[(Algorithm::Bmc3, None)], &[(Algorithm::Simulation, None)]],
];

pub(crate) struct Portfolio<'a> {
    pub(crate) abc: &'a Path,
    pub(crate) options: &'a Options,
    pub(crate) cores: usize,
    pub(crate) stages: &'a Stages,
}

/// A witness, and whether it only shows a start that any run may continue.
pub(crate) type Found = Option<(Witness, bool)>;

impl Portfolio<'_> {
    pub(crate) fn solve(
        &self,
        subnet: &Subnet,
        recurrence: Option<&Recurrence>,
        goal: (&Arena, Ltl),
        budget: &Budget,
    ) -> Result<Found, Halt> {
        budget.progress(format_args!("reducing"));
        let started = Instant::now();
        let reduced = reduce(subnet, recurrence, goal, self.options, budget)?;
        let sizes = [
            ("places", reduced.net.places.len()),
            ("transitions", reduced.net.transitions.len()),
            ("formula", reduced.arena.subformulas(reduced.goal).len()),
            ("fairness", reduced.conditions.justice.len() + reduced.conditions.compassion.len()),
        ];
        self.stages.record("reduction", started, sizes);

        let circuits = [OnceLock::new(), OnceLock::new()];
        let attempt = |algorithm: Algorithm, budget: &Budget| {
            let on_failure =
                if algorithm == Algorithm::Simulation { OnFailure::Idle } else { OnFailure::Spoil };
            let circuit =
                circuits[on_failure as usize].get_or_init(|| self.circuit(&reduced, on_failure));
            let circuit = circuit.as_ref().map_err(Halt::clone)?;
            budget.progress(format_args!("asking ABC ({algorithm})"));
            let started = Instant::now();
            let trace = abc::solve(self.abc, circuit, (algorithm, self.options.depth), budget);
            self.stages.record(format!("ABC {algorithm}"), started, []);
            Ok(trace?.map(|trace| (reduced.lift(&trace.events), trace.open_ended)))
        };
        let lanes: Vec<Vec<_>> = match &self.options.algorithms[..] {
            [] => PORTFOLIOS[self.cores.clamp(1, PORTFOLIOS.len()) - 1]
                .iter()
                .map(|lane| lane.to_vec())
                .collect(),
            chosen => {
                let algorithms =
                    Algorithm::ALL.iter().filter(|algorithm| chosen.contains(algorithm));
                algorithms.map(|&algorithm| vec![(algorithm, None)]).collect()
            }
        };
        let attempt = &attempt;
        let rivals = lanes.into_iter().map(|lane| -> Rival<'_, Found> {
            Box::new(move |budget| {
                let mut halts = Vec::new();
                for (algorithm, time) in lane {
                    match attempt(
                        algorithm,
                        &time.map_or(budget.clone(), |time| budget.with_time(time)),
                    ) {
                        Err(halt @ Halt::Unknown(_)) => {
                            halts.extend(time.is_none().then_some(halt))
                        }
                        answer => return answer,
                    }
                }
                Err(join_halts(halts))
            })
        });
        race(rivals.collect(), budget)
    }

    fn circuit(&self, reduced: &Reduced, on_failure: OnFailure) -> Result<Circuit, Halt> {
        let started = Instant::now();
        let circuit = Circuit::new(reduced, self.options, on_failure)?;
        let file = &circuit.file;
        let name = if on_failure == OnFailure::Idle { "circuit for simulation" } else { "circuit" };
        self.stages.record(
            name,
            started,
            [("inputs", file.inputs), ("latches", file.latches), ("gates", file.gates)],
        );
        Ok(circuit)
    }
}
