//! The reduced problem as an ordinary net and spec, for other tools.

use adammc_model::{Atom, Formula, Net, Node, NodeId, Place, PlaceId, Runs};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Reduced;
use crate::logic::ltl::{FALSE, Ltl, Op, TRUE};

/// The spec holds exactly when the original's does. Fairness becomes its assumption.
pub(crate) fn export(reduced: Reduced, runs: Runs) -> (Net, Formula) {
    let Reduced { mut net, mut arena, goal, conditions, .. } = reduced;
    let mut demands = vec![goal];
    let justice = conditions.justice.iter().map(|&served| (TRUE, served));
    for (request, response) in justice.chain(conditions.compassion.iter().copied()) {
        let [request, response] = [request, response].map(|condition| {
            let again = arena.until(TRUE, condition);
            arena.release(FALSE, again)
        });
        let cases = [arena.not(request), response];
        demands.push(arena.or(cases));
    }
    let violation = arena.and(demands);

    net.runs = if runs == Runs::All { Runs::All } else { Runs::Interleaving };
    let mut places =
        Renumbering { old: std::mem::take(&mut net.places), new: FxHashMap::default(), net };
    let mut transitions = std::mem::take(&mut places.net.transitions);
    for transition in &mut transitions {
        for arcs in [&mut transition.inputs, &mut transition.outputs, &mut transition.inhibitors] {
            let renumbered = arcs.weighted().map(|(mut place, weight)| {
                places.keep(&mut place);
                (place, weight)
            });
            *arcs = renumbered.collect();
        }
    }

    let mut formula = Formula::default();
    let mut nodes: FxHashMap<Ltl, NodeId> = FxHashMap::default();
    for part in arena.subformulas(violation) {
        let all = |list: &[Ltl]| list.iter().map(|f| nodes[f]).collect();
        let node = match &arena[part] {
            &Op::Const(value) => Node::Const(value),
            &Op::Literal(atom, true) => Node::Atom(places.keep_all(arena[atom].clone())),
            &Op::Literal(atom, false) => {
                Node::Not(formula.add_atom(places.keep_all(arena[atom].clone())))
            }
            Op::And(list) => Node::And(all(list)),
            Op::Or(list) => Node::Or(all(list)),
            Op::Next(a) => Node::Next(nodes[a]),
            Op::Until(TRUE, b) => Node::Eventually(nodes[b]),
            Op::Release(FALSE, b) => Node::Always(nodes[b]),
            Op::Until(a, b) => Node::Until(nodes[a], nodes[b]),
            Op::Release(a, b) => Node::Release(nodes[a], nodes[b]),
            Op::SomeChain(_) => unreachable!("the reduction leaves no flow formula"),
        };
        nodes.insert(part, formula.add(node));
    }
    formula.add(Node::Not(nodes[&violation]));

    let mut net = Net { transitions, ..places.net };
    make_names_unique(&mut net);
    (net, formula)
}

/// Copies only the places that are in use.
struct Renumbering {
    old: Vec<Place>,
    new: FxHashMap<PlaceId, PlaceId>,
    net: Net,
}

impl Renumbering {
    fn keep(&mut self, place: &mut PlaceId) {
        let old = &self.old[place.index()];
        *place =
            *self.new.entry(*place).or_insert_with(|| self.net.add_place(&old.name, old.tokens));
    }

    fn keep_all(&mut self, mut atom: Atom) -> Atom {
        match &mut atom {
            Atom::Place(place) => self.keep(place),
            Atom::Compare(left, _, right) => {
                for term in [left, right] {
                    term.counts.iter_mut().for_each(|(place, _)| self.keep(place));
                }
            }
            Atom::Fires(_) | Atom::Enabled(_) | Atom::Deadlock => {}
        }
        atom
    }
}

fn make_names_unique(net: &mut Net) {
    let places = net.places.iter_mut().map(|place| &mut place.name);
    let mut taken = FxHashSet::default();
    for name in places.chain(net.transitions.iter_mut().map(|transition| &mut transition.name)) {
        while !taken.insert(name.clone()) {
            name.push('_');
        }
    }
}
