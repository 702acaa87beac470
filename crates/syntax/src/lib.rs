//! Lossless syntax trees for `.adam` and `.apt`, a typed view of them, and the formatter.
//!
//! Parsing always yields a tree whose text is the input. Formulas and updates are stored flat,
//! as runs of tokens, so a tree is never more than a few levels deep and rowan's recursive drop
//! and comparison are safe on any input. [`ast::Formula::postfix`] gives them their structure.

pub mod ast;
mod builder;
mod formatter;
mod grammar;
mod kind;
mod lexer;
mod names;
mod parser;
mod reparse;

pub use rowan::{GreenNode, TextRange, TextSize};

use ast::AstNode;
pub use formatter::{format, line_end};
pub use kind::{Language, SyntaxKind};
pub use lexer::{import_strings, sniff};
pub use names::{
    closest, is_bare_name, is_formula_word, quote, quote_whole, spell_operators, split_indices,
    with_factor,
};
use parser::Parser;

pub type SyntaxNode = rowan::SyntaxNode<Language>;
pub type SyntaxToken = rowan::SyntaxToken<Language>;
pub type SyntaxElement = rowan::SyntaxElement<Language>;

/// How deeply a formula or an update may nest.
pub const MAX_NESTING: usize = 10_000;
/// How deeply loops may nest. Each variable is a level.
pub const MAX_LOOP_DEPTH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    Adam,
    /// The original tool's nets and its network files.
    Apt,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub kind: ErrorKind,
    pub message: String,
    /// Text for `range` that mends the error.
    pub replacement: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Malformed,
    /// `GF` for `G F`.
    GluedOperators,
    /// `leaf-1` for `"leaf-1"`.
    UnquotedName,
    /// Past [`MAX_NESTING`] or [`MAX_LOOP_DEPTH`].
    TooDeep,
}

/// A tree and its errors, in source order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<SyntaxError>,
}

impl Parse {
    pub fn file(text: &str, dialect: Dialect) -> Self {
        let grammar = match dialect {
            Dialect::Adam => grammar::adam::file,
            Dialect::Apt => grammar::apt::file,
        };
        Parser::run(text, dialect, grammar)
    }

    /// A formula on its own.
    pub fn formula(text: &str) -> Self {
        Parser::run(text, Dialect::Adam, grammar::formula::alone)
    }

    /// An update on its own.
    pub fn update(text: &str) -> Self {
        Parser::run(text, Dialect::Adam, grammar::update::alone)
    }

    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The items, or entries of a section, that have an error, in source order.
    pub fn damaged_items(&self) -> Vec<TextRange> {
        let root = self.syntax();
        let is_container = |node: SyntaxNode| {
            let kind = node.kind();
            ast::Model::can_cast(kind) || kind == SyntaxKind::For || kind.is_section()
        };
        let items = self.errors.iter().filter_map(|error| {
            // An empty range is where something is missing after the byte before it.
            let start =
                error.range.start().checked_sub(u32::from(error.range.is_empty()).into())?;
            let mut around = root.covering_element(TextRange::at(start, 1.into())).ancestors();
            let item = around.find(|node| node.parent().is_some_and(is_container))?;
            Some(item.text_range())
        });
        // A loop may come with items of its own.
        let mut items: Vec<TextRange> = items.collect();
        items.sort_by_key(|item| (item.start(), std::cmp::Reverse(item.end())));
        items.dedup_by(|inner, outer| outer.contains_range(*inner));
        items
    }
}
