//! The labels of nodes and arcs, in each tool's spelling.

use roxmltree::Node;

use super::outline::coloured;
use crate::{Error, xml};

/// A label is an attribute, or a child with a <text>, a <value>, a `value` or bare text.
pub(super) fn text(owner: Node, label: &str) -> Option<String> {
    let text = match xml::child(owner, label) {
        Some(label) => match xml::child(label, "text").or_else(|| xml::child(label, "value")) {
            Some(inner) => xml::content(inner),
            None => label.attribute("value").map_or_else(|| xml::content(label), str::to_owned),
        },
        None => owner.attribute(label)?.trim().to_owned(),
    };
    (!text.is_empty()).then_some(text)
}

/// A count of tokens: `2`, or PIPE's list of colours and counts `Default,2`.
pub(super) fn number(owner: Node, label: &str) -> Result<Option<u32>, Error> {
    let element = xml::child(owner, label);
    let place = element.unwrap_or(owner);
    let Some(text) = text(owner, label) else {
        let has_content = |e| !["text", "value", "graphics", "toolspecific"].contains(&xml::tag(e));
        return match element.is_some_and(|element| xml::elements(element).any(has_content)) {
            true => Err(xml::error(place, format!("<{label}> holds no plain number"))),
            false => Ok(None),
        };
    };
    let parse = |digits: &str| {
        let message = format!("the {label} `{text}` is not a whole number below 2^32");
        digits.trim().parse::<u32>().map_err(|_| xml::error(place, message))
    };
    let parts: Vec<&str> = text.split(',').collect();
    if !parts.len().is_multiple_of(2) {
        return parse(&text).map(Some);
    }
    let mut count = 0;
    for pair in parts.chunks(2) {
        match parse(pair[1])? {
            tokens if pair[0].trim() == "Default" => count = tokens,
            0 => {}
            _ => return Err(coloured(place)),
        }
    }
    Ok(Some(count))
}

pub(super) fn is_interval(text: &str) -> bool {
    text.starts_with(['[', '(', ']'])
}

/// Clocks forbid some runs, so a counterexample that ignores them could be false.
pub(super) fn refuse_time(element: Node) -> Result<(), Error> {
    let compact = |label| text(element, label).map(|text| text.replace(' ', ""));
    let timed = compact("invariant").is_some_and(|bound| bound != "<inf")
        || compact("inscription").is_some_and(|i| is_interval(&i) && !i.starts_with("[0,inf)"))
        || xml::child(element, "delay").is_some();
    match timed {
        true => Err(xml::error(element, "timed nets are not supported: this has a time limit")),
        false => Ok(()),
    }
}

/// Editors for stochastic nets give every transition a rank, also in nets that are meant as plain.
pub(super) fn priority_warning(transitions: &[Node]) -> Option<Error> {
    let rank = |transition| match text(transition, "timed").as_deref() {
        Some("true") => None,
        _ => Some(text(transition, "priority").unwrap_or_default()),
    };
    let first = rank(*transitions.first()?);
    let other = transitions.iter().find(|&&transition| rank(transition) != first)?;
    let message = "priorities, also of immediate over timed transitions, are ignored: \
                   verdicts are about the net in which every enabled transition may fire";
    Some(xml::error(*other, message))
}
