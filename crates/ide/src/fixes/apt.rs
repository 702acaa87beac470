//! Writes fixes in `.apt` nets and network files.

use adammc_analysis::SymbolKind;
use adammc_model::Fairness;
use adammc_syntax::ast::{self, AstNode};
use adammc_syntax::{SyntaxKind, SyntaxNode};

use super::{Change, Editor, insert, insert_line};
use crate::cursor::preceding;

pub(super) struct Apt;

impl Editor for Apt {
    fn declare(&self, model: &SyntaxNode, kind: SymbolKind, name: &str) -> Option<Change> {
        match kind {
            SymbolKind::Place => add_entry(model, SyntaxKind::PlacesSection, ".places", name),
            SymbolKind::Switch => add_entry(model, SyntaxKind::SwitchesSection, ".switches", name),
            _ => add_entry(model, SyntaxKind::TransitionsSection, ".transitions", name),
        }
    }

    fn add_link(&self, model: &SyntaxNode, from: &str, to: &str) -> Option<Change> {
        add_entry(model, SyntaxKind::ConnectionsSection, ".connections", &format!("{from} {to}"))
    }

    fn add_end(&self, model: &SyntaxNode, role: &str, switch: &str) -> Option<Change> {
        Some(insert_line(&model.last_token()?, "", &format!(".{role}={{{switch}}}")))
    }

    fn add_arc(&self, transition: &SyntaxNode, is_output: bool, place: &str) -> Option<Change> {
        let model = transition.parent()?.parent()?;
        let name = transition.first_token()?;
        let flow = model.children().flat_map(|it| ast::children::<ast::Flow>(&it)).find(|flow| {
            flow.transition().is_some_and(|it| it.text() == name.text())
                && flow.settings().all(|setting| setting.key().text() != "inhibitor")
        });
        if let Some(set) = flow.and_then(|flow| flow.sets()[usize::from(is_output)].clone()) {
            return append(set.syntax(), place);
        }
        let (inputs, outputs) = if is_output { ("", place) } else { (place, "") };
        let line = format!("{}: {{{inputs}}} -> {{{outputs}}}", name.text());
        add_entry(&model, SyntaxKind::FlowsSection, ".flows", &line)
    }

    fn add_transit(&self, transition: &SyntaxNode, from: &str, to: &str) -> Option<Change> {
        let transit = format!("{from} -> {{{to}}}");
        let mut settings = ast::Declaration::cast(transition.clone())?.settings();
        match settings.find(|setting| setting.key().text() == "tfl") {
            Some(transits) => append(transits.syntax(), &transit),
            None => add_option(transition, &format!("tfl=\"{transit}\"")),
        }
    }

    fn make_fair(&self, transition: &SyntaxNode, fairness: Fairness) -> Option<Change> {
        let key = if fairness == Fairness::Strong { "strongFair" } else { "weakFair" };
        let mut settings = ast::Declaration::cast(transition.clone())?.settings();
        match settings.find(|setting| setting.key().text() == "weakFair") {
            Some(weak) => Some((weak.key().text_range(), key.to_owned())),
            None => add_option(transition, &format!("{key}=\"true\"")),
        }
    }
}

/// As the last line of its section, which is added if there is none.
fn add_entry(model: &SyntaxNode, section: SyntaxKind, header: &str, text: &str) -> Option<Change> {
    Some(match model.children().filter(|node| node.kind() == section).last() {
        Some(section) => insert_line(&section.last_token()?, "", text),
        None => insert_line(&model.last_token()?, "", &format!("\n{header}\n{text}")),
    })
}

fn add_option(declaration: &SyntaxNode, option: &str) -> Option<Change> {
    match ast::Declaration::cast(declaration.clone())?.options() {
        Some(options) if options.text() == "[]" => {
            Some((options.text_range(), format!("[{option}]")))
        }
        Some(options) => append(&options, option),
        None => Some(insert(declaration.text_range().end(), format!("[{option}]"))),
    }
}

/// Adds to a comma-separated list, whose closing token ends the node.
fn append(list: &SyntaxNode, element: &str) -> Option<Change> {
    let last = preceding(&list.last_token()?).next()?;
    let is_opener = last.parent().as_ref() == Some(list)
        && matches!(last.kind(), SyntaxKind::LBrace | SyntaxKind::LBracket | SyntaxKind::Quote);
    let separator = match last.kind() {
        SyntaxKind::Comma => " ",
        _ if is_opener => "",
        _ => ", ",
    };
    Some(insert(last.text_range().end(), format!("{separator}{element}")))
}
