//! What the arcs alone tell about a net.
//!
//! Each fact holds for every run on which no place that must be safe overflows. The top of
//! [`crate::problem`] says why that is enough, and lists the features that each file goes through.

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
