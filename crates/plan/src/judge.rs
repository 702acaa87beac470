//! Asks the checker.

use std::sync::Arc;

use adammc_check::{Checker, Finding, Options};
use adammc_model::{Counterexample, Formula, Quantifier};
use adammc_network::{Encoding, Model, Network, Rule, Stage, Update};

use crate::budget::{Budget, Halt, unless_stopped};
use crate::changes::{Changes, Order};
use crate::scenario::Scenario;
use crate::spec::Spec;

#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    /// The network as it is written, of which the specs speak.
    pub(crate) encoding: &'a Encoding,
    pub(crate) changes: &'a Changes<'a>,
    pub(crate) options: &'a Options,
}

pub(crate) enum Ruling {
    Safe,
    /// With drains anywhere, the order violates the spec of this index.
    Unsafe(usize, Option<Scenario>),
    /// It fails with all its drains, and might pass with fewer.
    Open,
}

/// The network with other rules or another update.
pub(crate) struct Variant {
    pub(crate) encoding: Arc<Encoding>,
    checker: Checker,
}

impl Variant {
    pub(crate) fn new(network: Network) -> Self {
        let Model { net, encoding } = Model::from(network);
        Self { encoding: encoding.expect("a network has an encoding"), checker: Checker::new(net) }
    }

    /// A run that violates `formula`, or that shows what it says is possible.
    pub(crate) fn find_run(
        &self,
        formula: &Formula,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Counterexample>, Halt> {
        let options = Options { timeout: budget.time_left(), ..options.clone() };
        match self.checker.find_run(formula, &options, &budget.control).map_err(Halt::Error)? {
            Finding::Run(run) => Ok(Some(run)),
            Finding::NoRun => Ok(None),
            Finding::Unknown { reason } => {
                budget.check()?;
                Err(Halt::Unknown(reason))
            }
        }
    }
}

impl Judge<'_> {
    fn with_update(&self, stages: &[Stage]) -> Variant {
        let update = Update::from_stages(stages);
        Variant::new(Network { update, ..self.encoding.network.clone() })
    }

    fn without_update(&self, forwarding: Vec<Rule>) -> Variant {
        let network = self.encoding.network.clone();
        Variant::new(Network { forwarding, update: Update::default(), ..network })
    }

    pub(crate) fn holds_after_update(
        &self,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        self.holds(formula, &self.without_update(self.encoding.network.final_rules()), budget)
    }

    fn holds(&self, formula: &Formula, variant: &Variant, budget: &Budget) -> Result<bool, Halt> {
        let formula = self.encoding.transfer(formula, &variant.encoding);
        let run = variant.find_run(&formula, self.options, budget)?;
        Ok(run.is_some() == (formula.quantifier() == Quantifier::SomeRun))
    }

    pub(crate) fn rule_on(
        &self,
        order: &Order,
        specs: &[&Spec<'_>],
        budget: &Budget,
    ) -> Result<Ruling, Halt> {
        let drained = self.with_update(&self.changes.stages(order, |_| true));
        let mut ruling = Ruling::Safe;
        for spec in specs {
            if spec.formula.quantifier() == Quantifier::EveryRun {
                let formula = self.encoding.transfer(spec.formula, &drained.encoding);
                if let Some(run) = drained.find_run(&formula, self.options, budget)? {
                    let scenario = Scenario::of(self.changes, &drained.encoding, &formula, &run);
                    return Ok(Ruling::Unsafe(spec.index, scenario));
                }
            } else if !self.holds(spec.formula, &drained, budget)? {
                // A drain may be what removes the run that should be possible.
                let undrained = self.with_update(&self.changes.stages(order, |_| false));
                if !self.holds(spec.formula, &undrained, budget)? {
                    return Ok(Ruling::Unsafe(spec.index, None));
                }
                ruling = Ruling::Open;
            }
        }
        Ok(ruling)
    }

    /// Removes each drain of a safe order without which it is proven safe too, and tells whether
    /// all the others are proven necessary. Fewer drains allow more runs, so one round is enough.
    pub(crate) fn without_needless_drains(
        &self,
        order: &Order,
        specs: &[&Spec<'_>],
        budget: &Budget,
    ) -> Result<(Vec<Stage>, bool), Halt> {
        let (mut has_drain, mut are_all_needed) = (vec![true; order.len()], true);
        for batch in 1..order.len() {
            has_drain[batch] = false;
            let is_safe = budget.check().and_then(|()| {
                let variant = self.with_update(&self.changes.stages(order, |it| has_drain[it]));
                let mut verdicts = specs.iter().map(|it| self.holds(it.formula, &variant, budget));
                verdicts.find(|verdict| !matches!(verdict, Ok(true))).unwrap_or(Ok(true))
            });
            let is_safe = unless_stopped(is_safe)?;
            has_drain[batch] = is_safe != Some(true);
            are_all_needed &= is_safe.is_some();
        }
        Ok((self.changes.stages(order, |batch| has_drain[batch]), are_all_needed))
    }

    /// The indices of the specs that these rules violate with no update at all.
    pub(crate) fn violated_under(
        &self,
        forwarding: Vec<Rule>,
        specs: &[&Spec<'_>],
        budget: &Budget,
    ) -> Result<Vec<usize>, Halt> {
        let variant = self.without_update(forwarding);
        let mut violated = Vec::new();
        for spec in specs {
            if let Some(part) = spec.timeless_part(self.encoding)
                && !self.holds(&part, &variant, budget)?
            {
                violated.push(spec.index);
            }
        }
        Ok(violated)
    }
}
