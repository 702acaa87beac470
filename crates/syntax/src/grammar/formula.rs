//! Formulas, as a flat run of operands, operators and brackets.

use super::{at_name, list, nothing_more, rule};
use crate::SyntaxKind::{self, *};
use crate::names::{formula_word, spell_operators};
use crate::parser::Parser;
use crate::{ErrorKind, MAX_NESTING, SyntaxError};

const FUNCTIONS: [&str; 5] = ["enabled", "count", "hop", "inject", "waypoint"];

pub(crate) fn alone(p: &mut Parser) {
    formula(p);
    nothing_more(p, "an operator");
}

pub(super) fn formula(p: &mut Parser) {
    if !starts_operand(p, 0) || p.nth_is_name(0) && !at_name(p) {
        return p.expected("a formula");
    }
    p.node(Formula, |p| {
        let mut open = Vec::new();
        loop {
            p.split_operator_letters();
            if p.at(LParen) {
                if open.len() == MAX_NESTING {
                    p.too_deep();
                }
                open.push(p.range());
                p.bump();
                continue;
            }
            if eat_prefix_operator(p) {
                continue;
            }
            atom(p);
            while p.at(RParen) && open.pop().is_some() {
                p.bump();
            }
            p.split_operator_letters();
            match binary_operator(p) {
                Some(operator) => p.bump_as(operator),
                None => break,
            }
        }
        if p.at(RParen) {
            p.error("this `)` closes nothing");
        } else if p.at(Assign) && p.nth(1) == Greater {
            p.error("implication is written `->`");
        } else if starts_operand(p, 0) && !p.at_line_start() && (at_name(p) || !p.at(Ident)) {
            p.unexpected("an operator");
        } else if let Some(bracket) = open.pop().filter(|_| !p.at(Unknown)) {
            p.error_at(bracket, "this `(` is never closed".to_owned());
        }
    });
}

fn binary_operator(p: &Parser) -> Option<SyntaxKind> {
    let kind = match p.kind() {
        Parallel => Or,
        Ident => formula_word(p.word())?,
        kind => kind,
    };
    kind.is_binary_operator().then_some(kind)
}

pub(super) fn is_binary_word(p: &Parser, ahead: usize) -> bool {
    formula_word(p.nth_text(ahead)).is_some_and(SyntaxKind::is_binary_operator)
}

fn starts_operand(p: &Parser, ahead: usize) -> bool {
    let kind = p.nth(ahead);
    p.nth_is_name(ahead)
        || kind.is_prefix_operator()
        || matches!(kind, LParen | True | False | Minus)
}

/// Whether an operand follows the word at the cursor, which is otherwise a name.
///
/// A word such as `U` is a name or an operator by turns, so the number of them decides.
fn operand_follows(p: &Parser) -> bool {
    let words = (1..).take_while(|&ahead| is_binary_word(p, ahead)).count();
    starts_operand(p, words + 1) == (words % 2 == 0)
}

fn eat_prefix_operator(p: &mut Parser) -> bool {
    let word = p.word();
    let kind = if p.at(Ident) { formula_word(word) } else { Some(p.kind()) };
    if let Some(kind) = kind {
        let is_operator =
            kind.is_prefix_operator() && (!p.at(Ident) || !word.is_ascii() || operand_follows(p));
        if is_operator {
            p.bump_as(kind);
        }
        return is_operator;
    }
    let Some(spelled) = spell_operators(word).filter(|_| operand_follows(p)) else { return false };
    p.report(SyntaxError {
        range: p.range(),
        kind: ErrorKind::GluedOperators,
        message: format!("operators need spaces between them: write `{spelled}`"),
        replacement: Some(spelled),
    });
    p.bump_as(GluedOperators);
    true
}

fn atom(p: &mut Parser) {
    let constant = formula_word(p.word()).or(Some(p.kind())).filter(|k| matches!(k, True | False));
    let is_comparison =
        p.at(Int) && p.nth(1).is_comparison() || p.at(Minus) && p.nth(1) == Int || at_count(p);
    if is_comparison {
        p.node(Comparison, comparison);
    } else if p.nth_is_name(0) && p.nth(1) == Fwd {
        rule(p);
    } else if let Some(constant) = constant {
        p.bump_as(constant);
    } else if p.nth(1) == LParen && FUNCTIONS.contains(&p.word()) {
        call(p);
    } else if at_name(p) {
        p.bump_as(Name);
    } else {
        p.expected("a formula");
    }
}

fn at_count(p: &Parser) -> bool {
    p.word() == "count" && p.nth(1) == LParen
}

fn call(p: &mut Parser) {
    p.node(Call, |p| {
        p.bump_as(Function);
        p.bump();
        if !at_name(p) {
            p.expected("a name");
        }
        list(p, at_name, |p| p.bump_as(Name));
        p.expect(RParen, ")");
    });
}

fn comparison(p: &mut Parser) {
    term(p);
    if p.kind().is_comparison() {
        p.bump();
    } else if p.at(Assign) {
        p.misspelled("equality is written `==`".to_owned(), "==");
        p.bump_as(Equal);
    } else {
        return p.expected("a comparison such as `<= 1`");
    }
    term(p);
}

fn term(p: &mut Parser) {
    if at_count(p) {
        return call(p);
    }
    p.eat(Minus);
    if p.at(Int) && p.word().parse::<i64>().is_err() {
        p.error(format!("this number is above the limit of {}", i64::MAX));
    }
    if !p.eat(Int) {
        p.expected("a number or `count(…)`");
    }
}
