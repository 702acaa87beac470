//! A counterexample or an example as lines of text.

use adammc_formats::printable;
use adammc_model::{Quantifier, TransitionId};
use adammc_report::{
    Explanation, FoldKind, OPEN_ENDING, Story, Timeline, Violation, chain_noun, story,
};

use super::table::table;
use super::text::quote;
use crate::input::{SelectedSpec, Subject};
use crate::terminal::{BOLD, DIM, paint};

/// Of a run that is only listed, this many steps show at each end.
const STEPS_AT_AN_END: usize = 3;

/// How much of a run to show.
#[derive(Clone, Copy, Default)]
pub(crate) struct Detail<'a> {
    pub(crate) all_steps: bool,
    /// Each gets a column with its values.
    pub(crate) watched: &'a [SelectedSpec],
}

pub(super) fn tell(
    subject: &Subject,
    goal: &SelectedSpec,
    violation: Violation,
    detail: Detail,
) -> String {
    let story = story(&subject.model, violation.run);
    let explanation = violation.explain(&story);
    let teller = Teller { subject, goal, violation, story: &story, explanation: &explanation };
    let mut text = format!("  {}\n", paint(BOLD, &explanation.headline));
    text += &teller.steps(detail);
    text.extend(story.chains.iter().map(|chain| format!("  {}\n", printable(chain))));
    text.extend(teller.conclusion());
    text
}

/// For a run that is too long to be explained: the names of its first and last steps, or of all.
pub(super) fn list(violation: Violation, detail: Detail) -> String {
    let Violation { model, run, decisive, .. } = violation;
    let own = |firings: &[TransitionId]| firings.iter().filter(|&&t| model.is_users_own(t)).count();
    let (count, once) = (own(&run.steps), own(run.prefix()));
    let decisive = decisive.map(|firings| own(&run.steps[..firings]));
    let (width, mut text, mut last_shown) = (count.to_string().len() + 2, String::new(), 0);
    for (number, &t) in (1..).zip(run.steps.iter().filter(|&&t| model.is_users_own(t))) {
        let is_near = |step: usize| number <= step && step < number + STEPS_AT_AN_END;
        let ends = [STEPS_AT_AN_END, once + 1, decisive.unwrap_or(0), count];
        if !detail.all_steps && !ends.into_iter().any(is_near) {
            continue;
        }
        if std::mem::replace(&mut last_shown, number) + 1 < number {
            text += &format!("  {:>width$}\n", "…");
        }
        if number == once + 1 {
            text += if once == 0 { "  forever:\n" } else { "  then forever:\n" };
        }
        let number =
            if decisive == Some(number) { format!("▶ {number}") } else { number.to_string() };
        text += &format!("  {number:>width$}  {}\n", printable(model.net[t].display_name()));
    }
    if run.cycle().is_empty() {
        text += &format!("  then {}\n", if run.is_open { OPEN_ENDING } else { "the run stops" });
    }
    text
}

struct Teller<'a> {
    subject: &'a Subject,
    goal: &'a SelectedSpec,
    violation: Violation<'a>,
    story: &'a Story,
    explanation: &'a Explanation,
}

impl Teller<'_> {
    fn steps(&self, detail: Detail) -> String {
        let watched: Vec<Vec<String>> = detail.watched.iter().map(|it| self.values(it)).collect();
        let unfolded = detail.all_steps || !watched.is_empty();
        let folds = if unfolded { &[] } else { &self.explanation.folds[..] };
        let shown = (1..=self.story.steps.len())
            .filter(|number| !folds.iter().any(|fold| fold.steps.contains(number)));
        let shown: Vec<usize> =
            (!watched.is_empty()).then_some(0).into_iter().chain(shown).collect();
        let last_fold =
            folds.last().map(|fold| self.number(*fold.steps.start(), *fold.steps.end()));
        let width = last_fold.map_or(0, |number| number.chars().count()).max(4);
        let row = |&number: &usize| {
            let [title, detail, position] = self.cells(number);
            let values = watched.iter().map(|values| values[number].clone());
            let start = [format!("{:>width$}", self.number(number, number)), title, detail];
            start.into_iter().chain(values).chain([position]).collect()
        };
        let names = detail.watched.iter().map(|watch| watch.name.clone());
        let heading = vec![String::new(); 3].into_iter().chain(names).chain([String::new()]);
        let heading = (!watched.is_empty()).then(|| heading.collect());
        let numbers = heading.iter().map(|_| 0).chain(shown.iter().copied());
        let rows = heading.clone().into_iter().chain(shown.iter().map(row)).collect();
        let mut lines: Vec<(usize, String)> = numbers.zip(table(rows)).collect();
        lines.extend(folds.iter().map(|fold| {
            let number = self.number(*fold.steps.start(), *fold.steps.end());
            let line = paint(DIM, format!("{number:>width$}  ({})", fold.title));
            (*fold.steps.start(), format!("  {line}\n"))
        }));
        lines.sort_by_key(|line| line.0);
        let end = if self.violation.run.is_open { OPEN_ENDING } else { "the run stops" };
        let (marker, before) = match self.story.loop_start.map(|index| index + 1) {
            Some(1) => ("forever:".to_owned(), 1),
            Some(first) => ("then forever:".to_owned(), first),
            None if !self.story.steps.is_empty() => {
                (format!("then {end}"), self.story.steps.len() + 1)
            }
            None if self.violation.run.is_open => (end.to_owned(), 1),
            None => (format!("{end} at the start"), 1),
        };
        // How the run ends is part of its tail.
        if folds.last().is_none_or(|fold| fold.kind != FoldKind::Tail) {
            let index = lines.partition_point(|line| line.0 < before);
            lines.insert(index, (before, format!("  {marker}\n")));
        }
        lines.into_iter().map(|line| line.1).collect()
    }

    /// `7`, `8–12`, or `▶ 13` for the decisive step.
    fn number(&self, first: usize, last: usize) -> String {
        match self.explanation.decisive {
            _ if first < last => format!("{first}–{last}"),
            Some(decisive) if decisive == first => format!("▶ {first}"),
            _ => first.to_string(),
        }
    }

    fn cells(&self, number: usize) -> [String; 3] {
        let Some(step) = number.checked_sub(1).map(|index| &self.story.steps[index]) else {
            return ["the start".to_owned(), String::new(), String::new()];
        };
        let repeats = self.story.loop_start.is_some_and(|index| number > index);
        let span = match repeats {
            true => self.subject.repeated_transition_span(step.transition),
            false => self.subject.transition_span(step.transition),
        };
        [step.title.clone(), step.detail.clone(), span.map(|it| it.position()).unwrap_or_default()]
    }

    /// By step.
    fn values(&self, watched: &SelectedSpec) -> Vec<String> {
        let Violation { model, run, .. } = self.violation;
        let timeline = Timeline::new(model, &watched.formula, run, self.story);
        let row = timeline.watched_rows().into_iter().next();
        let value = |step| row.as_ref().and_then(|row| row.describe(step));
        (0..=self.story.steps.len()).map(|step| value(step).unwrap_or("-".to_owned())).collect()
    }

    /// Which part fails where, and from when on that is certain.
    fn conclusion(&self) -> Option<String> {
        let (run, Explanation { blame, decisive, .. }) = (self.violation.run, self.explanation);
        let certain = decisive.map(|step| match step {
            0 => "certain from the start".to_owned(),
            _ => format!("certain after step {step}"),
        });
        let is_claim = self.goal.formula.quantifier() == Quantifier::EveryRun;
        let Some(part) = self.goal.part(blame.node).filter(|_| is_claim) else {
            return certain.map(|certain| format!("  that is {certain}\n"));
        };
        let whose = match (blame.chain, chain_noun(self.violation.model)) {
            (None, _) => String::new(),
            (Some(_), noun) if run.chains.len() == 1 => format!(" for this {noun}"),
            (Some(index), noun) => format!(" for {noun} {}", index + 1),
        };
        let start = blame.chain.and_then(|index| run.chains[index].created_by).map_or(0, |s| s + 1);
        let when = match (certain, self.story.step_at(blame.position)) {
            (Some(certain), _) => format!(", which is {certain}"),
            (None, step @ 1..) if blame.position > start => format!(" after step {step}"),
            (None, _) => String::new(),
        };
        let turn = self.goal.instance(blame.node).map(|it| format!(" at {it}")).unwrap_or_default();
        Some(format!(
            "  {} fails{turn}{whose}{when}  {}\n",
            quote(&part),
            paint(DIM, part.position())
        ))
    }
}
