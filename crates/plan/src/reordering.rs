//! Whether no plan is safe only because each switch keeps the written order of its changes.

use std::collections::BTreeMap;

use adammc_network::{Change, RuleTable, SwitchId};

use crate::budget::{Budget, Halt, unless_stopped};
use crate::changes::Changes;
use crate::judge::Judge;
use crate::search::{Conclusion, Search};
use crate::spec::Spec;

/// No more other orders than this are planned for.
const MOST_SEARCHES: usize = 120;
/// No more orders of one switch's changes than this are looked at. Most cannot even run.
const MOST_PERMUTATIONS: usize = 5_040;

/// What other orders among the changes of a switch would allow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OtherOrders {
    /// There are none, or none has a safe plan.
    DoNotHelp,
    /// Not all were tried.
    MayHelp,
    /// A plan is safe if some switches make their changes in these orders.
    Help(Vec<Vec<Change>>),
}

/// The changes of those switches that do not keep their written order.
type Reordering = BTreeMap<SwitchId, Vec<Change>>;

pub(crate) fn other_orders(failed: &Search<'_>, budget: &Budget) -> Result<OtherOrders, Halt> {
    let changes = failed.known.changes;
    let switches = changes.network.switch_ids().filter(|&switch| changes.of(switch).len() > 1);
    let written = |switch| changes.of(switch).iter().map(|it| changes.list[it.index()]).collect();
    let mut written: Vec<Vec<Change>> = switches.map(written).collect();
    let suspects = failed.dead_ends.as_ref().map(|proof| proof.stuck_switches(changes));
    written.sort_by_key(|own| !suspects.iter().any(|it| it.contains(&own[0].switch)));
    let trial = Trial { failed, table: changes.network.initial_table(), budget };
    Ok(unless_stopped(trial.try_all(&written))?.unwrap_or(OtherOrders::MayHelp))
}

struct Trial<'a> {
    failed: &'a Search<'a>,
    /// The rules before the update.
    table: RuleTable,
    budget: &'a Budget,
}

impl Trial<'_> {
    /// `written` has the changes of each switch with several, the likely culprits first.
    fn try_all(&self, written: &[Vec<Change>]) -> Result<OtherOrders, Halt> {
        // Most often many switches must all add before they remove, or all the other way round.
        let guesses = [1, -1].map(|sign| {
            let net_removals =
                |it: &Change| i8::from(it.old.is_some()) - i8::from(it.new.is_some());
            let sorted = written.iter().filter_map(|own| {
                let mut other = own.clone();
                other.sort_by_key(|change| sign * net_removals(change));
                (other != *own && self.can_run(&other)).then(|| (own[0].switch, other))
            });
            sorted.collect::<Reordering>()
        });
        for guess in guesses.into_iter().filter(|guess| !guess.is_empty()) {
            if self.helps(&guess)? {
                return self.with_fewest_switches(guess);
            }
        }
        // Each order of the next switch is tried alone, and with all that was tried before it.
        let (mut tried, mut is_complete) = (vec![Reordering::new()], true);
        for own in written {
            let earlier = tried.len();
            let mut positions: Vec<usize> = (0..own.len()).collect();
            for permutations in 1.. {
                self.budget.check()?;
                is_complete &= permutations <= MOST_PERMUTATIONS;
                if permutations > MOST_PERMUTATIONS || !permute(&mut positions) {
                    break;
                }
                let other: Vec<Change> = positions.iter().map(|&it| own[it]).collect();
                for index in (0..earlier).filter(|_| other != *own && self.can_run(&other)) {
                    let mut reordering = tried[index].clone();
                    reordering.insert(own[0].switch, other.clone());
                    if tried.len() > MOST_SEARCHES {
                        return Ok(OtherOrders::MayHelp);
                    } else if self.helps(&reordering)? {
                        return self.with_fewest_switches(reordering);
                    }
                    tried.push(reordering);
                }
            }
        }
        Ok(if is_complete { OtherOrders::DoNotHelp } else { OtherOrders::MayHelp })
    }

    /// Whether each change of one switch finds its old rule, and not yet its new one.
    fn can_run(&self, changes: &[Change]) -> bool {
        let rules = changes.iter().flat_map(|it| it.installs().into_iter().chain(it.removes()));
        let mut table: RuleTable = rules.filter(|&rule| self.table.contains(rule)).collect();
        changes.iter().all(|&change| {
            let doubles =
                change.new != change.old && change.installs().is_some_and(|it| table.contains(it));
            let is_possible = table.lacks(change).is_none() && !doubles;
            table.apply(change);
            is_possible
        })
    }

    fn helps(&self, reordering: &Reordering) -> Result<bool, Halt> {
        let (judge, written) = (self.failed.known.specs[0].judge, self.failed.known.changes);
        let kept = written.list.iter().filter(|change| !reordering.contains_key(&change.switch));
        let list = kept.chain(reordering.values().flatten()).copied().collect();
        let changes = Changes::new(written.network, list);
        let formulas = self.failed.known.specs.iter().map(|spec| (spec.index, spec.formula));
        let specs = Spec::all(Judge { changes: &changes, ..judge }, formulas, self.budget)?;
        let mut search = Search::new(&changes, specs.iter().collect(), self.budget)?;
        Ok(matches!(search.any(self.budget)?, Conclusion::Safe { .. }))
    }

    /// Gives the written order back to each switch that can have it, as far as the time goes.
    fn with_fewest_switches(&self, mut reordering: Reordering) -> Result<OtherOrders, Halt> {
        for switch in reordering.keys().copied().collect::<Vec<_>>() {
            let mut fewer = reordering.clone();
            fewer.remove(&switch);
            match unless_stopped(if fewer.is_empty() { Ok(false) } else { self.helps(&fewer) })? {
                Some(true) => reordering = fewer,
                Some(false) => {}
                None => break,
            }
        }
        Ok(OtherOrders::Help(reordering.into_values().collect()))
    }
}

/// Goes on to the next permutation in lexicographic order, and tells whether there is one.
fn permute(positions: &mut [usize]) -> bool {
    let Some(pivot) = positions.windows(2).rposition(|pair| pair[0] < pair[1]) else {
        return false;
    };
    let larger = positions.iter().rposition(|&it| it > positions[pivot]).unwrap_or(pivot);
    positions.swap(pivot, larger);
    positions[pivot + 1..].reverse();
    true
}
