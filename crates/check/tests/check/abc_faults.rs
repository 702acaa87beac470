//! A broken ABC gives `unknown` with the cause, and leaves nothing behind.

use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use adammc_check::{Algorithm, CheckError, Checker, Control, EngineKind, Options, Verdict};
use tempfile::TempDir;

use crate::engine;
use crate::source::{check_first, load};

const HOLDS: &str = "net N { marked place a; place b; transition t: a -> b; spec s: F b; }";

/// A shell script in ABC's place. It notes its folder and process before it runs `body`.
struct FakeAbc(TempDir);

impl FakeAbc {
    fn new(body: &str) -> Self {
        let folder = tempfile::Builder::new().prefix("fake abc; é").tempdir().unwrap();
        let script = format!(
            "#!/bin/sh\nnotes=$(dirname \"$0\")\npwd >\"$notes/folder\"\necho $$ >\"$notes/pid\"\n{body}\n"
        );
        std::fs::write(folder.path().join("source"), script).unwrap();
        // A file that this process had open for writing can be busy while other tests fork.
        assert!(
            Command::new("install")
                .args(["source", "abc"])
                .current_dir(&folder)
                .status()
                .unwrap()
                .success()
        );
        Self(folder)
    }

    fn options(&self) -> Options {
        Options {
            abc: Some(self.0.path().join("abc")),
            algorithms: vec![Algorithm::Ic3],
            ..engine(EngineKind::Abc)
        }
    }

    fn note(&self, name: &str) -> Option<String> {
        let text = std::fs::read_to_string(self.0.path().join(name)).ok()?;
        text.strip_suffix('\n').map(str::to_owned)
    }

    fn assert_left_nothing(&self) {
        assert!(!Path::new(&self.note("folder").unwrap()).exists());
        for pid in ["pid", "child"].into_iter().filter_map(|name| self.note(name)) {
            wait_until(|| {
                let status = std::fs::read_to_string(format!("/proc/{pid}/status"));
                status.map_or(true, |status| status.contains("zombie"))
            });
        }
    }
}

fn wait_until(condition: impl Fn() -> bool) {
    let met = (0..6_000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        condition()
    });
    assert!(met, "it did not happen within a minute");
}

fn reason(result: Result<Verdict, CheckError>) -> String {
    match result {
        Ok(Verdict::Unknown { reason }) => reason,
        other => panic!("expected no verdict, got {other:?}"),
    }
}

#[test]
fn each_fault_is_named_and_gives_no_verdict() {
    let refutes = "echo 'Output 0 of miter \"c\" was asserted in frame 1.'";
    for (body, cause) in [
        ("", "printed nothing"),
        ("kill -SEGV $$", "crashed"),
        ("echo 'Property proved.'; exit 3", "crashed"),
        ("echo 'out of cheese'", "it said: out of cheese"),
        ("head -c 300000 /dev/zero | tr '\\0' '\\377'", "gave no answer"),
        ("echo 'Reached timeout. Property UNDECIDED.'", "gave no answer"),
        (refutes, "wrote none"),
        (&format!("{refutes}; echo rubbish >trace.cex; echo more >>trace.cex"), "that is none"),
        (&format!("{refutes}; printf '0\\n00\\n00# DONE' >trace.cex"), "that is none"),
        ("sleep 600 & echo $! >\"$notes/child\"", "printed nothing"),
    ] {
        let abc = FakeAbc::new(body);
        let reason = reason(check_first(HOLDS, &abc.options()));
        assert!(reason.contains(cause), "`{body}` gave: {reason}");
        abc.assert_left_nothing();
    }
}

#[test]
fn a_bounded_search_proves_nothing() {
    for algorithm in [Algorithm::Bmc, Algorithm::Bmc2, Algorithm::Bmc3, Algorithm::Simulation] {
        let options =
            Options { algorithms: vec![algorithm], depth: Some(20), ..engine(EngineKind::Abc) };
        assert!(reason(check_first(HOLDS, &options)).contains("proves nothing"), "{algorithm}");
        let boasting = FakeAbc::new("echo 'Property proved.'");
        assert!(
            reason(check_first(HOLDS, &Options { abc: boasting.options().abc, ..options }))
                .contains("proves nothing")
        );
    }
}

#[test]
fn a_hanging_abc_ends_at_the_timeout() {
    let abc = FakeAbc::new("while :; do echo chatter; sleep 0.01; done");
    let options = Options { timeout: Some(Duration::from_millis(300)), ..abc.options() };
    assert_eq!(reason(check_first(HOLDS, &options)), "timed out after 0.3 s");
}

#[test]
fn cancelling_kills_abc_and_what_it_started() {
    let abc = FakeAbc::new("sleep 600 & echo $! >\"$notes/child\"; wait");
    let ((net, specs), control) = (load(HOLDS), Control::new());
    let report = std::thread::scope(|scope| {
        let running =
            scope.spawn(|| Checker::new(Arc::new(net)).check(&specs[0], &abc.options(), &control));
        wait_until(|| abc.note("child").is_some());
        control.cancel();
        running.join().unwrap()
    });
    assert_eq!(reason(report.map(|report| report.verdict)), "cancelled");
    abc.assert_left_nothing();
}

#[test]
fn a_missing_abc_is_an_error_only_where_it_was_asked_for() {
    let missing = |kind| Options { abc: Some("/nonexistent/abc".into()), ..engine(kind) };
    assert!(matches!(
        check_first(HOLDS, &missing(EngineKind::Abc)),
        Err(CheckError::AbcMissing(_))
    ));
    assert!(matches!(check_first(HOLDS, &missing(EngineKind::Auto)), Ok(Verdict::Holds { .. })));
}
