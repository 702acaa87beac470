//! The model checker: reduction, circuit, ABC and the built-in engine.

mod driver;
mod engines;
mod evidence;
mod export;
mod interner;
mod logic;
mod options;
mod report;
mod structure;

pub use driver::checker::Checker;
pub use driver::control::Control;
pub use engines::abc::find_abc;
pub use export::{aiger, reduce};
pub use options::{Algorithm, Approach, Engine, Options, Tracking, TransitionEncoding};
pub use report::{CheckError, Report, Stage, Vacuity, VacuityCause, Verdict};
