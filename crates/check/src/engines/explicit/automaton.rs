//! A Büchi automaton for an LTL formula, built only for the letters that occur.
//!
//! A state is a set of obligations. A step may postpone `U` obligations, and a loop is accepting
//! if none is postponed in all its steps.

use std::rc::Rc;

use adammc_model::Atom;
use rustc_hash::FxHashMap;

use crate::driver::control::{Budget, Halt};
use crate::interner::Interner;
use crate::logic::ltl::{Arena, Ltl, Op};

/// The state without obligations.
pub(super) const SATISFIED: u32 = 0;
/// The ways to meet one state's obligations on one letter.
const MOST_BRANCHES: usize = 1 << 14;
/// Handling this many obligations costs the budget as much as a state does.
const OBLIGATIONS_PER_STATE: usize = 128;

/// A letter, as the value of each formula that it settles outright. It settles every literal
/// that is not inside such a formula.
pub(super) type Valuation<'a> = &'a dyn Fn(Ltl) -> Option<bool>;

pub(super) struct Automaton<'a> {
    arena: &'a Arena,
    budget: Budget,
    states: Interner<Vec<Ltl>>,
    untils: Vec<Ltl>,
    obligations_held: usize,
    pub(super) initial: u32,
}

pub(super) struct Branch {
    pub(super) state: u32,
    /// Numbers below [`Automaton::promises`].
    pub(super) postponed: Rc<[usize]>,
}

/// One way to meet some obligations now. Both lists are sorted.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    later: Vec<Ltl>,
    postponed: Vec<Ltl>,
}

impl<'a> Automaton<'a> {
    pub(super) fn new(arena: &'a Arena, formula: Ltl, budget: &Budget) -> Self {
        let mut untils = arena.subformulas(formula);
        untils.retain(|&f| matches!(arena[f], Op::Until(..)));
        let mut states = Interner::default();
        states.intern(Vec::new());
        let initial = states.intern(arena.conjuncts(&formula).to_vec());
        Self { arena, budget: budget.clone(), states, untils, obligations_held: 0, initial }
    }

    pub(super) fn promises(&self) -> usize {
        self.untils.len()
    }

    pub(super) fn obligations(&self, state: u32) -> usize {
        self.states[state].len()
    }

    /// The atoms that the state's steps may depend on.
    pub(super) fn atoms(&self, state: u32) -> impl Iterator<Item = &'a Atom> {
        let arena = self.arena;
        self.states[state].iter().flat_map(move |&f| arena.atoms(f)).map(move |atom| &arena[atom])
    }

    pub(super) fn bytes(&self) -> usize {
        self.states.len() * 48 + self.obligations_held * size_of::<Ltl>()
    }

    pub(super) fn step(&mut self, state: u32, letter: Valuation<'_>) -> Result<Vec<Branch>, Halt> {
        self.budget.check()?;
        let mut reader = Reader::new(self.arena, letter, &self.budget);
        let ways = reader.all_of(&self.states[state])?;
        Ok(ways.into_iter().map(|way| self.branch(way)).collect())
    }

    /// Whether the state accepts this one letter repeated forever.
    pub(super) fn accepts_forever(&self, state: u32, letter: Valuation<'_>) -> bool {
        let mut reader = Reader::new(self.arena, letter, &self.budget);
        self.states[state].iter().all(|&formula| reader.holds_forever(formula))
    }

    fn branch(&mut self, way: Way) -> Branch {
        // `a R b` asks for b anyway, so `G F a` needs no state for a pending `F a`.
        let implied = way.later.iter().flat_map(|&formula| match &self.arena[formula] {
            Op::Release(_, now) => self.arena.conjuncts(now),
            _ => &[],
        });
        let mut implied: Vec<Ltl> = implied.copied().collect();
        implied.sort_unstable();
        let mut later = way.later;
        later.retain(|formula| implied.binary_search(formula).is_err());
        let (size, known) = (later.len(), self.states.len());
        let state = self.states.intern(later);
        self.obligations_held += size * (self.states.len() - known);
        let postponed = way.postponed.iter().flat_map(|until| self.untils.binary_search(until));
        Branch { state, postponed: postponed.collect() }
    }
}

/// Reads formulas against one letter.
struct Reader<'a> {
    arena: &'a Arena,
    letter: Valuation<'a>,
    budget: &'a Budget,
    values: FxHashMap<Ltl, bool>,
    ways: FxHashMap<Ltl, Rc<Vec<Way>>>,
}

impl<'a> Reader<'a> {
    fn new(arena: &'a Arena, letter: Valuation<'a>, budget: &'a Budget) -> Self {
        Self { arena, letter, budget, values: FxHashMap::default(), ways: FxHashMap::default() }
    }

    /// For a formula without temporal operators, this is its value now.
    fn holds_forever(&mut self, formula: Ltl) -> bool {
        let arena = self.arena;
        if let Some(value) = (self.letter)(formula).or_else(|| self.values.get(&formula).copied()) {
            return value;
        }
        let value = match &arena[formula] {
            &Op::Const(value) => return value,
            Op::And(list) => list.iter().all(|&f| self.holds_forever(f)),
            Op::Or(list) => list.iter().any(|&f| self.holds_forever(f)),
            &Op::Next(f) | &Op::Until(_, f) | &Op::Release(_, f) => self.holds_forever(f),
            Op::Literal(..) => unreachable!("the letter settles these"),
            Op::SomeChain(_) => unreachable!("chains have automata of their own"),
        };
        self.values.insert(formula, value);
        value
    }

    /// Whether one of the formulas without temporal operators is false.
    fn fails_now(&mut self, formulas: &[Ltl]) -> bool {
        formulas.iter().any(|&f| !self.arena.traits(f).temporal && !self.holds_forever(f))
    }

    fn all_of(&mut self, formulas: &[Ltl]) -> Result<Vec<Way>, Halt> {
        let arena = self.arena;
        if self.fails_now(formulas) {
            return Ok(Vec::new());
        }
        let mut ways = vec![Way::default()];
        for &formula in formulas.iter().filter(|&&f| arena.traits(f).temporal) {
            let factor = self.expand(formula)?;
            ways = self.product(&ways, &factor)?;
            if ways.is_empty() {
                break;
            }
        }
        Ok(ways)
    }

    fn expand(&mut self, formula: Ltl) -> Result<Rc<Vec<Way>>, Halt> {
        if let Some(ways) = self.ways.get(&formula) {
            return Ok(ways.clone());
        }
        let arena = self.arena;
        let ways = match &arena[formula] {
            Op::And(list) if arena.traits(formula).temporal => self.all_of(list)?,
            Op::Or(list) if arena.traits(formula).temporal => {
                let mut ways = Vec::new();
                for &operand in list {
                    if !self.fails_now(arena.conjuncts(&operand)) {
                        ways.extend_from_slice(&self.expand(operand)?);
                    }
                }
                self.prune(ways)?
            }
            Op::Next(f) => vec![Way { later: arena.conjuncts(f).to_vec(), postponed: Vec::new() }],
            &Op::Until(left, right) => {
                let wait = [Way { later: vec![formula], postponed: vec![formula] }];
                let (left, right) = (self.expand(left)?, self.expand(right)?);
                self.prune([&self.product(&left, &wait)?[..], &right].concat())?
            }
            &Op::Release(left, right) => {
                let wait = [Way { later: vec![formula], postponed: Vec::new() }];
                let (left, right) = (self.expand(left)?, self.expand(right)?);
                self.product(&right, &[&left[..], &wait].concat())?
            }
            _ => self.holds_forever(formula).then(Way::default).into_iter().collect(),
        };
        let ways = Rc::new(ways);
        self.ways.insert(formula, ways.clone());
        Ok(ways)
    }

    fn product(&self, left: &[Way], right: &[Way]) -> Result<Vec<Way>, Halt> {
        if left.len().min(right.len()) > 1 && left.len() * right.len() > MOST_BRANCHES {
            return Err(Halt::unknown("the formula branches too widely for the built-in engine"));
        }
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        let both = pairs.map(|(a, b)| Way {
            later: union(&a.later, &b.later),
            postponed: union(&a.postponed, &b.postponed),
        });
        self.prune(both.collect())
    }

    /// Drops each way that asks for all that another asks for.
    fn prune(&self, mut ways: Vec<Way>) -> Result<Vec<Way>, Halt> {
        let size = |way: &Way| way.later.len() + way.postponed.len();
        if let work @ 1.. = ways.iter().map(size).sum::<usize>() / OBLIGATIONS_PER_STATE {
            self.budget.spend(work, 0)?;
        }
        ways.sort_unstable_by(|a, b| (size(a), a).cmp(&(size(b), b)));
        ways.dedup();
        let mut kept: Vec<Way> = Vec::with_capacity(ways.len());
        for (index, way) in ways.into_iter().enumerate() {
            if index % 64 == 63 {
                self.budget.spend(64, 0)?;
            }
            let mut smaller = kept.iter().take_while(|easier| size(easier) < size(&way));
            if !smaller.any(|easier| {
                is_subset(&easier.later, &way.later) && is_subset(&easier.postponed, &way.postponed)
            }) {
                kept.push(way);
            }
        }
        Ok(kept)
    }
}

fn union(a: &[Ltl], b: &[Ltl]) -> Vec<Ltl> {
    let mut all = [a, b].concat();
    all.sort();
    all.dedup();
    all
}

fn is_subset(small: &[Ltl], large: &[Ltl]) -> bool {
    small.iter().all(|formula| large.binary_search(formula).is_ok())
}
