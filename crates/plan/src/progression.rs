//! Formula progression: what is left of an LTL formula once a packet has made some steps.

use adammc_model::{Atom, Formula, Node, NodeId, PlaceId, TransitionId};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Progression recurses, so deeper formulas are left to the checker.
const DEEPEST: usize = 200;
/// A residual with more alternatives is given up.
const MOST_ALTERNATIVES: usize = 64;

/// A formula in negation normal form. Equal formulas of one [`Arena`] have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ltl(usize);

#[derive(PartialEq, Eq, Hash)]
enum Op {
    Literal(Atom, bool),
    And(Vec<Ltl>),
    Or(Vec<Ltl>),
    Next(Ltl),
    Until(Ltl, Ltl),
    Release(Ltl, Ltl),
}

/// Where a packet is, and what moves it on.
#[derive(Clone, Copy)]
pub(crate) struct Letter(pub(crate) PlaceId, pub(crate) Option<TransitionId>);

/// What a packet still owes: all of one of these sorted lists. No list includes another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Residual(Vec<Vec<Ltl>>);

#[derive(Default)]
pub(crate) struct Arena {
    ops: IndexSet<Op, FxBuildHasher>,
    /// The operators read so far.
    pub(crate) work: usize,
}

impl Residual {
    pub(crate) fn of(formula: Ltl) -> Self {
        Self(vec![vec![formula]])
    }

    fn constant(value: bool) -> Self {
        Self(if value { vec![Vec::new()] } else { Vec::new() })
    }

    pub(crate) fn is_violated(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn is_satisfied(&self) -> bool {
        self.0.first().is_some_and(Vec::is_empty)
    }

    fn or(mut self, other: Self) -> Option<Self> {
        self.0.extend(other.0);
        Self::minimal(self.0)
    }

    fn and(self, other: Self) -> Option<Self> {
        if other.is_satisfied() {
            return Some(self);
        }
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| [&a[..], b].concat()));
        let unions = pairs.map(|mut both| {
            both.sort_unstable();
            both.dedup();
            both
        });
        Self::minimal(unions.collect())
    }

    fn minimal(mut lists: Vec<Vec<Ltl>>) -> Option<Self> {
        lists.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        let mut kept: Vec<Vec<Ltl>> = Vec::new();
        for list in lists {
            if !kept.iter().any(|easier| easier.iter().all(|it| list.binary_search(it).is_ok())) {
                kept.push(list);
            }
        }
        (kept.len() <= MOST_ALTERNATIVES).then_some(Self(kept))
    }
}

impl Letter {
    fn has(self, atom: &Atom) -> bool {
        match *atom {
            Atom::Place(place) => self.0 == place,
            Atom::Fires(transition) => self.1 == Some(transition),
            _ => false,
        }
    }
}

impl Arena {
    /// The body of an `A` node; `None` for another node, or if it nests too deeply.
    pub(crate) fn flow(&mut self, formula: &Formula, node: NodeId) -> Option<Ltl> {
        let Node::AllChains(body) = formula[node] else { return None };
        // Each node's depth, the node, and its negation.
        let mut done: FxHashMap<NodeId, (usize, [Ltl; 2])> = FxHashMap::default();
        for id in formula.subtree(body) {
            let depth = 1 + formula[id].operands().map(|it| done[&it].0).max().unwrap_or(0);
            if depth > DEEPEST {
                return None;
            }
            let both = self.with_negation(&formula[id], |operand| done[&operand].1);
            done.insert(id, (depth, both));
        }
        Some(done[&body].1[0])
    }

    fn with_negation(&mut self, node: &Node, of: impl Fn(NodeId) -> [Ltl; 2]) -> [Ltl; 2] {
        let not = |[plain, negated]: [Ltl; 2]| [negated, plain];
        let truth = self.all(Vec::new());
        match *node {
            Node::Const(true) => truth,
            Node::Const(false) => not(truth),
            Node::Atom(ref atom) => [true, false].map(|is| self.add(Op::Literal(atom.clone(), is))),
            Node::Not(a) => not(of(a)),
            Node::And(ref list) => self.all(list.iter().map(|&it| of(it)).collect()),
            Node::Or(ref list) => not(self.all(list.iter().map(|&it| not(of(it))).collect())),
            Node::Implies(a, b) => not(self.all(vec![of(a), not(of(b))])),
            Node::Iff(a, b) => {
                let differences = [[of(a), not(of(b))], [not(of(a)), of(b)]];
                let agreements = differences.map(|both| not(self.all(both.to_vec())));
                self.all(agreements.to_vec())
            }
            Node::Next(a) => of(a).map(|it| self.add(Op::Next(it))),
            Node::Eventually(a) => self.until(truth, of(a)),
            Node::Always(a) => not(self.until(truth, not(of(a)))),
            Node::Until(a, b) => self.until(of(a), of(b)),
            Node::Release(a, b) => not(self.until(not(of(a)), not(of(b)))),
            Node::WeakUntil(a, b) => {
                let neither = self.all(vec![not(of(a)), not(of(b))]);
                not(self.until(not(of(b)), neither))
            }
            Node::AllChains(_) => unreachable!("no `A` stands under another"),
        }
    }

    fn add(&mut self, op: Op) -> Ltl {
        Ltl(self.ops.insert_full(op).0)
    }

    fn until(&mut self, left: [Ltl; 2], right: [Ltl; 2]) -> [Ltl; 2] {
        [self.add(Op::Until(left[0], right[0])), self.add(Op::Release(left[1], right[1]))]
    }

    /// The conjunction, and its negation. It is flat and sorted, so that equal sets are equal.
    fn all(&mut self, operands: Vec<[Ltl; 2]>) -> [Ltl; 2] {
        let (mut plain, mut negated) = (Vec::new(), Vec::new());
        for operand in operands {
            match operand.map(|it| &self.ops[it.0]) {
                [Op::And(inner), Op::Or(inner_negated)] => {
                    plain.extend(inner);
                    negated.extend(inner_negated);
                }
                _ => {
                    plain.push(operand[0]);
                    negated.push(operand[1]);
                }
            }
        }
        [(plain, Op::And as fn(_) -> _), (negated, Op::Or)].map(|(mut list, junction)| {
            list.sort_unstable();
            list.dedup();
            if let [only] = list[..] { only } else { self.add(junction(list)) }
        })
    }

    /// `None` if the result is too large.
    pub(crate) fn step(&mut self, owed: &Residual, letter: Letter) -> Option<Residual> {
        let mut reader = Reader { ops: &self.ops, letter, read: FxHashMap::default(), work: 0 };
        let result = (owed.0.iter())
            .try_fold(Residual::constant(false), |any, list| any.or(reader.all_of(list)?));
        self.work += reader.work;
        result
    }

    /// Whether a packet that stays in this place for good owes nothing.
    pub(crate) fn may_end(&self, owed: &Residual, place: PlaceId) -> bool {
        let mut known = FxHashMap::default();
        let mut holds = |&formula| self.holds_forever(formula, Letter(place, None), &mut known);
        owed.0.iter().any(|list| list.iter().all(&mut holds))
    }

    fn holds_forever(
        &self,
        formula: Ltl,
        letter: Letter,
        known: &mut FxHashMap<Ltl, bool>,
    ) -> bool {
        if let Some(&value) = known.get(&formula) {
            return value;
        }
        let mut holds = |&operand| self.holds_forever(operand, letter, known);
        let value = match &self.ops[formula.0] {
            Op::Literal(atom, is) => return letter.has(atom) == *is,
            Op::And(list) => list.iter().all(holds),
            Op::Or(list) => list.iter().any(holds),
            Op::Next(last) | Op::Until(_, last) | Op::Release(_, last) => holds(last),
        };
        known.insert(formula, value);
        value
    }
}

/// Progresses formulas by one letter.
struct Reader<'a> {
    ops: &'a IndexSet<Op, FxBuildHasher>,
    letter: Letter,
    read: FxHashMap<Ltl, Residual>,
    work: usize,
}

impl Reader<'_> {
    fn all_of(&mut self, list: &[Ltl]) -> Option<Residual> {
        let mut all = Residual::constant(true);
        for &formula in list {
            if !self.is_plainly(formula, true) {
                all = all.and(self.read(formula)?)?;
            }
        }
        Some(all)
    }

    /// Most operands of a built-in are about other switches, and settled by one literal.
    fn is_plainly(&mut self, formula: Ltl, value: bool) -> bool {
        self.work += 1;
        let is_literal_with_value = |formula: &Ltl| matches!(&self.ops[formula.0], Op::Literal(atom, is) if (self.letter.has(atom) == *is) == value);
        match (&self.ops[formula.0], value) {
            (Op::Or(list), true) | (Op::And(list), false) => list.iter().any(is_literal_with_value),
            _ => is_literal_with_value(&formula),
        }
    }

    fn read(&mut self, formula: Ltl) -> Option<Residual> {
        if let Some(known) = self.read.get(&formula) {
            return Some(known.clone());
        }
        let (ops, again) = (self.ops, Residual::of(formula));
        let result = match ops[formula.0] {
            Op::Literal(ref atom, is) => Residual::constant(self.letter.has(atom) == is),
            Op::And(ref list) => self.all_of(list)?,
            Op::Or(ref list) => {
                let mut any = Residual::constant(false);
                for &operand in list {
                    if !self.is_plainly(operand, false) {
                        any = any.or(self.read(operand)?)?;
                    }
                }
                any
            }
            Op::Next(next) => Residual::of(next),
            Op::Until(left, right) => self.read(left)?.and(again)?.or(self.read(right)?)?,
            Op::Release(left, right) => self.read(left)?.or(again)?.and(self.read(right)?)?,
        };
        self.read.insert(formula, result.clone());
        Some(result)
    }
}
