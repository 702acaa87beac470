//! A typed view of the tree. Any part may be missing from half-typed code.
//!
//! Models, items, formulas and the parts of `.apt` wrap their nodes. What they say is read into
//! plain values.

mod adam;
mod apt;
mod expression;
mod formula;
mod names;
mod part;
mod postfix;
mod update;

pub use adam::{Content, Definition, DefinitionKind, Item, Model, Transition};
pub use apt::{AptModel, Declaration, Flow, Section, Set, Setting};
pub use expression::{Binder, Binders, Expression, Quantifier, Term};
pub use formula::{Call, Comparison, Expr, Formula};
pub use names::{Entry, Index, List, Member, Name, Pair, Transit};
pub use rowan::ast::AstNode;
pub use update::{Update, UpdatePart, switch_and_hops};

use crate::{SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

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

pub fn children<N: AstNode<Language = crate::Language>>(
    node: &SyntaxNode,
) -> impl Iterator<Item = N> + use<N> {
    node.children().filter_map(N::cast)
}

pub fn child<N: AstNode<Language = crate::Language>>(node: &SyntaxNode) -> Option<N> {
    children(node).next()
}

/// The words of all skipped text in the node, any of which may have been meant as a name. `None`
/// if no text was skipped.
pub fn skipped_names(node: &SyntaxNode) -> Option<Vec<Name>> {
    use SyntaxKind::{Error, Ident, Int, Text};
    part::read(node, |root| {
        let (mut names, mut pending) = (None::<Vec<Name>>, vec![root]);
        while let Some(node) = pending.pop() {
            if node.kind == Error {
                let words = node.children().filter(|it| matches!(it.kind, Ident | Int | Text));
                let words = words.map(|word| Name::word(word.text(), word.range));
                names.get_or_insert_default().extend(words);
            } else {
                pending.extend(node.children().filter(|child| child.text().is_empty()));
            }
        }
        names
    })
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

/// The content and range of the node's string. Escapes are for names only.
fn string(node: &SyntaxNode) -> Option<(String, TextRange)> {
    let token = token(node, SyntaxKind::Text)?;
    Some((crate::names::content(token.text()).to_owned(), token.text_range()))
}
