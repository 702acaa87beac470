//! Ctrl-C, SIGTERM and SIGHUP: work that holds processes or temporary files gets to clean up.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use adammc_check::Control;

/// What shells report for Ctrl-C.
const INTERRUPTED: i32 = 130;

/// How long we wait for a write, which cannot be cancelled.
const GRACE_FOR_WRITES: Duration = Duration::from_secs(10);
/// How long we wait for a cancelled search to stop ABC and remove its files. A stage that is slow
/// to notice holds neither, so it is not waited for.
const GRACE_FOR_SEARCHES: Duration = Duration::from_millis(500);

struct State {
    running: Option<(Control, Duration)>,
    interrupted: bool,
}

static STATE: Mutex<State> = Mutex::new(State { running: None, interrupted: false });

/// Runs `work`. A signal meanwhile cancels `control`, and ends the process once `work` returns.
pub(crate) fn guard<T>(control: &Control, work: impl FnOnce() -> T) -> T {
    run(control, GRACE_FOR_WRITES, work)
}

/// As [`guard`], for a check or a plan.
pub(crate) fn guard_search<T>(control: &Control, work: impl FnOnce() -> T) -> T {
    run(control, GRACE_FOR_SEARCHES, work)
}

fn run<T>(control: &Control, grace: Duration, work: impl FnOnce() -> T) -> T {
    state().running = Some((control.clone(), grace));
    let result = work();
    let mut state = state();
    state.running = None;
    if state.interrupted {
        std::process::exit(INTERRUPTED);
    }
    result
}

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, a signal outside guarded work ends the process at once.
pub(crate) fn install() {
    // SAFETY: ignoring a signal runs no code, and no other thread sets handlers.
    #[cfg(unix)]
    let under_nohup = unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN };
    // Without a handler a signal still ends us, and ABC with us.
    let _ = ctrlc::set_handler(on_signal);
    #[cfg(unix)]
    if under_nohup {
        // SAFETY: as above.
        unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    }
}

fn on_signal() {
    let mut state = state();
    state.interrupted = true;
    if let Some((control, grace)) = state.running.take() {
        drop(state);
        control.cancel();
        std::thread::sleep(grace);
    }
    std::process::exit(INTERRUPTED);
}
