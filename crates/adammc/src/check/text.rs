//! Verdicts and counterexamples for a person to read.

use std::borrow::Cow;
use std::time::Duration;

use adammc_check::{Report, Vacuity, Verdict};
use adammc_formats::printable;
use adammc_model::{Counterexample, blame};
use adammc_report::{IMPOSSIBLE, Story, starvation_message, story, vacuity_message, verdict_word};

use crate::diagnostics::Span;
use crate::input::{Goal, Subject};
use crate::terminal::{BOLD, DIM, GREEN, RED, YELLOW, paint};

/// A longer formula is cut where it is quoted.
const LONGEST_QUOTE: usize = 80;
/// A longer cell does not widen its column.
const WIDEST_COLUMN: usize = 64;

pub(super) fn headline(subject: &Subject, goal: &Goal, report: &Report, with_file: bool) -> String {
    let style = match report.verdict.holds() {
        Some(true) => GREEN,
        Some(false) => RED,
        None => YELLOW,
    };
    let verdict = paint(style, format!("{:8}", verdict_word(&report.verdict)));
    let file = if with_file { format!("{}: ", subject.file_name()) } else { String::new() };
    let name = paint(BOLD, format!("{file}{}: {}", subject.model.net.name, shorten(&goal.name)));
    let cost = paint(DIM, format!("({}, {})", report.engine, duration(report.elapsed)));
    format!("{verdict}  {name}  {cost}\n")
}

/// The indented lines under a verdict.
pub(crate) fn explanation(subject: &Subject, goal: &Goal, verdict: &Verdict) -> String {
    match verdict {
        Verdict::Holds { vacuity: None } => String::new(),
        Verdict::Holds { vacuity: Some(vacuity) } => {
            let assumption = match vacuity {
                Vacuity::AssumptionNeverMet(node) => goal.part(*node),
                Vacuity::NoChainStarts => None,
            };
            let assumption =
                assumption.map(|span| format!(" {}", quote(&span))).unwrap_or_default();
            let why = vacuity_message(&subject.model, *vacuity);
            format!("  {}: the spec holds vacuously: {why}{assumption}\n", paint(YELLOW, "warning"))
        }
        Verdict::Unknown { reason } => format!("  {}\n", printable(reason)),
        Verdict::Impossible => format!("  {IMPOSSIBLE}\n"),
        Verdict::Possible { example } => steps(subject, &story(&subject.model, example)) + "\n",
        Verdict::Violated { counterexample, starved } => {
            let story = story(&subject.model, counterexample);
            let mut text = steps(subject, &story);
            text.extend(story.chains.iter().map(|chain| format!("  {}\n", paint(BOLD, chain))));
            text.extend(failing_part(subject, goal, counterexample, &story));
            if !starved.is_empty() {
                let message = starvation_message(&subject.model, starved);
                text += &format!("  {}: {}\n", paint(BOLD, "note"), printable(&message));
            }
            text + "\n"
        }
    }
}

fn steps(subject: &Subject, story: &Story) -> String {
    let rows = story.steps.iter().enumerate().map(|(index, step)| {
        let position = subject.transition_span(step.transition).map(|span| span.position());
        let number = format!("{:>4}", index + 1);
        let label = subject.label(step.transition).map(|label| format!(" ({label})"));
        let title = step.title.clone() + &label.unwrap_or_default();
        [number, title, step.detail.clone(), position.unwrap_or_default()]
    });
    let mut lines = table(rows.collect());
    match story.loop_start {
        Some(0) => lines.insert(0, "  forever:\n".to_owned()),
        Some(start) => lines.insert(start, "  then forever:\n".to_owned()),
        None if lines.is_empty() => lines.push("  the run stops at the start\n".to_owned()),
        None => lines.push("  then the run stops\n".to_owned()),
    }
    lines.concat()
}

fn failing_part(
    subject: &Subject,
    goal: &Goal,
    run: &Counterexample,
    story: &Story,
) -> Option<String> {
    let blame = blame(&subject.model.net, &goal.formula, run);
    let noun = if subject.model.encoding.is_some() { "packet" } else { "chain" };
    let whose = match blame.chain {
        None => String::new(),
        Some(_) if run.chains.len() == 1 => format!(" for this {noun}"),
        Some(index) => format!(" for {noun} {}", index + 1),
    };
    let start = blame.chain.and_then(|index| run.chains[index].created_by).map_or(0, |s| s + 1);
    let when = match story.steps.partition_point(|step| step.step < blame.position) {
        step if step > 0 && blame.position > start => format!(" after step {step}"),
        _ => String::new(),
    };
    let part = goal.part(blame.node)?;
    Some(format!("  {} fails{whose}{when}  {}\n", quote(&part), paint(DIM, part.position())))
}

pub(crate) fn stages(report: &Report) -> String {
    let rows = report.stages.iter().map(|stage| {
        let sizes: Vec<String> =
            stage.sizes.iter().map(|(what, n)| format!("{n} {what}")).collect();
        [stage.name.clone(), sizes.join(", "), duration(stage.elapsed)]
    });
    table(rows.collect()).concat() + "\n"
}

/// Aligned lines, of which the last column is dim.
fn table<const COLUMNS: usize>(rows: Vec<[String; COLUMNS]>) -> Vec<String> {
    let rows: Vec<_> = rows.iter().map(|row| row.each_ref().map(|cell| printable(cell))).collect();
    let widths: [usize; COLUMNS] = std::array::from_fn(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.max().unwrap_or(0).min(WIDEST_COLUMN)
    });
    let line = |row: &[Cow<str>; COLUMNS]| {
        let cells = row.iter().zip(widths).take(COLUMNS - 1).filter(|&(_, width)| width > 0);
        let start: String = cells.map(|(cell, width)| format!("  {cell:width$}")).collect();
        match &row[COLUMNS - 1] {
            last if last.is_empty() => format!("{}\n", start.trim_end()),
            last => format!("{start}  {}\n", paint(DIM, last)),
        }
    };
    rows.iter().map(line).collect()
}

fn quote(span: &Span) -> String {
    format!("`{}`", printable(&shorten(span.text())))
}

/// On one line, and not too long.
fn shorten(text: &str) -> String {
    let mut text = text.split_whitespace().take(LONGEST_QUOTE).collect::<Vec<_>>().join(" ");
    if let Some((end, _)) = text.char_indices().nth(LONGEST_QUOTE) {
        text.replace_range(end.., "…");
    }
    text
}

fn duration(elapsed: Duration) -> String {
    match elapsed.as_secs_f64() {
        seconds @ ..1.0 => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{seconds:.2} s"),
    }
}

#[derive(Default)]
pub(super) struct Tally {
    holds: usize,
    violated: usize,
    unknown: usize,
}

impl Tally {
    pub(super) fn count(&mut self, verdict: &Verdict) {
        match verdict.holds() {
            Some(true) => self.holds += 1,
            Some(false) => self.violated += 1,
            None => self.unknown += 1,
        }
    }

    /// Empty for a single spec.
    pub(super) fn summary(&self) -> String {
        let hold = if self.holds == 1 { "holds" } else { "hold" };
        let counts = [(self.holds, hold), (self.violated, "violated"), (self.unknown, "unknown")];
        let present = counts.iter().filter(|&&(count, _)| count > 0);
        let parts: Vec<String> = present.map(|(count, word)| format!("{count} {word}")).collect();
        match self.holds + self.violated + self.unknown {
            ..2 => String::new(),
            total => format!("{total} specs: {}\n", parts.join(", ")),
        }
    }
}
