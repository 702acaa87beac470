//! Outlines `.adam` files.

use adammc_model::{Fairness, Stranded};
use adammc_network::Unmatched;
use adammc_syntax::ast::{self, AstNode, ItemKind};
use adammc_syntax::{Parse, SyntaxError, SyntaxKind, SyntaxNode, TextRange};

use super::builder::{Builder, error_nodes, errors_in, runs, skipped_words};
use super::{
    ArcKind, ArcOutline, Body, Definition, Definitions, ModelOutline, Name, NetOutline,
    NetworkOutline, Structure, TransitionOutline,
};
use crate::Format;
use crate::diagnostic::Findings;

pub(crate) fn outline_adam(parse: &Parse) -> Vec<ModelOutline> {
    ast::children(&parse.syntax()).map(|model| outline_model(&model, parse.errors())).collect()
}

fn outline_model(model: &ast::Model, errors: &[SyntaxError]) -> ModelOutline {
    let range = model.syntax().text_range();
    let mut outliner = Outliner {
        builder: Builder::for_model(range),
        errors,
        net: NetOutline::default(),
        network: NetworkOutline::default(),
    };
    let name = outliner.name_or_blank(model.name(), model.syntax());
    if model.is_imported() {
        let (path, range) = model.import().unwrap_or_default();
        let Outliner { builder, net, network, .. } = &mut outliner;
        let import = if model.is_network() { &mut network.import } else { &mut net.import };
        *import = Some(builder.named(&path, range));
    }
    let (mut run_kinds, mut lets, mut specs) = (Vec::new(), Vec::new(), Vec::new());
    for item in model.items() {
        match item.kind() {
            ItemKind::Let(definition) => lets.push(definition),
            ItemKind::Spec(definition) => specs.push(definition),
            ItemKind::Runs => {
                let kind = item.choice().and_then(|word| runs(word.text())).unwrap_or_default();
                run_kinds.push((kind, outliner.builder.span(item.syntax().text_range())));
            }
            kind => outliner.item(&item, kind),
        }
    }

    // An error in a formula spoils that formula alone, unless text was skipped because of it.
    let in_formulas = lets.iter().chain(&specs).map(|it| errors_in(errors, inside(it.syntax())));
    let all_errors = errors_in(errors, range);
    let mut skipped: Vec<_> = stray_items(model).into_iter().collect();
    if all_errors > 0 {
        skipped.extend(error_nodes(model.syntax()));
    }
    let mut findings = Findings::default();
    if all_errors > in_formulas.sum() || !skipped.is_empty() || !model.is_closed() {
        findings.silent_error();
    }

    let mut define = |list: Vec<_>| list.iter().map(|it| outliner.definition(it)).collect();
    let definitions = Definitions { lets: define(lets), specs: define(specs) };
    let Outliner { builder, net, network, .. } = outliner;
    let structure = Structure {
        name,
        format: Format::Adam,
        runs: run_kinds,
        body: if model.is_network() { Body::Network(network) } else { Body::Net(net) },
        annotations: Default::default(),
        skipped: skipped_words(&skipped),
        findings,
    };
    ModelOutline { structure, definitions, ranges: builder.finish() }
}

/// The item less its first byte, which may be where an error of the item before it points.
fn inside(item: &SyntaxNode) -> TextRange {
    let range = item.text_range();
    TextRange::new(range.start() + adammc_syntax::TextSize::new(1), range.end())
}

/// Skipped text after the model that looks like items of it, cut off by a stray `}`.
fn stray_items(model: &ast::Model) -> Option<SyntaxNode> {
    let next = model.syntax().next_sibling().filter(|next| next.kind() == SyntaxKind::Error)?;
    let mut depth = 0;
    let has_item = next.children_with_tokens().any(|token| {
        match token.kind() {
            SyntaxKind::LBrace => depth += 1,
            SyntaxKind::RBrace => depth -= 1,
            _ => {}
        }
        depth < 0 || depth == 0 && token.kind() == SyntaxKind::Semicolon
    });
    has_item.then_some(next)
}

struct Outliner<'a> {
    builder: Builder,
    errors: &'a [SyntaxError],
    net: NetOutline,
    network: NetworkOutline,
}

impl Outliner<'_> {
    fn name_or_blank(&mut self, name: Option<ast::Name>, owner: &SyntaxNode) -> Name {
        match name {
            Some(name) => self.builder.name(&name),
            None => {
                let keyword = owner.first_token().map(|token| token.text_range());
                self.builder.named("", keyword.unwrap_or_default())
            }
        }
    }

    fn item(&mut self, item: &ast::Item, kind: ItemKind) {
        let Self { builder, net, network, .. } = self;
        let range = item.syntax().text_range();
        match kind {
            ItemKind::Places { marked } => {
                let first = net.places.len();
                net.places.extend(builder.names(item.names()));
                net.marked.extend((first..net.places.len()).filter(|_| marked));
            }
            ItemKind::Chains => net.chains.extend(builder.names(item.names())),
            ItemKind::Stranded => {
                let waits = item.choice().is_some_and(|word| word.text() == "wait");
                let stranded = if waits { Stranded::Wait } else { Stranded::End };
                net.stranded.push((stranded, builder.span(range)));
            }
            ItemKind::Transition(transition) => self.transition(&transition),
            ItemKind::Switches => network.switches.extend(builder.names(item.names())),
            ItemKind::Ingress => network.ingress.extend(builder.names(item.names())),
            ItemKind::Egress => network.egress.extend(builder.names(item.names())),
            ItemKind::Links(links) => network
                .links
                .extend(links.iter().map(|link| builder.pair(link.range(), link.ends()))),
            ItemKind::Forward(rules) => {
                network.forwarding.extend(rules.iter().map(|rule| builder.rule(rule)));
            }
            ItemKind::Unmatched => {
                let drops = item.choice().is_some_and(|word| word.text() == "drop");
                let unmatched = if drops { Unmatched::Drop } else { Unmatched::Wait };
                network.unmatched.push((unmatched, builder.span(range)));
            }
            ItemKind::Update(update) => {
                let keyword = item.syntax().first_token().map_or(range, |it| it.text_range());
                network.updates.push((builder.update(update), builder.span(keyword)));
            }
            ItemKind::Let(_) | ItemKind::Spec(_) | ItemKind::Runs => {}
        }
    }

    fn transition(&mut self, transition: &ast::Transition) {
        let builder = &mut self.builder;
        let name = transition.name().map(|name| builder.name(&name));
        let kinds = [ArcKind::Input, ArcKind::Output, ArcKind::Inhibitor];
        let mut arcs = Vec::new();
        for (kind, places) in kinds.into_iter().zip(transition.arcs()) {
            let arc = |place| ArcOutline { kind, place: builder.name(&place), weight: 1 };
            arcs.extend(places.into_iter().map(arc));
        }
        self.net.transitions.push(TransitionOutline {
            name,
            fairness: match (transition.is_weak(), transition.is_strong()) {
                (true, _) => Fairness::Weak,
                (_, true) => Fairness::Strong,
                _ => Fairness::None,
            },
            arcs,
            transits: transition.transits().map(|transit| builder.transit(&transit)).collect(),
        });
    }

    fn definition(&mut self, definition: &ast::Definition) -> Definition {
        let range = definition.syntax().text_range();
        let name = self.name_or_blank(definition.name(), definition.syntax());
        let is_damaged = errors_in(self.errors, range) > 0;
        self.builder.definition(name, range, definition.formula(), is_damaged)
    }
}
