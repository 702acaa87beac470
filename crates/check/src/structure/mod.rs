//! What the arcs alone tell about a net.
//!
//! Each fact holds for every run up to its first overflow. That is enough: `holds` waits for a
//! proof of safety, and a counterexample is replayed.

mod incidence;
pub(crate) mod invariants;
mod process;
mod recurrence;
pub(crate) mod state_equation;
mod system;

pub(crate) use incidence::{Incidence, PlaceArcs, guard};
pub(crate) use process::{Cut, Process, tested};
pub(crate) use recurrence::{Recurrence, keep_recurrent};
pub(crate) use system::{Capacity, CounterWidth, Exploration, System};
