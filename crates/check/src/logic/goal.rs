//! From a spec to what a counterexample must satisfy.

use adammc_model::{Atom, Comparison, Formula, Node, NodeId, Term, TransitionId};
use rustc_hash::FxHashMap;

use crate::CheckError;
use crate::logic::ltl::{Arena, FALSE, Ltl, Op, TRUE, constant};
use crate::logic::threshold::Threshold;
use crate::structure::Subnet;

/// Multiplying out `&` under `|` may give this many separate problems.
const MOST_GOALS: usize = 10_000;

/// A spec's negation, over the transitions of a [`Subnet`].
pub(crate) struct Negation {
    pub(crate) arena: Arena,
    pub(crate) root: Ltl,
    /// Each `A` of the spec, with what a chain that refutes it satisfies.
    pub(crate) refutations: Vec<(NodeId, Ltl)>,
}

/// One way to violate a spec: a run that satisfies `run`, with a chain for each of `chains`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Goal {
    pub(crate) run: Ltl,
    pub(crate) chains: Vec<Ltl>,
}

impl Goal {
    pub(crate) const ANY_RUN: Goal = Goal { run: TRUE, chains: Vec::new() };
}

impl Negation {
    pub(crate) fn new(formula: &Formula, subnet: &Subnet) -> Self {
        let mut translator = Translator {
            formula,
            subnet,
            arena: Arena::new(subnet.simplified),
            done: FxHashMap::default(),
            refutations: Vec::new(),
        };
        let root = translator.translate(formula.root(), false, Clock::Run);
        Self { arena: translator.arena, root, refutations: translator.refutations }
    }

    /// The spec holds exactly when none of these can be met.
    pub(crate) fn goals(&mut self) -> Result<Vec<Goal>, CheckError> {
        split(&mut self.arena, self.root, &mut FxHashMap::default())
    }
}

fn split(
    arena: &mut Arena,
    formula: Ltl,
    done: &mut FxHashMap<Ltl, Vec<Goal>>,
) -> Result<Vec<Goal>, CheckError> {
    if let Some(goals) = done.get(&formula) {
        return Ok(goals.clone());
    }
    let mut goals = match arena[formula].clone() {
        _ if !arena.traits(formula).has_chains => vec![Goal { run: formula, chains: Vec::new() }],
        Op::SomeChain(body) => vec![Goal { run: TRUE, chains: vec![body] }],
        Op::Or(operands) => {
            let (flows, plain): (Vec<Ltl>, Vec<Ltl>) =
                operands.into_iter().partition(|&f| arena.traits(f).has_chains);
            let mut goals = vec![Goal { run: arena.or(plain), chains: Vec::new() }];
            for operand in flows {
                goals.extend(split(arena, operand, done)?);
            }
            goals
        }
        Op::And(operands) => {
            let mut goals = vec![Goal::ANY_RUN];
            for operand in operands {
                let factor = split(arena, operand, done)?;
                goals = multiply(arena, &goals, &factor)?;
            }
            goals
        }
        _ => unreachable!("`A` stands under no temporal operator"),
    };
    goals.retain(|goal| goal.run != FALSE);
    goals.sort_by(|a, b| (&a.chains, a.run).cmp(&(&b.chains, b.run)));
    goals.dedup();
    done.insert(formula, goals.clone());
    Ok(goals)
}

fn multiply(arena: &mut Arena, left: &[Goal], right: &[Goal]) -> Result<Vec<Goal>, CheckError> {
    if left.len().min(right.len()) > 1 && left.len() * right.len() > MOST_GOALS {
        return Err(CheckError::TooLarge(format!(
            "the spec's flow formulas combine into more than the limit of {MOST_GOALS} cases"
        )));
    }
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    let both = pairs.map(|(a, b)| {
        let mut chains = [&a.chains[..], &b.chains[..]].concat();
        chains.sort();
        chains.dedup();
        Goal { run: arena.and([a.run, b.run]), chains }
    });
    Ok(both.collect())
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Clock {
    Run,
    Chain,
}

struct Translator<'a> {
    formula: &'a Formula,
    subnet: &'a Subnet,
    arena: Arena,
    done: FxHashMap<(NodeId, bool, Clock), Ltl>,
    refutations: Vec<(NodeId, Ltl)>,
}

impl Translator<'_> {
    /// What it takes for `node` to have this `value`.
    fn translate(&mut self, node: NodeId, value: bool, clock: Clock) -> Ltl {
        if let Some(&done) = self.done.get(&(node, value, clock)) {
            return done;
        }
        let formula = self.formula;
        let mut part = |node, value| self.translate(node, value, clock);
        let result = match &formula[node] {
            &Node::Const(own) => constant(own == value),
            Node::Atom(atom) => self.atom(atom, value, clock),
            &Node::Not(a) => part(a, !value),
            junction @ (Node::And(list) | Node::Or(list)) => {
                let operands: Vec<Ltl> = list.iter().map(|&a| part(a, value)).collect();
                self.arena.junction(matches!(junction, Node::And(_)) == value, operands)
            }
            &Node::Implies(a, b) => {
                let operands = [part(a, !value), part(b, value)];
                self.arena.junction(!value, operands)
            }
            &Node::Iff(a, b) => {
                let cases = [true, false].map(|case| [part(a, case), part(b, case == value)]);
                let cases = cases.map(|case| self.arena.and(case));
                self.arena.or(cases)
            }
            &Node::Next(a) => {
                let a = part(a, value);
                self.arena.next(a)
            }
            unary @ (&Node::Eventually(a) | &Node::Always(a)) => {
                let (a, until) = (part(a, value), matches!(unary, Node::Eventually(_)) == value);
                self.arena.binary(until, constant(until), a)
            }
            binary @ (&Node::Until(a, b) | &Node::Release(a, b)) => {
                let (a, b) = (part(a, value), part(b, value));
                self.arena.binary(matches!(binary, Node::Until(..)) == value, a, b)
            }
            // `a W b` is `b R (a | b)`.
            &Node::WeakUntil(a, b) => {
                let (a, b) = (part(a, value), part(b, value));
                let either = self.arena.junction(!value, [a, b]);
                self.arena.binary(!value, b, either)
            }
            &Node::AllChains(body) => {
                assert!(!value && clock == Clock::Run, "a misplaced `A` is refused before this");
                let refutation = self.translate(body, false, Clock::Chain);
                self.refutations.push((node, refutation));
                self.arena.some_chain(refutation)
            }
        };
        self.done.insert((node, value, clock), result);
        result
    }

    fn atom(&mut self, atom: &Atom, value: bool, clock: Clock) -> Ltl {
        let subnet = self.subnet;
        let known = |own: bool| constant(own == value);
        match (atom, clock) {
            (&Atom::Fires(t), _) => match subnet.image(t) {
                Some(t) => self.arena.literal(Atom::Fires(t), value),
                None => known(false),
            },
            (&Atom::Place(place), Clock::Chain) if subnet.may_carry(place) => {
                self.arena.literal(Atom::Place(place), value)
            }
            (_, Clock::Chain) => known(false),
            (&Atom::Place(place), Clock::Run) => match subnet.fixed(place) {
                Some(marked) => known(marked),
                None => self.arena.literal(Atom::Place(place), value),
            },
            (Atom::Enabled(list), Clock::Run) => {
                self.any_enabled(list.iter().filter_map(|&t| subnet.image(t)).collect(), value)
            }
            (Atom::Deadlock, Clock::Run) => {
                self.any_enabled(subnet.net.transition_ids().collect(), !value)
            }
            (Atom::Compare(left, comparison, right), Clock::Run) => match comparison {
                Comparison::AtLeast => self.at_least(left, right, value),
                Comparison::Less => self.at_least(left, right, !value),
                Comparison::AtMost => self.at_least(right, left, value),
                Comparison::Greater => self.at_least(right, left, !value),
                Comparison::Equal | Comparison::Unequal => {
                    let equal = value == (*comparison == Comparison::Equal);
                    let both =
                        [self.at_least(left, right, equal), self.at_least(right, left, equal)];
                    self.arena.junction(equal, both)
                }
            },
        }
    }

    fn any_enabled(&mut self, mut transitions: Vec<TransitionId>, value: bool) -> Ltl {
        if transitions.is_empty() {
            return constant(!value);
        }
        transitions.sort_unstable();
        transitions.dedup();
        self.arena.literal(Atom::Enabled(transitions), value)
    }

    fn at_least(&mut self, left: &Term, right: &Term, value: bool) -> Ltl {
        let threshold = Threshold::new(left, right, |place| self.subnet.fixed(place));
        match (threshold.constant(), &threshold.terms[..]) {
            (Some(own), _) => constant(own == value),
            (None, &[(place, marked, _)]) => {
                self.arena.literal(Atom::Place(place), marked == value)
            }
            (None, _) => {
                let atom = Atom::Compare(left.clone(), Comparison::AtLeast, right.clone());
                self.arena.literal(atom, value)
            }
        }
    }
}
