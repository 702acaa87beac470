//! The model checker: reduction, circuit, ABC and the built-in engine.

mod abc;
mod checker;
mod circuit;
mod control;
mod explain;
mod explicit;
mod export;
mod goal;
mod interner;
mod ltl;
mod options;
mod portfolio;
mod prepared;
mod race;
mod reduction;
mod report;
mod safety;
mod shorten;
mod solver;
mod stages;
mod structure;
mod threshold;
mod witness;

pub use abc::find_abc;
pub use checker::Checker;
pub use control::Control;
pub use export::{aiger, reduce};
pub use options::{Algorithm, Approach, Engine, Options, Tracking, TransitionEncoding};
pub use report::{CheckError, Report, Stage, Vacuity, Verdict};
