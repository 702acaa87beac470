//! A client that drives the real `adammc-lsp`, for the tests and the benchmark.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) fn server_command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_adammc-lsp"));
    command.arg("--stdio");
    command
}

pub(crate) struct Client {
    process: Child,
    input: Option<ChildStdin>,
    /// Each body with the time at which its last byte arrived, or what stood in place of a header.
    output: Receiver<Result<(Vec<u8>, Instant), String>>,
    last_id: u64,
    /// All that the server has sent, except the answers that `request` returned.
    pub(crate) received: Vec<Value>,
    pub(crate) last_arrival: Instant,
    /// The answer to `workspace/configuration`.
    pub(crate) configuration: Value,
}

impl Client {
    pub(crate) fn spawn(mut command: Command) -> Self {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let stdout = BufReader::new(process.stdout.take().unwrap());
        let (sender, output) = channel();
        std::thread::spawn(move || read_frames(stdout, &sender));
        Self {
            input: process.stdin.take(),
            process,
            output,
            last_id: 0,
            received: Vec::new(),
            last_arrival: Instant::now(),
            configuration: Value::Null,
        }
    }

    /// Returns the server's capabilities.
    pub(crate) fn initialize(&mut self, params: Value) -> Value {
        let mut result = self.request("initialize", params);
        self.notify("initialized", json!({}));
        result["capabilities"].take()
    }

    pub(crate) fn process_id(&self) -> u32 {
        self.process.id()
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send_body(
            &json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string(),
        );
    }

    /// Returns the request's id.
    pub(crate) fn send_request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params });
        self.send_body(&request.to_string());
        self.last_id
    }

    pub(crate) fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.send_request(method, params);
        self.next(|message| message["id"] == id && message.get("method").is_none());
        let mut response = self.received.pop().unwrap();
        response.get_mut("result").map(Value::take).ok_or_else(|| response["error"].take())
    }

    #[track_caller]
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap_or_else(|error| panic!("{method} failed: {error}"))
    }

    /// Reads on until a message that has not been read yet is the wanted one.
    #[track_caller]
    pub(crate) fn next(&mut self, is_wanted: impl Fn(&Value) -> bool) -> &Value {
        loop {
            assert!(self.receive(), "the server has closed its output");
            if is_wanted(self.received.last().unwrap()) {
                return self.received.last().unwrap();
            }
        }
    }

    pub(crate) fn close_input(&mut self) {
        self.input = None;
    }

    /// Reads all that is left, while the input stays as it is.
    #[track_caller]
    pub(crate) fn wait_for_exit(&mut self) -> ExitStatus {
        while self.receive() {}
        self.process.wait().unwrap()
    }

    /// Returns `false` at the end of the output.
    #[track_caller]
    fn receive(&mut self) -> bool {
        let (body, arrival) = match self.output.recv_timeout(PATIENCE) {
            Ok(frame) => frame.expect("standard output carries protocol only"),
            Err(RecvTimeoutError::Disconnected) => return false,
            Err(RecvTimeoutError::Timeout) => {
                let latest: Vec<_> = self.received.iter().rev().take(4).collect();
                panic!("the server is silent; latest first, it sent {}", json!(latest));
            }
        };
        let message: Value = serde_json::from_slice(&body).unwrap();
        // What becomes of an edit is up to each test.
        if let (Some(id), Some(method)) = (message.get("id"), message.get("method"))
            && method != "workspace/applyEdit"
        {
            let result = (method == "workspace/configuration").then(|| json!([self.configuration]));
            let body = json!({ "jsonrpc": "2.0", "id": id, "result": result }).to_string();
            if let Some(input) = &mut self.input {
                // The server may have exited since it asked.
                write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).ok();
            }
        }
        self.received.push(message);
        self.last_arrival = arrival;
        true
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.close_input();
        if std::thread::panicking() {
            self.process.kill().ok();
        }
        self.process.wait().ok();
    }
}

fn read_frames(mut output: impl BufRead, frames: &Sender<Result<(Vec<u8>, Instant), String>>) {
    loop {
        let mut header = String::new();
        if (0..2).map(|_| output.read_line(&mut header).unwrap_or(0)).sum::<usize>() == 0 {
            return;
        }
        let length = header.strip_prefix("Content-Length: ");
        let length = length.and_then(|rest| rest.strip_suffix("\r\n\r\n")?.parse().ok());
        let frame = length.ok_or(header).map(|length| {
            let mut body = Vec::with_capacity(length);
            output.by_ref().take(length as u64).read_to_end(&mut body).unwrap();
            (body, Instant::now())
        });
        if frames.send(frame).is_err() {
            return;
        }
    }
}
