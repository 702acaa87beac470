//! The grammars. No rule calls itself, so no input can exhaust the stack.

pub(crate) mod adam;
pub(crate) mod apt;
pub(crate) mod formula;
pub(crate) mod update;

use crate::Dialect;
use crate::SyntaxKind::{self, Comma, Eof, Fwd, LParen, RParen};
use crate::parser::Parser;

/// Whether a name is next, and not the keyword of the next item.
fn at_name(p: &Parser) -> bool {
    p.nth_is_name(0) && !(p.dialect == Dialect::Adam && adam::at_boundary(p))
}

fn name(p: &mut Parser, what: &str) {
    if at_name(p) {
        p.bump_as(SyntaxKind::Name);
    } else {
        p.expected(what);
    }
}

/// Any number of elements with commas between them, and perhaps one after the last.
fn list(p: &mut Parser, at_element: fn(&Parser) -> bool, element: fn(&mut Parser)) {
    while at_element(p) {
        element(p);
        if !p.eat(Comma) && at_element(p) {
            p.expect(Comma, ",");
        }
        while p.at(Comma) {
            p.unexpected("a name");
            p.bump();
        }
    }
}

fn names(p: &mut Parser, what: &str) {
    if !at_name(p) {
        p.expected(what);
    }
    list(p, at_name, |p| p.bump_as(SyntaxKind::Name));
}

/// `a.fwd(b)`, with the cursor on a name.
fn rule(p: &mut Parser) {
    p.node(SyntaxKind::Rule, |p| {
        p.bump_as(SyntaxKind::Name);
        if p.expect(Fwd, ".fwd") && p.expect(LParen, "(") {
            name(p, "a switch");
            p.expect(RParen, ")");
        }
    });
}

fn nothing_more(p: &mut Parser, alternative: &str) {
    if !p.at(Eof) {
        p.unexpected(alternative);
        p.skip_until(|_| false);
    }
}
