//! Runs one process, and measures its time and memory.

use std::io::{self, read_to_string};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

pub(crate) struct Finished {
    pub(crate) output: String,
    pub(crate) seconds: f64,
    /// Of the process or an ABC that it started, whichever took more.
    pub(crate) peak_kilobytes: u64,
}

pub(crate) fn run(command: &mut Command) -> io::Result<Finished> {
    let started = Instant::now();
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let output = child.stdout.take().map(read_to_string).transpose()?.unwrap_or_default();
    let peak_kilobytes = wait_for_peak_memory(child)?;
    Ok(Finished { output, seconds: started.elapsed().as_secs_f64(), peak_kilobytes })
}

#[cfg(target_os = "linux")]
fn wait_for_peak_memory(child: Child) -> io::Result<u64> {
    // SAFETY: `rusage` is plain data, and the process is our own child, not yet waited for.
    let (result, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, std::ptr::null_mut(), 0, &mut usage), usage)
    };
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(usage.ru_maxrss as u64) }
}

#[cfg(not(target_os = "linux"))]
fn wait_for_peak_memory(mut child: Child) -> io::Result<u64> {
    child.wait().map(|_| 0)
}
