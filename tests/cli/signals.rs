//! However a check ends, its ABC processes and temporary files go with it.

use std::fs;
use std::io::{Read, read_to_string};
use std::os::fd::FromRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::{Sandbox, files_in};

const PATIENCE: Duration = Duration::from_secs(60);

#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "waited in vain");
        sleep(Duration::from_millis(10));
    }
}

/// A check with an ABC that notes its process id and hangs.
fn hanging_check(sandbox: &Sandbox) -> Command {
    sandbox.write("pids", "");
    let body = format!("echo $$ >> '{}'; exec /bin/sleep 300", sandbox.path("pids").display());
    let mut command =
        sandbox.command(&["check", "examples/airport.adam", "--engine", "abc", "--abc"]);
    command.arg(sandbox.script("abc", &body)).stdout(Stdio::piped());
    command
}

fn abc_processes(sandbox: &Sandbox) -> Vec<i32> {
    sandbox.read("pids").lines().map(|line| line.parse().unwrap()).collect()
}

fn send(process: i32, signal: i32) -> bool {
    // SAFETY: `kill` touches no memory.
    unsafe { libc::kill(process, signal) == 0 }
}

fn is_alive(process: i32) -> bool {
    let is_zombie =
        fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|s| s.contains(") Z "));
    send(process, 0) && !is_zombie
}

#[track_caller]
fn assert_nothing_is_left(sandbox: &Sandbox) {
    assert!(!abc_processes(sandbox).into_iter().any(is_alive));
    assert!(files_in(&sandbox.path("tmp")).is_empty());
}

#[test]
fn an_interrupt_cleans_up_and_gives_no_verdict() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let sandbox = Sandbox::new();
        let mut child = hanging_check(&sandbox).spawn().unwrap();
        wait_until(|| !abc_processes(&sandbox).is_empty());
        assert!(send(child.id() as i32, signal));
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!(read_to_string(child.stdout.unwrap()).unwrap(), "");
        assert_nothing_is_left(&sandbox);
    }
}

#[test]
fn a_time_out_cleans_up_and_gives_unknown() {
    let sandbox = Sandbox::new();
    let output = hanging_check(&sandbox).args(["--timeout", "0.5"]).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8(output.stdout).unwrap().ends_with("2 specs: 2 unknown\n"));
    assert_nothing_is_left(&sandbox);
}

#[cfg(target_os = "linux")]
#[test]
fn abc_does_not_outlive_a_killed_command() {
    let sandbox = Sandbox::new();
    let mut child = hanging_check(&sandbox).spawn().unwrap();
    wait_until(|| !abc_processes(&sandbox).is_empty());
    child.kill().unwrap();
    child.wait().unwrap();
    wait_until(|| !abc_processes(&sandbox).into_iter().any(is_alive));
}

/// The end that we read, and the one that a command writes to.
pub(crate) fn open_terminal() -> [fs::File; 2] {
    let (mut screen, mut terminal) = (0, 0);
    // SAFETY: the pointers are valid or null, and each new descriptor gets one owner.
    unsafe {
        use std::ptr::null_mut;
        assert_eq!(
            libc::openpty(&mut screen, &mut terminal, null_mut(), null_mut(), null_mut()),
            0
        );
        [screen, terminal].map(|descriptor| fs::File::from_raw_fd(descriptor))
    }
}

#[test]
fn a_terminal_shows_progress() {
    let [mut screen, terminal] = open_terminal();
    let sandbox = Sandbox::new();
    let mut command = hanging_check(&sandbox);
    command
        .args(["--spec", "guard", "--timeout", "60"])
        .env("TERM", "xterm")
        .env_remove("NO_COLOR");
    // As in a shell's background job. A signal that came before our handler would be lost.
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
            Ok(())
        });
    }
    let mut child = command.stderr(terminal).spawn().unwrap();
    drop(command);
    let mut shown = Vec::new();
    while !String::from_utf8_lossy(&shown).contains("checking guard") {
        let mut byte = [0];
        screen.read_exact(&mut byte).expect("the check ended and showed no progress");
        shown.extend(byte);
    }
    assert!(send(child.id() as i32, libc::SIGINT));
    // A terminal that nobody reads would block the command. It reports an error once it is closed.
    let _ = screen.read_to_end(&mut shown);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_nothing_is_left(&sandbox);
}

#[test]
fn a_signal_ends_the_reading_of_a_file() {
    let sandbox = Sandbox::new();
    assert!(sandbox.program("mkfifo").arg("n.adam").status().unwrap().success());
    let mut child = sandbox.command(&["check", "n.adam"]).spawn().unwrap();
    // This returns once the command has the pipe open, and it then waits for a text.
    let _writer = fs::File::options().write(true).open(sandbox.path("n.adam")).unwrap();
    assert!(send(child.id() as i32, libc::SIGTERM));
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
