//! Rewriting under `G F` and `F G`, which speak only of how a run ends.
//!
//! On every run, `F x` and `G x` are constant from some point on. So under `G F` or `F G` they can
//! be decided once, outside, and the automaton need not track one obligation for each occurrence.
//! This keeps `F G ⋀ (s -> s U G !s)` linear in the number of places.
//!
//! Like the laws in [`super::ltl`], this holds of every endless sequence of positions. A run that
//! stops and a chain that rests are such sequences too, so no feature of the net matters.

use super::ltl::{Arena, FALSE, Junction, Ltl, Op, TRUE, Temporal};

/// Each nested `F` or `G` doubles the formula.
const MOST_NESTED: usize = 3;
/// An operand with more temporal subformulas is left as it is.
const LARGEST_OPERAND: usize = 32;

pub(crate) fn simplify_limits(arena: &mut Arena, root: Ltl) -> Ltl {
    if !arena.rewrites() {
        return root;
    }
    arena.revise(root, |arena, _, formula| {
        let nested = [Temporal::Release, Temporal::Until].into_iter().find_map(|outer| {
            let body = arena[arena[formula].under(outer)?].under(outer.dual())?;
            arena.traits(body).temporal.then_some((outer, body))
        });
        nested.map_or(formula, |(outer, body)| limit(arena, outer, body))
    })
}

/// `G F body` if `outer` is `Release`, and else `F G body`.
fn limit(arena: &mut Arena, outer: Temporal, body: Ltl) -> Ltl {
    let distributes = Junction::Or.for_value(outer == Temporal::Release);
    let operands = arena.operands_of(distributes, &body).to_vec();
    let each: Vec<Ltl> = operands.into_iter().map(|f| split_on_nested(arena, outer, f)).collect();
    arena.junction(distributes, each)
}

fn plain_limit(arena: &mut Arena, outer: Temporal, body: Ltl) -> Ltl {
    let inner = arena.unary(outer.dual(), body);
    arena.unary(outer, inner)
}

/// With `n` for `F x` or `G x`, and `φ` monotone in it, the limit of `φ[n]` is that of
/// `φ[false]`, or that of `φ[true]` if `n` is true in the end.
fn split_on_nested(arena: &mut Arena, outer: Temporal, body: Ltl) -> Ltl {
    let Some(nested) = innermost_unary(arena, body) else {
        return plain_limit(arena, outer, body);
    };
    let [if_true, if_false] = [TRUE, FALSE].map(|value| {
        let decided = arena.revise(body, |_, old, new| if old == nested { value } else { new });
        plain_or_split(arena, outer, body, decided)
    });
    let true_in_the_end = plain_limit(arena, Temporal::Release, nested);
    let both = arena.and([true_in_the_end, if_true]);
    arena.or([both, if_false])
}

/// Deciding a subformula can turn a `U` into an `F`, so only a shrinking body is split again.
fn plain_or_split(arena: &mut Arena, outer: Temporal, before: Ltl, after: Ltl) -> Ltl {
    let size = |formula| temporal_parts(arena, formula).map_or(usize::MAX, |parts| parts.len());
    match size(after) < size(before) {
        true => split_on_nested(arena, outer, after),
        false => plain_limit(arena, outer, after),
    }
}

fn innermost_unary(arena: &Arena, body: Ltl) -> Option<Ltl> {
    let mut parts = temporal_parts(arena, body)?;
    parts.retain(|&f| matches!(arena[f], Op::Until(TRUE, _) | Op::Release(FALSE, _)));
    parts.iter().copied().min().filter(|_| parts.len() <= MOST_NESTED)
}

/// `None` if there are too many.
fn temporal_parts(arena: &Arena, root: Ltl) -> Option<Vec<Ltl>> {
    let (mut parts, mut pending) = (Vec::new(), vec![root]);
    while let Some(formula) = pending.pop() {
        if arena.traits(formula).temporal && !parts.contains(&formula) {
            parts.push(formula);
            pending.extend(arena[formula].operands());
        }
        if parts.len() > LARGEST_OPERAND {
            return None;
        }
    }
    Some(parts)
}
