//! The checker through its public interface, with the real ABC.

#[cfg(target_os = "linux")]
mod abc_faults;
mod decisive;
mod differential;
mod explanations;
mod random;
mod scale;
mod semantics;
mod source;

use std::sync::Arc;
use std::time::Duration;

use adammc_check::{CheckError, Checker, Control, Engine, Options, Verdict};
use adammc_model::{Formula, Net};

fn engine(engine: Engine) -> Options {
    Options { engine, timeout: Some(Duration::from_secs(120)), ..Options::default() }
}

fn check(net: &Net, formula: &Formula, options: &Options) -> Result<Verdict, CheckError> {
    let checker = Checker::new(Arc::new(net.clone()));
    checker.check(formula, options, &Control::new()).map(|report| report.verdict)
}
