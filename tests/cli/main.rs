//! The `adammc` binary, end to end.

mod check;
mod constants;
mod convert;
mod docs;
mod explanations;
mod files;
mod fmt;
mod generate;
mod imports;
mod labels;
mod legacy;
mod limits;
mod long_runs;
mod many_tokens;
mod names;
mod open_runs;
mod original_faults;
mod plan;
mod possible;
mod round_trips;
mod side_conditions;
#[cfg(unix)]
mod signals;
mod support;
#[cfg(target_os = "linux")]
mod writing;
