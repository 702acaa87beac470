//! The nodes of `.adam`.

use super::{
    AstNode, Formula, Link, Name, Rule, Transit, Update, ast_node, child, children, own_names,
    string, token, tokens,
};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

ast_node!(
    /// A `net` or a `network`.
    Model: Net | Network
);
ast_node!(
    /// What stands directly in a model.
    Item if |kind| (SyntaxKind::Places..=SyntaxKind::Runs).contains(&kind)
        && kind != SyntaxKind::Transits
);
ast_node!(Transition: Transition);
ast_node!(
    /// A `let` or a `spec`.
    Definition: Let | Spec
);

pub enum ItemKind {
    Places { marked: bool },
    Chains,
    Stranded,
    Transition(Transition),
    Switches,
    Ingress,
    Egress,
    Links(Vec<Link>),
    Forward(Vec<Rule>),
    Unmatched,
    Update(Option<Update>),
    Let(Definition),
    Spec(Definition),
    Runs,
}

impl Model {
    pub fn is_network(&self) -> bool {
        self.0.kind() == SyntaxKind::Network
    }

    pub fn name(&self) -> Option<Name> {
        self.header().find_map(Name::cast)
    }

    /// Whether there is a `from`, with or without its path.
    pub fn is_imported(&self) -> bool {
        self.header().any(|token| token.kind() == SyntaxKind::Keyword && token.text() == "from")
    }

    /// The path after `from`, and the range of its string.
    pub fn import(&self) -> Option<(String, TextRange)> {
        self.is_imported().then(|| string(&self.0))?
    }

    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        children(&self.0)
    }

    pub fn opening_brace(&self) -> Option<SyntaxToken> {
        token(&self.0, SyntaxKind::LBrace)
    }

    pub fn is_closed(&self) -> bool {
        self.0.last_child_or_token().is_some_and(|last| last.kind() == SyntaxKind::RBrace)
    }

    fn header(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).take_while(|token| token.kind() != SyntaxKind::LBrace)
    }
}

impl Item {
    pub fn kind(&self) -> ItemKind {
        let node = &self.0;
        match node.kind() {
            SyntaxKind::Places => ItemKind::Places { marked: starts_with(node, "marked") },
            SyntaxKind::Chains => ItemKind::Chains,
            SyntaxKind::Stranded => ItemKind::Stranded,
            SyntaxKind::Transition => ItemKind::Transition(Transition(node.clone())),
            SyntaxKind::Switches => ItemKind::Switches,
            SyntaxKind::Ingress => ItemKind::Ingress,
            SyntaxKind::Egress => ItemKind::Egress,
            SyntaxKind::Links => ItemKind::Links(children(node).collect()),
            SyntaxKind::Forward => ItemKind::Forward(children(node).collect()),
            SyntaxKind::Unmatched => ItemKind::Unmatched,
            SyntaxKind::UpdateItem => ItemKind::Update(child(node)),
            SyntaxKind::Let => ItemKind::Let(Definition(node.clone())),
            SyntaxKind::Spec => ItemKind::Spec(Definition(node.clone())),
            _ => ItemKind::Runs,
        }
    }

    /// The names that stand directly in the item, such as those of `place a, b;`.
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        own_names(&self.0)
    }

    /// The word after `runs`, `stranded` or `unmatched`.
    pub fn choice(&self) -> Option<SyntaxToken> {
        tokens(&self.0).nth(1).filter(|token| token.kind() == SyntaxKind::Keyword)
    }
}

impl Transition {
    pub fn is_weak(&self) -> bool {
        starts_with(&self.0, "weak")
    }

    pub fn is_strong(&self) -> bool {
        starts_with(&self.0, "strong")
    }

    pub fn name(&self) -> Option<Name> {
        tokens(&self.0).find(|token| token.kind() != SyntaxKind::Keyword).and_then(Name::cast)
    }

    /// The inputs, the outputs and the `unless` places.
    pub fn arcs(&self) -> [Vec<Name>; 3] {
        let mut lists: [Vec<Name>; 3] = Default::default();
        let mut current = 0;
        let rest = tokens(&self.0).skip_while(|token| token.kind() == SyntaxKind::Keyword);
        for (index, token) in rest.enumerate() {
            match token.kind() {
                SyntaxKind::Arrow => current = 1,
                SyntaxKind::Keyword => current = 2,
                SyntaxKind::Name if index > 0 => lists[current].push(Name(token)),
                _ => {}
            }
        }
        lists
    }

    /// The braces and what is between them.
    pub fn block(&self) -> Option<SyntaxNode> {
        self.0.children().find(|node| node.kind() == SyntaxKind::Transits)
    }

    pub fn transits(&self) -> impl Iterator<Item = Transit> + use<> {
        self.block().into_iter().flat_map(|block| children(&block))
    }
}

impl Definition {
    pub fn name(&self) -> Option<Name> {
        own_names(self.syntax()).next()
    }

    pub fn formula(&self) -> Option<Formula> {
        child(&self.0)
    }
}

fn starts_with(node: &SyntaxNode, keyword: &str) -> bool {
    node.first_token().is_some_and(|token| token.text() == keyword)
}
