//! The top of a property, which says of which runs it speaks.

use adammc_model::{Formula, Node, Quantifier};
use roxmltree::Node as Element;

use super::only_child;
use crate::{Error, xml};

/// The elements above a linear formula, outermost first: negations, and then one quantifier.
pub(super) struct Claim<'a> {
    is_negated: bool,
    quantifier: &'a str,
}

pub(super) fn is_quantifier(element: Element) -> bool {
    let quantifiers = ["all-paths", "exists-path", "invariant", "impossibility", "possibility"];
    quantifiers.contains(&xml::tag(element))
}

impl<'a> Claim<'a> {
    /// Also gives the formula below. One without a quantifier speaks of all runs, and then any
    /// negation is a part of it.
    pub(super) fn read<'i>(top: Element<'a, 'i>) -> Result<(Self, Element<'a, 'i>), Error> {
        let (mut element, mut is_negated) = (top, false);
        while xml::tag(element) == "negation" {
            (element, is_negated) = (only_child(element)?, !is_negated);
        }
        if !is_quantifier(element) {
            return Ok((Self { is_negated: false, quantifier: "all-paths" }, top));
        }
        Ok((Self { is_negated, quantifier: xml::tag(element) }, only_child(element)?))
    }

    /// The formula that holds exactly if the whole property is true.
    pub(super) fn about(&self, mut formula: Formula) -> Formula {
        if self.quantifier == "impossibility" {
            formula.add(Node::Not(formula.root()));
        }
        match self.quantifier {
            "invariant" | "impossibility" => formula.add(Node::Always(formula.root())),
            "possibility" => formula.add(Node::Eventually(formula.root())),
            _ => formula.root(),
        };
        let formula = formula.with_quantifier(match self.quantifier {
            "exists-path" | "possibility" => Quantifier::SomeRun,
            _ => Quantifier::EveryRun,
        });
        // Not all runs satisfy φ exactly if some run satisfies its negation, and the reverse.
        if self.is_negated { formula.opposite() } else { formula }
    }
}
