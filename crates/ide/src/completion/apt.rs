//! Completion in `.apt` nets and network files.

use adammc_analysis::{Symbol, SymbolKind};
use adammc_syntax::SyntaxKind::*;
use adammc_syntax::ast::{self, AstNode};
use adammc_syntax::{SyntaxKind, SyntaxToken};

use super::{List, Site, formula};
use crate::cursor::{ancestor, parent_kind, tokens};

const COMMON_SECTIONS: &[&str] = &[".name", ".description", ".options"];
const NET_SECTIONS: &[&str] = &[".type", ".places", ".transitions", ".flows", ".initial_marking"];
const NETWORK_SECTIONS: &[&str] =
    &[".switches", ".connections", ".ingress", ".egress", ".forwarding"];

pub(super) fn complete(site: &Site, list: &mut List) -> Option<()> {
    let Some(previous) = &site.previous else {
        sections(list);
        return None;
    };
    if site.is_after_dot() {
        if previous.kind() == Name && previous.text_range().end() == list.range.start() {
            list.fwd();
        } else {
            sections(list);
        }
        return None;
    }
    let section = previous.parent_ancestors().find(|node| node.kind().is_section())?.kind();
    if let Some(setting) = open_string(previous) {
        return match section {
            OptionsSection => formula::complete(previous, list),
            _ => in_transits(&setting, previous, list),
        };
    }
    let in_brackets = previous.text() != "[]" || previous.text_range().contains(site.offset);
    match (parent_kind(previous)?, previous.kind()) {
        (Options, LBracket | Comma) if in_brackets => option_keys(section, list),
        (Set, LBrace | Comma | Star) if matches!(section, IngressSection | EgressSection) => {
            list.unlisted(SymbolKind::Switch, previous);
        }
        (Set, LBrace | Comma | Star) => list.unlisted(SymbolKind::Place, previous),
        (Rule, LParen) => list.neighbours(previous),
        (TypeSection, Section) => list.keywords(&["LPN", "PN"]),
        (OptionsSection, _) => list.snippets(&[("formula", "formula=\"$0\"")]),
        (_, Section | RBrace | RBracket) if section == FlowsSection => {
            list.symbols_where(|_, symbol| matches!(symbol, Symbol::Transition(_)));
        }
        _ if matches!(section, ConnectionsSection | ForwardingSection) => {
            list.symbols_where(|_, symbol| matches!(symbol, Symbol::Switch(_)));
        }
        _ => {}
    }
    Some(())
}

fn sections(list: &mut List) {
    list.keywords(COMMON_SECTIONS);
    let is_network = list.model.is_some_and(|model| model.is_network());
    if !is_network {
        list.keywords(NET_SECTIONS);
    }
    if is_network || list.model.is_none_or(|model| model.best_guess().net.places.is_empty()) {
        list.keywords(NETWORK_SECTIONS);
    }
}

/// The `tfl` or `formula` between whose quotes the cursor is.
fn open_string(previous: &SyntaxToken) -> Option<ast::Setting> {
    let setting = ancestor(previous, Setting)?;
    let mut quotes = tokens(&setting).filter(|token| token.kind() == Quote);
    let [opening, closing] = [quotes.next()?, quotes.next()?].map(|it| it.text_range().start());
    (opening..closing)
        .contains(&previous.text_range().start())
        .then(|| ast::Setting::cast(setting))?
}

fn in_transits(setting: &ast::Setting, previous: &SyntaxToken, list: &mut List) -> Option<()> {
    let model = list.model?;
    let name = setting.syntax().ancestors().find_map(ast::Declaration::cast)?.name()?;
    let Symbol::Transition(transition) = model.resolve(name.text())? else { return None };
    let transition = &model.best_guess().net[transition];
    match (parent_kind(previous)?, previous.kind()) {
        (Set, LBrace | Comma) => list.places(&transition.outputs, previous),
        (Setting, Quote | Comma) => {
            list.places(&transition.inputs, previous);
            list.keywords(&[">"]);
        }
        _ => {}
    }
    Some(())
}

fn option_keys(section: SyntaxKind, list: &mut List) {
    const LABEL: (&str, &str) = ("label", "label=\"$0\"");
    list.snippets(match section {
        PlacesSection => &[("itfl", "itfl=\"true\""), LABEL],
        TransitionsSection => &[
            ("tfl", "tfl=\"$1 -> {$2}\""),
            ("weakFair", "weakFair=\"true\""),
            ("strongFair", "strongFair=\"true\""),
            LABEL,
        ],
        FlowsSection => &[("inhibitor", "inhibitor=\"true\"")],
        _ => &[LABEL],
    });
}
