//! The model checker: reduction, circuit, ABC and the built-in engine.

mod options;
mod report;

pub use options::{Algorithm, Approach, Engine, Options, Tracking, TransitionEncoding};
pub use report::{CheckError, Report, Stage, Vacuity, Verdict};
