//! Formulas in negation normal form, shared by structure and simplified as they are built.

use std::ops::Index;

use adammc_model::Atom;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::interner::Interner;

/// Longer operand lists stay nested, which keeps `((a & b) & c) …` linear.
const FLATTEN_UP_TO: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ltl(u32);

pub(crate) const FALSE: Ltl = Ltl(0);
pub(crate) const TRUE: Ltl = Ltl(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AtomId(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Const(bool),
    Literal(AtomId, bool),
    And(Vec<Ltl>),
    Or(Vec<Ltl>),
    Next(Ltl),
    Until(Ltl, Ltl),
    Release(Ltl, Ltl),
    /// Some chain of the run satisfies the operand: a negated `A`.
    SomeChain(Ltl),
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Traits {
    pub(crate) temporal: bool,
    pub(crate) has_chains: bool,
    /// It has an `X` or a transition atom on its own clock, so it may notice an idle step.
    pub(crate) counts_steps: bool,
    /// It equals its own `F`.
    eventual: bool,
    /// It equals its own `G`.
    universal: bool,
}

#[derive(Clone)]
pub(crate) struct Arena {
    ops: Interner<Op>,
    traits: Vec<Traits>,
    atoms: Interner<Atom>,
    /// Whether to apply the temporal laws too, and not only fold constants.
    rewrite: bool,
}

impl Op {
    /// The operands on the same clock.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Ltl> + '_ {
        let (pair, list): ([Option<Ltl>; 2], &[Ltl]) = match self {
            Op::Const(_) | Op::Literal(..) | Op::SomeChain(_) => ([None, None], &[]),
            Op::And(list) | Op::Or(list) => ([None, None], list),
            Op::Next(a) => ([Some(*a), None], &[]),
            Op::Until(a, b) | Op::Release(a, b) => ([Some(*a), Some(*b)], &[]),
        };
        pair.into_iter().flatten().chain(list.iter().copied())
    }
}

pub(crate) fn constant(value: bool) -> Ltl {
    if value { TRUE } else { FALSE }
}

impl Arena {
    pub(crate) fn new(rewrite: bool) -> Self {
        let (ops, atoms) = Default::default();
        let mut arena = Self { ops, traits: Vec::new(), atoms, rewrite };
        arena.add(Op::Const(false));
        arena.add(Op::Const(true));
        arena
    }

    pub(crate) fn traits(&self, formula: Ltl) -> Traits {
        self.traits[formula.0 as usize]
    }

    /// `root` and all under it on the same clock, operands first.
    pub(crate) fn subformulas(&self, root: Ltl) -> Vec<Ltl> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![root]);
        while let Some(formula) = pending.pop() {
            if seen.insert(formula) {
                pending.extend(self[formula].operands());
            }
        }
        let mut all: Vec<Ltl> = seen.into_iter().collect();
        all.sort_unstable();
        all
    }

    /// The atoms on the formula's own clock.
    pub(crate) fn atoms(&self, root: Ltl) -> Vec<AtomId> {
        let literals = self.subformulas(root).into_iter().filter_map(|f| match self[f] {
            Op::Literal(atom, _) => Some(atom),
            _ => None,
        });
        let mut atoms: Vec<AtomId> = literals.collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    /// A conjunction without temporal operators stays whole.
    pub(crate) fn conjuncts<'a>(&'a self, formula: &'a Ltl) -> &'a [Ltl] {
        match &self[*formula] {
            Op::Const(true) => &[],
            Op::And(list) if self.traits(*formula).temporal => list,
            _ => std::slice::from_ref(formula),
        }
    }

    pub(crate) fn literal(&mut self, atom: Atom, positive: bool) -> Ltl {
        let atom = AtomId(self.atoms.intern(atom));
        self.add(Op::Literal(atom, positive))
    }

    pub(crate) fn and(&mut self, operands: impl IntoIterator<Item = Ltl>) -> Ltl {
        self.junction(true, operands)
    }

    pub(crate) fn or(&mut self, operands: impl IntoIterator<Item = Ltl>) -> Ltl {
        self.junction(false, operands)
    }

    /// A conjunction if `all`, else a disjunction.
    pub(crate) fn junction(&mut self, all: bool, operands: impl IntoIterator<Item = Ltl>) -> Ltl {
        let mut list = Vec::new();
        for operand in operands {
            match (&self[operand], all) {
                (&Op::Const(value), _) if value == all => {}
                (Op::Const(_), _) => return operand,
                (Op::And(inner), true) | (Op::Or(inner), false) if inner.len() <= FLATTEN_UP_TO => {
                    list.extend(inner);
                }
                _ => list.push(operand),
            }
        }
        if self.rewrite {
            self.factor(&mut list, all, !all);
            self.factor(&mut list, all, all);
            if list.contains(&constant(!all)) {
                return constant(!all);
            }
            list.retain(|&operand| operand != constant(all));
        }
        list.sort_unstable();
        list.dedup();
        if self.rewrite && self.has_opposite_literals(&list) {
            return constant(!all);
        }
        match list[..] {
            [] => constant(all),
            [only] => only,
            _ => self.add(if all { Op::And(list) } else { Op::Or(list) }),
        }
    }

    fn has_opposite_literals(&self, list: &[Ltl]) -> bool {
        list.iter().any(|&formula| {
            let Op::Literal(atom, false) = self[formula] else { return false };
            let opposite = self.ops.find(&Op::Literal(atom, true));
            opposite.is_some_and(|id| list.binary_search(&Ltl(id)).is_ok())
        })
    }

    /// Pulls one `G` (if `always`) or `F` out of the operands that allow it:
    /// `G a & G b`, `F a | F b`, `F G a & F G b` and `G F a | G F b`.
    fn factor(&mut self, list: &mut Vec<Ltl>, all: bool, always: bool) {
        let body = |formula: Ltl| match (&self[formula], always) {
            (&Op::Release(FALSE, body), true) => {
                (all || self.traits(body).eventual).then_some(body)
            }
            (&Op::Until(TRUE, body), false) => {
                (!all || self.traits(body).universal).then_some(body)
            }
            _ => None,
        };
        let bodies: Vec<Ltl> = list.iter().filter_map(|&formula| body(formula)).collect();
        if bodies.len() > 1 {
            list.retain(|&formula| body(formula).is_none());
            let joined = self.junction(all, bodies);
            list.push(self.binary(!always, constant(!always), joined));
        }
    }

    pub(crate) fn next(&mut self, operand: Ltl) -> Ltl {
        let traits = self.traits(operand);
        if matches!(operand, TRUE | FALSE) || self.rewrite && traits.eventual && traits.universal {
            return operand;
        }
        self.add(Op::Next(operand))
    }

    pub(crate) fn until(&mut self, left: Ltl, right: Ltl) -> Ltl {
        self.binary(true, left, right)
    }

    pub(crate) fn release(&mut self, left: Ltl, right: Ltl) -> Ltl {
        self.binary(false, left, right)
    }

    /// `left U right` if `until`, else its dual `left R right`.
    pub(crate) fn binary(&mut self, until: bool, left: Ltl, right: Ltl) -> Ltl {
        let traits = self.traits(right);
        let absorbs = left == right || if until { traits.eventual } else { traits.universal };
        if matches!(right, TRUE | FALSE) || left == constant(!until) || self.rewrite && absorbs {
            return right;
        }
        match (&self[right], until) {
            // `a U (a U b)` is `a U b`, and `F (a U b)` is `F b`.
            (&Op::Until(inner, goal), true) | (&Op::Release(inner, goal), false)
                if self.rewrite && (left == inner || left == constant(until)) =>
            {
                self.binary(until, left, goal)
            }
            _ => self.add(if until { Op::Until(left, right) } else { Op::Release(left, right) }),
        }
    }

    pub(crate) fn some_chain(&mut self, body: Ltl) -> Ltl {
        if body == FALSE { FALSE } else { self.add(Op::SomeChain(body)) }
    }

    /// Negates a formula without chains.
    pub(crate) fn not(&mut self, root: Ltl) -> Ltl {
        let mut negated: FxHashMap<Ltl, Ltl> = FxHashMap::default();
        for formula in self.subformulas(root) {
            let opposite = match self[formula].clone() {
                Op::Const(value) => constant(!value),
                Op::Literal(atom, positive) => self.add(Op::Literal(atom, !positive)),
                Op::And(list) => self.or(list.iter().map(|f| negated[f])),
                Op::Or(list) => self.and(list.iter().map(|f| negated[f])),
                Op::Next(a) => self.next(negated[&a]),
                Op::Until(a, b) => self.release(negated[&a], negated[&b]),
                Op::Release(a, b) => self.until(negated[&a], negated[&b]),
                Op::SomeChain(_) => unreachable!("`A` never stands under a negation"),
            };
            negated.insert(formula, opposite);
        }
        negated[&root]
    }

    fn add(&mut self, op: Op) -> Ltl {
        let traits = self.derive_traits(&op);
        let id = self.ops.intern(op);
        if id as usize == self.traits.len() {
            self.traits.push(traits);
        }
        Ltl(id)
    }

    fn derive_traits(&self, op: &Op) -> Traits {
        let any = |has: fn(Traits) -> bool| op.operands().any(|f| has(self.traits(f)));
        let inherited = Traits {
            temporal: any(|t| t.temporal),
            has_chains: any(|t| t.has_chains),
            counts_steps: any(|t| t.counts_steps),
            eventual: !any(|t| !t.eventual),
            universal: !any(|t| !t.universal),
        };
        let modal = Traits { temporal: true, ..inherited };
        match *op {
            Op::Const(_) | Op::And(_) | Op::Or(_) => inherited,
            Op::Literal(atom, _) => {
                Traits { counts_steps: matches!(self[atom], Atom::Fires(_)), ..Traits::default() }
            }
            Op::Next(_) => Traits { counts_steps: true, ..modal },
            Op::Until(left, right) => {
                let right = self.traits(right);
                let universal = right.universal && left == TRUE;
                Traits { eventual: left == TRUE || right.eventual, universal, ..modal }
            }
            Op::Release(left, right) => {
                let right = self.traits(right);
                let eventual = right.eventual && left == FALSE;
                Traits { universal: left == FALSE || right.universal, eventual, ..modal }
            }
            Op::SomeChain(_) => Traits { temporal: true, has_chains: true, ..Traits::default() },
        }
    }
}

impl Index<Ltl> for Arena {
    type Output = Op;

    fn index(&self, formula: Ltl) -> &Op {
        &self.ops[formula.0]
    }
}

impl Index<AtomId> for Arena {
    type Output = Atom;

    fn index(&self, atom: AtomId) -> &Atom {
        &self.atoms[atom.0]
    }
}
