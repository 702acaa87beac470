//! The LTL property files of the Model Checking Contest.

use adammc_model::{Atom, Comparison, Formula, Net, Node, NodeId, PlaceId, Term, TransitionId};
use roxmltree::Node as Element;
use rustc_hash::FxHashMap;

use crate::{Error, Spec, xml};

/// Places and transitions are looked up by their names in `net`.
pub fn read_properties(text: &str, net: &Net) -> Result<Vec<Spec>, Error> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    let reader = Reader {
        places: net.place_ids().map(|id| (net[id].name.as_str(), id)).collect(),
        transitions: net.transition_ids().map(|id| (net[id].name.as_str(), id)).collect(),
    };
    let mut specs = Vec::new();
    for property in xml::elements(root).filter(|&element| xml::tag(element) == "property") {
        let id = xml::child(property, "id");
        let name = id.map_or_else(|| format!("property{}", specs.len() + 1), xml::content);
        let formula = reader.formula(only_child(part(property, "formula")?)?)?;
        specs.push(Spec { name, formula });
    }
    if specs.is_empty() {
        return Err(xml::error(root, "the file holds no <property>"));
    }
    Ok(specs)
}

struct Reader<'a> {
    places: FxHashMap<&'a str, PlaceId>,
    transitions: FxHashMap<&'a str, TransitionId>,
}

impl Reader<'_> {
    fn formula(&self, top: Element) -> Result<Formula, Error> {
        // Any other quantifier is refused below, so the formula is linear.
        let top = if xml::tag(top) == "all-paths" { only_child(top)? } else { top };
        let mut order = vec![(top, operands(top)?)];
        let mut next = 0;
        while let Some((_, below)) = order.get(next) {
            for element in below.clone() {
                order.push((element, operands(element)?));
            }
            next += 1;
        }
        let mut formula = Formula::default();
        let mut built: FxHashMap<roxmltree::NodeId, NodeId> = FxHashMap::default();
        for (element, below) in order.into_iter().rev() {
            let of = below.iter().map(|operand| built[&operand.id()]).collect();
            built.insert(element.id(), formula.add(self.node(element, of)?));
        }
        Ok(formula)
    }

    fn node(&self, element: Element, of: Vec<NodeId>) -> Result<Node, Error> {
        Ok(match xml::tag(element) {
            "negation" => Node::Not(of[0]),
            "next" => Node::Next(of[0]),
            "finally" => Node::Eventually(of[0]),
            "globally" => Node::Always(of[0]),
            "until" => Node::Until(of[0], of[1]),
            "conjunction" => Node::And(of),
            "disjunction" => Node::Or(of),
            "true" => Node::Const(true),
            "false" => Node::Const(false),
            "deadlock" => Node::Atom(Atom::Deadlock),
            "is-fireable" => {
                Node::Atom(Atom::Enabled(names(element, "transition", &self.transitions)?))
            }
            other => Node::Atom(self.comparison(element, other)?),
        })
    }

    fn comparison(&self, element: Element, name: &str) -> Result<Atom, Error> {
        let comparison = match name {
            "integer-le" => Comparison::AtMost,
            "integer-lt" => Comparison::Less,
            "integer-eq" => Comparison::Equal,
            "integer-ne" => Comparison::Unequal,
            "integer-ge" => Comparison::AtLeast,
            "integer-gt" => Comparison::Greater,
            "all-paths" | "exists-path" => {
                let message = format!("<{name}> here is CTL; only LTL properties are supported");
                return Err(xml::error(element, message));
            }
            _ => {
                return Err(xml::error(element, format!("<{name}> is no part of an LTL property")));
            }
        };
        let [left, right] = xml::elements(element).collect::<Vec<_>>()[..] else {
            return Err(xml::error(element, format!("<{name}> needs two operands")));
        };
        Ok(Atom::Compare(self.term(left)?, comparison, self.term(right)?))
    }

    fn term(&self, element: Element) -> Result<Term, Error> {
        match xml::tag(element) {
            "tokens-count" => names(element, "place", &self.places).map(Term::count),
            "integer-constant" => xml::content(element)
                .parse()
                .map(Term::number)
                .map_err(|_| Error::new("this is not a whole number below 2^63", element.range())),
            _ => Err(xml::error(element, "expected <tokens-count> or <integer-constant>")),
        }
    }
}

fn operands<'a, 'i>(element: Element<'a, 'i>) -> Result<Vec<Element<'a, 'i>>, Error> {
    Ok(match xml::tag(element) {
        "negation" | "next" | "finally" | "globally" => vec![only_child(element)?],
        "until" => {
            vec![only_child(part(element, "before")?)?, only_child(part(element, "reach")?)?]
        }
        "conjunction" | "disjunction" => xml::elements(element).collect(),
        _ => Vec::new(),
    })
}

fn names<T: Copy>(list: Element, kind: &str, known: &FxHashMap<&str, T>) -> Result<Vec<T>, Error> {
    let look_up = |element| {
        if xml::tag(element) != kind {
            return Err(xml::error(element, format!("expected <{kind}>")));
        }
        let name = xml::content(element);
        let unknown = || Error::new(format!("the net has no {kind} `{name}`"), element.range());
        known.get(name.as_str()).copied().ok_or_else(unknown)
    };
    xml::elements(list).map(look_up).collect()
}

fn part<'a, 'i>(parent: Element<'a, 'i>, name: &str) -> Result<Element<'a, 'i>, Error> {
    let missing = || xml::error(parent, format!("<{}> lacks its <{name}>", xml::tag(parent)));
    xml::child(parent, name).ok_or_else(missing)
}

fn only_child<'a, 'i>(parent: Element<'a, 'i>) -> Result<Element<'a, 'i>, Error> {
    let mut children = xml::elements(parent);
    match (children.next(), children.next()) {
        (Some(only), None) => Ok(only),
        _ => Err(xml::error(parent, format!("<{}> needs one operand", xml::tag(parent)))),
    }
}
