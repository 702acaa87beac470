//! Nets that are written as coloured, but have one colour only. TAPAAL saves every plain net so.
//!
//! If each place has a sort with one value and no transition has a guard, a multiset says no more
//! than its size. Whatever is not known to be of that form is refused.

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::labels;
use crate::{Error, xml};

/// Parts of a net's type that only coloured nets have.
const COLOURED_TYPES: [&str; 4] = ["symmetricnet", "highlevelnet", "hlpng", "hlcore"];

/// The sort of plain tokens, and its value. TAPAAL knows both without a declaration.
const DOT: &str = "dot";

/// What a file's declarations say.
#[derive(Default)]
pub(super) struct Colours<'a> {
    /// By sort: whether it has exactly one value.
    sorts: FxHashMap<&'a str, bool>,
    /// By constant: whether it is the only value of its sort.
    constants: FxHashMap<&'a str, bool>,
    /// Those of a sort with one value.
    variables: FxHashSet<&'a str>,
}

impl<'a> Colours<'a> {
    pub(super) fn of(root: Node<'a, '_>) -> Self {
        let mut colours = Self::default();
        let lists = root.descendants().filter(|&it| xml::tag(it) == "declarations");
        let declarations: Vec<Node> = lists.flat_map(xml::elements).collect();
        let named = |tag| declarations.iter().copied().filter(move |&it| xml::tag(it) == tag);
        for declaration in named("namedsort") {
            let sort = xml::elements(declaration).next();
            let is_single = sort.is_some_and(|sort| colours.is_single(sort));
            let id = declaration.attribute("id").unwrap_or_default();
            *colours.sorts.entry(id).or_insert(true) &= is_single;
            for id in sort.into_iter().flat_map(xml::elements).filter_map(|it| it.attribute("id")) {
                *colours.constants.entry(id).or_insert(true) &= is_single;
            }
        }
        for declaration in named("variabledecl") {
            if colours.holds_single_sort(declaration) {
                colours.variables.extend(declaration.attribute("id"));
            }
        }
        colours
    }

    fn is_single(&self, sort: Node) -> bool {
        match xml::tag(sort) {
            DOT => true,
            "usersort" => sort.attribute("declaration").is_some_and(|id| self.is_single_named(id)),
            "cyclicenumeration" | "finiteenumeration" => xml::elements(sort).count() == 1,
            "finiteintrange" => {
                sort.has_attribute("start") && sort.attribute("start") == sort.attribute("end")
            }
            _ => false,
        }
    }

    fn is_single_named(&self, sort: &str) -> bool {
        self.sorts.get(sort).copied().unwrap_or(sort == DOT)
    }

    fn holds_single_sort(&self, parent: Node) -> bool {
        xml::elements(parent).next().is_some_and(|sort| self.is_single(sort))
    }

    fn is_only_value(&self, constant: &str) -> bool {
        let is_plain_dot = || constant == DOT && self.is_single_named(DOT);
        self.constants.get(constant).copied().unwrap_or_else(is_plain_dot)
    }

    /// Refuses a place with several colours, and a transition with a guard on colours.
    pub(super) fn require_plain(&self, node: Node) -> Result<(), Error> {
        let is_plain = |label: &Node| match (xml::tag(*label), xml::child(*label, "structure")) {
            ("type", Some(structure)) => self.holds_single_sort(structure),
            ("condition", Some(structure)) => xml::elements(structure).all(|term| {
                xml::tag(term) == "booleanconstant" && term.attribute("value") == Some("true")
            }),
            ("condition", None) => labels::value(*label) == "true",
            _ => true,
        };
        xml::elements(node).find(|label| !is_plain(label)).map_or(Ok(()), |it| Err(coloured(it)))
    }

    /// The size of the multiset in a label such as `hlinscription`, if the owner has that label.
    pub(super) fn tokens(&self, owner: Node, label: &str) -> Result<Option<u32>, Error> {
        let Some(label) = xml::child(owner, label) else { return Ok(None) };
        let size = match xml::child(label, "structure") {
            Some(structure) => self.size_of_term(structure),
            None => self.size_of_text(&labels::value(label)),
        };
        let size = size.ok_or_else(|| coloured(label))?;
        let too_many = |_| xml::error(label, "these are 2^32 tokens or more");
        u32::try_from(size).map(Some).map_err(too_many)
    }

    fn size_of_term(&self, structure: Node) -> Option<u64> {
        let (mut size, mut pending) = (0_u64, vec![(structure, 1_u64)]);
        while let Some((term, copies)) = pending.pop() {
            let mut parts = xml::elements(term);
            let is_token = match xml::tag(term) {
                "structure" | "subterm" | "add" => {
                    pending.extend(parts.map(|part| (part, copies)));
                    continue;
                }
                "numberof" => {
                    let number = xml::child(parts.next()?, "numberconstant")?;
                    let factor: u64 = number.attribute("value")?.trim().parse().ok()?;
                    pending.extend(parts.map(|part| (part, copies.saturating_mul(factor))));
                    continue;
                }
                "dotconstant" => true,
                "useroperator" => self.is_only_value(term.attribute("declaration")?),
                "variable" => self.variables.contains(term.attribute("refvariable")?),
                "all" => self.holds_single_sort(term),
                _ => false,
            };
            size = is_token.then(|| size.saturating_add(copies))?;
        }
        Some(size)
    }

    /// Of a sum such as `(1'dot + 2'dot.all)`.
    fn size_of_text(&self, text: &str) -> Option<u64> {
        let sum = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(text);
        sum.split('+').try_fold(0_u64, |size, summand| {
            let (copies, colour) = summand.split_once('\'').unwrap_or(("1", summand));
            let is_token = match colour.trim().strip_suffix(".all") {
                Some(sort) => self.is_single_named(sort),
                None => self.is_only_value(colour.trim()),
            };
            is_token.then_some(size.saturating_add(copies.trim().parse().ok()?))
        })
    }
}

pub(super) fn is_coloured_type(net_type: &str) -> bool {
    let net_type = net_type.to_lowercase();
    COLOURED_TYPES.iter().any(|name| net_type.contains(name))
}

pub(super) fn has_sort(place: Node) -> bool {
    xml::child(place, "type").is_some_and(|label| xml::child(label, "structure").is_some())
}

/// Whether the element is about colours, and so is either read or refused where it is in use.
pub(super) fn is_about_colours(element: Node) -> bool {
    let owner = element.parent().map_or("", xml::tag);
    let is_on_place = matches!(owner, "place" | "shared-place");
    let has_structure = xml::child(element, "structure").is_some();
    match xml::tag(element) {
        "hlinitialMarking" | "colorinvariant" => is_on_place,
        "hlinscription" | "colorinterval" => owner == "arc" || owner.ends_with("Arc"),
        "condition" => true,
        "type" => is_on_place && (has_structure || labels::value(element) == DOT),
        "declaration" => has_structure,
        _ => false,
    }
}

pub(super) fn coloured(element: Node) -> Error {
    xml::error(element, "coloured nets are not supported; unfold this one to a P/T net first")
}
