//! Finds a spec that holds only because the paper's switches keep a packet until a rule comes.

use std::time::Duration;

use adammc_check::{Control, EngineKind, Options};
use adammc_model::{Formula, NodeId};
use adammc_network::{Builtin, Encoding, Network, SwitchId, TransitionRole, Unmatched};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::judge::Variant;
use crate::spec::Flows;

/// This is only a second look at a verdict. It stays silent rather than delay that.
const TIME_LIMIT: Duration = Duration::from_secs(2);

/// For a spec that holds, has `connectivity` or `drop_freedom` in it, and is violated under
/// `unmatched drop`: the switch that drops the packet. `None` if the network says `unmatched`.
pub fn switch_where_packets_wait(
    encoding: &Encoding,
    formula: &Formula,
    options: &Options,
    control: &Control,
) -> Option<SwitchId> {
    let network = &encoding.network;
    if network.unmatched.is_some() || network.possible_black_holes().is_empty() {
        return None;
    }
    let mut flows = Flows::new(encoding);
    let builtins = formula.flow_formulas().into_iter().filter_map(|node| {
        let body = flows.arena.flow(formula, node)?;
        Some((node, flows.builtin(body)?))
    });
    let builtins: FxHashMap<NodeId, Builtin> = builtins.collect();
    if !builtins.values().any(|it| matches!(it, Builtin::Connectivity | Builtin::DropFreedom)) {
        return None;
    }
    let real = Variant::new(Network { unmatched: Some(Unmatched::Drop), ..network.clone() });
    let formula = encoding.transfer_with(formula, &real.encoding, |node, formula| {
        builtins.get(&node).map(|builtin| builtin.expand(&real.encoding, formula))
    });
    let budget = Budget::new(options.timeout, control).at_most(TIME_LIMIT);
    let options = Options { engine: EngineKind::Explicit, ..Options::default() };
    let run = real.find_run(&formula, &options, &budget).ok()??;
    let mut last_moves = run.chains.iter().filter_map(|chain| chain.moves.last());
    last_moves.find_map(|last| match real.encoding.transition_role(run.steps[last.step]) {
        TransitionRole::Drop(switch) => Some(switch),
        _ => None,
    })
}
