//! How fast the real `adammc-lsp` answers, against its targets: `cargo bench --bench server`.
//!
//! A time runs from the write of a message to the last byte of the reply. The client opts in to
//! all notifications, and live checks are on. An argument picks the sections that it is part of.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../../../tests/lsp/support/client.rs"]
mod client;
mod models;

use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use client::{Client, server_command};
use models::Sample;
use serde_json::{Value, json};

const URI: &str = "untitled:sample.adam";

struct Session {
    client: Client,
    version: usize,
}

impl Session {
    /// Returns once the first diagnostics are there.
    fn open(text: &str) -> Self {
        Self::open_in(None, text)
    }

    fn open_in(folder: Option<&Path>, text: &str) -> Self {
        let root = folder.map(|folder| format!("file://{}", folder.display()));
        let mut client = Client::spawn(server_command());
        client.initialize(json!({ "rootUri": root, "capabilities": {
            "experimental": { "adammc": { "notifications": true } },
            "textDocument": { "codeLens": {}, "hover": { "contentFormat": ["markdown"] } },
        }}));
        let mut session = Self { client, version: 0 };
        session.open_document(URI, text);
        let diagnostics = session.await_diagnostics();
        assert!(!diagnostics.to_string().contains("\"severity\":1"), "{diagnostics}");
        session
    }

    fn open_document(&mut self, uri: &str, text: &str) {
        let item = json!({ "uri": uri, "languageId": "adam", "version": 0, "text": text });
        self.client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    fn await_diagnostics(&mut self) -> &Value {
        self.client.received.clear();
        let version = self.version;
        self.client.next(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["version"] == version
        })
    }

    fn await_live_verdicts(&mut self) {
        let start = Instant::now();
        while start.elapsed() < Duration::from_secs(5) && self.status(URI).contains("unchecked") {
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    fn status(&mut self, uri: &str) -> String {
        self.client.request("adammc/status", json!({ "uri": uri })).to_string()
    }

    fn command(&mut self, command: &str, uri: &str) {
        let params = json!({ "command": command, "arguments": [{ "uri": uri }] });
        self.client.request("workspace/executeCommand", params);
    }

    /// Replaces columns of a line, and returns the time until the diagnostics.
    fn edit(&mut self, line: usize, (from, to): (usize, usize), text: &str) -> Duration {
        self.version += 1;
        let at = |character| json!({ "line": line, "character": character });
        let params = json!({
            "textDocument": { "uri": URI, "version": self.version },
            "contentChanges": [{ "range": { "start": at(from), "end": at(to) }, "text": text }],
        });
        let start = Instant::now();
        self.client.notify("textDocument/didChange", params);
        self.await_diagnostics();
        let elapsed = self.client.last_arrival - start;
        // As between two real keystrokes, the messages that follow the diagnostics are read first.
        self.client.try_request("$/nothing", Value::Null).unwrap_err();
        elapsed
    }

    fn ask(&mut self, feature: &str, (line, character): (usize, usize)) -> Duration {
        let params = json!({ "textDocument": { "uri": URI }, "position": { "line": line, "character": character } });
        let start = Instant::now();
        let answer = self.client.request(&format!("textDocument/{feature}"), params);
        assert!(!answer.is_null() && answer != json!([]), "no {feature}");
        self.client.last_arrival - start
    }

    fn resident_megabytes(&self) -> f64 {
        let id = self.client.process_id().to_string();
        let output = std::process::Command::new("ps").args(["-o", "rss=", "-p", &id]).output();
        String::from_utf8(output.unwrap().stdout).unwrap().trim().parse::<f64>().unwrap() / 1024.0
    }
}

/// Prints a row, and returns whether its 95th percentile meets the target.
fn report(what: &str, sample: &str, mut times: Vec<Duration>, target_ms: f64) -> bool {
    times.sort_unstable();
    let [median, p95] =
        [50, 95].map(|percent| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1e3);
    let is_met = p95 <= target_ms;
    let verdict = if is_met { "met" } else { "MISSED" };
    println!(
        "{what:<40} {sample:<18} median {median:6.1} ms  p95 {p95:6.1} ms  target {target_ms:3} ms  {verdict}"
    );
    is_met
}

/// Types an item and takes it back, a character at a time, and then changes a model that is valid
/// before and after each keystroke.
fn keystrokes(session: &mut Session, sample: &Sample) -> Vec<Duration> {
    let (line, item) = (sample.free_line, &sample.item);
    let mut times = Vec::new();
    times.extend((0..item.len()).map(|at| session.edit(line, (at, at), &item[at..=at])));
    times.extend((0..item.len()).rev().map(|at| session.edit(line, (at, at + 1), "")));
    let declaration = if item.starts_with("link") { "switch x;" } else { "place x;" };
    session.edit(line, (0, 0), declaration);
    let end = declaration.len() - 1;
    times.extend((0..40).map(|_| session.edit(line, (end, end), "x")));
    times
}

fn typing() -> bool {
    let mut is_met = true;
    for (lines, target) in [(5_000, 16.0), (50_000, 100.0)] {
        for sample in models::samples(lines) {
            let mut session = Session::open(&sample.text);
            session.await_live_verdicts();
            let what = format!("keystroke to diagnostics, {lines} lines");
            is_met &= report(&what, sample.name, keystrokes(&mut session, &sample), target);
        }
    }
    let loops = models::loops();
    let times = keystrokes(&mut Session::open(&loops.text), &loops);
    is_met & report("keystroke to diagnostics, 10000 nodes", loops.name, times, 50.0)
}

fn requests() -> bool {
    const COUNTER: &str = "untitled:counter.adam";
    let mut is_met = true;
    for sample in models::samples(5_000) {
        let mut session = Session::open(&sample.text);
        session.await_live_verdicts();
        for is_checking in [false, true] {
            if is_checking {
                session.open_document(COUNTER, &models::counter());
                session.command("adammc.checkAll", COUNTER);
                std::thread::sleep(Duration::from_millis(300));
            }
            for feature in ["hover", "completion"] {
                let times = (0..100).map(|_| session.ask(feature, sample.cursor)).collect();
                let what =
                    format!("{feature}, 5000 lines{}", if is_checking { ", checking" } else { "" });
                is_met &= report(&what, sample.name, times, 10.0);
            }
        }
        assert!(session.status(COUNTER).contains("running"), "the check ended early");
    }
    is_met
}

/// Each search is a fresh server's first, and so analyses all files.
fn search() -> bool {
    let folder = tempfile::tempdir().unwrap();
    let text = models::one_net(1_000).text;
    for file in 0..300 {
        std::fs::write(folder.path().join(format!("line{file}.adam")), &text).unwrap();
    }
    let mut is_met = true;
    for sample in models::samples(5_000) {
        let mut times = Vec::new();
        while times.len() < 100 {
            let mut session = Session::open_in(Some(folder.path()), &sample.text);
            session.await_live_verdicts();
            let id = session.client.send_request("workspace/symbol", json!({ "query": "last" }));
            while session.client.received.iter().all(|message| message["id"] != id) {
                times.push(session.ask("hover", sample.cursor));
                std::thread::sleep(Duration::from_millis(5));
            }
        }
        is_met &= report("hover, 5000 lines, searching 300 files", sample.name, times, 10.0);
    }
    is_met
}

fn start() -> bool {
    let airport = ("the airport", include_str!("../../../../examples/airport.adam").to_owned());
    let large = models::samples(5_000).map(|sample| (sample.name, sample.text));
    let mut is_met = true;
    for (name, text) in std::iter::once(airport).chain(large) {
        let times = (0..20).map(|_| {
            let start = Instant::now();
            Session::open(&text).client.last_arrival - start
        });
        let what = format!("start to diagnostics, {} lines", text.lines().count());
        is_met &= report(&what, name, times.collect(), 50.0);
    }
    is_met
}

/// Each edit makes a model that has never been seen, and each tenth is checked.
fn memory() -> bool {
    let sample = models::one_net(1_000);
    let mut session = Session::open(&sample.text);
    session.edit(sample.free_line, (0, 0), "place x00000;");
    let mut sizes = Vec::new();
    for edit in 1..=10_000 {
        session.edit(sample.free_line, (7, 12), &format!("{edit:05}"));
        if edit % 10 == 0 {
            session.command("adammc.checkAll", URI);
        }
        if edit % 2_000 == 0 {
            sizes.push(session.resident_megabytes());
        }
    }
    let is_met = sizes[sizes.len() - 1] <= sizes[0] * 1.1 + 4.0;
    let verdict = if is_met { "flat" } else { "GROWING" };
    println!(
        "resident memory after each 2000 of 10000 edits, 1000 lines: {sizes:.1?} MB  {verdict}"
    );
    is_met
}

fn main() -> ExitCode {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let sections = [
        ("typing", typing as fn() -> bool),
        ("requests", requests),
        ("search", search),
        ("start", start),
        ("memory", memory),
    ];
    let wanted = sections.iter().filter(|(name, _)| name.contains(filter.as_deref().unwrap_or("")));
    match wanted.filter(|(_, section)| !section()).count() {
        0 => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}
