//! The values of a formula's parts at each step of a run.

use adammc_model::{Atom, Counterexample, Formula, Node, NodeId, Observer, Values};
use adammc_network::Model;

use crate::Story;

/// A formula gets at most this many rows.
const MOST_ROWS: usize = 60;
/// Of an `&` or `|` with more operands than this, only the telling ones get a row.
const WIDEST_JUNCTION: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub node: NodeId,
    /// 0 for the part that was asked for.
    pub depth: usize,
    /// Under `A`, an index into the run's chains.
    pub chain: Option<usize>,
    /// By step, from 0. `None` before the chain starts, and where the run leaves it open.
    pub values: Vec<Option<bool>>,
    /// For a comparison, the value of its counting side.
    pub counts: Option<Vec<i128>>,
}

impl Row {
    /// `true`, or `false (3)` for a comparison whose count is 3.
    pub fn describe(&self, step: usize) -> Option<String> {
        let value = self.values[step]?;
        Some(match &self.counts {
            Some(counts) => format!("{value} ({})", counts[step]),
            None => value.to_string(),
        })
    }
}

pub struct Timeline<'a> {
    model: &'a Model,
    formula: &'a Formula,
    run: &'a Counterexample,
    observer: Observer<'a>,
    /// By step, the marking to look at.
    positions: Vec<usize>,
}

impl<'a> Timeline<'a> {
    pub fn new(
        model: &'a Model,
        formula: &'a Formula,
        run: &'a Counterexample,
        story: &Story,
    ) -> Self {
        // A step lasts until the user's next transition fires, so that sequencing is done by then.
        let until_next = story.steps.iter().map(|step| step.step).chain([run.steps.len()]);
        let positions = std::iter::once(0).chain(until_next.skip(1)).collect();
        Self { model, formula, run, observer: Observer::new(&model.net, formula, run), positions }
    }

    /// The formula and its parts, each before its operands.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        self.add_rows(self.formula.root(), 0, None, &self.observer.on_run(None), &mut rows);
        rows
    }

    /// The same for a formula of the user's own, in which an outermost `A` only picks the clock.
    /// Empty if the run has no chain for it.
    pub fn watched_rows(&self) -> Vec<Row> {
        let Node::AllChains(body) = self.formula[self.formula.root()] else { return self.rows() };
        let mut rows = Vec::new();
        self.add_flow(body, 0, &mut rows);
        rows
    }

    /// One part on the run's clock, where it must stand outside `A`, or on a chain's.
    pub fn row(&self, node: NodeId, chain: Option<usize>) -> Row {
        let values = match chain {
            Some(index) => self.observer.on_chain(node, &self.run.chains[index], None),
            None => self.observer.on_run(None),
        };
        self.read(node, 0, chain, &values)
    }

    /// The chain to show under `A body`: one that refutes it, or else the first.
    pub fn chain_for(&self, body: NodeId) -> Option<usize> {
        let refutes = |&index: &usize| {
            let mut values = self.row(body, Some(index)).values.into_iter();
            values.find_map(|value| value) == Some(false)
        };
        match self.run.chains.len() {
            0 => None,
            1 => Some(0),
            count => (0..count).find(refutes).or(Some(0)),
        }
    }

    fn add_flow(&self, body: NodeId, depth: usize, rows: &mut Vec<Row>) {
        if let Some(index) = self.chain_for(body) {
            let values = self.observer.on_chain(body, &self.run.chains[index], None);
            self.add_rows(body, depth, Some(index), &values, rows);
        }
    }

    fn add_rows(
        &self,
        node: NodeId,
        depth: usize,
        chain: Option<usize>,
        values: &Values,
        rows: &mut Vec<Row>,
    ) {
        let is_repeated = |row: &Row| row.node == node && row.chain == chain;
        if rows.len() == MOST_ROWS || rows.iter().any(is_repeated) {
            return;
        }
        let mut operands: Vec<NodeId> = self.formula[node].operands().collect();
        let is_junction = matches!(self.formula[node], Node::And(_) | Node::Or(_));
        if is_junction && operands.len() == 1 && depth < MOST_ROWS {
            return self.add_rows(operands[0], depth, chain, values, rows);
        }
        rows.push(self.read(node, depth, chain, values));
        match self.formula[node] {
            Node::AllChains(body) => return self.add_flow(body, depth + 1, rows),
            _ if self.formula.builtin_name(node).is_some() => return,
            _ if operands.len() > WIDEST_JUNCTION || self.lists_cases(node, rows) => {
                let telling = matches!(self.formula[node], Node::Or(_));
                let first = |operand| values.first_with(operand, telling);
                let mut timed: Vec<_> = operands
                    .iter()
                    .filter_map(|&operand| Some((first(operand)?, operand)))
                    .collect();
                timed.sort_unstable();
                operands = timed.into_iter().take(WIDEST_JUNCTION).map(|it| it.1).collect();
            }
            _ => {}
        }
        for operand in operands {
            self.add_rows(operand, depth + 1, chain, values, rows);
        }
    }

    /// Whether this is the `&` in a built-in that has a case for each switch.
    fn lists_cases(&self, node: NodeId, rows: &[Row]) -> bool {
        let flow = rows.iter().rfind(|row| matches!(self.formula[row.node], Node::AllChains(_)));
        matches!(self.formula[node], Node::And(_))
            && rows.last().is_some_and(|row| row.chain.is_some())
            && flow.is_some_and(|flow| self.formula.builtin_name(flow.node).is_some())
    }

    fn read(&self, node: NodeId, depth: usize, chain: Option<usize>, values: &Values) -> Row {
        let counts = match &self.formula[node] {
            Node::Atom(Atom::Compare(left, _, right)) => {
                let term = if left.counts.is_empty() { right } else { left };
                let all = self.run.map_markings(&self.model.net, |_, marking| term.value(marking));
                let all: Vec<i128> = all.collect();
                Some(self.positions.iter().map(|&position| all[position]).collect())
            }
            _ => None,
        };
        let values = self.positions.iter().map(|&position| values.at(node, position)).collect();
        Row { node, depth, chain, values, counts }
    }
}
