//! `.adam` files.

use super::{at_name, formula, list, name, names, rule, update};
use crate::SyntaxKind::{self, *};
use crate::closest;
use crate::parser::Parser;

/// Each word that starts an item, and the kind of model that the item needs, if only one will do.
const ITEMS: [(&str, SyntaxKind, Option<SyntaxKind>); 17] = [
    ("place", Places, Some(Net)),
    ("marked", Places, Some(Net)),
    ("chain", Chains, Some(Net)),
    ("stranded", Stranded, Some(Net)),
    ("transition", Transition, Some(Net)),
    ("weak", Transition, Some(Net)),
    ("strong", Transition, Some(Net)),
    ("switch", Switches, Some(Network)),
    ("ingress", Ingress, Some(Network)),
    ("egress", Egress, Some(Network)),
    ("link", Links, Some(Network)),
    ("forward", Forward, Some(Network)),
    ("unmatched", Unmatched, Some(Network)),
    ("update", UpdateItem, Some(Network)),
    ("let", Let, None),
    ("spec", Spec, None),
    ("runs", Runs, None),
];

pub(crate) fn file(p: &mut Parser) {
    while !p.at(Eof) {
        let keyword = match p.word() {
            keyword @ ("net" | "network") => Some(keyword),
            word if has_model_header(p) => closest(word, ["net", "network"]),
            _ => None,
        };
        if let Some(keyword) = keyword {
            p.resume();
            p.node(if keyword == "net" { Net } else { Network }, |p| model(p, keyword));
        } else {
            p.unexpected("`net` or `network`");
            p.skip_one_and_until(at_model);
        }
    }
}

/// Takes the word at the cursor as this keyword, even if it is misspelled.
fn keyword(p: &mut Parser, keyword: &str) {
    if p.word() != keyword {
        p.misspelled(format!("unknown keyword `{}`; did you mean `{keyword}`?", p.word()), keyword);
    }
    p.bump_as(Keyword);
}

fn one_of(p: &mut Parser, words: &[&str], what: &str) {
    if words.contains(&p.word()) {
        p.bump_as(Keyword);
    } else if let Some(word) = closest(p.word(), words.iter().copied()).filter(|_| p.at(Ident)) {
        keyword(p, word);
    } else {
        p.expected(what);
    }
}

fn model(p: &mut Parser, word: &str) {
    let kind = if word == "net" { Net } else { Network };
    keyword(p, word);
    // In `net link from "…"` a name follows the name, as if an item began.
    if p.nth_is_name(0) && p.nth_text(1) == "from" {
        p.bump_as(Name);
    } else {
        name(p, "a name");
    }
    if p.word() == "from" {
        p.bump_as(Keyword);
        if !p.eat(Text) {
            p.expected("a path in double quotes");
        }
    }
    if !p.expect(LBrace, "{") {
        p.skip_until(|p| matches!(p.kind(), LBrace | RBrace) || at_boundary(p));
        p.eat(LBrace);
    }
    while !p.at(Eof) && !at_model(p) {
        if !p.at(RBrace) {
            item(p, kind);
        } else if p.nth(1) == RBrace || starts_item(p, 1) {
            p.error("this `}` closes nothing");
            p.skip_one_and_until(|_| true);
        } else {
            break;
        }
    }
    p.expect(RBrace, "}");
}

fn at_model(p: &Parser) -> bool {
    matches!(p.word(), "net" | "network") && has_model_header(p)
}

/// Whether the word at the cursor is followed by what follows `net`.
fn has_model_header(p: &Parser) -> bool {
    p.nth_is_name(1) && (p.nth(2) == LBrace || p.nth_text(2) == "from" && p.nth(3) == Text)
}

/// Keywords are not reserved, so an item is told by a name following a name.
fn starts_item(p: &Parser, ahead: usize) -> bool {
    let is_keyword = || ITEMS.iter().any(|&(word, ..)| word == p.nth_text(ahead));
    if !p.nth_is_name(ahead + 1) {
        return matches!(p.nth(ahead + 1), LParen | LBracket) && p.nth_text(ahead) == "update";
    }
    let is_infix = p.nth_text(ahead + 1) == "unless" || formula::is_binary_word(p, ahead + 1);
    !is_infix && is_keyword()
}

/// Whether the next item or model begins here.
pub(super) fn at_boundary(p: &Parser) -> bool {
    p.at(Ident) && (starts_item(p, 0) || at_model(p))
}

fn item(p: &mut Parser, model: SyntaxKind) {
    let lookup = |word| ITEMS.into_iter().find(|&(keyword, ..)| keyword == word);
    let found = lookup(p.word()).or_else(|| {
        let fitting = ITEMS.iter().filter(|(.., home)| home.is_none_or(|home| home == model));
        let looks_like_item = p.at(Ident) && (p.nth_is_name(1) || p.nth(1) == LParen);
        lookup(closest(p.word(), fitting.map(|item| item.0).filter(|_| looks_like_item))?)
    });
    let Some((word, kind, home)) = found else {
        p.unexpected(match model {
            Net => "`place`, `transition`, `spec` or another item",
            _ => "`switch`, `link`, `forward`, `spec` or another item",
        });
        return skip_item(p);
    };
    p.resume();
    if home.is_some_and(|home| home != model) {
        let home = if model == Net { "network" } else { "net" };
        p.error(format!("`{word}` belongs in a `{home}`"));
        return skip_item(p);
    }
    p.node(kind, |p| {
        keyword(p, word);
        item_body(p, word, kind);
    });
}

fn item_body(p: &mut Parser, word: &str, kind: SyntaxKind) {
    match word {
        "marked" => one_of(p, &["place"], "`place`"),
        "weak" | "strong" => one_of(p, &["transition"], "`transition`"),
        _ => {}
    }
    match kind {
        Transition => {
            transition(p);
            if p.at(LBrace) {
                return p.node(Transits, transits);
            }
        }
        Places | Chains => names(p, "a place"),
        Stranded => one_of(p, &["end", "wait"], "`end` or `wait`"),
        Unmatched => one_of(p, &["wait", "drop"], "`wait` or `drop`"),
        Runs => one_of(
            p,
            &["interleaving", "concurrent", "all"],
            "`interleaving`, `concurrent` or `all`",
        ),
        Links | Forward => {
            if !at_name(p) {
                p.expected("a switch");
            }
            list(p, at_name, if kind == Links { link } else { rule });
        }
        UpdateItem => update::update(p),
        Let | Spec => {
            name(p, "a name");
            separator(p, if kind == Let { (Assign, "=") } else { (Colon, ":") });
            formula::formula(p);
        }
        _ => names(p, "a switch"),
    }
    if !p.expect(Semicolon, ";") && !at_item_end(p) && !at_keyword_on_new_line(p) {
        skip_item(p);
    }
}

/// Takes another separator for the right one, so that what follows is still understood.
fn separator(p: &mut Parser, (kind, text): (SyntaxKind, &str)) {
    if !p.at(kind) && matches!(p.kind(), Assign | Colon | Arrow | Dashes | Minus | Iff) {
        p.misspelled(format!("expected `{text}`, found `{}`", p.word()), text);
        p.bump_as(kind);
    } else {
        p.expect(kind, text);
    }
}

fn at_item_end(p: &Parser) -> bool {
    matches!(p.kind(), RBrace | Eof) || at_boundary(p)
}

fn at_keyword_on_new_line(p: &Parser) -> bool {
    p.at_line_start() && ITEMS.iter().any(|&(word, ..)| word == p.word())
}

/// Skips at least one token, and stops after a `;` or a block.
fn skip_item(p: &mut Parser) {
    p.node(Error, |p| {
        let mut depth = 0_usize;
        loop {
            let kind = p.kind();
            p.bump();
            match kind {
                LBrace => depth += 1,
                RBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
            let is_over = depth == 0 && (matches!(kind, Semicolon | RBrace) || p.at(RBrace));
            if is_over || p.at(Eof) || at_boundary(p) {
                break;
            }
        }
    });
}

fn link(p: &mut Parser) {
    p.node(Link, |p| {
        p.bump_as(Name);
        separator(p, (Dashes, "--"));
        name(p, "a switch");
    });
}

fn transition(p: &mut Parser) {
    // A place may be called `unless`; the keyword is the one right before the last list.
    fn at_unless(p: &Parser) -> bool {
        let next_is_keyword = p.nth_text(1) == "unless" && p.nth_is_name(2);
        p.word() == "unless" && p.nth_is_name(1) && !next_is_keyword
    }
    name(p, "a name");
    if p.at(Arrow) {
        p.expect(Colon, ":");
    } else {
        separator(p, (Colon, ":"));
    }
    list(p, at_name, |p| p.bump_as(Name));
    separator(p, (Arrow, "->"));
    let mut may_continue = true;
    while may_continue && at_name(p) && !at_unless(p) {
        p.bump_as(Name);
        may_continue = p.eat(Comma) || p.word() != "unless" && at_name(p) && !p.expect(Comma, ",");
    }
    if p.word() == "unless" {
        p.bump_as(Keyword);
        names(p, "a place");
    }
}

fn transits(p: &mut Parser) {
    p.bump();
    while !at_item_end(p) {
        if p.nth_is_name(0) {
            if p.nth(1) == Arrow {
                p.resume();
            }
            p.node(Transit, transit);
        } else {
            p.unexpected("an input place or `new`");
            p.skip_one_and_until(|p| p.at(Semicolon) || at_item_end(p));
            p.eat(Semicolon);
        }
    }
    p.expect(RBrace, "}");
}

fn transit(p: &mut Parser) {
    fn at_target(p: &Parser) -> bool {
        at_name(p) && p.nth(1) != Arrow
    }
    p.bump_as(if p.word() == "new" { Keyword } else { Name });
    separator(p, (Arrow, "->"));
    if !at_target(p) {
        p.expected("an output place");
    }
    list(p, at_target, |p| p.bump_as(Name));
    if !p.expect(Semicolon, ";") {
        p.skip_until(|p| p.at(Semicolon) || at_item_end(p) || p.nth(1) == Arrow);
        p.eat(Semicolon);
    }
}
