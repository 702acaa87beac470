//! GML: pairs of a key and a value, where a value may be a list of pairs in brackets.

use std::ops::Range;

use super::{Graph, Id};
use crate::Error;

/// The plain values of one `node` or `edge`.
type Fields<'a> = Vec<(&'a str, Id)>;

pub(super) fn read(text: &str) -> Result<Graph, Error> {
    let mut tokens = Tokens { text, position: 0 };
    let (mut graph, mut fields) = (Graph::default(), Fields::new());
    let mut open: Vec<&str> = Vec::new();
    while let Some((key, range)) = tokens.next()? {
        if key == "]" {
            let mut take = |name| field(&mut fields, name, &range);
            match open[..] {
                [] => return Err(Error::new("this `]` closes nothing", range)),
                ["graph", "node"] => {
                    graph.nodes.push((take("id")?, take("label").ok().map(|l| l.0)))
                }
                ["graph", "edge"] => graph.edges.push((take("source")?, take("target")?)),
                _ => {}
            }
            open.pop();
            continue;
        }
        if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(Error::new("expected a GML key, such as `node`", range));
        }
        match (tokens.next()?, &open[..]) {
            (None | Some(("]", _)), _) => return Err(Error::new("this key has no value", range)),
            (Some(("[", _)), _) => {
                if open.len() == 1 {
                    fields.clear();
                }
                open.push(key);
            }
            (Some((value, _)), ["graph"]) if key == "label" => graph.name = Some(unquote(value)),
            (Some((value, range)), ["graph", _]) => fields.push((key, Id(unquote(value), range))),
            _ => {}
        }
    }
    match open.last() {
        Some(key) => Err(Error::new(format!("`{key} [` is never closed"), text.len()..text.len())),
        None => Ok(graph),
    }
}

fn field(fields: &mut Fields, name: &str, end: &Range<usize>) -> Result<Id, Error> {
    let index = fields.iter().position(|(key, _)| *key == name);
    let missing = || Error::new(format!("the entry that ends here has no `{name}`"), end.clone());
    Ok(fields.swap_remove(index.ok_or_else(missing)?).1)
}

/// GML writes quotes, ampersands and all beyond ASCII as HTML does.
fn unquote(value: &str) -> String {
    let mut pieces = value.trim_matches('"').trim().split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let decoded = piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (character, rest) = decoded.unwrap_or(('&', piece));
        text.push(character);
        text.push_str(rest);
    }
    text
}

fn entity(name: &str) -> Option<char> {
    match name {
        "amp" => Some('&'),
        "quot" => Some('"'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        _ => char::from_u32(name.strip_prefix('#')?.parse().ok()?).filter(|c| !c.is_control()),
    }
}

struct Tokens<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Tokens<'a> {
    fn next(&mut self) -> Result<Option<(&'a str, Range<usize>)>, Error> {
        let mut rest = self.text[self.position..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        let start = self.text.len() - rest.len();
        let unclosed = || Error::new("this string is never closed", start..start + 1);
        let length = match rest.chars().next() {
            None => return Ok(None),
            Some('[' | ']') => 1,
            Some('"') => rest[1..].find('"').ok_or_else(unclosed)? + 2,
            Some(_) => {
                rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(rest.len())
            }
        };
        self.position = start + length;
        Ok(Some((&rest[..length], start..self.position)))
    }
}
