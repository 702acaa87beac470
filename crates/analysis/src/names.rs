//! From the text to what its names stand for, and back.

use adammc_syntax::{TextRange, TextSize, split_indices};

use crate::span::{Origin, Span};
use crate::templates::{Mention, Subject};
use crate::{Location, ModelInfo, Symbol, SymbolKind};

/// A name in the text, and what it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub range: TextRange,
    pub symbol: Symbol,
    pub is_declaration: bool,
}

impl ModelInfo {
    /// The name in the symbol's declaration. That of an instance is its template, with the indices.
    pub fn declaration(&self, symbol: Symbol) -> Option<Location> {
        let scopes = [&self.draft.scope, &self.formulas.scope];
        let templates = self.ranges.templates();
        let at =
            |range: TextRange| Some(Location { file: self.file, range: range + self.ranges.start });
        match (symbol, scopes.iter().find_map(|scope| scope.declarations.get(&symbol))) {
            (_, Some(&span)) => self.location(span),
            (Symbol::Model, _) => self.location(self.structure.name.span),
            (Symbol::Constant(index), _) => self.location(self.structure.constants[index].span),
            (Symbol::Variable(index), _) => at(templates.variables[index].declaration),
            (Symbol::Family(index, _), _) => at(templates.families[index].declaration),
            _ => self.import.as_ref()?.declaration(symbol),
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
            Symbol::Constant(index) => &self.structure.constants[index].text,
            Symbol::Variable(index) => &self.ranges.templates().variables[index].name,
            Symbol::Family(index, _) => &self.ranges.templates().families[index].name,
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

    /// Each name in the model's own text that stands for a symbol, once, in no particular order. Of
    /// a name with indices, it is the word that stands for the family.
    pub fn occurrences(&self) -> impl Iterator<Item = Occurrence> + '_ {
        let written = self.resolved().filter(|it| self.ranges.origin(it.0) == Origin::Written);
        let written = written.filter_map(|(span, symbol, is_declaration)| {
            Some(Occurrence { range: self.ranges.get(span)?, symbol, is_declaration })
        });
        written.chain(self.ranges.templates().mentions.iter().filter_map(|it| self.occurrence(it)))
    }

    fn occurrence(&self, mention: &Mention) -> Option<Occurrence> {
        let symbol = match &mention.subject {
            Subject::Known(symbol) => *symbol,
            Subject::Name(name) if mention.declares == Some(SymbolKind::Spec) => {
                Symbol::Spec(self.specs.iter().position(|spec| spec.name == *name)?)
            }
            Subject::Name(name) => self.resolve(name)?,
            Subject::Word(_) => return None,
        };
        Some(Occurrence {
            range: mention.range + self.ranges.start,
            symbol,
            is_declaration: mention.declares.is_some(),
        })
    }

    /// Each declaration and use, with all loops written out.
    fn resolved(&self) -> impl Iterator<Item = (Span, Symbol, bool)> + '_ {
        let scopes = [&self.draft.scope, &self.formulas.scope];
        let declarations = scopes.into_iter().flat_map(|scope| &scope.declarations);
        let uses = scopes.into_iter().flat_map(|scope| &scope.uses);
        std::iter::once((self.structure.name.span, Symbol::Model, true))
            .chain(declarations.map(|(&symbol, &span)| (span, symbol, true)))
            .chain(uses.map(|&(span, symbol)| (span, symbol, false)))
    }

    /// What the name that starts at the offset stands for, in each of its instances in turn.
    pub fn instances(&self, start: TextSize) -> Vec<Symbol> {
        let is_here = |span| self.ranges.get(span).is_some_and(|range| range.start() == start);
        let mut found: Vec<_> = self.resolved().filter(|&(span, ..)| is_here(span)).collect();
        found.sort_unstable();
        found.into_iter().map(|(_, symbol, _)| symbol).collect()
    }

    /// Whether the symbol is also written with indices somewhere, as `p[0]` for `"p[0]"`.
    pub fn has_template(&self, symbol: Symbol) -> bool {
        let word = split_indices(self.symbol_name(symbol)).map(|(word, _)| word);
        word.is_some()
            && self.ranges.templates().mentions.iter().any(|mention| match mention.subject {
                Subject::Known(family @ Symbol::Family(..)) => {
                    word == Some(self.symbol_name(family))
                }
                Subject::Word(ref other) => word == Some(other),
                _ => false,
            })
    }

    /// In source order.
    pub fn families(&self) -> impl Iterator<Item = Symbol> + '_ {
        let templates = self.ranges.templates();
        templates.mentions.iter().filter_map(|mention| match mention.subject {
            Subject::Known(family @ Symbol::Family(index, _)) => {
                (templates.families[index].declaration == mention.range).then_some(family)
            }
            _ => None,
        })
    }

    /// Whether the symbol is one of the family's names.
    pub fn is_member(&self, symbol: Symbol, family: Symbol) -> bool {
        let is_spec = |symbol| self.symbol_kind(symbol) == SymbolKind::Spec;
        let word = split_indices(self.symbol_name(symbol)).map(|(word, _)| word);
        word == Some(self.symbol_name(family)) && is_spec(symbol) == is_spec(family)
    }

    /// Each [`Symbol::Constant`], with its value unless that has an error.
    pub fn constants(&self) -> impl Iterator<Item = (Symbol, Option<i64>)> + '_ {
        (0..).map(Symbol::Constant).zip(self.ranges.templates().constants.values.iter().copied())
    }

    /// The least and the greatest value of a constant or a loop variable.
    pub fn bounds(&self, symbol: Symbol) -> Option<(i64, i64)> {
        let templates = self.ranges.templates();
        match symbol {
            Symbol::Constant(index) => templates.constants.values[index].map(|it| (it, it)),
            Symbol::Variable(index) => templates.variables[index].bounds,
            _ => None,
        }
    }

    /// How often the body of a loop is written out, given the range of its `i in 0..N`.
    pub fn repetitions(&self, binders: TextRange) -> usize {
        self.ranges
            .templates()
            .repetitions
            .get(&(binders.start() - self.ranges.start))
            .copied()
            .unwrap_or_default()
    }
}
