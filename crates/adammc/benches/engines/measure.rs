//! One process, with its verdicts, time and memory.

use std::error::Error;
use std::process::Command;

use serde_json::Value;

use crate::ADAMMC;
use crate::inputs::Input;
use crate::process::{self, Finished};

pub(crate) struct Run {
    pub(crate) specs: Vec<Spec>,
    /// The whole process.
    pub(crate) seconds: f64,
    /// Of the process or an ABC that it started, whichever took more.
    pub(crate) peak_kilobytes: u64,
}

pub(crate) struct Spec {
    /// `None` for `unknown`.
    pub(crate) holds: Option<bool>,
    /// Its own check, and all that the process spent outside checks.
    pub(crate) seconds: f64,
}

impl Run {
    pub(crate) fn contradicts(&self, other: &Run) -> bool {
        let mut pairs = self.specs.iter().zip(&other.specs);
        pairs.any(|(a, b)| a.holds.zip(b.holds).is_some_and(|(a, b)| a != b))
    }
}

pub(crate) fn run(input: &Input, setup: &str, timeout: f64) -> Result<Run, Box<dyn Error>> {
    let mut words = setup.split_whitespace().peekable();
    let mut command = Command::new(words.next_if(|word| !word.starts_with('-')).unwrap_or(ADAMMC));
    command.arg("check").args(&input.arguments).args(words);
    command.args(["--format", "json", "--timeout", &timeout.to_string()]);
    let Finished { output, seconds, peak_kilobytes } = process::run(&mut command)?;

    let mut specs = Vec::new();
    for line in output.lines() {
        let report: Value = serde_json::from_str(line)?;
        let holds = (report["verdict"] != "unknown").then(|| report["verdict"] == "holds");
        specs.push(Spec {
            holds,
            seconds: report["seconds"].as_f64().ok_or("a verdict has no time")?,
        });
    }
    if specs.is_empty() {
        eprintln!("no verdict for {} with `{setup}`", input.name);
    }
    let overhead = seconds - specs.iter().map(|spec| spec.seconds).sum::<f64>();
    specs.iter_mut().for_each(|spec| spec.seconds += overhead);
    Ok(Run { specs, seconds, peak_kilobytes })
}
