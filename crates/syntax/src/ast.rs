//! A typed view of the tree. Any part may be missing from half-typed code.

mod adam;
mod apt;
mod formula;
mod update;

use std::borrow::Cow;

pub use adam::{Definition, Item, ItemKind, Model, Transition};
pub use apt::{AptModel, Declaration, Flow, Section, Set, Setting};
pub use formula::{Call, Comparison, Expr, Formula, Term};
pub use rowan::ast::AstNode;
pub use update::{SwitchUpdate, Update, UpdatePart};

use crate::{SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken, TextRange, names};

/// Declares the typed wrapper of the nodes of some kinds.
macro_rules! ast_node {
    ($(#[$doc:meta])* $name:ident: $($kind:ident)|+) => {
        ast_node!($(#[$doc])* $name if |kind| matches!(kind, $(crate::SyntaxKind::$kind)|+));
    };
    ($(#[$doc:meta])* $name:ident if $test:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct $name(crate::SyntaxNode);

        impl rowan::ast::AstNode for $name {
            type Language = crate::Language;

            fn can_cast(kind: crate::SyntaxKind) -> bool {
                ($test)(kind)
            }

            fn cast(node: crate::SyntaxNode) -> Option<Self> {
                Self::can_cast(node.kind()).then_some(Self(node))
            }

            fn syntax(&self) -> &crate::SyntaxNode {
                &self.0
            }
        }
    };
}
use ast_node;

/// An identifier, an integer or quoted text that names something.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(SyntaxToken);

impl Name {
    pub fn cast(token: SyntaxToken) -> Option<Self> {
        (token.kind() == SyntaxKind::Name).then_some(Self(token))
    }

    /// Without quotes and escapes.
    pub fn text(&self) -> Cow<'_, str> {
        names::unquote(self.0.text())
    }

    pub fn is_quoted(&self) -> bool {
        names::is_quoted(self.0.text())
    }

    pub fn range(&self) -> TextRange {
        self.0.text_range()
    }
}

ast_node!(
    /// `p -> q, r;`, or `p -> {q, r}` in `.apt`.
    Transit: Transit
);
ast_node!(
    /// `a -- b`, or `a b` in a network file.
    Link: Link
);
ast_node!(
    /// `a.fwd(b)`.
    Rule: Rule
);

impl Transit {
    /// `None` for `new`.
    pub fn source(&self) -> Option<Name> {
        Name::cast(self.0.first_token()?)
    }

    pub fn targets(&self) -> impl Iterator<Item = Name> + use<> {
        let list = child::<Set>(&self.0).map_or(self.0.clone(), |set| set.syntax().clone());
        tokens(&list).skip(1).filter_map(Name::cast)
    }
}

impl Link {
    /// From one end to the other, without any options.
    pub fn range(&self) -> TextRange {
        let ends = own_names(&self.0).map(|name| name.range());
        ends.reduce(TextRange::cover).unwrap_or(self.0.text_range())
    }

    pub fn ends(&self) -> [Option<Name>; 2] {
        two_names(&self.0)
    }
}

impl Rule {
    pub fn ends(&self) -> [Option<Name>; 2] {
        two_names(&self.0)
    }
}

pub fn children<N: AstNode<Language = crate::Language>>(
    node: &SyntaxNode,
) -> impl Iterator<Item = N> + use<N> {
    node.children().filter_map(N::cast)
}

pub fn child<N: AstNode<Language = crate::Language>>(node: &SyntaxNode) -> Option<N> {
    children(node).next()
}

/// The words of an error node, any of which may have been meant as a name.
pub fn skipped_names(error: &SyntaxNode) -> impl Iterator<Item = Name> + use<> {
    let could_be_name =
        |kind| matches!(kind, SyntaxKind::Ident | SyntaxKind::Int | SyntaxKind::Text);
    tokens(error).filter(move |token| could_be_name(token.kind())).map(Name)
}

/// The node's own tokens, less trivia.
fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    let tokens = node.children_with_tokens().filter_map(SyntaxElement::into_token);
    tokens.filter(|token| !token.kind().is_trivia())
}

fn token(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    tokens(node).find(|token| token.kind() == kind)
}

fn own_names(node: &SyntaxNode) -> impl Iterator<Item = Name> + use<> {
    tokens(node).filter_map(Name::cast)
}

fn two_names(node: &SyntaxNode) -> [Option<Name>; 2] {
    let mut names = own_names(node);
    [names.next(), names.next()]
}

/// The content and range of the node's string. Escapes are for names only.
fn string(node: &SyntaxNode) -> Option<(String, TextRange)> {
    let token = token(node, SyntaxKind::Text)?;
    Some((names::content(token.text()).to_owned(), token.text_range()))
}
