//! Evaluates expressions.

use adammc_syntax::ast::{self, Term};
use adammc_syntax::{SyntaxKind, TextRange, closest};

use super::formula::relation;
use super::{Builder, Listed, Mode, Resource, weight_of};
use crate::diagnostic::shown;
use crate::outline::{Counted, TermOutline};
use crate::templates::Subject;
use crate::{Code, Remedy, Symbol, SymbolKind};

const OVERFLOW: &str = "overflow: this is outside the range of 64-bit integers";
const NO_NUMBER: &str = "expected a number, found a condition";
const NO_CONDITION: &str = "expected a condition such as `i != 0`, found a number";
const NOT_LINEAR: &str =
    "a number of tokens can only be added, subtracted, and multiplied by a constant";

pub(super) enum Value {
    Number(i64),
    Truth(bool),
    /// It depends on the marking.
    Tokens(TermOutline),
}

/// An error counts only once the result needs it, so that `j != 0 & i % j == 0` is safe.
pub(super) type Outcome = Result<Value, Fault>;

pub(super) enum Fault {
    /// It has a message elsewhere.
    Known,
    At(TextRange, &'static str),
}

impl Builder {
    /// `None` after an error, which is reported, and in a survey if it needs a loop variable.
    pub(super) fn number(&mut self, expression: &ast::Expression) -> Option<i64> {
        let outcome = self.evaluate(expression).and_then(|value| match value {
            Value::Number(number) => Ok(number),
            _ => Err(Fault::At(expression.range(), NO_NUMBER)),
        });
        self.settle(outcome)
    }

    pub(super) fn truth(&mut self, expression: &ast::Expression) -> Option<bool> {
        let outcome = self.evaluate(expression).and_then(|it| truth(&it, expression.range()));
        self.settle(outcome)
    }

    pub(super) fn term(&mut self, expression: &ast::Expression) -> Option<TermOutline> {
        let outcome = self.evaluate(expression).and_then(|it| term(it, expression.range()));
        self.settle(outcome)
    }

    pub(super) fn product(&mut self, a: i64, b: i64, range: TextRange) -> Option<i64> {
        self.settle(a.checked_mul(b).ok_or(Fault::At(range, OVERFLOW)))
    }

    fn settle<T>(&mut self, outcome: Result<T, Fault>) -> Option<T> {
        match outcome {
            Ok(value) => return Some(value),
            Err(_) if self.is_surveying() => {}
            Err(Fault::Known) => self.findings.silent_error(),
            Err(Fault::At(range, message)) => {
                self.error(range, Code::Arithmetic, message.to_owned());
            }
        }
        None
    }

    fn evaluate(&mut self, expression: &ast::Expression) -> Outcome {
        self.work(expression.0.len() as u64, expression.range()).ok_or(Fault::Known)?;
        for &(ref term, range) in &expression.0 {
            let mut copied = 0;
            let outcome = match *term {
                Term::Missing => Err(Fault::Known),
                Term::Number(number) => Ok(Value::Number(number)),
                Term::Variable(ref name) => {
                    self.variable(name).unwrap_or_else(|| self.unknown_constant(name))
                }
                Term::Name(ref name) => self.variable(name).unwrap_or_else(|| self.place(name)),
                Term::Count(ref call) => Ok(self.count(&call.arguments)),
                Term::Prefix(operator) => self.operand().and_then(|it| prefix(operator, it, range)),
                Term::Infix(operator) => {
                    let (right, left) = (self.operand(), self.operand());
                    if let Ok(Value::Tokens(sum)) = &right {
                        copied = sum.counts.len();
                    }
                    infix(operator, left, right, range)
                }
            };
            // To scale a sum, or to add it to one on its left, takes a step for each place in it.
            let is_scaled = matches!(term, Term::Prefix(_) | Term::Infix(SyntaxKind::Star));
            let places = match &outcome {
                Ok(Value::Tokens(term)) if is_scaled => term.counts.len(),
                _ => copied,
            };
            // Unlike other steps, these can be many more than the text is long.
            let is_paid =
                places < 2 || self.spend(Resource::Arithmetic, places as u64, range).is_some();
            let outcome = if is_paid { outcome } else { Err(Fault::Known) };
            self.operands.push(outcome);
        }
        self.operand()
    }

    fn operand(&mut self) -> Outcome {
        self.operands.pop().unwrap_or(Err(Fault::Known))
    }

    /// `None` if the name is no loop variable and no constant.
    fn variable(&mut self, name: &ast::Name) -> Option<Outcome> {
        if name.is_quoted() || !name.indices().is_empty() {
            return None;
        }
        if self.work(weight_of(name.text()), name.range()).is_none() {
            return Some(Err(Fault::Known));
        }
        let templates = &self.table.templates;
        let binding = (templates.bound(self.context.binding))
            .find(|it| templates.variables[it.variable as usize].name == *name.text());
        let (symbol, value) = match binding {
            Some(it) => {
                let value = Some(it.value).filter(|_| !self.is_surveying());
                (Symbol::Variable(it.variable as usize), value)
            }
            None => {
                let index = *templates.constants.indices.get(name.text())?;
                (Symbol::Constant(index), templates.constants.values[index])
            }
        };
        self.mention(name.range(), Subject::Known(symbol), None);
        Some(value.map(Value::Number).ok_or(Fault::Known))
    }

    fn unknown_constant(&mut self, name: &ast::Name) -> Outcome {
        /// Each guess looks at all constants.
        const MOST_GUESSES: usize = 100;
        if self.context.mode == Mode::Turn || self.skipped.contains(name.text()) {
            return Err(Fault::Known);
        }
        let templates = &self.table.templates;
        let mut candidates: Vec<&str> = Vec::new();
        if self.reported.len() < MOST_GUESSES {
            candidates.extend(templates.constants.indices.keys().map(|it| it.as_str()));
            candidates.sort_unstable();
            let variables = templates.bound(self.context.binding);
            candidates.extend(variables.map(|it| &*templates.variables[it.variable as usize].name));
        }
        let guess = closest(name.text(), candidates).map(str::to_owned);
        let mut message = format!("unknown constant {}", shown(name.text()));
        message.extend(guess.iter().map(|guess| format!("; did you mean `{guess}`?")));
        if let Some(finding) = self.error(name.range(), Code::UnknownName, message) {
            let declare = Remedy::Declare(SymbolKind::Constant, name.text().to_string());
            finding.remedies = guess.map(Remedy::Replace).into_iter().chain([declare]).collect();
        }
        Err(Fault::Known)
    }

    /// In `p >= 1` a place stands for its tokens.
    fn place(&mut self, name: &ast::Name) -> Outcome {
        let may_be_constant = !name.is_quoted() && name.indices().is_empty();
        let place = self.name(name, None).ok_or(Fault::Known)?;
        let counts = vec![Counted { place, factor: 1, may_be_constant }];
        Ok(Value::Tokens(TermOutline { counts, constant: 0 }))
    }

    fn count(&mut self, places: &ast::List) -> Value {
        let mut counts = Vec::new();
        self.list(places, None, &mut |_, Listed { name, factor, .. }| {
            let factor = factor.map_or(1, |(factor, _)| factor);
            counts.push(Counted { place: name, factor, may_be_constant: false });
        });
        Value::Tokens(TermOutline { counts, constant: 0 })
    }
}

fn truth(value: &Value, range: TextRange) -> Result<bool, Fault> {
    if let Value::Truth(truth) = *value { Ok(truth) } else { Err(Fault::At(range, NO_CONDITION)) }
}

fn term(value: Value, range: TextRange) -> Result<TermOutline, Fault> {
    match value {
        Value::Number(constant) => Ok(TermOutline { counts: Vec::new(), constant }),
        Value::Tokens(term) => Ok(term),
        Value::Truth(_) => Err(Fault::At(range, NO_NUMBER)),
    }
}

fn prefix(operator: SyntaxKind, operand: Value, range: TextRange) -> Outcome {
    match operator {
        SyntaxKind::Not => Ok(Value::Truth(!truth(&operand, range)?)),
        SyntaxKind::Minus => infix(SyntaxKind::Star, Ok(Value::Number(-1)), Ok(operand), range),
        _ => Ok(operand),
    }
}

fn infix(operator: SyntaxKind, left: Outcome, right: Outcome, range: TextRange) -> Outcome {
    let fault = |message| Fault::At(range, message);
    if let SyntaxKind::And | SyntaxKind::Or = operator {
        let left = truth(&left?, range)?;
        let is_settled = left == (operator == SyntaxKind::Or);
        return Ok(Value::Truth(if is_settled { left } else { truth(&right?, range)? }));
    }
    let sum = match (operator, left?, right?) {
        (_, Value::Number(left), Value::Number(right)) => {
            return on_numbers(operator, left, right).map_err(fault);
        }
        (_, Value::Truth(_), _) | (_, _, Value::Truth(_)) => return Err(fault(NO_NUMBER)),
        (SyntaxKind::Star, Value::Number(factor), Value::Tokens(sum))
        | (SyntaxKind::Star, Value::Tokens(sum), Value::Number(factor)) => {
            add_scaled(TermOutline::default(), sum, factor)
        }
        (SyntaxKind::Plus | SyntaxKind::Minus, left, right) => {
            let sign = if operator == SyntaxKind::Plus { 1 } else { -1 };
            add_scaled(term(left, range)?, term(right, range)?, sign)
        }
        _ => return Err(fault(NOT_LINEAR)),
    };
    sum.map(Value::Tokens).ok_or(fault(OVERFLOW))
}

/// Division leaves a remainder that is never negative.
fn on_numbers(operator: SyntaxKind, left: i64, right: i64) -> Result<Value, &'static str> {
    let number = match operator {
        SyntaxKind::Plus => left.checked_add(right),
        SyntaxKind::Minus => left.checked_sub(right),
        SyntaxKind::Star => left.checked_mul(right),
        SyntaxKind::Slash | SyntaxKind::Percent if right == 0 => return Err("division by zero"),
        SyntaxKind::Slash => left.checked_div_euclid(right),
        SyntaxKind::Percent => Some(left.wrapping_rem_euclid(right)),
        _ => return Ok(Value::Truth(relation(Some(operator)).holds(left.into(), right.into()))),
    };
    number.map(Value::Number).ok_or(OVERFLOW)
}

/// `sum + factor * other`; `None` on overflow.
fn add_scaled(mut sum: TermOutline, other: TermOutline, factor: i64) -> Option<TermOutline> {
    sum.constant = sum.constant.checked_add(other.constant.checked_mul(factor)?)?;
    for counted in other.counts {
        sum.counts.push(Counted { factor: counted.factor.checked_mul(factor)?, ..counted });
    }
    Some(sum)
}
