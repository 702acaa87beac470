//! The life of the process. It runs beside the session, so that it acts even while that is busy.

use std::io::{self, BufWriter};
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use tokio::runtime::{Builder, Runtime};
use tokio::sync::{mpsc, oneshot};
use tokio::time::timeout;

use crate::STACK_SIZE;
use crate::checks::Workers;
use crate::server::Server;
use crate::session::{self, Event};
use crate::transport::{Outbox, read_messages, write_messages};

/// How long the last messages may take to reach a client that has stopped reading.
const LAST_WORDS: Duration = Duration::from_secs(2);

/// Serves one client on standard input and output. The process must end when this returns.
pub fn serve_stdio() -> io::Result<ExitCode> {
    let (outbox, bodies) = Outbox::new();
    let (events, queue) = mpsc::unbounded_channel();
    let workers = Workers::new(events.clone());
    let client_process = Arc::new(OnceLock::new());
    let server = Server::new(outbox.clone(), workers.clone(), Arc::clone(&client_process));

    runtime()?.block_on(async {
        let signalled = termination_signal()?;
        spawn("input", move || {
            read_messages(io::stdin().lock(), |message| drop(events.send(Event::Message(message))));
            drop(events.send(Event::InputClosed));
        })?;
        let mut output =
            spawn("output", move || write_messages(&bodies, BufWriter::new(io::stdout().lock())))?;
        let session_runtime = runtime()?;
        let session =
            spawn("session", move || session_runtime.block_on(session::run(server, queue)))?;

        let (was_shut_down, can_write) = tokio::select! {
            was_shut_down = session => (was_shut_down.unwrap_or(false), true),
            _ = &mut output => (false, false),
            () = signalled => (false, true),
            () = end_of_process(&client_process) => (false, true),
        };
        workers.stop_all();
        outbox.close();
        if can_write {
            timeout(LAST_WORDS, output).await.ok();
        }
        Ok(if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    })
}

fn runtime() -> io::Result<Runtime> {
    Builder::new_current_thread().enable_all().build()
}

fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<oneshot::Receiver<T>> {
    let (sender, result) = oneshot::channel();
    let thread = thread::Builder::new().name(name.to_owned()).stack_size(STACK_SIZE);
    thread.spawn(move || sender.send(work()).ok())?;
    Ok(result)
}

#[cfg(unix)]
fn termination_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut hangup = signal(SignalKind::hangup())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
            _ = hangup.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn termination_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}

async fn end_of_process(id: &OnceLock<u32>) {
    while id.get().is_none_or(|&id| is_running(id)) {
        tokio::time::sleep(Duration::from_millis(250)).await;
    }
}

#[cfg(unix)]
pub(crate) fn is_running(process: u32) -> bool {
    let Ok(id @ 1..) = libc::pid_t::try_from(process) else { return false };
    // SAFETY: signal 0 is never delivered; the call only looks the process up.
    let exists = unsafe { libc::kill(id, 0) } == 0
        || io::Error::last_os_error().raw_os_error() == Some(libc::EPERM);
    let is_zombie = std::fs::read_to_string(format!("/proc/{id}/stat"))
        .is_ok_and(|stat| stat.rsplit_once(") ").is_some_and(|(_, rest)| rest.starts_with('Z')));
    exists && !is_zombie
}

/// No process is watched here: the end of the input tells of the client's.
#[cfg(not(unix))]
pub(crate) fn is_running(_: u32) -> bool {
    false
}
