//! What a name can stand for.

use adammc_model::{PlaceId, TransitionId};
use adammc_network::SwitchId;

/// Something in one model that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Place(PlaceId),
    Transition(TransitionId),
    Switch(SwitchId),
    /// By position among the model's `let`s.
    Let(usize),
    Spec(usize),
    /// By position among the model's `const`s.
    Constant(usize),
    /// A loop variable.
    Variable(usize),
    /// The `p` of `p[i]`: all names of this kind that differ only in their indices.
    Family(usize, SymbolKind),
    /// The model itself.
    Model,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SymbolKind {
    Net,
    Network,
    Place,
    Transition,
    Switch,
    Let,
    Spec,
    Constant,
    Variable,
}

impl Symbol {
    pub(crate) fn kind(self, is_network: bool) -> SymbolKind {
        match self {
            Symbol::Place(_) => SymbolKind::Place,
            Symbol::Transition(_) => SymbolKind::Transition,
            Symbol::Switch(_) => SymbolKind::Switch,
            Symbol::Let(_) => SymbolKind::Let,
            Symbol::Spec(_) => SymbolKind::Spec,
            Symbol::Constant(_) => SymbolKind::Constant,
            Symbol::Variable(_) => SymbolKind::Variable,
            Symbol::Family(_, kind) => kind,
            Symbol::Model if is_network => SymbolKind::Network,
            Symbol::Model => SymbolKind::Net,
        }
    }
}

impl SymbolKind {
    /// The word that declares one.
    pub fn keyword(self) -> &'static str {
        match self {
            SymbolKind::Net => "net",
            SymbolKind::Network => "network",
            SymbolKind::Place => "place",
            SymbolKind::Transition => "transition",
            SymbolKind::Switch => "switch",
            SymbolKind::Let => "let",
            SymbolKind::Spec => "spec",
            SymbolKind::Constant => "const",
            SymbolKind::Variable => "for",
        }
    }
}
