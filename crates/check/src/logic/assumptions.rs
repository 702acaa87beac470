//! Fairness that is written as a formula, taken out of the automaton.
//!
//! `G F a -> G F b` is a Streett pair: a condition on the loop alone. In an automaton, each such
//! conjunct would double the states.
//!
//! This is a law of LTL, so no feature of the net matters. An event is a state formula, `deadlock`
//! among them, or the firing of a transition; a conjunct with `X` or a negated firing stays in the
//! automaton. A run that stops repeats its last marking with no firing, and is judged by that.

use std::borrow::Cow;

use adammc_model::TransitionId;

use super::ltl::{Arena, FALSE, Junction, Ltl, Op, Temporal};
use super::proposition::Proposition;

/// A single assumption costs the automaton little, and steers the search there.
const FEWEST_WORTH_TAKING: usize = 2;

/// It occurs at a step from a marking that satisfies `state`, and at a firing of `transitions`.
#[derive(Clone)]
pub(crate) struct Event {
    pub(crate) state: Ltl,
    pub(crate) transitions: Vec<TransitionId>,
}

/// If the request occurs infinitely often, or there is none, so does the response.
#[derive(Clone)]
pub(crate) struct StreettPair {
    pub(crate) request: Option<Event>,
    pub(crate) response: Event,
}

/// A run formula as the conjunction of `rest` and the pairs.
pub(crate) struct Acceptance<'a> {
    pub(crate) arena: Cow<'a, Arena>,
    pub(crate) rest: Ltl,
    pub(crate) pairs: Vec<StreettPair>,
}

impl<'a> Acceptance<'a> {
    pub(crate) fn whole(arena: &'a Arena, run: Ltl) -> Self {
        Self { arena: Cow::Borrowed(arena), rest: run, pairs: Vec::new() }
    }

    pub(crate) fn split(source: &'a Arena, run: Ltl) -> Self {
        if !source.traits(run).temporal {
            return Self::whole(source, run);
        }
        let (mut arena, mut pairs) = (source.clone(), Vec::new());
        let rest = revise_conjuncts(&mut arena, run, |arena, conjunct| {
            pairs.push(streett_pair(arena, conjunct)?);
            Some(Junction::And.unit())
        });
        if pairs.len() < FEWEST_WORTH_TAKING {
            return Self::whole(source, run);
        }
        Self { arena: Cow::Owned(arena), rest, pairs }
    }
}

/// Replaces conjuncts of `run`, where each operand `a` of a `G (a & …)` counts as a conjunct `G a`.
pub(crate) fn revise_conjuncts(
    arena: &mut Arena,
    run: Ltl,
    mut revise: impl FnMut(&mut Arena, Ltl) -> Option<Ltl>,
) -> Ltl {
    let (mut pending, mut conjuncts) = (vec![run], Vec::new());
    while let Some(formula) = pending.pop() {
        let body = arena[formula].under(Temporal::Release);
        let parts = arena.conjuncts(body.as_ref().unwrap_or(&formula)).to_vec();
        if parts.len() == 1 {
            conjuncts.push(revise(arena, formula).unwrap_or(formula));
        } else if body.is_some() {
            pending.extend(parts.into_iter().map(|part| arena.always(part)));
        } else {
            pending.extend(parts);
        }
    }
    arena.and(conjuncts)
}

/// Recognises `G F b`, and `F G !a | G F b`.
fn streett_pair(arena: &mut Arena, conjunct: Ltl) -> Option<StreettPair> {
    let (mut requests, mut responses) = (Vec::new(), Vec::new());
    for &disjunct in arena.operands_of(Junction::Or, &conjunct) {
        let (outer, ..) = arena[disjunct].as_binary()?;
        let body = arena[arena[disjunct].under(outer)?].under(outer.dual())?;
        if outer == Temporal::Release { &mut responses } else { &mut requests }.push(body);
    }
    let request = match requests[..] {
        [] => None,
        [absence] => {
            let request = arena.not(absence);
            Some(event(arena, request)?)
        }
        _ => return None,
    };
    let response = arena.or(responses);
    (response != FALSE).then_some(StreettPair { request, response: event(arena, response)? })
}

fn event(arena: &mut Arena, formula: Ltl) -> Option<Event> {
    let (mut states, mut transitions, mut pending) = (Vec::new(), Vec::new(), vec![formula]);
    while let Some(disjunct) = pending.pop() {
        match &arena[disjunct] {
            _ if arena.is_state_formula(disjunct) => states.push(disjunct),
            Op::Or(list) => pending.extend(list),
            &Op::Literal(atom, true) => match arena[atom] {
                Proposition::Fires(t) => transitions.push(t),
                _ => return None,
            },
            _ => return None,
        }
    }
    Some(Event { state: arena.or(states), transitions })
}
