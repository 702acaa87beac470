//! Hands out spans, and outlines what both dialects share.

use std::sync::Arc;

use adammc_model::{Comparison, Runs};
use adammc_syntax::ast::{self, AstNode, Expr, UpdatePart};
use adammc_syntax::{SyntaxError, SyntaxKind, SyntaxNode, TextRange};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{
    Definition, Name, Operator, Pair, Ranges, Span, Step, TermOutline, TransitOutline,
    UpdateOutline, UpdateStep,
};

pub(crate) struct Builder {
    first: u32,
    ranges: Vec<TextRange>,
}

impl Builder {
    pub(super) fn for_model(range: TextRange) -> Self {
        Self { first: 0, ranges: vec![range] }
    }

    /// For a formula or an update that is not in the model's file, and so shares no span with it.
    pub(crate) fn for_formula() -> Self {
        Self { first: 3 << 30, ranges: Vec::new() }
    }

    pub(crate) fn for_update() -> Self {
        Self { first: 2 << 30, ranges: Vec::new() }
    }

    pub(crate) fn finish(self) -> Ranges {
        Ranges { first: self.first, list: Arc::new(self.ranges) }
    }

    pub(crate) fn span(&mut self, range: TextRange) -> Span {
        self.ranges.push(range);
        Span(self.first + self.ranges.len() as u32 - 1)
    }

    pub(crate) fn named(&mut self, text: &str, range: TextRange) -> Name {
        Name { text: text.into(), span: self.span(range) }
    }

    pub(super) fn name(&mut self, name: &ast::Name) -> Name {
        self.named(&name.text(), name.range())
    }

    pub(super) fn names(&mut self, names: impl Iterator<Item = ast::Name>) -> Vec<Name> {
        names.map(|name| self.name(&name)).collect()
    }

    pub(super) fn pair(&mut self, range: TextRange, ends: [Option<ast::Name>; 2]) -> Pair {
        Pair { span: self.span(range), ends: ends.map(|end| Some(self.name(&end?))) }
    }

    pub(super) fn rule(&mut self, rule: &ast::Rule) -> Pair {
        self.pair(rule.syntax().text_range(), rule.ends())
    }

    pub(super) fn transit(&mut self, transit: &ast::Transit) -> TransitOutline {
        TransitOutline {
            span: self.span(transit.syntax().text_range()),
            source: transit.source().map(|name| self.name(&name)),
            targets: self.names(transit.targets()),
        }
    }

    pub(crate) fn update(&mut self, update: Option<ast::Update>) -> UpdateOutline {
        let parts = update.map(|update| update.postfix()).unwrap_or_default();
        let steps = parts.into_iter().map(|(part, range)| {
            let step = match part {
                UpdatePart::Switch(update) => {
                    UpdateStep::Switch(update.names().map(|name| Some(self.name(&name?))))
                }
                UpdatePart::Drain => UpdateStep::Drain,
                UpdatePart::Sequence(parts) => UpdateStep::Sequence(parts),
                UpdatePart::Parallel(parts) => UpdateStep::Parallel(parts),
            };
            (step, self.span(range))
        });
        steps.collect()
    }

    pub(crate) fn definition(
        &mut self,
        name: Name,
        item: TextRange,
        formula: Option<ast::Formula>,
        is_damaged: bool,
    ) -> Definition {
        let range = formula
            .as_ref()
            .map_or(TextRange::empty(item.end()), |formula| formula.syntax().text_range());
        let postfix = formula.map_or_else(|| vec![(Expr::Missing, range)], |it| it.postfix());
        let steps = postfix.into_iter().filter(|(expr, _)| !matches!(expr, Expr::Brackets));
        let steps =
            steps.map(|(expr, range)| (self.step(expr).unwrap_or(Step::Missing), self.span(range)));
        let steps = steps.collect();
        Definition { name, item: self.span(item), formula: self.span(range), steps, is_damaged }
    }

    fn step(&mut self, expr: Expr) -> Option<Step> {
        Some(match expr {
            Expr::Missing | Expr::Brackets => return None,
            Expr::Const(value) => Step::Const(value),
            Expr::Name(name) => Step::Name { name: self.name(&name), is_quoted: name.is_quoted() },
            Expr::Rule(rule) => Step::Rule(Box::new(self.rule(&rule))),
            Expr::Call(call) => {
                Step::Call(call.function().text().into(), self.names(call.arguments()))
            }
            Expr::Comparison(comparison) => {
                let mut terms = comparison.terms().map(|term| match term {
                    ast::Term::Count(call) => TermOutline::Count(self.names(call.arguments())),
                    ast::Term::Number(number) => TermOutline::Number(number),
                });
                // Only half-typed code lacks a part, and its names should still resolve.
                let terms = [(); 2].map(|()| terms.next().unwrap_or(TermOutline::Number(0)));
                Step::Compare(Box::new(terms), relation(comparison.operator()))
            }
            Expr::Operator(token, operands) => Step::Operator(operator(token.kind()), operands),
        })
    }
}

fn relation(kind: Option<SyntaxKind>) -> Comparison {
    match kind {
        Some(SyntaxKind::Less) => Comparison::Less,
        Some(SyntaxKind::AtMost) => Comparison::AtMost,
        Some(SyntaxKind::Unequal) => Comparison::Unequal,
        Some(SyntaxKind::AtLeast) => Comparison::AtLeast,
        Some(SyntaxKind::Greater) => Comparison::Greater,
        _ => Comparison::Equal,
    }
}

fn operator(kind: SyntaxKind) -> Operator {
    match kind {
        SyntaxKind::Not => Operator::Not,
        SyntaxKind::Next => Operator::Next,
        SyntaxKind::Eventually => Operator::Eventually,
        SyntaxKind::Always | SyntaxKind::GluedOperators => Operator::Always,
        SyntaxKind::AllChains => Operator::AllChains,
        SyntaxKind::Until => Operator::Until,
        SyntaxKind::WeakUntil => Operator::WeakUntil,
        SyntaxKind::Release => Operator::Release,
        SyntaxKind::And => Operator::And,
        SyntaxKind::Or => Operator::Or,
        SyntaxKind::Arrow => Operator::Implies,
        SyntaxKind::Iff => Operator::Iff,
        _ => unreachable!("{kind:?} is not an operator"),
    }
}

pub(super) fn runs(word: &str) -> Option<Runs> {
    match word {
        "interleaving" => Some(Runs::Interleaving),
        "concurrent" => Some(Runs::Concurrent),
        "all" => Some(Runs::All),
        _ => None,
    }
}

/// The number of errors that start in the range or at its end.
pub(super) fn errors_in(errors: &[SyntaxError], range: TextRange) -> usize {
    errors.partition_point(|error| error.range.start() <= range.end())
        - errors.partition_point(|error| error.range.start() < range.start())
}

pub(super) fn error_nodes(node: &SyntaxNode) -> impl Iterator<Item = SyntaxNode> + use<> {
    node.descendants().filter(|node| node.kind() == SyntaxKind::Error)
}

pub(super) fn skipped_words(errors: &[SyntaxNode]) -> FxHashSet<SmolStr> {
    errors.iter().flat_map(ast::skipped_names).map(|name| name.text().into()).collect()
}
