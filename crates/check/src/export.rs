//! The pipeline's intermediate results, for other tools.

use adammc_model::{Formula, Net, Quantifier};

use crate::driver::control::{Budget, Halt};
use crate::driver::prepared::Prepared;
use crate::driver::race::on_deep_stack;
use crate::engines::abc::circuit::{Circuit, OnFailure};
use crate::engines::abc::reduction::{self, Reduced};
use crate::logic::goal::Negation;
use crate::{CheckError, Control, Options};

/// A net without transits or fairness, and an LTL formula that holds exactly when `formula` does.
pub fn reduce(
    net: &Net,
    formula: &Formula,
    options: &Options,
) -> Result<(Net, Formula), CheckError> {
    let (net, ltl) = with_reduced(net, formula, options, false, |reduced| {
        Ok(reduction::export(reduced, net.runs))
    })?;
    Ok((net, if formula.quantifier() == Quantifier::SomeRun { ltl.opposite() } else { ltl }))
}

/// A binary AIGER circuit whose output can go high exactly when a safe `net` violates `formula`,
/// or has an example of a `possible`.
pub fn aiger(net: &Net, formula: &Formula, options: &Options) -> Result<Vec<u8>, CheckError> {
    with_reduced(net, formula, options, true, |reduced| {
        Ok(Circuit::new(&reduced, options, OnFailure::Spoil)?.file.bytes)
    })
}

/// Only a circuit can express the `loop_shortcuts`.
fn with_reduced<T: Send>(
    net: &Net,
    formula: &Formula,
    options: &Options,
    loop_shortcuts: bool,
    finish: impl FnOnce(Reduced) -> Result<T, CheckError> + Send,
) -> Result<T, CheckError> {
    let formula = &*formula.universal();
    let budget =
        Budget::new(&Options { timeout: None, ..options.clone() }, &Control::new(), formula)?;
    let result = on_deep_stack(&budget, |budget| {
        let prepared = Prepared::new(net, options.simplify);
        let recurrence = if loop_shortcuts { prepared.recurrence(budget)? } else { None };
        let Negation { arena, root, .. } = Negation::new(formula, &prepared.subnet);
        Ok(finish(reduction::reduce(
            &prepared.subnet,
            recurrence,
            (&arena, root),
            options,
            budget,
        )?)?)
    });
    result.map_err(|halt| match halt {
        Halt::Error(error) => error,
        Halt::Unknown(reason) => CheckError::Internal(reason),
    })
}
