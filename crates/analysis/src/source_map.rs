//! From the parts of a model to the text.

use adammc_formats::Topology;
use adammc_model::{PlaceId, Transit, TransitionId};
use adammc_network::{PlaceRole, Rule, SwitchId, TransitionRole, UpdateId};
use adammc_syntax::TextRange;

use crate::{Location, ModelInfo, Symbol};

/// An imported part is in the imported file. A part of an update given by
/// [`ModelInfo::with_update`] has no location.
impl ModelInfo {
    /// For a rule: the `forward` that has it, or else the `upd` that adds it, or else its link.
    pub fn place(&self, place: PlaceId) -> Option<Location> {
        let Some(encoding) = &self.draft.model.encoding else {
            return self.declaration(Symbol::Place(place));
        };
        match encoding.place_role(place) {
            PlaceRole::Switch(switch) => self.switch(switch),
            PlaceRole::Rule(rule) => self.rule(rule),
            PlaceRole::Dropped => self.location(self.draft.origins.unmatched?),
            PlaceRole::UpdateReady(update) | PlaceRole::UpdateDone(update) => self.update(update),
        }
    }

    /// Its name. In a network: a hop's rule as for [`Self::place`], the `ingress`, the
    /// `unmatched`, the `upd` or the `drain`.
    pub fn transition(&self, transition: TransitionId) -> Option<Location> {
        let Some(encoding) = &self.draft.model.encoding else {
            return self.declaration(Symbol::Transition(transition));
        };
        if let Some(drain) = encoding.forcing_drain(transition) {
            return self.update(drain);
        }
        match encoding.transition_role(transition) {
            TransitionRole::Inject(it) => self.location(*self.draft.origins.ingress.get(&it)?),
            TransitionRole::Hop(rule) => self.rule(rule),
            TransitionRole::Drop(_) => self.location(self.draft.origins.unmatched?),
            TransitionRole::Update(it) | TransitionRole::Sequencing(it) => self.update(it),
        }
    }

    /// The same for a transition that fires forever. An `upd` happens once, so a hop by a rule
    /// that one adds is at its link.
    pub fn repeated_transition(&self, transition: TransitionId) -> Option<Location> {
        if let Some(encoding) = &self.draft.model.encoding
            && let TransitionRole::Hop(rule) = encoding.transition_role(transition)
            && !self.draft.model.net[encoding.rule_place(rule)?].is_marked()
        {
            return self.link(rule);
        }
        self.transition(transition)
    }

    /// Where a transit has no text of its own, that of its transition. A hop's is its link.
    pub fn transit(&self, transition: TransitionId, transit: Transit) -> Option<Location> {
        let role = self.draft.model.encoding.as_ref().map(|it| it.transition_role(transition));
        if let Some(TransitionRole::Hop(rule)) = role {
            return self.link(rule);
        }
        let transits = &self.draft.model.net[transition].transits;
        let index = transits.iter().position(|&other| other == transit)?;
        let origins = self.draft.origins.transitions.get(transition.index());
        match (origins.and_then(|origins| origins.transits.get(index)), &self.import) {
            (Some(&span), _) => self.location(span),
            (None, Some(import)) => import.transit(transition, transit),
            (None, None) => self.transition(transition),
        }
    }

    /// The link that carries this rule.
    pub fn link(&self, rule: Rule) -> Option<Location> {
        self.location(*self.draft.origins.links.get(&rule)?)
    }

    /// One of an imported topology is at the `from` string.
    fn switch(&self, switch: SwitchId) -> Option<Location> {
        let declared = self.declaration(Symbol::Switch(switch));
        declared.or_else(|| self.location(self.structure.import()?.span))
    }

    fn rule(&self, rule: Rule) -> Option<Location> {
        let written = self.draft.origins.rules.get(&rule);
        written.and_then(|&span| self.location(span)).or_else(|| self.link(rule))
    }

    fn update(&self, update: UpdateId) -> Option<Location> {
        self.location(*self.draft.origins.updates.get(update.index())?)
    }

    /// The path after `from`, as it is written.
    pub fn import_string(&self) -> Option<&str> {
        self.structure.import().map(|path| path.text.as_str())
    }

    /// The string after `from`.
    pub fn import_range(&self) -> Option<TextRange> {
        self.ranges.get(self.structure.import()?.span).filter(|range| !range.is_empty())
    }

    /// The net that this one imports. Its places and transitions have the same ids here.
    pub fn import(&self) -> Option<&ModelInfo> {
        self.import.as_deref()
    }

    /// The topology that this network imports.
    pub fn topology(&self) -> Option<&Topology> {
        self.draft.topology.as_deref()
    }

    /// Where the transition names the place as an output.
    pub fn output(&self, transition: TransitionId, place: PlaceId) -> Option<Location> {
        let index = self.draft.model.net[transition].outputs.iter().position(|&it| it == place)?;
        self.location(*self.draft.origins.transitions.get(transition.index())?.outputs.get(index)?)
    }
}
