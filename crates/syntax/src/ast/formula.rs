//! Gives a flat formula its structure, by operator precedence.

use super::{AstNode, Name, Rule, ast_node, own_names};
use crate::{SyntaxElement, SyntaxKind, SyntaxToken, TextRange};

ast_node!(Formula: Formula);
ast_node!(
    /// `enabled(t, u)` and the like.
    Call: Call
);
ast_node!(
    /// `count(p, q) <= 1`.
    Comparison: Comparison
);

/// One step of a formula in postfix order: an operator's operands are the latest results.
#[derive(Clone, Debug)]
pub enum Expr {
    /// An operand that has yet to be typed.
    Missing,
    Const(bool),
    Name(Name),
    Rule(Rule),
    Call(Call),
    Comparison(Comparison),
    /// The operator and its number of operands. A run of `&`, or of `|`, is one step.
    Operator(SyntaxToken, usize),
    /// Brackets around the latest result.
    Brackets,
}

pub enum Term {
    Count(Call),
    Number(i64),
}

impl Formula {
    /// The steps, each with the range of its whole subformula. The last one is the root.
    pub fn postfix(&self) -> Vec<(Expr, TextRange)> {
        let mut yard = ShuntingYard::default();
        let mut wants_operand = true;
        for element in self.0.children_with_tokens().filter(|element| !element.kind().is_trivia()) {
            let (kind, range) = (element.kind(), element.text_range());
            let opens = kind == SyntaxKind::LParen || kind.is_prefix_operator();
            let continues = kind == SyntaxKind::RParen || kind.is_binary_operator();
            if continues && wants_operand {
                yard.operand(Expr::Missing, TextRange::empty(range.start()));
            }
            wants_operand = opens || kind.is_binary_operator();
            match element {
                SyntaxElement::Token(token) if opens => yard.pending.push((token, 1)),
                SyntaxElement::Token(_) if kind == SyntaxKind::RParen => yard.close(range),
                SyntaxElement::Token(token) if continues => yard.binary(token),
                element => yard.operand(atom(element).unwrap_or(Expr::Missing), range),
            }
        }
        if wants_operand {
            yard.operand(Expr::Missing, TextRange::empty(self.0.text_range().end()));
        }
        while !yard.pending.is_empty() {
            yard.reduce();
        }
        yard.output
    }
}

fn atom(element: SyntaxElement) -> Option<Expr> {
    let kind = element.kind();
    match (element, kind) {
        (_, SyntaxKind::True | SyntaxKind::False) => Some(Expr::Const(kind == SyntaxKind::True)),
        (SyntaxElement::Token(token), _) => Name::cast(token).map(Expr::Name),
        (SyntaxElement::Node(node), SyntaxKind::Rule) => Rule::cast(node).map(Expr::Rule),
        (SyntaxElement::Node(node), SyntaxKind::Call) => Call::cast(node).map(Expr::Call),
        (SyntaxElement::Node(node), _) => Comparison::cast(node).map(Expr::Comparison),
    }
}

#[derive(Default)]
struct ShuntingYard {
    output: Vec<(Expr, TextRange)>,
    /// The ranges of the results that no operator has taken yet.
    results: Vec<TextRange>,
    /// Operators and open brackets, each with its number of operands.
    pending: Vec<(SyntaxToken, usize)>,
}

fn binding(kind: SyntaxKind) -> u8 {
    match kind {
        SyntaxKind::LParen => 0,
        SyntaxKind::Iff => 1,
        SyntaxKind::Arrow => 2,
        SyntaxKind::Or => 3,
        SyntaxKind::And => 4,
        SyntaxKind::Until | SyntaxKind::WeakUntil | SyntaxKind::Release => 5,
        _ => 6,
    }
}

impl ShuntingYard {
    fn operand(&mut self, expr: Expr, range: TextRange) {
        self.output.push((expr, range));
        self.results.push(range);
    }

    /// All else groups to the right, which for `<->` makes no difference.
    fn binary(&mut self, operator: SyntaxToken) {
        let kind = operator.kind();
        self.reduce_above(binding(kind));
        match self.pending.last_mut() {
            Some((top, operands))
                if top.kind() == kind && matches!(kind, SyntaxKind::And | SyntaxKind::Or) =>
            {
                *operands += 1;
            }
            _ => self.pending.push((operator, 2)),
        }
    }

    fn close(&mut self, bracket: TextRange) {
        self.reduce_above(binding(SyntaxKind::LParen));
        if let Some(inside) = self.results.last_mut() {
            *inside = inside.cover(bracket);
        }
        self.reduce();
    }

    fn reduce_above(&mut self, level: u8) {
        while self.pending.last().is_some_and(|(top, _)| binding(top.kind()) > level) {
            self.reduce();
        }
    }

    fn reduce(&mut self) {
        let Some((token, operands)) = self.pending.pop() else { return };
        let first = self.results.len() - operands;
        let range = self.results.drain(first..).fold(token.text_range(), TextRange::cover);
        match token.kind() {
            SyntaxKind::LParen => self.operand(Expr::Brackets, range),
            _ => self.operand(Expr::Operator(token, operands), range),
        }
    }
}

impl Call {
    pub fn function(&self) -> SyntaxToken {
        self.0.first_token().expect("a call starts with its function")
    }

    pub fn arguments(&self) -> impl Iterator<Item = Name> + use<> {
        own_names(&self.0)
    }
}

impl Comparison {
    pub fn operator(&self) -> Option<SyntaxKind> {
        self.0.children_with_tokens().map(|child| child.kind()).find(|kind| kind.is_comparison())
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> + use<> {
        let mut sign = 1;
        self.0.children_with_tokens().filter_map(move |element| match element {
            SyntaxElement::Node(node) => Call::cast(node).map(Term::Count),
            SyntaxElement::Token(token) if token.kind() == SyntaxKind::Minus => {
                sign = -1;
                None
            }
            SyntaxElement::Token(token) => {
                let number: i64 = token.text().parse().ok()?;
                Some(Term::Number(number * std::mem::replace(&mut sign, 1)))
            }
        })
    }
}
