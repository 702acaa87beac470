//! What the run's automaton reads of a marking: the values of the formula's largest parts that
//! speak of the marking alone. Markings that agree on these are one letter.

use adammc_model::{Atom, Term, TransitionId};
use rustc_hash::FxHashMap;

use super::bits;
use super::packed::{Guard, PackedNet};
use crate::interner::RowTable;
use crate::logic::ltl::{Arena, Ltl, Op};

pub(super) struct Alphabet<'a> {
    arena: &'a Arena,
    packed: &'a PackedNet,
    /// Operands come first.
    tests: Vec<Test<'a>>,
    values: Vec<bool>,
    /// The parts in order, each with its test. A letter has a bit for each.
    parts: Vec<(Ltl, usize)>,
    letters: RowTable,
    letter: Vec<u64>,
}

enum Test<'a> {
    Literal(&'a Atom, bool),
    /// `value` if the guard holds and all operands are `value`: `true` for `&`, `false` for `|`.
    Junction {
        value: bool,
        guard: Guard,
        operands: Vec<usize>,
    },
}

impl<'a> Alphabet<'a> {
    pub(super) fn new(arena: &'a Arena, formula: Ltl, packed: &'a PackedNet) -> Self {
        let of_marking = |f: &Ltl| !arena.traits(*f).temporal && !arena.traits(*f).counts_steps;
        let others = arena.subformulas(formula).into_iter().filter(|f| !of_marking(f));
        let candidates = others.flat_map(|f| arena[f].operands()).chain([formula]);
        let mut parts: Vec<Ltl> =
            candidates.filter(|f| of_marking(f) && !matches!(arena[*f], Op::Const(_))).collect();
        parts.sort_unstable();
        parts.dedup();
        let letter = vec![0; bits::words_for(parts.len())];
        let mut alphabet = Self {
            arena,
            packed,
            tests: Vec::new(),
            values: Vec::new(),
            parts: Vec::new(),
            letters: RowTable::new(letter.len()),
            letter,
        };
        let mut known = FxHashMap::default();
        alphabet.parts = parts.into_iter().map(|f| (f, alphabet.compile(f, &mut known))).collect();
        alphabet
    }

    fn compile(&mut self, formula: Ltl, known: &mut FxHashMap<Ltl, usize>) -> usize {
        if let Some(&index) = known.get(&formula) {
            return index;
        }
        let arena = self.arena;
        let test = match &arena[formula] {
            &Op::Literal(atom, positive) => Test::Literal(&arena[atom], positive),
            junction @ (Op::And(list) | Op::Or(list)) => {
                let value = matches!(junction, Op::And(_));
                let (mut marked, mut empty, mut operands) = (Vec::new(), Vec::new(), Vec::new());
                for &operand in list {
                    if let Op::Literal(atom, positive) = arena[operand]
                        && let Atom::Place(place) = arena[atom]
                    {
                        if positive == value { &mut marked } else { &mut empty }.push(place);
                    } else {
                        operands.push(self.compile(operand, known));
                    }
                }
                Test::Junction { value, guard: self.packed.guard(&marked, &empty), operands }
            }
            _ => unreachable!("a part has no temporal operator, and constants are folded"),
        };
        known.insert(formula, self.tests.len());
        self.tests.push(test);
        self.tests.len() - 1
    }

    pub(super) fn bytes(&self) -> usize {
        self.letters.bytes()
    }

    /// The letter of a marking.
    pub(super) fn read(&mut self, state: &[u64], enabled: &[u64]) -> u32 {
        self.values.clear();
        for test in &self.tests {
            self.values.push(match test {
                Test::Literal(atom, positive) => self.holds(atom, state, enabled) == *positive,
                Test::Junction { value, guard, operands } => {
                    let alike = operands.iter().all(|&operand| self.values[operand] == *value);
                    (alike && guard.holds(state)) == *value
                }
            });
        }
        for (bit, &(_, test)) in self.parts.iter().enumerate() {
            bits::set(&mut self.letter, bit, self.values[test]);
        }
        self.letters.intern(&self.letter).0
    }

    fn holds(&self, atom: &Atom, state: &[u64], enabled: &[u64]) -> bool {
        let value = |term: &Term| {
            let marked = term.counts.iter().filter(|count| self.packed.is_marked(state, count.0));
            marked.map(|count| i128::from(count.1)).sum::<i128>() + i128::from(term.constant)
        };
        match atom {
            &Atom::Place(place) => self.packed.is_marked(state, place),
            Atom::Enabled(list) => list.iter().any(|t| bits::get(enabled, t.index())),
            Atom::Compare(left, comparison, right) => comparison.holds(value(left), value(right)),
            Atom::Fires(_) | Atom::Deadlock => unreachable!("these are handled before"),
        }
    }

    /// What a letter and the transition fired from it tell the automaton.
    pub(super) fn valuation(
        &self,
        letter: u32,
        fired: Option<TransitionId>,
    ) -> impl Fn(Ltl) -> Option<bool> {
        move |formula| {
            if let Op::Literal(atom, positive) = self.arena[formula]
                && let Atom::Fires(t) = self.arena[atom]
            {
                return Some((fired == Some(t)) == positive);
            }
            let bit = self.parts.binary_search_by_key(&formula, |&(part, _)| part).ok()?;
            Some(bits::get(&self.letters[letter], bit))
        }
    }
}
