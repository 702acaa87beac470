//! From the parts of a model to the text, and from the text to names.

use adammc_model::{PlaceId, Transit, TransitionId};
use adammc_network::{PlaceRole, Rule, SwitchId, TransitionRole, UpdateId};
use adammc_syntax::TextRange;

use crate::outline::Span;
use crate::{Location, ModelInfo, Symbol, SymbolKind};

/// A name in the text, and what it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub range: TextRange,
    pub symbol: Symbol,
    pub is_declaration: bool,
}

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

    /// The name in the symbol's declaration.
    pub fn declaration(&self, symbol: Symbol) -> Option<Location> {
        let scopes = [&self.draft.scope, &self.formulas.scope];
        match scopes.iter().find_map(|scope| scope.declarations.get(&symbol)) {
            Some(&span) => self.location(span),
            None if symbol == Symbol::Model => self.location(self.structure.name.span),
            None => self.import.as_ref()?.declaration(symbol),
        }
    }

    /// Specs and models are not among these names, as nothing refers to them.
    pub fn resolve(&self, name: &str) -> Option<Symbol> {
        self.draft.scope.get(name).or_else(|| self.formulas.scope.get(name))
    }

    /// The nodes that bear a label. It stands for them unless it [resolves](Self::resolve).
    pub fn labelled(&self, label: &str) -> &[Symbol] {
        self.draft.scope.labelled(label)
    }

    pub fn symbol_label(&self, symbol: Symbol) -> Option<&str> {
        let net = &self.draft.model.net;
        match symbol {
            Symbol::Place(place) => net[place].label.as_deref(),
            Symbol::Transition(transition) => net[transition].label.as_deref(),
            _ => None,
        }
    }

    pub fn symbol_name(&self, symbol: Symbol) -> &str {
        let net = &self.draft.model.net;
        match symbol {
            Symbol::Place(place) => &net[place].name,
            Symbol::Transition(transition) => &net[transition].name,
            Symbol::Switch(switch) => &net.places[switch.index()].name,
            Symbol::Let(index) => &self.definitions.lets[index].name.text,
            Symbol::Spec(index) => &self.definitions.specs[index].name.text,
            Symbol::Model => self.name(),
        }
    }

    pub fn symbol_kind(&self, symbol: Symbol) -> SymbolKind {
        symbol.kind(self.is_network())
    }

    /// Places, transitions, switches, `let`s and specs, also imported ones, in this order.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        let network = self.draft.model.encoding.as_ref().map(|encoding| &encoding.network);
        let net = Some(&self.draft.model.net).filter(|_| network.is_none());
        let lets = (0..self.definitions.lets.len()).map(Symbol::Let);
        (net.into_iter().flat_map(|net| net.place_ids().map(Symbol::Place)))
            .chain(net.into_iter().flat_map(|net| net.transition_ids().map(Symbol::Transition)))
            .chain(network.into_iter().flat_map(|it| it.switch_ids().map(Symbol::Switch)))
            .chain(lets.filter(|symbol| self.formulas.scope.declarations.contains_key(symbol)))
            .chain((0..self.specs.len()).map(Symbol::Spec))
    }

    /// Each name in the model's own text that stands for a symbol, in no particular order.
    pub fn occurrences(&self) -> impl Iterator<Item = Occurrence> + '_ {
        let scopes = [&self.draft.scope, &self.formulas.scope];
        let declarations = scopes.into_iter().flat_map(|scope| &scope.declarations);
        let declarations = declarations.map(|(&symbol, &span)| (span, symbol, true));
        let uses = scopes.into_iter().flat_map(|scope| &scope.uses);
        let all = std::iter::once((self.structure.name.span, Symbol::Model, true))
            .chain(declarations)
            .chain(uses.map(|&(span, symbol)| (span, symbol, false)));
        all.filter_map(|(span, symbol, is_declaration): (Span, _, _)| {
            Some(Occurrence { range: self.ranges.get(span)?, symbol, is_declaration })
        })
    }
}
