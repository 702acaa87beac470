//! Replaces by a constant each state formula to which the state equation allows one value only.
//!
//! Side condition: none, as the state equation holds of every reachable marking. It leaves out
//! inhibitors and the order of firings, which only makes it prove less.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::{Pass, Smaller};
use crate::Shortcut;
use crate::driver::control::{Budget, Halt};
use crate::logic::goal::Goal;
use crate::logic::limits::simplify_limits;
use crate::logic::ltl::{Arena, Junction, Ltl, Op, constant};
use crate::logic::proposition::Inequality;
use crate::problem::Problem;
use crate::states::sample_values;
use crate::structure::state_equation::refutes;

/// It takes a part of the time that is left, and at most so long.
const PARTS_OF_TIME: usize = 4;
const LONGEST: Duration = Duration::from_secs(2);
/// A conjunction is multiplied out into no more cases.
const MOST_CASES: usize = 64;

pub(crate) struct UnreachableAtoms;

impl Pass for UnreachableAtoms {
    fn shortcut(&self) -> Shortcut {
        Shortcut::StateEquation
    }

    fn apply(&self, problem: &Problem, budget: &Budget) -> Result<Option<Smaller>, Halt> {
        let (system, source) = (&*problem.system, &*problem.arena);
        let mut candidates = source.state_formulas(problem.goal.run);
        // A part that is not constant may still have an operand that is.
        let operands = candidates.iter().flat_map(|&part| source[part].operands().take(8));
        candidates.extend(operands.collect::<Vec<_>>());
        let seen = sample_values(system, source, &candidates, budget)?;

        let own_budget = budget.share(PARTS_OF_TIME).with_time(LONGEST);
        let mut refuted: FxHashMap<Vec<Inequality>, bool> = FxHashMap::default();
        let mut constants = FxHashMap::default();
        for (&formula, only_value) in candidates.iter().zip(seen) {
            let Some(value) = only_value.filter(|_| own_budget.check().is_ok()) else { continue };
            let is_refuted = |case: Vec<Inequality>| {
                let refutation = |case: &Vec<_>| {
                    !case.is_empty() && refutes(system, case, &own_budget) == Ok(true)
                };
                *refuted.entry(case).or_insert_with_key(refutation)
            };
            if cases(source, formula, !value).into_iter().all(is_refuted) {
                constants.insert(formula, constant(value));
            }
        }
        budget.check()?;
        let mut arena = source.clone();
        let run =
            arena.revise(problem.goal.run, |_, old, new| *constants.get(&old).unwrap_or(&new));
        let run = simplify_limits(&mut arena, run);
        let goal = Goal { run, ..problem.goal.clone() };
        Ok(Smaller::with_goal(problem, arena, goal).filter(|_| !constants.is_empty()))
    }
}

/// Each marking in which `formula` has this value meets all the tests of one of the cases.
fn cases(arena: &Arena, formula: Ltl, value: bool) -> Vec<Vec<Inequality>> {
    cases_within(arena, formula, value, 4)
}

fn cases_within(arena: &Arena, formula: Ltl, value: bool, depth: usize) -> Vec<Vec<Inequality>> {
    if let Op::Literal(atom, own) = arena[formula] {
        return vec![Vec::from_iter(arena[atom].inequality().map(|t| t.with_value(own == value)))];
    }
    let mut product = vec![Vec::new()];
    let Some((junction, list)) = arena[formula].as_junction().filter(|_| depth > 0) else {
        return product;
    };
    let each = list.iter().map(|&operand| cases_within(arena, operand, value, depth - 1));
    if junction.for_value(value) == Junction::Or {
        return each.flatten().collect();
    }
    for factor in each {
        if product.len() * factor.len() <= MOST_CASES {
            let pairs =
                product.iter().flat_map(|a| factor.iter().map(move |b| [&a[..], b].concat()));
            product = pairs.collect();
        }
    }
    product
}
