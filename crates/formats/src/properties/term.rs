//! Sums, differences and multiples of token counts.

use adammc_model::{PlaceId, Term};
use roxmltree::Node as Element;

use crate::{Error, xml};

const OPERATORS: [&str; 4] =
    ["integer-sum", "integer-difference", "integer-product", "integer-division"];

/// `places` resolves the list of a `<tokens-count>`.
pub(super) fn read(
    top: Element,
    places: impl Fn(Element) -> Result<Vec<PlaceId>, Error>,
) -> Result<Term, Error> {
    let mut order = Vec::new();
    let mut pending = vec![top];
    while let Some(element) = pending.pop() {
        order.push(element);
        if OPERATORS.contains(&xml::tag(element)) {
            pending.extend(xml::elements(element));
        }
    }
    // Backwards, the order is postfix.
    let mut terms = Vec::new();
    for element in order.into_iter().rev() {
        let term = match xml::tag(element) {
            "tokens-count" => Term::count(places(element)?),
            "integer-constant" => constant(element)?,
            name if OPERATORS.contains(&name) => {
                let operands = terms.split_off(terms.len() - xml::elements(element).count());
                combine(name, operands)
                    .map_err(|why| xml::error(element, format!("<{name}> {why}")))?
            }
            name => return Err(xml::error(element, format!("<{name}> is no count of tokens"))),
        };
        terms.push(term);
    }
    Ok(terms.swap_remove(0))
}

fn constant(element: Element) -> Result<Term, Error> {
    let number = xml::content(element).parse().map(Term::number);
    number.map_err(|_| Error::new("this is not a whole number below 2^63", element.range()))
}

fn combine(operator: &str, operands: Vec<Term>) -> Result<Term, &'static str> {
    let mut operands = operands.into_iter();
    let first = operands.next().ok_or("needs an operand")?;
    operands.try_fold(first, |left, right| {
        let result = match (operator, &left.counts[..], &right.counts[..]) {
            ("integer-sum", ..) => add(left, right),
            ("integer-difference", ..) => scale(right, -1).and_then(|right| add(left, right)),
            ("integer-product", _, []) => scale(left, right.constant),
            ("integer-product", [], _) => scale(right, left.constant),
            ("integer-product", ..) => return Err("can multiply a count only by a constant"),
            (_, [], []) if right.constant == 0 => return Err("divides by zero"),
            (_, [], []) => left.constant.checked_div(right.constant).map(Term::number),
            _ => return Err("can divide only constants"),
        };
        result.ok_or("gives a number beyond 2^63")
    })
}

fn add(mut left: Term, right: Term) -> Option<Term> {
    left.constant = left.constant.checked_add(right.constant)?;
    left.counts.extend(right.counts);
    Some(left)
}

fn scale(mut term: Term, factor: i64) -> Option<Term> {
    term.constant = term.constant.checked_mul(factor)?;
    term.counts.retain(|_| factor != 0);
    for (_, coefficient) in &mut term.counts {
        *coefficient = coefficient.checked_mul(factor)?;
    }
    Some(term)
}
