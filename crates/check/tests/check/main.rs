//! The checker through its public interface, with the real ABC.

#[cfg(target_os = "linux")]
mod abc_faults;
mod decisive;
mod differential;
mod explanations;
mod possible;
mod scale;
mod semantics;
mod shortcuts;
mod source;

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use adammc_check::{CheckError, Checker, Control, EngineKind, Options, Verdict};
use adammc_model::{Formula, Net};

fn seeds(quick: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("ADAMMC_SEEDS") else { return quick };
    let (start, end) = range.split_once("..").expect("ADAMMC_SEEDS is START..END");
    start.parse().unwrap()..end.parse().unwrap()
}

fn engine(engine: EngineKind) -> Options {
    Options { engine, timeout: Some(Duration::from_secs(120)), ..Options::default() }
}

fn check(net: &Net, formula: &Formula, options: &Options) -> Result<Verdict, CheckError> {
    let checker = Checker::new(Arc::new(net.clone()));
    checker.check(formula, options, &Control::new()).map(|report| report.verdict)
}
