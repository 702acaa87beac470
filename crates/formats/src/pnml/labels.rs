//! The labels of nodes and arcs, in each tool's spelling.

use roxmltree::Node;

use super::outline::coloured;
use crate::{Error, xml};

/// A label is an attribute or a child.
pub(super) fn text(owner: Node, label: &str) -> Option<String> {
    let text = match xml::child(owner, label) {
        Some(label) => value(label),
        None => owner.attribute(label)?.trim().to_owned(),
    };
    (!text.is_empty()).then_some(text)
}

/// What a label says: in a `<text>`, a `<value>`, a `value` or bare.
pub(super) fn value(label: Node) -> String {
    match xml::child(label, "text").or_else(|| xml::child(label, "value")) {
        Some(inner) => xml::content(inner),
        None => label.attribute("value").map_or_else(|| xml::content(label), str::to_owned),
    }
}

/// The name on display, on one line.
pub(super) fn display_name(node: Node) -> Option<String> {
    let text = text(node, "name")?;
    Some(text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" "))
}

/// A count of tokens: `2`, `2.0`, TAPAAL's name of a constant, or PIPE's colours and counts
/// `Default,2`.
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
        let message = || format!("the {label} `{text}` is not a whole number below 2^32");
        let number = whole_number(digits).or_else(|| whole_number(constant(owner, digits)?));
        number.ok_or_else(|| xml::error(place, message()))
    };
    let parts: Vec<&str> = text.split(',').collect();
    if !parts.len().is_multiple_of(2) || whole_number(parts[0]).is_some() {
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

fn whole_number(text: &str) -> Option<u32> {
    let (whole, fraction) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
    // `1.000` may be a thousand.
    whole.parse().ok().filter(|_| ["", "0", "00"].contains(&fraction))
}

fn constant<'a>(user: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let declares = |it: &Node| xml::tag(*it) == "constant" && it.attribute("name") == Some(name);
    xml::elements(user.document().root_element()).find(declares)?.attribute("value")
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
