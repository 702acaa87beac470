//! One process, with its verdicts, time and memory.

use std::error::Error;
use std::io::read_to_string;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use serde_json::Value;

use crate::ADAMMC;
use crate::inputs::Input;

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
    let mut command = Command::new(ADAMMC);
    command.arg("check").args(&input.arguments).args(setup.split_whitespace());
    command.args(["--format", "json", "--timeout", &timeout.to_string()]);
    let started = Instant::now();
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let output = child.stdout.take().map(read_to_string).transpose()?.unwrap_or_default();
    let peak_kilobytes = wait_for_peak_memory(child)?;
    let seconds = started.elapsed().as_secs_f64();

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

#[cfg(target_os = "linux")]
fn wait_for_peak_memory(child: Child) -> std::io::Result<u64> {
    // SAFETY: `rusage` is plain data, and the process is our own child, not yet waited for.
    let (result, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, std::ptr::null_mut(), 0, &mut usage), usage)
    };
    if result < 0 { Err(std::io::Error::last_os_error()) } else { Ok(usage.ru_maxrss as u64) }
}

#[cfg(not(target_os = "linux"))]
fn wait_for_peak_memory(mut child: Child) -> std::io::Result<u64> {
    child.wait().map(|_| 0)
}
