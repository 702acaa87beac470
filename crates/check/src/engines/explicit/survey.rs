//! A walk over the markings alone: is the net safe, and where does it come to rest?

use std::collections::VecDeque;

use adammc_model::{Overflow, TransitionId};

use super::bits;
use super::packed::PackedNet;
use super::stubborn::{Keep, Reducer};
use crate::CheckError;
use crate::driver::control::{Budget, Halt};
use crate::interner::RowTable;
use crate::structure::Subnet;

const STATES_BETWEEN_CHECKS: usize = 256;

/// Proves the net safe, or fails with an overflow. Returns each place's value where all the
/// markings that cannot change agree on it.
pub(crate) fn survey(
    subnet: &Subnet,
    packed: &PackedNet,
    budget: &Budget,
) -> Result<Vec<Option<bool>>, Halt> {
    let mut reducer = subnet.simplified.then(|| Reducer::new(subnet, packed, Keep::Overflows));
    let mut markings = RowTable::new(packed.width);
    let mut parents: Vec<Option<(u32, TransitionId)>> = vec![None];
    let initial = packed.pack(&subnet.net.initial_marking());
    markings.intern(&initial);
    let mut queue = VecDeque::from([(0, packed.enabled(&initial))]);
    let (mut always, mut sometimes) = (vec![u64::MAX; packed.width], vec![0; packed.width]);

    while let Some((id, enabled)) = queue.pop_front() {
        if id as usize % STATES_BETWEEN_CHECKS == STATES_BETWEEN_CHECKS - 1 {
            let waiting = queue.len() * (size_of_val(&enabled[..]) + 48);
            let held = markings.bytes() + size_of_val(&parents[..]) + waiting;
            budget
                .spend(STATES_BETWEEN_CHECKS, held + reducer.as_ref().map_or(0, Reducer::bytes))?;
        }
        let marking = markings[id].to_vec();
        let mut chosen: Vec<u64> =
            enabled.iter().zip(&packed.neutral).map(|(e, n)| e & !n).collect();
        if chosen.iter().all(|&word| word == 0) {
            bits::intersect(&mut always, &marking);
            sometimes.iter_mut().zip(&marking).for_each(|(seen, word)| *seen |= word);
        } else if let Some(reducer) = &mut reducer {
            reducer.narrow(&marking, &mut chosen);
        }
        let mut next = marking.clone();
        for t in bits::ones(chosen).map(TransitionId::new) {
            next.copy_from_slice(&marking);
            if let Err(Overflow(place)) = packed.fire(subnet, &mut next, t) {
                let path = std::iter::successors(Some((id, t)), |&(id, _)| parents[id as usize]);
                let mut steps: Vec<TransitionId> = path.map(|(_, t)| t).collect();
                steps.reverse();
                return Err(CheckError::Unsafe { steps, place }.into());
            }
            if let (successor, true) = markings.intern(&next) {
                let mut enabled = enabled.clone();
                packed.update_enabled(subnet, &next, t, &mut enabled);
                parents.push(Some((id, t)));
                queue.push_back((successor, enabled));
            }
        }
    }
    let agreed = subnet.net.place_ids().map(|place| {
        let marked = packed.is_marked(&always, place);
        (marked == packed.is_marked(&sometimes, place)).then_some(marked)
    });
    Ok(agreed.collect())
}
