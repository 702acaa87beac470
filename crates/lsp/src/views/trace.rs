//! The shown trace, with a location for all that it names.

use adammc_analysis::{Location, ModelInfo};
use adammc_ide::trace::{Element, crossed_link, target};
use adammc_model::{PlaceId, TransitionId};
use adammc_network::Model;
use adammc_report::describe_transition;

use super::view::View;
use crate::protocol::{Action, Chain, ChainAt, Current, Failing, Id, Item, Step, Trace, TraceKind};
use crate::state::Shown;

pub(crate) fn trace<'a>(view: &View<'a>) -> Option<Trace<'a>> {
    let (info, shown) = view.shown()?;
    Some(Builder { view, info, model: &shown.subject.model, shown }.trace())
}

struct Builder<'v, 'a> {
    view: &'v View<'a>,
    info: &'a ModelInfo,
    model: &'a Model,
    shown: &'a Shown,
}

impl<'a> Builder<'_, 'a> {
    fn trace(&self) -> Trace<'a> {
        let trace = &self.shown.trace;
        let (run, story) = (trace.run(), trace.story());
        let chains = run.chains.iter().zip(&story.chains).map(|(chain, summary)| {
            let (prefix, cycle) = chain.places(run.loop_start);
            Chain { summary, prefix: self.places(prefix), r#loop: self.places(cycle) }
        });
        Trace {
            kind: if trace.is_simulation() {
                TraceKind::Simulation
            } else {
                TraceKind::Counterexample
            },
            model: self.info.name(),
            revision: self.shown.subject.revision.to_string(),
            spec: self.shown.spec.as_deref(),
            summary: &story.summary,
            steps: (1..=trace.last_step()).map(|number| self.step(number)).collect(),
            loop_start: trace.loop_start(),
            chains: chains.collect(),
            failing: self.failing(),
            starved: trace.starved().iter().map(|&t| self.item(Element::Transition(t))).collect(),
            focus: trace.focus(self.model).into_iter().map(Id::from).collect(),
            current: self.current(),
        }
    }

    fn failing(&self) -> Option<Failing<'a>> {
        let failing = self.shown.trace.failing()?;
        let spec = self.view.specs().find(|spec| self.shown.is_of(spec))?.info;
        let range = spec.node_range(failing.node).unwrap_or(spec.formula_range);
        let location = self.view.locator.locate(Location { file: self.info.file(), range });
        Some(Failing { location, step: failing.step, message: &failing.message })
    }

    fn current(&self) -> Current<'a> {
        let step = self.shown.step;
        let state = self.shown.trace.state(self.model, step);
        let chains = state.chains.into_iter().map(|chain| ChainAt {
            index: chain.index,
            place: self.item(Element::Place(chain.place)),
            route: chain.route.into_iter().map(Id::Place).collect(),
            ended: chain.ended,
            count: chain.count,
        });
        let enabled = state.enabled.iter();
        Current {
            step,
            fired: (step > 0).then(|| self.step(step)),
            marking: self.places(state.marking),
            chains: chains.collect(),
            enabled: enabled.map(|&t| self.action(t, describe_transition(self.model, t))).collect(),
        }
    }

    fn step(&self, number: usize) -> Step<'a> {
        let step = &self.shown.trace.story().steps[number - 1];
        let link = crossed_link(self.info, step.transition);
        Step {
            action: self.action(step.transition, step.title.clone()),
            number,
            detail: &step.detail,
            in_loop: self.shown.trace.is_in_loop(number),
            related: link.into_iter().map(|link| self.view.locator.locate(link)).collect(),
        }
    }

    fn action(&self, transition: TransitionId, title: String) -> Action<'a> {
        let item = self.item(Element::Transition(transition));
        Action { item, title, target: target(self.model, transition).into() }
    }

    fn places(&self, places: Vec<PlaceId>) -> Vec<Item<'a>> {
        places.into_iter().map(|place| self.item(Element::Place(place))).collect()
    }

    fn item(&self, element: Element) -> Item<'a> {
        self.view.item(self.info, self.model, element)
    }
}
