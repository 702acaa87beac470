//! Declares and resolves names.

mod labels;

use std::collections::hash_map::Entry;

use adammc_model::{Net, PlaceId, TransitionId};
use adammc_network::{Builtin, Model, SwitchId};
use adammc_syntax::{closest, is_bare_name, quote, spell_operators, split_indices};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::Draft;
use crate::diagnostic::{Findings, shown};
use crate::outline::{Name, Span, Structure};
use crate::{Code, Format, Remedy, Symbol, SymbolKind};

/// Each guess looks at all names, so in a large model only the first few unknown ones get one.
const MAX_COMPARISONS: usize = 20_000;

#[derive(Default)]
pub(crate) struct Scope {
    names: FxHashMap<SmolStr, Symbol>,
    labels: FxHashMap<SmolStr, Vec<Symbol>>,
    /// Imported symbols have none.
    pub(crate) declarations: FxHashMap<Symbol, Span>,
    pub(crate) uses: Vec<(Span, Symbol)>,
    /// Names that a `let` declares a second time. A formula that uses one has no meaning.
    pub(super) ambiguous: FxHashSet<SmolStr>,
    /// An import or a loop failed, so any name may exist.
    pub(super) is_incomplete: bool,
}

impl Scope {
    pub(crate) fn get(&self, name: &str) -> Option<Symbol> {
        self.names.get(name).copied()
    }
}

pub(super) struct Resolver<'a> {
    structure: &'a Structure,
    /// The model that formulas are resolved against.
    draft: Option<&'a Draft>,
    /// The scopes around this one.
    outer: Vec<&'a Scope>,
    pub(super) scope: Scope,
    pub(super) findings: Findings,
    guesses: FxHashMap<(SmolStr, &'static [SymbolKind]), Option<String>>,
    /// The first member of each family, once an unknown name has needed them.
    families: Option<FxHashMap<SmolStr, (Symbol, SmolStr)>>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(structure: &'a Structure) -> Self {
        Self {
            structure,
            draft: None,
            outer: Vec::new(),
            scope: Scope { is_incomplete: structure.is_incomplete, ..Scope::default() },
            findings: structure.findings.clone(),
            guesses: FxHashMap::default(),
            families: None,
        }
    }

    pub(super) fn within(
        structure: &'a Structure,
        draft: &'a Draft,
        lets: Option<&'a Scope>,
    ) -> Self {
        let outer = std::iter::once(&draft.scope).chain(lets).collect();
        Self { draft: Some(draft), outer, findings: Findings::default(), ..Self::new(structure) }
    }

    pub(super) fn format(&self) -> Format {
        self.structure.format
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope> {
        self.outer.iter().copied().chain([&self.scope])
    }

    pub(super) fn get(&self, name: &str) -> Option<Symbol> {
        self.scopes().find_map(|scope| scope.get(name))
    }

    pub(super) fn reserve(&mut self, symbols: usize) {
        self.scope.names.reserve(symbols);
        self.scope.declarations.reserve(symbols);
    }

    /// Declares the nodes of a finished net, with the spans of those that have one.
    pub(super) fn adopt(&mut self, net: &Net, spans: &[Span]) {
        let places = net.place_ids().map(|id| (&net[id].name, Symbol::Place(id)));
        let transitions = net.transition_ids().map(|id| (&net[id].name, Symbol::Transition(id)));
        for (index, (name, symbol)) in places.chain(transitions).enumerate() {
            self.scope.names.entry(name.into()).or_insert(symbol);
            self.scope.declarations.extend(spans.get(index).map(|&span| (symbol, span)));
        }
    }

    /// Declares the switches of a topology, which have no text in the model.
    pub(super) fn adopt_switches(&mut self, names: &[String]) {
        let switches = (0..).map(|index| Symbol::Switch(SwitchId::new(index)));
        self.scope.names.extend(names.iter().map(SmolStr::from).zip(switches));
    }

    /// False if the name is taken.
    pub(super) fn declare(&mut self, name: &Name, symbol: Symbol) -> bool {
        let outer = self.outer.iter().find_map(|scope| scope.get(&name.text));
        let first = match (outer, self.scope.names.entry(name.text.clone())) {
            (None, Entry::Vacant(entry)) => {
                entry.insert(symbol);
                self.scope.declarations.insert(symbol, name.span);
                return true;
            }
            (Some(first), _) => first,
            (None, Entry::Occupied(entry)) => *entry.get(),
        };
        self.duplicate(name, first);
        false
    }

    pub(super) fn duplicate(&mut self, name: &Name, first: Symbol) {
        let span = self.scopes().find_map(|scope| scope.declarations.get(&first)).copied();
        let message = format!(
            "{} is already a {}{}",
            shown(&name.text),
            noun(first.kind(false)),
            match (span, first) {
                (Some(_), _) => "",
                (None, Symbol::Switch(_)) => " of the imported topology",
                (None, _) => " of the imported net",
            }
        );
        let finding = self.findings.error(name.span, Code::DuplicateName, message);
        finding.related = span.map(|span| (span, "first declared here"));
    }

    pub(super) fn place(&mut self, name: &Name) -> Option<PlaceId> {
        match self.resolve(name, &[SymbolKind::Place])? {
            Symbol::Place(place) => Some(place),
            _ => None,
        }
    }

    pub(super) fn transition(&mut self, name: &Name) -> Option<TransitionId> {
        match self.resolve(name, &[SymbolKind::Transition])? {
            Symbol::Transition(transition) => Some(transition),
            _ => None,
        }
    }

    pub(super) fn switch(&mut self, name: &Name) -> Option<SwitchId> {
        match self.resolve(name, &[SymbolKind::Switch])? {
            Symbol::Switch(switch) => Some(switch),
            _ => None,
        }
    }

    /// The symbol, if it is of one of these kinds. Otherwise an error is reported.
    pub(super) fn resolve(&mut self, name: &Name, kinds: &'static [SymbolKind]) -> Option<Symbol> {
        let Some(symbol) = self.get(&name.text) else {
            if self.is_label(&name.text) {
                return self.only_bearer(name, kinds);
            }
            self.unknown(name, kinds);
            return None;
        };
        self.scope.uses.push((name.span, symbol));
        if self.scopes().any(|scope| scope.ambiguous.contains(&name.text)) {
            self.findings.silent_error();
            return None;
        }
        let kind = symbol.kind(false);
        if kinds.contains(&kind) {
            return Some(symbol);
        }
        let message =
            format!("{} is a {}, not a {}", shown(&name.text), noun(kind), noun(kinds[0]));
        self.findings.error(name.span, Code::MisusedName, message);
        None
    }

    fn unknown(&mut self, name: &Name, kinds: &'static [SymbolKind]) {
        let word = split_indices(&name.text).map(|(family, _)| family);
        let is_skipped = self.structure.skipped.contains(word.unwrap_or(&name.text));
        if is_skipped || self.scopes().any(|scope| scope.is_incomplete) {
            return self.findings.silent_error();
        }
        if let Some(word) = word {
            return self.unknown_instance(name, word, kinds);
        }
        if let Some((_, member)) = self.families().get(&name.text) {
            let message = format!("{} needs an index, as in {}", shown(&name.text), shown(member));
            self.findings.error(name.span, Code::UnknownName, message);
            return;
        }
        let key = (name.text.clone(), kinds);
        let known: usize = self.scopes().map(|scope| scope.names.len()).sum();
        if self.guesses.len() * known < MAX_COMPARISONS && !self.guesses.contains_key(&key) {
            self.guesses.insert(key.clone(), self.guess(&name.text, kinds));
        }
        let guess = self.guesses.get(&key).cloned().flatten();
        let what = if let [kind] = kinds { noun(*kind) } else { "name" };
        let mut message = format!("unknown {what} {}", shown(&name.text));
        if let Some(guess) = &guess {
            message.push_str(&format!("; did you mean `{guess}`?"));
        }
        self.findings.error(name.span, Code::UnknownName, message).remedies =
            guess.map(Remedy::Replace).into_iter().chain(declarations(name, kinds)).collect();
    }

    fn unknown_instance(&mut self, name: &Name, word: &str, kinds: &'static [SymbolKind]) {
        let (is_new, key) =
            (!self.families().contains_key(word), (format!("{word}[]").into(), kinds));
        if is_new
            && self.guesses.len() * self.families().len() < MAX_COMPARISONS
            && !self.guesses.contains_key(&key)
        {
            let families =
                self.families().iter().filter(|(_, it)| kinds.contains(&it.0.kind(false)));
            let mut words: Vec<_> = families.map(|(word, it)| (it.0, word.as_str())).collect();
            words.sort_unstable();
            let guess = closest(word, words.into_iter().map(|(_, word)| word));
            let guess = guess.map(|word| quote(word).into_owned());
            self.guesses.insert(key.clone(), guess);
        }
        let guess = self.guesses.get(&key).cloned().flatten();
        let mut message = format!("{} is not declared", shown(&name.text));
        message.extend(guess.iter().map(|guess| format!("; did you mean `{guess}`?")));
        // In a family that exists, it is more likely the index that is wrong.
        let declare = declarations(name, kinds).filter(|_| is_new);
        self.findings.error(name.span, Code::UnknownName, message).remedies =
            guess.map(Remedy::ReplaceFamily).into_iter().chain(declare).collect();
    }

    fn families(&mut self) -> &FxHashMap<SmolStr, (Symbol, SmolStr)> {
        let scopes = self.outer.iter().copied().chain([&self.scope]);
        self.families.get_or_insert_with(|| {
            let mut families = FxHashMap::default();
            for (name, &symbol) in scopes.flat_map(|scope| &scope.names) {
                let Some((word, _)) = split_indices(name) else { continue };
                let first = families.entry(word.into()).or_insert((symbol, name.clone()));
                if symbol < first.0 {
                    *first = (symbol, name.clone());
                }
            }
            families
        })
    }

    /// The text that was most likely meant.
    fn guess(&self, name: &str, kinds: &[SymbolKind]) -> Option<String> {
        let spell = |name: &str| match self.format() {
            Format::Apt if is_bare_name(name) => name.to_owned(),
            _ => quote(name).into_owned(),
        };
        let is_atom = kinds.contains(&SymbolKind::Let);
        // `Fp` for `F p`.
        let glued = (1..name.len().min(5)).filter(|_| is_atom).find_map(|split| {
            let (operators, atom) = name.split_at_checked(split)?;
            self.get(atom).or(self.labelled(atom).first().copied())?;
            Some(format!("{} {}", spell_operators(operators)?, spell(atom)))
        });
        let labels = self.scopes().flat_map(|scope| &scope.labels).map(|(it, all)| (it, &all[0]));
        let mut candidates: Vec<(Symbol, &str)> = (self.scopes().flat_map(|scope| &scope.names))
            .chain(labels)
            .filter(|(_, symbol)| kinds.contains(&symbol.kind(false)))
            .map(|(name, &symbol)| (symbol, name.as_str()))
            .collect();
        candidates.sort_unstable();
        let by_spelling = || closest(name, candidates.iter().map(|&(_, name)| name)).map(spell);
        let builtin = || {
            let builtins = builtin_names(&self.draft.filter(|_| is_atom)?.model);
            closest(name, builtins).map(str::to_owned)
        };
        glued.or_else(by_spelling).or_else(builtin)
    }
}

fn noun(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Let => "`let`",
        SymbolKind::Constant => "constant",
        _ => kind.keyword(),
    }
}

fn declarations(name: &Name, kinds: &[SymbolKind]) -> impl Iterator<Item = Remedy> {
    let declarable = kinds.iter().filter(|&&kind| kind != SymbolKind::Let);
    declarable.map(|&kind| Remedy::Declare(kind, name.text.to_string()))
}

/// The words that are atoms of this model's formulas without being declared.
pub(super) fn builtin_names(model: &Model) -> impl Iterator<Item = &'static str> {
    let of_networks = Builtin::NAMED.iter().filter(|_| model.encoding.is_some());
    of_networks.map(|&(name, _)| name).chain(["deadlock"])
}
