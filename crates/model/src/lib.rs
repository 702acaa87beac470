//! Petri nets with transits, Flow-LTL, networks and counterexamples.
//!
//! Nothing here knows about text or offsets, so equal values mean equal verdicts.

mod arcs;
mod builtins;
mod counterexample;
mod encoding;
mod evaluate;
mod formula;
mod marking;
mod net;
mod network;
mod replay;

use std::sync::Arc;

pub use arcs::Arcs;
pub use builtins::Builtin;
pub use counterexample::{Chain, ChainMove, Counterexample};
pub use encoding::{Encoding, PlaceRole, TransitionRole};
pub use formula::{Atom, Comparison, Formula, Node, NodeId, Term};
pub use marking::{Marking, Overflow};
pub use net::{Fairness, Net, Place, PlaceId, Runs, Stranded, Transit, Transition, TransitionId};
pub use network::{Network, Rule, SwitchId, Update, UpdateId, UpdateNode};
pub use replay::{Blame, ReplayError, blame, replay};

/// Declares an index into one of the model's vectors.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;

/// What a spec speaks about: a net, and the network it encodes if there is one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Model {
    pub net: Arc<Net>,
    pub encoding: Option<Arc<Encoding>>,
}

impl Model {
    /// Whether the user wrote this transition. The sequencing steps of an update never show.
    pub fn is_users_own(&self, transition: TransitionId) -> bool {
        self.encoding.as_ref().is_none_or(|encoding| {
            !matches!(encoding.transition_role(transition), TransitionRole::Sequencing(_))
        })
    }
}

impl From<Net> for Model {
    fn from(net: Net) -> Self {
        Self { net: Arc::new(net), encoding: None }
    }
}

impl From<Network> for Model {
    fn from(network: Network) -> Self {
        let (net, encoding) = encoding::encode(network);
        Self { net: Arc::new(net), encoding: Some(Arc::new(encoding)) }
    }
}
