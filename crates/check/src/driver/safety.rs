//! Establishes that no place ever gets a second token, without which no spec holds.

use std::time::Instant;

use adammc_model::Atom;

use crate::driver::control::{Budget, Halt};
use crate::driver::solver::Solver;
use crate::engines::explicit::survey;
use crate::evidence::witness::fire_all;
use crate::logic::ltl::{Arena, Ltl, TRUE};
use crate::structure::{Subnet, proves_safety};

/// Tries what is cheap. It runs before the search, so that a plainly unsafe net is an error
/// whichever engine would have answered first.
pub(crate) fn quickly(solver: &Solver<'_>, budget: &Budget) -> Result<bool, Halt> {
    let Solver { prepared, options, stages } = solver;
    let Subnet { net, arcs, .. } = &prepared.subnet;
    if options.assume_safe || prepared.safe.get().is_some() {
        return Ok(true);
    }
    let started = Instant::now();
    let (safe, method) = match prepared.quick_survey(budget)? {
        Ok(_) => (true, "safety by exploration"),
        Err(Halt::Unknown(_)) => (
            *prepared.invariants_prove_safety.get_or_init(|| proves_safety(net, arcs)),
            "safety by invariants",
        ),
        Err(error) => return Err(error.clone()),
    };
    if safe {
        stages.record(method, started, []);
        _ = prepared.safe.set(());
    }
    Ok(safe)
}

/// Asks the engines.
pub(crate) fn thoroughly(solver: &Solver<'_>, budget: &Budget) -> Result<(), Halt> {
    let Solver { prepared, stages, .. } = solver;
    budget.progress(format_args!("proving that the net is safe"));
    let (started, mut arena) = (Instant::now(), Arena::new(false));
    let goal = overflow(&prepared.subnet, &mut arena);
    let explore =
        |budget: &Budget| survey(&prepared.subnet, &prepared.packed, budget).map(|_| None);
    let answer = solver.race(explore, None, (&arena, goal), budget, |(witness, _), _| {
        fire_all(&prepared.subnet.net, &witness.steps)?;
        Err(Halt::internal("ABC's run to a second token has none"))
    });
    stages.record("safety", started, []);
    match answer {
        Ok(_) => _ = prepared.safe.set(()),
        Err(Halt::Unknown(why)) => {
            return Err(Halt::Unknown(format!(
                "the spec holds if the net is safe, which is not proven: {why}"
            )));
        }
        Err(error) => return Err(error),
    }
    Ok(())
}

/// Some transition fires into a marked place, or with a weight above 1.
fn overflow(subnet: &Subnet, arena: &mut Arena) -> Ltl {
    let each = subnet.net.transition_ids().map(|t| {
        let heavy = (subnet.net[t].outputs.has_weights()).then_some(TRUE);
        let full: Vec<Ltl> =
            subnet.arcs[t].produced.iter().map(|&p| arena.literal(Atom::Place(p), true)).collect();
        let both = [arena.literal(Atom::Fires(t), true), arena.or(full.into_iter().chain(heavy))];
        arena.and(both)
    });
    let each: Vec<Ltl> = each.collect();
    let any = arena.or(each);
    arena.until(TRUE, any)
}
